"""Real processes, stopped at seeded random moments."""

import resource
import signal
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from commands import command_after, run, run_process
from designs import ENDLESS, SSO
from effort import sized
from long_sweep import (
    AXES,
    BLOCK_CELLS,
    IN_SMALL_BLOCKS,
    SMALL,
    SWEEP,
    resumed_designs,
    saved_blocks,
    signalled_at,
    start_and_hold,
)

import fastrevisit as fr
from fastrevisit.api import sweeps
from fastrevisit.planner.sweeps import plan
from fastrevisit.runners.cluster import blocks as cluster

pytestmark = pytest.mark.usefixtures("compiled")


@pytest.fixture(scope="module")
def unbroken():
    return fr.sweep(**AXES)


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_CELLS", BLOCK_CELLS)


@pytest.mark.system
@pytest.mark.parametrize(
    "stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL], ids=lambda stop: stop.name
)
def test_a_stopped_sweep_resumes_to_the_same_values(stop, unbroken, small_blocks):
    fr.sweep(**SSO, output="map.nc").close()
    old = Path("map.nc").read_bytes()
    status = -stop if stop == signal.SIGKILL else 128 + stop
    moments = np.random.default_rng(stop).integers(0, 500, sized(2, 10))
    for moment in moments:
        finished = run_process(SWEEP, status=status, command=signalled_at(moment, stop))
        assert Path("map.nc").read_bytes() == old
        assert stop == signal.SIGKILL or "again to resume" in finished.stderr
    assert resumed_designs(run(SWEEP)) > len(moments) * BLOCK_CELLS / 2
    xr.testing.assert_identical(fr.load("map.nc"), unbroken)
    assert [path.name for path in Path().iterdir()] == ["map.nc"]


@pytest.mark.system
def test_ctrl_c_reaches_into_one_long_design():
    interrupted = command_after("""
import os, signal, threading
from waiting import is_in_the_kernels, wait_until
interrupt = lambda: (wait_until(is_in_the_kernels), os.kill(os.getpid(), signal.SIGINT))
threading.Thread(target=interrupt, daemon=True).start()
""")
    flags = [f"--{name}={value}" for name, value in ENDLESS.items()]
    run_process("sweep", *flags, status=130, command=interrupted)


@pytest.mark.parametrize("room", [1000, 200_000], ids=["saving a block", "writing the file"])
def test_a_full_disk_loses_nothing(room, unbroken, small_blocks):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {limits[1]}))"
    finished = run_process(SWEEP, status=1, command=command_after(IN_SMALL_BLOCKS + limit))
    assert "again to resume" in finished.stderr and not Path("map.nc").exists()
    finished = run(SWEEP)
    assert room == 1000 or resumed_designs(finished) == unbroken.status.size
    xr.testing.assert_identical(fr.load("map.nc"), unbroken)


def test_a_second_run_is_turned_away(unbroken):
    first = start_and_hold()
    try:
        assert "another run is writing it" in run(SWEEP + " --days 5", status=2).stderr
    finally:
        first.communicate(timeout=120)
    assert first.returncode == 0
    xr.testing.assert_identical(fr.load("map.nc"), unbroken)


@pytest.fixture
def computed_blocks(monkeypatch):
    """Leaves 8 of SMALL's 10 blocks saved, then records which ones are computed."""
    monkeypatch.setattr(plan, "BLOCK_CELLS", 100)
    pack, computed = sweeps.pack, []

    def interrupt_once(block, out):
        computed.append(block.number)
        if computed == list(range(9)) and not Path("interrupted").exists():
            Path("interrupted").touch()
            raise KeyboardInterrupt
        return pack(block, out)

    monkeypatch.setattr(sweeps, "pack", interrupt_once)
    with pytest.raises(KeyboardInterrupt):
        fr.sweep(**SMALL, output="map.nc")
    computed.clear()
    return computed


def test_only_missing_and_damaged_blocks_are_computed_again(computed_blocks):
    blocks = saved_blocks()
    blocks[1].write_bytes(blocks[1].read_bytes()[:-1])
    blocks[2].write_bytes(blocks[3].read_bytes())
    blocks[5].write_bytes(b"")
    xr.testing.assert_equal(fr.sweep(**SMALL, output="map.nc", title="renamed"), fr.sweep(**SMALL))
    assert computed_blocks == [1, 2, 5, 8, 9]


def test_work_from_another_sweep_is_not_mixed_in(computed_blocks):
    other = SMALL | {"half_angle": 44}
    xr.testing.assert_identical(fr.sweep(**other, output="map.nc"), fr.sweep(**other))
    assert computed_blocks == list(range(10))


def test_work_from_another_version_is_not_mixed_in(computed_blocks, monkeypatch):
    monkeypatch.setattr(cluster, "__version__", "99")
    fr.sweep(**SMALL, output="map.nc")
    assert computed_blocks == list(range(10))
