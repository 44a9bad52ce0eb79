"""Putting the runs of each pass on the timeline's heap."""

from typing import NamedTuple

import numpy as np

from ..geometry.numerics import ceil, clamp, floor
from ..runtime.compiler import inline
from ..runtime.types import Vector
from ..runtime.units import INSTANT, TURN
from .daylight import DARK, LIT, TWILIT, lighting_of
from .events import NEXT_PASS, Event, push
from .patches import EARLIEST, EAST, LATEST, WEST
from .rows import KEPT_UNTIL, NEXT_KEPT, SITE, at
from .runs import OVERLAP, entry_at
from .scenario import Scenario
from .sites import SiteBlock, _first_site_from

LONGEST_RUN = 512  # sites. A long patch leans, so its parts come at different times
LEANING = 120.0  # seconds; a patch that is over sooner is not worth timing part by part


class Copy(NamedTuple):
    """One patch of a stream's template, moved to where one pass has it."""

    series: int
    patch: int
    shift: float
    delay: float


@inline
def _times_in_window(scenario: Scenario, patch: Vector[float], delay: float) -> tuple[float, float]:
    return clamp(patch[EARLIEST] + delay, 0.0, scenario.window), clamp(
        patch[LATEST] + delay, 0.0, scenario.window
    )


@inline
def _push_copy(
    scenario: Scenario,
    span: SiteBlock,
    rows: Vector[float],
    copy: Copy,
    heap: Vector[Event],
    count: int,
) -> int:
    """Add the runs of one copy. Returns the heap's new size, or -1 if it is full."""
    series = scenario.pass_series[copy.series]
    patch = scenario.patches[series.patch_set][copy.patch]
    margin = (
        -OVERLAP if scenario.in_view == 1 else OVERLAP
    )  # where satellites are counted, none may come twice
    first = _first_site_from(rows, span, scenario.grid_step, patch[WEST] + copy.shift + margin)
    end = _first_site_from(rows, span, scenario.grid_step, patch[EAST] + copy.shift + OVERLAP)
    if span.masked:
        first, end = int(rows[at(NEXT_KEPT, first)]), int(rows[at(KEPT_UNTIL, end)])
    for parts in range((end - first + LONGEST_RUN - 1) // LONGEST_RUN, 0, -1):
        if count + 3 > len(heap):
            return -1
        stop, time, lighting = (
            first + (end - first) // parts if parts > 1 else end,
            patch[EARLIEST],
            LIT,
        )
        if series.sunlit:
            west, east = rows[at(SITE, first)], rows[at(SITE, stop - 1)]
            lighting = lighting_of(
                scenario.daylight,
                series,
                west,
                east,
                *_times_in_window(scenario, patch, copy.delay),
            )
        if (stop - first) * scenario.grid_step < 0.9 * (patch[EAST] - patch[WEST]) and patch[
            LATEST
        ] - time > LEANING:
            time = np.inf
            for site in (first, (first + stop) >> 1, stop - 1):
                time = min(
                    time, entry_at(scenario, series.slot, patch, rows[at(SITE, site)] - copy.shift)
                )
        if lighting != DARK:
            # A changing stream lays new patches at its next turn, so its runs must come before that.
            run = push(heap, count, copy.delay + min(time, series.latest - INSTANT))
            run.series, run.patch, run.shift, run.delay = copy
            run.first, run.end, run.twilit, run.rounds = first, stop, lighting == TWILIT, 0
            count += 1
        first = stop
    return count


@inline
def _push_pass(
    scenario: Scenario,
    span: SiteBlock,
    rows: Vector[float],
    index: int,
    heap: Vector[Event],
    count: int,
) -> int:
    """Add the runs of a stream's next pass. Returns the heap's new size, or -1 if it is full."""
    series = scenario.pass_series[index]
    west, east = rows[at(SITE, 0)] - 2 * OVERLAP, rows[at(SITE, span.size - 1)] + 2 * OVERLAP
    per_step, per_spacing = 1 / series.step, 1 / series.spacing
    for number in range(series.patches):
        patch = scenario.patches[series.patch_set][number]
        # Each patch comes from the pass in which it is about to open, which keeps the heap small.
        behind = 0 if series.changing else int((patch[EARLIEST] - series.earliest) * per_step)
        delay = series.time + (series.next_pass - behind) * series.step
        if patch[LATEST] + delay <= INSTANT or patch[EARLIEST] + delay >= series.ends:
            continue
        base = series.shift - series.spin_rate * delay
        if series.plane_count > 1:
            base += (
                TURN
                * ((series.next_pass - behind) * series.plane_step % series.plane_count)
                / series.plane_count
            )
        first_copy = ceil((west - patch[EAST] - base) * per_spacing)
        for copy in range(first_copy, floor((east - patch[WEST] - base) * per_spacing) + 1):
            count = _push_copy(
                scenario,
                span,
                rows,
                Copy(index, number, base + copy * series.spacing, delay),
                heap,
                count,
            )
            if count < 0:
                return count
    return count


@inline
def _start_streams(scenario: Scenario, span: SiteBlock, heap: Vector[Event]) -> tuple[int, float]:
    """Give each stream a first turn. Returns the heap's size, and the slack.

    Accesses still to come start no earlier than the slack before the run in hand.
    """
    count, slack = 0, 0.0
    for index in range(span.first_stream, span.end_stream):
        series = scenario.pass_series[index]
        if not (series.changing or series.in_reach) or series.ends <= 0:
            series.in_reach = series.ends <= 0  # a decay is no matter of reach
            continue
        if count + 3 > len(heap):
            return -1, slack
        if series.ephemeris_rows > 0:  # an earlier play may have moved its lattice
            series.time, series.earliest, series.latest = 0.0, -0.5 * series.step, 0.5 * series.step
        series.next_pass = floor((-series.latest - series.time) / series.step)
        series.next_spacing = series.next_spacing if series.first_keys else 0
        slack = max(slack, 2 * (series.latest - series.earliest))
        turn = push(heap, count, -np.inf)
        turn.series, turn.patch, count = index, NEXT_PASS, count + 1
    return count, slack
