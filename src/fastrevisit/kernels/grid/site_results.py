"""The totals of a circle's sites, and the cells that are pooled from them."""

import numpy as np

from ...units import DEGREE, HOUR
from ..runtime.cells import wrapped_longitude, write_covered, write_uniform
from ..runtime.compiler import inline, kernel
from ..runtime.job import SITE_TOTAL_ROWS
from ..runtime.primitives import unsigned
from ..runtime.records import INSTANT, NOT_COVERED, OUT_OF_REACH, Cell
from ..runtime.types import Matrix, Vector
from .accesses.scenario import Scenario, longest_wait
from .accesses.timeline import GAVE_UP, NOTHING_IN_REACH
from .rows import (
    FIRST_ENTRY,
    GAP_COUNT,
    GAP_SQUARE_SUM,
    GAP_SUM,
    LAST_EXIT,
    LATE_SUM,
    LONGEST_GAP,
    PERCENTILE_WAIT,
    STRANDED_SQUARE_SUM,
    STRANDED_SUM,
    TOTAL_ROWS,
    at,
)
from .serving.service import delivers, has_deadline
from .sites import SiteBlock, Sites, is_included, longitude_of

# A circle's *results* are a table with a column for each site. Its rows are the site totals, and
# then one more for the outcome of the site's timeline.
OUTCOME = TOTAL_ROWS
assert OUTCOME + 1 == SITE_TOTAL_ROWS
OUTSIDE_REGION = -2.0  # in place of the last exit of an excluded site


@kernel
def store_block(
    site_rows: Vector[float], block: SiteBlock, outcome: int, results: Matrix[float], first: int
) -> None:
    """Copy a block's totals and its outcome into the circle's results, from column `first` on."""
    for row in range(TOTAL_ROWS):
        for site in range(block.site_count):
            results[row, unsigned(first + site)] = site_rows[at(row, site)]
    for site in range(block.site_count):
        results[OUTCOME, unsigned(first + site)] = outcome
    for site in range(block.site_count * block.has_excluded_sites):
        if not is_included(site_rows, block, site):
            results[LAST_EXIT, first + site] = OUTSIDE_REGION


@kernel
def write_cell(
    results: Matrix[float], sites: Sites, first: int, end: int, scenario: Scenario, cell: Cell
) -> None:
    """Pool the results of the sites from `first` to `end`, and write them into a cell."""
    included_count = 0.0
    seen_count = 0.0
    worst_wait = 0.0
    worst_site = first
    percentile_wait = 0.0
    latest_first_entry = 0.0
    gap_count = 0.0
    gap_sum = 0.0
    gap_square_sum = 0.0
    cut_square_sum = 0.0
    seconds_in_view = 0.0
    for column in range(first, end):
        site = unsigned(column)
        last_exit = results[LAST_EXIT, site]
        if last_exit == OUTSIDE_REGION:
            continue
        included_count += 1
        first_entry = results[FIRST_ENTRY, site]
        wait = longest_wait(scenario, first_entry, results[LONGEST_GAP, site], last_exit)
        if last_exit >= 0:
            seen_count += 1
            latest_first_entry = max(latest_first_entry, first_entry)
            gap_count += results[GAP_COUNT, site]
            gap_sum += results[GAP_SUM, site]
            gap_square_sum += results[GAP_SQUARE_SUM, site]
            last_wait = scenario.window - last_exit
            cut_square_sum += first_entry * first_entry + last_wait * last_wait
            seconds_in_view += last_exit - first_entry - results[GAP_SUM, site]
        percentile_wait = max(percentile_wait, results[PERCENTILE_WAIT, site])
        if wait > worst_wait:
            worst_wait = wait
            worst_site = column

    share_in_view = 0.0
    if not scenario.all_instantaneous:
        share_in_view = max(seconds_in_view, 0.0) / (scenario.window * included_count)
    outcome = results[OUTCOME, first]
    if seen_count == included_count and outcome != GAVE_UP:
        wait_integral = 0.5 * (gap_square_sum + cut_square_sum)
        write_covered(
            cell,
            worst_wait + 2 * scenario.time_margin,
            latest_first_entry,
            gap_count / included_count,
            gap_sum / included_count,
            gap_square_sum / included_count,
            wait_integral / (scenario.window * included_count),
            share_in_view,
        )
        cell.percentile_wait = percentile_wait / HOUR
    else:
        if seen_count == 0 and outcome == NOTHING_IN_REACH:
            status = OUT_OF_REACH
        else:
            status = NOT_COVERED
        write_uniform(cell, np.inf, 0.0, status)
        cell.coverage = seen_count / included_count
        cell.time_in_view = share_in_view

    degrees = longitude_of(sites, sites.first_site + worst_site) / DEGREE
    cell.worst_longitude = wrapped_longitude(degrees)
    if delivers(scenario.service) or has_deadline(scenario.service):
        _write_service(results, first, end, scenario, cell)


@inline
def _write_service(
    results: Matrix[float], first: int, end: int, scenario: Scenario, cell: Cell
) -> None:
    """Add to a cell how soon its sites' requests are served."""
    deadline = scenario.service.deadline
    included_count = 0.0
    punctual_count = 0.0
    on_time_sum = 0.0
    worst_on_time = 1.0
    seconds_served = 0.0
    wait_integral = 0.0
    for site in range(first, end):
        last_exit = results[LAST_EXIT, site]
        if last_exit == OUTSIDE_REGION:
            continue
        included_count += 1
        if last_exit < 0:
            worst_on_time = 0.0
            continue
        first_entry = results[FIRST_ENTRY, site]
        wait = longest_wait(scenario, first_entry, results[LONGEST_GAP, site], last_exit)
        punctual_count += wait <= deadline
        on_time = 1 - results[LATE_SUM, site] / (scenario.window - deadline)
        if on_time * scenario.window < INSTANT:  # which is what rounding leaves of nothing
            on_time = 0.0
        on_time_sum += on_time
        worst_on_time = min(worst_on_time, on_time)
        if delivers(scenario.service):
            seconds_served += last_exit - results[STRANDED_SUM, site]
            wait_integral += 0.5 * (
                results[GAP_SQUARE_SUM, site] - results[STRANDED_SQUARE_SUM, site]
            )

    cell.on_time = on_time_sum / included_count
    cell.worst_on_time = worst_on_time
    cell.always_on_time = punctual_count / included_count
    cell.served_share = seconds_served / (scenario.window * included_count)
    if cell.max_revisit < np.inf:
        cell.served_delivery = wait_integral / seconds_served / HOUR
