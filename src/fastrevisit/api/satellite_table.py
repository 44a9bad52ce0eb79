"""A design as a table, with a row for each satellite."""

from typing import TYPE_CHECKING, Any

from ..errors import refuse
from ..planner.orbits.resolving import refuse_impossible_orbits, resolve_orbits
from ..study.checks.combination import check_constellation
from ..study.fleets.epochs import default_start
from ..study.fleets.fleet import stored_rows
from ..study.fleets.members import Member, count_satellites, walker_members
from ..study.fleets.rows import ORBIT_NAMES, WINDOW_START
from ..study.inputs import INPUTS, PLACE_SATELLITES
from ..study.parsing import parse_values
from ..study.schema.parameters import PARAMETERS
from ..study.study import Study
from .keywords import takes_inputs

if TYPE_CHECKING:
    import pandas as pd

_ZERO_UNLESS_GIVEN = dict.fromkeys(("eccentricity", "argument_of_perigee", "raan", "phase"), 0.0)
_COLUMNS = ("name", "altitude", "inclination", *_ZERO_UNLESS_GIVEN)


def _named_members(row: Member) -> list[Member]:
    """Return a row's satellites. Those of a Walker pattern are named by plane and slot."""
    if "walker" not in row:
        return [dict(row)]
    per_plane = row["walker"].satellites // row["walker"].planes
    members = []
    for number, member in enumerate(walker_members(row)):
        plane, slot = divmod(number, per_plane)
        name = f"{row.get('name', '')} plane {plane} slot {slot}"
        members.append(member | {"name": name.lstrip()})
    return members


def _own_row(study: Study) -> Member:
    """Return the design's own orbit and Walker pattern, as a row of a fleet."""
    row = {name: study.value(name) for name in (*ORBIT_NAMES, "raan_spread") if study.gives(name)}
    return row | {"walker": study.value("walker")}


def _with_orbits_resolved(rows: list[Member]) -> list[Member]:
    """Return the rows with a number for the altitude and the inclination of each ideal orbit."""
    orbits = iter(resolve_orbits([row for row in rows if "set" not in row]).tolist())
    resolved = []
    for row in rows:
        if "set" not in row:
            _, altitude, inclination = next(orbits)
            row = _ZERO_UNLESS_GIVEN | row | {"altitude": altitude, "inclination": inclination}
            row.pop("repeat", None)
        resolved.append(row)
    return resolved


def _add_errors(members: list[Member], study: Study) -> None:
    """Add the study's draw of random errors to each member's phase and altitude, in place."""
    from ..kernels.geometry.draws import altitude_offset, phase_offset

    phase_error = study.value("phase_error")
    altitude_error = study.value("altitude_error")
    draw = study.value("draw")
    for number, member in enumerate(members):
        if phase_error:
            member["phase"] = (member["phase"] + phase_offset(phase_error, draw, number)) % 360
        if altitude_error:
            member["altitude"] += altitude_offset(altitude_error, draw, number)


def _add_local_time(members: list[Member], study: Study) -> None:
    """Copy the design's `ltan`, if one was given, to each member whose node depends on it.

    The table then holds the local time, so that it need not be given again.
    """
    if not study.gives("ltan") and not study.gives("ltdn"):
        return
    for member in members:
        if member.keys().isdisjoint(("set", "epoch", "ltan")):
            member["ltan"] = study.value("ltan")


def satellites_of(study: Study) -> list[Member]:
    """Return the study's satellites one by one, in the order in which `accesses` numbers them."""
    rows = study.flying_rows()
    if not study.has_pattern:
        own_count = count_satellites(study.fleet.own)
    else:
        rows = [_own_row(study), *rows]
        own_count = study.value("walker").satellites
    members = [member for row in _with_orbits_resolved(rows) for member in _named_members(row)]
    _add_errors(members[:own_count], study)
    _add_local_time(members, study)
    return members


def table_of(members: list[Member], study: Study) -> "pd.DataFrame":
    """Tabulate the members, with the start if they would not take it by default."""
    import pandas as pd

    table = pd.DataFrame(stored_rows(members))
    first = [name for name in _COLUMNS if name in table]
    table = table[first + [name for name in table if name not in first]]
    start = study.value("start")
    if start != (default_start(members) or PARAMETERS["start"].default):
        table[WINDOW_START] = str(start)
    table.attrs = {"start": str(start)}
    return table


@takes_inputs(without=INPUTS.keys() - PLACE_SATELLITES)
def constellation(**design: Any) -> "pd.DataFrame":
    """List a design's satellites, one to a row, with its errors included.

    Takes the keywords of `revisit` that place satellites. Given back as `satellites`, the table
    has the design's results. The rows are in the order of `accesses`:

    name                   such as "plane 0 slot 1"
    altitude, inclination  km and degrees, also for a `repeat` or "sso"
    eccentricity, argument_of_perigee
    raan                   degrees east of the reference node
    phase                  degrees: the argument of perigee plus the mean anomaly, at the start
    ltan                   of the reference node; only if `ltan` or `ltdn` is given
    window_start           the start; only if the rows would otherwise take another

    A fleet's rows keep their other columns, and an element set has its own fields instead.
    """
    for name, value in design.items():
        if name in INPUTS and name not in PLACE_SATELLITES and value is not None:
            problem = "it does not place satellites; give only the orbit, its pattern and start"
            raise refuse(name, value, problem)
    study = check_constellation(parse_values(design, sweepable=()))
    refuse_impossible_orbits(study)
    return table_of(satellites_of(study), study)
