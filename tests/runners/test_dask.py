"""A real scheduler and real workers, on loopback."""

import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest
import xarray as xr
from commands import run
from distributed import Client
from test_resume import AXES, SMALL, SWEEP, resumed_designs, start_and_wait_for_a_block
from test_sweeps import SWEEPS

import fastrevisit as fr
from fastrevisit.planner import plan
from fastrevisit.runners import cluster

DASK = str(Path(sys.executable).with_name("dask"))
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def live(compiled, tmp_path_factory):
    """A client, its scheduler's process and two workers' processes, which work in a folder of their own."""
    folder = tmp_path_factory.mktemp("cluster")
    with ExitStack() as cleanup:

        def start(*words):
            command = [DASK, *words, *LOOPBACK, "--scheduler-file", "address.json"]
            process = subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
            cleanup.callback(process.wait)
            cleanup.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        client = cleanup.enter_context(
            Client(scheduler_file=str(folder / "address.json"), timeout=60, set_as_default=False)
        )
        client.wait_for_workers(2, timeout=60)
        yield client, scheduler, workers


def test_values_are_identical_and_few_blocks_are_in_flight(live, monkeypatch):
    client, _, _ = live
    for name in ("five axes", "sites", "no axes"):
        local = fr.sweep(**SWEEPS[name])
        xr.testing.assert_identical(fr.sweep(**SWEEPS[name], scheduler=client.scheduler.address), local)
        xr.testing.assert_identical(fr.sweep(**SWEEPS[name], scheduler=client, output="map.nc"), local)
    monkeypatch.setattr(plan, "BLOCK_CELLS", 20)
    futures, in_flight, submit = [], [], client.submit

    def counting(*arguments, **options):
        futures.append(submit(*arguments, **options))
        in_flight.append(sum(not future._cleared for future in futures))
        return futures[-1]

    monkeypatch.setattr(client, "submit", counting)
    xr.testing.assert_identical(fr.sweep(**SMALL, scheduler=client), fr.sweep(**SMALL))
    assert len(futures) == 50 and max(in_flight) == 2 * cluster.BLOCKS_A_THREAD


def test_a_worker_killed_mid_run_changes_nothing(live):
    client, _, workers = live
    process = start_and_wait_for_a_block(f"{SWEEP} --scheduler {client.scheduler.address}")
    workers[0].kill()
    assert "100%" in process.communicate(timeout=120)[1] and process.returncode == 0
    xr.testing.assert_identical(fr.load("map.nc"), fr.sweep(**AXES))


def test_work_survives_ctrl_c_and_a_lost_scheduler(live):
    client, scheduler, _ = live
    words = f"{SWEEP} --scheduler {client.scheduler.address}"
    process = start_and_wait_for_a_block(words)
    process.send_signal(signal.SIGINT)
    assert process.wait(timeout=60) == 130
    time.sleep(1)  # for the workers to drop what they were doing
    process = start_and_wait_for_a_block(words)
    scheduler.kill()
    message = process.communicate(timeout=120)[1]
    assert process.returncode == 1 and "lost the Dask scheduler" in message and "again to resume" in message
    assert resumed_designs(run(SWEEP)) > 0
    xr.testing.assert_identical(fr.load("map.nc"), fr.sweep(**AXES))


def test_a_worker_with_another_version_is_refused(live, monkeypatch):
    monkeypatch.setattr(cluster, "__version__", "99")
    with pytest.raises(fr.InputError, match="a Dask worker has fastrevisit"):
        fr.sweep(**SMALL, scheduler=live[0])


@pytest.mark.parametrize("listening", [False, True], ids=["closed", "silent"])
def test_a_scheduler_that_does_not_answer(listening, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listening:
            ours.listen()
        with pytest.raises(fr.InputError, match="scheduler = .*no answer"):
            fr.sweep(**SMALL, output="map.nc", scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
    assert not list(Path().iterdir())
