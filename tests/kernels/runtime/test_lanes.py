import numba
import numpy as np
import pytest

from fastrevisit.kernels.runtime.lanes import (
    FIXED_POINT_RANGE,
    LANES,
    lanes_within,
    lowest_lane,
    steps_within,
)


@numba.njit
def mask_and_lowest(angles, first, offset, reach):
    mask = lanes_within(angles, first, offset, reach)
    return mask, lowest_lane(mask)


def test_angles_wrap_and_both_ends_of_the_reach_count():
    angles = np.random.default_rng(0).integers(FIXED_POINT_RANGE, size=LANES + 7, dtype=np.uint32)
    for first in range(8):
        row = angles[first : first + LANES].tolist()
        offset, reach = FIXED_POINT_RANGE - row[-1], (row[first] - row[-1]) % FIXED_POINT_RANGE
        lanes = [
            lane for lane, angle in enumerate(row) if (angle + offset) % FIXED_POINT_RANGE <= reach
        ]
        assert {first, LANES - 1} <= set(lanes)
        assert mask_and_lowest(angles, first, offset, reach) == (
            sum(1 << lane for lane in lanes),
            lanes[0],
        )


@pytest.mark.parametrize("find", [steps_within, numba.njit(lambda *a: steps_within(*a))])
def test_steps_within_a_range_are_those_that_plain_arithmetic_finds(find):
    random = np.random.default_rng(1)
    for start, step, width in random.uniform([-99, -3, 0], [99, 3, 1.2], (200, 3)):
        lanes = [lane for lane in range(LANES) if (start + lane * step) % 1 <= width]
        assert find(start, step, width) == sum(1 << lane for lane in lanes)
    assert find(0.0, 0.25, 0.25) == int("0011" * (LANES // 4), 2)  # both ends count
