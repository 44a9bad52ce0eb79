"""Designs that the continuous method hands over to the grid, and the record of which method ran."""

import pytest
import xarray as xr
from commands import run_python
from designs import ALL_METRICS, SSO, SWEEPS

import fastrevisit as fr
from fastrevisit.planner.sweeps import plan
from fastrevisit.store import netcdf

LIT = SSO | {"min_sun_elevation": 10, "ltan": "10:30"}
CUT = LIT | {"ltan": "07:00"}


def test_the_grid_is_loaded_only_for_a_handover():
    printed = run_python(f"""
import sys, fastrevisit as fr
for design in {SSO, LIT, CUT}:
    fr.sweep(**design | {{"altitude": [500, 600]}})
    names = ("continuous.copies", "grid.solve")
    loaded = [f"fastrevisit.kernels.{{name}}" in sys.modules for name in names]
    print(fr.revisit(**design).method, *loaded)
""")
    assert printed.stdout.splitlines() == [
        "continuous False False",
        "continuous True False",
        "grid True True",
    ]


def test_a_design_that_is_handed_over_keeps_its_longest_wait_and_gets_the_grids_other_results():
    found = fr.revisit(**CUT, metrics=ALL_METRICS)
    grid = fr.revisit(**CUT, metrics=ALL_METRICS, method="grid")
    searched = fr.sweep(**CUT, metrics="max_revisit", method="continuous").max_revisit.item()
    assert (found.method, found.max_revisit) == ("grid", searched)
    for name in ALL_METRICS[1:]:
        assert getattr(found, name) == pytest.approx(getattr(grid, name), rel=1e-7), name


def test_insisting_on_the_continuous_method():
    cause = "it does not apply, because the passes change through the window.* latitude 40;"
    for method in ("continuous", ["auto", "continuous"], ["continuous", "grid"]):
        with pytest.raises(fr.InputError, match=cause):
            fr.sweep(**CUT, method=method)
    with pytest.raises(fr.InputError, match=cause):
        fr.revisit(**CUT, method="continuous")
    assert fr.sweep(**LIT, method=["continuous", "grid"]).method_used.values.tolist() == [
        "continuous",
        "grid",
    ]


@pytest.mark.parametrize("output", [None, "map.nc"])
@pytest.mark.parametrize(("design", "method"), [(LIT, "continuous"), (CUT, "grid")])
def test_a_sweep_on_one_method_names_it(design, method, output, monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_CELLS", 2)  # so that the last block is padded
    for altitude in (500, [500, 550, 600]):
        with fr.sweep(**design | {"altitude": altitude}, method="auto", output=output) as dataset:
            assert dataset.attrs["method"] == dataset["method"] == method
            assert "method_used" not in dataset.variables


def test_a_mixed_file_is_lazy_and_resumes(monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_CELLS", 2)
    expected = fr.sweep(**SWEEPS["handed over"])
    assert expected.attrs["method"] == "mixed"
    assert expected.method_used.dims == expected.status.dims
    assert expected.method_used.sel(
        altitude=500, latitude=40, ltan=["10:30", "07:00"]
    ).values.tolist() == [
        "continuous",
        "grid",
    ]
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(netcdf, "write", lambda *_: 1 / 0)
        fr.sweep(**SWEEPS["handed over"], output="map.nc")
    monkeypatch.setattr(
        plan.Plan, "block", lambda *_: pytest.fail("a saved block was computed again")
    )
    with fr.sweep(**SWEEPS["handed over"], output="map.nc") as written:
        assert not written.method_used.variable._in_memory
        xr.testing.assert_identical(written, expected)


def test_a_band_whose_rows_take_both_methods():
    design = LIT | {
        "latitude": None,
        "half_angle": 60,
        "days": 6,
        "latitude_step": 1,
        "metrics": ALL_METRICS,
    }
    rows = fr.sweep(**design | {"latitude": "20:70:2", "latitude_step": None}).method_used
    assert (rows[0], rows[-1]) == ("continuous", "grid")
    assert fr.revisit(**design, region="20..25").method == "continuous"
    band, grid = (
        fr.revisit(**design, region="20..70"),
        fr.revisit(**design, region="20..70", method="grid"),
    )
    assert (band.method, band.status) == ("grid", "ok")
    for name in ALL_METRICS:
        assert getattr(band, name) == pytest.approx(getattr(grid, name), rel=3e-3), name
