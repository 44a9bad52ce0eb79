"""From a circle's schedule to its results. See "The continuous method" in kernels/README.md."""

import numpy as np

from ...units import HOUR
from ..geometry.footprint import Sensor
from ..geometry.numerics import clamp
from ..geometry.orbit import Orbit
from ..runtime.cells import list_gap_range, write_covered, write_uniform
from ..runtime.compiler import inline
from ..runtime.job import Shared
from ..runtime.primitives import as_int64
from ..runtime.records import INSTANT, NEARLY_ALL, NOT_COVERED, OUT_OF_REACH, Cell, Design
from ..runtime.work import (
    WANT_ACCESS_RATE,
    WANT_AVERAGES,
    WANT_DEADLINE,
    WANT_FIRST_COVERAGE,
    WANT_ON_TIME,
    WANT_QUANTILES,
)
from ..template.lattice import lone_lattice
from ..template.lobes import BUFFER_FULL, Template, is_in_reach
from .coverage import count_accesses, partial_coverage
from .gaps import (
    COUNT_ALL,
    GapTotals,
    average_over_window,
    clear_totals,
    clip_to_window,
    longest_gap,
    quantile,
)
from .interfaces import call_find_late, pack_workspace
from .intervals import DROP_OVERLAPS, KEEP_LATER_OVERLAPS
from .losses import find_waits, losses_to_survive
from .next_access import find_next_accesses
from .schedule import PassSchedule, schedule_one_copy
from .window import Window, look_ahead_for, make_window, requests_that_count
from .workspace import SOLVED, Workspace

# Steps by which the window must outlast the longest gap,
STEPS_TO_HOLD_A_GAP = 2  # for some recurrence of every gap to lie whole inside it
STEPS_TO_AVERAGE = 500  # for a miscount of one recurrence not to matter


@inline
def solve_circle(
    workspace: Workspace, design: Design, orbit: Orbit, sensor: Sensor, wanted: int, cell: Cell
) -> bool:
    """Write a circle's results from the workspace's template and schedule.

    `wanted` has WANT_ bits. Return False if the workspace is too small.
    """
    template = workspace.template
    schedule = workspace.schedule
    search = workspace.search
    summary = schedule.summary[0]
    window = make_window(design, orbit, sensor, summary.step)

    limit = workspace.band_search[0].limit * HOUR  # a longer wait need not be measured
    limit_matters = limit + STEPS_TO_HOLD_A_GAP * window.step < window.length
    lost = losses_to_survive(design)
    if summary.lobe_count == 0 or (limit_matters and _too_sparse(template, schedule, limit, lost)):
        if is_in_reach(template):
            status = NOT_COVERED
        else:
            status = OUT_OF_REACH
        write_uniform(cell, np.inf, 0.0, as_int64(status))
        return True

    look_ahead = look_ahead_for(window, limit)
    if limit_matters:  # any longer gap recurs whole inside the window
        look_ahead = limit + 1.0
    state = search.state[0]
    state.lost = lost
    state.stops_at_hole = wanted == 0
    address = workspace.search_address
    count = find_waits(address, template, schedule, search, look_ahead, 0, summary.lobe_count, 0)
    if count == BUFFER_FULL:
        return False
    longest = longest_gap(template, search.final, count)
    _total_gaps(workspace, count, longest, window, wanted)

    fits = True
    is_covered = workspace.totals[0].longest_leading < window.length
    if is_covered:
        fits = _write_gaps(workspace, window, summary.spacing, wanted, cell)
    else:
        write_uniform(cell, np.inf, 0.0, as_int64(NOT_COVERED))
    if wanted & WANT_DEADLINE:
        fits &= write_deadline(workspace, count, window, summary.spacing, wanted, True, cell)

    # The gaps say nothing of longitudes that are never seen.
    wanted_of_accesses = 0
    if not is_covered:
        wanted_of_accesses |= wanted & WANT_AVERAGES
    if longest == np.inf:
        wanted_of_accesses |= wanted & WANT_ON_TIME
    if wanted_of_accesses and lost == 0:
        fits &= _write_coverage(workspace, window, wanted_of_accesses, look_ahead, count, cell)

    if wanted & WANT_ACCESS_RATE:
        count = find_own_overlaps(workspace, orbit)
        accesses = count_accesses(template, schedule, search.final, count, window)
        cell.accesses_per_day = accesses / summary.spacing / design.days
    return fits and count != BUFFER_FULL


