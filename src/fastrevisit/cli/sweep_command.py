"""The command that runs a sweep."""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from ..errors import InputError, in_bytes
from ..study.schema.metrics import METRICS, usual_metric
from ..study.schema.parameters import ORBIT
from ..study.schema.plot_options import (
    DESIGN,
    SITE,
    parse_plot_options,
    position_on,
)
from ..study.wording import fleet_in_words, running_time, windows_in_words
from ..text.spelling import counted
from .help import OUTPUT, PICTURE, RUNNING, GroupedCommand, option
from .options import (
    AXES_HELP,
    design_options,
    given_parameters,
    metrics_option,
    progress_option,
    threads_option,
)
from .plot_command import draw_dataset, is_page, parse_picture, plot_options, pop_plot_flags
from .terminal import say

if TYPE_CHECKING:
    from ..study.sweep import Sweep


def _axes_of(sweep: "Sweep") -> dict[str, Any]:
    from ..study.schema.axes import coordinate_of

    axes = {name: coordinate_of(value) for name, value in sweep.study.axes.items()}
    if sweep.study.sites:
        axes[SITE] = np.array(sweep.study.sites.names, object)
    if sweep.designs is not None:
        axes[DESIGN] = sweep.designs.axis()
    return axes


def _dry_run(sweep: "Sweep", output: str | None, threads: Any) -> None:
    from ..api.single import parse_threads
    from ..api.sweeps import check_room
    from ..planner.orbits.resolving import refuse_impossible_sweep
    from ..planner.sweeps.plan import Plan
    from ..store.sizes import file_bytes, peak_bytes

    plan = Plan(sweep)
    threads = parse_threads(threads)
    click.echo(f"{'shape':<22} {plan.describe_shape()}\n{'designs':<22} {plan.designs:,}")
    lengths = [days for study in sweep.whole_studies for days in study.labels_or_ends("days")]
    click.echo(f"{'days':<22} {windows_in_words(lengths)}")
    if output is not None:
        check_room(plan.with_largest_blocks(), output)  # at once, before any timing
    refuse_impossible_sweep(sweep)
    from ..solving.estimate import estimate

    plan, seconds = estimate(plan, threads)
    click.echo(f"{'size':<22} {in_bytes(file_bytes(plan))} before compression")
    path = None if output is None else check_room(plan, output)
    folder = path.parent if path else Path()
    click.echo(f"{'disk while running':<22} up to {in_bytes(peak_bytes(plan, folder))}")
    click.echo(f"{'memory without a file':<22} {in_bytes(plan.size)}")
    click.echo(f"{'estimated time':<22} {running_time(seconds)} on this machine")


def _summary(dataset: Any, sweep: "Sweep") -> list[str]:
    from .summary import describe_axes, describe_metric, describe_status, describe_window

    lines = [*describe_axes(dataset), *describe_window(dataset)]
    fleet = fleet_in_words(sweep.study)
    if fleet:
        lines.append(f"{'fleet':<22} {fleet}")
    lines.append(describe_status(dataset))
    if sweep.metrics:
        name = usual_metric(sweep.metrics, dataset.dims, sweep.plot.get("metric"))
        lines += describe_metric(dataset, name, locate=METRICS[name].is_time)
    return lines


@click.command(cls=GroupedCommand, epilog=AXES_HELP)
@click.argument("file", required=False)
@option(
    ORBIT,
    "--designs",
    metavar="FILE",
    help="A table (CSV or .xlsx) with a design in each row, and flags' names as its headers.",
)
@design_options()
@metrics_option
@option(OUTPUT, "--title", help="Kept in the file, and shown on pictures.")
@option(
    OUTPUT,
    "-o",
    "--output",
    metavar="FILE",
    help="The NetCDF file. A stopped sweep resumes when run again.",
)
@threads_option
@option(
    RUNNING,
    "--scheduler",
    metavar="ADDRESS",
    help="Run on a Dask cluster, such as tcp://host:8786.",
)
@progress_option
@option(
    RUNNING, "--dry-run", is_flag=True, help="Print the shape, size and estimated time, and stop."
)
@option(
    PICTURE,
    "--plot",
    "picture",
    metavar="FILE",
    help="Also draw a .png, .svg or .pdf, or an .html page.",
)
@plot_options
def sweep(
    file: str | None,
    output: str | None,
    threads: str | None,
    scheduler: str | None,
    progress: bool | None,
    dry_run: bool,
    picture: str | None,
    **flags: Any,
) -> None:
    """Every combination of parameters, into a NetCDF file.

    The parameters come from a TOML FILE, from flags, or both; flags override the file.

    \b
    fastrevisit sweep sweeps/example.toml -o map.nc --plot map.png
    fastrevisit sweep --altitude 300:900:5 --inclination sso --latitude 40 --swath 290 -o map.nc
    fastrevisit sweep --designs candidates.csv --region Spain --half-angle 45 --plot bars.png
    """
    from ..api.sweeps import run_sweep
    from ..study.sweepfile import make_sweep, plottable_names, read_sweep

    started = time.perf_counter()
    options = pop_plot_flags(flags)
    given = given_parameters(flags)
    if file is None:
        sweep = make_sweep(given)
    else:
        sweep = read_sweep(file, given)
    if picture is None:
        picture_path = None
    else:
        picture_path = parse_picture("plot", picture)
    axes = _axes_of(sweep)
    checked = parse_plot_options(options, plottable_names(sweep), sweep.metrics)
    for name, value in checked.get("sel", {}).items():
        parse_plot_options({"sel": {name: value}}, axes)  # a table's column cannot be fixed
        position_on(name, axes[name], value)
    if checked and picture is None:
        raise InputError(
            "--x, --y, --metric, --sel and --requirement describe a picture, so they need --plot"
        )
    if picture_path and is_page(picture_path):
        from ..plots.stack import check_sweep

        check_sweep(axes, sweep.metrics, sweep.plot, options)
    if dry_run:
        _dry_run(sweep, output, threads)
        return
    dataset = run_sweep(sweep, output, threads, progress, scheduler)
    from .side_by_side import side_by_side
    from .summary import read_without_caching

    dataset.close()  # a file opens again when it is read, with the new setting
    read_without_caching()
    with dataset:
        designs = dataset["status"].size
        seconds = time.perf_counter() - started
        if output:
            where = f"written to {output}"
        else:
            where = "not saved (-o map.nc would keep them)"
        lines = [f"{counted(designs, 'design')} in {running_time(seconds)}, {where}"]
        lines += side_by_side(dataset) or _summary(dataset, sweep)
        say("\n".join(lines))
        if picture_path:
            draw_dataset(dataset, picture_path, options)
