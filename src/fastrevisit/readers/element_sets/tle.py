"""Files of two-line element sets, with or without names, and perhaps among other text."""

import re
from collections.abc import Iterator

from ...errors import InputError, caution, show
from ..decoding import lines_of
from .element_set import ElementSet
from .tle_lines import checked_line, from_lines

_ANY_LINE = re.compile(
    r"^[^\S\n]*[12][ \xa0]+[0-9A-Z]?[0-9]{1,5}[A-Z]?[ \xa0][^,;\t|\n]{25}", re.MULTILINE
)
# Five columns of a catalogue number, or a shorter one before some field with a decimal point.
_LINE_START = re.compile(r"[12] (?:[ 0-9A-Z][ 0-9]{3}[0-9]| *[0-9A-Z]?[0-9].{0,24}\.[0-9]{4})")
_SOME_FIELDS = re.compile(
    r"\d{5}\.\d{8}\s+[+0-]?\.\d{8}"  # a TLE's epoch and drag
    r"|\d\.\d{4}\s+\d{1,3}\.\d{4}\s+\d{7}\s"  # its inclination, node and eccentricity
    r"|(?i:mean[ _]motion)(\"?\s*[=:]|>)[\s\"]*\d"  # an OMM's field
    r"|\d-\d\dT\d\d:[\d:.Z]+(\"?[,;\t|]\"?[\d.eE-]+){6}"  # an OMM's row
)
_SKIPPED_TEXT = "other stretches of text that are skipped"


def is_tle(text: str) -> bool:
    """Return whether some line of a text starts as a line of a TLE does."""
    return bool(_ANY_LINE.search(text))


def looks_like_set(text: str) -> bool:
    """Return whether a text has the fields of an element set anywhere, even within a line."""
    return bool(_SOME_FIELDS.search(text))


def which_line(line: str) -> str:
    """Return which line of a TLE a line is meant to be: "1", "2", or "" for neither."""
    if _LINE_START.match(line):
        return line[0]
    return ""


def name_in(line: str) -> str:
    """Return the name on a TLE's title line, without the "0 " that may precede it."""
    return line.replace("\N{NO-BREAK SPACE}", " ").strip().removeprefix("0 ").strip()


def _notice_skipped(source: str, number: int, line: str) -> None:
    """Warn that a line of text is skipped, since it may be the name of a set that was lost."""
    caution(
        f"{source}, line {number}: {show(line)} has no element set after it, so it is skipped",
        like=_SKIPPED_TEXT,
    )


def _without_restatements(text: str) -> str:
    """Blank the lines in which a bulletin gives again, in words, the mean motion of its own TLE."""
    if "Mean motion:" not in text:
        return text
    motions = {line[52:59].strip() for line in map(str.strip, lines_of(text)) if line[:2] == "2 "}
    restated = re.compile(r"Mean motion: +(\d+\.\d{4}).*")
    return restated.sub(lambda line: "" if line[1] in motions else line[0], text)


def read_tle(source: str, text: str) -> Iterator[ElementSet]:
    """Yield the element sets in the text of a TLE file. Errors name the `source` and the line."""
    text = _without_restatements(text.replace("\N{NO-BREAK SPACE}", " "))
    other_lines: list[tuple[int, str]] = []  # the first and the last since the previous set
    first_line = ""  # of the set being read
    first_number = 0
    blamed_number = 0  # the line that an error names
    has_sets = False
    try:
        for number, line in enumerate(lines_of(text), 1):
            blamed_number = number
            line = line.strip()
            if not line or line[0] == "#":
                continue
            which = which_line(line)
            if first_line:
                if which != "2":
                    raise InputError(f"line 2 of a TLE must come here, not {show(line)}")
                second_line = checked_line(line, "2", f"{source}, line {number}")
                blamed_number = first_number
                name = name_in(other_lines.pop()[1]) if other_lines else ""
                if other_lines and has_sets:  # a title above the first set needs no notice
                    _notice_skipped(source, *other_lines[0])
                yield from_lines(name, first_line, second_line)
                other_lines = []
                first_line = ""
                has_sets = True
            elif which == "1":
                first_line = checked_line(line, "1", f"{source}, line {number}")
                first_number = number
            elif which == "2":
                raise InputError("this is line 2 of a TLE, and its line 1 is missing")
            elif looks_like_set(line):
                raise InputError(
                    "this looks like a line of a TLE or an OMM, but does not start as a TLE's "
                    "does; give sets of another form in a file of their own"
                )
            else:
                other_lines[1:] = [(number, line)]

        blamed_number = first_number
        if first_line:
            raise InputError("this is line 1 of a TLE, and its line 2 is missing")
        if not has_sets:
            raise InputError("no line starts as a TLE's does")
    except InputError as error:
        raise InputError(f"{source}, line {max(blamed_number, 1)}: {error}") from None
    if other_lines:
        _notice_skipped(source, *other_lines[0])
