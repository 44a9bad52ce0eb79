"""An element set for each satellite: fitted for a designed orbit, and kept for a real one."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from ..errors import caution, located, show
from ..kernels.geometry.orbit import nodal_rate
from ..readers.element_sets.element_set import LARGEST_ALPHA5, ElementSet
from ..readers.element_sets.elements import from_fields
from ..study.fleets.identity import PLACEHOLDER_NUMBERS
from ..study.fleets.members import Member, days_since_day_zero
from ..study.study import Study
from .fitting import FITTED_DAYS, Fit, fit
from .flight import flight_of
from .set_files import stand_in_designator

PROMISED_SECONDS = 15.0


class Exported(NamedTuple):
    sets: list[ElementSet]
    miss: float | None  # km: the furthest that a fitted set strays, or None if none is fitted


def _stand_in_numbers(taken: set[int]) -> Iterator[int]:
    """Yield catalogue numbers that are not `taken`, for satellites that need one.

    After the usual placeholders, they count down from the largest that a TLE can hold, far above
    the catalogue.
    """
    numbers = chain(PLACEHOLDER_NUMBERS[1:], range(LARGEST_ALPHA5, PLACEHOLDER_NUMBERS.stop, -1))
    return (number for number in numbers if number not in taken)


def _fitted_set(name: str, number: int, elements: Fit, study: Study) -> ElementSet:
    epoch = study.value("start").utc
    return from_fields(
        {
            "OBJECT_NAME": name,
            "OBJECT_ID": stand_in_designator(number, epoch),
            "NORAD_CAT_ID": number,
            "EPOCH": epoch,
            "MEAN_MOTION": round(elements.mean_motion, 10),
            "ECCENTRICITY": round(elements.eccentricity, 9),
            "INCLINATION": round(elements.inclination, 6),
            "RA_OF_ASC_NODE": round(elements.node, 6),
            "ARG_OF_PERICENTER": round(elements.perigee, 6),
            "MEAN_ANOMALY": round(elements.mean_anomaly, 6),
            "BSTAR": 0.0,
        }
    )


def _notice_strays(strays: list[tuple[float, float, str]]) -> None:
    """Warn of the fitted set that strays furthest from its design, and count the others.

    Each stray is the seconds of flight and the km by which a set misses, and its name.
    """
    seconds, distance, name = max(strays)
    others = f", and {len(strays) - 1:,} more stray too" if len(strays) > 1 else ""
    caution(
        f"under SGP4, {show(name)} strays up to {distance:,.0f} km ({seconds:,.0f} s of flight) "
        f"from its design in {FITTED_DAYS} days{others}. SGP4 has forces that designed orbits "
        "lack, such as the Sun and the Moon above 5,900 km"
    )


def element_sets(members: list[Member], study: Study) -> Exported:
    """Return an element set for each satellite in the rows of `fr.constellation`.

    A real satellite that has two sensors gets one set.
    """
    start = study.value("start")
    ltan = study.value("ltan")
    spare_numbers = _stand_in_numbers(
        {member["set"].number for member in members if "set" in member}
    )
    kept: set[ElementSet] = set()
    used_numbers = {0}  # 0 stands for no number
    sets = []
    misses = []
    strays = []
    for index, member in enumerate(members):
        if "set" not in member:
            name = member.get("name") or f"satellite {index}"
            flight = flight_of(member, start, ltan)
            with located(show(name)):
                elements = fit(flight, days_since_day_zero(start))
                sets.append(_fitted_set(name, next(spare_numbers), elements, study))
            misses.append(elements.miss)
            seconds = elements.miss / (nodal_rate(flight.orbit) * flight.orbit.semi_major_axis)
            if seconds > PROMISED_SECONDS:
                strays.append((seconds, elements.miss, name))
        elif member["set"] not in kept:
            real = member["set"]
            kept.add(real)
            number = next(spare_numbers) if real.number in used_numbers else real.number
            used_numbers.add(number)
            sets.append(real._replace(name=member["name"], number=number))
    if strays:
        _notice_strays(strays)
    return Exported(sets, max(misses, default=None))
