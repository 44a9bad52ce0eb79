"""How long a sweep will take and how large its blocks should be, from timing a sample of it.

The sample is of small blocks, so that designs share their work as they will in the sweep. These are
drawn in *rounds*, each of which is spread evenly along every axis.
"""

from math import inf, prod
from typing import NamedTuple

import numpy as np

from ..planner.sweeps.plan import Plan, designs_for_a_block
from ..runners.machine.limits import allowed_threads
from .stopwatch import TRIAL_SECONDS, Stopwatch

ROUND = 8  # blocks
FEW_BLOCKS = 4 * ROUND  # joining so many would save less than a sample costs
FEWEST_DESIGNS = 8 * ROUND  # in a sweep that can spare one round to size its blocks
MOST_ROUNDS = 8
GROWTH = 4  # of the sample's blocks, until they are large enough
LEAST_SAVING = 1.5  # the factor by which larger blocks must be quicker, to show that work is shared
SHARE_SAMPLED = 1 / 32  # of the sweep's time
USUAL_SECONDS = 2.0  # no round starts after a sample has taken so long
MOST_SECONDS = 4.0  # and no block, if there are two to go by
DRY_RUN_SECONDS = 0.5  # what an estimate may spend on even the shortest sweep
PACKING_SECONDS_PER_BYTE = 1e-8


class _Trial(NamedTuple):
    positions: dict[str, int]  # on each axis, of the design for which its block was drawn
    chance: float  # of drawing that block
    designs: int
    seconds: float


class _Sample:
    """Blocks of one size, drawn and timed. Those that may be dear are drawn more often."""

    def __init__(self, plan: Plan, chances: dict[str, np.ndarray], stopwatch: Stopwatch) -> None:
        self.plan = plan
        self._chances = chances
        self._stopwatch = stopwatch
        self._random = np.random.default_rng(plan.designs_a_block)
        self._seconds: dict[int, float] = {}  # by a block's number
        self._trials: list[_Trial] = []
        self.add_round()

    def _draw(self, chances: np.ndarray) -> np.ndarray:
        """Draw a round's positions on one axis, spread evenly by the chance of each."""
        shares = (self._random.permutation(ROUND) + self._random.random(ROUND)) / ROUND
        return np.searchsorted(chances.cumsum()[:-1], shares)

    def _try(self, positions: dict[str, int]) -> _Trial:
        plan = self.plan
        index = plan.block_at(positions)
        designs = plan.designs_in(index)
        if index not in self._seconds:
            guess = designs * plan.seconds_a_design
            self._seconds[index] = self._stopwatch.seconds_for(plan.block(index), guess)
        parts = zip(plan.dims, plan.slices_of(index), strict=True)
        chance = prod(self._chances[name][part].sum() for name, part in parts)
        return _Trial(positions, chance, designs, self._seconds[index])

    def add_round(self) -> None:
        drawn = {name: self._draw(chances) for name, chances in self._chances.items()}
        for turn in range(ROUND):
            if self._stopwatch.spent > MOST_SECONDS and len(self._seconds) >= 2:
                return
            self._trials.append(self._try({name: int(drawn[name][turn]) for name in drawn}))

    def total_seconds(self) -> float:
        """Return the time of the whole sweep, on one core."""
        return self.plan.count_designs() * self.mean_seconds()

    def mean_seconds(self) -> float:
        """Return the time of a design. A trial stands for more if its chance was less."""
        seconds = sum(trial.seconds / trial.chance for trial in self._trials)
        designs = sum(trial.designs / trial.chance for trial in self._trials)
        return seconds / designs

    def dearest_seconds(self) -> float:
        """Return the time of a design in the slowest block."""
        return max(trial.seconds / trial.designs for trial in self._trials)

    def is_brief(self, budget: float) -> bool:
        """Return whether the budget would pay for two rounds of larger blocks."""
        return 2 * GROWTH * sum(trial.seconds for trial in self._trials) < budget

    def gains_from(self, larger: Plan) -> bool:
        """Return whether designs are quicker in larger blocks, as when they share contacts."""
        usual = sorted(self._trials, key=lambda trial: trial.seconds)[len(self._trials) // 2]
        if usual.seconds > 2 * TRIAL_SECONDS:
            return False
        index = larger.block_at(usual.positions)
        limit = usual.seconds * larger.designs_in(index) / usual.designs / LEAST_SAVING
        return self._stopwatch.seconds_within(larger.block(index), limit) < limit


def _sample(plan: Plan, is_dry_run: bool) -> _Sample:
    """Time a sample. Before a real run, it may take only a small share of that run's time."""
    least_seconds = DRY_RUN_SECONDS if is_dry_run else 0.0
    stopwatch = Stopwatch()
    chances = {}
    for name in plan.dims:
        weights = plan.weights_along(name)
        chances[name] = (1 + weights / weights.mean()) / (2 * len(weights))
    sample = _Sample(plan.cut(1), chances, stopwatch)

    def budget() -> float:
        return float(np.clip(SHARE_SAMPLED * sample.total_seconds(), least_seconds, USUAL_SECONDS))

    while stopwatch.spent < (MOST_SECONDS if is_dry_run else budget()):
        larger = plan.cut(GROWTH * sample.plan.designs_a_block)
        if larger.blocks == sample.plan.blocks:
            break
        if not (sample.is_brief(budget()) or sample.gains_from(larger)):
            break
        sample = _Sample(larger, chances, stopwatch)
    for _ in range(MOST_ROUNDS - 1):
        if stopwatch.spent < budget():
            sample.add_round()
    return sample


def _is_worth_timing(plan: Plan) -> bool:
    """Return whether the guess of time makes the blocks many, and a sample costs little."""
    is_cut_by_time = plan.blocks > max(FEW_BLOCKS, plan.with_largest_blocks().blocks)
    return is_cut_by_time and plan.count_designs() >= FEWEST_DESIGNS


def _cut_to_suit(plan: Plan, sample: _Sample) -> Plan:
    return plan.cut(designs_for_a_block(sample.mean_seconds(), sample.dearest_seconds()))


def with_timed_blocks(plan: Plan) -> Plan:
    """Return the plan with blocks of the size that suits its real speed."""
    if _is_worth_timing(plan):
        return _cut_to_suit(plan, _sample(plan, is_dry_run=False))
    return plan


def estimate(plan: Plan, threads: int | None) -> tuple[Plan, float]:
    """Return the plan with the blocks that a run would have, and the seconds that it would take."""
    sample = _sample(plan, is_dry_run=True)
    if _is_worth_timing(plan):
        plan = _cut_to_suit(plan, sample)
    cores = min(threads or inf, allowed_threads())
    if any(group.study.regions for group in plan.groups):  # each search keeps to one core
        cores = min(cores, plan.designs_in(0))
    packing = plan.size * PACKING_SECONDS_PER_BYTE
    return plan, (sample.total_seconds() + packing) / cores
