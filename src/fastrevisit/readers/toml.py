"""Reading TOML, with errors that give the likely fix for each slip of the hand."""

import re
import tomllib
from pathlib import Path
from typing import Any

from ..errors import InputError, show
from .decoding import read_text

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
    (
        r"[=\[,]\s*-?[\d.]+\s*([a-df-zA-DF-Z°%]|[eE](?![\d+-]))",
        'leave out the unit, or put the value in "quotes"',
    ),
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


_DEEP_NESTING = re.compile(
    r"(?:[\[{][\s\w=]{0,40}){33}|^[ \t\[]*(?:[\w-]{1,40}\.){33}", re.MULTILINE
)
_TOO_DEEP = "lists or tables are nested too deeply; a value is a flat list or a range"


def _likely_fix(error: str, line: str, guessed_page: str) -> str:
    # In Shift-JIS, GBK and Big5, the second byte of a character can be a backslash.
    if guessed_page and re.search(r"[^\0-\x7f]\\", line) and not re.search(r"[\0-\x7f]\\", line):
        problem = f"the file is neither UTF-8 nor {guessed_page}"
        return f"{problem}, but perhaps Shift-JIS, GBK or Big5; save it as UTF-8"

    if "overwrite" in error or "twice" in error:
        fix = "give each key once"
    else:
        fixes = (fix for pattern, fix in _LIKELY_FIXES if re.search(pattern, line))
        fix = next(fixes, "check its quotes and brackets")
    if guessed_page and not line.isascii():
        fix += ", and save the file as UTF-8"
    return fix


def _explain(error: tomllib.TOMLDecodeError, text: str, guessed_page: str) -> InputError:
    position = re.search(r"at line (\d+)", str(error))
    if position:
        number = int(position[1])
    else:  # at the end of the document
        number = len(text.rstrip().split("\n"))
    line = text.split("\n")[number - 1]
    without_comment = line[:500].split("#")[0]
    fix = _likely_fix(str(error), without_comment, guessed_page)
    reason = re.sub(r" \(at .*", "", str(error))
    return InputError(f"line {number}, {show(line.strip())}: {fix} ({reason})")


def _too_deep(text: str, nesting: re.Match[str] | None) -> InputError:
    if nesting is None:
        return InputError(_TOO_DEEP)
    number = text.count("\n", 0, nesting.start()) + 1
    return InputError(f"line {number}: {_TOO_DEEP}")


def parse_toml(text: str, guessed_page: str = "") -> dict[str, Any]:
    nesting = _DEEP_NESTING.search(text)
    if nesting:
        line_start = text.rfind("\n", 0, nesting.start()) + 1
        may_be_text = re.search("[\"'#]", text[line_start : nesting.start()])
        if not may_be_text:
            raise _too_deep(text, nesting)
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            return tomllib.loads(text.replace("\N{NO-BREAK SPACE}", " "))  # pasted from a web page
    except tomllib.TOMLDecodeError as error:
        raise _explain(error, text, guessed_page) from None
    except RecursionError:
        raise _too_deep(text, nesting) from None
    except ValueError:
        raise InputError("a number has too many digits") from None


def read_toml(path: Path) -> dict[str, Any]:
    return parse_toml(*read_text(path))
