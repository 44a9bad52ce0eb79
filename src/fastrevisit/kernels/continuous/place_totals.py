"""The gaps and accesses of a whole window, added up over some stretches of a circle.

Each lobe's pieces are counted once for each landing, or in a long window by a drift table.
Times are in seconds. Totals are integrals over longitude, in radians; or for a site, plain sums.
"""

import numpy as np

from ..geometry.stretches import first_reaching, sort_by_west
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.records import INSTANT
from ..template.lobes import BUFFER_FULL, entry_curve, exit_curve
from .drift_table import NO_STEPS, landed_west_of, prepare_table
from .first_accesses import list_leading_gaps, opening_part
from .gaps import GapTotals, clear_totals, record_gap_range
from .landings import Target, is_site, next_landing, skip_landings, start_landings
from .pieces import (
    Longitudes,
    Piece,
    append_gaps,
    append_pieces,
    end_at,
    ending_after,
    ending_before,
    part_between,
    start_at,
    starting_after,
    starting_before,
)
from .schedule import ScheduledLobe
from .window import Window
from .workspace import Workspace

ROUNDING = 1e-13  # rad in each step; less than this has not landed at all


@inline
def _weight(target: Target, part: Longitudes) -> float:
    """Return how much some longitudes count: their width (rad), or 1 if the target is a site."""
    if part.west > part.east:
        return 0.0
    if is_site(target):
        return 1.0
    return part.east - part.west


@inline
def _mean_late_time(west_gap: float, east_gap: float, window: Window) -> float:
    """Return by how much gaps that lie evenly between two lengths outlast the deadline."""
    most = max(west_gap, east_gap) - window.deadline
    least = min(west_gap, east_gap) - window.deadline
    if most <= 0:
        return 0.0
    if least >= 0:
        return 0.5 * (most + least)
    return 0.5 * most * most / (most - least)


@inline
def _mean_square(west_gap: float, east_gap: float) -> float:
    """Return the mean square of gaps that lie evenly between two lengths."""
    return (west_gap * west_gap + west_gap * east_gap + east_gap * east_gap) / 3


@inline
def _add_cut(
    totals: GapTotals, west_wait: float, east_wait: float, weight: float, window: Window
) -> None:
    """Add waits that an end of the window cuts, and that lie evenly between two lengths."""
    totals.cut_square_sum += weight * _mean_square(west_wait, east_wait)
    totals.unseen_area += weight * 0.5 * (west_wait + east_wait)
    totals.late_area += weight * _mean_late_time(west_wait, east_wait, window)


@inline
def _add_complete(
    workspace: Workspace, piece: Piece, part: Longitudes, weight: float, window: Window
) -> None:
    """Add the gaps over a part of a piece, which have an access in the window at both ends."""
    totals = workspace.totals[0]
    west_gap = end_at(piece, part.west) - start_at(piece, part.west)
    east_gap = end_at(piece, part.east) - start_at(piece, part.east)
    mean_gap = 0.5 * (west_gap + east_gap)
    totals.gap_count += weight
    totals.gap_sum += weight * mean_gap
    totals.gap_square_sum += weight * _mean_square(west_gap, east_gap)
    totals.unseen_area += weight * mean_gap
    totals.late_area += weight * _mean_late_time(west_gap, east_gap, window)
    record_gap_range(totals, workspace.gap_ranges, west_gap, east_gap, weight)


@inline
def _add_clipped(
    workspace: Workspace, piece: Piece, part: Longitudes, delay: float, window: Window
) -> None:
    """Add those of a delayed piece's gaps that start inside the window."""
    target = workspace.target
    closes = window.length - INSTANT - delay
    part = starting_after(piece, part, INSTANT - delay)
    part = starting_before(piece, part, closes)
    complete = ending_before(piece, part, closes)
    weight = _weight(target, complete)
    if weight > 0:
        _add_complete(workspace, piece, complete, weight, window)
    trailing = ending_after(piece, part, closes)
    weight = _weight(target, trailing)
    if weight > 0:
        west_gap = window.length - start_at(piece, trailing.west) - delay
        east_gap = window.length - start_at(piece, trailing.east) - delay
        _add_cut(workspace.totals[0], west_gap, east_gap, weight, window)


