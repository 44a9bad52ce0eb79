"""Lists of sites, from tables and from GeoJSON points."""
