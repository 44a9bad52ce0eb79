"""Regions as people give them: typed, in files, as flags, and back from a stored sweep."""

import json
import pickle
import subprocess
import sys

import click
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from fastrevisit import InputError
from fastrevisit.cli.options import design_options, given_parameters
from fastrevisit.study.checks.combination import check_combination
from fastrevisit.study.methods import grid_need
from fastrevisit.study.parsing import parse_values
from fastrevisit.study.regions.region import Region, parse_region
from fastrevisit.study.sweepfile import make_sweep, read_sweep, to_toml

DESIGN = {"altitude": 500, "inclination": 50, "half_angle": 30}
DESIGN_TOML = "altitude = 500\ninclination = 50\nhalf_angle = 30\n"
SITES = [{"latitude": 40, "longitude": 3}]
BOX = "lat 36..44 lon -9.5..3.5"


def square(size=1):
    return shapely.box(0, 0, size, size).__geo_interface__


def named(name, geometry):
    return {"type": "Feature", "properties": {"name": name}, "geometry": geometry}


@pytest.mark.parametrize(
    ("label", "spellings"),
    [
        (
            "0..60",
            [
                "lat 0..60",
                " LAT = 0 .. 60 ",
                "0°..60°",
                "-0..+60.0",
                "0 to 60 degrees",
                "0…60N",
                "０..６０",
            ],
        ),
        (
            "-30..60",
            [
                "30S..60N",
                "30° s .. 60° n",
                "\N{MINUS SIGN}30..60",
                "\N{EN DASH}30..60",
                "30 south to 60",
            ],
        ),
        ("40.25..40.25", ["latitude 40.250..40.25"]),
        ("global", ["Global ", "-90..90", "world", "lat 90S..90N lon -180..180"]),
        ("10..20", ["lat 10..20 lon 0..360", "lat 10..20 lon -180..180"]),
        (
            BOX,
            ["Lat 36N..44N, Lon 9.5W..3.5E", "lon -9.5..3.5; lat 36..44", "36..44 long 350.5..3.5"],
        ),
        ("lat 0..5 lon 170..-170", ["lat 0..5 lon 170..190", "lat 0..5 lon -190..-170"]),
        ("lat 0..5 lon 170..180", ["lat 0..5 lon 170..-180"]),
        ("land", [" LAND"]),
    ],
)
def test_spellings_of_one_region(label, spellings):
    for text in spellings:
        region = parse_region(text)
        assert (region.label, region.extent) == (label, parse_region(label).extent)
        assert region.is_band == (label[:2] != "la")


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("60..0", "southern latitude comes first; write 0..60"),
        ("30S..60S", "write -60..-30"),
        ("0:60", "two dots.*write 0..60"),
        ("0:60:10", "no step; write 0..60"),
        ("0-60", "write 0..60"),
        ("30S\N{EN DASH}60N", "write 30S..60N"),
        ("40.5", "give latitude instead"),
        ("0,5..60", "a point for decimals"),
        ("lon 0..10", 'a box "lat 36'),
        ("0..91", "from -90 to 90 degrees, not 91"),
        ("0..60E", "a latitude is N or S"),
        ("-30S..0", "both a sign and a hemisphere"),
        ("lat 0..5 lon 10..20W", "not clear whether 10 is W"),
        ("lat 0..5 lon 5..5", "one meridian"),
        ("lat 0..5 lon -200..200", "over 360 degrees apart"),
        ("spain.geojson", "there is no file spain.geojson; a region is a band"),
        ("2026.geojson", "there is no file"),
        ("", "must be a band"),
        (60, "must be a band"),
        (["0..30", "land"], "must be a single value here"),
        ({"type": "Point", "coordinates": [1, 2]}, "holds no polygon"),
    ],
)
def test_refusals_name_the_cause(value, message):
    with pytest.raises(InputError, match=f"^region.*{message}"):
        parse_values({"region": value}, sweepable=())


@pytest.mark.parametrize(
    ("text", "area"),
    [
        ("0..60", 21600),
        ("lat 0..5 lon 170..-170", 100),
        ("lat 0..1 lon -100..100", 200),
        ("90..90", 0),
    ],
)
def test_bands_and_boxes_have_valid_outlines(text, area):
    outline = parse_region(text).outline()
    assert outline.is_valid and shapely.box(-180, -90, 180, 90).covers(outline)
    assert outline.area == pytest.approx(area, abs=1e-6)


