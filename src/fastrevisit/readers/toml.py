"""Reading TOML."""

import re
import tomllib
from pathlib import Path
from typing import Any

from ..errors import InputError, show
from .decoding import read_bytes, text_of

# tomllib takes time and memory as the square of the number of dots in a key.
_DEEP_KEY = re.compile(r"^[ \t\[]*(?:[\w-]{1,40}\.){33}", re.MULTILINE)
_RULES = 'Write key = value, with anything but a plain number or a [list] in "quotes"'
_TOO_DEEP = "lists or tables are nested too deeply; a value is a flat list or a range"


def _with_its_line(error: tomllib.TOMLDecodeError, text: str) -> InputError:
    lines = text.rstrip().split("\n")
    position = re.search(r"at line (\d+)", str(error))
    number = min(int(position[1]), len(lines)) if position else len(lines)
    line = show(lines[number - 1].strip())
    return InputError(f"line {number}, {line} is not valid TOML: {error}. {_RULES}")


def parse_toml(text: str) -> dict[str, Any]:
    if _DEEP_KEY.search(text):
        raise InputError(_TOO_DEEP)
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            return tomllib.loads(text.replace("\N{NO-BREAK SPACE}", " "))  # pasted from a web page
    except tomllib.TOMLDecodeError as error:
        raise _with_its_line(error, text) from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except ValueError:
        raise InputError("a number has too many digits") from None


def read_toml(path: Path) -> dict[str, Any]:
    return parse_toml(text_of(read_bytes(path), path))
