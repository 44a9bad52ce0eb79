"""Element sets give the passes that Skyfield finds, and that a scan of SGP4's positions does.

Times are seconds from the start. A *margin* is a function of them: by how many degrees a site is in
view.
"""

import logging
from functools import partial

import numpy as np
import pytest
from element_sets import HIGH, LOW, START, satrec
from sgp4.api import jday
from sgp4.propagation import gstime
from skyfield.api import EarthSatellite, load, wgs84
from skyfield.nutationlib import iau2000b_radians

import fastrevisit as fr

DAY = 86400.0
# Degrees; a pass that rises less over the limit, or a gap that dips less, has ill-defined ends.
GRAZING = 0.5
TIMESCALE = load.timescale(delta_t=69.184, builtin=True)  # TT - UTC since 2017, so UT1 = UTC
OPENING = TIMESCALE.from_datetime(START)
JULIAN_START = sum(jday(*START.timetuple()[:6]))
SIDEREAL_RATE = 7.2921158553e-5
# Latitude, longitude and mask.
SITES = [
    (40.4, -3.7, 10),
    (-33.9, 151.2, 25),
    (1.3, 103.8, 5),
    (-6.0, -75.0, 15),
    (64.8, -147.7, 5),
]


def found(satellite, latitude, longitude, days, **more):
    table = fr.accesses(
        satellites=[satellite],
        start=START,
        latitude=latitude,
        longitude=longitude,
        days=days,
        **more,
    )
    return table[["start", "end"]].to_numpy() * 3600


def skyfield_margin(satellite, latitude, longitude, mask):
    sight = EarthSatellite.from_satrec(satellite, TIMESCALE) - wgs84.latlon(latitude, longitude)

    def margin(seconds):
        moments = OPENING + seconds / DAY
        moments._nutation_angles_radians = iau2000b_radians(
            moments
        )  # the short series: nutation cancels out here
        return sight.at(moments).altaz()[0].degrees - mask

    return margin


def longitude_below(satellite):
    return wgs84.subpoint_of(
        EarthSatellite.from_satrec(satellite, TIMESCALE).at(OPENING)
    ).longitude.degrees


def bisected(margin, early, late):
    if not len(early):
        return early
    was_seen = margin(early) > 0
    assert (was_seen != (margin(late) > 0)).all()
    while (late - early).max() > 0.05:
        middle = (early + late) / 2
        unchanged = (margin(middle) > 0) == was_seen
        early, late = np.where(unchanged, middle, early), np.where(unchanged, late, middle)
    return (early + late) / 2


def passes_from(crossings, margin, days):
    opens_in_view = margin(np.zeros(1))[0] > 0
    edges = [0.0] * int(opens_in_view) + crossings.tolist()
    return np.reshape(edges + [days * DAY] * (len(edges) % 2), (-1, 2))


def scanned_passes(margin, days, step):
    times = np.linspace(0, days * DAY, round(days * DAY / step) + 1)
    changes = np.flatnonzero(np.diff(margin(times) > 0))
    return passes_from(bisected(margin, times[changes], times[changes + 1]), margin, days)


def skyfield_passes(satellite, latitude, longitude, mask, days):
    flyer, site = (
        EarthSatellite.from_satrec(satellite, TIMESCALE),
        wgs84.latlon(latitude, longitude),
    )
    moments, events = flyer.find_events(site, OPENING, OPENING + days, altitude_degrees=mask)
    rough = (moments - OPENING)[events != 1] * DAY if len(events) else np.empty(0)
    margin = skyfield_margin(satellite, latitude, longitude, mask)
    return passes_from(bisected(margin, rough - 0.6, rough + 0.6), margin, days)


def clear_edges(passes, margin, days):
    """For each start and end, whether it lies between a pass and a gap that are neither grazing."""
    bounds = np.concatenate([[0], passes.ravel(), [days * DAY]])
    samples = np.linspace(bounds[:-1], bounds[1:], 9, axis=1)
    is_clear = np.abs(margin(samples.ravel())).reshape(samples.shape).max(axis=1) > GRAZING
    return (is_clear[:-1] & is_clear[1:]).reshape(-1, 2)


def misses(times, others):
    return np.abs(times[:, np.newaxis] - others).min(axis=1, initial=np.inf)


def compare(ours, theirs, margin, days, tolerance):
    """Each has the other's passes, grazing ones aside. Returns how many were compared."""
    for one, other, fault in (
        (ours, theirs, "extra or misplaced"),
        (theirs, ours, "missing or misplaced"),
    ):
        clear = clear_edges(one, margin, days)
        for side in (0, 1):
            times = one[clear[:, side], side]
            errors = misses(times, other[:, side])
            assert (errors <= tolerance).all(), (
                f"{fault} at {times[errors.argmax()]:.0f} s, by {errors.max():.1f} s"
            )
    return clear.all(axis=1).sum()


def compare_with_find_events(satellite, site, days, reference=None, **more):
    latitude, longitude, mask = site
    ours = found(satellite, latitude, longitude, days, min_elevation=mask, **more)
    reference = reference or satellite
    return compare(
        ours, skyfield_passes(reference, *site, days), skyfield_margin(reference, *site), days, 2
    )


@pytest.mark.parametrize("kind", LOW)
def test_low_orbits(kind):
    sites = SITES[2:4] if "equatorial" in kind else [SITES[0], SITES[1], SITES[4]]
    assert (
        sum(
            compare_with_find_events(satrec(kind, seed), site, 30)
            for seed, site in enumerate(sites)
        )
        > 150
    )


