"""The command that lists repeat orbits."""

import click

from ..exports.tables import parse_table_path, write_table
from ..study.schema.parameters import ORBIT
from .help import OUTPUT, GroupedCommand, option
from .terminal import ROWS_SHOWN, say

_FORMATS = {
    "altitude": "{:.3f}".format,
    "inclination": "{:.3f}".format,
    "track_spacing": "{:.1f}".format,
}


@click.command(cls=GroupedCommand)
@option(
    ORBIT,
    "--altitude",
    metavar="KM:KM",
    required=True,
    help="A range, or one altitude to look within 10 km of.",
)
@option(
    ORBIT,
    "--inclination",
    metavar="DEGREES|sso",
    default="sso",
    show_default=True,
    help="Of every orbit.",
)
@option(
    ORBIT,
    "--max-days",
    metavar="N",
    default="30",
    show_default=True,
    help="The longest cycle to list.",
)
@option(
    OUTPUT, "-o", "--output", metavar="FILE", help="Also write the table to a .csv or .json file."
)
@option(OUTPUT, "--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
def repeats(
    altitude: str, inclination: str, max_days: str, output: str | None, as_json: bool
) -> None:
    """The orbits whose ground track repeats.

    track_spacing is the km between neighbouring ascending tracks at the equator.

    \b
    fastrevisit repeats --altitude 690:720 --inclination sso --max-days 30
    """
    from ..api.repeats import repeat_orbits

    path = parse_table_path(output)
    table = repeat_orbits(altitude, inclination, max_days)  # type: ignore[arg-type]
    if path:
        write_table(table, path)
    if as_json:
        write_table(table, None, as_json=True)
    elif not table.empty:
        shown = table.head(ROWS_SHOWN)
        say(shown.to_string(index=False, formatters=_FORMATS))  # type: ignore[arg-type]
        if len(table) > ROWS_SHOWN:
            say(f"... and {len(table) - ROWS_SHOWN:,} more; -o writes them all")
    if table.empty:
        say(
            "No orbit in that range repeats so soon; try a wider range or a larger --max-days.",
            err=as_json,
        )
