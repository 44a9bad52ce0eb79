"""Savings that only the command can make, since it owns its process."""

import gc


def collect_garbage_rarely() -> None:
    gc.set_threshold(100_000)  # imports and compiles make many objects, and little garbage


def skip_collection_at_exit() -> None:
    gc.freeze()  # or Python searches every module for garbage as it exits
