"""Sweep files and satellite lists, as people and their programs really save them."""

import csv
from pathlib import Path

import pytest
import xarray as xr
from commands import run

import fastrevisit as fr

SWEEP = """title = "Café at 40°"
altitude = { start = 500, stop = 600, step = 50 }
inclination = "sso"
half_angle = [15, 45]
latitude = 40
walker = ["1/1/0", "3/3/0"]
"""
FLEET = "name,altitude,inclination,raan\nÉtoile,520.5,sso,0\nB,560,45.5,70\n"
MEMBERS = [
    {"name": "Étoile", "altitude": 520.5, "inclination": "sso", "raan": 0},
    {"name": "B", "altitude": 560, "inclination": 45.5, "raan": 70},
]
TARGET = {"latitude": 35, "half_angle": 45, "days": 5}
ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]


def swept(text, encoding="utf-8", **overrides):
    Path("study.toml").write_bytes(text.encode(encoding))
    return fr.sweep_file("study.toml", **overrides)


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_sweep_file_in_any_encoding(encoding):
    xr.testing.assert_identical(swept(SWEEP.replace("\n", "\r\n"), encoding), swept(SWEEP))


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("half_angle", "Half-Angle"),
        ("start", "START"),
        ('"sso"', '" SSO"'),
        ("= 40", '= "40"'),
        ("= 40", '= "40 deg"'),
        ("= 40", "=\N{NO-BREAK SPACE}40"),
        ("[15, 45]", '[45, "15", 45.0]'),
        ("3/3/0", "3 / 3 / 0"),
        ("{ start = 500, stop = 600, step = 50 }", '"500:600:50"'),
        ("{ start = 500, stop = 600, step = 50 }", '["600 km", 500, 550]'),
    ],
)
def test_sweep_file_spelt_another_way(before, after):
    xr.testing.assert_identical(swept(SWEEP.replace(before, after)), swept(SWEEP))


@pytest.mark.parametrize(
    ("before", "after", "message"),
    [
        ("= 40", "= 40,5", "line 5, 'latitude = 40,5' is not valid TOML.*column 14"),
        ("= 40", '= "40,5"', "latitude.*decimal point"),
        ("step = 50", "step = 0,5", "line 2.*not valid TOML"),
        ('"sso"', "“sso”", "line 3.*“sso”.*quotes"),
        ('"sso"', "sso", "line 3.*quotes"),
        ("latitude", "lattitude", "'lattitude'; did you mean latitude"),
        ("= 40", "= 40 deg", "line 5.*quotes"),
        ("= 40", "= 40\nstart = 21 Jun 2027", "line 6.*quotes"),
        ("Café", "up\\down", "line 1.*Unescaped"),
        ("= 40", "= true", "latitude = True: must be a number"),
        ("= 40", "= 40\nLatitude = 41", "latitude is given twice"),
        ("= 40", "= 40\nlatitude = 41", "line 6.*Cannot overwrite"),
        # Deeper than the limit on recursion that mypy leaves behind, if it has run in this process.
        ("= 40", "= " + "[" * 20_000 + "]" * 20_000, "nested too deeply"),
        ("= 40", "= " + "{a=" * 20_000 + "1" + "}" * 20_000, "nested too deeply"),
        ("latitude", "a." * 50_000 + "a", "nested too deeply"),
        ("= 40", "= " + "9" * 5000, "too many digits"),
        ('"3/3/0"]', '"3/3/0"]\n[plot]\nx = "latitude"', "plot.*x = 'latitude': not an axis"),
    ],
    ids=lambda value: value[:20],
)
def test_sweep_file_mistake_names_the_place_and_the_fix(before, after, message):
    with pytest.raises(fr.InputError, match=f"study.toml: .*{message}"):
        swept(SWEEP.replace(before, after))


def test_a_guessed_code_page_is_announced(caplog):
    Path("study.toml").write_bytes(SWEEP.encode("cp1252"))
    assert fr.sweep_file("study.toml").title == "Café at 40°"
    assert "study.toml is not UTF-8" in caplog.text


