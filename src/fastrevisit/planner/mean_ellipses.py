"""x"""

import numpy as np

MU, RADIUS, J2 = 398600.8, 6378.135, 0.001082616  # WGS72


def _dot(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return one[0] * other[0] + one[1] * other[1] + one[2] * other[2]


def mean_ellipses(
    position: np.ndarray, velocity: np.ndarray, flat_node: np.ndarray
) -> tuple[np.ndarray, ...]:
    """Axis, eccentricity, inclination, node, perigee and mean argument; and the axis as J2 scales its radius."""
    normal, distance = np.cross(position, velocity, axis=0), np.sqrt(_dot(position, position))
    momentum, lean = np.sqrt(_dot(normal, normal)), np.hypot(normal[0], normal[1])
    sine, cosine = lean / momentum, normal[2] / momentum
    node = np.where(sine > 1e-10, np.arctan2(normal[0], -normal[1]), flat_node)
    along, across = np.cos(node), np.sin(node)
    ahead = (position[1] * along - position[0] * across) * cosine + position[2] * sine
    argument = np.arctan2(ahead, position[0] * along + position[1] * across)
    climb, speed, zonal = (
        _dot(position, velocity) / distance,
        momentum / distance,
        3 * cosine**2 - 1,
    )
    radius, mean_climb, mean_speed, true_argument = distance, climb, speed, argument
    for _ in range(3):
        latus = (radius * mean_speed) ** 2 / MU
        roundness = np.sqrt(1 - (latus / radius - 1) ** 2 - mean_climb**2 * latus / MU)
        size, sin2, cos2 = (
            0.5 * J2 * RADIUS**2 / latus,
            np.sin(2 * true_argument),
            np.cos(2 * true_argument),
        )
        angle, pace = size / latus, size * np.sqrt(MU / latus) * roundness**3 / latus
        scale = 1 - 1.5 * angle * roundness * zonal
        radius = (distance - 0.5 * size * sine**2 * cos2) / scale
        mean_climb, mean_speed = (
            climb + pace * sine**2 * sin2,
            speed - pace * (sine**2 * cos2 + 1.5 * zonal),
        )
        true_argument = argument + 0.25 * angle * (7 * cosine**2 - 1) * sin2
    latus = (radius * mean_speed) ** 2 / MU
    towards, beside = latus / radius - 1, mean_climb * np.sqrt(latus / MU)
    eccentricity, true_anomaly = np.hypot(towards, beside), np.arctan2(beside, towards)
    roundness = np.sqrt(1 - eccentricity**2)
    lag = 2 * np.arctan2(beside, 1 + roundness + towards) + roundness * beside / (1 + towards)
    # Across the track, the terms in the inclination and the node add up to a steady tilt.
    inclination = np.arctan2(sine, cosine) - 1.5 * angle * sine * cosine * (cos2 + 1)
    axis, node = latus / roundness**2, node - 1.5 * angle * cosine * sin2
    return (
        axis,
        eccentricity,
        inclination,
        node,
        true_argument - true_anomaly,
        true_argument - lag,
        axis * scale,
    )
