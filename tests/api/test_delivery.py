"""Stations, deadlines and clouds, as users meet them: in regions, sweeps, files and tables."""

import csv
import io
import json
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from commands import SSO_FLAGS, run
from designs import SSO, SVALBARD, SWEEPS, TROLL
from element_sets import START, tle_lines
from figures import texts_in
from requests_twin import next_instant

import fastrevisit as fr
from fastrevisit.solving import contacts, deliveries

SECOND = 1 / 3600
POLAR = [SVALBARD, TROLL]
BOTH_WAYS = {"uplink": POLAR, "downlink": POLAR}
ORBIT = {"altitude": 700, "inclination": "sso", "walker": "4/2/1", "days": 4}
LOW_ORBIT = {"altitude": 550, "inclination": 30, "days": 2}
NEW_RESULTS = (
    "max_delivery_time mean_delivery_time on_time always_on_time max_contact_gap contact_per_day"
).split()


def saved_stations(path="stations.csv", first_name="Svalbard"):
    Path(path).write_text(
        f"name,lat,lon,min_elevation\n{first_name},78.23,15.39,\nTroll,-72,2.5,0\n"
    )
    return path


@pytest.mark.parametrize(
    ("given", "results"),
    [
        ({}, []),
        ({"deadline": 9}, ["on_time", "always_on_time"]),
        ({"uplink": POLAR}, NEW_RESULTS[:2]),
        ({"downlink": POLAR}, NEW_RESULTS[:2] + NEW_RESULTS[4:]),
        ({"downlink": POLAR, "deadline": 9}, NEW_RESULTS),
    ],
)
def test_each_result_comes_with_its_input_and_changes_no_other(given, results):
    design = SSO | {"days": 9}
    plain = fr.sweep(**design)
    result = fr.revisit(**design, **given)
    dataset = fr.sweep(**design, **given)
    assert [name for name in NEW_RESULTS if getattr(result, name) is not None] == results
    assert [name for name in dataset if name not in plain] == results
    assert all(dataset[name] == plain[name] for name in plain)


def test_a_sweep_equals_its_single_calls_however_it_is_batched(monkeypatch):
    design = SWEEPS["stations"] | {
        "altitude": [500, 800, 7000],
        "lost": [0, 1],
        "latitude": [0, 40],
    }
    dataset = fr.sweep(**design)
    assert all(dataset[name].sel(altitude=7000).isnull().all() for name in NEW_RESULTS)
    axes = {name: dataset[name].values.tolist() for name in dataset.dims} | {"altitude": [800]}
    for values in product(*axes.values()):
        where = dict(zip(axes, values, strict=True))
        result = fr.revisit(**design | where)
        found = [dataset[name].sel(where).item() for name in NEW_RESULTS]
        np.testing.assert_array_equal(found, [getattr(result, name) for name in NEW_RESULTS])

    monkeypatch.setattr(deliveries, "DESIGNS_AT_ONCE", 7)
    monkeypatch.setattr(deliveries, "CONTACTS_AT_ONCE", 1)
    monkeypatch.setattr(contacts, "CONTACTS_AT_ONCE", 1)
    xr.testing.assert_identical(fr.sweep(**design, threads=1), dataset)


@pytest.mark.parametrize("name", NEW_RESULTS)
def test_a_result_is_the_same_when_it_is_asked_for_alone(name):
    for target in ({"latitude": 40}, {"region": "lat 40..41 lon 0..3"}):
        design = ORBIT | BOTH_WAYS | target | {"half_angle": 45, "deadline": 13, "lost": [0, 1]}
        xr.testing.assert_equal(fr.sweep(**design, metrics=name)[name], fr.sweep(**design)[name])


@pytest.mark.parametrize(
    ("region", "sensor", "lost"),
    [
        ("20..32", {"half_angle": 45}, 0),
        ("20..32", {"swath": 1500}, 0),
        ("lat 20..32 lon 5..25", {"half_angle": 45, "min_sun_elevation": 5}, 0),
        ("lat 20..32 lon 5..25", {"min_elevation": 20, "min_duration": 200}, 1),
    ],
)
def test_a_region_is_searched_for_its_longest_delivery(region, sensor, lost):
    design = ORBIT | BOTH_WAYS | sensor | {"lost": lost, "metrics": "max_delivery_time"}
    coarse = {"latitude_step": 12, "longitude_step": 20}
    searched = fr.sweep(**design, **coarse, region=region).max_delivery_time.item()
    longitudes = np.arange(5, 25.01, 0.02) if "lon" in region else np.arange(0, 360, 0.1)
    fine = fr.sweep(**design, latitude="20:32:0.02", longitude=longitudes).max_delivery_time
    assert searched == pytest.approx(fine.max().item(), abs=60 * SECOND)


