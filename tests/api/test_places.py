"""Regions and sites: pooled results against the accesses of each place."""

import numpy as np
import pytest
import xarray as xr
from commands import run
from designs import ALL_METRICS, SSO, results

import fastrevisit as fr

DESIGN = {"altitude": 900, "inclination": 70, "half_angle": 50, "walker": "3/3/1", "days": 4}
SITES = [
    {"name": "Madrid", "latitude": 40.4, "longitude": -3.7},
    {"name": "=Quito", "latitude": -0.2, "longitude": -78.5, "min_elevation": 40},
    {"name": "Suva", "latitude": -18.1, "longitude": 178.4},
]
HOLED = {
    "type": "Polygon",
    "coordinates": [
        [[171, 11], [-168, 13], [-171, 58], [168, 53], [171, 11]],
        [[175, 21], [-176, 22], [179, 44], [175, 21]],
    ],
}


def numbers(**design):
    found = results(**design)
    assert found.pop("status") == "ok"
    return found


def gaps_at(latitude, longitude, design):
    """The complete gaps, the first and the last, in hours."""
    table = fr.accesses(**design, latitude=latitude, longitude=longitude)
    seen_until = np.maximum.accumulate(table.end.values)
    gaps = table.start.values[1:] - seen_until[:-1]
    return gaps[gaps > 0], table.start.values[0], 24 * design["days"] - seen_until[-1], len(table)


def by_definition(places, weights):
    gaps, first, last, accesses = zip(*(gaps_at(*place) for place in places), strict=True)
    every, weight = np.concatenate(gaps), np.repeat(weights, list(map(len, gaps)))
    waits = [max(*each, one, other) for each, one, other in zip(gaps, first, last, strict=True)]
    in_view = (
        1 - np.average([each.sum() for each in gaps] + np.add(first, last), weights=weights) / 96
    )
    order = every.argsort()
    ranks = (weight[order].cumsum() - weight[order] / 2) / weight.sum()
    median, p95 = np.interp([0.5, 0.95], (ranks - ranks[0]) / (ranks[-1] - ranks[0]), every[order])
    from_gaps = (weight * every**2).sum() / (2 * (weight * every).sum()) * (1 - in_view)
    squares = [(each**2).sum() for each in gaps] + np.square(first) + np.square(last)
    expected = {
        "max_revisit": max(waits),
        "mean_revisit": np.average(every, weights=weight),
        "time_to_full_coverage": max(first),
        "coverage": 1,
        "time_in_view": in_view,
        "mean_response_time": max(from_gaps, np.average(squares, weights=weights) / (2 * 96)),
        "median_revisit": median,
        "p95_revisit": p95,
        "accesses_per_day": np.average(accesses, weights=weights) / 4,
    }
    return expected, places[np.argmax(waits)][:2]


def area_at(latitudes):
    radians = np.radians(latitudes)
    return np.cos(radians) / (1 - 0.00669438 * np.sin(radians) ** 2) ** 2


def test_sites_are_pooled_with_equal_weights_and_their_own_masks():
    places = [
        (
            site["latitude"],
            site["longitude"],
            DESIGN | {"min_elevation": site.get("min_elevation", 0)},
        )
        for site in SITES
    ]
    expected, worst = by_definition(places, np.ones(3))
    assert numbers(**DESIGN, sites=SITES) == pytest.approx(expected, rel=1e-4)
    result = fr.revisit(**DESIGN, sites=SITES)
    assert (result.worst_latitude, result.worst_longitude) == worst


def test_the_stricter_of_two_masks_applies():
    hours = fr.sweep(**DESIGN, sites=SITES, min_elevation=[0, 50]).time_in_view.sel(site="=Quito")
    alone = fr.sweep(**DESIGN, latitude=-0.2, longitude=-78.5, min_elevation=[40, 50]).time_in_view
    assert hours.values.tolist() == alone.values.tolist()