@pytest.mark.parametrize("kind", [kind for kind in HIGH if kind != "geostationary"])
def test_high_orbits(kind):
    """`find_events` can miss these, so Skyfield's elevations are scanned.

    A pass at perigee lasts minutes.
    """
    compared = 0
    for seed, (latitude, longitude, mask) in enumerate(SITES[:3]):
        satellite = satrec(kind, seed)
        if (
            kind == "inclined geosynchronous"
        ):  # it keeps to its own longitudes, and sets only far from the equator
            latitude, longitude = (55, -50, 65)[seed], longitude_below(satellite) + 20
        margin = skyfield_margin(satellite, latitude, longitude, mask)
        ours = found(satellite, latitude, longitude, 30, min_elevation=mask)
        compared += compare(
            ours, scanned_passes(margin, 30, 120 if kind == "transfer" else 300), margin, 30, 10
        )
    assert compared > 25


@pytest.mark.parametrize("seed", range(3))
def test_a_geostationary_satellite_keeps_between_skyfields_elevations(seed):
    """Any mask that it crosses, it grazes.

    So the masks lie just outside all that it does in a month.
    """
    satellite = satrec("geostationary", seed)
    site = (35.0, longitude_below(satellite) + 30)
    elevations = skyfield_margin(satellite, *site, 0)(np.arange(0, 30 * DAY + 1, 900))
    throughout = found(satellite, *site, 30, min_elevation=elevations.min() - 0.01)
    assert throughout == pytest.approx(np.array([[0, 30 * DAY]]))
    assert len(found(satellite, *site, 30, min_elevation=elevations.max() + 0.01)) == 0


def test_without_drag_it_flies_as_if_b_star_were_zero():
    dragged, maintained = satrec("heavy drag"), satrec("heavy drag", bstar=0)
    assert compare_with_find_events(dragged, SITES[0], 30, reference=maintained, drag="off") > 100
    assert dragged.bstar > 0, "the caller's satellite was changed"


def propagated(satellite, seconds):
    return satellite.sgp4_array(np.full(len(seconds), JULIAN_START), seconds / DAY)[:2]


def earth_fixed(satellite, seconds):
    errors, positions = propagated(satellite, seconds)
    assert not errors.any()
    turned = (positions[:, 0] + 1j * positions[:, 1]) * np.exp(
        -1j * (gstime(JULIAN_START) + SIDEREAL_RATE * seconds)
    )
    return np.column_stack([turned.real, turned.imag, positions[:, 2]])


def angle(one, other):
    return np.arctan2(np.linalg.norm(np.cross(one, other), axis=-1), (one * other).sum(axis=-1))


def cone_margin(satellite, site, half_angle, seconds):
    positions = earth_fixed(satellite, seconds)
    off_nadir, off_zenith = angle(positions, positions - site), angle(site, positions - site)
    return np.minimum(
        half_angle - np.degrees(off_nadir), 90 - np.degrees(off_zenith)
    )  # not through the Earth


@pytest.mark.parametrize("kind", ["heavy drag", "frozen", "low eccentric"])
def test_a_cone(kind):
    satellite, (latitude, longitude, _) = satrec(kind), SITES[0]
    margin = partial(cone_margin, satellite, wgs84.latlon(latitude, longitude).itrs_xyz.km, 50)
    ours = found(satellite, latitude, longitude, 20, half_angle=50)
    assert compare(ours, scanned_passes(margin, 20, 8), margin, 20, 2) > 15


def closest_approaches(satellite, site, days):
    """Their times, and how far each is from the site along the ground."""

    def distance(seconds):
        return np.linalg.norm(earth_fixed(satellite, seconds) - site, axis=1)

    def receding(seconds):
        return distance(seconds + 0.5) - distance(seconds - 0.5)

    times = scanned_passes(receding, days, 60)[:, 0]
    times = times[times > 0]
    return times, angle(earth_fixed(satellite, times), site) * np.linalg.norm(site)


@pytest.mark.parametrize("kind", ["heavy drag", "frozen", "low eccentric", "retrograde"])
def test_a_swath(kind):
    satellite, (latitude, longitude, _) = satrec(kind), SITES[1]
    times, offsets = closest_approaches(
        satellite, wgs84.latlon(latitude, longitude).itrs_xyz.km, 30
    )
    starts, ends = found(satellite, latitude, longitude, 30, swath=1200).T
    surely, perhaps = (
        times[offsets < 600 - 3],
        times[offsets < 600 + 3],
    )  # km either side of the swath's edge
    assert len(surely) > 20 and (starts == ends).all() and (np.diff(starts) > 600).all()
    assert misses(surely, starts).max() <= 2 and misses(starts, perhaps).max() <= 2


def test_a_satellite_that_decays_is_seen_no_more(caplog):
    satellite, (latitude, longitude, mask) = satrec("decaying", seed=1), SITES[0]
    times = np.arange(0, 60 * DAY, 60)
    errors, _ = propagated(satellite, times)
    margin = skyfield_margin(satellite, *SITES[0])
    decay = times[np.flatnonzero(errors)[0]]
    afterlife = times[(times > decay + DAY) & (errors == 0)]
    assert (margin(afterlife) > GRAZING).any(), (
        "SGP4 should bring it back into view, for that to be ignored"
    )
    with caplog.at_level(logging.WARNING, logger="fastrevisit"):
        ours = found(satellite, latitude, longitude, 60, min_elevation=mask)
    assert ours.max() <= decay
    assert any(
        record.name == "fastrevisit" and "decay" in record.getMessage() for record in caplog.records
    )

    days = decay // DAY - 1  # its last day is a plunge
    before = np.minimum(ours[ours[:, 0] < days * DAY], days * DAY)
    theirs = skyfield_passes(satellite, *SITES[0], days)
    assert compare(before, theirs, margin, days, 2) > 30
