"""How the rows of a table of designs are shown: a few as bars, and many as points."""

from typing import Any

import numpy as np
import xarray as xr

from ..errors import refuse
from ..study.schema.parameters import PARAMETERS
from ..study.schema.plot_options import DESIGN
from ..text.spelling import key_name

MOST_BARS = 40


def has_few_designs(dataset: xr.Dataset | xr.DataArray) -> bool:
    return 0 < dataset.sizes.get(DESIGN, 0) <= MOST_BARS


def _numeric_columns(dataset: xr.Dataset) -> list[str]:
    along = [name for name in PARAMETERS if name in dataset.coords]
    along = [name for name in along if dataset[name].dims == (DESIGN,)]
    return [name for name in along if dataset[name].dtype.kind == "f"]


def _varies(column: xr.DataArray) -> bool:
    numbers = column.values[np.isfinite(column.values)]
    return len(numbers) > 1 and numbers.min() < numbers.max()


def columns_to_draw(
    dataset: xr.Dataset, entries: dict[str, Any], given: dict[str, Any]
) -> tuple[str, ...]:
    """Return the one or two columns that place each design as a point, or none for other pictures.

    `entries` are those of the stored sweep, and `given` has the user's options.
    """
    selection = given.get("sel")
    if DESIGN not in dataset.dims or (isinstance(selection, dict) and DESIGN in selection):
        return ()
    columns = _numeric_columns(dataset)
    options = given if given.get("x") or given.get("y") else entries.get("plot", {})
    asked = {side: key_name(str(options[side])) for side in "xy" if options.get(side)}
    if not asked and not has_few_designs(dataset):
        # The inclination of "sso" follows the altitude, and says nothing more.
        own = [name for name in columns if name not in entries]
        return tuple(name for name in own if _varies(dataset[name]))[:2]
    if set(asked.values()).isdisjoint(columns):
        return ()
    for side, name in asked.items():
        if name not in columns:
            problem = f"beside a column, it must be another that has numbers: {', '.join(columns)}"
            raise refuse(side, options[side], problem)
    return tuple(dict.fromkeys(asked.values()))