@inline
def find_own_overlaps(workspace: Workspace, orbit: Orbit) -> int:
    """Search one satellite's lobes, for where its accesses end. Return the count of intervals."""
    template = workspace.template
    lone = workspace.spare_schedule
    schedule_one_copy(lone, template, lone_lattice(orbit))
    address = workspace.search_address
    return find_next_accesses(address, template, lone, workspace.search, 0.0, DROP_OVERLAPS)


@inline
def _too_sparse(template: Template, schedule: PassSchedule, limit: float, lost: int) -> bool:
    """Return whether some wait must be longer than `limit` seconds, by a quick test of areas.

    For none to be, the lobes of a step, each prolonged by the limit, must cover spacing * step:
    once, and once more for each satellite that is lost.
    """
    summary = schedule.summary[0]
    area = 0.0
    for place in range(summary.lobe_count):
        lobe = template.lobes[schedule.lobes[place].lobe]
        duration = lobe.last_exit - lobe.first_entry + limit + INSTANT
        area += (lobe.east - lobe.west) * duration
    return area < (1 + lost) * summary.spacing * summary.step


@inline
def _total_gaps(
    workspace: Workspace, count: int, longest: float, window: Window, wanted: int
) -> None:
    """Add up the gaps of the search's `count` intervals over the window, as far as is wanted."""
    template = workspace.template
    intervals = workspace.search.final
    gap_ranges = workspace.gap_ranges
    totals = workspace.totals[0]
    clear_totals(totals)

    spare_steps = (window.length - longest) / window.step
    wants_averages = wanted & (WANT_AVERAGES | WANT_QUANTILES) != 0
    is_clipped = spare_steps < STEPS_TO_HOLD_A_GAP
    if longest == np.inf:
        totals.longest_leading = np.inf
    elif is_clipped or (wants_averages and spare_steps < STEPS_TO_AVERAGE):
        clip_to_window(template, intervals, count, window, totals, gap_ranges, COUNT_ALL)
    else:
        if wanted & WANT_FIRST_COVERAGE:
            # Some recurrence of the longest gap starts within a step before the window opens.
            least_leading = max(longest - 1.001 * window.step, INSTANT)
            clip_to_window(template, intervals, count, window, totals, gap_ranges, least_leading)
        if wants_averages:
            average_over_window(template, intervals, count, window, totals, gap_ranges)

    if not totals.longest_leading > 2 * INSTANT:
        totals.longest_leading = 0.0
    if not is_clipped:
        totals.longest = longest + 2 * window.time_margin
    elif window.time_margin > 0:  # an instant could move out of the window
        totals.longest = np.inf
    else:
        totals.longest = max(totals.longest, totals.longest_leading)


@inline
def share_seen(totals: GapTotals, window: Window, weight: float) -> float:
    """Return the share of the window that is in view, given the weight of the totals' places."""
    return clamp(1 - totals.unseen_area / (window.length * weight), 0.0, 1.0)


@inline
def write_gap_totals(
    cell: Cell, totals: GapTotals, window: Window, weight: float, share_in_view: float
) -> None:
    """Write the results of covered places, given their totals and their weight."""
    wait_integral = 0.5 * (totals.gap_square_sum + totals.cut_square_sum)
    write_covered(
        cell,
        totals.longest,
        totals.longest_leading,
        totals.gap_count / weight,
        totals.gap_sum / weight,
        totals.gap_square_sum / weight,
        wait_integral / (window.length * weight),
        share_in_view,
    )
    cell.long_gaps = totals.long_count / weight


