"""Write the outlines that the package ships: the land, and the countries.

They come from the npm package world-atlas 2.0.2. ISO 3166's names and codes come from pycountry:

pip install pycountry
npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz
python -m tools.make_outlines package
"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pycountry
import shapely

from fastrevisit.readers.maps.countries import folded
from fastrevisit.readers.maps.feature import Feature
from fastrevisit.study.regions.outlines import exact_wkt, outline_from_features

PACKAGE = Path(__file__).parents[1] / "src/fastrevisit"
GRID = 0.001  # degrees; the source is on a coarser one
CREDIT = """\
# {subject} from Natural Earth 4.1.0, which is in the public domain.
# Written by tools/make_outlines.py from {file} in world-atlas 2.0.2, whose ISC licence follows.
#
"""
COLUMNS = """\
#
# Between tabs: its names and codes, the usual one first; the country that holds it, if it has no
# outline of its own; and its outline.
"""

# By ISO code, where the standard's name is not the usual one.
USUAL_NAMES = {
    "BRN": "Brunei",
    "COD": "Democratic Republic of the Congo",
    "COG": "Republic of the Congo",
    "FLK": "Falkland Islands",
    "FSM": "Micronesia",
    "MAF": "Saint Martin",
    "PSE": "Palestine",
    "RUS": "Russia",
    "SHN": "Saint Helena",
    "SXM": "Sint Maarten",
    "VAT": "Vatican City",
    "VGB": "British Virgin Islands",
    "VIR": "US Virgin Islands",
}
OTHER_NAMES = {
    "ARE": ["UAE"],
    "BES": ["Bonaire"],
    "BIH": ["Bosnia", "Bosnia-Herzegovina"],
    "CIV": ["Ivory Coast"],
    "COD": ["DRC", "DR Congo", "Congo-Kinshasa"],
    "COG": ["Congo-Brazzaville"],
    "CPV": ["Cape Verde"],
    "GBR": ["UK", "Great Britain", "Britain"],
    "KOR": ["Republic of Korea"],
    "MAC": ["Macau"],
    "MMR": ["Burma"],
    "NLD": ["Holland"],
    "SJM": ["Svalbard"],
    "SWZ": ["Swaziland"],
    "TLS": ["East Timor"],
    "VAT": ["Holy See"],
}
# By the source's name, for those with no ISO code.
UNCODED_NAMES = {
    "Kosovo": ["Kosovo", "XK", "XKX"],
    "N. Cyprus": ["Northern Cyprus"],
    "Indian Ocean Ter.": ["Australian Indian Ocean Territories"],
}
# By ISO code, for those that the source draws as a part of another.
PARTS = {
    **dict.fromkeys(("GLP", "GUF", "MTQ", "MYT", "REU"), "France"),
    **dict.fromkeys(("CCK", "CXR"), "Australian Indian Ocean Territories"),
    "BES": "Netherlands",
    "SJM": "Norway",
    "TKL": "New Zealand",
}
BRITISH_NATIONS = ("England", "Northern Ireland", "Scotland", "Wales")


def _unrolled(ring: np.ndarray) -> np.ndarray:
    """The source's edges are on a sphere, where the one from -180 to 180 has no length."""
    return np.column_stack([np.unwrap(ring[:, 0], period=360), ring[:, 1]])


def _features(path: Path, subject: str) -> Iterator[tuple[str | None, Feature]]:
    """Each with its numeric ISO code.

    TopoJSON keeps each arc once, as steps on a grid. A ring lists its arcs, with ~i for one that
    runs backwards.
    """
    topology = json.loads(path.read_text("utf-8"))
    scale = topology["transform"]["scale"]
    origin = topology["transform"]["translate"]
    arcs = [np.cumsum(steps, axis=0) * scale + origin for steps in topology["arcs"]]

    def ring_of(indices: list[int]) -> np.ndarray:
        pieces = [arcs[index] if index >= 0 else arcs[~index][::-1] for index in indices]
        return _unrolled(np.concatenate([piece[:-1] for piece in pieces]))

    for geometry in topology["objects"][subject]["geometries"]:
        listed = geometry["arcs"] if geometry["type"] == "MultiPolygon" else [geometry["arcs"]]
        polygons = [_without_polar_shell(list(map(ring_of, rings))) for rings in listed]
        shape = {"type": "MultiPolygon", "coordinates": polygons}
        yield geometry.get("id"), Feature(shape, geometry.get("properties", {}))


def _without_polar_shell(rings: list[np.ndarray]) -> list[np.ndarray]:
    """At 1:50 million, Antarctica's first ring is a dot at the pole, and its second the coast."""
    return [ring for ring in rings if ring[:, 1].max() > -89.9]


def _wkt(features: list[Feature], name: str) -> str:
    outline = shapely.set_precision(outline_from_features(features, name), GRID)
    return exact_wkt(shapely.normalize(shapely.multipolygons(shapely.get_parts(outline))))


def _credit(path: Path, subject: str) -> str:
    licence = path.with_name("LICENSE").read_text("utf-8").splitlines()
    comments = "".join(f"# {line}".rstrip() + "\n" for line in licence)
    return CREDIT.format(subject=subject, file=path.name) + comments


def write_land(path: Path) -> None:
    wkt = _wkt([feature for _, feature in _features(path, "land")], "land")
    text = _credit(path, "Land at 1:110 million") + wkt.replace(")),((", ")),\n((") + "\n"
    (PACKAGE / "study/regions/land.wkt").write_text(text, "utf-8", newline="\n")


def _names_of(country: Any, features: list[Feature]) -> list[str]:
    code = country.alpha_3
    names = [USUAL_NAMES.get(code), getattr(country, "common_name", None), country.name]
    names += [getattr(country, "official_name", None), *OTHER_NAMES.get(code, ())]
    names += [feature.properties["name"] for feature in features[:1]]
    return [name for name in (*names, country.alpha_2, code) if name]


def _line(names: list[str], part_of: str, features: list[Feature]) -> str:
    different = {}
    for name in names:
        different.setdefault(folded(name), name)
    wkt = _wkt(features, names[0]) if features else ""
    return f"{'|'.join(different.values())}\t{part_of}\t{wkt}\n"


def write_countries(path: Path) -> None:
    by_code = defaultdict(list)
    for code, feature in _features(path, "countries"):
        by_code[code].append(feature)
    lines = []
    for country in pycountry.countries:
        features = by_code[country.numeric]
        lines.append(_line(_names_of(country, features), PARTS.get(country.alpha_3, ""), features))
    for feature in by_code[None]:
        name = feature.properties["name"]
        lines.append(_line([*UNCODED_NAMES.get(name, ()), name], "", [feature]))
    lines += [_line([name], "United Kingdom", []) for name in BRITISH_NATIONS]
    text = _credit(path, "Countries at 1:50 million") + COLUMNS + "".join(sorted(lines))
    (PACKAGE / "readers/maps/countries.tsv").write_text(text, "utf-8", newline="\n")


if __name__ == "__main__":
    write_land(Path(sys.argv[1], "land-110m.json"))
    write_countries(Path(sys.argv[1], "countries-50m.json"))
