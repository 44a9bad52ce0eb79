"""Where a table starts in a text that has TLEs, whether in its cells or above it."""

import re

from ..tables.columns import Layout
from ..tables.sheets import Header, count_filled, find_header, top_rows
from .keys import LINE_KEYS, standard_key
from .tle import is_tle, looks_like_set, which_line

# A line that may be a header, since it has a delimiter and an inclination; and the next line.
_TABLE_START = re.compile(r"(?im)^(?=[^,;\t|\n]*+.)(?=.*(inc|\bi\b))[^\d\n].*\n+(?P<next>.*)")


def _header_for(row: Header, above: Header | None) -> Header:
    """Return the header for a row of lines: the row above it, or else one that names a `name`."""
    lines = list(map(which_line, row.cells))
    if above is None or above.delimiter != row.delimiter:
        above = Header(row.delimiter, 0, [f"#{position}" for position in range(len(lines))])
        if "" in lines:
            above.cells[lines.index("")] = "name"
    cells = above.cells + [""] * (len(lines) - len(above.cells))
    cells[lines.index("1")], cells[lines.index("2")] = LINE_KEYS
    return above._replace(cells=cells)


def header_of_lines(text: str) -> Header | None:
    """Return the header of a table that has a TLE's lines in its cells, or None for other text.

    Lines under other headers, or under none, are known by their looks.
    """
    rows = [row for row in top_rows(text) if len(row.cells) > 1]
    delimiters = {row.delimiter for row in rows if any(map(looks_like_set, row.cells))}
    above = None
    for row in rows:
        names_lines = any(standard_key(cell).startswith("TLE") for cell in row.cells)
        if names_lines and row.delimiter in delimiters:
            return row
        if {"1", "2"} <= set(map(which_line, row.cells)):
            return _header_for(row, above)
        if count_filled(row.cells) > 1:
            above = row
    return None


def start_of_table(text: str, layout: Layout) -> int:
    """Return where a table of elements starts in a text of TLEs, or else the text's length."""
    for start in _TABLE_START.finditer(text):
        header = find_header(start[0], layout, least=2)
        has_row = header and header.number == 1 and header.delimiter in start["next"]
        if has_row and not is_tle(start[0]):
            return start.start()
    return len(text)
