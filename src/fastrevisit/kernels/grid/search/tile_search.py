"""The worker that finds the longest wait in a band or a region, for designs that need the grid.

See "Searching on the grid" in kernels/README.md. A strip of latitudes is cut into *tiles* of
longitude. The site in the middle of a tile, with its limits shrunk by a margin that reaches the
tile's corners, bounds the wait in all of it. A tile whose bound is too high stays *open*.

The search walks north in strips. Each strip's open tiles are cut into tiles of half the size, in
two strips, and so on. Now and then it *probes*: it solves true sites in the open tiles, which may
raise the worst wait so far and so settle some. The smallest tiles are judged by a probe alone.

As in band/search.py, a scan comes before that walk, and a climb after it. Angles are in degrees,
and waits in hours.
"""

from math import hypot

import numpy as np

from ....units import HOUR
from ...band.search import (
    MOST_REFINEMENT,
    MOST_SLACK,
    is_decided,
    next_scan_latitude,
    record_if_worst,
    scan_is_unfinished,
    settling_limit,
    start_search,
    write_worst,
)
from ...geometry.numerics import clamp
from ...geometry.stretches import find_stretches
from ...runtime.cells import report_as_deliveries, wrapped_longitude
from ...runtime.circles import CONFIRMING, SCANNING, note_latitude
from ...runtime.compiler import allocating, inline, kernel
from ...runtime.cursor import new_cursor, seek
from ...runtime.job import CANCELLED, NEXT_TASK, Job, Shared
from ...runtime.primitives import fetch_add
from ...runtime.records import GRID, NOT_COVERED, OK, OUT_OF_REACH, Cell, Design
from ...runtime.workers import report_failure
from ..accesses.timeline import GAVE_UP, NOTHING_IN_REACH
from ..serving.service import job_delivers
from ..solve import start_design
from ..workspace import GridWorkspace, new_workspace
from .tiles import Strip, Tiling, lay_tiles, new_tiling, open_whole_strip, push_strips
from .waits import solve_waits

# A tile's *size* is half its height, and at most all its width, in degrees of arc.
FIRST_SIZE = 0.5
LARGEST_SIZE = 5.0
SMALLEST_SIZE = 0.00085  # a patch 0.002 degrees across holds the middle of some such tile
GROWTH = 1.5  # of the walk's size, after a strip with no open tiles
SHRINKAGE = 0.6  # after one that is mostly open

# Elliptical passes are drawn roughly, but for the last. A bound's margin is widened to match.
PROBE_DISPLACEMENT = 0.03  # km
DISPLACEMENT_PER_DEGREE = 1.0  # km for each degree of a bound's margin, which is 1% of it
WIDENING = 1.05

SCAN_STEP = 30.0
SCAN_SITES = 256  # on a circle
FIRST_CLIMB_STEP = 0.2
SHORTEST_CLIMB_STEP = 0.1
MOST_CLIMB_STEPS = 16
LEAST_GAIN = 1 / HOUR  # for a step to count as uphill
CLIMB_SITES = 64
CLIMB_REACH = 1.0  # to either side of the worst longitude
CONFIRMING_REACH = 0.002


def run(job: Job, shared: Shared) -> None:
    """Take the job's designs until none is left."""
    try:
        _take_designs(job, shared)
    except Exception:
        report_failure(shared.counters)


@allocating
def _take_designs(job: Job, shared: Shared) -> None:
    """Take designs from the shared counter, and search for those that need the grid."""
    cursor = new_cursor(job)
    design = cursor.design[0]
    workspace = new_workspace(job, shared, cursor.fields)
    tiling = new_tiling(job)
    while not fetch_add(shared.counters, CANCELLED, 0):
        number = fetch_add(shared.counters, NEXT_TASK, 1)
        if number >= job.designs:
            break
        cells = shared.cells[number : number + 1]
        seek(cursor, number)
        if cells[0].method == GRID and start_design(design, cells):
            _search(workspace, tiling, design, cells[0])
            if job_delivers(job):
                report_as_deliveries(cells)


