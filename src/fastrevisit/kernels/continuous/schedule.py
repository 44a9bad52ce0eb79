"""The schedule of a design: the lobes that start in one step of its lattice, in order of time.

Every later step has the same lobes, one `step` later and one `drift` further east. A lobe's index
in the schedule is its *place*. See "Copies" in kernels/README.md.
"""

from typing import NamedTuple

import numpy as np

from ..geometry.numerics import floor
from ..runtime.compiler import allocating, inline
from ..runtime.lanes import (
    FIXED_POINT_RANGE,
    LANES,
    fixed_point_range,
    lanes_within,
    to_fixed_point,
)
from ..runtime.primitives import unsigned
from ..runtime.types import Record, Vector, layout
from ..template.lattice import Lattice, satellite_of_pass
from ..template.lobes import Template


class ScheduledLobe(Record):
    """One copy of one of the template's lobes, in the pass where it starts during step 0."""

    starts_at: float  # s from the start of the window to its first entry
    shift: float  # rad; add these two to the template's longitudes and times
    delay: float  # s
    lobe: int  # an index in the template
    copy_number: int
    pass_number: int  # the step of the lattice in which its pass crosses the node, for its copy


class ScheduleSummary(Record):
    """The schedule's lattice, and what holds of all its lobes."""

    step: float  # s; these three are as in `Lattice`
    drift: float  # rad
    spacing: float  # rad
    plane_count: int  # and so are these four
    plane_step: int
    simultaneous: int
    steps_in_revolution: int
    inverse_step: float  # these two reciprocals spare the search its divisions
    inverse_spacing: float
    longest_duration: float  # s from a lobe's first entry to its last exit
    greatest_width: float  # rad
    lobe_count: int  # this counts on past the end of the array, to show the need
    light_changes: int  # a limit on the Sun may cut some lobe, or leave it dark for a time


SCHEDULED_LOBE = layout(ScheduledLobe)
SCHEDULE_SUMMARY = layout(ScheduleSummary)


class PassSchedule(NamedTuple):
    """A schedule. Fill it with `start_schedule`, `add_lobe` and `finish_schedule`."""

    lobes: Vector[ScheduledLobe]  # in order of first entry
    # Their east tips in fixed point, and then those of LANES more lobes from the following steps.
    east_tips: Vector[int]
    summary: Vector[ScheduleSummary]  # one item


@allocating
def new_schedule(buffer_scale: int) -> PassSchedule:
    """Allocate a schedule of `buffer_scale` times the usual size."""
    capacity = 64 * buffer_scale
    return PassSchedule(
        lobes=np.empty(capacity + 1, SCHEDULED_LOBE),
        east_tips=np.empty(capacity + LANES, np.uint32),
        summary=np.empty(1, SCHEDULE_SUMMARY),
    )


@inline
def start_schedule(schedule: PassSchedule, lattice: Lattice) -> None:
    """Empty the schedule, and give it a lattice."""
    summary = schedule.summary[0]
    summary.step = lattice.step
    summary.drift = lattice.drift
    summary.spacing = lattice.spacing
    summary.plane_count = lattice.planes
    summary.plane_step = lattice.plane_step
    summary.simultaneous = lattice.simultaneous
    summary.steps_in_revolution = lattice.steps_in_revolution
    summary.inverse_step = 1 / lattice.step
    summary.inverse_spacing = 1 / lattice.spacing
    summary.longest_duration = 0.0
    summary.greatest_width = 0.0
    summary.lobe_count = 0
    summary.light_changes = False


@inline
def is_full(schedule: PassSchedule) -> bool:
    """Return whether too many lobes were added. The last place must stay free, for sorting."""
    return schedule.summary[0].lobe_count >= len(schedule.lobes)


