"""The orbits whose ground track repeats, within a range of altitudes."""

import re
from collections.abc import Mapping, Sequence
from itertools import islice
from math import ceil, floor, gcd, nan, pi
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..errors import InputError, refuse
from ..kernels.runtime.records import EXISTS
from ..planner.orbits.resolving import refuse_impossible_orbits, resolve_orbits
from ..study.labels import RepeatCycle, plain_value
from ..study.schema.axes import is_collection
from ..study.schema.parameters import PARAMETERS
from ..study.study import Study, Values
from ..text.values import parse_count
from ..units import EARTH_RADIUS

if TYPE_CHECKING:
    import pandas as pd

NEARBY = 10.0  # km
LONGEST_CYCLE = 3660  # days, as for a window
MOST_CANDIDATES = 200_000

_SYNCHRONOUS_RADIUS = 42_164.17
_J2_MARGIN = 0.04  # J2 moves the revolutions a day by under 3% from Kepler's
_FINE_DAYS = 50_000  # so long a cycle stands for any rate
_SEPARATOR = re.compile(r"\.{2,3}|[:,–]|to|(?<=[0-9m ])-")


class Cycle(NamedTuple):
    revolutions: int
    days: int
    altitude: float
    inclination: float

    @property
    def repeat(self) -> RepeatCycle:
        return RepeatCycle(self.revolutions, self.days)

    @property
    def track_spacing(self) -> float:
        """The km between neighbouring ascending tracks at the equator.

        With the cycle in lowest terms, each revolution crosses the equator northwards at a place of
        its own.
        """
        return 2 * pi * EARTH_RADIUS / self.revolutions


def _ends_of(value: Any) -> list[Any]:
    """Split a range of altitudes into its parts, unparsed. A bad range may give over two."""
    if is_collection(value):
        return list(islice(value, 3))
    if not isinstance(value, str):
        return [value]
    text = value.strip().strip("()[]")
    if _SEPARATOR.search(text):
        return _SEPARATOR.split(text)
    return re.split(r"\s+(?=[0-9])", text)


def _parse_altitudes(value: Any) -> tuple[float, float]:
    ends = _ends_of(value)
    has_blank = any(str(end).strip() == "" for end in ends)
    if isinstance(value, Mapping) or len(ends) not in (1, 2) or has_blank:
        problem = "must be the lowest and the highest in km, such as 690:720, with no step"
        raise refuse("altitude", value, problem)
    numbers = [PARAMETERS["altitude"].parse(end) for end in ends]
    if len(numbers) == 1:
        return numbers[0] - NEARBY, numbers[0] + NEARBY
    lowest, highest = numbers
    if lowest >= highest:
        raise refuse("altitude", value, "the first must be under the second, such as 690:720")
    return lowest, highest


def _resolved(orbit: Values, repeats: list[RepeatCycle]) -> list[Cycle]:
    """Return the orbit of each repeat cycle, as the `repeat` parameter resolves it.

    The altitude is NaN where there is no such orbit.
    """
    if not repeats:
        return []
    rows = resolve_orbits([orbit | {"repeat": repeat} for repeat in repeats])
    cycles = []
    for repeat, (fault, altitude, inclination) in zip(repeats, rows.tolist(), strict=True):
        if fault != EXISTS:
            altitude = nan
        if orbit["inclination"] != "sso":
            inclination = orbit["inclination"]  # with the digits that were given
        cycles.append(Cycle(repeat.revolutions, repeat.days, altitude, inclination))
    return cycles


def _kepler_rate(altitude: float) -> float:
    """Return the revolutions a day of a circular orbit at this altitude, without J2."""
    return (_SYNCHRONOUS_RADIUS / (EARTH_RADIUS + altitude)) ** 1.5


def _bracket(orbit: Values, lowest: float, highest: float) -> tuple[float, float]:
    """Return a slow and a fast rate, in revolutions a day, that enclose a range of altitudes.

    Each is only just outside the range, so that few cycles are tried in vain.
    """
    slowest = _kepler_rate(highest) * (1 - _J2_MARGIN)
    fastest = _kepler_rate(lowest) * (1 + _J2_MARGIN)
    rates = np.linspace(slowest, fastest, 256).tolist()
    trials = _resolved(orbit, [RepeatCycle(round(rate * _FINE_DAYS), _FINE_DAYS) for rate in rates])
    above = [trial for trial in trials if trial.altitude > highest] or trials[:1]
    below = [trial for trial in trials if trial.altitude < lowest] or trials[-1:]
    return above[-1].revolutions / _FINE_DAYS, below[0].revolutions / _FINE_DAYS


def cycles_between(orbit: Values, lowest: float, highest: float, max_days: int) -> list[Cycle]:
    """Return the repeat cycles of up to `max_days` between two altitudes, shortest first.

    `orbit` holds an inclination, and may hold an eccentricity.
    """
    slow, fast = _bracket(orbit, lowest, highest)
    revolutions_by_days = {
        days: range(ceil(slow * days), floor(fast * days) + 1) for days in range(1, max_days + 1)
    }
    if sum(map(len, revolutions_by_days.values())) > MOST_CANDIDATES:
        request = f"altitude = {lowest:g}:{highest:g} with max_days = {max_days}"
        raise InputError(
            f"{request}: that is too many cycles to list; use a narrower range or fewer days"
        )
    in_lowest_terms = [
        RepeatCycle(revolutions, days)
        for days, counts in revolutions_by_days.items()
        for revolutions in counts
        if gcd(revolutions, days) == 1
    ]
    cycles = _resolved(orbit, in_lowest_terms)
    return [cycle for cycle in cycles if lowest <= cycle.altitude <= highest]


def repeat_orbits(
    altitude: Sequence[float] | float | str, inclination: float | str = "sso", max_days: int = 30
) -> "pd.DataFrame":
    """List the circular orbits whose ground track repeats within `max_days`, lowest first.

    >>> repeat_orbits(altitude=(690, 720), max_days=7)["repeat"].tolist()
    ['102/7', '29/2']

    `altitude` is the lowest and the highest in km, or one altitude to look within 10 km of.
    `inclination` is in degrees, or "sso". The columns are `repeat` (revolutions/days in lowest
    terms, as `repeat=` takes it), `altitude`, `inclination` and `track_spacing` (km between
    neighbouring ascending tracks at the equator).

    Raises InputError for bad input, or a list that would be too long.
    """
    lowest, highest = _parse_altitudes(altitude)
    orbit = {"inclination": PARAMETERS["inclination"].parse(inclination)}
    max_days = parse_count("max_days", max_days, LONGEST_CYCLE, unit="days")
    refuse_impossible_orbits(Study(orbit | {"altitude": max(lowest, 100.0)}))
    cycles = cycles_between(orbit, lowest, highest, max_days)
    cycles.sort(key=lambda cycle: cycle.altitude)

    import pandas as pd

    kinds = {"repeat": str, "altitude": float, "inclination": float, "track_spacing": float}
    columns: dict[str, np.ndarray] = {
        name: np.array([plain_value(getattr(cycle, name)) for cycle in cycles], kind)
        for name, kind in kinds.items()
    }
    return pd.DataFrame(columns)
