"""Names outside ASCII, where no locale is set and Python is told not to make up for it."""

import json
import os
import sys
from pathlib import Path

import pytest
from commands import run_process, run_python
from element_sets import tle_text

import fastrevisit as fr

pytestmark = pytest.mark.skipif(
    sys.platform != "linux", reason="other systems name files in Unicode"
)

ASCII = {
    "env": os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"},
    "encoding": "utf-8",
}
DESIGN = "--altitude 500 --inclination 50 --half-angle 45 --days 3"
FILES = {
    "sítios.csv": "name,lat,lon\nSão Paulo,-23,-46\nÉvora,38,-8\n",
    "frota.csv": "name,altitude,inclination,file\nÁguia,500,50,\n,,,çá.tle\n",
    "çá.tle": tle_text("frozen"),
    "área, nova.json": json.dumps({"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1]]]}),
    "é.toml": 'sites = "sítios.csv"\naltitude = [500, 600]\ninclination = 50\nhalf_angle = 45\n',
}


@pytest.fixture(autouse=True)
def files():
    for name, text in FILES.items():
        Path(name).write_text(text, "utf-8")


def test_a_table_in_a_pipe_keeps_its_names():
    assert '"São Paulo"' in run_process(f"accesses {DESIGN} --sites sítios.csv", **ASCII).stdout


def test_a_flag_picks_a_satellite_from_a_table_that_names_a_file():
    flags = "--satellites frota.csv --only águia --latitude 3 --longitude 0 --half-angle 45"
    assert '"Águia"' in run_process(f"accesses {flags}", **ASCII).stdout


def test_a_sweep_with_such_files_labels_and_titles():
    finished = run_process(
        "sweep é.toml -o mapá.nc --plot é.png --sel site=Évora --title Olá", **ASCII
    )
    assert (
        "mapá.nc" in finished.stdout and "Wrote é.png" in finished.stderr and Path("é.png").exists()
    )
    assert "Évora" in run_process("info mapá.nc", **ASCII).stdout
    with fr.load("mapá.nc") as dataset:
        assert dataset.attrs["title"] == "Olá"


def test_a_region_is_labelled_by_its_file():
    assert (
        "área, nova"
        in run_process(f"sweep {DESIGN} --region 0..1 --region", "área, nova.json", **ASCII).stdout
    )


def test_paths_in_python():
    program = (
        "import fastrevisit as fr; fr.sweep_file('é.toml', output='é.nc'); "
        "print(ascii(fr.load('é.nc').site[1].item()))"
    )
    assert run_python(program.replace("é", "\\xe9"), **ASCII).stdout == "'\\xc9vora'\n"
