"""The look that one lobe of one pass surely gives, at every step of a span.

At a single step and longitude, that look is the true access. Longitudes (rad) and times (s) are as
step 0 of the lattice has them, unless they are said to be the template's.
"""

from typing import NamedTuple

from ...runtime.compiler import inline, kernel
from ...runtime.primitives import as_int64, unsigned
from ...runtime.records import INSTANT
from ...template.lobes import Template, time_range
from ..gaps import longest_gap
from ..sunlight import SOLAR_RATE
from .buffers import NO_LOBE, Look, Part, SpanBuffers
from .daytimes import Daytime, sharpened_for
from .scopes import Passes, Scope
from .shapes import in_frame, perigees_around, swung_time_range, time_spread, tips_of

# Over more than this share of a lobe, its own earliest and latest times are about as tight.
MOST_OF_A_LOBE = 0.5


class Cover(NamedTuple):
    """What a lobe does over some of the template's longitudes, at the steps of a span."""

    outer_west: float  # it may cover the longitudes between these two
    outer_east: float
    inner_west: float  # and it surely covers those between these
    inner_east: float
    first_entry: float
    last_entry: float
    first_exit: float
    last_exit: float
    blur: float  # how much of either range of times is due to longitude, and not to the span


@inline
def cover_of(
    passes: Passes, number: int, west: float, east: float, delay: float, scope: Scope
) -> Cover:
    """Return what lobe `number` does from `west` to `east`, in a pass that has this delay."""
    nodes = passes.template.nodes
    lobe = passes.template.lobes[unsigned(number)]
    west = max(west, lobe.west)
    east = min(east, lobe.east)
    first_entry, last_entry = lobe.first_entry, lobe.last_entry
    first_exit, last_exit = lobe.first_exit, lobe.last_exit
    is_narrow = east - west < MOST_OF_A_LOBE * (lobe.east - lobe.west)
    if not passes.is_elliptical:
        if is_narrow:
            first_entry, last_entry = time_range(nodes, lobe.entry, lobe.entry_end, west, east)
            first_exit, last_exit = time_range(nodes, lobe.exit, lobe.exit_end, west, east)
        blur = max(last_entry - first_entry, last_exit - first_exit)
        return Cover(west, east, west, east, first_entry, last_entry, first_exit, last_exit, blur)

    middle = delay + 0.5 * (scope.first_delay + scope.last_delay)
    half_range = 0.5 * abs(passes.perigee_rate) * (scope.last_delay - scope.first_delay)
    perigees = perigees_around(passes.perigee + passes.perigee_rate * middle, half_range)
    shape = passes.spans.shapes[unsigned(number)]
    tips = tips_of(passes.spans, lobe, shape, perigees)
    spread = time_spread(shape, perigees)
    if is_narrow:
        swings = passes.spans.swings
        start = in_frame(shape, west, tips.inner_west, tips.outer_east)
        stop = max(in_frame(shape, east, tips.outer_west, tips.inner_east), start)
        entry = (lobe.entry, lobe.entry_end)
        exit = (lobe.exit, lobe.exit_end)
        first_entry, last_entry = swung_time_range(nodes, swings, entry, start, stop, perigees)
        first_exit, last_exit = swung_time_range(nodes, swings, exit, start, stop, perigees)
        first_entry -= spread
        last_entry += spread
        first_exit -= spread
        last_exit += spread
    # As the tips move, a longitude slides along the curves too.
    slide = tips.inner_west - tips.outer_west + tips.outer_east - tips.inner_east
    share_of_slide = slide / (east - west + slide + 1e-300)
    widest = max(last_entry - first_entry, last_exit - first_exit)
    return Cover(
        outer_west=max(west, tips.outer_west),
        outer_east=min(east, tips.outer_east),
        inner_west=max(west, tips.inner_west),
        inner_east=min(east, tips.inner_east),
        first_entry=first_entry,
        last_entry=last_entry,
        first_exit=first_exit,
        last_exit=last_exit,
        blur=(1 - share_of_slide) * (widest - 2 * spread),
    )


@inline
def write_look(
    look: Look,
    passes: Passes,
    number: int,
    cover: Cover,
    shift: float,
    delay: float,
    scope: Scope,
    daytime: Daytime,
) -> bool:
    """Write what is sure of a lobe's cover in a daytime and the window. Return whether any is."""
    least = passes.min_duration
    entry = cover.last_entry + delay
    exit = cover.first_exit + delay
    earliest = min(entry, exit) + (cover.inner_west + shift) * (1 / SOLAR_RATE)
    latest = max(entry, exit) + (cover.inner_east + shift) * (1 / SOLAR_RATE)
    daytime = sharpened_for(passes.sunlight, scope, daytime, earliest - least, latest + least)
    look.west = max(cover.inner_west + shift, SOLAR_RATE * (daytime.dawn - exit + least))
    look.east = min(cover.inner_east + shift, SOLAR_RATE * (daytime.dusk - entry - least))
    look.blur = cover.blur
    if look.west > look.east or daytime.dusk - daytime.dawn < least:
        return False

    look.entry = max(entry, daytime.dawn - look.west * (1 / SOLAR_RATE))
    look.exit = min(exit, daytime.dusk - look.east * (1 / SOLAR_RATE))
    if look.entry > entry or look.exit < exit:
        look.blur += (look.east - look.west) * (1 / SOLAR_RATE)

    # So much of an access must lie inside the window.
    inside = max(least, passes.time_margin, INSTANT)
    latest_entry = passes.length - inside
    if look.exit + scope.first_delay < inside or look.entry + scope.first_delay > latest_entry:
        return False
    if look.entry + scope.last_delay > latest_entry:  # if it is left out, the window ends by then
        look.entry += inside
    is_whole = look.entry == entry
    is_whole &= cover.first_entry + delay >= daytime.dawn - look.west * (1 / SOLAR_RATE)
    is_whole &= cover.last_exit + delay <= daytime.dusk - look.east * (1 / SOLAR_RATE)
    look.lobe = number if is_whole and not passes.is_elliptical else NO_LOBE
    look.shift = shift
    look.delay = delay
    return True


@kernel
def longest_wait_for(template: Template, spans: SpanBuffers, part: Part, look: Look) -> float:
    """Return how long a part waits for a look at most, from the curves of that and of its last one.

    The earliest exit and the latest entry are seldom at one longitude, so their difference is more.
    """
    interval = spans.interval[0]
    interval.west = part.west - part.shift
    interval.east = part.east - part.shift
    interval.current_lobe = part.lobe
    interval.next_lobe = look.lobe
    interval.next_shift = look.shift - part.shift
    interval.next_delay = look.delay - part.delay
    interval.latest_entry = look.entry - part.delay
    return longest_gap(template, spans.interval, as_int64(1))
