"""Element sets as keys and values, and as XML. Each gives records, with where they start.

sgp4's own reader of XML is not used, since it ignores units and needs every optional part.
"""

import re
from collections.abc import Iterator

from ...errors import InputError, located, show
from ..decoding import lines_of
from ..markup import elements_in
from .keys import is_set_key, standard_key
from .tle import looks_like_set, which_line

Records = Iterator[tuple[str, dict[str, str]]]

_KEYED_LINE = re.compile(r"[\s-]*+(\w[\w ]{0,60}?)\s*([=:])\s*(.*)")
_REMARK = re.compile(r"(?i)\s*($|COMMENT|[#;]|\w+:\s*$|---)")
_SECTION = re.compile(r"(?i)\s*(\[[^{]*\]\s*$|CCSDS_OMM_VERS)")
_TITLE = "line0"  # the least of the keys for a name


def is_keyed(text: str) -> bool:
    """Return whether a text is an OMM in KVN, or has a TLE's lines after keys such as `TLE1=`."""
    for line in text[:20_000].splitlines():
        if keyed := _KEYED_LINE.match(line):
            key, mark, value = keyed.groups()
            if is_set_key(key) and (mark == "=" or which_line(value.strip("\"' "))):
                return True
    return False


def keyed_records(source: str, text: str) -> Records:
    """Yield the records of a text of keys and values.

    A section, a repeated key or a line of plain text starts one. Such a line may be its name.
    """
    record: dict[str, str] = {}
    place = ""
    for number, line in enumerate(lines_of(text), 1):
        keyed = _KEYED_LINE.match(line)
        key, value = (keyed[1], keyed[3].strip().strip("\"'")) if keyed else (_TITLE, line.strip())
        is_section = _SECTION.match(line)
        if _REMARK.match(line) or not (is_section or standard_key(key) or which_line(value)):
            continue
        if not keyed and (which_line(value) or looks_like_set(value)):
            raise InputError(f"{source}, line {number}: {show(value)} is not KEY = value")
        if is_section or not keyed or key in record:
            if record.keys() - {_TITLE}:
                yield place, record
            record = {}
        if not is_section:
            place = place if record else f"{source}, line {number}"
            record[key] = value
    if record.keys() - {_TITLE}:
        yield place, record


def xml_records(source: str, text: str) -> Records:
    with located(source):
        for line, segment in elements_in(text, ("segment",)):
            record: dict[str, str] = {}
            for field in segment.iter():
                key = f"{field.tag} ({field.get('units')})" if field.get("units") else field.tag
                record.setdefault(key, (field.text or "").strip())
            yield f"{source}, line {line}", record
