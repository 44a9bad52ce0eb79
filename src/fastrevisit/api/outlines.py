"""A region as a geometry, for other tools."""

from collections.abc import Mapping, Sequence
from typing import Any

import shapely

from ..readers.maps.rings import polygons_in
from ..study.regions.region import parse_region
from ..study.schema.kinds import REGION_FORMS


def outline(region: REGION_FORMS | Sequence[Mapping[str, Any]]) -> Any:
    """Return a region as a shapely MultiPolygon, in degrees of longitude and latitude.

    >>> [round(edge) for edge in outline("mainland Portugal").bounds]
    [-9, 37, -6, 42]

    `region` is one region, in any form that the keyword takes. The geometry is what is studied:
    it is mended, on WGS84, and cut at the antimeridian. It can be given back as a `region`.

    Raises InputError for bad input.
    """
    # An edge of over 180 degrees could be taken to go the other way round.
    return shapely.MultiPolygon(polygons_in(parse_region(region).outline().segmentize(180)))
