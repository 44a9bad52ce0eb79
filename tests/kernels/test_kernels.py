"""Small kernels, run as plain Python against obvious twins."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from commands import run_python
from simulator import sun_direction

import fastrevisit
from fastrevisit.kernels.geometry import numerics
from fastrevisit.kernels.geometry.orbit import _orbit_at
from fastrevisit.kernels.grid.daylight import sun_position
from fastrevisit.kernels.grid.passes import walker_lattice


def test_trigonometry():
    random = np.random.default_rng(0)
    for angle in [*random.uniform(-50, 50, 2000), *np.arange(-8, 9) * np.pi / 4]:
        assert numerics.sincos(angle) == pytest.approx((np.sin(angle), np.cos(angle)), abs=1e-13)
    for y, x in [*random.normal(size=(2000, 2)), (0, 1), (1, 0), (0, -1), (-1, 0), (0, 0)]:
        assert numerics.atan2(y, x) == pytest.approx(np.arctan2(y, x), abs=1e-13)


def test_sun_is_good_to_two_hundredths_of_a_degree():
    for days in np.random.default_rng(0).uniform(-50 * 365, 150 * 365, 500):
        sin_declination, right_ascension = sun_position(days)
        longitude = right_ascension - np.radians(280.46061837 + 360.98564736629 * days)
        ours = np.array([np.cos(longitude), np.sin(longitude), 0]) * np.sqrt(1 - sin_declination**2)
        ours[2] = sin_declination
        assert np.degrees(np.linalg.norm(ours - sun_direction("2000-01-01T12:00:00", days * 86400))) < 0.02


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
            assert ours == {(-(k * planes + m * phasing) % total, m) for m in range(planes) for k in slots}


def test_an_edit_to_a_callee_or_a_damaged_cache_cannot_give_stale_results(tmp_path):
    package = tmp_path / "fastrevisit"
    shutil.copytree(Path(fastrevisit.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    program = """
import os; os.environ.pop("NUMBA_CACHE_DIR", None)
import numpy as np
from fastrevisit.kernels.geometry import orbit
from fastrevisit.kernels.runtime import records
members, out = np.zeros(1, records.MEMBER), np.empty((1, 3))
members["altitude"], members["inclination"] = 700, records.SUN_SYNCHRONOUS
orbit.describe_orbits(members, out)
print(round(out[0, 2]), len(orbit.describe_orbits.stats.cache_hits))
"""
    assert [run_python(program).stdout for _ in range(2)] == ["98 0\n", "98 1\n"]
    for path in package.rglob("*.nbc"):
        path.write_bytes(b"damaged")
    assert run_python(program).stdout == "98 0\n"
    callee = package / "kernels/geometry/numerics.py"
    callee.write_text(callee.read_text().replace("return atan2(other_leg(cosine), cosine)", "return 0.0"))
    assert run_python(program).stdout == "0 0\n"
