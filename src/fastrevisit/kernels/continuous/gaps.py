"""From the pieces of one pass to results over a window.

A piece recurs at every step of the lattice, so the window only decides how many of its recurrences are
whole, and how the others are clipped. That is counted exactly, unless the window is so long that an
average count is as good. Widths are in radians; dividing by the lattice's spacing gives shares of the circle.
"""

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
    """Over the complete gaps, but for `area`, which is of all gaps inside the window."""

    longest: float
    longest_leading: float
    gap_count: float
    gap_sum: float
    gap_square_sum: float
    unseen_area: float
    range_count: int


GAP_TOTALS = layout(GapTotals)


@inline
def _record_gap_range(
    totals: GapTotals, gap_ranges: Vector[GapRange], one: float, other: float, weight: float
) -> None:
    """Note gaps spread evenly between two lengths. The count runs on past the room, to show the need."""
    if totals.range_count < len(gap_ranges):
        gap_range = gap_ranges[totals.range_count]
        gap_range.shortest, gap_range.longest, gap_range.gaps = (
            min(one, other),
            max(one, other),
            weight,
        )
    totals.range_count += 1


@kernel
def _clip_gaps(
    totals: GapTotals,
    gap_ranges: Vector[GapRange],
    window: Window,
    width: float,
    exits: tuple[float, float],
    gaps: tuple[float, float],
) -> None:
    """Add every recurrence of a stretch over which the exit time and the gap are linear."""
    (exit0, exit1), (gap0, gap1) = exits, gaps
    share = 0.0
    while share < 1:
        until = min(
            next_edge_crossing(window, exit0, exit1, share),
            next_edge_crossing(window, exit0 + gap0, exit1 + gap1, share),
        )
        start0, start1 = exit0 + share * (exit1 - exit0), exit0 + until * (exit1 - exit0)
        one, other = gap0 + share * (gap1 - gap0), gap0 + until * (gap1 - gap0)
        start, gap = 0.5 * (start0 + start1), 0.5 * (one + other)
        first = first_after_start(window, start)
        totals.longest_leading = max(
            totals.longest_leading, max(start0 + one, start1 + other) + (first - 1) * window.step
        )
        buffer_scale = window.length - first * window.step
        totals.longest = max(
            totals.longest, min(one, buffer_scale - start0), min(other, buffer_scale - start1)
        )
        if width > 0:
            weight = (
                width * (until - share) * max(first_after_end(window, start + gap) - first, 0.0)
            )
            totals.gap_count += weight
            totals.gap_sum += weight * gap
            totals.gap_square_sum += weight * (one * one + one * other + other * other) / 3
            totals.unseen_area += width * (until - share) * time_inside(window, start, start + gap)
            _record_gap_range(totals, gap_ranges, one, other, weight)
        share = until


@inline
def _first_segments(template: Template, interval: Interval) -> tuple[int, int]:
    current_lobe, lobe = template.lobes[interval.current_lobe], template.lobes[interval.next_lobe]
    i = find_segment(template.nodes, current_lobe.exit, current_lobe.exit_end, interval.west)
    return unsigned(i), unsigned(
        find_segment(
            template.nodes, lobe.entry, lobe.entry_end, interval.west - interval.next_shift
        )
    )


@inline
def _gap_at(
    nodes: Vector[Node], interval: Interval, i: int, k: int, x: float
) -> tuple[float, float]:
    exit = time_on_segment(nodes[i], x)
    return exit, time_on_segment(nodes[k], x - interval.next_shift) + interval.next_delay - exit


@inline
def _next_vertex(nodes: Vector[Node], interval: Interval, i: int, k: int) -> tuple[float, int, int]:
    """The next node of either curve, and the segments that follow it."""
    one, other = nodes[i + unsigned(1)].x, nodes[k + unsigned(1)].x + interval.next_shift
    return (
        min(min(one, other), interval.east),
        i + unsigned(one <= other),
        k + unsigned(other <= one),
    )


