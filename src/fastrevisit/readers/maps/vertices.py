"""One polygon, from a table of its vertices."""

from collections.abc import Iterable
from itertools import groupby, pairwise
from typing import Any

from ...errors import InputError, show
from ..tables.cells import Cells, Places, as_list
from ..tables.coordinates import PLACES
from ..tables.table import checked
from .geojson import polygon_of

_ONE_ONLY = "a table draws only one polygon; for several, bring GeoJSON, KML or WKT"


def _refuse_runs(places: Places, groups: Iterable[Any], cause: str) -> None:
    """Refuse rows whose groups sort them into runs, each long enough to be a polygon."""
    runs = [len(list(run)) for _, run in groupby(groups)]
    if len(runs) > 1 and min(runs) > 2:
        raise InputError(f"{places.of(runs[0])}: {cause}, and {_ONE_ONLY}")


def polygon_of_table(cells: Cells) -> Any:
    """Return the polygon whose vertices are a table's rows, in order."""
    source = cells.places.source
    table = checked(cells, PLACES)
    if len(table.columns) < 2:
        raise InputError(f"{source}: is not GeoJSON, and needs {PLACES.needs}")
    for header, column in table.unread.items():
        _refuse_runs(table.places, as_list(column()), f"{show(header)} changes here")
    if table.is_shown:
        numbers: Any = table.places.labels
        rows_skipped = [number - row for row, number in enumerate(numbers)]
        _refuse_runs(table.places, rows_skipped, "a blank row or a header comes before this")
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
