"""`export`: element sets as Skyfield flies them, and every file as we read it back."""

import json
import re
import shlex
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from commands import run
from element_sets import tle_lines, tle_text
from sgp4 import io, omm
from skyfield.api import EarthSatellite
from skyfield.iokit import parse_tle_file

import fastrevisit as fr
from fastrevisit import InputError
from fastrevisit.study.fleets.fleet import parse_fleet
from tools.exported_passes import TIMESCALE, pass_errors
from tools.make_example_sets import EXAMPLE, example_text

PROMISED_SECONDS = 15
WALKER = {"altitude": 600, "inclination": "sso", "walker": "6/3/1", "ltan": "10:30"}
TARGET = {"latitude": 40, "longitude": -3.7, "half_angle": 45, "days": 10}
DATED_ROW = {"epoch": "2027-05-20T10:30", "altitude": 700, "inclination": 60, "raan": 75}
DESIGNS = {
    "sun-synchronous": (WALKER | {"start": "2027-03-01 06:00"}, 50),
    "very low": ({"altitude": 250, "inclination": 51.6, "walker": "2/2/1"}, 45),
    "high": ({"altitude": 2000, "inclination": 70, "walker": "3/3/2"}, -30),
    "star": ({"altitude": 780, "inclination": 86.4, "walker": "4/2/1", "raan_spread": 180}, 70),
    "repeat": ({"repeat": "143/10", "inclination": "sso", "ltdn": "10:30"}, 60),
    "eccentric": (
        {"altitude": 1100, "inclination": 63.4, "eccentricity": 0.07, "argument_of_perigee": 250},
        55,
    ),
    "equatorial": ({"altitude": 600, "inclination": 0}, 2),
    "backwards": ({"altitude": 600, "inclination": 180}, 2),
    "rows": (
        {
            "satellites": [
                DATED_ROW,
                DATED_ROW | {"frame": "J2000", "phase": 100},
                {"altitude": 500, "inclination": 50, "ltan": "06:00", "raan": 20, "phase": 200},
            ],
            "start": "2027-06-01",
        },
        45,
    ),
}


def in_skyfield(path):
    path = Path(path)
    with path.open("rb") as stream:
        if path.suffix == ".tle":
            return list(parse_tle_file(stream, TIMESCALE))
        messages = json.load(stream) if path.suffix == ".json" else list(omm.parse_xml(stream))
    return [EarthSatellite.from_omm(TIMESCALE, message) for message in messages]


@pytest.mark.parametrize(
    ("case", "suffix"),
    [*((case, ".tle") for case in DESIGNS), ("rows", ".json"), ("sun-synchronous", ".xml")],
)
def test_skyfield_flies_the_designs_passes(case, suffix, caplog):
    design, latitude = DESIGNS[case]
    fr.export(f"design{suffix}", **design)
    assert not caplog.text
    errors = pass_errors(design, in_skyfield(f"design{suffix}"), latitude)
    assert len(errors) >= 10 and errors.max() < PROMISED_SECONDS


def test_names_numbers_and_checksums():
    fr.export("design.tle", **WALKER)
    satellites = in_skyfield("design.tle")
    assert [each.name for each in satellites] == fr.constellation(**WALKER).name.tolist()
    assert satellites[3].name == "plane 1 slot 1"
    assert [each.model.satnum for each in satellites] == list(range(90001, 90007))
    assert not any(each.model.bstar for each in satellites)
    lines = Path("design.tle").read_text().splitlines()
    io.verify_checksum(*lines[1::3], *lines[2::3])
    assert set(map(len, lines[1::3] + lines[2::3])) == {69}


def test_more_satellites_than_there_are_usual_stand_in_numbers():
    fr.export("many.tle", altitude=550, inclination=53, walker="10100/101/1")
    assert len({each.model.satnum for each in in_skyfield("many.tle")}) == 10_100


