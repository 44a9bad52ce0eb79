"""Bands and boxes as people type them, such as "30S..60N" and "lat 36..44 lon -9.5..3.5"."""

import re
from typing import NamedTuple

from ...errors import InputError
from ...text.spelling import tidy


class Extent(NamedTuple):
    """The places of a region. Unlike a label, this tells regions apart, so it keys the caches."""

    south: float
    north: float
    west: float = -180.0  # a box runs east from here, across the antimeridian if `east` is less
    east: float = 180.0
    wkb: bytes = b""  # the outline, unless it is the whole box

    @property
    def is_band(self) -> bool:
        return not self.wkb and self.east - self.west == 360


_GLOBE = Extent(-90.0, 90.0)
_WORDS_FOR_GLOBE = ("global", "globe", "world", "earth")
_SIGNS = str.maketrans("\N{EN DASH}\N{EM DASH}\N{HYPHEN}\N{NON-BREAKING HYPHEN}º˚", "----°°")
_NUMBER = r"[+-]?[0-9]{1,9}(?:\.[0-9]{1,30})?"
_END = rf"({_NUMBER}) ?(?:°|deg(?:rees?)?)? ?(north|south|east|west|[nsew])?"
_SPAN = rf"{_END} ?(?:\.\.\.?|…|to) ?{_END}"
_LAT = r"lat(?:itudes?)? ?[=:]? ?"
_LON = r"(?:lon(?:g|gitudes?)?|lng) ?[=:]? ?"
_AND = " ?[,;]? ?"


def _normalised(text: str) -> str:
    return " ".join(tidy(text).translate(_SIGNS).split())


def _decimal_text(number: float) -> str:
    return f"{number:.9f}".rstrip("0").removesuffix(".")


def _span_text(first: float, last: float) -> str:
    return f"{_decimal_text(first)}..{_decimal_text(last)}"


def _parse_end(digits: str, word: str | None, what: str, letters: str, limit: int) -> float:
    """Return one end of a span in degrees, from its number and any word for its hemisphere."""
    letter = word[0] if word else ""
    if letter and letter not in letters:
        raise InputError(f"a {what} is {' or '.join(letters.upper())}, not {letter.upper()}")
    if letter and digits[0] == "-":
        raise InputError(f"{digits}{letter.upper()} has both a sign and a hemisphere; keep one")
    if abs(float(digits)) > limit:
        raise InputError(f"a {what} must be from -{limit} to {limit} degrees, not {digits}")
    degrees = round(float(digits), 9)
    if letter == letters[1]:
        degrees = -degrees
    return degrees + 0.0  # no negative zero


def _parse_ends(
    groups: tuple[str, ...], what: str, letters: str, limit: int
) -> tuple[float, float]:
    """Return both ends of a span in degrees, from the groups of a `_SPAN`.

    `letters` name the positive hemisphere and the negative one.
    """
    first_digits, first_word, last_digits, last_word = groups
    first = _parse_end(first_digits, first_word, what, letters, limit)
    last = _parse_end(last_digits, last_word, what, letters, limit)
    first_is_bare = not first_word and first_digits[0] != "+"
    if first_is_bare and last_word and last < 0 < first:
        doubt = f"it is not clear whether {first_digits} is {letters[1].upper()} too"
        raise InputError(f"{doubt}; give each end its letter")
    return first, last


def _checked_extent(latitudes: tuple[str, ...], longitudes: tuple[str, ...]) -> Extent:
    south, north = _parse_ends(latitudes, "latitude", "ns", 90)
    if south > north:
        raise InputError(f"the southern latitude comes first; write {_span_text(north, south)}")
    if not longitudes[0]:
        return Extent(south, north)
    west, east = _parse_ends(longitudes, "longitude", "ew", 360)
    width = round(east - west, 9)
    if width == 360:
        return Extent(south, north)
    if abs(width) > 360:
        raise InputError(
            "its longitudes are over 360 degrees apart; for all of them, write lon -180..180"
        )
    if width % 360 == 0:
        raise InputError(
            "its longitudes are one meridian; a box runs east from the first, as in lon -9.5..3.5"
        )
    # On the antimeridian, a west edge is -180 and an east edge is 180.
    west = round((west + 180) % 360 - 180, 9) + 0.0
    east = round(180 - (180 - east) % 360, 9) + 0.0
    return Extent(south, north, west, east)


def parse_extent(text: str) -> Extent | None:
    """Parse a band or a box. Return None if the text has the form of neither."""
    text = _normalised(text)
    if text in _WORDS_FOR_GLOBE:
        return _GLOBE
    if match := re.fullmatch(f"(?:{_LAT})?{_SPAN}(?:{_AND}{_LON}{_SPAN})?", text):
        return _checked_extent(match.groups()[:4], match.groups()[4:])
    if match := re.fullmatch(f"{_LON}{_SPAN}{_AND}{_LAT}{_SPAN}", text):
        return _checked_extent(match.groups()[4:], match.groups()[:4])
    return None


def extent_label(extent: Extent) -> str:
    """Return the one spelling of a band or a box, which `parse_extent` takes back exactly."""
    latitudes = _span_text(extent.south, extent.north)
    if extent == _GLOBE:
        return "global"
    if extent.is_band:
        return latitudes
    return f"lat {latitudes} lon {_span_text(extent.west, extent.east)}"


def near_miss(text: str) -> str:
    """Return what is wrong with text that seems meant as a band or a box, or "" for other text."""
    text = _normalised(text)
    if re.fullmatch(_END, text):
        return 'a band has two ends, as in "0..60"; for one circle, give latitude instead'
    two_ends = re.fullmatch(f"(?:{_LAT})?{_END} ?[-:,. ] ?{_END}(?::{_NUMBER})?", text)
    if two_ends:
        first_digits, first_word, last_digits, last_word = two_ends.groups(default="")
        band = f"{first_digits}{first_word[:1].upper()}..{last_digits}{last_word[:1].upper()}"
        return f"a band has two dots between its ends, and no step; write {band}"
    starts_with_number = re.fullmatch(f"(?:{_LAT}|{_LON})?[-+.(\\[]?[0-9][^/\\\\]*", text)
    has_file_suffix = re.search(r"\.[a-z]+$", text)
    if starts_with_number and not has_file_suffix:
        forms = 'a band is written "0..60", and a box "lat 36..44 lon -9.5..3.5"'
        return f"{forms}, with a point for decimals"
    return ""


def _is_longitudes(text: str) -> bool:
    return bool(re.fullmatch(_LON + _SPAN, _normalised(text)))


def split_at_commas(text: str) -> list[str]:
    """Split a list at its commas, but keep a box such as "lat 36..44, lon -9.5..3.5" whole."""
    items: list[str] = []
    for piece in text.split(","):
        may_join = items and "," not in items[-1]
        if may_join and (_is_longitudes(items[-1]) or _is_longitudes(piece)):
            items[-1] += f",{piece}"
        else:
            items.append(piece)
    return [item.strip() for item in items]
