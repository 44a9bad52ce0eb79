"""The kinds of row in the table of inputs, and how each checks a value.

Rows are never compared or printed. Leaving those methods out saves time in every command's start.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar, Union

from ...errors import InputError, refuse, show
from ...readers.tables.columns import Column
from ...text.coordinates import is_marked_coordinate, parse_coordinate
from ...text.spelling import key_name, tidy
from ...text.values import parse_number, parse_share, parse_word, unwrapped
from ..labels import Labelled, plain_value
from ..regions.region import GeoInterface, Region, parse_region, parse_region_label

if TYPE_CHECKING:
    import pandas as pd

SSO = "sso"
_CF_UNITS = {
    "km": "km",
    "degrees": "degree",
    "days": "d",
    "hours": "h",
    "seconds": "s",
    "percent": "percent",
    "": "1",
}
REGION_FORMS = Union[str, PathLike[str], Mapping[str, Any], GeoInterface, "pd.DataFrame"]
Row = TypeVar("Row", bound="Input")


@dataclass(frozen=True, eq=False, repr=False)
class Input:
    """Anything that describes a design: a keyword, a key of a sweep file and a flag."""

    name: str
    title: str
    help: str
    subject: str = field(default="", kw_only=True)  # its heading in --help
    default: Any = field(default=None, kw_only=True)
    # What it sets aside in a file that it overrides.
    displaces: tuple[str, ...] = field(default=(), kw_only=True)

    @property
    def annotation(self) -> Any:
        """The type of one value, for editors."""
        raise NotImplementedError

    @property
    def metavar(self) -> str:
        raise NotImplementedError

    @property
    def description(self) -> str:
        return f"{self.help}."

    @property
    def default_text(self) -> str:
        if isinstance(self.default, float):
            return f"{self.default:g}"
        return str(self.default)


@dataclass(frozen=True, eq=False, repr=False)
class Listing(Input):
    """An input whose one value is a list, such as a fleet, so that it cannot be swept."""

    form: str
    accepts: Any
    read: Callable[[Any, Path], Any]  # a value, and the folder where relative paths start
    write: Callable[[Any], Any]  # as TOML values that `read` takes back without any file

    @property
    def annotation(self) -> Any:
        return self.accepts

    @property
    def metavar(self) -> str:
        return self.form


@dataclass(frozen=True, eq=False, repr=False)
class Modifier(Input):
    """Text that says how another input is read. It is used up in that reading."""

    form: str

    @property
    def annotation(self) -> Any:
        return str

    @property
    def metavar(self) -> str:
        return self.form


@dataclass(frozen=True, eq=False, repr=False)
class Parameter(Input):
    """An input that can be swept. Its values are labels, unless it is a `Number`."""

    is_sensor: bool = field(default=False, kw_only=True)  # a design needs at least one of these
    is_sun_limit: bool = field(default=False, kw_only=True)  # the date and local time then matter
    below: str = field(default="", kw_only=True)  # the parameter that it must be less than

    def parse(self, value: Any) -> Any:
        raise NotImplementedError

    def parse_coordinate(self, value: Any) -> Any:
        """Parse a value that picks from this parameter's axis in a dataset."""
        return plain_value(self.parse(value))

    @property
    def attributes(self) -> dict[str, str]:
        return {"long_name": self.title}

    def column(self, *aliases: str) -> Column:
        """Return the column in which a table gives this parameter."""
        return Column(self.name, self.parse, aliases)


