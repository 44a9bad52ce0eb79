"""Follows each lobe past the satellites that may be lost, to the first access that must remain.

See "Losses" in kernels/README.md. With k lost, the wait after an exit lasts until the (k + 1)th
different satellite is in view. So the search of next_access.py is run again on each interval that
it finds, with that interval's satellite set aside, until k are.
"""

from ..runtime.compiler import inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.records import Design
from ..template.lobes import BUFFER_FULL, Template
from .intervals import (
    DROP_OVERLAPS,
    LIST_OVERLAPS,
    NO_NEXT_ACCESS,
    Loss,
    SearchBuffers,
    clear_scope,
)
from .next_access import run_search
from .schedule import PassSchedule


@inline
def losses_to_survive(design: Design) -> int:
    """Return how many satellites to set aside.

    A place always has N in view just if it never waits with N - 1 lost.
    """
    return int(design.lost + design.min_in_view) - 1


@inline
def find_waits(
    search_address: int,
    template: Template,
    schedule: PassSchedule,
    search: SearchBuffers,
    look_ahead: float,
    first_place: int,
    end_place: int,
    kept_count: int,
) -> int:
    """Do as `run_search`, for the access that ends the wait after `lost` satellites have failed.

    That number is in the search's state. With any lost, the waits overlap, so only the longest
    means anything.
    """
    state = search.state[0]
    state.final_count = kept_count
    state.overlaps = DROP_OVERLAPS
    state.dropped_any = False
    if state.lost > len(search.set_aside):
        return BUFFER_FULL
    if state.lost == 0:
        run_search(search_address, template, schedule, search, look_ahead, first_place, end_place)
        return state.final_count

    for place in range(first_place, end_place):
        _follow_lobe(search_address, template, schedule, search, look_ahead, place)
        if state.final_count == BUFFER_FULL or (state.has_hole and state.stops_at_hole):
            break
    clear_scope(state)
    return state.final_count


@kernel
def _follow_lobe(
    search_address: int,
    template: Template,
    schedule: PassSchedule,
    search: SearchBuffers,
    look_ahead: float,
    place: int,
) -> None:
    """Add the intervals of one scheduled lobe to the search's final ones, depth first."""
    state = search.state[0]
    clear_scope(state)
    pending_count = 0
    while True:
        first_found = state.final_count
        may_lose_more = state.set_aside_count < state.lost
        if may_lose_more:
            state.overlaps = LIST_OVERLAPS
        else:
            state.overlaps = DROP_OVERLAPS
        run_search(search_address, template, schedule, search, look_ahead, place, place + 1)
        if state.final_count == BUFFER_FULL:
            return
        if may_lose_more:
            if pending_count + state.final_count - first_found > len(search.pending):
                state.final_count = BUFFER_FULL
                return
            pending_count = _take_back(template, search, first_found, pending_count)
        if pending_count == 0 or (state.has_hole and state.stops_at_hole):
            return
        pending_count -= 1
        _set_aside(search, search.pending[unsigned(pending_count)])


@inline
def _take_back(
    template: Template, search: SearchBuffers, first_found: int, pending_count: int
) -> int:
    """Turn the intervals just found into pending losses. Return how many are then pending.

    One that has no next access stays final, as no further loss could make it worse.
    """
    state = search.state[0]
    end_found = state.final_count
    state.final_count = first_found
    for index in range(first_found, end_found):
        interval = search.final[unsigned(index)]
        if interval.next_lobe == NO_NEXT_ACCESS:
            search.final[unsigned(state.final_count)] = interval
            state.final_count += 1
            continue
        lobe = template.lobes[unsigned(interval.next_lobe)]
        loss = search.pending[unsigned(pending_count)]
        loss.west = interval.west
        loss.east = interval.east
        loss.first_entry = lobe.first_entry + interval.next_delay
        loss.satellite = interval.next_satellite
        loss.earlier_losses = state.set_aside_count
        pending_count += 1
    return pending_count


@inline
def _set_aside(search: SearchBuffers, loss: Loss) -> None:
    """Narrow the search to a loss's longitudes, without its satellite or those lost before it."""
    state = search.state[0]
    state.west = loss.west
    state.east = loss.east
    state.unseen_until = loss.first_entry
    search.set_aside[unsigned(loss.earlier_losses)] = loss.satellite
    state.set_aside_count = loss.earlier_losses + 1