def test_a_double_byte_that_ends_in_a_backslash_comes_with_the_cause(caplog):
    with pytest.raises(fr.InputError, match="line 1"):
        swept(SWEEP.replace("Café at 40°", "性能の比較"), "shift_jis")
    assert "save it as UTF-8" in caplog.text


def test_keywords_override_the_file():
    dataset = swept(
        SWEEP + '[plot]\nx = "altitude"\n', repeat="143/10", half_angle=30, metrics="coverage"
    )
    assert dataset.coverage.dims == ("walker",) and dataset.altitude == pytest.approx(786, abs=1)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((FLEET.replace("\n", "\r\n"), encoding) for encoding in ENCODINGS),
        (FLEET.replace(",", ";").replace(".", ","), "utf-8"),
        (
            FLEET.replace("raan", "raan,Notes,Operator").replace(",0\n", ",0,2 cameras,Us\n"),
            "utf-8",
        ),
        ("sep=;\n" + FLEET.replace(",", ";"), "utf-8"),
        (FLEET.replace(",", "\t"), "utf-16"),
        (FLEET.replace("520.5", '"520,5"'), "utf-8"),
        (
            FLEET.replace("altitude,inclination,raan", " Altitude (km) , INCLINATION [deg],RAAN"),
            "utf-8",
        ),
        ("Our fleet, by altitude,,\n,,,\n\n" + FLEET.replace("\n", ",\n,,,\n"), "utf-8"),
    ],
)
def test_fleet_as_spreadsheets_save_it(text, encoding):
    Path("fleet.csv").write_bytes(text.encode(encoding))
    xr.testing.assert_identical(
        fr.sweep(satellites="fleet.csv", **TARGET), fr.sweep(satellites=MEMBERS, **TARGET)
    )


@pytest.mark.parametrize(
    ("before", "after", "message"),
    [
        ("560", "560000", "row 3, column altitude: .*metres"),
        ("560", '"1,560"', "row 3, column altitude: .*thousands separator"),
        ("560", '"100,000"', "row 3, column altitude: .*thousands separator"),
        ("raan", "node", "row 1: unknown column 'node'"),
        ("45.5", "", "row 3, column inclination"),
        ("45.5", "45,5", "row 3, column 5.*semicolons"),
        ("raan", "ran", "row 1: unknown column 'ran'; did you mean raan"),
        ("raan", "raan (km)", "row 1.*must be in degrees"),
        ("raan", "Altitude", "row 1: altitude is given twice"),
        ("520.5", "7000", "row 2: altitude = 7000"),
        ("name,altitude,inclination,raan\n", "", "no header row"),
    ],
)
def test_fleet_mistake_names_the_row_and_column(before, after, message):
    Path("fleet.csv").write_text(FLEET.replace(before, after), "utf-8")
    with pytest.raises(fr.InputError, match=f"fleet.csv.*{message}"):
        fr.revisit(satellites="fleet.csv", **TARGET)


def test_fleet_is_found_beside_its_sweep_file_and_stored_in_the_output():
    Path("study").mkdir()
    Path("study/fleet.csv").write_text(FLEET, "utf-8")
    Path("study/study.toml").write_text(
        'satellites = "fleet.csv"\nlatitude = [0, 35]\nhalf_angle = 45\ndays = 5'
    )
    first = fr.sweep_file("study/study.toml", output="map.nc")
    Path("study/fleet.csv").unlink()
    Path("again.toml").write_text(first.attrs["sweep"], "utf-8")
    assert "Étoile" in first.attrs["sweep"]
    xr.testing.assert_identical(first, fr.sweep_file("again.toml"))


def test_a_name_never_becomes_a_formula():
    names = ["=1+1", "+1", "-1", "@SUM(A1)", "plain"]
    Path("fleet.csv").write_text(
        "name,altitude,inclination\n" + "".join(f"{name},500,50\n" for name in names)
    )
    run(
        "accesses --satellites fleet.csv --latitude 0 --longitude -1 --half-angle 45 --days 1 -o "
        "accesses.csv"
    )
    with open("accesses.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {row["name"] for row in rows} == {"'=1+1", "'+1", "'-1", "'@SUM(A1)", "plain"}
    assert {row["longitude"] for row in rows} == {"-1.0"}
