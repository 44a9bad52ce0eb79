"""Fleets: rows of orbits, and element sets from TLE and OMM files."""
