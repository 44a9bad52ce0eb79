"""Work on another thread, which Ctrl-C may interrupt at any moment."""

import sys
import threading
from contextlib import closing, suppress
from itertools import count, islice

import pytest
from commands import run_python
from designs import ENDLESS
from waiting import wait_until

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
    assert not consumer.is_alive() and next(events) > moment


def test_the_work_runs_two_items_ahead_and_no_further():
    taken, leads = [], []

    def work(item):
        leads.append(item - len(taken))
        return item

    with closing(Runner(threads=1).in_background(work, count())) as outcomes:
        for item in islice(outcomes, 50):
            wait_until(lambda ahead=item + 2: len(leads) > ahead)
            taken.append(item)
    assert taken == list(range(50)) and max(leads[:52]) <= 3 and len(leads) <= 53


@pytest.mark.system
@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize("call", ["revisit", "sweep"])
def test_a_notebooks_interrupt_stops_the_kernels(call):
    finished = run_python(f"""
import _thread, signal, threading
import fastrevisit as fr
from waiting import is_in_the_kernels, wait_until

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts deaf to it


def interrupt():
    wait_until(is_in_the_kernels)
    _thread.interrupt_main()

threading.Thread(target=interrupt, daemon=True).start()
try:
    fr.{call}(**{ENDLESS})
except KeyboardInterrupt:
    for thread in threading.enumerate():
        if thread.name == "fastrevisit":
            thread.join(timeout=60)
            assert not thread.is_alive()
    print("stopped")
""")
    assert finished.stdout == "stopped\n"
