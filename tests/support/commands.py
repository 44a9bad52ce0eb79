"""Running the real command in its own process."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "fastrevisit"]
SSO_FLAGS = "--altitude 500 --inclination sso --latitude 40 --half-angle 45"


def run(words, *more, status=0, **options):
    command = [*COMMAND, *words.split(), *map(str, more)]
    finished = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert finished.returncode == status, finished.stderr
    assert "Traceback" not in finished.stderr
    return finished


def run_python(program, **options):
    command = [sys.executable, *(["-c", program] if isinstance(program, str) else [program])]
    finished = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert finished.returncode == 0, finished.stderr
    return finished
