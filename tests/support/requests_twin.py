"""Deliveries the slow and obvious way: a request every few seconds, followed to the ground.

Times are in hours. An access or a contact is a row of satellite, start and end.
"""

from datetime import datetime
from itertools import combinations

import numpy as np

STEP = 2 / 3600  # between requests
JUST_AFTER = 1e-9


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


def evenly(length):
    count = int(length / STEP) + 1
    return (np.arange(count) + 0.5) * length / count


def looks_by_local_day(looks, window, start, longitude):
    opening = datetime.fromisoformat(str(start))
    utc_hours = opening.hour + opening.minute / 60 + opening.second / 3600
    midnight = -((utc_hours + longitude / 15) % 24)
    while midnight < window:
        cut = [(who, max(first, midnight), min(last, midnight + 24)) for who, first, last in looks]
        yield [(who, first, last) for who, first, last in cut if first <= last]
        midnight += 24


def share_on_time(looks_by_day, uplinks, downlinks, window, deadline, cloud_cover):
    requests = evenly(window - deadline)
    days_that_serve = np.zeros(len(requests))
    for looks in looks_by_day:
        served = deliveries(looks, uplinks, downlinks, satellites_of(looks), requests)
        days_that_serve += served <= requests + deadline
    return np.where(days_that_serve > 0, 1 - cloud_cover**days_that_serve, 0).mean()


def site_results(design, longitude, looks, uplinks, downlinks):
    """Each result of one site, and the hours of requests that are served."""
    window = 24 * design["days"]
    longest = longest_delivery(looks, uplinks, downlinks, window)
    requests = evenly(window)
    waits = deliveries(looks, uplinks, downlinks, satellites_of(looks), requests) - requests
    served = np.isfinite(waits)
    when_served = waits[served].mean() if served.any() else np.inf
    over_all_requests = np.minimum(waits, window - requests).mean()
    start = design.get("start", "2026-03-20T12:00:00")
    days = looks_by_local_day(looks, window, start, longitude)
    clouds = design.get("cloud_cover", 0.0)
    return {
        "max_delivery_time": longest,
        "mean_delivery_time": max(when_served, over_all_requests),
        "on_time": share_on_time(days, uplinks, downlinks, window, design["deadline"], clouds),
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
