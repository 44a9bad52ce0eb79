"""A brute-force twin of fastrevisit: step time, build Earth-fixed vectors, test angles.

It shares no code with the package, so that a mistake has to be made twice to go unnoticed.
It trusts its input. Inside, lengths are km, angles radians and times seconds.
"""

from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import combinations

import numpy as np

EARTH_RADIUS = 6378.137
FLATTENING = 1 / 298.257223563
MU = 398600.4418
J2 = 1.08262668e-3
EARTH_ROTATION = 7.292115e-5
HOUR = 3600.0
DAY = 86400.0
SUN_SYNCHRONOUS_RATE = 2 * np.pi / (365.2421897 * DAY)
J2000 = datetime(2000, 1, 1, 12, tzinfo=UTC)

# Instants closer than this many seconds are the same one, told apart only by rounding.
SAME_INSTANT = 1e-5

DEFAULTS = {
    "walker": "1/1/0",
    "days": 60,
    "footprint": "exact",
    "passes": "both",
    "look": "both",
    "off_nadir": 0,
    "start": "2026-03-20T12:00:00",
    "ltan": "12:00",
}


def simulate_accesses(design, longitudes, step=1.0):
    """For each longitude, its accesses as (satellite, start_hours, end_hours), in order of start.

    `design` holds the keywords of `fastrevisit.revisit`. An access, or a break in one, that is
    shorter than `step` seconds can be missed; the edges that are found do not depend on the step.
    """
    design = DEFAULTS | {name: value for name, value in design.items() if value is not None}
    sites, zeniths = site_vectors(design["latitude"], longitudes)
    at_closest_approach = any(
        name in design for name in ("swath", "min_incidence", "max_incidence")
    )
    find = closest_approaches if at_closest_approach else intervals_in_view
    accesses = [[] for _ in sites]
    for satellite, orbit in enumerate(build_orbits(design)):
        for site, start, end in zip(*find(design, orbit, sites, zeniths, step), strict=True):
            accesses[site].append((satellite, float(start / HOUR), float(end / HOUR)))
    return [sorted(of_site, key=lambda access: access[1]) for of_site in accesses]


def summarise(accesses, days, min_in_view=1):
    """The results of `fastrevisit.revisit`, from the output of `simulate_accesses`.

    `accesses_per_day` is the mean over longitudes; overlapping satellites count separately.
    """
    window = 24.0 * days
    covering = (
        accesses if min_in_view == 1 else [crowded(of_site, min_in_view) for of_site in accesses]
    )
    seen = [merge_overlaps(of_site) for of_site in covering if of_site]
    time_in_view = sum(np.sum(spans[:, 1] - spans[:, 0]) for spans in seen) / (
        window * len(accesses)
    )
    results = {
        "coverage": len(seen) / len(accesses),
        "time_in_view": float(time_in_view),
        "accesses_per_day": sum(map(len, accesses)) / (days * len(accesses)),
    }
    averages = ("mean_revisit", "median_revisit", "p95_revisit", "mean_response_time")
    if len(seen) < len(accesses):
        return results | dict.fromkeys(("max_revisit", "time_to_full_coverage", *averages), np.inf)

    complete_gaps = np.concatenate([spans[1:, 0] - spans[:-1, 1] for spans in seen])
    longest_first_gap = max(spans[0, 0] for spans in seen)
    longest_last_gap = max(window - spans[-1, 1] for spans in seen)
    results["time_to_full_coverage"] = float(longest_first_gap)
    results["max_revisit"] = float(
        max(longest_first_gap, longest_last_gap, complete_gaps.max(initial=0))
    )
    cut_waits = np.array([(spans[0, 0], window - spans[-1, 1]) for spans in seen])
    squares = np.sum(complete_gaps**2) + np.sum(cut_waits**2)
    over_all_requests = float(squares / (2 * window * len(seen)))
    if complete_gaps.size == 0:
        if results["max_revisit"] < SAME_INSTANT / HOUR:
            return results | dict.fromkeys(("max_revisit", *averages), 0.0)
        return results | dict.fromkeys(averages, np.nan) | {"mean_response_time": over_all_requests}
    wait_within_a_gap = np.sum(complete_gaps**2) / (2 * np.sum(complete_gaps))
    return results | {
        "mean_revisit": float(complete_gaps.mean()),
        "median_revisit": float(np.percentile(complete_gaps, 50)),
        "p95_revisit": float(np.percentile(complete_gaps, 95)),
        "mean_response_time": max(float(wait_within_a_gap * (1 - time_in_view)), over_all_requests),
    }


