"""The commands for one design."""

import sys
from dataclasses import asdict
from typing import Any

import click

from ..exports.tables import parse_table_path, strict_json, write_table
from ..study.checks.combination import check_combination
from ..study.parsing import parse_values
from ..study.schema.metrics import METRICS
from ..study.schema.parameters import has_sun_limit
from ..study.wording import amount, fleet_in_words
from .help import OUTPUT, GroupedCommand, option
from .options import design_options, given_parameters, metrics_option, threads_option
from .terminal import say, show_accesses


@click.command(cls=GroupedCommand)
@design_options()
@metrics_option
@threads_option
@option(
    OUTPUT,
    "--json",
    "as_json",
    is_flag=True,
    help="Print strict JSON, in which an infinite time is null.",
)
def revisit(as_json: bool, **flags: Any) -> None:
    """Revisit times of one design.

    \b
    fastrevisit revisit --altitude 500 --inclination sso --latitude 40 --half-angle 45
    """
    from ..api.result import in_words
    from ..api.single import solve_design

    given = given_parameters(flags, sweepable=())
    metrics = given.pop("metrics", None)
    threads = given.pop("threads", None)
    study = check_combination(parse_values(given, sweepable=()))
    result = solve_design(study, metrics, threads)
    # This imports Numba, so it comes only after bad input has been refused.
    from .hints import altitude_hint
    from .mainland import mainland_hint

    if as_json:
        record = {
            name: value
            for name, value in asdict(result).items()
            if value is not None or name not in METRICS
        }
        say(strict_json(record))
    else:
        for name, text in in_words(result).items():
            if name not in ("start", "ltan") or study.has_sun_limit:
                say(f"{name:<22} {text}")
        fleet = fleet_in_words(study)
        if fleet:
            say(f"{'fleet':<22} {fleet}")
    where = (result.worst_latitude, result.worst_longitude)
    for hint in filter(None, (mainland_hint(study, *where), altitude_hint(study, result, threads))):
        say(f"{'hint':<22} {hint}", err=as_json)


@click.command(cls=GroupedCommand)
@design_options()
@option(
    OUTPUT,
    "-o",
    "--output",
    metavar="FILE",
    help="A .csv or .json file.  [default: standard output]",
)
@option(OUTPUT, "--json", "as_json", is_flag=True, help="Print JSON instead of a table or CSV.")
@option(
    OUTPUT,
    "--details",
    is_flag=True,
    help="Add each access's duration, and its geometry where it is highest.",
)
def accesses(output: str | None, as_json: bool, details: bool, **flags: Any) -> None:
    """Every access of one design, as a table.

    Without --longitude, it lists those of every longitude of the grid. A terminal gets a rounded
    table, and a file or a pipe gets CSV.

    \b
    fastrevisit accesses --altitude 500 --inclination sso --latitude 40 --longitude 3 --swath 290
    """
    from ..api.access_table import accesses

    path = parse_table_path(output)
    given = given_parameters(flags, sweepable=("longitude",))
    table = accesses(details=details, **given)
    window = amount("days", table.attrs["days"])
    if path is None and not as_json and sys.stdout.isatty():
        show_accesses(table)
        say(f"The window is {window}.", err=True)
    else:
        write_table(table, path, as_json)
    if has_sun_limit(given):
        say(f"start {table.attrs['start']} UTC, ltan {table.attrs['ltan']}", err=True)
    if path:
        say(f"Wrote {len(table):,} accesses to {path}, for a window of {window}", err=True)
