"""Following a scope's longitudes through their looks, to bound each wait that starts in the scope.

The longitudes begin as one *open* part. Each look, in order of entry, divides the parts at its ends
and ends a wait in those that it covers. A part is finished once it is seen past the time at which
the scope closes. It is *late* if its longest wait is over a limit.

With k satellites lost, a part is seen until the latest exit of the (k + 1)th different satellite.
See "Losses" in kernels/README.md. Longitudes (rad) and times (s) are as step 0 has them.
"""

from typing import NamedTuple

import numpy as np

from ....units import DAY
from ...geometry.numerics import ceil, floor
from ...runtime.compiler import inline
from ...runtime.job import CANCELLED
from ...runtime.lanes import LANES, lowest_lane
from ...runtime.primitives import unsigned
from ...runtime.records import INSTANT
from ...runtime.types import Vector
from ...template.lobes import NEGLIGIBLE_WIDTH
from ..intervals import UNTOLD
from ..schedule import first_place_from, lobes_in_reach, satellite_of
from ..sunlight import SOLAR_RATE
from .buffers import NO_LOBE, LatestExit, Look, Part, SpanBuffers
from .daytimes import Daytime, daytime_from, first_half_day
from .interfaces import unpack_passes
from .looks import cover_of, longest_wait_for, write_look
from .scopes import Aim, Passes, Scope
from .totals import add_wait

# A long span may have no sure look for months, and its halves are then quicker. So it is followed
# through at most this many daytimes, over its length (s).
WORTHWHILE_DAYTIMES = 8 * 365 * DAY


class Reach(NamedTuple):
    """What the open parts span, and until when a look could matter to them."""

    west: float
    east: float
    until: float  # -inf once none is open


@inline
def _copy_part(passes: Passes, source: int, target: int) -> None:
    """Copy an open part, with its latest exits."""
    spans = passes.spans
    spans.parts[unsigned(target)] = spans.parts[unsigned(source)]
    if passes.lost > 0:
        for rank in range(passes.lost + 1):
            spans.latest_exits[target, rank] = spans.latest_exits[source, rank]


@inline
def _split_off(passes: Passes, index: int, west: float, east: float) -> None:
    """Open a new part with the past of this one, unless it would have no width."""
    tally = passes.spans.tally[0]
    if east - west >= NEGLIGIBLE_WIDTH:
        _copy_part(passes, index, tally.open_count)
        part = passes.spans.parts[unsigned(tally.open_count)]
        part.west = west
        part.east = east
        tally.open_count += 1


@inline
def _rank_exit(exits: Vector[LatestExit], lost: int, look: Look) -> float:
    """Put a look among a part's latest exits. Return until when the part is then seen."""
    rank = 0
    while rank < lost and exits[unsigned(rank)].satellite != look.satellite:
        rank += 1
    if look.exit > exits[unsigned(rank)].time:
        while rank > 0 and exits[unsigned(rank - 1)].time < look.exit:
            exits[unsigned(rank)] = exits[unsigned(rank - 1)]
            rank -= 1
        exits[unsigned(rank)].time = look.exit
        exits[unsigned(rank)].satellite = look.satellite
    return exits[unsigned(lost)].time


@inline
def _end_wait(passes: Passes, part: Part, end: float, aim: Aim) -> None:
    """Note that a part has waited until a time, if it was not seen then."""
    wait = end - part.seen_until
    if wait > max(part.longest, INSTANT):
        part.longest = wait
        part.longest_from = part.seen_until
    if aim.adds_up:
        add_wait(passes, part.seen_until, end)


@inline
def _finish(passes: Passes, index: int, aim: Aim) -> None:
    """Take a part from the open ones, and keep it if it is late. The last one takes its place."""
    spans = passes.spans
    tally = spans.tally[0]
    part = spans.parts[unsigned(index)]
    if part.longest > 0 or passes.time_margin > 0:
        part.longest += 2 * passes.time_margin
    is_never_seen = part.longest >= passes.length - 2 * INSTANT
    if is_never_seen or part.longest > aim.horizon + INSTANT:
        part.longest = np.inf
    if part.longest > aim.limit:
        spans.parts[unsigned(len(spans.parts) - 1 - tally.late_count)] = part
        tally.late_count += 1
    tally.open_count -= 1
    _copy_part(passes, tally.open_count, index)


