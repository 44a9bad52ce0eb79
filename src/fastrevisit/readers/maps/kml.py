"""The placemarks of a KML document. Nothing that it links to is followed.

GDAL's LIBKML is not used, since it is silently wrong: it makes another polygon of mistyped
coordinates, drops a bare ring and untyped ExtendedData, and garbles the names of other fields. Its
time also grows as the square of the number of folders.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any
from xml.etree.ElementTree import Element

from ...errors import InputError, caution, located, show
from ..markup import elements_in
from .feature import Feature, features_of, with_geometries
from .geojson import shape_of


def _position(written: str) -> list[float]:
    try:
        numbers = [float(part) for part in written.removesuffix(",").split(",")]
    except ValueError:
        numbers = []
    if len(numbers) not in (2, 3):
        raise InputError(f"{show(written)} is not longitude,latitude or longitude,latitude,height")
    return numbers


def _positions(element: Element) -> list[list[float]]:
    text = " ".join(element.findtext("coordinates", "").split())
    return list(map(_position, re.sub(" ?, ?", ",", text).split()))


def _shapes(placemark: Element) -> Iterator[Any]:
    boundaries = set()
    for element in placemark.iter():
        if element.tag == "Polygon":
            rings = element.findall("outerBoundaryIs/LinearRing")
            if len(rings) != 1:
                raise InputError(f"a Polygon has one outer boundary, and this has {len(rings)}")
            rings += element.findall("innerBoundaryIs/LinearRing")
            boundaries.update(rings)
            yield shape_of("Polygon", list(map(_positions, rings)))
        elif element.tag == "LinearRing" and element not in boundaries:
            yield shape_of("Polygon", [_positions(element)])
        elif element.tag in ("LineString", "Track"):  # which are only counted, to be left out
            yield shape_of("LineString", [(0, 0)])
        elif element.tag == "Point":
            yield from (shape_of("Point", position) for position in _positions(element))


def _properties(placemark: Element) -> dict[str, Any]:
    """Return a placemark's name and its ExtendedData, whether typed, untyped or XML of its own."""
    written = {"name": placemark.findtext("name")}
    labelled = {}
    for data in placemark.iterfind("ExtendedData//*"):
        if data.tag in ("Data", "SimpleData"):
            written[data.get("name", "")] = data.findtext("value") or data.text
            if label := data.findtext("displayName"):
                labelled[label] = data.findtext("value")
        elif data.tag not in ("value", "displayName", "SchemaData"):
            unit = data.get("units") or data.get("unit")
            own = {f"{data.tag} ({unit})" if unit else data.get("name", data.tag): data.text}
            attributes = {key: text for key, text in data.items() if not key.startswith("xmlns")}
            written = attributes | own | {key: text for key, text in written.items() if text}
    properties = {key: text.strip() for key, text in written.items() if text and text.strip()}
    if any(key != "name" and key.lower() == "name" for key in properties):
        properties.pop("name", None)  # converters copy that field into the placemark's own name
    # A field may be called f1, and say only in its label that it is a mask.
    return {**properties, "shown as": labelled} if labelled else properties


def read_kml(
    text: str, source: str, is_beside: Callable[[str], bool] | None = None
) -> list[Feature]:
    """Return the features of a KML document, and report its links.

    In an archive, `is_beside` tells the links to documents that are read with this one, which need
    no report. Notices name the `source`; errors leave that to the caller.
    """
    found: list[Feature | None] = []
    links = []
    for line, element in elements_in(text, ("Placemark", "NetworkLink")):
        if element.tag == "NetworkLink":
            links.append(element.findtext("*/href", "").strip())
            continue
        properties = _properties(element)
        with located(f"the placemark on line {line}"):
            for shape in list(_shapes(element)) or [None]:
                found += features_of(shape, properties)

    if outside := [link for link in links if not (is_beside and is_beside(link))]:
        problem = f"links to {show(outside[0])}, and links are not followed"
        if not any(found) and not is_beside:
            raise InputError(f"only {problem}; save the places themselves in a file")
        caution(f"{source}: it {problem}")
    return with_geometries(found, source)
