"""The design space that the explorer opens with: a NetCDF or sweep file, flags, or the default."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..store.netcdf import load
from ..study.fleets.rows import SENSOR_NAMES
from ..study.inputs import INPUTS
from ..study.sweep import Sweep
from ..study.sweepfile import make_sweep, read_sweep
from .live.space import LiveSpace
from .spaces import Space
from .stored import StoredSpace

_DEFAULT = {"altitude": "300:900:2", "inclination": "40:110:0.35", "latitude": 40, "half_angle": 30}


def _is_netcdf(file: str) -> bool:
    try:
        with Path(file).expanduser().open("rb") as stream:
            return stream.read(4).startswith((b"\x89HDF", b"CDF")) or file.lower().endswith(".nc")
    except OSError:
        return file.lower().endswith(".nc")  # either reader explains what is wrong


def _completed(given: dict[str, Any]) -> Sweep:
    """Return the sweep of these flags, with the default design filling in what they leave out."""
    displaced = {other for name in given if name in INPUTS for other in INPUTS[name].displaces}
    if not given.keys().isdisjoint(SENSOR_NAMES):
        displaced.add("half_angle")
    sweep = make_sweep(
        {name: value for name, value in _DEFAULT.items() if name not in displaced} | given
    )
    if given:
        return sweep
    return replace(sweep, plot={"requirement": 60.0})


def open_space(file: str | None, given: dict[str, Any]) -> Space:
    if file is None:
        return LiveSpace(_completed(given), given.keys().isdisjoint(SENSOR_NAMES))
    if not _is_netcdf(file):
        return LiveSpace(read_sweep(file, given))
    if given:
        raise InputError(
            f"flags cannot change the values stored in {file}; "
            "`fastrevisit info FILE --sweep` prints a sweep file that they can change"
        )
    return StoredSpace(load(file))