def test_the_grid_method_searches_a_band_at_its_own_longitudes():
    design = ORBIT | BOTH_WAYS | {"half_angle": 45, "method": "grid", "longitude_step": 30}
    searched = fr.revisit(**design, region="20..32", latitude_step=12).max_delivery_time
    fine = fr.sweep(**design, latitude="20:32:0.01").max_delivery_time
    assert searched == pytest.approx(fine.max().item(), abs=60 * SECOND)


def test_the_search_finds_a_late_patch_between_the_samples():
    design = (
        ORBIT | BOTH_WAYS | {"altitude": 600, "half_angle": 45, "region": "lat 20..32 lon 5..25"}
    )
    coarse = {"latitude_step": 12, "longitude_step": 20}
    sampled = fr.revisit(**design, **coarse, method="grid").max_delivery_time
    deadline = sampled + 0.5
    assert fr.revisit(**design, **coarse, method="grid", deadline=deadline).always_on_time == 1
    searched = fr.revisit(**design, **coarse, deadline=deadline)
    assert searched.max_delivery_time > deadline
    assert 0.99 < searched.always_on_time < 1


def test_a_regions_shares_weigh_places_by_area():
    design = ORBIT | BOTH_WAYS | {"min_elevation": 20, "deadline": 7, "cloud_cover": 0.3}
    region = fr.revisit(**design, region="0..80", latitude_step=10, longitude_step=1)
    circles = fr.sweep(**design, latitude="0:80:10", longitude_step=1)
    weights = np.cos(np.radians(circles.latitude))
    for name in ("on_time", "always_on_time"):
        expected = circles[name].weighted(weights).mean().item()
        assert abs(expected - circles[name].mean()) > 0.02
        assert getattr(region, name) == pytest.approx(expected, abs=2e-3)


def test_a_site_may_have_its_own_clouds():
    Path("sites.csv").write_text(
        "name;lat;lon;Cloud cover\nA;40;0;0,2\nB;40;0;70%\nC;40;0;\nD;40;0;0"
    )
    design = ORBIT | {"half_angle": 45, "deadline": 30}
    own = fr.sweep(**design, sites="sites.csv", cloud_cover=0.5, output="map.nc")
    usual = fr.sweep(**design, latitude=40, longitude=0, cloud_cover=[0, 0.2, 0.5, 0.7]).on_time
    assert own.on_time.values == pytest.approx(usual.sel(cloud_cover=[0.2, 0.7, 0.5, 0]).values)
    pooled = fr.revisit(**design, sites="sites.csv", cloud_cover=0.5)
    assert pooled.on_time == pytest.approx(usual.mean().item())
    Path("again.toml").write_text(own.attrs["sweep"])
    xr.testing.assert_identical(fr.sweep_file("again.toml"), own)


def test_a_column_of_clouds_matters_only_with_a_deadline(caplog):
    design = ORBIT | {"half_angle": 45}
    sites = [{"lat": 40, "lon": 0, "cloud_cover": 60, "clouds": 0.1}]
    assert fr.revisit(**design, sites=sites).status == "ok"
    with pytest.raises(fr.InputError, match=r"sites\[0\], column cloud_cover.*write 0.6"):
        fr.revisit(**design, sites=sites, deadline=9)
    assert not caplog.text
    cloudy = fr.revisit(**design, sites=[sites[0] | {"cloud_cover": None}], deadline=9)
    same = fr.revisit(**design, sites=[{"lat": 40, "lon": 0}], cloud_cover=0.1, deadline=9)
    assert cloudy.on_time == same.on_time


def test_a_file_holds_its_stations_and_which_have_masks():
    design = SSO | {"days": 5, "station_elevation": [0, 30], "deadline": 30}
    path = saved_stations()
    first = fr.sweep(**design, uplink=path, downlink=path, output="map.nc").load()
    Path(path).unlink()
    Path("again.toml").write_text(run("info map.nc --sweep").stdout)
    xr.testing.assert_identical(fr.sweep_file("again.toml"), first)
    for mask in (0, 30):
        stations = [
            SVALBARD | {"min_elevation": mask},
            {"lat": -72, "lon": 2.5, "min_elevation": 0},
        ]
        explicit = fr.revisit(**SSO, days=5, downlink=stations)
        assert first.contact_per_day.sel(station_elevation=mask) == explicit.contact_per_day


