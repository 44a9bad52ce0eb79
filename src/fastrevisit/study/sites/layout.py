"""The columns of a table of sites."""

import math
import re
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from typing import Any

from ...errors import InputError, show
from ...readers.tables.columns import ROW_LABEL, Column, Layout
from ...readers.tables.names import parse_row_name
from ...text.coordinates import parse_coordinate
from ...text.numerals import plain_number
from ..schema.parameters import PARAMETERS

_NAME_ALIASES = (
    "site_name station_name site station ground_station place location target city town label title"
).split()
# A header such as port_name. Many sites share a country or an owner, so those do not name a site.
_ANY_NAME = r"(?!country|state|region|province|operator|owner|provider|network|file|user).*name"
_COORDINATE_FORMS = (
    "{} {}_dd {}_dms {}_decimal decimal_{} decimal{} {}deg site_{} station_{}"
).split()


def _is_nan(value: Any) -> bool:
    return isinstance(value, float) and math.isnan(value)


def _is_blank(value: Any) -> bool:
    return _is_nan(value) or (isinstance(value, str) and value == "")


def _parse_mask(value: Any) -> float:
    if _is_blank(value):
        return math.nan
    return PARAMETERS["min_elevation"].parse(value)


def _parse_cloud_cover(value: Any) -> float | InputError:
    """Parse a site's cloud cover, which is NaN if the cell is blank.

    An error is returned, and not raised, since the column matters only with a deadline.
    """
    if _is_blank(value):
        return math.nan
    try:
        if isinstance(value, str) and not value.rstrip().endswith("%"):
            value = plain_number("cloud_cover", value, (0, 1))
        return PARAMETERS["cloud_cover"].parse(value)
    except InputError as error:
        return error


def _coordinate_column(
    name: str, short_names: tuple[str, ...], axis: str, side: str, limit: float
) -> Column:
    forms = (*_COORDINATE_FORMS, "{}_" + side[0])
    spellings = [form.format(word) for word in (name, *short_names) for form in forms]
    return Column(
        name,
        parse=partial(parse_coordinate, name),
        aliases=tuple(spellings[1:]),
        unit="degrees",
        span=(-limit, limit),
        fallback_aliases=(axis,),
        remarks=rf"(decimal|dd|dms|wgs ?84|degrees|degree|deg|°|{side}|{side[0]}|[ _,.+])*",
    )


_MASK_ALIASES = (
    "minimum_elevation min_elevation_angle minelevation min_elev min_el elevation_min "
    "elevation_mask elevation_mask_angle mask_angle"
).split()
# A shapefile cuts its headers to ten letters.
_LESSER_MASK_ALIASES = (
    "mask horizon_mask el_mask elev_mask min_elevation_mask elevationmask maskangle "
    "elevation_cutoff cutoff_angle min_elevat"
).split()
_HEIGHT = re.compile(r"(^|_)(elevation|elev|altitude|alt|height)($|_)")
STATION_LAYOUT = Layout(
    columns=(
        Column(
            "name",
            parse_row_name,
            (*_NAME_ALIASES, ROW_LABEL, "site_id", "station_id", "code", "id"),
            None,
            is_text=True,
            fallback_pattern=rf"{_ANY_NAME}|(air|tele)?port|facility|gateway|antenna",
        ),
        _coordinate_column("latitude", ("lat",), "y", "north", 90),
        _coordinate_column("longitude", ("lon", "lng", "long"), "x", "east", 360),
        Column(
            "min_elevation",
            _parse_mask,
            tuple(_MASK_ALIASES),
            "degrees",
            (0, 90),
            fallback_aliases=tuple(_LESSER_MASK_ALIASES),
        ),
    ),
    needs="latitude and longitude",
    unknown="ignore",
)
_CLOUD_COVER = Column("cloud_cover", _parse_cloud_cover, ("cloudcover", "cloud_cove"), unit=None)
LAYOUT = replace(STATION_LAYOUT, columns=(*STATION_LAYOUT.columns, _CLOUD_COVER))


def ignored_column_notice(header: str, spelling: str) -> str:
    """Return a notice about an ignored column if the user may have meant it to count, or ""."""
    remedy = "if it is the lowest elevation at which a site sees a satellite, name it min_elevation"
    names_a_mask = re.search("mask|horizon|cut_?off", spelling)
    is_near_alias = get_close_matches(spelling, ("min_elevation", *_MASK_ALIASES), cutoff=0.8)
    if names_a_mask or (is_near_alias and not _HEIGHT.fullmatch(spelling)):
        return f"column {show(header)} is ignored; {remedy}"
    if not _HEIGHT.search(spelling):
        return ""
    notice = f"column {show(header)} is taken as a height and ignored"
    notice += ": sites lie on the WGS84 ellipsoid"
    if "elev" in spelling:
        notice += f"; {remedy}"
    return notice
