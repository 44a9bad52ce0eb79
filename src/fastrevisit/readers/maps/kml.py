"""The placemarks of a KML document.

GDAL's readers are not used: they open the file anew for each folder, and some builds drop a
placemark's ExtendedData. Nothing that a document links to is followed.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ...errors import InputError, located, show
from .feature import Feature

_ROOT = re.compile(r"<(\w+:)?(kml|Document|Folder|Placemark)[\s>]")
_LINES = ("LineString", "LinearRing", "Track")
_SPACED_COMMA = re.compile(r"\s*,\s*")
_LINE_NUMBER = " line"  # an attribute of our own, under a name that XML does not allow


class Placemarks(NamedTuple):
    features: list[Feature | None]  # None for one with no geometry
    links: list[str]  # where its NetworkLinks lead


def is_kml(text: str) -> bool:
    top = text[:5000]
    return top.lstrip().startswith("<") and bool(_ROOT.search(top))


def _parse(text: str) -> Element:
    """Parse KML into a tree whose tags have no prefixes, which real files may leave undeclared."""
    parser = expat.ParserCreate()
    builder = TreeBuilder()

    def refuse_declarations(*_: Any) -> None:
        # Entities can be declared nowhere else, so none is ever expanded or fetched.
        raise InputError(f"line {parser.CurrentLineNumber}: KML has no DOCTYPE; delete it")

    def open_element(tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "Placemark":
            attributes[_LINE_NUMBER] = str(parser.CurrentLineNumber)
        builder.start(tag, attributes)

    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_declarations
    parser.StartElementHandler = open_element
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(text.lstrip().encode(errors="replace").decode(), True)
    except expat.ExpatError as error:
        raise InputError(f"is not valid XML: {error}") from None
    return builder.close()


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
    return list(map(_position, _SPACED_COMMA.sub(",", text).split()))


def _rings(polygon: Element) -> list[list[list[float]]]:
    shells = polygon.findall("outerBoundaryIs/LinearRing")
    if len(shells) != 1:
        raise InputError(f"a Polygon has one outer boundary, and this has {len(shells)}")
    holes = polygon.findall("innerBoundaryIs/LinearRing")
    return list(map(_positions, shells + holes))


def _geometries(placemark: Element) -> Iterator[dict[str, Any]]:
    waiting = list(reversed(placemark))
    while waiting:
        element = waiting.pop()
        if element.tag in ("MultiGeometry", "MultiTrack"):
            waiting += reversed(element)
        elif element.tag == "Polygon":
            yield {"type": "Polygon", "coordinates": _rings(element)}
        elif element.tag in _LINES:  # which no region or site uses
            yield {"type": "LineString", "coordinates": []}
        elif element.tag == "Point":
            for position in _positions(element):
                yield {"type": "Point", "coordinates": position}


def _properties(placemark: Element) -> dict[str, str]:
    written = {"name": placemark.findtext("name")}
    for data in placemark.iterfind("ExtendedData/Data"):
        written[data.get("name", "")] = data.findtext("value")
    for data in placemark.iterfind("ExtendedData/SchemaData/SimpleData"):
        written[data.get("name", "")] = data.text
    properties = {key: text.strip() for key, text in written.items() if text and text.strip()}
    if any(key != "name" and key.lower() == "name" for key in properties):
        properties.pop("name", None)  # converters copy that field into the placemark's own name
    return properties


def read_kml(text: str) -> Placemarks:
    """Return the features and the links of a KML document.

    Errors leave naming the file to the caller.
    """
    root = _parse(text)
    features: list[Feature | None] = []
    for placemark in root.iter("Placemark"):
        properties = _properties(placemark)
        with located(f"the placemark on line {placemark.get(_LINE_NUMBER)}"):
            found = [Feature(geometry, properties) for geometry in _geometries(placemark)]
        features += found if found else [None]
    links = [link.findtext("*/href", "").strip() for link in root.iter("NetworkLink")]
    return Placemarks(features, links)
