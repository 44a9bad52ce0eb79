"""Angles and times, in the kernels' radians and seconds."""

from math import pi

TURN = 2 * pi
QUARTER = pi / 2
DEGREE = pi / 180
HOUR = 3600.0
DAY = 86400.0
INSTANT = 1e-3  # a shorter gap is rounding, where two parts of one access meet
NO_ACCESS = -1e30  # in place of a time: there is no access
