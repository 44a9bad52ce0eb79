"""Work on another thread, which Ctrl-C may interrupt at any moment."""

import sys
import threading
import time
from contextlib import closing, suppress
from itertools import count

import pytest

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
