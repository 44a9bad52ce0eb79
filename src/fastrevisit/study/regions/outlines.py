"""Outlines: valid shapely MultiPolygons with longitudes from -180 to 180.

They come from features, from boxes and from stored text.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

import numpy as np
import shapely

from ...errors import InputError, caution, few_alike, show
from ...readers.maps.feature import FURTHEST_LONGITUDE, Feature, check_vertices, name_of
from ...readers.maps.rings import MAP, enclosed, polygons_in
from .extents import Extent

MOST_VERTICES = 500_000
_THINNEST_HALF_HEIGHT = 1e-10  # degrees; for a box on one latitude, since a polygon needs some
_LEAST_SIZE = 1e-30  # degrees; the products of far smaller numbers underflow in GEOS
_EDGE_TOLERANCE = 1e-6  # degrees: files give the map's edge as 180.00000000000006 and the like


def _written_polygons(features: list[Feature]) -> Iterator[tuple[str, Any]]:
    """Yield each polygon after its place in the file."""
    for number, (shape, properties) in enumerate(features, 1):
        place = f"feature {number}"
        if name := name_of(properties):
            place += f" ({show(name)})"
        if shape.geom_type == "Polygon":
            yield place, shape
        elif shape.geom_type == "MultiPolygon":
            for index, polygon in enumerate(shape.geoms, 1):
                yield f"{place}, polygon {index}", polygon


def _checked_vertices(ring: Any, place: str) -> np.ndarray:
    vertices = shapely.get_coordinates(ring)
    is_finite = np.isfinite(vertices).all(axis=1)
    if not is_finite.all():
        number = is_finite.argmin() + 1
        raise InputError(f"{place}, position {number} must be two finite numbers")
    sizes = np.abs(vertices)
    if (sizes > (FURTHEST_LONGITUDE, 90 + _EDGE_TOLERANCE)).any():
        raise InputError(f"{place} {_why_off_the_map(vertices)}")
    vertices[sizes < _LEAST_SIZE] = 0
    edges = np.array([180, 90])
    is_on_edge = np.abs(sizes - edges) <= _EDGE_TOLERANCE
    return np.where(is_on_edge, np.copysign(edges, vertices), vertices)


def _why_off_the_map(vertices: np.ndarray) -> str:
    sizes = np.abs(vertices)
    x, y = vertices[(sizes / (FURTHEST_LONGITUDE, 90)).max(axis=1).argmax()].tolist()
    found = f"has the position [{show(x)}, {show(y)}]"
    if (sizes <= (90, 360)).all():
        return f"{found}, so its axes seem swapped; longitude comes first"
    if sizes.max() <= FURTHEST_LONGITUDE:
        return f"{found}, but a latitude must be from -90 to 90 degrees"
    return (
        f"{found}, so it is projected, and does not say how; give it with its coordinate system, "
        "or in degrees on WGS84 (EPSG:4326)"
    )


def _union(polygons: list[Any]) -> Any:
    whole = shapely.MultiPolygon(polygons)
    if whole.is_valid:  # none overlaps another
        return whole
    return shapely.MultiPolygon(polygons_in(shapely.union_all(polygons)))


def _shell_minus_holes(place: str, polygon: Any, notices: list[str]) -> list[Any]:
    shell = []
    holes = []
    for number, ring in enumerate(shapely.get_rings(polygon), 1):
        where = f"{place}, ring {number}"
        vertices = _checked_vertices(ring, where)
        try:
            polygons, flaw = enclosed(vertices)
        except InputError as error:
            raise InputError(f"{where} {error}") from None
        if number == 1:
            shell = polygons
            shapely.prepare(shell)
        elif polygons and not any(part.intersects(hole) for part in shell for hole in polygons):
            flaw = (
                "is a hole outside its polygon, so it has no effect; separate areas need a "
                "MultiPolygon"
            )
        else:
            holes += polygons
        if flaw:
            notices.append(f"{where} {flaw}")
    if not holes:
        return shell
    return polygons_in(_union(shell) - _union(holes))


def _other_geometries(features: list[Feature]) -> str:
    """Count in words the geometries that are not polygons, such as "2 Point, 1 LineString"."""
    counts = Counter(feature.shape.geom_type for feature in features)
    others = [f"{count:,} {kind}" for kind, count in counts.items() if not kind.endswith("Polygon")]
    return ", ".join(others)


def _no_polygon(others: str) -> InputError:
    problem = "holds no polygon"
    if others:
        problem += f", only {others}"
    if "Point" in others:
        problem += "; for points, give it as sites"
    return InputError(problem)


def _give_notices(notices: list[str], source: str) -> None:
    others = f"{source}: other rings that are mended, guessed at or left out"
    with few_alike():
        for notice in notices:
            caution(f"{source}: {notice}", like=others)


def outline_from_features(features: list[Feature], source: str) -> Any:
    """Return the union of all the features' polygons, as an outline.

    Notices name the `source`; errors leave that to the caller.
    """
    written = list(_written_polygons(features))
    check_vertices(sum(shapely.get_num_coordinates([each for _, each in written])), MOST_VERTICES)
    others = _other_geometries(features)
    if not written:
        raise _no_polygon(others)

    notices = []
    if others:
        notices.append(f"only polygons count, so these are left out: {others}")
    try:
        with np.errstate(all="ignore"):  # GEOS leaves floating-point flags set on slivers
            parts = []
            for place, polygon in written:
                parts += _shell_minus_holes(place, polygon, notices)
            outline = _union(parts)
    except shapely.errors.GEOSException as error:
        raise InputError(f"its polygons cannot be combined: {error}") from None
    if not outline.area > 0:
        raise InputError("its polygons enclose no area")
    _give_notices(notices, source)
    return outline


def exact_wkt(outline: Any) -> str:
    """Return an outline as WKT with every digit, which shapely's own writer does not promise."""

    def bracketed(items: Iterable[str]) -> str:
        return f"({','.join(items)})"

    def ring_text(ring: Any) -> str:
        return bracketed(f"{x!r} {y!r}" for x, y in shapely.get_coordinates(ring).tolist())

    def polygon_text(polygon: Any) -> str:
        return bracketed(map(ring_text, (polygon.exterior, *polygon.interiors)))

    return "MULTIPOLYGON " + bracketed(map(polygon_text, outline.geoms))


