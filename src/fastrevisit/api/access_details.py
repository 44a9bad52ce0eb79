"""The columns that `details` adds to a table of accesses."""

from functools import partial
from typing import Any

import numpy as np

from ..kernels.runtime.job import Job, Needs
from ..kernels.runtime.records import PEAK

FEW_ROWS = 1 << 13  # so many are described before Ctrl-C would be missed, and need no other core
_ONLY_PEAKS = Needs._make(name == "peaks" for name in Needs._fields)


def _find_peaks(job: Job, latitudes: Any, longitudes: np.ndarray, table: np.ndarray) -> np.ndarray:
    """Return a `PEAK` record for each access in the table: its geometry where it is highest."""
    from ..runners.local import Runner

    peaks = np.empty(len(table), PEAK)
    sites = np.empty((len(longitudes), 2))
    sites[:, 0] = latitudes
    sites[:, 1] = longitudes
    job = Job(_ONLY_PEAKS, 0, job.base, job.methods, job.fleet, job.ephemeris, values=sites.ravel())
    if len(table) <= FEW_ROWS:
        Runner(threads=1).run(job, table, peaks=peaks)
    else:
        runner = Runner()
        runner.visibly(partial(runner.run, job, table, peaks=peaks))
    return peaks


def detail_columns(
    job: Job, latitudes: Any, longitudes: np.ndarray, table: np.ndarray
) -> dict[str, Any]:
    """Return the columns of details for the job's listed accesses, to sites at these places.

    `peak_utc` is in hours into the window, and the caller turns it into times.
    """
    import pandas as pd

    peaks = _find_peaks(job, latitudes, longitudes, table)
    is_descending = peaks["northward"] < 0
    return {
        "duration": (table["end"] - table["start"]) * 3600,
        "peak_utc": peaks["hours"],
        "max_elevation": peaks["elevation"],
        "range": peaks["range"],
        "off_nadir_angle": peaks["off_nadir_angle"],
        "sun_elevation": peaks["sun_elevation"],
        "direction": pd.Categorical.from_codes(
            is_descending.astype(np.int8), pd.Index(["ascending", "descending"])
        ),
    }
