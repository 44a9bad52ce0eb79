"""Deliveries the slow and obvious way: a request every few seconds, followed to the ground.

Times are in hours. An access or a contact is a row of satellite, start and end.
"""

from datetime import datetime
from itertools import combinations
from pathlib import Path

import numpy as np

STEP = 2 / 3600  # between requests
JUST_AFTER = 1e-9
TOGETHER = 1e-3 / 3600  # looks that begin within this are simultaneous
SENSORS = {"half_angle", "min_elevation", "swath", "min_incidence", "max_incidence", "max_range"}


def next_instant(rows, satellite, times):
    """A satellite's first instant in some interval, from each time on. None is always open."""
    if rows is None:
        return times
    soonest = np.full(len(times), np.inf)
    for owner, start, end in rows:
        if owner == satellite:
            soonest = np.minimum(soonest, np.where(times <= end, np.maximum(times, start), np.inf))
    return soonest


def deliveries(looks, uplinks, downlinks, satellites, requests):
    """When the first of these satellites delivers each request."""
    first = np.full(len(requests), np.inf)
    for satellite in satellites:
        learns = next_instant(uplinks, satellite, requests)
        sees = next_instant(looks, satellite, learns)
        first = np.minimum(first, next_instant(downlinks, satellite, sees))
    return first


def first_looks(looks, uplinks, downlinks, requests):
    """When a satellite that knows of each request first looks, and when that one delivers."""
    first = np.full(len(requests), np.inf)
    delivered = np.full(len(requests), np.inf)
    for satellite in satellites_of(looks):
        sees = next_instant(looks, satellite, next_instant(uplinks, satellite, requests))
        delivers = next_instant(downlinks, satellite, sees)
        delivered = np.where(sees < first - TOGETHER, delivers, delivered)
        delivered = np.where(sees <= first + TOGETHER, np.minimum(delivered, delivers), delivered)
        first = np.minimum(first, sees)
    return first, delivered


def served_at(design, looks, uplinks, downlinks, requests):
    """When each request is served, by the design's rule."""
    if design.get("served_by") == "first_look":
        return first_looks(looks, uplinks, downlinks, requests)[1]
    return deliveries(looks, uplinks, downlinks, satellites_of(looks), requests)


def waits_of(design, looks, uplinks, downlinks):
    """The wait of each request, as far as the window goes. All are infinite if none is served."""
    window = 24 * design["days"]
    requests = evenly(window)
    served = served_at(design, looks, uplinks, downlinks, requests)
    if np.isinf(served).all():
        return served
    return np.minimum(served, window) - requests


def satellites_of(looks):
    return sorted({satellite for satellite, _, _ in looks})


def longest_delivery(looks, uplinks, downlinks, window, lost=0):
    """A wait is longest for a request that has just missed something."""
    ends = [end for rows in (looks, uplinks or []) for _, _, end in rows]
    ends += [end for _, _, end in downlinks or []]
    requests = np.array([0.0, *(end + JUST_AFTER for end in ends if end < window)])
    satellites = satellites_of(looks)
    longest = 0.0
    for left in combinations(satellites, max(len(satellites) - lost, 0)):
        served = deliveries(looks, uplinks, downlinks, left, requests)
        if np.isinf(served).all():
            return np.inf
        longest = max(longest, (np.minimum(served, window) - requests).max())
    return longest


def longest_after_a_first_look(looks, uplinks, downlinks, window):
    """A request may also be unlucky in that another satellite has just come into view."""
    edges = [
        edge for rows in (looks, uplinks or [], downlinks) for _, *both in rows for edge in both
    ]
    requests = np.array([0.0, *(edge + 3 * TOGETHER for edge in edges if edge < window)])
    _, served = first_looks(looks, uplinks, downlinks, requests)
    if np.isinf(served).all():
        return np.inf
    return (np.minimum(served, window) - requests).max()


def evenly(length):
    count = int(length / STEP) + 1
    return (np.arange(count) + 0.5) * length / count


def views_of(design):
    """Each satellite's parameters, in the order of their numbers. A row must be one satellite."""
    rows = design.get("satellites")
    if rows is None:
        rows = [{}] * int(design.get("walker", "1/1/0").split("/")[0])
    elif isinstance(rows, Path):  # of element sets, which take the design's sensor
        rows = [{} for line in rows.read_text().splitlines() if line.startswith("1 ")]
    without_sensor = {name: design[name] for name in design.keys() - SENSORS}
    return [
        (design if SENSORS.isdisjoint(row) else without_sensor) | row
        for row in rows + design.get("alongside", [])
    ]


def sleeps_at_night(view):
    """Whether it is too dark for a camera within three hours of midnight, even at midsummer."""
    north, sun, hour_angle = np.radians([abs(view["latitude"]), 23.5, 130])
    sine = np.sin(north) * np.sin(sun) + np.cos(north) * np.cos(sun) * np.cos(hour_angle)
    return view.get("min_sun_elevation", -90) > np.degrees(np.arcsin(sine))