@dataclass(frozen=True, eq=False, repr=False)
class Number(Parameter):
    """A parameter whose values are numbers in a unit, within a range."""

    unit: str
    low: float
    high: float
    excluded_end: float | None = None  # an end of the range that is not itself allowed
    cf_attributes: Mapping[str, str] = field(default_factory=dict)
    is_count: bool = False
    is_share: bool = False  # then it may be written as a percentage

    @property
    def annotation(self) -> Any:
        return float | str

    @property
    def metavar(self) -> str:
        return self.unit.upper() or "NUMBER"

    @property
    def description(self) -> str:
        return f"{self.help}: {self.allowed}."

    @property
    def allowed(self) -> str:
        """The parameter's range in words, such as "from 0 to under 90 degrees"."""
        if self.excluded_end == self.low:
            span = f"over {self.low:g}, up to {self.high:,.10g}"
        elif self.excluded_end == self.high:
            span = f"from {self.low:g} to under {self.high:,.10g}"
        else:
            span = f"from {self.low:g} to {self.high:,.10g}"
        words = f"{span} {self.unit}".strip()
        if self.name == "inclination":
            words += f', or "{SSO}"'
        return words

    def parse(self, value: Any) -> Any:
        if type(value) in (float, int) and self.low < value < self.high and not self.is_count:
            return value + 0.0  # the usual case, which a single call should not wait for
        value = unwrapped(value)
        if self.name == "inclination" and isinstance(value, str) and tidy(value) == SSO:
            return SSO
        try:
            number = self.read_number(value)
        except InputError as error:
            raise InputError(f"{error} ({self.allowed})") from None
        if self.is_count and not number.is_integer():
            raise refuse(self.name, number, f"must be a whole number {self.allowed}")
        if not self.low <= number <= self.high or number == self.excluded_end:
            raise refuse(self.name, number, f"must be {self.allowed}{self._likely_slip(number)}")
        return number

    def read_number(self, value: Any) -> float:
        """Return a value as a number in this parameter's unit, however it was typed.

        The range is not checked.
        """
        if self.is_share:
            return parse_share(self.name, value)
        if self.name in ("latitude", "longitude") and is_marked_coordinate(value):
            return parse_coordinate(self.name, value)
        return parse_number(self.name, value, self.unit)

    def _likely_slip(self, number: float) -> str:
        """Return a guess at what was meant, to add to the refusal of a number out of range."""
        if self.unit == "km" and self.low < number / 1000 <= self.high:
            return f"; if that is in metres, write {show(number / 1000)}"
        if self.name == "half_angle" and 90 < number <= 180:
            return f"; if that is the full angle, write {show(number / 2)}"
        if self.is_share and 1 < number <= 100:
            return f"; for {show(number)}%, write {show(number / 100)}"
        if self.unit == "percent" and self.low <= 100 * number <= self.high:
            percent = show(round(100 * number, 10))
            return f"; for {percent}%, write {percent}"
        return ""

    @property
    def attributes(self) -> dict[str, str]:
        return {"long_name": self.title, "units": _CF_UNITS[self.unit], **self.cf_attributes}

    def column(self, *aliases: str) -> Column:
        span = (self.low, self.high)
        unit = "share" if self.is_share else self.unit
        return Column(self.name, self.parse, aliases, unit, span, words=(SSO,))


@dataclass(frozen=True, eq=False, repr=False)
class Choice(Parameter):
    """A parameter whose value is one of a few words."""

    words: tuple[str, ...]
    synonyms: Mapping[str, str] = field(default_factory=dict)  # by `key_name`

    @property
    def annotation(self) -> Any:
        # Editors offer the words, and a variable that holds one still passes.
        return Literal[self.words] | str

    @property
    def metavar(self) -> str:
        return "|".join(self.words)

    def parse(self, value: Any) -> str:
        value = unwrapped(value)
        if self.synonyms and isinstance(value, str):
            value = self.synonyms.get(key_name(value), value)
        return parse_word(self.name, value, self.words)


@dataclass(frozen=True, eq=False, repr=False)
class Label(Parameter):
    """A parameter that is given as text, and parsed into a typed value such as a `Walker`."""

    form: str
    read: Callable[[str, Any], Labelled]
    accepts: Any = str

    @property
    def annotation(self) -> Any:
        return self.accepts

    @property
    def metavar(self) -> str:
        return self.form

    def parse(self, value: Any) -> Labelled:
        # The explorer hands checked values back to the public functions.
        return self.read(self.name, plain_value(unwrapped(value)))


@dataclass(frozen=True, eq=False, repr=False)
class Area(Parameter):
    """A parameter whose values are `Region`s."""

    folder: Path = field(default=Path(), kw_only=True)  # where relative paths start

    @property
    def annotation(self) -> Any:
        return REGION_FORMS

    @property
    def metavar(self) -> str:
        return "REGION"

    def parse(self, value: Any) -> Region:
        return parse_region(value, self.folder)

    def parse_coordinate(self, value: Any) -> str:
        return parse_region_label(value)


def with_subject(subject: str, *rows: Row) -> dict[str, Row]:
    """Return rows of the table of inputs by name, each with this subject."""
    return {row.name: replace(row, subject=subject) for row in rows}
