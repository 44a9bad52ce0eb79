"""A sweep cut into blocks, each of which holds the jobs of some designs."""
