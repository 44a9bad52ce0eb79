"""Checks of the stations, the deadline and the clouds."""

from ...errors import InputError, caution, refuse, show
from ..fleets.members import has_own_sensor, rows_of
from ..inputs import INPUTS
from ..lookup import Values, greatest, labels_or_ends
from ..schema.parameters import DELIVERY, SENSOR, has_stations, has_target

OF_REQUESTS = ("uplink", "deadline", "cloud_cover")
OF_STATIONS = ("station_elevation", "min_contact")


def is_network_alone(values: Values) -> bool:
    """Whether only the contacts with some stations are studied."""
    if "downlink" not in values or has_target(values) or "longitude" in values:
        return False
    return not any(getattr(INPUTS[name], "is_sensor", False) for name in values)


def are_radars(values: Values) -> list[bool]:
    """Whether each sensor that flies sees through clouds: the pattern's, and each fleet row's."""
    sensors = [row if has_own_sensor(row) else values for row in rows_of(values)]
    if "satellites" not in values:
        sensors.append(values)
    return ["min_incidence" in sensor for sensor in sensors]


def has_clouds(values: Values) -> bool:
    """Whether clouds make some request late."""
    if "deadline" not in values or all(are_radars(values)):
        return False
    if "sites" in values and (values["sites"].cloud_covers > 0).any():
        return True
    return greatest(values, "cloud_cover") > 0


def without_delivery(values: Values) -> Values:
    """The same design, for its looks alone. The values may be parsed, or as they were given."""
    return {name: value for name, value in values.items() if INPUTS[name].subject != DELIVERY}


def check_network_alone(values: Values) -> None:
    if greatest(values, "lost") > 0:
        problem = "contacts have no value with satellites lost, and there is no target"
        raise refuse("lost", greatest(values, "lost"), problem)
    unused = [name for name in values if name in OF_REQUESTS or INPUTS[name].subject == SENSOR]
    if unused:
        caution(
            "with no target and no sensor, only the contacts with the downlink stations are "
            f"studied, and {' and '.join(unused)} change{'s' * (len(unused) == 1)} nothing"
        )


def _check_deadline(values: Values) -> None:
    deadline = greatest(values, "deadline")
    days = min(labels_or_ends(values, "days"))
    if deadline >= 24 * days:
        problem = (
            f"must be under the window of {show(24 * days)} hours (days = {show(days)}), or no "
            "request has its deadline inside it; give more days"
        )
        raise refuse("deadline", deadline, problem)


def _check_own_clouds(values: Values) -> None:
    sites = values["sites"]
    if sites.cloud_problem:
        raise InputError(sites.cloud_problem)
    for header in sites.ignored_columns:
        if "cloud" in header.lower():
            caution(
                f"sites: column {show(header)} is ignored; if it is each site's chance of clouds, "
                "name it cloud_cover"
            )


def check_delivery(values: Values) -> None:
    """For a design that has a target."""
    if "deadline" in values:
        _check_deadline(values)
        if "sites" in values:
            _check_own_clouds(values)
    elif "cloud_cover" in values and greatest(values, "cloud_cover") > 0:
        problem = "it changes only on_time, which needs a deadline, in hours"
        raise refuse("cloud_cover", greatest(values, "cloud_cover"), problem)

    if not has_stations(values):
        for name in OF_STATIONS:
            if name in values:
                caution(f"{name} changes nothing without an uplink or a downlink")
    if "min_in_view" in values and (has_stations(values) or has_clouds(values)):
        in_view = greatest(values, "min_in_view")
        if in_view > 1:
            problem = "one satellite serves a request, so it must be 1 with stations or clouds"
            raise refuse("min_in_view", in_view, problem)
