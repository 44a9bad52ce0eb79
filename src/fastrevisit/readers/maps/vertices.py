"""One polygon, from a table of its vertices."""

from itertools import groupby, pairwise
from typing import Any

from ...errors import InputError, show
from ..tables.cells import Cells, as_list
from ..tables.coordinates import PLACES
from ..tables.table import Table, checked
from .geojson import polygon_of

_ONE_ONLY = "a table draws only one polygon; for several, bring GeoJSON, KML or WKT"


def _refuse_several_names(table: Table) -> None:
    """Refuse a column that sorts the rows into runs, each long enough to be a polygon."""
    for header, cells in table.unread.items():
        runs = [len(list(run)) for _, run in groupby(as_list(cells()))]
        if len(runs) > 1 and min(runs) > 2:
            raise InputError(
                f"{table.places.of(runs[0])}: {show(header)} changes here, and {_ONE_ONLY}"
            )


def polygon_of_table(cells: Cells) -> Any:
    """Return the polygon whose vertices are a table's rows, in order."""
    source = cells.places.source
    table = checked(cells, PLACES)
    if len(table.columns) < 2:
        raise InputError(f"{source}: is not GeoJSON, and needs {PLACES.needs}")
    _refuse_several_names(table)
    ring: list[tuple[float, float]] = []
    for row in table.rows():
        if len(row) < 2:
            raise InputError(f"{row.place}: a vertex needs a latitude and a longitude")
        vertex = (row["longitude"], row["latitude"])
        if len(ring) > 3 and ring[-1] == ring[0] != vertex:
            raise InputError(f"{row.place}: the ring is closed before this row, and {_ONE_ONLY}")
        ring.append(vertex)
    if len(set(ring)) < 3:
        raise InputError(f"{source}: a polygon needs three vertices; for points, give it as sites")

    # Tables often count from 0 to 360, where a map's rule for long edges may not be what is meant.
    longitudes = [longitude for longitude, _ in (*ring, ring[0])]
    for start, end in pairwise(longitudes if max(longitudes) > 180 else ()):
        if 180 < abs(end - start) <= 270:
            problem = f"the edge from longitude {start:g} to {end:g} may go either way round"
            raise InputError(f"{source}: {problem}; add a vertex along it")
    return polygon_of([ring])
