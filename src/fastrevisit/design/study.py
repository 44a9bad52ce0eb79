"""A checked set of parameters: one design, or the axes of many."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .axes import is_axis, is_collection, parse_scalar_or_axis
from .errors import InputError, refuse
from .fleet import ORBIT_NAMES, parse_fleet
from .metrics import DEFAULT_METRICS
from .parameters import PARAMETERS, unknown_name
from .values import clock_text, parse_clock

# Parsed values by name, with only what was given: scalars, axes, and the list under "satellites".
Values = dict[str, Any]

_AT_CLOSEST_APPROACH = frozenset(("swath", "min_incidence", "max_incidence"))
_SENSORS = _AT_CLOSEST_APPROACH | {"half_angle", "min_elevation"}
_OPTIONS = ("metrics", "threads", "output", "progress", "scheduler")


@dataclass(frozen=True)
class Study:
    values: Values
    metrics: tuple[str, ...] = DEFAULT_METRICS
    title: str = ""
    plot: dict[str, Any] = field(default_factory=dict)


def parse_values(given: Mapping[str, Any], sweepable: Any = PARAMETERS, folder: Path = Path()) -> Values:
    """Check each value on its own. None stands for a value that is not given."""
    values: Values = {}
    for name, value in given.items():
        parameter = PARAMETERS.get(name)
        if parameter is None and name != "satellites":
            raise unknown_name(name, _OPTIONS)
        if value is None:
            continue
        if parameter is None:
            values[name] = parse_fleet(value, folder)
        elif name in sweepable:
            values[name] = parse_scalar_or_axis(parameter, value)
        elif type(value) not in (float, int, str) and is_collection(value):
            example = f", such as {parameter.default!r}" if parameter.default else ""
            raise refuse(name, value, f"must be a single value here{example}; a sweep takes several")
        else:
            values[name] = parameter.parse(value)
    return values


def value_of(values: Values, name: str) -> Any:
    """A parameter's value or axis, with its default filled in."""
    if name == "ltan" and "ltdn" in values:
        import numpy as np

        opposite = [clock_text(parse_clock("ltdn", text) + 43200) for text in each(values, "ltdn")]
        return np.array(opposite) if is_axis(values["ltdn"]) else opposite[0]
    return values.get(name, PARAMETERS[name].default)


def each(values: Values, name: str) -> Any:
    """A parameter's labels, or the least and the greatest of its numbers."""
    value = values.get(name, PARAMETERS[name].default)
    if not is_axis(value):
        return (value,)
    return value.tolist() if value.dtype.kind == "U" else value[[0, -1]].tolist()


def is_instantaneous(values: Values) -> bool:
    return not _AT_CLOSEST_APPROACH.isdisjoint(values)


def needs_grid_throughout(values: Values) -> str:
    """Why no design here can use the continuous method, whatever its orbit; empty if some may."""
    if "longitude" in values:
        return "longitude picks single sites"
    if "min_sun_elevation" in values:
        return "min_sun_elevation makes each pass different"
    return "a list of satellites has no common pattern" if "satellites" in values else ""


def _why_not_continuous(values: Values) -> str:
    if max(each(values, "eccentricity")) > 0:
        return "eccentricity makes each pass different"
    if any(pattern.endswith("star") for pattern in each(values, "walker")):
        return "a Walker star's planes are not evenly spread"
    return needs_grid_throughout(values)


def _check_orbit(values: Values) -> None:
    if "satellites" in values:
        for name in (*ORBIT_NAMES, "walker"):
            if name in values:
                raise InputError(f"satellites and {name} cannot be given together: the list describes every orbit")
    elif "altitude" in values and "repeat" in values:
        raise InputError("repeat and altitude cannot be given together: the repeat cycle sets the altitude")
    elif "altitude" not in values and "repeat" not in values:
        raise InputError("altitude is required (in km), or else repeat or satellites")
    elif "inclination" not in values:
        raise InputError('inclination is required: 0 to 180 degrees, or "sso"')
    if "ltan" in values and "ltdn" in values:
        raise InputError("ltan and ltdn cannot be given together: each sets the other, 12 hours apart")


def _check_sensor(values: Values) -> None:
    if _SENSORS.isdisjoint(values):
        raise InputError(
            "a sensor is required: give half_angle, min_elevation, swath, or min_incidence and max_incidence"
        )
    if "look" in values and not is_instantaneous(values):
        for side in set(each(values, "look")) - {"both"}:
            raise refuse("look", side, "a cone has no side; look needs a swath, min_incidence or max_incidence")
    if "off_nadir" in values and "half_angle" not in values and "swath" not in values:
        if (slew := max(each(values, "off_nadir"))) > 0:
            raise refuse("off_nadir", slew, "it widens a half_angle or a swath, and neither is given")
    if "footprint" in values and is_instantaneous(values) and "ellipse" in each(values, "footprint"):
        raise refuse("footprint", "ellipse", 'it describes a cone; a swath or a radar needs "exact"')
    if "min_incidence" in values and "max_incidence" in values:
        near, far = min(each(values, "min_incidence")), max(each(values, "max_incidence"))
        if near >= far:
            raise refuse("min_incidence", near, f"must be less than max_incidence, {far:g}")


def check_combination(values: Values) -> Values:
    _check_orbit(values)
    if "latitude" not in values:
        raise InputError("latitude is required: -90 to 90 degrees")
    _check_sensor(values)
    if "method" in values and "continuous" in each(values, "method") and (reason := _why_not_continuous(values)):
        raise refuse("method", "continuous", f'it does not apply, because {reason}; use "auto" or "grid"')
    return values
