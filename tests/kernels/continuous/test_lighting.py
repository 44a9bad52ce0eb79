"""Lobes that are lit or dark all through the window, on both sides of where that stops holding."""

from math import inf

import numpy as np
import pytest
from designs import results

import fastrevisit as fr

IMAGER = {"altitude": 600, "inclination": "sso", "latitude": 40, "half_angle": 30, "ltan": "10:30"}


def last_proven(design, towards):
    """Going up or down from 0, the limit on the Sun beyond which the design goes to the grid."""
    limit = 0.0
    for step in (towards, towards / 10, towards / 100):
        while (
            fr.revisit(**design, min_sun_elevation=limit + step, longitude_step=90).method
            == "continuous"
        ):
            limit += step
    return limit


def seen_on_the_grid(design, limit):
    return fr.revisit(
        **design, min_sun_elevation=limit, method="grid", longitude_step=0.05
    ).time_in_view


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"start": "2027-06-01", "days": 40},
        {"start": "2031-11-20T17:00", "days": 45.5, "latitude": -35, "ltan": "14:00"},
        {
            "start": "2027-01-05T05:00",
            "days": 0.7,
            "inclination": 70,
            "ltan": "11:00",
            "latitude": 20,
        },
    ],
    ids=str,
)
@pytest.mark.parametrize("towards", [1, -1], ids=["the lit lobe", "the dark lobe"])
def test_a_lobe_that_the_terminator_just_touches(changes, towards):
    design = IMAGER | changes
    limit, untouched = last_proven(design, towards), seen_on_the_grid(design, 0)
    assert fr.revisit(**design, min_sun_elevation=limit + 0.02 * towards).method == "grid"
    assert seen_on_the_grid(design, limit) == pytest.approx(untouched, rel=1e-9)
    assert seen_on_the_grid(design, limit + 1.5 * towards) != pytest.approx(untouched, rel=1e-7)


def test_dropping_the_night_side_leaves_the_ascending_passes():
    lit = results(**IMAGER, min_sun_elevation=10, method="continuous")
    ascending = results(**IMAGER, passes="ascending", days=365)
    assert lit.pop("status") == ascending.pop("status") == "ok"
    assert lit == pytest.approx(ascending, rel=1e-6)


def test_midnight_sun_and_polar_night():
    design = IMAGER | {
        "inclination": 86,
        "latitude": 84,
        "walker": "12/4/1",
        "days": 30,
        "method": "continuous",
    }
    assert results(**design, min_sun_elevation=0, start="2027-06-05") == results(**design)
    dark = results(**design, min_sun_elevation=0, start="2027-12-05")
    assert (dark["status"], dark["max_revisit"], dark["coverage"], dark["accesses_per_day"]) == (
        "not_covered",
        inf,
        0,
        0,
    )
    assert (
        results(**design | {"latitude": 40, "inclination": 20}, min_sun_elevation=0)["status"]
        == "out_of_reach"
    )


def test_neighbours_in_a_sweep_do_not_share_an_almanac_wrongly():
    axes = {
        "start": ["2027-06-01", "2027-12-01"],
        "days": [9, 200],
        "min_sun_elevation": [10, 35],
        "latitude": [0, 40],
    }
    swept = fr.sweep(**IMAGER | axes | {"half_angle": 50}, threads=1)
    for place in np.ndindex(swept.status.shape):
        cell = swept.isel(dict(zip(swept.status.dims, place, strict=True)))
        alone = fr.revisit(
            **IMAGER | {name: cell[name].item() for name in axes} | {"half_angle": 50}
        )
        assert (cell.method_used, cell.time_in_view) == (alone.method, alone.time_in_view)
