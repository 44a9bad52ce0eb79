"""A sweep cut into blocks. A block is the unit of work, of saving and of the NetCDF file's chunks."""

from collections.abc import Mapping
from math import prod
from typing import Any, NamedTuple

import numpy as np

from ..design.fleets.members import has_element_sets
from ..design.methods import grid_need, may_hand_over
from ..design.schema.axes import is_axis
from ..design.schema.parameters import PARAMETERS
from ..design.study import Study
from ..design.text.errors import InputError
from ..kernels.runtime.job import Job
from ..kernels.runtime.records import TEMPLATE_FIELDS
from .areas import Area, area_of, count_rows
from .assembly import make_job, with_axes
from .cost import seconds_a_design
from .encoding import FIELD_OF, encode_axis, encode_sites

MOST_DESIGNS = 10**12
BLOCK_SECONDS = 2.0  # on one core, by a generous guess; a kill loses at most three blocks
BLOCK_CELLS = 1 << 17
_LAST_DIMS = ("altitude", "latitude", "longitude")  # CF wants Z, Y and X last
_AREA_DIMS = ("region", "latitude_step", "longitude_step")
_EPHEMERIS_DIMS = ("start", "drag")


class Block(NamedTuple):
    """All that a worker needs, wherever it is."""

    number: int
    job: Job
    area: Area | None
    variables: tuple[str, ...]
    loop_shape: tuple[int, ...]
    site_order: np.ndarray | None
    to_stored_order: tuple[int, ...]
    chunk: tuple[int, ...]

    def arrange(self, cells: np.ndarray) -> list[np.ndarray]:
        """The kernel's cells as an array for each variable, with the dataset's order of dimensions."""
        arrays = []
        for name in self.variables:
            column = cells[name]
            if self.site_order is not None:
                column = column.reshape(self.job.designs, -1)[:, self.site_order]
            array = column.reshape(self.loop_shape).transpose(self.to_stored_order)
            arrays.append(array.astype(dtype_of(name), order="C"))
        return arrays


def dtype_of(variable: str) -> np.dtype:
    return np.dtype(np.int8 if variable in ("status", "method") else "<f8")


