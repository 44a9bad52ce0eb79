"""Checking a table's rows, in groups that can be computed as one job.

The rows of a *group* give the same keywords, and differ only in numbers and in labels that stand
for numbers. A check holds for them all if it holds for the group's *extremes*: the few rows where
some number, or some margin between two numbers, is least or greatest.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError, caution, collected_notices, located
from ..checks.combination import check_combination
from ..fleets.members import FLEETS
from ..inputs import INPUTS, LISTINGS
from ..methods import method_traits
from ..schema.kinds import Area, Choice, Number
from ..schema.parameters import PARAMETERS
from ..study import Study, Values
from ..window import SET_BY_THE_WINDOW
from .table import BLANK, DesignColumn, DesignTable, Labels, Numbers

MOST_NOTICES = 5
# Of each pair, the first times a factor must stay under the second, or well under it.
_MARGINS = (
    *((name, 1, row.below) for name, row in PARAMETERS.items() if row.below),
    ("deadline", 1 / 24, "days"),
    ("altitude_error", 1, "altitude"),
)


class RowGroup(NamedTuple):
    """Rows of a table of designs that can be computed as one job."""

    rows: np.ndarray
    varied: tuple[str, ...]  # the columns in which they may differ
    # Checked, and with the sweep's own values. Each varied column is an axis that spans the group.
    study: Study
    extremes: dict[int, Study]  # the checked study of each extreme row, by its index


def _has_element_sets(table: DesignTable, shared: Values) -> bool:
    fleets = [shared[name] for name in FLEETS if name in shared]
    for name in FLEETS:
        if isinstance(column := table.columns.get(name), Labels):
            fleets += column.values
    return any("set" in row for fleet in fleets for row in fleet)


def _settled_names(table: DesignTable, shared: Values) -> set[str]:
    """Return the keywords of which a job has one value, since it has one area and one fleet."""
    names = {name for name, row in PARAMETERS.items() if isinstance(row, Choice | Area)}
    names.update(LISTINGS)
    if "region" in shared or "region" in table.columns:
        names.update(("latitude_step", "longitude_step"))
    if _has_element_sets(table, shared):
        names.add("start")
    return names


def _traits(name: str, column: DesignColumn, is_settled: bool) -> Iterator[np.ndarray]:
    """Yield the traits of a column in which the rows of one group must agree.

    Each trait is an array with an item for each row: a whole number from 0, or a boolean.
    """
    yield column.is_given
    if isinstance(column, Labels) and is_settled:
        yield column.codes + 1
    elif isinstance(column, Labels):
        for has_trait in method_traits(name, np.array(column.values, object)):
            yield column.by_row(has_trait, False, bool)
    elif is_settled:
        yield np.unique(column.numbers, return_inverse=True)[1]
    else:
        yield from method_traits(name, column.numbers)
        parameter = PARAMETERS[name]
        if isinstance(parameter, Number) and parameter.default == parameter.low:
            yield column.numbers > parameter.low  # then it is switched on


def _split_rows(table: DesignTable, settled: set[str]) -> list[np.ndarray]:
    """Return the rows of each group, with the groups in the order of their first rows."""
    numbers = np.zeros(table.count, np.int64)
    for name, column in table.columns.items():
        for trait in _traits(name, column, name in settled):
            if trait.min() != trait.max():
                combined = numbers * (int(trait.max()) + 1) + trait
                numbers = np.unique(combined, return_inverse=True)[1]
    in_order = np.argsort(numbers, kind="stable")
    groups = np.split(in_order, np.bincount(numbers).cumsum()[:-1])
    return sorted(groups, key=lambda rows: rows[0])


def _extreme_rows(columns: dict[str, DesignColumn], rows: np.ndarray) -> list[int]:
    numbers = {
        name: column.numbers[rows]
        for name, column in columns.items()
        if isinstance(column, Numbers)
    }
    measures = list(numbers.values())
    for first, factor, second in _MARGINS:
        if first in numbers and second in numbers:
            measures.append(numbers[second] - factor * numbers[first])
    positions = {0, *(each.argmin() for each in measures), *(each.argmax() for each in measures)}
    return sorted(rows[list(positions)].tolist())


def _checked_group(
    table: DesignTable, rows: np.ndarray, fixed: Values, varied: dict[str, DesignColumn]
) -> tuple[RowGroup, list[str]]:
    """Check a group at its extreme rows, and return it with the notices that the checks gave.

    `fixed` has the values that all its rows share.
    """
    extremes = {}
    with collected_notices() as notices:
        for row in _extreme_rows(varied, rows):
            own = {name: column.envelope(np.array([row])) for name, column in varied.items()}
            with located(table.places.of(row)):
                extremes[row] = check_combination(fixed | own)
            fixed = dict(extremes[row].given)
    spans = {name: column.envelope(rows) for name, column in varied.items()}
    return RowGroup(rows, tuple(varied), Study(fixed | spans), extremes), notices


def _give_notices(table: DesignTable, groups: int, first_rows: dict[str, list[int]]) -> None:
    """Give each of the groups' notices once. It names a row, unless it is about all the rows."""
    for message, rows in list(first_rows.items())[:MOST_NOTICES]:
        if len(rows) < groups:
            message = f"{table.places.of(rows[0])}: {message}"
        caution(message)
    if len(first_rows) > MOST_NOTICES:
        caution(f"more notices about the designs: {len(first_rows) - MOST_NOTICES:,}")


