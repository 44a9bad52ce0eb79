"""Checks of the stations, the deadline and the clouds."""

from ...errors import InputError, caution, refuse, show
from ..fleets.rows import SENSOR_NAMES
from ..inputs import INPUTS
from ..schema.parameters import FIRST_LOOK, SENSOR
from ..study import Study

OF_REQUESTS = ("uplink", "deadline", "cloud_cover", "percentile", "served_by")
OF_STATIONS = ("station_elevation", "min_contact")


def is_network_alone(study: Study) -> bool:
    """Return whether only the contacts with some stations are studied."""
    if not study.downlink or study.has_target or study.has_longitudes:
        return False
    return study.given.keys().isdisjoint(SENSOR_NAMES)


def check_network_alone(study: Study) -> None:
    """Refuse losses in a study of stations alone, and warn of inputs that change nothing in it."""
    if study.has_losses:
        problem = "contacts have no value with satellites lost, and there is no target"
        raise refuse("lost", study.greatest("lost"), problem)
    unused = [name for name in study.given if name in OF_REQUESTS or INPUTS[name].subject == SENSOR]
    if unused:
        verb = "changes" if len(unused) == 1 else "change"
        caution(
            "with no target and no sensor, only the contacts with the downlink stations are "
            f"studied, and {' and '.join(unused)} {verb} nothing"
        )


def _check_deadline(study: Study) -> None:
    deadline = study.greatest("deadline")
    days = study.least("days")
    if deadline >= 24 * days:
        problem = (
            f"must be under the window of {show(24 * days)} hours (days = {show(days)}), or no "
            "request has its deadline inside it; give more days"
        )
        raise refuse("deadline", deadline, problem)


def _check_first_look(study: Study) -> None:
    if not study.downlink:
        problem = "it needs a downlink, since without one the first look is also the soonest"
        raise refuse("served_by", FIRST_LOOK, problem)
    if study.has_losses:
        problem = (
            f'it cannot be given with served_by = "{FIRST_LOOK}", where a loss can also make a '
            "delivery sooner. List the satellites that are left instead"
        )
        raise refuse("lost", study.greatest("lost"), problem)


def check_delivery(study: Study) -> None:
    """Check the deadline, the clouds and the stations of a study that has a target."""
    if study.has_deadline:
        _check_deadline(study)
        if study.sites and study.sites.cloud_problem:
            raise InputError(study.sites.cloud_problem)
    elif study.is_positive("cloud_cover"):
        problem = "it changes only the shares on time, so it needs a deadline, in hours"
        raise refuse("cloud_cover", study.greatest("cloud_cover"), problem)

    if study.has_first_look:
        _check_first_look(study)
    if not study.has_stations:
        for name in OF_STATIONS:
            if study.gives(name):
                caution(f"{name} changes nothing without an uplink or a downlink")
    if study.counts_in_view and (study.has_stations or study.has_clouds):
        problem = "one satellite serves a request, so it must be 1 with stations or clouds"
        raise refuse("min_in_view", study.greatest("min_in_view"), problem)
