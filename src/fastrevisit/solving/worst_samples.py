"""`percentile_wait` and `worst_on_time`, for the rows that the continuous method has solved.

See "The worst place" in kernels/README.md. Only the grid finds these results, and only a design's
worst row matters. So the rows go to the grid in rounds, the likeliest first, and a row is spared
once the continuous method shows that it cannot be worse than the worst so far.
"""

from collections.abc import Iterator

import numpy as np

from ..kernels.runtime.job import Job
from ..kernels.runtime.records import CONTINUOUS, FIELD, GRID, NO_SUCH_ORBIT, OK
from ..kernels.runtime.work import WANT_MOST_LATE, WANT_PERCENTILE_WAIT, WANT_WORST_SAMPLE
from ..planner.jobs.assembly import field_of, fields_of, with_axes
from ..planner.jobs.needs import needs_on_grid
from ..runners.local import Runner
from ..study.schema.metrics import METRICS
from .deliveries import DESIGNS_AT_ONCE
from .pooling import leave_some_unserved

# The two methods draw their curves apart, so the grid's gaps may be a little longer or wider.
GAP_SLACK = 2 / 3600  # hours
WIDTH_SLACK = 1.001
SEARCH_SLACK = 1 / 60  # hours by which a search in time may miss the longest wait
ROUND_GROWTH = 2  # in the rows of each design


def _fields_in_batches(job: Job, numbers: np.ndarray) -> Iterator[tuple[slice, np.ndarray]]:
    """Yield slices of these numbers of a job's designs, each with those designs' fields."""
    for first in range(0, len(numbers), DESIGNS_AT_ONCE):
        batch = slice(first, first + DESIGNS_AT_ONCE)
        yield batch, fields_of(job, numbers[batch])


def _most_late(runner: Runner, job: Job, numbers: np.ndarray, deadlines: np.ndarray) -> np.ndarray:
    """Return for some rows the most hours of late requests at any longitude, or inf if unknown."""
    most_late = np.full(len(numbers), np.inf)
    if job.needs.spans:  # the passes may change through the window
        return most_late
    needs = job.needs._replace(grid=False, details=False, places=False, late_gaps=True)
    on_circles = Job(needs, WANT_MOST_LATE, job.base, np.array([CONTINUOUS]), job.fleet)
    for batch, designs in _fields_in_batches(job, numbers):
        designs[:, FIELD["deadline"]] = np.maximum(deadlines[batch] - GAP_SLACK, 0)
        designs[:, FIELD["longitude"]] = np.nan
        designs[:, FIELD["first_range"] : FIELD["end_range"] + 1] = 0
        designs[:, FIELD["give_up_above"]] = np.inf
        cells = runner.run(with_axes(on_circles, [(0, designs)], on_grid=False))
        most_late[batch] = np.where(cells["status"] == OK, cells["most_late"], np.inf)
    return WIDTH_SLACK * most_late


class _Result:
    """One of the two results, in the cells [design, row, site] of a job."""

    name = ""
    settled_field = ""  # of a design
    best = 0.0  # the value of a row that is spared
    never_served = np.inf
    sign = 1  # which makes a worse value greater

    def __init__(self, job: Job, cells: np.ndarray) -> None:
        self._job = job
        self._values = cells[self.name]
        self._longest_waits = cells["max_revisit"].max(axis=2)
        self._window = 24 * self._field("days")
        self._settled = self._field(self.settled_field)
        self.is_open = np.isnan(self._values).any(axis=2)  # whether each row may yet matter

    def _field(self, name: str) -> np.ndarray:
        return field_of(self._job, name).reshape(len(self._values), -1)[:, 0]

    def _allowance(self) -> tuple[np.ndarray, np.ndarray]:
        """Return each design's deadline, and the hours of late requests that would be no worse."""
        raise NotImplementedError

    @property
    def worst(self) -> np.ndarray:
        """Each design's worst value so far, or its settled one; at its best site, if several."""
        found = np.fmax.reduce(self.sign * self._values, axis=1).min(axis=1)
        return self.sign * np.fmax(found, self.sign * self._settled)

    @property
    def has_failed(self) -> np.ndarray:
        """Whether each design is worse than a value that it only had to be told from."""
        return (self._settled != self.best) & (self.worst != self._settled)

    def spare_rows(self, runner: Runner, tries_ceilings: bool) -> np.ndarray:
        """Close the rows that cannot be the worst, and return how likely each row is to be."""
        deadlines, allowed = self._allowance()
        self.is_open &= self._longest_waits > 0
        self.is_open &= self._longest_waits + SEARCH_SLACK > deadlines[:, np.newaxis]
        self.is_open &= (self.worst != self.never_served)[:, np.newaxis]
        is_bounded = self.is_open & (tries_ceilings | (self._settled != self.best))[:, np.newaxis]
        designs, rows = np.nonzero(is_bounded)
        numbers = np.flatnonzero(is_bounded)
        most_late = _most_late(runner, self._job, numbers, deadlines[designs])
        self.is_open[designs, rows] = most_late > allowed[designs]

        likelihoods = self._longest_waits.copy()
        likelihoods[designs, rows] += np.where(most_late < np.inf, most_late, 0)
        return np.where(self.is_open, likelihoods, 0.0)

    def take(self, numbers: np.ndarray, found: np.ndarray) -> None:
        """Take in the grid's cells [row, site] for those of these rows that are open."""
        designs, rows = np.unravel_index(numbers, self.is_open.shape)
        was_open = self.is_open[designs, rows]
        self._values[designs[was_open], rows[was_open]] = found[self.name][was_open]
        self.is_open[designs, rows] = False

    def fill_spared(self) -> None:
        self._values[np.isnan(self._values)] = self.best


