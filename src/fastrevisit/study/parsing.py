"""Parsing the inputs that were given, each on its own."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import InputError, refuse
from ..text.values import parse_text
from .fleets.fleet import MOST_TO_PICK_FROM, parse_fleet
from .fleets.members import FLEETS
from .inputs import LISTINGS, unknown_name
from .labels import plain_value
from .regions.region import is_geometry, split_region
from .schema.axes import is_collection, is_one_area, is_range, parse_scalar_or_axis
from .schema.kinds import Area, Parameter
from .schema.parameters import PARAMETERS
from .study import Values

_OPTIONS = ("designs", "metrics", "threads", "output", "progress", "scheduler")
_USE_A_SWEEP = "a sweep takes several: use fr.sweep, or the command `fastrevisit sweep`"


def _suggest_a_sweep(parameter: Parameter, value: Any, error: InputError) -> InputError:
    """Return the error for a bad single value, and suggest a sweep if it looks like several."""
    if is_one_area(parameter, value):
        return error
    if is_collection(value) or is_range(parameter, value):
        problem = "must be a single value here"
        if parameter.default:
            problem += f", such as {plain_value(parameter.default)!r}"
        return refuse(parameter.name, value, f"{problem}; {_USE_A_SWEEP}")
    if isinstance(value, str) and "," in value:
        return InputError(f"{error}. If it is a list, {_USE_A_SWEEP}")
    return error


def _regions_split(region: Any, folder: Path, split_by: str) -> list[Any] | None:
    """Return the regions with each file or geometry split by the property `split_by`.

    Other items, such as bands, stay as they are. Return None if no item has features to split.
    """
    is_list = is_collection(region) and not is_geometry(region)
    items = list(region) if is_list else [region]
    parts = [split_region(item, folder, split_by) for item in items]
    if not any(parts):
        return None
    return [each for item, split in zip(items, parts, strict=True) for each in split or [item]]


def _with_regions_split(
    given: Mapping[str, Any], sweepable: Any, folder: Path, given_elsewhere: Mapping[str, Any]
) -> Mapping[str, Any]:
    """Return the given inputs with `split_by` applied to their region, and then removed.

    A sweep file's `split_by` also applies to a file that overrides the sweep file's region.
    """
    if "split_by" not in given and "split_by" not in given_elsewhere:
        return given
    others = dict(given)
    own = others.pop("split_by", None)
    split_by = given_elsewhere.get("split_by") if own is None else own
    if split_by is None:
        return others
    split_by = parse_text("split_by", split_by)
    if "region" not in sweepable:
        raise refuse("split_by", split_by, f"it makes several regions, and {_USE_A_SWEEP}")

    if others.get("region") is not None:
        regions = _regions_split(others["region"], folder, split_by)
        if regions is not None:
            return others | {"region": regions}
        is_needless = own is None and given_elsewhere.get("region") is not None
    else:
        is_needless = own is None or given_elsewhere.get("region") is not None
    if not is_needless:
        raise refuse("split_by", split_by, "it splits a region's file, and none is given")
    return others


def parse_values(
    given: Mapping[str, Any],
    sweepable: Any = PARAMETERS,
    folder: Path = Path(),
    given_elsewhere: Mapping[str, Any] = {},
) -> Values:
    """Parse and check each value on its own. None stands for a value that is not given.

    Only the parameters named in `sweepable` may be axes. Relative paths start at `folder`.
    `given_elsewhere` holds other inputs of the same study: an `only` there, or a table of designs
    that may have one, lets a fleet be larger, as an `only` in `given` does.
    """
    has_only = given.get("only") is not None or given_elsewhere.get("only") is not None
    picks_from_fleets = has_only or given_elsewhere.get("designs") is not None
    values: Values = {}
    for name, value in _with_regions_split(given, sweepable, folder, given_elsewhere).items():
        parameter = PARAMETERS.get(name)
        if parameter is None and name not in LISTINGS:
            raise unknown_name(name, _OPTIONS)
        if value is None:
            continue
        if picks_from_fleets and name in FLEETS:
            values[name] = parse_fleet(value, folder, name, most=MOST_TO_PICK_FROM)
        elif parameter is None:
            values[name] = LISTINGS[name].read(value, folder)
        elif name in sweepable:
            if isinstance(parameter, Area):
                parameter = replace(parameter, folder=folder)
            values[name] = parse_scalar_or_axis(parameter, value)
        else:
            try:
                values[name] = parameter.parse(value)
            except InputError as error:
                raise _suggest_a_sweep(parameter, value, error) from None
    return values
