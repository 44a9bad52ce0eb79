"""What a map says, in words: how many of its designs meet the requirement, and which is best."""

import numpy as np

from ...api.result import value_in_words
from ...study.schema.metrics import METRICS
from ...study.wording import bound_in_words, is_time, meeting, running_time, setting
from ..scene import Frame


def best_cell(frame: Frame) -> tuple[int, int] | None:
    """Return the column and row of the best cell, or None if no computed cell is finite."""
    merit = -frame.values if is_time(frame.scene.metric) else frame.values
    has_value = frame.cells.is_computed & np.isfinite(frame.values)
    if not has_value.any():
        return None
    up, across = np.unravel_index(np.where(has_value, merit, -np.inf).argmax(), merit.shape)
    return int(across), int(up)


def _count_in_words(frame: Frame, requirement: float) -> str:
    metric = frame.scene.metric
    values = frame.values[frame.cells.is_computed]
    count = np.count_nonzero(meeting(values, metric, requirement))
    bound = bound_in_words(metric, requirement)
    designs = f"{len(values):,} designs"
    if frame.done < 1:
        designs += " so far"
    if count == 0:
        return f"None of the {designs} meets the requirement of {bound}."
    verb = "meets" if count == 1 else "meet"
    return f"{count:,} of the {designs} {verb} the requirement of {bound}."


def _why_no_best(frame: Frame, lost: float) -> str:
    metric = frame.scene.metric
    if lost and not METRICS[metric].survives_loss:
        return f"With satellites lost, the {METRICS[metric].title} has no value."
    if frame.done < 1:
        return "No design so far has a finite value."
    return "No design here has a finite value; the legend says why."


def verdict(frame: Frame, requirement: float | None, lost: float = 0) -> str:
    sentences = []
    if requirement is not None:
        sentences.append(_count_in_words(frame, requirement))
    cell = best_cell(frame)
    if cell is None:
        return "\n".join([*sentences, _why_no_best(frame, lost)])

    across, up = cell
    value = value_in_words(frame.scene.metric, frame.values.item(up, across))
    x = setting(frame.x.name, frame.x.values.item(across))
    y = setting(frame.y.name, frame.y.values.item(up))
    best = "The best" if frame.done == 1 else "The best so far"
    return "\n".join([*sentences, f"{best} is {value}, at {x} and {y}."])


def progress_in_words(frame: Frame) -> str:
    computed = np.count_nonzero(frame.cells.is_computed)
    words = f"Refining… {computed:,} of {frame.values.size:,} designs"
    if frame.done >= 0.01:
        words += f" ({int(100 * frame.done)}%)"
    if computed > 1:  # the first may have waited for a compile
        left = running_time(max(frame.cells.seconds_left, 1), decimals=0)
        words += f", about {left} left"
    return words
