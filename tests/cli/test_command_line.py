import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from commands import ROOT, SSO_FLAGS, run, run_python
from designs import SSO

import fastrevisit as fr
from fastrevisit.study.inputs import INPUTS

pytestmark = pytest.mark.usefixtures("compiled")


def test_json_is_strict():
    def refuse(word):
        raise AssertionError(word)

    assert (
        json.loads(run(f"revisit {SSO_FLAGS} --json").stdout)["max_revisit"]
        == fr.revisit(**SSO).max_revisit
    )
    record = json.loads(
        run(f"revisit {SSO_FLAGS} --days 1 --json --metrics p95_revisit").stdout,
        parse_constant=refuse,
    )
    assert (record["max_revisit"], record["p95_revisit"], record["status"]) == (
        None,
        None,
        "not_covered",
    )


def test_start_and_ltan_are_printed_when_lighting_is_on():
    assert "ltan" not in run(f"revisit {SSO_FLAGS}").stdout
    for command in ("revisit", "sweep", "accesses --longitude 0"):
        finished = run(
            f"{command} {SSO_FLAGS} --min-sun-elevation 5 --ltdn 10:30 --start 2027-06-01"
        )
        assert all(
            word in finished.stdout + finished.stderr for word in ("2027-06-01T00:00:00", "22:30")
        )


def test_accesses_as_csv():
    run(f"accesses {SSO_FLAGS} --longitude -3.7 -o accesses.csv")
    written, table = (
        pd.read_csv("accesses.csv", parse_dates=["start_utc"]),
        fr.accesses(**SSO, longitude=-3.7),
    )
    assert list(written) == ["longitude", "satellite", "start", "end", "start_utc", "end_utc"]
    assert written.end.tolist() == pytest.approx(table.end.tolist(), rel=1e-14)
    assert written.start_utc.tolist() == table.start_utc.tolist()


def test_flags_override_the_file_and_may_be_negative():
    flags = "--progress --latitude -60:60:30 --altitude 500,300:400:100 --walker 2/1/0 -o map.nc"
    finished = run(f"sweep {flags}", ROOT / "sweeps/example.toml")
    dataset = fr.load("map.nc")
    assert dataset.latitude.values.tolist() == [-60, -30, 0, 30, 60]
    assert dataset.altitude.values.tolist() == [300, 400, 500] and dataset.walker == "2/1/0"
    assert (
        "45 designs" in finished.stdout
        and "100%" in finished.stderr
        and "100%" not in finished.stdout
    )
    described = run("info map.nc").stdout
    assert (
        f"{dataset.mean_revisit.min().item():.5g} to" in described
        and dataset.attrs["sweep"] in described
    )


def test_a_comma_inside_a_date_makes_no_list():
    assert (
        "2027-06-21T00:00:00"
        in run(f"sweep {SSO_FLAGS} --min-sun-elevation 5 --start", "June 21, 2027").stdout
    )


def test_a_list_that_may_be_a_decimal_gets_a_notice():
    assert "a list of two values" in run(f"sweep {SSO_FLAGS} --min-elevation 22,5").stderr


def test_dry_run_writes_nothing():
    printed = run("sweep --dry-run -o map.nc", ROOT / "sweeps/million.toml").stdout
    assert all(
        words in printed
        for words in ("4 walker x 200 inclination", "1,000,000", "49 MB", "estimated time")
    )
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (f"revisit {SSO_FLAGS} --fov 90", "half_angle"),
        (f"revisit {SSO_FLAGS} --walker 5/2/0", "walker = '5/2/0'"),
        (f"revisit {SSO_FLAGS} --altitude 600", "single value"),
        (f"revisit {SSO_FLAGS} --days 10:60:10", "`fastrevisit sweep`"),
        (f"revisit {SSO_FLAGS} --days 1,5", "decimal point"),
        (f"revisit {SSO_FLAGS} --dais 5", "--days"),
        (f"accesses {SSO_FLAGS} -o missing/accesses.csv", "does not exist"),
        (f"sweep {SSO_FLAGS} -o map.nc --plot map.bmp", ".png, .svg, .pdf"),
        (f"sweep {SSO_FLAGS} -o map.nc --plot map.png --x days", "not an axis"),
        (f"sweep {SSO_FLAGS} -o map.png", "pictures come from --plot"),
        (
            f"sweep {SSO_FLAGS} --days 30,60 -o map.nc --plot map.png --sel days=44",
            "the nearest is 30",
        ),
        (f"sweep {SSO_FLAGS} --swath 300:0:900", "start:stop:step"),
        ("sweep missing.toml", "missing.toml"),
        (f"size {SSO_FLAGS}", "max_revisit is required"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(words, message):
    finished = run(words, status=2)
    assert message in finished.stderr and not finished.stdout and not list(Path().iterdir())


@pytest.mark.parametrize(
    ("words", "heavy"),
    [
        ("--help", "numba"),
        ("sweep --help", "numba"),
        ("revisit --altitude 5", "numba"),
        (f"sweep {SSO_FLAGS} --days 1:60:1e-12", "numba"),
        (f"revisit {SSO_FLAGS}", "pandas"),
    ],
)
def test_heavy_imports_stay_off_the_start_up_path(words, heavy):
    command = [sys.executable, "-X", "importtime", "-m", "fastrevisit", *words.split()]
    lines = subprocess.run(command, capture_output=True, text=True).stderr.splitlines()
    imported = {line.split("|")[-1].strip() for line in lines}
    assert "click" in imported and imported.isdisjoint({heavy, "xarray", "matplotlib"})
    assert imported.isdisjoint(
        {"shapely", "pyogrio", "pyproj", "openpyxl", "sqlite3", "charset_normalizer", "dateutil"}
    )


def test_every_parameter_has_a_flag():
    text = run("sweep --help").stdout
    assert all(f"--{name.replace('_', '-')} " in text for name in INPUTS)


def test_the_command_hides_no_module_from_its_libraries():
    """xarray and others look in `sys.modules` for what is in use, and trip on a None."""
    printed = run_python(f"""
import atexit, sys
from fastrevisit.cli.main import main
before = {{name for name, module in sys.modules.items() if module is None}}
hidden = lambda: [name for name in sys.modules.keys() - before if sys.modules[name] is None]
atexit.register(lambda: print("hidden:", hidden()))
sys.argv[1:] = {f"sweep {SSO_FLAGS} --days 30,60 --plot map.png".split()}
main()
""")
    assert printed.stdout.endswith("hidden: []\n")
