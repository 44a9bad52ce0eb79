"""From what is asked to numbers and datasets: jobs, blocks, threads or Dask, and the NetCDF file."""
