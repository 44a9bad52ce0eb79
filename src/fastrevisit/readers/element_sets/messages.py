"""Element sets as keys and values, and as XML. Each gives records, with where they start.

sgp4's own reader of XML is not used, since it ignores units and needs every optional part.
"""

import re
from collections.abc import Iterator

from ...errors import InputError, located, show
from ..decoding import lines_of
from ..markup import elements_in
from .keys import standard_key
from .tle import looks_like_set, which_line

Records = Iterator[tuple[str, dict[str, str]]]

_KEYED_LINE = re.compile(r"[\s-]*+(\w[\w ]{0,60}?)\s*[=:]\s*(.*)")
_REMARK = re.compile(r"(?i)\s*($|COMMENT|USER_DEFINED|(META|DATA)_ST|[#;]|\w+:\s*$|---)")
_SECTION = re.compile(r"(?i)\s*(\[[^{]*\]\s*$|CCSDS_OMM_VERS)")
_ROW = re.compile(r"(^|[,;\t|])\s*[\d.]+\s*[,;\t|]|[,;\t|]\s*[\d.]+$")  # of a table
_TITLE = "line0"  # the least of the keys for a name
_FORMS = ({"line1", "line2"}, {"MEAN_MOTION", "EPOCH"})  # a record has the keys of only one


def _key_and_value(line: str) -> tuple[str, str]:
    """Split a line. A TLE's line is known by its looks, and plain text may be a name."""
    keyed = _KEYED_LINE.match(line)
    if not keyed:
        return _TITLE, line.strip()
    value = keyed[2].strip().strip("\"'")
    return f"line{which_line(value)}" if which_line(value) else keyed[1].upper(), value


def is_keyed(text: str) -> bool:
    """Return whether a text is an OMM in KVN, or has a TLE's lines after keys such as `TLE1=`."""
    top = text[:20_000]
    has_keyed_lines = any(_key_and_value(line)[0] == "line1" for line in top.splitlines())
    return has_keyed_lines or bool(re.search(r"(?im)^[ \t]*MEAN_MOTION[ \t]*=[ \t]*\d", top))


def _is_of_next(record: dict[str, str], key: str) -> bool:
    """Return whether a key cannot belong to a record, and so starts the next."""
    other_forms = [form for form in _FORMS if key not in form]
    is_other_form = len(other_forms) == 1 and not other_forms[0].isdisjoint(record)
    return key == _TITLE or key in record or is_other_form


def _has_fields(record: dict[str, str]) -> bool:
    return any(standard_key(key) for key in record if key != _TITLE)


def keyed_records(source: str, text: str) -> Records:
    """Yield the records of a text of keys and values."""
    record: dict[str, str] = {}
    place = ""
    for number, line in enumerate(lines_of(text), 1):
        if _REMARK.match(line):
            continue
        key, value = _key_and_value(line)
        if key == _TITLE and (which_line(value) or looks_like_set(value) or _ROW.search(value)):
            raise InputError(f"{source}, line {number}: {show(value)} is not KEY = value")
        is_section = _SECTION.match(line)
        if is_section or _is_of_next(record, key):
            if _has_fields(record):
                yield place, record
            record = {}
        if not is_section:
            place = place if record else f"{source}, line {number}"
            record[key] = value
    if _has_fields(record):
        yield place, record


def xml_records(source: str, text: str) -> Records:
    with located(source):
        for line, segment in elements_in(text, ("segment",)):
            record: dict[str, str] = {}
            for field in segment.iter():
                key = f"{field.tag} ({field.get('units')})" if field.get("units") else field.tag
                record.setdefault(key, (field.text or "").strip())
            yield f"{source}, line {line}", record
