"""A country without its far parts, and any region as a geometry."""

import numpy as np
import pyproj
import pytest
import shapely
from commands import run

import fastrevisit as fr
from fastrevisit.readers.maps import countries
from fastrevisit.study.regions.region import parse_region

FLAGS = "--altitude 600 --inclination sso --half-angle 45 --days 20"
HINT = 'give --region "mainland Netherlands"'


@pytest.mark.parametrize(
    ("name", "inside", "outside"),
    [
        ("France", [(2.35, 48.85), (9.1, 42.2)], [(55.5, -21.1), (-53, 4)]),
        ("Spain", [(-3.7, 40.4), (3, 39.6)], [(-16.6, 28.3)]),
        ("Netherlands", [(5.1, 52.1)], [(-68.27, 12.2)]),
        ("USA", [(-100, 40)], [(-150, 65), (-155.5, 19.6)]),
        ("Russia", [(37.6, 55.75), (-177, 67), (-179, 71.2)], [(20.9, 54.7)]),
        ("Fiji", [(178, -17.8), (-179.95, -16.85)], []),
        ("Antarctica", [(0, -90)], []),
    ],
)
def test_known_places(name, inside, outside):
    mainland = fr.outline(f"mainland {name}")
    assert shapely.intersects_xy(fr.outline(name), inside + outside).all()
    assert [mainland.intersects(shapely.Point(each)) for each in inside + outside] == (
        [True] * len(inside) + [False] * len(outside)
    )


def test_each_part_is_kept_by_its_geodesic_distance():
    """Countries on the antimeridian are left to the known places."""
    geod = pyproj.Geod(ellps="WGS84")
    outcomes = set()
    for name in {country.name for country in countries._countries().values() if country.wkt}:
        parts = list(fr.outline(name).geoms)
        if not 1 < len(parts) < 40 or max(map(abs, fr.outline(name).bounds)) == 180:
            continue
        largest = max(parts, key=lambda part: abs(geod.geometry_area_perimeter(part)[0]))
        mainland = fr.outline(f"mainland {name}")
        for part in parts:
            # This projection keeps distances from its centre, and nearly so around it.
            east, north = shapely.shortest_line(part, largest).centroid.coords[0]
            plane = pyproj.Proj(proj="aeqd", lon_0=east, lat_0=north, ellps="WGS84")
            flat = shapely.transform([part, largest], plane, interleaved=False)
            km = shapely.distance(*flat) / 1000
            if abs(km - 300) > 2:
                assert mainland.covers(part) == (km < 300), (name, km)
                outcomes.add(km < 300)
    assert outcomes == {True, False}


def test_spellings_labels_and_advice():
    spellings = ["mainland France", " Mainland  FRA", "mainland of france", "mainland_fr"]
    assert {str(parse_region(each)) for each in spellings} == {"mainland France"}
    with pytest.raises(fr.InputError, match="did you mean mainland Spain"):
        parse_region("mainland Spian")


def test_a_sweep_keeps_it_apart_from_its_country():
    design = {"altitude": 600, "inclination": "sso", "half_angle": 45, "days": 10}
    fr.sweep(**design, region=["NL", "mainland NL"], output="a.nc").close()
    waits = fr.load("a.nc").max_revisit
    assert waits.sel(region="mainland Netherlands") < waits.sel(region="Netherlands")


@pytest.mark.parametrize("command", ["revisit", "size --max-revisit 12"])
def test_the_commands_say_when_the_worst_place_is_overseas(command, compiled):
    assert HINT in run(f"{command} {FLAGS} --region nl").stdout
    for region in ("mainland nl", "Belgium", "lat 12..13 lon -69..-68"):
        assert "outside the mainland" not in run(f"{command} {FLAGS} --region", region).stdout


def test_so_does_a_sizing_that_fails(compiled):
    flags = FLAGS.replace("sso", "55").replace("days 20", "days 5")
    assert (
        HINT
        in run(f"size --max-revisit 12 --max-satellites 3 {flags} --region nl", status=1).stdout
    )


def test_a_worst_place_on_the_mainland_gets_no_hint(compiled):
    printed = run(f"revisit {FLAGS.replace('sso', '37')} --region Portugal").stdout
    assert "worst_latitude" in printed and "outside the mainland" not in printed


@pytest.mark.parametrize(
    ("region", "area"),
    [
        ("0..60", 360 * 60),
        ("global", 360 * 180),
        ("lat 0..10 lon -170..170", 3400),
        ("lat 0..10 lon 170..-170", 200),
        ("POLYGON ((0 0, 4 0, 4 4, 0 0))", 8),
    ],
)
def test_an_outline_can_be_given_back(region, area, caplog):
    outline = fr.outline(region)
    assert outline.geom_type == "MultiPolygon" and np.isclose(outline.area, area)
    assert fr.outline(outline).equals(outline) and not caplog.text
