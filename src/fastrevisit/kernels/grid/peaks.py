"""Where each listed access is highest in its site's sky, and how things stand at that instant."""

from math import sqrt
from typing import Any, NamedTuple

import numpy as np

from ..geometry.ephemeris import revolution_at
from ..geometry.footprint import POLAR_RATIO_SQUARED
from ..geometry.numerics import acos, asin, clamp, other_leg, sincos
from ..geometry.orbit import (
    EARTH_RADIUS,
    EARTH_RATE,
    Orbit,
    Position,
    eccentric_anomaly_at,
    position_at,
    resolve_orbit,
)
from ..geometry.sun import subsolar_point
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.job import CANCELLED, NEXT_TASK, Job, Shared
from ..runtime.primitives import fetch_add
from ..runtime.records import DESIGN, MILD_APOGEE, Access, Peak
from ..runtime.types import Matrix
from ..runtime.units import DAY, DEGREE, HOUR
from ..runtime.workers import report_failure
from .pass_series import STREAM, PassSeries, count_design_series, inherit_fields, lay_out_series

# These three are in radians of the orbit.
ONE_PEAK = 1.2  # a low orbit's access that is shorter has only one
SCAN_STEP = 0.15
NUDGE = 1e-4  # for differences
SETTLED = (
    0.003  # seconds for each km of range. A shorter step of Newton's leaves thousandths of a degree
)


class Site(NamedTuple):
    longitude: float
    sin_latitude: float
    cos_latitude: float
    from_axis: float
    from_equator: float


class PlacedOrbit(NamedTuple):
    """An orbit in its place, as `revolution_at` gives it."""

    orbit: Orbit
    perigee: float  # these two hold at the time of the node
    node_longitude: float
    node_time: float


@inline
def _site_at(latitude: float, longitude: float) -> Site:
    sine, cosine = sincos(latitude * DEGREE)
    normal_radius = EARTH_RADIUS / sqrt(cosine * cosine + POLAR_RATIO_SQUARED * sine * sine)
    return Site(
        longitude * DEGREE,
        sine,
        cosine,
        normal_radius * cosine,
        normal_radius * POLAR_RATIO_SQUARED * sine,
    )


@kernel
def _flight_at(
    ephemeris: Matrix[float], series: PassSeries, ideal: Orbit, time: float
) -> PlacedOrbit:
    if series.ephemeris_rows > 0:
        orbit, perigee, longitude, node_time = revolution_at(ephemeris, series, time)
        return PlacedOrbit(orbit, perigee, longitude, node_time)
    perigee = series.argument_of_perigee * DEGREE + ideal.perigee_rate * series.time
    return PlacedOrbit(ideal, perigee, series.shift - ideal.spin_rate * series.time, series.time)


@inline
def _sight(flight: PlacedOrbit, site: Site, time: float) -> tuple[Position, float, float]:
    """The satellite's position, its height above the plane of the horizon, and its range."""
    orbit, perigee, since = flight.orbit, flight.perigee, time - flight.node_time
    circular = orbit.eccentricity == 0
    anomaly = (
        orbit.anomaly_rate * since - perigee
        if circular
        else eccentric_anomaly_at(orbit, perigee, since)
    )
    position = position_at(orbit, perigee, anomaly)
    sine, cosine = sincos(site.longitude - flight.node_longitude + orbit.spin_rate * since)
    towards, ahead = (
        position.radius * position.cos_argument,
        position.radius * position.sin_argument,
    )
    out = towards * cosine + ahead * orbit.cos_inclination * sine - site.from_axis
    east = ahead * orbit.cos_inclination * cosine - towards * sine
    north = ahead * orbit.sin_inclination - site.from_equator
    return (
        position,
        out * site.cos_latitude + north * site.sin_latitude,
        sqrt(out * out + east * east + north * north),
    )


@inline
def _sin_elevation(flight: PlacedOrbit, site: Site, time: float) -> float:
    _, height, distance = _sight(flight, site, time)
    return height / distance


@kernel
def _climb(
    ephemeris: Matrix[float],
    series: PassSeries,
    ideal: Orbit,
    site: Site,
    early: float,
    time: float,
    late: float,
) -> tuple[float, PlacedOrbit]:
    """From a time to the one peak between two others, or to the higher of them. Also gives a flight that fits there."""
    low, high, nudge = -np.inf, np.inf, NUDGE / ideal.anomaly_rate
    for _ in range(60):
        flight = _flight_at(ephemeris, series, ideal, time)
        before, after = (
            _sin_elevation(flight, site, time - nudge),
            _sin_elevation(flight, site, time + nudge),
        )
        _, height, distance = _sight(flight, site, time)
        rise, bend = after - before, after + before - 2 * height / distance
        low, high = (time, high) if rise > 0 else (low, time)
        target = time - 0.5 * nudge * rise / bend if bend < 0 else np.inf if rise > 0 else -np.inf
        target = clamp(target, early, late)
        if abs(target - time) < SETTLED * distance:
            return target, flight
        time = target if low < target < high else 0.5 * (max(low, early) + min(high, late))
    return time, flight


