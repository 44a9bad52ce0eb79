"""How kernels are compiled, and the records that pass between them and Python."""
