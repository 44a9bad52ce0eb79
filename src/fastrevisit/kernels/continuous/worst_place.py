"""The longest wait over some stretches of a circle, and where it is.

The circle's intervals hold every gap. So this looks for the longest one that has a landing inside
the window. See "Sites and stretches" in kernels/README.md. Times are in seconds.
"""

import numpy as np

from ...units import DEGREE
from ..geometry.stretches import first_reaching
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.records import INSTANT
from ..runtime.types import Vector
from ..template.lobes import BUFFER_FULL, NEGLIGIBLE_WIDTH
from .first_accesses import list_leading_gaps, opening_part
from .intervals import NO_NEXT_ACCESS, Interval
from .landings import Landing, next_landing, start_landings
from .pieces import (
    NEVER,
    Longitudes,
    Piece,
    append_gaps,
    end_at,
    ending_after,
    lasting_over,
    part_between,
    start_at,
    starting_after,
    starting_before,
)
from .window import Window
from .workspace import Workspace, WorstPlace

# A gap is often longest at a tip, where rounding decides whether a site has it. So the place that
# is named lies this far (rad) inside its interval, unless that shortens the wait by too much (s).
INSET = 1e-5
MOST_LOST_BY_INSET = 1.0
ROUNDING = 1e-6  # s


@inline
def _wait_at(piece: Piece, x: float, delay: float, window: Window) -> float:
    """Return how much of a delayed gap lies in the window, at longitude x; inf if that is all."""
    start = max(start_at(piece, x) + delay, 0.0)
    end = min(end_at(piece, x) + delay, window.length)
    wait = end - start + 2 * window.time_margin
    if wait >= window.length - 2 * INSTANT:
        return np.inf
    return wait


@inline
def _with_ends(
    longest: float, where: float, piece: Piece, part: Longitudes, delay: float, window: Window
) -> tuple[float, float]:
    """Return the longest wait and its longitude, once the two ends of a part are counted too."""
    if part.west > part.east:
        return longest, where
    west_wait = _wait_at(piece, part.west, delay, window)
    east_wait = _wait_at(piece, part.east, delay, window)
    if east_wait > max(west_wait, longest):
        return east_wait, part.east
    if west_wait > longest:
        return west_wait, part.west
    return longest, where


@kernel
def _longest_wait(
    pieces: Vector[Piece], count: int, longitudes: Longitudes, delay: float, window: Window
) -> tuple[float, float]:
    """Return the longest wait that delayed pieces have in some longitudes, and its longitude."""
    longest = -np.inf
    where = longitudes.west
    for index in range(first_reaching(pieces, count, longitudes.west), count):
        piece = pieces[unsigned(index)]
        part = part_between(piece, longitudes.west, longitudes.east)
        if part.west > part.east:
            break
        if piece.end > 0.5 * NEVER:  # if it starts earlier, a leading gap stands for it
            part = starting_after(piece, part, -delay)
        # A wait is linear, but for a corner where the window begins to cut either end of it.
        cut_at_start = starting_before(piece, part, -delay)
        cut_at_end = ending_after(piece, part, window.length - delay)
        longest, where = _with_ends(longest, where, piece, part, delay, window)
        longest, where = _with_ends(longest, where, piece, cut_at_start, delay, window)
        longest, where = _with_ends(longest, where, piece, cut_at_end, delay, window)
    return longest, where


@kernel
def _inset_place(
    pieces: Vector[Piece], count: int, landing: Landing, window: Window, wait: float, x: float
) -> float:
    """Return a longitude near x that has about its wait, and room on both sides that has too."""
    room = landing.east - landing.west
    if wait < np.inf:
        room = min(room, 2 * INSET)
    while room > NEGLIGIBLE_WIDTH:
        for far_end in (x + room, x - room):
            has_wait = landing.west <= far_end <= landing.east
            for place in (far_end, 0.5 * (x + far_end)):
                if has_wait:
                    site = Longitudes(place, place)
                    wait_there, _ = _longest_wait(pieces, count, site, landing.delay, window)
                    has_wait = wait_there >= wait - MOST_LOST_BY_INSET
            if has_wait:
                return 0.5 * (x + far_end)
        room *= 0.5
    return x


@inline
def _record_if_worst(
    worst: WorstPlace,
    pieces: Vector[Piece],
    count: int,
    landing: Landing,
    window: Window,
    limit: float,
) -> bool:
    """Keep a landing's longest wait over `count` pieces if it is the worst. Return True if so."""
    overlap = Longitudes(landing.west, landing.east)
    wait, x = _longest_wait(pieces, count, overlap, landing.delay, window)
    if wait <= worst.wait:
        return False
    if wait <= limit:  # else its place is not wanted
        x = _inset_place(pieces, count, landing, window, wait, x)
    worst.wait = wait
    worst.longitude = (x + landing.to_earth) / DEGREE
    return True


@inline
def _may_be_beaten(worst: WorstPlace, limit: float) -> bool:
    """Return whether a longer wait than the worst so far could be found, and would be wanted."""
    return worst.wait <= limit and worst.wait < np.inf


@inline
def _gap_to_beat(worst: WorstPlace, window: Window) -> float:
    """Return the length that a gap must exceed to be the worst wait, or to span the window."""
    return min(worst.wait + ROUNDING, window.length - 2 * INSTANT) - 2 * window.time_margin


