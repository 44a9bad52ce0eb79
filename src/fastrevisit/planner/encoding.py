"""Parameters as the numbers that kernels read."""

from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

import numpy as np

from ..design.schema.parameters import PARAMETERS, SSO
from ..design.study import Values
from ..design.text.dates import parse_moment
from ..design.text.values import parse_clock, parse_repeat, parse_walker
from ..kernels.runtime import records
from ..kernels.runtime.records import FIELD, Design

_J2000 = datetime(2000, 1, 1, 12)
_WORDS = {
    SSO: records.SUN_SYNCHRONOUS,
    "left": records.LEFT,
    "right": records.RIGHT,
    "ascending": records.ASCENDING,
    "descending": records.DESCENDING,
    "ellipse": records.ELLIPSE,
    "continuous": records.ONLY_CONTINUOUS,
    "auto": 0.0,
    "grid": 0.0,
    "both": 0.0,
    "exact": 0.0,
}
NO_FIELD = len(FIELD)
# The first of the neighbouring fields that each axis sets.
FIELD_OF = {name: FIELD.get(name, NO_FIELD) for name in PARAMETERS} | {
    "walker": FIELD["satellites"],
    "repeat": FIELD["repeat_revolutions"],
    "ltdn": FIELD["ltan"],
    "site": FIELD["site_elevation"],
}


@lru_cache(maxsize=4096)
def encode_label(name: str, label: str) -> tuple[float, ...]:
    if FIELD_OF[name] == NO_FIELD:
        return ()
    if name == "walker":
        return tuple(map(float, parse_walker(name, label)))
    if name == "repeat":
        return tuple(map(float, parse_repeat(name, label)))
    if name == "start":
        return ((parse_moment(name, label) - _J2000) / timedelta(days=1),)
    if name in ("ltan", "ltdn"):
        return ((parse_clock(name, label) / 3600 + 12 * (name == "ltdn")) % 24,)
    return (_WORDS[label] if label in _WORDS else float(label),)


def encode_axis(values: Values, name: str) -> np.ndarray:
    """A row of fields for each value of an axis."""
    if name == "site":
        return np.column_stack(
            [values["sites"].min_elevations, values["sites"].latitudes, values["sites"].longitudes]
        )
    axis = values[name]
    if FIELD_OF[name] == NO_FIELD:
        return np.empty((len(axis), 0))
    if axis.dtype.kind == "U":
        return np.array([encode_label(name, label) for label in axis.tolist()])
    return axis[:, np.newaxis]


_BLANK = [getattr(Design, name) for name in FIELD]
_BLANK[FIELD["start"]] = encode_label("start", PARAMETERS["start"].default)[0]


def encode_scalars(values: Values) -> np.ndarray:
    fields = _BLANK.copy()
    for name, value in values.items():
        if type(value) is float and name in FIELD:
            fields[FIELD[name]] = value
        elif type(value) is str:
            numbers = encode_label(name, value)
            fields[FIELD_OF[name] : FIELD_OF[name] + len(numbers)] = numbers
    return np.array(fields)


def encode_sites(longitudes: Any) -> tuple[np.ndarray, np.ndarray]:
    """Longitudes as the kernel wants them, sorted from 0; and where each of the given ones went."""
    radians = np.radians(np.atleast_1d(longitudes) % 360)
    return np.unique(radians, return_inverse=True)
