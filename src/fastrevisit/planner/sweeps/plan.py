"""A sweep cut into blocks."""

from collections.abc import Iterator, Mapping
from copy import copy
from functools import partial
from math import prod

import numpy as np

from ...errors import InputError
from ...kernels.runtime.job import Job
from ...kernels.runtime.records import TEMPLATE_FIELDS
from ...study.methods import may_hand_over
from ...study.schema.parameters import PARAMETERS
from ...study.schema.plot_options import DESIGN, SITE
from ...study.sweep import Sweep
from ..encoding import FIELD_OF, encode_axis, encode_longitudes, encode_site_list
from ..jobs.assembly import with_axes
from ..jobs.cost import GROWS_WITH
from ..jobs.networks import CONTACT_FIELDS
from ..places.areas import AREA_NAMES
from .blocks import Block, Part, dtype_of
from .groups import EPHEMERIS_DIMS, Group, groups_of

MOST_DESIGNS = 10**12
BLOCK_SECONDS = 2.0  # on one core; a kill loses at most three blocks
BLOCK_CELLS = 1 << 17
_LAST_DIMS = ("altitude", "latitude", "longitude")  # CF wants Z, Y and X last
# Blocks are all of one size. So that a few dear designs do not make them tiny, a design is
# reckoned at no more than so many times the mean.
DEAREST_DESIGN = 16

# Where an axis stands among the loops over a sweep, from the outermost in.
_ONE_VALUE_A_BLOCK, _ROWS, _REDRAWS, _REUSES, _WITHIN_ONE_DESIGN = range(5)


def _divide_rounding_up(dividend: int, divisor: int) -> int:
    return (dividend + divisor - 1) // divisor


def designs_for_a_block(mean_seconds: float, dearest_seconds: float) -> int:
    """Return how many designs a block should have, from the time that one takes."""
    return max(int(BLOCK_SECONDS / min(dearest_seconds, DEAREST_DESIGN * mean_seconds)), 1)


def _dims_of(sweep: Sweep) -> tuple[str, ...]:
    """Return a sweep's dimensions, in the dataset's order."""
    study = sweep.study
    names = dict.fromkeys(("walker", *PARAMETERS))
    swept = [name for name in names if study.is_swept(name)]
    dims = [name for name in swept if name not in _LAST_DIMS]
    dims += [name for name in _LAST_DIMS if name in swept]
    if study.sites:
        dims.append(SITE)
    if sweep.designs is not None:
        dims.insert(0, DESIGN)
    return tuple(dims)


def _outer_dims_of(sweep: Sweep, dims: tuple[str, ...]) -> list[str]:
    """Return the dimensions of which a block has one value, as a job has one area and one fleet."""
    outer = {"frame"}
    for study in sweep.whole_studies:
        if study.regions:
            outer.update(AREA_NAMES)
        if study.fleet.has_element_sets:
            outer.update(EPHEMERIS_DIMS)
    return [name for name in dims if name in outer]