@inline
def _add_from_table(workspace: Workspace, count: int, to_earth: float, window: Window) -> None:
    """Add the landings of the workspace's `count` pieces, in the steps that its drift table has."""
    table = workspace.drifts
    target = workspace.target
    landed_to = -np.inf
    landed = 0.0
    for index in range(count):
        piece = workspace.pieces[unsigned(index)]
        if piece.west != landed_to:
            landed = landed_west_of(table, target, piece.west + to_earth)
        before = landed
        landed = landed_west_of(table, target, piece.east + to_earth)
        landed_to = piece.east
        if landed - before > ROUNDING * table.made_for[1]:
            whole = Longitudes(piece.west, piece.east)
            _add_complete(workspace, piece, whole, landed - before, window)


@kernel
def _add_landings(
    workspace: Workspace, count: int, scheduled: ScheduledLobe, window: Window
) -> None:
    """Add every landing of the workspace's `count` pieces, which run from west to east."""
    pieces = workspace.pieces
    target = workspace.target
    landing = target.landing[0]
    first_start = np.inf
    last_start = -np.inf
    last_end = -np.inf
    for index in range(count):
        piece = pieces[unsigned(index)]
        first_start = min(first_start, piece.start, start_at(piece, piece.east))
        last_start = max(last_start, piece.start, start_at(piece, piece.east))
        last_end = max(last_end, piece.end, end_at(piece, piece.east))

    west = pieces[0].west
    east = pieces[count - 1].east
    start_landings(target, west, east, scheduled.shift, -last_start, window.length - first_start)
    lobe = workspace.template.lobes[scheduled.lobe]
    last_in_table = prepare_table(workspace.drifts, target, lobe, last_end, window)
    if last_in_table != NO_STEPS:
        _add_from_table(workspace, count, landing.part_to_earth, window)
    while next_landing(target):
        if 1 <= landing.step_number <= last_in_table:
            skip_landings(target, last_in_table)
            continue
        first = first_reaching(pieces, count, landing.west)
        last = first
        if landing.east > landing.west:
            last = min(first_reaching(pieces, count, landing.east), count - 1)
        opens_before = first_start + landing.delay > INSTANT
        closes_after = last_end + landing.delay < window.length - INSTANT
        is_inside = opens_before and closes_after
        stride = 1
        if is_inside and last > first + 1:
            # The pieces between the two ends count whole, and are added below.
            pieces[unsigned(first + 1)].more_copies += 1
            pieces[unsigned(last)].more_copies -= 1
            stride = last - first
        for index in range(first, last + 1, stride):
            piece = pieces[unsigned(index)]
            part = part_between(piece, landing.west, landing.east)
            if not is_inside:
                _add_clipped(workspace, piece, part, landing.delay, window)
            elif part.west <= part.east:
                _add_complete(workspace, piece, part, _weight(target, part), window)

    copies = 0.0
    for index in range(count):
        piece = pieces[unsigned(index)]
        copies += piece.more_copies
        if copies > 0:
            whole = Longitudes(piece.west, piece.east)
            _add_complete(workspace, piece, whole, copies * (piece.east - piece.west), window)


@inline
def add_gaps(workspace: Workspace, interval_count: int, window: Window) -> bool:
    """Add the gaps that start inside the window. Return False if the workspace is too small."""
    template = workspace.template
    intervals = workspace.search.final
    if interval_count == len(intervals):  # sorting needs a free place
        return False
    first = 0
    while first < interval_count:
        # The intervals of one scheduled lobe stand together.
        place = intervals[first].current_place
        end = first + 1
        while end < interval_count and intervals[end].current_place == place:
            end += 1
        sort_by_west(intervals, first, end)

        scheduled = workspace.schedule.lobes[place]
        lobe = template.lobes[scheduled.lobe]
        count = 0
        for index in range(first, end):
            interval = intervals[index]
            inside_tips = Longitudes(max(interval.west, lobe.west), min(interval.east, lobe.east))
            count = append_gaps(workspace.pieces, count, template, interval, inside_tips)
        if count == BUFFER_FULL:
            return False
        if count > 0:
            _add_landings(workspace, count, scheduled, window)
        first = end
    return True


