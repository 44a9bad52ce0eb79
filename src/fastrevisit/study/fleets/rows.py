"""What a row of a fleet may hold, and its one stored form."""

from dataclasses import replace
from functools import partial
from math import fmod, remainder
from typing import Any

from ...errors import InputError, located, refuse
from ...readers.tables.columns import Column, Layout
from ...readers.tables.headers import phrases
from ...readers.tables.table import Row
from ...text.paths import parse_path
from ...text.spelling import tidy
from ...text.values import parse_name, unwrapped
from ...units import EARTH_RADIUS
from ..labels import Moment, parse_utc
from ..schema.kinds import SSO, Number, Parameter
from ..schema.parameters import J2000, PARAMETERS, PHASE, RAAN, SUN_LIMITS
from .kepler import mean_anomaly_of, mean_axis
from .selection import parse_only

ORBIT_NAMES = ("altitude", "repeat", "inclination", "eccentricity", "argument_of_perigee")
SENSOR_NAMES = tuple(name for name, parameter in PARAMETERS.items() if parameter.is_sensor)
POINTING_NAMES = ("look", "off_nadir")  # these belong to a sensor, whether a row's or the design's
CONDITION_NAMES = ("passes", *SUN_LIMITS)  # each replaces the design's on its own
VIEW_NAMES = (*SENSOR_NAMES, *POINTING_NAMES, *CONDITION_NAMES)
ORBIT_ONLY_NAMES = frozenset(("name", *ORBIT_NAMES, "raan", "phase"))
_ANOMALIES = ("mean_anomaly", "true_anomaly", "argument_of_latitude")
_SAME_ANOMALY = 0.02  # degrees; reports round their angles, and the eccentricity that links them
REPORT_TIME = "time_utcg"  # an epoch, as STK heads it
DEFAULT_FRAME = "default_frame"  # a report's, which gives way to a column or the keyword `frame`
WINDOW_START = "window_start"  # the default `start`, where a row's epoch would give another
_WORDS_FOR = {True: ("true", "yes", "y", "1"), False: ("false", "no", "n", "0")}
BESIDE_A_SET = (*VIEW_NAMES, WINDOW_START)  # what the row of an element set may add to it

_ALTITUDE = PARAMETERS["altitude"]
_SEMI_MAJOR_AXIS = Number(
    "semi_major_axis", "", "", "km", EARTH_RADIUS + 100, EARTH_RADIUS + 100_000
)
_PERIGEE = "perigee|periapsis|pericenter|pericentre|per"
_ALIASES = {
    "name": phrases("satellite|sat name", "satellite", "satellite|sat id|number|no", "id|rowlabel"),
    "altitude": ("alt",),
    "inclination": ("inc", "incl", "i"),
    "eccentricity": ("ecc", "e"),
    "argument_of_perigee": phrases(f"argument|arg of| {_PERIGEE}", "argp|aop|w"),
    "semi_major_axis": ("sma", "a"),
    "right_ascension": phrases("rightascension|ra of|ofthe| ascending|asc node"),
    "mean_anomaly": ("meananom", "ma", "m"),
    "true_anomaly": ("trueanom", "ta", "nu"),
    "argument_of_latitude": phrases("argument|arg of| latitude|lat", "aol"),
}
_UTC = frozenset(("utc", "utcg"))


def _parse_osculating(value: Any) -> bool:
    value = unwrapped(value)
    for truth, words in _WORDS_FOR.items():
        if value is truth or (isinstance(value, str) and tidy(value) in words):
            return truth
    raise refuse("osculating", value, "must be true or false")


def _parse_time(name: str, value: Any) -> Moment:
    return parse_utc(name, unwrapped(value))


def _column(parameter: Parameter) -> Column:
    return parameter.column(*_ALIASES.get(parameter.name, ()))


LAYOUT = Layout(
    columns=(
        Column("name", partial(parse_name, "name"), _ALIASES["name"], is_text=True),
        *(
            _column(PARAMETERS[name])
            for name in (*ORBIT_NAMES, "walker", "ltan", "ltdn", "frame", *VIEW_NAMES)
        ),
        *map(_column, (RAAN, PHASE, _SEMI_MAJOR_AXIS, PARAMETERS["raan_spread"])),
        *(_column(replace(PHASE, name=name)) for name in ("right_ascension", *_ANOMALIES)),
        Column("epoch", partial(_parse_time, "epoch"), fillers=_UTC),
        Column(WINDOW_START, partial(_parse_time, WINDOW_START), fillers=_UTC),
        Column(REPORT_TIME, partial(_parse_time, "epoch"), ("timeutc",)),
        _column(replace(PARAMETERS["frame"], name=DEFAULT_FRAME)),
        Column("osculating", _parse_osculating),
        Column("file", lambda value: parse_path("file", value)),
        Column("only", parse_only),
    ),
    needs="altitude (or repeat) and inclination",
)