def quietest_hour(looks, local_time):
    """The middle of the longest stretch of quarter hours with the fewest looks around them."""
    counts = np.zeros(96, int)
    for _, first, last in looks:
        marks = np.arange(np.ceil(4 * (local_time + first - 0.5)), 4 * (local_time + last + 0.5))
        np.add.at(counts, marks.astype(int) % 96, 1)
    is_quiet = counts == counts.min()
    if is_quiet.all():
        return 0.0
    lengths = [np.argmin(is_quiet[end - np.arange(96)]) for end in range(96)]
    end = np.argmax(lengths)
    return (end - (lengths[end] - 1) / 2) / 4


def looks_by_day(design, longitude, looks):
    """The cameras' looks, cut into the weather's days."""
    opening = datetime.fromisoformat(str(design.get("start", "2026-03-20T12:00:00")))
    local_time = opening.hour + opening.minute / 60 + opening.second / 3600 + longitude / 15
    cameras = [view for view in views_of(design) if "min_incidence" not in view]
    hour = 0.0 if all(map(sleeps_at_night, cameras)) else quietest_hour(looks, local_time)
    for day in np.arange(-((local_time - hour) % 24), 24 * design["days"], 24):
        cut = [(who, max(first, day), min(last, day + 24)) for who, first, last in looks]
        yield [(who, first, last) for who, first, last in cut if first <= last]


def chances_of_first_looks(days, of_radars, cloud_cover, uplinks, downlinks, requests, deadline):
    """The first look that no cloud hides takes a request: that of some day, or a radar's."""
    radar_sees, radar_delivers = first_looks(of_radars, uplinks, downlinks, requests)
    chances = np.zeros(len(requests))
    still_open = np.ones(len(requests))
    for looks in days:
        sees, delivers = first_looks(looks, uplinks, downlinks, requests)
        taken = still_open * (1 - cloud_cover) * (sees < radar_sees)
        chances += taken * (delivers <= requests + deadline)
        still_open -= taken
    return chances + still_open * (radar_delivers <= requests + deadline)


def share_on_time(design, longitude, looks, uplinks, downlinks):
    requests = evenly(24 * design["days"] - design["deadline"])

    def are_on_time(some_looks):
        served = deliveries(some_looks, uplinks, downlinks, satellites_of(some_looks), requests)
        return served <= requests + design["deadline"]

    views = views_of(design)
    of_radars = [look for look in looks if "min_incidence" in views[int(look[0])]]
    of_cameras = [look for look in looks if "min_incidence" not in views[int(look[0])]]
    days = looks_by_day(design, longitude, of_cameras)
    cloud_cover = design.get("cloud_cover", 0.0)
    if design.get("served_by") == "first_look":
        links = (uplinks, downlinks)
        deadline = design["deadline"]
        return chances_of_first_looks(
            days, of_radars, cloud_cover, *links, requests, deadline
        ).mean()
    chances = 1 - cloud_cover ** sum(map(are_on_time, days))
    return np.where(are_on_time(of_radars), 1, chances).mean()


def site_results(design, longitude, looks, uplinks, downlinks):
    """Each result of one site, and the hours of requests that are served."""
    window = 24 * design["days"]
    if design.get("served_by") == "first_look":
        longest = longest_after_a_first_look(looks, uplinks, downlinks, window)
    else:
        longest = longest_delivery(looks, uplinks, downlinks, window)
    requests = evenly(window)
    waits = served_at(design, looks, uplinks, downlinks, requests) - requests
    served = np.isfinite(waits)
    when_served = waits[served].mean() if served.any() else np.inf
    over_all_requests = np.minimum(waits, window - requests).mean()
    return {
        "max_delivery_time": longest,
        "mean_delivery_time": max(when_served, over_all_requests),
        "on_time": share_on_time(design, longitude, looks, uplinks, downlinks),
        "always_on_time": float(longest <= design["deadline"]),
        "hours_served": served.mean() * window,
        "when_served": when_served,
        "over_all_requests": over_all_requests,
    }


def pooled_mean_delivery(sites):
    """From the `site_results` of places that weigh the same."""
    hours_served = [site["hours_served"] for site in sites]
    when_served = np.average([site["when_served"] for site in sites], weights=hours_served)
    return max(when_served, np.mean([site["over_all_requests"] for site in sites]))


def contact_results(contacts, satellites, days):
    window = 24 * days
    times = evenly(window)
    gaps = []
    hours = []
    for satellite in range(satellites):
        own = [row for row in contacts if row[0] == satellite]
        gaps.append(longest_delivery(own, None, None, window))
        hours.append(24 * (next_instant(own, satellite, times) == times).mean())
    return {"max_contact_gap": max(gaps), "contact_per_day": np.mean(hours)}
