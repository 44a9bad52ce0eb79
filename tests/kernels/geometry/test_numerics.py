"""Small kernels, run as plain Python against obvious twins."""

import numpy as np
import pytest

from fastrevisit.kernels.geometry import numerics


def test_trigonometry():
    random = np.random.default_rng(0)
    for angle in [*random.uniform(-50, 50, 2000), *np.arange(-8, 9) * np.pi / 4]:
        assert numerics.sincos(angle) == pytest.approx((np.sin(angle), np.cos(angle)), abs=1e-13)
    for y, x in [*random.normal(size=(2000, 2)), (0, 1), (1, 0), (0, -1), (-1, 0), (0, 0)]:
        assert numerics.atan2(y, x) == pytest.approx(np.arctan2(y, x), abs=1e-13)
