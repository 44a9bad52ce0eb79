"""A projected outline holds the places that it holds in its own plane."""

import numpy as np
import pyproj
import pytest
import shapely
from shapely import Point, box

from fastrevisit import InputError
from fastrevisit.readers.maps.projection import STRAYS
from fastrevisit.study.regions.region import parse_region
from fastrevisit.study.sites.site_list import parse_sites
from tools.map_files import projected, write_map

KM = 1000
OUTLINES = {
    "UTM": ("EPSG:32630", box(200 * KM, 4000 * KM, 800 * KM, 4900 * KM)),
    "northing first": ("EPSG:3035", box(2500 * KM, 1500 * KM, 6500 * KM, 5000 * KM)),
    "feet": ("EPSG:2263", box(900_000, 100_000, 1_100_000, 300_000)),
    "another datum": ("EPSG:27700", box(100 * KM, 0, 600 * KM, 900 * KM)),
    "wide": ("EPSG:3857", box(-17_000 * KM, -3000 * KM, 17_000 * KM, 8000 * KM)),
    "across the antimeridian": ("EPSG:3832", box(1000 * KM, -3000 * KM, 6000 * KM, 1000 * KM)),
    "round the north pole": ("EPSG:3413", box(-1500 * KM, -2500 * KM, 2000 * KM, 900 * KM)),
    "beside the north pole": ("EPSG:3413", box(-1500 * KM, 50 * KM, 2000 * KM, 900 * KM)),
    "a corner on the pole": ("EPSG:3031", box(0, 0, 2000 * KM, 2000 * KM)),
    "an edge through the pole": ("EPSG:3031", box(-900 * KM, 0, 2000 * KM, 2000 * KM)),
    "a ring round the south pole": (
        "EPSG:3031",
        Point(0, 0).buffer(3000 * KM) - box(-500 * KM, -900 * KM, 800 * KM, 700 * KM),
    ),
    "from the north pole to past the equator": ("EPSG:3413", Point(0, 0).buffer(15_000 * KM)),
    "from the south pole to past the equator": ("EPSG:3031", Point(0, 0).buffer(15_000 * KM)),
    "both poles": ("+proj=stere +lat_0=0 +lon_0=30 +datum=WGS84", Point(0, 0).buffer(16_000 * KM)),
    "a hole across the antimeridian": (
        "EPSG:3031",
        Point(0, 0).buffer(3000 * KM) - box(-500 * KM, -2000 * KM, 800 * KM, -700 * KM),
    ),
}


@pytest.mark.parametrize("suffix", [".gpkg", ".zip"])
@pytest.mark.parametrize("case", OUTLINES)
def test_it_holds_the_same_places(case, suffix, caplog):
    crs, shape = OUTLINES[case]
    outline = parse_region(write_map(f"a{suffix}", {"a": shape}, crs)).outline()
    assert not caplog.text

    west, south, east, north = shape.bounds
    shares = np.random.default_rng(0).uniform(-0.08, 1.08, (2, 5000))
    x = west + shares[0] * (east - west)
    y = south + shares[1] * (north - south)
    places = shapely.points(*pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y))
    is_inside = shapely.intersects_xy(shape, x, y)
    differs = shapely.intersects(outline, places) != is_inside
    assert 0.3 < is_inside.mean() < 0.9
    assert (shapely.distance(outline.boundary, places[differs]) < STRAYS).all()
    assert differs.mean() < 0.01


def test_a_known_point():
    """A zone's central meridian meets the equator at an easting of 500 km."""
    write_map("a.shp", {"a": Point(500 * KM, 0)}, "EPSG:32633")
    sites = parse_sites("a.shp")
    assert (sites.longitudes[0], sites.latitudes[0]) == pytest.approx((15, 0), abs=1e-9)


@pytest.mark.parametrize("crs", ["EPSG:25830", "EPSG:4230", "EPSG:4807"])
def test_a_small_outline_comes_back_vertex_for_vertex(crs):
    farm = box(-4, 40, -3, 41)
    outline = parse_region(write_map("a.gpkg", {"a": projected(farm, crs)}, crs)).outline()
    assert shapely.hausdorff_distance(outline, farm) < 1e-6