@pytest.mark.parametrize(
    ("suffix", "seconds"), [(".csv", 1e-3), (".tle", 15), (".json", 15), (".XML", 15)]
)
def test_a_mixed_fleet_is_read_back(suffix, seconds):
    Path("real.tle").write_text(tle_text("light drag") + tle_text("frozen"))
    design = WALKER | {"alongside": ["real.tle", DATED_ROW], "start": "2026-08-23"}
    fr.export(f"design{suffix}", **design)
    expected = fr.accesses(**design, **TARGET, details=True)
    back = {"satellites": f"design{suffix}", "start": design["start"]}
    found = fr.accesses(**back, **TARGET | {"half_angle": 47}, details=True)
    assert expected.satellite.nunique() == 9
    matched = pd.merge_asof(
        expected.sort_values("peak_utc").assign(expected=lambda table: table.peak_utc),
        found.sort_values("peak_utc"),
        on="peak_utc",
        by="satellite",
        direction="nearest",
        tolerance=pd.Timedelta(seconds=seconds),
    )
    assert matched.start_y.notna().all()


def test_the_rows_are_those_of_constellation_with_an_inertial_node():
    fr.export("design.csv", **WALKER, **TARGET)
    fr.export("design.tle", **WALKER)
    written = pd.read_csv("design.csv")
    expected = fr.constellation(**WALKER)
    assert written.columns.tolist() == [*expected.columns.drop("ltan"), "epoch", "frame"]
    assert set(written.epoch) == {"2026-03-20T12:00:00"}
    for name in ("altitude", "inclination", "phase"):
        assert written[name].to_numpy() == pytest.approx(expected[name].to_numpy(), abs=1e-9)
    nodes = np.degrees([each.model.nodeo for each in in_skyfield("design.tle")])
    assert written.raan.to_numpy() == pytest.approx(nodes, abs=0.05)


@pytest.mark.parametrize("start", [None, "2027-06-01", "2026-08-21T07:41:13.25"])
@pytest.mark.parametrize(
    "design",
    [
        WALKER,
        DESIGNS["repeat"][0],
        DESIGNS["eccentric"][0],
        WALKER | {"phase_error": 30, "altitude_error": 5, "draw": 2},
        {"satellites": DESIGNS["rows"][0]["satellites"], "phase_error": 10, "draw": 1},
        WALKER | {"alongside": ["real.tle", DATED_ROW | {"swath": 900}]},
        {"satellites": "real.tle"},
    ],
)
def test_rows_give_the_designs_passes_with_no_start(design, start):
    Path("real.tle").write_text(tle_text("light drag") + tle_text("frozen"))
    fr.export("design.csv", **design, start=start)
    fr.export("twice.csv", satellites="design.csv")
    expected = fr.accesses(**design, start=start, **TARGET)
    for rows in ("design.csv", "twice.csv", fr.constellation(**design, start=start)):
        found = fr.accesses(satellites=rows, **TARGET)
        assert found.attrs["start"] == expected.attrs["start"]
        assert found.end.to_numpy() == pytest.approx(expected.end.to_numpy(), abs=0.05 / 3600)


@pytest.mark.parametrize("suffix", [".tle", ".json", ".xml"])
@pytest.mark.parametrize("drag", ["on", "off"])
def test_a_real_set_is_kept(suffix, drag):
    Path("real.tle").write_text(tle_text("heavy drag"))
    fr.export(f"kept{suffix}", satellites="real.tle", drag=drag)
    (real,), (kept,) = in_skyfield("real.tle"), in_skyfield(f"kept{suffix}")
    assert (kept.name, kept.model.satnum) == (real.name, real.model.satnum)
    assert kept.model.bstar == pytest.approx(real.model.bstar * (drag == "on"))
    assert kept.at(real.epoch).xyz.km == pytest.approx(real.at(real.epoch).xyz.km, abs=1e-3)


def test_sets_that_share_a_number_get_their_own():
    pairs = [tle_lines("frozen", anomaly=anomaly) for anomaly in (0, 180)]
    fr.export("pair.tle", satellites=[{"line1": one, "line2": two} for one, two in pairs])
    assert len({each.model.satnum for each in in_skyfield("pair.tle")}) == 2


@pytest.mark.parametrize("suffix", [".csv", ".tle", ".json", ".xml"])
def test_names_stay_text(suffix):
    names = ["# one", "1 25544U", "<b>&amp;", "Étoile", "0 A", "[x]"]
    rows = [{"name": name, "altitude": 600, "inclination": 50} for name in names]
    fr.export(f"named{suffix}", satellites=rows)
    if suffix == ".tle":
        names[3] = "Etoile"
    assert [row["name"] for row in parse_fleet(f"named{suffix}")] == names


