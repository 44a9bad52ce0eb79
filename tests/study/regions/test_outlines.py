"""Outlines from GeoJSON: holes, the antimeridian, the poles, and files that are wrong."""

import json
import sys

import numpy as np
import pytest
import shapely
from commands import run_python
from hypothesis import given
from hypothesis import strategies as st
from shapely import box

from fastrevisit import InputError
from fastrevisit.planner.places.sampling import sample_region
from fastrevisit.readers.places import read_areas
from fastrevisit.study.regions import outlines
from fastrevisit.study.regions.region import parse_region, stored_form

MAP = box(-180, -90, 180, 90)
PACIFIC = box(170, 40, 180, 50) | box(-180, 40, -170, 50)
POINT = {"type": "Point", "coordinates": [1, 2]}


def corners(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def circle(latitude):
    return [[longitude, latitude] for longitude in (45.1, 135, -135, -45)]


def polygon(*rings):
    return {"type": "Polygon", "coordinates": list(rings)}


def collection(*geometries, name="Farm"):
    features = [
        {"type": "Feature", "properties": {"NAME": name}, "geometry": each} for each in geometries
    ]
    return {"type": "FeatureCollection", "features": features}


SQUARE = polygon(corners(0, 0, 4, 4))
WIDE_AND_LEANING = [[-10, 35], [180, 35], [170, 60], [-20, 60]]
STEPPED = [
    [-100, 0],
    [100, 0],
    [100, 5],
    [120, 5],
    [120, -5],
    [130, -5],
    [130, 9],
    [0, 9],
    [-100, 9],
]
STITCHED = [[160, 0], [180, 1], [180, 4], [150, 4]]
GUESSED_WIDTHS = {
    "stitched, and then across": 30,
    "across": 20,
    "350 to 10": 20,
    "hole across": 20,
    "270 from the edge": 90,
}
RINGS = {
    "hole": ([corners(0, 0, 4, 4), corners(1, 1, 2, 2)], box(0, 0, 4, 4) - box(1, 1, 2, 2)),
    "unclosed, with some heights": ([[[0, 0, 9], [4, 0], [4, 4, 9], [0, 4]]], box(0, 0, 4, 4)),
    "across": ([corners(170, 40, -170, 50)], PACIFIC),
    "over 180": ([corners(170, 40, 190, 50)], PACIFIC),
    "under -180": ([corners(-190, 40, -170, 50)], PACIFIC),
    "wide and over 180": ([corners(100, 0, 300, 5)], box(100, 0, 180, 5) | box(-180, 0, -60, 5)),
    "350 to 10": ([corners(350, 0, 10, 5)], box(-10, 0, 10, 5)),
    "stitched": (
        [
            [
                [170, 40],
                [180, 40],
                [-180, 40],
                [-170, 40],
                [-170, 50],
                [-180, 50],
                [180, 50],
                [170, 50],
            ]
        ],
        PACIFIC,
    ),
    "hole across": (
        [corners(170, 40, -170, 50), corners(-175, 42, 180, 44)],
        PACIFIC - box(-180, 42, -175, 44),
    ),
    "-180 to 180": ([corners(-180, -30, 180.00000000000006, 30)], box(-180, -30, 180, 30)),
    "0 to 360": ([corners(0, -30, 360, 30)], box(-180, -30, 180, 30)),
    "everything": ([corners(-180, -90, 180, 90)], MAP),
    "north cap": ([circle(40)], box(-180, 40, 180, 90)),
    "south cap": ([circle(-5)], box(-180, -90, 180, -5)),
    "cap with a polar hole": ([circle(40), circle(60)], box(-180, 40, 180, 60)),
    "cap from -180 to 180": ([[[-180, 70], [0, 70], [180, 70]]], box(-180, 70, 180, 90)),
    "closed along the pole": (
        [[[-100, -80], [0, -80], [100, -80], [100, -90], [-100, -90]]],
        box(-100, -90, 100, -80),
    ),
    "clipped at 180": ([corners(-10, 35, 180, 60)], box(-10, 35, 180, 60)),
    "clipped at -180": ([corners(-180, 35, 89, 60)], box(-180, 35, 89, 60)),
    "270 from the edge": ([corners(-180, 35, 90, 60)], box(90, 35, 180, 60)),
    "clipped, with a second long edge": ([WIDE_AND_LEANING], shapely.Polygon(WIDE_AND_LEANING)),
    "valid only if straight": ([STEPPED], shapely.Polygon(STEPPED)),
    "valid only if across": (
        [[[170, 0], [-170, 0], [-160, 9], [-170, 5], [170, 5], [175, 2]]],
        shapely.Polygon([[170, 0], [180, 0], [180, 5], [170, 5], [175, 2]])
        | shapely.Polygon([[-180, 0], [-170, 0], [-160, 9], [-170, 5], [-180, 5]]),
    ),
    "stitched, and then across": (
        [[[160, 0], [180, 1], [-180, 4], [150, 4]]],
        shapely.Polygon(STITCHED),
    ),
    "cap with long edges": (
        [[[-180, 60], [20, 60], [20, 66], [60, 66], [60, 60], [180, 60], [180, 90], [-180, 90]]],
        box(-180, 60, 180, 90) - box(20, 60, 60, 66),
    ),
    "open cap with a long edge": ([[[-180, 70], [20, 70], [180, 70]]], box(-180, 70, 180, 90)),
    "cap with an overhang": (
        [
            [
                [10, 40],
                [30, 40],
                [30, 50],
                [0, 50],
                [0, 60],
                [120, 60],
                [-120, 60],
                [-20, 60],
                [-20, 40],
            ]
        ],
        box(-180, 60, 180, 90) | (box(-20, 40, 30, 60) - box(0, 50, 30, 60)),
    ),
}


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("case", RINGS)
def test_what_rings_enclose(case, direction, caplog):
    rings, expected = RINGS[case]
    outline = parse_region(polygon(*(ring[::direction] for ring in rings))).outline()
    assert outline.is_valid and outline.equals(expected)
    if case in GUESSED_WIDTHS:
        assert f"so it is {GUESSED_WIDTHS[case]}° wide" in caplog.messages[0]
    else:
        assert not caplog.text


@pytest.mark.parametrize("seed", range(20))
def test_moving_a_polygon_east_moves_what_it_holds(seed):
    random = np.random.default_rng(seed)
    angles = (np.arange(12) + random.uniform(size=12)) * np.pi / 6
    shell = random.uniform(30, 80, (12, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    shift, (x, y) = random.uniform(90, 270), random.uniform(-80, 80, (2, 500))
    west = random.choice([-180, 0])  # where the file's longitudes start
    rings = [
        np.column_stack([(ring[:, 0] + shift - west) % 360 + west, ring[:, 1]])
        for ring in (shell, shell / 3)
    ]
    inside = shapely.intersects_xy(
        parse_region(polygon(*rings)).outline(), (x + shift + 180) % 360 - 180, y
    )
    assert (inside == shapely.intersects_xy(shapely.Polygon(shell, [shell / 3]), x, y)).all()


def test_polygons_count_together_and_one_may_fill_anothers_hole(caplog):
    holed = {
        "type": "MultiPolygon",
        "coordinates": [[corners(0, 0, 4, 4), corners(1, 1, 2, 2)], []],
    }
    nested = {"type": "GeometryCollection", "geometries": [polygon(corners(1, 0, 6, 4)), POINT]}
    assert parse_region(collection(holed, None, nested)).outline().equals(box(0, 0, 6, 4))
    assert "left out: 1 Point" in caplog.text and "no geometry are left out: 1 of 4" in caplog.text


def test_a_ring_that_crosses_itself_is_mended_and_named(tmp_path, caplog):
    (path := tmp_path / "bow.json").write_text(
        json.dumps(collection(SQUARE, polygon([[10, 0], [14, 2], [14, 0], [10, 2]])))
    )
    assert parse_region(path).outline().area == 16 + 4
    assert (
        "bow.json: feature 2 ('Farm'), ring 1 crosses itself near latitude 1, longitude 12"
        in caplog.text
    )


def test_rings_without_effect_get_a_few_notices(caplog):
    rings = [corners(0, 0, 4, 4), corners(5, 5, 6, 6), *[[[1, 1], [2, 2], [3, 3]]] * 9]
    assert parse_region(polygon(*rings)).outline().area == 16
    assert (
        "ring 2 is a hole outside" in caplog.messages[0]
        and "ring 3 encloses no area" in caplog.messages[1]
    )
    assert len(caplog.messages) == 4 and caplog.messages[3].endswith(": 7")


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (
            polygon(corners(440_000, 4_470_000, 450_000, 4_480_000)),
            "ring 1 has the position .*projected",
        ),
        (polygon(corners(30, 130, 45, 145)), "axes seem swapped"),
        (polygon(corners(100, 80, 120, 95)), "a latitude must be from -90 to 90"),
        (polygon(circle(0)), "neither pole is nearer"),
        (polygon(circle(40) + circle(50)), "more than once"),
        (
            polygon(np.random.default_rng(0).uniform(0, 9, (5000, 2)).tolist()),
            "crosses itself too often",
        ),
        (polygon([[0, 0], [1, 1], [2, 2]]), "enclose no area"),
        (
            polygon([[0, 0], [1, None], [2, 0]]),
            r"ring 1, position 2 must be two finite numbers",
        ),
        (polygon(*corners(0, 0, 1, 1)), r"needs lists of \[longitude, latitude\]"),
        (collection(POINT, POINT), "no polygon, only 2 Point; for points, give it as sites"),
        (collection(), "holds no polygon$"),
        ({"type": "Topology", "arcs": []}, "Topo"),
        ({"type": "Polygon"}, 'needs "coordinates"'),
        ({"rings": []}, "is not GeoJSON"),
        ('{"type":\n"Polygon",}', "not valid JSON: line 2"),
        ("[" * 100_000, "nested too deeply"),
        ("[[" + "9" * 5000 + "]]", "too many digits"),
        (" ", "is not "),
    ],
    ids=lambda value: str(value)[:30],
)
def test_files_that_are_refused(tmp_path, document, message):
    (path := tmp_path / "bad.json").write_text(
        document if isinstance(document, str) else json.dumps(document)
    )
    with pytest.raises(InputError, match=f"bad.json: .*{message}"):
        parse_region(path)


def test_the_limit_on_vertices(tmp_path, monkeypatch):
    monkeypatch.setattr(outlines, "MOST_VERTICES", 10)
    assert parse_region(collection(SQUARE, SQUARE)).north == 4
    (path := tmp_path / "huge.json").write_text(
        "[" + "[0, 0]," * 30
    )  # cut short, so that parsing it would fail
    for value in (collection(SQUARE, SQUARE, SQUARE), path):
        with pytest.raises(InputError, match="over 10 vertices; simplify"):
            parse_region(value)


@pytest.mark.parametrize(
    ("wkt", "message"),
    [
        ("POINT (0 0)", "must be a POLYGON"),
        ("POLYGON ((0 0, 1", "cannot be read"),
        ("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))", "Self-intersection"),
        ("POLYGON ((170 0, 190 0, 190 5, 170 0))", "within longitudes"),
        ("POLYGON EMPTY", "must enclose an area"),
    ],
)
def test_a_stored_outline_that_was_edited_is_checked(wkt, message):
    with pytest.raises(InputError, match=f"region wkt: .*{message}"):
        parse_region({"name": "farm", "wkt": wkt})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_features_in_any_encoding(tmp_path, encoding):
    (path := tmp_path / "a.json").write_text(
        json.dumps(collection(POINT, name="Cádiz"), ensure_ascii=False), encoding
    )
    assert read_areas("region", path, 99) == [(shapely.Point(1, 2), {"NAME": "Cádiz"})]


def test_a_coordinate_that_would_underflow_is_zero():
    assert parse_region(polygon([[1e-250, 0], [4, 1e-270], [4, 4], [0, 4]])).extent == (
        parse_region(SQUARE).extent
    )


def test_the_land():
    land = outlines.land_outline()
    assert land.is_valid and MAP.covers(land)
    madrid, south_pole, chukotka, caspian, atlantic = (
        (-3.7, 40.4),
        (0, -90),
        (-177, 67),
        (51, 42),
        (-30, 67),
    )
    found = shapely.intersects_xy(land, [madrid, south_pole, chukotka, caspian, atlantic])
    assert found.tolist() == [True, True, True, False, False]


LONGITUDES = st.floats(-400, 400) | st.sampled_from([-360, -180, -170, 0, 90, 170, 180, 360])
LATITUDES = st.floats(-90, 90) | st.sampled_from([-90, 0, 40, 90])
POLYGONS = st.lists(
    st.lists(st.tuples(LONGITUDES, LATITUDES), min_size=3, max_size=7), min_size=1, max_size=3
)
KINDS = st.sampled_from(
    ["Polygon", "MultiPolygon", "Point", "Feature", "FeatureCollection", "GeometryCollection"]
)
KEYS = st.sampled_from(
    ["coordinates", "geometry", "features", "geometries", "properties", "name", "wkt"]
)
JUNK = st.recursive(
    st.none() | st.floats() | st.integers() | st.text(max_size=3) | POLYGONS,
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(KEYS, inner)
        | st.builds(
            lambda kind, rest: {"type": kind, **rest}, KINDS | inner, st.dictionaries(KEYS, inner)
        )
    ),
    max_leaves=8,
)


