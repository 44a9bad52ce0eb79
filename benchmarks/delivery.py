"""Deadlines, stations and clouds: their cost, their memory, and TAT-C's latency analysis."""

import sys
from functools import partial

import numpy as np
import pandas as pd

import fastrevisit as fr

from .kernels import WINDOW
from .peers import START, tatc_latencies
from .timing import at_most, best_of, heading, peak_memory, ratio, row, seconds, times

revisit = partial(fr.revisit, **WINDOW, threads=1)
sweep = partial(fr.sweep, **WINDOW, threads=1, progress=False)

POLAR = [
    {"name": "Svalbard", "latitude": 78.23, "longitude": 15.39},
    {"name": "Troll", "latitude": -72.01, "longitude": 2.53},
]
BOTH_WAYS = {"uplink": POLAR, "downlink": POLAR}
ORBIT = {"altitude": 550, "inclination": "sso", "walker": "8/4/1"}
EIGHT = ORBIT | {"half_angle": 45, "latitude": 40}
ORBITS = {"altitude": "400:900:2", "inclination": "40:100:1", "latitude": 40}
SWEEPS = {
    "one satellite": ORBITS | {"half_angle": [15, 30, 45]},
    "three patterns": ORBITS | {"half_angle": 45, "walker": ["4/2/1", "8/4/1", "24/6/1"]},
    "narrow swaths": ORBITS | {"swath": [20, 290]},
    "one site": EIGHT | {"altitude": "400:900:0.2", "longitude": 10},
    "the grid": EIGHT | {"altitude": "400:900:10", "method": "grid"},
}
DEADLINE = 12
CONTACT_BYTES = 16  # a start and an end


def _deadline_alone():
    for name, axes in SWEEPS.items():
        plain = partial(sweep, **axes)
        with_deadline = partial(plain, deadline=DEADLINE)
        cost = ratio(partial(with_deadline, metrics="on_time"), plain)
        note = f"{times(ratio(with_deadline, plain))} for all results"
        at_most(f"`on_time` for {name}, against the default results", cost, 2, times, note)


def _stations_and_clouds():
    """Each has a row of altitudes, so that the time is not that of starting a sweep."""
    for target, longitude, step in (("a circle", None, 0.5), ("one site", 10, 0.05)):
        designs = EIGHT | {"altitude": f"540:560:{step}", "longitude": longitude}
        on_grid = partial(sweep, **designs, method="grid")
        delivering = partial(sweep, **designs, **BOTH_WAYS)
        longest = partial(delivering, metrics="max_delivery_time")
        cloudy = partial(delivering, metrics="on_time", deadline=DEADLINE, cloud_cover=0.6)
        at_most(f"`max_delivery_time` over {target}", ratio(longest, on_grid), 5, times)
        at_most(f"`on_time` with clouds over {target}", ratio(cloudy, on_grid), 10, times)

    on_grid = partial(revisit, **EIGHT, method="grid")
    alone = partial(revisit, **EIGHT, **BOTH_WAYS)
    at_most("all results of the stations, in one call", ratio(alone, on_grid), 5, times)
    row("`min_duration=60`", times(ratio(partial(on_grid, min_duration=60), on_grid)), "", "")
    band = partial(sweep, **EIGHT | {"latitude": None}, **BOTH_WAYS, region="0..60")
    searching = best_of(partial(band, metrics="max_delivery_time"), repeats=2)
    row("the search of 0..60 for `max_delivery_time`", seconds(searching), "", "")
    row("the stations alone", seconds(best_of(partial(revisit, **ORBIT, downlink=POLAR))), "", "")


def _spread_stations(count):
    """Evenly over the globe, on a spiral."""
    latitudes = np.degrees(np.arcsin(np.linspace(-0.98, 0.98, count)))
    return [
        {"latitude": float(latitude), "longitude": 137.5 * index % 360}
        for index, latitude in enumerate(latitudes)
    ]


