"""The columns that `details` adds to a table of accesses."""

from typing import Any

import numpy as np

from ..kernels.runtime.job import Job
from ..runners.crew import Crew

ROWS_A_CALL = 1 << 13  # threads share out the calls, and Ctrl-C is heard between them


def detail_columns(job: Job, latitudes: Any, longitudes: np.ndarray, table: np.ndarray) -> dict[str, Any]:
    """For the job's listed accesses, to sites at these places. `peak_utc` is still in hours."""
    import pandas as pd

    from ..kernels.grid.peaks import describe_peaks
    from ..runners.local import Runner

    sites, peaks = np.empty((len(longitudes), 2)), np.empty((len(table), 6))
    sites[:, 0], sites[:, 1] = latitudes, longitudes
    batches = [slice(first, first + ROWS_A_CALL) for first in range(0, len(table), ROWS_A_CALL)]
    waiting = iter(batches)

    def describe() -> None:
        try:
            for rows in waiting:
                describe_peaks(job.base, job.fleet, job.knots, sites, table[rows], peaks[rows])
        finally:
            batches.clear()  # so that an interrupt stops the other threads too

    Crew().run(describe, max(min(Runner().threads, len(batches)), 1))
    hours, elevation, distance, off_nadir, sun, northward = peaks.T
    return {
        "duration": (table["end"] - table["start"]) * 3600,
        "peak_utc": hours,
        "max_elevation": elevation,
        "range": distance,
        "off_nadir_angle": off_nadir,
        "sun_elevation": sun,
        "direction": pd.Categorical.from_codes((northward < 0).astype(np.int8), pd.Index(["ascending", "descending"])),
    }
