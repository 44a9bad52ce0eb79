"""Files of Orbit Mean-Elements Messages: CSV, JSON, XML and KVN."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...errors import InputError, located, show
from ..decoding import lines_of
from ..tables.columns import Column, Layout
from ..tables.json_rows import parse_json
from ..tables.table import read_csv
from .element_set import OMM_NUMBERS, ElementSet
from .elements import OMM_CONVENTIONS, from_fields, is_omm
from .markings import MARKING_KEYS
from .tle import is_tle
from .tle_fields import has_lines, mentions_a_line, sets_in_fields


class _FieldsWithLines(dict[str, Any]):
    """The fields of a message that spans several lines, with the line number of each field."""

    def __init__(self) -> None:
        self.lines: dict[str, int] = {}


Messages = Iterator[tuple[str, dict[str, Any]]]  # where each is, and its fields

_KEYS = ("EPOCH", "NORAD_CAT_ID", *MARKING_KEYS, *OMM_NUMBERS, *OMM_CONVENTIONS)
_WANTED = frozenset(("OBJECT_NAME", *_KEYS))
_LAYOUT = Layout(
    columns=tuple(
        Column(key.lower(), str, is_text=key == "OBJECT_NAME") for key in ("OBJECT_NAME", *_KEYS)
    ),
    needs="of an OMM",
    unknown="ignore",
)
_XML_AT_ONCE = 1 << 20  # characters
_XML = re.compile(r"\s*<[?!\w]")
_JSON = re.compile(r"\s*(\{|\[\s*[{\]])")  # a table's title may start with a bracket
_JSON_STRINGS = re.compile(r'\s*\[[\s\[]*["{]')
_KVN = re.compile(r"^[ \t]*(CCSDS_OMM_VERS|MEAN_MOTION)[ \t]*=", re.MULTILINE | re.IGNORECASE)
_CSV = re.compile(r"\bRA[ _]OF[ _]ASC[ _]NODE\b", re.IGNORECASE)
_BSTAR_COLUMN = re.compile(r"\bBSTAR\b", re.IGNORECASE)


def _from_csv(path: Path, text: str, layout: Layout) -> Messages:
    blanks = {}  # a row leaves out its empty cells, but an empty BSTAR has a meaning
    if _BSTAR_COLUMN.search(text, 0, 20_000):
        blanks["BSTAR"] = ""
    for row in read_csv(path, layout, text):
        yield row.place, blanks | {key.upper(): cell for key, cell in row.items()}


def _fields_in_json(place: str, item: Any) -> dict[str, Any]:
    if not isinstance(item, dict):
        raise InputError(f"{place}: {show(item)} is not an OMM")
    given = {key.upper(): value for key, value in item.items()}
    fields = {key: value for key, value in given.items() if value is not None}
    if "BSTAR" in given:
        fields.setdefault("BSTAR", "")
    return fields


def _from_kvn(path: Path, text: str) -> Messages:
    fields = _FieldsWithLines()
    first_line = 0
    for number, line in enumerate(lines_of(text), 1):
        key, equals, value = line.partition("=")
        key = key.strip().upper()
        if key and not equals and not key.startswith(("COMMENT", "#")):
            raise InputError(f"{path}, line {number}: {show(line.rstrip())} is not KEY = value")
        if fields and (key == "CCSDS_OMM_VERS" or key in fields):
            yield f"{path}, line {first_line}", fields
            fields = _FieldsWithLines()
        if key in _WANTED:
            if not fields:
                first_line = number
            fields[key] = value.strip()
            fields.lines[key] = number
    if fields:
        yield f"{path}, line {first_line}", fields


def _from_xml(path: Path, text: str) -> Messages:
    from xml.parsers import expat

    parser = expat.ParserCreate()
    messages: list[tuple[str, _FieldsWithLines]] = []
    pieces: list[str] = []
    unit = ""

    def refuse_declarations(*_: Any) -> None:
        # Entities can be declared nowhere else, so none is ever expanded or fetched.
        raise InputError(
            f"{path}, line {parser.CurrentLineNumber}: an OMM has no DOCTYPE; delete it"
        )

    def open_element(tag: str, attributes: dict[str, str]) -> None:
        nonlocal unit
        pieces.clear()
        unit = attributes.get("units", "")
        if tag.rpartition(":")[2] == "segment":
            messages.append((f"{path}, line {parser.CurrentLineNumber}", _FieldsWithLines()))

    def close_element(tag: str) -> None:
        key = tag.rpartition(":")[2]
        if messages and key in _WANTED:
            value = "".join(pieces).strip()
            if unit and key in OMM_NUMBERS:
                value += f" [{unit}]"
            _, fields = messages[-1]
            fields.setdefault(key, value)
            fields.lines.setdefault(key, parser.CurrentLineNumber)

    parser.StartDoctypeDeclHandler = refuse_declarations
    parser.StartElementHandler = open_element
    parser.EndElementHandler = close_element
    parser.CharacterDataHandler = pieces.append
    text = text.lstrip().encode(errors="replace").decode()
    for first in range(0, len(text), _XML_AT_ONCE):
        try:
            parser.Parse(text[first : first + _XML_AT_ONCE], first + _XML_AT_ONCE >= len(text))
        except expat.ExpatError as error:
            raise InputError(f"{path} is not valid XML: {error}") from None
        yield from messages[:-1]  # the last may go on
        del messages[:-1]
    yield from messages


def _sets_in(path: Path, messages: Messages) -> Iterator[ElementSet]:
    is_empty = True
    for place, fields in messages:
        try:
            yield from_fields(fields)
        except InputError as error:
            key = str(error).partition(" ")[0]  # a field's error starts with its name
            message = f"{place}: {error}"
            if isinstance(fields, _FieldsWithLines) and key in fields.lines:
                message += f" (on line {fields.lines[key]})"
            raise InputError(message) from None
        is_empty = False
    if is_empty:
        raise InputError(f"{path} holds no element set")


def _sets_in_json(path: Path, text: str, layout: Layout) -> Iterator[ElementSet]:
    with located(str(path)):
        document = parse_json(text, layout)
    items = document if isinstance(document, list) else [document]
    if not items:
        raise InputError(f"{path} holds no element set")
    if mentions_a_line(text) and not any(map(is_omm, items)):
        yield from sets_in_fields(str(path), document)
        return
    for index, item in enumerate(items, 1):
        place = f"{path}, set {index}"
        if isinstance(item, dict) and not is_omm(item) and has_lines(item):
            yield from sets_in_fields(place, item)
        else:
            yield from _sets_in(path, iter([(place, _fields_in_json(place, item))]))


def read_omm(path: Path, text: str, most: int, too_many: str) -> Iterator[ElementSet] | None:
    """Return the element sets in CSV, JSON, XML or KVN text, or None if it is none of those.

    A form that is parsed whole is refused early, with the message `too_many`, if it has over `most`
    sets.
    """
    top = text[:20_000]
    layout = replace(_LAYOUT, most_rows=most, too_many=too_many)
    is_web_page = is_tle(top) and "segment" not in top
    if _XML.match(top) and "</" in text and not is_web_page:
        return _sets_in(path, _from_xml(path, text))
    if _JSON.match(top) or (_JSON_STRINGS.match(top) and mentions_a_line(top)):
        return _sets_in_json(path, text, layout)
    if _KVN.search(top):
        return _sets_in(path, _from_kvn(path, text))
    if _CSV.search(top) and re.search("(?i)mean[ _]motion", top):
        return _sets_in(path, _from_csv(path, text, layout))
    return None