@given(
    JUNK
    | st.builds(
        lambda parts: {"type": "MultiPolygon", "coordinates": parts}, st.lists(POLYGONS, max_size=2)
    )
)
def test_anything_gives_an_input_error_or_an_outline_that_can_be_stored_and_sampled(value):
    try:
        region = parse_region(value)
    except InputError:
        return
    assert region.outline().is_valid and MAP.covers(region.outline().envelope)
    assert parse_region(stored_form(region)).extent == region.extent
    assert sample_region(region, 5, 5).weights.sum() > 0


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal")
def test_ctrl_c_is_heard_while_polygons_are_joined():
    """Joining these takes most of a minute, in one call to GEOS."""
    finished = run_python("""
import os, signal, threading, shapely
from fastrevisit.study.regions.region import parse_region

joined, union_all = threading.Event(), shapely.union_all

def interrupted_union(polygons):
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        return union_all(polygons)
    finally:
        joined.set()

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts deaf to it
shapely.union_all = interrupted_union
edges = [number / 50 for number in range(750)]
strips = [shapely.box(0, at, 15, at + 0.01) for at in edges]
strips += [shapely.box(at, 0, at + 0.01, 15) for at in edges]
try:
    parse_region(shapely.MultiPolygon(strips))
except KeyboardInterrupt:
    print("joined" if joined.is_set() else "stopped")
""")
    assert finished.stdout == "stopped\n"
