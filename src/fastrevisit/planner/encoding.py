"""Parameters as the numbers that kernels read."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from ..kernels.runtime import records
from ..kernels.runtime.records import FIELD, Design
from ..study.labels import Labelled, LocalTime, Moment, RepeatCycle, Walker
from ..study.schema.axes import has_labels
from ..study.schema.parameters import FIRST_LOOK, PARAMETERS, SSO
from ..study.sites.site_list import Sites

_J2000 = datetime(2000, 1, 1, 12)
_WORDS = {
    SSO: records.SUN_SYNCHRONOUS,
    "left": records.LEFT,
    "right": records.RIGHT,
    "ascending": records.ASCENDING,
    "descending": records.DESCENDING,
    "ellipse": records.ELLIPSE,
    "continuous": records.ONLY_CONTINUOUS,
    FIRST_LOOK: records.FIRST_LOOK,
    "soonest": 0.0,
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


def days_since_j2000(moment: Moment) -> float:
    return (moment.utc - _J2000) / timedelta(days=1)


def encode_value(name: str, value: Any) -> tuple[float, ...]:
    """Return the neighbouring fields of a design that one value of a parameter sets."""
    if isinstance(value, str):
        return (_WORDS[value],)
    if isinstance(value, Walker):
        return (value.satellites, value.planes, value.phasing, value.star)
    if isinstance(value, RepeatCycle):
        return (value.revolutions, value.days)
    if isinstance(value, Moment):
        return (days_since_j2000(value),)
    if isinstance(value, LocalTime) and name == "ltdn":
        return ((value.hours + 12) % 24,)
    if isinstance(value, LocalTime):
        return (value.hours,)
    return (value,)


def encode_site_list(sites: Sites) -> np.ndarray:
    """Return a row of fields for each site of a list, from FIELD_OF["site"] on."""
    columns = [sites.min_elevations, sites.latitudes, sites.longitudes, sites.cloud_covers]
    return np.column_stack(columns)


def encode_axis(name: str, axis: np.ndarray) -> np.ndarray:
    """Return a row of fields for each value of a parameter's axis."""
    if FIELD_OF[name] == NO_FIELD:
        return np.empty((len(axis), 0))
    if has_labels(axis):
        return np.array([encode_value(name, value) for value in axis], float)
    return axis[:, np.newaxis]


_BLANK = np.array([getattr(Design, name) for name in FIELD])
_BLANK[FIELD["start"]] = days_since_j2000(PARAMETERS["start"].default)


def encode_scalars(values: Mapping[str, Any]) -> np.ndarray:
    """Return the fields of a `Design` record, with defaults for the parameters that are axes."""
    fields = _BLANK.copy()
    for name, value in values.items():
        if type(value) is float and name in FIELD:
            fields[FIELD[name]] = value
        elif isinstance(value, (str, Labelled)) and FIELD_OF[name] != NO_FIELD:
            for index, number in enumerate(encode_value(name, value), FIELD_OF[name]):
                fields[index] = number
    return fields


def encode_longitudes(longitudes: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return the distinct longitudes (rad), sorted from 0, and each given one's index there."""
    radians = np.radians(np.atleast_1d(longitudes) % 360)
    return np.unique(radians, return_inverse=True)
