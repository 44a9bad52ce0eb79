"""Which designs need the grid method. Every other design gets the continuous one.

If its passes change slowly, or with `min_in_view`, the continuous method may yet hand a design over
to the grid.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, refuse
from ..kernels.runtime.records import SMALL_ECCENTRICITY
from .fleets.members import count_satellites
from .fleets.rows import ORBIT_ONLY_NAMES
from .labels import Walker
from .schema.axes import has_labels, is_axis
from .study import Study

METHODS = ("continuous", "grid")  # as the kernels number them
MOST_COPIES = 4096  # planes of a star, members of a fleet, or satellites that are off their slots
MOST_LOST = 64  # for more, the grid is often quicker
MOST_LONGITUDES = 32  # on one axis. The grid is quicker for more, as it takes them all together
_COPYABLE_NAMES = ORBIT_ONLY_NAMES | {"walker", "raan_spread", "ltan"}
PASSES_CHANGE = (
    "the passes change through the window, by the limit on the Sun, the eccentricity or "
    "min_duration, and this design or some of its results need the grid"
)
TOO_FEW_IN_VIEW = "min_in_view counts satellites at single places once there is a gap, as there is"


class _Rule(NamedTuple):
    applies: Callable[[Any], Any]  # to one value, or to an array of numbers
    reason: str


def _is_too_large_star(walker: Walker) -> bool:
    return walker.star and walker.planes > MOST_COPIES


def _why_too_many_copies(study: Study) -> str:
    """Return why `raan_spread` or `phase_error` splits a Walker pattern into too many copies.

    The reason is empty if neither does so to any of the study's patterns.
    """
    if not study.gives("raan_spread") and not study.gives("phase_error"):
        return ""
    walkers = study.labels_or_ends("walker")
    if study.gives("raan_spread") and any(walker.planes > MOST_COPIES for walker in walkers):
        return f"raan_spread spreads over {MOST_COPIES:,} planes"
    is_off_slots = study.greatest("phase_error") > 0
    if is_off_slots and any(walker.satellites > MOST_COPIES for walker in walkers):
        return f"phase_error moves over {MOST_COPIES:,} satellites"
    return ""


def _is_quicker_on_grid(study: Study) -> bool:
    longitudes = study.value("longitude")
    if not is_axis(longitudes) or len(longitudes) <= MOST_LONGITUDES:
        return False
    return "continuous" not in study.labels_or_ends("method")


def _fleet_needs_grid(fleet: list[Any]) -> bool:
    if not _COPYABLE_NAMES.issuperset(set().union(*fleet)):
        return True
    orbits = {(row.get("altitude"), row.get("repeat"), row["inclination"]) for row in fleet}
    if len(orbits) > 1 or count_satellites(fleet) > MOST_COPIES:
        return True
    return any(row.get("eccentricity") for row in fleet)


_RULES = {
    "eccentricity": _Rule(
        lambda number: number > SMALL_ECCENTRICITY,
        f"an eccentricity over {SMALL_ECCENTRICITY} makes each pass too different",
    ),
    "walker": _Rule(_is_too_large_star, f"a Walker star has over {MOST_COPIES:,} planes"),
    "satellites": _Rule(
        _fleet_needs_grid,
        f"the satellites do not share one circular orbit, or are over {MOST_COPIES:,}, or are "
        "element sets, or have a sensor, a limit or an epoch of their own",
    ),
    "altitude_error": _Rule(lambda km: km > 0, "altitude_error gives each satellite its own orbit"),
    "lost": _Rule(lambda count: count > MOST_LOST, f"over {MOST_LOST} satellites are lost"),
    "method": _Rule(lambda label: label == "grid", ""),
}
# These need the grid whatever their values.
_ALWAYS_ON_GRID = {
    "alongside": "alongside adds satellites that are outside the design's pattern",
}
_MAY_NEED_GRID = frozenset((*_RULES, *_ALWAYS_ON_GRID, "raan_spread", "phase_error", "longitude"))


class GridNeed(NamedTuple):
    """Where in a study the grid method is needed."""

    everywhere: bool
    along: dict[str, Any]  # otherwise, a mask for each axis that has a say

    @property
    def anywhere(self) -> bool:
        if self.everywhere or not self.along:
            return self.everywhere
        return any(mask.any() for mask in self.along.values())

    def at(self, positions: Mapping[str, Any]) -> Any:
        """Return whether the designs at these positions on the axes need the grid method.

        `positions` has an array of indices for each axis, and the arrays broadcast together.
        """
        needed: Any = self.everywhere
        for name, mask in self.along.items():
            needed = needed | mask[positions[name]]
        return needed


_EVERYWHERE = GridNeed(everywhere=True, along={})
_NOWHERE = GridNeed(everywhere=False, along={})


def _mask(rule: _Rule, axis: Any) -> Any:
    if has_labels(axis):
        return np.array([rule.applies(label) for label in axis.tolist()])
    return rule.applies(axis)


def method_traits(name: str, axis: Any) -> list[Any]:
    """Return masks over some values of a parameter, one for each trait that affects the method.

    Values that agree in every mask get the same method.
    """
    rules = [_RULES[name]] if name in _RULES else []
    if name == "walker":
        rules.append(_Rule(lambda walker: walker.planes > MOST_COPIES, ""))
        rules.append(_Rule(lambda walker: walker.satellites > MOST_COPIES, ""))
    return [_mask(rule, axis) for rule in rules]


def grid_need(study: Study) -> GridNeed:
    """Return which of a study's designs need the grid method."""
    if _MAY_NEED_GRID.isdisjoint(study.given):
        return _NOWHERE
    if not _ALWAYS_ON_GRID.keys().isdisjoint(study.given) or _why_too_many_copies(study):
        return _EVERYWHERE
    if _is_quicker_on_grid(study):
        return _EVERYWHERE
    along = {}
    for name in _RULES.keys() & study.given.keys():
        rule = _RULES[name]
        value = study.given[name]
        if is_axis(value):
            along[name] = _mask(rule, value)
            applies_to_all = along[name].all()
        else:
            applies_to_all = rule.applies(value)
        if applies_to_all:
            return _EVERYWHERE
    if not along:
        return _NOWHERE
    return GridNeed(everywhere=False, along=along)


def may_hand_over(study: Study) -> bool:
    """Return whether some design's method is known only once it has run."""
    return (study.counts_in_view or study.changes_slowly) and not grid_need(study).everywhere


def refusal_of_continuous(reason: str) -> InputError:
    return refuse(
        "method", "continuous", f'it does not apply, because {reason}; use "auto" or "grid"'
    )


def why_not_continuous(study: Study) -> str:
    """Return why some design of a study cannot use the continuous method, or "" if all can."""
    reasons = [
        rule.reason
        for name, rule in _RULES.items()
        if study.gives(name) and grid_need(Study({name: study.given[name]})).anywhere
    ]
    reasons += [reason for name, reason in _ALWAYS_ON_GRID.items() if study.gives(name)]
    reasons.append(_why_too_many_copies(study))
    return next(filter(None, reasons), "")
