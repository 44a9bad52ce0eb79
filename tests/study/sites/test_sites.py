"""Lists of sites: their sources, headers, coordinates and names."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
import tomli_w
from hypothesis import given
from hypothesis import strategies as st

import fastrevisit as fr
from fastrevisit.study.sites import site_list
from fastrevisit.study.sites.site_list import parse_sites, site_columns

TWO = [("Madrid", 40.4, -3.7, 0), ("Perth", -31.9, 115.9, 0)]
BODY = "Madrid,40.4,-3.7\nPerth,-31.9,115.9\n"
COLUMNS = {"city": ["Madrid", "Perth"], "lat": [40.4, -31.9], "lon": [-3.7, 115.9]}
FRAME = pd.DataFrame(COLUMNS)


def rows(source):
    sites = parse_sites(source)
    columns = (sites.names, sites.latitudes, sites.longitudes, sites.min_elevations)
    return list(zip(*columns, strict=True))


def saved(text, name="sites.csv"):
    Path(name).write_text(text, "utf-8")
    return name


@pytest.mark.parametrize(
    "header",
    [
        "name,latitude,longitude",
        "City,Lat,Lng",
        "Station,Latitude (deg),Longitude (deg)",
        "Site name,Lat (°N),Long (°E)",
        "id,lat_dd,lon_dd",
        "place,Latitude [degrees_north],Longitude (decimal degrees)",
        "label,Y,X",
        ",lat,lon",
    ],
)
def test_headers_that_people_use(header):
    assert rows(saved(f"{header}\n{BODY}")) == TWO


@pytest.mark.parametrize(
    "source",
    [
        COLUMNS,
        FRAME,
        FRAME.to_dict("records"),
        FRAME.set_index("city"),
        FRAME.set_index("city", drop=False),
        FRAME.set_index("city").rename_axis(None),
        FRAME.set_index("city").rename_axis("airport"),
        FRAME.set_index(["lat", "lon"]),
        FRAME.astype({"lat": "float32", "lon": "Float64"}),
        FRAME.assign(min_elevation=[np.nan, None], x=[4.8e6, -2.3e6]),
        FRAME.assign(min_elevation=np.nan).to_dict("records"),
    ],
)
def test_sources_in_python(source):
    assert rows(source) == TWO


def test_row_numbers_are_not_names():
    assert rows(saved(FRAME.to_csv())) == TWO
    unnamed = FRAME.drop(columns="city")
    assert (
        parse_sites(unnamed).names
        == parse_sites(saved(unnamed.to_csv())).names
        == ("40.4N 3.7W", "31.9S 115.9E")
    )


@pytest.mark.parametrize(
    "cell",
    [
        "-3.71",
        "3.71W",
        "3,71 w",
        "W 3.71°",
        "3.71° West",
        "−3.71 deg",
        "3°42'36\"W",
        "3º 42′ 36,0″ W",
        "3 42 36 W",
    ]
    + ["-3:42:36", "W3°42.6'", "3d42m36sW", "-3d42m36s", "003-42-36W", "3°42'36''W", "-371e-2"],
)
def test_ways_to_write_a_longitude(cell):
    for source in (saved(f"lat;lon\n1;{cell}"), [{"lat": 1, "lon": cell}]):
        assert parse_sites(source).longitudes[0] == pytest.approx(-3.71, abs=1e-12)


@pytest.mark.parametrize(
    ("cell", "latitude"), [("-0 30", -0.5), ("0°30'36S", -0.51), ("0d30m36s", 0.51), ("4 N", 4)]
)
def test_the_side_of_a_latitude(cell, latitude):
    assert parse_sites([{"lat": cell, "lon": 0}]).latitudes[0] == pytest.approx(latitude)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lat,lon\n-3.7,40.4\n115.9,-31.9", "row 3: latitude 115.9, longitude -31.9: .* swapped"),
        ("lat,lon\n3.7W,40.4N", "row 2, column latitude: .* swapped"),
        ("x,y\n440290,4474257", "row 2: .* projected"),
        ("lat,lon\n10,400", "row 2: .* -360 to 360"),
        ("lat,lon\n-40 S,3", "both a minus sign and S"),
        ("lat,lon\n40 75,3", "up to 60"),
        ("lat,lon\n40.5 30,3", "only the last part"),
        ("lat,lon\nN 40 S,3", "must be in degrees"),
        ("name,lat,lon\nA,40,", "row 2: a longitude is required"),
        ("lat,Longitude (W)\n40,-3", "row 1: column 'Longitude .W.' has only negative values"),
        ("lat,Longitude (-W)\n40,3", "row 1: column 'Longitude .-W.' must be in degrees"),
        ("lat (km),lon\n0.7,0.1", "must be in degrees"),
        ("lat,lon,min_elevation\n40,3,650", "row 2, column min_elevation"),
        ("lat,lon\n40,4,3,7", "row 2, column 3: '3' has no header"),
        ("Madrid,40.4,-3.7", "no header row"),
        ("lat,lon\n", "from 1 to 1,000,000 sites"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(text, message):
    with pytest.raises(fr.InputError, match=message):
        parse_sites(saved(text))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([(40.4, -3.7)], r"sites\[0\] = .* must be a mapping with latitude and longitude"),
        ({"lat": 40.4, "lon": -3.7}, "a list such as"),
        ({"lat": [1, 2], "lon": [1]}, "lat has 2, lon has 1"),
        (FRAME.assign(lat=[1, np.nan]), r"sites\[1\]: a latitude is required"),
        (pd.DataFrame([[40.4, -3.7]]), "needs the columns latitude and longitude"),
    ],
)
def test_a_bad_value_is_refused_with_the_cause(source, message):
    with pytest.raises(fr.InputError, match=message):
        parse_sites(source)


def feature(coordinates, kind="Point", **properties):
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }


def test_geojson_is_told_from_a_table_by_content(caplog):
    features = [
        feature([-3.7, 40.4], NAME="Madrid", lat=0, bands=["S"]),
        feature([115.9, -31.9, 0], city="Perth"),
    ]
    collection = {"type": "FeatureCollection", "features": features}
    for source in (collection, features, FRAME.assign(type="dish").to_dict("records")):
        assert (
            rows(source) == rows(saved("\ufeff" + json.dumps(source, indent=1), "sites.txt")) == TWO
        )
    assert rows(saved(f"[draft]\nname,lat,lon\n{BODY}", "sites.json")) == TWO
    assert rows(shapely.MultiPoint([(1, 2), (3, 4)])) == [("2N 1E", 2, 1, 0), ("4N 3E", 4, 3, 0)]
    assert not caplog.messages


def test_geojson_gives_masks_and_says_what_it_leaves_out(caplog):
    road = feature([[0, 0], [1, 1]], "LineString")
    assert rows([road, feature([1, 2, 650], name="A", min_elevation=5)]) == [("A", 2, 1, 5)]
    assert "other features are left out: 1" in caplog.text and "heights are ignored" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            json.dumps([feature([0, 0]), feature([-31.9, 115.9])]),
            ", feature 2: latitude 115.9, .* swapped",
        ),
        (json.dumps(feature([440290, 4474257])), ", feature 1: .* projected"),
        (json.dumps(feature([1])), r": feature 1: a Point needs .*\[longitude, latitude\]"),
        (json.dumps(feature([1, 2], min_elevation=95)), ", feature 1, column min_elevation"),
        (shapely.to_geojson(shapely.box(0, 0, 1, 1)), ": holds no point; .* region"),
        ('{"type": "Point",\n}', ": is not valid JSON: line"),
    ],
)
def test_bad_geojson_is_refused_with_the_cause(text, message):
    with pytest.raises(fr.InputError, match=f"sites.json{message}"):
        parse_sites(saved(text, "sites.json"))


def test_an_endless_list_stops_at_the_limit(monkeypatch):
    monkeypatch.setattr(site_list, "MOST_SITES", 5)
    with pytest.raises(fr.InputError, match="from 1 to 5 sites"):
        parse_sites(iter(lambda: {"lat": 1, "lon": 2}, None))


def test_repeated_names_are_numbered_around_those_given():
    sites = parse_sites(
        [{"name": name, "lat": 1, "lon": 350} for name in ("A", "A", "A (2)", "A", 7, " ", None)]
    )
    assert sites.names == ("A", "A (3)", "A (2)", "A (4)", "7", "1N 10W", "1N 10W (2)")


@pytest.mark.parametrize(
    "header", ["min_elevation_deg", "Minimum elevation (°)", "Elevation mask", "Elevation min"]
)
def test_a_mask_is_read(header):
    assert parse_sites(saved(f"lat,lon,{header}\n1,2,5\n3,4,")).min_elevations.tolist() == [5, 0]


@pytest.mark.parametrize(
    ("header", "notice"),
    [
        *(
            (header, "is taken as a height")
            for header in ("elevation", "Altitude (m)", "alt_km", "height")
        ),
        ("population", None),
    ],
)
def test_ignored_columns_that_may_matter_get_one_notice(header, notice, caplog):
    for source in (saved(f"lat,lon,{header}\n1,2,5\n3,4,5"), [{"lat": 1, "lon": 2, header: 5}] * 2):
        caplog.clear()
        assert not parse_sites(source).min_elevations.any()
        assert [f"'{header}' {notice}" in message for message in caplog.messages] == [True] * bool(
            notice
        )


NAMES = st.text(
    st.characters(exclude_characters="\0", exclude_categories=["Cs"]), max_size=3
) | st.just("a " * 99 + "b")
SITE = {"name": NAMES, "lat": st.floats(-90, 90), "lon": st.floats(-360, 360)}


@given(
    st.lists(
        st.fixed_dictionaries(SITE, optional={"min_elevation": st.floats(0, 89)}),
        min_size=1,
        max_size=6,
    )
)
def test_stored_sites_come_back_exactly(source):
    sites = parse_sites(source)
    assert len(set(sites.names)) == len(source)
    assert rows(tomllib.loads(tomli_w.dumps(site_columns(sites)))) == rows(source)


def is_read_or_refused(source):
    try:
        sites = parse_sites(source)
    except fr.InputError:
        return
    assert (
        (abs(sites.latitudes) <= 90).all()
        and (abs(sites.longitudes) <= 360).all()
        and all(sites.names)
    )


PIECES = st.text("\",;\n.09 ([{°'-:NSEWdme", max_size=6)


@given(position=st.integers(0, 70), inserted=st.binary(max_size=3) | PIECES.map(str.encode))
def test_a_mangled_file_gives_sites_or_an_input_error(position, inserted):
    text = "name,lat,lon,min_el\nMadrid,40°24'N,3.7 W,5\nPerth,-31.9,115.9,\n".encode()
    Path("sites.csv").write_bytes(text[:position] + inserted + text[position + 1 :])
    is_read_or_refused("sites.csv")


KEYS = st.sampled_from(["name", "lat", "lon", "x", "min_elevation", "height", "type", 3])
CELLS = (
    st.none()
    | st.booleans()
    | st.floats()
    | st.integers()
    | st.just(10**400)
    | PIECES
    | st.binary(max_size=2)
)


@given(
    st.recursive(
        CELLS,
        lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner),
        max_leaves=12,
    )
)
def test_any_value_gives_sites_or_an_input_error(value):
    for source in (
        value,
        [{"lat": value, "lon": 1}],
        [{"lat": 1, "lon": 1, "name": value, "min_el": value}],
    ):
        is_read_or_refused(source)
    for kind in ("Point", "MultiPoint"):
        is_read_or_refused(feature(value, kind, name=value))
