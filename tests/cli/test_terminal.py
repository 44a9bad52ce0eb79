"""What people see: grouped help, a rounded table on a terminal, and no escape code from a user's
text.
"""

import io
import json
import os
import re
import subprocess
import tomllib
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pytest
from commands import COMMAND, SSO_FLAGS, run
from designs import SSO
from hypothesis import given
from hypothesis import strategies as st

import fastrevisit as fr
from fastrevisit.errors import printable
from fastrevisit.study.study import Study
from fastrevisit.study.sweep import Sweep
from fastrevisit.study.sweepfile import to_toml

pty = pytest.importorskip("pty")

CODES = "\x1b]0;title\x07\x1b[2J\x9b31m"
ESCAPED = r"\u001b]0;title\u0007\u001b[2J\u009b31m"
CONTROL = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f]")


def on_a_terminal(words, *more, status=0):
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        [*COMMAND, *words.split(), *more], stdout=terminal, stderr=terminal
    ) as process:
        os.close(terminal)
        printed = b""
        with suppress(OSError):  # how Linux ends a terminal's output
            while part := os.read(screen, 65536):
                printed += part
    os.close(screen)
    assert process.returncode == status, printed
    return printed.decode().replace("\r\n", "\n")


def test_help_groups_flags_by_subject():
    sections = dict(
        re.findall(r"^(\w[\w ]+):\n((?:  .*\n)+)", run("sweep --help").stdout, re.MULTILINE)
    )
    subject_of = {
        flag: subject
        for subject, text in sections.items()
        for flag in re.findall(r"(?m)^  (-[-\w]+)", text)
    }
    assert subject_of["--altitude"] == subject_of["--satellites"] == "Orbit and constellation"
    assert subject_of["--latitude"] == subject_of["--days"] == "Target and window"
    assert [subject_of[flag] for flag in ("--swath", "-o", "--sel")] == [
        "Sensor",
        "Output",
        "Picture",
    ]
    assert [flag for flag, subject in subject_of.items() if subject == "Other"] == ["-h"]


def test_accesses_are_a_rounded_table_on_a_terminal_and_csv_in_a_pipe():
    words, table = f"accesses {SSO_FLAGS} --longitude -3.7", fr.accesses(**SSO, longitude=-3.7)
    header, *rows, window = on_a_terminal(words).splitlines()
    assert window == "The window is 60 days."
    assert header.split() == list(table) and len(rows) == len(table)
    assert {len(row) for row in rows} == {len(header)} and len(header) <= 80
    first = table.iloc[0]
    moment = str(first.start_utc.round("s").tz_localize(None)).split()
    assert rows[0].split()[:6] == ["-3.7", "0", f"{first.start:.3f}", f"{first.end:.3f}", *moment]
    assert pd.read_csv(io.StringIO(run(words).stdout)).start.tolist() == pytest.approx(
        table.start.tolist(), rel=1e-14
    )


def test_a_long_table_says_what_it_leaves_out():
    count = len(fr.accesses(**SSO, days=1))
    *_, left_out, window = on_a_terminal(f"accesses {SSO_FLAGS} --days 1").splitlines()
    assert f"and {count - 1000:,} more" in left_out
    assert window == "The window is 1 day."


def test_escape_codes_in_a_name_stay_text():
    Path("fleet.csv").write_text(f'name,altitude,inclination\n"A{CODES}\nB",500,50\n', "utf-8")
    words = "accesses --satellites fleet.csv --latitude 0 --longitude 0 --half-angle 60 --days 3"
    shown, piped = on_a_terminal(words), run(words).stdout
    assert (
        rf"A{ESCAPED}\u000aB" in shown
        and f"A{ESCAPED}\nB" in piped
        and not CONTROL.search(shown + piped)
    )
    assert json.loads(on_a_terminal(f"{words} --json"))[0]["name"] == f"A{CODES}\nB"


def test_escape_codes_in_a_title_and_a_file_name_stay_text():
    shown = on_a_terminal(f"sweep {SSO_FLAGS} --no-progress --title", CODES, "-o", f"{CODES}.nc")
    shown += on_a_terminal("info", f"{CODES}.nc")
    assert shown.count(f"{ESCAPED}.nc") == 2 and not CONTROL.search(shown)
    assert tomllib.loads(shown.partition("# The stored sweep")[2])["title"] == CODES


@pytest.mark.parametrize("words", ["sweep", "revisit", f"accesses {SSO_FLAGS} --satellites"])
def test_escape_codes_in_an_error_stay_text(words):
    shown = on_a_terminal(words, CODES, status=2)
    assert "title" in shown and not CONTROL.search(shown)


def test_escape_codes_in_python_messages_stay_text(caplog):
    Path(f"{CODES}.toml").write_bytes(b'title = "\xe9"')
    with pytest.raises(fr.InputError, match=re.escape(ESCAPED)):
        fr.sweep_file(f"{CODES}.toml")
    assert ESCAPED in caplog.messages[0]


@given(st.text(st.characters(max_codepoint=0xA0), min_size=1))
def test_a_printed_sweep_keeps_its_meaning(title):
    printed = printable(to_toml(Sweep(Study({}), title=title)))
    assert tomllib.loads(printed)["title"] == title and not CONTROL.search(printed)


@pytest.mark.parametrize("command", ["sweep --days 30,60", "size --max-revisit 24"])
def test_a_progress_bar_goes_into_a_pipe_only_if_asked(command):
    assert run(f"{command} {SSO_FLAGS}").stderr == ""
    assert "100%" in run(f"{command} {SSO_FLAGS} --progress").stderr
