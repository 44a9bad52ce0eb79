"""The command that draws a sweep's file, and the flags that it shares with `sweep`."""

import re
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import click

from ..errors import refuse
from ..study.schema.plot_options import (
    PAGE_SUFFIX,
    PICTURE_SUFFIXES,
)
from ..text.paths import parse_output
from .help import OUTPUT, PICTURE, Command, GroupedCommand, option
from .terminal import say

_PLOT_FLAGS = ("x", "y", "metric", "sel", "requirement")


def plot_options(command: Command) -> Command:
    for decorate in (
        option(
            PICTURE, "--requirement", metavar="HOURS", help="Outline the designs that meet this."
        ),
        option(
            PICTURE,
            "--sel",
            metavar="NAME=VALUE",
            multiple=True,
            help="Fix an axis; may be used again.",
        ),
        option(
            PICTURE, "--metric", metavar="NAME", help="The result to draw.  [default: max_revisit]"
        ),
        option(PICTURE, "--y", metavar="NAME", help="The picture's vertical axis."),
        option(PICTURE, "--x", metavar="NAME", help="The picture's horizontal axis."),
    ):
        command = decorate(command)
    return command


def pop_plot_flags(flags: dict[str, Any]) -> dict[str, Any]:
    """Remove the picture's flags from a command's flags, and return them as options of `plot`."""
    options = {name: flags.pop(name) for name in _PLOT_FLAGS}
    # A site's name may have a comma in it.
    pairs = [
        pair.partition("=") for text in options["sel"] for pair in re.split(r",(?=[\w\s-]*=)", text)
    ]
    for name, equals, _ in pairs:
        if not equals:
            raise refuse("sel", name, "must be name=value, such as latitude=40")
    return options | {"sel": {name: value for name, _, value in pairs} or None}


def is_page(path: Path) -> bool:
    return path.suffix.lower() == PAGE_SUFFIX


def parse_picture(name: str, value: str) -> Path:
    path = parse_output(name, value, (*PICTURE_SUFFIXES, PAGE_SUFFIX))
    if is_page(path) and find_spec("bokeh") is None:
        raise refuse(name, value, 'a page needs Bokeh; in a clone, run pip install ".[explore]"')
    return path


def draw_dataset(dataset: Any, path: Path, options: dict[str, Any]) -> None:
    if is_page(path):
        from ..plots.page import save_page

        save_page(dataset, options, path)
    else:
        from ..plots.canvas import save_picture
        from ..plots.plot import plot

        save_picture(plot(dataset, **options), path)
    say(f"Wrote {path}", err=True)


@click.command(cls=GroupedCommand)
@click.argument("file")
@option(
    OUTPUT,
    "-o",
    "--output",
    metavar="FILE",
    help="A .png, .svg, .pdf or .html.  [default: FILE as .png]",
)
@plot_options
@option(PICTURE, "--title", help="Replaces the sweep's own.")
def plot(file: str, output: str | None, title: str | None, **flags: Any) -> None:
    """Curves or a map from a sweep's NetCDF FILE.

    \b
    fastrevisit plot map.nc -o map.png --x altitude --y latitude --sel half_angle=45
    """
    path = parse_picture("output", output or f"{file.removesuffix('.nc')}.png")
    options = pop_plot_flags(flags) | {"title": title}
    from ..store.netcdf import load

    with load(file) as dataset:
        draw_dataset(dataset, path, options)
