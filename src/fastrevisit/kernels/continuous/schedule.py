"""A design as the search sees it: copies of the template's lobes, which take turns in each step of one lattice."""

from typing import NamedTuple

import numpy as np

from ..geometry.numerics import floor
from ..runtime.compiler import allocating, inline
from ..runtime.lanes import FULL_TURN, LANES
from ..runtime.primitives import unsigned
from ..runtime.types import Record, Vector, layout
from ..template.lattice import Lattice
from ..template.lobes import Template


class ScheduledLobe(Record):
    """One copy of one lobe, in the pass that opens during step 0."""

    first_entry: float
    shift: float
    delay: float
    lobe: int


class ScheduleSummary(Record):
    step: float  # these three are the lattice's
    drift: float
    spacing: float
    per_step: float  # these two spare the search its divisions
    per_spacing: float
    longest_duration: float  # that any lobe lasts
    greatest_width: float
    lobe_count: int  # this counts on past the room, to show the need
    needs_grid: int  # a limit on the Sun may cut some lobe, so the passes are not alike


SCHEDULED_LOBE, SCHEDULE_SUMMARY = layout(ScheduledLobe), layout(ScheduleSummary)


class PassSchedule(NamedTuple):
    lobes: Vector[ScheduledLobe]  # in order of opening, once the roster is finished
    east_tips: Vector[
        int
    ]  # their east tips within the spacing, running on into later steps for a row of lanes
    summary: Vector[ScheduleSummary]  # one item


@allocating
def new_schedule(buffer_scale: int) -> PassSchedule:
    return PassSchedule(
        np.empty(64 * buffer_scale + 1, SCHEDULED_LOBE),
        np.empty(64 * buffer_scale + LANES, np.uint32),
        np.empty(1, SCHEDULE_SUMMARY),
    )


@inline
def start_schedule(schedule: PassSchedule, lattice: Lattice) -> None:
    summary = schedule.summary[0]
    summary.step, summary.drift, summary.spacing = lattice.step, lattice.drift, lattice.spacing
    summary.per_step, summary.per_spacing = 1 / lattice.step, 1 / lattice.spacing
    summary.longest_duration, summary.greatest_width, summary.lobe_count, summary.needs_grid = (
        0.0,
        0.0,
        0,
        0,
    )


@inline
def is_full(schedule: PassSchedule) -> bool:
    """Sorting needs the last place."""
    return schedule.summary[0].lobe_count >= len(schedule.lobes)


@inline
def add_lobe(
    schedule: PassSchedule, template: Template, number: int, shift: float, delay: float
) -> None:
    summary, lobe = schedule.summary[0], template.lobes[unsigned(number)]
    scheduled = schedule.lobes[unsigned(min(summary.lobe_count, len(schedule.lobes) - 1))]
    steps = np.floor((lobe.first_entry + delay) * summary.per_step)
    scheduled.lobe, scheduled.shift, scheduled.delay = (
        number,
        shift - steps * summary.drift,
        delay - steps * summary.step,
    )
    scheduled.first_entry, summary.greatest_width = (
        lobe.first_entry + scheduled.delay,
        max(summary.greatest_width, lobe.east - lobe.west),
    )
    summary.longest_duration = max(summary.longest_duration, lobe.last_exit - lobe.first_entry)
    summary.lobe_count += 1


@inline
def _sort(scheduled_lobes: Vector[ScheduledLobe], count: int) -> None:
    """Shell's sort, which serves two turns as well as thousands."""
    stride = count
    while stride > 1:
        stride = (stride + 1) // 3
        for index in range(stride, count):
            place, scheduled_lobes[count] = index, scheduled_lobes[index]
            while (
                place >= stride
                and scheduled_lobes[place - stride].first_entry > scheduled_lobes[count].first_entry
            ):
                scheduled_lobes[place] = scheduled_lobes[place - stride]
                place -= stride
            scheduled_lobes[place] = scheduled_lobes[count]


@inline
def to_fixed_point(spacings: float) -> int:
    return int((spacings - np.floor(spacings)) * FULL_TURN)


@inline
def finish_schedule(schedule: PassSchedule, template: Template) -> None:
    summary, east_tips = schedule.summary[0], schedule.east_tips
    if is_full(schedule) or summary.lobe_count == 0:
        return
    count, per_spacing = summary.lobe_count, summary.per_spacing
    _sort(schedule.lobes, count)
    drift = to_fixed_point(summary.drift * per_spacing)
    for place in range(count):
        scheduled = schedule.lobes[place]
        index, east = (
            place,
            to_fixed_point(
                (template.lobes[unsigned(scheduled.lobe)].east + scheduled.shift) * per_spacing
            ),
        )
        while index < count + LANES:
            east_tips[unsigned(index)] = east & (FULL_TURN - 1)
            index, east = index + count, east + drift


@inline
def schedule_one_copy(schedule: PassSchedule, template: Template, lattice: Lattice) -> None:
    """The roster of a delta pattern, or of one satellite."""
    start_schedule(schedule, lattice)
    for number in range(template.usage[0].lobes):
        add_lobe(schedule, template, number, 0.0, 0.0)
    finish_schedule(schedule, template)


@inline
def first_place_from(schedule: PassSchedule, time: float) -> tuple[int, int]:
    """The step, and the place in it, of the first turn to open at or after a time."""
    summary = schedule.summary[0]
    step = floor(time * summary.per_step)
    within, low, high = time - step * summary.step, 0, summary.lobe_count
    while low < high:
        middle = (low + high) >> 1
        low, high = (
            (middle + 1, high)
            if schedule.lobes[unsigned(middle)].first_entry < within
            else (low, middle)
        )
    return (step, low) if low < summary.lobe_count else (step + 1, 0)