@kernel
def _next_longer(pieces: Vector[Piece], count: int, length: float, west: float) -> Longitudes:
    """Return the first range from `west` on whose gaps are over a length, and room to inset."""
    found = Longitudes(np.inf, -np.inf)
    for index in range(first_reaching(pieces, count, west), count):
        longer = lasting_over(pieces[unsigned(index)], length)
        if longer.east > west:
            found = Longitudes(min(found.west, longer.west), longer.east)
        elif found.west <= found.east:
            break
    first = pieces[0]
    last = pieces[unsigned(count - 1)]
    return Longitudes(
        max(max(found.west, west) - 2 * INSET, first.west), min(found.east + 2 * INSET, last.east)
    )


@inline
def _lands_over_limit(
    workspace: Workspace, interval: Interval, window: Window, limit: float
) -> bool:
    """Return whether an interval surely has a wait over the limit, without reading a curve."""
    lobes = workspace.template.lobes
    lobe = lobes[unsigned(interval.current_lobe)]
    least_gap = NEVER
    if interval.next_lobe != NO_NEXT_ACCESS:
        next_entry = lobes[unsigned(interval.next_lobe)].first_entry + interval.next_delay
        least_gap = next_entry - lobe.last_exit
    if least_gap <= limit:
        return False
    earliest = -lobe.first_exit - interval.current_delay
    latest = window.length - limit - INSTANT - lobe.last_exit - interval.current_delay
    shift = workspace.schedule.lobes[unsigned(interval.current_place)].shift
    start_landings(workspace.target, interval.west, interval.east, shift, earliest, latest)
    return next_landing(workspace.target)


@inline
def _land_interval(workspace: Workspace, interval: Interval, window: Window, limit: float) -> bool:
    """Record the longest wait among an interval's landings. False if the workspace is too small."""
    worst = workspace.worst[0]
    pieces = workspace.pieces
    target = workspace.target
    if _lands_over_limit(workspace, interval, window, limit):
        worst.wait = np.inf
        return True
    whole = Longitudes(interval.west, interval.east)
    count = append_gaps(pieces, 0, workspace.template, interval, whole)
    if count == BUFFER_FULL:
        return False

    lobe = workspace.template.lobes[unsigned(interval.current_lobe)]
    if interval.next_lobe == NO_NEXT_ACCESS:
        earliest = -lobe.last_exit - interval.current_delay
    else:
        earliest = -interval.latest_entry - interval.current_delay
    latest = window.length - lobe.first_exit - interval.current_delay
    shift = workspace.schedule.lobes[unsigned(interval.current_place)].shift

    # Only the longitudes that could be worst need to land, and each new worst leaves fewer.
    landing = target.landing[0]
    landed_to = interval.west
    while landed_to < interval.east and _may_be_beaten(worst, limit):
        part = _next_longer(pieces, count, _gap_to_beat(worst, window), landed_to)
        if part.west > part.east:
            break
        start_landings(target, part.west, part.east, shift, earliest, latest)
        while _may_be_beaten(worst, limit) and next_landing(target):
            if _record_if_worst(worst, pieces, count, landing, window, limit):
                left = _next_longer(pieces, count, _gap_to_beat(worst, window), landed_to)
                if left.west > landing.part_east:
                    break
                landing.part_west = left.west
                landing.part_east = min(left.east, landing.part_east)
        landed_to = landing.part_east
    return True


@inline
def _try_leading_gaps(
    workspace: Workspace, interval_count: int, window: Window, look_ahead: float, limit: float
) -> bool:
    """Record the longest wait for a first access. Return False if the workspace is too small."""
    worst = workspace.worst[0]
    landing = workspace.target.landing[0]
    for stretch_index in range(landing.stretch_count):
        part = opening_part(workspace, stretch_index, -np.inf)
        while _may_be_beaten(worst, limit):
            count = list_leading_gaps(workspace, window, look_ahead, part, interval_count)
            if count == BUFFER_FULL:
                return False
            landing.west = part.west
            landing.east = part.east
            landing.delay = 0.0
            landing.to_earth = landing.node_longitude
            _record_if_worst(worst, workspace.pieces, count, landing, window, limit)
            part = opening_part(workspace, stretch_index, part.east)
            if part.west >= part.east:
                break
    return True


@inline
def find_worst_place(
    workspace: Workspace,
    count: int,
    longest: float,
    window: Window,
    look_ahead: float,
    limit: float,
) -> bool:
    """Raise the workspace's `worst` to the longest wait on its target, given `count` intervals.

    `longest` is from `longest_gap`. It may stop at any wait over `limit`. Return False if the
    workspace is too small.
    """
    worst = workspace.worst[0]
    intervals = workspace.search.final
    likeliest = 0
    for index in range(count):
        if intervals[index].longest_gap == longest:
            likeliest = index

    # The longest nearly always lands, which rules out the others unseen. If not, go backwards,
    # since those that were found last tend to be longest.
    for turn in range(likeliest, likeliest - count, -1):
        index = turn
        if turn < 0:
            index += count
        interval = intervals[unsigned(index)]
        may_be_worse = interval.longest_gap > _gap_to_beat(worst, window)
        if not _may_be_beaten(worst, limit):
            return True
        if may_be_worse and not _land_interval(workspace, interval, window, limit):
            return False

    # Some longitudes may have had no access for long before the window, and so follow no interval.
    if longest == np.inf:
        return _try_leading_gaps(workspace, count, window, look_ahead, limit)
    return True