@inline
def add_leading_gaps(
    workspace: Workspace, interval_count: int, window: Window, look_ahead: float
) -> tuple[float, bool]:
    """Add the waits for a first access. Return the weight of the longitudes that never have one.

    Also return whether the workspace sufficed.
    """
    totals = workspace.totals[0]
    closes = window.length - INSTANT
    target = workspace.target
    never_seen = 0.0
    for stretch_index in range(target.landing[0].stretch_count):
        part = opening_part(workspace, stretch_index, -np.inf)
        while True:
            count = list_leading_gaps(workspace, window, look_ahead, part, interval_count)
            if count == BUFFER_FULL:
                return never_seen, False
            for index in range(count):
                piece = workspace.pieces[unsigned(index)]
                inside = part_between(piece, part.west, part.east)
                never_seen += _weight(target, ending_after(piece, inside, closes))
                seen = ending_before(piece, inside, closes)
                if seen.west <= seen.east:
                    west_wait = end_at(piece, seen.west)
                    east_wait = end_at(piece, seen.east)
                    totals.longest_leading = max(totals.longest_leading, west_wait, east_wait)
                    _add_cut(totals, west_wait, east_wait, _weight(target, seen), window)
            part = opening_part(workspace, stretch_index, part.east)
            if part.west >= part.east:
                break
    _add_cut(totals, window.length, window.length, never_seen, window)
    return never_seen, True


@inline
def _count_under_way(
    workspace: Workspace, scheduled: ScheduledLobe, window: Window
) -> tuple[float, bool]:
    """Return a lobe's accesses that the window's end cuts, and whether the workspace sufficed."""
    lobe = workspace.template.lobes[scheduled.lobe]
    pieces = workspace.pieces
    target = workspace.target
    landing = target.landing[0]
    entry = entry_curve(lobe, 0.0, scheduled.delay)
    exit = exit_curve(lobe, 0.0, scheduled.delay)
    whole = Longitudes(lobe.west, lobe.east)
    count = append_pieces(pieces, 0, workspace.template.nodes, entry, exit, whole)

    closes = window.length - INSTANT
    earliest = closes - lobe.last_exit - scheduled.delay
    latest = closes - lobe.first_entry - scheduled.delay
    start_landings(target, lobe.west, lobe.east, scheduled.shift, earliest, latest)
    total = 0.0
    while next_landing(target):
        for index in range(count):
            piece = pieces[unsigned(index)]
            part = part_between(piece, landing.west, landing.east)
            part = starting_before(piece, part, closes - landing.delay)
            total += _weight(target, ending_after(piece, part, closes - landing.delay))
    return total, count != BUFFER_FULL


@inline
def count_landed_accesses(
    workspace: Workspace, interval_count: int, window: Window
) -> tuple[float, bool]:
    """Return the accesses in the window, and whether the workspace sufficed. It spoils the totals.

    The intervals must be those of a satellite on its own, as for `count_accesses`.
    """
    template = workspace.template
    intervals = workspace.search.final
    totals = workspace.totals[0]
    if interval_count == len(intervals):  # sorting needs a free place
        return 0.0, False
    sort_by_west(intervals, 0, interval_count)
    clear_totals(totals)
    under_way = 0.0
    for place in range(workspace.schedule.summary[0].lobe_count):
        scheduled = workspace.schedule.lobes[place]
        lobe = template.lobes[scheduled.lobe]

        # Each exit that ends an access is counted as a gap of no length.
        exit = exit_curve(lobe, 0.0, scheduled.delay)
        count = 0
        for index in range(interval_count):
            interval = intervals[index]
            if interval.current_lobe == scheduled.lobe:
                part = Longitudes(max(interval.west, lobe.west), min(interval.east, lobe.east))
                count = append_pieces(workspace.pieces, count, template.nodes, exit, exit, part)
        if count > 0:
            _add_landings(workspace, count, scheduled, window)

        cut_by_window, fits = _count_under_way(workspace, scheduled, window)
        if count == BUFFER_FULL or not fits:
            return 0.0, False
        under_way += cut_by_window
    return totals.gap_count + under_way, True
