"""Waiting for something to happen, however long or short a time that takes."""

import sys
import time

PATIENCE = 240  # seconds


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.002)


def is_running(function_name):
    """Return whether some thread is in a function of this name, and in no deeper Python."""
    return any(frame.f_code.co_name == function_name for frame in sys._current_frames().values())


def is_in_the_kernels():
    return is_running("_run_workers")
