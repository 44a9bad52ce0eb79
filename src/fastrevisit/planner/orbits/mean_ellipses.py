"""The ellipse on which SGP4 flies a satellite, from one of its positions and velocities.

A position from SGP4 is a point on an ellipse, moved by J2's short-period terms (Spacetrack Report
No. 3). Taking those off gives that ellipse, with drag, J3, the Sun and the Moon already in it.
"""

from typing import NamedTuple

import numpy as np

# WGS72, which SGP4 uses.
MU = 398600.8  # km³/s²
RADIUS = 6378.135  # km
J2 = 0.001082616


class Ellipses(NamedTuple):
    """Arrays of elements, in km and radians."""

    axis: np.ndarray  # semi-major
    eccentricity: np.ndarray
    inclination: np.ndarray
    node: np.ndarray  # its right ascension
    perigee: np.ndarray  # its argument
    mean_argument: np.ndarray  # of latitude
    scaled_axis: np.ndarray  # the axis, as J2 scales the radius


def _dot(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return one[0] * other[0] + one[1] * other[1] + one[2] * other[2]


def mean_ellipses(position: np.ndarray, velocity: np.ndarray, flat_node: np.ndarray) -> Ellipses:
    """Return the ellipses on which SGP4 has satellites with these positions and velocities.

    The arrays are in km and km/s, and their first dimension is x, y and z. `flat_node` serves as
    the node of an orbit that lies in the equator's plane.
    """
    # The plane of the motion, and the satellite's place in it.
    normal = np.cross(position, velocity, axis=0)
    momentum = np.sqrt(_dot(normal, normal))
    sine = np.hypot(normal[0], normal[1]) / momentum  # of the inclination
    cosine = normal[2] / momentum
    node = np.where(sine > 1e-10, np.arctan2(normal[0], -normal[1]), flat_node)
    cos_node = np.cos(node)
    sin_node = np.sin(node)
    towards_node = position[0] * cos_node + position[1] * sin_node
    ahead_of_node = (position[1] * cos_node - position[0] * sin_node) * cosine + position[2] * sine
    argument = np.arctan2(ahead_of_node, towards_node)
    distance = np.sqrt(_dot(position, position))
    radial_speed = _dot(position, velocity) / distance
    transverse_speed = momentum / distance

    # The short-period terms depend on the ellipse, so they are taken off by iteration.
    zonal = 3 * cosine**2 - 1
    radius = distance
    mean_radial_speed = radial_speed
    mean_transverse_speed = transverse_speed
    true_argument = argument
    for _ in range(3):
        latus = (radius * mean_transverse_speed) ** 2 / MU  # the semi-latus rectum
        roundness = np.sqrt(1 - (latus / radius - 1) ** 2 - mean_radial_speed**2 * latus / MU)
        sin_twice = np.sin(2 * true_argument)
        cos_twice = np.cos(2 * true_argument)
        length_term = 0.5 * J2 * RADIUS**2 / latus
        angle_term = length_term / latus
        speed_term = length_term * np.sqrt(MU / latus) * roundness**3 / latus
        scale = 1 - 1.5 * angle_term * roundness * zonal

        radius = (distance - 0.5 * length_term * sine**2 * cos_twice) / scale
        mean_radial_speed = radial_speed + speed_term * sine**2 * sin_twice
        mean_transverse_speed = transverse_speed - speed_term * (sine**2 * cos_twice + 1.5 * zonal)
        true_argument = argument + 0.25 * angle_term * (7 * cosine**2 - 1) * sin_twice

    # The ellipse through that state. e_cos and e_sin are e times those of the true anomaly.
    latus = (radius * mean_transverse_speed) ** 2 / MU
    e_cos = latus / radius - 1
    e_sin = mean_radial_speed * np.sqrt(latus / MU)
    eccentricity = np.hypot(e_cos, e_sin)
    true_anomaly = np.arctan2(e_sin, e_cos)
    roundness = np.sqrt(1 - eccentricity**2)
    true_less_mean = 2 * np.arctan2(e_sin, 1 + roundness + e_cos) + roundness * e_sin / (1 + e_cos)
    axis = latus / roundness**2
    # Across the track, the terms in the inclination and the node add up to a steady tilt.
    tilt = 1.5 * angle_term * sine * cosine * (cos_twice + 1)
    return Ellipses(
        axis=axis,
        eccentricity=eccentricity,
        inclination=np.arctan2(sine, cosine) - tilt,
        node=node - 1.5 * angle_term * cosine * sin_twice,
        perigee=true_argument - true_anomaly,
        mean_argument=true_argument - true_less_mean,
        scaled_axis=axis * scale,
    )
