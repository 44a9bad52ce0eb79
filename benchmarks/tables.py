"""A table of designs, against the crossed sweep of as many."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import fastrevisit as fr

from .places import peak_bytes
from .timing import about_tenfold, at_most, best_of, heading, ratio, seconds, times

ROWS = 100_000
RANGES = {
    "altitude": (300, 900),
    "inclination": (50, 110),
    "half_angle": (15, 60),
    "latitude": (0, 50),
}
LENGTHS = (100, 10, 10, 10)


def sampled(rows):
    random = np.random.default_rng(0)
    return pd.DataFrame({name: random.uniform(*ends, rows) for name, ends in RANGES.items()})


def _against_crossed(name, designs, **options):
    axes = {
        axis: np.linspace(*ends, length)
        for (axis, ends), length in zip(RANGES.items(), LENGTHS, strict=True)
    }
    sweep = partial(fr.sweep, threads=1, progress=False, **options)
    table = partial(sweep, designs=designs)
    note = f"{seconds(best_of(table, 3) / ROWS)} a design"
    at_most(name, ratio(table, partial(sweep, **axes)), 2, times, note)


def tables():
    heading("A table of 100,000 designs, against a crossed sweep, one core")
    frame = sampled(ROWS)
    with TemporaryDirectory() as folder:
        csv = Path(folder, "designs.csv")
        frame.to_csv(csv, index=False)
        forms = {
            "a DataFrame": frame,
            "a list of mappings": frame.to_dict("records"),
            "a CSV file with 17 digits": csv,
        }
        for name, designs in forms.items():
            _against_crossed(name, designs)
            _against_crossed(f"{name}, `max_revisit` alone", designs, metrics="max_revisit")
        _against_crossed("a DataFrame, into a file", frame, output=Path(folder, "designs.nc"))

    few = partial(fr.sweep, designs=frame, threads=1, progress=False)
    many = partial(few, designs=sampled(10 * ROWS))
    about_tenfold("a million rows: time", ratio(many, few, 3), seconds(best_of(many, 1)))
    about_tenfold("a million rows: memory", peak_bytes(many) / peak_bytes(few))
