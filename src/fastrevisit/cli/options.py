"""A flag for each parameter, made from the table."""

import re
from collections.abc import Callable, Container
from typing import Any

import click

from ..design.errors import InputError, caution
from ..design.parameters import FULL_ANGLE_NAMES, PARAMETERS, Choice, Label, Number, Parameter, unknown_name

Command = Callable[..., Any]
AXES_HELP = "Any parameter takes a list (15,30,45) or a range with its stop included (300:900:5)."

threads_option = click.option("--threads", metavar="N", help="Cores to use.  [default: all]")
progress_option = click.option("--progress/--no-progress", default=True, help="Show a progress bar.")
metrics_option = click.option(
    "--metrics",
    metavar="NAMES",
    help="Results to compute, with commas; adds median_revisit, p95_revisit, accesses_per_day.",
)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _describe(parameter: Parameter) -> dict[str, str]:
    text, default = f"{parameter.help}.", parameter.default
    metavar = parameter.form if isinstance(parameter, Label) else ""
    if isinstance(parameter, Number):
        text, metavar = f"{parameter.help}: {parameter.allowed}.", parameter.unit.upper() or "NUMBER"
    elif isinstance(parameter, Choice):
        metavar = "|".join(parameter.words)
    if default is not None:
        text += f"  [default: {default:g}]" if isinstance(default, float) else f"  [default: {default}]"
    return {"help": text, "metavar": metavar}


def _refuse_full_angle(context: click.Context, option: click.Parameter, value: str | None) -> None:
    if value is not None:
        raise InputError(f"{unknown_name(option.opts[0][2:])} (the flag is --half-angle)")


def design_options(without: Container[str] = ()) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for name in FULL_ANGLE_NAMES:
            command = click.option(_flag(name), hidden=True, expose_value=False, callback=_refuse_full_angle)(command)
        if "satellites" not in without:
            text = "Instead of one orbit and a Walker pattern: a CSV file with a row for each satellite."
            command = click.option("--satellites", metavar="FILE", help=text)(command)
        for name, parameter in reversed(PARAMETERS.items()):
            if name not in without:
                command = click.option(_flag(name), multiple=True, **_describe(parameter))(command)  # type: ignore[arg-type]
        return command

    return decorate


def given_parameters(flags: dict[str, Any], sweepable: Container[str] = PARAMETERS) -> dict[str, Any]:
    """The flags that were used, as keywords. Commas, or a flag used again, make a list."""
    given = {}
    for name, texts in flags.items():
        if not isinstance(texts, tuple):
            given[name] = texts
        elif len(texts) == 1 and (name not in sweepable or "," not in texts[0]):
            given[name] = texts[0]
        elif texts:
            if isinstance(PARAMETERS[name], Number) and re.fullmatch(r"-?[1-9]\d+,[1-9]", texts[0]):
                caution(f"{_flag(name)} {texts[0]} is a list of two values; a decimal needs a point")
            given[name] = [item for text in texts for item in text.strip().removesuffix(",").split(",")]
    return {name: value for name, value in given.items() if value is not None}
