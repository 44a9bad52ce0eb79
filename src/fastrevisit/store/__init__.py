"""Where results go: the dataset, its chunks and checkpoints, and the NetCDF file."""
