"""The `repeats` command, and the hint about a design's altitude."""

import json
from pathlib import Path

import pytest
from commands import run

import fastrevisit as fr
from fastrevisit.cli import hints
from fastrevisit.study.checks.combination import check_combination
from fastrevisit.study.parsing import parse_values

LANDSAT = {
    "altitude": 705,
    "inclination": 98.2,
    "swath": 185,
    "passes": "descending",
    "latitude": 0,
}
FLAGS = " ".join(f"--{name} {value}" for name, value in LANDSAT.items())


def hint_for(design):
    values = check_combination(parse_values(design, sweepable=()))
    return hints.altitude_hint(values, fr.revisit(**design))


def test_the_command_gives_the_librarys_table():
    printed = json.loads(run("repeats --altitude 690..720 --json -o cycles.csv").stdout)
    assert printed == fr.repeat_orbits((690, 720)).to_dict("records")
    assert len(Path("cycles.csv").read_text().splitlines()) == len(printed) + 1
    assert "No orbit" in run("repeats --altitude 700:701 --max-days 1").stdout


def test_landsats_published_altitude_leads_to_its_cycle_and_spares_the_json():
    finished = run(f"revisit {FLAGS} --json")
    assert json.loads(finished.stdout)["status"] == "not_covered"
    assert (
        "233/16 (699.6 km, 384.0 h)" in finished.stderr and "measured otherwise" in finished.stderr
    )


def test_a_sensitive_wait_is_given_its_range():
    design = {"altitude": 550, "inclination": "sso", "latitude": 40, "half_angle": 45}
    waits = fr.sweep(**design | {"altitude": "540:560:0.5"}, progress=False).max_revisit
    assert fr.revisit(**design).status == "ok"
    assert f"540 to 560 km, max_revisit runs from {waits.min():.1f} h" in hint_for(design)


@pytest.mark.parametrize(
    "changes",
    [{"latitude": 89}, {"altitude": None, "repeat": "102/7"}, {"swath": 4000}],
    ids=["out of reach", "a repeat", "steady"],
)
def test_other_designs_get_no_hint(changes):
    assert (
        hint_for({name: value for name, value in (LANDSAT | changes).items() if value is not None})
        == ""
    )


def test_the_hint_reads_no_file_again(tmp_path):
    sites = tmp_path / "sites.csv"
    sites.write_text("latitude,longitude\n40,-3.7\n")
    design = {name: value for name, value in LANDSAT.items() if name != "latitude"}
    design["sites"] = sites
    values = check_combination(parse_values(design, sweepable=()))
    result = fr.revisit(**design)
    sites.unlink()
    assert "max_revisit runs from" in hints.altitude_hint(values, result)


def test_a_dear_design_is_not_run_again(monkeypatch):
    calls = []
    monkeypatch.setattr(hints, "seconds_a_design", lambda values, job: 5.0)
    monkeypatch.setattr(hints, "solve_design", lambda values, threads: calls.append(values))
    assert "233/16 (699.6 km, tracks 172 km apart)" in hint_for(LANDSAT) and not calls


def test_a_hint_that_fails_is_left_out(monkeypatch):
    def exhaust(values, threads):
        raise MemoryError

    monkeypatch.setattr(hints, "solve_design", exhaust)
    assert hint_for(LANDSAT) == ""
