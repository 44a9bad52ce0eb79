"""Running jobs, on this machine's cores or on Dask, within the machine's limits."""
