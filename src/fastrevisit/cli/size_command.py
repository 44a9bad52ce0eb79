"""The command that sizes a constellation."""

from typing import TYPE_CHECKING, Any

import click

from ..design.inputs import NOT_FOR_SIZING
from ..design.schema.parameters import ORBIT, has_sun_limit
from ..design.schema.plot_options import PICTURE_SUFFIXES
from ..design.text.errors import InputError
from ..design.text.paths import parse_output, parse_path
from ..design.text.values import parse_number
from .help import OUTPUT, PICTURE, REQUIREMENT, GroupedCommand, option
from .options import AXES_HELP, design_options, given_parameters, progress_option, threads_option
from .tables import parse_table_path, write_table
from .terminal import say

if TYPE_CHECKING:
    import pandas as pd

ROWS_SHOWN = 20
NOTHING_MEETS_IT = 1


def _print(table: "pd.DataFrame", everything: bool, err: bool = False) -> None:
    shown = (table if everything else table.head(ROWS_SHOWN)).astype(
        {"walker": object, "planes": object}
    )
    shown = shown.assign(max_revisit=[f"{hours:.3f}" for hours in shown["max_revisit"]])
    say(shown.astype(object).where(shown.notna(), "-").to_string(index=False), err=err)
    if len(shown) < len(table):
        say(f"... and {len(table) - len(shown):,} more; -o writes them all")


def _explain_failure(
    table: "pd.DataFrame", max_revisit: Any, max_satellites: Any, err: bool
) -> None:
    import pandas as pd

    message = f"No design of up to {max_satellites} satellites meets max_revisit = {max_revisit} h."
    if table.attrs["closest"] is None:
        latitude = table.attrs["hardest_latitude"]
        advice = "check the orbit, the sensor, the window and any limit on the Sun"
        say(
            f"{message} None is even covered everywhere. Latitude {latitude:g} is hardest: "
            f"{advice}.",
            err=err,
        )
    else:
        say(f"{message} The closest is:", err=err)
        _print(pd.DataFrame([table.attrs["closest"]]), everything=True, err=err)


@click.command(cls=GroupedCommand, epilog=AXES_HELP)
@click.argument("file", required=False)
@option(
    REQUIREMENT,
    "--max-revisit",
    metavar="HOURS",
    help="The longest wait allowed anywhere in the target.",
)
@option(
    REQUIREMENT,
    "--max-satellites",
    metavar="N",
    default="100",
    show_default=True,
    help="The largest size to try.",
)
@option(
    REQUIREMENT,
    "--altitude-margin",
    metavar="KM",
    help="Also meet it this far below each altitude, every 0.25 km.",
)
@option(
    ORBIT, "--walker", metavar="delta|star", help="The family of patterns to try.  [default: delta]"
)
@option(
    OUTPUT,
    "--trade",
    is_flag=True,
    help="Give the best design of each size, as a table and a picture.",
)
@option(
    PICTURE,
    "--plot",
    "picture",
    metavar="FILE",
    help="The picture of --trade.  [default: trade.png, or as -o]",
)
@option(
    OUTPUT, "-o", "--output", metavar="FILE", help="Also write the table to a .csv or .json file."
)
@option(OUTPUT, "--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
@design_options(without=NOT_FOR_SIZING)
@threads_option
@progress_option
def size(
    file: str | None,
    max_revisit: str | None,
    max_satellites: str,
    altitude_margin: str | None,
    walker: str | None,
    trade: bool,
    picture: str | None,
    output: str | None,
    as_json: bool,
    threads: str | None,
    progress: bool | None,
    **flags: Any,
) -> None:
    """The smallest Walker constellation that meets a requirement.

    The axes come from flags, or from a sweep FILE whose own Walker patterns are set aside. Exits
    with 1 if nothing meets the requirement.

    \b
    fastrevisit size --max-revisit 6 --region 0..60 --altitude 600 --inclination 70 --half-angle 50
    """
    from ..design.lookup import value_of
    from ..design.study import parse_values
    from ..design.sweepfile import read_entries
    from ..design.wording import describe_values
    from ..sizing.smallest import size_constellation

    given = given_parameters(flags)
    if file is None:
        values = parse_values(given)
    else:
        values = read_entries(parse_path("sweep file", file), given)[0]
    values.pop("walker", None)
    path = parse_table_path(output)
    if picture and not trade:
        raise InputError("--plot draws the trade between size and revisit, so it needs --trade")
    if trade:
        picture_path = parse_output(
            "plot", picture or (path.with_suffix(".png") if path else "trade.png"), PICTURE_SUFFIXES
        )

    table = size_constellation(
        values, max_revisit, max_satellites, altitude_margin, walker, trade, threads, progress
    )
    if has_sun_limit(values):
        say(describe_values({name: value_of(values, name) for name in ("start", "ltan")}), err=True)
    if path:
        write_table(table, path)
    if as_json:
        write_table(table, None, as_json=True)
    elif not table.empty:
        _print(table, everything=trade)
    if table.empty:
        _explain_failure(table, max_revisit, max_satellites, err=as_json)
        raise click.exceptions.Exit(NOTHING_MEETS_IT)
    if trade:
        from ..plots.canvas import save_picture
        from ..plots.trade import plot_trade

        if max_revisit is None:
            requirement = None
        else:
            requirement = parse_number("max_revisit", max_revisit, "hours")
        save_picture(plot_trade(table, requirement, describe_values(values)), picture_path)
        say(f"Wrote {picture_path}", err=True)