def test_a_network_alone_has_only_its_contacts():
    orbit = {"altitude": 550, "inclination": "sso"}
    result = fr.revisit(**orbit, downlink=POLAR)
    with_target = fr.revisit(**orbit, downlink=POLAR, latitude=0, swath=9, min_sun_elevation=30)
    assert result.max_contact_gap == with_target.max_contact_gap
    assert result.contact_per_day == with_target.contact_per_day
    assert result.max_revisit is None and result.max_delivery_time is None
    assert result.inclination == with_target.inclination
    assert "max_revisit" not in repr(result)

    dataset = fr.sweep(**orbit | {"altitude": [550, 7000]}, downlink=POLAR, output="map.nc")
    assert list(dataset) == ["max_contact_gap", "contact_per_day", "status"]
    assert dataset.max_contact_gap[0] == result.max_contact_gap
    assert dataset.max_contact_gap[1].isnull() and dataset.status.values.tolist() == [0, 3]

    flags = f"revisit --altitude 550 --inclination sso --downlink {saved_stations()}"
    assert "max_contact_gap" in run(flags).stdout
    assert "max_revisit" not in json.loads(run(flags, "--json").stdout)


def test_a_satellite_with_two_sensors_has_its_contacts_once():
    first, second = ("\n".join(tle_lines(kind)) for kind in ("frozen", "light drag"))
    Path("a.tle").write_text(first)
    Path("b.tle").write_text(second)
    rows = fr.constellation(satellites=["a.tle", "b.tle"], start=START)
    twice = rows.iloc[[0, 0, 1]].assign(half_angle=[20, 40, 30])
    design = {"start": START, "days": 3, "downlink": POLAR}
    once = fr.revisit(**design, satellites=rows).contact_per_day
    assert fr.revisit(**design, satellites=twice).contact_per_day == pytest.approx(once)
    assert len(set(fr.accesses(**design, satellites=twice, latitude=40).satellite)) == 3


@pytest.mark.parametrize("link", ["uplink", "downlink"])
def test_a_notice_says_when_no_station_is_ever_in_reach(link, caplog):
    design = LOW_ORBIT | {"latitude": 10, "min_elevation": 10, link: [SVALBARD]}
    assert fr.revisit(**design).max_delivery_time == np.inf
    assert f"fastrevisit: no {link} station is ever in reach" in caplog.text
    for output in (None, "map.nc"):
        caplog.clear()
        fr.sweep(**design | {"inclination": [20, 30, 90]}, output=output)
        assert f"in 2 of 3 designs, no {link} station is ever in reach" in caplog.text
    caplog.clear()
    fr.revisit(**design | {"inclination": 90})
    assert not caplog.text


def test_a_narrow_sensor_does_not_hide_that_no_station_is_in_reach(caplog):
    fr.sweep(**LOW_ORBIT, latitude=10, swath=5, uplink=[SVALBARD], metrics="max_delivery_time")
    assert "no uplink station is ever in reach" in caplog.text


def test_accesses_say_when_and_where_each_look_is_delivered():
    stations = [*POLAR, {"name": "Kiruna", "latitude": 67.9, "longitude": 21}]
    table = fr.accesses(**ORBIT, latitude=62, longitude=[10, 200], half_angle=50, downlink=stations)
    masks = [{"min_elevation": 5} | station for station in stations]
    passes = fr.accesses(**ORBIT, sites=masks, min_elevation=0)
    assert set(table.station) >= {"Svalbard", "Kiruna"}
    assert (table.delivery == table.start).any() and (table.delivery > table.end).any()
    for look in table.itertuples():
        soonest = {
            name: next_instant(
                rows[["satellite", "start", "end"]].values, look.satellite, np.array([look.start])
            )[0]
            for name, rows in passes.groupby("site")
        }
        assert look.delivery == pytest.approx(min(soonest.values()), abs=1e-6)
        assert soonest.get(look.station, np.inf) == pytest.approx(look.delivery, abs=1e-6)
    delivered = table[np.isfinite(table.delivery)]
    seconds = (delivered.delivery_utc - delivered.start_utc).dt.total_seconds()
    assert seconds.values == pytest.approx((delivered.delivery - delivered.start) * 3600, abs=2e-3)


def test_a_look_that_is_never_delivered_has_no_station(caplog):
    table = fr.accesses(**LOW_ORBIT, latitude=10, longitude=0, half_angle=60, downlink=[SVALBARD])
    assert len(table) and np.isinf(table.delivery).all() and table.delivery_utc.isna().all()
    assert set(table.station) == {""} and "ever in reach" in caplog.text

    Path("pole.csv").write_text("lat,lon\n89,0\n")
    flags = "accesses --altitude 550 --inclination 30 --latitude 10 --longitude 0 --half-angle 60"
    record = json.loads(run(flags, "--downlink", "pole.csv", "--json").stdout)[0]
    assert (record["delivery"], record["delivery_utc"], record["station"]) == (None, None, "")