def _memory():
    def peak(days, stations):
        design = EIGHT | {"days": days, "uplink": stations, "downlink": stations}
        design |= {"deadline": DEADLINE, "cloud_cover": 0.6, "threads": 1}
        program = f"import fastrevisit as fr; fr.revisit(**{design!r})"
        return min(peak_memory([sys.executable, "-c", program]) for _ in range(2))

    without = peak(600, None) - peak(60, None)
    row("more peak memory for 600 days than for 60, with no stations", f"{without:.1f} MB", "", "")
    usual = peak(60, POLAR)
    for days, stations in ((600, POLAR), (60, _spread_stations(100)), (600, _spread_stations(100))):
        contacts = len(fr.accesses(**ORBIT, days=days, sites=stations, min_elevation=5))
        list_size = 2 * contacts * CONTACT_BYTES / 1e6  # up and down
        work = (
            f"more for {days} days and {len(stations)} stations than the {usual:.0f} MB of 60 and 2"
        )
        at_most(work, peak(days, stations) - usual, list_size, "{:.1f} MB".format)


def delivery():
    heading("Deadlines, stations and clouds: one core, and 8/4/1 against itself on the grid")
    _deadline_alone()
    _stations_and_clouds()
    _memory()


def _in_hours(table):
    """TAT-C's intervals, as ours are given."""
    hours = {name: (table[name] - START) / pd.Timedelta(hours=1) for name in ("start", "end")}
    return pd.DataFrame(hours | {"satellite": table["satellite"].astype(int)}).sort_values("start")


def _next_instants(intervals, moments):
    """The first instant in one satellite's intervals, from each moment on."""
    following = np.searchsorted(np.maximum.accumulate(intervals["end"].to_numpy()), moments)
    return np.maximum(moments, np.append(intervals["start"], np.inf)[following])


def _follow_requests(looks, contacts, days):
    """The longest and the mean delivery time, up and down, for a request every second."""
    requests = np.arange(0, 24 * days, 1 / 3600)
    served = np.full(len(requests), np.inf)
    for satellite, own_looks in looks.groupby("satellite"):
        own_contacts = contacts[contacts["satellite"] == satellite]
        seen = _next_instants(own_looks, _next_instants(own_contacts, requests))
        served = np.minimum(served, _next_instants(own_contacts, seen))
    waits = np.minimum(served, 24 * days) - requests
    return waits.max(), waits[np.isfinite(served)].mean()


def beside_tatc():
    """TAT-C has no requests or uplinks, so those are followed through its tables."""
    heading("8/4/1 at one site with two stations, for 60 days", "figure", "TAT-C", "fastrevisit")
    site = EIGHT | {"longitude": 10}
    analyse = partial(tatc_latencies, fr.constellation(**ORBIT), 45, 40, 10, POLAR, mask=5, days=60)
    ours = partial(revisit, **site, **BOTH_WAYS)
    row("time", seconds(best_of(analyse, repeats=1)), seconds(best_of(ours)))

    observations, downlinks, latencies = analyse()
    looks = fr.accesses(**site, downlink=POLAR)
    contacts = fr.accesses(**ORBIT, sites=POLAR, min_elevation=5)
    row("looks", f"{len(observations):,}", f"{len(looks):,}")
    row("contacts", f"{len(downlinks):,}", f"{len(contacts):,}")

    def compare(figure, theirs, our_hours):
        row(figure, f"{theirs:.4f} h", f"{our_hours:.4f} h")

    result = ours()
    longest, mean = _follow_requests(_in_hours(observations), _in_hours(downlinks), 60)
    compare("`max_delivery_time`", longest, result.max_delivery_time)
    compare("`mean_delivery_time`", mean, result.mean_delivery_time)

    their_mean = latencies["latency"].mean() / pd.Timedelta(hours=1)
    looks = looks[np.isfinite(looks["delivery"])]
    waits = looks["delivery"] - looks["start"]
    compare("mean latency of a look, as each defines it", their_mean, waits.mean())
    used = looks.merge(
        contacts, left_on=["satellite", "delivery"], right_on=["satellite", "start"], how="left"
    )
    middle_to_middle = (used["start_y"] + used["end_y"] - used["start_x"] - used["end_x"]) / 2
    compare("the same, from a look's middle to its contact's", their_mean, middle_to_middle.mean())
