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


def read_tle(source: str, text: str) -> Iterator[ElementSet]:
    name, first, place, begun, has_sets = "", "", 0, 0, False
    try:
        for place, line in enumerate(lines_of(text.replace("\xa0", " ").replace("\ufeff", "")), 1):
            line = line.strip()
            if not line or line[0] == "#":
                continue
            which = line[0] if line[0] in "12" and _LINE_START.match(line) else ""
            if first:
                if which != "2":
                    raise InputError(f"line 2 of a TLE must come here, not {show(line)}")
                second = checked_line(line, "2")
                place = begun
                yield from_lines(name, first, second)
                name, first, has_sets = "", "", True
            elif which == "1":
                first, begun = checked_line(line, "1"), place
            elif which == "2":
                raise InputError("this is line 2 of a TLE, and its line 1 is missing")
            elif name and has_sets:  # only the first set may have a title above it
                break
            else:
                name, begun = line.removeprefix("0 ").strip(), place
        place = begun
        if first:
            raise InputError("this is line 1 of a TLE, and its line 2 is missing")
        if name:
            raise InputError(f"{show(name)} has no element set after it")
    except InputError as error:
        raise InputError(f"{source}, line {place}: {error}") from None
