"""A region's sites, against shapely's test of each point."""

from collections import Counter

import numpy as np
import pytest
import shapely
from shapely import affinity

from fastrevisit import InputError
from fastrevisit.planner.places.sampling import sample_region
from fastrevisit.study.regions.region import parse_region

EARTH_AREA = 510_065_622  # km², WGS84


def region_of(geometry):
    return parse_region({"wkt": geometry.wkt})


def rows_of(circles):
    return [
        circles.longitude_ranges[first:end]
        for first, end in zip(circles.first_range, circles.end_range, strict=True)
    ]


def place(latitude, longitude):
    return float(latitude), round((float(longitude) + 180) % 360, 6)


def grid_places(circles, step):
    return [
        place(latitude, index * step)
        for latitude, runs in zip(circles.latitudes, rows_of(circles), strict=True)
        for first, end in runs
        for index in range(first, end)
    ]


def places_by_shapely(outline, latitude_step, longitude_step):
    def multiples(step, most):
        return (np.arange(-int(most / step), int(most / step) + 1) * step).round(9)

    x, y = np.meshgrid(multiples(longitude_step, 180), multiples(latitude_step, 90))
    inside = shapely.intersects_xy(outline, x, y)
    return set(map(place, y[inside], x[inside]))


def random_outline(random, on_the_grid):
    """Stars, less smaller ones. On the grid, vertices and edges run through sites."""

    def star(centre, size):
        angles = np.sort(random.uniform(0, 2 * np.pi, 9))
        vertices = centre + size * random.uniform(0.4, 1, (9, 1)) * np.column_stack(
            [np.cos(angles), np.sin(angles)]
        )
        return shapely.make_valid(
            shapely.Polygon(vertices), method="structure", keep_collapsed=False
        )

    centres = random.uniform((-190, -70), (190, 70), (5, 2))
    outline = shapely.union_all([star(centre, 45) - star(centre, 12) for centre in centres])
    outline &= shapely.box(-180, -88, 180, 88)
    return shapely.set_precision(outline, 4) if on_the_grid else outline


@pytest.mark.parametrize("seed", range(40))
def test_sites_are_those_that_shapely_finds_inside(seed):
    random = np.random.default_rng(seed)
    region = region_of(random_outline(random, on_the_grid=seed % 2))
    latitude_step, longitude_step = random.choice([1, 2, 3.5]), random.choice([2, 2.5, 7, 8, 40])
    circles = sample_region(region, latitude_step, longitude_step)
    found = grid_places(circles, longitude_step)
    # Where two polygons meet, a thin part of one keeps its own sample.
    repeats = [(x - 180, y) for (y, x), count in Counter(found).items() if count > 1]
    polygons = np.array(region.outline().geoms)
    for x, y in repeats:
        assert sum(shapely.intersects_xy(polygons, each, y).sum() for each in (x, x + 360)) > 1
    assert set(found) == places_by_shapely(region.outline(), latitude_step, longitude_step)
    assert (np.diff(circles.latitudes) >= 0).all() and (circles.weights > 0).all()
    lone = np.isfinite(circles.longitudes)
    assert shapely.intersects_xy(
        region.outline(), circles.longitudes[lone], circles.latitudes[lone]
    ).all()
    assert not circles.end_range[lone].any()
    for runs in filter(len, rows_of(circles)):
        assert (np.diff(runs.ravel()) > 0).all()
        if longitude_step != 7:  # the gap that the row leaves out is its widest
            assert (
                runs[1:, 0] - runs[:-1, 1] <= runs[0, 0] + 360 / longitude_step - runs[-1, 1]
            ).all()


def test_a_box_holds_its_decimal_boundary():
    circles = sample_region(parse_region("lat 0.3..0.7 lon -0.7..0.3"), 0.1, 0.1)
    assert circles.latitudes.tolist() == [0.3, 0.4, 0.5, 0.6, 0.7]
    assert circles.longitude_ranges.tolist() == [[-7, 4]] * 5


@pytest.mark.parametrize(
    ("text", "step", "longitude_ranges"),
    [
        ("lat 40..40 lon 170..-170", 0.1, [[1700, 1901]]),
        ("lat 40..40 lon 170..180", 1, [[170, 181]]),
        ("lat 40..40 lon 170..-170", 7, [[-25, -24], [25, 26]]),
        ("lat 40..40 lon -10..10", 360, [[0, 1]]),
    ],
)
def test_a_row_goes_the_short_way_if_its_step_divides_a_turn(text, step, longitude_ranges):
    assert sample_region(parse_region(text), 1, step).longitude_ranges.tolist() == longitude_ranges


def test_a_band_is_whole_circles_or_its_middle():
    circles = sample_region(parse_region("-0.25..0.3"), 0.1, 0.1)
    assert circles.latitudes.tolist() == [-0.2, -0.1, 0, 0.1, 0.2, 0.3]
    assert (
        np.isnan(circles.longitudes).all()
        and not circles.end_range.any()
        and circles.longitude_ranges.shape == (0, 2)
    )
    assert sample_region(parse_region("40.02..40.08"), 0.1, 0.1).latitudes.tolist() == [40.05]