@pytest.mark.parametrize("suffix", [".tle", ".json", ".xml"])
def test_skyfield_loads_any_name(suffix):
    names = ["Türksat\u20136A", "Ørsted", "衛星", "\uff11 A"]
    fr.export(f"named{suffix}", satellites=[DATED_ROW | {"name": name} for name in names])
    assert Path(f"named{suffix}").read_bytes().isascii()
    if suffix == ".tle":
        names = ["Turksat-6A", "Orsted", r"\u885b\u661f", "1 A"]
    assert [each.name for each in in_skyfield(f"named{suffix}")] == names


def marked_lines(ephemeris_type=0):
    first, second = tle_lines("light drag")
    first = f"{first[:7]}C 98067BC {first[17:62]}{ephemeris_type}  123"
    return io.fix_checksum(first), io.fix_checksum(f"{second[:63]}45678")


@pytest.mark.parametrize("suffix", [".csv", ".tle", ".json", ".xml"])
def test_blank_numbers_are_written_as_zeros(suffix):
    first, second = tle_lines("light drag", bstar=0)
    blank = {"line1": io.fix_checksum(first[:44] + " " * 24), "line2": second}
    fr.export(f"blank{suffix}", satellites=[blank])
    if suffix == ".csv":
        row = pd.read_csv("blank.csv").iloc[0]
        found = EarthSatellite(row.line1, row.line2)
    else:
        (found,) = in_skyfield(f"blank{suffix}")
    expected = EarthSatellite(first, second)
    later = expected.epoch + 3
    assert found.at(later).xyz.km == pytest.approx(expected.at(later).xyz.km, abs=1e-3)


@pytest.mark.parametrize("ephemeris_type", [0, 2, 3])
@pytest.mark.parametrize("by_way_of", [".tle", ".json", ".xml", ".csv", "skyfield", "sweep"])
@pytest.mark.parametrize("suffix", [".tle", ".json", ".xml"])
def test_a_real_set_keeps_its_markings(suffix, by_way_of, ephemeris_type, caplog):
    lines = marked_lines(ephemeris_type)
    Path("real.tle").write_text("\n".join(lines))
    if by_way_of == "skyfield":
        source = [EarthSatellite(*lines)]
    elif by_way_of == "sweep":
        fr.export("between.json", satellites="real.tle")
        swept = fr.sweep(satellites="between.json", **TARGET)
        source = tomllib.loads(swept.attrs["sweep"])["satellites"]
    else:
        source = f"between{by_way_of}"
        fr.export(source, satellites="real.tle")
    caplog.clear()
    fr.export(f"kept{suffix}", satellites=source)
    model = in_skyfield(f"kept{suffix}")[0].model
    markings = (model.intldesg, model.ephtype, model.elnum, model.revnum)
    assert markings == ("98067BC", ephemeris_type, 123, 45678)
    assert parse_fleet(f"kept{suffix}")[0]["set"].markings.classification == "C"
    assert ("flown as type 0" in caplog.text) == bool(ephemeris_type)


def test_every_message_has_a_well_formed_designator_of_its_own():
    Path("real.tle").write_text(tle_text("light drag") + tle_text("frozen"))
    fr.export("design.json", **WALKER, alongside="real.tle")
    designators = {each["OBJECT_ID"] for each in json.loads(Path("design.json").read_text())}
    assert len(designators) == 8
    assert all(re.fullmatch(r"2026-9\d\d[A-Z]{3}", each) for each in designators)


@pytest.mark.parametrize(
    ("start", "field"),
    [
        ("2027-12-31T23:59:59.9999", "28001.00000000"),
        ("2028-12-31T23:59:59.9999", "29001.00000000"),
        ("2028-12-31T23:59:59.999", "28366.99999999"),
        ("2027-03-01T23:59:59.9999", "27061.00000000"),
    ],
)
def test_an_epoch_in_a_last_moment_is_carried(start, field):
    fr.export("late.tle", altitude=600, inclination=50, start=start)
    assert parse_fleet("late.tle")[0]["set"].lines[0][18:32] == field