def longest_wait_after_losses(accesses, days, lost):
    """Hours, over the longitudes of `simulate_accesses`, by trying every choice of satellites."""
    longest = 0.0
    for of_site in accesses:
        in_sight = {satellite for satellite, _, _ in of_site}
        if len(in_sight) <= lost:
            return np.inf
        for missing in combinations(in_sight, lost):
            spans = merge_overlaps([access for access in of_site if access[0] not in missing])
            waits = np.append(spans[:, 0], 24.0 * days) - np.append(0.0, spans[:, 1])
            longest = max(longest, waits.max())
    return float(longest)


def crowded(accesses, least):
    """The times between one edge and the next when at least so many satellites are in view."""
    edges = sorted({edge for _, start, end in accesses for edge in (start, end)})
    stretches = [
        (None, *pair)
        for pair in zip(edges, edges[1:], strict=False)
        if pair[1] - pair[0] > SAME_INSTANT / HOUR
    ]
    return [
        each
        for each in stretches
        if sum(start <= each[1] and each[2] <= end for _, start, end in accesses) >= least
    ]


def merge_overlaps(accesses):
    spans = []
    for start, end in sorted((start, end) for _, start, end in accesses):
        if spans and start <= spans[-1][1] + SAME_INSTANT / HOUR:
            spans[-1][1] = max(spans[-1][1], end)
        else:
            spans.append([start, end])
    return np.array(spans)


# Searching in time


def intervals_in_view(design, orbit, sites, zeniths, step):
    """Arrays of site index, start and end."""
    window = design["days"] * DAY
    times = np.append(np.arange(0, window, step), window)
    positions = orbit.position(times)

    # The padding puts an edge, with an empty bracket, at each end of the window that is in view.
    padded_times = np.concatenate([[0], times, [window]])
    edges = []
    for site, zenith in zip(sites, zeniths, strict=True):
        # Only the ellipse can reach below the horizon.
        candidates = (positions @ zenith >= site @ zenith) | (design["footprint"] == "ellipse")
        seen = np.zeros(times.size, bool)
        seen[candidates] = in_view(design, orbit, times[candidates], site, zenith)
        edges.append(np.flatnonzero(np.diff(seen, prepend=False, append=False)))
    owner, edge = flatten(edges)
    is_start = np.arange(edge.size) % 2 == 0
    instants = bisect(
        lambda time: in_view(design, orbit, time, sites[owner], zeniths[owner]) == is_start,
        padded_times[edge],
        padded_times[edge + 1],
    )
    return owner[is_start], instants[is_start], instants[~is_start]


def closest_approaches(design, orbit, sites, zeniths, step):
    """Arrays of site index, start and end, where each access is one instant."""
    window = design["days"] * DAY
    # Overshoot, since the default orbit is closest to latitude 0, longitude 0 exactly at time 0.
    times = np.arange(-step, window + 2 * step, step)
    positions, velocities = orbit.position(times), orbit.velocity(times)
    receding = (dot(positions - site, velocities) > 0 for site in sites)
    owner, before = flatten([np.flatnonzero(~away[:-1] & away[1:]) for away in receding])
    instants = bisect(
        lambda time: dot(orbit.position(time) - sites[owner], orbit.velocity(time)) > 0,
        times[before],
        times[before + 1],
    )
    seen = in_view(design, orbit, instants, sites[owner], zeniths[owner])
    seen &= (instants > -SAME_INSTANT) & (instants < window + SAME_INSTANT)
    instants = np.clip(instants[seen], 0, window)
    return owner[seen], instants, instants


