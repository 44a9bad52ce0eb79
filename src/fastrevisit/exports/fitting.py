"""SGP4's elements for one of our orbits, by least squares on its positions.

The two theories mean different things by a mean motion, and SGP4 has more of the Earth's shape.
So our elements, typed into a TLE as they are, drift by minutes in a fortnight.
"""

from cmath import phase as angle_of
from cmath import rect
from functools import lru_cache
from math import degrees, pi, radians
from typing import NamedTuple

import numpy as np
from sgp4.api import WGS72, Satrec

from ..errors import InputError
from ..readers.element_sets.element_set import JULIAN_DAY_ZERO
from ..units import DAY, TURN
from .flight import Flight, positions_of

FITTED_DAYS = 14
_SAMPLES = 240
# In steps of the golden ratio, so that no orbit's period keeps step with them.
_SHARES = np.sort(np.arange(_SAMPLES) * (5**0.5 - 1) / 2 % 1)
_SPANS = (0.5, FITTED_DAYS)  # days. A short one first, in which the guess cannot slip a lap
_NUDGES = np.array([1e-9, 1e-5, 1e-5, 1e-6, 1e-6, 1e-6])  # of the unknowns, for their derivatives
_ALL_FREE = np.full(6, True)
_ALL_BUT_THE_TILT = np.array([True, True, True, False, False, True])
_NEARLY_BACKWARDS = 175.0  # degrees of inclination
_MOST_STEPS = 12
_SETTLED = 0.001  # km
# SGP4 adds the Sun and the Moon to an orbit of 225 minutes or more. This leaves a margin.
_SLOWEST_NEAR_EARTH = TURN / (220 * 60)  # rad/s


class Fit(NamedTuple):
    """SGP4's mean elements in revolutions a day and degrees, and how well they do."""

    mean_motion: float
    eccentricity: float
    inclination: float
    node: float
    perigee: float
    mean_anomaly: float
    miss: float = 0.0  # km: the furthest from our orbit, at the samples


def _sense_of(flight: Flight) -> int:
    """Return 1 for an orbit that runs eastwards, and -1 for one that runs westwards."""
    return 1 if flight.orbit.cos_inclination >= 0 else -1


def _first_guess(flight: Flight) -> np.ndarray:
    """Return a first guess at the fit's unknowns, from the flight's own elements.

    They are the mean motion (rad/min), the eccentricity's and the tilt's vectors, and a longitude.
    These are equinoctial, and so stay regular for a circle and over the equator.
    """
    orbit = flight.orbit
    sense = _sense_of(flight)
    tilt = radians(min(orbit.inclination, 180 - orbit.inclination))
    eccentricity = rect(orbit.eccentricity, flight.perigee + sense * flight.node)
    pole = rect(tilt, flight.node)
    longitude = flight.phase + sense * flight.node
    rate = 60 * orbit.anomaly_rate
    return np.array([rate, eccentricity.real, eccentricity.imag, pole.real, pole.imag, longitude])


def _elements(unknowns: np.ndarray, sense: int) -> tuple[float, ...]:
    """Convert the unknowns to SGP4's elements, in the order of `sgp4init`.

    That is eccentricity, perigee, inclination, anomaly, mean motion and node.
    """
    rate, e_x, e_y, pole_x, pole_y, longitude = unknowns.tolist()
    eccentricity = complex(e_x, e_y)
    pole = complex(pole_x, pole_y)
    node = angle_of(pole)
    inclination = abs(pole) if sense > 0 else pi - abs(pole)
    perigee = angle_of(eccentricity) - sense * node
    anomaly = longitude - angle_of(eccentricity)
    return abs(eccentricity), perigee % TURN, inclination, anomaly % TURN, rate, node % TURN


