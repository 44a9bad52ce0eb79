"""Element sets as the kernels follow them: SGP4's slowly changing elements, at evenly spaced knots in time.

A position from SGP4 is a point on an ellipse, moved by J2's short-period terms (Spacetrack Report No. 3). Taking
those terms off one state gives that ellipse, with drag, J3, the Sun and the Moon already in it.
"""

from math import ceil
from typing import Any, NamedTuple

import numpy as np

from ..design.text.errors import InputError, in_bytes
from ..kernels.runtime.records import AXIS_COLUMN, CLOCK, EPHEMERIS_COLUMNS, LONGITUDE
from ..kernels.runtime.units import DAY, HOUR, TURN
from .mean_ellipses import MU, RADIUS, mean_ellipses

J2000 = 2451545.0  # as a Julian date
STEP, FINE_STEP = 6 * HOUR, 6 * HOUR / 32
ROUGH_SECONDS = 0.1  # of error in interpolation, above which a satellite gets the fine step
_COARSE_STEPS = [STEP / parts for parts in (1, 2, 4, 8, 16)]
_BRIEF_LIFE = 30 * DAY  # a satellite that decays sooner is falling fast, and its fine knots are few
MOST_EPHEMERIS_ROWS = 1 << 25
_AT_ONCE = 1 << 14  # knots; their temporaries then stay in the cache


class Track(NamedTuple):
    ephemeris: np.ndarray  # a row for each
    first: float  # these three are in seconds, from the window's start
    step: float
    ends: float  # when it decays


def _unwrapped(angles: np.ndarray, expected_steps: Any) -> np.ndarray:
    turns = np.round((expected_steps - np.diff(angles)) / TURN).cumsum(axis=1)
    return angles + TURN * np.pad(turns, [(0, 0), (1, 0)])


