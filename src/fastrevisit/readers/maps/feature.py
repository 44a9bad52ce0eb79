"""What every reader of maps gives: geometries in degrees, each with its feature's properties."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ...errors import InputError, caution

FURTHEST_LONGITUDE = 540  # web maps let people draw on the next copy of the world


class Feature(NamedTuple):
    # As in GeoJSON. Its "type" is no collection. Its "coordinates" are there, but are not checked.
    geometry: Mapping[str, Any]
    properties: Mapping[str, Any]


def name_of(properties: Mapping[str, Any]) -> str:
    """Return the `name` property, whatever the case of its key, or "" if there is none."""
    for key, value in properties.items():
        is_name = isinstance(key, str) and key.lower() == "name"
        if is_name and isinstance(value, str) and value.strip():
            return value.strip()
    return ""


def too_many_vertices(most: int) -> InputError:
    return InputError(
        f"has over {most:,} vertices; simplify it, for instance with: ogr2ogr -simplify 0.01"
    )


def needs_extra(what: str) -> InputError:
    return InputError(
        f'{what} needs the extra gis: in the clone, run `pip install ".[gis]"`, or ".[all]" for '
        "everything"
    )


def with_geometries(found: list[Feature | None], source: str) -> list[Feature]:
    """Return the features that have a geometry, and warn of how many were left out.

    In `found`, None stands for a feature with no geometry. The notice names the `source`, if there
    is one.
    """
    features = [feature for feature in found if feature is not None]
    left_out = len(found) - len(features)
    if features and left_out:
        where = f"{source}: " if source else ""
        caution(f"{where}features with no geometry are left out: {left_out:,} of {len(found):,}")
    return features


def features_of_shape(shape: Any, properties: Mapping[str, Any]) -> Iterator[Feature | None]:
    """Yield a feature for a shapely geometry, or one for each part of a GeometryCollection.

    Yield None for a geometry that is empty or is None.
    """
    if shape is None or shape.is_empty:
        yield None
    elif shape.geom_type == "GeometryCollection":
        for part in shape.geoms:
            yield from features_of_shape(part, properties)
    else:
        yield Feature(shape.__geo_interface__, properties)
