"""What every reader of maps gives: shapely geometries in degrees, each with its properties."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ...errors import InputError, caution, show

FURTHEST_LONGITUDE = 540  # web maps let people draw on the next copy of the world


class Feature(NamedTuple):
    shape: Any  # neither empty nor a GeometryCollection. It may be invalid, or off the map
    properties: Mapping[str, Any]


def name_of(properties: Mapping[str, Any]) -> str:
    """Return the `name` property, whatever the case of its key, or "" if there is none."""
    for key, value in properties.items():
        is_name = isinstance(key, str) and key.lower() == "name"
        if is_name and isinstance(value, str) and value.strip():
            return value.strip()
    return ""


def check_vertices(count: float, most: float) -> None:
    if count > most:
        raise InputError(
            f"has over {most:,} vertices; simplify it, for instance with: ogr2ogr -simplify 0.01"
        )


def features_of(shape: Any, properties: Mapping[str, Any]) -> Iterator[Feature | None]:
    """Yield a feature for a geometry, or one for each part of a GeometryCollection.

    Yield None for a geometry that is empty or is None.
    """
    if shape is None or shape.is_empty:
        yield None
    elif shape.geom_type == "GeometryCollection":
        for part in shape.geoms:
            yield from features_of(part, properties)
    else:
        yield Feature(shape, properties)


def with_geometries(found: list[Feature | None], source: str) -> list[Feature]:
    """Return the features that are not None, and warn of how many were left out."""
    features = [feature for feature in found if feature is not None]
    left_out = len(found) - len(features)
    if features and left_out:
        count = f"{left_out:,} of {len(found):,}"
        caution(f"{source}: features with no geometry are left out: {count}")
    return features


def notice_layers(source: str, names: list[str]) -> None:
    if len(names) > 1:
        caution(f"{source}: its {len(names):,} layers are taken together: {show(names)}")