def test_a_stations_name_stays_text_in_a_spreadsheet():
    path = saved_stations(first_name="=1+1")
    printed = run(f"accesses {SSO_FLAGS} --longitude 3 --days 9 --downlink {path}").stdout
    assert {row["station"] for row in csv.DictReader(io.StringIO(printed))} == {"'=1+1", "Troll"}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"downlink": []}, "downlink = .*it is empty, and must hold from 1 to .* stations"),
        ({"uplink": {"lat": [], "lon": []}}, "uplink = .*it is empty"),
        ({"uplink": [{"lat": 1}]}, r"uplink\[0\]: a longitude is required"),
        ({"downlink": "missing.csv"}, "missing.csv"),
        ({"cloud_cover": 60, "deadline": 9}, "from 0 to 1; for 60%, write 0.6"),
        ({"cloud_cover": -0.1, "deadline": 9}, "from 0 to 1$"),
        ({"cloud_cover": 0.6}, "needs a deadline"),
        ({"deadline": 48, "days": 2}, "under the window of 48 hours"),
        ({"deadline": [1, 50], "days": [2, 9]}, "deadline = 50: must be under the window"),
        ({"deadline": -1}, "deadline = -1"),
        ({"min_in_view": 2, "uplink": POLAR}, "must be 1 with stations or clouds"),
        (
            {"min_in_view": 2, "deadline": 9, "cloud_cover": 0.1},
            "must be 1 with stations or clouds",
        ),
        ({"min_duration": 5, "swath": 100}, "a swath or a radar sees a place for one instant"),
        ({"metrics": "on_time"}, "that result needs deadline"),
        ({"metrics": "max_delivery_time"}, "that result needs uplink or downlink"),
        ({"metrics": "max_contact_gap", "uplink": POLAR}, "that result needs downlink"),
        ({"latitude": None, "downlink": POLAR}, "to study the stations alone, give no sensor"),
        ({"half_angle": None, "downlink": POLAR}, "a sensor is required"),
        ({"latitude": None, "half_angle": None, "uplink": POLAR}, "latitude is required"),
    ],
)
def test_bad_input_names_its_cause(given, message):
    with pytest.raises(fr.InputError, match=message):
        fr.sweep(**SSO | given)


def test_a_long_list_of_contacts_is_counted_first_and_refused_if_it_cannot_fit(monkeypatch):
    usual = fr.revisit(**ORBIT, downlink=POLAR)
    monkeypatch.setattr(contacts, "_FIRST_ROOM", 10)
    assert fr.revisit(**ORBIT, downlink=POLAR) == usual
    monkeypatch.setattr(contacts, "usable_memory", lambda: 1000)
    with pytest.raises(fr.InputError, match="contacts, which need .* give fewer days"):
        fr.revisit(**ORBIT, downlink=POLAR)


def test_what_a_network_alone_cannot_do(caplog):
    network = {"altitude": 550, "inclination": "sso", "downlink": POLAR, "days": 2}
    with pytest.raises(fr.InputError, match="needs a target and a sensor"):
        fr.revisit(**network, metrics="coverage")
    with pytest.raises(fr.InputError, match="no value with satellites lost"):
        fr.revisit(**network, lost=1)
    with pytest.raises(fr.InputError, match="give them as sites"):
        fr.accesses(**network)
    with pytest.raises(fr.InputError, match="sizing needs a target"):
        fr.smallest_constellation(**network, require={"max_contact_gap": 2})
    assert fr.revisit(**network, deadline=5).on_time is None
    assert "deadline changes nothing" in caplog.text


def test_pictures_name_the_stations_and_what_is_never_served():
    design = LOW_ORBIT | {"inclination": [30, 90], "latitude": 10, "min_elevation": 10}
    dataset = fr.sweep(**design, uplink=POLAR, downlink=POLAR)
    figure = fr.plot(dataset, metric="max_delivery_time")
    texts = texts_in(figure)
    assert "never served" in texts and "not covered" not in texts
    assert "plink and downlink at Svalbard and Troll" in texts


def test_a_map_of_a_regions_deliveries():
    flags = "map --altitude 700 --inclination sso --half-angle 45 --days 5 --region 30..50"
    flags += " --latitude-step 2 --metric on_time -o map.svg"
    assert "that result needs deadline" in run(flags, status=2).stderr
    run(flags, "--deadline", 20, "--cloud-cover", "40%", "--downlink", saved_stations())
    assert Path("map.svg").stat().st_size > 10_000
