"""A study: the inputs of one design, or the axes of many, and what follows from them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .fleets.members import (
    NO_FLEET,
    Fleet,
    Member,
    flying_rows,
    has_own_sensor,
    members_of,
)
from .regions.region import Region
from .schema.axes import has_labels, is_axis
from .schema.parameters import (
    ERRORS,
    FIRST_LOOK,
    PARAMETERS,
    STATION_LISTS,
    has_sun_limit,
    is_instantaneous,
)
from .sites.site_list import Sites

# Parsed values by name, with only what was given: scalars, axes, and lists such as "satellites".
Values = dict[str, Any]

_DEFAULTS = {name: parameter.default for name, parameter in PARAMETERS.items()}


class Study:
    """A study's parsed values, and what follows from them. It is never changed once it is made.

    A design's own satellites are a Walker pattern on one orbit, or else a list in its `fleet`. Its
    target is some latitudes, some regions or a list of sites; stations alone need none.
    """

    def __init__(self, given: Mapping[str, Any]) -> None:
        # These are worked out at once, since even the quickest call asks for them many times.
        self.given = given
        self.gives = given.__contains__  # whether an input was given, or filled in by the checks
        self.has_pattern = "satellites" not in given
        self.fleet = NO_FLEET
        if "satellites" in given or "alongside" in given:
            own = given.get("satellites", [])
            self.fleet = Fleet(own, given.get("alongside", []), given.get("only"))

        self.has_latitudes = "latitude" in given
        self.has_longitudes = "longitude" in given
        self.regions: tuple[Region, ...] = ()
        if "region" in given:
            self.regions = self.labels_or_ends("region")
        self.sites: Sites | None = given.get("sites")
        self.has_target = self.has_latitudes or "region" in given or "sites" in given

        self.downlink: Sites | None = given.get("downlink")
        self.has_stations = "downlink" in given or "uplink" in given
        self.has_deadline = "deadline" in given
        self.has_losses = "lost" in given and self.greatest("lost") > 0

    def with_values(self, **values: Any) -> "Study":
        """Return the study with these parsed values added, or in place of its own."""
        return Study({**self.given, **values})

    def without(self, *names: str) -> "Study":
        """Return the study as if these inputs had not been given."""
        return Study({name: value for name, value in self.given.items() if name not in names})

    # One parameter at a time.

    def is_swept(self, name: str) -> bool:
        """Return whether a parameter is an axis."""
        return is_axis(self.given.get(name))

    @property
    def axes(self) -> dict[str, np.ndarray]:
        """The parameters that are swept, with their values."""
        return {name: value for name, value in self.given.items() if is_axis(value)}

    def value(self, name: str) -> Any:
        """Return a parameter's value or axis, with its default filled in."""
        if name != "ltan" or "ltdn" not in self.given:
            return self.given.get(name, _DEFAULTS[name])
        descending = self.given["ltdn"]
        if is_axis(descending):
            return np.array([time.opposite() for time in descending], dtype=object)
        return descending.opposite()

    def labels_or_ends(self, name: str) -> tuple[Any, ...]:
        """Return all of a parameter's labels, or the least and the greatest of its numbers."""
        value = self.given.get(name, _DEFAULTS[name])
        if not isinstance(value, np.ndarray):
            return (value,)
        if has_labels(value):
            return tuple(value.tolist())
        return value.item(0), value.item(-1)

    def least(self, name: str) -> float:
        """Return the least value of a parameter that is a number."""
        return self.labels_or_ends(name)[0]

    def greatest(self, name: str) -> float:
        """Return the greatest value of a parameter that is a number."""
        return self.labels_or_ends(name)[-1]

    def is_positive(self, name: str) -> bool:
        """Return whether a number that is 0 unless it is given is over 0 in some design."""
        return name in self.given and self.greatest(name) > 0

    def has_label(self, name: str, label: str) -> bool:
        """Return whether a parameter was given this label, alone or on its axis."""
        return name in self.given and label in self.labels_or_ends(name)

    # The target and the stations.

    @property
    def has_whole_circles(self) -> bool:
        """Whether the target has every longitude of each of its latitudes."""
        if self.regions:
            return all(region.is_band for region in self.regions)
        return self.has_latitudes and not self.has_longitudes

    @property
    def stations(self) -> dict[str, Sites]:
        """The lists of ground stations, by their links."""
        return {link: self.given[link] for link in STATION_LISTS if link in self.given}

    @property
    def has_first_look(self) -> bool:
        """Whether some design's requests go to the first look, and not the soonest delivery."""
        return self.has_label("served_by", FIRST_LOOK)

    @property
    def has_clouds(self) -> bool:
        """Whether clouds make some request late."""
        if not self.has_deadline or all(self.radars):
            return False
        if self.sites and (self.sites.cloud_covers > 0).any():
            return True
        return self.is_positive("cloud_cover")

    # The sensors.

    @property
    def sensors(self) -> list[Mapping[str, Any]]:
        """The values that describe each sensor that flies: each fleet row's, and the pattern's."""
        sensors = [row if has_own_sensor(row) else self.given for row in self.fleet.rows]
        if self.has_pattern:
            sensors.append(self.given)
        return sensors

    @property
    def radars(self) -> list[bool]:
        """Whether each of the `sensors` is a radar, which sees through clouds."""
        return ["min_incidence" in sensor for sensor in self.sensors]

    @property
    def is_instantaneous(self) -> bool:
        """Whether the design's own sensor is a swath or a radar."""
        return is_instantaneous(self.given)

    @property
    def has_sun_limit(self) -> bool:
        """Whether the design has a limit on the Sun. A fleet's rows may have their own."""
        return has_sun_limit(self.given)

    @property
    def changes_slowly(self) -> bool:
        """Whether some design's passes may change through the window, or at its two ends."""
        is_uneven = self.is_positive("eccentricity") or self.is_positive("min_duration")
        return is_uneven or self.has_sun_limit

    @property
    def counts_in_view(self) -> bool:
        """Whether some design needs several satellites to see a place at once."""
        return "min_in_view" in self.given and self.greatest("min_in_view") > 1

    # The satellites.

    @property
    def has_errors(self) -> bool:
        """Whether random errors take some design's satellites off their slots."""
        return any(map(self.is_positive, ERRORS))

    @property
    def has_drag(self) -> bool:
        """Whether element sets fly with their drag. `drag` must not be an axis."""
        return bool(self.value("drag") == "on")

    def flying_rows(self) -> list[Member]:
        """Return the fleet's rows that fly. `start` and `frame` must not be axes."""
        return flying_rows(self.fleet.rows, self.given.get("frame"), self.value("start"))

    def members(self) -> list[Member]:
        """Return the satellites of the fleet's flying rows, one by one. Do not change them."""
        return members_of(self.flying_rows(), self.fleet.has_element_sets and self.has_drag)
