"""The table of parameters, which drives checks, keywords, sweep files, flags and NetCDF attributes.

Its order is that of a sweep's dimensions. After a change, run `make stub`.
"""

from collections.abc import Container, Iterable
from datetime import date, datetime, time
from typing import TYPE_CHECKING, Any, Union

from ..labels import (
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

ORBIT = "Orbit and constellation"
TARGET = "Target and window"
SENSOR = "Sensor"
DELIVERY = "Stations and delivery"
COMPUTATION = "Computation"
SUBJECTS = (ORBIT, TARGET, SENSOR, DELIVERY, COMPUTATION)
OF_DATE = "date"
J2000 = "J2000"
FIRST_LOOK = "first_look"

_ORBIT: dict[str, Parameter] = with_subject(
    ORBIT,
    Number(
        "altitude",
        title="altitude",
        help="Mean semi-major axis minus 6378.137 km",
        unit="km",
        low=100,
        high=100_000,
        cf_attributes={"standard_name": "altitude", "positive": "up"},
        displaces=("repeat",),
    ),
    Label(
        "repeat",
        title="repeat cycle",
        help="Instead of an altitude: the orbit whose track closes after REVOLUTIONS in DAYS",
        form="REVOLUTIONS/DAYS",
        read=parse_repeat,
        displaces=("altitude",),
    ),
    Number(
        "inclination",
        title="inclination",
        help="Inclination of the orbit",
        unit="degrees",
        low=0,
        high=180,
    ),
    Number(
        "eccentricity",
        title="eccentricity",
        help="The perigee must be at least 100 km up",
        unit="",
        low=0,
        high=1,
        excluded_end=1,
        default=0.0,
    ),
    Number(
        "argument_of_perigee",
        title="argument of perigee",
        help="At the start; it drifts under J2",
        unit="degrees",
        low=-360,
        high=360,
        default=0.0,
    ),
    Label(
        "walker",
        title="Walker pattern",
        help='Satellites/planes/phasing; add " star" to spread the planes over 180 degrees',
        form="T/P/F",
        read=parse_walker,
        default=Walker(1, 1, 0),
    ),
    Number(
        "raan_spread",
        title="spread of planes",
        help="Over which a Walker pattern's planes lie; 360, or 180 for a star",
        unit="degrees",
        low=0,
        high=360,
    ),
    Number(
        "phase_error",
        title="phase error",
        help="Each satellite starts up to this far from its slot; 180 is no phasing at all",
        unit="degrees",
        low=0,
        high=180,
        default=0.0,
    ),
    Number(
        "altitude_error",
        title="altitude error",
        help="Each satellite flies up to this far above or below, so they drift apart",
        unit="km",
        low=0,
        high=10_000,
        default=0.0,
    ),
    Number(
        "draw",
        title="draw",
        help="Which random draw of those two errors",
        unit="",
        low=0,
        high=1_000_000_000,
        default=0.0,
        is_count=True,
    ),
    Number(
        "lost",
        title="satellites lost",
        help="Give the longest wait with the worst choice of this many missing",
        unit="",
        low=0,
        high=1000,
        default=0.0,
        is_count=True,
    ),
    Choice(
        "drag",
        title="drag",
        help="Off sets the B* of element sets to 0, for orbits that are maintained, and comes "
        "with a default window of a year or more",
        words=("on", "off"),
        default="on",
    ),
    Choice(
        "frame",
        title="frame",
        help="Of the elements in a fleet's rows that have an epoch: the equinox of date, or J2000. "
        "STK's reports have their own default",
        words=(OF_DATE, J2000),
        default=OF_DATE,
        synonyms={
            **dict.fromkeys(("eme2000", "gcrf", "icrf"), J2000),
            **dict.fromkeys(("of_date", "mod", "tod", "teme"), OF_DATE),
        },
    ),
)

_PLACE = with_subject(
    TARGET,
    Number(
        "latitude",
        title="latitude",
        help="Geodetic latitude of the target circle",
        unit="degrees",
        low=-90,
        high=90,
        cf_attributes={"standard_name": "latitude", "units": "degrees_north"},
        displaces=("region", "split_by", "latitude_step", "sites"),
    ),
    Number(
        "longitude",
        title="longitude",
        help="One site, instead of the whole circle",
        unit="degrees",
        low=-360,
        high=360,
        cf_attributes={"standard_name": "longitude", "units": "degrees_east"},
    ),
    Area(
        "region",
        title="region",
        help='Instead of a latitude: a band "0..60", "global", a box "lat 36..44 lon -9.5..3.5", '
        '"land", a country such as "Spain", "ESP" or "mainland Spain", or a file: GeoJSON, KML, '
        "KMZ, GeoPackage, shapefile, WKT or a table of vertices",
        displaces=("latitude", "longitude", "sites", "split_by"),
    ),
)

_SENSOR = with_subject(
    SENSOR,
    Number(
        "half_angle",
        title="half-angle",
        help="Half-cone angle about the line to Earth's centre",
        unit="degrees",
        low=0,
        high=90,
        excluded_end=0,
        is_sensor=True,
    ),
    Number(
        "min_elevation",
        title="minimum elevation",
        help="Lowest elevation above the WGS84 horizon",
        unit="degrees",
        low=0,
        high=90,
        excluded_end=90,
        is_sensor=True,
    ),
    Number(
        "swath",
        title="swath",
        help="Full width of a push-broom sensor",
        unit="km",
        low=0,
        high=20_000,
        excluded_end=0,
        is_sensor=True,
    ),
    Number(
        "min_incidence",
        title="minimum incidence",
        help="Near edge of a side-looking radar",
        unit="degrees",
        low=0,
        high=90,
        excluded_end=90,
        is_sensor=True,
        below="max_incidence",
    ),
    Number(
        "max_incidence",
        title="maximum incidence",
        help="Far edge of a side-looking radar",
        unit="degrees",
        low=0,
        high=90,
        excluded_end=0,
        is_sensor=True,
    ),
    Number(
        "max_range",
        title="maximum range",
        help="Longest slant range",
        unit="km",
        low=0,
        high=250_000,
        excluded_end=0,
        is_sensor=True,
    ),
    Choice(
        "look",
        title="look side",
        help="Side of the track that a radar or a swath sees",
        words=("both", "left", "right"),
        default="both",
    ),
    Number(
        "off_nadir",
        title="off-nadir slew",
        help="Slew added to the edge of a cone or a swath",
        unit="degrees",
        low=0,
        high=90,
        default=0.0,
    ),
    Choice(
        "passes",
        title="passes",
        help="Count only while the satellite's latitude rises, or falls",
        words=("both", "ascending", "descending"),
        default="both",
    ),
    Number(
        "min_sun_elevation",
        title="minimum Sun elevation",
        help="Count only while the Sun is this high",
        unit="degrees",
        low=-90,
        high=90,
        is_sun_limit=True,
        below="max_sun_elevation",
    ),
    Number(
        "max_sun_elevation",
        title="maximum Sun elevation",
        help="Count only while the Sun is at most this high",
        unit="degrees",
        low=-90,
        high=90,
        is_sun_limit=True,
    ),
    Number(
        "min_in_view",
        title="satellites in view",
        help="A place is covered while at least this many see it",
        unit="",
        low=1,
        high=100,
        default=1.0,
        is_count=True,
    ),
    Number(
        "min_duration",
        title="shortest access",
        help="Drop an access that is shorter",
        unit="seconds",
        low=0,
        high=1_000_000,
        default=0.0,
    ),
)

_DELIVERY = with_subject(
    DELIVERY,
    Number(
        "station_elevation",
        title="station mask",
        help="Lowest elevation at a station that has no min_elevation of its own",
        unit="degrees",
        low=0,
        high=90,
        excluded_end=90,
        default=5.0,
    ),
    Number(
        "min_contact",
        title="shortest contact",
        help="Drop a contact with one station that is shorter",
        unit="seconds",
        low=0,
        high=1_000_000,
        default=0.0,
    ),
    Number(
        "deadline",
        title="deadline",
        help="A request is on time if it is served within this, which is under the window",
        unit="hours",
        low=0,
        high=24 * 3660,
    ),
    Number(
        "cloud_cover",
        title="cloud cover",
        help="The chance that clouds hide a place all day, but not from a radar; for on_time",
        unit="",
        low=0,
        high=1,
        default=0.0,
        is_share=True,
    ),
    Number(
        "percentile",
        title="percentile",
        help="Adds percentile_wait, the wait that this share of requests do not exceed",
        unit="percent",
        low=1,
        high=100,
    ),
    Choice(
        "served_by",
        title="served by",
        help="The satellite that delivers soonest takes a request, or else the first to see the "
        "place, as when a terminal sends once",
        words=("soonest", FIRST_LOOK),
        default="soonest",
        synonyms={FIRST_LOOK: FIRST_LOOK},  # so that a hyphen or a space will do too
    ),
)

_WINDOW = with_subject(
    TARGET,
    Number(
        "days",
        title="window",
        help="Length of the window. By default a year; 60 days for whole circles under one "
        "circular orbit, for element sets and for accesses; five years in sizing",
        unit="days",
        low=0,
        high=3660,
        excluded_end=0,
    ),
    Label(
        "start",
        title="start (UTC)",
        help="Start of the window, UTC unless it has a zone. A fleet that has epochs starts at the "
        "newest",
        form="DATE-TIME",
        read=parse_utc,
        accepts=Union[str, date, "np.datetime64"],
        default=Moment(datetime(2026, 3, 20, 12)),
    ),
    Label(
        "ltan",
        title="LTAN",
        help="Mean local time of the reference ascending node at the start",
        form="HH:MM",
        read=parse_local_time,
        accepts=str | time | int,
        default=LocalTime(12 * 3600),
        displaces=("ltdn",),
    ),
    Label(
        "ltdn",
        title="LTDN",
        help="The same for the descending node",
        form="HH:MM",
        read=parse_local_time,
        accepts=str | time | int,
        displaces=("ltan",),
    ),
)

_COMPUTATION = with_subject(
    COMPUTATION,
    Number(
        "latitude_step",
        title="latitude step",
        help="Spacing of a region's latitudes",
        unit="degrees",
        low=0.001,
        high=180,
        default=0.1,
    ),
    Number(
        "longitude_step",
        title="longitude step",
        help="Spacing of the grid method's longitudes",
        unit="degrees",
        low=0.001,
        high=360,
        default=0.1,
    ),
    Choice(
        "footprint",
        title="footprint",
        help="Exact on WGS84, or the paper's ellipse",
        words=("exact", "ellipse"),
        default="exact",
    ),
    Choice(
        "method",
        title="method",
        help="Auto is continuous wherever that applies",
        words=("auto", "grid", "continuous"),
        default="auto",
    ),
)

PARAMETERS: dict[str, Parameter] = _ORBIT | _PLACE | _SENSOR | _DELIVERY | _WINDOW | _COMPUTATION

# These two belong to a fleet's rows only.
RAAN = Number(
    "raan",
    title="node",
    help="East of the reference node",
    unit="degrees",
    low=-360,
    high=360,
)
PHASE = Number(
    "phase",
    title="phase",
    help="Perigee plus mean anomaly at the start",
    unit="degrees",
    low=-360,
    high=360,
)

TARGETS = ("latitude", "region", "sites")
STATION_LISTS = ("uplink", "downlink")  # in the order in which the kernels number the links
ERRORS = ("phase_error", "altitude_error")
SUN_LIMITS = tuple(name for name, parameter in PARAMETERS.items() if parameter.is_sun_limit)
_SUN_LIMITS = frozenset(SUN_LIMITS)


def has_sun_limit(names: Iterable[Any]) -> bool:
    """Return whether a limit on the Sun is among the names of a study, a row or a dataset."""
    return not _SUN_LIMITS.isdisjoint(names)


def is_instantaneous(names: Container[str]) -> bool:
    """Return whether these inputs describe a swath or a radar, whose looks last an instant."""
    return "swath" in names or "min_incidence" in names or "max_incidence" in names
