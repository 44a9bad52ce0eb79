"""From the intervals of one pass to the gaps of a whole window.

An interval recurs at every step of the lattice. So the window only decides how many of its gaps are
*complete*, with an access at both ends, and how the others are clipped. That is counted exactly,
unless the window is so long that an average count is as good.

Times are in seconds. Totals are integrals over longitude, in radians: dividing by the lattice's
spacing gives the mean for one place. See "The continuous method" in kernels/README.md.
"""

from typing import NamedTuple

import numpy as np

from ..geometry.numerics import clamp
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.records import GapRange
from ..runtime.types import Record, Vector, layout
from ..template.lobes import (
    Node,
    Template,
    find_segment,
    time_on_segment,
)
from .intervals import Interval
from .window import Window, first_after_end, first_after_start, next_edge_crossing, time_inside


class GapTotals(Record):
    """The gaps of one circle in the window."""

    longest: float  # of those that start inside the window, cut at its end
    longest_leading: float  # the longest wait from its start to a first access
    gap_count: float  # these three are over the complete gaps
    gap_sum: float
    gap_square_sum: float
    cut_square_sum: float  # over the other gaps, as far as they lie inside the window
    unseen_area: float  # the time in all gaps, complete or not
    late_area: float  # the time in which a request would miss the deadline
    punctual_width: float  # of the longitudes where none would
    most_late: float  # a ceiling on that time at one longitude
    long_gap: float  # this is set for each design
    long_count: float  # of the complete gaps that are surely longer than that
    range_count: int  # of gap ranges. This counts on past the end of the array, to show the need


GAP_TOTALS = layout(GapTotals)
COUNT_ALL = 0.0  # for `clip_to_window`, in place of a least leading gap


class Segments(NamedTuple):
    """The nodes that start a segment of the current lobe's exit, and one of the next entry."""

    exit: int
    entry: int


@inline
def clear_totals(totals: GapTotals) -> None:
    """Set the totals to those of no gaps."""
    totals.longest = 0.0
    totals.longest_leading = 0.0
    totals.gap_count = 0.0
    totals.gap_sum = 0.0
    totals.gap_square_sum = 0.0
    totals.cut_square_sum = 0.0
    totals.unseen_area = 0.0
    totals.late_area = 0.0
    totals.most_late = np.inf
    totals.long_count = 0.0
    totals.range_count = 0


@inline
def _segments_at(template: Template, interval: Interval, x: float) -> Segments:
    """Return the segments at one of an interval's longitudes."""
    nodes = template.nodes
    current = template.lobes[unsigned(interval.current_lobe)]
    following = template.lobes[unsigned(interval.next_lobe)]
    exit = find_segment(nodes, current.exit, current.exit_end, x)
    entry = find_segment(nodes, following.entry, following.entry_end, x - interval.next_shift)
    return Segments(unsigned(exit), unsigned(entry))


@inline
def _next_vertex(
    nodes: Vector[Node], interval: Interval, segments: Segments
) -> tuple[float, Segments]:
    """Return the longitude where a segment or the interval ends, and the segments beyond it."""
    exit_vertex = nodes[segments.exit + unsigned(1)].x
    entry_vertex = nodes[segments.entry + unsigned(1)].x + interval.next_shift
    longitude = min(min(exit_vertex, entry_vertex), interval.east)
    next_exit = segments.exit + unsigned(exit_vertex <= entry_vertex)
    next_entry = segments.entry + unsigned(entry_vertex <= exit_vertex)
    return longitude, Segments(next_exit, next_entry)


@inline
def _gap_at(
    nodes: Vector[Node], interval: Interval, segments: Segments, x: float
) -> tuple[float, float]:
    """Return the start and the length of the gap at longitude x, which lies on these segments."""
    exit = time_on_segment(nodes[segments.exit], x)
    entry = time_on_segment(nodes[segments.entry], x - interval.next_shift) + interval.next_delay
    return exit, entry - exit


