"""Folders that the NetCDF library cannot name or lock."""

import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import filelock
import pytest
import xarray as xr
from commands import SSO_FLAGS, run_process
from designs import SSO

import fastrevisit as fr
from fastrevisit.store import folder_lock
from fastrevisit.store.checkpoints import exclusive_checkpoints

DESIGN = SSO | {"altitude": [500, 600]}
FLOCK_THAT_FAILS = r"""
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

int flock(int file, int operation) {
    char link[64], path[4096] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    if (readlink(link, path, sizeof path - 1) < 0 || !strstr(path, "/lockless"))
        return syscall(SYS_flock, file, operation);
    errno = atoi(getenv("FLOCK_ERRNO"));
    return -1;
}
"""
ENOLCK, ENOSYS = "37", "38"


@pytest.mark.parametrize(
    "name",
    ["a\\b/map.nc", "a\\b.nc", "caf\udce9/map.nc", "caf\udce9.nc", "café/地図.nc"],
    ids=ascii,
)
def test_any_name_is_written_and_read(name):
    Path("a").mkdir()
    fr.sweep(**SSO, output="a/b.nc").close()  # what the library makes of a backslash
    path = Path(name).absolute()
    path.parent.mkdir(exist_ok=True)
    with fr.sweep(**DESIGN, output=name) as written:
        assert not written.max_revisit.variable._in_memory and written.encoding["source"] == str(
            path
        )
        copy = pickle.dumps(written)
    for dataset in (fr.load(name), pickle.loads(copy)):
        xr.testing.assert_identical(dataset, fr.sweep(**DESIGN))
    assert not list(Path().rglob("*.partial"))
    Path(f"{name}.cut").write_bytes(path.read_bytes()[:-500])
    with pytest.raises(fr.InputError, match="truncated"):
        fr.load(f"{name}.cut")


@pytest.fixture
def without_flock(compiled):
    """An environment in which flock fails below the folder `lockless`, for Python and for HDF5
    alike.
    """
    if sys.platform != "linux" or not shutil.which("cc"):
        pytest.skip("needs Linux and a C compiler")
    subprocess.run(
        "cc -shared -fPIC -o flock.so -x c -".split(), input=FLOCK_THAT_FAILS, text=True, check=True
    )
    Path("lockless").mkdir()
    environment = {
        name: value for name, value in os.environ.items() if name != "HDF5_USE_FILE_LOCKING"
    }
    return environment | {"LD_PRELOAD": os.path.abspath("flock.so"), "FLOCK_ERRNO": ENOLCK}


@pytest.mark.parametrize("errno", [ENOLCK, ENOSYS])
def test_a_file_system_without_locks(errno, without_flock):
    assert (
        "59.526"
        in run_process(
            f"sweep {SSO_FLAGS} -o lockless/map.nc", env=without_flock | {"FLOCK_ERRNO": errno}
        ).stdout
    )
    assert os.listdir("lockless") == ["map.nc"]


def test_with_no_locks_anywhere_the_refusal_comes_first_and_its_advice_works(without_flock):
    words, environment = (
        f"sweep {SSO_FLAGS} -o lockless/map.nc",
        without_flock | {"TMPDIR": "lockless"},
    )
    assert "HDF5_USE_FILE_LOCKING=FALSE" in run_process(words, env=environment, status=2).stderr
    assert not os.listdir("lockless")
    assert (
        "59.526" in run_process(words, env=environment | {"HDF5_USE_FILE_LOCKING": "FALSE"}).stdout
    )


def test_a_second_run_is_turned_away_without_locks(monkeypatch):
    monkeypatch.setattr(folder_lock, "has_locks", lambda folder: False)
    with exclusive_checkpoints(Path("map.nc").absolute(), "the first run"):
        with pytest.raises(fr.InputError, match="another run is writing it.*delete .*lock"):
            fr.sweep(**SSO, output="map.nc")
    assert not os.listdir()


def test_a_file_that_another_program_is_writing_is_not_called_damaged():
    fr.sweep(**SSO, output="map.nc").close()
    program = "import netCDF4; file = netCDF4.Dataset('map.nc', 'a'); print(flush=True); input()"
    with subprocess.Popen(
        [sys.executable, "-c", program], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as writer:
        writer.stdout.readline()
        with pytest.raises(fr.InputError, match="open for writing in another program"):
            fr.load("map.nc")
        writer.communicate(b"\n")


def test_no_folder_stays_where_an_open_file_cannot_be_unlinked(monkeypatch):
    """As on Windows."""
    locks, make_lock, unlink = [], filelock.FileLock, Path.unlink

    def recorded_lock(path):
        locks.append(make_lock(path))
        return locks[-1]

    def unlink_unless_held(path, **options):
        if path.name == "lock" and locks[-1].is_locked:
            raise PermissionError
        unlink(path, **options)

    monkeypatch.setattr(filelock, "FileLock", recorded_lock)
    monkeypatch.setattr(Path, "unlink", unlink_unless_held)
    fr.sweep(**SSO, output="map.nc").close()
    assert locks and os.listdir() == ["map.nc"]
