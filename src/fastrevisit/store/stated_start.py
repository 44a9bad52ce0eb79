"""The start of a stored sweep, in files from before a row's epoch set the default."""

from typing import Any

import numpy as np
import xarray as xr

from ..design.schema.plot_options import DESIGN
from ..design.sweepfile import make_study, stored_entries
from ..design.text.errors import InputError, without_notices
from .table_coordinates import table_coordinates


def _table_needs_starts(entries: dict[str, Any], dataset: xr.Dataset) -> bool:
    """Tell whether some row of a table of designs would now take another start than it did."""
    keywords = {name: value for name, value in entries.items() if name != "plot"}
    try:
        with without_notices():
            coordinates = table_coordinates(make_study(keywords))
    except InputError:  # running it will say what is wrong, and its results can still be read
        return False
    rows, _ = coordinates[DESIGN]
    if DESIGN not in dataset.dims or not np.array_equal(rows, dataset[DESIGN]):
        return False  # it has been cut or sorted since, so its starts are not the table's
    starts, _ = coordinates["start"]
    return not np.array_equal(starts, dataset["start"])


def sweep_with_its_start(dataset: xr.Dataset) -> str:
    """Return a file's sweep, with the start that it ran from if it would now take another."""
    import tomli_w

    text = dataset.attrs["sweep"]
    if not isinstance(text, str) or "epoch = " not in text or "start" not in dataset.coords:
        return text
    entries = stored_entries(text)
    if not entries or "start" in entries:
        return text
    if "designs" in entries and not _table_needs_starts(entries, dataset):
        return text
    starts = dataset["start"].values.tolist()
    if isinstance(starts, str):
        entries["start"] = starts
    elif "designs" in entries:
        entries["designs"]["start"] = starts
    return tomli_w.dumps(entries)