class Plan:
    def __init__(self, study: Study) -> None:
        self.study, values = study, study.values
        swept = [name for name in ("walker", *PARAMETERS) if is_axis(values.get(name))]
        last = [name for name in _LAST_DIMS if name in swept]
        self.dims = (
            *dict.fromkeys(name for name in swept if name not in last),
            *last,
            *["site"] * ("sites" in values),
        )
        self.rows = {name: encode_axis(values, name) for name in self.dims}
        self.shape = tuple(map(len, self.rows.values()))
        self.designs = prod(self.shape)
        self.results, self.records_methods = (*study.metrics, "status"), may_hand_over(values)
        self.variables = (
            *self.results,
            *["method"] * self.records_methods,
        )  # what a block brings back
        cell_bytes = sum(dtype_of(name).itemsize for name in self.variables)
        self.size = self.designs * (
            cell_bytes + 8 * self.records_methods
        )  # in memory, each also points to a label
        if self.designs > MOST_DESIGNS:
            raise InputError(
                f"the sweep has {self.designs:,} designs ({self.describe_shape()}), and can have "
                f"{MOST_DESIGNS:,}; use larger steps or fewer axes"
            )
        # A block has one value of each of these: one area, and element sets that are followed from one start.
        single = _AREA_DIMS * ("region" in values) + _EPHEMERIS_DIMS * has_element_sets(values)
        self.outer_dims = [name for name in self.dims if name in single]
        self._last_job: dict[tuple[Any, ...], Job] = {}
        self.job, self.grid_need = self.job_at(dict.fromkeys(self.dims, 0)), grid_need(values)
        self.seconds_a_design = seconds_a_design(values, self.job)
        self.loop_dims = tuple(sorted(self.dims, key=self._loop_rank))
        self._extents = self._choose_extents()
        self.chunk = tuple(self._extents[name] for name in self.dims)
        self._counts = [-(-len(self.rows[name]) // self._extents[name]) for name in self.loop_dims]
        self.blocks = prod(self._counts)

    def _loop_rank(self, name: str) -> int:
        """Axes that share a pass template, or a fleet's accesses, run innermost; longitudes within one call."""
        if name in self.outer_dims or name == "longitude":
            return 2 if name == "longitude" else -1
        return int(
            FIELD_OF[name] not in self.job.fleet_depends_on
            if len(self.job.fleet_depends_on)
            else FIELD_OF[name] >= TEMPLATE_FIELDS
        )

    def describe_shape(self) -> str:
        return (
            " x ".join(
                f"{length:,} {name}" for name, length in zip(self.dims, self.shape, strict=True)
            )
            or "no axes"
        )

    def _choose_extents(self) -> dict[str, int]:
        """Whole inner axes, part of one, and single values of the rest. It depends on the sweep alone."""
        cells = max(BLOCK_CELLS // count_rows(self.study.values, self.job.wanted), 1)
        designs, extents = max(int(BLOCK_SECONDS / self.seconds_a_design), 1), {}
        for name in reversed(self.loop_dims):
            length = len(self.rows[name])
            room = (
                1
                if name in self.outer_dims
                else cells
                if name == "longitude"
                else min(cells, designs)
            )
            pieces = -(-length // room)
            extents[name] = -(-length // pieces)
            cells = max(cells // length, 1)
            designs = designs if name == "longitude" else max(designs // length, 1)
        return extents

    def _slices_by_name(self, index: int) -> dict[str, slice]:
        slices = {}
        for name, count in zip(reversed(self.loop_dims), reversed(self._counts), strict=True):
            index, position = divmod(index, count)
            start = position * self._extents[name]
            slices[name] = slice(start, min(start + self._extents[name], len(self.rows[name])))
        return slices

    def slices_of(self, index: int) -> tuple[slice, ...]:
        slices = self._slices_by_name(index)
        return tuple(slices[name] for name in self.dims)

    def cells_in(self, index: int) -> int:
        return prod(part.stop - part.start for part in self.slices_of(index))

    def _single_values(
        self, positions: Mapping[str, int], names: tuple[str, ...]
    ) -> dict[str, Any]:
        return {
            name: self.study.values[name].item(positions[name])
            for name in self.outer_dims
            if name in names
        }

    def job_at(self, positions: Mapping[str, int]) -> Job:
        """Without its axes."""
        chosen = self._single_values(positions, _EPHEMERIS_DIMS)
        if (key := tuple(chosen.values())) not in self._last_job:
            self._last_job = {key: make_job(self.study.values | chosen, self.study.metrics)}
        return self._last_job[key]

    def area_at(self, positions: Mapping[str, int]) -> Area | None:
        """What a cell pools, at these positions on the axes. Sites have a cell each."""
        values = self.study.values
        if "region" not in values:
            return None
        return area_of(values | self._single_values(positions, _AREA_DIMS), self.job.wanted)

    def block(self, index: int) -> Block:
        slices = self._slices_by_name(index)
        rows = {name: self.rows[name][part] for name, part in slices.items()}
        looped = [name for name in self.loop_dims if name != "longitude"]
        positions = dict(
            zip(looped, np.ix_(*(np.r_[slices[name]] for name in looped)), strict=True)
        )
        corner = {name: part.start for name, part in slices.items()}
        job = with_axes(
            self.job_at(corner),
            [(FIELD_OF[name], rows[name]) for name in looped],
            self.grid_need.at(positions),
        )
        places = None
        if "longitude" in rows:
            sites, places = encode_sites(rows["longitude"][:, 0])
            job = job._replace(sites=sites)
        shape = tuple(len(rows[name]) for name in self.loop_dims)
        order = tuple(self.loop_dims.index(name) for name in self.dims)
        area = self.area_at(corner)
        return Block(index, job, area, self.variables, shape, places, order, self.chunk)
