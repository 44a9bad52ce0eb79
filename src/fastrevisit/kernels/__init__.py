"""Compiled numerics: numbers in, numbers out.

Units are km, radians and seconds. The exceptions are a design, its cell of results and the search
of a band, which have the user's degrees and hours.
"""
