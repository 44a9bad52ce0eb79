"""Finds which access comes next, at every longitude of every lobe.

See "The continuous method" in kernels/README.md. Each lobe of the schedule is the *current* one in
turn. Its longitudes start as one *open* interval, with no next access. The other lobes are offered
to it as *candidates*, in order of their first entry. Each takes the longitudes where it is the next
access so far, which splits the intervals.

"Next" means the earliest entry among accesses that end later than the current one. So where
accesses overlap, each gap is found exactly once: after the last exit.

An interval is *final* once no later candidate could take any of it. That is known when:

- a candidate starts after the interval's next access has entered everywhere (`offer_candidate`);
- its next access will have entered before any other candidate starts (`cut_off_end`); or
- no candidate is left (`search_every_lobe`).

Longitudes (rad) and times (s) are counted as in the template of the current lobe's own pass. Only
a scheduled lobe's `starts_at` counts from the start of the window, which is `current.delay` more.
A lobe of another pass is named by a `step_number` of the lattice, and a `place` in the schedule.
"""

import numpy as np

from ..geometry.numerics import ceil, floor
from ..runtime.compiler import inline
from ..runtime.lanes import LANES, lowest_lane
from ..runtime.linking import Interface
from ..runtime.primitives import unsigned
from ..runtime.records import INSTANT
from ..template.lobes import BUFFER_FULL, Lobe, Template, new_template
from .intervals import (
    NO_NEXT_ACCESS,
    UNTOLD,
    Candidate,
    SearchBuffers,
    append_interval,
    is_set_aside,
    new_search_buffers,
)
from .open_intervals import (
    OpenIntervals,
    can_cut_off_end,
    cut_off_end,
    make_final,
    offer_candidate,
    with_extent_updated,
)
from .schedule import (
    PassSchedule,
    ScheduledLobe,
    first_place_from,
    lobes_in_reach,
    new_schedule,
    satellite_of,
)

# Each lobe is followed this far (rad) past its tips. Longitudes that are never seen have no exit of
# their own to start from, but they always border on a tip.
OVERHANG = 1e-8

# The two scans of the schedule that a current lobe may get.
NEAREST_FEW = 0  # only the LANES lobes from its own place on, as a head start
ALL_IN_ORDER = 1


@inline
def run_search(
    search_address: int,
    template: Template,
    schedule: PassSchedule,
    search: SearchBuffers,
    look_ahead: float,
    first_place: int,
    end_place: int,
) -> None:
    """Divide some scheduled lobes into intervals of longitude, by which access comes next there.

    The intervals are added to `search.final`, and the state's `final_count` says how many there
    then are, or BUFFER_FULL. An interval may get NO_NEXT_ACCESS if no lobe that starts within
    `look_ahead` seconds of the current one's last exit takes it.

    `search_address` is that of `search_every_lobe`, which does the work and is compiled apart.
    """
    state = search.state[0]
    state.current_place = first_place
    state.end_place = end_place
    _call_search_every_lobe(search_address, (template, schedule, search, look_ahead))


@inline
def find_next_accesses(
    search_address: int,
    template: Template,
    schedule: PassSchedule,
    search: SearchBuffers,
    look_ahead: float,
    overlaps: int,
) -> int:
    """Search every lobe, with no satellite lost. Return the count of intervals, or BUFFER_FULL."""
    state = search.state[0]
    state.final_count = 0
    state.overlaps = overlaps
    lobe_count = schedule.summary[0].lobe_count
    run_search(search_address, template, schedule, search, look_ahead, 0, lobe_count)
    return state.final_count


def search_every_lobe(
    template: Template, schedule: PassSchedule, search: SearchBuffers, look_ahead: float
) -> None:
    """Do the work of `run_search`."""
    state = search.state[0]
    state.has_hole = False
    for current_place in range(state.current_place, state.end_place):
        state.current_place = current_place
        still_open = _search_one_lobe(template, schedule, search, current_place, look_ahead)
        lacks_space = state.final_count + still_open.interval_count > len(search.final)
        if still_open.interval_count == BUFFER_FULL or lacks_space:
            state.final_count = BUFFER_FULL
            return
        # No candidate is left, so the rest are final too.
        for index in range(still_open.interval_count):
            interval = search.open_rows[still_open.row, index]
            make_final(search, schedule.lobes[current_place], interval)
            state.has_hole |= interval.next_lobe == NO_NEXT_ACCESS
        if state.has_hole and state.stops_at_hole:
            return


