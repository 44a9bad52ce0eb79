"""Angles, times and lengths, in the kernels' radians, seconds and km."""

from math import pi

TURN = 2 * pi
QUARTER = pi / 2
DEGREE = pi / 180
HOUR = 3600.0
DAY = 86400.0
EARTH_RADIUS = 6378.137  # at the equator, on WGS84
