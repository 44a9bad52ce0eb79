"""Print the path of this machine's newest or oldest Python that the project supports.

python tools/find_python.py newest|oldest
"""

import os
import re
import subprocess
import sys
from pathlib import Path

OLDEST_SUPPORTED = (3, 11)
# Debian splits ensurepip off, and without it there is no venv. Few libraries have wheels for a
# pre-release.
PROBE = (
    "import ensurepip, sys; assert sys.version_info.releaselevel == 'final'; "
    "print(*sys.version_info[:3])"
)


def candidates():
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    yield Path(sys.executable)
    for folder in [*map(Path, os.get_exec_path()), *pyenv.glob("versions/*/bin")]:
        yield from (
            path for path in folder.glob("python3.*") if re.fullmatch(r"python3\.\d+", path.name)
        )


def supported_pythons():
    """By version."""
    found = {}
    for path in candidates():
        try:
            answer = subprocess.run([path, "-c", PROBE], capture_output=True, check=True)
        except (OSError, subprocess.CalledProcessError):
            continue
        version = tuple(map(int, answer.stdout.split()))
        if version >= OLDEST_SUPPORTED:
            found.setdefault(version, path)
    return found


if __name__ == "__main__":
    pythons = supported_pythons()
    print(pythons[{"newest": max, "oldest": min}[sys.argv[1]](pythons)])
