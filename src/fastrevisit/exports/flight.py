"""Where one of our orbits is, in the frame of SGP4. Units are km, radians and seconds."""

from collections.abc import Mapping
from math import radians
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from ..kernels.geometry.orbit import EARTH_RATE, Orbit, nodal_rate, resolve_orbit
from ..kernels.geometry.sun import reference_node_longitude, sidereal_angle
from ..planner.encoding import days_since_j2000
from ..study.labels import LocalTime, Moment
from ..units import DAY, TURN

# The equinox of date creeps westwards, so a plane seems to turn by this much more (rad/s).
_EQUINOX_RATE = (sidereal_angle(1.0) - sidereal_angle(0.0)) / DAY - EARTH_RATE


class Flight(NamedTuple):
    """An orbit, and its angles at the start."""

    orbit: Orbit
    perigee: float  # its argument; 0 for a circle
    node: float  # from the equinox of date
    phase: float  # the perigee's argument plus the mean anomaly


def reference_node(start: Moment, ltan: LocalTime) -> float:
    """Return the right ascension of date of the node from which `raan` counts."""
    days = days_since_j2000(start)
    design: Any = SimpleNamespace(start=days, ltan=ltan.hours)
    return (reference_node_longitude(design) + sidereal_angle(days)) % TURN


def flight_of(member: Mapping[str, Any], start: Moment, ltan: LocalTime) -> Flight:
    """Return the flight from `start` of a row of `fr.constellation`.

    `ltan` is the design's, and serves a row that has none of its own.
    """
    elements: Any = SimpleNamespace(
        altitude=member["altitude"],
        inclination=member["inclination"],
        eccentricity=member["eccentricity"],
        repeat_revolutions=0.0,
        repeat_days=0.0,
    )
    orbit = resolve_orbit(elements)
    perigee = radians(member["argument_of_perigee"]) if orbit.eccentricity else 0.0
    node = radians(member["raan"])
    phase = radians(member["phase"])
    if "epoch" not in member:
        node += reference_node(start, member.get("ltan", ltan))
        return Flight(orbit, perigee, node, phase)

    elapsed = (start.utc - member["epoch"].utc).total_seconds()
    perigee += orbit.perigee_rate * elapsed
    node += (EARTH_RATE - orbit.spin_rate) * elapsed
    phase += nodal_rate(orbit) * elapsed
    return Flight(orbit, perigee % TURN, node % TURN, phase % TURN)


def _eccentric_anomalies(mean_anomalies: np.ndarray, eccentricity: float) -> np.ndarray:
    """Solve Kepler's equation by Newton's method, which converges from pi for any ellipse."""
    means = mean_anomalies % TURN
    anomalies = np.full_like(means, np.pi)
    for _ in range(60):
        residuals = anomalies - eccentricity * np.sin(anomalies) - means
        anomalies -= residuals / (1 - eccentricity * np.cos(anomalies))
        if np.abs(residuals).max() < 1e-10:
            break
    return anomalies


def positions_of(flight: Flight, times: np.ndarray) -> np.ndarray:
    """Return a flight's positions, as a row of x, y and z for each time since the start."""
    orbit = flight.orbit
    mean_anomalies = flight.phase - flight.perigee + orbit.anomaly_rate * times
    anomalies = _eccentric_anomalies(mean_anomalies, orbit.eccentricity)
    # In the plane, as complex numbers: first from the perigee, and then from the node.
    roundness = np.sqrt(1 - orbit.eccentricity**2)
    from_perigee = np.cos(anomalies) - orbit.eccentricity + 1j * roundness * np.sin(anomalies)
    perigees = flight.perigee + orbit.perigee_rate * times
    from_node = orbit.semi_major_axis * from_perigee * np.exp(1j * perigees)

    nodes = flight.node + (EARTH_RATE - orbit.spin_rate + _EQUINOX_RATE) * times
    equatorial = (from_node.real + 1j * orbit.cos_inclination * from_node.imag) * np.exp(1j * nodes)
    heights = orbit.sin_inclination * from_node.imag
    return np.column_stack([equatorial.real, equatorial.imag, heights])
