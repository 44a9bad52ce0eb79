"""A design's sites (its longitudes), and the blocks of them that are counted together."""

from typing import NamedTuple

import numpy as np

from ...units import DEGREE
from ..geometry.numerics import ceil
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.job import Job
from ..runtime.records import NEARLY_A_TURN, Design, LongitudeRange
from ..runtime.types import Vector
from .rows import INCLUDED_END, LONGITUDE, MAX_BLOCK_SITES, NEXT_INCLUDED, at


class Sites(NamedTuple):
    """A design's longitudes: the listed ones, or else consecutive multiples of `grid_step`."""

    first_site: int  # the first multiple, which may be negative; 0 for a list
    site_count: int
    grid_step: float  # rad; 0 for a list
    longitude_ranges: Vector[LongitudeRange]  # if any, only the multiples in these are included
    listed: Vector[float]  # rad, rising; each has a cell of its own


class SiteBlock(NamedTuple):
    """What one timeline covers: some neighbouring sites, and the pass series that fly over them."""

    first_series: int
    end_series: int  # one past the last
    first_site: int  # numbered as in `Sites`. Within the block, sites count from 0
    site_count: int
    has_excluded_sites: bool  # some lie between the longitude ranges of a region
    give_up_above: float  # s; the timeline may stop once a gap is known to be longer
    replays_recording: bool  # the recorded runs of a fleet are counted too


@allocating
def sites_of(job: Job, design: Design) -> Sites:
    """Return the design's one longitude, the job's list, or a region's part or all of the grid."""
    ranges = job.longitude_ranges[int(design.first_range) : int(design.end_range)]
    if np.isnan(design.longitude):
        listed = job.sites
    else:
        listed = np.empty(1)
        listed[0] = design.longitude % 360 * DEGREE

    first_site = 0
    grid_step = design.longitude_step * DEGREE
    if len(listed) > 0:
        end_site = len(listed)
        grid_step = 0.0
    elif len(ranges) > 0:
        first_site = ranges[0].first
        end_site = ranges[len(ranges) - 1].end
    else:
        end_site = ceil(NEARLY_A_TURN / design.longitude_step)
    return Sites(
        first_site=first_site,
        site_count=end_site - first_site,
        grid_step=grid_step,
        longitude_ranges=ranges,
        listed=listed,
    )


@inline
def longitude_of(sites: Sites, number: int) -> float:
    """Return the longitude (rad) of a place in the list, or of a multiple of the grid's step."""
    if len(sites.listed) > 0:
        return sites.listed[number]
    return number * sites.grid_step


@inline
def block_of(
    sites: Sites, first_series: int, end_series: int, first: int, end: int, give_up_above: float
) -> SiteBlock:
    """Return a block of the sites from `first` (counted from 0) towards `end`, as many as fit."""
    return SiteBlock(
        first_series=first_series,
        end_series=end_series,
        first_site=sites.first_site + first,
        site_count=min(end - first, MAX_BLOCK_SITES),
        has_excluded_sites=len(sites.longitude_ranges) > 1,
        give_up_above=give_up_above,
        replays_recording=False,
    )


@inline
def of_one_series(block: SiteBlock, series_index: int) -> SiteBlock:
    """Return a block of the same sites, over which one series flies alone to the window's end."""
    return SiteBlock(
        first_series=series_index,
        end_series=series_index + 1,
        first_site=block.first_site,
        site_count=block.site_count,
        has_excluded_sites=block.has_excluded_sites,
        give_up_above=np.inf,
        replays_recording=False,
    )


@kernel
def mark_included_sites(site_rows: Vector[float], sites: Sites, block: SiteBlock) -> None:
    """Fill the rows NEXT_INCLUDED and INCLUDED_END, for each site and for one past the last."""
    ranges = sites.longitude_ranges
    column_count = block.site_count + 1
    site = 0
    included_end = 0
    for index in range(len(ranges) + 1):
        if index < len(ranges):
            range_first = ranges[index].first - block.first_site
            range_end = ranges[index].end - block.first_site
        else:  # an empty range beyond the block serves the sites after the last real one
            range_first = column_count
            range_end = column_count
        while site < min(range_end, column_count):
            site_rows[at(NEXT_INCLUDED, site)] = min(max(site, range_first), block.site_count)
            site_rows[at(INCLUDED_END, site)] = included_end
            if site >= range_first:
                included_end = site + 1
            site += 1


@inline
def is_included(site_rows: Vector[float], block: SiteBlock, site: int) -> bool:
    """Return whether one of the block's sites is inside the region."""
    return not block.has_excluded_sites or site_rows[at(NEXT_INCLUDED, site)] == site


@inline
def first_site_from(
    site_rows: Vector[float], block: SiteBlock, grid_step: float, longitude: float
) -> int:
    """Return the block's first site at or east of a longitude (rad); its site count if none is."""
    if grid_step > 0:
        site = ceil(longitude * (1 / grid_step)) - block.first_site
        return min(max(site, 0), block.site_count)
    low, high = 0, block.site_count
    while low < high:
        middle = (low + high) >> 1
        if site_rows[at(LONGITUDE, middle)] < longitude:
            low = middle + 1
        else:
            high = middle
    return low
