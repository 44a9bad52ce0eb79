"""The most disk that a sweep can take: its values uncompressed, and all that is kept around them.

With few designs to a chunk, what is around them is nearly everything.
"""

import os
from math import ceil, prod
from pathlib import Path

import numpy as np

from ..planner.orbits.resolving import ORBIT_AXES
from ..planner.sweeps.blocks import dtype_of
from ..planner.sweeps.derived import derived_names
from ..planner.sweeps.plan import Plan
from ..study.schema.axes import coordinate_of, has_labels
from ..study.schema.plot_options import DESIGN, SITE
from ..study.sweepfile import to_toml
from .chunks import METHOD_LABELS
from .table_coordinates import table_coordinates

_HEADER_BYTES = 16_000
_BYTES_PER_VARIABLE = 1_500  # for its attributes, and its links to dimensions
_NODE_ENTRIES = 64  # in HDF5's index of chunks, a B-tree whose nodes are at least half full
_USUAL_CLUSTER = 4096
_FOLDER_ENTRY_BYTES = 100


def _block_bytes(plan: Plan) -> int:
    """Return the bytes of a block's padded chunks, if deflating only adds its framing."""
    widths = [dtype_of(name).itemsize for name in plan.results]
    if plan.records_methods:
        widths.append(METHOD_LABELS.itemsize)
    sizes = (prod(plan.chunk) * width for width in widths)
    return sum(size + size // 1000 + 12 for size in sizes)


def _index_bytes(plan: Plan) -> int:
    # An entry has a size, a filter mask, a corner and an address.
    entry = 24 + 8 * (len(plan.dims) + plan.records_methods)
    # One entry in each node stands for the levels above. The root and the two ends may be nearly
    # empty.
    if plan.blocks <= _NODE_ENTRIES:
        nodes = 1
    else:
        nodes = 3 + plan.blocks // (_NODE_ENTRIES // 2 - 1)
    return len(plan.variables) * nodes * (_NODE_ENTRIES + 2) * entry


def _column_bytes(data: np.ndarray) -> int:
    """Return the bytes of a column. Labels have the width of the longest, and may have a copy."""
    if not has_labels(data):
        return data.nbytes
    longest = max(len(label.encode()) for label in set(data.reshape(-1).tolist()))
    return 2 * max(longest, 1) * data.size


def _axis_bytes(plan: Plan, name: str) -> int:
    study = plan.sweep.study
    if name == DESIGN:
        return sum(_column_bytes(data) for data, _ in table_coordinates(plan.sweep).values())
    if name == SITE and study.sites:
        axis = np.asarray(study.sites.names)
    else:
        axis = np.asarray(coordinate_of(study.value(name)))
    if has_labels(axis):  # a character takes 4 bytes here, and 1 in each of its two copies there
        return axis.astype(str).nbytes // 2
    return axis.nbytes


def _metadata_bytes(plan: Plan) -> int:
    study = plan.sweep.study
    coordinates = sum(_axis_bytes(plan, name) for name in plan.dims)
    if study.sites:
        coordinates += study.sites.latitudes.nbytes + study.sites.longitudes.nbytes
    orbits = prod(len(plan.rows[name]) for name in plan.dims if name in (DESIGN, *ORBIT_AXES))
    coordinates += 8 * len(derived_names(plan.sweep)) * orbits

    variables = len(study.given) + len(plan.dims) + len(plan.variables)
    if plan.sweep.designs is not None:
        variables += len(plan.sweep.designs.columns)
    headers = _HEADER_BYTES + _BYTES_PER_VARIABLE * variables
    return headers + coordinates + len(to_toml(plan.sweep).encode(errors="replace"))


def file_bytes(plan: Plan) -> int:
    return _metadata_bytes(plan) + plan.blocks * _block_bytes(plan) + _index_bytes(plan)


def peak_bytes(plan: Plan, folder: Path) -> int:
    """Return the most disk that a sweep takes, when its file and saved blocks exist together.

    Each saved block fills whole clusters of the disk.
    """
    cluster = _USUAL_CLUSTER
    if hasattr(os, "statvfs"):
        cluster = os.statvfs(folder).f_frsize or _USUAL_CLUSTER
    # A saved block also has a checksum, and the lengths of its chunks.
    block_file = 4 + 8 * len(plan.variables) + _block_bytes(plan)
    block_on_disk = ceil(block_file / cluster) * cluster + _FOLDER_ENTRY_BYTES
    return file_bytes(plan) + plan.blocks * block_on_disk
