"""The search behind the continuous method: for every longitude of one lobe, which access comes next?

The lobe's longitudes are held as pieces. Passes arrive in order of their earliest entry, and each takes
the longitudes where it enters sooner than the holder so far. "Next" means the earliest entry among
accesses that end later than the lobe's own, so every gap is found exactly once, after the last exit.
Each turn of the roster is the source once, and times and longitudes are then those of its lobe in the template.
"""

import numpy as np

from ..geometry.numerics import ceil, floor
from ..runtime.compiler import inline
from ..runtime.lanes import FULL_TURN, LANES, lanes_within, lowest_lane
from ..runtime.linking import Interface
from ..runtime.primitives import unsigned
from ..runtime.units import INSTANT
from ..template.lobes import Lobe, Template, new_template
from .intervals import (
    BUFFER_FULL,
    NO_NEXT_ACCESS,
    Candidate,
    SearchBuffers,
    append_interval,
    new_search_buffers,
)
from .open_intervals import (
    OpenIntervals,
    cut_off_end,
    make_final,
    offer_candidate,
    with_extent_updated,
)
from .schedule import PassSchedule, ScheduledLobe, first_place_from, new_schedule, to_fixed_point

# Each lobe is followed this far past its tips. Longitudes that are never seen have no exit of their own
# to start from, but they always border on a tip.
OVERHANG = 1e-8
FIXED_POINT_ERROR = 2 * LANES  # the most by which an angle of the roster is out


@inline
def _enters_before_following(schedule: PassSchedule, lobe: Lobe, place: int) -> bool:
    """Whether a turn has entered everywhere before the next one opens."""
    summary, scheduled_lobes = schedule.summary[0], schedule.lobes
    following = (
        scheduled_lobes[unsigned(place + 1)].first_entry
        if place + 1 < summary.lobe_count
        else scheduled_lobes[0].first_entry + summary.step
    )
    return lobe.last_entry + scheduled_lobes[unsigned(place)].delay <= following


@inline
def _offer_scheduled_lobe(
    template: Template,
    schedule: PassSchedule,
    search: SearchBuffers,
    current_index: int,
    still_open: OpenIntervals,
    step: int,
    place: int,
    in_order: bool,
) -> OpenIntervals:
    """Offer the front to all the simultaneous passes of one turn."""
    summary, current, scheduled = (
        schedule.summary[0],
        schedule.lobes[unsigned(current_index)],
        schedule.lobes[unsigned(place)],
    )
    shift, delay = (
        scheduled.shift - current.shift + step * summary.drift,
        scheduled.delay - current.delay + step * summary.step,
    )
    current_lobe, lobe = (
        template.lobes[unsigned(current.lobe)],
        template.lobes[unsigned(scheduled.lobe)],
    )
    first_lap = ceil((still_open.west - lobe.east - shift) * summary.per_spacing)
    last_lap = floor((still_open.east - lobe.west - shift) * summary.per_spacing)
    if first_lap > last_lap or lobe.last_exit + delay < current_lobe.first_exit - INSTANT:
        return still_open
    # Where passes come one at a time, nearly every visit is of this kind.
    candidate = Candidate(
        scheduled.lobe, shift + first_lap * summary.spacing, delay, True, in_order
    )
    if (
        (still_open.count == 1)
        & (search.open_rows[unsigned(still_open.row), 0].next_lobe == NO_NEXT_ACCESS)
        & (first_lap == last_lap)
        & (
            (lobe.west + candidate.shift <= still_open.west)
            | (lobe.east + candidate.shift >= still_open.east)
        )
        & (lobe.first_entry + delay > current_lobe.last_exit + INSTANT)
        & in_order
        & _enters_before_following(schedule, lobe, place)
        & (search.state[0].final_count < len(search.final))
    ):
        return cut_off_end(search, current, still_open, candidate, lobe)
    for lap in range(first_lap, last_lap + 1):
        rank = step if step != 0 else place - current_index if place != current_index else lap
        if rank != 0 and still_open.count > 0:
            kept = offer_candidate(
                template,
                search,
                current,
                still_open,
                Candidate(scheduled.lobe, shift + lap * summary.spacing, delay, rank > 0, in_order),
            )
            still_open = OpenIntervals(
                kept, 1 - still_open.row, still_open.west, still_open.east, still_open.useful_until
            )
    return with_extent_updated(search, still_open)


@inline
def _lobes_in_reach(
    schedule: PassSchedule, current: ScheduledLobe, still_open: OpenIntervals, step: int, place: int
) -> int:
    """A mask of the LANES turns from this one on that may reach the front."""
    summary = schedule.summary[0]
    offset = (
        to_fixed_point(
            (step * summary.drift - current.shift - still_open.west) * summary.per_spacing
        )
        + FIXED_POINT_ERROR
    )
    reach = (
        int(
            (still_open.east - still_open.west + summary.greatest_width)
            * summary.per_spacing
            * FULL_TURN
        )
        + 2 * FIXED_POINT_ERROR
    )
    return lanes_within(schedule.east_tips, place, offset, min(reach, FULL_TURN - 1))


