"""The commands that make a sweep's file, draw it and describe it."""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..design.errors import InputError, in_bytes, refuse
from ..design.files import parse_output
from ..design.metrics import METRICS
from ..design.plot_options import PICTURE_SUFFIXES, parse_plot_options, position_on
from .options import (
    AXES_HELP,
    Command,
    design_options,
    given_parameters,
    metrics_option,
    progress_option,
    threads_option,
)

if TYPE_CHECKING:
    from ..design.study import Study

_PLOT_FLAGS = ("x", "y", "metric", "sel", "requirement")


def plot_options(command: Command) -> Command:
    for option in (
        click.option("--requirement", metavar="HOURS", help="Outline the designs that meet this."),
        click.option("--sel", metavar="NAME=VALUE", multiple=True, help="Fix an axis; may be used again."),
        click.option("--metric", metavar="NAME", help="The result to draw.  [default: max_revisit]"),
        click.option("--y", metavar="NAME", help="The picture's vertical axis."),
        click.option("--x", metavar="NAME", help="The picture's horizontal axis."),
    ):
        command = option(command)
    return command


def _take_plot_flags(flags: dict[str, Any]) -> dict[str, Any]:
    options = {name: flags.pop(name) for name in _PLOT_FLAGS}
    pairs = [pair.partition("=") for text in options["sel"] for pair in text.split(",")]
    for name, equals, _ in pairs:
        if not equals:
            raise refuse("sel", name, "must be name=value, such as latitude=40")
    return options | {"sel": {name: value for name, _, value in pairs} or None}


def _draw(source: Any, path: Path, options: dict[str, Any]) -> None:
    from ..plots.canvas import save_picture
    from ..plots.plot import plot

    save_picture(plot(source, **options), path)
    click.echo(f"Wrote {path}", err=True)


def _in_time(seconds: float) -> str:
    for unit, size in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.1f} {unit}"
    return f"{seconds:.1f} s"


def _dry_run(study: "Study", output: str | None, threads: Any) -> None:
    from ..api.single import parse_threads
    from ..api.sweeps import check_room
    from ..planner.orbits import refuse_impossible_orbits
    from ..planner.plan import Plan

    plan, threads = Plan(study), parse_threads(threads)
    click.echo(f"{'shape':<22} {plan.describe_shape()}\n{'designs':<22} {plan.designs:,}")
    click.echo(f"{'size':<22} {in_bytes(plan.size)} before compression")
    if output is not None:
        check_room(plan, output)
    refuse_impossible_orbits(study.values)
    from ..runners.estimate import estimate_seconds

    click.echo(f"{'estimated time':<22} {_in_time(estimate_seconds(plan, threads))} on this machine")


def _lighting(dataset: Any) -> list[str]:
    if "min_sun_elevation" not in dataset.coords:
        return []
    return [f"{name:<22} {dataset[name].item()}" for name in ("start", "ltan") if dataset[name].ndim == 0]


@click.command(epilog=AXES_HELP)
@click.argument("file", required=False)
@design_options()
@metrics_option
@click.option("--title", help="Kept in the file, and shown on pictures.")
@click.option("-o", "--output", metavar="FILE", help="The NetCDF file. A stopped sweep resumes when run again.")
@threads_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster, such as tcp://host:8786.")
@progress_option
@click.option("--dry-run", is_flag=True, help="Print the shape, size and estimated time, and stop.")
@click.option("--plot", "picture", metavar="FILE", help="Also draw a .png, .svg or .pdf picture.")
@plot_options
def sweep(
    file: str | None,
    output: str | None,
    threads: str | None,
    scheduler: str | None,
    progress: bool,
    dry_run: bool,
    picture: str | None,
    **flags: Any,
) -> None:
    """Every combination of parameters, into a NetCDF file.

    The parameters come from a TOML FILE, from flags, or both; flags override the file.

    \b
    fastrevisit sweep sweeps/example.toml -o map.nc --plot map.png
    fastrevisit sweep --altitude 300:900:5 --inclination sso --latitude -60:60:10 --half-angle 45 -o map.nc
    """
    from ..api.sweeps import run_study
    from ..design.axes import is_axis
    from ..design.sweepfile import make_study, read_study

    started, options = time.perf_counter(), _take_plot_flags(flags)
    given = given_parameters(flags)
    study = make_study(given) if file is None else read_study(file, given)
    picture_path = None if picture is None else parse_output("plot", picture, PICTURE_SUFFIXES)
    axes = [name for name, value in study.values.items() if is_axis(value)]
    checked = parse_plot_options(options, axes, study.metrics)
    for name, value in checked.get("sel", {}).items():
        position_on(name, study.values[name], value)
    if checked and picture is None:
        raise InputError("--x, --y, --metric, --sel and --requirement describe a picture, so they need --plot")
    if dry_run:
        _dry_run(study, output, threads)
        return
    dataset = run_study(study, output, threads, progress, scheduler)
    from .summary import describe_axes, describe_metric, describe_status, read_without_caching

    dataset.close()  # a file opens again when it is read, with the new setting
    read_without_caching()
    with dataset:
        designs, seconds = dataset["status"].size, time.perf_counter() - started
        where = f"written to {output}" if output else "not saved (-o map.nc would keep them)"
        lines = [f"{designs:,} design{'s' * (designs != 1)} in {_in_time(seconds)}, {where}"]
        lines += [*describe_axes(dataset), *_lighting(dataset), describe_status(dataset)]
        for name in study.metrics[:1]:
            lines += describe_metric(dataset, name, locate=METRICS[name].unit == "h")
        click.echo("\n".join(lines))
        if picture_path:
            _draw(dataset, picture_path, options)


@click.command()
@click.argument("file")
@click.option("-o", "--output", metavar="FILE", help="A .png, .svg or .pdf file.  [default: FILE as .png]")
@plot_options
@click.option("--title", help="Replaces the sweep's own.")
def plot(file: str, output: str | None, title: str | None, **flags: Any) -> None:
    """Curves or a map from a sweep's NetCDF FILE.

    \b
    fastrevisit plot map.nc -o map.png --x altitude --y latitude --sel half_angle=45 --requirement 24
    """
    default = f"{file.removesuffix('.nc')}.png"
    _draw(
        file,
        parse_output("output", output or default, PICTURE_SUFFIXES),
        _take_plot_flags(flags) | {"title": title},
    )


@click.command()
@click.argument("file")
@click.option("--sweep", "only_sweep", is_flag=True, help="Print only the stored sweep, as a file that runs again.")
def info(file: str, only_sweep: bool) -> None:
    """The axes, ranges of results and stored sweep of a NetCDF FILE."""
    from ..store.netcdf import load
    from .summary import describe_axes, describe_metric, describe_status, read_without_caching

    read_without_caching()
    with load(file) as dataset:
        attributes = dataset.attrs
        if "status" not in dataset or "sweep" not in attributes:
            raise InputError(f"{file} has lost its status variable or its sweep attribute since it was written")
        if not only_sweep:
            lines = [
                f"{file}: {dataset['status'].size:,} designs, format {attributes['fastrevisit_format']}, "
                f"fastrevisit {attributes.get('fastrevisit_version')}, method {attributes.get('method')}",
                *describe_axes(dataset),
                *_lighting(dataset),
                describe_status(dataset),
                *(line for name in METRICS if name in dataset for line in describe_metric(dataset, name)),
            ]
            click.echo("\n".join([*lines, "", "# The stored sweep"]))
        click.echo(attributes["sweep"].encode() if only_sweep else attributes["sweep"], nl=False)