@inline
def _may_stop(workspace: GridWorkspace, design: Design) -> bool:
    """Return whether the answer is known, or no longer wanted."""
    is_cancelled = fetch_add(workspace.shared.counters, CANCELLED, 0) != 0
    return is_cancelled or is_decided(workspace.band_search[0], design)


@allocating
def _search(workspace: GridWorkspace, tiling: Tiling, design: Design, cell: Cell) -> None:
    """Write into the cell the longest wait from `design.south` to `design.north`, and its place."""
    search = workspace.band_search[0]
    start_search(search, design, SCAN_STEP)
    search.stage = SCANNING
    while scan_is_unfinished(search, design) and not _may_stop(workspace, design):
        latitude = next_scan_latitude(search, design)
        _probe_evenly(workspace, tiling, design, cell, latitude, -np.inf, np.inf, SCAN_SITES)
    if design.samples_suffice:
        write_worst(search, design, cell)
        return

    size = FIRST_SIZE
    south = design.south
    while not _may_stop(workspace, design):
        north = min(south + 2 * size, design.north)
        open_share = _settle(workspace, tiling, design, cell, south, north, size)
        note_latitude(workspace.shared, design, north)
        if north == design.north:
            break
        if open_share == 0:
            size = min(GROWTH * size, LARGEST_SIZE)
        elif open_share > 0.5:
            size = max(SHRINKAGE * size, SMALLEST_SIZE)
        south = north

    _climb(workspace, tiling, design, cell)
    is_pattern = design.eccentricity > 0 and design.satellites > 1
    if is_pattern and search.worst_wait > 0 and not _may_stop(workspace, design):
        _confirm(workspace, tiling, design, cell)
    write_worst(search, design, cell)


@allocating
def _climb(workspace: GridWorkspace, tiling: Tiling, design: Design, cell: Cell) -> None:
    """Step north or south from the worst place, by longer steps for as long as that gains."""
    search = workspace.band_search[0]
    step = FIRST_CLIMB_STEP
    other_way_is_left = True
    for _ in range(MOST_CLIMB_STEPS):
        before = search.worst_wait
        if abs(step) < SHORTEST_CLIMB_STEP or before == 0 or _may_stop(workspace, design):
            return
        latitude = clamp(search.worst_latitude + step, design.south, design.north)
        if latitude != search.worst_latitude:
            west = tiling.worst_longitude[0] - CLIMB_REACH - abs(step)
            east = tiling.worst_longitude[0] + CLIMB_REACH + abs(step)
            _probe_evenly(workspace, tiling, design, cell, latitude, west, east, CLIMB_SITES)

        if search.worst_wait > before + LEAST_GAIN:
            step *= 2
            other_way_is_left = False
        elif other_way_is_left:
            step = -step
            other_way_is_left = False
        else:
            step *= 0.5
            other_way_is_left = True


@allocating
def _confirm(workspace: GridWorkspace, tiling: Tiling, design: Design, cell: Cell) -> None:
    """Solve the worst place with no displacement, and its neighbours in case it lies on an edge."""
    search = workspace.band_search[0]
    search.stage = CONFIRMING
    search.worst_wait -= MOST_REFINEMENT
    found = search.worst_wait
    west = tiling.worst_longitude[0] - CONFIRMING_REACH
    east = tiling.worst_longitude[0] + CONFIRMING_REACH
    _probe_evenly(workspace, tiling, design, cell, search.worst_latitude, west, east, CLIMB_SITES)
    if search.worst_wait == found:  # it was a sliver
        search.worst_wait += MOST_REFINEMENT