@inline
def _scan_schedule(
    template: Template,
    schedule: PassSchedule,
    search: SearchBuffers,
    current_index: int,
    still_open: OpenIntervals,
    in_order: bool,
) -> OpenIntervals:
    """Offer the front to the turns in order, until none can take any more; or else only to the source's next few."""
    summary, scheduled_lobes, current = (
        schedule.summary[0],
        schedule.lobes,
        schedule.lobes[unsigned(current_index)],
    )
    current_lobe, count, per_count = (
        template.lobes[unsigned(current.lobe)],
        summary.lobe_count,
        1 / summary.lobe_count,
    )
    meets_itself = current_lobe.east - current_lobe.west >= summary.spacing - 3 * OVERHANG
    step, place = 0, current_index
    if in_order:
        step, place = first_place_from(
            schedule,
            current_lobe.first_exit + current.delay - summary.longest_duration - 2 * INSTANT,
        )
    row_steps = int((LANES + 0.5) * per_count)  # dividing whole numbers is slow
    while (
        scheduled_lobes[unsigned(place)].first_entry + step * summary.step
        <= still_open.useful_until + current.delay
    ):
        mask = _lobes_in_reach(schedule, current, still_open, step, place)
        while mask:
            index, mask = place + lowest_lane(mask), mask & (mask - 1)
            later = int((index + 0.5) * per_count)
            index, later = index - later * count, step + later
            if (
                scheduled_lobes[unsigned(index)].first_entry + later * summary.step
                > still_open.useful_until + current.delay
            ):
                return still_open
            if later != 0 or index != current_index or meets_itself:
                still_open = _offer_scheduled_lobe(
                    template, schedule, search, current_index, still_open, later, index, in_order
                )
        if not in_order:
            break
        step, place = step + row_steps, place + LANES - row_steps * count
        if place >= count:
            step, place = step + 1, place - count
    return still_open


@inline
def _search_one_lobe(
    template: Template,
    schedule: PassSchedule,
    search: SearchBuffers,
    current_index: int,
    look_ahead: float,
) -> OpenIntervals:
    """Offer one turn's longitudes to the others."""
    summary, current_lobe = (
        schedule.summary[0],
        template.lobes[unsigned(schedule.lobes[unsigned(current_index)].lobe)],
    )
    west, east = current_lobe.west - OVERHANG, current_lobe.east + OVERHANG
    intervals = append_interval(
        search.open_rows[0], 0, west, east, NO_NEXT_ACCESS, 0.0, 0.0, np.inf
    )
    still_open = OpenIntervals(
        intervals, 0, west, east, current_lobe.last_exit + look_ahead + INSTANT
    )
    # In a crowd, the next few hide most of the source, which makes the many before it cheap to meet.
    crowded = summary.longest_duration * summary.per_step * summary.lobe_count > LANES
    for scan in range(0 if crowded else 1, 2):
        still_open = _scan_schedule(
            template, schedule, search, current_index, still_open, scan == 1
        )
    return still_open


def search_every_lobe(
    template: Template, schedule: PassSchedule, search: SearchBuffers, look_ahead: float
) -> None:
    state = search.state[0]
    for current_index in range(schedule.summary[0].lobe_count):
        still_open = _search_one_lobe(template, schedule, search, current_index, look_ahead)
        if still_open.count < 0 or state.final_count + still_open.count > len(search.final):
            state.final_count = BUFFER_FULL
            return
        for item in range(still_open.count):
            make_final(
                search, schedule.lobes[current_index], search.open_rows[still_open.row, item]
            )


SEARCH_EVERY_LOBE = Interface(new_template(1), new_schedule(1), new_search_buffers(1), 0.0)
_call_search_every_lobe = SEARCH_EVERY_LOBE.call


@inline
def find_next_accesses(
    search_address: int,
    template: Template,
    schedule: PassSchedule,
    search: SearchBuffers,
    look_ahead: float,
    down_to_entry: bool,
) -> int:
    """Fill `search.final`, looking `horizon` seconds past each lobe. Returns the count, or OUT_OF_ROOM.

    A piece is dropped once the next access is known to start before the source's exit, or with
    `down_to_entry` before its entry.
    """
    state = search.state[0]
    state.final_count, state.dropped_any, state.down_to_entry = 0, 0, down_to_entry
    _call_search_every_lobe(search_address, (template, schedule, search, look_ahead))
    return state.final_count