@inline
def _count_look(passes: Passes, scope: Scope, look: Look, aim: Aim) -> Reach:
    """Give a look to the open parts that it covers. Return the reach of those that stay open."""
    spans = passes.spans
    tally = spans.tally[0]
    is_one_place = scope.west == scope.east
    for index in range(tally.open_count - 1, -1, -1):
        part = spans.parts[unsigned(index)]
        west = max(part.west, look.west)
        east = min(part.east, look.east)
        if not (is_one_place or east - west > 0):
            continue
        if tally.open_count + tally.late_count + 3 > len(spans.parts):
            tally.overflowed = True
            tally.open_count = 0
            break
        if look.exit <= part.seen_until:
            continue
        if not is_one_place:
            _split_off(passes, index, part.west, west)
            _split_off(passes, index, east, part.east)
            part.west = west
            part.east = east
        part.blur = max(part.blur, look.blur)
        end = look.entry
        has_curves = part.lobe != NO_LOBE and look.lobe != NO_LOBE
        if has_curves and not is_one_place and end - part.seen_until > aim.limit:
            end = part.seen_until + longest_wait_for(passes.template, spans, part, look)
        _end_wait(passes, part, end, aim)
        if passes.lost > 0:
            part.seen_until = _rank_exit(spans.latest_exits[index], passes.lost, look)
        else:
            part.seen_until = look.exit
            part.lobe = look.lobe
            part.shift = look.shift
            part.delay = look.delay
        if part.seen_until > scope.closes + INSTANT:
            _finish(passes, index, aim)

    west = np.inf
    east = -np.inf
    seen_until = -np.inf
    for index in range(tally.open_count):
        part = spans.parts[unsigned(index)]
        west = min(west, part.west)
        east = max(east, part.east)
        seen_until = max(seen_until, part.seen_until)
    if tally.open_count == 0:
        return Reach(west, east, -np.inf)
    return Reach(west, east, min(seen_until + aim.horizon, passes.length - scope.first_delay))


@inline
def _keep_in_order(spans: SpanBuffers) -> None:
    """Take in the look that has been written just past those that wait to be counted."""
    tally = spans.tally[0]
    looks = spans.looks
    index = tally.look_count
    tally.look_count += 1
    if index == 0:
        return
    spare = unsigned(index + 1)
    looks[spare] = looks[unsigned(index)]
    while index > 0 and looks[unsigned(index - 1)].entry < looks[spare].entry:
        looks[unsigned(index)] = looks[unsigned(index - 1)]
        index -= 1
    looks[unsigned(index)] = looks[spare]


@inline
def _add_looks(
    passes: Passes, scope: Scope, daytime: Daytime, reach: Reach, step_number: int, place: int
) -> None:
    """List the looks that a scheduled lobe gives the open parts, so many steps on."""
    spans = passes.spans
    tally = spans.tally[0]
    summary = passes.schedule.summary[0]
    scheduled = passes.schedule.lobes[unsigned(place)]
    lobe = passes.template.lobes[unsigned(scheduled.lobe)]
    delay = scheduled.delay + step_number * summary.step
    first_shift = scheduled.shift + step_number * summary.drift
    if lobe.last_exit + delay < scope.opens:
        return
    first_repeat = ceil((reach.west - lobe.east - first_shift) * summary.inverse_spacing)
    last_repeat = floor((reach.east - lobe.west - first_shift) * summary.inverse_spacing)
    for repeat in range(first_repeat, last_repeat + 1):
        if tally.look_count + 2 > len(spans.looks):
            tally.overflowed = True
            return
        shift = first_shift + repeat * summary.spacing
        cover = cover_of(
            passes, scheduled.lobe, reach.west - shift, reach.east - shift, delay, scope
        )
        look = spans.looks[unsigned(tally.look_count)]
        if write_look(look, passes, scheduled.lobe, cover, shift, delay, scope, daytime):
            look.satellite = UNTOLD
            if passes.lost > 0:
                look.satellite = satellite_of(passes.schedule, place, step_number, repeat)
            tally.look_total += 1
            _keep_in_order(spans)


