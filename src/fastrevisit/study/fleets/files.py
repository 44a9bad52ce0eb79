"""The rows of a fleet, from a table or from a file of any kind.

The row of an element set holds the set under "set", beside its own sensor.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from pathlib import Path

from ...errors import InputError, located
from ...readers.element_sets.in_sheets import header_of_lines, start_of_table
from ...readers.element_sets.keys import SET_LAYOUT, is_set_key
from ...readers.element_sets.messages import is_keyed, keyed_records, xml_records
from ...readers.element_sets.records import Entry, entries_in, entries_of_record
from ...readers.element_sets.tle import is_tle, looks_like_set, read_tle
from ...readers.other_kinds import opened
from ...readers.tables.cells import Cells, Origin, Places, from_mappings
from ...readers.tables.columns import Layout
from ...readers.tables.documents import is_json, parse_json
from ...readers.tables.sheets import find_header, sheet_cells
from ...readers.tables.sources import document_cells, table_text
from ...readers.tables.table import Row, checked, is_filled
from .rows import BESIDE_A_SET, LAYOUT
from .stk_reports import as_csv

_WANTED = (
    "a TLE or an OMM of each satellite; or a CSV file with a row of its elements: epoch, "
    "semi_major_axis, eccentricity, inclination, raan, argument_of_perigee and mean_anomaly, with "
    "frame and osculating if they apply"
)


@lru_cache(maxsize=256)  # a long list has the same keys in each row
def _keys_beside_a_set(keys: tuple[object, ...]) -> list[object]:
    meanings = zip(keys, map(LAYOUT.meaning, map(str, keys)), strict=True)
    return [key for key, meaning in meanings if meaning and meaning.column.name in BESIDE_A_SET]


def _with_own_cells(entry: Entry, origin: Origin) -> Entry:
    """Return an entry with just the fields of its orbit, or of the sensor beside its set."""
    place, elements, fields = entry
    if elements:
        keys = _keys_beside_a_set(tuple(fields))
        return Entry(place, elements, {key: fields[key] for key in keys})
    if not isinstance(fields, Mapping):  # which is refused later, as in any table
        return entry
    cells = {key: cell for key, cell in fields.items() if is_filled(cell)}
    if origin in (Origin.SHEET, Origin.EXPORT) and not LAYOUT.count_known(cells):
        raise InputError(f"{place}: it holds no TLE, and is neither an OMM nor an orbit")
    return Entry(place, None, cells)


def rows_of_entries(
    source: str, entries: Iterable[Entry], layout: Layout, origin: Origin
) -> Iterator[Row]:
    """Yield a row for each entry. Orbits, and the sensors beside sets, are read as one table."""
    kept = [_with_own_cells(each, origin) for each in islice(entries, layout.most_rows + 1)]
    places = Places(source, "{1}", [entry.place for entry in kept])
    cells = from_mappings(places, (entry.fields for entry in kept), layout, origin)
    for entry, row in zip(kept, checked(cells, layout).rows(), strict=True):
        if entry.elements:
            row["set"] = entry.elements
        yield row


def rows_of_records(
    source: str, records: Iterable[tuple[str, object]], layout: Layout, origin: Origin
) -> Iterator[Row]:
    """Yield the rows of some mappings, each of which comes after its place."""
    entries = (entry for pair in records for entry in entries_of_record(*pair))
    return rows_of_entries(source, entries, layout, origin)


def rows_of_table(cells: Cells, layout: Layout) -> Iterator[Row]:
    if not any(map(is_set_key, cells.headers)):
        return checked(cells, layout).rows()
    for header, count in Counter(cells.headers).items():
        if count > 1 and layout.meaning(header):  # a record would keep only the last
            raise InputError(f"{cells.heading}: {header} is given twice")
    placed = ((cells.places.of(row), record) for row, record in enumerate(cells.records()))
    return rows_of_records(cells.places.source, placed, layout, cells.origin)


def _rows_of_sheet(source: str, text: str, layout: Layout) -> Iterator[Row]:
    """Yield the rows of a text that holds TLEs, a table, or the one and then the other."""
    either = replace(layout, columns=(*layout.columns, *SET_LAYOUT.columns))
    header = header_of_lines(text) if looks_like_set(text) else None
    if header is None and is_tle(text):
        start = start_of_table(text, either)
        above, below = text[:start], text[start:]
        if is_tle(below):
            problem = "has TLEs below a table; put them above it, or in a file of their own"
            raise InputError(f"{source}: {problem}")
        yield from (Row(set=elements) for elements in read_tle(source, above))
        if not below:
            return
        text = "\n" * above.count("\n") + below  # so that its rows keep their numbers

    with located(source):
        text = as_csv(text)
    header = header or find_header(text, either)
    if header is None:
        raise InputError(f"{source}: has no header row, and no element set. Bring {_WANTED}")
    title = header.title_in(text)
    if looks_like_set(title):
        yield from (Row(set=elements) for elements in read_tle(source, title))
    yield from rows_of_table(sheet_cells(source, text, either, header), layout)


def _rows_of_text(source: str, text: str, layout: Layout) -> Iterator[Row]:
    if is_json(text):
        with located(source):
            document = parse_json(text, layout)
        if entries := entries_in(source, document):
            return rows_of_entries(source, entries, layout, Origin.EXPORT)
        advising = replace(layout, needs=f"{layout.needs}, and no element set. Bring {_WANTED}")
        return rows_of_table(document_cells(source, document, advising), layout)
    if re.match(r"\s*<", text) and re.search(r"<(\w+:)?segment\b", text):
        return rows_of_records(source, xml_records(source, text), layout, Origin.EXPORT)
    if is_keyed(text):
        return rows_of_records(source, keyed_records(source, text), layout, Origin.EXPORT)
    return _rows_of_sheet(source, text, layout)


def rows_of_file(path: Path, layout: Layout) -> list[Row]:
    """Return the rows of a file, and refuse more than the layout's most as soon as they come."""
    source = str(path)
    with opened(path, _WANTED) as data:
        with located(source):
            text = table_text(source, data, layout, looks_like_set)
        rows = list(islice(_rows_of_text(source, text, layout), layout.most_rows + 1))
    with located(source):
        layout.check_count(len(rows))
    return rows
