"""A child forked while another thread is in the NetCDF library."""

import pytest
from commands import run_python

PROGRAM = """
import faulthandler, os, signal, threading
from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK
from waiting import wait_until
import fastrevisit as fr
from effort import sized
from fastrevisit.planner.sweeps import plan

faulthandler.dump_traceback_later(60, exit=True)
plan.BLOCK_CELLS = 10  # many chunks, so that most of the time goes to the library
design = dict(altitude=range(500, 900), inclination="sso", latitude=40, half_angle=45, threads=1)
fr.load  # before anything imports h5py
shared = fr.sweep(**design, output="map.nc")
stop = threading.Event()

def keep_busy():
    while not stop.is_set():
        WORK

thread = threading.Thread(target=keep_busy, daemon=True)
thread.start()
for _ in range(sized(4, 12)):
    wait_until(NETCDF4_PYTHON_LOCK.locked)
    if (child := os.fork()) == 0:
        signal.alarm(20)
        datasets = shared, fr.load("map.nc"), fr.sweep(**design, output="child.nc")
        os._exit(any(round(each.max_revisit[0].item(), 2) != 59.53 for each in datasets))
    assert os.waitpid(child, 0)[1] == 0
assert thread.is_alive()
stop.set()
thread.join()
"""


@pytest.mark.parametrize(
    "work",
    [
        'fr.load("map.nc").close()',
        "shared.mean_revisit[1:].values",
        'fr.sweep(**design, output="busy.nc").close()',
    ],
    ids=["opening", "reading", "writing"],
)
def test_the_child_opens_reads_and_writes(work, compiled):
    assert "Exception ignored" not in run_python(PROGRAM.replace("WORK", work)).stderr
