"""The command that writes a design's satellites for other tools."""

from math import degrees
from pathlib import Path
from typing import Any

import click

from ..design.fleets.members import Member
from ..design.inputs import FLY_SATELLITES, INPUTS
from ..design.lookup import Values, value_of
from ..design.text.paths import parse_path
from ..design.text.spelling import counted
from .help import OUTPUT, GroupedCommand, option
from .options import design_options, given_parameters, single_values
from .terminal import say


def _values_of(file: str | None, given: dict[str, Any]) -> Values:
    from ..design.study import parse_values
    from ..design.sweepfile import read_parameters

    if file is None:
        return parse_values(given, sweepable=())
    values = read_parameters(parse_path("sweep file", file), given, wanted=FLY_SATELLITES)
    return single_values(values, "a file holds one design")


def _report_rows(members: list[Member], values: Values, path: Path) -> None:
    """Typed into another tool as an inertial node, `raan` would give the wrong passes."""
    from ..exports.flight import reference_node

    start = value_of(values, "start")
    say(f"Wrote {counted(len(members), 'satellite')} to {path}, for a start of {start}", err=True)
    follow_the_node = [each for each in members if each.keys().isdisjoint(("set", "epoch"))]
    local_times = {member.get("ltan", value_of(values, "ltan")) for member in follow_the_node}
    if len(local_times) == 1:
        node = degrees(reference_node(start, local_times.pop()))
        say(
            f"raan counts from the reference node: add {node:.4f} degrees for a right ascension "
            "of date. For another tool, element sets (.tle) need no such care",
            err=True,
        )
    elif local_times:
        say("raan counts from the node of each row's ltan, and is not inertial", err=True)


@click.command(cls=GroupedCommand)
@click.argument("file", required=False)
@design_options(hidden=INPUTS.keys() - FLY_SATELLITES)
@option(
    OUTPUT,
    "-o",
    "--output",
    metavar="FILE",
    required=True,
    help="A .csv file of rows, a .tle file, or an OMM as .json or .xml.",
)
def export(file: str | None, output: str, **flags: Any) -> None:
    """The satellites of one design, for STK, GMAT or Skyfield.

    Element sets are fitted to the design over the 14 days from --start. The design comes from a
    TOML FILE, from flags, or both. Its target and sensor are ignored.

    \b
    fastrevisit export --altitude 600 --inclination sso --walker 8/4/1 --ltan 10:30 -o design.tle
    """
    from ..api import exporting

    path = exporting.parse_export_path(output)
    values = _values_of(file, exporting.flying_inputs(given_parameters(flags, sweepable=())))
    members = exporting.checked_members(values)
    if path.suffix.lower() == exporting.ROWS:
        exporting.write_rows(members, values, path)
        _report_rows(members, values, path)
        return

    from ..exports.fitting import FITTED_DAYS

    sets, miss = exporting.write_sets(members, values, path)
    report = f"Wrote {counted(len(sets), 'element set')} to {path}"
    if miss is not None:
        start = value_of(values, "start")
        report += f", within {miss:,.0f} km of the design for {FITTED_DAYS} days from {start}"
    say(report, err=True)
