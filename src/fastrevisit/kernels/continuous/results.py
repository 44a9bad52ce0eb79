"""From a circle's schedule to its results."""

import numpy as np

from ..geometry.footprint import Sensor, approach_time_margin
from ..geometry.numerics import clamp
from ..geometry.orbit import Orbit
from ..runtime.cells import list_gap_range, write_covered, write_uniform
from ..runtime.compiler import inline
from ..runtime.job import (
    WANT_ACCESS_RATE,
    WANT_AVERAGES,
    WANT_FIRST_COVERAGE,
    WANT_QUANTILES,
    Shared,
)
from ..runtime.primitives import as_int64
from ..runtime.records import (
    NOT_COVERED,
    OUT_OF_REACH,
    Cell,
    Design,
)
from ..runtime.units import DAY, HOUR, INSTANT
from ..template.lattice import lone_lattice
from ..template.lobes import Template
from .coverage import count_accesses, partial_coverage
from .gaps import (
    average_over_window,
    clip_to_window,
    longest_gap,
    quantile,
)
from .next_access import find_next_accesses
from .schedule import PassSchedule, schedule_one_copy
from .window import Window
from .workspace import Workspace

LONG_WINDOW = 500  # steps to spare, from which a miscount of one recurrence no longer matters


@inline
def _too_sparse(template: Template, schedule: PassSchedule, limit: float) -> bool:
    """Whether the passes, each prolonged by the limit, lack the area to cover the plane."""
    area, summary = 0.0, schedule.summary[0]
    for place in range(summary.lobe_count):
        lobe = template.lobes[schedule.lobes[place].lobe]
        area += (lobe.east - lobe.west) * (lobe.last_exit - lobe.first_entry + limit + INSTANT)
    return area < summary.spacing * summary.step


@inline
def _total_gaps(workspace: Workspace, count: int, window: Window, wanted: int) -> None:
    """Add up the pieces' gaps over the window, doing only as much as is wanted."""
    template, intervals, totals = workspace.template, workspace.search.final, workspace.totals[0]
    longest = longest_gap(template, intervals, count)
    totals.longest = totals.longest_leading = totals.gap_count = totals.gap_sum = (
        totals.gap_square_sum
    ) = totals.unseen_area = 0.0
    totals.range_count = 0
    spare_steps = (window.length - longest) / window.step
    averages = wanted & (WANT_AVERAGES | WANT_QUANTILES) != 0
    if longest == np.inf:
        totals.longest_leading = np.inf
    elif spare_steps < (LONG_WINDOW if averages else 2):
        clip_to_window(template, intervals, count, window, totals, workspace.gap_ranges, 0.0)
    else:
        if wanted & WANT_FIRST_COVERAGE:
            at_least = max(longest - 1.001 * window.step, INSTANT)
            clip_to_window(
                template, intervals, count, window, totals, workspace.gap_ranges, at_least
            )
        if averages:
            average_over_window(template, intervals, count, window, totals, workspace.gap_ranges)
    totals.longest_leading = totals.longest_leading if totals.longest_leading > 2 * INSTANT else 0.0
    totals.longest = (
        max(totals.longest, totals.longest_leading)
        if spare_steps < 2
        else longest + 2 * window.time_margin
    )
    if spare_steps < 2 and window.time_margin > 0:  # an instant could move out of the window
        totals.longest = np.inf


@inline
def _write_gaps(
    workspace: Workspace, window: Window, spacing: float, wanted: int, cell: Cell
) -> bool:
    """The results of a covered circle. False if the workspace is too small."""
    totals = workspace.totals[0]
    in_view = (
        0.0
        if window.instantaneous
        else clamp(1 - totals.unseen_area / (window.length * spacing), 0.0, 1.0)
    )
    count, length, square = (
        totals.gap_count / spacing,
        totals.gap_sum / spacing,
        totals.gap_square_sum / spacing,
    )
    write_covered(cell, totals.longest, totals.longest_leading, count, length, square, in_view)
    if wanted & WANT_QUANTILES and totals.gap_count > 0:
        if totals.range_count > len(workspace.gap_ranges):
            return False
        cell.median_revisit = quantile(workspace.gap_ranges, totals, 0.5) / HOUR
        cell.p95_revisit = quantile(workspace.gap_ranges, totals, 0.95) / HOUR
    return True


@inline
def _write_partial_coverage(
    workspace: Workspace, window: Window, spacing: float, look_ahead: float, count: int, cell: Cell
) -> bool:
    """How much of a circle with holes is seen. False if the workspace is too small."""
    if workspace.search.state[0].dropped_any:
        count = find_next_accesses(
            workspace.search_address,
            workspace.template,
            workspace.schedule,
            workspace.search,
            look_ahead,
            True,
        )
    seen, area = partial_coverage(workspace.template, workspace.search.final, count, window)
    cell.coverage = min(seen / spacing, 1 - 1e-12)
    cell.time_in_view = 0.0 if window.instantaneous else area / (window.length * spacing)
    return count >= 0


@inline
def solve_circle(
    workspace: Workspace, design: Design, orbit: Orbit, sensor: Sensor, wanted: int, cell: Cell
) -> bool:
    """Write one design's results from its roster. False if the workspace is too small."""
    template, search, summary = workspace.template, workspace.search, workspace.schedule.summary[0]
    window = Window(
        design.days * DAY,
        summary.step,
        sensor.instantaneous,
        approach_time_margin(orbit, sensor)[0],
    )
    limit = workspace.band_search[0].limit * HOUR
    if summary.lobe_count == 0 or (
        limit + 2 * window.step < window.length and _too_sparse(template, workspace.schedule, limit)
    ):
        write_uniform(
            cell, np.inf, 0.0, as_int64(NOT_COVERED if template.usage[0].lobes else OUT_OF_REACH)
        )
        return True
    # A gap one step longer than the window has a recurrence that spans the whole of it.
    look_ahead = min(window.length, limit + 1.0) + window.step
    count = find_next_accesses(
        workspace.search_address, template, workspace.schedule, search, look_ahead, False
    )
    if count < 0:
        return False
    _total_gaps(workspace, count, window, wanted)
    if workspace.totals[0].longest_leading < window.length:
        fits = _write_gaps(workspace, window, summary.spacing, wanted, cell)
    else:
        write_uniform(cell, np.inf, 0.0, as_int64(NOT_COVERED))
        fits = not wanted & WANT_AVERAGES or _write_partial_coverage(
            workspace, window, summary.spacing, look_ahead, count, cell
        )
    if wanted & WANT_ACCESS_RATE:
        schedule_one_copy(workspace.lone_schedule, template, lone_lattice(orbit))
        count = find_next_accesses(
            workspace.search_address, template, workspace.lone_schedule, search, 0.0, False
        )
        accesses = count_accesses(template, workspace.schedule, search.final, count, window)
        cell.accesses_per_day = accesses / summary.spacing / design.days
    return fits and count >= 0


@inline
def list_gap_ranges(workspace: Workspace, shared: Shared, number: int) -> None:
    totals, cell = workspace.totals[0], shared.cells[number]
    for index in range(totals.range_count if len(shared.gap_ranges) > 0 and cell.gaps > 0 else 0):
        gap_range = workspace.gap_ranges[index]
        list_gap_range(
            shared,
            number,
            gap_range.shortest,
            gap_range.longest,
            gap_range.gaps * cell.gaps / totals.gap_count,
        )
