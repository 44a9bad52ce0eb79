"""Loading the kernels that a job needs. Only those are imported, and compiled if need be."""

from functools import cache
from typing import NamedTuple

from ..kernels.runtime.job import Needs, Outliners
from . import units
from .compiling import Unit, load_all


class Method(NamedTuple):
    run: units.Run
    core: int
    splits_designs: bool  # several threads can work on one design


class Kernels(NamedTuple):
    outliners: Outliners
    guide: int
    copier: int
    methods: list[Method]  # in the order in which they run


def _units_for(needs: Needs) -> list[Unit]:
    wanted: dict[Unit, bool] = {
        units.continuous: needs.continuous,
        units.grid: needs.grid,
        units.details: needs.details,
        units.player: needs.grid or needs.details,
        units.cone: needs.cone,
        units.approach: needs.approach,
        units.traced: needs.traced,
        units.reshaper: needs.reshaper,
        units.finder: needs.continuous,
        units.searcher: needs.searcher,
        units.copier: needs.copies,
        units.guide: needs.band,
    }
    return [unit for unit, is_wanted in wanted.items() if is_wanted]


@cache
def kernels_for(needs: Needs) -> Kernels:
    loaded = load_all(_units_for(needs))
    cores = {units.continuous: units.finder, units.grid: units.player, units.details: units.player}
    methods = [Method(loaded[run], loaded[core], run is units.grid) for run, core in cores.items() if run in loaded]
    outliners = Outliners._make(loaded.get(getattr(units, name), 0) for name in Outliners._fields)
    return Kernels(outliners, loaded.get(units.guide, 0), loaded.get(units.copier, 0), methods)
