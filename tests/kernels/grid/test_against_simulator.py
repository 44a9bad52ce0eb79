"""The kernels against a brute-force twin, on seeded random designs with every kind of parameter."""

import numpy as np
import pytest
from designs import ALIKE, ALL_METRICS, SSO, UNLIKE, of_kind, results
from effort import sized
from simulator import simulate_accesses, summarise

import fastrevisit as fr

SECOND = 1 / 3600
GRAZING = 0.25  # of the longest access
BARELY_THERE = (
    0.06  # a pass this short dips 0.2% into the footprint, and the simulator may step over it
)


def is_undecidable(design):
    """The site is exactly under the track or at its turning point, so rounding picks the side."""
    on_track = (design.get("inclination"), abs(design["latitude"])) in ((0, 0), (180, 0), (90, 90))
    at_turn = abs(design["latitude"]) == 90 and "passes" in design and "look" in design
    over_pole = design.get("footprint") == "ellipse" and design["inclination"] == 90
    return (on_track and design.get("look", "both") != "both") or at_turn or over_pole


def unmatched(these, those, longest, allowed):
    """Accesses of `these` that have no close twin among `those`."""
    for satellite, start, end in these:
        errors = [
            max(abs(start - twin[1]), abs(end - twin[2])) for twin in those if twin[0] == satellite
        ]
        share = (end - start) / longest if longest else 1
        if share > BARELY_THERE and min(errors, default=np.inf) > allowed * (
            1 if share > GRAZING else 5
        ):
            yield satellite, start, end


@pytest.mark.parametrize("high", [False, True], ids=["low", "high"])
@pytest.mark.parametrize("kind", ALIKE | UNLIKE)
def test_access_times(kind, high):
    compared = 0
    for seed in range(12):
        design = of_kind(kind, seed, high)
        if is_undecidable(design):
            continue
        longitudes = np.sort(np.random.default_rng(seed).uniform(-180, 180, 4))
        table = fr.accesses(**design, longitude=longitudes)
        simulated = simulate_accesses(design, longitudes, step=30 if high else 2)
        longest = max((end - start for site in simulated for _, start, end in site), default=0)
        allowed = (5 if high else 2) * SECOND
        for longitude, theirs in zip(longitudes, simulated, strict=True):
            ours = (
                table[table.longitude == longitude][["satellite", "start", "end"]]
                .to_numpy()
                .tolist()
            )
            assert not list(unmatched(theirs, ours, longest, allowed)), design
            assert not list(unmatched(ours, theirs, longest, allowed)), design
            compared += len(theirs)
        if compared > 10 and seed >= sized(1, 11):
            break
    assert compared > 10


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"walker": "12/3/1", "half_angle": 60},
        {"inclination": 5, "latitude": 3, "half_angle": 65, "walker": "2/2/1"},
        {"altitude": 20_000, "inclination": 55, "half_angle": 12, "walker": "3/3/1"},
        {"half_angle": 60, "min_sun_elevation": 0, "ltan": "06:30"},
        {"half_angle": None, "swath": 2500, "walker": "2/2/0"},
        {"half_angle": 55, "altitude": 900, "eccentricity": 0.05},
        {"half_angle": 10},
    ],
)
def test_every_result_on_a_coarse_grid(changes):
    design = SSO | {"days": 4} | changes
    simulated = simulate_accesses(design, np.arange(0, 360, 15), step=2)
    ours = results(**design, method="grid", longitude_step=15)
    for name, expected in summarise(simulated, 4).items():
        assert ours[name] == pytest.approx(
            expected, rel=3e-3, abs=0 if name == "time_in_view" else 1e-3
        ), name
    site = results(**design, longitude=45)
    for name in ALL_METRICS:
        assert site[name] == pytest.approx(
            summarise(simulated[3:4], 4)[name], rel=5e-3, abs=1e-4, nan_ok=True
        ), name


@pytest.mark.parametrize(
    "design",
    [
        {
            "altitude": 100_000,
            "inclination": 50,
            "latitude": 30,
            "eccentricity": 0.93,
            "argument_of_perigee": 270,
        },
        {"altitude": 66_106.11, "inclination": 89.99, "latitude": 66.17, "eccentricity": 0.001},
    ],
)
def test_shallow_closest_approaches_on_slow_orbits(design):
    design, longitudes = design | {"min_incidence": 10, "days": 10}, np.arange(63, 3600, 40) / 10
    table = fr.accesses(**design, longitude=longitudes)
    simulated = [
        start for site in simulate_accesses(design, longitudes, step=30) for _, start, _ in site
    ]
    assert table.start.tolist() == pytest.approx(simulated, abs=5 * SECOND)


@pytest.mark.parametrize("elevation", [0, 10, 30, 70])
def test_fitted_template_of_the_whole_circle(elevation):
    """A fine grid reads its times from fitted patches, which single sites do not."""
    design = {
        "altitude": 900,
        "inclination": 65,
        "latitude": 50,
        "min_elevation": elevation,
        "days": 2,
    }
    table, longitudes = fr.accesses(**design), np.arange(0, 3600, 113) / 10
    simulated = simulate_accesses(design, longitudes, step=1)
    longest = (table.end - table.start).max()
    assert sum(map(len, simulated)) > 10
    for longitude, theirs in zip(longitudes, simulated, strict=True):
        ours = (
            table[table.longitude == longitude][["satellite", "start", "end"]].to_numpy().tolist()
        )
        assert not list(unmatched(theirs, ours, longest, 2 * SECOND))
        assert not list(unmatched(ours, theirs, longest, 2 * SECOND))


@pytest.mark.parametrize("latitude", sized([-81.9, 0], [-81.9, -40, 0, 84.5]))
@pytest.mark.parametrize(
    "sensor",
    [
        {"half_angle": 30},
        {"min_elevation": 5},
        {"swath": 290},
        {"swath": 900, "passes": "descending"},
    ],
)
def test_blended_templates_while_the_perigee_goes_round(sensor, latitude):
    design = {
        "altitude": 600,
        "inclination": 97.8,
        "eccentricity": 0.001,
        "latitude": latitude,
        "days": 60,
    } | sensor
    table, (theirs,) = (
        fr.accesses(**design, longitude=17),
        simulate_accesses(design, np.array([17.0]), step=4),
    )
    ours = table[["satellite", "start", "end"]].to_numpy().tolist()
    longest = max((end - start for _, start, end in theirs), default=0)
    assert not list(unmatched(theirs, ours, longest, 2 * SECOND))
    assert not list(unmatched(ours, theirs, longest, 2 * SECOND))


@pytest.mark.parametrize("walker", ["48/8/1", "200/10/3", "300/300/101", "60/1/0"])
@pytest.mark.parametrize("elevation", [0, 25])
def test_overlapping_passes_leave_the_gaps_of_their_union(walker, elevation):
    design = SSO | {
        "walker": walker,
        "half_angle": None,
        "min_elevation": elevation,
        "days": 0.5,
        "longitude_step": 3,
    }
    by_site = fr.accesses(**design).groupby("longitude")[["satellite", "start", "end"]]
    expected = summarise([site.to_numpy().tolist() for _, site in by_site], 0.5)
    ours = results(**design, method="grid")
    assert len(by_site) == 120
    for name in (
        "max_revisit",
        "mean_revisit",
        "time_to_full_coverage",
        "time_in_view",
        "mean_response_time",
    ):
        assert ours[name] == pytest.approx(expected[name], rel=1e-6, abs=1e-8), name
