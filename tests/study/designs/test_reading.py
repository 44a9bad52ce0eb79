"""The forms of a table of designs, and its bad rows."""

from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from damage import damaged
from designs import CANDIDATES, PAIR, SSO
from hypothesis import given
from hypothesis import strategies as st

import fastrevisit as fr
from fastrevisit.readers.tables import sheets
from fastrevisit.readers.tables.names import parse_row_name
from fastrevisit.study.checks.combination import check_combination
from fastrevisit.study.designs import reading
from fastrevisit.study.parsing import parse_values
from fastrevisit.study.sweepfile import make_sweep, read_sweep, to_toml

SHARED = {"latitude": 40, "days": 5}
ROWS = [
    {"name": "A", "altitude": 500.5, "inclination": "sso", "half_angle": 45},
    {"name": "B, 2", "altitude": 1200, "inclination": 55, "walker": "8/4/1", "swath": 900},
]
CSV = (
    "name,altitude,inclination,walker,half_angle,swath\n"
    'A,500.5,sso,,45,\n"B, 2",1200,55,8/4/1,,900\n'
)


def written(text, name="designs.csv"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")
    return name


def workbook():
    pd.DataFrame(ROWS).to_excel("designs.xlsx", index=False)
    return "designs.xlsx"


FORMS = {
    "csv": lambda: written(CSV),
    "path": lambda: Path(written(CSV)),
    "generator": lambda: iter(ROWS),
    "frame": lambda: pd.DataFrame(ROWS),
    "indexed frame": lambda: pd.DataFrame(ROWS).set_index("name").rename_axis(None),
    "nullable frame": lambda: pd.DataFrame(ROWS).convert_dtypes(),
    "float32": lambda: pd.DataFrame(ROWS).astype({"altitude": "float32"}),
    "records with NaN": lambda: pd.DataFrame(ROWS).to_dict("records"),
    "NumPy records": lambda: pd.DataFrame(ROWS).to_records(index=False),
    "columns": lambda: pd.DataFrame(ROWS).to_dict("list"),
    "pandas' csv": lambda: written(pd.DataFrame(ROWS).to_csv()),
    "with results": lambda: pd.DataFrame(ROWS).assign(max_revisit=3.0, status=0, notes="x"),
    "with a cost": lambda: written(pd.DataFrame(ROWS).assign(**{"#cost": 40}).to_csv()),
    "workbook": workbook,
    "spreadsheet": lambda: written(
        "Our candidates\n\nDesign;Altitude (km);Inc;Walker;Half-angle;Swath;Notes\n"
        ";km;deg;;deg;km;\nA;500,5;SSO;;45°;;first\n\nB, 2;1 200;55;8/4/1;;900 km\n"
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_dataset(form, caplog):
    expected = fr.sweep(designs=ROWS, **SHARED)
    xr.testing.assert_identical(fr.sweep(designs=FORMS[form](), **SHARED), expected)
    assert not caplog.messages


def test_a_sweep_file_names_a_table_or_holds_one():
    written("name,satellites\nPair,fleets/pair.csv\n", "study/designs.csv")
    written(pd.DataFrame(PAIR).to_csv(index=False), "study/fleets/pair.csv")
    shared = "latitude = 40\nswath = 900\n"
    named = written(shared + 'designs = "designs.csv"', "study/named.toml")
    held = written(shared + '[[designs]]\nsatellites = "fleets/pair.csv"', "study/held.toml")
    expected = fr.revisit(satellites=PAIR, latitude=40, swath=900).max_revisit
    for path in (named, held):
        dataset = fr.sweep_file(path)
        assert dataset.max_revisit.item() == expected and dataset.satellites == "pair.csv"
    assert fr.sweep_file(named, designs=[{"satellites": PAIR}] * 2).sizes["design"] == 2


def test_plain_numbers_are_read_exactly_and_as_the_full_reader_does(monkeypatch):
    frame = pd.DataFrame({"altitude": np.random.default_rng(0).uniform(300, 900, 50), "days": 3})
    frame.to_csv("designs.csv")
    with monkeypatch.context() as patch:
        patch.delattr(sheets, "_rows_below")
        quick = reading.parse_designs("designs.csv")
    monkeypatch.setattr(sheets, "_plain_numbers", lambda *_: None)
    for table in (quick, reading.parse_designs("designs.csv")):
        assert table.columns["altitude"].numbers.tolist() == frame.altitude.tolist()
        assert table.places.of(49) == "designs.csv, row 51"


def test_the_table_of_a_sizing_can_be_given_back():
    shared = {"latitude": 40, "half_angle": 50, "days": 9}
    found = fr.smallest_constellation(**shared, altitude=[700, 800], inclination=50, max_revisit=6)
    assert {"satellites", "planes"} < set(found)
    found.to_csv("found.csv", index=False)
    for designs in (found, "found.csv"):
        dataset = fr.sweep(designs=designs, inclination=50, **shared)
        np.testing.assert_allclose(dataset.max_revisit, found.max_revisit)
    with pytest.raises(fr.InputError, match=r"designs\[0\], column planes: .*follows from walker"):
        fr.sweep(designs=found.assign(planes=99), inclination=50, **shared)


@given(st.lists(st.text(" a\t\n\xa0é\x1f", max_size=4), min_size=1, max_size=4))
def test_names_are_read_alike_by_the_quick_way(names):
    table = reading.parse_designs({"name": names})
    assert table.names.coordinate().tolist() == list(map(parse_row_name, names))


def test_a_column_of_other_text_is_ignored_with_a_notice(caplog):
    fr.sweep(**SSO, designs=written("walker,country\n2/1/0,Spain\n"))
    assert "column 'country' is ignored" in caplog.text


BAD_ROWS = [
    ({"altitude": -5}, r", column altitude: altitude = -5: must be from 100"),
    ({"altitude": float("inf")}, r", column altitude: .*finite"),
    ({"altitude": "high"}, r", column altitude: .*must be a number"),
    ({"altitude": True}, r", column altitude"),
    ({"altitude": [500, 600]}, r", column altitude"),
    ({"half_angle": 0}, r", column half_angle"),
    ({"lost": 1.5}, r", column lost: .*whole"),
    ({"walker": "7/3/0"}, r", column walker: .*must divide"),
    ({"satellites": 8}, r", column satellites: .*follows from walker"),
    ({"look": "up"}, r", column look"),
    ({"satellites": "nowhere.tle"}, r", column satellites: nowhere.tle: cannot be read"),
    ({"altitud": 500}, r": unknown column 'altitud'; did you mean altitude"),
    ({"fov": 50}, r": fov is not a parameter"),
    ({"inclination": None}, r": inclination is required"),
    ({"repeat": "15/1"}, r": repeat and altitude cannot"),
    ({"satellites": PAIR}, r": satellites and altitude cannot"),
    ({"min_incidence": 31, "max_incidence": 31}, r": min_incidence = 31: must be less"),
    ({"deadline": 48, "days": 2}, r": deadline = 48: must be under the window"),
    ({"altitude": 160, "altitude_error": 65}, r": altitude_error = 65"),
    ({"min_in_view": 2}, r": min_in_view = 2"),
    ({"eccentricity": 0.01, "method": "continuous"}, r": method = 'continuous'"),
]


@pytest.mark.parametrize(("change", "message"), BAD_ROWS)
def test_a_bad_row_is_named_with_its_column(change, message):
    """The rows around it lie further out in each column, so only a margin can find it."""
    around = [
        {"min_incidence": 20, "max_incidence": 25, "deadline": 1, "days": 1, "altitude": 150},
        {"min_incidence": 40, "max_incidence": 50, "deadline": 99, "days": 9, "altitude": 900},
    ]
    usual = SSO | {"draw": 1, "min_incidence": 22, "max_incidence": 45, "deadline": 5, "days": 5}
    rows = [usual | each for each in (*around, change, {})]
    for row, error in zip(rows, (1, 200, 2, 3), strict=True):
        row.setdefault("altitude_error", error)
        if "method" in change:
            row["altitude_error"] = 0
    with pytest.raises(fr.InputError, match=r"^designs\[2\]" + message):
        fr.sweep(designs=rows)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("altitude,days\n500,1\n\n50,2\n", r"designs.csv, row 4, column altitude: altitude = 50"),
        ("altitude,days\n500,1\n600,0\n", r"designs.csv, row 3, column days"),
        ("altitude\n500\n1.200\n", r"row 3, column altitude: .*may be 1200 or 1.2"),
        ("altitude,days\n500,5,1\n", r"row 2, column 3: '1' has no header"),
        ("altitude,dayz\n500,5\n", r"row 1: unknown column 'dayz'; did you mean days"),
        ("altitude,cost\n500,40\n", r"to keep it as a note, head it '#cost'"),
        ("altitude,Phasing\n500,1\n", r"give the whole pattern in a column walker"),
        ("altitude,T/P/F\n500,Walker 4/2/1\n", r"row 2, column walker: .*satellites/planes"),
        ("altitude,walker\n500,04/02/2001\n", r"row 2, column walker: .*made it a date"),
        ("altitude (mi)\n500\n", r"must be in km"),
        ("altitude,Altitude\n500,600\n", r"altitude is given twice"),
        ("name,altitude\nA,500\nTotal,500\n", r"row 3: 'Total' looks like a summary"),
        ("altitude\n", r"designs.csv has no rows"),
        ("", r"designs.csv: has no header row"),
    ],
)
def test_a_bad_file_is_explained(text, message):
    with pytest.raises(fr.InputError, match=message):
        fr.sweep(**SSO | {"altitude": None}, designs=written(text))


@pytest.mark.parametrize(
    ("designs", "message"),
    [
        ([], "has no rows"),
        (pd.DataFrame({"days": []}), "has no rows"),
        (5, "must be a CSV"),
        ([{"days": 1}, 5], r"designs\[1\] = 5: must be a mapping"),
        ({"days": 5}, "a list with a cell for each design"),
        ({"days": [1, 2], "lost": [1]}, "equally long"),
        ([{"days": 1}, {"latitude": 5}], "latitude is both a keyword and a column of designs"),
        ({"days": np.ones(1_000_001)}, "can have 1,000,000 rows"),
        (iter(dict, None), "can have 1,000,000 rows"),
        ({"days": {"float64": "!"}}, "column days: float64 is damaged"),
        ({"walker": {"values": ["1/1/0"], "index": [3]}}, "column walker: index must give"),
    ],
)
def test_a_bad_table_is_explained(designs, message):
    with pytest.raises(fr.InputError, match=message):
        fr.sweep(**SSO, designs=designs)


def is_accepted(check, keywords):
    try:
        check(keywords)
    except fr.InputError:
        return False
    return True


def test_a_table_is_refused_just_when_one_of_its_rows_is():
    choices = {
        "min_sun_elevation": [None, 0, 10, 20, 30],
        "max_sun_elevation": [20, 40, 50, 60],
        "deadline": [5, 10, 20, 30],
        "days": [1, 2, 3],
        "lost": [0, 0, 0, 1, 2],
        "min_in_view": [1, 1, 1, 1, 2],
        "eccentricity": [0, 0, 0, 0, 0.001],
        "method": ["auto", "auto", "continuous"],
    }
    random = np.random.default_rng(0)
    outcomes = set()
    for _ in range(400):
        names = random.choice(list(choices), 4, replace=False)
        rows = [{name: random.choice(choices[name]) for name in names} for _ in range(8)]
        alone = [
            is_accepted(lambda row: check_combination(parse_values(SSO | row)), row) for row in rows
        ]
        assert is_accepted(make_sweep, SSO | {"designs": rows}) == all(alone), rows
        outcomes.add(all(alone))
    assert outcomes == {True, False}


@pytest.mark.parametrize("text", [CSV, "altitude,inclination,swath\n500,97.4,290\n6e2,50,1000\n"])
def test_a_damaged_file_is_read_or_refused(text):
    read = 0
    for seed in range(400):
        Path("designs.csv").write_bytes(damaged(text.encode(), seed))
        with suppress(fr.InputError):
            read += bool(to_toml(make_sweep(SHARED | {"designs": "designs.csv"})))
    assert 0 < read < 400


def test_a_damaged_stored_table_is_read_or_refused():
    stored = to_toml(make_sweep({"designs": CANDIDATES})).encode()
    read = 0
    for seed in range(400):
        Path("stored.toml").write_bytes(damaged(stored, seed))
        with suppress(fr.InputError):
            read += bool(to_toml(read_sweep("stored.toml", {})))
    assert 0 < read < 400
