"""Real processes, stopped at seeded random moments."""

import resource
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from commands import COMMAND, SSO_FLAGS, run, run_process
from designs import SSO
from long_sweep import AXES, SMALL, SWEEP, resumed_designs, saved_blocks, start_and_wait_for_a_block

import fastrevisit as fr
from fastrevisit.api import sweeps
from fastrevisit.planner.sweeps import plan
from fastrevisit.runners.cluster import blocks as cluster

pytestmark = pytest.mark.usefixtures("compiled")


@pytest.fixture(scope="module")
def unbroken():
    return fr.sweep(**AXES)


@pytest.mark.parametrize(
    "stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL], ids=lambda stop: stop.name
)
def test_a_stopped_sweep_resumes_to_the_same_values(stop, unbroken):
    fr.sweep(**SSO, output="map.nc").close()
    old = Path("map.nc").read_bytes()
    for pause in np.random.default_rng(stop).uniform(0, 0.25, 2):
        process = start_and_wait_for_a_block()
        time.sleep(pause)
        process.send_signal(stop)
        message = process.communicate(timeout=60)[1]
        assert Path("map.nc").read_bytes() == old
        if stop != signal.SIGKILL:
            assert (
                process.returncode == 128 + stop
                and "again to resume" in message
                and "Traceback" not in message
            )
    assert resumed_designs(run(SWEEP)) >= 100_000
    xr.testing.assert_identical(fr.load("map.nc"), unbroken)
    assert [path.name for path in Path().iterdir()] == ["map.nc"]


def test_ctrl_c_reaches_into_one_long_design():
    endless = "--progress --walker 100000/100/1 --days 3660 --method grid " + SSO_FLAGS
    process = subprocess.Popen(
        [*COMMAND, "sweep", *endless.split()], stderr=subprocess.PIPE, text=True
    )
    try:
        process.stderr.read(1)  # the progress bar is up
        time.sleep(1.5)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == 130
    finally:
        process.kill()


@pytest.mark.parametrize("room", [100_000, 10_000_000], ids=["saving a block", "writing the file"])
def test_a_full_disk_loses_nothing(room, unbroken):
    finished = run_process(
        SWEEP, status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    )
    assert "again to resume" in finished.stderr and not Path("map.nc").exists()
    finished = run(SWEEP)
    assert room < 1_000_000 or resumed_designs(finished) == unbroken.status.size
    xr.testing.assert_identical(fr.load("map.nc"), unbroken)


def test_a_second_run_is_turned_away(unbroken):
    first = start_and_wait_for_a_block()
    first.send_signal(signal.SIGSTOP)
    try:
        assert "another run is writing it" in run(SWEEP + " --days 5", status=2).stderr
    finally:
        first.send_signal(signal.SIGCONT)
    assert first.wait(timeout=120) == 0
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
