"""Regions and sites from KML, KMZ, GeoPackages, shapefiles and WKT."""

import json
import sqlite3
import zipfile
from contextlib import closing, suppress
from pathlib import Path

import numpy as np
import pytest
import shapely
from damage import damaged
from shapely import Point, box

from fastrevisit import InputError
from fastrevisit.readers.places import read_areas
from fastrevisit.study.regions import outlines
from fastrevisit.study.regions.region import parse_region
from fastrevisit.study.sites.site_list import parse_sites
from tools.map_files import KINDS, write_layer, write_map, zipped

FIELDS = {
    "Cádiz": box(-7, 36, -5, 38) - box(-6.5, 36.5, -6, 37),
    "Islands": box(1, 38, 2, 39) | box(3, 39, 4, 40),
}
BOTH = shapely.union_all(list(FIELDS.values()))
PINS = {"Cádiz": Point(-6.25, 36.5), "007": Point(151.25, -33.5)}
RING = "<LinearRing><coordinates>0,0 4,0 4,4 0,4 0,0</coordinates></LinearRing>"
SQUARE = f"<Polygon><outerBoundaryIs>{RING}</outerBoundaryIs></Polygon>"


def saved(name, text, encoding="utf-8"):
    Path(name).write_bytes(text.encode(encoding))
    return Path(name)


def kml(body):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


@pytest.mark.parametrize("kind", KINDS)
def test_polygons_with_holes_and_parts(kind, caplog):
    region = parse_region(write_map(f"fields{kind}", FIELDS))
    assert region.outline().equals(BOTH) and str(region) == "fields"
    assert not caplog.text


@pytest.mark.parametrize("kind", KINDS)
def test_points_with_their_names(kind, caplog):
    sites = parse_sites(write_map(f"pins{kind}", PINS))
    assert sites.latitudes.tolist() == [36.5, -33.5]
    assert sites.longitudes.tolist() == [-6.25, 151.25]
    assert list(sites.names) == (["36.5N 6.25W", "33.5S 151.25E"] if kind == ".wkt" else list(PINS))
    assert not caplog.text


@pytest.mark.parametrize("kind", [".geojson", ".kml", ".kmz", ".gpkg", ".zip", ".wkt"])
def test_the_content_tells_the_kind(kind):
    path = write_map(f"fields{kind}", FIELDS).rename("download.bin")
    assert parse_region(path).outline().equals(BOTH)


@pytest.mark.parametrize("kind", KINDS)
def test_the_limit_on_vertices_holds_for_every_kind(kind, monkeypatch):
    monkeypatch.setattr(outlines, "MOST_VERTICES", 15)
    with pytest.raises(InputError, match="over 15 vertices"):
        parse_region(write_map(f"fields{kind}", FIELDS))


def test_a_mask_comes_from_a_field():
    write_layer("pins.gpkg", list(PINS.values()), {"mask": [5.0, np.nan]})
    assert parse_sites("pins.gpkg").min_elevations.tolist() == [5, 0]


