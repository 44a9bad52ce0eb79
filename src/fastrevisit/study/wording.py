"""Values and parameters in words, for pictures and summaries."""

from math import isnan
from typing import Any

from ..text.spelling import counted
from .fleets.members import count_flying, count_satellites, satellites_fly
from .labels import Labelled
from .schema.axes import coordinate_of, has_labels, is_axis
from .schema.metrics import METRICS
from .schema.parameters import PARAMETERS, STATION_LISTS
from .study import Study

_SYMBOLS = {
    "km": " km",
    "degrees": "°",
    "days": " days",
    "hours": " h",
    "seconds": " s",
    "percent": "%",
    "": "",
}
MOST_STATIONS_NAMED = 2
LONGEST_STATION_NAMES = 40  # characters
_COMPASS_UNITS = {"latitude": "degrees north", "longitude": "degrees east"}


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def duration(hours: float) -> str:
    """Return a length of time as text, such as "2 d", "36 h" or "5 min".

    Whole days are given in days, and a time under an hour in minutes or seconds.
    """
    if hours >= 24 and hours % 24 == 0:
        return f"{hours / 24:g} d"
    if 0 < hours < 1 / 60:
        return f"{hours * 3600:.3g} s"
    if 0 < hours < 1:
        return f"{hours * 60:.3g} min"
    return f"{hours:.4g} h"


def running_time(seconds: float, decimals: int = 1) -> str:
    """Return the time that a computation takes as text, such as "3.5 min"."""
    for unit, size in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.{decimals}f} {unit}"
    return f"{seconds:.{decimals}f} s"


def _title_of(name: str) -> str:
    if name in PARAMETERS:
        return PARAMETERS[name].title
    return name


def _unit_of(name: str) -> str:
    return getattr(PARAMETERS.get(name), "unit", "")


def share_in_words(value: float) -> str:
    """Return a share or a rate as text, with enough digits that a share under 1 does not read 1."""
    if 0.9999 <= value < 1:
        return f"{value:.12g}"  # never round a hole away
    return f"{value:.4g}"


def is_blank(value: Any) -> bool:
    """Return whether a value in a dataset is blank: empty text, or NaN."""
    return value == "" or (isinstance(value, float) and isnan(value))


def amount(name: str, value: Any, digits: int = 8) -> str:
    """Return a parameter's value with its unit, such as "500 km". A label stays as it is."""
    if isinstance(value, str | Labelled):
        return str(value)
    if _unit_of(name) == "days" and value == 1:
        return "1 day"
    return f"{value:.{digits}g}{_SYMBOLS[_unit_of(name)]}"


def setting(name: str, value: Any) -> str:
    """Return a parameter and its value in words, such as "altitude 500 km".

    For an axis, the words are such as "altitude 500 to 800 km".
    """
    title = "Walker" if name == "walker" else _title_of(name)
    if not is_axis(value):
        return f"{title} {amount(name, value)}"
    if has_labels(value):
        return f"{title} {' or '.join(coordinate_of(value))}"
    return f"{title} {value[0]:.8g} to {amount(name, value[-1])}"


def windows_in_words(lengths: Any) -> str:
    """Return such words as "365 days", or "60 to 365 days" if the lengths differ."""
    longest = amount("days", max(lengths))
    if min(lengths) == max(lengths):
        return longest
    return f"{min(lengths):.8g} to {longest}"


def _station_names(stations: Any) -> tuple[str, ...]:
    """Return the names in a list of stations, whether it is parsed or as a sweep stores it."""
    if isinstance(stations, dict):
        return tuple(map(str, stations.get("name", ())))
    return getattr(stations, "names", ())


def stations_in_words(values: dict[str, Any]) -> list[str]:
    """Return a phrase for each list of stations, such as "downlink at Svalbard and Troll"."""
    links_by_stations: dict[tuple[str, ...], list[str]] = {}
    for link in STATION_LISTS:
        if link in values:
            links_by_stations.setdefault(_station_names(values[link]), []).append(link)
    phrases = []
    for names, links in links_by_stations.items():
        where = " and ".join(names)
        if len(names) > MOST_STATIONS_NAMED or len(where) > LONGEST_STATION_NAMES:
            where = counted(len(names), "station")
        phrases.append(f"{' and '.join(links)} at {where}")
    return phrases


def describe_values(values: dict[str, Any]) -> str:
    settings = [setting(name, values[name]) for name in PARAMETERS if name in values]
    if "sites" in values:
        settings.append(f"{len(values['sites'].names):,} sites")
    return capitalised(", ".join(settings + stations_in_words(values)))


def axis_label(name: str) -> str:
    label = capitalised(_title_of(name))
    unit = _COMPASS_UNITS.get(name) or _unit_of(name)
    if unit:
        label += f" ({unit})"
    return label


def is_time(metric: str) -> bool:
    return METRICS[metric].is_time


def unit_after(metric: str) -> str:
    """Return what follows a result's number: " h" for a time, and else nothing."""
    return " h" if is_time(metric) else ""


def meeting(values: Any, metric: str, requirement: Any) -> Any:
    """Return which values of a result meet a requirement: at most it for a time, else at least."""
    if is_time(metric):
        return values <= requirement
    return values >= requirement


def bound_in_words(metric: str, requirement: float) -> str:
    if is_time(metric):
        return f"at most {requirement:g} h"
    return f"at least {requirement:g}"


def fleet_in_words(study: Study) -> str:
    """Say how many satellites of a checked study's fleets fly, or "" if none is an element set."""
    rows = study.fleet.rows
    if not any("set" in row for row in rows):
        return ""
    flying = count_flying(rows)
    words = satellites_fly(flying)
    if study.has_pattern:
        words += " alongside the design"
    if all(drag == "off" for drag in study.labels_or_ends("drag")):
        words += ", without drag"
    aside = count_satellites(rows) - flying
    if aside == 1:
        words += " (1 other element set put aside)"
    elif aside:
        words += f" ({aside:,} other element sets put aside)"
    return words