def _states(
    satrecs: list[Any], start: float, times: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Whether each satellite still flies at each time, and its positions and velocities, components first."""
    from sgp4.api import SatrecArray

    whole_days = np.full(len(times), J2000 + np.floor(start))
    errors, positions, velocities = SatrecArray(satrecs).sgp4(whole_days, start % 1 + times / DAY)
    return errors == 0, np.moveaxis(positions, 2, 0).copy(), np.moveaxis(velocities, 2, 0).copy()


def _ephemeris_rows(
    satrecs: list[Any], start: float, times: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """[satellite, time, column], and how many of each one's come before it decays."""
    flying, positions, velocities = _states(satrecs, start, times)
    facts = [
        (one.inclo, one.nodeo, one.nodedot, one.jdsatepoch + one.jdsatepochF, one.method == "d")
        for one in satrecs
    ]
    inclination, first_node, node_rate, epoch, is_high = np.array(facts).T[:, :, np.newaxis]
    sense, minutes = (
        np.where(inclination <= TURN / 4, 1.0, -1.0),
        (J2000 + start - epoch) * 1440 + times / 60,
    )
    with np.errstate(all="ignore"):
        axis, eccentricity, inclination, node, perigee, argument, scaled_axis = mean_ellipses(
            positions, velocities, first_node + node_rate * minutes
        )
        rate = np.sqrt(MU / axis) / axis
        longitude = _unwrapped(
            argument + sense * node, 0.5 * (rate[:, 1:] + rate[:, :-1]) * np.diff(times)
        )
        # Revolutions are counted from the node, unless the Sun and the Moon could swing that about.
        clock = longitude - sense * np.where(is_high, node[:, :1], _unwrapped(node, 0.0))
        perigee, lean = perigee + sense * node, np.maximum(np.sin(inclination), 1e-10)
        shape = eccentricity * np.cos(perigee), eccentricity * np.sin(perigee)
        plane = lean * np.cos(node), lean * np.sin(node), np.cos(inclination)
        flying &= axis * (1 - eccentricity) > RADIUS
    ephemeris = np.stack([clock, longitude, scaled_axis, *shape, *plane], axis=2)
    return ephemeris, np.logical_and.accumulate(flying, axis=1).sum(axis=1)


def _times(days: float, step: float, margin: float) -> np.ndarray:
    before = ceil(margin / step)
    return step * np.arange(-before, ceil(days * DAY / step) + before + 1)


def _is_rough(ephemeris: np.ndarray) -> np.ndarray:
    """A cubic strays by 3/128 of the fourth difference."""
    with np.errstate(all="ignore"):
        error = 3 / 128 * np.abs(np.diff(ephemeris[:, :, LONGITUDE], 4)).max(axis=1)
        return ~(error < ROUGH_SECONDS * np.sqrt(MU / ephemeris[:, 0, AXIS_COLUMN] ** 3))


def _fell_before(satrecs: list[Any], start: float) -> np.ndarray:
    """Long after a decay, SGP4's polynomials can give an orbit again."""
    oldest = max(J2000 + start - min(satrec.jdsatepoch for satrec in satrecs), 0)
    times = -DAY * oldest * np.linspace(0, 1, min(int(oldest / 10) + 2, 40))[1:]
    epochs = np.array([[satrec.jdsatepoch + satrec.jdsatepochF] for satrec in satrecs])
    return (~_states(satrecs, start, times)[0] & (J2000 + start + times / DAY > epochs)).any(axis=1)


def _decay_time(satrec: Any, start: float, last_seen: float) -> float:
    """The last fine step at which it flies, given a coarse one at which it did, and after which it did not."""
    if last_seen <= 0:
        return 0.0  # as good as gone when the window opens
    times = np.arange(max(last_seen - DAY, 0), last_seen + STEP + FINE_STEP, FINE_STEP)
    count = _ephemeris_rows([satrec], start, times)[1][0]
    return times[0] + FINE_STEP * (count - 1)


def _track_alone(satrec: Any, start: float, days: float) -> Track:
    """For a satellite that is high, or that decays. Its knots are as few as will do, and stop where it does."""
    margin = 3 * TURN / satrec.no_kozai * 60
    times = _times(days, STEP, max(margin, 2 * STEP))
    count = _ephemeris_rows([satrec], start, times)[1][0]
    ends = np.inf if count == len(times) else _decay_time(satrec, start, times[max(count - 1, 0)])
    for step in _COARSE_STEPS if ends > _BRIEF_LIFE else ():
        if ends < np.inf:
            step = ends / ceil(
                ends / step
            )  # so that one knot opens the window, and one is the last of the flight
        times = _times(days, step, max(margin, 2 * step))
        times = times[times < ends + 0.5 * step]
        (ephemeris,), (count,) = _ephemeris_rows([satrec], start, times)
        if count == len(times) and not _is_rough(ephemeris[np.newaxis])[0]:
            return Track(ephemeris, times[0], step, ends)
    times = _times(days, FINE_STEP, max(margin, 2 * FINE_STEP))
    whole = len(times)
    (ephemeris,), (count,) = _ephemeris_rows([satrec], start, times[times < max(ends, 0) + STEP])
    if count == whole:
        return Track(ephemeris, times[0], FINE_STEP, np.inf)
    return Track(
        ephemeris[:count], times[0], FINE_STEP, times[count - 1] if count >= 4 else -np.inf
    )


def _refuse_too_many(ephemeris: int, satrecs: list[Any], days: float) -> None:
    if ephemeris > MOST_EPHEMERIS_ROWS:
        needed = in_bytes(8 * EPHEMERIS_COLUMNS * ephemeris)
        raise InputError(
            f"{len(satrecs):,} element sets for {days:g} days need {needed}; give fewer, or fewer days"
        )


def tracks_of(satrecs: list[Any], start: float, days: float) -> list[Track]:
    """`start` is in days from J2000. Each clock reads under a turn as the window opens."""
    times, tracks = _times(days, STEP, 2 * STEP), []
    total = len(times) * len(satrecs)
    _refuse_too_many(total, satrecs, days)
    size = max(_AT_ONCE // len(times), 1)
    for some in (satrecs[first : first + size] for first in range(0, len(satrecs), size)):
        ephemeris, counts = _ephemeris_rows(some, start, times)
        ephemeris[:, :, CLOCK] -= TURN * np.floor(ephemeris[:, 2:3, CLOCK] / TURN)
        plain = ((counts == len(times)) & ~_is_rough(ephemeris)).tolist()
        for satrec, rows, is_plain, fell in zip(
            some, ephemeris, plain, _fell_before(some, start).tolist(), strict=True
        ):
            if fell:
                tracks.append(Track(rows[:0].copy(), 0.0, STEP, -np.inf))
            elif is_plain and satrec.method != "d":
                tracks.append(Track(rows, -2 * STEP, STEP, np.inf))
            else:
                tracks.append(track := _track_alone(satrec, start, days))
                total += len(track.ephemeris) - len(times)
                _refuse_too_many(total, satrecs, days)
                opening = track.ephemeris[round(-track.first / track.step) :][:1, CLOCK].sum()
                track.ephemeris[:, CLOCK] -= TURN * np.floor(opening / TURN)
    return tracks
