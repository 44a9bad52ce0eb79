"""Element sets as keys and values, and as XML. Each gives records, with where they start.

sgp4's own reader of XML is not used, since it ignores units and needs every optional part.
"""

import re
from collections.abc import Iterator

from ...errors import InputError, located, show
from ..decoding import lines_of
from ..markup import elements_in
from .keys import is_set_key, standard_key
from .tle import which_line

Records = Iterator[tuple[str, dict[str, str]]]

_KEYED_LINE = re.compile(r"[\s-]*+(\w[\w ]{0,60}?)\s*([=:])\s*(.*)")
_REMARK = re.compile(r"(?i)\s*($|COMMENT|[#;]|\w+:\s*$|---)")
_NEW_RECORD = re.compile(r"(?i)\s*(\[.*\]\s*$|CCSDS_OMM_VERS)")


def is_keyed(text: str) -> bool:
    """Return whether a text is an OMM in KVN, or has a TLE's lines after keys such as `TLE1=`."""
    for line in text[:20_000].splitlines():
        if keyed := _KEYED_LINE.match(line):
            key, mark, value = keyed.groups()
            if is_set_key(key) and (mark == "=" or which_line(value.strip("\"' "))):
                return True
    return False


def keyed_records(source: str, text: str) -> Records:
    """Yield the records of a text of keys and values. A section or a repeated key starts one."""
    record: dict[str, str] = {}
    place = ""
    for number, line in enumerate(lines_of(text), 1):
        keyed = None if _REMARK.match(line) else _KEYED_LINE.match(line)
        key = keyed[1] if keyed and standard_key(keyed[1]) else ""
        if _NEW_RECORD.match(line) or key in record:
            if any(map(is_set_key, record)) or key in record or len(record) > 1:
                yield place, record
            record = {}
        elif not keyed and not _REMARK.match(line):
            raise InputError(f"{source}, line {number}: {show(line.rstrip())} is not KEY = value")
        if keyed and key:
            place = place if record else f"{source}, line {number}"
            record[key] = keyed[3].strip().strip("\"'")
    if record:
        yield place, record


def xml_records(source: str, text: str) -> Records:
    with located(source):
        for line, segment in elements_in(text, ("segment",)):
            record: dict[str, str] = {}
            for field in segment.iter():
                key = f"{field.tag} ({field.get('units')})" if field.get("units") else field.tag
                record.setdefault(key, (field.text or "").strip())
            yield f"{source}, line {line}", record
