"""The markings of an element set: what it says of itself, beside the elements that SGP4 flies."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from ...errors import InputError
from ...text.values import parse_number

# In the order of the fields of `Markings`.
MARKING_KEYS = (
    "OBJECT_ID",
    "EPHEMERIS_TYPE",
    "CLASSIFICATION_TYPE",
    "ELEMENT_SET_NO",
    "REV_AT_EPOCH",
)
# By ephemeris type; 0 to 3 are SGP4's family.
_OTHER_THEORIES = {4: "SGP4-XP", 5: "SDP8", 6: "special perturbations"}
# As an OMM writes it, 1998-067A, or as a TLE does, 98067A.
_DESIGNATOR = re.compile(r"(?:([0-9]{4})-|([0-9]{2}))([ 0-9]{2}[0-9]) *([A-Z]{1,3})")


class Markings(NamedTuple):
    """The markings that an export passes on. The defaults stand for those that are not given."""

    designator: str = ""  # international, as an OMM writes it
    ephemeris_type: int = 0
    classification: str = "U"
    set_number: int = 0
    revolution: int = 0

    def fields(self) -> dict[str, Any]:
        """Return the markings under an OMM's keys."""
        return dict(zip(MARKING_KEYS, self, strict=True))


def full_year(two_digits: int) -> int:
    """Return the year that a TLE's two digits stand for, from 1957 to 2056."""
    if two_digits < 57:
        return 2000 + two_digits
    return 1900 + two_digits


def _designator_in(text: str) -> str:
    """Return an international designator as an OMM writes it, or nothing if there is none."""
    match = _DESIGNATOR.fullmatch(text.upper())
    if not match:
        return ""
    year, two_digits, launch, piece = match.groups()
    return f"{year or full_year(int(two_digits))}-{launch.replace(' ', '0')}{piece}"


def _parse_ephemeris_type(text: str) -> int:
    """Refuse the types of other theories, whose elements SGP4 would fly to the wrong place."""
    if text in ("", "0"):
        return 0
    number = parse_number("EPHEMERIS_TYPE", text)
    if number not in range(4):
        theory = _OTHER_THEORIES.get(int(number), "unknown")
        raise InputError(f"ephemeris type {number:g} is {theory}, another theory than SGP4")
    return int(number)


def _counter_in(text: str) -> int:
    """Return the whole number in a counter's text, or 0 if there is none.

    A DataFrame with blanks holds a counter as a float, so the text may end in ".0".
    """
    digits = text.removesuffix(".0")
    return int(digits) if digits.isdecimal() and len(digits) < 10 else 0


def parse_markings(fields: Mapping[str, Any]) -> Markings:
    """Read the markings from fields under an OMM's keys.

    Only the ephemeris type bears on the orbit, so only that can be refused.
    """
    texts = [str(fields.get(key) or "").strip() for key in MARKING_KEYS]
    designator, ephemeris_type, classification, set_number, revolution = texts
    return Markings(
        designator=_designator_in(designator),
        ephemeris_type=_parse_ephemeris_type(ephemeris_type),
        classification=classification if re.fullmatch("[A-Z]", classification) else "U",
        set_number=_counter_in(set_number),
        revolution=_counter_in(revolution),
    )


def markings_in_lines(first: str, second: str) -> Markings:
    """Read the markings from the columns of a TLE's two lines."""
    columns = (first[9:17], first[62], first[7], first[64:68], second[63:68])
    return parse_markings(dict(zip(MARKING_KEYS, columns, strict=True)))
