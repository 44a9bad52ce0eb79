"""The coordinates of a table of designs: its rows' names, and its columns."""

import numpy as np

from ..study.designs.table import DesignTable, Labels
from ..study.inputs import INPUTS
from ..study.schema.axes import coordinate_of
from ..study.schema.parameters import PARAMETERS
from ..study.schema.plot_options import DESIGN
from ..study.study import Study
from ..study.sweep import Sweep

Coordinate = tuple[np.ndarray, dict[str, str]]  # a value for each row, or one for all; attributes


def _attributes(name: str) -> dict[str, str]:
    if name in PARAMETERS:
        return PARAMETERS[name].attributes
    return {"long_name": INPUTS[name].title}


def _value_used(study: Study, name: str) -> object:
    if name == "walker" and not study.has_pattern:
        return ""
    return coordinate_of(study.value(name))


def _always_recorded(sweep: Sweep, table: DesignTable, name: str) -> np.ndarray | None:
    """Return the value of a parameter that each row was given or took by default.

    One value may stand for all the rows. Return None if the parameter is an axis of the sweep.
    """
    sources = {name, "ltdn"} if name == "ltan" else {name}
    if any(sweep.study.is_swept(source) for source in sources):
        return None
    if sources.isdisjoint(table.columns):
        used = {_value_used(group.study, name) for group in sweep.groups}
        if len(used) == 1:
            return np.array(used.pop())

    data = np.empty(table.count, float if name == "days" else object)
    own = table.columns[name].coordinate() if name in table.columns else data
    for group in sweep.groups:
        if name in group.varied:
            data[group.rows] = own[group.rows]
        elif sources.intersection(group.varied):
            descending = table.columns["ltdn"]
            assert isinstance(descending, Labels)
            axis, positions = descending.distinct(group.rows)
            data[group.rows] = coordinate_of(Study({"ltdn": axis}).value(name))[positions].tolist()
        else:
            data[group.rows] = _value_used(group.study, name)
    return data


def table_coordinates(sweep: Sweep) -> dict[str, Coordinate]:
    """Return the coordinates of a sweep's table of designs by name, or none if it has no table.

    A blank is NaN or empty, except in the parameters that a dataset always records.
    """
    table = sweep.designs
    if table is None:
        return {}
    coordinates = {DESIGN: (table.axis(), {"long_name": "design"})}
    if table.names is not None:
        coordinates["name"] = (table.names.coordinate(), {"long_name": "name"})
    for name, column in table.columns.items():
        is_of_sites = sweep.study.sites and name in ("latitude", "longitude")
        if not is_of_sites:  # such a column can only be blank
            coordinates[name] = (column.coordinate(), _attributes(name))
    for name in ("walker", "days", "start", "ltan"):
        data = _always_recorded(sweep, table, name)
        if data is not None and (data.ndim or data != ""):
            coordinates[name] = (data, _attributes(name))
    return coordinates
