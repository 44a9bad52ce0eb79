"""Finds the *peak* of each listed access: the instant when it is highest in its site's sky.

It also gives the range and the angles at that instant.
"""

from math import sqrt
from typing import Any, NamedTuple

import numpy as np

from ...units import DAY, DEGREE, EARTH_RADIUS, HOUR
from ..geometry.ephemeris import revolution_at
from ..geometry.footprint import POLAR_RATIO_SQUARED
from ..geometry.numerics import acos, asin, clamp, other_leg, sincos
from ..geometry.orbit import (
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
from ..runtime.workers import report_failure
from .passes.pass_series import (
    PASS_SERIES,
    PassSeries,
    count_design_series,
    inherit_fields,
    lay_out_series,
)

# These three are in radians of the orbit.
ONE_PEAK_ARC = 1.2  # a low orbit's access that is shorter has only one peak
SCAN_STEP = 0.15
DIFFERENCE_STEP = 1e-4
# Seconds for each km of range. A shorter step of Newton's leaves thousandths of a degree.
CONVERGED_STEP = 0.003
MAX_NEWTON_STEPS = 60


class Site(NamedTuple):
    """A point on the WGS84 ellipsoid."""

    longitude: float  # rad
    sin_latitude: float  # geodetic
    cos_latitude: float
    from_axis: float  # km
    from_equator: float  # km north of its plane


class PlacedOrbit(NamedTuple):
    """An orbit, and where it lies as the satellite crosses one ascending node."""

    orbit: Orbit
    perigee: float  # rad; its argument
    node_longitude: float  # rad
    node_time: float  # s


@inline
def _site_at(latitude: float, longitude: float) -> Site:
    """Return the site at a geodetic latitude and a longitude, in degrees."""
    sine, cosine = sincos(latitude * DEGREE)
    normal_radius = EARTH_RADIUS / sqrt(cosine * cosine + POLAR_RATIO_SQUARED * sine * sine)
    return Site(
        longitude=longitude * DEGREE,
        sin_latitude=sine,
        cos_latitude=cosine,
        from_axis=normal_radius * cosine,
        from_equator=normal_radius * POLAR_RATIO_SQUARED * sine,
    )


@kernel
def _orbit_at(
    ephemeris: Matrix[float], series: PassSeries, ideal: Orbit, time: float
) -> PlacedOrbit:
    """Return the orbit that holds near a time (s): an element set's, or else the `ideal` one."""
    if series.ephemeris_rows > 0:
        orbit, perigee, node_longitude, node_time = revolution_at(ephemeris, series, time)
        return PlacedOrbit(orbit, perigee, node_longitude, node_time)
    perigee = series.argument_of_perigee * DEGREE + ideal.perigee_rate * series.node_time
    node_longitude = series.node_longitude - ideal.spin_rate * series.node_time
    return PlacedOrbit(ideal, perigee, node_longitude, series.node_time)


@inline
def _line_of_sight(placed: PlacedOrbit, site: Site, time: float) -> tuple[Position, float, float]:
    """Return the satellite's position, its height (km) above the site's horizon and its range."""
    orbit = placed.orbit
    since_node = time - placed.node_time
    if orbit.eccentricity == 0:
        anomaly = orbit.anomaly_rate * since_node - placed.perigee
    else:
        anomaly = eccentric_anomaly_at(orbit, placed.perigee, since_node)
    position = position_at(orbit, placed.perigee, anomaly)
    sine, cosine = sincos(site.longitude - placed.node_longitude + orbit.spin_rate * since_node)
    # The satellite, in the orbit's plane.
    towards_node = position.radius * position.cos_argument
    past_node = position.radius * position.sin_argument
    # From the site to the satellite: away from the Earth's axis, east, and along the axis.
    outward = towards_node * cosine + past_node * orbit.cos_inclination * sine - site.from_axis
    east = past_node * orbit.cos_inclination * cosine - towards_node * sine
    north = past_node * orbit.sin_inclination - site.from_equator
    height = outward * site.cos_latitude + north * site.sin_latitude
    distance = sqrt(outward * outward + east * east + north * north)
    return position, height, distance


@inline
def _sin_elevation(placed: PlacedOrbit, site: Site, time: float) -> float:
    """Return the sine of the satellite's elevation at a time (s)."""
    _, height, distance = _line_of_sight(placed, site, time)
    return height / distance


@kernel
def _climb_to_peak(
    ephemeris: Matrix[float],
    series: PassSeries,
    ideal: Orbit,
    site: Site,
    start: float,
    time: float,
    end: float,
) -> tuple[float, PlacedOrbit]:
    """Go from `time` to the one peak between `start` and `end`, or else to the higher of those.

    This is Newton's method on central differences, with bisection where it leaves its bracket.
    Return the time (s), and the orbit that holds there.
    """
    last_rising = -np.inf
    first_falling = np.inf
    step = DIFFERENCE_STEP / ideal.anomaly_rate
    for _ in range(MAX_NEWTON_STEPS):
        placed = _orbit_at(ephemeris, series, ideal, time)
        before = _sin_elevation(placed, site, time - step)
        after = _sin_elevation(placed, site, time + step)
        _, height, distance = _line_of_sight(placed, site, time)
        first_difference = after - before
        second_difference = after + before - 2 * height / distance
        if first_difference > 0:
            last_rising = time
            target = np.inf
        else:
            first_falling = time
            target = -np.inf
        if second_difference < 0:  # otherwise Newton's step would lead downhill
            target = time - 0.5 * step * first_difference / second_difference
        target = clamp(target, start, end)
        if abs(target - time) < CONVERGED_STEP * distance:
            return target, placed
        if last_rising < target < first_falling:
            time = target
        else:
            time = 0.5 * (max(last_rising, start) + min(first_falling, end))
    return time, placed


@kernel
def _scan_for_highest_peak(
    ephemeris: Matrix[float], series: PassSeries, ideal: Orbit, site: Site, start: float, end: float
) -> float:
    """Return the time (s) of the highest of the peaks between two times.

    Each sample that tops its two neighbours is climbed from, since samples cannot rank near equals.
    """
    best_time = start
    best_sine = -np.inf
    # Three samples in a row. The elevation counts as endlessly low outside the access.
    earlier_time = start
    earlier_sine = -np.inf
    time = start
    sine = -np.inf
    later_time = start
    while True:
        placed = _orbit_at(ephemeris, series, ideal, later_time)
        position, height, distance = _line_of_sight(placed, site, later_time)
        has_later_sample = time < end
        if has_later_sample:
            later_sine = height / distance
        else:
            later_sine = -np.inf
        if sine > earlier_sine and sine >= later_sine:
            peak_time, peak_orbit = _climb_to_peak(
                ephemeris, series, ideal, site, earlier_time, time, later_time
            )
            peak_sine = _sin_elevation(peak_orbit, site, peak_time)
            if peak_sine > best_sine:
                best_time = peak_time
                best_sine = peak_sine
        if not has_later_sample:
            return best_time

        # Steps shorten near perigee, where the satellite is fast.
        nearness = max(placed.orbit.semi_major_axis / position.radius, 1.0)
        angular_rate = max(placed.orbit.anomaly_rate * nearness * nearness, EARTH_RATE)
        earlier_time = time
        earlier_sine = sine
        time = later_time
        sine = later_sine
        later_time = min(later_time + SCAN_STEP / angular_rate, end)


@inline
def _find_peak(
    ephemeris: Matrix[float], series: PassSeries, ideal: Orbit, site: Site, start: float, end: float
) -> tuple[float, PlacedOrbit]:
    """Return the time (s) of an access's peak, and the orbit that holds there."""
    time = start
    if end > start:
        is_low = ideal.semi_major_axis * (1 + ideal.eccentricity) < MILD_APOGEE
        is_short = (end - start) * ideal.anomaly_rate < ONE_PEAK_ARC
        if is_low and is_short:
            return _climb_to_peak(ephemeris, series, ideal, site, start, 0.5 * (start + end), end)
        time = _scan_for_highest_peak(ephemeris, series, ideal, site, start, end)
    return time, _orbit_at(ephemeris, series, ideal, time)


@inline
def _sun_elevation(site: Site, days: float) -> float:
    """Return the Sun's elevation (rad) at a site, some days after J2000."""
    sin_declination, sun_longitude = subsolar_point(days)
    _, cos_hour_angle = sincos(site.longitude - sun_longitude)
    amplitude = site.cos_latitude * other_leg(sin_declination)
    return asin(site.sin_latitude * sin_declination + amplitude * cos_hour_angle)


@inline
def _describe_peak(job: Job, series: PassSeries, ideal: Orbit, access: Access, peak: Peak) -> None:
    """Find an access's peak, and fill in `peak` in hours, degrees and km."""
    latitude = job.values[2 * access.site]
    longitude = job.values[2 * access.site + 1]
    site = _site_at(latitude, longitude)
    start = access.start * HOUR
    end = access.end * HOUR
    time, placed = _find_peak(job.ephemeris, series, ideal, site, start, end)
    position, height, distance = _line_of_sight(placed, site, time)
    # How far the site is along the nadir from the satellite, by the law of cosines.
    sum_of_squares = position.radius**2 + distance**2 - site.from_axis**2 - site.from_equator**2
    along_nadir = sum_of_squares / (2 * position.radius)
    peak.hours = time / HOUR
    peak.elevation = asin(height / distance) / DEGREE
    peak.range = distance
    peak.off_nadir_angle = acos(along_nadir / distance) / DEGREE
    peak.sun_elevation = _sun_elevation(site, series.start + time / DAY) / DEGREE
    if series.passes != 0:
        # Where `passes` cuts an access, the satellite is turning, and rounding would decide.
        peak.northward = series.passes
    else:
        peak.northward = position.cos_argument


@allocating
def _series_for_each_satellite(job: Job) -> Any:
    """Return a pass series for each satellite of the job's design, and of its fleet."""
    design = job.base.view(DESIGN)[0]
    design_series_count = count_design_series(design, True)
    pass_series = np.empty(design_series_count + len(job.fleet), PASS_SERIES)
    series_fields = pass_series.view(np.float64)
    inherit_fields(series_fields, job.base, job.fleet.view(np.float64), design_series_count)
    lay_out_series(pass_series, series_fields, design_series_count)
    return pass_series


@allocating
def _take_batches(job: Job, shared: Shared) -> None:
    """Take batches of accesses from the shared counter, and write each one's `shared.peaks`."""
    pass_series = _series_for_each_satellite(job)
    orbits = [resolve_orbit(pass_series[index]) for index in range(len(pass_series))]
    while not fetch_add(shared.counters, CANCELLED, 0):
        first = fetch_add(shared.counters, NEXT_TASK, shared.batch)
        if first >= len(shared.peaks):
            break
        end = min(first + shared.batch, len(shared.peaks))
        for index in range(first, end):
            access = shared.accesses[index]
            series = pass_series[access.satellite]
            _describe_peak(job, series, orbits[access.satellite], access, shared.peaks[index])


def run(job: Job, shared: Shared) -> None:
    """Describe the peaks of the listed accesses of the job's design, until none is left.

    The job's `values` are the latitude and the longitude of each site in turn.
    """
    try:
        _take_batches(job, shared)
    except Exception:
        report_failure(shared.counters)