@inline
def _follow_through(
    passes: Passes, scope: Scope, daytime: Daytime, reach: Reach, aim: Aim
) -> Reach:
    """Count the looks of one daytime. Return the reach of the parts that are still open."""
    schedule = passes.schedule
    summary = schedule.summary[0]
    tally = passes.spans.tally[0]
    count = summary.lobe_count
    inverse_count = 1 / count
    lit_from = max(daytime.dawn - daytime.doubt - reach.east * (1 / SOLAR_RATE), scope.opens)
    lit_until = daytime.dusk + daytime.doubt - reach.west * (1 / SOLAR_RATE)
    if lit_from > lit_until:
        return reach

    batch_step, batch_place = first_place_from(
        schedule, lit_from - summary.longest_duration - INSTANT
    )
    in_reach = lobes_in_reach(schedule, reach.west, reach.east, batch_step, batch_place)
    while True:
        # Take the next lobe that may be in reach, or else the first of the next batch. A batch runs
        # on past the schedule's end, into later steps.
        place = batch_place + (lowest_lane(in_reach) if in_reach else LANES)
        steps_on = int((place + 0.5) * inverse_count)
        place -= steps_on * count
        step_number = batch_step + steps_on
        starts_at = schedule.lobes[unsigned(place)].starts_at + step_number * summary.step

        # No look that is yet to be listed enters before that.
        while tally.look_count > 0:
            look = passes.spans.looks[unsigned(tally.look_count - 1)]
            if starts_at < look.entry and starts_at <= min(lit_until, reach.until):
                break
            tally.look_count -= 1
            reach = _count_look(passes, scope, look, aim)
        is_stopped = tally.overflowed or passes.counters[CANCELLED]
        if starts_at > min(lit_until, reach.until) or is_stopped:
            return reach

        if in_reach:
            in_reach &= in_reach - 1  # clears that lane's bit
            _add_looks(passes, scope, daytime, reach, step_number, place)
        else:
            batch_step = step_number
            batch_place = place
            in_reach = lobes_in_reach(schedule, reach.west, reach.east, batch_step, batch_place)


def follow(parcel: int, scope: Scope, aim: Aim) -> None:
    """Find the parts of a scope that may wait over the limit. This is called by address.

    They are added to the late parts, which the tally counts and `late_part` gives.
    """
    (passes,) = unpack_passes(parcel)
    spans = passes.spans
    tally = spans.tally[0]
    tally.look_count = 0
    tally.open_count = 1
    whole = spans.parts[0]
    whole.west = scope.west
    whole.east = scope.east
    whole.seen_until = max(scope.opens, -scope.last_delay)
    whole.longest = 0.0
    whole.longest_from = whole.seen_until
    whole.blur = 0.0
    whole.lobe = NO_LOBE
    for rank in range(passes.lost + 1):
        spans.latest_exits[0, rank].time = whole.seen_until
        spans.latest_exits[0, rank].satellite = UNTOLD

    window_ends = passes.length - scope.first_delay
    reach = Reach(scope.west, scope.east, min(whole.seen_until + aim.horizon, window_ends))
    earliest = scope.opens - passes.schedule.summary[0].longest_duration - passes.min_duration
    until = min(scope.closes + aim.horizon + passes.min_duration, window_ends)
    half_day = first_half_day(passes.sunlight, scope, earliest)
    daytimes_left = WORTHWHILE_DAYTIMES / (scope.last_delay - scope.first_delay + INSTANT)
    while passes.schedule.summary[0].lobe_count > 0 and reach.until > -np.inf and daytimes_left > 0:
        daytimes_left -= 1
        daytime = daytime_from(passes.sunlight, scope, half_day, until)
        half_day = daytime.next_half_day
        first_light = daytime.dawn - daytime.doubt - scope.east * (1 / SOLAR_RATE)
        if first_light > reach.until or tally.overflowed:
            break
        reach = _follow_through(passes, scope, daytime, reach, aim)
        if daytime.dusk == np.inf:
            break

    while tally.open_count > 0:
        part = spans.parts[unsigned(tally.open_count - 1)]
        _end_wait(passes, part, window_ends if reach.until == window_ends else np.inf, aim)
        _finish(passes, tally.open_count - 1, aim)
