"""The details of accesses, against the simulator for ideal orbits and against Skyfield for element
sets.
"""

import io
from functools import partial

import numpy as np
import pandas as pd
import pytest
import simulator
from commands import SSO_FLAGS, run
from element_sets import START, satrec
from skyfield.api import EarthSatellite, load
from skyfield.framelib import itrs
from skyfield.nutationlib import iau2000b_radians

import fastrevisit as fr
from fastrevisit.api import access_details, access_table
from fastrevisit.cli.terminal import show_accesses

ADDED = [
    "duration",
    "peak_utc",
    "max_elevation",
    "range",
    "off_nadir_angle",
    "sun_elevation",
    "direction",
]
WHERE = {"latitude": 40, "longitude": [-3.7, 120], "days": 2, "start": "2026-08-22T12:00:00"}
LOW = {"altitude": 600, "inclination": 70, "min_elevation": 5}
MOLNIYA = {"altitude": 20_180, "inclination": 63.4, "eccentricity": 0.7, "argument_of_perigee": 270}
ROWS = [
    {"altitude": 700, "inclination": 98, "raan": 40, "phase": 100},
    MOLNIYA | {"raan": 200, "phase": 30},
]
SITES = [
    {"name": "Alice Springs", "latitude": -23.7, "longitude": 133.9},
    {"name": "Oslo", "latitude": 60, "longitude": 11},
]
IDEAL = {
    "delta": LOW | {"walker": "6/3/1", "ltan": "09:30"},
    "star": LOW | {"walker": "4/2/1 star", "latitude": -65},
    "repeat": {"repeat": "29/2", "inclination": "sso", "half_angle": 55},
    "circle": LOW | {"longitude": None, "longitude_step": 90},
    "sites": LOW | {"latitude": None, "longitude": None, "sites": SITES},
    "swath": {"altitude": 700, "inclination": 98, "swath": 2500},
    "elliptical": LOW
    | {"altitude": 1300, "eccentricity": 0.08, "argument_of_perigee": 50, "walker": "2/2/1"},
    "two peaks": MOLNIYA | {"min_elevation": 5, "walker": "3/3/1"},
    "never setting": {
        "altitude": 35_000,
        "inclination": 10,
        "min_elevation": 0,
        "longitude": [0, 20],
    },
    "rows": {"satellites": ROWS, "min_elevation": 5},
    "cut by the Sun": MOLNIYA | {"min_elevation": 5, "min_sun_elevation": 20},
    "cut by passes": LOW | {"latitude": 68, "passes": "descending"},
    "cut by the window": LOW | {"latitude": 15, "longitude": [0, 5], "days": 0.002},
}


def look(position, site, zenith):
    """Elevation, range and angle off nadir."""
    elevation = 90 - np.degrees(simulator.angle_between(position - site, zenith))
    return (
        elevation,
        simulator.norm(position - site),
        np.degrees(simulator.angle_between(position, position - site)),
    )


def check(table, design, flights, degrees, km):
    """`flights` give each satellite's Earth-fixed positions, by seconds into the window."""
    assert len(table) > 1
    for row in table.itertuples():
        (site,), (zenith,) = simulator.site_vectors(
            getattr(row, "latitude", design["latitude"]), [row.longitude]
        )
        assert row.start_utc <= row.peak_utc <= row.end_utc
        assert row.duration == pytest.approx(
            (row.end_utc - row.start_utc).total_seconds(), abs=0.002
        )
        peak = (row.peak_utc - START).total_seconds()
        positions = flights[row.satellite](
            np.r_[peak, peak - 1, peak + 1, np.linspace(row.start, row.end, 300) * 3600]
        )
        elevations, ranges, off_nadir = look(positions, site, zenith)
        assert row.max_elevation == pytest.approx(elevations[0], abs=degrees)
        assert row.max_elevation > elevations[3:].max() - degrees
        assert row.range == pytest.approx(ranges[0], abs=km)
        assert row.off_nadir_angle == pytest.approx(off_nadir[0], abs=degrees)
        sun = simulator.angle_between(simulator.sun_direction(design["start"], peak), zenith)
        assert row.sun_elevation == pytest.approx(90 - np.degrees(sun), abs=0.02)
        before, after = simulator.geocentric_angles(positions[1:3])[0]
        assert row.direction == design.get(
            "passes", "ascending" if after > before else "descending"
        )


