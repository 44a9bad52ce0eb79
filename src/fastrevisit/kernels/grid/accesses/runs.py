"""Computes a run's access times: when one patch of one pass enters and leaves each of its sites.

Most runs need only their patch's polynomials, in single precision. A run goes on to double
precision if its patch is not fitted, or if the window or a limit on the Sun may cut it, or if its
accesses must last some time.
"""

from ...geometry.numerics import floor
from ...runtime.compiler import inline, kernel
from ...runtime.primitives import as_float32, as_int64, unsigned
from ...runtime.records import INSTANT, NO_ACCESS
from ...runtime.types import Vector
from ...template.lobes import Node, find_segment, time_at, time_on_segment
from ..gaps.gap_counter import GapCounter, count_double_precision
from ..passes.patches import (
    EARLIEST,
    EAST,
    FITTED,
    HALF_LENGTH_SQUARED,
    LATEST,
    LOBE_INDEX,
    MIDDLE_TIME,
    WEST,
    access_from_polynomials,
    access_in_patch,
    in_single_precision,
    patch_coordinate,
    polynomial_at,
    times_in_window,
)
from ..rows import (
    COLUMN_NUMBER,
    DOUBLE,
    ENTRY,
    EXIT,
    LONGITUDE,
    PATCH_COORDINATE,
    SINGLE,
    VECTOR_SITES,
    RunSource,
    RunTimes,
    at,
)
from ..serving.weather import is_radar
from ..sites import SiteBlock
from .daylight import PARTLY_LIT, clip_to_daylight
from .events import Event
from .interfaces import call_next_approaches
from .scenario import Scenario


@inline
def prepare_run(
    scenario: Scenario, block: SiteBlock, counter: GapCounter, run: Event
) -> tuple[RunTimes, bool]:
    """Put a run's entries and exits in the counter's single or double rows, ready to be counted.

    The rows hold one access for each site. A site can have more, if a night divides its access or
    the pass has several closest approaches. All but the last are then counted here.

    Return where the times are, and whether the counter accepted all that it was given.
    """
    series = scenario.pass_series[run.series_index]
    patch = scenario.patch_sets[series.patch_set][run.patch_index]
    first_site, site_count = padded_sites(run)
    access_count = as_int64(run.end_site - run.first_site)
    may_be_cut = run.lighting == PARTLY_LIT
    source = counter.source[0]
    source.satellite = run.satellite
    source.series_index = run.series_index
    source.is_radar = is_radar(series)
    if scenario.min_duration > 0:
        _ask_for_duration(scenario, source, patch)

    origin = 0.0
    if patch[LOBE_INDEX] == FITTED:
        origin = _evaluate_patch(counter, run, patch, scenario.grid_step, block.first_site)
        may_be_dropped = source.min_duration > 0
        if not (may_be_cut or may_be_dropped or _meets_edge_of_window(scenario, run, patch)):
            return RunTimes(SINGLE, first_site, site_count, access_count, origin), True

    _fill_double_rows(scenario, counter, run, patch, origin)
    times = RunTimes(DOUBLE, first_site, site_count, access_count, origin)
    search_round = as_int64(0)
    while True:
        if series.needs_approach_search:
            arguments = (scenario, counter, run, search_round)
            call_next_approaches(scenario.addresses.approach_search, arguments)
        if may_be_cut:
            earliest, latest = times_in_window(patch, run.delay, scenario.window)
            accepted = clip_to_daylight(
                counter, first_site, site_count, scenario.daylight, series, earliest, latest
            )
            if not accepted:
                return times, False
        more_may_follow = series.needs_approach_search and series.found_approaches
        if not more_may_follow:
            return times, True
        if not count_double_precision(counter, first_site, site_count):
            return times, False
        search_round += 1


@inline
def _ask_for_duration(scenario: Scenario, source: RunSource, patch: Vector[float]) -> None:
    """Say how long the accesses of a patch must last. Those of a swath or a radar need not."""
    series = scenario.pass_series[source.series_index]
    source.min_duration = scenario.min_duration
    if series.instantaneous:
        source.min_duration = 0.0
    is_fitted = patch[LOBE_INDEX] == FITTED  # which no template with a cut is
    source.may_be_pieces = not is_fitted and scenario.usage[series.template_index].has_cut != 0


@inline
def padded_sites(run: Event) -> tuple[int, int]:
    """Return the first site and the count of sites of the whole vectors that hold a run."""
    round_down = -VECTOR_SITES  # as a bit mask, since VECTOR_SITES is a power of two
    first_site = as_int64(run.first_site) & round_down
    site_count = (as_int64(run.end_site) - first_site + VECTOR_SITES - 1) & round_down
    return first_site, site_count


@kernel
def entry_at(
    scenario: Scenario, template_index: int, patch: Vector[float], longitude: float
) -> float:
    """Return a patch's entry time (s) at one longitude (rad), both as the template counts them."""
    if patch[LOBE_INDEX] == FITTED:
        entry, _ = access_in_patch(patch, patch_coordinate(patch, longitude))
        return entry
    lobe = scenario.lobes[template_index, int(patch[LOBE_INDEX])]
    return time_at(scenario.nodes[template_index], lobe.entry, lobe.entry_end, longitude)


