"""From a circle's schedule to the results of its sites, or of its stretches in a region.

See "Sites and stretches" in kernels/README.md.
"""

import numpy as np

from ...units import DEGREE, HOUR
from ..geometry.footprint import Sensor
from ..geometry.numerics import clamp
from ..geometry.orbit import Orbit
from ..geometry.stretches import append_stretch, find_stretches, keep_sampled
from ..geometry.sun import reference_node_longitude
from ..runtime.cells import wanted_of, wrapped_longitude, write_uniform
from ..runtime.compiler import inline, kernel
from ..runtime.job import Job, Shared
from ..runtime.primitives import as_int64
from ..runtime.records import (
    INSTANT,
    NEARLY_ALL,
    NOT_COVERED,
    OK,
    OUT_OF_REACH,
    Cell,
    Design,
    GapRange,
)
from ..runtime.types import Vector
from ..runtime.work import (
    WANT_ACCESS_RATE,
    WANT_ALWAYS_ON_TIME,
    WANT_AVERAGES,
    WANT_FIRST_COVERAGE,
    WANT_ON_TIME,
    WANT_QUANTILES,
)
from ..template.lobes import BUFFER_FULL, is_in_reach
from .first_accesses import has_room_for_opening
from .gaps import GapTotals, clear_totals, longest_gap, quantile
from .interfaces import unpack_surroundings
from .landings import aim, is_site
from .losses import find_waits, losses_to_survive
from .place_totals import add_gaps, add_leading_gaps, count_landed_accesses
from .results import (
    find_own_overlaps,
    list_gap_ranges,
    share_on_time,
    share_seen,
    write_deadline,
    write_gap_totals,
)
from .window import Window, look_ahead_for, make_window
from .workspace import Workspace, report_room
from .worst_place import find_worst_place

NOWHERE = -1.0  # hours, as the longest wait of a circle that misses the region


def solve_places(
    surroundings: int, design: Design, orbit: Orbit, sensor: Sensor, first_cell: int
) -> None:
    """Write a design's cells from the workspace's template and schedule.

    Each of the job's sites has a cell, or else there is one. This is called by address, and leaves
    its outcome in the workspace.
    """
    workspace, job, shared = unpack_surroundings(surroundings)
    report_room(workspace, _solve_cells(workspace, job, shared, design, orbit, sensor, first_cell))


@inline
def _solve_cells(
    workspace: Workspace,
    job: Job,
    shared: Shared,
    design: Design,
    orbit: Orbit,
    sensor: Sensor,
    first_cell: int,
) -> bool:
    """Do the work of `solve_places`. Return False if the workspace is too small."""
    template = workspace.template
    schedule = workspace.schedule
    search = workspace.search
    address = workspace.search_address
    window = make_window(design, orbit, sensor, schedule.summary[0].step)
    look_ahead = look_ahead_for(window, workspace.band_search[0].limit * HOUR)
    cell_count = max(len(job.sites), 1)

    wanted = wanted_of(job, design)
    search.state[0].lost = losses_to_survive(design)
    search.state[0].stops_at_hole = False
    lobe_count = schedule.summary[0].lobe_count
    count = find_waits(address, template, schedule, search, look_ahead, 0, lobe_count, 0)
    if count == BUFFER_FULL or not has_room_for_opening(template):
        return False

    # In a search, most circles are under the floor all round, wherever the region may lie.
    longest = longest_gap(template, search.final, count)
    floor = min(workspace.band_search[0].floor * HOUR, window.length - 2 * INSTANT)
    if lobe_count > 0 and longest + 2 * window.time_margin < floor:
        write_uniform(shared.cells[first_cell], 0.0, 0.0, as_int64(OK))
        return True

    for index in range(cell_count):
        cell = shared.cells[first_cell + index]
        if not aim_at_cell(workspace, job, design, index):
            write_uniform(cell, NOWHERE, 0.0, as_int64(OK))
        elif not _solve_target(workspace, count, longest, window, look_ahead, wanted, cell):
            return False
        if design.min_duration == 0:  # or else the search in time has the last word
            list_gap_ranges(workspace, shared, first_cell + index)

    if wanted & WANT_ACCESS_RATE:
        count = find_own_overlaps(workspace, orbit)
        if count == BUFFER_FULL:
            return False
        for index in range(cell_count):
            aim_at_cell(workspace, job, design, index)
            accesses, fits = count_landed_accesses(workspace, count, window)
            if not fits:
                return False
            per_place = accesses / _total_weight(workspace)
            shared.cells[first_cell + index].accesses_per_day = per_place / design.days
    return True


@inline
def aim_at_cell(workspace: Workspace, job: Job, design: Design, cell_index: int) -> bool:
    """Aim the workspace's target at the places of one cell. Return whether there are any."""
    outline = workspace.outline
    longitude = design.longitude
    if len(job.sites) > 0:
        longitude = job.sites[cell_index] / DEGREE
    if np.isnan(longitude):
        south = design.latitude - design.latitude_margin
        north = design.latitude + design.latitude_margin
        count = find_stretches(outline, south, north)
        ranges = job.longitude_ranges[int(design.first_range) : int(design.end_range)]
        if len(ranges) > 0:
            count = keep_sampled(outline, count, ranges, design.longitude_step)
    else:
        longitude = wrapped_longitude(longitude)
        count = append_stretch(outline.stretches, 0, longitude, longitude)
    has_width = count > 1 or outline.stretches[0].west < outline.stretches[0].east
    sample_width = design.longitude_step * DEGREE * has_width
    aim(workspace.target, count, reference_node_longitude(design), sample_width)
    return count > 0


