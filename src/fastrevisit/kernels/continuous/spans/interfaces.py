"""How the parts of a search in time call each other. Each is compiled apart.

An `Interface` learns its arguments' types from examples, whose values do not matter.
"""

from typing import Any, get_type_hints

from ...runtime.linking import Interface, Parcel
from ...runtime.workers import EXAMPLE_SHARED
from ..interfaces import EXAMPLE_DESIGN, EXAMPLE_WORKSPACE
from ..sunlight import Sunlight
from .scopes import Aim, Goal, Passes, Scope


def _example(kind: Any, **arrays: Any) -> Any:
    """Return a tuple of this kind with these fields, and with zeros for its plain numbers."""
    fields = get_type_hints(kind).items()
    return kind(*(arrays[name] if name in arrays else field() for name, field in fields))


_PASSES = Parcel(
    _example(
        Passes,
        template=EXAMPLE_WORKSPACE.template,
        schedule=EXAMPLE_WORKSPACE.schedule,
        spans=EXAMPLE_WORKSPACE.spans,
        sunlight=_example(Sunlight, days=EXAMPLE_WORKSPACE.almanac.days),
        counters=EXAMPLE_SHARED.counters,
        totals=EXAMPLE_WORKSPACE.totals,
        gap_ranges=EXAMPLE_WORKSPACE.gap_ranges,
    )
)
pack_passes = _PASSES.pack
unpack_passes = _PASSES.unpack

# For `following.follow`.
FOLLOW = Interface(0, _example(Scope), _example(Aim))
call_follow = FOLLOW.call

# For `search.search_suspects`.
_TARGET = EXAMPLE_WORKSPACE.target
SEARCH_SUSPECTS = Interface(_example(Goal, design=EXAMPLE_DESIGN, target=_TARGET))
call_search_suspects = SEARCH_SUSPECTS.call
