"""Losses, errors and several in view, each against the plain design or question."""

from functools import partial

import fastrevisit as fr

from .kernels import WINDOW
from .timing import at_most, heading, ratio, row, times

sweep = partial(fr.sweep, **WINDOW, metrics="max_revisit", threads=1, progress=False)
size = partial(fr.smallest_constellation, threads=1, progress=False)

DELTAS = ("4/4/2", "6/3/1", "8/4/1", "12/6/1", "18/6/2", "24/6/1")
ORBITS = {"altitude": "500:800:0.1", "inclination": [55, 70, 98], "half_angle": 45, "latitude": 40}
FEW_ORBITS = ORBITS | {"altitude": "500:800:10", "latitude": None}
CHOICES = {"altitude": "500:800:25", "inclination": "50:100:5", "half_angle": 50}
QUESTIONS = {
    "6 h over 0..60": {"max_revisit": 6, "region": "0..60"},
    "2 h over 0..60": {"max_revisit": 2, "region": "0..60"},
    "1 h over 0..60": {"max_revisit": 1, "region": "0..60"},
    "2 h over a box": {"max_revisit": 2, "region": "lat 36..44 lon -9.5..3.5"},
}
SHELL = {"walker": "1584/72/17", "inclination": 53, "min_elevation": 25, "latitude": 30}
GPS = {"walker": "24/6/1", "inclination": 55, "min_elevation": 5, "region": "global"}


def _against_plain(work, changes, repeats=5):
    return ratio(partial(work, **changes), work, repeats)


def losses():
    heading("Losses, errors and several in view: `max_revisit`, one core")
    for walker in DELTAS:
        cost = _against_plain(partial(sweep, **ORBITS, walker=walker), {"lost": 1})
        at_most(f"`lost=1` for {walker}", cost, 10, times)
    for region in ("0..60", "lat 36..44 lon -9.5..3.5"):
        work = partial(sweep, **FEW_ORBITS, walker=list(DELTAS), region=region)
        at_most(
            f"`lost=1` for all six, over {region}", _against_plain(work, {"lost": 1}), 10, times
        )
    on_grid = partial(sweep, **ORBITS | {"altitude": 600}, walker=list(DELTAS), method="grid")
    at_most("`lost=1` for all six, on the grid", _against_plain(on_grid, {"lost": 1}), 10, times)

    for name, question in QUESTIONS.items():
        cost = _against_plain(partial(size, **CHOICES, **question), {"lost": 1, "walker": "any"})
        at_most(f'sizing for {name}, with `lost=1` and `walker="any"`', cost, 20, times)

    # A sweep of one design would time little but its own start, so each has a row of altitudes too.
    for name, design, altitudes, in_view in (
        ("1584/72/17", SHELL, (550, "545:555:0.01"), 2),
        ("24/6/1 over the globe", GPS, (20_200, "20150:20250:2"), 4),
    ):
        for how_many, altitude in zip(("alone", "in a sweep"), altitudes, strict=True):
            work = partial(sweep, **design, altitude=altitude)
            cost = _against_plain(work, {"min_in_view": in_view})
            at_most(f"`min_in_view={in_view}` for {name}, {how_many}", cost, 25, times)
    with_gaps = partial(sweep, **SHELL, altitude=550)
    cost = _against_plain(with_gaps, {"min_in_view": 9}, repeats=1)
    row("`min_in_view=9` for 1584/72/17, which has gaps, alone", times(cost), "", "")

    orbits = ORBITS | {"altitude": "500:800:30"}
    eight = partial(sweep, **orbits, walker="8/4/1", phase_error=0, draw=range(100))
    for error in ({"phase_error": 180}, {"altitude_error": 5}):
        (name,) = error
        row(f"`{name}` for 8/4/1", times(_against_plain(eight, error, repeats=3)), "", "")
