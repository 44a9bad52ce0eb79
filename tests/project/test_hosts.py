"""Threads, other processes, and installs away from the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from commands import ROOT, SSO_FLAGS, run, run_python

import fastrevisit as fr

HOST = """
import multiprocessing, sys
from concurrent.futures import ThreadPoolExecutor
import fastrevisit as fr

def work(number):
    design = dict(inclination="sso", latitude=40, half_angle=45)
    with fr.sweep(altitude=range(400, 900), **design, threads=2, output=f"{number}.nc") as dataset:
        swept = dataset.max_revisit.values.tolist()
    return swept, fr.revisit(altitude=500, **design, walker="60/6/1", method="grid", threads=2)

if __name__ == "__main__":
    expected = work("first")  # Numba's own threads are now running
    with POOL as pool:
        assert list(pool.map(work, range(8))) == [expected] * 8
    print("same")
"""
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


@pytest.mark.parametrize(
    ("pool", "layer"),
    [
        ("ThreadPoolExecutor(4)", "default"),
        ("ThreadPoolExecutor(4)", "workqueue"),
        ("multiprocessing.get_context('fork').Pool(2)", "default"),
        ("multiprocessing.get_context('spawn').Pool(2)", "default"),
    ],
)
def test_calls_from_threads_and_processes(pool, layer, compiled):
    Path("host.py").write_text(HOST.replace("POOL", pool))
    assert run_python(Path("host.py"), env=os.environ | {"NUMBA_THREADING_LAYER": layer}).stdout == "same\n"


def test_threads_write_open_and_read_files_together(compiled):
    """In a process of its own, since the NetCDF library answers a race with a crash."""
    run_python("""
import pickle
from concurrent.futures import ThreadPoolExecutor
import fastrevisit as fr

def work(number):
    design = dict(inclination="sso", latitude=[0, 40], half_angle=45, walker=["1/1/0", "2/1/0"])
    written = fr.sweep(altitude=range(400, 500 + number), **design, output=f"{number}.nc")
    assert pickle.loads(pickle.dumps(written)).identical(written)
    assert all(fr.load(f"{number}.nc").identical(written) for _ in range(3))

with ThreadPoolExecutor(6) as pool:
    list(pool.map(work, range(80)))
""")


@pytest.fixture
def source(tmp_path):
    shutil.copytree(ROOT / "src", tmp_path / "source/src", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, tmp_path / "source")
    return tmp_path / "source"


def install(requirement):
    subprocess.run([*PIP, "install", *OFFLINE, "--no-compile", "--target", "site", requirement], check=True)
    environment = os.environ | {"PYTHONPATH": str(Path("site").resolve())}
    assert "site" in Path(run_python("import fastrevisit; print(fastrevisit.__file__)", env=environment).stdout).parts
    return environment


def test_a_wheel_runs_with_nowhere_to_cache(source):
    subprocess.run([*PIP, "wheel", *OFFLINE, source], check=True)
    environment = install(next(Path().glob("fastrevisit-*")))
    # A file where each cache folder would go stops even root.
    for package in Path("site/fastrevisit/kernels").resolve().rglob("__init__.py"):
        blocked = package.with_name("__pycache__")
        blocked.touch()
    environment |= dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(blocked))
    finished = run(f"revisit {SSO_FLAGS}", env=environment)
    assert "59.53 h" in finished.stdout
    assert "compiling" in finished.stderr and "NUMBA_CACHE_DIR" in finished.stderr


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_install_from_a_git_url(source):
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in ("init -q", "add .", "commit -q -m source"):
        subprocess.run([*git, *words.split()], check=True)
    environment = install(f"git+{source.as_uri()}")
    printed = subprocess.run(["site/bin/fastrevisit", "--version"], env=environment, capture_output=True, text=True)
    assert fr.__version__ in printed.stdout
    modules = {path.relative_to(source / "src") for path in (source / "src").rglob("*.py")}
    assert all(("site" / module).exists() for module in modules)


def test_the_public_names():
    names = "InputError Result __version__ accesses load plot revisit smallest_constellation sweep sweep_file"
    assert sorted(fr.__all__) == names.split()
    assert all(getattr(fr, name) for name in fr.__all__)
