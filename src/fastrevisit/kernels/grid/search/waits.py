"""The longest wait at each of a few sites on one circle, for the search in tile_search.py."""

import numpy as np

from ....units import DEGREE, HOUR
from ...runtime.compiler import allocating
from ...runtime.primitives import as_int64
from ...runtime.types import Vector
from ..accesses.scenario import longest_wait, make_scenario
from ..accesses.timeline import SCENARIO_FULL
from ..gaps.gap_counter import GAP
from ..rows import FIRST_ENTRY, LAST_EXIT, LONGEST_GAP, at
from ..sites import Sites, block_of
from ..wait_list import no_wait_list
from ..workspace import GridWorkspace, count_block
from .tiles import Tile


@allocating
def solve_waits(
    workspace: GridWorkspace, tiles: Vector[Tile], count: int, limit_hours: float
) -> int:
    """Write the `wait` of the first `count` tiles, on the current circle. Return the outcome.

    That is the timeline's, which may give up once a wait is over `limit_hours`.
    """
    job = workspace.job
    longitudes = np.empty(count)
    for index in range(count):
        longitudes[index] = 0.5 * (tiles[index].west + tiles[index].east) * DEGREE
    sites = Sites(
        first_site=0,
        site_count=count,
        grid_step=0.0,
        longitude_ranges=job.longitude_ranges[:0],
        listed=longitudes,
    )

    workspace.sorting_depth[0] = 0
    buffer_scale = as_int64(1)
    while True:
        scenario, buffers_suffice = make_scenario(
            workspace.shared.addresses, job, workspace.design_fields, 0.0, False, buffer_scale
        )
        if buffers_suffice:
            first = as_int64(0)
            series_count = len(scenario.pass_series)
            block = block_of(sites, first, series_count, first, count, limit_hours * HOUR)
            no_gaps = np.empty((0, 0), GAP)
            outcome = count_block(workspace, scenario, sites, block, no_gaps, no_wait_list())
            if outcome != SCENARIO_FULL:
                break
        buffer_scale *= 2

    rows = workspace.site_rows
    for site in range(count):
        first_entry = rows[at(FIRST_ENTRY, site)]
        last_exit = rows[at(LAST_EXIT, site)]
        wait = longest_wait(scenario, first_entry, rows[at(LONGEST_GAP, site)], last_exit)
        tiles[site].wait = (wait + 2 * scenario.time_margin) / HOUR
    return outcome
