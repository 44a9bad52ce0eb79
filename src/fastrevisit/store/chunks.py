"""A block's results as HDF5 stores them: padded to the chunk, byte-shuffled and deflated.

Compressing as each block finishes spreads that work over cores and workers, and makes putting the
file together a plain copy.
"""

import numpy as np
from isal import isal_zlib as zlib  # the same format, five times as fast

from ..planner.sweeps.blocks import Block, dtype_of
from ..planner.sweeps.plan import Plan
from ..study.methods import METHODS

METHOD_LABELS = np.array(METHODS, "S")


def pack(block: Block, out: np.ndarray) -> list[bytes]:
    """Return a compressed chunk for each of a block's variables, from its cells in `out`."""
    chunks = []
    for array in block.arrange(out):
        if array.shape != block.chunk:
            array = np.pad(
                array,
                [(0, full - size) for full, size in zip(block.chunk, array.shape, strict=True)],
            )
        shuffled = array.reshape(-1).view(np.uint8).reshape(-1, array.itemsize).T.tobytes()
        chunks.append(zlib.compress(shuffled, 1))
    return chunks


def unpack(variable: str, chunk: bytes, shape: tuple[int, ...]) -> np.ndarray:
    """Return the array that a variable's compressed chunk holds, with any padding."""
    dtype = dtype_of(variable)
    shuffled = np.frombuffer(zlib.decompress(chunk), np.uint8).reshape(dtype.itemsize, -1)
    return shuffled.T.copy().view(dtype).reshape(shape)


def unpack_block(plan: Plan, index: int, variable: str, chunk: bytes) -> np.ndarray:
    """Return a block's values of one variable from its chunk, without the padding."""
    return unpack(variable, chunk, plan.chunk)[
        tuple(slice(part.stop - part.start) for part in plan.slices_of(index))
    ]


def method_names_chunk(chunk: bytes) -> bytes:
    """Convert a chunk of methods' codes to a chunk of the characters of their names."""
    return zlib.compress(METHOD_LABELS[unpack("method", chunk, (-1,))].tobytes(), 1)
