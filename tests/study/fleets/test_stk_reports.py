"""STK's reports of classical elements."""

from contextlib import suppress
from pathlib import Path

import pytest
from damage import damaged

import fastrevisit as fr
from fastrevisit import InputError
from fastrevisit.study.fleets.fleet import parse_fleet

HEADERS = [
    "Time (UTCG)",
    "Semi-major Axis (km)",
    "Eccentricity",
    "Inclination (deg)",
    "RAAN (deg)",
    "Arg of Perigee (deg)",
    "True Anomaly (deg)",
    "Mean Anomaly (deg)",
]
# With an eccentricity of 0.1, a true anomaly of 90 degrees is a mean one of 78.560.
FIRST = ["1 Jun 2027 10:30:00.000", "8000", "0.1", "97.7", "75", "30", "90.000", "78.560"]
LATER = ["1 Jun 2027 10:31:00.000", "8001", "0.1", "97.7", "75", "30", "0.000", "0.000"]
CLEAN = {
    "epoch": "2027-06-01T10:30",
    "semi_major_axis": 8000,
    "eccentricity": 0.1,
    "inclination": 97.7,
    "raan": 75,
    "argument_of_perigee": 30,
    "mean_anomaly": 78.56,
    "frame": "J2000",
    "osculating": True,
}
TARGET = {"latitude": 30, "longitude": 120, "half_angle": 45, "days": 10}


def table(separator, *rows):
    return "".join(separator.join(row) + "\n" for row in rows)


def text_report(name):
    dashes = ["-" * len(header) for header in HEADERS]
    title = f"{' ' * 60}25 Dec 2026 09:00:00\nSatellite-{name}:  J2000 Classical Orbit Elements\n\n"
    return title + table("    ", HEADERS, dashes, FIRST, LATER)


def fleet_of(text):
    Path("report.txt").write_text(text)
    return parse_fleet("report.txt")


def flown(satellites, **more):
    return fr.constellation(satellites=satellites, **more).to_dict("records")


def flown_report(text, **more):
    Path("report.txt").write_text(text, "utf-8")
    return flown("report.txt", **more)


def test_one_row_is_osculating_and_in_j2000(caplog):
    assert flown_report(table(",", HEADERS, FIRST)) == flown([CLEAN])
    assert not caplog.text


def test_later_times_are_not_more_satellites(caplog):
    assert flown_report(table(",", HEADERS, FIRST, LATER)) == flown([CLEAN])
    assert "row 3: later times of one satellite are put aside, in 1 row" in caplog.text
    assert len(fleet_of(table(",", HEADERS, FIRST, [FIRST[0], *LATER[1:]]))) == 2


def test_named_satellites_may_take_turns():
    rows = [[name, *state] for state in (FIRST, LATER) for name in "AB"]
    expected = flown([CLEAN | {"name": name} for name in "AB"])
    assert flown_report(table(",", ["name", *HEADERS], *rows)) == expected


def test_a_text_report_gives_names():
    expected = [CLEAN | {"name": name} for name in ("One", "Two")]
    assert flown_report(text_report("One") + "\n\n" + text_report("Two")) == flown(expected)


@pytest.mark.parametrize("separator", [",", ";", "\t", "    "])
@pytest.mark.parametrize(
    ("title", "frame", "osculating"),
    [
        ("Classical Orbit Elements", "J2000", True),
        ("ICRF Classical Orbit Elements", "J2000", True),
        ("Mean J2000 Classical Elements", "J2000", True),
        ("TrueOfDate Classical Orbit Elements", "date", True),
        ("MeanOfDate Classical Orbit Elements", "date", True),
        ("Classical Elements - Mean of Date", "date", True),
        ("TEME Classical Elements", "date", True),
        ("J2000 Mean Orbit Elements", "J2000", False),
        ("Brouwer-Lyd Mean Short", "J2000", False),
        ("TEMEOfDate Kozai-Izsak Mean Elements", "date", False),
    ],
)
def test_a_title_says_otherwise(title, frame, osculating, separator):
    text = f"Satellite-Mean TOD:  {title}\n" + table(separator, HEADERS, FIRST, LATER)
    expected = CLEAN | {"name": "Mean TOD", "frame": frame, "osculating": osculating}
    assert flown_report(text) == flown([expected])


@pytest.mark.parametrize("time", ["Time (UTCG)", "time [utcg]", "Time \uff08UTCG\uff09"])
def test_a_title_needs_no_satellite(time):
    text = "True of Date Elements\n" + table(",", [time, *HEADERS[1:]], FIRST)
    assert flown_report(text) == flown([CLEAN | {"frame": "date"}])


@pytest.mark.parametrize("frame", ["B1950", "Fixed", "J2000_Ecliptic"])
def test_a_title_with_another_frame_is_refused(frame):
    with pytest.raises(InputError, match=f"report.txt: the frame of '{frame}"):
        fleet_of(text_report("One").replace("J2000", frame))


def test_an_axis_that_never_changes_is_a_mean_one():
    steady = [LATER[0], FIRST[1], *LATER[2:]]
    assert flown_report(table(",", HEADERS, FIRST, steady)) == flown(
        [CLEAN | {"osculating": False}]
    )


@pytest.mark.parametrize("title", ["", "Satellite-One:  J2000 Osculating Elements\n"])
def test_the_users_columns_and_keyword_come_first(title):
    named = CLEAN | {"name": "One"} if title else CLEAN
    text = title + table(",", [*HEADERS, "Frame", "Osculating"], [*FIRST, "date", "no"])
    expected = flown([named | {"frame": "date", "osculating": False}])
    assert flown_report(text) == flown_report(text, frame="J2000") == expected
    plain = title + table(",", HEADERS, FIRST)
    assert flown_report(plain, frame="date") == flown([named | {"frame": "date"}])


@pytest.mark.parametrize("frame", [None, "date", ["date", "J2000"]])
def test_a_stored_sweep_keeps_the_conventions(frame):
    Path("report.txt").write_text(text_report("One"))
    swept = fr.sweep(satellites="report.txt", frame=frame, **TARGET, output="report.nc")
    row = {name: value for name, value in CLEAN.items() if name != "frame"}
    expected = fr.sweep(satellites=[row], frame=frame or "J2000", **TARGET)
    Path("again.toml").write_text(swept.attrs["sweep"])
    for found in (swept, fr.sweep_file("again.toml")):
        assert found.max_revisit.values.tolist() == expected.max_revisit.values.tolist()


def test_anomalies_that_disagree():
    with pytest.raises(InputError, match=r"row 2.*anomaly"):
        fleet_of(table(",", HEADERS, [*FIRST[:-1], "90"]))


def test_a_damaged_report_is_read_or_refused():
    read = 0
    for seed in range(500):
        Path("report.txt").write_bytes(damaged(text_report("One").encode(), seed))
        with suppress(InputError):
            read += bool(parse_fleet("report.txt"))
    assert 0 < read < 500
