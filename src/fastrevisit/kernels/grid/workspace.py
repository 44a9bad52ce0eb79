"""The arrays that one worker reuses, and the counting of one block of sites in them."""

from typing import NamedTuple

import numpy as np

from ...units import DAY, TURN
from ..geometry.numerics import sincos
from ..runtime.circles import BAND_SEARCH, BandSearch
from ..runtime.compiler import allocating, kernel
from ..runtime.job import Job, Shared
from ..runtime.types import Matrix, Vector
from .accesses.events import new_heap
from .accesses.scenario import Scenario
from .accesses.timeline import (
    COMPLETE,
    HEAP_FULL,
    NOTHING_IN_REACH,
    OUT_OF_ORDER,
    call_run_timeline,
)
from .gaps.gap_counter import GAP, Gap, new_gap_counter
from .gaps.recording import EMPTY, READY, RECORDING, RecordedPasses, new_recording
from .percentile_waits import PERCENTILE_SEARCH, PercentileSearch
from .rows import (
    COS_LONGITUDE,
    DOUBLE_ROW_COUNT,
    LONGITUDE,
    SIN_LONGITUDE,
    SINGLE_ROW_COUNT,
    SITE_ROW_COUNT,
    VECTOR_SITES,
    WEATHER_TIME,
    at,
    new_rows,
)
from .serving.service import has_clouds, job_delivers
from .serving.weather import is_radar, new_tally, start_days_when_quiet
from .sites import SiteBlock, Sites, longitude_of, mark_included_sites, of_one_series
from .wait_list import WaitList, no_wait_list

# The heap's first capacity, in events, and the factor by which a full one grows.
BASE_HEAP_CAPACITY = 1024
HEAP_CAPACITY_PER_SERIES = 4
HEAP_GROWTH = 4
# A recording is made for the second design with the same fleet, so it first pays for the third.
FEWEST_DESIGNS_TO_RECORD = 3


class GridWorkspace(NamedTuple):
    """What one worker keeps from block to block, and from design to design."""

    job: Job
    shared: Shared
    design_fields: Vector[float]  # of the current design
    site_rows: Vector[float]  # rows.py describes these three
    double_rows: Vector[float]
    single_rows: Vector[float]
    sorting_depth: Vector[int]  # one item: the gap counter's, which has sufficed so far
    band_search: Vector[BandSearch]  # one item
    percentile_search: Vector[PercentileSearch]  # one item
    recording: RecordedPasses
    last_fleet_fields: Vector[float]  # the design's fields that the fleet depends on, as last seen


@allocating
def new_workspace(job: Job, shared: Shared, design_fields: Vector[float]) -> GridWorkspace:
    """Allocate a worker's arrays. The caller keeps the current design in `design_fields`."""
    fleet_flies_alongside = len(job.fleet_depends_on) > 0
    may_record = fleet_flies_alongside and job.designs >= FEWEST_DESIGNS_TO_RECORD
    if job_delivers(job):  # the order of the fleet's runs then depends on its contacts
        may_record = False
    return GridWorkspace(
        job=job,
        shared=shared,
        design_fields=design_fields,
        site_rows=new_rows(SITE_ROW_COUNT, np.float64),
        double_rows=new_rows(DOUBLE_ROW_COUNT, np.float64),
        single_rows=new_rows(SINGLE_ROW_COUNT, np.float32),
        sorting_depth=np.empty(1, np.int64),
        band_search=np.zeros(1, BAND_SEARCH),
        percentile_search=np.empty(1, PERCENTILE_SEARCH),
        recording=new_recording(may_record),
        last_fleet_fields=np.full(len(job.fleet_depends_on), -np.inf),
    )


@allocating
def count_block(
    workspace: GridWorkspace,
    scenario: Scenario,
    sites: Sites,
    block: SiteBlock,
    gap_list: Matrix[Gap],
    wait_list: WaitList,
) -> int:
    """Run a block's timeline, which leaves its totals in `workspace.site_rows`. Return its outcome.

    It is run again with a larger heap or a deeper sorting network until those suffice. Each site's
    complete gaps go into its row of `gap_list`, and its long waits into `wait_list`, as far as they
    fit.
    """
    _place_sites(workspace.site_rows, scenario, sites, block)
    series_count = block.end_series - block.first_series
    heap_capacity = BASE_HEAP_CAPACITY + HEAP_CAPACITY_PER_SERIES * series_count
    counts_days = has_clouds(scenario.service) and scenario.lost == 0
    must_start_days = counts_days and scenario.service.has_night_camera
    no_tally = np.empty(0, np.int32)
    while True:
        if must_start_days:
            outcome = _start_days(workspace, scenario, block, heap_capacity)
        else:
            outcome = _run_timeline(
                workspace, scenario, block, gap_list, wait_list, no_tally, heap_capacity
            )

        if outcome == HEAP_FULL:
            heap_capacity *= HEAP_GROWTH
        elif outcome == OUT_OF_ORDER:
            workspace.sorting_depth[0] += 1
        elif outcome == COMPLETE and must_start_days:
            must_start_days = False
        else:
            return outcome


