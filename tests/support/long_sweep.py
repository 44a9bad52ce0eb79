"""A sweep of many blocks, in a process that is held or stopped part of the way through."""

import re
import subprocess
from pathlib import Path

from commands import command_after
from designs import SSO

AXES = {"altitude": "400:900:1", "inclination": "50:100:10", "latitude": "0:45:5", "half_angle": 45}
SWEEP = "sweep -o map.nc " + " ".join(
    f"--{name.replace('_', '-')} {axis}" for name, axis in AXES.items()
)
SMALL = SSO | {"altitude": range(400, 500), "latitude": range(10)}
BLOCK_CELLS = 1000

IN_SMALL_BLOCKS = f"""
from fastrevisit.planner.sweeps import plan
plan.BLOCK_CELLS = {BLOCK_CELLS}
"""
_AFTER_A_BLOCK = """
import itertools, os, sys
from fastrevisit.store.checkpoints import Checkpoints
save = Checkpoints.save
def save_first(*arguments):
    Checkpoints.save = save
    save(*arguments)
    {}
Checkpoints.save = save_first
"""


def saved_blocks():
    return sorted(Path("map.nc.partial").glob("*.block"))


def start_and_hold(words=SWEEP):
    """Return a process that has saved one block, and goes on once its input is closed."""
    hold = _AFTER_A_BLOCK.format("print('held', flush=True); sys.stdin.read()")
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = [*command_after(IN_SMALL_BLOCKS + hold), *words.split()]
    process = subprocess.Popen(command, text=True, **pipes)
    assert process.stdout.readline() == "held\n", process.stderr.read()
    return process


def signalled_at(moment, signal):
    """Return the command that gets a signal so many calls and returns after it saves a block."""
    send = f"next(events) == {moment} and os.kill(os.getpid(), {int(signal)})"
    watch = f"events = itertools.count(); sys.setprofile(lambda *_: {send})"
    return command_after(IN_SMALL_BLOCKS + _AFTER_A_BLOCK.format(watch))


def resumed_designs(finished):
    return int(re.search(r"resuming: ([\d,]+) of", finished.stderr)[1].replace(",", ""))
