"""Dividing an interval where a candidate's times overlap the current lobe's, or those of a rival.

The rival is the interval's next access so far. The curves are compared longitude by longitude, and
the interval is cut wherever two of them cross.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.records import INSTANT
from ..runtime.types import Vector
from ..template.lobes import (
    BUFFER_FULL,
    Curve,
    Lobe,
    Node,
    Template,
    entry_curve,
    exit_curve,
    find_segment,
    time_on_segment,
)
from .intervals import (
    KEEP_LATER_OVERLAPS,
    LIST_OVERLAPS,
    NO_NEXT_ACCESS,
    Candidate,
    Interval,
    SearchBuffers,
    append_part,
    append_taken,
)

# Three tests of a candidate at a longitude. Each has a row of `search.crossings`, which lists the
# longitudes where its outcome flips, and then inf.
ENDS_LATER = 0  # than the current lobe
LEAVES_GAP = 1  # after the current lobe; with KEEP_LATER_OVERLAPS, it need only enter later
ENTERS_SOONER = 2  # than the rival

# Seconds. Any wider, and of three satellites in close formation each could end after another.
TIE = 1e-6


class Comparison(NamedTuple):
    """The outcomes of three tests of a candidate's times, at the west end of an overlap."""

    ends_later: bool
    leaves_gap: bool
    enters_sooner: bool
    crossing_count: int  # how often any of them flips further east, or BUFFER_FULL


@kernel
def resolve_overlap(
    template: Template,
    search: SearchBuffers,
    current_lobe: Lobe,
    interval: Interval,
    candidate: Candidate,
    out: Vector[Interval],
    count: int,
) -> int:
    """Append an interval's parts to the `count` in `out`. Return the new count, or BUFFER_FULL.

    Where the candidate ends later than the current lobe and leaves no gap after it, the part is
    dropped, or listed as final. Where it ends later, leaves a gap and enters sooner than the rival,
    it takes the part. The rival keeps the rest.
    """
    lobe = template.lobes[candidate.lobe]
    west = max(interval.west, lobe.west + candidate.shift)
    east = min(interval.east, lobe.east + candidate.shift)
    ends_later, leaves_gap, enters_sooner, crossing_count = _compare_curves(
        template, search, current_lobe, interval, candidate, west, east
    )
    most_parts = crossing_count + 3  # with the interval's own two ends
    if crossing_count == BUFFER_FULL or count + most_parts > len(out):
        return BUFFER_FULL
    state = search.state[0]
    lists_overlaps = state.overlaps == LIST_OVERLAPS
    if lists_overlaps and state.final_count + most_parts + len(out) > len(search.final):
        return BUFFER_FULL

    latest_entry = min(lobe.last_entry + candidate.delay, interval.latest_entry)
    rival_keeps_from = interval.west
    ends_later_flips = 0
    leaves_gap_flips = 0
    enters_sooner_flips = 0
    while west < east:
        ends_later_until = search.crossings[ENDS_LATER, ends_later_flips]
        leaves_gap_until = search.crossings[LEAVES_GAP, leaves_gap_flips]
        enters_sooner_until = search.crossings[ENTERS_SOONER, enters_sooner_flips]
        part_east = min(ends_later_until, leaves_gap_until, enters_sooner_until, east)

        if ends_later and (enters_sooner or not leaves_gap):
            count = append_part(out, count, rival_keeps_from, west, interval)
            rival_keeps_from = part_east
            if leaves_gap:
                count = append_taken(out, count, west, part_east, candidate, latest_entry)
            elif lists_overlaps:
                state.final_count = append_taken(
                    search.final, state.final_count, west, part_east, candidate, latest_entry
                )
            else:
                state.dropped_any = True

        if part_east == ends_later_until:
            ends_later = not ends_later
            ends_later_flips += 1
        elif part_east == leaves_gap_until:
            leaves_gap = not leaves_gap
            leaves_gap_flips += 1
        elif part_east == enters_sooner_until:
            enters_sooner = not enters_sooner
            enters_sooner_flips += 1
        west = part_east
    return append_part(out, count, rival_keeps_from, interval.east, interval)


