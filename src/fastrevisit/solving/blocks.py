"""The results of a block of a sweep."""

import numpy as np

from ..planner.jobs.assembly import field_of
from ..planner.sweeps.blocks import Block, Part
from ..runners.local import Runner
from ..study.schema.metrics import BLANK_AFTER_A_LOSS
from .areas import run_over


def _run_part(runner: Runner, part: Part) -> np.ndarray:
    """Return the cells of a block's part, with NaN for results that have no value after a loss."""
    cells = run_over(runner, part.job, part.area)
    has_loss = field_of(part.job, "lost") > 0
    if has_loss.any():
        by_design = cells.reshape(part.job.designs, -1)
        for name in BLANK_AFTER_A_LOSS:
            by_design[name][has_loss] = np.nan
    return cells


def run_block(runner: Runner, block: Block) -> np.ndarray:
    """Return the cells of a block's designs, in the order in which they are computed."""
    return block.join(_run_part(runner, part) for part in block.parts)
