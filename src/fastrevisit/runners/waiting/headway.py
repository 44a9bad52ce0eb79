"""How far some slow work has come, read from the counters of its kernels as they run.

A design takes one or more *steps*, such as the search of a region and then its averages. Each is a
run of one method. How many there will be depends on what the earlier ones find.
"""

import time
from math import inf
from typing import NamedTuple

import numpy as np

from ...kernels.runtime.job import BAND_DONE, NEXT_TASK, PIECE_END, PIECE_START, WHOLE, WINDOW_DONE

PATIENCE = 1.5  # seconds, before work counts as slow


class Step(NamedTuple):
    number: int  # from 1
    began: float  # by `time.monotonic`
    first_began: float  # when step 1 did
    counters: np.ndarray
    tasks: int
    workers: int
    is_search: bool

    def seconds(self) -> float:
        """Return the time that this step and those before it have taken."""
        return time.monotonic() - self.first_began

    def _share_of_task(self) -> float:
        shares = self.counters / WHOLE
        if self.is_search:
            return shares[BAND_DONE]
        piece = shares[PIECE_END] - shares[PIECE_START]
        return shares[PIECE_START] + piece * shares[WINDOW_DONE]

    def share_done(self) -> float:
        """Return about how much of the step is done, from 0 to 1."""
        # A worker has finished one task whenever it asks for another.
        done = np.clip(self.counters[NEXT_TASK] - self.workers, 0, self.tasks)
        in_hand = min(self.workers, self.tasks - done)
        return float((done + in_hand * self._share_of_task()) / self.tasks)

    def seconds_left(self) -> float:
        """Return the time that this step needs yet at its pace so far, which may be infinite."""
        share = self.share_done()
        if share == 0:
            return inf
        return (time.monotonic() - self.began) * (1 - share) / share

    def __str__(self) -> str:
        return f"step {self.number}: {self.share_done():.0%}"
