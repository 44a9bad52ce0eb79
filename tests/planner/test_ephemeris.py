"""The knots of element sets that decay, over long windows."""

import tracemalloc
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from element_sets import START, satrec

import fastrevisit as fr
from fastrevisit.planner.orbits import ephemeris

TYPED = Path(__file__).parents[1] / "cases/typed"
TARGET = {"latitude": 30, "longitude": 120, "half_angle": 45, "days": 10}
OPENING = (START - datetime(2000, 1, 1, 12, tzinfo=UTC)) / timedelta(days=1)


def falling(seed, bstar):
    return satrec("decaying", seed, altitude=560, bstar=bstar)


def test_the_knots_of_a_decaying_fleet_stop_growing_with_the_window():
    fleet = [falling(seed, 0.01) for seed in range(10)]  # for some 200 days
    tracemalloc.start()
    long = ephemeris.tracks_of(fleet, OPENING, 3660)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    short = ephemeris.tracks_of(fleet, OPENING, 366)
    assert [len(track.ephemeris) for track in long] == [len(track.ephemeris) for track in short]
    assert all(len(track.ephemeris) < 1200 for track in long) and peak < 20e6


@pytest.mark.parametrize("bstar", [0.002, 0.01, 0.05])
def test_few_knots_give_the_passes_of_many_up_to_the_decay(bstar, monkeypatch):
    design = {
        "satellites": falling(1, bstar),
        "latitude": 40,
        "longitude": [0, 120],
        "min_elevation": 0,
        "days": 1200,
    }
    ends = ephemeris.tracks_of([design["satellites"]], OPENING, 1200)[0].ends
    table = fr.accesses(**design, start=START)
    monkeypatch.setattr(ephemeris, "_COARSE_STEPS", [])
    fine = fr.accesses(**design, start=START)
    assert ends == pytest.approx(ephemeris.tracks_of([design["satellites"]], OPENING, 1200)[0].ends)
    assert 30 * 24 < ends / 3600 - 24 < table.end.max() <= ends / 3600
    clear = [each[each.end - each.start > 60 / 3600].start.to_numpy() for each in (table, fine)]
    for these, those in ((clear[0], fine.start), (clear[1], table.start)):
        assert np.abs(these[:, np.newaxis] - those.to_numpy()).min(axis=1).max() < 2 / 3600


def test_fine_knots_count_towards_the_limit(monkeypatch):
    monkeypatch.setattr(ephemeris, "MOST_EPHEMERIS_ROWS", 1000)
    with pytest.raises(fr.InputError, match="give fewer, or fewer days"):
        ephemeris.tracks_of([satrec("decaying")], OPENING, 60)


def test_a_window_may_open_at_any_time_around_a_decay():
    one = satrec("decaying")
    decay = ephemeris.tracks_of([one], OPENING, 60)[0].ends / 86400
    for days_left in np.arange(-12, 2, 0.125):
        (track,) = ephemeris.tracks_of([one], OPENING + decay - days_left, 60)
        if days_left > 0.1:
            assert track.ends / 86400 == pytest.approx(days_left, abs=0.01)
        else:
            assert track.ends < 3600


def test_a_fallen_satellite_stays_down_at_every_start(caplog):
    starts = [datetime(2027, 3, 10) + timedelta(hours=15 * step) for step in range(24)]
    fallen, clean = (
        fr.sweep(satellites=TYPED / name, start=starts, **TARGET).max_revisit.values
        for name in ("fleet-fallen.tle", "fleet.tle")
    )
    assert fallen == pytest.approx(clean)
    result = fr.revisit(satellites=TYPED / "fleet-fallen.tle", **TARGET)
    assert result.max_revisit == pytest.approx(22.33, abs=0.01)
    assert "FALLEN (already)" in caplog.text


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize(
    ("kind", "changes"),
    [
        ("decaying", {}),
        ("decaying", {"bstar": -0.02}),
        ("decaying", {"bstar": 0.5}),
        ("decaying", {"altitude": 200, "bstar": 0.002}),
        ("decaying", {"altitude": 900, "bstar": 0.9}),
        ("low eccentric", {"eccentricity": 0.12, "altitude": 1100, "bstar": 0.01}),
        ("transfer", {"eccentricity": 0.733, "bstar": 0.01}),
    ],
)
def test_nothing_flies_beyond_a_failure_or_far_above_its_orbit(kind, changes, direction):
    one = satrec(kind, age=0, **changes)
    days = direction * np.geomspace(0.01, 3000, 50_000)
    errors, positions, _ = one.sgp4_array(
        np.full(len(days), one.jdsatepoch), one.jdsatepochF + days
    )
    is_absurd = np.linalg.norm(positions, axis=1) > 1.5 * 6378 * (1 + one.alta)
    has_failed = np.logical_or.accumulate((errors != 0) | is_absurd)
    assert has_failed.any()
    for day in days[has_failed][::150]:
        assert ephemeris.tracks_of([one], OPENING + day, 1)[0].ends <= 0


def test_a_perigee_that_dips_under_the_ground_does_not_come_back():
    days = np.arange(0, 800, 0.25)
    returns = 0
    for seed in range(12):
        one = satrec("transfer", seed, age=0, eccentricity=0.737, bstar=0)
        errors = []
        for day in days:
            one.sgp4_tsince(1440 * day)
            minutes_to_perigee = -one.mm % (2 * np.pi) / one.nm
            one.sgp4_tsince(1440 * day + minutes_to_perigee)
            errors.append(one.error)
        is_down = np.array(errors) != 0
        is_back = np.logical_or.accumulate(is_down) & ~is_down
        for day in days[is_back][40::200]:
            returns += 1
            assert ephemeris.fail_before_start([one], OPENING + day) == [True]
    assert returns > 5


def test_a_start_too_long_before_an_epoch_is_not_called_a_decay(caplog):
    early = TARGET | {"start": "2027-02-20"}
    found = fr.revisit(satellites=TYPED / "fleet-fallen.tle", **early)
    assert found.max_revisit == fr.revisit(satellites=TYPED / "fleet.tle", **early).max_revisit
    assert "back from their epochs to the start, so they do not fly: FALLEN" in caplog.text


@pytest.mark.parametrize("suffix", [".csv", ".tle", ".json"])
def test_a_fallen_satellite_is_not_exported(suffix, caplog):
    fleet = {"satellites": TYPED / "fleet-fallen.tle"}
    fr.export(f"flying{suffix}", **fleet)
    assert "FALLEN" not in Path(f"flying{suffix}").read_text() and "FALLEN" in caplog.text
    fr.export(f"maintained{suffix}", **fleet, drag="off")
    assert "FALLEN" in Path(f"maintained{suffix}").read_text()
    with pytest.raises(fr.InputError, match="None is left"):
        fr.export(f"none{suffix}", **fleet, only="FALLEN", start="2027-03-17")


def test_a_fallen_satellite_stays_down_in_a_table():
    table = fr.constellation(satellites=TYPED / "fleet-fallen.tle")
    assert fr.revisit(satellites=table, **TARGET).max_revisit == pytest.approx(22.33, abs=0.01)
