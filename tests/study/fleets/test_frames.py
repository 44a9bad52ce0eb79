"""`frame="J2000"`, against ERFA."""

from datetime import datetime, timedelta
from pathlib import Path

import erfa
import numpy as np
import pytest
import xarray as xr

import fastrevisit as fr
from fastrevisit import InputError
from fastrevisit.study.fleets.frames import plane_of_date

ROW = {"epoch": "2027-06-01T10:30", "altitude": 600, "inclination": 60, "raan": 90, "phase": 20}
TARGET = {"latitude": 30, "longitude": 120, "half_angle": 45, "days": 10, "start": "2027-06-02"}


def axes_of(inclination, node, latitude_argument):
    """Rows: towards the satellite, along its track, and along its orbit's normal."""
    angles = np.radians([node, inclination, latitude_argument])
    return erfa.rz(angles[2], erfa.rx(angles[1], erfa.rz(angles[0], np.eye(3))))


@pytest.mark.parametrize("seed", range(40))
def test_the_orbit_turns_as_erfa_turns_it(seed):
    random = np.random.default_rng(seed)
    inclination = [0, 180, 0.1, 90][seed] if seed < 4 else random.uniform(0, 180)
    node, phase = random.uniform(0, 360, 2)
    days = random.uniform(-40, 60) * 365.25
    epoch = datetime(2000, 1, 1, 12) + timedelta(days)
    new_inclination, new_node, shift = plane_of_date(inclination, node, epoch)
    ours = axes_of(new_inclination, new_node, phase + shift)

    in_j2000 = axes_of(inclination, node, phase)
    assert ours == pytest.approx(in_j2000 @ erfa.pmat76(erfa.DJ00, days).T, abs=1e-10)
    # The modern theory, with nutation and the GCRF's bias, in the frame of an element set.
    true_of_date = erfa.pnm06a(erfa.DJ00, days)
    teme = erfa.rz(erfa.ee06a(erfa.DJ00, days), true_of_date)
    assert ours == pytest.approx(in_j2000 @ teme.T, abs=np.radians(0.003))


def test_the_size_of_the_change_in_2027():
    assert plane_of_date(90, 0, datetime(2028, 1, 1))[1] == pytest.approx(0.36, abs=0.005)
    assert plane_of_date(60, 270, datetime(2027, 1, 1))[0] == pytest.approx(60.15, abs=0.005)


def by_hand(row):
    inclination, node, shift = plane_of_date(60, 90, datetime(2027, 6, 1, 10, 30))
    row = row | {"inclination": inclination, "raan": node, "phase": 20 + shift}
    if "eccentricity" in row:
        row["argument_of_perigee"] += shift
    return row


@pytest.mark.parametrize("row", [ROW, ROW | {"eccentricity": 0.02, "argument_of_perigee": 70}])
@pytest.mark.parametrize("spelling", ["J2000", "eme2000", "GCRF", "ICRF"])
def test_in_a_row_or_for_all_rows(row, spelling):
    expected = fr.accesses(satellites=[by_hand(row)], **TARGET).start.to_numpy()
    for given in (
        {"satellites": [row | {"frame": spelling}]},
        {"satellites": [row], "frame": spelling},
        {"satellites": [by_hand(row) | {"frame": "date"}], "frame": spelling},
    ):
        assert fr.accesses(**given, **TARGET).start.to_numpy() == pytest.approx(expected, abs=1e-6)


def test_it_can_be_swept_and_stored():
    ds = fr.sweep(satellites=[ROW], frame=["date", "J2000"], **TARGET, output="a.nc")
    rows = {"date": ROW, "J2000": by_hand(ROW)}
    expected = [
        fr.revisit(satellites=[rows[each]], **TARGET).max_revisit for each in ds.frame.values
    ]
    assert ds.max_revisit.values == pytest.approx(expected) and expected[0] != expected[1]
    Path("stored.toml").write_text(fr.load("a.nc").attrs["sweep"])
    xr.testing.assert_equal(fr.sweep_file("stored.toml"), ds)


def test_a_table_of_satellites_flies_the_same_without_the_frame():
    table = fr.constellation(satellites=[ROW], frame="J2000", start=TARGET["start"])
    expected = fr.revisit(satellites=[ROW], frame="J2000", **TARGET).max_revisit
    assert fr.revisit(satellites=table, **TARGET).max_revisit == pytest.approx(expected)


@pytest.mark.parametrize(
    "given",
    [
        {"satellites": [{"altitude": 600, "inclination": 60, "frame": "J2000"}]},
        {"satellites": [{"altitude": 600, "inclination": 60}], "frame": "J2000"},
        {"altitude": 600, "inclination": 60, "frame": "J2000"},
    ],
)
def test_it_needs_an_epoch(given):
    with pytest.raises(InputError, match="epoch"):
        fr.revisit(**given, **TARGET)


def test_another_frame_is_refused():
    with pytest.raises(InputError, match="J2000"):
        fr.revisit(satellites=[ROW | {"frame": "ITRF"}], **TARGET)
