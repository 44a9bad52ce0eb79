"""From element sets and rows to the satellites that fly. No kernel runs here."""

import json
import math
import pickle
import tomllib
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sgp4 import omm
from sgp4.api import Satrec
from sgp4.io import fix_checksum
from skyfield.api import EarthSatellite

from fastrevisit import InputError
from fastrevisit.cli.options import given_parameters
from fastrevisit.study.fleets.fleet import parse_fleet
from fastrevisit.study.labels import LocalTime, parse_utc
from fastrevisit.study.methods import grid_need
from fastrevisit.study.sweepfile import make_sweep, read_sweep, to_toml

ORBIT = {"altitude": 500, "inclination": 50}
TARGET = {"latitude": 40, "days": 2}
OMM = {
    "OBJECT_NAME": "HERON [A]",
    "OBJECT_ID": "2026-001A",
    "NORAD_CAT_ID": 70001,
    "EPOCH": "2027-01-10T12:34:56.789012",
    "MEAN_MOTION": 15.123456789012,
    "ECCENTRICITY": 0.00123456789,
    "INCLINATION": 97.4123456,
    "RA_OF_ASC_NODE": 120.5,
    "ARG_OF_PERICENTER": 80.25,
    "MEAN_ANOMALY": 200.75,
    "BSTAR": 0.000312345678,
    "MEAN_MOTION_DOT": 1e-5,
    "MEAN_MOTION_DDOT": 0,
    "EPHEMERIS_TYPE": 0,
    "CLASSIFICATION_TYPE": "U",
    "ELEMENT_SET_NO": 999,
    "REV_AT_EPOCH": 12,
}
XML = "".join(f"<{key}>{value}</{key}>" for key, value in OMM.items())
OMM_FILES = {
    "json": json.dumps([OMM]),
    "csv": ",".join(OMM) + "\n" + ",".join(map(str, OMM.values())),
    "spreadsheet": ";".join(OMM)
    + "\n"
    + ";".join(str(value).replace(".", ",") for value in OMM.values()),
    "kvn": "CCSDS_OMM_VERS = 2.0\nCOMMENT made up\n"
    + "".join(
        f"{key} = {value}{' [deg]' * (key == 'INCLINATION')}\n" for key, value in OMM.items()
    ),
    "xml": '<?xml version="1.0" encoding="UTF-8"?>\n<omm><body>\n'
    f"<segment>{XML}</segment></body></omm>",
}


def lines(number="70001", day=10.52, node=120.5, motion=15.1, drag=" 31000-3"):
    return (
        fix_checksum(f"1 {number}U 26001A   27{day:012.8f}  .00001000  00000+0 {drag} 0  999"),
        fix_checksum(
            f"2 {number}  97.4000 {node:8.4f} 0012000  80.0000 200.0000 {motion:11.8f}   12"
        ),
    )


def tle(name, *args, **changes):
    return "\n".join([name, *lines(*args, **changes), ""])


THREE = tle("HERON 1") + tle("HERON  2 [B]", "70002", day=11.3) + tle("0 EGRET", "A0003", day=12.99)


def saved(text, name="fleet.txt", encoding="utf-8"):
    Path(name).write_text(text, encoding)
    return name


def sweep_of(satellites, **more):
    return make_sweep({"satellites": satellites, "half_angle": 30} | TARGET | more)


def members(satellites, **more):
    return sweep_of(satellites, **more).study.members()


def names(satellites, **more):
    return [member.get("name") for member in members(satellites, **more)]


def position(satrec):
    return satrec.sgp4(2461425.5, 0.25)[1]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_loosely_kept_tle_file(encoding):
    text = "Our birds\n" + (THREE + "\n".join(lines("00004"))).replace("\n", "  \n\n")
    fleet = members(saved(text, encoding=encoding))
    assert [member["name"] for member in fleet] == ["HERON 1", "HERON  2 [B]", "EGRET", "4"]
    assert position(fleet[0]["satrec"]) == position(Satrec.twoline2rv(*lines()))


