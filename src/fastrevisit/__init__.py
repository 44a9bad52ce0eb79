"""How long a place waits between looks from orbit, for millions of candidate designs at once.

The names in `__all__` are the whole public interface. The subpackages are private.
Editors and type checkers read them from `__init__.pyi`.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ._version import __version__
from .errors import InputError

if TYPE_CHECKING:
    from .api.access_table import accesses
    from .api.exporting import export
    from .api.outlines import outline
    from .api.repeats import repeat_orbits
    from .api.result import Result
    from .api.satellite_table import constellation
    from .api.single import revisit
    from .api.sweeps import sweep, sweep_file
    from .plots.plot import plot
    from .sizing.smallest import smallest_constellation
    from .store.netcdf import load

__all__ = [
    "InputError",
    "Result",
    "__version__",
    "accesses",
    "constellation",
    "export",
    "load",
    "outline",
    "plot",
    "repeat_orbits",
    "revisit",
    "smallest_constellation",
    "sweep",
    "sweep_file",
]

# Imported on first use, to keep Numba, xarray and Matplotlib off the start-up path.
_HOMES = {
    "Result": "api.result",
    "accesses": "api.access_table",
    "constellation": "api.satellite_table",
    "export": "api.exporting",
    "load": "store.netcdf",
    "outline": "api.outlines",
    "plot": "plots.plot",
    "repeat_orbits": "api.repeats",
    "revisit": "api.single",
    "smallest_constellation": "sizing.smallest",
    "sweep": "api.sweeps",
    "sweep_file": "api.sweeps",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(_import_module(f".{_HOMES[name]}", __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
