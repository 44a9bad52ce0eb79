"""Element sets as text: a TLE file, or Orbit Mean-Elements Messages in JSON or XML."""

import json
import re
import unicodedata
from datetime import UTC, datetime, timedelta
from typing import Any
from xml.etree import ElementTree

from sgp4.alpha5 import to_alpha5
from sgp4.exporter import export_tle

from ..errors import InputError, printable, show
from ..readers.element_sets.element_set import (
    DAY_ZERO,
    ELEMENTS,
    LARGEST_ALPHA5,
    NO_DRAG,
    OMM_CONVENTIONS,
    OMM_NUMBERS,
    ElementSet,
    with_zeros_written,
)
from ..readers.element_sets.tle_lines import checksum

_TLE_YEARS = range(1957, 2057)
_ANGLES = ("RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY")
_TICK = timedelta(microseconds=864)  # the last digit of a TLE's epoch
_TICKS_A_DAY = timedelta(days=1) // _TICK
_PIECE_LETTERS = "ABCDEFGHJKLMNPQRSTUVWXYZ"
# Letters and dashes that Unicode does not split into a plain form and an accent.
_PLAIN_FORMS = str.maketrans("ØøŁłĐđ\u0131\u2010\u2013\u2014\u2019", "OoLlDdi---'")
_NOT_IN_XML = re.compile("[\ufffe\uffff]")
# The keys of each part of a message, in the order of the standard (CCSDS 502.0-B-2).
_METADATA = "OBJECT_NAME OBJECT_ID CENTER_NAME REF_FRAME TIME_SYSTEM MEAN_ELEMENT_THEORY".split()
_MEAN_ELEMENTS = (
    "EPOCH MEAN_MOTION ECCENTRICITY INCLINATION RA_OF_ASC_NODE ARG_OF_PERICENTER MEAN_ANOMALY"
).split()
_TLE_PARAMETERS = (
    "EPHEMERIS_TYPE CLASSIFICATION_TYPE NORAD_CAT_ID ELEMENT_SET_NO REV_AT_EPOCH BSTAR "
    "MEAN_MOTION_DOT MEAN_MOTION_DDOT"
).split()


def stand_in_designator(number: int, epoch: datetime) -> str:
    """Turn a catalogue number into a designator, under a launch that no year has reached."""
    piece = ""
    for _ in range(3):
        number, letter = divmod(number, len(_PIECE_LETTERS))
        piece = _PIECE_LETTERS[letter] + piece
    return f"{epoch.year}-{900 + number % 100}{piece}"


def _epoch_of(elements: ElementSet) -> datetime:
    if elements.omm:
        return elements.omm[0]
    satrec = elements.satrec()
    return DAY_ZERO + timedelta(round(elements.epoch - satrec.jdsatepochF) + satrec.jdsatepochF)


def _tle_epoch_of(elements: ElementSet) -> datetime:
    """Round the epoch as a TLE does, which can carry it into the next year."""
    ticks = round((_epoch_of(elements) - DAY_ZERO) / _TICK)
    return DAY_ZERO + ticks * _TICK


def _numbers_of(elements: ElementSet) -> dict[str, float]:
    if elements.omm:
        return dict(zip(OMM_NUMBERS, elements.omm[1:], strict=True))
    satrec = elements.satrec()
    return {key: float(f"{getattr(satrec, name) / unit:.12g}") for key, name, unit in ELEMENTS}


def _refuse_unless_tle_holds(elements: ElementSet) -> None:
    year = _tle_epoch_of(elements).year
    if year not in _TLE_YEARS:
        problem = f"the years {_TLE_YEARS[0]} to {_TLE_YEARS[-1]}, and its epoch is in {year}"
    elif elements.number > LARGEST_ALPHA5:
        problem = f"numbers up to {LARGEST_ALPHA5:,}, and its number is {elements.number:,}"
    else:
        return
    raise InputError(f"{show(elements.name)}: a TLE holds {problem}; write an OMM (.json or .xml)")


def _lines_of_omm(elements: ElementSet) -> tuple[str, str]:
    """Return the two TLE lines of an element set that came from an OMM.

    A TLE has no room for a negative angle, or for an exponent of two digits, so those are put right
    first.
    """
    numbers = _numbers_of(elements)
    for key in _ANGLES:
        numbers[key] %= 360
    if abs(numbers["BSTAR"]) < 1e-10:
        numbers["BSTAR"] = 0.0
    numbers |= {"MEAN_MOTION_DOT": 0.0, "MEAN_MOTION_DDOT": 0.0}  # which SGP4 does not use
    plain = elements._replace(omm=(elements.omm[0], *numbers.values()))
    return export_tle(plain.satrec())


