"""Seeded random regions, with more than their share of awkward shapes and places."""

import numpy as np
import shapely
from shapely import affinity

SHAPES = ("box", "holed", "islands", "corridor", "comb", "sliver")
_MAP = shapely.box(-180, -90, 180, 90)


def _star(random, size):
    angles = np.linspace(0, 2 * np.pi, 12, endpoint=False) + random.uniform(0, 0.4, 12)
    radii = size * random.uniform(0.5, 1, (12, 1))
    return shapely.Polygon(radii * np.column_stack([np.cos(angles), np.sin(angles)]))


def _shape(kind, random, size):
    if kind == "box":
        return shapely.box(-size, -size / 2, size, size / 2)
    if kind == "holed":
        return _star(random, size) - _star(random, 0.4 * size)
    if kind == "islands":
        centres = random.uniform(-size, size, (6, 2))
        sizes = size * 10 ** random.uniform(-2, -0.5, 6)
        islands = map(affinity.translate, (_star(random, each) for each in sizes), *centres.T)
        return shapely.union_all(list(islands))
    if kind == "corridor":
        return shapely.LineString(random.uniform(-size, size, (4, 2))).buffer(0.01, quad_segs=1)
    if kind == "comb":
        teeth = [shapely.box(-size, y, size, y + 0.02) for y in np.linspace(-size, size, 4)]
        return shapely.union_all([shapely.box(-size, -size, -0.7 * size, size), *teeth])
    sliver = shapely.box(-2 * size, 0, 2 * size, 0.03)
    return affinity.rotate(sliver, random.choice([0, 90, random.uniform(0, 180)]))


def random_outline(seed, latitude, size):
    """Some `size` degrees around a latitude. One in three lies across the antimeridian."""
    random = np.random.default_rng(seed)
    longitude = random.choice([180, *random.uniform(-180, 180, 2)])
    shape = _shape(SHAPES[seed % len(SHAPES)], random, size)
    copies = [affinity.translate(shape, longitude + turn, latitude) for turn in (-360, 0, 360)]
    parts = shapely.get_parts([copy & _MAP for copy in copies])
    return shapely.MultiPolygon([part for part in parts if part.area > 0])


def as_region(outline):
    return {"wkt": outline.wkt}


def holds(outline, latitude, longitude):
    """To a nanodegree, which is how longitudes are rounded."""
    places = shapely.points([(longitude + turn, latitude) for turn in (-360, 0, 360)])
    return shapely.dwithin(outline, places, 2e-9).any()


def random_places(outline, seed, rows, per_row):
    """Latitudes inside the outline, each with longitudes inside it. Every part gets its share."""
    random = np.random.default_rng(seed)
    for row in range(rows):
        part = outline.geoms[row % len(outline.geoms)]
        latitude = random.uniform(part.bounds[1], part.bounds[3])
        crossing = outline & shapely.LineString([(-180, latitude), (180, latitude)])
        points = shapely.line_interpolate_point(crossing, random.random(per_row), normalized=True)
        yield latitude, np.unique(shapely.get_x(points))
