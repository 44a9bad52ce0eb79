"""The strips and tiles that tile_search.py has yet to settle. Angles are in degrees.

Strips wait on a stack, and each takes its tiles a block at a time. So the memory that a search
needs follows its depth, whatever the region.
"""

from typing import NamedTuple

import numpy as np

from ...geometry.numerics import ceil, clamp
from ...geometry.stretches import Outline, find_stretches, first_reaching, new_outline
from ...runtime.compiler import allocating, inline, kernel
from ...runtime.job import Job
from ...runtime.types import Record, Vector, layout
from ..rows import MAX_BLOCK_SITES

MOST_DEPTH = 16  # halvings, from the largest size of tile to under the smallest


class Tile(Record):
    """Some longitudes of a strip."""

    west: float
    east: float
    wait: float  # hours, at the site in its middle


class Strip(Record):
    """Some latitudes, with the open tiles among their longitudes."""

    south: float
    north: float
    tile_size: float  # in degrees of arc
    depth: int  # how often the walk's size has been halved
    first_open_tile: int
    end_open_tile: int
    settled_to: float  # the longitude up to which its tiles have been taken


TILE = layout(Tile)
STRIP = layout(Strip)


class Tiling(NamedTuple):
    """The arrays of one worker's searches."""

    outline: Outline
    strips: Vector[Strip]  # a stack
    open_tiles: Vector[Tile]  # another: those of each depth follow those of the one before
    tiles: Vector[Tile]  # the block that is being solved
    worst_longitude: Vector[float]  # one item, as the outline counts longitudes


@allocating
def new_tiling(job: Job) -> Tiling:
    """Allocate for the deepest search. Only the part that is used takes up memory."""
    return Tiling(
        outline=new_outline(job),
        strips=np.empty(2 * MOST_DEPTH + 1, STRIP),
        open_tiles=np.empty(MOST_DEPTH * MAX_BLOCK_SITES, TILE),
        tiles=np.empty(MAX_BLOCK_SITES, TILE),
        worst_longitude=np.empty(1),
    )


@inline
def open_whole_strip(tiling: Tiling, south: float, north: float, size: float) -> int:
    """Leave one strip on the stack, all of whose longitudes are open. Return that count."""
    whole = tiling.open_tiles[0]
    whole.west = -np.inf
    whole.east = np.inf
    whole.wait = np.inf
    strip = tiling.strips[0]
    strip.south = south
    strip.north = north
    strip.tile_size = size
    strip.depth = 0
    strip.first_open_tile = 0
    strip.end_open_tile = 1
    strip.settled_to = -np.inf
    return 1


@kernel
def push_strips(tiling: Tiling, strip_count: int, open_count: int) -> int:
    """Push the halves of the top strip, for the open tiles listed after its own. Return the count.

    A strip that is low enough for the smaller tiles stays whole.
    """
    parent = tiling.strips[strip_count - 1]
    size = 0.5 * parent.tile_size
    middle = parent.south
    if parent.north - parent.south > 2 * size:
        middle = 0.5 * (parent.south + parent.north)
    for is_north_half in (True, False):
        strip = tiling.strips[strip_count]
        if is_north_half:
            strip.south = middle
            strip.north = parent.north
        elif middle > parent.south:
            strip.south = parent.south
            strip.north = middle
        else:
            break
        strip.tile_size = size
        strip.depth = parent.depth + 1
        strip.first_open_tile = parent.end_open_tile
        strip.end_open_tile = parent.end_open_tile + open_count
        strip.settled_to = -np.inf
        strip_count += 1
    return strip_count


@kernel
def lay_tiles(
    tiling: Tiling, strip: Strip, latitude: float, half_height: float, limit: float
) -> tuple[int, float]:
    """Cover the region with a strip's next block of tiles, where an open one waits over the limit.

    The region counts within `half_height` of a latitude. Return how many tiles there are, and half
    the width of the widest, in degrees of arc.
    """
    south = latitude - half_height
    north = latitude + half_height
    stretches = tiling.outline.stretches
    stretch_count = find_stretches(tiling.outline, south, north)
    arc_per_degree = np.cos(np.radians(clamp(0.0, south, north)))  # where that is most
    most_width = strip.tile_size / arc_per_degree

    open_tiles = tiling.open_tiles
    count = 0
    widest = 0.0
    index = strip.first_open_tile
    while index < strip.end_open_tile:
        if open_tiles[index].wait <= limit:
            index += 1
            continue
        # Suspects that touch are covered together.
        open_west = open_tiles[index].west
        open_east = open_tiles[index].east
        index += 1
        while index < strip.end_open_tile:
            following = open_tiles[index]
            if following.west > open_east or following.wait <= limit:
                break
            open_east = following.east
            index += 1

        for number in range(first_reaching(stretches, stretch_count, open_west), stretch_count):
            if stretches[number].west > open_east:
                break
            west = max(stretches[number].west, open_west, strip.settled_to)
            east = min(stretches[number].east, open_east)
            if east <= strip.settled_to:
                continue
            parts = max(ceil((east - west) / most_width), 1)
            width = (east - west) / parts
            widest = max(widest, width)
            for part in range(parts):
                tile = tiling.tiles[count]
                tile.west = west + part * width
                tile.east = west + (part + 1) * width
                if part == parts - 1:
                    tile.east = east
                count += 1
                if count == len(tiling.tiles):
                    return count, 0.5 * widest * arc_per_degree
    return count, 0.5 * widest * arc_per_degree
