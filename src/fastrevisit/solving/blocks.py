"""The results of a block of a sweep."""

import numpy as np

from ..planner.sweeps.blocks import Block
from ..runners.local import Runner
from .areas import run_over


def run_block(runner: Runner, block: Block) -> np.ndarray:
    """Return the cells of a block's designs, in the order in which they are computed."""
    return block.join(run_over(runner, part.job, part.area) for part in block.parts)
