"""Reading what is typed on the page, and the ranges that its sliders and axes start with."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ..errors import InputError, refuse
from ..readers.maps.countries import country_named, why_no_country
from ..study.inputs import INPUTS
from ..study.regions.extents import near_miss, parse_extent
from ..study.regions.region import LAND, Region, country_region, parse_region
from ..study.schema.kinds import Number
from ..study.schema.parameters import PARAMETERS, STATION_LISTS
from ..study.sites.site_list import parse_stations, station_columns
from ..text.spelling import exact_text, tidy

NUMBERS = {name: row for name, row in PARAMETERS.items() if isinstance(row, Number)}
# Where all that is allowed would squeeze the usual designs into a corner.
_USUAL = {
    "altitude": (200, 1500),
    "eccentricity": (0, 0.1),
    "argument_of_perigee": (0, 360),
    "altitude_error": (0, 50),
    "draw": (0, 99),
    "lost": (0, 10),
    "longitude": (-180, 180),
    "half_angle": (1, 70),
    "min_elevation": (0, 80),
    "swath": (10, 3000),
    "min_incidence": (0, 80),
    "max_incidence": (1, 90),
    "max_range": (500, 5000),
    "min_in_view": (1, 10),
    "min_duration": (0, 600),
    "station_elevation": (0, 30),
    "min_contact": (0, 600),
    "deadline": (0, 72),
    "days": (1, 365),
    "latitude_step": (0.05, 5),
    "longitude_step": (0.05, 5),
}
_PAGE_REGIONS = (
    'here it is a country, a band such as "0..60", a box such as "lat 36..44 lon -9.5..3.5", '
    '"global" or "land"; give a file on the command line'
)
STATIONS_EXAMPLE = "78.2N 15.4E; 72S 2.5E"


def usual_range(name: str) -> tuple[float, float]:
    return _USUAL.get(name, (NUMBERS[name].low, NUMBERS[name].high))


def as_text(value: Any) -> str:
    """Return text that reads back as exactly this value."""
    if value is None:
        return ""
    if isinstance(value, float):
        return exact_text(value)
    if isinstance(value, dict):  # of stations
        places = zip(value["latitude"], value["longitude"], strict=True)
        return "; ".join(f"{exact_text(north)} {exact_text(east)}" for north, east in places)
    return str(value)


def _read_region(text: str) -> Region:
    if country := country_named(text):
        return country_region(country)
    if tidy(text) != LAND and parse_extent(text) is None:
        raise refuse("region", text, near_miss(text) or why_no_country(text) or _PAGE_REGIONS)
    return parse_region(text)


def can_be_typed(region: Region) -> bool:
    """Return whether a region can be typed on the page. If not, it came from a file."""
    with suppress(InputError):
        return _read_region(str(region)) == region
    return False


def _read_stations(name: str, text: str) -> dict[str, list[Any]]:
    stations = []
    for place in filter(str.strip, text.split(";")):
        joined = re.sub(r"(?i)\s+(?=[NSEW]\b)", "", place)
        angles = joined.replace(",", " ").split()
        if len(angles) != 2:
            form = f"here each station is a latitude and a longitude, as in {STATIONS_EXAMPLE}"
            raise refuse(name, place.strip(), f"{form}; give a file on the command line")
        stations.append({"latitude": angles[0], "longitude": angles[1]})
    return station_columns(parse_stations(name, stations))


def read_field(name: str, text: str, regions: Mapping[str, Region]) -> Any:
    """Parse the text of a parameter's field, or return None if it is blank.

    `regions` came from the command line: the page itself may not name a file.
    """
    if not (text := text.strip()):
        return None
    if name == "region":
        return regions.get(text) or _read_region(text)
    if name in STATION_LISTS:
        return _read_stations(name, text)
    return PARAMETERS[name].parse(text)


def with_setting(settings: dict[str, Any], name: str, value: Any) -> dict[str, Any]:
    """Return the settings with one set, or removed if it is None, and without what it displaces.

    Fleets and sites are never displaced, since the page could not bring them back.
    """
    if value is None:
        return {other: held for other, held in settings.items() if other != name}
    displaced = [other for other in INPUTS[name].displaces if other in PARAMETERS]
    kept = {other: held for other, held in settings.items() if other not in displaced}
    return kept | {name: value}
