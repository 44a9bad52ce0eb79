"""A design as a file that other tools take."""

from itertools import compress
from math import degrees
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError, caution
from ..exports.tables import write_table
from ..planner.encoding import days_since_j2000
from ..planner.orbits.ephemeris import fail_before_start
from ..planner.orbits.fleets import first_few
from ..planner.orbits.resolving import refuse_impossible_orbits
from ..study.checks.combination import check_constellation
from ..study.fleets.members import Member
from ..study.fleets.rows import VIEW_NAMES
from ..study.inputs import FLY_SATELLITES, INPUTS, unknown_name
from ..study.parsing import parse_values
from ..study.schema.parameters import OF_DATE
from ..study.study import Study, Values
from ..text.paths import parse_output, replacing
from .keywords import FilePath, takes_inputs
from .satellite_table import satellites_of, table_of

if TYPE_CHECKING:
    from ..exports.element_sets import Exported

ROWS = ".csv"
SUFFIXES = (ROWS, ".tle", ".json", ".xml")


def parse_export_path(output: Any) -> Path:
    return parse_output("output", output, SUFFIXES)


def flying_inputs(given: dict[str, Any]) -> dict[str, Any]:
    """Return the inputs without the target, sensor and window, which no exported file holds."""
    for name in given.keys() - INPUTS.keys():
        raise unknown_name(name)
    return {name: value for name, value in given.items() if name in FLY_SATELLITES}


def _without_fallen(members: list[Member], study: Study) -> list[Member]:
    """Drop the sets that fail before the start, since another tool may fly them again."""
    names = {member["set"]: member["name"] for member in members if "set" in member}
    if not names:
        return members
    satrecs = [elements.satrec(study.has_drag) for elements in names]
    failures = fail_before_start(satrecs, days_since_j2000(study.value("start")))
    fallen = dict(compress(names.items(), failures))
    if not fallen:
        return members
    kept = [member for member in members if member.get("set") not in fallen]
    listed = first_few(list(fallen.values()))
    problem = f"SGP4 loses these between their epochs and the start: {listed}"
    if not kept:
        raise InputError(f'{problem}. None is left; give another start, or set drag to "off"')
    caution(f"{problem}. They are left out")
    return kept


def checked_members(values: Values) -> tuple[list[Member], Study]:
    """Return the satellites that fly at the start, and the study that the values complete."""
    study = check_constellation(values)
    refuse_impossible_orbits(study)
    return _without_fallen(satellites_of(study), study), study


def _inertial_row(member: Member, study: Study) -> Member:
    """Give an orbit's row an epoch, and a node that is measured from the equinox of that date."""
    from ..exports.flight import flight_of

    row = dict(member)
    if "epoch" not in row:
        row["epoch"] = study.value("start")
        flight = flight_of(member, row["epoch"], study.value("ltan"))
        row["raan"] = degrees(flight.node) % 360
        row.pop("ltan", None)
    row["frame"] = OF_DATE
    return row


def _as_row(member: Member, study: Study) -> Member:
    """Return a satellite as a row of the exported table.

    An element set becomes its two lines, since an OMM's keys would clash with an orbit's.
    """
    from ..exports.set_files import tle_lines

    if "set" not in member:
        return _inertial_row(member, study)
    elements = member["set"]
    first, second = tle_lines(elements, study.has_drag)
    view = {name: member[name] for name in VIEW_NAMES if name in member}
    return {"name": member["name"], "line1": first, "line2": second, **view}


def write_rows(members: list[Member], study: Study, path: Path) -> None:
    write_table(table_of([_as_row(member, study) for member in members], study), path)


def write_sets(members: list[Member], study: Study, path: Path) -> "Exported":
    from ..exports import set_files
    from ..exports.element_sets import element_sets

    writers = {".tle": set_files.tle_text, ".json": set_files.omm_json, ".xml": set_files.omm_xml}
    exported = element_sets(members, study)
    text = writers[path.suffix.lower()](exported.sets, study.has_drag)
    with replacing(path) as draft:
        draft.write_text(text, "utf-8", newline="\n")
    return exported


@takes_inputs()
def export(output: FilePath, **design: Any) -> None:
    """Write the satellites of `constellation` to a file, whose ending gives its format.

    .csv          its rows, with an epoch and an inertial `raan`
    .tle          two-line element sets, each under its name
    .json, .xml   Orbit Mean-Elements Messages (OMM)

    An element set is fitted to each designed orbit over the 14 days from `start`, with no drag and
    a stand-in number. A fleet's own element sets are kept. It takes the keywords of `revisit`, and
    ignores those that do not move a satellite, such as the target and the sensor.
    """
    path = parse_export_path(output)
    members, study = checked_members(parse_values(flying_inputs(design), sweepable=()))
    if path.suffix.lower() == ROWS:
        write_rows(members, study, path)
    else:
        write_sets(members, study, path)
