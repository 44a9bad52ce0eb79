"""The accesses of one run: when one patch of one pass enters and leaves each of some neighbouring sites."""

from ..geometry.numerics import floor
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import as_float32, as_int64, unsigned
from ..runtime.types import Vector
from ..runtime.units import INSTANT, NO_ACCESS
from ..template.lobes import Node, find_segment, time_at, time_on_segment
from .events import Event
from .gap_counter import GapCounter
from .patches import (
    EARLIEST,
    EAST,
    FITTED,
    HALF_SQUARED,
    LATEST,
    LOBE_NUMBER,
    MIDDLE,
    WEST,
    access_from_polynomials,
    access_in_patch,
    across,
    in_single_precision,
    polynomial_at,
)
from .rows import BRIEF_ENTRY, BRIEF_EXIT, ENTRY, EXIT, LANES, PLACE, RAMP, SITE, at
from .scenario import Scenario

OVERLAP = 1e-9  # radians added to a patch, so that a site cannot fall between two that touch


@inline
def padded(run: Event) -> tuple[int, int]:
    """The first site and the size of the whole vectors that hold a run."""
    base = as_int64(run.first) & -LANES
    return base, (as_int64(run.end) - base + LANES - 1) & -LANES


@kernel
def entry_at(scenario: Scenario, slot: int, patch: Vector[float], x: float) -> float:
    if patch[LOBE_NUMBER] == FITTED:
        return access_in_patch(patch, across(patch, x))[0]
    lobe = scenario.lobes[slot, int(patch[LOBE_NUMBER])]
    return time_at(scenario.nodes[slot], lobe.entry, lobe.entry_end, x)


@kernel
def _follow_curve(
    counter: GapCounter, run: Event, row: int, nodes: Vector[Node], curve: int, curve_end: int
) -> None:
    (base, size), shift, delay = padded(run), run.shift, run.delay
    for lane in range(LANES):
        counter.run[at(row, lane)] = counter.run[at(row, size - LANES + lane)] = NO_ACCESS
    index = unsigned(
        find_segment(nodes, curve, curve_end, counter.rows[at(SITE, run.first)] - shift)
    )
    for site in range(as_int64(run.first), as_int64(run.end)):
        x = counter.rows[at(SITE, site)] - shift
        while nodes[index + unsigned(1)].x <= x:
            index += unsigned(1)
        counter.run[at(row, site - base)] = time_on_segment(nodes[index], x) + delay


@kernel
def evaluate(
    counter: GapCounter, run: Event, patch: Vector[float], grid_step: float, first_site: int
) -> float:
    """Put a fitted patch's accesses in the brief rows. Returns the time that they count from."""
    (base, size), brief = padded(run), counter.brief
    middles = in_single_precision(polynomial_at(patch, MIDDLE), 0.0)
    squares = in_single_precision(polynomial_at(patch, HALF_SQUARED), patch[HALF_SQUARED])
    centre, scale = 0.5 * (patch[WEST] + patch[EAST]) + run.shift, 2 / (patch[EAST] - patch[WEST])
    row, offset, slope, start = RAMP, as_float32(0.0), as_float32(1.0), as_float32(0.0)
    if (
        grid_step > 0
    ):  # count sites from the patch's middle, so that it does not matter where the run starts
        nearest = floor(centre * (1 / grid_step))
        offset, slope = as_float32(first_site + base - nearest), as_float32(scale * grid_step)
        start = as_float32((nearest * grid_step - centre) * scale)
    else:
        row = PLACE
        for site in range(size):
            brief[at(PLACE, site)] = (counter.rows[at(SITE, base + site)] - centre) * scale
    low, high = as_float32(run.first - base), as_float32(run.end - base)
    for site in range(size):
        entry, exit = access_from_polynomials(
            middles, squares, start + slope * (brief[at(row, site)] + offset)
        )
        inside = (brief[at(RAMP, site)] >= low) & (brief[at(RAMP, site)] < high)
        brief[at(BRIEF_ENTRY, site)] = entry if inside else as_float32(NO_ACCESS)
        brief[at(BRIEF_EXIT, site)] = exit if inside else as_float32(NO_ACCESS)
    return run.delay + patch[MIDDLE]


@inline
def meets_an_end(scenario: Scenario, run: Event, patch: Vector[float]) -> bool:
    ends = scenario.pass_series[run.series].ends
    margin = INSTANT + scenario.time_margin
    return patch[EARLIEST] + run.delay <= margin or patch[LATEST] + run.delay >= ends - margin


@inline
def fill_run(
    scenario: Scenario, run: Event, patch: Vector[float], counter: GapCounter, origin: float
) -> None:
    """Put the run's accesses, cut to the window, in its ENTRY and EXIT rows. A fitted patch has been evaluated."""
    series, rows = scenario.pass_series[run.series], counter.run
    if patch[LOBE_NUMBER] == FITTED:
        for site in range(padded(run)[1]):
            rows[at(ENTRY, site)] = counter.brief[at(BRIEF_ENTRY, site)] + origin
            rows[at(EXIT, site)] = counter.brief[at(BRIEF_EXIT, site)] + origin
    else:
        nodes, lobe = (
            scenario.nodes[series.slot],
            scenario.lobes[series.slot, int(patch[LOBE_NUMBER])],
        )
        _follow_curve(counter, run, as_int64(ENTRY), nodes, lobe.entry, lobe.entry_end)
        _follow_curve(counter, run, as_int64(EXIT), nodes, lobe.exit, lobe.exit_end)
    time_margin = 0.0 if series.searched else scenario.time_margin  # a search allows for it itself
    if meets_an_end(scenario, run, patch):
        for site in range(padded(run)[1]):
            entry, exit = rows[at(ENTRY, site)], rows[at(EXIT, site)]
            inside = (exit > INSTANT + time_margin) & (entry < series.ends - INSTANT - time_margin)
            rows[at(ENTRY, site)] = (entry if entry > INSTANT else 0.0) if inside else NO_ACCESS
            rows[at(EXIT, site)] = (
                (exit if exit < series.ends - INSTANT else series.ends) if inside else NO_ACCESS
            )
