"""Estimates of disk, against what a sweep really takes."""

import os
import shutil
from pathlib import Path

import pytest
from designs import SSO, SWEEPS, TABLES
from long_sweep import SMALL

import fastrevisit as fr
from fastrevisit.api import sweeps
from fastrevisit.planner.sweeps import plan
from fastrevisit.store import sizes
from fastrevisit.store.checkpoints import Checkpoints
from fastrevisit.study.sweepfile import make_sweep


def on_disk():
    return sum(512 * path.stat().st_blocks for path in Path().rglob("*"))


@pytest.mark.parametrize(
    ("design", "cells"),
    [
        (SMALL, 1),
        (SMALL, 7),
        (SWEEPS["five axes"], 1),
        (SSO | {"altitude": "400:900:0.02"}, 10_000),
        (SSO, 1),
        (TABLES["a crossed table"], 3),
        (SSO | {"altitude": None, "designs": {"altitude": range(400, 5400)}}, 10_000),
    ],
    ids=[
        "one to a chunk",
        "padded",
        "five axes",
        "large chunks",
        "no axes",
        "a table",
        "a long one",
    ],
)
def test_estimates_are_enough_and_not_far_more(design, cells, monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_CELLS", cells)
    taken, remove = [], Checkpoints.remove
    monkeypatch.setattr(
        Checkpoints, "remove", lambda *arguments: (taken.append(on_disk()), remove(*arguments))
    )
    fr.sweep(**design, output="map.nc").close()
    planned, size = plan.Plan(make_sweep(design)), os.path.getsize("map.nc")
    assert size <= sizes.file_bytes(planned) < 2.5 * size
    assert max(taken) <= sizes.peak_bytes(planned, Path()) < 2.5 * max(taken)


def test_the_disk_check_counts_small_blocks_and_credits_only_this_sweep(monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_CELLS", 1)
    planned = plan.Plan(make_sweep(SMALL))
    usage = shutil.disk_usage(".")._replace(free=sizes.peak_bytes(planned, Path()) - 1)
    assert usage.free > 10 * planned.size
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage)
    Path("map.nc.partial").mkdir()
    Checkpoints(Path("map.nc.partial"), "another sweep").save(0, [b"chunk"])
    with pytest.raises(fr.InputError, match="of disk"):
        fr.sweep(**SMALL, output="map.nc")
    Checkpoints(Path("map.nc.partial"), sweeps._identity(planned)).save(0, [b"chunk"])
    assert sweeps.check_room(planned, "map.nc").name == "map.nc"
