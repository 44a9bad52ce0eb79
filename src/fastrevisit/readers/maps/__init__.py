"""Points and polygons, from the files that maps are kept in."""
