"""From elements in the J2000 frame to those of the equator and equinox of their date.

This is the IAU 1976 precession (Lieske and others, 1977). Nutation and the frame bias between
J2000 and the GCRF are left out: together they tilt a plane by under 0.003 degrees.
"""

from collections.abc import Mapping
from datetime import datetime, timedelta
from math import atan2, cos, degrees, hypot, radians, sin
from typing import Any

from ...units import EARTH_RADIUS
from ..schema.parameters import J2000, SSO
from .kepler import axis_of_repeat, sun_synchronous_inclination
from .rows import DEFAULT_FRAME

Vector = tuple[float, float, float]
_J2000_EPOCH = datetime(2000, 1, 1, 12)
_CENTURY = timedelta(days=36_525)
_ARCSECOND = radians(1 / 3600)


def _about_z(vector: Vector, angle: float) -> Vector:
    x, y, z = vector
    return x * cos(angle) - y * sin(angle), x * sin(angle) + y * cos(angle), z


def _about_y(vector: Vector, angle: float) -> Vector:
    x, y, z = vector
    return x * cos(angle) - z * sin(angle), y, x * sin(angle) + z * cos(angle)


def _precessed(vector: Vector, epoch: datetime) -> Vector:
    t = (epoch - _J2000_EPOCH) / _CENTURY
    zeta = (2306.2181 + (0.30188 + 0.017998 * t) * t) * t * _ARCSECOND
    theta = (2004.3109 - (0.42665 + 0.041833 * t) * t) * t * _ARCSECOND
    z = (2306.2181 + (1.09468 + 0.018203 * t) * t) * t * _ARCSECOND
    return _about_z(_about_y(_about_z(vector, zeta), theta), z)


def plane_of_date(inclination: float, node: float, epoch: datetime) -> tuple[float, float, float]:
    """Return a J2000 plane's inclination and node of date, and the shift of angles in the plane.

    The shift is what to add to an angle that is measured from the node. All are in degrees.
    """
    tilt = radians(inclination)
    towards_node = _about_z((1.0, 0.0, 0.0), radians(node))
    normal = _about_z((0.0, -sin(tilt), cos(tilt)), radians(node))

    x, y, z = _precessed(normal, epoch)
    new_tilt = atan2(hypot(x, y), z)
    new_node = atan2(x, -y)
    along, across, up = _about_z(_precessed(towards_node, epoch), -new_node)
    shift = atan2(across * cos(new_tilt) + up * sin(new_tilt), along)
    return degrees(new_tilt), degrees(new_node) % 360, degrees(shift)


def _inclination_of(row: Mapping[str, Any]) -> float:
    """Return a row's inclination in degrees.

    For "sso" it is rough, which moves the node by under 0.0001 degrees.
    """
    if row["inclination"] != SSO:
        return row["inclination"]
    if "repeat" in row:
        axis = axis_of_repeat(row["repeat"].revolutions / row["repeat"].days)
    else:
        axis = row["altitude"] + EARTH_RADIUS
    return sun_synchronous_inclination(axis, row.get("eccentricity", 0.0))


def row_of_date(row: dict[str, Any], frame: str | None) -> dict[str, Any]:
    """Return the row with elements of date, and no frame.

    The row's own frame comes first, then `frame`, and then that of the report that it came from.
    """
    if "epoch" not in row:
        return row
    dated = dict(row)
    default_frame = dated.pop(DEFAULT_FRAME, None)
    if dated.pop("frame", frame or default_frame) != J2000:
        return dated
    plane = plane_of_date(_inclination_of(row), row.get("raan", 0.0), row["epoch"].utc)
    inclination, dated["raan"], shift = plane
    if row["inclination"] != SSO:  # which is of date already
        dated["inclination"] = inclination
    dated["phase"] = (row.get("phase", 0.0) + shift) % 360
    if row.get("eccentricity"):
        dated["argument_of_perigee"] = (row.get("argument_of_perigee", 0.0) + shift) % 360
    return dated