@pytest.mark.parametrize("form", OMM_FILES)
def test_each_form_of_omm_flies_as_the_sgp4_package_reads_it(form):
    omm.initialize(expected := Satrec(), OMM)
    (member,) = members(saved(OMM_FILES[form]))
    assert member["name"] == "HERON [A]"
    assert position(member["satrec"]) == pytest.approx(position(expected), abs=1e-5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (THREE[:-9], "line 9: .*cut short"),
        (THREE[:-70], "line 8: .*line 2 is missing"),
        (THREE.replace("0012000", "OO12000", 1), "line 3: .*not a number"),
        (THREE + tle("IBIS", motion=19.5), "line 11: SGP4 rejects"),
        ("\n".join([lines()[0], lines("70002")[1]]), "line 1: .*70001.*70002"),
        (OMM_FILES["kvn"] + "MEAN_ELEMENT_THEORY = DSST", "line 3: .*must be SGP4"),
        (OMM_FILES["csv"].replace("0.00123456789", "1.2"), "row 2: ECCENTRICITY"),
        (OMM_FILES["json"].replace("BSTAR", "B"), "set 1: BSTAR is missing"),
        (
            OMM_FILES["xml"].replace("<omm>", '<!DOCTYPE omm [<!ENTITY a "b">]><omm>&a;'),
            "line 2: .*DOCTYPE",
        ),
    ],
)
def test_a_damaged_set_is_refused_by_its_place(text, message):
    with pytest.raises(InputError, match=message):
        parse_fleet(saved(text))


@pytest.mark.parametrize(
    ("field", "bstar"),
    [
        ("        ", 0),
        ("     0  ", 0),
        ("     0 0", 0),
        ("   310-3", 3.1e-6),
        ("-31   -3", -3.1e-4),
        (" 31000 0", 0.31),
    ],
)
def test_a_blank_in_b_star_is_a_zero(field, bstar):
    first, second = lines(drag=field)
    first = fix_checksum(first[:44] + " " * 8 + first[52:])  # and the second derivative
    (member,) = members(saved(f"{first}\n{second}"))
    assert member["satrec"].bstar == pytest.approx(bstar) and member["satrec"].nddot == 0
    assert all(map(math.isfinite, member["satrec"].sgp4(2461416.5, 0.25)[1]))


@pytest.mark.parametrize("form", OMM_FILES)
def test_a_blank_b_star_in_an_omm_is_zero(form):
    blank = "null" if form == "json" else ""
    text = OMM_FILES[form].replace("0.000312345678", blank).replace("0,000312345678", blank)
    assert members(saved(text))[0]["satrec"].bstar == 0


@given(st.data())
def test_every_line_that_is_accepted_means_what_its_columns_say(data):
    """Any digits may be blank, as a Fortran program or a careless one writes them."""
    first, second = map(
        list, lines(number="00001", day=1.52, node=0.5, motion=2.00561234, drag=" 00310-3")
    )
    for line in (first, second):
        for column in data.draw(
            st.sets(st.sampled_from([n for n in range(18, 68) if line[n] == "0"]), max_size=8)
        ):
            line[column] = " "
    with suppress(InputError):
        (member,) = members(
            saved("\n".join(fix_checksum("".join(line)) for line in (first, second)))
        )
        whole = Satrec.twoline2rv(
            *lines(number="00001", day=1.52, node=0.5, motion=2.00561234, drag=" 00310-3")
        )
        assert position(member["satrec"]) == position(whole)


@pytest.mark.parametrize(
    ("key", "value", "unit"),
    [
        ("INCLINATION", math.radians(OMM["INCLINATION"]), "rad"),
        ("MEAN_ANOMALY", math.radians(OMM["MEAN_ANOMALY"]), "Radians"),
        ("MEAN_MOTION", OMM["MEAN_MOTION"] * math.tau / 1440, "rad/min"),
        ("MEAN_MOTION", OMM["MEAN_MOTION"], "rev/day"),
        ("BSTAR", OMM["BSTAR"], "1/ER"),
        ("BSTAR", OMM["BSTAR"], "1/[Earth radii]"),
        ("MEAN_MOTION_DOT", 0, "rev/day**2"),
    ],
)
def test_a_unit_in_an_omm_is_converted(key, value, unit):
    expected = position(members([OMM])[0]["satrec"])
    kvn = "".join(f"{name} = {text}\n" for name, text in (OMM | {key: f"{value} [{unit}]"}).items())
    xml = OMM_FILES["xml"].replace(f"<{key}>{OMM[key]}", f'<{key} units="{unit}">{value}')
    for text in (kvn, xml):
        assert position(members(saved(text))[0]["satrec"]) == pytest.approx(expected, abs=1e-5)


def with_type(number):
    first, second = lines()
    return fix_checksum(first[:62] + str(number) + first[63:]), second


def with_no_number_for_drag():
    omm.initialize(satrec := Satrec(), OMM | {"BSTAR": "nan"})
    return satrec


def in_year(year, day):
    first, second = lines(day=day)
    return fix_checksum(f"{first[:18]}{year}{first[20:]}"), second


