"""The table of the units in which the kernels are compiled and cached.

Each row is a function that imports its unit, only when that is wanted. The line above it says which
jobs need the unit. A unit that kernels call also has a field of the same name in `Addresses`.
"""

from collections.abc import Callable
from functools import cache

from ...kernels.runtime.job import Needs
from ...kernels.runtime.linking import Callee, Unit
from ...kernels.runtime.workers import WORKER, run_alone, run_on_cores
from ...kernels.template.draw import DRAW_TEMPLATE, TRIM_LOBES

UnitGetter = Callable[[], Unit]
ALL: list[UnitGetter] = []  # the slowest to compile come first
NEEDED_IF: dict[UnitGetter, Callable[[Needs], bool]] = {}


def _unit(is_needed: Callable[[Needs], bool]) -> Callable[[UnitGetter], UnitGetter]:
    """Return a decorator that adds a unit to the table, with the test of which jobs need it."""

    def add(function: UnitGetter) -> UnitGetter:
        getter = cache(function)
        ALL.append(getter)
        NEEDED_IF[getter] = is_needed
        return getter

    return add


@_unit(lambda needs: needs.continuous)
def continuous() -> Unit:
    from ...kernels.continuous.solve import run

    return Callee(run, WORKER, "the continuous method")


@_unit(lambda needs: needs.grid and not needs.tiles)
def grid() -> Unit:
    from ...kernels.grid.solve import run

    return Callee(run, WORKER, "the grid method")


@_unit(lambda needs: needs.grid and needs.tiles)
def tile_search() -> Unit:
    from ...kernels.grid.search.tile_search import run

    return Callee(run, WORKER, "the grid's search of a region")


@_unit(lambda needs: needs.places)
def solve_places() -> Unit:
    from ...kernels.continuous.interfaces import SOLVE_PLACES
    from ...kernels.continuous.places import solve_places

    return Callee(solve_places, SOLVE_PLACES, "sites and regions")


@_unit(lambda needs: needs.spans)
def solve_spans() -> Unit:
    from ...kernels.continuous.interfaces import SOLVE_SPANS
    from ...kernels.continuous.spans.solve import solve_spans

    return Callee(solve_spans, SOLVE_SPANS, "light and orbits that change")


@_unit(lambda needs: needs.details)
def details() -> Unit:
    from ...kernels.grid.details import run

    return Callee(run, WORKER, "quantiles and access lists")


@_unit(lambda needs: needs.grid or needs.details)
def timeline() -> Unit:
    from ...kernels.grid.accesses.timeline import RUN_TIMELINE, run_timeline

    return Callee(run_timeline, RUN_TIMELINE, "the tally of gaps")


@_unit(lambda needs: needs.spans)
def follow() -> Unit:
    from ...kernels.continuous.spans.following import follow
    from ...kernels.continuous.spans.interfaces import FOLLOW

    return Callee(follow, FOLLOW, "the bound on a span of time")


@_unit(lambda needs: needs.spans)
def search_suspects() -> Unit:
    from ...kernels.continuous.spans.interfaces import SEARCH_SUSPECTS
    from ...kernels.continuous.spans.search import search_suspects

    return Callee(search_suspects, SEARCH_SUSPECTS, "the search in time")


@_unit(lambda needs: needs.cone)
def cone() -> Unit:
    from ...kernels.template.outline_cone import outline_cone

    return Callee(outline_cone, DRAW_TEMPLATE, "cone footprints")


@_unit(lambda needs: needs.approach)
def approach() -> Unit:
    from ...kernels.template.outline_approach import outline_approach

    return Callee(outline_approach, DRAW_TEMPLATE, "swath and radar footprints")


@_unit(lambda needs: needs.traced)
def traced() -> Unit:
    from ...kernels.template.outline_traced import outline_traced

    return Callee(outline_traced, DRAW_TEMPLATE, "elliptical orbits and footprints")


@_unit(lambda needs: needs.redraw_patches and (needs.grid or needs.details))
def redraw_patches() -> Unit:
    from ...kernels.grid.accesses.interfaces import REDRAW_PATCHES
    from ...kernels.grid.accesses.keyframes import redraw_patches

    return Callee(redraw_patches, REDRAW_PATCHES, "passes that change")


@_unit(lambda needs: needs.grid and needs.ranking)
def rank_run() -> Unit:
    from ...kernels.grid.serving.ranked_runs import RANK_RUN, rank_run

    return Callee(rank_run, RANK_RUN, "losses and deliveries")


@_unit(lambda needs: needs.late_gaps)
def find_late() -> Unit:
    from ...kernels.continuous.interfaces import FIND_LATE
    from ...kernels.continuous.late_gaps import find_late

    return Callee(find_late, FIND_LATE, "deadlines")


@_unit(lambda needs: needs.peaks)
def peaks() -> Unit:
    from ...kernels.grid.peaks import run

    return Callee(run, WORKER, "the details of accesses")


@_unit(lambda needs: needs.continuous)
def next_access_search() -> Unit:
    from ...kernels.continuous.next_access import SEARCH_EVERY_LOBE, search_every_lobe

    return Callee(search_every_lobe, SEARCH_EVERY_LOBE, "the search for gaps")


@_unit(lambda needs: needs.approach_search)
def approach_search() -> Unit:
    from ...kernels.grid.accesses.approaches import next_approaches
    from ...kernels.grid.accesses.interfaces import NEXT_APPROACHES

    return Callee(next_approaches, NEXT_APPROACHES, "the search for closest approaches")


@_unit(lambda needs: needs.copies)
def list_copies() -> Unit:
    from ...kernels.continuous.copies import list_copies
    from ...kernels.continuous.interfaces import LIST_COPIES

    return Callee(list_copies, LIST_COPIES, "stars, fleets and lighting")


@_unit(lambda needs: needs.trims)
def trim_lobes() -> Unit:
    from ...kernels.template.trimming import trim_lobes

    return Callee(trim_lobes, TRIM_LOBES, "the least duration")


@_unit(lambda needs: needs.band and (needs.continuous or not needs.tiles))
def search_band() -> Unit:
    from ...kernels.band.search import search_band
    from ...kernels.runtime.circles import SEARCH_BAND

    return Callee(search_band, SEARCH_BAND, "the search of a band")


@_unit(lambda needs: False)  # the planner calls it, and no job
def orbits() -> Unit:
    from ...kernels.geometry.orbit import describe_orbits

    return describe_orbits


@_unit(lambda needs: False)  # it is loaded once several cores are used
def on_cores() -> Unit:
    """Return the unit that runs workers on several cores.

    Loading it starts Numba's threads, so `pool.start` must have chosen their layer first.
    """
    return run_on_cores


@_unit(lambda needs: True)
def alone() -> Unit:
    return run_alone


WORKERS = (continuous, grid, tile_search, details, peaks)  # in the order in which they run