@inline
def _compare_curves(
    template: Template,
    search: SearchBuffers,
    current_lobe: Lobe,
    interval: Interval,
    candidate: Candidate,
    west: float,
    east: float,
) -> Comparison:
    """Make the three tests from `west` to `east` (rad), and fill the rows of `search.crossings`.

    A test is taken to hold everywhere if the lobes' extreme times show so, or if it cannot matter.
    """
    nodes = template.nodes
    crossings = search.crossings
    lobe = template.lobes[candidate.lobe]
    entry = entry_curve(lobe, candidate.shift, candidate.delay)
    for test in (ENDS_LATER, LEAVES_GAP, ENTERS_SOONER):
        crossings[test, 0] = np.inf

    ends_later = True
    ends_later_flips = 0
    if lobe.first_exit + candidate.delay <= current_lobe.last_exit + INSTANT:
        if candidate.wins_ties:
            tie_break = -TIE
        else:
            tie_break = TIE
        exit = exit_curve(lobe, candidate.shift, candidate.delay)
        current_exit = exit_curve(current_lobe, 0.0, tie_break)
        ends_later, ends_later_flips = _find_crossings(
            nodes, exit, current_exit, west, east, crossings[ENDS_LATER]
        )
        if ends_later_flips == 0 and not ends_later:
            return Comparison(False, leaves_gap=True, enters_sooner=True, crossing_count=0)

    leaves_gap = True
    leaves_gap_flips = 0
    if lobe.first_entry + candidate.delay <= current_lobe.last_exit + INSTANT:
        if search.state[0].overlaps == KEEP_LATER_OVERLAPS:
            must_follow = entry_curve(current_lobe, 0.0, INSTANT)
        else:
            must_follow = exit_curve(current_lobe, 0.0, INSTANT)
        leaves_gap, leaves_gap_flips = _find_crossings(
            nodes, entry, must_follow, west, east, crossings[LEAVES_GAP]
        )

    enters_sooner = True
    enters_sooner_flips = 0
    if interval.next_lobe != NO_NEXT_ACCESS and (leaves_gap or leaves_gap_flips != 0):
        rival = template.lobes[interval.next_lobe]
        rival_entry = entry_curve(rival, interval.next_shift, interval.next_delay - TIE)
        enters_sooner, enters_sooner_flips = _find_crossings(
            nodes, rival_entry, entry, west, east, crossings[ENTERS_SOONER]
        )

    crossing_count = ends_later_flips + leaves_gap_flips + enters_sooner_flips
    if min(ends_later_flips, leaves_gap_flips, enters_sooner_flips) == BUFFER_FULL:
        crossing_count = BUFFER_FULL
    return Comparison(ends_later, leaves_gap, enters_sooner, crossing_count)


@kernel
def _find_crossings(
    nodes: Vector[Node], one: Curve, other: Curve, west: float, east: float, out: Vector[float]
) -> tuple[bool, int]:
    """List in `out` the longitudes from `west` to `east` (rad) where two curves cross, then inf.

    Return whether `one` is the later at `west`, and the number of crossings or BUFFER_FULL.
    """
    one_node = unsigned(find_segment(nodes, one.first, one.end, west - one.shift))
    other_node = unsigned(find_segment(nodes, other.first, other.end, west - other.shift))
    extra_delay = one.delay - other.delay
    one_time = time_on_segment(nodes[one_node], west - one.shift)
    other_time = time_on_segment(nodes[other_node], west - other.shift)
    lag = one_time - other_time + extra_delay
    starts_later = lag > 0

    # From each vertex of either curve to the next, the lag of one behind the other is linear.
    count = 0
    x = west
    while x < east:
        one_vertex = nodes[one_node + unsigned(1)].x + one.shift
        other_vertex = nodes[other_node + unsigned(1)].x + other.shift
        next_x = min(min(one_vertex, other_vertex), east)
        one_time = time_on_segment(nodes[one_node], next_x - one.shift)
        other_time = time_on_segment(nodes[other_node], next_x - other.shift)
        next_lag = one_time - other_time + extra_delay
        if (next_lag > 0) != (lag > 0):
            if count == len(out) - 1:
                return starts_later, BUFFER_FULL
            out[count] = x + (next_x - x) * lag / (lag - next_lag)
            count += 1
        x = next_x
        lag = next_lag
        one_node += unsigned(one_vertex <= other_vertex)
        other_node += unsigned(other_vertex <= one_vertex)
    out[count] = np.inf
    return starts_later, count
