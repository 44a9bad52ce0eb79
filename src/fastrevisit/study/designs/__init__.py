"""A table of designs: reading it, checking its rows in groups, and storing it."""
