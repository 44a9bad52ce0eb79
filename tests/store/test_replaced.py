"""A lazy dataset gives its own values or an error, whatever becomes of its file."""

import os
import pickle
import shutil
from pathlib import Path

import pytest
import xarray as xr
from commands import run_python
from designs import SSO

import fastrevisit as fr

OLD, NEW = SSO | {"altitude": [500, 600]}, SSO | {"altitude": [800, 850]}


def closed(dataset):
    dataset.close()
    return dataset


def evicted(dataset):
    with xr.set_options(file_cache_maxsize=1):
        fr.sweep(**SSO, output="other.nc").close()
    return dataset


def pickled(dataset):
    with dataset:
        return pickle.loads(pickle.dumps(dataset))


@pytest.fixture(params=["sweep", "load"])
def old(request):
    dataset = fr.sweep(**OLD, output="map.nc")
    return dataset if request.param == "sweep" else fr.load(closed(dataset).encoding["source"])


@pytest.mark.parametrize("let_go", [closed, evicted, pickled])
def test_a_file_opens_again_only_if_it_is_the_same(old, let_go):
    assert let_go(fr.load("map.nc")).max_revisit[0] == pytest.approx(59.53, abs=0.005)
    old = let_go(old)
    fr.sweep(**NEW, output="map.nc").close()
    with pytest.raises(fr.InputError, match="map.nc was replaced"):
        old.mean_revisit.load()


def test_another_process_checks_too(old):
    Path("old.pickle").write_bytes(pickle.dumps(old))
    printed = run_python("""
import os, pickle, fastrevisit as fr
with open("old.pickle", "rb") as file, pickle.load(file) as old:
    print(round(old.max_revisit[0].item(), 2))
old.isel(altitude=[1, 0]).to_netcdf("new.nc")
old = pickle.loads(open("old.pickle", "rb").read())
old.close()
os.replace("new.nc", "map.nc")
try:
    old.max_revisit.load()
except fr.InputError as error:
    print(error)
""").stdout
    assert printed.startswith("59.53\n") and "map.nc was replaced" in printed


def test_the_same_size_and_time_do_not_deceive(old):
    before = os.stat("map.nc")
    old.close()
    Path("map.nc").write_bytes(Path("map.nc").read_bytes().replace(b"600", b"700"))
    os.utime("map.nc", ns=(before.st_atime_ns, before.st_mtime_ns))
    with pytest.raises(fr.InputError, match="map.nc was replaced"):
        old.max_revisit.load()


def test_a_copy_into_the_open_file(old):
    fr.sweep(**NEW, output="new.nc").close()
    shutil.copyfile("new.nc", "map.nc")
    xr.testing.assert_identical(fr.load("map.nc"), fr.sweep(**NEW))
    with pytest.raises(fr.InputError, match="map.nc was replaced"):
        old.max_revisit.load()


def test_a_deleted_file(old):
    os.remove("map.nc")
    assert old.max_revisit[0] == pytest.approx(59.53, abs=0.005)
    with pytest.raises(fr.InputError, match="map.nc was moved or deleted"):
        closed(old).mean_revisit.load()