def outline_from_wkt(text: str) -> Any:
    """Read a stored outline. It is cut and mended already, so it is checked but not changed."""
    check_vertices(text.count(",") / 2, MOST_VERTICES)  # cutting and mending may have added some
    if not text.lstrip().upper().startswith(("POLYGON", "MULTIPOLYGON")):
        raise InputError(f"must be a POLYGON or a MULTIPOLYGON, not {show(text)}")
    with np.errstate(all="ignore"):
        try:
            outline = shapely.MultiPolygon(polygons_in(shapely.force_2d(shapely.from_wkt(text))))
        except shapely.errors.GEOSException as error:
            raise InputError(f"cannot be read: {str(error)[:200]}") from None
        if not outline.is_valid:
            raise InputError(f"is not a valid polygon: {shapely.is_valid_reason(outline)}")
        if not (outline.area > 0 and MAP.covers(outline.envelope)):
            raise InputError(
                "must enclose an area, within longitudes -180 to 180 and latitudes -90 to 90"
            )
    return outline


@lru_cache(maxsize=16)
def outline_of(extent: Extent) -> Any:
    south, north, west, east, wkb = extent
    if wkb:
        return shapely.from_wkb(wkb)
    if south == north:
        south = max(south - _THINNEST_HALF_HEIGHT, -90)
        north = min(north + _THINNEST_HALF_HEIGHT, 90)
    if west < east:
        sides = [(west, east)]
    else:  # it crosses the antimeridian
        sides = [(west, 180), (-180, east)]
    return shapely.MultiPolygon([shapely.box(left, south, right, north) for left, right in sides])


@cache
def land_outline() -> Any:
    """Return Natural Earth's land at 1:110 million, as `tools/make_outlines.py` wrote it."""
    lines = (files(__package__) / "land.wkt").read_text("utf-8").splitlines()
    return shapely.from_wkt(" ".join(line for line in lines if not line.startswith("#")))