@inline
def add_lobe(
    schedule: PassSchedule, template: Template, number: int, copy: int, shift: float, delay: float
) -> None:
    """Add a copy of the template's lobe `number`, `shift` rad further east and `delay` s later."""
    summary = schedule.summary[0]
    lobe = template.lobes[unsigned(number)]
    place = min(summary.lobe_count, len(schedule.lobes) - 1)
    summary.lobe_count += 1

    # Move it along the lattice, to step 0.
    steps = np.floor((lobe.first_entry + delay) * summary.inverse_step)
    scheduled = schedule.lobes[unsigned(place)]
    scheduled.lobe = number
    scheduled.copy_number = copy
    scheduled.pass_number = -int(steps)
    scheduled.shift = shift - steps * summary.drift
    scheduled.delay = delay - steps * summary.step
    scheduled.starts_at = lobe.first_entry + scheduled.delay

    summary.greatest_width = max(summary.greatest_width, lobe.east - lobe.west)
    summary.longest_duration = max(summary.longest_duration, lobe.last_exit - lobe.first_entry)


@inline
def _sort(lobes: Vector[ScheduledLobe], count: int) -> None:
    """Sort lobes by first entry. Shell's sort serves two of them as well as thousands."""
    spare = count  # the place in which the lobe being moved waits
    stride = count
    while stride > 1:
        stride = (stride + 1) // 3
        for index in range(stride, count):
            if lobes[index - stride].starts_at <= lobes[index].starts_at:
                continue
            lobes[spare] = lobes[index]
            place = index
            while place >= stride and lobes[place - stride].starts_at > lobes[spare].starts_at:
                lobes[place] = lobes[place - stride]
                place -= stride
            lobes[place] = lobes[spare]


@inline
def finish_schedule(schedule: PassSchedule, template: Template) -> None:
    """Put the lobes in order, and list their east tips."""
    summary = schedule.summary[0]
    count = summary.lobe_count
    if is_full(schedule) or count == 0:
        return
    _sort(schedule.lobes, count)

    inverse_spacing = summary.inverse_spacing
    drift = to_fixed_point(summary.drift * inverse_spacing)
    for place in range(count):
        scheduled = schedule.lobes[place]
        lobe = template.lobes[unsigned(scheduled.lobe)]
        east_tip = to_fixed_point((lobe.east + scheduled.shift) * inverse_spacing)
        index = place
        while index < count + LANES:  # in step 0, and then in those that follow
            schedule.east_tips[unsigned(index)] = east_tip & (FIXED_POINT_RANGE - 1)
            index += count
            east_tip += drift


@inline
def schedule_one_copy(schedule: PassSchedule, template: Template, lattice: Lattice) -> None:
    """Fill the schedule of a delta pattern, or of one satellite."""
    start_schedule(schedule, lattice)
    for number in range(template.usage[0].lobes):
        add_lobe(schedule, template, number, 0, 0.0, 0.0)
    finish_schedule(schedule, template)


@inline
def satellite_of(schedule: PassSchedule, place: int, step_number: int, repeat: int) -> int:
    """Return a number for the satellite that makes a lobe, so many steps and spacings on."""
    summary = schedule.summary[0]
    scheduled = schedule.lobes[unsigned(place)]
    satellites_in_copy = summary.simultaneous * summary.steps_in_revolution
    in_copy = satellite_of_pass(summary, scheduled.pass_number + step_number, repeat)
    return scheduled.copy_number * satellites_in_copy + in_copy


@inline
def first_place_from(schedule: PassSchedule, time: float) -> tuple[int, int]:
    """Return the step and the place of the first lobe that starts at or after a time (s)."""
    summary = schedule.summary[0]
    step_number = floor(time * summary.inverse_step)
    time_in_step = time - step_number * summary.step
    low = 0
    high = summary.lobe_count
    while low < high:
        middle = (low + high) >> 1
        if schedule.lobes[unsigned(middle)].starts_at < time_in_step:
            low = middle + 1
        else:
            high = middle
    if low < summary.lobe_count:
        return step_number, low
    return step_number + 1, 0


@inline
def lobes_in_reach(
    schedule: PassSchedule, west: float, east: float, step_number: int, place: int
) -> int:
    """Return a bit for each of LANES lobes from this one on, set if it may cover some longitudes.

    To do so, its east tip must lie between `west`, and the widest lobe's width beyond `east`. The
    test is in fixed point, where angles wrap at the spacing.
    """
    summary = schedule.summary[0]
    to_west = step_number * summary.drift - west
    width = east - west + summary.greatest_width
    per_radian = summary.inverse_spacing
    offset, reach = fixed_point_range(to_west * per_radian, width * per_radian)
    return lanes_within(schedule.east_tips, place, offset, reach)
