"""A file may point at others, or at a host. None is opened, and no archive unpacks without end."""

import sqlite3
import struct
import threading
import zipfile
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from shapely import box

from fastrevisit import InputError
from fastrevisit.readers import archives
from fastrevisit.study.regions.region import parse_region
from tools.map_files import write_map, zipped

FARM = {"farm": box(0, 0, 4, 4)}


@pytest.fixture
def address():
    """Of a server on loopback, which must get no request."""
    requests = []

    class Recorder(BaseHTTPRequestHandler):
        def parse_request(self):
            requests.append(self.raw_requestline)
            return super().parse_request()

    with HTTPServer(("127.0.0.1", 0), Recorder) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/farm.kml"
        server.shutdown()
    assert requests == []


def test_a_network_link_is_not_followed(address, caplog):
    link = f"<NetworkLink><Link><href>{address}</href></Link></NetworkLink>"
    Path("link.kml").write_text(f"<kml>{link}</kml>")
    with pytest.raises(InputError, match=r"only links to .*links are not followed"):
        parse_region("link.kml")

    farm = write_map("farm.kml", FARM)
    farm.write_text(farm.read_text().replace("<Placemark", f"{link}<Placemark"))
    assert parse_region(farm).outline().area == 16
    assert "links are not followed" in caplog.text


def test_entities_are_refused(address):
    Path("a.kml").write_text(f'<!DOCTYPE kml [<!ENTITY a SYSTEM "{address}">]><kml>&a;</kml>')
    with pytest.raises(InputError, match="a DOCTYPE is not read"):
        parse_region("a.kml")


@pytest.mark.parametrize("suffix", [".vrt", ".gpkg", ".shp", ".kml", ".json"])
def test_a_virtual_source_is_refused_under_any_name(suffix, address):
    for source in (write_map("farm.geojson", FARM).resolve(), f"/vsicurl/{address}"):
        layer = f'<OGRVRTLayer name="farm"><SrcDataSource>{source}</SrcDataSource></OGRVRTLayer>'
        text = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"
        (path := Path(f"virtual{suffix}")).write_text(text)
        for value in (path, zipped("virtual.zip", {path.name: text, "virtual.shx": ""})):
            with pytest.raises(InputError, match=r"is not |holds no "):
                parse_region(value)


def test_a_name_is_only_a_path(address):
    write_map("farm.zip", FARM)
    for name in (address, f"/vsicurl/{address}", "/vsizip/farm.zip", "zip://farm.zip"):
        with pytest.raises(InputError, match="there is no file"):
            parse_region(name)


def test_a_layer_that_is_computed_is_refused():
    with closing(sqlite3.connect(write_map("farm.gpkg", FARM))) as database:
        database.executescript(
            "CREATE VIEW shown AS SELECT * FROM farm;"
            "UPDATE gpkg_geometry_columns SET table_name = 'shown'"
        )
    with pytest.raises(InputError, match="'shown' is a view or a virtual table"):
        parse_region("farm.gpkg")


def test_a_members_name_writes_nothing(tmp_path):
    (tmp_path / "inner").mkdir()
    path = zipped("inner/a.kmz", {"../escaped.kml": write_map("a.kml", FARM).read_bytes()})
    assert parse_region(path).outline().area == 16
    assert not list(tmp_path.parent.glob("**/escaped.kml"))


def test_the_limits_on_an_archive(monkeypatch):
    monkeypatch.setattr(archives, "LARGEST_UNPACKED", 1_000_000)
    monkeypatch.setattr(archives, "MOST_MEMBERS", 3)
    for members in ({"a.kml": " " * 1_000_001}, {f"{n}.kml": "" for n in range(4)}):
        with pytest.raises(InputError, match=r"may unpack to 1\S* MB in 3$"):
            parse_region(zipped("large.kmz", members))


def test_a_false_size_does_not_lift_the_limit():
    data = zipped("a.kmz", {"doc.kml": " " * 1_000_000}).read_bytes()
    Path("a.kmz").write_bytes(data.replace(struct.pack("<I", 1_000_000), struct.pack("<I", 10)))
    with pytest.raises(InputError, match="damaged zip archive"):
        parse_region("a.kmz")


def test_a_method_with_no_bound_is_refused():
    with zipfile.ZipFile("a.kmz", "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("doc.kml", "<kml/>")
    with pytest.raises(InputError, match="packed by a rare method"):
        parse_region("a.kmz")
