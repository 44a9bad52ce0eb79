"""A table of designs at the command line."""

from pathlib import Path

import pytest
from commands import run
from designs import SSO

import fastrevisit as fr

FLAGS = "sweep --designs designs.csv --inclination sso --latitude 40 --half-angle 45"


@pytest.fixture(autouse=True)
def table(in_scratch_folder):
    text = "name,altitude,walker\nOne\x1b[2J,500,\n四機,700,4/2/1\n"
    Path("designs.csv").write_text(text, encoding="utf-8")


def test_a_few_designs_print_side_by_side_and_so_does_their_file():
    printed = run(f"{FLAGS} -o designs.nc --plot bars.png").stdout
    waits = [fr.revisit(**SSO), fr.revisit(**SSO | {"altitude": 700}, walker="4/2/1")]
    lines = printed.splitlines()[2:]
    rows = {line.split()[0]: line.split()[1:] for line in lines}
    assert rows["design"] == ["One\\u001b[2J", "四機"] and rows["walker"] == ["1/1/0", "4/2/1"]
    assert rows["max_revisit"][::2] == [f"{each.max_revisit:.2f}" for each in waits]
    assert len({len(line) for line in lines[1:]}) == 1 and len(lines[0]) == len(lines[1]) - 2
    assert "\n".join(lines) in run("info designs.nc").stdout
    assert Path("bars.png").stat().st_size > 5000


def test_a_narrow_terminal_folds_the_table(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    printed = run(FLAGS).stdout
    assert printed.count("max_revisit") == 2


def test_a_crossed_table_is_summed_up_and_estimated():
    printed = run(f"{FLAGS} --days 5,10").stdout
    assert "shortest at            design 四機, window" in printed
    assert "2 design x 2 days" in run(f"{FLAGS} --days 5,10 --dry-run").stdout


@pytest.mark.parametrize(
    "command", ["map", "size --max-revisit 9", "export -o sets.tle", "explore"]
)
def test_other_commands_refuse_a_file_that_has_a_table(command):
    shared = 'inclination = "sso"\nregion = "0..9"\nhalf_angle = 45\n'
    Path("study.toml").write_text(shared + 'designs = "designs.csv"')
    assert "designs is for a sweep" in run(f"{command} study.toml", status=2).stderr