@kernel
def _scan(
    ephemeris: Matrix[float], series: PassSeries, ideal: Orbit, site: Site, start: float, end: float
) -> float:
    """The time of the highest of several peaks. All are climbed, since samples cannot rank near equals."""
    best, best_time = -np.inf, start
    earlier, earlier_sine, time, sine, later = start, -np.inf, start, -np.inf, start
    while True:
        flight = _flight_at(ephemeris, series, ideal, later)
        position, height, distance = _sight(flight, site, later)
        later_sine = height / distance if time < end else -np.inf
        if sine > earlier_sine and sine >= later_sine:
            peak, fit = _climb(ephemeris, series, ideal, site, earlier, time, later)
            top = _sin_elevation(fit, site, peak)
            if top > best:
                best, best_time = top, peak
        if not time < end:
            return best_time
        nearness = max(flight.orbit.semi_major_axis / position.radius, 1.0)
        step = SCAN_STEP / max(flight.orbit.anomaly_rate * nearness * nearness, EARTH_RATE)
        earlier, earlier_sine = time, sine
        time, sine = later, later_sine
        later = min(later + step, end)


@inline
def _peak(
    ephemeris: Matrix[float], series: PassSeries, ideal: Orbit, site: Site, start: float, end: float
) -> tuple[float, PlacedOrbit]:
    is_low = ideal.semi_major_axis * (1 + ideal.eccentricity) < MILD_APOGEE
    if end > start and is_low and (end - start) * ideal.anomaly_rate < ONE_PEAK:
        return _climb(ephemeris, series, ideal, site, start, 0.5 * (start + end), end)
    time = _scan(ephemeris, series, ideal, site, start, end) if end > start else start
    return time, _flight_at(ephemeris, series, ideal, time)


@inline
def _sun_elevation(site: Site, days: float) -> float:
    sine, longitude = subsolar_point(days)
    return asin(
        site.sin_latitude * sine
        + site.cos_latitude * other_leg(sine) * sincos(site.longitude - longitude)[1]
    )


@inline
def _describe(job: Job, series: PassSeries, ideal: Orbit, access: Access, peak: Peak) -> None:
    site = _site_at(job.values[2 * access.site], job.values[2 * access.site + 1])
    time, flight = _peak(job.ephemeris, series, ideal, site, access.start * HOUR, access.end * HOUR)
    position, height, distance = _sight(flight, site, time)
    depth = (position.radius**2 + distance**2 - site.from_axis**2 - site.from_equator**2) / (
        2 * position.radius
    )
    peak.hours = time / HOUR
    peak.elevation = asin(height / distance) / DEGREE
    peak.range = distance
    peak.off_nadir_angle = acos(depth / distance) / DEGREE
    peak.sun_elevation = _sun_elevation(site, series.start + time / DAY) / DEGREE
    # Where `passes` cuts an access, the satellite is turning, and rounding would decide.
    peak.northward = series.passes if series.passes != 0 else position.cos_argument


@allocating
def _stream_for_each_satellite(job: Job) -> Any:
    own = count_design_series(job.base.view(DESIGN)[0], True)
    pass_series = np.empty(own + len(job.fleet), STREAM)
    inherit_fields(pass_series.view(np.float64), job.base, job.fleet.view(np.float64), own)
    lay_out_series(pass_series, pass_series.view(np.float64), own)
    return pass_series


@allocating
def _take_batches(job: Job, shared: Shared) -> None:
    pass_series = _stream_for_each_satellite(job)
    orbits = [resolve_orbit(pass_series[index]) for index in range(len(pass_series))]
    while not fetch_add(shared.counters, CANCELLED, 0):
        first = fetch_add(shared.counters, NEXT_TASK, shared.batch)
        if first >= len(shared.peaks):
            break
        for row in range(first, min(first + shared.batch, len(shared.peaks))):
            access = shared.accesses[row]
            _describe(
                job,
                pass_series[access.satellite],
                orbits[access.satellite],
                access,
                shared.peaks[row],
            )


def run(job: Job, shared: Shared) -> None:
    """Take batches of the listed accesses of the job's design, and describe their peaks, until none is left.

    The job's `values` are the latitude and the longitude of each site in turn.
    """
    try:
        _take_batches(job, shared)
    except Exception:
        report_failure(shared.counters)
