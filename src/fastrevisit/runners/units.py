"""The units in which the kernels are compiled and cached. Each function imports one, only when it is wanted."""

from collections.abc import Callable
from functools import cache

from ..kernels.runtime.linking import Callee, Unit
from ..kernels.runtime.workers import WORKER, run_alone, run_on_cores
from ..kernels.template.draw import OUTLINER

UnitGetter = Callable[[], Unit]
ALL: list[UnitGetter] = []  # the slowest to compile come first


def _listed(getter: UnitGetter) -> UnitGetter:
    ALL.append(cache(getter))
    return ALL[-1]


@_listed
def continuous() -> Unit:
    from ..kernels.continuous.solve import run

    return Callee(run, WORKER, "the continuous method")


@_listed
def grid() -> Unit:
    from ..kernels.grid.solve import run

    return Callee(run, WORKER, "the grid method")


@_listed
def details() -> Unit:
    from ..kernels.grid.details import run

    return Callee(run, WORKER, "quantiles and access lists")


@_listed
def player() -> Unit:
    from ..kernels.grid.timeline import PLAYER, play

    return Callee(play, PLAYER, "the tally of gaps")


@_listed
def cone() -> Unit:
    from ..kernels.template.outline_cone import outline_cone

    return Callee(outline_cone, OUTLINER, "cone footprints")


@_listed
def approach() -> Unit:
    from ..kernels.template.outline_approach import outline_approach

    return Callee(outline_approach, OUTLINER, "swath and radar footprints")


@_listed
def traced() -> Unit:
    from ..kernels.template.outline_traced import outline_traced

    return Callee(outline_traced, OUTLINER, "elliptical orbits and footprints")


@_listed
def reshaper() -> Unit:
    from ..kernels.grid.interfaces import RESHAPER
    from ..kernels.grid.keyframes import reshape

    return Callee(reshape, RESHAPER, "passes that change")


@_listed
def peaks() -> Unit:
    from ..kernels.grid.peaks import run

    return Callee(run, WORKER, "the details of accesses")


@_listed
def finder() -> Unit:
    from ..kernels.continuous.next_access import FINDER, search_all

    return Callee(search_all, FINDER, "the search for gaps")


@_listed
def searcher() -> Unit:
    from ..kernels.grid.approaches import next_approaches
    from ..kernels.grid.interfaces import RUN_EDITOR

    return Callee(next_approaches, RUN_EDITOR, "the search for closest approaches")


@_listed
def copier() -> Unit:
    from ..kernels.continuous.copies import list_copies
    from ..kernels.continuous.solve import COPIER

    return Callee(list_copies, COPIER, "stars, fleets and lighting")


@_listed
def guide() -> Unit:
    from ..kernels.band.search import search_band
    from ..kernels.runtime.circles import GUIDE

    return Callee(search_band, GUIDE, "the search of a band")


@_listed
def orbits() -> Unit:
    from ..kernels.geometry.orbit import describe_orbits

    return describe_orbits


@_listed
def on_cores() -> Unit:
    """Loading it starts Numba's threads, so `pool.py` must have chosen their layer first."""
    return run_on_cores


@_listed
def alone() -> Unit:
    return run_alone
