"""The grid method: accesses and gaps at each of a set of longitudes, for any design."""

import numpy as np

from ..geometry.numerics import HOUR
from ..geometry.orbit import resolve_orbit
from ..runtime.blocks import Bench, new_bench, sites_and_step, tally_block
from ..runtime.compiler import Array, Record, allocating, entry_point, fetch_add, kernel, whole
from ..runtime.job import needs_grid, seek, sensor_is_possible, write_covered, write_impossible, write_uniform
from ..runtime.records import (
    CANCELLED,
    DESIGN,
    EXISTS,
    NEXT_TASK,
    NOT_COVERED,
    OUT_OF_REACH,
    OUTPUT,
    PARTS,
    PARTS_DONE,
    TALLY_ROWS,
)
from .scene import Scene, make_scene
from .tally import BLOCK, COUNT, FIRST, LAST, LENGTH, LONGEST, OPENED, SQUARE, at
from .timeline import GAVE_UP, NOTHING_IN_REACH, OUT_OF_ROOM, Span

OUTCOME = OPENED  # a finished tally keeps its block's outcome in this row


@kernel
def _write_cell(tallies: Array, first: int, end: int, scene: Scene, cell: Record) -> None:
    seen = longest = leading = count = length = square = in_view = 0.0
    for site in range(first, end):
        last = tallies[LAST, site]
        if last >= 0:
            seen += 1
            leading = max(leading, tallies[FIRST, site])
            longest = max(longest, max(tallies[LONGEST, site], scene.window - last))
            count += tallies[COUNT, site]
            length += tallies[LENGTH, site]
            square += tallies[SQUARE, site]
            in_view += last - tallies[FIRST, site] - tallies[LENGTH, site]
    in_view = 0.0 if scene.sensor.instantaneous else max(in_view, 0.0) / (scene.window * (end - first))
    if seen == end - first and tallies[OUTCOME, first] != GAVE_UP:
        write_covered(cell, max(longest, leading), leading, count, length, square, in_view)
    else:
        hopeless = seen == 0 and tallies[OUTCOME, first] == NOTHING_IN_REACH
        write_uniform(cell, np.inf, 0.0, OUT_OF_REACH if hopeless else NOT_COVERED)
        cell.coverage, cell.time_in_view = seen / (end - first), in_view


@allocating
def _solve(bench: Bench, design: Record, fleet: Array, part: int, extra: Array, cells: Array) -> None:
    """Tally one part of a design's longitudes. Whichever part finishes last writes the results."""
    control, by_site = bench.control, len(bench.sites) > 0
    parts, (sites, step) = control[PARTS], sites_and_step(bench, design)
    tallies = extra if parts > 1 else np.empty((TALLY_ROWS, sites))
    limit = np.inf if by_site or parts > 1 else design.give_up_above * HOUR
    first, end, room = sites * part // parts, sites * (part + 1) // parts, whole(1)
    bench.levels[0] = 0
    scene, fits = make_scene(control, design, fleet, step, False, room)
    while first < end or not fits:
        span = Span(whole(0), len(scene.streams), first, min(BLOCK, end - first), limit)
        outcome = tally_block(bench, scene, span, np.empty((0, 0, 2))) if fits else OUT_OF_ROOM
        if outcome == OUT_OF_ROOM:
            room *= 2
            scene, fits = make_scene(control, design, fleet, step, False, room)
            continue
        for row in range(TALLY_ROWS):
            for site in range(span.size):
                tallies[row, first + site] = outcome if row == OUTCOME else bench.rows[at(row, site)]
        if outcome == GAVE_UP:
            tallies[OUTCOME, 0], limit = GAVE_UP, 0.0
        first += span.size
    if parts > 1 and fetch_add(control, PARTS_DONE, 1) < parts - 1:
        return

    for index in range(len(cells)):
        _write_cell(tallies, index, index + 1 if by_site else sites, scene, cells[index])


@entry_point("the grid method")
def run(
    base: Array, axes: Array, values: Array, control: Array, out: Array, fleet: Array, sites: Array, extra: Array
) -> None:
    """Take the job's designs, or the parts of its one design, until none is left."""
    fields, positions = base.copy(), np.empty(len(axes), np.int64)
    design, width = fields.view(DESIGN)[0], max(len(sites), 1)
    all_cells = out.reshape(-1).view(OUTPUT)
    bench = new_bench(control, sites)
    while True:
        index, part = divmod(fetch_add(control, NEXT_TASK, 1), control[PARTS])
        if index * width >= len(out) or fetch_add(control, CANCELLED, 0):
            return
        seek(axes, values, index, positions, fields)
        if not needs_grid(design):
            continue
        cells, orbit = all_cells[index * width : (index + 1) * width], resolve_orbit(design)
        possible = (len(fleet) > 0 or orbit.fault == EXISTS) and sensor_is_possible(design)
        for site in range(width):
            cells[site].altitude, cells[site].inclination = orbit.altitude, orbit.inclination
            if not possible:
                write_impossible(cells[site])
        if possible:
            _solve(bench, design, fleet, part, extra, cells)