class _Problem:
    """The fit to one flight over one span of days, in which only the `free` unknowns may change."""

    def __init__(self, flight: Flight, epoch: float, days: float, free: np.ndarray) -> None:
        self._nudges = np.diag(_NUDGES)[free]
        self._sense = _sense_of(flight)
        self._epoch = epoch
        self._days = days * _SHARES
        self._targets = positions_of(flight, DAY * self._days)

    def misses(self, unknowns: np.ndarray) -> np.ndarray:
        """Return SGP4's position less ours, in km, as a row of x, y and z for each sample.

        The misses are infinite if SGP4 cannot fly these unknowns.
        """
        satrec = Satrec()
        elements = _elements(unknowns, self._sense)
        satrec.sgp4init(WGS72, "i", 0, self._epoch, 0.0, 0.0, 0.0, *elements)
        whole_days = np.full(_SAMPLES, JULIAN_DAY_ZERO)
        errors, positions, _ = satrec.sgp4_array(whole_days, self._epoch + self._days)
        if errors.any() or not np.isfinite(positions).all():
            return np.full_like(self._targets, np.inf)
        return positions - self._targets

    def _step_from(self, unknowns: np.ndarray, misses: np.ndarray) -> np.ndarray:
        """Return the Gauss-Newton step from these unknowns, or zeros if SGP4 fails beside them."""
        changes = [(self.misses(unknowns + nudge) - misses).ravel() for nudge in self._nudges]
        if not np.isfinite(changes).all():
            return np.zeros_like(unknowns)
        multiples, *_ = np.linalg.lstsq(np.transpose(changes), -misses.ravel(), rcond=None)
        return multiples @ self._nudges

    def solve(self, unknowns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the best unknowns that can be reached from this guess, and their misses."""
        misses = self.misses(unknowns)
        if not np.isfinite(misses).all():
            raise InputError("SGP4 cannot fly this orbit, as its perigee meets the ground")
        for _ in range(_MOST_STEPS):
            step = self._step_from(unknowns, misses)
            gain = 0.0
            for share in (1.0, 0.25, 0.06):
                trial_misses = self.misses(unknowns + share * step)
                gain = _typical(misses) - _typical(trial_misses)
                if gain > 0:
                    unknowns = unknowns + share * step
                    misses = trial_misses
                    break
            if gain < _SETTLED:
                break
        return unknowns, misses


def _typical(misses: np.ndarray) -> float:
    """Return the root mean square of the samples' misses, in km."""
    return float(np.linalg.norm(misses)) / _SAMPLES**0.5


def _fit_of(flight: Flight, epoch: float, free: np.ndarray) -> Fit:
    """Fit a flight over each span in turn, with the unknowns that are not `free` held at 0."""
    unknowns = _first_guess(flight) * free
    for days in _SPANS:
        unknowns, misses = _Problem(flight, epoch, days, free).solve(unknowns)
    eccentricity, perigee, inclination, anomaly, rate, node = _elements(unknowns, _sense_of(flight))
    return Fit(
        mean_motion=rate * 1440 / TURN,
        eccentricity=eccentricity,
        inclination=degrees(inclination),
        node=degrees(node),
        perigee=degrees(perigee),
        mean_anomaly=degrees(anomaly),
        miss=float(np.linalg.norm(misses, axis=1).max()),
    )


@lru_cache(maxsize=1024)
def _fit_alone(flight: Flight, epoch: float) -> Fit:
    """Fit SGP4's elements to this very flight, with its own node and phase.

    SGP4 divides by 1 + cos i, so near 180 degrees it may do better with exactly that inclination.
    Both are then tried.
    """
    fits = [_fit_of(flight, epoch, _ALL_FREE)]
    if flight.orbit.inclination > _NEARLY_BACKWARDS:
        fits.append(_fit_of(flight, epoch, _ALL_BUT_THE_TILT))
    return min(fits, key=lambda each: each.miss)


def fit(flight: Flight, epoch: float) -> Fit:
    """Fit SGP4's elements to a flight that starts at `epoch`, in days as SGP4 counts them.

    Near the Earth, neither theory tells one node or slot from another, so a pattern shares one fit.
    """
    if flight.orbit.anomaly_rate < _SLOWEST_NEAR_EARTH:
        return _fit_alone(flight, epoch)
    shared = _fit_alone(flight._replace(node=0.0, phase=0.0), epoch)
    return shared._replace(
        node=(shared.node + degrees(flight.node)) % 360,
        mean_anomaly=(shared.mean_anomaly + degrees(flight.phase)) % 360,
    )