def ideal_flights(design):
    return [orbit.position for orbit in simulator.build_orbits(simulator.DEFAULTS | design)]


def skyfield_flight(satellite, seconds):
    timescale = load.timescale(delta_t=69.184, builtin=True)  # TT - UTC since 2017, so UT1 = UTC
    moments = timescale.from_datetime(START) + seconds / 86400
    moments._nutation_angles_radians = iau2000b_radians(
        moments
    )  # the short series: nutation cancels out here
    return EarthSatellite.from_satrec(satellite, timescale).at(moments).frame_xyz(itrs).km.T


@pytest.mark.parametrize("kind", IDEAL)
def test_ideal_orbits(kind):
    design = WHERE | IDEAL[kind]
    check(fr.accesses(details=True, **design), design, ideal_flights(design), 0.001, 0.01)


@pytest.mark.parametrize(
    ("kind", "km"),
    [("heavy drag", 1), ("low eccentric", 1), ("retrograde", 1), ("gps", 5), ("molniya", 10)],
)
def test_element_sets_alongside_a_design(kind, km):
    design, satellite = WHERE | LOW, satrec(kind)
    table = fr.accesses(details=True, alongside=[satellite], **design)
    assert set(table["satellite"]) == {0, 1}
    check(table, design, [*ideal_flights(design), partial(skyfield_flight, satellite)], 0.05, km)


def test_rows_with_their_own_local_time_and_epoch():
    orbit = {
        "altitude": 1300,
        "inclination": 70,
        "eccentricity": 0.05,
        "argument_of_perigee": 20,
        "phase": 70,
    }
    rows = [orbit | {"ltan": "15:00"}, orbit | {"raan": 123, "epoch": "2026-08-19T12:00:00"}]
    days = (START - simulator.J2000).days - 3
    dated = simulator.build_orbit(rows[1], reference_node=-(280.46061837 + 360.98564736629 * days))
    flights = [
        simulator.build_orbit(orbit, reference_node=45).position,
        lambda time: dated.position(time + 3 * 86400),
    ]
    check(
        fr.accesses(details=True, satellites=rows, min_elevation=5, **WHERE),
        WHERE,
        flights,
        0.02,
        0.2,
    )


def test_details_only_add_columns_however_the_rows_are_batched(monkeypatch):
    table = fr.accesses(details=True, **WHERE, **LOW)
    pd.testing.assert_frame_equal(table.drop(columns=ADDED), fr.accesses(**WHERE, **LOW))
    monkeypatch.setattr(access_details, "FEW_ROWS", 3)
    pd.testing.assert_frame_equal(table, fr.accesses(details=True, **WHERE, **LOW))
    empty = fr.accesses(details=True, **WHERE, **LOW | {"inclination": 0})
    assert empty.empty and empty.dtypes.equals(table.dtypes)


def test_details_count_towards_memory(monkeypatch):
    rows = len(fr.accesses(**WHERE, **LOW))
    monkeypatch.setattr(access_table, "usable_memory", lambda: rows * access_table.BYTES_A_ROW)
    assert len(fr.accesses(**WHERE, **LOW)) == rows
    with pytest.raises(fr.InputError, match="of memory"):
        fr.accesses(details=True, **WHERE, **LOW)


def test_details_is_true_or_false():
    with pytest.raises(fr.InputError, match="True or False"):
        fr.accesses(details="no", **WHERE, **LOW)


def test_the_flag():
    table = pd.read_csv(
        io.StringIO(run(f"accesses {SSO_FLAGS} --longitude 0 --days 9 --details").stdout)
    )
    assert list(table)[-7:] == ADDED and set(table["direction"]) == {"ascending", "descending"}


def test_a_terminal_needs_120_columns(capsys):
    fleet = [ROWS[0] | {"name": "SENTINEL-2A"}]
    show_accesses(
        table := fr.accesses(details=True, satellites=fleet, sites=SITES, min_elevation=5, days=1)
    )
    lines = capsys.readouterr().out.splitlines()
    assert max(map(len, lines)) <= 120 and f" {table['max_elevation'][0]:.1f} " in lines[1]