def test_a_polygon_with_a_hole_across_the_antimeridian():
    import shapely

    rings = [[(east % 360, north) for east, north in ring] for ring in HOLED["coordinates"]]
    polygon = shapely.Polygon(rings[0], rings[1:])
    inside = [
        (y, x)
        for y in range(0, 90, 4)
        for x in range(150, 210, 3)
        if shapely.intersects_xy(polygon, x, y)
    ]
    places = [(north, east - 360 * (east > 180), DESIGN) for north, east in inside]
    expected, worst = by_definition(places, area_at([place[0] for place in places]))
    steps = {"region": HOLED, "latitude_step": 4, "longitude_step": 3, "method": "grid"}
    assert numbers(**DESIGN, **steps) == pytest.approx(expected, rel=1e-3)
    result = fr.revisit(**DESIGN, **steps)
    there = fr.revisit(**DESIGN, latitude=result.worst_latitude, longitude=result.worst_longitude)
    assert (result.worst_latitude, result.worst_longitude % 360) in inside
    assert there.max_revisit == pytest.approx(result.max_revisit, abs=1e-4)


def test_both_methods_give_a_band_the_same_results():
    band = DESIGN | {"region": "-10..50", "latitude_step": 2}
    assert numbers(**band) == pytest.approx(numbers(**band, method="grid"), rel=3e-3)


def test_a_bands_shares_are_weighted_by_area():
    design = DESIGN | {"inclination": 30}
    circles = fr.sweep(**design, latitude="-20:80:0.5", metrics=ALL_METRICS)
    band = results(**design, region="-20..80", latitude_step=0.5)
    for name in ("coverage", "time_in_view", "accesses_per_day"):
        assert band[name] == pytest.approx(
            np.average(circles[name], weights=area_at(circles.latitude)), rel=1e-3
        )


def test_a_part_too_small_for_the_grid_gets_a_site():
    result = fr.revisit(**DESIGN, region="lat 43.72..43.75 lon 7.41..7.44", method="grid")
    assert 43.72 < result.worst_latitude < 43.75 and 7.41 < result.worst_longitude < 7.44
    there = fr.revisit(**DESIGN, latitude=result.worst_latitude, longitude=result.worst_longitude)
    assert result.mean_revisit == pytest.approx(there.mean_revisit)


@pytest.mark.parametrize("method", ["auto", "grid"])
def test_a_box_narrower_than_a_step_is_sampled_all_along(method):
    design = {"altitude": 500, "inclination": 30, "half_angle": 45, "method": method}
    result = fr.revisit(**design, region="lat -60..60 lon 3.02..3.08")
    assert (result.status, result.max_revisit) == ("out_of_reach", np.inf)
    assert result.coverage == pytest.approx(0.66, abs=0.005)


@pytest.mark.parametrize("method", ["auto", "grid"])
def test_a_box_lower_than_a_step_is_sampled_all_along(method):
    design = {"repeat": "233/16", "inclination": "sso", "swath": 60, "method": method}
    result = fr.revisit(**design, region="lat 40.02..40.08 lon -120..-70")
    assert result.status == "not_covered"
    assert result.coverage == pytest.approx(0.486, abs=0.005)


def test_a_thin_part_counts_once_on_either_method():
    import shapely

    outline = shapely.box(0, 10, 3, 12) | shapely.box(40.03, 0, 40.07, 60)
    design = DESIGN | {"region": outline, "inclination": 30}
    found = results(**design)
    sampled = results(**design, method="grid")
    for name in ("coverage", "time_in_view", "accesses_per_day"):
        assert found[name] == pytest.approx(sampled[name], rel=3e-3)


def test_the_method_can_be_an_axis_over_a_region():
    design = {"altitude": 492, "inclination": "sso", "walker": "4/1/0", "swath": 60, "days": 60}
    ds = fr.sweep(**design, region="lat -15..-14 lon -34..-33", method=["auto", "grid"])
    assert ds.max_revisit.values == pytest.approx([264.02, 155.8], abs=0.05)


