import numba
import numpy as np

from fastrevisit.kernels.runtime.lanes import FIXED_POINT_RANGE, LANES, lanes_within, lowest_lane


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
