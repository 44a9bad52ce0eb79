"""Element sets inside other files, among other text, and edited by hand."""

import json
from contextlib import suppress
from itertools import product
from pathlib import Path

import pandas as pd
import pytest
from damage import damaged
from element_sets import KINDS, tle_lines

from fastrevisit import InputError
from fastrevisit.study.fleets.fleet import parse_fleet

A1, A2 = tle_lines("frozen")
B1, B2 = tle_lines("retrograde")
CLEAN = f"A\n{A1}\n{A2}\nB\n{B1}\n{B2}\n"
RECORDS = [{"name": "A", "line1": A1, "line2": A2}, {"name": "B", "line1": B1, "line2": B2}]


def fleet_of(text):
    Path("sets.txt").write_text(text, "utf-8")
    return parse_fleet("sets.txt")


def essence(fleet):
    """The names, and all that SGP4 takes."""
    names = "satnum jdsatepoch jdsatepochF bstar inclo nodeo ecco argpo mo no_kozai".split()
    satrecs = [row["set"].satrec() for row in fleet]
    elements = [[getattr(satrec, name) for name in names] for satrec in satrecs]
    return [row["name"] for row in fleet], elements


FORMS = {
    "records": json.dumps(RECORDS),
    "wrapped records": json.dumps({"count": 2, "member": RECORDS}),
    "pasted": json.dumps(
        [RECORDS[0] | {"name": "0\xa0A", "line1": A1.replace(" ", "\xa0")}, RECORDS[1]]
    ),
    "keyed pairs": json.dumps({"A": [A1, A2], "B": [B1, B2]}),
    "keyed text": json.dumps({"A": f"{A1}\r\n{A2}", "B": f"{B1}\r\n{B2}"}),
    "triples": json.dumps([["A", A1, A2], ["B", B1, B2]]),
    "a list of lines": json.dumps(CLEAN.splitlines()),
    "nested": json.dumps(
        [{"satname": "A", "tle": {"l1": A1, "l2": A2}}, {"satname": "B", "tle": [B1, B2]}]
    ),
    "CSV": f"id,OBJECT_NAME,TLE_LINE1,TLE_LINE2\n1,A,{A1},{A2}\n2,B,{B1},{B2}\n",
    "CSV with no header": f"A;{A1};{A2}\nB;{B1};{B2}\n",
    "CSV with other headers": f"Name\tFirst\tSecond\nA\t{A1}\t{A2}\nB\t{B1}\t{B2}\n",
    "CSV with a set in a cell": f'name,tle\nA,"{A1}\n{A2}"\nB,"{B1}\n{B2}"\n',
    "a title": f"Elements for the week\n\n2 satellites, as of 12:00\n{CLEAN}",
    "no checksums": f"A\n{A1[:68]}\n{A2[:68]}\nB\n{B1[:68]}\n{B2[:68]}",
    "indented": CLEAN.replace("\n", "  \n    "),
    "squeezed": "\n".join(" ".join(line.split()) for line in CLEAN.splitlines()),
    "ended after the mean motion": CLEAN.replace(A2, A2[:63]).replace(B2, B2[:63]),
    "keyed": f"[0]\nNAME=A\nTLE1={A1}\nTLE2={A2}\nSTATUS=0\n[1]\nTLE1={B1}\nTLE2={B2}\nNAME=B\n",
    "keyed, with no sections": f"name=A\nTLE1={A1}\nTLE2={A2}\nname=B\nTLE1={B1}\nTLE2={B2}\n",
    "keyed, under plain names": f"A\nTLE1={A1}\nTLE2={A2}\nB\nTLE1={B1}\nTLE2={B2}\n",
    "YAML": "satellites:\n"
    + "".join(
        "  - name: {name}\n    line1: '{line1}'\n    line2: '{line2}'\n".format(**each)
        for each in RECORDS
    ),
    "a legend": f"Key: inclination, RAAN, eccentricity, mean motion\n{CLEAN}",
    "a web page": f"<html><body><pre>\n{CLEAN}",
    "a comment": f"# Source: ours, TLE, 2027\nTLE = two lines\n{CLEAN}",
    "a bulletin's words": CLEAN.replace(A2, f"{A2}\nMean motion:   {A2[52:63]} rev/day"),
    "a decimal more": CLEAN.replace(A2, f"{A2[:16]}0{A2[16:25]}0{A2[25:]}"),
}


