"""When the weather's day starts, and which sensors the clouds hide."""

import numpy as np
import pytest
from designs import SVALBARD, TROLL
from requests_twin import share_on_time

import fastrevisit as fr

CLOUDY = {"latitude": 40, "days": 6, "deadline": 12, "cloud_cover": 0.6}
ORBIT = {"altitude": 700, "inclination": "sso"}
CAMERAS = ORBIT | {"walker": "4/1/0", "min_elevation": 20}
RADAR = {"min_incidence": 15, "max_incidence": 60}
RADAR_ROW = {"altitude": 800, "inclination": 60} | RADAR
CAMERA_ROW = {"altitude": 600, "inclination": 50, "raan": 100, "min_elevation": 10}
LONGITUDES = [7.3, 101.9, 233.1]
DESIGNS = {
    "passes at midnight": CAMERAS | {"ltan": "00:20"},
    "drifting planes": {"altitude": 800, "inclination": 60, "walker": "3/3/1", "min_elevation": 10},
    "no quiet hour": {"altitude": 1200, "inclination": 55, "walker": "6/6/1", "min_elevation": 0},
    "midnight sun": CAMERAS | {"latitude": 80, "start": "2027-06-10", "min_sun_elevation": 5},
    "long looks": {"altitude": 20_000, "inclination": 55, "walker": "2/2/1", "min_elevation": 5},
    "looks in pieces": {"altitude": 30_000, "inclination": 5, "walker": "3/1/0", "half_angle": 15},
    "a radar alongside": CAMERAS | {"alongside": [RADAR_ROW]},
    "a camera alongside": ORBIT | RADAR | {"alongside": [CAMERA_ROW]},
    "a row that takes the radar": RADAR | {"satellites": [ORBIT, CAMERA_ROW]},
    "daylight and a radar": CAMERAS | {"min_sun_elevation": 10, "alongside": [RADAR_ROW]},
}


def rows_of(table):
    return table[["satellite", "start", "end"]].values.tolist()


def contacts_of(design, station):
    """With each row's sensor taken off, since a station has its own mask."""
    orbit_names = ("altitude", "inclination", "walker", "raan", "ltan", "start", "days")
    bare = {name: design[name] for name in orbit_names if name in design}
    for fleet in design.keys() & {"satellites", "alongside"}:
        bare[fleet] = [
            {name: row[name] for name in row.keys() & orbit_names} for row in design[fleet]
        ]
    return rows_of(fr.accesses(**bare, sites=[{"min_elevation": 5} | station], min_elevation=0))


@pytest.mark.parametrize("has_stations", [False, True], ids=["looks", "deliveries"])
@pytest.mark.parametrize("name", DESIGNS)
def test_against_the_twin(name, has_stations):
    looking = {"latitude": 40, "days": 3.4} | DESIGNS[name]
    service = {"deadline": 9, "cloud_cover": 0.6}
    links = {}
    contacts = [None, None]
    if has_stations:
        service["deadline"] = 30
        links = {"uplink": [TROLL | {"latitude": -45}], "downlink": [SVALBARD | {"latitude": 55}]}
        contacts = [contacts_of(looking, station) for (station,) in links.values()]
    found = fr.sweep(**looking, **service, **links, longitude=LONGITUDES).on_time
    table = fr.accesses(**looking, longitude=LONGITUDES)
    for east in LONGITUDES:
        looks = rows_of(table[table.longitude == east])
        expected = share_on_time(looking | service, east, looks, *contacts)
        assert found.sel(longitude=east) == pytest.approx(expected, abs=2e-4)


@pytest.mark.parametrize("passes", ["both", "ascending"])
@pytest.mark.parametrize(
    "target", [{"longitude": 3}, {"longitude_step": 5}], ids=["site", "circle"]
)
def test_the_time_of_day_of_the_passes_hardly_matters(passes, target):
    times = [f"{hour:02}:20" for hour in range(0, 24, 2)]
    design = CLOUDY | CAMERAS | target | {"days": 30.5, "passes": passes}
    shares = fr.sweep(**design, ltan=times).on_time
    assert shares.max() - shares.min() < 0.005


def test_one_cluster_of_looks_a_day_is_one_chance():
    design = CLOUDY | CAMERAS | {"days": 10.5, "passes": "ascending", "ltan": "00:20"}
    clear, cloudy = fr.sweep(**design | {"cloud_cover": [0, 0.6]}, longitude=3).on_time.values
    assert cloudy == pytest.approx(0.4 * clear, abs=1e-9)


def test_each_place_has_its_own_day():
    """Two satellites straddle midnight over some places, and noon over the others."""
    orbit = {"repeat": "15/1", "inclination": "sso"}
    pair = [orbit | {"raan": 355, "phase": 75}, orbit | {"raan": 5, "phase": 285}]
    design = {"satellites": pair, "ltan": "00:00", "half_angle": 30, "latitude": 0}
    design |= {"days": 4.5, "deadline": 6, "longitude": np.arange(0, 24, 0.5)}
    clear, cloudy = fr.sweep(**design, cloud_cover=[0, 0.6]).on_time.transpose("cloud_cover", ...)
    assert clear.max() > 0.27
    assert cloudy.values == pytest.approx(0.4 * clear.values, abs=1e-9)


def test_threads_and_blocks_change_nothing():
    design = CLOUDY | DESIGNS["drifting planes"] | {"longitude_step": 0.05, "method": "grid"}
    alone, shared = (fr.revisit(**design, threads=threads).on_time for threads in (1, 2))
    assert alone == shared


@pytest.mark.parametrize("links", [{}, {"downlink": [SVALBARD]}], ids=["looks", "deliveries"])
def test_clouds_do_not_hide_a_radar(links):
    design = CLOUDY | ORBIT | links | {"walker": "3/3/1", "cloud_cover": [0, 0.6, 1]}
    radars = fr.sweep(**design, min_incidence=[0, 25], max_incidence=60).on_time
    assert (radars > 0.3).all()
    assert (radars == radars.sel(cloud_cover=0)).all()
    cameras = fr.sweep(**design, max_incidence=60).on_time
    assert cameras.sel(cloud_cover=1) == 0


def test_endless_clouds_leave_a_mixed_fleet_its_radars():
    design = CLOUDY | {"deadline": 5, "longitude_step": 5, "method": "grid"}
    radars = fr.revisit(**design, satellites=[RADAR_ROW]).on_time
    design["cloud_cover"] = [0, 0.5, 1]
    mixed = fr.sweep(**design, **CAMERAS, alongside=[RADAR_ROW]).on_time.values
    assert mixed[0] > mixed[1] > mixed[2] == pytest.approx(radars, abs=1e-6)


def test_a_table_tells_radars_from_cameras_under_a_sites_own_clouds():
    rows = [RADAR, {"max_incidence": 60}, RADAR | {"min_incidence": 30}]
    common = ORBIT | {"days": 6, "deadline": 12}
    site = {"latitude": 40, "longitude": 3}
    clear = fr.sweep(**common, designs=rows, sites=[site]).on_time.values.ravel()
    cloudy = fr.sweep(**common, designs=rows, sites=[site | {"cloud_cover": 1}]).on_time
    assert (clear > 0).all()
    assert cloudy.values.ravel().tolist() == [clear[0], 0, clear[2]]
