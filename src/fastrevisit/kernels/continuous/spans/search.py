"""The longest wait on one circle or its stretches, by branch and bound over spans of time.

A *suspect* is some longitudes of one lobe, in a span of steps. Following it bounds the waits after
its accesses from above. Each of its parts that is still late is halved, in time or in longitude,
and becomes two suspects. One true place in them is *probed*, which may raise the longest wait so
far, and with it the limit. Times are in seconds, and longitudes in radians.
"""

import numpy as np

from ....units import DAY, DEGREE, HOUR
from ...band.search import LEAST_SLACK, SLACK_SHARE, limit_above
from ...runtime.compiler import inline
from ...runtime.job import CANCELLED
from ...runtime.records import INSTANT, Design
from ..sunlight import darkest_time
from .buffers import OPENING, Part, SpanBuffers, late_part
from .interfaces import call_follow, unpack_passes
from .scopes import Aim, Goal, Lead, Passes, Scope
from .suspects import is_crowded, kept_to_stretches, lands, pop, push, scope_of

# A part that is narrower, some 20 m, is within the error of its ends, and may not be there at all.
SLIVER = 3.5e-6
NARROWEST = 2e-8  # a suspect at one step is judged by its probe, once it is this narrow
LEAST_BLUR = 0.05  # a blur under this, or under half the slack, is not worth narrowing for
# The opening's longitudes are followed so many lobes' widths at a time, to keep the parts few.
OPENING_WIDTHS = 6
NARROWEST_OPENING = 1e-4
# The grid is quicker than a search that needs more suspects than this, and some for each pass.
MOST_SUSPECTS = 30_000
SUSPECTS_A_PASS = 0.5
HORIZON = 1.5  # times the limit. A bound that is higher still is not worth finding
# A span in which the plane drifts further through the day (rad) has too little sure light.
MOST_SLIP = 1.6
LONGEST_PROBED = 30 * DAY  # in a longer span with no bound, a probe seldom finds anything
SEASON_REACH = 5 * DAY  # to either side of the darkest day, in a long window
SEASON_SHARE = 0.04  # and in a short one
REACH_BACK = 120.0  # the worst place is followed again from so long before its wait


@inline
def limit_for(design: Design, wait: float, most_slack: float, give_up_above: float) -> float:
    """Return the longest wait that a search may miss, once it has found this one."""
    limit = limit_above(wait / HOUR, design, LEAST_SLACK, most_slack / HOUR) * HOUR
    return max(min(limit, give_up_above), 2 * INSTANT)


@inline
def push_opening(passes: Passes, goal: Goal) -> None:
    """Suspect the waits with which the window opens, at all the target's longitudes."""
    if goal.is_whole_circle:
        push(passes.spans, Lead(OPENING, 0.0, passes.schedule.summary[0].spacing, 0, 0), np.inf)
        return
    landing = goal.target.landing[0]
    for index in range(landing.stretch_count):
        stretch = goal.target.stretches[index]
        west = stretch.west * DEGREE - landing.node_longitude
        east = stretch.east * DEGREE - landing.node_longitude
        push(passes.spans, Lead(OPENING, west, east, 0, 0), np.inf)


@inline
def try_place(passes: Passes, goal: Goal, scope: Scope, to_earth: float, adds_up: bool) -> float:
    """Follow one place at one step. Return its longest wait, and keep that if it is the worst.

    `to_earth` is what turns the scope's longitude into one on the Earth.
    """
    tally = passes.spans.tally[0]
    call_follow(goal.follow_address, (goal.parcel, scope, Aim(-1.0, goal.give_up_above, adds_up)))
    if tally.overflowed:
        return 0.0
    tally.late_count -= 1
    part = late_part(passes.spans, tally.late_count)
    if part.longest > tally.wait:
        tally.wait = part.longest
        tally.start = part.longest_from + scope.first_delay
        tally.longitude = scope.west + to_earth
    return part.longest


