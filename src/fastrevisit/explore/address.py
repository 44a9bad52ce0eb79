"""The view and its pins, as the query of the page's address.

It holds only what can be typed on the page. For what came from files it has a digest, which shows
whether the explorer that opens it was given the same.
"""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import isfinite
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlencode

from ..errors import InputError, refuse, show
from ..study.inputs import INPUTS
from ..study.schema.plot_options import parse_plot_options
from ..text.values import parse_count, parse_number
from .fields import as_text, can_be_typed, read_field, with_setting
from .live.edits import DEFAULT_SENSOR
from .live.mapper import NARROWEST
from .live.space import LiveSpace
from .scene import Scene, Span
from .spaces import Space

Settings = dict[str, Any]
_OF_THE_VIEW = ("x", "y", "metric", "requirement", "pin", "files")
_FROM_A_FILE = "file-"  # then a number: which of the command line's regions
_OTHER_FILES = (
    "the address was made with other files on the command line than this explorer has, so its "
    "numbers may differ"
)


class Visit(NamedTuple):
    """What an address asks for: a scene and its pins, with any message about the address."""

    scene: Scene
    pins: Sequence[Settings] = ()
    problem: str = ""


def _encoded(pairs: Sequence[tuple[str, str]]) -> str:
    return urlencode(pairs, safe="/:,")


def _from_files(space: LiveSpace) -> Settings:
    """Return the first scene's settings that have no field on the page, such as a fleet."""
    return {
        name: value for name, value in space.start.settings.items() if name not in space.parameters
    }


def _digest(space: Space) -> str:
    """Return a short hash of what the space took from files, or "" if it took nothing."""
    if isinstance(space, LiveSpace):
        outlines = [
            region.extent.wkb for region in space.regions.values() if not can_be_typed(region)
        ]
        contents: Any = [*sorted(_from_files(space).items()), *outlines]
    else:
        contents = space.stored_sweep
    return hashlib.sha256(ascii(contents).encode()).hexdigest()[:8] if contents else ""


def _live_text(space: LiveSpace, name: str, value: Any) -> str:
    if name == "region" and not can_be_typed(value):
        return f"{_FROM_A_FILE}{list(space.regions).index(str(value)) + 1}"
    return as_text(value)


def _pairs(space: Space, settings: Settings) -> list[tuple[str, str]]:
    if not isinstance(space, LiveSpace):
        return [(name, str(index)) for name, index in settings.items()]
    typed = [name for name in INPUTS if name in settings and name in space.parameters]
    return [(name, _live_text(space, name, settings[name])) for name in typed]


def _live_value(space: LiveSpace, name: str, text: str) -> Any:
    if name not in space.parameters:
        raise InputError(f"{show(name)} is not a field of this page")
    if name != "region" or not text.startswith(_FROM_A_FILE):
        return read_field(name, text, {})
    regions = {
        f"{_FROM_A_FILE}{place}": each for place, each in enumerate(space.regions.values(), 1)
    }
    if text not in regions:
        raise InputError("its region came from a file, which this explorer was not given")
    return regions[text]


def _settings(space: Space, pairs: Mapping[str, str], settings: Settings) -> Settings:
    """Return the settings with the names and texts of an address read in over them."""
    for name, text in pairs.items():
        if isinstance(space, LiveSpace):
            settings = with_setting(settings, name, _live_value(space, name, text))
        elif name in space.coordinates:
            last = len(space.coordinates[name]) - 1
            settings = settings | {name: parse_count(name, text, last, least=0)}
        else:
            raise InputError(f"{show(name)} is not an axis of this file")
    return settings


def _span(space: Space, side: str, text: str) -> Span:
    name, *ends = text.split(":")
    if name not in space.axes or len(ends) not in (0, 2):
        raise refuse(side, text, f"must be an axis and its ends, of {', '.join(space.axes)}")
    if not ends:
        return space.whole(name)
    lowest, highest = space.limits(name)
    low, high = (parse_number(side, end) for end in ends)
    span = Span(name, max(low, lowest), min(high, highest))
    if not (isfinite(span.high - span.low) and span.high - span.low >= NARROWEST / 2):
        raise refuse(side, text, "an axis runs from a lower number to a higher one")
    return span


def _read(space: Space, pairs: list[tuple[str, str]]) -> Visit:
    given = dict(pairs)
    # The page writes the whole view. An address that is typed changes only what it names.
    is_whole = {"x", "y", "metric"} <= given.keys()
    unchanging = _from_files(space) if isinstance(space, LiveSpace) else space.start.settings
    scene = replace(space.start, settings=unchanging, requirement=None) if is_whole else space.start

    x, y = (
        _span(space, side, given[side]) if side in given else getattr(scene, side) for side in "xy"
    )
    if x.name == y.name:
        raise refuse("y", y.name, "must differ from x")
    scene = replace(scene, x=x, y=y) if is_whole else space.with_axes(scene, x, y)
    asked = {"metric": given.get("metric", scene.metric), "requirement": given.get("requirement")}
    options = parse_plot_options(asked, (), space.metrics)
    own = {name: text for name, text in given.items() if name not in _OF_THE_VIEW}
    typed = replace(scene, settings=_settings(space, own, scene.settings), **options)
    if isinstance(space, LiveSpace) and not is_whole and DEFAULT_SENSOR not in own:
        typed = space.after_edit(scene, typed)

    texts = [text for name, text in pairs if name == "pin"]
    pins = [_settings(space, dict(parse_qsl(text)), unchanging) for text in texts]
    has_other_files = is_whole and given.get("files", "") != _digest(space)
    return Visit(typed, pins, f"Note: {_OTHER_FILES}." if has_other_files else "")


def read_address(space: Space, arguments: Mapping[str, Sequence[bytes]]) -> Visit:
    """Return the visit that the query of an address asks for.

    An address that cannot be read gives the first view, with a message that says why.
    """
    pairs = [
        (name, value.decode(errors="replace"))
        for name, values in arguments.items()
        for value in values
        if not name.startswith("bokeh-")
    ]
    try:
        return _read(space, pairs)
    except InputError as error:
        return Visit(space.start, problem=f"This is not the view in the address: {error}.")


class Addresses:
    def __init__(self, space: Space) -> None:
        self._space = space
        self._digest = _digest(space)

    def query(self, scene: Scene, pins: Sequence[Settings]) -> str:
        pairs = [
            (side, f"{span.name}:{as_text(float(span.low))}:{as_text(float(span.high))}")
            for side, span in (("x", scene.x), ("y", scene.y))
        ]
        pairs.append(("metric", scene.metric))
        if scene.requirement is not None:
            pairs.append(("requirement", as_text(scene.requirement)))
        pairs += [pair for pair in _pairs(self._space, scene.settings) if pair[0] not in scene.axes]
        pairs += [("pin", _encoded(_pairs(self._space, settings))) for settings in pins]
        if self._digest:
            pairs.append(("files", self._digest))
        return _encoded(pairs)
