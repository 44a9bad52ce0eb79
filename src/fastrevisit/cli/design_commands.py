"""The commands for one design."""

from dataclasses import asdict
from typing import Any

import click

from ..design.files import parse_output
from ..design.metrics import METRICS
from .options import design_options, given_parameters, metrics_option, threads_option
from .tables import TABLE_SUFFIXES, strict_json, write_table

_EXPLANATIONS = {
    "not_covered": " (some longitude is never seen in the window)",
    "out_of_reach": " (this orbit and sensor cannot see this latitude)",
}


def _in_words(name: str, value: Any) -> str:
    if isinstance(value, str):
        return value + _EXPLANATIONS.get(value, " UTC" * (name == "start"))
    if name in METRICS and METRICS[name].unit != "h":
        return f"{value:.4g}" if value < 0.9999 or value >= 1 else f"{value:.12g}"  # never round a hole away
    unit = {"altitude": "km", "inclination": "degrees"}.get(name, "h")
    return f"{value:.2f} {unit}" if value >= 1 or value == 0 else f"{value:.3g} {unit}"


@click.command()
@design_options()
@metrics_option
@threads_option
@click.option("--json", "as_json", is_flag=True, help="Print strict JSON, in which an infinite time is null.")
def revisit(as_json: bool, **flags: Any) -> None:
    """Revisit times of one design.

    \b
    fastrevisit revisit --altitude 500 --inclination sso --latitude 40 --half-angle 45
    """
    from ..api.single import revisit

    given = given_parameters(flags, sweepable=())
    record = asdict(revisit(**given))
    record = {name: value for name, value in record.items() if value is not None or name not in METRICS}
    if as_json:
        click.echo(strict_json(record))
        return
    for name, value in record.items():
        if value is not None and (name not in ("start", "ltan") or "min_sun_elevation" in given):
            click.echo(f"{name:<22} {_in_words(name, value)}")


@click.command()
@design_options()
@click.option("-o", "--output", metavar="FILE", help="A .csv or .json file.  [default: CSV on standard output]")
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of CSV.")
def accesses(output: str | None, as_json: bool, **flags: Any) -> None:
    """Every access of one design, as a table.

    Without --longitude, it lists those of every longitude of the grid.

    \b
    fastrevisit accesses --altitude 500 --inclination sso --latitude 40.4 --longitude -3.7 --half-angle 45
    """
    from ..api.access_table import accesses

    path = None if output is None else parse_output("output", output, TABLE_SUFFIXES)
    given = given_parameters(flags, sweepable=("longitude",))
    table = accesses(**given)
    write_table(table, path, as_json)
    if "min_sun_elevation" in given:
        click.echo(f"start {table.attrs['start']} UTC, ltan {table.attrs['ltan']}", err=True)
    if path:
        click.echo(f"Wrote {len(table):,} accesses to {path}", err=True)
