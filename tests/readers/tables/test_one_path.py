"""A table means the same, and is refused for the same cause, whatever it comes in."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import fastrevisit as fr
from fastrevisit.study.designs.reading import parse_designs
from fastrevisit.study.fleets.fleet import parse_fleet
from fastrevisit.study.sites.site_list import parse_sites, parse_stations
from fastrevisit.study.sweepfile import read_sweep


def saved(name, write):
    write(name)
    return name


SOURCES = {
    "csv": lambda frame: saved("a.csv", lambda name: frame.to_csv(name, index=False)),
    "pandas' csv": lambda frame: saved("a.csv", frame.to_csv),
    "semicolons": lambda frame: saved(
        "a.csv", lambda name: frame.to_csv(name, index=False, sep=";", decimal=",")
    ),
    "workbook": lambda frame: saved("a.xlsx", lambda name: frame.to_excel(name, index=False)),
    "json": lambda frame: saved("a.json", lambda name: frame.to_json(name, orient="records")),
    "json under a key": lambda frame: saved(
        "a.json",
        lambda name: Path(name).write_text(json.dumps({"n": 1, "rows": frame.to_dict("records")})),
    ),
    "frame": lambda frame: frame,
    "mappings": lambda frame: frame.to_dict("records"),
    "columns": lambda frame: frame.to_dict("list"),
}
ORBITS = pd.DataFrame({"name": ["A", "B"], "Altitude (m)": [500500, 6e5], "Inc.": [40.5, 59.5]})
PLACES = pd.DataFrame({"name": ["A", "B"], "lat": [47.25, -33.5], "lon": [8.5, -147.5]})


def designs(value):
    table = parse_designs(value)
    return [{"name": name} | table.row(row) for row, name in enumerate(table.axis())]


@pytest.mark.parametrize("read", [parse_fleet, designs])
@pytest.mark.parametrize("source", SOURCES)
def test_orbits(source, read, caplog):
    assert read(SOURCES[source](ORBITS.assign(notes=[1, 2]))) == [
        {"name": "A", "altitude": 500.5, "inclination": 40.5},
        {"name": "B", "altitude": 600, "inclination": 59.5},
    ]
    assert not caplog.text
    with pytest.raises(fr.InputError, match="unknown column 'cost'.*head it '#cost'"):
        read(SOURCES[source](ORBITS.assign(cost=[1, 2])))


@pytest.mark.parametrize(
    ("read", "frame"), [(parse_fleet, ORBITS), (designs, ORBITS), (parse_sites, PLACES)]
)
@pytest.mark.parametrize("source", [each for each in SOURCES if each != "columns"])
def test_a_subtotal_is_no_row(source, read, frame):
    with pytest.raises(fr.InputError, match="'Subtotal' looks like a summary"):
        read(SOURCES[source](frame.assign(name=["Subtotal", "B"])))


def test_a_stored_table_may_have_any_name():
    assert designs(ORBITS.assign(name=["Subtotal", "Total"]).to_dict("list"))[1]["name"] == "Total"
    rows = '[{name = "Subtotal", altitude = 500, inclination = 50}]'
    Path("a.toml").write_text(f"latitude = 0\nswath = 90\nsatellites = {rows}")
    assert read_sweep("a.toml", {}).study.fleet.own[0]["name"] == "Subtotal"


@pytest.mark.parametrize("source", SOURCES)
def test_vertices(source):
    corners = pd.DataFrame({"Geodetic-Lat (deg)": [0, 0, 4.5, 4.5], "Lon": [0, 3, 3, 0]})
    region = SOURCES[source](corners)
    assert fr.outline(region).equals(shapely.box(0, 0, 3, 4.5))
    design = {"altitude": 600, "inclination": 50, "swath": 900, "days": 3}
    assert "region" not in fr.sweep(**design, region=region).dims


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lat,lon\n0,0\n0,3\n4,\n4,0", "row 4: a vertex needs a latitude and a longitude"),
        ("lat,lon\n0,0\n0,3\n0,0", "needs three vertices"),
        ("lat,lon\n0,0\n0,3\n3,3\n0,0\n9,9\n9,8\n8,8", "row 6: the ring is closed before"),
        ("id,lat,lon\nA,0,0\nA,0,3\nA,3,3\nB,9,9\nB,9,8\nB,8,8", "row 5: 'id' changes here"),
        ("lat,lon\n0,0\n0,3\n3,3\n\n9,9\n9,8\n8,8", "row 6: a blank row or a header comes before"),
        ("lat,lon\n-35,340\n-35,75\n37,75\n37,340", "from longitude 340 to 75 may go either way"),
        ("lat,lon\n130,0\n140,3\n130,3", "axes seem swapped"),
    ],
)
def test_vertices_that_draw_no_one_polygon(text, message):
    Path("a.csv").write_text(text)
    with pytest.raises(fr.InputError, match=message):
        fr.outline("a.csv")


def test_vertices_in_aligned_columns():
    lines = ["Area", "Latitude (deg)    Longitude (deg)", "--------------    ---------------"]
    lines += [f"{north:14.3f}    {east:15.3f}" for north, east in ((0, 0), (0, 3), (-4, 3))]
    Path("a.txt").write_text("\n".join(lines))
    assert fr.outline("a.txt").bounds == (0, -4, 3, 0)


MASKS = (
    "el_min_deg|min_horizon|MinElevationAngle|Min. elevation (°)|minEl|MIN-ELEV [deg]|"
    "ElevationMaskDeg|horizon mask|Minimum elevation angle, degrees|cutoff_angle|Elev. min|"
    "Élévation min|Min El (deg.)"
).split("|")


@pytest.mark.parametrize("header", MASKS)
@pytest.mark.parametrize("source", ["csv", "json", "frame"])
def test_a_mask_by_its_words(source, header, caplog):
    stations = parse_stations("downlink", SOURCES[source](PLACES.assign(**{header: [10, 25]})))
    assert stations.min_elevations.tolist() == [10, 25] and not caplog.text


@given(
    st.sampled_from([("min", "elevation"), ("el", "min"), ("elevation", "mask", "angle")]),
    st.sampled_from(["", "_", " ", "-", ". ", "."]),
    st.sampled_from([str.lower, str.upper, str.title]),
    st.sampled_from(["", " (deg)", "_deg", " [°]", "°", " / degrees"]),
)
def test_case_and_punctuation_never_matter(words, mark, case, unit):
    header = mark.join(map(case, words)) + unit
    assert parse_sites([{"lat": 1, "lon": 2, header: 7}]).min_elevations.tolist() == [7]


@pytest.mark.parametrize(
    ("header", "meant"),
    [
        *(
            (header, "min_elevation")
            for header in ("min_elevaton", "horizon", "Elevation (deg)", "uplink mask", "el_limit")
            + ("AOS elevation", "theta_min", "elevation_", "EL_MSK")
        ),
        *(
            (header, "cloud_cover")
            for header in ("cloud_free", "Cloudy days (%)", "clear_sky", "tcc")
        ),
    ],
)
@pytest.mark.parametrize("source", ["csv", "mappings"])
def test_numbers_that_may_matter_must_be_named_or_ignored(source, header, meant):
    with pytest.raises(fr.InputError, match=f"is not understood; .*head it {meant}, and to ignore"):
        parse_sites(SOURCES[source](PLACES.assign(**{header: [10, 25]})))
    sites = parse_sites(SOURCES[source](PLACES.assign(**{f"#{header}": [10, 25]})))
    assert not sites.has_mask.any()


def test_numpys_numbers_are_numbers_too():
    with pytest.raises(fr.InputError, match="'horizon' is not understood"):
        parse_sites([{"lat": 1, "lon": 2, "horizon": np.int64(10)}])


@pytest.mark.parametrize(
    "header", ["max_elevation", "cloud_base_m", "horizontal accuracy", "horizon (km)", "minutes"]
)
def test_other_numbers_are_ignored(header):
    assert not parse_sites(PLACES.assign(**{header: [10, 25]})).has_mask.any()


def test_a_stations_bare_elevation_is_a_height_only_if_it_cannot_be_a_mask(caplog):
    assert not parse_stations("uplink", PLACES.assign(elevation=[10, 650])).has_mask.any()
    assert "is taken as a height" in caplog.text
    with pytest.raises(fr.InputError, match="'elevation' is not understood"):
        parse_stations("uplink", PLACES.assign(elevation=[10, 25]))


@pytest.mark.parametrize(
    "header", ["Cloud cover (%)", "cloud_pct", "CloudCoverPercent", "Clouds %"]
)
@pytest.mark.parametrize("source", ["csv", "frame"])
def test_clouds_in_percent(source, header):
    sites = parse_sites(SOURCES[source](PLACES.assign(**{header: [60, 0.5]})))
    assert sites.cloud_covers.tolist() == [0.6, 0.005] and not sites.cloud_problem
    with pytest.raises(fr.InputError, match="may be shares"):
        parse_sites(SOURCES[source](PLACES.assign(**{header: [0.6, 0.5]})))


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("lat,longitude (deg W)", "-33.5,208.75"),
        ("Lat (°S),West longitude", "33.5,-151.25 \n1,1"),
        ("lat,lon_w", "-33.5,151.25E"),
        ("lat,lon\ndeg N,deg W", "-33.5,208.75"),
        ("GeodeticLatitude,Longitude (WGS 84)", "-33.5,151.25"),
    ],
)
def test_a_header_may_count_from_either_side(headers, cells):
    Path("a.csv").write_text(f"{headers}\n{cells}", "utf-8")
    sites = parse_sites("a.csv")
    assert (sites.latitudes[0], sites.longitudes[0]) == (-33.5, 151.25)


def test_a_plural_is_not_south():
    with pytest.raises(fr.InputError, match="needs the columns latitude and longitude"):
        parse_sites({"lats": [1], "lons": [2]})


@pytest.mark.parametrize(
    "header",
    [
        "a (m),e,i,RAAN,w,MA",
        "semiMajorAxisM,ecc,inc,rightAscensionOfAscendingNode,argumentOfPeriapsis,TA",
    ],
)
def test_other_tools_elements(header):
    Path("a.csv").write_text(f"{header}\n6978137,0,60,40,5,20")
    (row,) = parse_fleet("a.csv")
    assert (row["altitude"], row["inclination"], row["raan"], row["phase"]) == (600, 60, 40, 25)


def test_mappings_may_spell_a_key_in_several_ways():
    rows = [{"city": "A", "lat": 1, "lon": 2}, {"name": "B", "Latitude": 3, "x": 4}]
    sites = parse_sites(rows)
    assert sites.names == ("A", "B") and sites.longitudes.tolist() == [2, 4]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('lat,lon,note\n1,2,"so\n3,4,\n5,6,\n', "row 2 opens a quote"),
        ("lat,lon\n1,2\n\nlat,lon,mask\n3,4,5\n", "two tables, at rows 1 and 4"),
        ("lat;lon\ndeg;deg\nN1;E2\nlat,lon,mask\n3,4,5\n", "two tables, at rows 1 and 4"),
        ("lat,lon,elevation\ndeg,deg,deg\n1,2,3", r"'elevation \(deg\)' is not understood"),
        ('[{"lat": 1, "lon": 2, "limits": {"min_el": 5}}]', "'limits.min_el' is not understood"),
        ("lat,lon,clouds (oktas)\n1,2,1", "must be a share"),
    ],
)
def test_nothing_is_lost_quietly(text, message):
    Path("a.csv").write_text(text)
    with pytest.raises(fr.InputError, match=message):
        parse_sites("a.csv")
