"""Tallying one block of a design's longitudes, with as much room as that turns out to take."""

from typing import NamedTuple

import numpy as np

from ..geometry.numerics import DEGREE, ceil, sincos
from ..grid.scene import Scene
from ..grid.tally import COS_SITE, ROWS, SIN_SITE, SITE, Block, at, new_rows
from ..grid.timeline import EVENT, HEAP_FULL, OUT_OF_ORDER, Span, play
from .compiler import Array, Record, allocating, inline
from .records import NEARLY_A_TURN


class Bench(NamedTuple):
    """What one thread keeps from block to block."""

    control: Array
    sites: Array
    rows: Array
    levels: Array  # one number: the depth of sorting network that has sufficed so far


@allocating
def new_bench(control: Array, sites: Array) -> Bench:
    return Bench(control, sites, new_rows(ROWS), np.empty(1, np.int64))


@inline
def sites_and_step(bench: Bench, design: Record) -> tuple[int, float]:
    """How many longitudes there are, and their spacing; 0 for a list of sites."""
    if len(bench.sites) > 0:
        return len(bench.sites), 0.0
    return ceil(NEARLY_A_TURN / design.longitude_step), design.longitude_step * DEGREE


@allocating
def tally_block(bench: Bench, scene: Scene, span: Span, listing: Array) -> int:
    """Play a block into `bench.rows`, again with more levels or a larger heap until they suffice."""
    rows = bench.rows
    for site in range(span.size):
        index = span.first_site + site
        rows[at(SITE, site)] = bench.sites[index] if len(bench.sites) else index * scene.grid_step
    for site in range(span.size if len(scene.daylight.almanac) else 0):
        rows[at(SIN_SITE, site)], rows[at(COS_SITE, site)] = sincos(rows[at(SITE, site)])
    heap_size = 1024
    while True:
        block = Block(rows, bench.levels[0], new_rows(2 * bench.levels[0]), listing)
        outcome = play(bench.control, scene, span, block, np.empty(heap_size, EVENT))
        if outcome == HEAP_FULL:
            heap_size *= 4
        elif outcome == OUT_OF_ORDER:
            bench.levels[0] += 1 + bench.levels[0] // 2
        else:
            return outcome
