"""Printing for people: whatever came from a user's file stays text."""

from typing import TYPE_CHECKING

import click

from ..errors import printable

if TYPE_CHECKING:
    import pandas as pd

ROWS_SHOWN = 1000
_FORMATS = {
    **dict.fromkeys(("latitude", "longitude"), "{:.8g}"),
    **dict.fromkeys(("duration", "elevation", "range", "off_nadir", "sun"), "{:.1f}"),
}
_SHORT_HEADINGS = {
    "satellite": "sat",
    "max_elevation": "elevation",
    "off_nadir_angle": "off_nadir",
    "sun_elevation": "sun",
}


def say(text: str, err: bool = False) -> None:
    """Print text with its control codes escaped, so that a terminal does not obey them."""
    click.echo(printable(text), err=err)


def _rounded(column: "pd.Series") -> "pd.Series":
    if column.dtype.kind == "M":
        return column.dt.round("s").dt.strftime("%Y-%m-%d %H:%M:%S").fillna("-")
    if column.dtype.kind == "f":
        return column.map(_FORMATS.get(str(column.name), "{:.3f}").format)
    return column.map(lambda cell: printable(str(cell), one_line=True))


def _narrowed(table: "pd.DataFrame") -> "pd.DataFrame":
    """Fit a table of accesses with details in 120 characters, by dropping what it repeats.

    The columns that the others imply are left out, and long headings are shortened.
    """
    implied = ["start", "end", "end_utc"]
    if "delivery" in table:
        implied.append("delivery")
    if "site" in table:
        implied += ["latitude", "longitude"]
    if table["duration"].max() < 86400:
        table = table.assign(peak_utc=table["peak_utc"].dt.round("s").dt.strftime("%H:%M:%S"))
    return table.drop(columns=implied).rename(columns=_SHORT_HEADINGS)


def show_accesses(table: "pd.DataFrame") -> None:
    import pandas as pd

    if table.empty:
        say("No accesses in the window.")
        return
    head = table.head(ROWS_SHOWN)
    if "peak_utc" in table:
        head = _narrowed(head)
    shown = pd.DataFrame({name: _rounded(column) for name, column in head.items()})
    with pd.option_context("display.unicode.east_asian_width", True):
        say(shown.to_string(index=False))
    if len(shown) < len(table):
        say(f"... and {len(table) - len(shown):,} more; -o or a pipe gives them all")
