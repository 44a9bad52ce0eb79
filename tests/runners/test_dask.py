"""A real scheduler and real workers, on loopback."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
import xarray as xr
from commands import run
from designs import SWEEPS, TABLES
from distributed import Client, Future
from long_sweep import AXES, BLOCK_CELLS, SMALL, SWEEP, resumed_designs, start_and_hold
from waiting import wait_until

import fastrevisit as fr
from fastrevisit.api.sweeps import _chunks_of
from fastrevisit.planner.sweeps import plan
from fastrevisit.runners.cluster import blocks as cluster
from fastrevisit.runners.cluster import connection
from fastrevisit.runners.local import Runner
from fastrevisit.store.chunks import pack
from fastrevisit.study.sweepfile import make_sweep

pytestmark = pytest.mark.system

DASK = str(Path(sys.executable).with_name("dask"))
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


WITHOUT_FASTREVISIT = (
    "import sys; sys.modules['fastrevisit'] = None; from dask.__main__ import main; main()"
)


class Cluster:
    """Processes that work in a folder of their own."""

    def __init__(self, folder, cleanup):
        self._folder, self._cleanup = folder, cleanup

    def _start(self, words, installed):
        dask = [DASK] if installed else [sys.executable, "-c", WITHOUT_FASTREVISIT]
        command = [*dask, *words.split(), *LOOPBACK, "--scheduler-file", "address.json"]
        process = subprocess.Popen(command, cwd=self._folder, stderr=subprocess.DEVNULL)
        self._cleanup.callback(process.wait)
        self._cleanup.callback(process.kill)
        return process

    def start_scheduler(self, installed=True):
        self.scheduler = self._start("scheduler --port 0", installed)
        client = Client(
            scheduler_file=str(self._folder / "address.json"), timeout=60, set_as_default=False
        )
        return self._cleanup.enter_context(client)

    def start_worker(self, installed=True):
        return self._start("worker --nthreads 1 --no-nanny", installed)


@pytest.fixture
def empty(compiled, tmp_path_factory):
    with ExitStack() as cleanup:
        yield Cluster(tmp_path_factory.mktemp("cluster"), cleanup)


@pytest.fixture
def live(empty):
    """A client, its scheduler's process and two workers' processes."""
    workers = [empty.start_worker() for _ in range(2)]
    client = empty.start_scheduler()
    client.wait_for_workers(2, timeout=60)
    return client, empty.scheduler, workers


def test_a_table_of_designs_gives_the_same_values(live, monkeypatch):
    client, _, _ = live
    monkeypatch.setattr(plan, "BLOCK_CELLS", 12)
    table = TABLES["a crossed table"]
    local = fr.sweep(**table)
    xr.testing.assert_identical(fr.sweep(**table, scheduler=client), local)
    xr.testing.assert_identical(fr.sweep(**table, scheduler=client, output="map.nc"), local)


@pytest.mark.every_version
def test_values_are_identical_and_few_blocks_are_in_flight(live, monkeypatch):
    client, _, _ = live
    for name in ("five axes", "sites", "regions", "stations", "promises", "no axes"):
        local = fr.sweep(**SWEEPS[name])
        xr.testing.assert_identical(
            fr.sweep(**SWEEPS[name], scheduler=client.scheduler.address), local
        )
        xr.testing.assert_identical(
            fr.sweep(**SWEEPS[name], scheduler=client, output="map.nc"), local
        )
    monkeypatch.setattr(plan, "BLOCK_CELLS", 20)
    futures, in_flight, submit = [], [], client.submit

    def counting(*arguments, **options):
        futures.append(submit(*arguments, **options))
        in_flight.append(sum(not future._cleared for future in futures))
        return futures[-1]

    monkeypatch.setattr(client, "submit", counting)
    xr.testing.assert_identical(fr.sweep(**SMALL, scheduler=client), fr.sweep(**SMALL))
    assert len(futures) == 50 and max(in_flight) == 2 * cluster.BLOCKS_PER_THREAD


@pytest.mark.every_version
def test_a_worker_killed_mid_run_changes_nothing(live):
    client, _, workers = live
    process = start_and_hold(f"{SWEEP} --progress --scheduler {client.scheduler.address}")
    workers[0].kill()
    assert "100%" in process.communicate(timeout=120)[1] and process.returncode == 0
    xr.testing.assert_identical(fr.load("map.nc"), fr.sweep(**AXES))


def test_work_survives_ctrl_c_and_a_lost_scheduler(live, monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_CELLS", BLOCK_CELLS)
    client, scheduler, _ = live
    words = f"{SWEEP} --scheduler {client.scheduler.address}"
    process = start_and_hold(words)
    process.send_signal(signal.SIGINT)
    assert process.wait(timeout=60) == 130
    wait_until(lambda: not any(client.processing().values()))
    process = start_and_hold(words)
    scheduler.kill()
    message = process.communicate(timeout=120)[1]
    assert (
        process.returncode == 1
        and "lost the Dask scheduler" in message
        and "again to resume" in message
    )
    assert resumed_designs(run(SWEEP)) > 0
    xr.testing.assert_identical(fr.load("map.nc"), fr.sweep(**AXES))


def test_a_worker_with_another_version_is_refused(live, monkeypatch):
    monkeypatch.setattr(cluster, "__version__", "99")
    with pytest.raises(
        fr.InputError, match="needs fastrevisit 99.*scheduler at .* has .*worker at .* has"
    ):
        fr.sweep(**SMALL, scheduler=live[0])
    monkeypatch.setattr(
        cluster, "_refuse_other_builds", lambda client: None
    )  # as if they had joined later
    with pytest.raises(fr.InputError, match="a Dask worker has fastrevisit"):
        fr.sweep(**SMALL, scheduler=live[0])


def test_those_without_fastrevisit_are_named_before_any_task(empty, monkeypatch):
    workers = [empty.start_worker(), empty.start_worker(installed=False)]
    client = empty.start_scheduler(installed=False)
    client.wait_for_workers(2, timeout=60)
    addresses = {process: address for address, process in client.run(os.getpid).items()}
    with monkeypatch.context() as patch, pytest.raises(fr.InputError) as refusal:
        patch.setattr(
            client, "submit", lambda *arguments, **options: pytest.fail("a task was sent")
        )
        fr.sweep(**SMALL, scheduler=client)
    assert f"the scheduler at {client.scheduler.address} cannot import" in str(refusal.value)
    assert [addresses[worker.pid] in str(refusal.value) for worker in workers] == [False, True]
    assert len(client.run(os.getpid)) == 2


def test_a_worker_without_fastrevisit_that_joins_later_is_named_and_lives(empty, monkeypatch):
    client = empty.start_scheduler()
    submit, workers = client.submit, []

    def submit_then_join(*arguments, **options):
        workers[:] = workers or [empty.start_worker(installed=False)]
        return submit(*arguments, **options)

    monkeypatch.setattr(client, "submit", submit_then_join)
    with pytest.raises(fr.InputError, match="the worker at tcp://127.0.0.1:.* cannot import"):
        fr.sweep(**SMALL, scheduler=client)
    assert submit(os.getpid).result(timeout=60) == workers[0].pid


@pytest.mark.parametrize("moment", ["before the fetch", "during the fetch"])
def test_a_finished_block_that_dies_with_the_only_worker_is_computed_again(
    moment, empty, monkeypatch
):
    worker = empty.start_worker()
    client = empty.start_scheduler()
    client.wait_for_workers(1, timeout=60)
    owner, name = (
        (cluster._PendingBlocks, "_fetch") if moment == "before the fetch" else (Future, "result")
    )
    fetch, notices = getattr(owner, name), []

    def kill_then_fetch(future, **options):
        if worker.poll() is None:
            worker.kill()
            worker.wait()
            wait_until(lambda: future.status != "finished")
            monkeypatch.setattr(cluster, "SILENCE_SECONDS", 2)
            options = dict.fromkeys(options, 1)
        return fetch(future, **options)

    def start_another(message):
        notices.append(message)
        empty.start_worker()

    monkeypatch.setattr(
        owner, name, kill_then_fetch if owner is Future else staticmethod(kill_then_fetch)
    )
    block = plan.Plan(make_sweep(SMALL)).block(0)
    computed = list(cluster.compute_on_cluster(client, _chunks_of, iter([block]), start_another))
    assert computed == [(0, pack(block, Runner(1).run(block.parts[0].job)))]
    assert len(notices) == 1 and "no workers" in notices[0]


@pytest.mark.parametrize("listening", [False, True], ids=["closed", "silent"])
def test_a_scheduler_that_does_not_answer(listening, monkeypatch):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 1)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listening:
            ours.listen()
        with pytest.raises(fr.InputError, match="scheduler = .*no answer"):
            fr.sweep(**SMALL, output="map.nc", scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
    assert not list(Path().iterdir())
