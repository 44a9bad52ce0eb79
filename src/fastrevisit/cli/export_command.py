"""The command that writes a design's satellites for other tools."""

from typing import Any

import click

from ..study.inputs import FLY_SATELLITES, INPUTS
from ..study.study import Values
from ..text.paths import parse_path
from ..text.spelling import counted
from .help import OUTPUT, GroupedCommand, option
from .options import design_options, given_parameters, single_values
from .terminal import say


def _values_of(file: str | None, given: dict[str, Any]) -> Values:
    from ..study.parsing import parse_values
    from ..study.sweepfile import read_parameters

    if file is None:
        return parse_values(given, sweepable=())
    values = read_parameters(parse_path("sweep file", file), given, wanted=FLY_SATELLITES)
    return single_values(values, "a file holds one design")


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
    members, study = exporting.checked_members(values)
    start = study.value("start")
    if path.suffix.lower() == exporting.ROWS:
        exporting.write_rows(members, study, path)
        satellites = counted(len(members), "satellite")
        say(f"Wrote {satellites} to {path}, for a start of {start}", err=True)
        return

    from ..exports.fitting import FITTED_DAYS

    sets, miss = exporting.write_sets(members, study, path)
    report = f"Wrote {counted(len(sets), 'element set')} to {path}"
    if miss is not None:
        report += f", within {miss:,.0f} km of the design for {FITTED_DAYS} days from {start}"
    say(report, err=True)
