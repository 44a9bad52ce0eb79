"""The reader of CSV tables: formatted numbers, rows that are not data, and layouts other than a
fleet's.
"""

import csv
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fastrevisit as fr
from fastrevisit.readers.tables.cells import Origin
from fastrevisit.readers.tables.columns import Column, Layout
from fastrevisit.readers.tables.documents import value_cells
from fastrevisit.readers.tables.sheets import sheet_cells
from fastrevisit.readers.tables.table import checked
from fastrevisit.study.fleets.fleet import parse_fleet
from fastrevisit.study.schema.parameters import PARAMETERS

HEADER, BODY = "name;altitude;inclination\n", "A;500;40\nB;600;50\n"
MEMBERS = [
    {"name": "A", "altitude": 500, "inclination": 40},
    {"name": "B", "altitude": 600, "inclination": 50},
]
PLACES = Layout(
    (
        Column("name", str, aliases=("city",), is_text=True),
        Column("latitude", str, aliases=("lat",), unit="degrees", span=(-90, 90)),
        PARAMETERS["min_elevation"].column(),
        Column("height", float, unit=None),
    ),
    needs="latitude",
    takes_others=True,
)


def saved(text):
    Path("table.csv").write_text(text, "utf-8")
    return Path("table.csv")


@pytest.mark.parametrize(
    ("cell", "altitude"),
    [
        *(
            (cell, 1610.75)
            for cell in ("1,610.75", "1.610,75", "1 610,75", "1\u202f610,75", "1'610.75", "1610,75")
        ),
        *(
            (cell, 1610.75)
            for cell in (
                "１６１０．７５",
                "１，６１０．７５",
                "١٦١٠.٧٥",
                "1,610.75 km",
                "1,61075E+03",
            )
        ),
        ("35\xa0786", 35786),
        ("520,500", 520.5),
        ("100.000", 100),
    ],
)
def test_a_formatted_number_with_one_meaning(cell, altitude):
    assert parse_fleet(saved(f"{HEADER}A;{cell};40"))[0]["altitude"] == altitude


@pytest.mark.parametrize(
    "cell", ["1,610", "1.610", "1,610 km", "1,61.75", "1.610.75", "16,10,75", "5 00", "10²"]
)
def test_a_doubtful_number_is_refused(cell):
    with pytest.raises(fr.InputError, match="row 2, column altitude"):
        parse_fleet(saved(f"{HEADER}A;{cell};40"))


@given(
    hundredths=st.integers(10_000, 10_000_000),
    marks=st.sampled_from([",.", ".,", " ,", "\xa0,", " .", "'.", "’."]),
    delimiter=st.sampled_from(",;\t|"),
    name=st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=8).map(
        "#{}".format
    ),
)
def test_what_a_spreadsheet_writes_is_read_back(hundredths, marks, delimiter, name):
    cell = f"{hundredths / 100:,.2f}".translate(str.maketrans(",.", marks))
    with open("table.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(
            [["name", "altitude", "inclination"], [name, cell, "sso"]]
        )
    assert parse_fleet("table.csv") == [
        {"name": name, "altitude": hundredths / 100, "inclination": "sso"}
    ]


@given(
    position=st.integers(0, 50),
    inserted=st.binary(max_size=3) | st.text('",;\n.0 ([°', max_size=4).map(str.encode),
)
def test_a_mangled_table_gives_a_fleet_or_an_input_error(position, inserted):
    text = (HEADER + ";km;deg\n" + BODY).encode()
    Path("table.csv").write_bytes(text[:position] + inserted + text[position + 1 :])
    try:
        assert all(100 <= member["altitude"] <= 100_000 for member in parse_fleet("table.csv"))
    except fr.InputError as error:
        assert "table.csv" in str(error)


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{HEADER}{units}\n{BODY}"
            for units in (";km;deg", ";-;-", "-;[km];[°]", "Units;(KM);", ";;\n;km;degrees")
        ),
        "name;altitude_km;Inclination / deg\n" + BODY,
        HEADER + BODY.replace("\nB", f"\n{HEADER}B"),
        (HEADER + BODY).replace(";", "\N{FULLWIDTH COMMA}"),
    ],
)
def test_units_and_repeated_headers_are_not_satellites(text):
    assert parse_fleet(saved(text)) == MEMBERS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEADER};km;m\n{BODY}", r"rows 1 and 2: column 'inclination \(m\)' must be in degrees"),
        (f"{HEADER}Spare;-;-\n{BODY}", "row 2, column altitude"),
        (f"{HEADER};furlongs;deg\n{BODY}", "rows 1 and 2: .* must be in km"),
        ("name;altitude_mi;inclination\n" + BODY, "row 1: column 'altitude_mi' must be in km"),
        *(
            (f"{HEADER}{BODY}{label};1100;90\n;;\n", f"row 4: '{label}' looks like a summary")
            for label in ("Total", "TOTAL:", "Grand total", "Average", "合計")
        ),
        (f"{HEADER}{BODY}Total;;\n", "row 4: 'Total'"),
        (f"{HEADER}{BODY}Subtotal;1100;90\n{BODY}", "row 4: 'Subtotal'"),
        ("owner;altitude;inclination\n" + BODY + "Total;1100;90\n", "row 4: 'Total'"),
    ],
)
def test_other_units_and_totals_are_refused_by_name(text, message):
    with pytest.raises(fr.InputError, match=f"table.csv, {message}"):
        parse_fleet(saved(text))


def test_a_name_may_resemble_a_total():
    fleet = parse_fleet(saved(f"{HEADER}Total;500;40\nTotal 2;500;40\n"))
    assert [member["name"] for member in fleet] == ["Total", "Total 2"]


def test_another_layout_with_aliases_and_ignored_columns():
    text = (
        "Our stations\nCity;Population;Lat (deg);min_elevation_deg;Height (m)\n"
        "Madrid;3300000;40,4 N;5;650\n"
    )
    (row,) = checked(sheet_cells("table.csv", text, PLACES), PLACES).rows()
    assert row == {"name": "Madrid", "latitude": "40.4 n", "min_elevation": 5, "height": 650}
    assert row.place == "table.csv, row 3"


def read_mappings(name, items, layout):
    return checked(value_cells(name, items, layout, Origin.KEYWORDS), layout).rows()


def test_the_best_name_wins_but_two_latitudes_are_refused():
    (row,) = read_mappings(
        "sites", [{"city": "Madrid", "Name": "Cebreros", "lat": 40, "owner": 1}], PLACES
    )
    assert row == {"name": "Cebreros", "latitude": "40"}
    with pytest.raises(fr.InputError, match=r"sites\[0\]: latitude is given twice"):
        list(read_mappings("sites", [{"lat": 40, "latitude": 41}], PLACES))
