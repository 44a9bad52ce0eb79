"""Savings that only the command can make, since it owns its process."""

import gc
import sys

# Numba and xarray import these if they are installed, which takes a second. Only a cluster needs either.
_UNNEEDED = ("dask", "scipy")


def start_lightly() -> None:
    for name in _UNNEEDED:
        sys.modules.setdefault(name, None)  # type: ignore[arg-type]
    gc.set_threshold(100_000)  # imports and compiles make many objects, and little garbage


def allow_dask() -> None:
    for name in _UNNEEDED:
        if sys.modules.get(name, sys) is None:
            del sys.modules[name]


def end_lightly() -> None:
    gc.freeze()  # or Python searches every module for garbage as it exits