def check_designs(table: DesignTable, shared: Values) -> list[RowGroup]:
    """Check each row together with the values that the sweep gives to all."""
    for name in table.columns:
        if name in shared:
            both = f"{name} is both a keyword and a column of {table.places.source}"
            raise InputError(f"{both}; give it in one place")
    settled = _settled_names(table, shared)
    are_given = {name: column.is_given for name, column in table.columns.items()}
    groups = []
    first_rows: dict[str, list[int]] = {}  # of the groups that gave each notice
    for rows in _split_rows(table, settled):
        first = int(rows[0])
        given = {name: table.columns[name] for name in table.columns if are_given[name][first]}
        fixed: dict[str, Any] = {
            name: given[name].value_at(first) for name in given.keys() & settled
        }
        varied = {name: column for name, column in given.items() if name not in settled}
        group, notices = _checked_group(table, rows, shared | fixed, varied)
        groups.append(group)
        for message in dict.fromkeys(notices):
            first_rows.setdefault(message, []).append(first)
    _give_notices(table, len(groups), first_rows)
    return groups


def _filled(table: DesignTable, name: str, used: list[tuple[np.ndarray, Any]]) -> DesignColumn:
    """Return a column, new or not, in which each set of rows in `used` has the value beside it."""
    column = table.columns.get(name)
    if isinstance(PARAMETERS[name], Number):
        numbers = np.full(table.count, np.nan) if column is None else column.coordinate().copy()
        for rows, value in used:
            numbers[rows] = value
        return Numbers(numbers)
    if not isinstance(column, Labels):
        column = Labels([], [], np.full(table.count, BLANK))
    code_of = {value: code for code, value in enumerate(column.values)}
    codes = column.codes.copy()
    for rows, value in used:
        codes[rows] = code_of.setdefault(value, len(code_of))
    return Labels(list(code_of), list(map(str, code_of)), codes)


def with_windows_stated(
    shared: Values, table: DesignTable, groups: list[RowGroup]
) -> tuple[Values, DesignTable]:
    """Return the values and the table with the window that each row got, for a file to keep."""
    columns = dict(table.columns)
    for name in (*SET_BY_THE_WINDOW, "start"):
        if name in shared or not any(group.study.gives(name) for group in groups):
            continue
        used = [
            (group.rows, group.study.value(name))
            for group in groups
            if name not in group.varied and (group.study.gives(name) or name == "start")
        ]
        is_one_for_all = len(used) == len(groups) and len({value for _, value in used}) == 1
        if is_one_for_all and name not in columns:
            shared = shared | {name: used[0][1]}
        else:
            columns[name] = _filled(table, name, used)
    in_order = {name: columns[name] for name in INPUTS if name in columns}  # as a reader gives them
    return shared, replace(table, columns=in_order)