@allocating
def _settle(
    workspace: GridWorkspace,
    tiling: Tiling,
    design: Design,
    cell: Cell,
    south: float,
    north: float,
    size: float,
) -> float:
    """Go on until a strip hides nothing much worse than the worst so far, from tiles of this size.

    Return the share of those first tiles that stayed open.
    """
    search = workspace.band_search[0]
    strip_count = open_whole_strip(tiling, south, north, size)
    first_tiles = 0
    first_open_count = 0
    while strip_count > 0 and not _may_stop(workspace, design):
        strip = tiling.strips[strip_count - 1]
        limit = settling_limit(search, design, MOST_SLACK)
        middle = 0.5 * (strip.south + strip.north)
        is_smallest = strip.tile_size <= SMALLEST_SIZE
        half_height = 0.5 * (strip.north - strip.south)
        if is_smallest:
            half_height = 0.0
        tile_count, half_width = lay_tiles(tiling, strip, middle, half_height, limit)
        if tile_count == 0:
            strip_count -= 1
            continue
        strip.settled_to = tiling.tiles[tile_count - 1].east
        if is_smallest:
            _probe(workspace, tiling, design, cell, middle, tile_count)
            continue

        design.latitude = middle
        design.latitude_margin = WIDENING * hypot(half_height, half_width)
        design.displacement = DISPLACEMENT_PER_DEGREE * design.latitude_margin
        solve_waits(workspace, tiling.tiles, tile_count, np.inf)
        open_count = _list_open_tiles(tiling, strip, tile_count, limit)
        if strip.depth == 0:
            first_tiles += tile_count
            first_open_count += open_count
        if open_count == 0:
            continue
        strip_count = push_strips(tiling, strip_count, open_count)
        if strip.depth % 2 == 1:  # most open tiles are only loose bounds, and soon cleared
            smaller = tiling.strips[strip_count - 1]
            site_count, _ = lay_tiles(tiling, smaller, middle, 0.0, limit)
            _probe(workspace, tiling, design, cell, middle, site_count)
    return first_open_count / max(first_tiles, 1)


@kernel
def _list_open_tiles(tiling: Tiling, strip: Strip, tile_count: int, limit: float) -> int:
    """Copy the tiles that wait over the limit to after the strip's open tiles. Return how many."""
    count = 0
    for index in range(tile_count):
        if tiling.tiles[index].wait > limit:
            tiling.open_tiles[strip.end_open_tile + count] = tiling.tiles[index]
            count += 1
    return count


@allocating
def _probe_evenly(
    workspace: GridWorkspace,
    tiling: Tiling,
    design: Design,
    cell: Cell,
    latitude: float,
    west: float,
    east: float,
    site_count: int,
) -> None:
    """Probe about so many sites of the region on one circle, between two longitudes."""
    stretches = tiling.outline.stretches
    width = 0.0
    for index in range(find_stretches(tiling.outline, latitude, latitude)):
        stretch = stretches[index]
        width += clamp(stretch.east, west, east) - clamp(stretch.west, west, east)
    arc = width * np.cos(np.radians(latitude))
    open_whole_strip(tiling, latitude, latitude, max(arc / site_count, SMALLEST_SIZE))
    tiling.open_tiles[0].west = west
    tiling.open_tiles[0].east = east
    count, _ = lay_tiles(tiling, tiling.strips[0], latitude, 0.0, 0.0)
    _probe(workspace, tiling, design, cell, latitude, count)


@allocating
def _probe(
    workspace: GridWorkspace,
    tiling: Tiling,
    design: Design,
    cell: Cell,
    latitude: float,
    count: int,
) -> None:
    """Solve the true sites in the middles of the first `count` tiles, and keep the worst."""
    if count == 0:
        return
    search = workspace.band_search[0]
    tiles = tiling.tiles
    design.latitude = latitude
    design.latitude_margin = 0.0
    design.displacement = PROBE_DISPLACEMENT
    if search.stage == CONFIRMING:
        design.displacement = 0.0
    outcome = solve_waits(workspace, tiles, count, design.give_up_above)

    worst = tiles[0]
    for index in range(count):
        if tiles[index].wait > worst.wait:
            worst = tiles[index]
    longitude = 0.5 * (worst.west + worst.east)
    cell.max_revisit = worst.wait
    cell.worst_longitude = wrapped_longitude(longitude)
    if outcome == NOTHING_IN_REACH:
        cell.status = OUT_OF_REACH
    elif outcome == GAVE_UP or worst.wait == np.inf:
        cell.status = NOT_COVERED
        cell.max_revisit = np.inf
    else:
        cell.status = OK
    if record_if_worst(search, design, cell):
        tiling.worst_longitude[0] = longitude
