"""The heap of suspects, and where and when each one's waits may start.

Longitudes (rad) and times (s) are as step 0 of the lattice has them.
"""

import numpy as np

from ...geometry.numerics import ceil, floor
from ...runtime.compiler import inline, kernel
from ...runtime.primitives import unsigned
from ...runtime.records import INSTANT
from ...template.lobes import NEGLIGIBLE_WIDTH
from ..landings import Target, next_landing, start_landings
from ..sunlight import DARK, LIT, light_on
from .buffers import OPENING, UNBOUNDED, SpanBuffers
from .looks import cover_of
from .scopes import Lead, Passes, Scope

NO_SCOPE = Scope(np.inf, -np.inf, 0.0, 0.0, 0.0, 0.0)


@inline
def is_crowded(spans: SpanBuffers) -> bool:
    """Return whether the heap is full, so that some suspect may have been left out."""
    return spans.tally[0].suspect_count == len(spans.suspects)


@kernel
def push(spans: SpanBuffers, lead: Lead, bound: float) -> None:
    """Put a suspect on the heap, with a bound on its waits. That may be inf.

    Of those with no bound, the longest span goes first. So all of the window is tried before any of
    it is searched closely.
    """
    if is_crowded(spans):
        return
    heap = spans.suspects
    tally = spans.tally[0]
    if bound == np.inf:
        bound = UNBOUNDED + (lead.last_step - lead.first_step)
    index = tally.suspect_count
    tally.suspect_count += 1
    while index > 0 and heap[unsigned((index - 1) >> 1)].bound < bound:
        heap[unsigned(index)] = heap[unsigned((index - 1) >> 1)]
        index = (index - 1) >> 1
    suspect = heap[unsigned(index)]
    suspect.bound = bound
    suspect.place = lead.place
    suspect.west = lead.west
    suspect.east = lead.east
    suspect.first_step = lead.first_step
    suspect.last_step = lead.last_step


@inline
def pop(spans: SpanBuffers) -> Lead:
    """Take the suspect with the highest bound from the heap."""
    heap = spans.suspects
    tally = spans.tally[0]
    top = heap[0]
    lead = Lead(top.place, top.west, top.east, top.first_step, top.last_step)
    tally.suspect_count -= 1
    last = heap[unsigned(tally.suspect_count)]
    index = 0
    while 2 * index + 1 < tally.suspect_count:
        child = 2 * index + 1
        child += heap[unsigned(child + 1)].bound > heap[unsigned(child)].bound
        if heap[unsigned(child)].bound <= last.bound:
            break
        heap[unsigned(index)] = heap[unsigned(child)]
        index = child
    heap[unsigned(index)] = last
    return lead


@inline
def push_lobes(passes: Passes, start: float, end: float) -> None:
    """Suspect each scheduled lobe, at all the steps in which it falls between two times."""
    summary = passes.schedule.summary[0]
    for place in range(summary.lobe_count):
        scheduled = passes.schedule.lobes[place]
        lobe = passes.template.lobes[scheduled.lobe]
        first_step = ceil((start - lobe.last_exit - scheduled.delay) * summary.inverse_step)
        last_step = floor((end - scheduled.starts_at) * summary.inverse_step)
        west = lobe.west + scheduled.shift
        east = lobe.east + scheduled.shift
        if first_step <= last_step:
            push(passes.spans, Lead(place, west, east, first_step, last_step), np.inf)


@kernel
def scope_of(passes: Passes, lead: Lead) -> tuple[Scope, float]:
    """Return where and when a suspect's accesses may end, and the blur (s) of that time.

    The scope is NO_SCOPE if there can be no such access.
    """
    if lead.place == OPENING:
        return Scope(lead.west, lead.east, 0.0, 0.0, 0.0, 0.0), 0.0
    step = passes.schedule.summary[0].step
    scheduled = passes.schedule.lobes[unsigned(lead.place)]
    shift = scheduled.shift
    first_delay = lead.first_step * step
    last_delay = lead.last_step * step
    span = Scope(lead.west, lead.east, 0.0, 0.0, first_delay, last_delay)
    cover = cover_of(
        passes, scheduled.lobe, lead.west - shift, lead.east - shift, scheduled.delay, span
    )
    if cover.outer_west > cover.outer_east:
        return NO_SCOPE, 0.0
    west = cover.outer_west + shift
    east = cover.outer_east + shift
    entry = cover.first_entry + scheduled.delay
    closes = cover.last_exit + scheduled.delay

    spin_rate = passes.spin_rate
    from_node = (west + spin_rate * entry, east + spin_rate * closes)
    light = light_on(passes.sunlight, *from_node, first_delay + entry, last_delay + closes)
    if light == DARK or closes + last_delay <= 0:
        return NO_SCOPE, 0.0
    opens = entry  # a dusk may end it at any time
    if light == LIT:
        opens = cover.first_exit + scheduled.delay - 0.5 * INSTANT  # so that its own look counts
    return Scope(west, east, opens, closes, first_delay, last_delay), cover.blur


@kernel
def lands(target: Target, lead: Lead) -> bool:
    """Find a suspect's first landing on the target's stretches. Return whether it has one."""
    step = target.lattice[0].step
    earliest = (lead.first_step - 0.5) * step
    start_landings(target, lead.west, lead.east, 0.0, earliest, (lead.last_step + 0.5) * step)
    return next_landing(target)


@kernel
def lands_again(target: Target) -> bool:
    """Move on to a suspect's next landing. Return whether it has one."""
    return next_landing(target)


@inline
def kept_to_stretches(spans: SpanBuffers, target: Target, lead: Lead) -> tuple[Lead, bool]:
    """Return a suspect from the first step at which it lands, and whether to follow it.

    One that lands at only one step must lie within a stretch. If not, its overlaps take its place.
    """
    if not lands(target, lead):
        return lead, False
    landing = target.landing[0]
    step_number = landing.step_number
    has_landing = True
    while has_landing and landing.step_number == step_number:
        is_whole = landing.east - landing.west >= lead.east - lead.west - NEGLIGIBLE_WIDTH
        if is_whole and step_number == lead.last_step:
            break
        has_landing = lands_again(target)
    if has_landing:
        return Lead(lead.place, lead.west, lead.east, step_number, lead.last_step), True

    has_landing = lands(target, Lead(lead.place, lead.west, lead.east, step_number, step_number))
    while has_landing:
        push(spans, Lead(lead.place, landing.west, landing.east, step_number, step_number), np.inf)
        has_landing = lands_again(target)
    return lead, False
