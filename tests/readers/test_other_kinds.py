"""A file of a kind that is not read is told what it is, and what to bring."""

import gzip
from itertools import product
from pathlib import Path

import pytest

import fastrevisit as fr
from fastrevisit.study.designs.reading import parse_designs
from fastrevisit.study.fleets.fleet import parse_fleet
from fastrevisit.study.sites.site_list import parse_sites

FILES = {
    "a GMAT script": b"% mission\nCreate Spacecraft Sat;\nGMAT Sat.SMA = 7000;\nGMAT Sat.INC = 50;",
    "one of STK's own files": b"stk.v.12.0\nBEGIN Satellite\n    Name    Sat\n",
    "a GPS almanac": b"******** Week 99 almanac for PRN-01 ********\nID: 01\nEccentricity: 0.1E-2",
    "a table of state vectors": b"time,X,Y,Z,VX,VY,VZ\n0,7000,0,0,0,7.5,0\n",
    "a catalogue without elements": b'[{"NORAD_CAT_ID":1,"INCLINATION":5,"APOGEE":9,"PERIGEE":8}]',
    "a scene for Cesium": b'[{"id": "document", "version": "1.0"}, {"id": "Satellite/A"}]',
    "TopoJSON": b'{"type": "Topology", "arcs": []}',
    "a GPX file": b'<?xml version="1.0"?>\n<gpx version="1.1"><wpt lat="1" lon="2"/></gpx>',
    "a PDF file": b"%PDF-1.7\n\x00\x01",
    "a compressed file": gzip.compress(b"lat,lon\n1,2\n"),
}


@pytest.mark.parametrize(
    ("kind", "read"),
    [
        *product(FILES, [parse_fleet, parse_designs]),
        *product(sorted(FILES.keys() - {"a table of state vectors"}), [parse_sites, fr.outline]),
    ],
)
def test_it_is_named(kind, read):
    Path("input").write_bytes(FILES[kind])
    with pytest.raises(fr.InputError, match=f"^input: {kind}.* is not supported. Bring a"):
        read("input")


@pytest.mark.parametrize("text", ["Dear all,\nsee attached.", '{"status": "ok"}', '[{"a b": "c"}]'])
def test_any_other_file_is_told_what_to_bring(text):
    Path("input").write_text(text)
    with pytest.raises(fr.InputError, match="^input: .*Bring a TLE or an OMM"):
        parse_fleet("input")