@pytest.mark.parametrize("kind", ["orbits", "sets"])
def test_a_name_is_no_formula_and_comes_back(kind):
    names = ["-2+3", "=x", "'a", "007", "1e5", "'=x", "''+1", "@a", "+", 'a,"b";=c', "NA", "衛星"]
    if kind == "sets":
        pairs = [tle_lines("frozen", seed) for seed in range(len(names))]
        rows = [{"line1": one, "line2": two} for one, two in pairs]
    else:
        rows = [{"altitude": 600, "inclination": 50}] * len(names)
    named = [row | {"name": name} for row, name in zip(rows, names, strict=True)]
    fr.export("named.csv", satellites=named)
    written = pd.read_csv("named.csv", dtype=str, keep_default_na=False).name
    assert not written.str.startswith(("=", "+", "-", "@")).any()
    assert [row["name"] for row in parse_fleet("named.csv")] == names


def test_an_orbit_that_sgp4_cannot_follow_gets_a_notice(caplog):
    molniya = {"altitude": 20_180, "inclination": 63.4, "eccentricity": 0.72}
    fr.export("high.tle", **molniya, argument_of_perigee=270)
    assert "strays up to" in caplog.text and "the Sun and the Moon" in caplog.text


@pytest.mark.parametrize(
    ("output", "changes", "message"),
    [
        ("a.txt", {}, r"\.csv.*\.tle.*\.json.*\.xml"),
        ("a.tle", {"start": "2060-01-01"}, "a TLE holds the years 1957 to 2056.*write an OMM"),
        ("a.tle", {"start": "2056-12-31T23:59:59.9999"}, "its epoch is in 2057"),
        ("a.tle", {"altitude": [500, 600]}, "altitude"),
        ("a.tle", {"altitud": 500}, "did you mean altitude"),
    ],
)
def test_a_refusal_leaves_the_old_file(output, changes, message):
    Path(output).write_text("old")
    with pytest.raises(InputError, match=message):
        fr.export(output, **WALKER | changes)
    assert Path(output).read_text() == "old"


def test_the_command_takes_flags_or_a_sweep_file():
    fr.export("expected.tle", **WALKER)
    report = run("export --altitude 600 --inclination sso --walker 6/3/1 --ltan 10:30 -o a.tle")
    assert "Wrote 6 element sets to a.tle, within" in report.stderr
    study = WALKER | {"altitude": [500, 600], "region": "gone.kml", "half_angle": [30, 45]}
    Path("study.toml").write_text("\n".join(f"{key} = {value!r}" for key, value in study.items()))
    assert "give one with --altitude" in run("export study.toml -o b.tle", status=2).stderr
    run("export study.toml --altitude 600 -o b.tle")
    assert len({Path(f"{name}.tle").read_text() for name in ("a", "b", "expected")}) == 1


def test_the_command_writes_rows_that_need_no_remark():
    said = run("export --altitude 600 --inclination 50 --start 2027-06-01 -o a.csv").stderr
    assert said == "Wrote 1 satellite to a.csv, for a start of 2027-06-01T00:00:00\n"


def test_sizing_ends_with_a_command_that_exports_its_best_design(compiled):
    flags = "--latitude 40 --half-angle 45 --altitude 500:700:100 --inclination sso --ltan 10:30"
    lines = run(f"size --max-revisit 13 {flags}").stdout.splitlines()
    best = dict(zip(lines[0].split(), lines[1].split(), strict=True))
    program, *words = shlex.split(lines[-1])
    assert program == "fastrevisit"
    run("", *words)
    fr.export("best.tle", **WALKER | {name: best[name] for name in ("walker", "altitude")})
    assert Path("design.tle").read_text() == Path("best.tle").read_text()


def test_the_example_sets_are_what_their_tool_writes():
    Path("fresh.tle").write_text(example_text())
    later = TIMESCALE.utc(2026, 9, 5)
    for stored, fresh in zip(in_skyfield(EXAMPLE), in_skyfield("fresh.tle"), strict=True):
        assert stored.at(later).xyz.km == pytest.approx(fresh.at(later).xyz.km, abs=0.1)


@pytest.mark.parametrize(
    ("only", "swath", "days"),
    [
        ("LANDSAT 8", 185, 16),
        ("LANDSAT*", 185, 8),
        (["SENTINEL-2B", "SENTINEL-2C"], 290, 5),
    ],
)
def test_the_example_sets_have_the_published_revisit_times(only, swath, days):
    imaging = {"swath": swath, "passes": "descending", "latitude": 0, "days": 40}
    result = fr.revisit(satellites=EXAMPLE, only=only, **imaging)
    assert result.max_revisit == pytest.approx(24 * days, abs=0.1)
