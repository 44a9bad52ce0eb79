"""How much of a circle is seen, and how often.

As in gaps.py, times are in seconds and the results are integrals over longitude, in radians.
"""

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
from .intervals import NO_NEXT_ACCESS, Interval
from .schedule import PassSchedule
from .window import Window, first_after_end, first_after_start, next_edge_crossing, time_inside

NEVER = 1e30  # the entry of a next access that does not exist
NUDGE = 1e-13  # rad; keeps rounding from stalling a walk on one vertex


@kernel
def partial_coverage(
    template: Template, intervals: Vector[Interval], count: int, window: Window, lead: float
) -> tuple[float, float]:
    """Return the width of longitude that is seen in the window (rad), and the area seen (rad s).

    The intervals must come from a search that keeps overlaps. So that nothing counts twice, a
    longitude counts for its last access in the window, and an instant for the one that ends last.

    Each access is taken to start `lead` seconds early. With a deadline as the lead, the area is
    that of the requests that are on time.
    """
    nodes = template.nodes
    seen_width = 0.0
    seen_area = 0.0
    for index in range(count):
        interval = intervals[index]
        lobe = template.lobes[interval.current_lobe]
        exit_delay = interval.current_delay
        delay = interval.current_delay - lead
        west = max(interval.west, lobe.west)
        interval_east = min(interval.east, lobe.east)
        while west < interval_east:
            # From `west` to `east`, the entry, the exit and the next entry are all linear. Their
            # times at those two ends are numbered 0 and 1.
            entry_node = find_segment(nodes, lobe.entry, lobe.entry_end, west + NUDGE)
            exit_node = find_segment(nodes, lobe.exit, lobe.exit_end, west + NUDGE)
            east = min(nodes[entry_node + 1].x, nodes[exit_node + 1].x, interval_east)
            next0 = NEVER
            next1 = NEVER
            if interval.next_lobe != NO_NEXT_ACCESS:
                next_lobe = template.lobes[interval.next_lobe]
                shift = interval.next_shift
                node = find_segment(
                    nodes, next_lobe.entry, next_lobe.entry_end, west - shift + NUDGE
                )
                east = min(east, nodes[node + 1].x + shift)
                next0 = time_on_segment(nodes[node], west - shift) + interval.next_delay + delay
                next1 = time_on_segment(nodes[node], east - shift) + interval.next_delay + delay
            entry0 = time_on_segment(nodes[entry_node], west) + delay
            entry1 = time_on_segment(nodes[entry_node], east) + delay
            exit0 = time_on_segment(nodes[exit_node], west) + exit_delay
            exit1 = time_on_segment(nodes[exit_node], east) + exit_delay

            share = 0.0
            while share < 1:
                # Take a part where the same recurrences lie inside the window at every longitude.
                until = min(
                    next_edge_crossing(window, entry0, entry1, share),
                    next_edge_crossing(window, exit0, exit1, share),
                )
                until = min(until, next_edge_crossing(window, next0, next1, share))
                width = (east - west) * (until - share)
                middle = 0.5 * (share + until)
                entry = entry0 + middle * (entry1 - entry0)
                exit = exit0 + middle * (exit1 - exit0)
                next_entry = next0 + middle * (next1 - next0)

                # The recurrences that are in the window, and are not followed there.
                first = max(first_after_start(window, exit), first_after_end(window, next_entry))
                last_accesses = max(first_after_end(window, entry) - first, 0.0)
                seen_width += width * last_accesses
                counted_until = max(min(exit, next_entry), entry)
                seen_area += width * time_inside(window, entry, counted_until)
                share = until
            west = max(east, west + NUDGE)
    return seen_width, seen_area


@kernel
def _integrate_recurrences(
    nodes: Vector[Node], curve: Curve, west: float, east: float, window: Window, at_end: bool
) -> float:
    """Integrate `first_after_start`, or else `first_after_end`, along a curve from west to east."""
    total = 0.0
    node = find_segment(nodes, curve.first, curve.end, west)
    x = west
    while x < east:
        next_x = min(nodes[node + 1].x, east)
        start = time_on_segment(nodes[node], x) + curve.delay
        stop = time_on_segment(nodes[node], next_x) + curve.delay
        share = 0.0
        while share < 1:
            until = next_edge_crossing(window, start, stop, share)
            time = start + 0.5 * (share + until) * (stop - start)
            if at_end:
                recurrence = first_after_end(window, time)
            else:
                recurrence = first_after_start(window, time)
            total += (next_x - x) * (until - share) * recurrence
            share = until
        x = next_x
        node += 1
    return total


@kernel
def count_accesses(
    template: Template,
    schedule: PassSchedule,
    intervals: Vector[Interval],
    count: int,
    window: Window,
) -> float:
    """Return the accesses in the window, integrated over longitude.

    The intervals must be those of a satellite on its own. They then hold the longitudes where a
    lobe's exit really ends an access, and is not just a cut between two lobes.
    """
    nodes = template.nodes
    total = 0.0
    for place in range(schedule.summary[0].lobe_count):
        scheduled = schedule.lobes[place]
        lobe = template.lobes[scheduled.lobe]
        entry = entry_curve(lobe, 0.0, scheduled.delay)
        exit = exit_curve(lobe, 0.0, scheduled.delay)

        # Those that end inside the window.
        for index in range(count):
            interval = intervals[index]
            if interval.current_lobe == scheduled.lobe:
                west = max(interval.west, lobe.west)
                east = min(interval.east, lobe.east)
                for at_end, sign in ((False, -1.0), (True, 1.0)):
                    total += sign * _integrate_recurrences(nodes, exit, west, east, window, at_end)

        # Those that are under way at its end.
        total += _integrate_recurrences(nodes, entry, lobe.west, lobe.east, window, True)
        total -= _integrate_recurrences(nodes, exit, lobe.west, lobe.east, window, True)
    return total
