"""The units of the kernels: which a job needs, and compiling or loading them."""