@pytest.mark.parametrize(
    ("fleet", "message"),
    [
        ("\n".join(with_type(4)), "line 1: ephemeris type 4 is SGP4-XP"),
        ("\n".join(with_type(6)), "line 1: ephemeris type 6"),
        ([Satrec.twoline2rv(*with_type(4))], r"satellites\[0\]: ephemeris type 4"),
        ([EarthSatellite(*with_type(4))], "SGP4-XP"),
        ([OMM | {"EPHEMERIS_TYPE": "4.0"}], "SGP4-XP"),
        ("\n".join(lines(day=0.5)), "line 1: the epoch is on day 000 of 2027"),
        ("\n".join(lines(day=366.5)), "line 1: the epoch is on day 366 of 2027"),
        ("\n".join(in_year(28, 367.1)), "day 367 of 2028"),
        ([Satrec.twoline2rv(*lines(day=366.5))], "day 366 of 2027"),
        ([OMM | {"EPOCH": "2027-000T12:00:00"}], "EPOCH = .2027-000"),
        ([OMM | {"EPOCH": "2027-366T12:00:00"}], "EPOCH = .2027-366"),
        (
            OMM_FILES["kvn"].replace("[deg]", "[grad]"),
            "line 3: INCLINATION is marked 'grad', and must be in deg or",
        ),
        (
            OMM_FILES["csv"].replace("INCLINATION", "INCLINATION (rad)"),
            "row 2: INCLINATION = '97.4123456 .rad.': must be from 0 to 180",
        ),
        (
            OMM_FILES["kvn"].replace("0.000312345678", "NaN"),
            "line 3: BSTAR = 'NaN': must be a finite number",
        ),
        (
            OMM_FILES["json"].replace("120.5", "Infinity"),
            "set 1: RA_OF_ASC_NODE = inf: must be a finite",
        ),
        ([with_no_number_for_drag()], r"satellites\[0\]: BSTAR = nan: must be a finite"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "",
)
def test_a_set_that_would_fly_to_the_wrong_place_is_refused(fleet, message):
    with pytest.raises(InputError, match=message):
        parse_fleet(saved(fleet) if isinstance(fleet, str) else fleet)


def test_the_last_day_of_a_year_is_an_epoch():
    sets = [
        saved("\n".join(in_year(27, 365.9)), "a.tle"),
        saved("\n".join(in_year(28, 366.9)), "b.tle"),
    ]
    sets += [OMM | {"EPOCH": "2028-366T21:36:00"}, Satrec.twoline2rv(*in_year(28, 366.9))]
    assert [str(sweep_of([each]).study.value("start"))[:13] for each in sets] == [
        "2027-12-31T21",
        *["2028-12-31T21"] * 3,
    ]


ROWS = (
    "name,sma (m),inc,ecc,true anomaly,osculating,walker,epoch,swath\n"
    "A,7000000,sso,0.01,30,yes,4/2/1,2027-01-01,90\n"
)


@given(
    st.sampled_from([THREE, ROWS, *OMM_FILES.values()]),
    st.integers(0, 700),
    st.integers(0, 3),
    st.text('0189 .,-+eE\n"<>&=[]{}A٣', max_size=4),
)
def test_a_mangled_file_gives_satellites_or_an_input_error(text, where, cut, inserted):
    where %= len(text)
    with suppress(InputError):
        assert members(saved(text[:where] + inserted + text[where + cut :]))


def test_objects_rows_and_paths_mix():
    satrec, skyfield = Satrec.twoline2rv(*lines("70008")), EarthSatellite(*lines("70009"), "IBIS")
    fleet = members([satrec, ORBIT, skyfield, saved(tle("HERON"))])
    assert [member.get("name") for member in fleet] == ["70008", None, "IBIS", "HERON"]
    assert position(fleet[0]["satrec"]) == pytest.approx(position(satrec), abs=1e-6)
    assert names(skyfield) == ["IBIS"]


@pytest.mark.parametrize(
    ("only", "kept"),
    [
        ("heron*", ["HERON 1", "HERON  2 [B]", None]),
        ("*2 [b]", ["HERON  2 [B]", None]),
        ([70001, "spare"], ["HERON 1", "Spare", None]),
        ("a0003, heron 1", ["HERON 1", "EGRET", None]),
        (100003, ["EGRET", None]),
    ],
)
def test_only_picks_from_both_fleets(only, kept):
    assert names(saved(THREE), alongside=[ORBIT | {"name": "Spare"}, ORBIT], only=only) == kept


def test_the_default_start_follows_the_newest_set_that_is_kept():
    assert str(sweep_of(saved(THREE)).study.value("start")) == "2027-01-12T23:00:00"
    saved('satellites = "fleet.txt"\nlatitude = 0\nswath = 90', "study.toml")
    assert (
        str(read_sweep("study.toml", {"only": "HERON*"}).study.value("start"))
        == "2027-01-11T07:00:00"
    )


def test_the_set_nearest_the_start_flies():
    history = saved(tle("OBJECT A", day=1) + tle("HERON", day=20) + tle("HERON", day=10))
    for start, day in (("2027-01-02", 1), ("2027-01-14", 10), ("2027-01-16", 20)):
        assert [
            member["satrec"].epochdays for member in members(history, start=start, only="HERON")
        ] == [day]
    assert len(members([{"file": history, "swath": 90}, {"file": history, "swath": 20}])) == 2


def test_drag_off_is_a_set_without_drag():
    (member,) = members(saved(tle("HERON")), drag="off")
    expected = position(Satrec.twoline2rv(*lines(drag=" 00000+0")))
    assert position(member["satrec"]) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "more", "notice"),
    [
        (THREE, {"days": 20}, ""),
        (THREE, {"days": [20, 40]}, "42.4 days from the epoch of 'HERON 1'"),
        (THREE, {"start": ["2026-12-01", "2027-01-12"]}, "from the epoch of 'EGRET'"),
        (tle("A") + tle("B", node=200), {}, ""),
        (
            tle("A") + tle("B", day=11),
            {},
            "1 of 2 element sets is put aside, and 1 satellite flies",
        ),
        ("sma,inclination,raan\n7000,50,10", {}, "add an epoch"),
        ("altitude,inclination,Right ascension\n700,50,10", {}, "add an epoch"),
        ("sma,inclination,raan,epoch\n7000,50,10,2027-01-01", {}, ""),
        ("altitude,inclination,raan\n700,50,10", {}, ""),
        ("altitude,inclination,swath\n700,50,10", {}, "none takes the design's half_angle"),
    ],
)
def test_a_notice_comes_once(text, more, notice, caplog):
    sweep_of(saved(text), **more).study.with_values(
        start=parse_utc("start", "2027-01-12")
    ).members()
    assert [notice in message for message in caplog.messages] == [True] * bool(notice)


