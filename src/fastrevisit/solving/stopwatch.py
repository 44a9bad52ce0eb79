"""Timing a block on one core, in a moment however slow it is."""

import time
from contextlib import suppress
from math import inf

import numpy as np

from ..errors import InputError
from ..kernels.runtime.job import Job
from ..kernels.runtime.records import FIELD
from ..planner.sweeps.blocks import Block
from ..runners.compiling.building import UNDER_WAY
from ..runners.compiling.loading import count_loads
from ..runners.local import Runner
from ..runners.waiting.abandoning import abandoned_when
from .blocks import run_block

TRIAL_SECONDS = 0.4  # a block that takes longer is timed over a part of its window
MOST_SECONDS = 2.0  # for one such part
GROWTH = 4  # from one part to the next
LEAST_RISE = 1.5  # of the time from one part to the next, to show that the window matters
LARGEST_FIRST_SHARE = GROWTH**-2
SMALLEST_FIRST_SHARE = GROWTH**-6
_OF_THE_WINDOW = (FIELD["days"], FIELD["deadline"])  # a deadline must stay inside the window


def _shortened_job(job: Job, share: float) -> Job:
    factors = np.ones(len(job.base))
    factors[list(_OF_THE_WINDOW)] = share
    factors_of_axes = [
        np.tile(factors[axis.first_field : axis.first_field + axis.width], axis.length)
        for axis in np.asarray(job.axes)
    ]
    values = np.asarray(job.values) * np.concatenate([[], *factors_of_axes])
    return job._replace(base=job.base * factors, values=values)


def _shortened(block: Block, share: float) -> Block:
    """Return the block with each design's window cut to this share of it."""
    parts = [part._replace(job=_shortened_job(part.job, share)) for part in block.parts]
    return block._replace(parts=parts)


def _run_for(block: Block, limit: float) -> float:
    """Return the seconds that the block takes.

    It is stopped at the limit, and the rest is then judged by its headway. That may be infinite.
    """
    runner = Runner(threads=1)
    deadline = time.perf_counter() + limit
    seconds_left = None

    def is_late() -> bool:
        nonlocal seconds_left
        if time.perf_counter() > deadline and not UNDER_WAY.is_set():
            seconds_left = runner.step.seconds_left() if runner.step else inf
        return seconds_left is not None

    def run() -> float:
        started = time.perf_counter()
        run_block(runner, block)
        return time.perf_counter() - started

    try:
        with abandoned_when(is_late):
            return runner.interruptibly(run)
    except InterruptedError:
        if seconds_left is None:  # so it is the caller that was abandoned
            raise
        return limit + seconds_left


class Stopwatch:
    """A timer of blocks, which adds up in `spent` the seconds that the timing has cost."""

    def __init__(self) -> None:
        self.spent = 0.0
        self._has_met_slow_block = False

    def seconds_within(self, block: Block, limit: float) -> float:
        """Return the seconds that the block takes, which are rough if they are over the limit.

        A run that loads or compiles kernels does not count.
        """
        while True:
            loads = count_loads()
            seconds = _run_for(block, limit)
            if count_loads() == loads:
                self.spent += min(seconds, limit)
                return seconds

    def _extrapolated(self, block: Block, share: float) -> float:
        """Time ever longer parts of the window, and draw a line through the last two."""
        last_share = 0.0
        last_seconds = 0.0
        while share < 1:
            seconds = 0.0
            with suppress(InputError):  # the whole window may not be refused
                seconds = self.seconds_within(_shortened(block, share), MOST_SECONDS)
            if seconds == inf:
                return MOST_SECONDS / share
            slope = max(seconds - last_seconds, 0) / (share - last_share)
            next_share = min(GROWTH * share, 1)
            if last_share and seconds + slope * (next_share - share) > TRIAL_SECONDS:
                if seconds < LEAST_RISE * last_seconds:  # the slope may be only noise
                    break
                return seconds + slope * (1 - share)
            last_share = share
            last_seconds = seconds
            share = next_share
        seconds = self.seconds_within(block, MOST_SECONDS)
        return seconds if seconds < inf else MOST_SECONDS / share

    def seconds_for(self, block: Block, guess: float) -> float:
        """Return the seconds that the block takes. A generous guess says how gently to start."""
        if not self._has_met_slow_block:
            seconds = self.seconds_within(block, TRIAL_SECONDS)
            if seconds < TRIAL_SECONDS:
                return seconds
            self._has_met_slow_block = True
        share = np.clip(TRIAL_SECONDS / guess, SMALLEST_FIRST_SHARE, LARGEST_FIRST_SHARE)
        return self._extrapolated(block, float(share))
