"""A design's sites, and the blocks of them that are counted together."""

from typing import NamedTuple

from ..geometry.numerics import ceil
from ..runtime.compiler import inline
from ..runtime.records import LongitudeRange
from ..runtime.types import Vector
from .rows import (
    NEXT_KEPT,
    SITE,
    WIDEST_SPAN,
    at,
)


class SiteBlock(NamedTuple):
    """Which streams play over which sites."""

    first_stream: int
    end_stream: int
    first_site: int
    size: int
    masked: bool  # only some of the sites are kept
    give_up_above: float
    taped: bool  # the tape plays along


@inline
def is_included(rows: Vector[float], span: SiteBlock, site: int) -> bool:
    return not span.masked or rows[at(NEXT_KEPT, site)] == site


@inline
def _first_site_from(
    rows: Vector[float], span: SiteBlock, grid_step: float, longitude: float
) -> int:
    if grid_step > 0:
        return min(max(ceil(longitude * (1 / grid_step)) - span.first_site, 0), span.size)
    low, high = 0, span.size
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if rows[at(SITE, middle)] < longitude else (low, middle)
    return low


class Sites(NamedTuple):
    """A design's longitudes: `size` multiples of `step` from the `first`, or else the listed ones."""

    first: int
    size: int
    step: float
    longitude_ranges: Vector[LongitudeRange]  # if any, only the multiples in these are kept
    listed: Vector[float]  # each has a cell of its own


@inline
def longitude_of(sites: Sites, index: int) -> float:
    return sites.listed[index] if len(sites.listed) > 0 else index * sites.step


@inline
def block_of(
    sites: Sites, first_stream: int, end_stream: int, offset: int, size: int, give_up_above: float
) -> SiteBlock:
    size, masked = min(size, WIDEST_SPAN), len(sites.longitude_ranges) > 1
    return SiteBlock(
        first_stream, end_stream, sites.first + offset, size, masked, give_up_above, False
    )
