"""A block's results as HDF5 stores them: padded to the chunk, byte-shuffled and deflated.

Compressing as each block finishes spreads that work over cores and workers, and makes putting the file
together a plain copy.
"""

import zlib

import numpy as np

from ..planner.plan import Block, dtype_of


def pack(block: Block, out: np.ndarray) -> list[bytes]:
    chunks = []
    for array in block.arrange(out):
        if array.shape != block.chunk:
            array = np.pad(array, [(0, full - size) for full, size in zip(block.chunk, array.shape, strict=True)])
        # Shuffled floats repeat in runs or not at all, so looking only for runs is as tight, and faster.
        deflater = zlib.compressobj(1, strategy=zlib.Z_RLE)
        shuffled = array.reshape(-1).view(np.uint8).reshape(-1, array.itemsize).T.tobytes()
        chunks.append(deflater.compress(shuffled) + deflater.flush())
    return chunks


def unpack(variable: str, chunk: bytes, shape: tuple[int, ...]) -> np.ndarray:
    dtype = dtype_of(variable)
    shuffled = np.frombuffer(zlib.decompress(chunk), np.uint8).reshape(dtype.itemsize, -1)
    return shuffled.T.copy().view(dtype).reshape(shape)