@kernel
def longest_gap(template: Template, intervals: Vector[Interval], count: int) -> float:
    """Return the longest gap, regardless of the window; inf if nothing follows some interval.

    Each interval's own `longest_gap` is filled in, or just bounded if it cannot be the longest.
    """
    likeliest = 0
    for index in range(count):
        interval = intervals[index]
        first_exit = template.lobes[interval.current_lobe].first_exit
        interval.longest_gap = interval.latest_entry - first_exit
        if interval.longest_gap > intervals[likeliest].longest_gap:
            likeliest = index
    if count > 0 and intervals[likeliest].longest_gap == np.inf:
        return np.inf

    # Starting from the highest bound lets most other intervals be skipped.
    nodes = template.nodes
    longest = 0.0
    for index in range(likeliest, likeliest + count):
        if index < count:
            interval = intervals[index]
        else:
            interval = intervals[index - count]
        if interval.longest_gap <= longest:
            continue
        # The gap is linear between vertices, so it is longest at one of them.
        x = interval.west
        segments = _segments_at(template, interval, x)
        _, longest_here = _gap_at(nodes, interval, segments, x)
        if template.usage[0].is_convex:
            x = interval.east
            _, gap = _gap_at(nodes, interval, _segments_at(template, interval, x), x)
            longest_here = max(longest_here, gap)
        while x < interval.east:
            x, next_segments = _next_vertex(nodes, interval, segments)
            _, gap = _gap_at(nodes, interval, segments, x)
            longest_here = max(longest_here, gap)
            segments = next_segments
        interval.longest_gap = longest_here
        longest = max(longest, longest_here)
    return longest


@kernel
def clip_to_window(
    template: Template,
    intervals: Vector[Interval],
    count: int,
    window: Window,
    totals: GapTotals,
    gap_ranges: Vector[GapRange],
    least_leading: float,
) -> None:
    """Add every recurrence of the intervals' gaps to the totals, if `least_leading` is COUNT_ALL.

    Otherwise find only `longest_leading`, which is known to be at least that. `longest_gap` must
    have been called.
    """
    nodes = template.nodes
    counts_all = least_leading == COUNT_ALL
    for index in range(count):
        interval = intervals[index]
        if not counts_all and interval.longest_gap <= max(least_leading, totals.longest_leading):
            continue
        lobe = template.lobes[interval.current_lobe]
        x = interval.west
        segments = _segments_at(template, interval, x)
        exit, gap = _gap_at(nodes, interval, segments, x)
        while x < interval.east:
            next_x, next_segments = _next_vertex(nodes, interval, segments)
            next_exit, next_gap = _gap_at(nodes, interval, segments, next_x)
            if counts_all or max(gap, next_gap) > max(least_leading, totals.longest_leading):
                width = 0.0
                if counts_all:  # the overhang past the lobe's tips has no weight
                    width = min(next_x, lobe.east) - max(x, lobe.west)
                exits = (exit + interval.current_delay, next_exit + interval.current_delay)
                _clip_gaps(totals, gap_ranges, window, width, exits, (gap, next_gap))
            x = next_x
            exit = next_exit
            gap = next_gap
            segments = next_segments


@kernel
def _clip_gaps(
    totals: GapTotals,
    gap_ranges: Vector[GapRange],
    window: Window,
    width: float,
    exits: tuple[float, float],
    gaps: tuple[float, float],
) -> None:
    """Add every recurrence of the gaps over a `width` of longitude in which they are linear.

    `exits` are their starts and `gaps` their lengths, at the west and the east end.
    """
    west_exit, east_exit = exits
    west_gap, east_gap = gaps
    share = 0.0
    while share < 1:
        # Take a part in which the same recurrences lie inside the window at every longitude.
        until = min(
            next_edge_crossing(window, west_exit, east_exit, share),
            next_edge_crossing(window, west_exit + west_gap, east_exit + east_gap, share),
        )
        start0 = west_exit + share * (east_exit - west_exit)
        start1 = west_exit + until * (east_exit - west_exit)
        gap0 = west_gap + share * (east_gap - west_gap)
        gap1 = west_gap + until * (east_gap - west_gap)
        mean_start = 0.5 * (start0 + start1)
        mean_gap = 0.5 * (gap0 + gap1)

        # The recurrence before the first may reach into the window. The first is clipped least.
        first = first_after_start(window, mean_start)
        leading_gap = max(start0 + gap0, start1 + gap1) + (first - 1) * window.step
        totals.longest_leading = max(totals.longest_leading, leading_gap)
        window_end = window.length - first * window.step
        totals.longest = max(
            totals.longest, min(gap0, window_end - start0), min(gap1, window_end - start1)
        )

        if width > 0:
            part_width = width * (until - share)
            first_unfinished = first_after_end(window, mean_start + mean_gap)
            complete = max(first_unfinished - first, 0.0)
            weight = part_width * complete
            totals.gap_count += weight
            totals.gap_sum += weight * mean_gap
            totals.gap_square_sum += weight * (gap0 * gap0 + gap0 * gap1 + gap1 * gap1) / 3
            totals.unseen_area += part_width * time_inside(
                window, mean_start, mean_start + mean_gap
            )
            record_gap_range(totals, gap_ranges, gap0, gap1, weight)

            opens = (1 - first) * window.step  # as the recurrence before the first has it
            closes = window.length - first_unfinished * window.step
            leading = _cut_squares(window, start0 + gap0 - opens, start1 + gap1 - opens)
            trailing = _cut_squares(window, closes - start0, closes - start1)
            totals.cut_square_sum += part_width * (leading + trailing)
        share = until


