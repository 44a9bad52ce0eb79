"""How much of a circle is seen, and how often."""

from ..runtime.compiler import kernel
from ..runtime.types import Vector
from ..template.lobes import (
    Curve,
    Node,
    Template,
    entry_curve,
    exit_curve,
    find_segment,
    time_on_segment,
)
from .intervals import Interval
from .schedule import PassSchedule
from .window import Window, first_after_end, first_after_start, next_edge_crossing, time_inside

NEVER = 1e30


@kernel
def partial_coverage(
    template: Template, intervals: Vector[Interval], count: int, window: Window
) -> tuple[float, float]:
    """The width of longitudes seen in the window, and the area seen, from a search down to the entries.

    Each longitude counts for its last access, and each instant for the access that ends last.
    """
    nodes, seen, area = template.nodes, 0.0, 0.0
    for item in range(count):
        interval = intervals[item]
        current_lobe, lobe = (
            template.lobes[interval.current_lobe],
            template.lobes[max(interval.next_lobe, 0)],
        )
        x, east, delay = (
            max(interval.west, current_lobe.west),
            min(interval.east, current_lobe.east),
            interval.current_delay,
        )
        while x < east:
            entry = find_segment(nodes, current_lobe.entry, current_lobe.entry_end, x + 1e-13)
            exit = find_segment(nodes, current_lobe.exit, current_lobe.exit_end, x + 1e-13)
            until = min(nodes[entry + 1].x, nodes[exit + 1].x, east)
            next0 = next1 = NEVER
            if interval.next_lobe >= 0:
                following = find_segment(
                    nodes, lobe.entry, lobe.entry_end, x - interval.next_shift + 1e-13
                )
                until = min(until, nodes[following + 1].x + interval.next_shift)
                next0 = (
                    time_on_segment(nodes[following], x - interval.next_shift)
                    + interval.next_delay
                    + delay
                )
                next1 = (
                    time_on_segment(nodes[following], until - interval.next_shift)
                    + interval.next_delay
                    + delay
                )
            entry0, entry1 = (
                time_on_segment(nodes[entry], x) + delay,
                time_on_segment(nodes[entry], until) + delay,
            )
            exit0, exit1 = (
                time_on_segment(nodes[exit], x) + delay,
                time_on_segment(nodes[exit], until) + delay,
            )
            share = 0.0
            while share < 1:
                stop = min(
                    next_edge_crossing(window, entry0, entry1, share),
                    next_edge_crossing(window, exit0, exit1, share),
                )
                stop = min(stop, next_edge_crossing(window, next0, next1, share))
                middle, width = 0.5 * (share + stop), (until - x) * (stop - share)
                opens, closes = (
                    entry0 + middle * (entry1 - entry0),
                    exit0 + middle * (exit1 - exit0),
                )
                followed = next0 + middle * (next1 - next0)
                first = max(first_after_start(window, closes), first_after_end(window, followed))
                seen += width * max(first_after_end(window, opens) - first, 0.0)
                area += width * time_inside(window, opens, max(min(closes, followed), opens))
                share = stop
            x = max(until, x + 1e-13)
    return seen, area


@kernel
def _integrate_recurrences(
    nodes: Vector[Node], curve: Curve, west: float, east: float, window: Window, closing: bool
) -> float:
    """Integral along a curve of the index of its first recurrence after the window's start, or end."""
    total, index, x = 0.0, find_segment(nodes, curve.first, curve.end, west), west
    while x < east:
        until = min(nodes[index + 1].x, east)
        start, stop, share = (
            time_on_segment(nodes[index], x) + curve.delay,
            time_on_segment(nodes[index], until) + curve.delay,
            0.0,
        )
        while share < 1:
            tick = next_edge_crossing(window, start, stop, share)
            time = start + 0.5 * (share + tick) * (stop - start)
            recurrence = (
                first_after_end(window, time) if closing else first_after_start(window, time)
            )
            total += (until - x) * (tick - share) * recurrence
            share = tick
        x, index = until, index + 1
    return total


@kernel
def count_accesses(
    template: Template,
    schedule: PassSchedule,
    intervals: Vector[Interval],
    count: int,
    window: Window,
) -> float:
    """Accesses that end inside the window plus those under way at its end, integrated over longitude.

    The pieces are those of a satellite on its own, whose exits are real ends and not seams.
    """
    nodes, total = template.nodes, 0.0
    for place in range(schedule.summary[0].lobe_count):
        scheduled = schedule.lobes[place]
        lobe = template.lobes[scheduled.lobe]
        entry, exit = (
            entry_curve(lobe, 0.0, scheduled.delay),
            exit_curve(lobe, 0.0, scheduled.delay),
        )
        for item in range(count):
            west, east = max(intervals[item].west, lobe.west), min(intervals[item].east, lobe.east)
            if intervals[item].current_lobe == scheduled.lobe:
                for closing in (False, True):
                    amount = _integrate_recurrences(nodes, exit, west, east, window, closing)
                    total += amount if closing else -amount
        total += _integrate_recurrences(nodes, entry, lobe.west, lobe.east, window, True)
        total -= _integrate_recurrences(nodes, exit, lobe.west, lobe.east, window, True)
    return total
