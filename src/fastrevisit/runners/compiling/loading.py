"""Loading the kernels that a job needs. Only those are imported, and compiled if need be."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from ...kernels.runtime.job import Job, Needs, Shared, TemplateRoutines
from . import units
from .building import load_all
from .units import UnitGetter


class Method(NamedTuple):
    worker: int  # these two are addresses
    inner_loops: int
    splits_designs: bool  # several workers can share one design


class Kernels(NamedTuple):
    run_alone: Callable[[int, Job, Shared], None]
    routines: TemplateRoutines
    search_band: int
    list_copies: int
    solve_places: int
    find_late: int
    rank_run: int
    methods: list[Method]  # in the order in which they run


def _units_for(needs: Needs) -> list[UnitGetter]:
    wanted = {
        units.continuous: needs.continuous,
        units.grid: needs.grid and not needs.tiles,
        units.tile_search: needs.grid and needs.tiles,
        units.solve_places: needs.places,
        units.details: needs.details,
        units.timeline: needs.grid or needs.details,
        units.cone: needs.cone,
        units.approach: needs.approach,
        units.traced: needs.traced,
        units.redraw_patches: needs.redraw_patches,
        units.rank_run: needs.grid and needs.ranking,
        units.find_late: needs.late_gaps,
        units.peaks: needs.peaks,
        units.next_access_search: needs.continuous,
        units.approach_search: needs.approach_search,
        units.list_copies: needs.copies,
        units.search_band: needs.band and (needs.continuous or not needs.tiles),
        units.alone: True,
    }
    return [unit for unit, is_wanted in wanted.items() if is_wanted]


def _assemble(loaded: dict[UnitGetter, Any]) -> Kernels:
    def address(unit: UnitGetter) -> int:
        return loaded.get(unit, 0)

    methods = [
        Method(address(units.continuous), address(units.next_access_search), splits_designs=False),
        Method(address(units.grid), address(units.timeline), splits_designs=True),
        Method(address(units.tile_search), address(units.timeline), splits_designs=False),
        Method(address(units.details), address(units.timeline), splits_designs=False),
        Method(address(units.peaks), 0, splits_designs=False),
    ]
    return Kernels(
        loaded[units.alone],
        TemplateRoutines._make(address(getattr(units, name)) for name in TemplateRoutines._fields),
        address(units.search_band),
        address(units.list_copies),
        address(units.solve_places),
        address(units.find_late),
        address(units.rank_run),
        [method for method in methods if method.worker],
    )


@cache
def compiled_kernels(needs: Needs) -> Kernels:
    return _assemble(load_all(_units_for(needs)))


@cache
def plain_kernels(needs: Needs) -> Kernels:
    return _assemble({unit: unit().plain() for unit in _units_for(needs)})


def has_compiled_kernels() -> bool:
    """Whether any job of this process has had them."""
    return compiled_kernels.cache_info().currsize > 0


def count_loads() -> int:
    """Count the times that this process has begun to load or compile them."""
    return compiled_kernels.cache_info().misses


def are_cached(needs: Needs) -> bool:
    """Whether the compiled kernels would come without a compile."""
    return all(unit().is_at_hand() for unit in _units_for(needs))
