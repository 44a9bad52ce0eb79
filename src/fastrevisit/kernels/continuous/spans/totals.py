"""A site's other results, from each of its waits in the window. Times are in seconds."""

import numpy as np

from ....units import DAY, HOUR
from ...runtime.cells import write_covered
from ...runtime.compiler import inline, kernel
from ...runtime.records import INSTANT, OK, Cell
from ...runtime.work import WANT_QUANTILES
from ..gaps import record_gap_range
from ..places import write_site_quantiles
from ..results import share_on_time, share_seen, write_gap_totals
from ..window import Window
from .scopes import Passes


@inline
def add_wait(passes: Passes, start: float, end: float) -> None:
    """Add a wait to the totals, if there is one between these two times."""
    wait = min(end, passes.length) - start
    if wait <= INSTANT:
        return
    totals = passes.totals[0]
    totals.unseen_area += wait
    totals.late_area += max(wait - passes.deadline, 0.0)
    if start == 0:
        totals.longest_leading = wait
    if start == 0 or end >= passes.length:
        totals.cut_square_sum += wait * wait
        return
    totals.gap_count += 1
    totals.gap_sum += wait
    totals.gap_square_sum += wait * wait
    record_gap_range(totals, passes.gap_ranges, wait, wait, 1.0)


@kernel
def write_unbroken(cell: Cell) -> None:
    """Write the results of places that never wait, but for their rate of accesses."""
    longitude = cell.worst_longitude
    write_covered(cell, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0)
    cell.on_time = 1.0
    cell.always_on_time = 1.0
    cell.worst_longitude = longitude


@inline
def write_site(passes: Passes, wanted: int, has_totals: bool, cell: Cell) -> None:
    """Add a site's other results to the cell that has its longest wait."""
    tally = passes.spans.tally[0]
    totals = passes.totals[0]
    if cell.max_revisit == 0:
        write_unbroken(cell)
    elif has_totals and cell.status == OK:
        window = Window(passes.length, np.inf, passes.is_instantaneous, 0.0, passes.deadline)
        share_in_view = 0.0 if passes.is_instantaneous else share_seen(totals, window, 1.0)
        longitude = cell.worst_longitude
        totals.longest = tally.wait
        write_gap_totals(cell, totals, window, 1.0, share_in_view)
        cell.worst_longitude = longitude
        cell.on_time = share_on_time(totals, window, 1.0)
        if wanted & WANT_QUANTILES and totals.range_count > len(passes.gap_ranges):
            tally.overflowed = True
        elif wanted & WANT_QUANTILES and totals.gap_count > 0:
            write_site_quantiles(passes.gap_ranges, totals, cell)
    cell.always_on_time = cell.max_revisit * HOUR <= passes.deadline
    cell.accesses_per_day = tally.look_total * DAY / passes.length
