"""Input that is past a limit is refused before it has all been read.

The limits are lowered here.
"""

import json
from itertools import repeat
from pathlib import Path

import pandas as pd
import pytest
from effort import sized
from element_sets import tle_text

from fastrevisit import InputError
from fastrevisit.readers import markup
from fastrevisit.study.fleets import fleet
from fastrevisit.study.fleets.fleet import parse_fleet
from fastrevisit.study.sites import site_list
from fastrevisit.study.sweepfile import make_sweep, read_sweep
from fastrevisit.text.values import MOST_SATELLITES

SITE, BAD_SITE = {"lat": 1, "lon": 2}, {"lat": "nowhere", "lon": 2}
POINT = {"type": "Feature", "properties": {}, "geometry": {"coordinates": [1, 2], "type": "Point"}}
OMM = {
    "EPOCH": "2027-01-10T12:00:00",
    "MEAN_MOTION": 15.1,
    "ECCENTRICITY": 0.001,
    "INCLINATION": 97,
    "BSTAR": 0,
}
OMM |= {"RA_OF_ASC_NODE": 120, "ARG_OF_PERICENTER": 80, "MEAN_ANOMALY": 200}
SEGMENT = (
    "<segment>" + "".join(f"<{key}>{value}</{key}>" for key, value in OMM.items()) + "</segment>\n"
)


def saved(text, name="input.txt"):
    Path(name).write_text(text)
    return name


@pytest.mark.parametrize(
    "value",
    [
        "lat,lon\nnowhere,2\n" + "1,2\n" * 5,
        json.dumps([SITE] * 6) + " and a broken end",
        json.dumps({"type": "FeatureCollection", "features": [POINT] * 6}) + " and a broken end",
        json.dumps([{"type": "Point", "coordinates": [1, 2]}] * 6) + " and a broken end",
        {"type": "MultiPoint", "coordinates": [[0, 99]] * 6},
        repeat(BAD_SITE),
        {"lat": ["nowhere"] * 6, "lon": [2] * 6},
        pd.DataFrame([BAD_SITE] * 6),
    ],
    ids=lambda value: type(value).__name__,
)
def test_too_many_sites_are_refused_before_a_fault_among_them_is_met(value, monkeypatch):
    monkeypatch.setattr(site_list, "MOST_SITES", 5)
    with pytest.raises(InputError, match="from 1 to 5 sites"):
        site_list.parse_sites(saved(value) if isinstance(value, str) else value)


def test_titles_units_and_notes_do_not_count_as_sites(monkeypatch):
    monkeypatch.setattr(site_list, "MOST_SITES", 5)
    text = (
        "Our sites\nlat,lon,note\ndeg,deg,\n"
        + "1,2,\n,,\n" * 4
        + "lat,lon,note\n1,2,\n,,checked in 2026\n"
    )
    assert len(site_list.parse_sites(saved(text)).names) == 5
    assert (
        len(site_list.parse_sites(saved(json.dumps([POINT | {"properties": SITE}] * 5))).names) == 5
    )


@pytest.mark.parametrize(
    "text",
    [
        tle_text("frozen") * 6 + "1 broken",
        "".join(f"{key} = {value}\n" for key, value in OMM.items()) * 7 + "broken",
        json.dumps([OMM] * 6) + "broken",
        f"<omm>{SEGMENT * 9}</broken>",
        ",".join(OMM) + "\n" + "1,broken\n" * 6,
        "altitude,inclination\n" + "500,broken\n" * 6,
    ],
    ids=["tle", "kvn", "json", "xml", "omm table", "rows"],
)
def test_so_are_too_many_satellites(text, monkeypatch):
    monkeypatch.setattr(markup, "_AT_ONCE", 100)
    with pytest.raises(InputError, match="from 1 to 5 satellites"):
        parse_fleet(saved(text), most=5)


@pytest.mark.parametrize("piece", [7, 100, 1 << 20])
def test_xml_is_read_whole_in_pieces_of_any_size(piece, monkeypatch):
    monkeypatch.setattr(markup, "_AT_ONCE", piece)
    rows = parse_fleet(saved(f"<omm>{SEGMENT * 4}</omm>"))
    assert [row["set"] for row in rows] == [parse_fleet([OMM])[0]["set"]] * 4


def test_only_picks_from_a_catalogue_that_is_too_large_to_fly(monkeypatch):
    most = sized(1000, MOST_SATELLITES)
    monkeypatch.setattr(fleet, "MOST_SATELLITES", most)
    monkeypatch.setattr(parse_fleet, "__defaults__", (*parse_fleet.__defaults__[:-1], most))
    catalogue = saved(tle_text("frozen") * most + tle_text("gps"), "all.tle")
    target = {"latitude": 0, "half_angle": 9, "days": 2}
    with pytest.raises(
        InputError, match=f"{most:,} satellites; to pick some from a larger catalogue, give only"
    ):
        make_sweep(target | {"satellites": catalogue})
    saved('satellites = "all.tle"\nlatitude = 0\nhalf_angle = 9', "study.toml")
    for sweep in (
        make_sweep(target | {"satellites": catalogue, "only": "GPS*"}),
        make_sweep(target | {"satellites": [{"file": catalogue, "only": "GPS*"}]}),
        read_sweep("study.toml", {"only": "GPS*"}),
    ):
        assert [row["name"] for row in sweep.study.fleet.own] == ["GPS 0"]
