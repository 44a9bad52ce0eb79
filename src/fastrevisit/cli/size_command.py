"""The command that sizes a constellation."""

from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..errors import InputError
from ..exports.tables import parse_table_path, write_table
from ..study.inputs import NOT_FOR_SIZING
from ..study.schema.axes import is_axis
from ..study.schema.parameters import ORBIT, has_sun_limit
from ..study.schema.plot_options import PICTURE_SUFFIXES
from ..study.study import Values
from ..text.paths import parse_output, parse_path
from .help import OUTPUT, PICTURE, REQUIREMENT, GroupedCommand, option
from .options import AXES_HELP, design_options, given_parameters, progress_option, threads_option
from .terminal import say

if TYPE_CHECKING:
    from ..sizing.answers import Answer
    from ..sizing.question import Question

NOTHING_MEETS_IT = 1


def _draw_trade(question: "Question", answer: "Answer", given: Values, path: Path) -> None:
    from ..plots.canvas import save_picture
    from ..plots.trade import plot_planes, plot_trade
    from ..study.wording import describe_values
    from .size_report import requirement_in_words

    subtitle = describe_values(given | {"days": question.study.value("days")})
    if question.trade == "planes":
        figure = plot_planes(answer.table, requirement_in_words(question), subtitle)
    else:
        requirement = None
        if question.has_one_limit and question.limit < inf:
            requirement = question.limit
        figure = plot_trade(answer.table, requirement, subtitle)
    save_picture(figure, path)
    say(f"Wrote {path}", err=True)


@click.command(cls=GroupedCommand, epilog=AXES_HELP)
@click.argument("file", required=False)
@option(
    REQUIREMENT,
    "--max-revisit",
    metavar="HOURS",
    multiple=True,
    help="The longest wait allowed anywhere in the target; or a list, with one for each region.",
)
@option(
    REQUIREMENT,
    "--require",
    metavar="RESULT=LIMIT",
    multiple=True,
    help="Another result to meet, such as on_time=0.95: a time at most, or a share at least.",
)
@option(
    REQUIREMENT,
    "--max-satellites",
    metavar="N",
    default="100",
    show_default=True,
    help="The largest size to try.",
)
@option(REQUIREMENT, "--max-planes", metavar="N", help="The most planes to try.")
@option(
    REQUIREMENT,
    "--altitude-margin",
    metavar="KM",
    help="Also meet it this far below each altitude: every 0.25 km, and on repeating orbits.",
)
@option(ORBIT, "--walker", metavar="delta|star|any", help="The patterns to try.  [default: delta]")
@option(
    OUTPUT,
    "--trade",
    is_flag=False,
    flag_value="satellites",
    metavar="[planes]",
    help="Give the best design of each size, or the fewest satellites for each number of planes, "
    "as a table and a picture.",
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
    max_revisit: tuple[str, ...],
    require: tuple[str, ...],
    max_satellites: str,
    max_planes: str | None,
    altitude_margin: str | None,
    walker: str | None,
    trade: str | None,
    picture: str | None,
    output: str | None,
    as_json: bool,
    threads: str | None,
    progress: bool | None,
    **flags: Any,
) -> None:
    """The smallest Walker constellation that meets a requirement.

    The axes come from flags, or from a sweep FILE whose own Walker patterns are set aside. It
    must hold with --lost satellites missing, and in every --draw (0 to 19, given an error).
    Without --days it must hold for five years, wherever in longitude the track lies. Exits with 1
    if nothing meets the requirement.

    \b
    fastrevisit size --max-revisit 6 --region 0..60 --altitude 600 --inclination 70 --half-angle 50
    """
    from ..sizing.question import TRADES, parse_question
    from ..study.parsing import parse_values
    from ..study.sweepfile import read_parameters
    from ..study.wording import describe_values

    # The word after --trade is optional, so it may be the sweep file instead.
    if trade is not None and trade not in TRADES and file is None and Path(trade).exists():
        file = trade
        trade = "satellites"
    given = given_parameters(flags)
    if file is None:
        values = parse_values(given)
    else:
        values = read_parameters(parse_path("sweep file", file), given)
    values.pop("walker", None)
    path = parse_table_path(output)
    if picture and not trade:
        raise InputError("--plot draws a trade, so it needs --trade")
    if trade:
        picture_path = parse_output(
            "plot", picture or (path.with_suffix(".png") if path else "trade.png"), PICTURE_SUFFIXES
        )
    if not is_axis(values.get("region")):
        max_revisit = max_revisit[-1:]
    question = parse_question(
        values,
        max_revisit=",".join(max_revisit) if max_revisit else None,
        require=require,
        max_satellites=max_satellites,
        max_planes=max_planes,
        altitude_margin=altitude_margin,
        walker=walker,
        trade=trade,
        threads=threads,
    )
    # These import Numba, so they come only after bad input has been refused.
    from ..sizing import answers
    from .size_report import explain_failure, print_remarks, print_table

    answer = answers.answer(question, progress)
    table = answer.table
    if has_sun_limit(values):
        times = {name: question.study.value(name) for name in ("start", "ltan")}
        say(describe_values(times), err=True)
    if path:
        write_table(table, path)
    if as_json:
        write_table(table, None, as_json=True)
    elif not table.empty:
        print_table(table, everything=bool(trade))
    if table.empty:
        explain_failure(question, table, err=as_json)
    elif trade:
        _draw_trade(question, answer, values, picture_path)
    print_remarks(question, answer, progress, err=as_json)
    if table.empty:
        raise click.exceptions.Exit(NOTHING_MEETS_IT)
