"""The table of parameters, which drives checks, keywords, sweep files, flags, labels and NetCDF attributes.

Its order is that of a sweep's dimensions. After a change, run `make stub`.
"""

from collections.abc import Container
from datetime import date, datetime, time
from typing import TYPE_CHECKING, Any, Union

from ..text.labels import (
    LocalTime,
    Moment,
    Walker,
    parse_local_time,
    parse_repeat,
    parse_utc,
    parse_walker,
)
from .kinds import SSO as SSO
from .kinds import Area, Choice, Label, Number, Parameter, with_subject

if TYPE_CHECKING:
    import numpy as np

SUBJECTS = ORBIT, TARGET, SENSOR, COMPUTATION = (
    "Orbit and constellation",
    "Target and window",
    "Sensor",
    "Computation",
)

# fmt: off
PARAMETERS: dict[str, Parameter] = with_subject(
    ORBIT,
    Number("altitude", "altitude", "Mean semi-major axis minus 6378.137 km", "km", 100, 100_000,
           cf_attributes={"standard_name": "altitude", "positive": "up"}, displaces=("repeat",)),
    Label("repeat", "repeat cycle", "Instead of an altitude: the orbit whose track closes after REVOLUTIONS in DAYS",
          "REVOLUTIONS/DAYS", parse_repeat, displaces=("altitude",)),
    Number("inclination", "inclination", "Inclination of the orbit", "degrees", 0, 180),
    Number("eccentricity", "eccentricity", "The perigee must be at least 100 km up", "", 0, 1, 1, default=0.0),
    Number("argument_of_perigee", "argument of perigee", "At the start; it drifts under J2", "degrees", -360, 360,
           default=0.0),
    Label("walker", "Walker pattern", 'Satellites/planes/phasing; add " star" to spread the planes over 180 degrees',
          "T/P/F", parse_walker, default=Walker(1, 1, 0)),
    Number("raan_spread", "spread of planes", "Over which a Walker pattern's planes lie; 360, or 180 for a star",
           "degrees", 0, 360),
    Choice("drag", "drag", "Off sets the B* of element sets to 0, for orbits that are maintained", ("on", "off"),
           default="on"),
) | with_subject(
    TARGET,
    Number("latitude", "latitude", "Geodetic latitude of the target circle", "degrees", -90, 90,
           cf_attributes={"standard_name": "latitude", "units": "degrees_north"}, displaces=("region", "latitude_step", "sites")),
    Number("longitude", "longitude", "One site, instead of the whole circle", "degrees", -360, 360,
           cf_attributes={"standard_name": "longitude", "units": "degrees_east"}),
    Area("region", "region",
         'Instead of a latitude: a band "0..60", "global", a box "lat 36..44 lon -9.5..3.5", "land", or a GeoJSON file',
         displaces=("latitude", "longitude", "sites")),
) | with_subject(
    SENSOR,
    Number("half_angle", "half-angle", "Half-cone angle about the line to Earth's centre", "degrees", 0, 90, 0,
           is_sensor=True),
    Number("min_elevation", "minimum elevation", "Lowest elevation above the WGS84 horizon", "degrees", 0, 90, 90,
           is_sensor=True),
    Number("swath", "swath", "Full width of a push-broom sensor", "km", 0, 20_000, 0, is_sensor=True),
    Number("min_incidence", "minimum incidence", "Near edge of a side-looking radar", "degrees", 0, 90, 90,
           is_sensor=True, below="max_incidence"),
    Number("max_incidence", "maximum incidence", "Far edge of a side-looking radar", "degrees", 0, 90, 0,
           is_sensor=True),
    Number("max_range", "maximum range", "Longest slant range", "km", 0, 250_000, 0, is_sensor=True),
    Choice("look", "look side", "Side of the track that a radar or a swath sees", ("both", "left", "right"),
           default="both"),
    Number("off_nadir", "off-nadir slew", "Slew added to the edge of a cone or a swath", "degrees", 0, 90, default=0.0),
    Choice("passes", "passes", "Count only while the satellite's latitude rises, or falls",
           ("both", "ascending", "descending"), default="both"),
    Number("min_sun_elevation", "minimum Sun elevation", "Count only while the Sun is this high", "degrees", -90, 90,
           is_sun_limit=True, below="max_sun_elevation"),
    Number("max_sun_elevation", "maximum Sun elevation", "Count only while the Sun is at most this high", "degrees",
           -90, 90, is_sun_limit=True),
    Number("min_in_view", "satellites in view", "A place is covered while at least this many see it", "", 1, 100,
           default=1.0, is_count=True),
) | with_subject(
    TARGET,
    Number("days", "window", "Length of the analysis window", "days", 0, 3660, 0, default=60.0),
    Label("start", "start (UTC)", "Start of the window, UTC unless it has a zone", "DATE-TIME", parse_utc,
          Union[str, date, "np.datetime64"],
          default=Moment(datetime(2026, 3, 20, 12))),
    Label("ltan", "LTAN", "Mean local time of the reference ascending node at the start", "HH:MM", parse_local_time,
          str | time | int, default=LocalTime(12 * 3600), displaces=("ltdn",)),
    Label("ltdn", "LTDN", "The same for the descending node", "HH:MM", parse_local_time, str | time | int,
          displaces=("ltan",)),
) | with_subject(
    COMPUTATION,
    Number("latitude_step", "latitude step", "Spacing of a region's latitudes", "degrees", 0.001, 180, default=0.1),
    Number("longitude_step", "longitude step", "Spacing of the grid method's longitudes", "degrees", 0.001, 360,
           default=0.1),
    Choice("footprint", "footprint", "Exact on WGS84, or the paper's ellipse", ("exact", "ellipse"), default="exact"),
    Choice("method", "method", "Auto is continuous wherever that applies", ("auto", "grid", "continuous"),
           default="auto"),
)
RAAN = Number("raan", "node", "East of the reference node", "degrees", -360, 360)
PHASE = Number("phase", "phase", "Perigee plus mean anomaly at the start", "degrees", -360, 360)
# fmt: on
SUN_LIMITS = tuple(name for name, parameter in PARAMETERS.items() if parameter.is_sun_limit)


def has_sun_limit(names: Container[Any]) -> bool:
    return any(map(names.__contains__, SUN_LIMITS))