@inline
def _probe(passes: Passes, goal: Goal, lead: Lead) -> float:
    """Return the wait of a true place and step among a suspect's, near its middle; or else 0."""
    landing = goal.target.landing[0]
    x = 0.5 * (lead.west + lead.east)
    step_number = (lead.first_step + lead.last_step) >> 1
    to_earth = landing.node_longitude + step_number * passes.schedule.summary[0].drift
    if not goal.is_whole_circle and lead.place != OPENING:
        later_half = Lead(lead.place, lead.west, lead.east, step_number, lead.last_step)
        if not (lands(goal.target, later_half) or lands(goal.target, lead)):
            return 0.0
        x = 0.5 * (landing.west + landing.east)
        step_number = landing.step_number
        to_earth = landing.to_earth
    scope, _ = scope_of(passes, Lead(lead.place, x, x, step_number, step_number))
    if scope.west > scope.east:
        return 0.0
    return try_place(passes, goal, scope, to_earth, False)


@inline
def _halve_in_time(passes: Passes, lead: Lead, west: float, east: float, bound: float) -> None:
    """Suspect some longitudes again, in each half of a span."""
    middle_step = (lead.first_step + lead.last_step) >> 1
    push(passes.spans, Lead(lead.place, west, east, lead.first_step, middle_step), bound)
    push(passes.spans, Lead(lead.place, west, east, middle_step + 1, lead.last_step), bound)


@inline
def _narrow(passes: Passes, lead: Lead, part: Part) -> None:
    """Suspect a late part again, in the same span. It is halved, unless it is narrower already."""
    place, _, _, first_step, last_step = lead
    west = part.west
    east = part.east
    if east - west < 0.5 * (lead.east - lead.west):
        push(passes.spans, Lead(place, west, east, first_step, last_step), part.longest)
    elif east - west <= NARROWEST and first_step < last_step:
        _halve_in_time(passes, lead, west, east, part.longest)
    elif east - west > NARROWEST:
        middle = 0.5 * (west + east)
        push(passes.spans, Lead(place, west, middle, first_step, last_step), part.longest)
        push(passes.spans, Lead(place, middle, east, first_step, last_step), part.longest)


@inline
def _drop_slivers(spans: SpanBuffers, least_width: float) -> None:
    """Forget the late parts that are narrower than this."""
    tally = spans.tally[0]
    for index in range(tally.late_count - 1, -1, -1):
        part = late_part(spans, index)
        if part.east - part.west < least_width:
            tally.late_count -= 1
            spans.parts[len(spans.parts) - 1 - index] = late_part(spans, tally.late_count)


@inline
def _latest_part(spans: SpanBuffers) -> Part:
    """Return the late part with the highest bound, and of those the widest."""
    latest = late_part(spans, 0)
    for index in range(1, spans.tally[0].late_count):
        part = late_part(spans, index)
        is_wider = part.east - part.west > latest.east - latest.west
        if part.longest > latest.longest or (part.longest == latest.longest and is_wider):
            latest = part
    return latest


