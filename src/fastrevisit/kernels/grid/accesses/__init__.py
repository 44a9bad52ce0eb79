"""Finding the accesses of a block of sites, in order of time."""
