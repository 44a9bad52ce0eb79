"""Element sets as the kernels follow them: SGP4's slowly changing elements, at evenly spaced times.

kernels/runtime/records.py names the columns of such an ephemeris. Here `start` is the window's, in
days from J2000, and other times are in seconds from it.
"""

from math import ceil
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError, in_bytes
from ...kernels.runtime.records import (
    AXIS_COLUMN,
    CLOCK,
    ECCENTRICITY_X,
    ECCENTRICITY_Y,
    EPHEMERIS_COLUMNS,
    LONGITUDE,
    POLE_X,
    POLE_Y,
    POLE_Z,
)
from ...units import DAY, HOUR, TURN
from .mean_ellipses import MU, RADIUS, Ellipses, mean_ellipses

J2000 = 2451545.0  # as a Julian date
STEP = 6 * HOUR
FINE_STEP = STEP / 32
ROUGH_SECONDS = 0.1  # of error in interpolation, above which a satellite gets a finer step
_COARSE_STEPS = [STEP / parts for parts in (1, 2, 4, 8, 16)]
_BRIEF_LIFE = 30 * DAY  # a satellite that decays sooner is falling fast, and its fine rows are few
# No drag raises an orbit so far, but SGP4's polynomials do, without reporting an error.
_MOST_GROWTH = 1.1  # of the semi-major axis at the epoch
# Drag's polynomials take an axis through zero and back. That fills over a quarter of the time from
# the epoch to any orbit that looks sound again, so these shares of that time cannot all miss it.
_SHARES_OF_GAP = np.linspace(0, 1, 9)[1:]
_GRAZING = 100.0  # km; a lower perigee may dip under the ground between those samples
_SWAYED_ECCENTRICITY = 0.1  # above this, the Sun and the Moon can take a high orbit's perigee down
FEWEST_ROWS = 4  # for a cubic
MOST_EPHEMERIS_ROWS = 1 << 25
_ROWS_AT_ONCE = 1 << 14  # their temporaries then stay in the cache


class Track(NamedTuple):
    """The ephemeris of one element set."""

    ephemeris: np.ndarray  # [time, column]
    first: float  # the time of its first row
    step: float
    ends: float  # when it decays: inf if not in the window, and -inf if it has already


def _unwrapped(angles: np.ndarray, expected_steps: Any) -> np.ndarray:
    """Add whole turns to each row of angles, so that its steps are nearest the expected steps."""
    turns = np.round((expected_steps - np.diff(angles)) / TURN).cumsum(axis=1)
    return angles + TURN * np.pad(turns, [(0, 0), (1, 0)])


