"""A ceiling on the time in which requests are late, at any one longitude of a circle.

See "The worst place" in kernels/README.md. Let f(x) be the length of the late spans that one step
puts at longitude x. Over n steps, a place x gathers the sum of f(x - k drift). By Koksma's
inequality, that is at most

    n * the mean of f  +  the unevenness of the n offsets * the sum of the rises of f

Times are in seconds, and longitudes in radians.
"""

import numpy as np

from ..runtime.compiler import inline, kernel
from ..runtime.primitives import unsigned
from ..template.lobes import BUFFER_FULL
from .intervals import NO_NEXT_ACCESS
from .pieces import Longitudes, append_gaps, end_at, lasting_over, start_at
from .window import Window
from .workspace import Workspace

FEWEST_SPARE_STEPS = 16


@kernel
def unevenness(drift: float, count: int) -> float:
    """Return by how many, at most, an arc holds more than its share of some multiples of a drift.

    There are `count` multiples, at least two, and the drift is in turns. By the three-gap theorem,
    the next one around the circle is `up` multiples later, or `down` earlier, or both.
    """
    up = 1
    up_gap = drift - np.floor(drift)
    down = 1
    down_gap = 1 - up_gap
    while up + down < count:
        if up_gap < down_gap:
            down += up
            down_gap -= up_gap
        else:
            up += down
            up_gap -= down_gap

    multiple = 0
    excess = 0.0  # of the multiples so far, over their share
    least = 0.0
    most = 0.0
    for _ in range(count - 1):
        goes_up = multiple + up < count or multiple < down
        goes_down = multiple + up >= count
        multiple += goes_up * up - goes_down * down
        excess += 1 - count * (goes_up * up_gap + goes_down * down_gap)
        least = min(least, excess)
        most = max(most, excess)
    return 1 + most - least


@inline
def _steps_that_reach(window: Window, reach: float) -> int:
    """Return at least the count of steps at which a time of this length meets the window.

    It is rounded up, so that neighbouring circles share their unevenness.
    """
    spare_steps = FEWEST_SPARE_STEPS
    while spare_steps * window.step < reach:
        spare_steps *= 2
    return int(window.length / window.step) + spare_steps + 2


@inline
def write_most_late(workspace: Workspace, count: int, window: Window) -> bool:
    """Set the totals' `most_late`, from the search's `count` intervals. False if a buffer is full.

    It is infinite if the circle has a hole.
    """
    template = workspace.template
    totals = workspace.totals[0]
    totals.most_late = np.inf
    integral = 0.0
    rises = 0.0
    first_start = 0.0
    last_end = 0.0
    for index in range(count):
        interval = workspace.search.final[unsigned(index)]
        if interval.next_lobe == NO_NEXT_ACCESS:
            return True
        if interval.longest_gap <= window.deadline:
            continue
        lobe = template.lobes[unsigned(interval.current_lobe)]
        inside_tips = Longitudes(max(interval.west, lobe.west), min(interval.east, lobe.east))
        piece_count = append_gaps(workspace.pieces, 0, template, interval, inside_tips)
        if piece_count == BUFFER_FULL:
            return False
        east_late = 0.0
        for number in range(piece_count):
            piece = workspace.pieces[unsigned(number)]
            west, east = lasting_over(piece, window.deadline)
            if west >= east:
                continue
            west_late = end_at(piece, west) - start_at(piece, west) - window.deadline
            rises += max(west_late - east_late, 0.0)
            east_late = end_at(piece, east) - start_at(piece, east) - window.deadline
            rises += max(east_late - west_late, 0.0)
            integral += 0.5 * (west_late + east_late) * (east - west)
            first_start = min(first_start, start_at(piece, west), start_at(piece, east))
            last_end = max(last_end, end_at(piece, west), end_at(piece, east))

    summary = workspace.schedule.summary[0]
    drift = summary.drift / summary.spacing
    step_count = _steps_that_reach(window, last_end - first_start)
    known = workspace.offsets[0]
    if known.drift != drift or known.step_count != step_count:
        known.drift = drift
        known.step_count = step_count
        known.unevenness = unevenness(drift, step_count)
    totals.most_late = step_count * integral / summary.spacing + known.unevenness * rises
    return True