@kernel
def _place_sites(
    site_rows: Vector[float], scenario: Scenario, sites: Sites, block: SiteBlock
) -> None:
    """Fill the site rows that say where a block's sites are, with days that start at midnight."""
    for site in range(block.site_count):
        site_rows[at(LONGITUDE, site)] = longitude_of(sites, block.first_site + site)
    for site in range(block.site_count, block.site_count + VECTOR_SITES):
        site_rows[at(LONGITUDE, site)] = 0.0
    if block.has_excluded_sites:
        mark_included_sites(site_rows, sites, block)
    has_sun_limit = len(scenario.daylight.almanac) > 0
    if has_sun_limit:
        for site in range(block.site_count):
            sine, cosine = sincos(site_rows[at(LONGITUDE, site)])
            site_rows[at(SIN_LONGITUDE, site)] = sine
            site_rows[at(COS_LONGITUDE, site)] = cosine
    if has_clouds(scenario.service):
        for site in range(block.site_count + VECTOR_SITES):
            ahead_of_utc = site_rows[at(LONGITUDE, site)] * (DAY / TURN)
            site_rows[at(WEATHER_TIME, site)] = scenario.service.time_of_day + ahead_of_utc


@allocating
def _start_days(
    workspace: GridWorkspace, scenario: Scenario, block: SiteBlock, heap_capacity: int
) -> int:
    """Tally each camera's looks in turn, and from them choose when the weather's days start.

    Return COMPLETE, or the outcome of a timeline that did not finish.
    """
    tally = new_tally(block.site_count + VECTOR_SITES)
    no_gaps = np.empty((0, 0), GAP)
    no_waits = no_wait_list()
    for index in range(block.first_series, block.end_series):
        if is_radar(scenario.pass_series[index]):
            continue
        alone = of_one_series(block, index)
        outcome = _run_timeline(workspace, scenario, alone, no_gaps, no_waits, tally, heap_capacity)
        if outcome != COMPLETE and outcome != NOTHING_IN_REACH:
            return outcome
    start_days_when_quiet(tally, workspace.site_rows, block.site_count)
    return COMPLETE


@allocating
def _run_timeline(
    workspace: GridWorkspace,
    scenario: Scenario,
    block: SiteBlock,
    gap_list: Matrix[Gap],
    wait_list: WaitList,
    tally: Vector[float],
    heap_capacity: int,
) -> int:
    """Run a block's timeline once, with a new gap counter and heap. Return its outcome."""
    remembering_sites = 0
    if scenario.min_duration > 0:
        remembering_sites = block.site_count
    shared = workspace.shared
    counter = new_gap_counter(
        workspace.site_rows,
        workspace.double_rows,
        workspace.single_rows,
        workspace.sorting_depth[0],
        scenario.min_in_view,
        scenario.lost,
        scenario.service,
        shared.addresses.rank_run,
        remembering_sites,
        gap_list,
        wait_list,
        workspace.recording,
        tally,
    )
    heap = new_heap(heap_capacity)
    outcome = np.empty(1, np.int64)
    arguments = (scenario, block, counter, heap, shared.counters, outcome)
    call_run_timeline(shared.addresses.timeline, arguments)
    return outcome[0]


@kernel
def plan_recording(
    workspace: GridWorkspace, scenario: Scenario, sites: Sites, block: SiteBlock
) -> SiteBlock:
    """Move the recording to its next stage, and return the block to count in place of `block`.

    Once a second design in a row has the same fleet over the same sites, that is the fleet alone,
    to be recorded. From then on it is the design alone, with the recording replayed beside it.
    """
    fleet_is_unchanged = True
    for index in range(len(workspace.last_fleet_fields)):
        value = workspace.design_fields[workspace.job.fleet_depends_on[index]]
        last_value = workspace.last_fleet_fields[index]
        both_unset = np.isnan(value) and np.isnan(last_value)
        if value != last_value and not both_unset:
            fleet_is_unchanged = False
        workspace.last_fleet_fields[index] = value

    state = workspace.recording.state[0]
    can_record = len(workspace.recording.runs) > 0 and block.site_count == sites.site_count
    if scenario.min_duration > 0:  # a recording does not say which runs are pieces of one access
        can_record = False
    if not (can_record and fleet_is_unchanged):
        state.stage = EMPTY
    elif state.stage == EMPTY:
        state.stage = RECORDING

    first_series = block.first_series
    end_series = block.end_series
    give_up_above = block.give_up_above
    if state.stage == RECORDING:
        first_series = scenario.design_series_count
        give_up_above = np.inf
    elif state.stage == READY:
        end_series = scenario.design_series_count
    return SiteBlock(
        first_series=first_series,
        end_series=end_series,
        first_site=block.first_site,
        site_count=block.site_count,
        has_excluded_sites=block.has_excluded_sites,
        give_up_above=give_up_above,
        replays_recording=state.stage == READY,
    )
