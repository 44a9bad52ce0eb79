"""The cache of compiled kernels, tried on a tiny unit."""

import os
import shutil
from pathlib import Path

import numba
import pytest
from commands import run_python

import fastrevisit
from fastrevisit.kernels.runtime import digest
from fastrevisit.runners.cluster.blocks import build_identity

TINY_UNIT = """
import numpy as np
from fastrevisit.kernels.runtime.linking import entry_point

@entry_point(np.zeros(1))
def unit(out):
    out[0] = CALLEE_RESULT

def call():
    out = np.zeros(1)
    unit.compiled()(out)
    return f"{out[0]:g} {'loaded' if unit.compiled().stats.cache_hits else 'compiled'}"
"""


@pytest.fixture
def package(tmp_path, monkeypatch):
    """A copy of the package, whose source the cache's files are named after."""
    ignored = shutil.ignore_patterns("__pycache__")
    copy = shutil.copytree(
        Path(fastrevisit.__file__).parent, tmp_path / "fastrevisit", ignore=ignored
    )
    monkeypatch.setattr(digest, "_PACKAGE", copy)
    digest.source_digest.cache_clear()
    yield copy
    digest.source_digest.cache_clear()


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Returns what makes and calls the unit anew, as another process would."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    Path("tiny.py").write_text(TINY_UNIT)

    def start_again(result=98):
        names = {"CALLEE_RESULT": result, "__name__": __name__}
        exec(compile(TINY_UNIT, tmp_path / "tiny.py", "exec"), names)
        return names["call"]()

    return start_again


@pytest.mark.parametrize(("pattern", "offset"), [("*.nbc", 1024), ("*.nbi", 64)])
def test_a_damaged_cache_costs_a_compile(pattern, offset, start):
    assert [start(), start()] == ["98 compiled", "98 loaded"]
    (path,) = Path("cache").rglob(pattern)
    data = path.read_bytes()
    path.write_bytes((data[:offset] + bytes(1024) + data[offset + 1024 :])[: len(data)])
    assert [start(), start()] == ["98 compiled", "98 loaded"]


@pytest.mark.parametrize("module", ["kernels/geometry/numerics.py", "units.py"])
def test_an_edit_to_any_compiled_module_costs_a_compile(module, package, start):
    assert [start(98), start(0)] == ["98 compiled", "98 loaded"]
    (package / module).write_text("# edited")
    digest.source_digest.cache_clear()
    assert start(0) == "0 compiled"


def on_another_processor(start, monkeypatch):
    settings = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": "cache"}
    program = "import builtins; builtins.CALLEE_RESULT = 98; import tiny; print(tiny.call())"
    return run_python(program, env=settings).stdout.strip()


def with_another_numba(start, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(numba, "__version__", f"{numba.__version__}.other")
        return start()


@pytest.mark.parametrize("start_elsewhere", [on_another_processor, with_another_numba])
def test_code_that_another_machine_saved_under_our_name_is_not_run(
    start_elsewhere, start, monkeypatch
):
    """Two machines that compile into one cache at once both take the first free file name."""
    assert start_elsewhere(start, monkeypatch) == "98 compiled"
    (path,) = Path("cache").rglob("*.nbc")
    theirs = path.read_bytes()
    shutil.rmtree("cache")
    assert start() == "98 compiled"
    (path,) = Path("cache").rglob("*.nbc")
    path.write_bytes(theirs)
    assert [start(), start()] == ["98 compiled", "98 loaded"]


def test_line_ends_and_stray_files_do_not_make_another_version(package):
    def identity():
        digest.source_digest.cache_clear()
        return build_identity()

    before = identity()
    for path in package.rglob("*.py"):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    (package / "kernels/grid/._tally.py").write_text("from a Mac")
    assert identity() == before
    (package / "kernels/grid/gaps/gap_counter.py").write_text("")
    assert identity() != before
