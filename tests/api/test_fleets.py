"""Rows with settings of their own, element sets in sweeps, and fleets that fly alongside."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from designs import ALL_METRICS, results
from sgp4.api import WGS72, Satrec
from sgp4.exporter import export_tle

import fastrevisit as fr

TARGET = {"latitude": 35, "days": 6, "longitude_step": 0.5}
ROWS = [
    {"altitude": 700, "inclination": "sso", "swath": 600, "ltdn": "10:30", "passes": "descending"},
    {
        "altitude": 550,
        "inclination": 53,
        "min_elevation": 20,
        "min_sun_elevation": 5,
        "walker": "2/2/1",
    },
    {"altitude": 1200, "inclination": 80, "eccentricity": 0.02},
    {"altitude": 20_000, "inclination": 20, "half_angle": 8},
]
COLUMNS = ["longitude", "start", "end"]


def element_set(number, day=0.0, drag=2e-4):
    satrec = Satrec()
    satrec.sgp4init(
        WGS72, "i", number, 28_000 + day, drag, 0, 0, 0.001, 1, 1.7, number, 0.066, 0.5 * number
    )
    return satrec


def test_each_row_flies_as_it_would_alone():
    together = fr.accesses(satellites=ROWS, half_angle=30, **TARGET)
    alone = [
        fr.accesses(**TARGET, **row, **{"half_angle": 30} if index == 2 else {})
        for index, row in enumerate(ROWS)
    ]
    for numbers, table in zip(([0], [1, 2], [3], [4]), alone, strict=True):
        assert len(table) > 100
        assert together[together.satellite.isin(numbers)][COLUMNS].values == pytest.approx(
            table[COLUMNS].values
        )


@pytest.mark.parametrize("days_earlier", [0, 0.3, 25])
def test_an_inertial_node_drifts_from_its_epoch(days_earlier):
    from erfa import gmst82

    orbit = {"altitude": 600, "inclination": 51, "eccentricity": 0.01, "argument_of_perigee": 40}
    epoch, site = np.datetime64("2026-03-20T12:00:00"), {"latitude": 35, "min_elevation": 10}
    node = 123 - np.degrees(gmst82(2461120.0, 0))
    whole = fr.accesses(
        satellites=[orbit | {"raan": node}], **site, longitude=0, days=days_earlier + 2
    )
    start = str(epoch + np.timedelta64(round(days_earlier * 86400), "s"))
    row = orbit | {"raan": 123, "epoch": str(epoch)}
    later = fr.accesses(satellites=[row], **site, longitude=0, days=2, start=start)
    expected = whole.end[whole.end > 24 * days_earlier] - 24 * days_earlier
    assert len(later) > 5 and later.end.values == pytest.approx(expected.values, abs=1 / 3600)


def test_alongside_is_one_fleet_with_the_design():
    own = {"altitude": 620, "inclination": 97, "walker": "2/1/0"}
    assert results(**own, alongside=ROWS, half_angle=30, **TARGET) == results(
        satellites=[own, *ROWS], half_angle=30, **TARGET
    )
    named = fr.accesses(**own, alongside=[ROWS[0] | {"name": "old"}], half_angle=30, **TARGET)
    assert named.groupby("satellite").name.first().tolist() == ["", "", "old"]


@pytest.mark.parametrize(
    "fleet", [ROWS[:1], ROWS, [element_set(1), element_set(2)]], ids=["apart", "mixed", "sets"]
)
def test_a_sweep_alongside_equals_its_designs_one_by_one(fleet):
    """The sweep replays a recording of its fleet, while its target and sensor stay the same."""
    fixed = TARGET | {"alongside": fleet, "inclination": 97, "start": "2026-08-30"}
    axes = {
        "altitude": [500, 600, 700, 800],
        "half_angle": [20, 40],
        "ltan": ["09:00", "13:00"],
        "latitude": [35, 89],
    }
    swept = fr.sweep(**fixed | axes, metrics=ALL_METRICS, threads=1).to_dataframe(list(axes))
    assert np.isfinite(swept.max_revisit).any()
    for design, cell in swept.iterrows():
        alone = results(**fixed | dict(zip(axes, design, strict=True)))
        assert cell[ALL_METRICS].tolist() == pytest.approx(
            [alone[name] for name in ALL_METRICS], nan_ok=True, rel=1e-12
        )


def test_sizing_alongside_equals_an_exhaustive_sweep():
    space = TARGET | {
        "alongside": ROWS[:2],
        "altitude": [500, 700, 900],
        "inclination": [50, 98],
        "half_angle": 45,
    }
    found = fr.smallest_constellation(max_revisit=7, **space)
    sizes = range(1, found.satellites[0] + 1)
    patterns = [
        f"{t}/{p}/{f}" for t in sizes for p in range(1, t + 1) if t % p == 0 for f in range(p)
    ]
    hours = fr.sweep(**space, walker=patterns).max_revisit.to_series()
    assert found.satellites[0] > 1 and sorted(found.max_revisit) == sorted(hours[hours <= 7])


def test_each_start_takes_its_nearest_set_and_the_file_runs_again(tmp_path):
    sets = [element_set(3), element_set(3, day=20.3)]
    (tmp_path / "sets.tle").write_text(
        "".join(line + "\n" for each in sets for line in export_tle(each))
    )
    design, starts = TARGET | {"min_elevation": 20}, ["2026-08-30T00:00:00", "2026-09-18T00:00:00"]
    with fr.sweep(
        **design, satellites="sets.tle", start=starts, drag=["on", "off"], output="sets.nc"
    ) as ds:
        for start, satrec in zip(starts, sets, strict=True):
            for drag in ("on", "off"):
                alone = fr.revisit(
                    **design, satellites=[satrec], start=start, drag=drag
                ).mean_revisit
                assert ds.mean_revisit.sel(start=start, drag=drag).item() == pytest.approx(
                    alone, rel=1e-4
                )
        assert len(np.unique(ds.mean_revisit)) == 4
        (tmp_path / "sets.tle").unlink()
        (tmp_path / "again.toml").write_text(ds.attrs["sweep"])
        xr.testing.assert_identical(fr.sweep_file("again.toml"), ds)


@pytest.mark.parametrize("sensor", [{"half_angle": 50}, {"swath": 1500}])
def test_a_band_under_element_sets_bounds_its_latitudes(sensor):
    design = {
        "satellites": [element_set(1), element_set(2)],
        "days": 6,
        "longitude_step": 10,
    } | sensor
    band = fr.revisit(**design, region="20..40", latitude_step=20).max_revisit
    scan = fr.sweep(**design, latitude="20:40:0.05", metrics="max_revisit").max_revisit.max().item()
    assert band - 1 / 60 <= scan <= band + 1 / 60 < np.inf


def test_a_rows_sun_limit_must_suit_every_cell():
    with pytest.raises(fr.InputError, match="must be less than max_sun_elevation, -5"):
        fr.sweep(satellites=ROWS, half_angle=30, max_sun_elevation=[-5, 80], **TARGET)


def test_a_notice_where_the_model_cannot_be_trusted(caplog):
    hovering = Satrec()
    hovering.sgp4init(WGS72, "i", 1, 28_000, 0, 0, 0, 1e-4, 1, 3e-4, 0, 0.004375, 0)
    design = {
        "satellites": [hovering],
        "latitude": 50,
        "longitude": 0,
        "min_elevation": 5,
        "days": 2,
    }
    fr.revisit(**design)
    fr.revisit(altitude=700, inclination=98, half_angle=50, latitude=-75, footprint="ellipse")
    assert not caplog.text
    fr.revisit(**design, passes="descending")
    fr.revisit(altitude=700, inclination=98, half_angle=50, latitude=-89, footprint="ellipse")
    assert "hardly leaves the equator" in caplog.text and "beyond latitude 75" in caplog.text


DATED = {"epoch": "2027-06-01T10:30", "altitude": 600, "inclination": 60, "raan": 75}
PLACE = {"latitude": 30, "longitude": 120, "half_angle": 45, "days": 10}


@pytest.mark.parametrize(
    ("design", "start"),
    [
        ({"satellites": [DATED]}, "2027-06-01T10:00:00"),
        ({"satellites": [DATED, DATED | {"epoch": "2027-06-03"}]}, "2027-06-03T00:00:00"),
        ({"satellites": [DATED, element_set(1)]}, "2027-06-01T10:00:00"),
        ({"satellites": [DATED | {"epoch": "2026-08-01"}, element_set(1)]}, "2026-08-29T00:00:00"),
        ({"altitude": 500, "inclination": 50, "alongside": [DATED]}, "2027-06-01T10:00:00"),
        ({"satellites": [DATED | {"window_start": "2027-05-01T01:02:03"}]}, "2027-05-01T01:02:03"),
        ({"satellites": [DATED], "start": "2027-01-01"}, "2027-01-01T00:00:00"),
    ],
)
def test_an_epoch_sets_the_default_start(design, start):
    expected = fr.revisit(**design | {"start": start}, **PLACE)
    assert fr.revisit(**design, **PLACE).max_revisit == expected.max_revisit
    assert fr.constellation(**design).attrs["start"] == start
    plain = {"altitude": 500, "inclination": 50}
    table = fr.sweep(designs=[design, plain], **PLACE, output="table.nc")
    assert table.start.values.tolist() == [start, "2026-03-20T12:00:00"]
    assert table.max_revisit[0] == expected.max_revisit
    Path("again.toml").write_text(table.attrs["sweep"])
    xr.testing.assert_identical(fr.sweep_file("again.toml"), table)


@pytest.mark.parametrize("name", ["dated-rows.nc", "dated-designs.nc"])
def test_a_file_from_before_that_default_runs_again_to_its_own_values(name):
    with fr.load(Path(__file__).parents[1] / "data" / name) as stored:
        Path("again.toml").write_text(stored.attrs["sweep"])
        xr.testing.assert_allclose(fr.sweep_file("again.toml").max_revisit, stored.max_revisit)
