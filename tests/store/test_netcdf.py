import shutil
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr
from commands import run, run_python
from compliance_checker.runner import CheckSuite, ComplianceChecker
from designs import ALL_METRICS, SSO, SWEEPS, TABLES

import fastrevisit as fr

FORMAT_1 = Path(__file__).parents[1] / "data" / "format-1.nc"


@pytest.mark.filterwarnings("ignore:The ioos_sos checker")
@pytest.mark.parametrize("name", SWEEPS | TABLES)
def test_file_passes_the_cf_checker_and_equals_the_dataset_in_memory(name):
    with fr.sweep(**(SWEEPS | TABLES)[name], metrics=ALL_METRICS, output="map.nc") as written:
        xr.testing.assert_identical(
            written, fr.sweep(**(SWEEPS | TABLES)[name], metrics=ALL_METRICS)
        )
    CheckSuite.load_all_available_checkers()
    passed, had_errors = ComplianceChecker.run_checker(
        "map.nc", ["cf:1.11"], verbose=0, criteria="strict", output_filename="report.txt"
    )
    report = Path("report.txt").read_text()
    assert passed and not had_errors and "All tests passed" in report, report


@pytest.mark.parametrize("name", ["handed over", "a crossed table"])
def test_a_file_whose_cells_name_their_methods_can_be_transposed(name):
    keywords = (SWEEPS | TABLES)[name]
    with fr.sweep(**keywords, output="map.nc") as written:
        assert written.method_used.ndim > 1
        xr.testing.assert_identical(written.max_revisit.T, fr.sweep(**keywords).max_revisit.T)


def test_layout_and_plain_xarray():
    fr.sweep(
        **SSO | {"altitude": "500:501:0.5", "latitude": [0, 40]},
        walker=["1/1/0", "3/3/0"],
        output="map.nc",
    ).close()
    with netCDF4.Dataset("map.nc") as file:
        assert (file.data_model, file.fastrevisit_format, file.method) == (
            "NETCDF4",
            1,
            "continuous",
        )
        assert file["max_revisit"].dimensions == ("walker", "altitude", "latitude")
        assert file["max_revisit"].filters()["zlib"] and file["max_revisit"].units == "h"
        assert (file["walker"].dtype, file["status"].dtype, file["altitude"].dtype) == (
            "S1",
            "i1",
            "f8",
        )
        assert "_FillValue" not in file["altitude"].ncattrs()
    printed = run_python("""
import sys, xarray as xr
print(xr.open_dataset("map.nc").max_revisit.sel(altitude=500.5, latitude=40, walker="3/3/0").item())
assert "fastrevisit" not in sys.modules
""")
    assert (
        float(printed.stdout) == fr.revisit(**SSO | {"altitude": 500.5}, walker="3/3/0").max_revisit
    )


@pytest.mark.filterwarnings("ignore:Not all file objects")  # scalar labels, which have `_Encoding`
@pytest.mark.parametrize("name", ["five axes", "radar", "lighting"])
def test_iris_reads_every_axis(name):
    iris = pytest.importorskip("iris", minversion="3.12")  # which the lowest NumPy does not allow

    with fr.sweep(**SWEEPS[name], output="map.nc") as written:
        for cube in (
            iris.load_cube("map.nc", "maximum revisit time"),
            written.max_revisit.to_iris(),
        ):
            for position, axis in enumerate(written.max_revisit.dims):
                (coordinate,) = cube.coords(long_name=written[axis].long_name, dimensions=position)
                assert list(coordinate.points) == list(written[axis].values)


def test_returned_dataset_is_lazy_and_survives_being_replaced():
    old = fr.sweep(**SSO | {"altitude": [500, 600]}, output="map.nc")
    assert not old.max_revisit.variable._in_memory
    new = fr.sweep(**SSO | {"altitude": [700, 800, 900]}, output="map.nc")
    assert old.max_revisit[0] == fr.revisit(**SSO).max_revisit
    assert new.sizes["altitude"] == fr.load("map.nc").sizes["altitude"] == 3
    assert [path.name for path in Path().iterdir()] == ["map.nc"]


@pytest.mark.parametrize("output", [None, "map.nc"])
def test_a_part_saved_by_xarray_loads_again(output):
    part = fr.sweep(**SWEEPS["five axes"], output=output).isel(altitude=[0], walker=[1, 2])
    part.to_netcdf("part.nc")
    xr.testing.assert_identical(fr.load("part.nc"), part)


def test_output_through_a_link_replaces_its_target():
    Path("link.nc").symlink_to("real.nc")
    fr.sweep(**SSO, output="link.nc")
    assert Path("link.nc").is_symlink() and fr.load("real.nc").altitude == 500


def test_a_format_1_file_still_opens_draws_and_runs_again():
    stored = fr.load(FORMAT_1)
    assert dict(stored.sizes) == {"walker": 2, "altitude": 3, "latitude": 2}
    assert stored.max_revisit.sel(walker="1/1/0", altitude=500, latitude=40) == pytest.approx(
        59.53, abs=0.005
    )
    assert sorted(np.unique(stored.status)) == [0, 1, 2, 3]
    assert len(fr.plot(FORMAT_1).axes) == 3
    Path("again.toml").write_text(run("info --sweep", FORMAT_1).stdout)
    xr.testing.assert_allclose(fr.sweep_file("again.toml"), stored, rtol=2e-3)


def truncated(path):
    path.write_bytes(FORMAT_1.read_bytes()[:-500])


def newer(path):
    shutil.copyfile(FORMAT_1, path)
    with netCDF4.Dataset(path, "a") as file:
        file.fastrevisit_format = 2


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (truncated, "truncated"),
        (lambda path: path.touch(), "truncated"),
        (newer, "format 2.*Upgrade"),
        (
            lambda path: xr.Dataset({"rain": ("day", [1.0])}).to_netcdf(path),
            "not written by fastrevisit",
        ),
        (lambda path: path.write_text("altitude = 500"), "not a NetCDF file"),
        (lambda path: None, "No such file"),
    ],
)
def test_a_bad_file_is_explained(spoil, message):
    spoil(Path("bad.nc"))
    for opener in (fr.load, fr.plot):
        with pytest.raises(fr.InputError, match=f"bad.nc.*{message}"):
            opener("bad.nc")
    assert "bad.nc" in run("info bad.nc", status=2).stderr


def test_damage_inside_the_values_is_explained():
    fr.sweep(**SSO | {"altitude": "300:900:0.01"}, metrics="max_revisit", output="map.nc").close()
    data = bytearray(Path("map.nc").read_bytes())
    data[-20_000:-19_000] = bytes(1000)
    Path("map.nc").write_bytes(data)
    assert "damaged" in run("plot map.nc", status=2).stderr
