"""A table with a column of WKT, whose other columns are properties."""

import re

from ...errors import located
from ..tables.columns import Column, Layout
from ..tables.sheets import find_header, sheet_cells
from .feature import Feature, with_geometries

_SOME_WKT = re.compile(r"(?i)(point|polygon|linestring|collection)[ zm]*\(")
_WKT = Column("wkt", str, ("wktgeom", "geom", "geometry", "thegeom", "shape"), unit=None)
# A row with a name and no geometry is then a row, and so gets a notice.
_LAYOUT = Layout((_WKT, Column("name", str, is_text=True)), "WKT", takes_others=True)


def read_wkt_table(source: str, text: str) -> list[Feature]:
    """Return the features of a text for which `has_wkt` holds."""
    from .wkt import features_in_wkt

    top, _, below = text.strip().partition("\n")
    if _LAYOUT.count_known([top]):  # the only column, so its cells may have no quotes
        with located(source):
            return with_geometries(list(features_in_wkt(below, {})), source)
    cells = sheet_cells(source, text, _LAYOUT)
    header = next(each for each in cells.headers if _LAYOUT.count_known([each]))
    found: list[Feature | None] = []
    for row, record in enumerate(cells.records()):
        properties = {key: cell for key, cell in record.items() if cell}
        with located(cells.places.of(row)):
            found += list(features_in_wkt(properties.pop(header, ""), properties)) or [None]
    return with_geometries(found, source)


def has_wkt(text: str) -> bool:
    """Return whether a text is a table with a column of WKT."""
    start = _SOME_WKT.search(text, 0, 20_000)
    return bool(start and find_header(text[: start.start()].rpartition("\n")[0], _LAYOUT))