@pytest.mark.parametrize("form", FORMS)
def test_it_is_read_as_the_clean_file(form, caplog):
    assert essence(fleet_of(FORMS[form])) == essence(fleet_of(CLEAN))
    assert not caplog.text


def test_lines_in_python_values():
    for value in (RECORDS, pd.DataFrame(RECORDS)):
        assert essence(parse_fleet(value)) == essence(fleet_of(CLEAN))


@pytest.mark.parametrize("names", [("1", "2"), ("25544", "2021-035A"), ("1 A", "2 B")])
def test_names_that_are_numbers(names):
    text = f"{names[0]}\n{A1}\n{A2}\n{names[1]}\n{B1}\n{B2}"
    assert essence(fleet_of(text))[0] == list(names)


def test_an_edited_line_is_read_as_edited_with_a_notice(caplog):
    digit = str((int(A2[23]) + 1) % 10)
    edited = fleet_of(CLEAN.replace(A2, A2[:23] + digit + A2[24:]))
    assert edited[0]["set"].lines[1][23] == digit
    assert f"sets.txt, line 3: the checksum is {A2[-1]}, but the line adds up to" in caplog.text


def test_text_after_a_set_may_be_the_name_of_a_lost_one(caplog):
    assert essence(fleet_of(f"{CLEAN}C\n"))[0] == ["A", "B"]
    assert "line 7: 'C' has no element set after it" in caplog.text


OMM = {
    "OBJECT_NAME": "C",
    "EPOCH": "2027-01-10T12:00:00",
    "MEAN_MOTION": 15.1,
    "ECCENTRICITY": 0.001,
    "INCLINATION": 97,
    "RA_OF_ASC_NODE": 120,
    "ARG_OF_PERICENTER": 80,
    "MEAN_ANOMALY": 200,
    "BSTAR": 0,
}
OMM_TABLE = pd.DataFrame([OMM]).to_csv(index=False)
OTHERS = {
    "an OMM table": OMM_TABLE,
    "its rows alone": OMM_TABLE.partition("\n")[2],
    "a table of orbits": "name,altitude,inclination\nC,600,50\n",
    "a table of letters": "name,a,e,i\nC,7000,0,50\n",
    "JSON": json.dumps([OMM]) + "\n",
    "KVN": "".join(f"{key} = {value}\n" for key, value in OMM.items()),
    "XML": "<segment>" + "".join(f"<{k}>{v}</{k}>" for k, v in OMM.items()) + "</segment>\n",
    "keyed lines": f"NAME=C\nTLE1={A1}\nTLE2={A2}\n",
}


@pytest.mark.parametrize("repeats", [1, 200])
@pytest.mark.parametrize("other", OTHERS)
def test_joined_files_lose_no_satellite(other, repeats):
    for text in (CLEAN * repeats + OTHERS[other], OTHERS[other] + CLEAN * repeats):
        with suppress(InputError):
            assert sorted(row["name"] for row in fleet_of(text)) == sorted("AB" * repeats + "C")


@pytest.mark.parametrize(("first", "second"), list(product(OTHERS, repeat=2)))
def test_nor_do_any_two_other_forms(first, second):
    with suppress(InputError):
        assert len(fleet_of(OTHERS[first] + OTHERS[second])) == 2


@pytest.mark.parametrize(
    "other", [[{"altitude": 500, "inclination": 97}], {"line1": None, "line2": None}]
)
def test_nor_does_a_mapping(other):
    with pytest.raises(InputError, match="'planned': it holds no element set, though others do"):
        fleet_of(json.dumps({"flying": [OMM], "planned": other}))


