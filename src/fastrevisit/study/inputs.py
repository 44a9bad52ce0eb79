"""The table of every input: the parameters, and the lists that cannot be swept.

After a change, run `make stub`.
"""

from collections.abc import Iterable, Mapping
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING, Any, Union

from ..errors import InputError, show, suggestion
from ..readers.element_sets.elements import Satellite
from ..text.spelling import key_name
from .fleets.fleet import parse_fleet, stored_rows
from .fleets.rows import ORBIT_NAMES
from .fleets.selection import parse_only
from .regions.region import GeoInterface
from .schema.kinds import Input, Listing, Modifier, with_subject
from .schema.parameters import DELIVERY, ORBIT, PARAMETERS, TARGET
from .sites.site_list import parse_sites, parse_stations, site_columns, station_columns

if TYPE_CHECKING:
    import pandas as pd

_FLEET = Union[
    str,
    PathLike[str],
    "pd.DataFrame",
    Satellite,
    Iterable[Mapping[str, Any] | str | PathLike[str] | Satellite],
]
_PLACES = Union[
    str,
    PathLike[str],
    "pd.DataFrame",
    GeoInterface,
    Mapping[str, Any],
    Iterable[Mapping[str, Any]],
]

_FLEETS = with_subject(
    ORBIT,
    Listing(
        "satellites",
        "satellites",
        "Instead of one orbit and a Walker pattern: a TLE or OMM file, or a table (CSV or .xlsx) "
        "with a row for each satellite",
        form="FILE",
        accepts=_FLEET,
        read=parse_fleet,
        write=stored_rows,
        displaces=(*ORBIT_NAMES, "walker", "raan_spread"),
    ),
    Listing(
        "alongside",
        "alongside",
        "A fleet that already flies, together with the design: a file as for satellites",
        form="FILE",
        accepts=_FLEET,
        read=partial(parse_fleet, name="alongside"),
        write=stored_rows,
    ),
    Listing(
        "only",
        "only",
        "The satellites of a fleet to keep: names, in any case and perhaps with *, or catalogue "
        "numbers",
        form="NAMES",
        accepts=str | int | Iterable[str | int],
        read=lambda value, _: parse_only(value),
        write=list,
    ),
)
_SITES = with_subject(
    TARGET,
    Listing(
        "sites",
        "sites",
        "Instead of a latitude: a table of places (CSV, .xlsx or JSON) with a latitude, a "
        "longitude and perhaps a name; or a file of points, of any kind that a region takes",
        form="FILE",
        accepts=_PLACES,
        read=parse_sites,
        write=site_columns,
        displaces=("latitude", "longitude", "region", "split_by", "latitude_step"),
    ),
)
_STATIONS = with_subject(
    DELIVERY,
    Listing(
        "uplink",
        "uplink",
        "The ground stations through which a request reaches a satellite: a file as for sites",
        form="FILE",
        accepts=_PLACES,
        read=partial(parse_stations, "uplink"),
        write=station_columns,
    ),
    Listing(
        "downlink",
        "downlink",
        "The ground stations to which a satellite delivers: a file as for sites. With no target "
        "or sensor, only their contacts are studied",
        form="FILE",
        accepts=_PLACES,
        read=partial(parse_stations, "downlink"),
        write=station_columns,
    ),
)
MODIFIERS = with_subject(
    TARGET,
    Modifier(
        "split_by",
        "split by",
        "A property of a region's file. Each of its values becomes a region, along an axis",
        form="PROPERTY",
    ),
)
LISTINGS = _FLEETS | _SITES | _STATIONS
INPUTS: dict[str, Input] = {**PARAMETERS, **MODIFIERS, **LISTINGS}
OF_DELIVERY = tuple(name for name, row in INPUTS.items() if row.subject == DELIVERY)
NOT_FOR_SIZING = ("walker", "satellites")  # it chooses the constellation itself
# `drag` and `lost` are left out, since they say how satellites fare once they are placed.
PLACE_SATELLITES = frozenset(
    {name for name, row in INPUTS.items() if row.subject == ORBIT} - {"drag", "lost"}
    | {"start", "ltan", "ltdn"}
)
FLY_SATELLITES = PLACE_SATELLITES | {"drag"}

FULL_ANGLE_NAMES = ("for", "fov", "field_of_regard", "field_of_view")
ONLY_IN_A_SWEEP = "designs is for a sweep: use fr.sweep, or the command `fastrevisit sweep`"


def unknown_name(name: object, also_allowed: tuple[str, ...] = ()) -> InputError:
    """Return the error for a name that is not an input, with advice on what may have been meant."""
    word = key_name(str(name))
    known = [other for other in (*INPUTS, *also_allowed) if other != name]
    if name == "designs":
        return InputError(ONLY_IN_A_SWEEP)
    if word.rstrip("_") in FULL_ANGLE_NAMES:
        return InputError(
            f"{name} is not a parameter, because other tools take it as a full angle. "
            "Give half_angle, the angle from nadir to the cone's edge: half of a full field of "
            "regard"
        )
    return InputError(f"unknown parameter {show(name)}; {suggestion(word, known)}")
