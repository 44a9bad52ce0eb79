"""Where the recurrences of an instant fall in the window."""

from typing import NamedTuple

import numpy as np

from ..geometry.numerics import clamp
from ..runtime.compiler import inline
from ..runtime.units import INSTANT


class Window(NamedTuple):
    length: float
    step: float
    instantaneous: bool  # accesses take no time in it
    time_margin: float  # under erosion, how far they may move


@inline
def first_after_start(window: Window, time: float) -> float:
    """The first recurrence of an instant that comes after the window opens."""
    return np.floor((INSTANT - time) / window.step) + 1


@inline
def first_after_end(window: Window, time: float) -> float:
    return np.ceil((window.length - time) / window.step)


@inline
def time_inside(window: Window, start: float, stop: float) -> float:
    """Total time that all recurrences of an interval spend inside the window."""
    whole_steps = np.floor(window.length / window.step)
    rest = window.length - whole_steps * window.step
    start_steps, stop_steps = np.floor(start / window.step), np.floor(stop / window.step)
    in_rest = min(stop - stop_steps * window.step, rest) - min(
        start - start_steps * window.step, rest
    )
    return whole_steps * (stop - start) + (stop_steps - start_steps) * rest + in_rest


@inline
def next_edge_crossing(window: Window, start: float, stop: float, share: float) -> float:
    """How far along a line of times, beyond `share`, a recurrence next meets an end of the window."""
    if abs(stop - start) < 1e-6:
        return 1.0
    sign = 1.0 if stop > start else -1.0
    now = sign * (start + share * (stop - start)) + 1e-7
    opening = (np.floor((now - sign * INSTANT) / window.step) + 1) * window.step + sign * INSTANT
    closing = (
        np.floor((now - sign * window.length) / window.step) + 1
    ) * window.step + sign * window.length
    return clamp((sign * min(opening, closing) - start) / (stop - start), share + 1e-12, 1.0)