def test_a_band_needs_no_shapely():
    program = (
        "import sys, fastrevisit.cli.main\n"
        "from fastrevisit.study.sweepfile import make_sweep, to_toml\n"
        "from fastrevisit.planner.places.sampling import sample_region\n"
        f"sweep = make_sweep({DESIGN | {'region': '0..60'}})\n"
        "to_toml(sweep), sample_region(*sweep.study.regions, 1, 1)\n"
        "sys.exit('shapely' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_labels(tmp_path):
    (path := tmp_path / "farm.geojson").write_text(json.dumps(named("Ignored", square())))
    two = {"type": "FeatureCollection", "features": [named("A", square()), named("B", square(2))]}
    values = [
        path,
        str(path),
        named("Farm", square()),
        two,
        two | {"name": "Both"},
        shapely.box(0, 0, 1, 1),
    ]
    assert [parse_region(value).label for value in values] == [
        "farm",
        "farm",
        "Farm",
        "region",
        "Both",
        "region",
    ]


def test_an_axis_keeps_its_regions_apart_through_pickling():
    regions = [
        named("global", square()),
        square(),
        square(2),
        square(),
        "global",
        "-90..90",
        named("region (2)", square()),
    ]
    axis = pickle.loads(pickle.dumps(parse_values({"region": regions})["region"]))
    assert [region.label for region in axis] == [
        "global (2)",
        "region",
        "region (3)",
        "global",
        "region (2)",
    ]
    assert [region.north for region in axis] == [1, 1, 2, 90, 1]


def test_a_geometry_is_one_value_even_if_it_is_a_table():
    class Frame(list):
        ndim, __geo_interface__ = 2, square()

    for value in (square(), Frame([1, 2])):
        assert isinstance(parse_values({"region": value})["region"], Region)


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ({"latitude": 40, "region": "0..60"}, "latitude and region cannot be given together"),
        ({"region": "0..60", "sites": SITES}, "region and sites cannot be given together"),
        ({"latitude": 40, "sites": SITES}, "latitude and sites cannot be given together"),
        ({"longitude": 3, "region": "0..60"}, "longitude and region.*a box"),
        ({"longitude": 3, "sites": SITES}, "longitude and sites"),
        ({"longitude": 3}, "latitude is required"),
        ({"latitude": 40, "latitude_step": 1}, "no region is given"),
    ],
)
def test_targets_that_do_not_go_together(target, message):
    with pytest.raises(InputError, match=message):
        check_combination(parse_values(DESIGN | target))


@pytest.mark.parametrize(
    "target",
    [{"region": ["0..60", BOX, "land"]}, {"sites": SITES}, {"latitude": 1, "longitude": 2}],
)
def test_no_target_needs_the_grid(target):
    values = check_combination(parse_values(DESIGN | target | {"method": "continuous"}))
    assert not grid_need(values).anywhere


@pytest.mark.parametrize(
    ("written", "override"),
    [
        ('latitude = [0, 10]\nlongitude = 3\n[plot]\nx = "latitude"', {"region": "0..60"}),
        (
            'region = ["gone.geojson", "land"]\nlatitude_step = 1\n[plot]\nx = "region"',
            {"latitude": 40},
        ),
        ('region = "0..60"\nlatitude_step = 1', {"sites": SITES}),
        ('sites = "gone.csv"', {"region": "0..60"}),
        ('sites = "gone.csv"', {"latitude": 40}),
    ],
)
def test_an_override_sets_a_files_target_aside(tmp_path, written, override):
    (path := tmp_path / "sweep.toml").write_text(DESIGN_TOML + written)
    sweep = read_sweep(path, override)
    assert set(sweep.given_study.given) == {*DESIGN, *override} and not sweep.plot


@pytest.mark.parametrize("regions", ['"farm.json"', f'["farm.json", "land", "30S..0", "{BOX}"]'])
def test_a_stored_sweep_has_the_same_regions_without_their_files(tmp_path, regions):
    ring = [[170 + 1 / 3, 1e-17], [-100.1, 0.1 + 0.2], [179.123456789012, 20 / 7]]
    (farm := tmp_path / "farm.json").write_text(
        json.dumps({"type": "Polygon", "coordinates": [ring]})
    )
    plot = '\n[plot]\nsel = {region = "farm"}' * regions.startswith("[")
    (path := tmp_path / "sweep.toml").write_text(f"{DESIGN_TOML}region = {regions}{plot}")
    sweep = read_sweep(path, {})
    farm.unlink()
    path.write_text(to_toml(sweep))
    first, second = (each.study.value("region") for each in (sweep, read_sweep(path, {})))
    first, second = ([value] if isinstance(value, Region) else value for value in (first, second))
    assert list(first) == list(second)


def test_a_stored_sweep_holds_the_land_itself():
    assert "MULTIPOLYGON" in to_toml(make_sweep(DESIGN | {"region": "land"}))


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["-30..30"], "-30..30"),
        (["-30..30,land, global"], ["-30..30", "land", "global"]),
        (["land,"], ["land"]),
        (["lat 1..2, lon 3..4"], "lat 1..2, lon 3..4"),
        (
            ["lat 1..2,lon 3..4,lon 5..6,lat 7..8,land"],
            ["lat 1..2,lon 3..4", "lon 5..6,lat 7..8", "land"],
        ),
        (["Korea, South.json", "london.json,0..5"], ["Korea, South.json", "london.json", "0..5"]),
    ],
)
def test_lists_on_the_command_line(tmp_path, monkeypatch, texts, expected):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "Korea, South.json").touch()
    command = click.command()(design_options()(lambda **flags: given_parameters(flags)))
    arguments = [word for text in texts for word in ("--region", text)]
    assert command.main(arguments, standalone_mode=False) == {"region": expected}


WORDS = [
    "lat ",
    " lon ",
    "..",
    "..",
    ".",
    "-",
    ",",
    ":",
    "°",
    "S",
    "n",
    "W",
    "e",
    " ",
    "0",
    "5",
    "90",
    "180",
    "360",
]
ENDS = st.floats(-400, 400).map("{:.11f}".format) | st.sampled_from(["-180", "180", "0", "360"])


@given(
    st.text()
    | st.lists(st.sampled_from(WORDS), max_size=12).map("".join)
    | st.builds("lat -5..5 lon {}..{}".format, ENDS, ENDS)
)
def test_any_text_gives_an_input_error_or_a_region_that_its_label_defines(text):
    try:
        region = parse_region(text)
    except InputError:
        return
    assert parse_region(str(region)).extent == region.extent
    assert region.outline().is_valid
