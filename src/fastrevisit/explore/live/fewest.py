"""The fewest satellites that meet the requirement somewhere in a live view."""

from collections.abc import Iterator
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from ...api.result import value_in_words
from ...api.sweeps import sweep
from ...errors import InputError, without_notices
from ...sizing.question import DEFAULT_MOST_SATELLITES
from ...sizing.smallest import smallest_constellation
from ...study.schema.parameters import PARAMETERS
from ...study.window import FIVE_YEARS
from ...study.wording import amount, is_time, meeting, setting
from ...text.spelling import counted
from ..fields import NUMBERS
from ..notices import as_notes, noted_in
from ..scene import Scene
from .space import LiveSpace

STRIDES = (16, 4, 1)  # each tries every so many of the map's columns and rows
MOST_SECONDS = 20  # for a finer try, by the time of the last
DROPS = np.arange(1, 21) / 4  # km below the answer, at which it is checked
_NOT_CHOICES = ("latitude", "longitude", "percentile")  # the requirement must hold all along these


class Fewest(NamedTuple):
    words: str
    settings: dict[str, Any] | None = None  # of the answer, once it is final


def _size(scene: Scene, axes: dict[str, np.ndarray], most: int) -> Any:
    design: dict[str, Any] = scene.settings | axes
    is_star = getattr(design.pop("walker", None), "star", False)
    return smallest_constellation(
        **design,
        require={scene.metric: scene.requirement or 0},
        walker="star" if is_star else "delta",
        max_satellites=most,
        progress=False,
    )


def _worst_place(design: dict[str, Any], places: dict[str, Any], metric: str) -> dict[str, Any]:
    if not places:
        return {}
    results = sweep(**design | places, metrics=[metric], progress=False)[metric]
    badness = results if is_time(metric) else -results
    worst = results.isel(badness.argmax(...))
    return {name: worst[name].item() for name in places}


def _margin_in_words(scene: Scene, design: dict[str, Any]) -> str:
    """Return a sentence on how little lower the design fails, or "" if it holds at every drop.

    The very smallest pattern often sits on a repeat orbit, and fails just beside it.
    """
    if "altitude" not in design:
        return ""
    lower = (design["altitude"] - DROPS).clip(NUMBERS["altitude"].low)
    with without_notices():
        results = sweep(**design | {"altitude": lower}, metrics=[scene.metric], progress=False)
    values = results[scene.metric]
    meets = meeting(values, scene.metric, scene.requirement)
    failing = values["altitude"][~meets.all([name for name in meets.dims if name != "altitude"])]
    if not failing.size:
        return ""
    drop = design["altitude"] - failing.max().item()
    return (
        f" It fails {drop:.3g} km lower, so its altitude must be held; `fastrevisit size "
        "--altitude-margin` finds one with room."
    )


def _answer(scene: Scene, axes: dict[str, np.ndarray], best: dict[str, Any]) -> Fewest:
    places = {name: axis for name, axis in axes.items() if name in _NOT_CHOICES}
    chosen = {name: float(best[name]) for name in axes if name not in places}
    design = scene.settings | chosen | {"walker": PARAMETERS["walker"].parse(best["walker"])}
    design |= _worst_place(design, places, scene.metric)

    words = f"Fewest: {counted(best['satellites'], 'satellite')}, as Walker {best['walker']}"
    if chosen:
        words += f" at {' and '.join(setting(name, value) for name, value in chosen.items())}"
    words += f", with {value_in_words(scene.metric, best[scene.metric])}"
    words += f" over {amount('days', design.get('days', FIVE_YEARS))}."
    if places:
        words += f" That holds at each {' and '.join(places)} of the map; the pin is at the worst."
    return Fewest(words + _margin_in_words(scene, design), design)


def _tried(axes: dict[str, np.ndarray], stride: int) -> str:
    """Return a sentence on how few of the map's designs were tried, or "" if all were."""
    lengths = [str(len(axis)) for name, axis in axes.items() if name not in _NOT_CHOICES]
    if stride == 1 or not lengths:
        return ""
    return f" Only {' × '.join(lengths)} of the map's designs were tried; zoom in to try others."


def fewest(space: LiveSpace, scene: Scene) -> Iterator[Fewest]:
    """Search the view for the fewest satellites, and yield its progress and then its answer.

    The search goes from a few of the map's designs to all of them, for as long as that stays quick.
    """
    if scene.requirement is None:
        raise InputError("the fewest satellites for what? Give a requirement beside the result")
    keywords = space.keywords(scene)
    whole = {name: keywords[name] for name in scene.axes}
    choices = [name for name in whole if name not in _NOT_CHOICES]
    most = DEFAULT_MOST_SATELLITES
    notices: list[str] = []
    for stride in STRIDES:
        axes = whole | {name: whole[name][::stride] for name in choices}
        notices.clear()
        started = perf_counter()
        with noted_in(notices):
            table = _size(scene, axes, most)
        next_seconds = (perf_counter() - started) * 4 ** len(choices)
        if len(table):
            most = int(table["satellites"].iloc[0])
        if stride == 1 or not choices or next_seconds > MOST_SECONDS:
            break
        if len(table):
            yield Fewest(f"{counted(most, 'satellite')} will do. Looking closer for fewer…")

    remarks = f"{_tried(axes, stride)} {as_notes(notices)}".rstrip()
    if table.empty:
        yield Fewest(f"No pattern of up to {most} satellites meets the requirement here.{remarks}")
        return
    answer = _answer(scene, axes, table.to_dict("records")[0])
    yield answer._replace(words=answer.words + remarks)