def _states(
    satrecs: list[Any], start: float, times: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return whether each satellite flies at each time, and its position and velocity from SGP4.

    The positions and the velocities are arrays [component, satellite, time].
    """
    from sgp4.api import SatrecArray

    whole_days = np.full(len(times), J2000 + np.floor(start))
    fractions = start % 1 + times / DAY
    errors, positions, velocities = SatrecArray(satrecs).sgp4(whole_days, fractions)
    return errors == 0, np.moveaxis(positions, 2, 0).copy(), np.moveaxis(velocities, 2, 0).copy()


def is_deep_space(satrec: Any) -> bool:
    """Return whether SGP4 adds the pull of the Sun and the Moon to a satellite's orbit."""
    return satrec.method == "d"


def _perigee_heights(satrecs: list[Any], has_state: np.ndarray, orbit: Ellipses) -> np.ndarray:
    """Return perigee heights (km) [satellite, time], or -inf where SGP4 fails or gives nonsense."""
    largest_axes = _MOST_GROWTH * RADIUS * np.array([[satrec.a] for satrec in satrecs])
    heights = orbit.axis * (1 - orbit.eccentricity) - RADIUS
    is_sound = has_state & np.isfinite(heights) & (orbit.axis < largest_axes)
    return np.where(is_sound, heights, -np.inf)


def _ephemeris_rows(
    satrecs: list[Any], start: float, times: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return an ephemeris [satellite, time, column], and each one's count of rows before decay."""
    has_state, positions, velocities = _states(satrecs, start, times)
    constants = [
        (one.inclo, one.nodeo, one.nodedot, one.jdsatepoch + one.jdsatepochF, is_deep_space(one))
        for one in satrecs
    ]
    inclination, first_node, node_rate, epoch, is_high = np.array(constants).T[:, :, np.newaxis]
    node_sign = np.where(inclination <= TURN / 4, 1.0, -1.0)  # negative for a retrograde orbit
    minutes_from_epoch = (J2000 + start - epoch) * 1440 + times / 60

    with np.errstate(all="ignore"):  # the states after a decay hold anything
        orbit = mean_ellipses(positions, velocities, first_node + node_rate * minutes_from_epoch)
        mean_motion = np.sqrt(MU / orbit.axis) / orbit.axis
        advances = 0.5 * (mean_motion[:, 1:] + mean_motion[:, :-1]) * np.diff(times)
        longitude = _unwrapped(orbit.mean_argument + node_sign * orbit.node, advances)
        # Revolutions count from the node, unless the Sun and the Moon could swing that about.
        origin = np.where(is_high, orbit.node[:, :1], _unwrapped(orbit.node, 0.0))
        perigee_longitude = orbit.perigee + node_sign * orbit.node
        sin_inclination = np.maximum(np.sin(orbit.inclination), 1e-10)
        columns = {
            CLOCK: longitude - node_sign * origin,
            LONGITUDE: longitude,
            AXIS_COLUMN: orbit.scaled_axis,
            ECCENTRICITY_X: orbit.eccentricity * np.cos(perigee_longitude),
            ECCENTRICITY_Y: orbit.eccentricity * np.sin(perigee_longitude),
            POLE_X: sin_inclination * np.cos(orbit.node),
            POLE_Y: sin_inclination * np.sin(orbit.node),
            POLE_Z: np.cos(orbit.inclination),
        }
        flying = _perigee_heights(satrecs, has_state, orbit) > 0
    ephemeris = np.stack([columns[index] for index in range(EPHEMERIS_COLUMNS)], axis=2)
    return ephemeris, np.logical_and.accumulate(flying, axis=1).sum(axis=1)


def _rows_of_one(satrec: Any, start: float, times: np.ndarray) -> tuple[np.ndarray, int]:
    """Return one satellite's ephemeris [time, column], and how many rows come before it decays."""
    ephemeris, counts = _ephemeris_rows([satrec], start, times)
    return ephemeris[0], counts[0]


def _times(days: float, step: float, margin: float = 0.0) -> np.ndarray:
    """Return even times over the window, and beyond each end by the margin or by two steps."""
    extra = max(ceil(margin / step), 2)
    return step * np.arange(-extra, ceil(days * DAY / step) + extra + 1)


def _is_rough(ephemeris: np.ndarray) -> np.ndarray:
    """Return whether each satellite's rows are too far apart to interpolate between.

    A cubic strays by 3/128 of the fourth difference.
    """
    with np.errstate(all="ignore"):
        error = 3 / 128 * np.abs(np.diff(ephemeris[:, :, LONGITUDE], 4)).max(axis=1)
        mean_motion = np.sqrt(MU / ephemeris[:, 0, AXIS_COLUMN] ** 3)
        return ~(error < ROUGH_SECONDS * mean_motion)


def days_from_epoch(satrec: Any, start: float) -> float:
    """Return the days from a satellite's epoch to the start, which are negative if it is later."""
    return J2000 - satrec.jdsatepoch + start - satrec.jdsatepochF


def _lowest_perigees(satrecs: list[Any], start: float, shares: np.ndarray) -> np.ndarray:
    """Return each satellite's lowest perigee (km) at these shares of the way, epoch to start."""
    states = []
    for satrec in satrecs:
        whole_days = np.full(len(shares), satrec.jdsatepoch)
        fractions = satrec.jdsatepochF + shares * days_from_epoch(satrec, start)
        states.append(satrec.sgp4_array(whole_days, fractions))
    errors, positions, velocities = map(np.array, zip(*states, strict=True))
    with np.errstate(all="ignore"):  # the states after a decay hold anything
        orbit = mean_ellipses(
            np.moveaxis(positions, 2, 0), np.moveaxis(velocities, 2, 0), np.zeros(errors.shape)
        )
        return _perigee_heights(satrecs, errors == 0, orbit).min(axis=1)


def fail_before_start(satrecs: list[Any], start: float) -> list[bool]:
    """Tell whether SGP4 loses each satellite between its epoch and the start, in either direction.

    What SGP4 gives beyond a failure can look like an orbit again, but is none.
    """
    failures = []
    lowest_perigees = _lowest_perigees(satrecs, start, _SHARES_OF_GAP).tolist()
    for satrec, lowest in zip(satrecs, lowest_perigees, strict=True):
        is_swayed = is_deep_space(satrec) and satrec.ecco > _SWAYED_ECCENTRICITY
        if lowest > 0 and (is_swayed or lowest < _GRAZING):
            steps = ceil(abs(days_from_epoch(satrec, start)) * DAY / STEP)
            (lowest,) = _lowest_perigees([satrec], start, np.linspace(0, 1, steps + 1))
        failures.append(bool(lowest <= 0))
    return failures


def _decay_time(satrec: Any, start: float, last_seen: float) -> float:
    """Return the last fine step at which a satellite flies, given the last coarse one."""
    if last_seen <= 0:
        return 0.0  # as good as gone when the window opens
    times = np.arange(max(last_seen - DAY, 0), last_seen + STEP + FINE_STEP, FINE_STEP)
    _, flying_rows = _rows_of_one(satrec, start, times)
    return times[0] + FINE_STEP * (flying_rows - 1)


def _track_alone(satrec: Any, start: float, days: float) -> Track:
    """Return the track of a high, rough or decaying satellite, in as few rows as will do."""
    margin = 3 * TURN / satrec.no_kozai * 60  # three revolutions
    times = _times(days, STEP, margin)
    _, flying_rows = _rows_of_one(satrec, start, times)
    ends = np.inf
    if flying_rows < len(times):
        ends = _decay_time(satrec, start, last_seen=times[max(flying_rows - 1, 0)])

    if ends > _BRIEF_LIFE:
        for step in _COARSE_STEPS:
            if ends < np.inf:  # one row must open the window, and one end the flight
                step = ends / ceil(ends / step)
            times = _times(days, step, margin)
            times = times[times < ends + 0.5 * step]
            ephemeris, flying_rows = _rows_of_one(satrec, start, times)
            if flying_rows == len(times) and not _is_rough(ephemeris[np.newaxis])[0]:
                return Track(ephemeris, times[0], step, ends)

    times = _times(days, FINE_STEP, margin)
    ephemeris, flying_rows = _rows_of_one(satrec, start, times[times < max(ends, 0) + STEP])
    if flying_rows == len(times):
        ends = np.inf
    elif flying_rows >= FEWEST_ROWS:
        ends = times[flying_rows - 1]
    else:
        ends = -np.inf
    return Track(ephemeris[:flying_rows], times[0], FINE_STEP, ends)


def _rewind_clock(track: Track) -> None:
    """Take whole turns off a track's clock, so that it reads under one as the window opens."""
    opening_row = round(-track.first / track.step)
    if opening_row < len(track.ephemeris):
        track.ephemeris[:, CLOCK] -= TURN * np.floor(track.ephemeris[opening_row, CLOCK] / TURN)


def _refuse_too_many(rows: int, satrecs: list[Any], days: float) -> None:
    if rows > MOST_EPHEMERIS_ROWS:
        needed = in_bytes(8 * EPHEMERIS_COLUMNS * rows)
        problem = f"{len(satrecs):,} element sets for {days:g} days need {needed}"
        raise InputError(f"{problem}; give fewer, or fewer days")


def tracks_of(satrecs: list[Any], start: float, days: float) -> list[Track]:
    """Return a track for each satellite, whose clock reads under a turn as the window opens."""
    times = _times(days, STEP)
    total_rows = len(times) * len(satrecs)
    _refuse_too_many(total_rows, satrecs, days)

    tracks = []
    batch_size = max(_ROWS_AT_ONCE // len(times), 1)
    for first in range(0, len(satrecs), batch_size):
        batch = satrecs[first : first + batch_size]
        ephemeris, flying_rows = _ephemeris_rows(batch, start, times)
        opening_clocks = ephemeris[:, times == 0, CLOCK]
        ephemeris[:, :, CLOCK] -= TURN * np.floor(opening_clocks / TURN)
        is_smooth = ((flying_rows == len(times)) & ~_is_rough(ephemeris)).tolist()
        has_fallen = fail_before_start(batch, start)

        for satrec, rows, smooth, fallen in zip(
            batch, ephemeris, is_smooth, has_fallen, strict=True
        ):
            if fallen:
                track = Track(rows[:0].copy(), first=0.0, step=STEP, ends=-np.inf)
            elif smooth and not is_deep_space(satrec):
                track = Track(rows, -2 * STEP, STEP, np.inf)
            else:
                track = _track_alone(satrec, start, days)
                total_rows += len(track.ephemeris) - len(times)
                _refuse_too_many(total_rows, satrecs, days)
                _rewind_clock(track)
            tracks.append(track)
    return tracks
