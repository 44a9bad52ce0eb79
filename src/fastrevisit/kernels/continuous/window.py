"""Where the recurrences of an instant fall in the window.

Whatever happens at time t happens again at t + k * step, for every whole k: its kth *recurrence*.
Times are in seconds from the start of the window.
"""

from typing import NamedTuple

import numpy as np

from ...units import DAY, HOUR
from ..geometry.footprint import Sensor
from ..geometry.numerics import clamp
from ..geometry.orbit import Orbit
from ..geometry.pass_bounds import approach_time_margin
from ..runtime.compiler import inline
from ..runtime.records import INSTANT, Design


class Window(NamedTuple):
    """The analysis window, and how a design's accesses recur in it."""

    length: float
    step: float  # of the lattice
    instantaneous: bool  # accesses take no time
    time_margin: float  # how far such an access may move, within a latitude margin
    deadline: float  # inf if there is none


@inline
def make_window(design: Design, orbit: Orbit, sensor: Sensor, step: float) -> Window:
    """Return a design's window, for a lattice with this step."""
    time_margin, _ = approach_time_margin(orbit, sensor)
    return Window(
        design.days * DAY, step, sensor.instantaneous, time_margin, design.deadline * HOUR
    )


@inline
def requests_that_count(window: Window) -> Window:
    """Return the part of the window whose requests have their deadline inside it."""
    length = window.length - window.deadline
    return Window(length, window.step, window.instantaneous, window.time_margin, window.deadline)


@inline
def look_ahead_for(window: Window, limit: float) -> float:
    """Return how far to seek a next access, if no wait over `limit` need be measured."""
    # A gap one step longer than the window has a recurrence that spans the whole of it.
    return min(window.length, limit + 1.0) + window.step


@inline
def first_after_start(window: Window, time: float) -> float:
    """Return k for an instant's first recurrence after the window opens."""
    return np.floor((INSTANT - time) / window.step) + 1


@inline
def first_after_end(window: Window, time: float) -> float:
    """Return k for an instant's first recurrence at or after the window's end."""
    return np.ceil((window.length - time) / window.step)


@inline
def time_inside(window: Window, start: float, stop: float) -> float:
    """Return the total time that all recurrences of a span of time spend inside the window."""
    # Each whole step of the window holds the span's length once. Then a part of a step remains.
    whole_steps = np.floor(window.length / window.step)
    remainder = window.length - whole_steps * window.step
    start_steps = np.floor(start / window.step)
    stop_steps = np.floor(stop / window.step)
    start_in_remainder = min(start - start_steps * window.step, remainder)
    stop_in_remainder = min(stop - stop_steps * window.step, remainder)
    in_remainder = stop_in_remainder - start_in_remainder
    return whole_steps * (stop - start) + (stop_steps - start_steps) * remainder + in_remainder


@inline
def next_edge_crossing(window: Window, start: float, stop: float, share: float) -> float:
    """Return how far along a line of times some recurrence next meets an end of the window.

    The line runs from `start` to `stop`. The result is a share of it, from beyond `share` up to 1.
    """
    if abs(stop - start) < 1e-6:
        return 1.0
    # Time is mirrored for a falling line, so that the next crossing is always the earliest.
    if stop > start:
        sign = 1.0
    else:
        sign = -1.0
    now = sign * (start + share * (stop - start)) + 1e-7
    steps_to_opening = np.floor((now - sign * INSTANT) / window.step) + 1
    steps_to_closing = np.floor((now - sign * window.length) / window.step) + 1
    opening = steps_to_opening * window.step + sign * INSTANT
    closing = steps_to_closing * window.step + sign * window.length
    crossing = sign * min(opening, closing)
    return clamp((crossing - start) / (stop - start), share + 1e-12, 1.0)
