"""Tables from .xlsx workbooks."""

import re
import zipfile
from contextlib import suppress
from datetime import datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest
from damage import damaged
from element_sets import tle_lines

from fastrevisit import InputError
from fastrevisit.study.fleets.fleet import parse_fleet
from fastrevisit.study.regions.region import parse_region
from fastrevisit.study.sites.site_list import parse_sites
from tools.map_files import zipped

SITES = [
    ["Name", "Latitude", "Longitude", "Mask"],
    ["Cádiz", 36.5, -6.25, 5],
    [7, "33.5 S", 151, 9],
]
SHEET = "xl/worksheets/sheet1.xml"


def workbook_of(**sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return workbook


def saved(workbook):
    workbook.save("book.xlsx")
    return Path("book.xlsx")


def parts_of(workbook):
    with zipfile.ZipFile(saved(workbook)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def assert_holds_the_sites(path):
    sites = parse_sites(path)
    assert list(sites.names) == ["Cádiz", "7"] and sites.min_elevations.tolist() == [5, 9]
    assert sites.latitudes.tolist() == [36.5, -33.5] and sites.longitudes.tolist() == [-6.25, 151]


def test_a_table_under_a_title_and_beside_a_margin(caplog):
    rows = [["Our stations"], [], *([None, *row] for row in SITES), [None] * 9]
    assert_holds_the_sites(saved(workbook_of(Stations=rows)))
    assert not caplog.text


def test_the_first_visible_sheet_that_suits_is_read(caplog):
    other = [SITES[0], ["Elsewhere", 1, 2, 3]]
    workbook = workbook_of(Notes=[["Read me"]], Old=other, Stations=SITES, Spares=other)
    workbook["Old"].sheet_state = "hidden"
    assert_holds_the_sites(saved(workbook))
    assert "only the sheet 'Stations' is read, and not 'Spares'" in caplog.text


def test_dates_times_and_merged_cells_of_a_fleet():
    rows = [
        ["altitude", "inclination", "raan", "epoch", "ltan"],
        [600, 97.5, 10, datetime(2027, 6, 1, 10, 30)],
        [None, 50, 20, None, time(10, 30)],
    ]
    workbook = workbook_of(Fleet=rows)
    workbook["Fleet"].merge_cells("A2:A3")
    expected = [
        {"altitude": 600, "inclination": 97.5, "raan": 10, "epoch": "2027-06-01T10:30"},
        {"altitude": 600, "inclination": 50, "raan": 20, "ltan": "10:30"},
    ]
    assert parse_fleet(saved(workbook)) == parse_fleet(expected)


def test_the_lines_of_element_sets():
    first, second = tle_lines("frozen")
    path = saved(workbook_of(Sets=[["name", "line1", "line2"], ["A", first, second]]))
    assert parse_fleet(path) == parse_fleet([{"name": "A", "line1": first, "line2": second}])


def test_a_formula_counts_by_its_stored_result():
    workbook = workbook_of(Stations=SITES)
    workbook["Stations"]["D2"] = "=2+3"
    with pytest.raises(InputError, match="cell D2 has a formula with no result"):
        parse_sites(saved(workbook))
    parts = parts_of(workbook)
    for no_value in (b"<v />", b"<v/>", b"<v></v>"):
        parts[SHEET] = parts[SHEET].replace(no_value, b"<v>5</v>")
    assert_holds_the_sites(zipped("book.xlsx", parts))


def with_results(*results):
    """A workbook whose masks are formulas, as a program that computes none of them saves it."""
    workbook = workbook_of(Stations=[SITES[0], *([n, 1, 2, "=A1"] for n in range(len(results)))])
    parts = parts_of(workbook)
    assert b"fullCalcOnLoad" in parts["xl/workbook.xml"]
    for result in results:
        parts[SHEET] = re.sub(rb"<v ?/>|<v></v>", b"<v>%d</v>" % result, parts[SHEET], count=1)
    return parts


def test_zeros_that_stand_in_for_results_are_refused_and_real_ones_are_not():
    parts = with_results(0, 0)
    with pytest.raises(InputError, match="cell D2 has a formula .* never computed"):
        parse_sites(zipped("book.xlsx", parts))
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b'fullCalcOnLoad="1"', b"")
    assert parse_sites(zipped("book.xlsx", parts)).min_elevations.tolist() == [0, 0]
    assert parse_sites(zipped("book.xlsx", with_results(0, 5))).min_elevations.tolist() == [0, 5]


def test_hidden_rows_are_counted(caplog):
    workbook = workbook_of(Stations=SITES)
    for number in (2, 3, 9):  # the last is empty
        workbook["Stations"].row_dimensions[number].hidden = True
    assert_holds_the_sites(saved(workbook))
    assert "hidden or filtered rows" in caplog.text and "2 such rows, from row 2" in caplog.text


@pytest.mark.parametrize(
    ("value", "form", "clock"),
    [
        (time(10, 29, 59, 700_000), "h:mm", "10:30"),
        (0.4375 + 0.25 / 86400, "h:mm:ss.00", "10:30"),
        (timedelta(hours=25, minutes=30), "[h]:mm", "01:30"),
        (1.0625, "h:mm", "01:30"),
        (1.0, "h:mm", "00:00"),
        (0.999999, "h:mm", "00:00"),
    ],
)
def test_a_time_of_day_as_a_formula_leaves_it(value, form, clock):
    workbook = workbook_of(Fleet=[["altitude", "inclination", "ltan"], [600, 50, value]])
    workbook["Fleet"]["C2"].number_format = form
    assert str(parse_fleet(saved(workbook))[0]["ltan"]) == clock


@pytest.mark.parametrize("header", ["cloud cover", "Cloud cover (%)"])
def test_a_percentage_is_read_as_it_is_shown(header):
    workbook = workbook_of(Sites=[["lat", "lon", header], [1, 2, 0.07]])
    workbook["Sites"]["C2"].number_format = "0%"
    assert parse_sites(saved(workbook)).cloud_covers.tolist() == [0.07]


def test_an_error_names_the_row_as_the_sheet_numbers_it():
    rows = [["Title"], [], *SITES, ["Lost", "#REF!", 0]]
    with pytest.raises(InputError, match=r"book\.xlsx, row 6, column latitude: .*#REF!"):
        parse_sites(saved(workbook_of(Stations=rows)))


def test_what_is_refused():
    parts = parts_of(workbook_of(Stations=SITES))
    with pytest.raises(InputError, match="needs three vertices; for points, give it as sites"):
        parse_region("book.xlsx")
    parts[SHEET] = b'<!DOCTYPE a [<!ENTITY b "c">]>' + parts[SHEET]
    with pytest.raises(InputError, match="has a DOCTYPE"):
        parse_sites(zipped("book.xlsx", parts))
    Path("old.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    with pytest.raises(InputError, match=r"an \.xls workbook.* Bring a table \(CSV, \.xlsx"):
        parse_sites("old.xls")


def test_a_damaged_workbook_is_read_or_refused():
    parts = parts_of(workbook_of(Stations=SITES))
    read = 0
    for seed in range(300):
        name = SHEET if seed % 2 else list(parts)[seed // 2 % len(parts)]
        with suppress(InputError):
            parse_sites(zipped("book.xlsx", parts | {name: damaged(parts[name], seed)}))
            read += 1
    assert 0 < read < 300