@pytest.mark.parametrize(
    "text",
    [
        kml(f"<Folder><Folder><Placemark>{SQUARE}</Placemark></Folder></Folder>"),
        kml(f"<Placemark><MultiGeometry>{SQUARE}{SQUARE}</MultiGeometry></Placemark>"),
        kml(f"<Placemark>{RING}</Placemark>"),
        kml(f"<Placemark><MultiGeometry>{RING}</MultiGeometry></Placemark>"),
        kml(f"<atom:author/><Placemark><gx:visible/>{SQUARE}</Placemark>"),
        f'\n <?xml version="1.0" encoding="UTF-16"?><Placemark>{SQUARE}</Placemark>',
        f"<Placemark>{SQUARE}</Placemark>".replace(",", " , ").replace("4 , 0", "\n\t4,0,120"),
        f"<Placemark>{SQUARE}</Placemark>".replace("<", "<k:").replace("<k:/", "</k:"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_kml_as_programs_write_it(text, encoding):
    assert parse_region(saved("a.kml", text, encoding)).outline().equals(box(0, 0, 4, 4))


def test_kml_has_two_kinds_of_extended_data():
    data = '<Data name="mask"><value> 5 </value></Data>'
    data += '<SchemaData><SimpleData name="zone">A &amp; B</SimpleData></SchemaData>'
    body = f"<name><![CDATA[<Farm>]]></name><ExtendedData>{data}</ExtendedData>{SQUARE}"
    (feature,) = read_areas("region", saved("a.kml", kml(f"<Placemark>{body}</Placemark>")), 99)
    assert feature.properties == {"name": "<Farm>", "mask": "5", "zone": "A & B"}


def test_a_kmz_may_link_its_own_documents(caplog):
    link = "<NetworkLink><Link><href>files/farm.kml</href></Link></NetworkLink>"
    members = {"doc.kml": kml(link), "files/farm.kml": kml(f"<Placemark>{SQUARE}</Placemark>")}
    members |= {"__MACOSX/._doc.kml": b"\0\5", "files/icon.png": b"\x89PNG"}
    assert parse_region(zipped("a.kmz", members)).outline().equals(box(0, 0, 4, 4))
    assert not caplog.text


@pytest.mark.parametrize(
    "text",
    [
        "POLYGON((0 0,4 0,4 4,0 4,0 0))",
        "polygon z ((0 0 1, 4 0 1, 4 4 1, 0 4 1, 0 0 1));",
        "SRID=4326;MULTIPOLYGON (((0 0, 4 0, 4 4, 0 4)))",
        '# halves\n"POLYGON ((0 0,2 0,2 4,0 4,0 0))"\n"POLYGON ((2 0,4 0,4 4,2 4,2 0))"\n',
        "GEOMETRYCOLLECTION (POLYGON EMPTY,\n POLYGON ((0 0, 4e0 0, +4 4, 0 4, 0 0)))",
    ],
)
def test_wkt_in_a_file_or_as_the_value(text):
    for value in (saved("a.txt", text), text):
        assert parse_region(value).outline().equals(box(0, 0, 4, 4))


def test_one_column_of_wkt_needs_no_quotes():
    path = saved("a.csv", "geometry\nPOLYGON ((0 0, 4 0, 4 4, 0 4, 0 0))\n")
    assert parse_region(path).outline().equals(box(0, 0, 4, 4))


def test_all_layers_count_with_a_notice(caplog):
    for name, shape in FIELDS.items():
        write_layer("two.gpkg", [shape], {}, layer=name)
    assert parse_region("two.gpkg").outline().equals(BOTH)
    assert "its 2 layers are taken together" in caplog.text


def test_edits_that_are_still_in_the_journal_count():
    write_layer("open.gpkg", list(FIELDS.values()), {}, layer_options={"SPATIAL_INDEX": "NO"})
    with closing(sqlite3.connect("open.gpkg", isolation_level=None)) as database:
        database.executescript("PRAGMA journal_mode = WAL; DELETE FROM open WHERE fid = 2")
        assert parse_region("open.gpkg").outline().equals(FIELDS["Cádiz"])


def test_a_shapefile_and_its_parts(caplog):
    write_map("fields.shp", FIELDS)
    with pytest.raises(InputError, match=r"index; name its \.shp file"):
        parse_region("fields.shx")
    Path("fields.prj").unlink()
    Path("fields.shx").rename("fields.SHX")
    assert parse_region("fields.shp").outline().equals(BOTH)
    assert "so they are taken as degrees" in caplog.text

    Path("fields.shp").write_bytes(Path("fields.shp").read_bytes()[:-40])
    with pytest.raises(InputError, match=r"cut short|damaged"):
        parse_region("fields.shp")
    Path("fields.SHX").unlink()
    with pytest.raises(InputError, match=r"has no \.shx file beside it"):
        parse_region("fields.shp")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (kml("\n<Placemark>"), "is not valid XML: mismatched tag: line 2"),
        (kml(f"\n<Placemark>{SQUARE}</Placemark>".replace("4,4", "4")), "line 2: '4' is not long"),
        (kml("<Placemark><Polygon/></Placemark>"), "one outer boundary, and this has 0"),
        (kml("<GroundOverlay/>"), "holds no polygon"),
        ("POLYGON ((0 0, 4 0, 4 4, 0 0)", "cut short"),
        (
            "POLYGON ((0 0, 4 0, 4 4, 0 0))\nPOLYGON ((0 0, 4, 4 4, 0 0))",
            "line 2: .* not valid WKT",
        ),
        ("POLYGON ((0 0, 4 0, 4 4, 0 0)) and more", "'and more' is not WKT"),
        ("GEOMETRYCOLLECTION (" * 50_000, "nested too deeply"),
        ("SRID=99;POLYGON ((0 0, 4 0, 4 4, 0 0))", "'EPSG:99' cannot be placed"),
        ("name,wkt\nA,POLYGON ((0 0, 4 0, 4 4, 0 0))", "put those in quotes"),
        ("Dear all,", "is not "),
        ("SQLite format 3\0", "is not a GeoPackage"),
        ("PK\3\4", "damaged zip archive"),
    ],
    ids=lambda value: value[:30],
)
def test_files_that_are_refused(text, message):
    with pytest.raises(InputError, match=f"bad.map[:,] .*{message}"):
        parse_region(saved("bad.map", text))


def test_an_archive_with_no_map():
    with pytest.raises(InputError, match="holds no GeoJSON, KML"):
        parse_region(zipped("a.zip", {"notes.txt": "none"}))


@pytest.mark.parametrize("name", ["Cádiz", "東京", "Åre"])
@pytest.mark.parametrize("kind", [".shp", ".zip"])
def test_a_table_in_utf_8_needs_no_file_that_says_so(kind, name):
    write_map("pins.shp", {name: Point(1, 2)})
    Path("pins.cpg").unlink()
    parts = {part.name: part.read_bytes() for part in Path().glob("pins.*")}
    zipped("pins.zip", parts)
    assert parse_sites(f"pins{kind}").names == (name,)


def test_a_table_in_a_code_page_is_not_taken_for_utf_8():
    names = {"name": np.array(["L’Aquila, Cádiz"], object)}
    write_layer("pins.shp", [Point(1, 2)], names, encoding="CP1252")
    Path("pins.cpg").unlink(missing_ok=True)
    assert parse_sites("pins.shp").names == ("L’Aquila, Cádiz",)


@pytest.mark.parametrize(
    "data",
    [
        '<Data name="mask"><displayName>Lowest</displayName><value>5</value></Data>',
        '<Data name="mask">5</Data>',
        '<SimpleData name="mask">5</SimpleData>',
        '<gs:mask xmlns:gs="urn:ours">5</gs:mask>',
        "<station><mask>5</mask><owner><name>Another</name></owner></station>",
        '<station mask="5"/>',
        '<mask units="rad">0.08726646259971647</mask>',
    ],
)
def test_any_extended_data_gives_a_mask(data):
    point = "<Point><coordinates>1,2</coordinates></Point>"
    text = kml(f"<Placemark><name>A</name><ExtendedData>{data}</ExtendedData>{point}</Placemark>")
    sites = parse_sites(saved("a.kml", text))
    assert sites.min_elevations.tolist() == [pytest.approx(5)] and sites.names == ("A",)


def test_a_mask_that_only_its_label_names_is_not_dropped():
    data = '<Data name="f1"><displayName>Min elevation</displayName><value>5</value></Data>'
    point = "<Point><coordinates>1,2</coordinates></Point>"
    text = kml(f"<Placemark><ExtendedData>{data}</ExtendedData>{point}</Placemark>")
    with pytest.raises(InputError, match="Min elevation' is not understood"):
        parse_sites(saved("a.kml", text))


def outcomes_of_damage(path, write_damaged, count):
    """How many were read. Any error but an InputError fails."""
    read = 0
    for seed in range(count):
        write_damaged(seed)
        with suppress(InputError):
            parse_sites(path)
        with suppress(InputError):
            assert parse_region(path).outline().is_valid
            read += 1
    return read


@pytest.mark.parametrize("kind", [".kml", ".wkt", ".csv", ".shp", ".gpkg", ".kmz"])
def test_a_damaged_file_is_read_or_refused(kind):
    path = write_map(f"fields{kind}", FIELDS if kind == ".shp" else FIELDS | {"pin": Point(1, 2)})
    whole = path.read_bytes()
    read = outcomes_of_damage(path, lambda seed: path.write_bytes(damaged(whole, seed)), 200)
    assert 0 < read < 200


def test_a_damaged_part_of_a_zipped_shapefile_is_read_or_refused():
    with zipfile.ZipFile(write_map("fields.zip", FIELDS)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}

    def write_damaged(seed):
        name = list(parts)[seed % len(parts)]
        zipped("fields.zip", parts | {name: damaged(parts[name], seed)})

    assert 0 < outcomes_of_damage("fields.zip", write_damaged, 200) < 200


def test_geojson_that_names_its_system():
    document = shapely.geometry.mapping(box(0, 0, 111_319.490793, 111_325.142866))
    document["crs"] = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    outline = parse_region(saved("old.geojson", json.dumps(document))).outline()
    assert outline.bounds == pytest.approx((0, 0, 1, 1), abs=1e-9)
