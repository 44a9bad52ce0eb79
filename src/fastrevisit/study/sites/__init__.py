"""Lists of sites and of ground stations."""
