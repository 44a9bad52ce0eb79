"""The rows of a list of places, from tables and from the points of map files."""