class _PercentileWait(_Result):
    name = "percentile_wait"
    settled_field = "settled_wait"

    def _allowance(self) -> tuple[np.ndarray, np.ndarray]:
        return self.worst, (1 - self._field("percentile") / 100) * self._window


class _WorstOnTime(_Result):
    name = "worst_on_time"
    settled_field = "settled_share"
    best = 1.0
    never_served = 0.0
    sign = -1

    def _allowance(self) -> tuple[np.ndarray, np.ndarray]:
        deadlines = self._field("deadline")
        return deadlines, (1 - self.worst) * (self._window - deadlines)


def _likeliest(likelihoods: np.ndarray, count: int) -> np.ndarray:
    """Return the numbers of the rows that have a likelihood: so many of each design, at most."""
    rows = np.argsort(-likelihoods, axis=1, kind="stable")[:, :count]
    numbers = rows + likelihoods.shape[1] * np.arange(len(rows))[:, np.newaxis]
    return numbers[np.take_along_axis(likelihoods, rows, axis=1) > 0]


def _run_rounds(runner: Runner, job: Job, results: list[_Result], row_count: int) -> None:
    """Send the open rows to the grid, in growing rounds, until none is left."""
    on_grid = job._replace(wanted=job.wanted & WANT_PERCENTILE_WAIT, methods=np.array([GRID]))
    on_grid = on_grid._replace(needs=needs_on_grid(on_grid))
    count = 1
    while True:
        has_failed = np.any([result.has_failed for result in results], axis=0)
        for result in results:
            result.is_open[has_failed] = False
        likelihoods = [result.spare_rows(runner, tries_ceilings=count > 1) for result in results]
        numbers = _likeliest(np.sum(likelihoods, axis=0), count)
        if not len(numbers):
            return
        floors = {result.settled_field: result.worst[numbers // row_count] for result in results}
        for batch, designs in _fields_in_batches(job, numbers):
            for name, values in floors.items():
                designs[:, FIELD[name]] = values[batch]
            cells = runner.run(with_axes(on_grid, [(0, designs)], on_grid=True))
            for result in results:
                result.take(numbers[batch], cells.reshape(len(designs), -1))
        count *= ROUND_GROWTH


def add_worst_samples(runner: Runner, job: Job, cells: np.ndarray) -> None:
    """Fill in these results where cells [design, row, site] have NaN, if the job wants them.

    A row that is not its design's worst may get a better value than its own.
    """
    if not job.wanted & WANT_WORST_SAMPLE:
        return
    is_impossible = cells["status"] == NO_SUCH_ORBIT
    limits = field_of(job, "give_up_above").reshape(len(cells), -1, 1)
    leave_some_unserved(cells, (cells["status"] != OK) | (cells["max_revisit"] > limits))

    kinds = [
        kind for kind in (_PercentileWait, _WorstOnTime) if METRICS[kind.name].work & job.wanted
    ]
    results: list[_Result] = [kind(job, cells) for kind in kinds]
    has_loss = field_of(job, "lost").reshape(len(cells), -1) > 0
    for result in results:
        result.is_open[has_loss] = False
    _run_rounds(runner, job, results, cells.shape[1])
    for result in results:
        result.fill_spared()
        cells[result.name][is_impossible] = np.nan