def test_a_misspelt_word_does_not_lift_every_rows_limit():
    table = saved("altitude,inclination,passes\n700,50,descending\n600,50,decending")
    with pytest.raises(InputError, match="row 3, column passes"):
        members(table)


def test_a_stored_sweep_needs_no_file_and_keeps_every_digit():
    Path("data").mkdir()
    (
        saved(THREE, "data/three.tle"),
        saved(OMM_FILES["json"].replace("70001", "812345678"), "data/one.json"),
    )
    table = saved("file,only,swath,look\nthree.tle,EGRET,90,left\none.json,,,", "data/fleet.csv")
    sweep = sweep_of([table, Satrec.twoline2rv(*lines())], alongside=saved(ROWS))
    Path("data").rename("gone")

    def flown(study):
        return [
            each | {"satrec": position(each["satrec"])} if "satrec" in each else each
            for each in study.members()
        ]

    expected = flown(sweep.study)
    assert [member.get("look") for member in expected] == ["left", *[None] * 6]
    assert flown(make_sweep(tomllib.loads(to_toml(sweep))).study) == expected
    assert flown(pickle.loads(pickle.dumps(sweep.study))) == expected


@pytest.mark.parametrize(
    ("pattern", "node"),
    [({}, 190), ({"walker": "4/2/1 star"}, 100), ({"walker": "4/2/1 star", "raan_spread": 50}, 35)],
)
def test_a_walker_row_starts_from_its_raan_and_phase(pattern, node):
    fleet = members([ORBIT | {"walker": "4/2/1", "raan": 10, "phase": 5} | pattern])
    assert [(each["raan"], each["phase"]) for each in fleet] == [
        (10, 5),
        (10, 185),
        (node, 95),
        (node, 275),
    ]


