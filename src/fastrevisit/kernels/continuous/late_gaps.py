"""The gaps that outlast the deadline: how many requests they make late, and which places they miss.

See "A deadline" in kernels/README.md. A gap's *late span* runs from its start to one deadline
before its end. As in gaps.py, times are in seconds and totals are integrals over longitude, in
radians.
"""

import numpy as np

from ...units import DEGREE
from ..geometry.numerics import clamp
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.types import Vector
from ..runtime.work import WANT_ALWAYS_ON_TIME, WANT_MOST_LATE
from ..template.lobes import BUFFER_FULL, NEGLIGIBLE_WIDTH, Template
from .arcs import append_recurring, cover
from .first_accesses import has_room_for_opening, list_leading_gaps, widest_opening
from .interfaces import unpack_workspace
from .intervals import NO_NEXT_ACCESS, Interval
from .late_ceiling import write_most_late
from .pieces import (
    Longitudes,
    Piece,
    append_gaps,
    end_at,
    ending_after,
    lasting_over,
    part_between,
    start_at,
)
from .window import (
    Window,
    first_after_end,
    first_after_start,
    look_ahead_for,
    next_edge_crossing,
    requests_that_count,
    time_inside,
)
from .workspace import Workspace, report_room


def find_late(parcel: int, count: int, window: Window, wanted: int, is_whole_circle: bool) -> None:
    """Set the totals of late requests, from the search's `count` intervals and `longest_gap`.

    `late_area` is that of the whole circle, and holds only if every interval has a next access.
    `punctual_width`, if it is wanted, is of one spacing of the circle or else of the target's
    stretches. `most_late` is set if it is wanted. This is called by address, and leaves its outcome
    in the workspace.
    """
    (workspace,) = unpack_workspace(parcel)
    workspace.totals[0].late_area = 0.0
    arc_count = 0
    has_hole = False
    for index in range(count):
        interval = workspace.search.final[unsigned(index)]
        has_hole |= interval.next_lobe == NO_NEXT_ACCESS
        if interval.longest_gap > window.deadline:
            arc_count = _add_interval(workspace, interval, window, arc_count)

    fits = arc_count != BUFFER_FULL
    if fits and wanted & WANT_ALWAYS_ON_TIME:
        fits = _find_punctual(workspace, count, arc_count, window, has_hole, is_whole_circle)
    if fits and wanted & WANT_MOST_LATE:
        fits = write_most_late(workspace, count, window)
    report_room(workspace, fits)


@inline
def _add_interval(workspace: Workspace, interval: Interval, window: Window, arc_count: int) -> int:
    """Add an interval's late spans. Return the new count of their arcs, or BUFFER_FULL."""
    template = workspace.template
    lobe = template.lobes[unsigned(interval.current_lobe)]
    shift = workspace.schedule.lobes[unsigned(interval.current_place)].shift
    inside_tips = Longitudes(max(interval.west, lobe.west), min(interval.east, lobe.east))
    piece_count = append_gaps(workspace.pieces, 0, template, interval, inside_tips)
    if piece_count == BUFFER_FULL:
        return BUFFER_FULL
    if piece_count > 1 and _is_late_alike(template, interval, window):
        _average_into_first(workspace.pieces, piece_count)
        piece_count = 1
    for index in range(piece_count):
        piece = workspace.pieces[unsigned(index)]
        if interval.next_lobe == NO_NEXT_ACCESS:  # as far as the search looked
            piece.end = piece.start + look_ahead_for(window, np.inf)
        part = lasting_over(piece, window.deadline)
        if part.west < part.east:
            arc_count = _add_late_spans(workspace, piece, part, shift, window, arc_count)
    return arc_count


@inline
def _is_late_alike(template: Template, interval: Interval, window: Window) -> bool:
    """Return whether all an interval's gaps are surely late, with the same recurrences counted."""
    if interval.next_lobe == NO_NEXT_ACCESS:
        return False
    lobe = template.lobes[unsigned(interval.current_lobe)]
    first_start = lobe.first_exit + interval.current_delay
    last_start = lobe.last_exit + interval.current_delay
    next_lobe = template.lobes[unsigned(interval.next_lobe)]
    to_late_end = interval.current_delay + interval.next_delay - window.deadline
    first_end = next_lobe.first_entry + to_late_end
    last_end = next_lobe.last_entry + to_late_end

    requests = requests_that_count(window)
    starts_alike = next_edge_crossing(requests, first_start, last_start, 0.0) == 1
    ends_alike = next_edge_crossing(requests, first_end, last_end, 0.0) == 1
    return first_end > last_start and starts_alike and ends_alike


@inline
def _average_into_first(pieces: Vector[Piece], count: int) -> None:
    """Make the first piece as wide as all of them, with their mean start and end throughout."""
    start_integral = 0.0
    end_integral = 0.0
    for index in range(count):
        piece = pieces[unsigned(index)]
        middle = 0.5 * (piece.west + piece.east)
        start_integral += (piece.east - piece.west) * start_at(piece, middle)
        end_integral += (piece.east - piece.west) * end_at(piece, middle)
    first = pieces[0]
    first.east = pieces[unsigned(count - 1)].east
    first.start = start_integral / (first.east - first.west)
    first.end = end_integral / (first.east - first.west)
    first.start_slope = 0.0
    first.end_slope = 0.0


