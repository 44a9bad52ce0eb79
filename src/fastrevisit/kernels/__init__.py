"""Compiled numerics: numbers in, numbers out. Inside, units are km, radians and seconds."""