@inline
def _cut_squares(window: Window, west_wait: float, east_wait: float) -> float:
    """Return the sum of the squares of the waits that one end of the window cuts from a gap.

    The longest runs evenly between these two lengths, over which the sum is averaged. Each further
    recurrence leaves a step less. A mean square is the square of the mean, plus the variance.
    """
    longest = 0.5 * (west_wait + east_wait)
    count = max(np.ceil(longest / window.step), 0.0)
    mean = longest - 0.5 * (count - 1) * window.step
    over_recurrences = (count * count - 1) * window.step * window.step / 12
    over_longitude = (east_wait - west_wait) * (east_wait - west_wait) / 12
    return count * (mean * mean + over_recurrences + over_longitude)


@kernel
def average_over_window(
    template: Template,
    intervals: Vector[Interval],
    count: int,
    window: Window,
    totals: GapTotals,
    gap_ranges: Vector[GapRange],
) -> None:
    """Set the totals of a long window, where a gap g is complete (length - g) / step times.

    Each end of the window cuts it g / step times, to a mean square of g² / 3.
    """
    nodes = template.nodes
    # The integrals over longitude of 1, g, g² and g³, but for a constant factor in the last three.
    widths = 0.0
    lengths = 0.0
    squares = 0.0
    cubes = 0.0
    for index in range(count):
        interval = intervals[index]
        lobe = template.lobes[interval.current_lobe]
        x = interval.west
        segments = _segments_at(template, interval, x)
        _, gap = _gap_at(nodes, interval, segments, x)
        while x < interval.east:
            next_x, next_segments = _next_vertex(nodes, interval, segments)
            _, next_gap = _gap_at(nodes, interval, segments, next_x)
            width = max(min(next_x, lobe.east) - max(x, lobe.west), 0.0)
            both = gap + next_gap
            both_squared = gap * gap + next_gap * next_gap
            widths += width
            lengths += width * both
            squares += width * (both_squared + gap * next_gap)
            cubes += width * both * both_squared
            if len(gap_ranges) > 0 or totals.long_gap < np.inf:
                weight = width * (window.length - 0.5 * both) / window.step
                record_gap_range(totals, gap_ranges, gap, next_gap, weight)
            x = next_x
            gap = next_gap
            segments = next_segments
    lengths /= 2
    squares /= 3
    cubes /= 4

    totals.gap_count = (window.length * widths - lengths) / window.step
    totals.gap_sum = (window.length * lengths - squares) / window.step
    totals.gap_square_sum = (window.length * squares - cubes) / window.step
    totals.cut_square_sum = 2 * cubes / (3 * window.step)
    totals.unseen_area = window.length * lengths / window.step


@inline
def record_gap_range(
    totals: GapTotals, gap_ranges: Vector[GapRange], one: float, other: float, weight: float
) -> None:
    """Note so many gaps, spread evenly between two lengths, and list them if there is space."""
    if min(one, other) > totals.long_gap:
        totals.long_count += weight
    if totals.range_count < len(gap_ranges):
        gap_range = gap_ranges[totals.range_count]
        gap_range.shortest = min(one, other)
        gap_range.longest = max(one, other)
        gap_range.gaps = weight
    totals.range_count += 1


@kernel
def quantile(gap_ranges: Vector[GapRange], totals: GapTotals, share: float) -> float:
    """Return the length that this share of complete gaps does not exceed, by bisection."""
    wanted_gaps = share * totals.gap_count * (1 - 1e-12)
    low = 0.0
    high = totals.longest
    while high - low > 1e-4:
        middle = 0.5 * (low + high)
        gaps_below = 0.0
        for index in range(totals.range_count):
            gap_range = gap_ranges[index]
            spread = gap_range.longest - gap_range.shortest + 1e-9
            gaps_below += gap_range.gaps * clamp((middle - gap_range.shortest) / spread, 0.0, 1.0)
        if gaps_below < wanted_gaps:
            low = middle
        else:
            high = middle
    return high