SEARCH_EVERY_LOBE = Interface(new_template(1), new_schedule(1), new_search_buffers(1), 0.0)
_call_search_every_lobe = SEARCH_EVERY_LOBE.call


@inline
def _search_one_lobe(
    template: Template,
    schedule: PassSchedule,
    search: SearchBuffers,
    current_place: int,
    look_ahead: float,
) -> OpenIntervals:
    """Open all the longitudes of one lobe, and offer the candidates. Return what is still open."""
    current = schedule.lobes[unsigned(current_place)]
    current_lobe = template.lobes[unsigned(current.lobe)]
    state = search.state[0]
    west = max(current_lobe.west - OVERHANG, state.west)
    east = min(current_lobe.east + OVERHANG, state.east)
    count = append_interval(
        search.open_rows[0],
        0,
        west,
        east,
        next_lobe=NO_NEXT_ACCESS,
        next_satellite=UNTOLD,
        next_shift=0.0,
        next_delay=0.0,
        latest_entry=np.inf,
    )
    useful_until = current_lobe.last_exit + look_ahead + INSTANT
    still_open = OpenIntervals(count, row=0, west=west, east=east, useful_until=useful_until)

    # Where many lobes are under way at once, the nearest few leave little of the current one open.
    # Offering those first makes all the others cheap to pass over.
    summary = schedule.summary[0]
    lobes_under_way = summary.longest_duration * summary.inverse_step * summary.lobe_count
    if lobes_under_way > LANES:
        first_scan = NEAREST_FEW
    else:
        first_scan = ALL_IN_ORDER
    for scan in range(first_scan, ALL_IN_ORDER + 1):  # a loop, so that the scan is inlined once
        in_order = scan == ALL_IN_ORDER
        still_open = _scan_schedule(template, schedule, search, current_place, still_open, in_order)
    return still_open


@inline
def _scan_schedule(
    template: Template,
    schedule: PassSchedule,
    search: SearchBuffers,
    current_place: int,
    still_open: OpenIntervals,
    in_order: bool,
) -> OpenIntervals:
    """Offer scheduled lobes, step after step, until they start too late to change anything.

    They are taken in batches of LANES, most of which miss the open longitudes. If not `in_order`,
    only the batch at the current lobe is offered. Return what is still open.
    """
    summary = schedule.summary[0]
    current = schedule.lobes[unsigned(current_place)]
    current_lobe = template.lobes[unsigned(current.lobe)]
    # A lobe this wide reaches its own repeats, a spacing away, with its overhangs and one to spare.
    meets_itself = current_lobe.east - current_lobe.west >= summary.spacing - 3 * OVERHANG
    lobe_count = summary.lobe_count
    # int((n + 0.5) * inverse_count) is n // lobe_count, but quicker. The 0.5 absorbs rounding.
    inverse_count = 1 / lobe_count
    steps_per_batch = int((LANES + 0.5) * inverse_count)
    places_left_over = LANES - steps_per_batch * lobe_count

    if in_order:  # begin just before any lobe that could still be under way at the first exit
        first_exit = max(current_lobe.first_exit, search.state[0].unseen_until) + current.delay
        earliest_start = first_exit - summary.longest_duration - 2 * INSTANT
        batch_step_number, batch_place = first_place_from(schedule, earliest_start)
    else:
        batch_step_number = 0
        batch_place = current_place

    while _starts_in_time(schedule, current, still_open, batch_step_number, batch_place):
        west = still_open.west + current.shift
        east = still_open.east + current.shift
        in_reach = lobes_in_reach(schedule, west, east, batch_step_number, batch_place)
        while in_reach:
            place = batch_place + lowest_lane(in_reach)
            in_reach &= in_reach - 1  # clears that lane's bit

            # A batch runs on past the schedule's end, into later steps.
            steps_on = int((place + 0.5) * inverse_count)
            step_number = batch_step_number + steps_on
            place -= steps_on * lobe_count
            if not _starts_in_time(schedule, current, still_open, step_number, place):
                return still_open
            if step_number != 0 or place != current_place or meets_itself:
                still_open = _offer_scheduled_lobe(
                    template,
                    schedule,
                    search,
                    current_place,
                    still_open,
                    step_number,
                    place,
                    in_order,
                )
        if not in_order:
            break

        batch_step_number += steps_per_batch
        batch_place += places_left_over
        if batch_place >= lobe_count:
            batch_step_number += 1
            batch_place -= lobe_count
    return still_open


