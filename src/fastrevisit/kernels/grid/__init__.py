"""The grid method: accesses and gaps at each of a set of longitudes, for any design."""