def test_weights_are_areas():
    globe = sample_region(parse_region("global"), 0.1, 0.1).weights
    assert globe.sum() == pytest.approx(EARTH_AREA, rel=1e-8)
    assert globe[0] == pytest.approx(np.pi * (0.05 * 111.694) ** 2, rel=1e-4)
    assert sample_region(
        parse_region("land"), 0.1, 0.1
    ).weights.sum() / EARTH_AREA == pytest.approx(0.289, abs=0.003)


def test_a_pole_is_one_site():
    wedges = [shapely.box(west, -90, west + 30, 90) for west in (0, 100)]
    circles = sample_region(region_of(shapely.MultiPolygon(wedges)), 45, 10)
    assert [np.diff(runs).sum() for runs in rows_of(circles)] == [1, 8, 8, 8, 1]
    assert circles.weights.sum() == pytest.approx(EARTH_AREA * 8 / 36)


def test_a_part_too_small_for_a_site_gets_its_own():
    island = shapely.box(10.2, 0.2, 10.4, 0.6)
    circles = sample_region(
        region_of(shapely.MultiPolygon([shapely.box(0, 0, 1, 1), island])), 1, 1
    )
    assert circles.latitudes.tolist() == [0, 0.4, 1]
    assert circles.longitudes[1] == 10.3
    assert circles.weights[1] == pytest.approx(0.2 * 111.32 * 0.4 * 110.57, rel=1e-3)
    assert [runs.tolist() for runs in rows_of(circles)] == [[[0, 2]], [], [[0, 2]]]


def area_of(outline):
    """In km², near the equator."""
    return outline.area * 111.32 * 110.57


@pytest.mark.parametrize("angle", [0, 10, 44, 45, 46, 80, 90, 135])
@pytest.mark.parametrize("offset", [0, 0.03, 0.05])
@pytest.mark.parametrize("is_attached", [False, True], ids=["alone", "attached"])
def test_a_thin_part_is_sampled_along_its_length_and_weighs_its_area(angle, offset, is_attached):
    def placed(geometry):
        return affinity.translate(affinity.rotate(geometry, angle, origin=(0, 0)), offset, offset)

    arm = placed(shapely.box(0, -0.01, 6, 0.01))
    body = placed(shapely.box(-1, -0.5, 0, 0.5).buffer(0.01 if is_attached else -0.2))
    circles = sample_region(region_of(arm | body), 0.1, 0.1)

    places = []
    for row, runs in enumerate(rows_of(circles)):
        longitudes = [0.1 * index for first, end in runs for index in range(first, end)]
        longitudes = longitudes or [circles.longitudes[row]]
        share = circles.weights[row] / len(longitudes)
        places += [(longitude, circles.latitudes[row], share) for longitude in longitudes]
    x, y, weights = np.array(places).T
    assert shapely.dwithin(arm | body, shapely.points(x, y), 1e-9).all()
    along = (x - offset) * np.cos(np.radians(angle)) + (y - offset) * np.sin(np.radians(angle))
    in_arm = along > 0.5
    assert np.diff(np.sort([0.5, *along[in_arm], 6])).max() < 0.15
    assert weights[in_arm].sum() == pytest.approx(area_of(arm) * 5.5 / 6, rel=0.04)


def test_thin_sites_are_bounded_in_number_and_keep_their_area():
    ring = parse_region("lat 0.021..0.022 lon -170..170")
    circles = sample_region(ring, 0.1, 0.01)
    assert 4000 < len(circles.latitudes) <= 4097
    assert circles.weights.sum() == pytest.approx(area_of(ring.outline()), rel=1e-3)


def test_halves_cut_at_the_antimeridian_are_one_part():
    small = sample_region(parse_region("lat 0.2..0.6 lon 179.9..-179.7"), 1, 1)
    assert small.longitudes.tolist() == [-179.85]
    assert small.weights[0] == pytest.approx(0.4 * 111.32 * 0.4 * 110.57, rel=1e-3)
    west = shapely.box(-180, 0.2, -179.5, 0.6)
    for east, lone in ((shapely.box(178, 0, 180, 1), 0), (shapely.box(178, 1, 180, 2), 1)):
        assert (
            np.isfinite(
                sample_region(region_of(shapely.MultiPolygon([west, east])), 1, 1).longitudes
            ).sum()
            == lone
        )


def test_the_cache_tells_apart_regions_with_one_label_and_survives_edits():
    first, second = (parse_region(shapely.box(0, 0, width, 1)) for width in (1, 2))
    assert first.label == second.label
    sample_region(first, 1, 1).longitude_ranges[:] = 0
    assert [sample_region(region, 1, 1).longitude_ranges[0, 1] for region in (first, second)] == [
        2,
        3,
    ]


def test_too_many_crossings_are_refused():
    comb = shapely.MultiPolygon([shapely.box(x, -80, x + 0.5, 80) for x in range(100)])
    with pytest.raises(InputError, match="latitude_step = 0.001.*larger step"):
        sample_region(region_of(comb), 0.001, 1)
