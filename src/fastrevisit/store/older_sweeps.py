"""Completing a stored sweep that leaned on defaults, so that it runs again to its own values.

Older files do not state a default `days`, nor the `start` that rows with an epoch were flown from.
Both defaults have changed since, but every file records the values as coordinates.
"""

import re
from typing import Any

import numpy as np
import tomli_w
import xarray as xr

from ..study.designs.storing import unpacked
from ..study.schema.plot_options import DESIGN
from ..study.sweepfile import stored_entries

_STATES_DAYS = re.compile(r"^(days = [^[]|\[days\])", re.MULTILINE)
_HAS_EPOCH = re.compile(r"\bepoch = ")


def _has_blanks(column: Any) -> bool:
    return any(cell is None or cell == "" or cell != cell for cell in unpacked(column))


def _state(entries: dict[str, Any], coordinate: xr.DataArray) -> bool:
    """Put a coordinate into the entries if they leave it open, and return whether they did."""
    name = str(coordinate.name)
    columns = entries.get("designs", {})
    if name in entries or (name in columns and not _has_blanks(columns[name])):
        return False
    if coordinate.dims == (DESIGN,):
        columns[name] = coordinate.values.tolist()
    elif coordinate.ndim == 0 and name not in columns:
        entries[name] = np.asarray(coordinate).item()
    else:
        return False
    return True


def state_defaults(dataset: xr.Dataset) -> None:
    """Add to a dataset's `sweep` attribute, in place, the `days` and `start` that it left out.

    Most sweeps need nothing, and those are not parsed.
    """
    text = dataset.attrs.get("sweep")
    if not isinstance(text, str):
        return
    names = []
    if not _STATES_DAYS.search(text):
        names.append("days")
    if _HAS_EPOCH.search(text):
        names.append("start")
    entries = stored_entries(text) if names else {}
    stated = [_state(entries, dataset[name]) for name in names if entries and name in dataset]
    if any(stated):
        dataset.attrs["sweep"] = tomli_w.dumps(entries)