@inline
def _examine(passes: Passes, goal: Goal, lead: Lead, limit: float) -> None:
    """Bound a suspect's waits, probe the latest of its parts, and suspect the late ones again.

    If the probe comes near the bound, and the bound may be late only by its blur, then each part is
    narrowed. Otherwise it is the span that is too long, and they are halved in time together.
    """
    spans = passes.spans
    tally = spans.tally[0]
    scope, own_blur = scope_of(passes, lead)
    if scope.west > scope.east:
        return
    horizon = HORIZON * limit + 3 * passes.schedule.summary[0].longest_duration
    tally.late_count = 0
    call_follow(goal.follow_address, (goal.parcel, scope, Aim(limit, horizon, False)))
    _drop_slivers(spans, min(SLIVER, 0.25 * (scope.east - scope.west)))
    if tally.late_count == 0:
        return

    latest = _latest_part(spans)
    place, _, _, first_step, last_step = lead
    probed = 0.0
    is_vague = latest.longest == np.inf and scope.last_delay - scope.first_delay > LONGEST_PROBED
    if not (is_vague and tally.wait > 0):
        probed = _probe(passes, goal, Lead(place, latest.west, latest.east, first_step, last_step))
    limit = limit_for(goal.design, tally.wait, goal.most_slack, goal.give_up_above)
    blur = own_blur + latest.blur
    least_blur = max(0.5 * min(SLACK_SHARE * limit, goal.most_slack), LEAST_BLUR)
    is_blurred = least_blur < blur and latest.longest - blur <= min(limit, probed + blur)
    narrows = first_step == last_step or (is_blurred and latest.east - latest.west > NARROWEST)

    west = np.inf
    east = -np.inf
    for index in range(tally.late_count):
        part = late_part(spans, index)
        if part.longest > limit and narrows:
            _narrow(passes, lead, part)
        elif part.longest > limit:
            west = min(west, part.west)
            east = max(east, part.east)
    if west <= east:
        _halve_in_time(passes, lead, west, east, latest.longest)


def search_suspects(goal: Goal) -> None:
    """Raise the tally's wait to the longest after any suspect. This is called by address.

    If that is too dear, some suspects are left on the heap.
    """
    (passes,) = unpack_passes(goal.parcel)
    spans = passes.spans
    tally = spans.tally[0]
    summary = passes.schedule.summary[0]
    widest_opening = max(OPENING_WIDTHS * summary.greatest_width, NARROWEST_OPENING)
    lobes_in_window = summary.lobe_count * summary.simultaneous * passes.length / summary.step
    for _ in range(MOST_SUSPECTS + int(SUSPECTS_A_PASS * lobes_in_window)):
        if tally.suspect_count == 0 or is_crowded(spans):
            return
        limit = limit_for(goal.design, tally.wait, goal.most_slack, goal.give_up_above)
        is_decided = tally.wait > goal.give_up_above or tally.wait == np.inf
        is_stopped = tally.overflowed or passes.counters[CANCELLED]
        if is_decided or is_stopped or spans.suspects[0].bound <= limit:
            tally.suspect_count = 0
            return
        lead = pop(spans)
        is_to_follow = True
        slip = passes.sunlight.slip * (lead.last_step - lead.first_step) * summary.step
        if passes.sunlight.is_limited and abs(slip) > MOST_SLIP:
            _halve_in_time(passes, lead, lead.west, lead.east, np.inf)
            is_to_follow = False
        elif lead.place == OPENING and lead.east - lead.west > widest_opening:
            push(spans, Lead(OPENING, lead.west + widest_opening, lead.east, 0, 0), np.inf)
            lead = Lead(OPENING, lead.west, lead.west + widest_opening, 0, 0)
        elif lead.place != OPENING and not goal.is_whole_circle:
            lead, is_to_follow = kept_to_stretches(spans, goal.target, lead)
        if is_to_follow:
            _examine(passes, goal, lead, limit)


@inline
def try_darkest_season(passes: Passes, goal: Goal) -> None:
    """Follow one place through the darkest weeks, so that the search starts with a high limit."""
    node_longitude = goal.target.landing[0].node_longitude
    x = passes.spans.tally[0].longitude - node_longitude
    darkest = darkest_time(passes.sunlight, passes.length)
    reach = min(SEASON_REACH, SEASON_SHARE * passes.length)
    scope = Scope(x, x, darkest - reach, darkest + reach, 0.0, 0.0)
    try_place(passes, goal, scope, node_longitude, False)


@inline
def follow_worst_again(passes: Passes, goal: Goal) -> None:
    """Make sure that the longest wait is whole, since a probe may begin in the middle of one."""
    tally = passes.spans.tally[0]
    node_longitude = goal.target.landing[0].node_longitude
    x = tally.longitude - node_longitude
    scope = Scope(x, x, tally.start - REACH_BACK, tally.start, 0.0, 0.0)
    try_place(passes, goal, scope, node_longitude, False)
