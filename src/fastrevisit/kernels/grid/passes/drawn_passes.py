"""The passes that an elliptical Walker pattern has drawn lately, for its other satellites to copy.

All its satellites have the same perigee at one time. So with the perigee rounded, as far as the
design's `displacement` allows, those that pass at about the same time have the same template.
"""

import numpy as np

from ...geometry.orbit import Orbit
from ...runtime.compiler import inline
from ...runtime.types import Record, layout

DRAWN_PASS_SLOTS = 32
NOTHING_DRAWN = np.nan


class DrawnPass(Record):
    """What one slot holds. Its template and its patches are in the scenario's arrays."""

    key: float  # or NOTHING_DRAWN
    patch_count: int
    is_usable: int


DRAWN_PASS = layout(DrawnPass)


@inline
def rounded_perigee(orbit: Orbit, perigee: float, displacement: float) -> tuple[float, float]:
    """Return an argument of perigee (rad) as a whole number of steps, and in radians again.

    Turning the perigee by an angle moves a satellite by up to 2 a e / (1 - e)² times that. So
    the steps are as large as moves it by no more than `displacement` (km).
    """
    swing = orbit.semi_major_axis * orbit.eccentricity / (1 - orbit.eccentricity) ** 2
    step = min(displacement / swing, 0.1)
    steps = np.floor(perigee / step + 0.5)
    return steps, steps * step