@kernel
def _evaluate_patch(
    counter: GapCounter, run: Event, patch: Vector[float], grid_step: float, block_first_site: int
) -> float:
    """Put a fitted patch's accesses in the single rows. Return the time (s) they count from."""
    rows = counter.single_rows
    first_site, site_count = padded_sites(run)
    # The middle time's constant term goes into the origin, which stays in double precision.
    middle_terms = in_single_precision(polynomial_at(patch, MIDDLE_TIME), 0.0)
    square_terms = in_single_precision(
        polynomial_at(patch, HALF_LENGTH_SQUARED), patch[HALF_LENGTH_SQUARED]
    )
    centre = 0.5 * (patch[WEST] + patch[EAST]) + run.shift
    per_half_width = 2 / (patch[EAST] - patch[WEST])

    # Each site's patch coordinate is u = intercept + slope * (its value in `source_row` + offset).
    if grid_step > 0:
        # Count sites from the patch's centre, so that it does not matter where the run starts.
        centre_site = floor(centre * (1 / grid_step))
        source_row = COLUMN_NUMBER
        offset = as_float32(block_first_site + first_site - centre_site)
        slope = as_float32(per_half_width * grid_step)
        intercept = as_float32((centre_site * grid_step - centre) * per_half_width)
    else:
        for site in range(site_count):
            longitude = counter.site_rows[at(LONGITUDE, first_site + site)]
            rows[at(PATCH_COORDINATE, site)] = (longitude - centre) * per_half_width
        source_row = PATCH_COORDINATE
        offset = as_float32(0.0)
        slope = as_float32(1.0)
        intercept = as_float32(0.0)

    first_column = as_float32(run.first_site - first_site)
    end_column = as_float32(run.end_site - first_site)
    # A vector holds twice as many sites in single precision.
    for site in range((site_count + VECTOR_SITES) & (-2 * VECTOR_SITES)):
        u = intercept + slope * (rows[at(source_row, site)] + offset)
        entry, exit = access_from_polynomials(middle_terms, square_terms, u)
        column = rows[at(COLUMN_NUMBER, site)]
        is_in_run = (column >= first_column) & (column < end_column)  # `and` would not vectorise
        if not is_in_run:
            entry = as_float32(NO_ACCESS)
            exit = as_float32(NO_ACCESS)
        rows[at(ENTRY, site)] = entry
        rows[at(EXIT, site)] = exit
    return run.delay + patch[MIDDLE_TIME]


@inline
def _meets_edge_of_window(scenario: Scenario, run: Event, patch: Vector[float]) -> bool:
    """Return whether a run's patch reaches time 0, or the time at which its series ends."""
    margin = INSTANT + scenario.time_margin
    ends = scenario.pass_series[run.series_index].ends
    return patch[EARLIEST] + run.delay <= margin or patch[LATEST] + run.delay >= ends - margin


@inline
def _fill_double_rows(
    scenario: Scenario, counter: GapCounter, run: Event, patch: Vector[float], origin: float
) -> None:
    """Put a run's accesses, cut to the window, in the double rows ENTRY and EXIT.

    A fitted patch's are already in the single rows, where they count from `origin` (s).
    """
    series = scenario.pass_series[run.series_index]
    rows = counter.double_rows
    _, site_count = padded_sites(run)
    if patch[LOBE_INDEX] == FITTED:
        for site in range(site_count):
            rows[at(ENTRY, site)] = counter.single_rows[at(ENTRY, site)] + origin
            rows[at(EXIT, site)] = counter.single_rows[at(EXIT, site)] + origin
    else:
        nodes = scenario.nodes[series.template_index]
        lobe = scenario.lobes[series.template_index, int(patch[LOBE_INDEX])]
        _read_curve(counter, run, as_int64(ENTRY), nodes, lobe.entry, lobe.entry_end)
        _read_curve(counter, run, as_int64(EXIT), nodes, lobe.exit, lobe.exit_end)

    if not _meets_edge_of_window(scenario, run, patch):
        return
    time_margin = scenario.time_margin
    if series.needs_approach_search:  # the search allows for the margin itself
        time_margin = 0.0
    for site in range(site_count):
        entry = rows[at(ENTRY, site)]
        exit = rows[at(EXIT, site)]
        ends_after_opening = exit > INSTANT + time_margin
        starts_before_closing = entry < series.ends - INSTANT - time_margin
        if entry <= INSTANT:
            entry = 0.0
        if exit >= series.ends - INSTANT:
            exit = series.ends
        if not (ends_after_opening & starts_before_closing):
            entry = NO_ACCESS
            exit = NO_ACCESS
        rows[at(ENTRY, site)] = entry
        rows[at(EXIT, site)] = exit


@kernel
def _read_curve(
    counter: GapCounter, run: Event, row: int, nodes: Vector[Node], first_node: int, end_node: int
) -> None:
    """Fill a double row with the times of a lobe's entry or exit curve at a run's sites."""
    rows = counter.double_rows
    first_site, site_count = padded_sites(run)
    shift = run.shift
    delay = run.delay
    for lane in range(VECTOR_SITES):  # the padding lies in the first and the last vector
        rows[at(row, lane)] = NO_ACCESS
        rows[at(row, site_count - VECTOR_SITES + lane)] = NO_ACCESS

    west = counter.site_rows[at(LONGITUDE, run.first_site)] - shift
    node = unsigned(find_segment(nodes, first_node, end_node, west))
    for site in range(as_int64(run.first_site), as_int64(run.end_site)):
        longitude = counter.site_rows[at(LONGITUDE, site)] - shift
        while nodes[node + unsigned(1)].x <= longitude:
            node += unsigned(1)
        rows[at(row, site - first_site)] = time_on_segment(nodes[node], longitude) + delay
