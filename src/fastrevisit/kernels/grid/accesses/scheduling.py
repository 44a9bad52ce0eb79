"""Finds which sites each pass covers, and puts those runs on the timeline's heap.

Every pass of a series is its template, moved by a *delay* in time and a *shift* in longitude. See
"One pass, translated" and "The grid method" in kernels/README.md.
"""

from typing import NamedTuple

import numpy as np

from ....units import TURN
from ...geometry.numerics import ceil, clamp, floor
from ...runtime.compiler import inline
from ...runtime.lanes import LANES, lowest_lane, steps_within
from ...runtime.records import INSTANT
from ...runtime.types import Vector
from ...template.lattice import satellite_of_pass
from ..passes.pass_series import PassSeries
from ..passes.patches import EARLIEST, EAST, LATEST, WEST, times_in_window
from ..rows import INCLUDED_END, LONGITUDE, NEXT_INCLUDED, at
from ..serving.service import holds_back, time_on_heap
from ..sites import SiteBlock, first_site_from
from .daylight import DARK, LIT, lighting_of
from .events import NEXT_PASS, RUN, EventHeap, is_full, push
from .runs import entry_at
from .scenario import Scenario

EDGE_MARGIN = 1e-9  # rad added to a patch, so that a site cannot fall between two that touch
# A wide patch reaches its sites at very different times, so it is cut into several runs.
MAX_RUN_SITES = 512
# A run is timed by its own sites, not by its patch's earliest entry, if it covers under this share
# of the patch's width, and the patch lasts longer than this. Otherwise that is not worth its cost.
MOST_OF_A_PATCH = 0.9
LONG_PATCH_SECONDS = 120.0
RUNS_AT_ONCE = 4.0  # about so many for each series. More would slow the heap
SHIFT_ROUNDING = 1e-4  # rad; a sum of a great many drifts is within this of a pass's own shift


class PlacedPatch(NamedTuple):
    """One patch of a series' template, moved to where one pass has it."""

    series_index: int
    patch_index: int
    shift: float  # rad
    delay: float  # s
    satellite: int  # 0 for all, unless some may be lost or there is a `min_duration`


@inline
def _due(scenario: Scenario, series_index: int, time: float) -> float:
    """Return an event's time on the heap. It may release a piece of an access that is earlier."""
    return time_on_heap(scenario.service, series_index, time - scenario.min_duration)


@inline
def schedule_first_passes(
    scenario: Scenario, block: SiteBlock, site_rows: Vector[float], heap: EventHeap
) -> tuple[float, bool]:
    """Rewind each of the block's series to the window's start, and push its next-pass event.

    Return the most (s) by which a later run could cut into a counted gap, and whether the heap had
    space. A run's entries lie within a template's duration of its time on the heap. So a counted
    gap ends at most one duration after the current time, and a later access starts at most one
    before it.
    """
    give_up_margin = 0.0
    block_width = site_rows[at(LONGITUDE, block.site_count - 1)] - site_rows[at(LONGITUDE, 0)]
    for series_index in range(block.first_series, block.end_series):
        series = scenario.pass_series[series_index]
        if series.ends <= 0:
            series.in_reach = True  # it decayed before the window, which is no matter of reach
            continue
        if not (series.template_changes or series.in_reach):
            continue
        if is_full(heap):
            return give_up_margin, False

        if series.ephemeris_rows > 0:  # an earlier timeline may have moved its lattice
            series.node_time = 0.0
            series.template_start = -0.5 * series.step
            series.template_end = 0.5 * series.step
        # Begin with the last pass that is over when the window opens.
        series.next_pass = floor((-series.template_end - series.node_time) / series.step)
        series.passes_at_once = _passes_at_once(scenario, series, block_width)
        series.must_restart_keyframes = not series.has_first_keyframes
        give_up_margin = max(give_up_margin, 2 * (series.template_end - series.template_start))

        event = push(heap, -np.inf)
        event.kind = NEXT_PASS
        event.series_index = series_index
    return give_up_margin, True