@pytest.mark.parametrize("other", ["an OMM table", "a table of orbits"])
def test_tles_above_a_table_fly_with_it(other):
    assert [row["name"] for row in fleet_of(CLEAN * 50 + OTHERS[other])] == list("AB" * 50 + "C")


@pytest.mark.parametrize(
    "document", [{"data": [OMM]}, {"a": {"b": [OMM]}}, {"C": OMM}, [{"id": 1, "omm": OMM}]]
)
def test_omms_under_any_key(document):
    assert fleet_of(json.dumps(document)) == parse_fleet([OMM])


def test_a_set_keeps_its_sensor_in_any_kind_of_table():
    row = OMM | {"swath": 185}
    for text in (json.dumps([row]), pd.DataFrame([row]).to_csv(index=False)):
        assert fleet_of(text) == parse_fleet([row]) and fleet_of(text)[0]["swath"] == 185


def test_a_row_keeps_its_sensor_beside_a_row_of_an_orbit():
    fleet = fleet_of(
        f"name,line1,line2,altitude,inclination,swath\nA,{A1},{A2},,,185\nN,,,600,50,90"
    )
    assert [(row["name"], row["swath"], "set" in row) for row in fleet] == [
        ("A", 185, True),
        ("N", 90, False),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace(A2, A2[:60]), "line 3: .*cut short"),
        (CLEAN.replace(A2, A2[:10] + "x" + A2[11:]), "line 3: this is not line 2"),
        (CLEAN.replace(B1, "> " + B1), "line 5: this looks like a line of a TLE"),
        (CLEAN.replace(B1 + "\n", ""), "line 5: .*line 1 is missing"),
        (json.dumps([RECORDS[0], {"name": "B", "line1": B1}]), "set 2: line 2 .* is missing"),
        (json.dumps([RECORDS[0], {"name": "B"}]), "set 2: it holds no TLE"),
        (f"name,line1,line2\nA,{A1},{A2}\nB,{B1},{B2[:50]}", "row 3: .*cut short"),
        (f"name,line1,line2\nA,{A1},{A2}\nB,,", "row 3"),
    ],
    ids=range(8),
)
def test_a_line_that_does_not_parse_is_an_error(text, message):
    with pytest.raises(InputError, match=message):
        fleet_of(text)


@pytest.mark.parametrize("kind", KINDS)
def test_losing_a_character_never_quietly_changes_an_orbit(kind, caplog):
    lines = tle_lines(kind)
    whole = "\n".join(lines)
    expected = essence(fleet_of(whole))
    for position in range(len(whole)):
        caplog.clear()
        with suppress(InputError):
            found = essence(fleet_of(whole[:position] + whole[position + 1 :]))
            assert found == expected or caplog.text, position


@pytest.mark.parametrize(
    "text",
    [
        "CCSDS_OEM_VERS = 2.0\nCREATION_DATE = 2027-01-01T00:00:00\n",
        '<?xml version="1.0"?><ndm><oem id="CCSDS_OEM_VERS" version="2.0"></oem></ndm>',
        "stk.v.12.0\nBEGIN Ephemeris\nNumberOfEphemerisPoints 2\n",
    ],
)
def test_an_ephemeris_is_told_what_to_bring(text):
    with pytest.raises(InputError, match=r"an ephemeris .* is not supported\. Bring a TLE or an"):
        fleet_of(text)


@pytest.mark.parametrize(
    "form", ["a title", "keyed", "YAML", "squeezed", "nested", "CSV", "CSV with no header"]
)
def test_a_damaged_file_is_read_or_refused(form):
    read = 0
    for seed in range(400):
        Path("sets.txt").write_bytes(damaged(FORMS[form].encode(), seed))
        with suppress(InputError):
            read += bool(parse_fleet("sets.txt"))
    assert 0 < read < 400
