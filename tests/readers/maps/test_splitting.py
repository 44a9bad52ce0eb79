"""`split_by`: a region for each value of a property."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from commands import run
from shapely import Point, box

import fastrevisit as fr
from fastrevisit import InputError
from tools.map_files import KINDS, write_layer, write_map

DESIGN = {"altitude": 700, "inclination": "sso", "half_angle": 30, "days": 8}
FLAGS = "--altitude 700 --inclination sso --half-angle 30 --days 8"
ZONES = {"south": box(0, 0, 2, 2), "north": box(0, 60, 2, 62), "middle": box(0, 30, 2, 32)}


def labels(ds):
    return ds.region.values.tolist()


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != ".wkt"])
def test_each_feature_has_its_own_result_in_the_files_order(kind):
    ds = fr.sweep(**DESIGN, region=write_map(f"zones{kind}", ZONES), split_by="name")
    assert labels(ds) == list(ZONES)
    alone = [fr.revisit(**DESIGN, region=shape).max_revisit for shape in ZONES.values()]
    assert ds.max_revisit.values == pytest.approx(alone) and len(set(alone)) == 3


def test_features_with_one_value_join_and_those_with_none_are_kept(caplog):
    shapes = [*ZONES.values(), box(5, 5, 6, 6), Point(9, 9)]
    write_layer("zones.gpkg", shapes, {"Zone ID": [7, 3, 7, np.nan, 1]})
    ds = fr.sweep(**DESIGN, region="zones.gpkg", split_by="zone_id")
    assert labels(ds) == ["7", "3", "no zone_id"]
    joined = fr.revisit(**DESIGN, region=ZONES["south"] | ZONES["middle"])
    assert ds.mean_revisit.sel(region="7").item() == pytest.approx(joined.mean_revisit)
    assert "make one more region" in caplog.text and "only polygons count" in caplog.text


def test_one_feature_is_still_an_axis_and_other_regions_stay_whole():
    write_map("one.kml", {"south": ZONES["south"]})
    assert fr.sweep(**DESIGN, region="one.kml", split_by="name").max_revisit.dims == ("region",)
    ds = fr.sweep(**DESIGN, region=["0..10", "one.kml", "BEL"], split_by="name")
    assert labels(ds) == ["0..10", "south", "Belgium"]


def test_a_sweep_file_its_overrides_and_its_stored_text():
    Path("study").mkdir()
    write_map("study/zones.kml", ZONES)
    design = "\n".join(f"{name} = {value!r}" for name, value in DESIGN.items())
    Path("study/split.toml").write_text(f'{design}\nregion = "zones.kml"\nsplit_by = "name"')
    Path("study/whole.toml").write_text(f'{design}\nregion = "zones.kml"')
    ds = fr.sweep_file("study/split.toml")
    assert labels(ds) == list(ZONES)
    xr.testing.assert_equal(fr.sweep_file("study/whole.toml", split_by="name"), ds)
    xr.testing.assert_equal(fr.sweep_file("study/split.toml", region="study/zones.kml"), ds)
    assert "region" not in fr.sweep_file("study/split.toml", latitude=40).coords

    Path("study/zones.kml").unlink()
    Path("stored.toml").write_text(ds.attrs["sweep"])
    xr.testing.assert_equal(fr.sweep_file("stored.toml"), ds)


def test_the_command(compiled):
    write_map("zones.gpkg", ZONES)
    run(f"sweep {FLAGS} --region zones.gpkg --split-by name -o a.nc --plot a.png")
    assert labels(fr.load("a.nc")) == list(ZONES)
    refusal = run(f"revisit {FLAGS} --region zones.gpkg --split-by name", status=2)
    assert "sweep" in refusal.stderr


def test_sizing_meets_the_requirement_in_every_part():
    write_map("zones.kml", ZONES)
    question = DESIGN | {"max_revisit": 30, "region": "zones.kml"}
    split = fr.smallest_constellation(**question, split_by="name")
    assert split.walker.tolist() == fr.smallest_constellation(**question).walker.tolist()


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ({"region": "zones.kml", "split_by": "nmae"}, "no such property; did you mean name"),
        ({"region": "zones.kml", "split_by": "owner"}, "no such property; they have name"),
        ({"region": "zones.wkt", "split_by": "name"}, "have no properties"),
        ({"region": "pins.kml", "split_by": "name"}, "give it as sites"),
        ({"region": "Spain", "split_by": "name"}, "split_by"),
        ({"latitude": 40, "split_by": "name"}, "split_by"),
    ],
)
def test_refusals(target, message):
    write_map("zones.kml", ZONES)
    write_map("zones.wkt", ZONES)
    write_map("pins.kml", {"pin": Point(1, 2)})
    with pytest.raises(InputError, match=message):
        fr.sweep(**DESIGN, **target)