@inline
def schedule_passes(
    scenario: Scenario,
    block: SiteBlock,
    site_rows: Vector[float],
    series_index: int,
    heap: EventHeap,
) -> bool:
    """Push the runs of a series' next few passes, and the next-pass event for the one after them.

    Return False if the heap is full.
    """
    series = scenario.pass_series[series_index]
    west = site_rows[at(LONGITUDE, 0)] - 2 * EDGE_MARGIN
    east = site_rows[at(LONGITUDE, block.site_count - 1)] + 2 * EDGE_MARGIN
    count = series.passes_at_once
    for patch_index in range(series.patch_count):
        patch = scenario.patch_sets[series.patch_set][patch_index]

        # A pattern's template lasts many steps. So each patch is taken from the earlier pass in
        # which it is about to open, which keeps the heap small.
        first_pass = series.next_pass
        if not series.template_changes:
            first_pass -= int((patch[EARLIEST] - series.template_start) * (1 / series.step))
        in_reach = 1
        if count > 1:
            in_reach = _passes_in_reach(series, patch, first_pass, west, east) & ((1 << count) - 1)
        while in_reach:
            pass_number = first_pass + lowest_lane(in_reach)
            in_reach &= in_reach - 1  # clears that lane's bit
            delay, shift = _place_of_pass(series, pass_number)
            if patch[LATEST] + delay <= INSTANT or patch[EARLIEST] + delay >= series.ends:
                continue  # it is outside the window

            # The pass repeats every `spacing` in longitude: in other planes, or a whole turn away.
            first_repeat = ceil((west - patch[EAST] - shift) * (1 / series.spacing))
            last_repeat = floor((east - patch[WEST] - shift) * (1 / series.spacing))
            for repeat in range(first_repeat, last_repeat + 1):
                satellite = _satellite_if_told(scenario, series, pass_number, repeat)
                repeat_shift = shift + repeat * series.spacing
                placed = PlacedPatch(series_index, patch_index, repeat_shift, delay, satellite)
                if not _schedule_runs(scenario, block, site_rows, placed, heap):
                    return False

    node_time = series.node_time + (series.next_pass + count - 1) * series.step
    series.next_pass += count
    if series.template_changes:
        # The following pass overwrites this one's patches, so it waits until this one is over.
        following_pass_due = node_time + series.template_end
    else:
        following_pass_due = node_time + (series.step + series.template_start)
    if following_pass_due < series.ends:
        event = push(heap, _due(scenario, series_index, following_pass_due))
        event.kind = NEXT_PASS
        event.series_index = series_index
    return True


@inline
def _passes_at_once(scenario: Scenario, series: PassSeries, block_width: float) -> int:
    """Return how many passes put a few runs on the heap, for a block of this width (rad)."""
    if series.template_changes:
        return 1
    width = 0.0
    for patch_index in range(series.patch_count):
        patch = scenario.patch_sets[series.patch_set][patch_index]
        width += block_width + patch[EAST] - patch[WEST]
    return int(clamp(RUNS_AT_ONCE * series.spacing / width, 1.0, LANES))


@inline
def _place_of_pass(series: PassSeries, pass_number: int) -> tuple[float, float]:
    """Return the delay (s) and the shift (rad) of one of a series' passes."""
    delay = series.node_time + pass_number * series.step
    shift = series.node_longitude - series.spin_rate * delay
    if series.plane_count > 1:
        plane = pass_number * series.plane_step % series.plane_count
        shift += TURN * plane / series.plane_count
    return delay, shift


