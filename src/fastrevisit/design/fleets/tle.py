"""Files of two-line element sets, with or without a line for each name."""

import re
from collections.abc import Iterator

from ..text.decoding import lines_of
from ..text.errors import InputError, show
from .element_set import ElementSet
from .tle_lines import checked_line, from_lines

_ANY_LINE = re.compile(
    r"^[^\S\n]*[12][ \xa0]+[0-9A-Z]?[0-9]{1,5}[A-Z]?[ \xa0][^,;\t|\n]{25}", re.MULTILINE
)
_LINE_START = re.compile(r"[12]( +[0-9A-Z]?[0-9]|$)")


def is_tle(text: str) -> bool:
    return bool(_ANY_LINE.search(text, 0, 20_000))


def _which_line(line: str) -> str:
    """Which line of a TLE this is, "1" or "2"; or nothing."""
    if line[0] in "12" and _LINE_START.match(line):
        return line[0]
    return ""


def read_tle(source: str, text: str) -> Iterator[ElementSet]:
    """The sets in a file's text. Errors name the `source`, and the line."""
    text = text.replace("\N{NO-BREAK SPACE}", " ").replace("\ufeff", "")
    name = ""  # these two are of the set being read
    first_line = ""
    pending_number = 0  # the number of the later of those two lines
    blamed_number = 0  # the line that an error names
    has_sets = False
    try:
        for number, line in enumerate(lines_of(text), 1):
            blamed_number = number
            line = line.strip()
            if not line or line[0] == "#":
                continue
            which = _which_line(line)
            if first_line:
                if which != "2":
                    raise InputError(f"line 2 of a TLE must come here, not {show(line)}")
                second_line = checked_line(line, "2")
                blamed_number = pending_number
                yield from_lines(name, first_line, second_line)
                name = ""
                first_line = ""
                has_sets = True
            elif which == "1":
                first_line = checked_line(line, "1")
                pending_number = number
            elif which == "2":
                raise InputError("this is line 2 of a TLE, and its line 1 is missing")
            elif name and has_sets:  # only the first set may have a title above it
                break
            else:
                name = line.removeprefix("0 ").strip()
                pending_number = number

        blamed_number = pending_number
        if first_line:
            raise InputError("this is line 1 of a TLE, and its line 2 is missing")
        if name:
            raise InputError(f"{show(name)} has no element set after it")
    except InputError as error:
        raise InputError(f"{source}, line {blamed_number}: {error}") from None
