"""Running blocks on a Dask cluster."""