@inline
def _passes_in_reach(
    series: PassSeries, patch: Vector[float], first_pass: int, west: float, east: float
) -> int:
    """Return a bit for each of LANES passes, set if its patch may cover some longitudes (rad)."""
    drift = TURN * series.plane_step / series.plane_count - series.spin_rate * series.step
    shift = series.node_longitude - series.spin_rate * series.node_time + first_pass * drift
    past_west = patch[EAST] + shift - west + SHIFT_ROUNDING
    width = east - west + patch[EAST] - patch[WEST] + 2 * SHIFT_ROUNDING
    per_radian = 1 / series.spacing
    return steps_within(past_west * per_radian, drift * per_radian, width * per_radian)


@inline
def _satellite_if_told(
    scenario: Scenario, series: PassSeries, pass_number: int, repeat: int
) -> int:
    """Return the number of a pass's satellite, or 0 if satellites need not be told apart."""
    if scenario.lost > 0 or scenario.min_duration > 0:
        return series.first_satellite + satellite_of_pass(series, pass_number, repeat)
    return 0


@inline
def _schedule_runs(
    scenario: Scenario,
    block: SiteBlock,
    site_rows: Vector[float],
    placed: PlacedPatch,
    heap: EventHeap,
) -> bool:
    """Cut the sites under a patch into runs, and push the lit ones. False if the heap is full."""
    series = scenario.pass_series[placed.series_index]
    patch = scenario.patch_sets[series.patch_set][placed.patch_index]
    grid_step = scenario.grid_step

    if scenario.min_in_view == 1:
        west_margin = -EDGE_MARGIN
    else:  # satellites are being counted, so no site may be in both of two patches that touch
        west_margin = EDGE_MARGIN
    patch_west = patch[WEST] + placed.shift + west_margin
    patch_east = patch[EAST] + placed.shift + EDGE_MARGIN
    first_site = first_site_from(site_rows, block, grid_step, patch_west)
    patch_end_site = first_site_from(site_rows, block, grid_step, patch_east)
    if block.has_excluded_sites:
        first_site = int(site_rows[at(NEXT_INCLUDED, first_site)])
        patch_end_site = int(site_rows[at(INCLUDED_END, patch_end_site)])

    run_count = (patch_end_site - first_site + MAX_RUN_SITES - 1) // MAX_RUN_SITES
    for runs_left in range(run_count, 0, -1):
        if is_full(heap):
            return False
        if runs_left > 1:
            end_site = first_site + (patch_end_site - first_site) // runs_left
        else:
            end_site = patch_end_site

        west = site_rows[at(LONGITUDE, first_site)]
        east = site_rows[at(LONGITUDE, end_site - 1)]
        lighting = LIT
        if series.has_sun_limit:
            earliest, latest = times_in_window(patch, placed.delay, scenario.window)
            lighting = lighting_of(scenario.daylight, series, west, east, earliest, latest)

        first_entry = patch[EARLIEST]
        run_width = east - west + grid_step
        is_part_of_patch = run_width < MOST_OF_A_PATCH * (patch[EAST] - patch[WEST])
        is_long = patch[LATEST] - patch[EARLIEST] > LONG_PATCH_SECONDS
        # An entry a little before the run's time might catch a much earlier downlink.
        if is_part_of_patch and is_long and not holds_back(scenario.service):
            first_entry = np.inf
            middle_site = (first_site + end_site) >> 1
            for site in (first_site, middle_site, end_site - 1):
                longitude = site_rows[at(LONGITUDE, site)] - placed.shift
                entry = entry_at(scenario, series.template_index, patch, longitude)
                first_entry = min(first_entry, entry)

        if lighting != DARK:
            # A run must come before the next-pass event that may overwrite its patch.
            time = placed.delay + min(first_entry, series.template_end - INSTANT)
            run = push(heap, _due(scenario, placed.series_index, time))
            run.kind = RUN
            run.series_index = placed.series_index
            run.patch_index = placed.patch_index
            run.shift = placed.shift
            run.delay = placed.delay
            run.first_site = first_site
            run.end_site = end_site
            run.lighting = lighting
            run.satellite = placed.satellite
        first_site = end_site
    return True
