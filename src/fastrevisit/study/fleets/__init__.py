"""Fleets: rows of orbits and of element sets, and the satellites that fly from them."""
