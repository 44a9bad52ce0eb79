"""Work on another thread, which Ctrl-C may interrupt at any moment."""

import sys
import threading
import time
from contextlib import closing, suppress
from itertools import count

import pytest
from commands import run_python
from designs import SSO

from fastrevisit.runners.local import Runner


@pytest.mark.parametrize("moment", range(40))
def test_an_interrupt_after_any_call_leaves_no_lock_held(moment):
    events = count()

    def interrupt(frame, event, argument):
        if event == "c_return" and next(events) == moment:  # where Python looks for signals
            raise KeyboardInterrupt

    def consume():
        outcomes = Runner(threads=1).in_background(abs, count())
        with suppress(KeyboardInterrupt), closing(outcomes):
            next(outcomes)
            sys.setprofile(interrupt)
            for _ in outcomes:
                pass

    consumer = threading.Thread(target=consume, daemon=True)
    consumer.start()
    consumer.join(timeout=10)
    assert not consumer.is_alive()


def test_the_work_runs_only_a_little_ahead():
    started = []
    with closing(Runner(threads=1).in_background(started.append, count())) as outcomes:
        next(outcomes)
        time.sleep(0.1)
        assert len(started) <= 3


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize("call", ["revisit", "sweep"])
def test_a_notebooks_interrupt_stops_the_kernels(call):
    run_python(f"""
import _thread, signal, sys, threading, time
import fastrevisit as fr

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts deaf to it

def is_in_the_kernels():
    return any(frame.f_code.co_name == "_run_workers" for frame in sys._current_frames().values())

def interrupt():
    while not is_in_the_kernels():
        time.sleep(0.01)
    _thread.interrupt_main()

threading.Thread(target=interrupt, daemon=True).start()
try:
    fr.{call}(**{SSO}, walker="100000/100/1", days=3660, method="grid")
except KeyboardInterrupt:
    for thread in threading.enumerate():
        if thread.name == "fastrevisit":
            thread.join(timeout=60)
            assert not thread.is_alive()
""")
