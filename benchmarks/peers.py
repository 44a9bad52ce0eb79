"""Other ways to get the maximum revisit time of one satellite in a circular orbit.

Both take fastrevisit's units and start as it does, at the ascending node over longitude 0.
Both return hours, and infinity if some longitude is never seen.
"""

from datetime import UTC, datetime, timedelta

import numpy as np

EARTH_RADIUS = 6378.137
POLAR_RADIUS = EARTH_RADIUS * (1 - 1 / 298.257223563)
MU = 398600.4418
J2 = 1.08262668e-3
EARTH_ROTATION = 7.292115e-5
HOUR = 3600.0
DAY = 86400.0
START = datetime(2026, 3, 20, 12, tzinfo=UTC)

GRID_SIZE = 3600
POINTS_PER_PASS = 1000


def paper_method(altitude, inclination, latitude, min_elevation, days=60):
    """The method of Crisp, Livadiotti and Roberts (2018), written from the paper in plain NumPy.

    Each pass tests 1000 points of its track against the nearby longitudes of a 0.1 degree grid.
    Unlike the printed equations, it squares R/p in the nodal period, leaves the J2-squared term
    out of the node rate, and converts the latitude to geocentric.
    """
    radius = EARTH_RADIUS + altitude
    inclination, elevation = np.radians([inclination, min_elevation])
    node_rate, perigee_rate, anomaly_rate = _j2_rates(radius, inclination)
    orbit_rate = perigee_rate + anomaly_rate
    period = 2 * np.pi / orbit_rate
    drift_rate = node_rate - EARTH_ROTATION

    site_radius, site_latitude = _geocentric_site(latitude)
    ground_range = np.arccos(site_radius / radius * np.cos(elevation)) - elevation
    cos_half_width = (np.cos(ground_range) - np.sin(site_latitude) ** 2) / np.cos(
        site_latitude
    ) ** 2
    half_width = np.arccos(max(cos_half_width, -1))

    # A pass is the arc on which the satellite is within the ground range of the target's latitude.
    band = np.clip(
        [site_latitude - ground_range, site_latitude + ground_range], -np.pi / 2, np.pi / 2
    )
    ascending = np.linspace(
        *np.arcsin(np.clip(np.sin(band) / np.sin(inclination), -1, 1)), POINTS_PER_PASS
    )
    descending = np.pi - ascending[::-1]

    spacing = 2 * np.pi / GRID_SIZE
    window = days * DAY
    passes = []
    for arc in (ascending, descending):
        times = arc / orbit_rate
        latitudes = np.arcsin(np.sin(inclination) * np.sin(arc))
        longitudes = np.unwrap(np.arctan2(np.cos(inclination) * np.sin(arc), np.cos(arc)))
        passes.append(
            (times, longitudes + drift_rate * times, (site_latitude - latitudes) / ground_range)
        )

    last_seen = np.zeros(GRID_SIZE)
    ever_seen = np.zeros(GRID_SIZE, bool)
    longest_gap = 0.0
    for orbit_start in np.arange(-period, window + period, period):
        for first_times, first_longitudes, north in passes:
            times = first_times + orbit_start
            longitudes = first_longitudes + drift_rate * orbit_start
            # Unwrapped indices keep the differences of longitude continuous across 180 degrees.
            nearby = np.arange(
                int(np.ceil((longitudes.min() - half_width) / spacing)),
                int(np.floor((longitudes.max() + half_width) / spacing)) + 1,
            )
            # In place, or the benchmark mostly times the allocation of large temporaries.
            distance_squared = nearby[:, None] * (spacing / half_width) - longitudes / half_width
            distance_squared **= 2
            distance_squared += north**2
            in_view = (distance_squared <= 1) & ((times >= 0) & (times <= window))
            seen = in_view.any(axis=1)
            in_view, sites = in_view[seen], nearby[seen] % GRID_SIZE
            starts = times[in_view.argmax(axis=1)]
            ends = times[::-1][in_view[:, ::-1].argmax(axis=1)]
            longest_gap = np.max(starts - last_seen[sites], initial=longest_gap)
            last_seen[sites] = ends
            ever_seen[sites] = True
    if not ever_seen.all():
        return np.inf
    return float(max(longest_gap, window - last_seen.min()) / HOUR)


