"""The public functions that compute: `revisit`, `accesses` and the sweeps."""