def flatten(arrays):
    """Which array each value came from, and all the values."""
    return np.repeat(np.arange(len(arrays)), [len(array) for array in arrays]), np.concatenate(
        arrays
    )


def bisect(has_happened, low, high, halvings=32):
    for _ in range(halvings):
        middle = (low + high) / 2
        happened = has_happened(middle)
        low, high = np.where(happened, low, middle), np.where(happened, middle, high)
    return (low + high) / 2


# What a sensor sees


def in_view(design, orbit, times, site, zenith):
    position = orbit.position(times)
    in_footprint = in_ellipse if design["footprint"] == "ellipse" else in_exact_footprint
    seen = in_footprint(design, position, site, zenith)
    if design["passes"] != "both":
        climb = orbit.sine_of_latitude(times + 0.1) - orbit.sine_of_latitude(times - 0.1)
        # An equatorial orbit neither rises nor falls, though sin(pi) is not quite 0.
        climb *= 0 < orbit.inclination < np.pi
        seen &= {"ascending": climb > 0, "descending": climb < 0}[design["passes"]]
    if design["look"] != "both":
        # Seen from above, up x forward points left.
        leftward = dot(np.cross(position, orbit.velocity(times)), site - position)
        seen &= {"left": leftward > 0, "right": leftward < 0}[design["look"]]
    if "min_sun_elevation" in design or "max_sun_elevation" in design:
        sun_elevation = np.pi / 2 - angle_between(sun_direction(design["start"], times), zenith)
        seen &= sun_elevation >= np.radians(design.get("min_sun_elevation", -90))
        seen &= sun_elevation <= np.radians(design.get("max_sun_elevation", 90))
    return seen


def in_exact_footprint(design, position, site, zenith):
    incidence = np.degrees(angle_between(position - site, zenith))
    nadir_angle = np.degrees(angle_between(site - position, -position))
    seen = 90 - incidence >= design.get("min_elevation", 0)
    seen &= (design.get("min_incidence", 0) <= incidence) & (
        incidence <= design.get("max_incidence", 90)
    )
    seen &= norm(position - site) <= design.get("max_range", np.inf)
    if "half_angle" in design:
        seen &= nadir_angle <= design["half_angle"] + design["off_nadir"]
    if "swath" in design:
        site_radius, radius = norm(site), norm(position)
        half_swath = design["swath"] / 2 / site_radius
        in_swath = angle_between(position, site) <= half_swath
        if design["off_nadir"]:
            # Past the horizon the nadir angle would shrink again.
            edge = np.minimum(half_swath, np.arccos(site_radius / radius))
            edge_angle = np.arctan2(site_radius * np.sin(edge), radius - site_radius * np.cos(edge))
            in_swath |= nadir_angle <= np.degrees(edge_angle) + design["off_nadir"]
        seen &= in_swath
    return seen


def in_ellipse(design, position, site, _zenith):
    """The inequality of Crisp, Livadiotti and Roberts (2018), with its width at the halfway
    latitude.
    """
    radius_ratio = norm(site) / norm(position)
    elevation = np.radians(design.get("min_elevation", 0))
    ground_range = np.arccos(radius_ratio * np.cos(elevation)) - elevation
    if "half_angle" in design:
        cone = np.radians(design["half_angle"] + design["off_nadir"])
        cone = np.minimum(cone, np.arcsin(radius_ratio))
        ground_range = np.minimum(
            ground_range, np.arcsin(np.minimum(np.sin(cone) / radius_ratio, 1)) - cone
        )

    site_latitude, site_longitude = geocentric_angles(site)
    latitude, longitude = geocentric_angles(position)
    halfway = (site_latitude + latitude) / 2
    cos_half_width = (np.cos(ground_range) - np.sin(halfway) ** 2) / np.cos(halfway) ** 2
    half_width = np.arccos(np.clip(cos_half_width, -1, 1))
    east = (site_longitude - longitude + np.pi) % (2 * np.pi) - np.pi
    return (east / half_width) ** 2 + ((site_latitude - latitude) / ground_range) ** 2 <= 1