def looks_inertial(row: Row) -> bool:
    """Return whether a row seems to measure its node from the equinox, yet has no epoch."""
    if not row.keys().isdisjoint(("epoch", REPORT_TIME, "ltan", "ltdn")):
        return False
    has_classical_elements = not row.keys().isdisjoint((_SEMI_MAJOR_AXIS.name, *_ANOMALIES))
    return "right_ascension" in row or ("raan" in row and has_classical_elements)


def check_pointing(row: Row) -> None:
    """Refuse `look` or `off_nadir` in a row that has no sensor, or drop it if it is the default."""
    for name in POINTING_NAMES:
        if name in row and row.keys().isdisjoint(SENSOR_NAMES):
            if row.pop(name) != PARAMETERS[name].default:
                raise InputError(
                    f"{row.place}: {name} belongs to a sensor, so give the row one of its own"
                )


def _check_at_most_one(row: Row, *names: str) -> None:
    given = [name for name in names if name in row]
    if len(given) > 1:
        raise InputError(f"{given[0]} and {given[1]} cannot be given together")


def _take_mean_anomaly(row: Row) -> float:
    """Remove a row's anomalies, which must agree, and return the mean anomaly that they give."""
    eccentricity = row.get("eccentricity", 0.0)
    means = {}
    if "mean_anomaly" in row:
        means["mean_anomaly"] = row.pop("mean_anomaly")
    if "true_anomaly" in row:
        means["true_anomaly"] = mean_anomaly_of(row.pop("true_anomaly"), eccentricity)
    if "argument_of_latitude" in row:
        true_anomaly = row.pop("argument_of_latitude") - row.get("argument_of_perigee", 0.0)
        means["argument_of_latitude"] = mean_anomaly_of(true_anomaly, eccentricity)
    (first, mean), *others = means.items()
    for name, other in others:
        apart = abs(remainder(other - mean, 360))
        if apart > _SAME_ANOMALY:
            raise InputError(
                f"{first} and {name} cannot be given together unless they agree, and these are "
                f"{apart:.3g} degrees of mean anomaly apart"
            )
    return mean


def _convert_alternatives(row: Row) -> None:
    """Replace a row's alternative columns, such as `semi_major_axis`, with the stored ones."""
    _check_at_most_one(row, "altitude", "semi_major_axis", "repeat")
    for anomaly in _ANOMALIES:
        _check_at_most_one(row, "phase", anomaly)
    _check_at_most_one(row, "raan", "right_ascension")
    _check_at_most_one(row, "ltan", "ltdn", "epoch", REPORT_TIME)
    if REPORT_TIME in row:
        row["epoch"] = row.pop(REPORT_TIME)
    if "frame" in row:
        row.pop(DEFAULT_FRAME, None)
    if "epoch" not in row and row.pop("frame", row.pop(DEFAULT_FRAME, None)) == J2000:
        raise InputError("frame J2000 needs an epoch: the time at which the elements hold")
    if "raan_spread" in row and "walker" not in row:
        raise InputError("raan_spread spreads the planes of a walker, and the row has none")
    if "right_ascension" in row:
        row["raan"] = row.pop("right_ascension")
    if "ltdn" in row:
        row["ltan"] = row.pop("ltdn").opposite()
    if "semi_major_axis" in row:
        row["altitude"] = round(row.pop("semi_major_axis") - EARTH_RADIUS, 9)
    if not row.keys().isdisjoint(_ANOMALIES):
        row["phase"] = fmod(row.get("argument_of_perigee", 0.0) + _take_mean_anomaly(row), 360)


def _make_altitude_mean(row: Row) -> None:
    if "repeat" in row:
        raise InputError(
            "osculating and repeat cannot be given together: a repeat cycle sets the mean altitude"
        )
    inclination = None if row["inclination"] == SSO else row["inclination"]
    axis = mean_axis(
        axis=row["altitude"] + EARTH_RADIUS,
        eccentricity=row.get("eccentricity", 0.0),
        inclination=inclination,
        perigee=row.get("argument_of_perigee", 0.0),
        phase=row.get("phase", 0.0),
    )
    row["altitude"] = _ALTITUDE.parse(axis - EARTH_RADIUS)


def canonical_orbit(row: Row) -> Row:
    """Check a row of an orbit, and convert it in place to its one stored form.

    That form has a mean altitude, a phase and an ascending node's time, however the row gave them.
    """
    if not ORBIT_ONLY_NAMES.issuperset(row):
        check_pointing(row)
        with located(row.place):
            if "only" in row:
                raise InputError(
                    "only picks from a file of element sets, and the row names no file"
                )
            _convert_alternatives(row)
    if ("altitude" in row) == ("repeat" in row):
        raise InputError(f"{row.place}, column altitude: give either altitude or repeat")
    if "inclination" not in row:
        raise InputError(f"{row.place}, column inclination: a value is required")
    if row.pop("osculating", False):
        with located(row.place):
            _make_altitude_mean(row)
    return row