@inline
def _starts_in_time(
    schedule: PassSchedule,
    current: ScheduledLobe,
    still_open: OpenIntervals,
    step_number: int,
    place: int,
) -> bool:
    """Return whether a scheduled lobe starts early enough to change an open interval."""
    starts_at = schedule.lobes[unsigned(place)].starts_at + step_number * schedule.summary[0].step
    return starts_at <= still_open.useful_until + current.delay


@inline
def _offer_scheduled_lobe(
    template: Template,
    schedule: PassSchedule,
    search: SearchBuffers,
    current_place: int,
    still_open: OpenIntervals,
    step_number: int,
    place: int,
    in_order: bool,
) -> OpenIntervals:
    """Offer a scheduled lobe as a candidate, once for each repeat of it over the open intervals.

    A lobe repeats every `spacing` in longitude: in other planes, or a whole turn away. Return what
    is still open.
    """
    summary = schedule.summary[0]
    current = schedule.lobes[unsigned(current_place)]
    current_lobe = template.lobes[unsigned(current.lobe)]
    scheduled = schedule.lobes[unsigned(place)]
    lobe = template.lobes[unsigned(scheduled.lobe)]
    shift = scheduled.shift - current.shift + step_number * summary.drift
    delay = scheduled.delay - current.delay + step_number * summary.step

    first_repeat = ceil((still_open.west - lobe.east - shift) * summary.inverse_spacing)
    last_repeat = floor((still_open.east - lobe.west - shift) * summary.inverse_spacing)
    if first_repeat > last_repeat:
        return still_open  # it misses
    if lobe.last_exit + delay < current_lobe.first_exit - INSTANT:
        return still_open  # it is over before the current lobe ends

    # Where passes come one at a time, nearly every candidate just takes one end of what is open.
    first_shift = shift + first_repeat * summary.spacing
    comes_once = first_repeat == last_repeat
    satellite = _satellite_if_told(schedule, search, place, step_number, first_repeat)
    if comes_once and is_set_aside(search, satellite):
        return still_open
    candidate = Candidate(
        scheduled.lobe, first_shift, delay, satellite, wins_ties=True, in_order=in_order
    )
    cannot_be_displaced = in_order & _enters_before_following(schedule, lobe, place)
    takes_an_end = can_cut_off_end(search, current_lobe, still_open, candidate, lobe)
    if comes_once & cannot_be_displaced & takes_an_end:
        return cut_off_end(search, current, still_open, candidate, lobe)

    for repeat in range(first_repeat, last_repeat + 1):
        order = _order_after_current(step_number, place - current_place, repeat)
        is_current_lobe = order == 0
        if repeat > first_repeat:
            satellite = _satellite_if_told(schedule, search, place, step_number, repeat)
        is_candidate = not (is_current_lobe or is_set_aside(search, satellite))
        if is_candidate and still_open.interval_count > 0:
            candidate = Candidate(
                lobe=scheduled.lobe,
                shift=shift + repeat * summary.spacing,
                delay=delay,
                satellite=satellite,
                wins_ties=order > 0,
                in_order=in_order,
            )
            count = offer_candidate(template, search, current, still_open, candidate)
            other_row = 1 - still_open.row
            still_open = OpenIntervals(
                count, other_row, still_open.west, still_open.east, still_open.useful_until
            )
    return with_extent_updated(search, still_open)


@inline
def _satellite_if_told(
    schedule: PassSchedule, search: SearchBuffers, place: int, step_number: int, repeat: int
) -> int:
    """Return the number of a candidate's satellite, or UNTOLD, which saves the divisions."""
    if search.state[0].lost > 0:
        return satellite_of(schedule, place, step_number, repeat)
    return UNTOLD


@inline
def _enters_before_following(schedule: PassSchedule, lobe: Lobe, place: int) -> bool:
    """Return whether a scheduled lobe has entered everywhere before the following one starts."""
    summary = schedule.summary[0]
    if place + 1 < summary.lobe_count:
        following_start = schedule.lobes[unsigned(place + 1)].starts_at
    else:
        following_start = schedule.lobes[0].starts_at + summary.step
    return lobe.last_entry + schedule.lobes[unsigned(place)].delay <= following_start


@inline
def _order_after_current(steps: int, places: int, repeats: int) -> int:
    """Return a number with the sign of a candidate's order after the current lobe; 0 for itself.

    Of two accesses that end together, exactly one must count as the later, whichever is current.
    """
    if steps != 0:
        return steps
    if places != 0:
        return places
    return repeats
