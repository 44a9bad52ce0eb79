"""The designs of a sweep that can share a job: all of them, or a group of its table's rows."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...kernels.runtime.job import Job
from ...study.designs.table import DesignTable, Numbers
from ...study.methods import GridNeed, grid_need
from ...study.schema.metrics import possible_metrics
from ...study.study import Study, Values
from ...study.sweep import Sweep
from ..encoding import FIELD_OF, encode_axis
from ..jobs.assembly import make_job
from ..jobs.cost import GROWS_WITH, seconds_a_design
from ..places.areas import AREA_NAMES, Area, area_of, count_rows

EPHEMERIS_DIMS = ("start", "drag")
_FLEET_DIMS = (*EPHEMERIS_DIMS, "frame")  # these change a fleet's records
JOBS_KEPT = 8  # an ephemeris may be large, and slow to make


def encode_column(table: DesignTable, name: str, rows: np.ndarray) -> np.ndarray:
    """Return the neighbouring fields that a table's column sets, in each of these rows."""
    column = table.columns[name]
    if isinstance(column, Numbers):
        return column.numbers[rows, np.newaxis]
    axis, positions = column.distinct(rows)
    return encode_axis(name, axis)[positions]


class Group:
    """Designs of a sweep that can share a job.

    If the sweep has a table, they are its `rows`, which differ in the `varied` columns.
    """

    def __init__(
        self,
        sweep: Sweep,
        study: Study,
        outer_dims: list[str],
        jobs: dict[Any, Job],
        rows: np.ndarray | None = None,
        varied: tuple[str, ...] = (),
    ) -> None:
        self.study = study
        self.rows = rows
        self._table = sweep.designs
        self._varied = varied
        self._outer_dims = outer_dims
        self._jobs = jobs  # the latest that any group of the plan has made
        possible = possible_metrics(study.given)
        self.metrics = tuple(name for name in sweep.metrics if name in possible)

        job = self.job_at(dict.fromkeys(outer_dims, 0))
        self.needs = job.needs
        self.finds_contacts = job.needs.stations_or_clouds and len(job.stations) > 0
        self._wanted = job.wanted
        self._pools_sites = study.sites is not None and sweep.study.sites is None
        sites = len(study.sites.names) if study.sites and self._pools_sites else 1
        self.area_rows = sites * count_rows(study, job.wanted)
        self.seconds_a_design = sites * seconds_a_design(study, job)

        # The rows of a group agree in their method.
        everywhere, along = grid_need(study)
        self.grid_need = GridNeed(everywhere, {dim: along[dim] for dim in along.keys() - varied})

    def seconds_of_rows(self) -> np.ndarray:
        """Guess the time of each of the group's rows, from that of the dearest."""
        assert self._table is not None and self.rows is not None
        seconds = np.full(len(self.rows), self.seconds_a_design)
        for name in GROWS_WITH:
            if name in self._varied:
                sizes = encode_column(self._table, name, self.rows)[:, 0]
                seconds *= sizes / sizes.max()
        return seconds

    def _single_values(self, positions: Mapping[str, int], names: tuple[str, ...]) -> Values:
        """Return the value at its position of each outer axis that is among the names."""
        return {
            name: self.study.value(name).item(positions[name])
            for name in self._outer_dims
            if name in names
        }

    def job_at(self, positions: Mapping[str, int]) -> Job:
        """Return the job at these positions on the axes, without any axes of its own."""
        chosen = self._single_values(positions, _FLEET_DIMS)
        key = (id(self), *chosen.values())
        if key not in self._jobs:
            if len(self._jobs) >= (1 if self.rows is None else JOBS_KEPT):
                del self._jobs[next(iter(self._jobs))]
            self._jobs[key] = make_job(self.study.with_values(**chosen), self.metrics)
        return self._jobs[key]

    def area_at(self, positions: Mapping[str, int]) -> Area | None:
        """Return the area that a cell pools at these positions on the axes, or None.

        An axis of sites has a cell for each site, so it pools nothing.
        """
        if not self.study.regions and not self._pools_sites:
            return None
        chosen = self._single_values(positions, AREA_NAMES)
        return area_of(self.study.with_values(**chosen), self._wanted)

    def axis_of_rows(self, job: Job, rows: np.ndarray) -> tuple[int, np.ndarray]:
        """Return these rows of the table as an axis of the job.

        The axis also sets the fields between those of its columns, so it must be the job's first.
        """
        assert self._table is not None
        encoded = {FIELD_OF[name]: encode_column(self._table, name, rows) for name in self._varied}
        first = min(encoded, default=0)
        end = max((field + numbers.shape[1] for field, numbers in encoded.items()), default=0)
        fields = np.tile(job.base[first:end], (len(rows), 1))
        for field, numbers in encoded.items():
            fields[:, field - first : field - first + numbers.shape[1]] = numbers
        return first, fields


def groups_of(sweep: Sweep, outer_dims: list[str]) -> list[Group]:
    jobs: dict[Any, Job] = {}
    if sweep.designs is None:
        return [Group(sweep, sweep.study, outer_dims, jobs)]
    return [
        Group(sweep, group.study, outer_dims, jobs, group.rows, group.varied)
        for group in sweep.groups
    ]
