"""A sweep that runs long enough to be stopped."""

import re
import subprocess
import time
from pathlib import Path

from commands import COMMAND
from designs import SSO

AXES = {
    "altitude": "400:900:1",
    "inclination": "50:100:2",
    "latitude": "0:45:5",
    "half_angle": "15:60:5",
}
SWEEP = "sweep -o map.nc " + " ".join(
    f"--{name.replace('_', '-')} {axis}" for name, axis in AXES.items()
)
SMALL = SSO | {"altitude": range(400, 500), "latitude": range(10)}


def saved_blocks():
    return sorted(Path("map.nc.partial").glob("*.block"))


def start_and_wait_for_a_block(words=SWEEP):
    before = len(saved_blocks())
    process = subprocess.Popen(
        [*COMMAND, *words.split(), "--threads", "1"], stderr=subprocess.PIPE, text=True
    )
    while len(saved_blocks()) == before:
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.005)
    return process


def resumed_designs(finished):
    return int(re.search(r"resuming: ([\d,]+) of", finished.stderr)[1].replace(",", ""))
