"""A file that is overwritten keeps its permissions."""

import os
import stat
from pathlib import Path

import pytest
from commands import SSO_FLAGS, run

from fastrevisit.text.paths import replacing

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs POSIX modes")


def mode(path):
    return stat.S_IMODE(os.stat(path).st_mode)


@pytest.mark.parametrize("original", [0o600, 0o664, 0o444])
def test_the_mode_is_kept_and_the_draft_is_private(original):
    path = Path("table.csv")
    path.touch()
    path.chmod(original)
    with replacing(path) as draft:
        draft.write_text("new")
        assert mode(draft) == 0o600
    assert (mode(path), path.read_text()) == (original, "new")


def test_a_new_file_has_the_usual_mode():
    Path("usual").touch()
    with replacing(Path("new")) as draft:
        draft.write_text("new")
    assert mode("new") == mode("usual")


@pytest.mark.parametrize(
    ("words", "names"),
    [
        (f"accesses {SSO_FLAGS} --longitude 0 -o out.csv", ["out.csv"]),
        (f"sweep {SSO_FLAGS} --days 30,60 -o out.nc --plot out.png", ["out.nc", "out.png"]),
    ],
)
def test_every_output_keeps_its_mode(words, names):
    for name in names:
        Path(name).touch(0o600)
    run(words)
    assert all(mode(name) == 0o600 and os.path.getsize(name) for name in names)
