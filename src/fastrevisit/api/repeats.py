"""The orbits whose ground track repeats, within a range of altitudes."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from math import ceil, floor, gcd, nan, pi
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..design.lookup import Values
from ..design.schema.axes import is_collection
from ..design.schema.parameters import PARAMETERS
from ..design.text.errors import InputError, refuse
from ..design.text.labels import RepeatCycle, plain_value
from ..design.text.values import parse_count
from ..kernels.runtime.records import EXISTS
from ..planner.orbits import refuse_impossible_orbits, resolve_orbits

if TYPE_CHECKING:
    import pandas as pd

NEARBY = 10.0  # km
LONGEST_CYCLE = 3660  # days, as for a window
MOST_CANDIDATES = 200_000

_EARTH_RADIUS, _SYNCHRONOUS_RADIUS = 6378.137, 42_164.17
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
        """In lowest terms, each revolution crosses the equator northwards at a place of its own."""
        return 2 * pi * _EARTH_RADIUS / self.revolutions


def _parse_altitudes(value: Any) -> tuple[float, float]:
    if isinstance(value, str):
        text = value.strip().strip("()[]")
        ends = (
            _SEPARATOR.split(text) if _SEPARATOR.search(text) else re.split(r"\s+(?=[0-9])", text)
        )
    else:
        ends = list(islice(value, 3)) if is_collection(value) else [value]
    if (
        isinstance(value, Mapping)
        or len(ends) not in (1, 2)
        or any(str(end).strip() == "" for end in ends)
    ):
        raise refuse(
            "altitude",
            value,
            "must be the lowest and the highest in km, such as 690:720, with no step",
        )
    numbers = [PARAMETERS["altitude"].parse(end) for end in ends]
    if len(numbers) == 1:
        return numbers[0] - NEARBY, numbers[0] + NEARBY
    if numbers[0] >= numbers[1]:
        raise refuse("altitude", value, "the first must be under the second, such as 690:720")
    return numbers[0], numbers[1]


def _resolved(orbit: Values, cycles: Iterable[tuple[int, int]]) -> list[Cycle]:
    """As `repeat` resolves them. The altitude is NaN where there is no such orbit."""
    if not (cycles := list(cycles)):
        return []
    rows = resolve_orbits(
        [orbit | {"repeat": RepeatCycle(revolutions, days)} for revolutions, days in cycles]
    )
    resolved = []
    for cycle, (fault, altitude, inclination) in zip(cycles, rows.tolist(), strict=True):
        if orbit["inclination"] != "sso":
            inclination = orbit["inclination"]  # with the digits that were given
        resolved.append(Cycle(*cycle, altitude if fault == EXISTS else nan, inclination))
    return resolved


def _bracket(orbit: Values, lowest: float, highest: float) -> tuple[float, float]:
    """Revolutions a day just outside the range on each side, so that few candidates are resolved in vain."""
    slow, fast = (
        (_SYNCHRONOUS_RADIUS / (_EARTH_RADIUS + altitude)) ** 1.5 for altitude in (highest, lowest)
    )
    rates = np.linspace(slow * (1 - _J2_MARGIN), fast * (1 + _J2_MARGIN), 256)
    ladder = _resolved(orbit, ((round(rate * _FINE_DAYS), _FINE_DAYS) for rate in rates.tolist()))
    above = [rung for rung in ladder if rung.altitude > highest] or ladder[:1]
    below = [rung for rung in ladder if rung.altitude < lowest] or ladder[-1:]
    return above[-1].revolutions / _FINE_DAYS, below[0].revolutions / _FINE_DAYS


def cycles_between(orbit: Values, lowest: float, highest: float, max_days: int) -> list[Cycle]:
    """Shortest first. `orbit` holds an inclination, and may hold an eccentricity."""
    slow, fast = _bracket(orbit, lowest, highest)
    counts = {
        days: range(ceil(slow * days), floor(fast * days) + 1) for days in range(1, max_days + 1)
    }
    if sum(map(len, counts.values())) > MOST_CANDIDATES:
        request = f"altitude = {lowest:g}:{highest:g} with max_days = {max_days}"
        raise InputError(
            f"{request}: that is too many cycles to list; use a narrower range or fewer days"
        )
    candidates = (
        (count, days) for days in counts for count in counts[days] if gcd(count, days) == 1
    )
    return [cycle for cycle in _resolved(orbit, candidates) if lowest <= cycle.altitude <= highest]


def repeat_orbits(
    altitude: Sequence[float] | float | str, inclination: float | str = "sso", max_days: int = 30
) -> "pd.DataFrame":
    """The circular orbits whose ground track repeats within `max_days`, from the lowest to the highest.

    >>> repeat_orbits(altitude=(690, 720), max_days=7)["repeat"].tolist()
    ['102/7', '29/2']

    `altitude` is the lowest and the highest in km, or one altitude to look within 10 km of. `inclination` is
    in degrees, or "sso". The columns are `repeat` (revolutions/days in lowest terms, as `repeat=` takes it),
    `altitude`, `inclination` and `track_spacing` (km between neighbouring ascending tracks at the equator).

    Raises InputError for bad input, or a list that would be too long.
    """
    lowest, highest = _parse_altitudes(altitude)
    orbit = {"inclination": PARAMETERS["inclination"].parse(inclination)}
    max_days = parse_count("max_days", max_days, LONGEST_CYCLE)
    refuse_impossible_orbits(orbit | {"altitude": max(lowest, 100.0)})
    cycles = sorted(
        cycles_between(orbit, lowest, highest, max_days), key=lambda cycle: cycle.altitude
    )

    import pandas as pd

    kinds = {"repeat": str, "altitude": float, "inclination": float, "track_spacing": float}
    return pd.DataFrame(
        {
            name: np.array([plain_value(getattr(cycle, name)) for cycle in cycles], kinds[name])
            for name in kinds
        }
    )