# Orbits


@dataclass(frozen=True)
class Orbit:
    """Mean elements at time 0. `node` is the Earth-fixed longitude of the ascending node."""

    semi_major_axis: float
    eccentricity: float
    inclination: float
    node: float
    perigee: float
    mean_anomaly: float

    def position(self, times):
        node_rate, perigee_rate, anomaly_rate = j2_rates(
            self.semi_major_axis, self.eccentricity, self.inclination
        )
        e = self.eccentricity
        anomaly = eccentric_anomaly(self.mean_anomaly + anomaly_rate * times, e)
        x = self.semi_major_axis * (np.cos(anomaly) - e)
        y = self.semi_major_axis * np.sqrt(1 - e**2) * np.sin(anomaly)
        x, y = rotate(x, y, self.perigee + perigee_rate * times)
        y, z = rotate(y, 0, self.inclination)
        x, y = rotate(x, y, self.node + (node_rate - EARTH_ROTATION) * times)
        return np.stack([x, y, z], axis=-1)

    def velocity(self, times):
        return (self.position(times + 0.1) - self.position(times - 0.1)) / 0.2

    def sine_of_latitude(self, times):
        position = self.position(times)
        return position[..., 2] / norm(position)


def j2_rates(semi_major_axis, eccentricity, inclination):
    """Secular rates of the node, the perigee and the mean anomaly."""
    n = np.sqrt(MU / semi_major_axis**3)
    k = J2 * (EARTH_RADIUS / (semi_major_axis * (1 - eccentricity**2))) ** 2
    s = np.sin(inclination)
    return (
        -1.5 * n * k * np.cos(inclination),
        0.75 * n * k * (4 - 5 * s**2),
        n * (1 + 0.75 * k * np.sqrt(1 - eccentricity**2) * (2 - 3 * s**2)),
    )


def eccentric_anomaly(mean_anomaly, eccentricity):
    if eccentricity == 0:
        return mean_anomaly
    mean_anomaly = mean_anomaly % (2 * np.pi)
    # From pi, Newton's method converges at any eccentricity.
    anomaly = np.full_like(mean_anomaly, np.pi)
    for _ in range(50):
        error = anomaly - eccentricity * np.sin(anomaly) - mean_anomaly
        anomaly = anomaly - error / (1 - eccentricity * np.cos(anomaly))
        if np.all(np.abs(error) < 1e-12):
            return anomaly
    raise ArithmeticError("Kepler's equation did not converge")


def build_orbits(design):
    start = parse_utc(design["start"])
    utc_hour = (
        start - start.replace(hour=0, minute=0, second=0, microsecond=0)
    ).total_seconds() / HOUR
    ltan = clock_hours(design["ltdn"]) + 12 if "ltdn" in design else clock_hours(design["ltan"])
    satellites = design["satellites"] if "satellites" in design else walker_satellites(design)
    return [
        build_orbit(satellite, reference_node=15 * (ltan - utc_hour)) for satellite in satellites
    ]