@inline
def _total_weight(workspace: Workspace) -> float:
    """Return the width (rad) of the target's stretches, or 1 for a site."""
    target = workspace.target
    if is_site(target):
        return 1.0
    degrees = 0.0
    for index in range(target.landing[0].stretch_count):
        degrees += target.stretches[index].east - target.stretches[index].west
    return degrees * DEGREE


@inline
def _solve_target(
    workspace: Workspace,
    count: int,
    longest: float,
    window: Window,
    look_ahead: float,
    wanted: int,
    cell: Cell,
) -> bool:
    """Write the target's results, given `count` intervals. False if the workspace is too small."""
    band_search = workspace.band_search[0]
    first_stretch = workspace.target.stretches[0]
    worst = workspace.worst[0]
    worst.longitude = 0.5 * (first_stretch.west + first_stretch.east)
    limit = band_search.limit * HOUR
    floor = max(band_search.floor * HOUR, 0.0)
    worst.wait = floor
    if workspace.schedule.summary[0].lobe_count == 0:
        worst.wait = np.inf
    elif not find_worst_place(workspace, count, longest, window, look_ahead, limit):
        return False

    if worst.wait > limit or worst.wait == np.inf:
        status = NOT_COVERED
        if not is_in_reach(workspace.template):
            status = OUT_OF_REACH
        write_uniform(cell, np.inf, 0.0, as_int64(status))
    else:
        if worst.wait <= max(floor, 2 * INSTANT):
            worst.wait = 0.0
        write_uniform(cell, worst.wait / HOUR, 0.0, as_int64(OK))

    fits = True
    wants_totals = wanted & (WANT_FIRST_COVERAGE | WANT_AVERAGES | WANT_QUANTILES | WANT_ON_TIME)
    has_lobes = workspace.schedule.summary[0].lobe_count > 0
    if wants_totals and has_lobes:
        fits = _write_totals(workspace, count, window, look_ahead, wanted, cell)
    if is_site(workspace.target):
        cell.always_on_time = cell.max_revisit * HOUR <= window.deadline
    elif wanted & WANT_ALWAYS_ON_TIME and has_lobes:
        fits &= write_deadline(
            workspace, count, window, _total_weight(workspace), wanted, False, cell
        )
    cell.worst_longitude = wrapped_longitude(worst.longitude)
    return fits


@inline
def _write_totals(
    workspace: Workspace, count: int, window: Window, look_ahead: float, wanted: int, cell: Cell
) -> bool:
    """Add the other results to a cell that has its `max_revisit` and `status`.

    Return False if the workspace is too small.
    """
    totals = workspace.totals[0]
    clear_totals(totals)
    never_seen, fits = add_leading_gaps(workspace, count, window, look_ahead)
    if not (fits and add_gaps(workspace, count, window)):
        return False

    weight = _total_weight(workspace)
    if wanted & WANT_ON_TIME and never_seen < weight:
        cell.on_time = share_on_time(totals, window, weight)
    share_in_view = 0.0
    if not window.instantaneous and cell.max_revisit == 0:
        share_in_view = 1.0
    elif not window.instantaneous and never_seen < weight:
        share_in_view = share_seen(totals, window, weight)
    if cell.status != OK:
        cell.coverage = clamp(1 - never_seen / weight, 0.0, NEARLY_ALL)
        cell.time_in_view = share_in_view
        return True

    totals.longest = workspace.worst[0].wait
    write_gap_totals(cell, totals, window, weight, share_in_view)
    if wanted & WANT_QUANTILES and totals.gap_count > 0:
        if totals.range_count > len(workspace.gap_ranges):
            return False
        if is_site(workspace.target):  # a region's are those of all its rows together
            write_site_quantiles(workspace.gap_ranges, totals, cell)
    return True


@inline
def write_site_quantiles(gap_ranges: Vector[GapRange], totals: GapTotals, cell: Cell) -> None:
    """Write the median and the 95th percentile of a site's gaps."""
    cell.median_revisit = _site_quantile(gap_ranges, totals, 0.5) / HOUR
    cell.p95_revisit = _site_quantile(gap_ranges, totals, 0.95) / HOUR


@kernel
def _site_quantile(gap_ranges: Vector[GapRange], totals: GapTotals, share: float) -> float:
    """Return a quantile of a site's gaps (s), interpolated between two ranks as NumPy does."""
    rank = share * (totals.gap_count - 1)
    rank_below = np.floor(rank)
    rank_above = min(rank_below + 1, totals.gap_count - 1)
    below = quantile(gap_ranges, totals, (rank_below + 0.5) / totals.gap_count)
    above = quantile(gap_ranges, totals, (rank_above + 0.5) / totals.gap_count)
    return below + (rank - rank_below) * (above - below)