@kernel
def longest_gap(template: Template, intervals: Vector[Interval], count: int) -> float:
    """The longest gap with no window around it; inf if nothing follows some piece."""
    nodes, longest, best = template.nodes, 0.0, 0
    for item in range(count):
        intervals[item].latest_entry -= template.lobes[
            intervals[item].current_lobe
        ].first_exit  # now a bound on the gap
        best = item if intervals[item].latest_entry > intervals[best].latest_entry else best
    if count > 0 and intervals[best].latest_entry == np.inf:
        return np.inf
    for item in range(best, best + count):
        interval = intervals[item if item < count else item - count]
        if interval.latest_entry <= longest:
            continue
        i, k = _first_segments(template, interval)
        x, here = interval.west, _gap_at(nodes, interval, i, k, interval.west)[1]
        while x < interval.east:
            x, next_i, next_k = _next_vertex(nodes, interval, i, k)
            here = max(here, _gap_at(nodes, interval, i, k, x)[1])
            i, k = next_i, next_k
        interval.latest_entry, longest = here, max(longest, here)
    return longest


@kernel
def clip_to_window(
    template: Template,
    intervals: Vector[Interval],
    count: int,
    window: Window,
    totals: GapTotals,
    gap_ranges: Vector[GapRange],
    at_least: float,
) -> None:
    """Count and clip the real recurrences. With `at_least` above 0, only look for the leading gap."""
    nodes = template.nodes
    for item in range(count):
        interval = intervals[item]
        if at_least > 0 and interval.latest_entry <= max(at_least, totals.longest_leading):
            continue
        current_lobe = template.lobes[interval.current_lobe]
        i, k = _first_segments(template, interval)
        x = interval.west
        exit, gap = _gap_at(nodes, interval, i, k, x)
        while x < interval.east:
            next_x, next_i, next_k = _next_vertex(nodes, interval, i, k)
            next_exit, next_gap = _gap_at(nodes, interval, i, k, next_x)
            if at_least == 0 or max(gap, next_gap) > max(at_least, totals.longest_leading):
                width = (
                    min(next_x, current_lobe.east) - max(x, current_lobe.west)
                    if at_least == 0
                    else 0.0
                )
                exits = exit + interval.current_delay, next_exit + interval.current_delay
                _clip_gaps(totals, gap_ranges, window, width, exits, (gap, next_gap))
            x, exit, gap, i, k = next_x, next_exit, next_gap, next_i, next_k


@kernel
def average_over_window(
    template: Template,
    intervals: Vector[Interval],
    count: int,
    window: Window,
    totals: GapTotals,
    gap_ranges: Vector[GapRange],
) -> None:
    """In a long window a gap g is complete (length - g) / step times, give or take one."""
    nodes = template.nodes
    widths = lengths = squares = cubes = 0.0
    for item in range(count):
        interval = intervals[item]
        current_lobe = template.lobes[interval.current_lobe]
        i, k = _first_segments(template, interval)
        x, gap = interval.west, _gap_at(nodes, interval, i, k, interval.west)[1]
        while x < interval.east:
            next_x, next_i, next_k = _next_vertex(nodes, interval, i, k)
            next_gap = _gap_at(nodes, interval, i, k, next_x)[1]
            width = max(min(next_x, current_lobe.east) - max(x, current_lobe.west), 0.0)
            both, both_squared = gap + next_gap, gap * gap + next_gap * next_gap
            widths += width
            lengths += width * both
            squares += width * (both_squared + gap * next_gap)
            cubes += width * both * both_squared
            if len(gap_ranges) > 0:
                _record_gap_range(
                    totals,
                    gap_ranges,
                    gap,
                    next_gap,
                    width * (window.length - 0.5 * both) / window.step,
                )
            x, gap, i, k = next_x, next_gap, next_i, next_k
    lengths, squares, cubes = lengths / 2, squares / 3, cubes / 4
    totals.gap_count = (window.length * widths - lengths) / window.step
    totals.gap_sum = (window.length * lengths - squares) / window.step
    totals.gap_square_sum = (window.length * squares - cubes) / window.step
    totals.unseen_area = window.length * lengths / window.step


@kernel
def quantile(gap_ranges: Vector[GapRange], totals: GapTotals, share: float) -> float:
    """The gap length that this share of complete gaps does not exceed, by bisection."""
    low, high = 0.0, totals.longest
    while high - low > 1e-4:
        middle, below = 0.5 * (low + high), 0.0
        for row in range(totals.range_count):
            shortest, longest = gap_ranges[row].shortest, gap_ranges[row].longest
            below += gap_ranges[row].gaps * clamp(
                (middle - shortest) / (longest - shortest + 1e-9), 0.0, 1.0
            )
        low, high = (
            (middle, high) if below < share * totals.gap_count * (1 - 1e-12) else (low, middle)
        )
    return high
