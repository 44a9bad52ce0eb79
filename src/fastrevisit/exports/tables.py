"""Writing results as strict JSON, or as CSV that is safe to open in a spreadsheet."""

import json
import math
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from ..errors import printable
from ..readers.tables.names import escape_formula
from ..text.paths import parse_output, replacing

if TYPE_CHECKING:
    import pandas as pd

_TABLE_SUFFIXES = (".csv", ".json")
_USER_TEXT_COLUMNS = ("name", "site", "station")


def parse_table_path(output: str | None) -> Path | None:
    """Return the file that `-o` names for a table, or None if it was not given."""
    if output is None:
        return None
    return parse_output("output", output, _TABLE_SUFFIXES)


def strict_json(record: dict[Any, Any]) -> str:
    """Return a record as JSON, with null for infinity and NaN, which JSON lacks."""
    finite = {
        key: None if isinstance(value, float) and not math.isfinite(value) else value
        for key, value in record.items()
    }
    return json.dumps(finite, allow_nan=False)


def _write(table: "pd.DataFrame", stream: TextIO, as_json: bool) -> None:
    import csv

    import numpy as np

    for column in table.select_dtypes("datetimetz"):
        moments = table[column].dt.tz_localize(None).to_numpy()
        texts = np.datetime_as_string(moments, unit="ms", timezone="UTC").astype(object)
        texts[np.isnat(moments)] = None
        table = table.assign(**{str(column): texts})
    if as_json:
        stream.write("[" + ",\n ".join(map(strict_json, table.to_dict("records"))) + "]\n")
        return
    named = {
        column: table[column].fillna("").map(escape_formula).map(printable)
        for column in _USER_TEXT_COLUMNS
        if column in table
    }
    table = table.assign(**named).rename(columns=printable)
    has_users_text = named or not all(header.isidentifier() for header in map(str, table))
    # Quoted, so that a spreadsheet that splits at semicolons cannot find a formula inside a name.
    table.to_csv(
        stream,
        index=False,
        lineterminator="\n",
        quoting=csv.QUOTE_NONNUMERIC if has_users_text else csv.QUOTE_MINIMAL,
    )


def write_table(table: "pd.DataFrame", path: Path | None, as_json: bool = False) -> None:
    """Write a table to a file whose suffix gives the format, or with no path to standard output."""
    if path is None:
        _write(table, sys.stdout, as_json)
        return
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
        _write(table, stream, path.suffix.lower() == ".json")
