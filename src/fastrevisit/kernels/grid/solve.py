"""The grid method's worker, and one design's way from its scene to its cells."""

import numpy as np

from ..geometry.footprint import sensor_is_possible
from ..geometry.orbit import resolve_orbit
from ..runtime.cells import write_covered, write_impossible, write_uniform
from ..runtime.circles import next_circle
from ..runtime.compiler import allocating, kernel
from ..runtime.cursor import new_cursor, seek
from ..runtime.job import CANCELLED, NEXT_TASK, PARTS_DONE, SITE_TOTAL_ROWS, Job, Shared
from ..runtime.primitives import as_int64, fetch_add
from ..runtime.records import EXISTS, GRID, NOT_COVERED, OUT_OF_REACH, Cell, Design
from ..runtime.types import Matrix, Vector
from ..runtime.units import DEGREE, HOUR
from ..runtime.workers import report_failure
from .gap_counter import GAP
from .recording import READY, RECORDING, TOO_LONG
from .rows import COUNT, FIRST, LAST, LENGTH, LONGEST, OPENED, SQUARE, at
from .scenario import Scenario, make_scenario
from .sites import SiteBlock, Sites, block_of, is_included, longitude_of
from .timeline import GAVE_UP, IN_REACH, NOTHING_IN_REACH, OUT_OF_ROOM
from .workspace import GridWorkspace, count_block, new_workspace, plan_recording, sites_of

OUTCOME = OPENED  # a finished tally keeps its span's outcome in this row
LEFT_OUT = -2.0  # in its LAST row, for a site that is not kept


@kernel
def _write_cell(
    site_totals: Matrix[float], sites: Sites, first: int, end: int, scenario: Scenario, cell: Cell
) -> None:
    kept = seen = longest = leading = count = length = square = in_view = 0.0
    worst = first
    for site in range(first, end):
        last = site_totals[LAST, site]
        if last == LEFT_OUT:
            continue
        wait = (
            max(site_totals[FIRST, site], max(site_totals[LONGEST, site], scenario.window - last))
            if last >= 0
            else np.inf
        )
        kept, longest, worst = kept + 1, max(longest, wait), site if wait > longest else worst
        if last >= 0:
            seen += 1
            leading = max(leading, site_totals[FIRST, site])
            count += site_totals[COUNT, site]
            length += site_totals[LENGTH, site]
            square += site_totals[SQUARE, site]
            in_view += last - site_totals[FIRST, site] - site_totals[LENGTH, site]
    in_view = 0.0 if scenario.instantaneous else max(in_view, 0.0) / (scenario.window * kept)
    if seen == kept and site_totals[OUTCOME, first] != GAVE_UP:
        write_covered(
            cell,
            longest + 2 * scenario.time_margin,
            leading,
            count / kept,
            length / kept,
            square / kept,
            in_view,
        )
    else:
        hopeless = seen == 0 and site_totals[OUTCOME, first] == NOTHING_IN_REACH
        write_uniform(cell, np.inf, 0.0, OUT_OF_REACH if hopeless else NOT_COVERED)
        cell.coverage, cell.time_in_view = seen / kept, in_view
    east = np.floor(
        longitude_of(sites, sites.first + worst) / DEGREE * 1e9 + 0.5
    )  # whole, so that it stays decimal
    cell.worst_longitude = (east - 360e9 if east > 180e9 else east) / 1e9


@kernel
def _store(
    rows: Vector[float], span: SiteBlock, outcome: int, site_totals: Matrix[float], offset: int
) -> None:
    for row in range(SITE_TOTAL_ROWS):
        for site in range(span.size):
            site_totals[row, offset + site] = outcome if row == OUTCOME else rows[at(row, site)]
    for site in range(span.size if span.masked else 0):
        if not is_included(rows, span, site):
            site_totals[LAST, offset + site] = LEFT_OUT


@allocating
def _solve(
    workspace: GridWorkspace, design: Design, limit: float, part: int, cells: Vector[Cell]
) -> None:
    """Tally one part of a circle's longitudes. Whichever part finishes last writes the results."""
    job, shared, sites, parts = (
        workspace.job,
        workspace.shared,
        sites_of(workspace, design),
        workspace.shared.parts,
    )
    site_totals = shared.site_totals if parts > 1 else np.empty((SITE_TOTAL_ROWS, sites.size))
    limit = np.inf if len(cells) > 1 or parts > 1 else limit * HOUR
    first, end, buffer_scale = (
        sites.size * part // parts,
        sites.size * (part + 1) // parts,
        as_int64(1),
    )
    reel, workspace.care[0] = workspace.recording.reel[0], 0
    scenario, fits = make_scenario(
        shared.routines, job, workspace.fields, sites.step, False, buffer_scale
    )
    while first < end or not fits:
        span = plan_recording(
            workspace,
            scenario,
            sites,
            block_of(sites, as_int64(0), len(scenario.pass_series), first, end - first, limit),
        )
        outcome = (
            count_block(workspace, scenario, sites, span, np.empty((0, 0), GAP))
            if fits
            else OUT_OF_ROOM
        )
        if outcome == OUT_OF_ROOM:
            buffer_scale *= 2
            scenario, fits = make_scenario(
                shared.routines, job, workspace.fields, sites.step, False, buffer_scale
            )
            continue
        if reel.state == RECORDING:
            reel.state, reel.in_reach = (
                READY if outcome <= NOTHING_IN_REACH else TOO_LONG,
                outcome == IN_REACH,
            )
            continue
        _store(workspace.rows, span, outcome, site_totals, first)
        if outcome == GAVE_UP:
            site_totals[OUTCOME, 0], limit = GAVE_UP, 0.0
        first += span.size
    if parts > 1 and fetch_add(shared.counters, PARTS_DONE, 1) < parts - 1:
        return
    for index in range(len(cells)):
        _write_cell(
            site_totals, sites, index, sites.size - len(cells) + index + 1, scenario, cells[index]
        )


@kernel
def _start_cells(design: Design, cells: Vector[Cell]) -> bool:
    """Write the orbit and the latitude into a design's cells. False if there can be no such design."""
    orbit = resolve_orbit(design)
    possible = (design.orbitless > 0 or orbit.fault == EXISTS) and sensor_is_possible(design)
    for site in range(len(cells)):
        cell = cells[site]
        cell.altitude = orbit.altitude
        cell.inclination = orbit.inclination
        cell.worst_latitude = design.latitude
        if not possible:
            write_impossible(cell)
    return possible


@allocating
def _take_designs(job: Job, shared: Shared) -> None:
    cursor, width = new_cursor(job), max(len(job.sites), 1)
    workspace = new_workspace(job, shared, cursor.fields)
    design, band_search = cursor.design[0], workspace.band_search[0]
    while not fetch_add(shared.counters, CANCELLED, 0):
        number, part = divmod(fetch_add(shared.counters, NEXT_TASK, 1), shared.parts)
        if number >= job.designs:
            break
        cells, band_search.circles = shared.cells[number * width : (number + 1) * width], 0
        seek(cursor, number)
        while cells[0].method == GRID and next_circle(shared, band_search, design, cells[0]):
            if not _start_cells(design, cells):
                break
            _solve(workspace, design, band_search.limit, part, cells)


def run(job: Job, shared: Shared) -> None:
    """Take the job's designs, or the parts of its one design's longitudes, until none is left."""
    try:
        _take_designs(job, shared)
    except Exception:
        report_failure(shared.counters)
