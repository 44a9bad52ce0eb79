"""Countries by name or code."""

from pathlib import Path

import pyproj
import pytest
import shapely
from commands import run

import fastrevisit as fr
from fastrevisit import InputError
from fastrevisit.readers.maps import countries
from fastrevisit.study.regions.region import parse_region
from tools.map_files import write_map

DESIGN = {"altitude": 700, "inclination": "sso", "half_angle": 45, "days": 3}


@pytest.mark.parametrize(
    ("label", "spellings"),
    [
        ("Spain", ["spain", " SPAIN ", "ESP", "es"]),
        ("United States", ["USA", "us", "U.S.A.", "United States of America"]),
        ("United Kingdom", ["UK", "GBR", "the United Kingdom"]),
        ("Norway", ["NOR", "NO"]),
        ("Namibia", ["NA", "nam"]),
        ("Iceland", ["IS"]),
        ("South Korea", ["KOR", "Korea, Republic of"]),
        ("Saint Lucia", ["St. Lucia", "st lucia"]),
        ("Bosnia and Herzegovina", ["Bosnia & Herzegovina"]),
    ],
)
def test_names_and_codes(label, spellings):
    assert {str(parse_region(spelling)) for spelling in spellings} == {label}


@pytest.mark.parametrize(
    "spellings",
    [("Côte d’Ivoire", "cote d'ivoire", "Ivory Coast", "CIV"), ("Türkiye", "Turkey", "TUR")],
)
def test_accents_and_other_names(spellings):
    assert len(set(map(parse_region, spellings))) == 1


@pytest.mark.parametrize(
    ("name", "inside", "outside"),
    [
        ("Spain", [(-3.7, 40.4), (-16.6, 28.3)], [(-8.6, 39.5)]),
        ("France", [(2.35, 48.85), (55.5, -21.1), (-53, 4)], [(7.4, 46.9)]),
        ("South Africa", [(28, -26.2)], [(28.2, -29.6)]),  # Lesotho is a hole
        ("Russia", [(37.6, 55.75), (-177, 67)], [(-150, 65), (0, 67)]),
        ("Fiji", [(178, -17.8), (-179.95, -16.85)], [(0, -17)]),
        ("Antarctica", [(0, -90), (179, -85), (-179, -88)], [(0, -60)]),
    ],
)
def test_known_places(name, inside, outside):
    outline = parse_region(name).outline()
    assert shapely.intersects_xy(outline, inside).all()
    assert not shapely.intersects_xy(outline, outside).any()


@pytest.mark.parametrize(
    ("name", "square_km"), [("Spain", 505_990), ("Mongolia", 1_564_116), ("Brazil", 8_515_767)]
)
def test_published_areas(name, square_km):
    area, _ = pyproj.Geod(ellps="WGS84").geometry_area_perimeter(parse_region(name).outline())
    assert abs(area) / 1e6 == pytest.approx(square_km, rel=0.01)


def test_every_outline_is_valid():
    names = {country.name for country in countries._countries().values() if country.wkt}
    assert len(names) == 240
    assert all(parse_region(name).outline().is_valid for name in names)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("Spian", "did you mean Spain"),
        ("Korea", "did you mean .*Korea or .*Korea"),
        ("French Guiana", "no outline of its own, being a part of France"),
        ("Tuvalu", "no outline of its own; give a box"),
        ("spain.geojson", "there is no file spain.geojson; a region is"),
    ],
)
def test_a_near_miss(text, advice):
    with pytest.raises(InputError, match=advice):
        parse_region(text)


def test_a_file_comes_first_and_a_folder_does_not():
    write_map("farm.geojson", {"farm": shapely.box(0, 0, 1, 1)}).rename("Spain")
    Path("Chad").mkdir()
    assert parse_region("Spain").north == 1
    assert parse_region("Chad").north == pytest.approx(23.4, abs=0.1)


def test_a_stored_sweep_holds_the_outline_and_any_name_picks_it():
    ds = fr.sweep(**DESIGN, region=["ESP", "portugal"], output="a.nc")
    assert fr.load("a.nc").region.values.tolist() == ["Spain", "Portugal"]
    Path("again.toml").write_text(ds.attrs["sweep"])
    assert "MULTIPOLYGON" in ds.attrs["sweep"]
    assert fr.sweep_file("again.toml").equals(ds)


def test_a_comma_on_the_command_line(compiled):
    flags = "sweep --altitude 700 --inclination sso --half-angle 45 --days 3 -o a.nc --region"
    run(flags, "Korea, Republic of", "--region", "BEL,nl")
    assert fr.load("a.nc").region.values.tolist() == ["South Korea", "Belgium", "Netherlands"]
