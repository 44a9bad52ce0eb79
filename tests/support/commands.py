"""Running the real command: in this process, or in its own where that is what is tested."""

import io
import logging
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from fastrevisit.cli.main import run_command

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "fastrevisit"]
SSO_FLAGS = "--altitude 500 --inclination sso --latitude 40 --half-angle 45"


def _pipe():
    return io.TextIOWrapper(io.BytesIO(), "utf-8", "backslashreplace", write_through=True)


def run(words, *more, status=0):
    words = [*words.split(), *map(str, more)]
    stdout, stderr = _pipe(), _pipe()
    notices = logging.StreamHandler(stderr)  # pytest's own handlers keep Python from printing them
    logging.getLogger("fastrevisit").addHandler(notices)
    try:
        with redirect_stdout(stdout), redirect_stderr(stderr):
            code = run_command(words)
    finally:
        logging.getLogger("fastrevisit").removeHandler(notices)
    printed = (stream.buffer.getvalue().decode() for stream in (stdout, stderr))
    finished = subprocess.CompletedProcess(words, code, *printed)
    assert finished.returncode == status, finished.stderr
    return finished


def run_process(words, *more, status=0, command=COMMAND, **options):
    command = [*command, *words.split(), *map(str, more)]
    finished = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert finished.returncode == status, finished.stderr
    assert "Traceback" not in finished.stderr
    return finished


def command_after(program):
    """Return the command, in a process that runs this program first."""
    return [sys.executable, "-c", f"{program}\nfrom fastrevisit.cli.main import main\nmain()"]


def run_python(program, **options):
    command = [sys.executable, *(["-c", program] if isinstance(program, str) else [program])]
    finished = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert finished.returncode == 0, finished.stderr
    return finished