def walker_satellites(design):
    pattern, *kind = design["walker"].split()
    total, planes, phasing = map(int, pattern.split("/"))
    spread = design.get("raan_spread", 180 if kind == ["star"] else 360)
    return [
        design
        | {
            "raan": spread * plane / planes,
            "phase": 360 * (slot * planes + plane * phasing) / total,
        }
        for plane in range(planes)
        for slot in range(total // planes)
    ]


def build_orbit(satellite, reference_node):
    eccentricity = satellite.get("eccentricity", 0)
    perigee = satellite.get("argument_of_perigee", 0)

    def inclination_at(semi_major_axis):
        if satellite["inclination"] != "sso":
            return np.radians(satellite["inclination"])
        equatorial_node_rate = j2_rates(semi_major_axis, eccentricity, 0)[0]
        # Clipped because the search for a repeat orbit tries heights with no sun-synchronous one.
        return np.arccos(max(SUN_SYNCHRONOUS_RATE / equatorial_node_rate, -1))

    def too_slow_to_repeat(semi_major_axis):
        orbits, days = map(int, satellite["repeat"].split("/"))
        node, apse, anomaly = j2_rates(
            semi_major_axis, eccentricity, inclination_at(semi_major_axis)
        )
        return (apse + anomaly) / (EARTH_ROTATION - node) < orbits / days

    if "repeat" in satellite:
        lowest = EARTH_RADIUS / (1 - eccentricity)
        semi_major_axis = float(bisect(too_slow_to_repeat, lowest, 200_000.0, halvings=60))
    else:
        semi_major_axis = EARTH_RADIUS + satellite["altitude"]
    return Orbit(
        semi_major_axis,
        eccentricity,
        inclination_at(semi_major_axis),
        node=np.radians(reference_node + satellite.get("raan", 0)),
        perigee=np.radians(perigee),
        mean_anomaly=np.radians(satellite.get("phase", 0) - perigee),
    )


def parse_utc(text):
    moment = datetime.fromisoformat(text)
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def clock_hours(text):
    return sum(float(part) / 60**place for place, part in enumerate(text.split(":")))


# The Sun, the Earth and vectors


def sun_direction(start, times):
    """Earth-fixed unit vectors to the Sun, good to 0.01 degree.

    Meeus's low-accuracy solar coordinates with aberration, turned by mean sidereal time.
    """
    days = ((parse_utc(start) - J2000).total_seconds() + times) / DAY
    centuries = days / 36525
    mean_longitude = 280.46646 + 36000.76983 * centuries + 0.0003032 * centuries**2
    anomaly = np.radians(357.52911 + 35999.05029 * centuries - 0.0001537 * centuries**2)
    equation_of_centre = (
        (1.914602 - 0.004817 * centuries) * np.sin(anomaly)
        + (0.019993 - 0.000101 * centuries) * np.sin(2 * anomaly)
        + 0.000289 * np.sin(3 * anomaly)
    )
    aberration = -0.00569
    longitude = np.radians(mean_longitude + equation_of_centre + aberration)
    obliquity = np.radians(23.439291 - 0.0130042 * centuries)
    sidereal_angle = np.radians(280.46061837 + 360.98564736629 * days + 0.000387933 * centuries**2)
    y, z = rotate(np.sin(longitude), 0, obliquity)
    x, y = rotate(np.cos(longitude), y, -sidereal_angle)
    return np.stack([x, y, z], axis=-1)


def site_vectors(latitude, longitudes):
    """Positions on the WGS84 ellipsoid, and the unit normals there."""
    latitude, longitudes = np.radians(latitude), np.radians(np.asarray(longitudes, float))
    x, y = rotate(np.cos(latitude), 0, longitudes)
    zeniths = np.stack([x, y, np.full_like(x, np.sin(latitude))], axis=-1)
    eccentricity_squared = FLATTENING * (2 - FLATTENING)
    prime_vertical_radius = EARTH_RADIUS / np.sqrt(1 - eccentricity_squared * np.sin(latitude) ** 2)
    return prime_vertical_radius * zeniths * [1, 1, 1 - eccentricity_squared], zeniths


def geocentric_angles(vector):
    """Latitude and longitude."""
    x, y, z = np.moveaxis(vector, -1, 0)
    return np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)


def rotate(x, y, angle):
    cos, sin = np.cos(angle), np.sin(angle)
    return x * cos - y * sin, x * sin + y * cos


def dot(a, b):
    return np.einsum("...i,...i->...", a, b)


def norm(vector):
    return np.sqrt(dot(vector, vector))


def angle_between(a, b):
    return np.arctan2(norm(np.cross(a, b)), dot(a, b))
