import numpy as np
import pytest

from fastrevisit.kernels.geometry.orbit import _orbit_at
from fastrevisit.kernels.template.lattice import walker_lattice


@pytest.mark.parametrize("total", [1, 6, 12, 30])
def test_lattice_holds_exactly_the_passes_of_the_pattern(total):
    orbit = _orbit_at(700.0, 60.0, 0.0)
    for planes in (count for count in range(1, total + 1) if total % count == 0):
        for phasing in range(planes):
            lattice = walker_lattice(orbit, total, planes, phasing)
            together = round(2 * np.pi / lattice.spacing)
            # A pass is its delay in slots of one revolution, and its plane.
            ours = {
                (step * together, (step * lattice.plane_step + copy * planes // together) % planes)
                for step in range(total // together)
                for copy in range(together)
            }
            slots = range(total // planes)
            assert ours == {
                (-(k * planes + m * phasing) % total, m) for m in range(planes) for k in slots
            }