def _epoch_field(elements: ElementSet) -> str:
    epoch = _tle_epoch_of(elements)
    days, ticks = divmod((epoch - datetime(epoch.year, 1, 1)) // _TICK, _TICKS_A_DAY)
    return f"{epoch:%y}{days + 1:03}.{ticks:08}"


def tle_lines(elements: ElementSet, with_drag: bool) -> tuple[str, str]:
    """Write a set's two TLE lines with no number left blank, since other tools read that as NaN."""
    _refuse_unless_tle_holds(elements)
    first, second = elements.lines or _lines_of_omm(elements)
    first = with_zeros_written(first)
    markings = elements.markings
    number = to_alpha5(elements.number)
    designator = markings.designator[2:].replace("-", "")
    if elements.lines and not designator:  # such as a launch that has no piece yet
        designator = first[9:17]
    bstar = first[53:61] if with_drag else NO_DRAG
    eccentricity = second[26:33].replace(" ", "0")
    first = (
        f"1 {number}{markings.classification} {designator:8} {_epoch_field(elements)}"
        f"{first[32:53]}{bstar} {markings.ephemeris_type} {markings.set_number % 10_000:4}"
    )
    second = (
        f"2 {number}{second[7:26]}{eccentricity}{second[33:63]}{markings.revolution % 100_000:5}"
    )
    return first + checksum(first), second + checksum(second)


def _in_ascii(name: str) -> str:
    """Drop accents, and write any other character as an escape, so that names stay distinct."""
    letters = unicodedata.normalize("NFKD", name).translate(_PLAIN_FORMS)
    unaccented = re.sub("(?<=[A-Za-z])[\u0300-\u036f]+", "", letters)
    recomposed = unicodedata.normalize("NFC", unaccented)
    return recomposed.encode("ascii", "backslashreplace").decode()


def _name_line(name: str) -> str:
    """Write a name in ASCII, marked as a name if it could pass for a comment or for elements."""
    name = _in_ascii(printable(name, one_line=True))
    return f"0 {name}" if re.match(r"#|[012] |[\[{<]", name) else name


def tle_text(sets: list[ElementSet], with_drag: bool) -> str:
    lines = [line for each in sets for line in (_name_line(each.name), *tle_lines(each, with_drag))]
    return "\n".join(lines) + "\n"


def _message(elements: ElementSet, with_drag: bool) -> dict[str, Any]:
    """Return the fields of an element set's OMM, in the order of the standard."""
    fields: dict[str, Any] = {key: allowed[0] for key, allowed in OMM_CONVENTIONS.items()}
    fields |= _numbers_of(elements)
    fields |= elements.markings.fields()
    epoch = _epoch_of(elements)
    fields |= {
        "OBJECT_NAME": elements.name,
        "OBJECT_ID": elements.markings.designator or stand_in_designator(elements.number, epoch),
        "EPOCH": epoch.isoformat(timespec="microseconds"),
        "NORAD_CAT_ID": elements.number,
    }
    if not with_drag:
        fields["BSTAR"] = 0.0
    return {key: fields[key] for key in (*_METADATA, *_MEAN_ELEMENTS, *_TLE_PARAMETERS)}


def omm_json(sets: list[ElementSet], with_drag: bool) -> str:
    messages = [json.dumps(_message(each, with_drag)) for each in sets]
    return "[" + ",\n ".join(messages) + "]\n"


def _add_part(parent: ElementTree.Element, tag: str, keys: Any, fields: dict[str, Any]) -> None:
    part = ElementTree.SubElement(parent, tag)
    for key in keys:
        text = printable(str(fields[key]), one_line=True)
        ElementTree.SubElement(part, key).text = _NOT_IN_XML.sub("?", text)


def omm_xml(sets: list[ElementSet], with_drag: bool) -> str:
    header = {
        "CREATION_DATE": f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%S}",
        "ORIGINATOR": "fastrevisit",
    }
    root = ElementTree.Element("ndm")
    for elements in sets:
        fields = _message(elements, with_drag)
        message = ElementTree.SubElement(root, "omm", id="CCSDS_OMM_VERS", version="2.0")
        _add_part(message, "header", header, header)
        segment = ElementTree.SubElement(ElementTree.SubElement(message, "body"), "segment")
        _add_part(segment, "metadata", _METADATA, fields)
        data = ElementTree.SubElement(segment, "data")
        _add_part(data, "meanElements", _MEAN_ELEMENTS, fields)
        _add_part(data, "tleParameters", _TLE_PARAMETERS, fields)
    ElementTree.indent(root)
    body = ElementTree.tostring(root, "us-ascii").decode()  # which any locale can open
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}\n'
