"""How the parts of a search in time call each other. Each is compiled apart.

An `Interface` learns its arguments' types from examples, whose values do not matter.
"""

from ...runtime.linking import Interface, Parcel, example_of
from ...runtime.workers import EXAMPLE_SHARED
from ..interfaces import EXAMPLE_DESIGN, EXAMPLE_WORKSPACE
from ..sunlight import Sunlight
from .buffers import new_span_buffers
from .scopes import Aim, Goal, Passes, Scope

_PASSES = Parcel(
    example_of(
        Passes,
        template=EXAMPLE_WORKSPACE.template,
        schedule=EXAMPLE_WORKSPACE.schedule,
        spans=new_span_buffers(1),
        sunlight=example_of(Sunlight, days=EXAMPLE_WORKSPACE.almanac.days),
        counters=EXAMPLE_SHARED.counters,
        totals=EXAMPLE_WORKSPACE.totals,
        gap_ranges=EXAMPLE_WORKSPACE.gap_ranges,
    )
)
pack_passes = _PASSES.pack
unpack_passes = _PASSES.unpack

# For `following.follow`.
FOLLOW = Interface(0, example_of(Scope), example_of(Aim))
call_follow = FOLLOW.call

# For `search.search_suspects`.
_TARGET = EXAMPLE_WORKSPACE.target
SEARCH_SUSPECTS = Interface(example_of(Goal, design=EXAMPLE_DESIGN, target=_TARGET))
call_search_suspects = SEARCH_SUSPECTS.call
