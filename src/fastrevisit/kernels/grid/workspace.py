"""Tallying one span of a design's longitudes, with as much room as that turns out to take."""

from typing import NamedTuple

import numpy as np

from ..geometry.numerics import ceil, sincos
from ..runtime.circles import BAND_SEARCH, BandSearch
from ..runtime.compiler import allocating, kernel
from ..runtime.job import Job, Shared
from ..runtime.primitives import as_int64
from ..runtime.records import NEARLY_A_TURN, Design
from ..runtime.types import Matrix, Vector
from ..runtime.units import DEGREE
from .events import EVENT
from .gap_counter import Gap, new_gap_counter
from .recording import BLANK, READY, RECORDING, RecordedPasses, new_recording
from .rows import (
    BRIEF_ROWS,
    COS_SITE,
    KEPT_UNTIL,
    LANES,
    NEXT_KEPT,
    ROWS,
    RUN_ROWS,
    SIN_SITE,
    SITE,
    at,
    new_rows,
)
from .scenario import Scenario
from .sites import SiteBlock, Sites, longitude_of
from .timeline import HEAP_FULL, OUT_OF_ORDER, call_run_timeline


class GridWorkspace(NamedTuple):
    """What one thread keeps from span to span."""

    job: Job
    shared: Shared
    fields: Vector[float]  # of the design in hand
    rows: Vector[float]
    run: Vector[float]
    brief: Vector[float]
    care: Vector[int]  # one number: the degree that has sufficed for the tallies so far
    lone_site: Vector[float]
    band_search: Vector[BandSearch]
    recording: RecordedPasses
    taped_for: Vector[float]  # the fields that the fleet depends on, as they last were


@allocating
def new_workspace(job: Job, shared: Shared, fields: Vector[float]) -> GridWorkspace:
    rows = (
        new_rows(ROWS, np.float64),
        new_rows(RUN_ROWS, np.float64),
        new_rows(BRIEF_ROWS, np.float32),
    )
    recording = (
        new_recording(as_int64(len(job.fleet_depends_on) > 0 and job.designs > 2)),
        np.full(len(job.fleet_depends_on), -np.inf),
    )
    return GridWorkspace(
        job,
        shared,
        fields,
        *rows,
        np.empty(1, np.int64),
        np.empty(1),
        np.empty(1, BAND_SEARCH),
        *recording,
    )


@allocating
def count_block(
    workspace: GridWorkspace,
    scenario: Scenario,
    sites: Sites,
    span: SiteBlock,
    listing: Matrix[Gap],
) -> int:
    """Play a span into `workspace.rows`, again with more care or a larger heap until they suffice."""
    rows = workspace.rows
    for site in range(span.size):
        rows[at(SITE, site)] = longitude_of(sites, span.first_site + site)
    for site in range(span.size, span.size + LANES):
        rows[at(SITE, site)] = 0.0
    if span.masked:
        mark_included_sites(rows, sites, span)
    for site in range(span.size if len(scenario.daylight.almanac) else 0):
        rows[at(SIN_SITE, site)], rows[at(COS_SITE, site)] = sincos(rows[at(SITE, site)])
    heap_size = 1024 + 4 * (span.end_stream - span.first_stream)
    while True:
        counter = new_gap_counter(
            rows,
            workspace.run,
            workspace.brief,
            workspace.care[0],
            scenario.in_view,
            listing,
            workspace.recording,
        )
        heap, reel = np.empty(heap_size, EVENT), workspace.recording.reel[0]
        if reel.state == RECORDING:
            reel.takes = reel.brief = reel.wide = 0
        call_run_timeline(
            workspace.shared.inner_loops, (workspace.shared.counters, scenario, span, counter, heap)
        )
        outcome = as_int64(heap[0].rounds)
        if outcome == HEAP_FULL:
            heap_size *= 4
        elif outcome == OUT_OF_ORDER and reel.state != RECORDING:
            workspace.care[0] += 1
        else:
            return outcome


@kernel
def plan_recording(
    workspace: GridWorkspace, scenario: Scenario, sites: Sites, span: SiteBlock
) -> SiteBlock:
    """What to play instead of a design's span: its fleet alone onto the tape, or itself beside the tape.

    A tape is recorded once a second design in a row has the same fleet over the same sites.
    """
    reel, same = (
        workspace.recording.reel[0],
        len(workspace.recording.takes) > 0 and span.size == sites.size,
    )
    for index in range(len(workspace.taped_for)):
        value, before = (
            workspace.fields[workspace.job.fleet_depends_on[index]],
            workspace.taped_for[index],
        )
        same, workspace.taped_for[index] = (
            same and (value == before or (np.isnan(value) and np.isnan(before))),
            value,
        )
    reel.state = BLANK if not same else RECORDING if reel.state == BLANK else reel.state
    if reel.state == RECORDING:
        return SiteBlock(
            scenario.own, span.end_stream, span.first_site, span.size, span.masked, np.inf, False
        )
    if reel.state == READY:
        return SiteBlock(
            span.first_stream,
            scenario.own,
            span.first_site,
            span.size,
            span.masked,
            span.give_up_above,
            True,
        )
    return span


@kernel
def mark_included_sites(rows: Vector[float], sites: Sites, span: SiteBlock) -> None:
    site = kept_until = 0
    for index in range(len(sites.longitude_ranges) + 1):
        first = end = span.size + 1
        if index < len(sites.longitude_ranges):
            first, end = (
                sites.longitude_ranges[index].first - span.first_site,
                sites.longitude_ranges[index].end - span.first_site,
            )
        while site < min(end, span.size + 1):
            rows[at(NEXT_KEPT, site)], rows[at(KEPT_UNTIL, site)] = (
                min(max(site, first), span.size),
                kept_until,
            )
            site += 1
            kept_until = site if site > first else kept_until


@allocating
def sites_of(workspace: GridWorkspace, design: Design) -> Sites:
    longitude_ranges = workspace.job.longitude_ranges[
        int(design.first_range) : int(design.end_range)
    ]
    workspace.lone_site[0] = design.longitude % 360 * DEGREE
    listed = workspace.job.sites if np.isnan(design.longitude) else workspace.lone_site
    first, end, step = (
        0,
        ceil(NEARLY_A_TURN / design.longitude_step),
        design.longitude_step * DEGREE,
    )
    if len(listed) > 0:
        end, step = len(listed), 0.0
    elif len(longitude_ranges) > 0:
        first, end = longitude_ranges[0].first, longitude_ranges[len(longitude_ranges) - 1].end
    return Sites(first, end - first, step, longitude_ranges, listed)