def tatc_orbit(altitude, inclination, raan=0.0, phase=0.0):
    """The same circular orbit as ours, with its node east of longitude 0 at the start."""
    from tatc.constants import EARTH_MEAN_RADIUS, timescale
    from tatc.schemas import CircularOrbit

    # TAT-C counts altitude from the mean radius, and hands SGP4 the Keplerian mean motion of that
    # size, where SGP4 expects one that includes J2. Uncorrected, it would fly a different orbit.
    _, _, anomaly_rate = _j2_rates(EARTH_RADIUS + altitude, np.radians(inclination))
    equivalent_radius = (MU / anomaly_rate**2) ** (1 / 3)
    greenwich = 15 * float(timescale.from_datetime(START).gmst)
    return CircularOrbit(
        altitude=1000 * equivalent_radius - EARTH_MEAN_RADIUS,
        inclination=inclination,
        right_ascension_ascending_node=(greenwich + raan) % 360,
        true_anomaly=phase,
        epoch=START,
    )


def tatc_latencies(satellites, half_angle, latitude, longitude, stations, mask, days):
    """TAT-C's tables of observations, downlinks and latencies, for one place.

    `satellites` is a table from `fr.constellation`. Each is named by its row.
    """
    from tatc.analysis import collect_downlinks, collect_observations, compute_latencies
    from tatc.schemas import GroundStation, Instrument, Point, Satellite

    fleet = [
        Satellite(
            name=str(row.Index),
            orbit=tatc_orbit(row.altitude, row.inclination, row.raan, row.phase),
            instruments=[Instrument(field_of_regard=2 * half_angle)],
        )
        for row in satellites.itertuples()
    ]
    ground = [GroundStation(**station, min_elevation_angle=mask) for station in stations]
    place = Point(id=0, latitude=latitude, longitude=longitude)
    end = START + timedelta(days=days)
    observations = collect_observations(place, fleet, START, end)
    downlinks = collect_downlinks(ground, fleet, START, end)
    return observations, downlinks, compute_latencies(observations, downlinks, "immediate")


def tatc_method(altitude, inclination, latitude, min_elevation, longitudes, days=60):
    """The longest gap over `longitudes` by TAT-C, which propagates with SGP4.

    All the points go in one call, which TAT-C 3.6 vectorises.
    """
    from tatc.analysis import collect_observations
    from tatc.schemas import Instrument, Point, Satellite

    radius = EARTH_RADIUS + altitude
    orbit = tatc_orbit(altitude, inclination)
    # The field of regard is the full angle of the cone whose edge meets the ground at
    # min_elevation.
    site_radius, _ = _geocentric_site(latitude)
    half_angle = np.degrees(np.arcsin(site_radius / radius * np.cos(np.radians(min_elevation))))
    satellite = Satellite(
        name="peer", orbit=orbit, instruments=[Instrument(field_of_regard=2 * half_angle)]
    )
    points = [
        Point(id=index, latitude=latitude, longitude=(longitude + 180) % 360 - 180)
        for index, longitude in enumerate(longitudes)
    ]
    end = START + timedelta(days=days)
    observations = collect_observations(points, satellite, START, end).sort_values("start")

    sites = observations.groupby("target_hash")
    if sites.ngroups < len({point.longitude for point in points}):
        return np.inf
    gaps_before = observations["start"] - sites["end"].shift().fillna(START)
    return max(gaps_before.max(), end - sites["end"].max().min()).total_seconds() / HOUR


def _j2_rates(radius, inclination):
    """Secular rates of the node, the perigee and the mean anomaly, in radians a second."""
    n = np.sqrt(MU / radius**3)
    k = J2 * (EARTH_RADIUS / radius) ** 2
    s = np.sin(inclination)
    return (
        -1.5 * n * k * np.cos(inclination),
        0.75 * n * k * (4 - 5 * s**2),
        n * (1 + 0.75 * k * (2 - 3 * s**2)),
    )


def _geocentric_site(geodetic_latitude):
    """Radius, and geocentric latitude in radians."""
    latitude = np.radians(geodetic_latitude)
    reduced = np.arctan2(POLAR_RADIUS * np.sin(latitude), EARTH_RADIUS * np.cos(latitude))
    x, z = EARTH_RADIUS * np.cos(reduced), POLAR_RADIUS * np.sin(reduced)
    return np.hypot(x, z), np.arctan2(z, x)
