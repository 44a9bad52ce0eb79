"""A flag for each input, made from the table."""

import os
import re
from collections.abc import Callable, Container, Mapping
from contextlib import suppress
from typing import Any

import click

from ..errors import InputError, caution
from ..study.inputs import FULL_ANGLE_NAMES, INPUTS, unknown_name
from ..study.regions.extents import split_at_commas
from ..study.schema.kinds import Area, Input, Label, Number, Parameter
from ..study.schema.parameters import PARAMETERS
from ..text.paths import as_file_name
from .help import OUTPUT, RUNNING, Command, option

AXES_HELP = "Any parameter takes a list (15,30,45) or a range with its stop included (300:900:5)."
_LISTS = ("satellites", "alongside", "only")  # a flag used again adds to these

threads_option = option(RUNNING, "--threads", metavar="N", help="Cores to use.  [default: all]")
progress_option = option(
    RUNNING,
    "--progress/--no-progress",
    default=None,
    help="Show a progress bar.  [default: on a terminal]",
)
metrics_option = option(
    OUTPUT,
    "--metrics",
    metavar="NAMES",
    help="Results to compute, with commas; adds median_revisit, p95_revisit, accesses_per_day.",
)


def flag_for(name: str) -> str:
    return "--" + name.replace("_", "-")


def _option_for(row: Input, is_hidden: bool) -> Callable[[Command], Command]:
    text = row.description
    if row.default is not None:
        text += f"  [default: {row.default_text}]"
    repeats = row.name in PARAMETERS or row.name in _LISTS
    return option(
        row.subject,
        flag_for(row.name),
        multiple=repeats,
        metavar=row.metavar,
        help=text,
        hidden=is_hidden,
    )


def _refuse_full_angle(context: click.Context, flag: click.Parameter, value: str | None) -> None:
    if value is not None:
        raise InputError(f"{unknown_name(flag.opts[0][2:])} (the flag is --half-angle)")


def design_options(
    without: Container[str] = (), hidden: Container[str] = ()
) -> Callable[[Command], Command]:
    """Return a decorator that gives a command a flag for each input, except those in `without`.

    The flags in `hidden` are accepted, but left out of the help.
    """

    def decorate(command: Command) -> Command:
        for name in FULL_ANGLE_NAMES:
            command = click.option(
                flag_for(name), hidden=True, expose_value=False, callback=_refuse_full_angle
            )(command)
        for name, row in reversed(INPUTS.items()):
            if name not in without:
                command = _option_for(row, name in hidden)(command)
        return command

    return decorate


def _is_one_value(parameter: Parameter, text: str) -> bool:
    """Return whether a flag's text is one value, and not a list.

    Commas make a list, except inside a label such as "June 21, 2027".
    """
    if "," in text and isinstance(parameter, Label):
        with suppress(InputError):
            return bool(parameter.parse(text))
    return "," not in text


def _is_one_region(text: str) -> bool:
    from ..readers.maps.countries import country_named
    from ..readers.maps.signatures import is_wkt

    if os.path.exists(os.path.expanduser(as_file_name(text))) or is_wkt(text):
        return True
    return not text.rstrip().endswith(",") and bool(country_named(text))


def _regions(texts: tuple[str, ...]) -> str | list[str]:
    """Return the region, or the list of regions, that the uses of --region name.

    Commas make a list, unless they are inside a box or WKT, or in the name of a file or a country.
    """
    items = []
    for text in texts:
        if "," not in text or _is_one_region(text):
            items.append(text)
        else:
            items += split_at_commas(text.strip().removesuffix(","))
    if len(items) == 1 and not texts[0].rstrip().endswith(","):
        return items[0]
    return items


def _keyword_of(name: str, texts: tuple[str, ...], may_sweep: bool) -> str | list[str]:
    """Return the keyword's value for a flag that was used once or more."""
    if name in _LISTS:
        return texts[0] if len(texts) == 1 else list(texts)
    parameter = PARAMETERS[name]
    if may_sweep and isinstance(parameter, Area):
        return _regions(texts)
    if len(texts) == 1 and (not may_sweep or _is_one_value(parameter, texts[0])):
        return texts[0]
    if isinstance(parameter, Number) and re.fullmatch(r"-?[1-9]\d+,[1-9]", texts[0]):
        caution(f"{flag_for(name)} {texts[0]} is a list of two values; a decimal needs a point")
    return [item for text in texts for item in text.strip().removesuffix(",").split(",")]


def single_values(values: Mapping[str, Any], why: str) -> dict[str, Any]:
    """Return a sweep file's values as scalars, for a command that takes one design.

    An axis with more than one value is refused, in a message that starts with `why`.
    """
    from ..study.schema.axes import is_axis

    for name, value in values.items():
        if is_axis(value) and len(value) > 1:
            problem = f"{why}, but {name} has {len(value):,} values"
            raise InputError(f"{problem}; give one with {flag_for(name)}")
    return {name: value.item() if is_axis(value) else value for name, value in values.items()}


def given_parameters(
    flags: dict[str, Any], sweepable: Container[str] = PARAMETERS
) -> dict[str, Any]:
    """Return the flags that were used, as keywords. Commas, or a flag used again, make a list."""
    given = {}
    for name, value in flags.items():
        if value is None or value == ():
            continue
        if isinstance(value, tuple):  # the flag may be used again
            value = _keyword_of(name, value, may_sweep=name in sweepable)
        given[name] = value
    return given