@pytest.mark.parametrize(
    ("row", "name", "value"),
    [
        ({"altitude": 400, "inclination": 97.4, "osculating": True}, "altitude", 390.4),
        (
            {"altitude": 400, "inclination": "sso", "osculating": True, "phase": 90},
            "altitude",
            409.6,
        ),
        ({"altitude": None, "semi_major_axis": 7000}, "altitude", 621.86),
        ({"argument_of_perigee": 30, "mean_anomaly": 20}, "phase", 50),
        # The eccentric anomaly is then 60 degrees.
        ({"altitude": 20000, "eccentricity": 0.5, "true_anomaly": 90}, "phase", 35.19),
        (
            {
                "altitude": 20000,
                "eccentricity": 0.5,
                "argument_of_perigee": 9,
                "argument_of_latitude": 99,
            },
            "phase",
            44.19,
        ),
        ({"ltdn": "10:30"}, "ltan", LocalTime(22 * 3600 + 30 * 60)),
    ],
)
def test_other_elements_become_ours(row, name, value):
    assert members([ORBIT | row])[0][name] == pytest.approx(value, abs=0.05)


@pytest.mark.parametrize(
    "header",
    [
        "Satellite Number,Semi-major axis(m),Inclination [rad],RAAN (degrees),Argument of latitude",
        "ID,SMA,Inc,Right ascension of the ascending node,True anomaly\n,m,rad,deg,deg",
    ],
)
def test_another_tools_headers_and_units(header):
    (member,) = members(saved(f"{header}\n7,6978137,{math.pi / 3},40,25"))
    assert member == pytest.approx(
        {"name": "7", "altitude": 600, "inclination": 60, "raan": 40, "phase": 25}
    )


@pytest.mark.parametrize(
    ("fleet", "more", "message"),
    [
        (
            [ORBIT | {"swath": 90}, ORBIT],
            {"half_angle": None},
            r"sensor is required.*satellites\[1\]",
        ),
        (
            None,
            ORBIT | {"half_angle": None, "alongside": [ORBIT | {"swath": 90}]},
            "sensor is required",
        ),
        (
            [ORBIT | {"half_angle": 9, "look": "left"}],
            {},
            r"satellites\[0\]: look.*a cone has no side",
        ),
        ([ORBIT | {"swath": 90}, ORBIT], {"look": "left"}, "a cone has no side"),
        ([ORBIT | {"swath": 90}, ORBIT], {"footprint": "ellipse"}, r"satellites\[0\]: footprint"),
        ([ORBIT | {"off_nadir": 9}], {}, "belongs to a sensor"),
        ([ORBIT | {"phase": 1, "mean_anomaly": 2}], {}, "phase and mean_anomaly"),
        ([ORBIT | {"ltan": "10:00", "epoch": "2027-01-01"}], {}, "ltan and epoch"),
        ([ORBIT | {"raan_spread": 90}], {}, "raan_spread"),
        ([ORBIT | {"file": "fleet.txt"}], {}, "file and altitude"),
        ([ORBIT | {"walker": "60000/1/0"}] * 2, {}, "120,000 satellites"),
        ([ORBIT], {"drag": "off"}, "drag applies to element sets"),
        (None, ORBIT | {"only": "A"}, "neither is given"),
        (
            "fleet.txt",
            {"only": ["HERON*", "EGERT"]},
            "'EGERT': matches no satellite; did you mean 'EGRET'",
        ),
    ],
)
def test_what_cannot_fly_is_refused(fleet, more, message):
    saved(THREE)
    with pytest.raises(InputError, match=message):
        sweep_of(fleet, **more)


def test_only_plain_rows_on_one_orbit_stay_continuous():
    def needs_grid(satellites, **more):
        return grid_need(sweep_of(satellites, **more).study).everywhere

    assert not needs_grid([ORBIT | {"walker": "6/3/1"}, ORBIT | {"mean_anomaly": 9}])
    assert not needs_grid([ORBIT | {"name": "A"}, ORBIT | {"name": "B", "swath": 90}], only="A")
    assert not needs_grid([ORBIT | {"ltan": 9}, ORBIT])
    assert needs_grid(saved(THREE)) and needs_grid(None, **ORBIT, alongside=[ORBIT])
    for own in (
        {"swath": 9},
        {"passes": "both"},
        {"epoch": "2027-01-01"},
        {"walker": "5000/1/0"},
    ):
        assert needs_grid([ORBIT | own])


def test_a_flag_used_again_adds_to_a_list():
    flags = {"satellites": ("a.tle",), "alongside": (), "only": ("A", "B")}
    assert given_parameters(flags) == {"satellites": "a.tle", "only": ["A", "B"]}


def test_a_remark_may_follow_a_unit():
    remarked = OMM_FILES["kvn"].replace("[deg]", "[deg] as planned")
    assert parse_fleet(saved(remarked)) == parse_fleet(saved(OMM_FILES["kvn"]))
