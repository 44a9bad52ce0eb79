"""Long windows and long files, in whole processes."""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from sgp4.api import WGS72, Satrec
from sgp4.exporter import export_tle

from .fleets import EPOCH
from .timing import (
    COMMAND,
    at_most,
    best_of,
    heading,
    peak_memory,
    process,
    ratio,
    row,
    seconds,
    times,
)

SENSOR = "revisit --half-angle 45".split()


def megabytes(size):
    return f"{size:,.0f} MB"


def decaying_sets(count):
    """At 15 revolutions a day with a B* of 0.001, each flies for six years."""
    for number in range(1, count + 1):
        satellite = Satrec()
        inclination, phase, node = np.radians([53, 37 * number % 360, 1.8 * (number - 1)])
        rate = 15 * 2 * np.pi / 1440
        satellite.sgp4init(
            WGS72, "i", number, EPOCH, 1e-3, 0, 0, 4e-4, 0, inclination, phase, rate, node
        )
        yield "\n".join(export_tle(satellite)) + "\n"


def decaying_fleet(folder):
    path = folder / "decaying.tle"
    path.write_text("".join(decaying_sets(200)))
    short, long = (
        [*COMMAND, *SENSOR, "--satellites", path, "--latitude", "30", "--days", n]
        for n in ("366", "3660")
    )
    process(short)  # which may compile
    peak = peak_memory(long)
    at_most(
        "200 decaying element sets for 3,660 days: memory",
        peak,
        1000,
        megabytes,
        seconds(process(long)),
    )
    growth = peak / peak_memory(short)
    row(
        "the same, against 366 days", times(growth), "the same", "met" if growth < 1.1 else "MISSED"
    )


def too_many_sites(folder):
    def refusal(count):
        path = folder / f"{count}.csv"
        path.write_text(
            "name,lat,lon\n"
            + "".join(f"S{n},{n % 160 - 80}.1,{n % 360 - 180}.4\n" for n in range(count))
        )
        command = [*COMMAND, *SENSOR, "--altitude", "500", "--inclination", "50", "--sites", path]

        def refuse():
            if subprocess.run(command, capture_output=True).returncode != 2:
                raise RuntimeError(f"{count:,} sites were not refused")

        return refuse

    far_over, just_over = refusal(4_000_000), refusal(1_000_001)
    note = seconds(best_of(far_over, 1))
    at_most(
        "refusing four million sites, against a million and one",
        ratio(far_over, just_over, 3),
        1.5,
        times,
        note,
    )


def large_input():
    heading("Large input, whole process, two cores")
    with TemporaryDirectory() as folder:
        decaying_fleet(Path(folder))
        too_many_sites(Path(folder))
