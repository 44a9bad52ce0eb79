"""A header as words, so that its case and its punctuation do not matter."""

import re
import unicodedata
from itertools import product

from ...text.spelling import tidy
from ...text.values import UNIT_SPELLINGS

# Some are known only so that a column in one of them is refused rather than ignored.
UNIT_WORDS = frozenset("ft feet mi miles nm nmi".split()).union(*UNIT_SPELLINGS.values())
NO_UNIT = ("", "-", "\N{EN DASH}", "\N{EM DASH}")
ROW_LABEL = "row_label"  # stands for the header that a DataFrame's index lacks
_LONGEST_HEADER = 200
_PLAIN = str.maketrans("º\N{EN DASH}", "°-", "".join(map(chr, range(0x300, 0x370))))  # no accents
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")  # in camelCase
# A minus sign is a word, since "(-W)" is the opposite of "(W)".
_WORD = re.compile(r"[^\W_]+|[°%#]|(?<=[(\[])-|(?<=\s)-(?=\w)|-(?=[)\]])")
_NOTES = re.compile(r"#.*|(note|comment|remark|description)s?|index|unnamed\d+")


def words_of(header: str) -> list[str]:
    letters = unicodedata.normalize("NFD", header[:_LONGEST_HEADER]).translate(_PLAIN)
    return _WORD.findall(tidy(_HUMP.sub(" ", letters)))


def key_of(header: str) -> str:
    """Return a header's words joined, which is how two headers are compared."""
    return "".join(words_of(header))


def split_unit(header: str) -> tuple[list[str], str]:
    """Return the words and the unit of `Altitude (km)`, `altitude_km` or `AltitudeKm`."""
    text = header[:_LONGEST_HEADER].replace("（", "(").replace("）", ")").strip()
    if bracketed := re.fullmatch(r"(?s)([^(]*)\(([^(]*)\)|(.*)[(\[]([^(\[]*)[)\]]", text):
        name, unit = (part for part in bracketed.groups() if part is not None)
        return words_of(name), tidy(unit).rstrip(".")
    words = words_of(text)
    if len(words) > 1 and words[-1] in UNIT_WORDS:
        return words[:-1], words[-1]
    return words, ""


def is_note(header: str) -> bool:
    """Return whether a header marks notes, or the row numbers that pandas writes."""
    return bool(_NOTES.fullmatch("".join(split_unit(header)[0])))


def phrases(*patterns: str) -> tuple[str, ...]:
    """Spell out each choice in some patterns: "min el|elev angle|" gives minel, minelangle, ..."""
    choices = ([word.split("|") for word in pattern.split()] for pattern in patterns)
    return tuple("".join(words) for each in choices for words in product(*each))