class Frame:
    """What a GeoDataFrame shows of itself."""

    def __init__(self, shape, crs):
        self.__geo_interface__ = shape.__geo_interface__
        self.crs = pyproj.CRS(crs)


PARIS = "EPSG:4807"  # in grads, from the meridian of Paris
FARM = box(-4, 40, -3, 41)
IN_PARIS = projected(FARM, PARIS).__geo_interface__
NAMED = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::4807"}}


@pytest.mark.parametrize(
    "value",
    [
        Frame(projected(FARM, PARIS), PARIS),
        Frame(projected(FARM, "EPSG:25830"), "EPSG:25830"),
        Frame(FARM, "EPSG:4326"),
        FARM.__geo_interface__ | {"crs": {"type": "name", "properties": {"name": "crs:84"}}},
        IN_PARIS | {"crs": NAMED},
        IN_PARIS | {"crs": {"type": "EPSG", "properties": {"code": 4807}}},
        IN_PARIS | {"crs": {"type": "link", "properties": {"href": "ref/epsg/4807/proj4/"}}},
        {"type": "FeatureCollection", "features": [IN_PARIS | {"crs": NAMED}]},
    ],
)
def test_a_stated_system_is_obeyed(value, caplog):
    assert shapely.hausdorff_distance(parse_region(value).outline(), FARM) < 1e-6
    assert not caplog.text


def test_a_projection_that_outlived_its_conversion(caplog):
    assert parse_region(Frame(FARM, "EPSG:25830")).outline().equals(FARM)
    assert "taken as degrees, though it states 'EPSG:25830'" in caplog.text


def test_small_numbers_in_kilometres_are_not_degrees():
    frame = Frame(Point(0, 0).buffer(50), "+proj=aeqd +lat_0=50 +lon_0=10 +units=km")
    assert parse_region(frame).north == pytest.approx(50.45, abs=0.01)


def test_a_line_beside_a_polygon_in_a_system_far_from_its_origin():
    crs = "EPSG:4527"  # whose eastings start at 39,500 km
    farm = box(116, 36, 116.5, 36.5)
    both = projected(shapely.GeometryCollection([farm, farm.boundary]), crs)
    assert shapely.hausdorff_distance(parse_region(Frame(both, crs)).outline(), farm) < 1e-6


def test_a_band_stays_whole_under_another_prime_meridian():
    outline = parse_region(Frame(box(-200, 0, 200, 50), PARIS)).outline()
    assert outline.area == pytest.approx(360 * 45, rel=1e-3)


def test_the_users_own_setting_for_the_network_is_put_back():
    pyproj.network.set_network_enabled(True)
    try:
        parse_region("SRID=3857;POLYGON ((0 0, 9000 0, 0 9000, 0 0))")
        assert pyproj.network.is_network_enabled()
    finally:
        pyproj.network.set_network_enabled(False)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig"])
def test_a_system_with_an_accent_in_its_name(encoding, tmp_path):
    write_map("a.shp", {"a": Point(500 * KM, 0)}, "+proj=tmerc +lon_0=14 +x_0=5e5 +datum=WGS84")
    system = tmp_path / "a.prj"
    assert "unknown" in system.read_text()
    system.write_text(system.read_text().replace("unknown", "Réseau"), encoding)
    assert parse_sites("a.shp").longitudes[0] == pytest.approx(14)


def test_a_position_off_the_projection():
    write_map("a.gpkg", {"a": box(0, 0, 9e7, 9e7)}, "EPSG:3035")
    with pytest.raises(InputError, match="lies outside its system"):
        parse_region("a.gpkg")


def test_metres_with_no_system_are_refused(tmp_path):
    write_map("a.shp", {"a": OUTLINES["UTM"][1]}, "EPSG:32630")
    (tmp_path / "a.prj").unlink()
    with pytest.raises(InputError, match="projected"):
        parse_region("a.shp")
