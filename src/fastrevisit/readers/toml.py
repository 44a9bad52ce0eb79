"""Reading TOML."""

import re
from pathlib import Path
from typing import Any

from ..errors import InputError, show
from .decoding import read_bytes, text_of

# tomllib takes time and memory as the square of the number of dots in a key.
_DEEP_KEY = re.compile(r"^[ \t\[]*(?:[\w-]{1,40}\.){33}", re.MULTILINE)
_RULES = 'Write key = value, with anything but a plain number or a [list] in "quotes"'
_TOO_DEEP = "lists or tables are nested too deeply; a value is a flat list or a range"


class TomlRows(list[Any]):
    """A list of tables in a sweep file. Unlike other rows, these are never a spreadsheet's."""


def _with_rows_marked(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_rows_marked(each) for key, each in value.items()}
    if isinstance(value, list) and value and isinstance(value[0], list):
        return list(map(_with_rows_marked, value))
    is_rows = isinstance(value, list) and value and isinstance(value[0], dict)
    return TomlRows(value) if is_rows else value


def _with_its_line(error: ValueError, text: str) -> InputError:
    lines = text.rstrip().split("\n")
    position = re.search(r"at line (\d+)", str(error))
    number = min(int(position[1]), len(lines)) if position else len(lines)
    line = show(lines[number - 1].strip())
    return InputError(f"line {number}, {line} is not valid TOML: {error}. {_RULES}")


def parse_toml(text: str) -> dict[str, Any]:
    import tomllib

    if _DEEP_KEY.search(text):
        raise InputError(_TOO_DEEP)
    try:
        try:
            entries = tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            entries = tomllib.loads(text.replace("\N{NO-BREAK SPACE}", " "))  # pasted from a page
        return _with_rows_marked(entries)
    except tomllib.TOMLDecodeError as error:
        raise _with_its_line(error, text) from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except ValueError:
        raise InputError("a number has too many digits") from None


def read_toml(path: Path) -> dict[str, Any]:
    return parse_toml(text_of(read_bytes(path), path))
