"""Loading the kernels that a job needs. Only those are imported, and compiled if need be."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from ...kernels.runtime.job import Addresses, Job, Needs, Shared
from ...kernels.runtime.workers import run_alone
from . import units
from .building import load_all
from .units import UnitGetter

RunAlone = Callable[[int, Job, Shared], None]


class Method(NamedTuple):
    worker: int  # its address
    splits_designs: bool  # several workers can share one design


class Kernels(NamedTuple):
    run_alone: RunAlone
    run_unchecked: RunAlone  # the same, for a job that is just as `make_job` made it
    addresses: Addresses
    methods: list[Method]  # in the order in which they run


def _units_for(needs: Needs) -> list[UnitGetter]:
    return [unit for unit, is_needed in units.NEEDED_IF.items() if is_needed(needs)]


def _assemble(loaded: dict[UnitGetter, Any], run_unchecked: RunAlone) -> Kernels:
    addresses = Addresses._make(loaded.get(getattr(units, name), 0) for name in Addresses._fields)
    methods = [
        Method(loaded[worker], splits_designs=worker is units.grid)
        for worker in units.WORKERS
        if worker in loaded
    ]
    return Kernels(loaded[units.alone], run_unchecked, addresses, methods)


@cache
def compiled_kernels(needs: Needs) -> Kernels:
    return _assemble(load_all(_units_for(needs)), run_alone.unchecked())


@cache
def plain_kernels(needs: Needs) -> Kernels:
    """Return the kernels that a job needs as plain Python, with no compile."""
    return _assemble({unit: unit().plain() for unit in _units_for(needs)}, run_alone.plain())


def has_compiled_kernels() -> bool:
    """Return whether any job of this process has loaded compiled kernels."""
    return compiled_kernels.cache_info().currsize > 0


def count_loads() -> int:
    """Count the times that this process has begun to load or compile kernels."""
    return compiled_kernels.cache_info().misses


def are_cached(needs: Needs) -> bool:
    """Return whether the compiled kernels for these needs would come without a compile."""
    return all(unit().is_at_hand() for unit in _units_for(needs))
