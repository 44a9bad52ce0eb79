"""The one table of parameters, which drives checks, sweep files, flags, labels and NetCDF attributes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from .errors import InputError, refuse, show, suggestion
from .values import (
    clock_text,
    key_name,
    parse_clock,
    parse_moment,
    parse_number,
    parse_repeat,
    parse_walker,
    parse_word,
    tidy,
    unwrapped,
)

SSO = "sso"
_CF_UNITS = {"km": "km", "degrees": "degree", "days": "d", "": "1"}


@dataclass(frozen=True)
class Parameter:
    """A label, unless it is a `Number`."""

    name: str
    title: str
    help: str
    default: Any = field(default=None, kw_only=True)

    def parse(self, value: Any) -> Any:
        raise NotImplementedError

    @property
    def attributes(self) -> dict[str, str]:
        return {"long_name": self.title}


@dataclass(frozen=True)
class Number(Parameter):
    unit: str
    low: float
    high: float
    excluded: float | None = None  # an end of the range that is not itself allowed
    cf: Mapping[str, str] = field(default_factory=dict)

    @property
    def allowed(self) -> str:
        low = f"over {self.low:g}," if self.excluded == self.low else f"from {self.low:g}"
        to = "to under" if self.excluded == self.high else "up to" if self.excluded == self.low else "to"
        return f"{low} {to} {self.high:,g} {self.unit}".strip() + (f', or "{SSO}"' * (self.name == "inclination"))

    def parse(self, value: Any) -> Any:
        if type(value) in (float, int) and self.low < value < self.high:
            return value + 0.0
        value = unwrapped(value)
        if self.name == "inclination" and isinstance(value, str) and tidy(value) == SSO:
            return SSO
        try:
            number = parse_number(self.name, value, self.unit)
        except InputError as error:
            raise InputError(f"{error} ({self.allowed})") from None
        if not self.low <= number <= self.high or number == self.excluded:
            hint = ""
            if self.unit == "km" and self.low < number / 1000 <= self.high:
                hint = f"; if that is in metres, write {show(number / 1000)}"
            elif self.name == "half_angle" and 90 < number <= 180:
                hint = f"; if that is the full angle, write {show(number / 2)}"
            raise refuse(self.name, number, f"must be {self.allowed}{hint}")
        return number

    @property
    def attributes(self) -> dict[str, str]:
        return {"long_name": self.title, "units": _CF_UNITS[self.unit], **self.cf}


@dataclass(frozen=True)
class Choice(Parameter):
    words: tuple[str, ...]

    def parse(self, value: Any) -> str:
        return parse_word(self.name, value, self.words)


@dataclass(frozen=True)
class Label(Parameter):
    form: str
    read: Callable[[str, Any], Any]
    write: Callable[[Any], str]

    def parse(self, value: Any) -> str:
        return self.write(self.read(self.name, unwrapped(value)))


# fmt: off
_TABLE = (
    Number("altitude", "altitude", "Mean semi-major axis minus 6378.137 km", "km", 100, 100_000,
           cf={"standard_name": "altitude", "positive": "up"}),
    Label("repeat", "repeat cycle", "Instead of an altitude: the orbit whose track closes after REVOLUTIONS in DAYS",
          "REVOLUTIONS/DAYS", parse_repeat, lambda cycle: f"{cycle[0]}/{cycle[1]}"),
    Number("inclination", "inclination", "Inclination of the orbit", "degrees", 0, 180),
    Number("eccentricity", "eccentricity", "The perigee must be at least 100 km up", "", 0, 1, 1, default=0.0),
    Number("argument_of_perigee", "argument of perigee", "At the start; it drifts under J2", "degrees", -360, 360,
           default=0.0),
    Label("walker", "Walker pattern", 'Satellites/planes/phasing; add " star" to spread the planes over 180 degrees',
          "T/P/F", parse_walker, str, default="1/1/0"),
    Number("latitude", "latitude", "Geodetic latitude of the target circle", "degrees", -90, 90,
           cf={"standard_name": "latitude", "units": "degrees_north"}),
    Number("longitude", "longitude", "One site, instead of the whole circle", "degrees", -360, 360,
           cf={"standard_name": "longitude", "units": "degrees_east"}),
    Number("half_angle", "half-angle", "Half-cone angle about the line to Earth's centre", "degrees", 0, 90, 0),
    Number("min_elevation", "minimum elevation", "Lowest elevation above the WGS84 horizon", "degrees", 0, 90, 90),
    Number("swath", "swath", "Full width of a push-broom sensor", "km", 0, 20_000, 0),
    Number("min_incidence", "minimum incidence", "Near edge of a side-looking radar", "degrees", 0, 90, 90),
    Number("max_incidence", "maximum incidence", "Far edge of a side-looking radar", "degrees", 0, 90, 0),
    Choice("look", "look side", "Side of the track that a radar or a swath sees", ("both", "left", "right"),
           default="both"),
    Number("off_nadir", "off-nadir slew", "Slew added to the edge of a cone or a swath", "degrees", 0, 90, default=0.0),
    Choice("passes", "passes", "Count only while the satellite's latitude rises, or falls",
           ("both", "ascending", "descending"), default="both"),
    Number("min_sun_elevation", "minimum Sun elevation", "Count only while the Sun is this high", "degrees", -90, 90),
    Number("days", "window", "Length of the analysis window", "days", 0, 3660, 0, default=60.0),
    Label("start", "start (UTC)", "Start of the window, UTC unless it has a zone", "ISO-TIME", parse_moment,
          lambda moment: moment.isoformat(), default="2026-03-20T12:00:00"),
    Label("ltan", "LTAN", "Mean local time of the reference ascending node at the start", "HH:MM", parse_clock,
          clock_text, default="12:00"),
    Label("ltdn", "LTDN", "The same for the descending node", "HH:MM", parse_clock, clock_text),
    Number("longitude_step", "longitude step", "Spacing of the grid method's longitudes", "degrees", 0.001, 360,
           default=0.1),
    Choice("footprint", "footprint", "Exact on WGS84, or the paper's ellipse", ("exact", "ellipse"), default="exact"),
    Choice("method", "method", "Auto is continuous wherever that applies", ("auto", "grid", "continuous"),
           default="auto"),
)
RAAN = Number("raan", "node", "East of the reference node", "degrees", -360, 360)
PHASE = Number("phase", "phase", "Perigee plus mean anomaly at the start", "degrees", -360, 360)
# fmt: on
PARAMETERS = {parameter.name: parameter for parameter in _TABLE}

FULL_ANGLE_NAMES = ("for", "fov", "field_of_regard", "field_of_view")


def unknown_name(name: object, also_allowed: tuple[str, ...] = ()) -> InputError:
    word = key_name(str(name))
    known = [other for other in (*PARAMETERS, "satellites", *also_allowed) if other != name]
    if word.rstrip("_") in FULL_ANGLE_NAMES:
        return InputError(
            f"{name} is not a parameter, because other tools take it as a full angle. "
            "Give half_angle, the angle from nadir to the cone's edge: half of a full field of regard"
        )
    return InputError(f"unknown parameter {show(name)}; {suggestion(word, known)}")
