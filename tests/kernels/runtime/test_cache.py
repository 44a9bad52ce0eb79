"""The cache of compiled kernels, in real processes on a copy of the package."""

import os
import shutil
from pathlib import Path

import pytest
from commands import run_python

import fastrevisit

PROGRAM = """
import numpy as np
from fastrevisit.kernels.geometry import orbit
from fastrevisit.kernels.runtime import records
members, out = np.zeros(1, records.MEMBER), np.empty((1, 3))
members["altitude"], members["inclination"] = 700, records.SUN_SYNCHRONOUS
describe = orbit.describe_orbits.compiled()
describe(members, out)
print(round(out[0, 2]), "loaded" if describe.stats.cache_hits else "compiled")
"""


@pytest.fixture
def package(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(
        Path(fastrevisit.__file__).parent, tmp_path / "fastrevisit", ignore=ignored
    )


def inclination(before="", **settings):
    return run_python(
        before + PROGRAM, env=os.environ | {"NUMBA_CACHE_DIR": "cache"} | settings
    ).stdout.strip()


def test_a_damaged_cache_or_an_edit_to_a_callee_costs_a_compile(package):
    assert [inclination(), inclination()] == ["98 compiled", "98 loaded"]
    for pattern, offset in (("*.nbc", 4096), ("*.nbi", 64)):
        (path,) = Path("cache").rglob(pattern)
        data = path.read_bytes()
        path.write_bytes((data[:offset] + bytes(4096) + data[offset + 4096 :])[: len(data)])
        assert [inclination(), inclination()] == ["98 compiled", "98 loaded"]
    callee = package / "kernels/geometry/numerics.py"
    callee.write_text(
        callee.read_text().replace("return atan2(other_leg(cosine), cosine)", "return 0.0")
    )
    assert inclination() == "0 compiled"


@pytest.mark.parametrize(
    "other",
    [{"NUMBA_CPU_NAME": "generic"}, {"before": "import numba; numba.__version__ += '.other'"}],
    ids=["processor", "Numba"],
)
def test_code_that_another_machine_saved_under_our_name_is_not_run(other):
    """Two machines that compile into one cache at once both take the first free file name."""
    assert inclination(**other) == "98 compiled"
    (path,) = Path("cache").rglob("*.nbc")
    theirs = path.read_bytes()
    shutil.rmtree("cache")
    assert inclination() == "98 compiled"
    path.write_bytes(theirs)
    assert [inclination(), inclination()] == ["98 compiled", "98 loaded"]


def test_line_ends_and_stray_files_do_not_make_another_version(package):
    def identity():
        return run_python(
            "from fastrevisit.runners.cluster.blocks import build_identity; print(build_identity())"
        ).stdout

    before = identity()
    for path in package.rglob("*.py"):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    (package / "kernels/grid/._tally.py").write_text("from a Mac")
    assert identity() == before
    (package / "kernels/grid/gaps/gap_counter.py").write_text("")
    assert identity() != before
