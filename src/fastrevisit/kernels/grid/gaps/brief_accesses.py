"""Drops the accesses that are shorter than `min_duration`, before they are counted.

Where a template is cut, one access comes in several *pieces*, in runs of their own. So each site
remembers its latest few accesses, and holds their pieces back until they add up to enough. Times
are in seconds.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.compiler import allocating, inline, kernel
from ...runtime.primitives import unsigned
from ...runtime.records import INSTANT, NO_ACCESS
from ...runtime.types import Matrix, Record, Vector, layout
from ..rows import ENTRY, EXIT, RunSource, at


class RecentAccess(Record):
    """The pieces so far of one satellite's access to one site."""

    entry: float
    exit: float  # NO_ACCESS for a free place
    satellite: int
    series_index: int


RECENT_ACCESS = layout(RecentAccess, np.int32)


class RecentAccesses(NamedTuple):
    """What a block's sites remember."""

    accesses: Matrix[RecentAccess]  # [site, place]
    forgotten_until: Vector[float]  # each site's latest exit that had to make room


@allocating
def new_recent_accesses(site_count: int, sorting_depth: int) -> RecentAccesses:
    """Return room for 2, 4, 8... accesses at each site, by the depth."""
    accesses = np.empty((site_count, 2 << sorting_depth), RECENT_ACCESS)
    forgotten_until = np.empty(site_count)
    for site in range(site_count):
        forgotten_until[site] = NO_ACCESS
        for place in range(accesses.shape[1]):
            accesses[site, place].exit = NO_ACCESS
    return RecentAccesses(accesses, forgotten_until)


@kernel
def drop_brief_accesses(
    recent: RecentAccesses, rows: Vector[float], source: RunSource, first_site: int, site_count: int
) -> bool:
    """Leave in the double rows only what is now known to be part of a long enough access.

    Return False if a piece may belong to an access that has been forgotten.
    """
    if not source.may_be_pieces:
        _drop_whole(rows, source.min_duration, site_count)
        return True
    for column in range(site_count):
        entry = rows[at(ENTRY, column)]
        if entry < 0:
            continue
        site = unsigned(first_site + column)
        if entry <= recent.forgotten_until[site] + INSTANT:
            return False
        entry, exit = _add_piece(recent, site, source, entry, rows[at(EXIT, column)])
        rows[at(ENTRY, column)] = entry
        rows[at(EXIT, column)] = exit
    return True


@inline
def _drop_whole(rows: Vector[float], min_duration: float, site_count: int) -> None:
    """Drop the brief ones among accesses that are whole."""
    for site in range(site_count):
        entry = rows[at(ENTRY, site)]
        exit = rows[at(EXIT, site)]
        if exit - entry < min_duration:
            entry = NO_ACCESS
            exit = NO_ACCESS
        rows[at(ENTRY, site)] = entry
        rows[at(EXIT, site)] = exit


@inline
def _add_piece(
    recent: RecentAccesses, site: int, source: RunSource, entry: float, exit: float
) -> tuple[float, float]:
    """Join a piece to those that it meets. Return what may now be counted, and has not been."""
    accesses = recent.accesses[site]
    whole_entry = entry
    whole_exit = exit
    uncounted_entry = entry
    uncounted_exit = exit
    oldest = accesses[0]
    for place in range(len(accesses)):
        access = accesses[unsigned(place)]
        meets = access.exit >= entry - INSTANT and access.entry <= exit + INSTANT
        is_own = access.satellite == source.satellite and access.series_index == source.series_index
        if meets and is_own:
            whole_entry = min(whole_entry, access.entry)
            whole_exit = max(whole_exit, access.exit)
            was_held_back = access.exit - access.entry < source.min_duration
            if was_held_back:
                uncounted_entry = min(uncounted_entry, access.entry)
                uncounted_exit = max(uncounted_exit, access.exit)
            access.exit = NO_ACCESS
        if access.exit < oldest.exit:
            oldest = access

    recent.forgotten_until[site] = max(recent.forgotten_until[site], oldest.exit)
    oldest.entry = whole_entry
    oldest.exit = whole_exit
    oldest.satellite = source.satellite
    oldest.series_index = source.series_index
    if whole_exit - whole_entry < source.min_duration:
        return NO_ACCESS, NO_ACCESS
    return uncounted_entry, uncounted_exit
