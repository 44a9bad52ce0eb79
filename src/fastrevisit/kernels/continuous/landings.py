"""Where the recurrences of a part of a lobe fall on some stretches of a circle.

At each step of the lattice, the part lies one drift further east. A *landing* is one overlap of it
with one stretch. Most steps have none, so LANES of them are tested at a time.

Stretches are in degrees on the Earth. The part's longitudes are in radians, as the template counts.
"""

from typing import NamedTuple

import numpy as np

from ...units import DEGREE
from ..geometry.numerics import ceil, floor
from ..geometry.stretches import Stretch, first_reaching
from ..runtime.compiler import allocating, inline
from ..runtime.lanes import LANES, lowest_lane, steps_within
from ..runtime.primitives import unsigned
from ..runtime.types import Record, Vector, layout
from .schedule import ScheduleSummary

# Rad. Round numbers can put a site exactly on the cut between two lobes, where rounding would give
# it to both or to neither. So everything is moved by these two centimetres.
OFF_THE_CUTS = 3.3e-9


class Landing(Record):
    """The latest landing, and all that is needed to find the next."""

    west: float  # rad; the overlap
    east: float
    delay: float  # s; add it to the times of step 0
    to_earth: float  # rad; add it to get a longitude on the Earth
    # What is being landed. The part may be narrowed from one landing to the next.
    part_west: float
    part_east: float
    part_to_earth: float  # in step 0
    end_step: int
    # How far the search has come.
    step_number: int
    repeats_left: int  # in this step. They lie a spacing apart
    next_stretch: int  # in this repeat
    # The circle.
    stretch_count: int
    sample_width: float  # rad between the samples of a region's row; 0 for a site
    node_longitude: float  # rad; where the template's longitude 0 lies


LANDING = layout(Landing)


class Target(NamedTuple):
    """The stretches of one circle, and the lattice that falls on them."""

    stretches: Vector[Stretch]
    lattice: Vector[ScheduleSummary]  # one item
    landing: Vector[Landing]  # one item


@allocating
def new_target(stretches: Vector[Stretch], lattice: Vector[ScheduleSummary]) -> Target:
    """Allocate a target that reads these two arrays. It must be aimed before use."""
    return Target(stretches, lattice, np.empty(1, LANDING))


@inline
def aim(target: Target, stretch_count: int, node_longitude: float, sample_width: float) -> None:
    """Take in the first `stretch_count` stretches."""
    landing = target.landing[0]
    landing.stretch_count = stretch_count
    landing.sample_width = sample_width
    landing.node_longitude = node_longitude + OFF_THE_CUTS


@inline
def is_site(target: Target) -> bool:
    """Return whether the target is one place, which counts as 1 where a stretch has its width."""
    first = target.stretches[0]
    return target.landing[0].stretch_count == 1 and first.west == first.east


@inline
def start_landings(
    target: Target, west: float, east: float, shift: float, earliest: float, latest: float
) -> None:
    """Begin the landings of a part of a lobe that is scheduled with this `shift`.

    They are those of the steps whose delay is from `earliest` to `latest` (s).
    """
    lattice = target.lattice[0]
    landing = target.landing[0]
    landing.part_west = west
    landing.part_east = east
    landing.part_to_earth = landing.node_longitude + shift
    landing.step_number = ceil(earliest * lattice.inverse_step) - 1
    landing.end_step = floor(latest * lattice.inverse_step) + 1
    landing.repeats_left = 0
    landing.next_stretch = landing.stretch_count


@inline
def skip_landings(target: Target, last_step: int) -> None:
    """Pass over all the landings up to the end of a step."""
    landing = target.landing[0]
    landing.step_number = last_step
    landing.repeats_left = 0
    landing.next_stretch = landing.stretch_count


@inline
def _next_step_in_reach(target: Target, west: float, east: float) -> int:
    """Return the next step at which the part may lie between two longitudes (rad) on the Earth.

    To do so, its east end must lie between `west`, and its own width beyond `east`.
    """
    lattice = target.lattice[0]
    landing = target.landing[0]
    width = (east - west + landing.part_east - landing.part_west) * lattice.inverse_spacing
    drift = lattice.drift * lattice.inverse_spacing
    past_west = (landing.part_east + landing.part_to_earth - west) * lattice.inverse_spacing
    step_number = landing.step_number + 1
    while step_number < landing.end_step:
        in_reach = steps_within(past_west + step_number * drift, drift, width)
        if in_reach:
            return step_number + lowest_lane(in_reach)
        step_number += LANES
    return step_number


@inline
def next_landing(target: Target) -> bool:
    """Move the target's landing on to the next one. Return False if there is none."""
    lattice = target.lattice[0]
    landing = target.landing[0]
    stretches = target.stretches
    count = landing.stretch_count
    west_end = stretches[0].west * DEGREE
    east_end = stretches[unsigned(count - 1)].east * DEGREE
    while True:
        while landing.next_stretch < count:
            stretch = stretches[unsigned(landing.next_stretch)]
            landing.west = max(landing.part_west, stretch.west * DEGREE - landing.to_earth)
            landing.east = min(landing.part_east, stretch.east * DEGREE - landing.to_earth)
            if landing.west > landing.part_east:
                break
            landing.next_stretch += 1
            if landing.west <= landing.east:
                return True

        if landing.repeats_left > 0:
            landing.to_earth += lattice.spacing
        else:
            landing.step_number = _next_step_in_reach(target, west_end, east_end)
            if landing.step_number >= landing.end_step:
                return False
            to_earth = landing.part_to_earth + landing.step_number * lattice.drift
            first = ceil((west_end - landing.part_east - to_earth) * lattice.inverse_spacing)
            last = floor((east_end - landing.part_west - to_earth) * lattice.inverse_spacing)
            landing.repeats_left = last - first + 1
            landing.to_earth = to_earth + first * lattice.spacing
            landing.delay = landing.step_number * lattice.step
        landing.repeats_left -= 1
        part_west = (landing.part_west + landing.to_earth) * (1 / DEGREE)
        landing.next_stretch = first_reaching(stretches, count, part_west)