@inline
def _write_gaps(
    workspace: Workspace, window: Window, spacing: float, wanted: int, cell: Cell
) -> bool:
    """Write the results of a covered circle. Return False if the workspace is too small."""
    totals = workspace.totals[0]
    share_in_view = 0.0
    if not window.instantaneous:
        share_in_view = share_seen(totals, window, spacing)
    write_gap_totals(cell, totals, window, spacing, share_in_view)
    if wanted & WANT_QUANTILES and totals.gap_count > 0:
        if totals.range_count > len(workspace.gap_ranges):
            return False
        cell.median_revisit = quantile(workspace.gap_ranges, totals, 0.5) / HOUR
        cell.p95_revisit = quantile(workspace.gap_ranges, totals, 0.95) / HOUR
    return True


@inline
def share_on_time(totals: GapTotals, window: Window, weight: float) -> float:
    """Return the share of requests that are on time, given the weight of the totals' places."""
    return clamp(1 - totals.late_area / (requests_that_count(window).length * weight), 0.0, 1.0)


@inline
def write_deadline(
    workspace: Workspace,
    count: int,
    window: Window,
    width: float,
    wanted: int,
    is_whole_circle: bool,
    cell: Cell,
) -> bool:
    """Add the deadline's results to a cell that has its `max_revisit`, as `find_late` finds them.

    `width` (rad) is that of its places. Return False if the workspace is too small.
    """
    if cell.max_revisit * HOUR <= window.deadline:
        cell.on_time = 1.0
        cell.always_on_time = 1.0
        cell.most_late = 0.0
        return True
    arguments = (pack_workspace((workspace,)), count, window, wanted, is_whole_circle)
    call_find_late(workspace.late_address, arguments)
    totals = workspace.totals[0]
    cell.always_on_time = clamp(totals.punctual_width / width, 0.0, NEARLY_ALL)
    if is_whole_circle:
        cell.on_time = share_on_time(totals, window, width)
        cell.most_late = totals.most_late / HOUR
    return workspace.outcome[0] == SOLVED


@inline
def _write_coverage(
    workspace: Workspace, window: Window, wanted: int, look_ahead: float, count: int, cell: Cell
) -> bool:
    """Write how much of a circle with holes is seen, or on time. False if a buffer is full."""
    spacing = workspace.schedule.summary[0].spacing
    template = workspace.template
    search = workspace.search
    if search.state[0].dropped_any:  # search again, and this time keep the overlaps
        address = workspace.search_address
        count = find_next_accesses(
            address, template, workspace.schedule, search, look_ahead, KEEP_LATER_OVERLAPS
        )
    if wanted & WANT_AVERAGES:
        seen_width, seen_area = partial_coverage(template, search.final, count, window, 0.0)
        cell.coverage = min(seen_width / spacing, NEARLY_ALL)
        cell.time_in_view = 0.0
        if not window.instantaneous:
            cell.time_in_view = seen_area / (window.length * spacing)
    if wanted & WANT_ON_TIME:
        requests = requests_that_count(window)
        _, on_time_area = partial_coverage(template, search.final, count, requests, window.deadline)
        cell.on_time = clamp(on_time_area / (requests.length * spacing), 0.0, NEARLY_ALL)
    return count != BUFFER_FULL


@inline
def list_gap_ranges(workspace: Workspace, shared: Shared, number: int) -> None:
    """Copy the gap ranges of design `number` to the shared list, if a region wants them."""
    totals = workspace.totals[0]
    cell = shared.cells[number]
    if not (len(shared.gap_ranges) > 0 and cell.gaps > 0):
        return
    for index in range(totals.range_count):
        gap_range = workspace.gap_ranges[index]
        gaps_per_place = gap_range.gaps * cell.gaps / totals.gap_count
        list_gap_range(shared, number, gap_range.shortest, gap_range.longest, gaps_per_place)
