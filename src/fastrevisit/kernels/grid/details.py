"""The grid method's results that take single gaps or single satellites: quantiles, and accesses.

This runs after `grid.run` when they are wanted, or alone for a list of accesses.
"""

import numpy as np

from ..geometry.numerics import HOUR
from ..runtime.blocks import Bench, new_bench, sites_and_step, tally_block
from ..runtime.compiler import Array, Record, allocating, entry_point, fetch_add, kernel, whole
from ..runtime.job import needs_grid, seek
from ..runtime.records import (
    CANCELLED,
    DESIGN,
    NEXT_TASK,
    NO_SUCH_ORBIT,
    OK,
    OUTPUT,
    UNWRITTEN,
    WANT_ACCESS_RATE,
    WANT_QUANTILES,
    WANTED,
)
from .ranks import BINS, add_to_histogram, histogram_quantile, sort_gaps, sorted_quantile
from .scene import Scene, make_scene
from .tally import BLOCK, COUNT, FIRST, LAST, at
from .timeline import GAVE_UP, OUT_OF_ROOM, Span

LISTED_AT_ONCE = 1 << 22  # gaps


@allocating
def _list_gaps(bench: Bench, scene: Scene, span: Span, deepest: int) -> tuple[int, Array]:
    """Tally a block and list its gaps, given a guess at the most that one site has."""
    while True:
        listing = np.empty((span.size, deepest, 2))
        outcome = tally_block(bench, scene, span, listing)
        for site in range(span.size if deepest > 0 else 0):
            deepest = max(deepest, int(bench.rows[at(COUNT, site)]))
        if deepest == listing.shape[1] or outcome == GAVE_UP or outcome == OUT_OF_ROOM:
            return outcome, listing
        deepest += deepest // 4


@allocating
def _write_quantiles(bench: Bench, scene: Scene, sites: int, cells: Array) -> bool:
    """False if the scene lacks room."""
    by_site, first, size, deepest, total = len(bench.sites) > 0, 0, 1, 1, 0.0
    if not (by_site or 0 < cells[0].mean_revisit < np.inf):
        return True
    histogram = np.zeros((0 if by_site else BINS, 3))
    while first < sites:  # one site first, to learn how many fit in memory together
        span = Span(whole(0), len(scene.streams), first, min(size, sites - first), np.inf)
        outcome, listing = _list_gaps(bench, scene, span, deepest)
        if outcome == OUT_OF_ROOM or outcome == GAVE_UP:
            return outcome == GAVE_UP
        for site in range(span.size):
            gaps, count = listing[site], int(bench.rows[at(COUNT, site)])
            total += count
            if not by_site:
                add_to_histogram(histogram, gaps, count, cells[0].max_revisit * HOUR)
            elif count > 0:
                sort_gaps(gaps, count)
                cells[first + site].median_revisit = sorted_quantile(gaps, count, 0.5) / HOUR
                cells[first + site].p95_revisit = sorted_quantile(gaps, count, 0.95) / HOUR
        first, deepest = first + span.size, listing.shape[1]
        size = min(max(LISTED_AT_ONCE // deepest, 1), min(BLOCK, 64 * size))
    if not by_site:
        cells[0].median_revisit = histogram_quantile(histogram, total, 0.5) / HOUR
        cells[0].p95_revisit = histogram_quantile(histogram, total, 0.95) / HOUR
    return True


@kernel
def _append_accesses(rows: Array, gaps: Array, span: Span, site: int, table: Array, listed: int) -> None:
    """Write [site, satellite, start, end] for the accesses around one satellite's gaps at one site."""
    count = int(rows[at(COUNT, site)])
    for index in range(min(count + 1, len(table) - listed)):
        row = table[listed + index]
        row[0], row[1] = span.first_site + site, span.first_stream
        row[2] = (gaps[index - 1, 1] if index else rows[at(FIRST, site)]) / HOUR
        row[3] = (gaps[index, 0] if index < count else rows[at(LAST, site)]) / HOUR


@allocating
def _count_accesses(bench: Bench, scene: Scene, sites: int, design: Record, cells: Array, table: Array) -> bool:
    """Follow each satellite alone, listing its accesses if `table` has room. False if the scene lacks room."""
    by_site, rows, total, deepest = len(bench.sites) > 0, bench.rows, whole(0), min(len(table), 1)
    for index in range(len(cells)):
        cells[index].accesses_per_day = 0.0
    for satellite in range(len(scene.streams)):
        for first in range(0, sites, BLOCK):
            span = Span(satellite, satellite + 1, first, min(BLOCK, sites - first), np.inf)
            outcome, listing = _list_gaps(bench, scene, span, deepest)
            if outcome == OUT_OF_ROOM or outcome == GAVE_UP:
                return outcome == GAVE_UP
            deepest = listing.shape[1]
            for site in range(span.size):
                if rows[at(LAST, site)] >= 0:
                    _append_accesses(rows, listing[site], span, site, table, total)
                    total += int(rows[at(COUNT, site)]) + 1
                    cells[first + site if by_site else 0].accesses_per_day += rows[at(COUNT, site)] + 1
    for index in range(len(cells)):
        cells[index].accesses_per_day /= design.days * (1 if by_site else sites)
    return True


@entry_point("quantiles and access lists")
def run(
    base: Array, axes: Array, values: Array, control: Array, out: Array, fleet: Array, sites: Array, extra: Array
) -> None:
    fields, positions, bench = base.copy(), np.empty(len(axes), np.int64), new_bench(control, sites)
    design, all_cells, width = fields.view(DESIGN)[0], out.reshape(-1).view(OUTPUT), max(len(sites), 1)
    while not fetch_add(control, CANCELLED, 0):
        index = fetch_add(control, NEXT_TASK, 1)
        if index * width >= len(out):
            return
        seek(axes, values, index, positions, fields)
        cells = all_cells[index * width : (index + 1) * width]
        status, (count, step) = cells[0].status, sites_and_step(bench, design)
        if not needs_grid(design) or status == NO_SUCH_ORBIT:
            continue
        cells[0].status = UNWRITTEN  # until the rest is, in case memory runs out
        for task in (WANT_QUANTILES, WANT_ACCESS_RATE):
            room, done, bench.levels[0] = whole(1), not control[WANTED] & task, 0
            while not done:
                scene, done = make_scene(control, design, fleet, step, task == WANT_ACCESS_RATE, room)
                if done and task == WANT_QUANTILES:
                    done = _write_quantiles(bench, scene, count, cells)
                elif done:
                    done = _count_accesses(bench, scene, count, design, cells, extra)
                room *= 2
        cells[0].status = status
        for site in range(width if status == UNWRITTEN else 0):  # nothing ran before: only accesses are wanted
            cells[site].status = OK