def test_each_cell_of_a_sweep_over_regions_is_that_design():
    axes = {
        "region": ["0..30", HOLED, "lat 36..44 lon -9.5..3.5"],
        "latitude_step": [1, 3],
        "longitude_step": [1, 2],
        "altitude": [900, 7000],
        "inclination": ["sso", "60"],
    }
    ds = fr.sweep(**DESIGN | axes, metrics=[*ALL_METRICS, "worst_latitude"])
    assert (
        ds.status.sel(altitude=7000, inclination="sso") == 3
    ).all() and ds.method == "continuous"
    for position in [(0, 0, 1, 0, 0), (1, 1, 0, 1, 1), (2, 1, 1, 0, 1), (1, 0, 1, 0, 0)]:
        cell = ds.isel(dict(zip(axes, position, strict=True)))
        design = {
            name: axis[index] for (name, axis), index in zip(axes.items(), position, strict=True)
        }
        result = fr.revisit(**DESIGN | design, metrics=ALL_METRICS)
        for name in (*ALL_METRICS, "worst_latitude"):
            assert cell[name] == getattr(result, name), name


def test_site_is_a_dimension_of_names():
    ds = fr.sweep(**DESIGN | {"altitude": [800, 900]}, sites=SITES)
    assert ds.max_revisit.dims == (
        "altitude",
        "site",
    ) and ds.latitude.dims == ds.longitude.dims == ("site",)
    suva = ds.sel(site="Suva", altitude=900)
    assert (
        (suva.latitude, suva.longitude)
        == (suva.worst_latitude, suva.worst_longitude)
        == (-18.1, 178.4)
    )
    assert suva.max_revisit == fr.revisit(**DESIGN, latitude=-18.1, longitude=178.4).max_revisit


@pytest.mark.parametrize(
    "target",
    [{"sites": SITES}, {"region": ["10..20", HOLED], "latitude_step": 2}, {"region": HOLED}],
)
def test_a_stored_sweep_runs_again_without_its_files(target, tmp_path):
    with fr.sweep(**DESIGN, **target, longitude_step=2, output="map.nc") as stored:
        (tmp_path / "again.toml").write_text(stored.attrs["sweep"], "utf-8")
        xr.testing.assert_identical(fr.sweep_file("again.toml"), stored)
        assert "worst_longitude" in stored


def test_where_is_given_for_a_latitude_only_on_request():
    assert fr.revisit(**SSO).worst_latitude is None and "worst_longitude" not in fr.sweep(**SSO)
    result = fr.revisit(**SSO, method="grid", metrics="worst_longitude")
    assert fr.revisit(**SSO, longitude=result.worst_longitude).max_revisit == pytest.approx(
        result.max_revisit, abs=1e-4
    )


def test_accesses_name_their_site():
    table = fr.accesses(**DESIGN, sites=SITES)
    assert table.site.unique().tolist() == ["Madrid", "=Quito", "Suva"]
    alone = fr.accesses(**DESIGN, latitude=-0.2, longitude=-78.5, min_elevation=40)
    assert table[table.site == "=Quito"][list(alone)].reset_index(drop=True).equals(alone)
    with pytest.raises(fr.InputError, match="give sites or a latitude"):
        fr.accesses(**DESIGN, region="land")


def test_the_commands(tmp_path):
    (tmp_path / "sites.csv").write_text("city,lat,lng\n=Quito,0.2 S,78.5 W\n")
    flags = "--altitude 900 --inclination 70 --half-angle 50 --days 4"
    assert '"\'=Quito"' in run(f"accesses {flags} --sites sites.csv").stdout
    assert (
        "worst_longitude        -78.5 degrees" in run(f"revisit {flags} --sites sites.csv").stdout
    )
    assert (
        "2 values: -30..30, global"
        in run(f"sweep {flags} --region -30..30 --region global -o map.nc").stdout
    )
    assert (
        "estimated time"
        in run(f"sweep {flags} --region -30..30,land --latitude-step 5 --dry-run").stdout
    )


def test_info_abridges_an_outline():
    fr.sweep(**DESIGN, region="land", latitude_step=20, output="map.nc").close()
    assert len(run("info map.nc").stdout) < 3000 and len(run("info map.nc --sweep").stdout) > 50_000


def test_a_sweep_file_can_plot_along_site(tmp_path):
    design = (
        "altitude = [600, 700]\ninclination = 60\nhalf_angle = 40\nsites = [{lat = 1, lon = 2}]\n"
    )
    (tmp_path / "sites.toml").write_text(design + '[plot]\nx = "site"')
    assert 'x = "site"' in fr.sweep_file("sites.toml").attrs["sweep"]
