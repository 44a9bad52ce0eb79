"""Calls from threads and other processes."""

from pathlib import Path

import pytest
from commands import run_python

HOST = """
import multiprocessing, sys
from concurrent.futures import ThreadPoolExecutor
import fastrevisit as fr

def work(number):
    design = dict(inclination="sso", latitude=40, half_angle=45)
    with fr.sweep(altitude=range(400, 900), **design, threads=2, output=f"{number}.nc") as dataset:
        swept = dataset.max_revisit.values.tolist()
    return swept, fr.revisit(altitude=500, **design, walker="60/6/1", method="grid", threads=2)

if __name__ == "__main__":
    expected = work("first")
    with POOL as pool:
        assert list(pool.map(work, range(8))) == [expected] * 8
    print("same")
"""


@pytest.mark.parametrize(
    "pool",
    [
        "ThreadPoolExecutor(4)",
        "multiprocessing.get_context('fork').Pool(2)",
        "multiprocessing.get_context('spawn').Pool(2)",
    ],
)
def test_calls_from_threads_and_processes(pool, compiled):
    Path("host.py").write_text(HOST.replace("POOL", pool))
    assert run_python(Path("host.py")).stdout == "same\n"


def test_a_sweep_leaves_the_users_process_as_it_was(compiled):
    run_python("""
import multiprocessing, numba, fastrevisit as fr
from fastrevisit.kernels.runtime.announcing import announce

design = dict(altitude=range(400, 900), inclination="sso", latitude=40, half_angle=45)
design |= dict(threads=2, progress=True)
fr.sweep(**design, output="map.nc"), fr.smallest_constellation(**design, max_revisit=24)
announce("a kernel", "for a test")
assert multiprocessing.get_start_method(allow_none=True) is None
assert numba.config.THREADING_LAYER == "default"
assert numba.get_num_threads() == numba.config.NUMBA_NUM_THREADS
""")


@pytest.mark.parametrize(
    "call",
    [
        "fr.sweep(**design, eccentricity=[0.01, 0.02], walker=walker, longitude=0, threads=2)",
        "fr.revisit(**design, eccentricity=0.01, walker=walker, threads=1)",
        "fr.accesses(**design, eccentricity=0.01, walker=walker, longitude=0)",
    ],
)
def test_running_out_of_memory_on_any_thread_is_reported(call, compiled):
    finished = run_python(f"""
import resource, psutil, fastrevisit as fr
design = dict(altitude=500, inclination=50, latitude=40, half_angle=45, days=0.01, method="grid")
walker = "50/1/0"
{call}
room = psutil.Process().memory_info().vms + 500_000_000
resource.setrlimit(resource.RLIMIT_AS, (room, room))
walker = "100000/1/0"
try:
    {call}
except MemoryError as error:
    print(error)
""")
    assert "try fewer satellites" in finished.stdout and "Exception ignored" not in finished.stderr


def test_threads_write_open_and_read_files_together(compiled):
    """In a process of its own, since the NetCDF library answers a race with a crash."""
    run_python("""
import pickle
from effort import sized
from concurrent.futures import ThreadPoolExecutor
import fastrevisit as fr

def work(number):
    design = dict(inclination="sso", latitude=[0, 40], half_angle=45, walker=["1/1/0", "2/1/0"])
    written = fr.sweep(altitude=range(400, 500 + number), **design, output=f"{number}.nc")
    assert pickle.loads(pickle.dumps(written)).identical(written)
    assert all(fr.load(f"{number}.nc").identical(written) for _ in range(3))

with ThreadPoolExecutor(6) as pool:
    list(pool.map(work, range(sized(18, 80))))
""")


def test_kernels_are_imported_while_another_thread_is_importing_numba():
    """Entering Numba by one of its modules would lock that, and then wait for the other thread."""
    printed = run_python("""
import sys, threading, time
from importlib import import_module

import fastrevisit.kernels.runtime

first = threading.Thread(target=import_module, args=["numba"])
first.start()
while "numba" not in sys.modules:
    time.sleep(0)
import fastrevisit.kernels.runtime.compiler
first.join()
print("imported")
""")
    assert (printed.stdout, printed.stderr) == ("imported\n", "")
