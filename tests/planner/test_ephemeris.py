"""The knots of element sets that decay, over long windows."""

import tracemalloc
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from element_sets import START, satrec

import fastrevisit as fr
from fastrevisit.planner import ephemeris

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
