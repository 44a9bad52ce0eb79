"""Installs away from the checkout, and the public names."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from commands import ROOT, SSO_FLAGS, run_process, run_python

import fastrevisit as fr

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


@pytest.fixture
def source(tmp_path):
    shutil.copytree(
        ROOT / "src", tmp_path / "source/src", ignore=shutil.ignore_patterns("__pycache__")
    )
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, tmp_path / "source")
    return tmp_path / "source"


def install(requirement):
    subprocess.run(
        [*PIP, "install", *OFFLINE, "--no-compile", "--target", "site", requirement], check=True
    )
    environment = os.environ | {"PYTHONPATH": str(Path("site").resolve())}
    assert (
        "site"
        in Path(
            run_python("import fastrevisit; print(fastrevisit.__file__)", env=environment).stdout
        ).parts
    )
    return environment


@pytest.mark.system
def test_a_wheel_runs_with_nowhere_to_cache(source):
    subprocess.run([*PIP, "wheel", *OFFLINE, source], check=True)
    environment = install(next(Path().glob("fastrevisit-*")))
    # A file where each cache folder would go stops even root.
    for package in Path("site/fastrevisit/kernels").resolve().rglob("__init__.py"):
        blocked = package.with_name("__pycache__")
        blocked.touch()
    environment |= dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(blocked))
    finished = run_process(f"revisit {SSO_FLAGS}", env=environment)
    assert "59.53 h" in finished.stdout and finished.stderr == ""
    country = "from fastrevisit.study.regions.region import parse_region; parse_region('Spain')"
    run_python(country, env=environment)
    assert "NUMBA_CACHE_DIR" in run_process("compile", status=1, env=environment).stderr
    small_unit = """
from fastrevisit.runners.compiling import building, units
print(building.load_all([units.search_band])[units.search_band] > 0)
"""
    finished = run_python(small_unit, env=environment)
    assert finished.stdout == "True\n"
    assert "compiling" in finished.stderr and "NUMBA_CACHE_DIR" in finished.stderr


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
@pytest.mark.system
def test_install_from_a_git_url(source):
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in ("init -q", "add .", "commit -q -m source"):
        subprocess.run([*git, *words.split()], check=True)
    environment = install(f"git+{source.as_uri()}")
    printed = subprocess.run(
        ["site/bin/fastrevisit", "--version"], env=environment, capture_output=True, text=True
    )
    assert fr.__version__ in printed.stdout
    modules = {path.relative_to(source / "src") for path in (source / "src").rglob("*.py")}
    assert all(("site" / module).exists() for module in modules)


def test_the_public_names():
    names = "InputError Result __version__ accesses constellation export load outline plot"
    names += " repeat_orbits revisit smallest_constellation sweep sweep_file"
    assert sorted(fr.__all__) == names.split()
    assert all(getattr(fr, name) for name in fr.__all__)
