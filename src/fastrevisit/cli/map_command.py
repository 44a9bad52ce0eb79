"""The command that maps one design over a region or a list of sites."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from ..errors import InputError, refuse
from ..study.inputs import ONLY_IN_A_SWEEP
from ..study.schema.metrics import METRICS, OF_A_NETWORK, WHERE, check_metrics
from ..study.schema.plot_options import PICTURE_SUFFIXES, parse_plot_options
from ..study.study import Study
from ..study.window import window_of_places, with_window
from ..text.paths import parse_output
from .help import OUTPUT, PICTURE, GroupedCommand, option
from .options import (
    design_options,
    given_parameters,
    progress_option,
    single_values,
    threads_option,
)
from .terminal import say

if TYPE_CHECKING:
    from ..study.sweep import Sweep

_NO_TARGET = (
    'a map needs --region, such as global, land, Spain, "lat 36..44 lon -9.5..3.5" or a file; or '
    "else --sites"
)
_MAPPABLE = [name for name in METRICS if name not in (*WHERE, *OF_A_NETWORK)]


def _one_design(file: str | None, given: dict[str, Any]) -> "Sweep":
    """Return the design to map, as a sweep with no axes and with a region or sites."""
    from ..study.sweepfile import make_sweep, read_sweep

    if file is None and given.keys().isdisjoint(("region", "sites")):
        raise InputError(_NO_TARGET)
    if file is None:
        sweep = make_sweep(given)
    else:
        sweep = read_sweep(file, given)
    if sweep.designs is not None:
        raise InputError(f"{file}: a map shows one design, and {ONLY_IN_A_SWEEP}")
    if not (sweep.study.regions or sweep.study.sites):
        raise InputError(_NO_TARGET)
    values = single_values(sweep.given_study.given, "a map shows one design")
    # Even in a band, each cell is read as one place's wait.
    study = with_window(Study(values), window_of_places)
    # Each place of a map is a site, and the planner knows which method is quicker for them.
    return replace(sweep, study=study.without("method"))


def _with_picture(sweep: "Sweep", options: dict[str, Any]) -> "Sweep":
    """Return the sweep with only the result that is drawn, and with the picture's options.

    The options are the flags, over what still applies of a file's [plot] table.
    """
    usual = sweep.plot.get("metric", "max_revisit")
    metric = parse_plot_options({"metric": options["metric"]}, ()).get("metric", usual)
    if metric not in _MAPPABLE:
        raise refuse("metric", metric, f"a map shows one of {', '.join(_MAPPABLE)}")
    check_metrics("metric", [metric], sweep.study.given)
    kept = ("title", "requirement") if metric == usual else ("title",)
    plot = {name: sweep.plot.get(name) for name in kept}
    plot |= {name: text for name, text in options.items() if text}
    plot["metric"] = metric
    return replace(sweep, metrics=(metric,), plot=parse_plot_options(plot, axes=()))


@click.command(
    "map",
    cls=GroupedCommand,
    epilog="Without a step, the map has one that suits the region and the design.",
)
@click.argument("file", required=False)
@design_options(without=("latitude", "longitude", "method"))
@option(
    OUTPUT,
    "-o",
    "--output",
    metavar="FILE",
    default="map.png",
    help="A .png, .svg or .pdf.  [default: map.png]",
)
@option(PICTURE, "--metric", metavar="NAME", help="The result to draw.  [default: max_revisit]")
@option(PICTURE, "--requirement", metavar="HOURS", help="Outline the places that meet this.")
@option(PICTURE, "--title", help="Replaces the file's own.")
@threads_option
@progress_option
def map_design(
    file: str | None, output: str, threads: str | None, progress: bool | None, **flags: Any
) -> None:
    """A picture of one design over a region or a list of sites.

    The design comes from a TOML FILE, from flags, or both; flags override the file.

    \b
    fastrevisit map sweeps/sentinel-2.toml --region land -o land.png
    fastrevisit map --altitude 550 --inclination 53 --min-elevation 5 --sites sweeps/stations.csv
    """
    options = {name: flags.pop(name) for name in ("metric", "requirement", "title")}
    path = parse_output("output", output, PICTURE_SUFFIXES)
    sweep = _with_picture(_one_design(file, given_parameters(flags)), options)
    from ..plots.canvas import save_picture
    from ..plots.design_map import map_view
    from ..plots.plot import draw

    save_picture(draw(map_view(sweep, threads, progress)), path)
    say(f"Wrote {path}", err=True)
