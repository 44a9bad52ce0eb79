"""The tables of parameters and results, the kinds of row in them, and axes."""
