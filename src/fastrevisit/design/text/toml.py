"""TOML, with the likely fix for each slip of the hand."""

import re
import tomllib
from pathlib import Path
from typing import Any

from .decoding import read_text
from .errors import InputError, show

_LIKELY_FIXES = (
    ("[“”‘’„«»]", 'replace the curly quotes with straight ones (")'),
    ("[\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}]", "write a minus sign as a plain hyphen (-)"),
    (r"(?i)^\s*start\s*=\s*\[?\s*\w", 'put the date in "quotes"'),
    (r"^[^=]*:", "write key = value, with an equals sign"),
    (r"^\s*\w+ +\w[\w ]*=", "join the words of a key with _"),
    (
        r"=\s*-?\d+,\d+\s*([,}#]|$)",
        "write a decimal point instead of the comma, or put a list in [brackets]",
    ),
    (r"=\s*-?[\d.]+\s*,", "put a list in [brackets]"),
    (r"=\s*-?[\d.]+\s*[a-df-zA-Z°]", "leave out the unit: lengths are in km and angles in degrees"),
    (
        r"[=\[,]\s*-?(\.\d|\d+\.(?!\d)|0\d)",
        "write numbers with a digit on each side of the point, and no leading zero",
    ),
    (
        r'"([^"]*\\[^"]*\.\w+"|[A-Za-z]:\\)',
        "write a path with forward slashes, or between 'single quotes'",
    ),
    (r'"[^"]*\\', "put text that has a backslash between 'single quotes'"),
    (r"=\s*\[?\s*([A-Za-z]|-?[\d.]+\s*[/:])", 'put text in "quotes"'),
)


def _explain(error: tomllib.TOMLDecodeError, text: str, guessed_page: str) -> InputError:
    position = re.search(r"at line (\d+)", str(error))
    lines = text.split("\n")
    number = int(position[1]) if position else len(text.rstrip().split("\n"))
    line = lines[number - 1][:500].split("#")[0]
    fix = next(
        (fix for pattern, fix in _LIKELY_FIXES if re.search(pattern, line)),
        "check its quotes and brackets",
    )
    if "overwrite" in str(error) or "twice" in str(error):
        fix = "give each key once"
    # In Shift-JIS, GBK and Big5, the second byte of a character can be a backslash.
    if guessed_page and re.search(r"[^\0-\x7f]\\", line) and not re.search(r"[\0-\x7f]\\", line):
        fix = f"the file is neither UTF-8 nor {guessed_page}, but perhaps Shift-JIS, GBK or Big5; save it as UTF-8"
    elif guessed_page and not line.isascii():
        fix += ", and save the file as UTF-8"
    reason = re.sub(r" \(at .*", "", str(error))
    return InputError(f"line {number}, {show(lines[number - 1].strip())}: {fix} ({reason})")


def parse_toml(text: str, guessed_page: str = "") -> dict[str, Any]:
    deep = re.search(
        r"(?:[\[{][\s\w=]{0,40}){33}|^[ \t\[]*(?:[\w-]{1,40}\.){33}", text, re.MULTILINE
    )
    try:
        if deep and not re.search(
            "[\"'#]", text[text.rfind("\n", 0, deep.start()) + 1 : deep.start()]
        ):
            raise RecursionError
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            return tomllib.loads(text.replace("\N{NO-BREAK SPACE}", " "))  # pasted from a web page
    except tomllib.TOMLDecodeError as error:
        raise _explain(error, text, guessed_page) from None
    except RecursionError:
        line = f"line {text.count(chr(10), 0, deep.start()) + 1}: " if deep else ""
        raise InputError(
            f"{line}lists or tables are nested too deeply; a value is a flat list or a range"
        ) from None
    except ValueError:
        raise InputError("a number has too many digits") from None


def read_toml(path: Path) -> dict[str, Any]:
    return parse_toml(*read_text(path))