@inline
def _add_late_spans(
    workspace: Workspace,
    piece: Piece,
    part: Longitudes,
    shift: float,
    window: Window,
    arc_count: int,
) -> int:
    """Do as `_add_interval`, for a part of a piece in which every gap outlasts the deadline."""
    requests = requests_that_count(window)
    west_start = start_at(piece, part.west)
    east_start = start_at(piece, part.east)
    west_end = end_at(piece, part.west) - window.deadline
    east_end = end_at(piece, part.east) - window.deadline
    width = part.east - part.west
    share = 0.0
    while share < 1:
        # Take a part in which the same recurrences count at every longitude.
        until = min(
            next_edge_crossing(requests, west_start, east_start, share),
            next_edge_crossing(requests, west_end, east_end, share),
        )
        middle = 0.5 * (share + until)
        start = west_start + middle * (east_start - west_start)
        end = west_end + middle * (east_end - west_end)
        workspace.totals[0].late_area += width * (until - share) * time_inside(requests, start, end)

        west = part.west + share * width + shift
        east = part.west + until * width + shift
        first_step = int(first_after_start(requests, end))
        end_step = int(first_after_end(requests, start))
        arc_count = append_recurring(workspace.arcs, arc_count, west, east, first_step, end_step)
        share = until
    return arc_count


@inline
def _find_punctual(
    workspace: Workspace,
    interval_count: int,
    arc_count: int,
    window: Window,
    has_hole: bool,
    is_whole_circle: bool,
) -> bool:
    """Set `punctual_width` to what the late arcs leave. False if the workspace is too small."""
    summary = workspace.schedule.summary[0]
    covered = workspace.arcs.covered
    covered_count = cover(workspace.arcs, arc_count, summary.drift, summary.spacing)
    if covered_count == BUFFER_FULL or not has_room_for_opening(workspace.template):
        return False

    workspace.totals[0].punctual_width = 0.0
    for index in range(covered_count + 1):
        west = 0.0
        if index > 0:
            west = covered[unsigned(index - 1)].east
        east = summary.spacing
        if index < covered_count:
            east = covered[unsigned(index)].west
        left = Longitudes(west, east)
        if not has_hole:
            _add_punctual(workspace, left, is_whole_circle)
        elif not _add_seen_in_time(workspace, left, interval_count, window, is_whole_circle):
            return False
    return True


@inline
def _add_seen_in_time(
    workspace: Workspace,
    longitudes: Longitudes,
    interval_count: int,
    window: Window,
    is_whole_circle: bool,
) -> bool:
    """Add those longitudes whose first access is in time. False if the workspace is too small.

    On a circle with holes, the wait for that access may follow no interval.
    """
    look_ahead = look_ahead_for(window, window.deadline)
    in_time_from = longitudes.west
    west = longitudes.west
    while west < longitudes.east:
        part = Longitudes(west, min(west + widest_opening(workspace), longitudes.east))
        count = list_leading_gaps(workspace, window, look_ahead, part, interval_count)
        if count == BUFFER_FULL:
            return False
        for index in range(count):
            piece = workspace.pieces[unsigned(index)]
            inside = part_between(piece, part.west, part.east)
            late = ending_after(piece, inside, window.deadline)
            if late.west < late.east:
                _add_punctual(workspace, Longitudes(in_time_from, late.west), is_whole_circle)
                in_time_from = late.east
        west = part.east
    _add_punctual(workspace, Longitudes(in_time_from, longitudes.east), is_whole_circle)
    return True


@kernel
def _add_punctual(workspace: Workspace, arc: Longitudes, is_whole_circle: bool) -> None:
    """Add an arc of the first spacing, or else what its repeats have in the target's stretches."""
    if arc.east - arc.west <= 2 * NEGLIGIBLE_WIDTH:
        return
    totals = workspace.totals[0]
    if is_whole_circle:
        totals.punctual_width += arc.east - arc.west
        return
    spacing = workspace.schedule.summary[0].spacing
    landing = workspace.target.landing[0]
    for index in range(landing.stretch_count):
        stretch = workspace.target.stretches[unsigned(index)]
        west = stretch.west * DEGREE - landing.node_longitude
        east = stretch.east * DEGREE - landing.node_longitude
        totals.punctual_width += _width_up_to(arc, spacing, east) - _width_up_to(arc, spacing, west)


@inline
def _width_up_to(arc: Longitudes, spacing: float, longitude: float) -> float:
    """Return the width of an arc's repeats from 0 to a longitude; negative west of 0."""
    width = arc.east - arc.west
    repeats = np.floor(longitude / spacing)
    return repeats * width + clamp(longitude - repeats * spacing - arc.west, 0.0, width)
