"""A sweep cut into blocks. A block is the unit of work, of saving and of the NetCDF file's chunks."""

from math import prod
from typing import NamedTuple

import numpy as np

from ..design.axes import is_axis
from ..design.errors import InputError
from ..design.parameters import PARAMETERS
from ..design.study import Study
from ..kernels.runtime.records import OUTPUTS, TEMPLATE_FIELDS
from .encoding import FIELD_OF, Job, encode_axis, encode_sites, make_job, seconds_a_design, with_axes
from .limits import MOST_DESIGNS

BLOCK_SECONDS = 2.0  # on one core, by a generous guess; a kill loses at most three blocks
BLOCK_CELLS = 1 << 17
_LAST_DIMS = ("altitude", "latitude", "longitude")  # CF wants Z, Y and X last


class Block(NamedTuple):
    """All that a worker needs, wherever it is."""

    number: int
    job: Job
    variables: tuple[str, ...]
    loop_shape: tuple[int, ...]
    site_places: np.ndarray | None
    to_stored_order: tuple[int, ...]
    chunk: tuple[int, ...]

    def arrange(self, out: np.ndarray) -> list[np.ndarray]:
        """The kernel's rows as an array for each variable, with the dataset's order of dimensions."""
        arrays = []
        for name in self.variables:
            column = out[:, OUTPUTS.index(name)]
            if self.site_places is not None:
                column = column.reshape(self.job.designs, -1)[:, self.site_places]
            array = column.reshape(self.loop_shape).transpose(self.to_stored_order)
            arrays.append(array.astype(dtype_of(name), order="C"))
        return arrays


def dtype_of(variable: str) -> np.dtype:
    return np.dtype(np.int8 if variable == "status" else "<f8")


def _loop_rank(name: str) -> int:
    """Axes that share a pass template run innermost, and sites within one call."""
    return 2 if name == "longitude" else int(FIELD_OF[name] >= TEMPLATE_FIELDS)


class Plan:
    def __init__(self, study: Study) -> None:
        self.study, values = study, study.values
        swept = [name for name in ("walker", *PARAMETERS) if is_axis(values.get(name))]
        last = [name for name in _LAST_DIMS if name in swept]
        self.dims = (*dict.fromkeys(name for name in swept if name not in last), *last)
        self.shape = tuple(len(values[name]) for name in self.dims)
        self.designs = prod(self.shape)
        self.variables = (*study.metrics, "status")
        self.size = self.designs * sum(dtype_of(name).itemsize for name in self.variables)
        if self.designs > MOST_DESIGNS:
            raise InputError(
                f"the sweep has {self.designs:,} designs ({self.describe_shape()}), and can have "
                f"{MOST_DESIGNS:,}; use larger steps or fewer axes"
            )
        self.job = make_job(values, study.metrics)
        self.seconds_a_design = seconds_a_design(values, self.job)
        self.loop_dims = tuple(sorted(self.dims, key=_loop_rank))
        self.rows = {name: encode_axis(values, name) for name in self.dims}
        self._extents = self._choose_extents()
        self.chunk = tuple(self._extents[name] for name in self.dims)
        self._counts = [-(-len(values[name]) // self._extents[name]) for name in self.loop_dims]
        self.blocks = prod(self._counts)

    def describe_shape(self) -> str:
        return " x ".join(f"{length:,} {name}" for name, length in zip(self.dims, self.shape, strict=True)) or "no axes"

    def _choose_extents(self) -> dict[str, int]:
        """Whole inner axes, part of one, and single values of the rest. It depends on the sweep alone."""
        cells, designs, extents = BLOCK_CELLS, max(int(BLOCK_SECONDS / self.seconds_a_design), 1), {}
        for name in reversed(self.loop_dims):
            length = len(self.rows[name])
            room = cells if name == "longitude" else min(cells, designs)
            pieces = -(-length // room)
            extents[name] = -(-length // pieces)
            cells = max(cells // length, 1)
            designs = designs if name == "longitude" else max(designs // length, 1)
        return extents

    def _slices(self, index: int) -> dict[str, slice]:
        slices = {}
        for name, count in zip(reversed(self.loop_dims), reversed(self._counts), strict=True):
            index, position = divmod(index, count)
            start = position * self._extents[name]
            slices[name] = slice(start, min(start + self._extents[name], len(self.rows[name])))
        return slices

    def region(self, index: int) -> tuple[slice, ...]:
        slices = self._slices(index)
        return tuple(slices[name] for name in self.dims)

    def cells_in(self, index: int) -> int:
        return prod(part.stop - part.start for part in self.region(index))

    def block(self, index: int) -> Block:
        rows = {name: self.rows[name][part] for name, part in self._slices(index).items()}
        job = with_axes(self.job, [(FIELD_OF[name], rows[name]) for name in self.loop_dims if name != "longitude"])
        places = None
        if "longitude" in rows:
            sites, places = encode_sites(rows["longitude"][:, 0])
            job = job._replace(sites=sites)
        shape = tuple(len(rows[name]) for name in self.loop_dims)
        order = tuple(self.loop_dims.index(name) for name in self.dims)
        return Block(index, job, self.variables, shape, places, order, self.chunk)