class Plan:
    """A sweep's dimensions and results, and its division into numbered blocks.

    The blocks are sized by a generous guess, until the plan is `cut` again. No value depends on
    them.
    """

    def __init__(self, sweep: Sweep) -> None:
        self.sweep = sweep
        self.dims = _dims_of(sweep)
        # A row of fields for each value of each axis. A table's are left to its groups.
        self.rows = {name: self._encode(name) for name in self.dims}
        self.shape = tuple(map(len, self.rows.values()))
        self.designs = prod(self.shape)
        if self.designs > MOST_DESIGNS:
            raise InputError(
                f"the sweep has {self.designs:,} designs ({self.describe_shape()}), and can have "
                f"{MOST_DESIGNS:,}; use larger steps or fewer axes"
            )

        self.outer_dims = _outer_dims_of(sweep, self.dims)
        self.groups = groups_of(sweep, self.outer_dims)
        self._group_numbers = np.zeros(len(self.rows.get(DESIGN, [0])), np.int64)  # of each row
        for number, group in enumerate(sweep.groups):
            self._group_numbers[group.rows] = number

        self.results = (*sweep.metrics, "status")
        self.finds_contacts = any(group.finds_contacts for group in self.groups)
        self.records_methods = DESIGN in self.dims or may_hand_over(sweep.study)
        self.variables = self.results  # what a block brings back
        if self.finds_contacts:
            self.variables += ("unreached_links",)
        if self.records_methods:
            self.variables += ("method",)
        cell_bytes = sum(dtype_of(name).itemsize for name in self.variables)
        if self.records_methods:
            cell_bytes += 8  # in memory, each cell also points to its method's label
        self.size = self.designs * cell_bytes

        first_job = self.groups[0].job_at(dict.fromkeys(self.dims, 0))
        self.loop_dims = tuple(sorted(self.dims, key=partial(self._loop_rank, first_job)))
        seconds = np.array([group.seconds_a_design for group in self.groups])[self._group_numbers]
        self.seconds_a_design = float(seconds.max())
        self._divide(designs_for_a_block(seconds.mean(), self.seconds_a_design))

    def _divide(self, designs_a_block: int) -> None:
        self.designs_a_block = designs_a_block
        self._extents = self._choose_extents()
        self.chunk = tuple(self._extents[name] for name in self.dims)
        self._blocks_along = {
            name: _divide_rounding_up(len(self.rows[name]), self._extents[name])
            for name in self.loop_dims
        }
        self.blocks = prod(self._blocks_along.values())

    def cut(self, designs_a_block: int) -> "Plan":
        """Return the same sweep in blocks of at most so many designs."""
        plan = copy(self)
        plan._divide(designs_a_block)
        return plan

    def with_largest_blocks(self) -> "Plan":
        """Return the same sweep in blocks that only memory limits."""
        return self.cut(MOST_DESIGNS)

    def weights_along(self, name: str) -> np.ndarray:
        """Guess how dear the designs at each value of an axis are, beside those at the others."""
        if name in GROWS_WITH:
            return self.rows[name][:, 0]
        weights = np.ones(len(self.rows[name]))
        if name == DESIGN:
            for group in self.groups:
                weights[group.rows] = group.seconds_of_rows()
        return weights

    def _encode(self, name: str) -> np.ndarray:
        if name == DESIGN and self.sweep.designs is not None:
            return np.empty((self.sweep.designs.count, 0))
        if name == SITE and self.sweep.study.sites:
            return encode_site_list(self.sweep.study.sites)
        return encode_axis(name, self.sweep.study.value(name))

    def _loop_rank(self, job: Job, name: str) -> int:
        """Return where an axis stands among the loops over the sweep, from the outermost in.

        Axes along which contacts, a fleet's accesses or a template are reused run further in.
        """
        if name in self.outer_dims:
            return _ONE_VALUE_A_BLOCK
        if name == DESIGN:
            return _ROWS
        if name == "longitude":
            return _WITHIN_ONE_DESIGN
        if self.finds_contacts:
            reuses = FIELD_OF[name] not in CONTACT_FIELDS
        elif len(job.fleet_depends_on):
            reuses = FIELD_OF[name] not in job.fleet_depends_on
        else:
            reuses = FIELD_OF[name] >= TEMPLATE_FIELDS
        return _REUSES if reuses else _REDRAWS

    def describe_shape(self) -> str:
        """Return the lengths of the axes in words, such as "601 altitude x 91 inclination"."""
        lengths = [f"{len(self.rows[name]):,} {name}" for name in self.dims]
        return " x ".join(lengths) or "no axes"

    def _choose_extents(self) -> dict[str, int]:
        """Return how many values of each axis a block has.

        A block takes whole inner axes, a part of one, and single values of the rest.
        """
        cells_left = max(BLOCK_CELLS // max(group.area_rows for group in self.groups), 1)
        designs_left = self.designs_a_block
        extents = {}
        for name in reversed(self.loop_dims):
            length = len(self.rows[name])
            if name in self.outer_dims:
                most = 1
            elif name == "longitude":  # the time of a design covers all its longitudes
                most = cells_left
            else:
                most = min(cells_left, designs_left)
            parts = _divide_rounding_up(length, most)
            extents[name] = _divide_rounding_up(length, parts)

            cells_left = max(cells_left // length, 1)
            if name != "longitude":
                designs_left = max(designs_left // length, 1)
        return extents

    def _slices_by_name(self, index: int) -> dict[str, slice]:
        slices = {}
        for name in reversed(self.loop_dims):
            index, position = divmod(index, self._blocks_along[name])
            start = position * self._extents[name]
            stop = min(start + self._extents[name], len(self.rows[name]))
            slices[name] = slice(start, stop)
        return slices

    def slices_of(self, index: int) -> tuple[slice, ...]:
        """Return where a block lies in the dataset, as a slice of each dimension."""
        slices = self._slices_by_name(index)
        return tuple(slices[name] for name in self.dims)

    def cells_in(self, index: int) -> int:
        return prod(part.stop - part.start for part in self.slices_of(index))

    def designs_in(self, index: int) -> int:
        """Count a block's designs, of which each covers all its longitudes."""
        slices = self._slices_by_name(index)
        return prod(part.stop - part.start for name, part in slices.items() if name != "longitude")

    def count_designs(self) -> int:
        """Return the sum of `designs_in` over all blocks."""
        longitudes = len(self.rows.get("longitude", [0]))
        return self.designs // longitudes * self._blocks_along.get("longitude", 1)

    def block_at(self, positions: Mapping[str, int]) -> int:
        """Return the number of the block that holds these positions on the axes."""
        index = 0
        for name in self.loop_dims:
            index = index * self._blocks_along[name] + positions[name] // self._extents[name]
        return index

    def _job(self, group: Group, slices: Mapping[str, slice], table_rows: np.ndarray | None) -> Job:
        """Return the job for a group's designs within these slices.

        Longitudes are no axis of the job: they are left to be each design's sites.
        """
        job = group.job_at({name: part.start for name, part in slices.items()})
        names = [name for name in self.loop_dims if name not in (DESIGN, "longitude")]
        axes = [(FIELD_OF[name], self.rows[name][slices[name]]) for name in names]
        if table_rows is not None:
            axes.insert(0, group.axis_of_rows(job, table_rows))
        indices = [np.arange(slices[name].start, slices[name].stop) for name in names]
        positions = dict(zip(names, np.ix_(*indices), strict=True))
        return with_axes(job, axes, group.grid_need.at(positions))

    def _parts(self, slices: Mapping[str, slice]) -> Iterator[Part]:
        corner = {name: part.start for name, part in slices.items()}
        if DESIGN not in slices:
            (group,) = self.groups
            yield Part(self._job(group, slices, None), group.area_at(corner))
            return
        numbers = self._group_numbers[slices[DESIGN]]
        for number in np.flatnonzero(np.bincount(numbers)):
            group = self.groups[number]
            rows = np.flatnonzero(numbers == number)
            job = self._job(group, slices, corner[DESIGN] + rows)
            lacking = [name for name in self.sweep.metrics if name not in group.metrics]
            if not group.finds_contacts:
                lacking.append("unreached_links")
            yield Part(job, group.area_at(corner), rows, tuple(lacking))

    def block(self, index: int) -> Block:
        slices = self._slices_by_name(index)
        parts = list(self._parts(slices))
        site_order = None
        if "longitude" in slices:
            sites, site_order = encode_longitudes(self.rows["longitude"][slices["longitude"], 0])
            parts = [part._replace(job=part.job._replace(sites=sites)) for part in parts]
        return Block(
            number=index,
            parts=parts,
            variables=self.variables,
            loop_shape=tuple(slices[name].stop - slices[name].start for name in self.loop_dims),
            site_order=site_order,
            to_stored_order=tuple(self.loop_dims.index(name) for name in self.dims),
            chunk=self.chunk,
        )
