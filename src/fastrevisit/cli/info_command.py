"""The command that describes a sweep's file."""

from typing import Any

import click

from ..errors import InputError, printable
from ..study.schema.metrics import METRICS
from .terminal import say


def _abridged(sweep: str) -> str:
    """Cut a stored sweep's text short, since its outlines and lists of sites can be very long."""
    lines = [line if len(line) <= 200 else line[:200] + "..." for line in sweep.splitlines()]
    shown = "\n".join(lines[:100]) + "\n"
    if shown == sweep:
        return shown
    return shown + "# Abridged; --sweep gives all of it.\n"


def _summary(dataset: Any) -> list[str]:
    from .summary import describe_axes, describe_metric, describe_status, describe_window

    lines = [*describe_axes(dataset), *describe_window(dataset), describe_status(dataset)]
    for name in METRICS:
        if name in dataset:
            lines += describe_metric(dataset, name)
    return lines


@click.command()
@click.argument("file")
@click.option(
    "--sweep",
    "only_sweep",
    is_flag=True,
    help="Print only the stored sweep, as a file that runs again.",
)
def info(file: str, only_sweep: bool) -> None:
    """The axes, ranges of results and stored sweep of a NetCDF FILE."""
    from ..store.netcdf import load
    from .side_by_side import side_by_side
    from .summary import read_without_caching

    read_without_caching()
    with load(file) as dataset:
        attributes = dataset.attrs
        if "status" not in dataset or "sweep" not in attributes:
            raise InputError(
                f"{file} has lost its status variable or its sweep attribute since it was written"
            )
        if not only_sweep:
            heading = (
                f"{file}: {dataset['status'].size:,} designs, "
                f"format {attributes['fastrevisit_format']}, "
                f"fastrevisit {attributes.get('fastrevisit_version')}, "
                f"method {attributes.get('method')}"
            )
            lines = side_by_side(dataset) or _summary(dataset)
            say("\n".join([heading, *lines, "", "# The stored sweep"]))
        stored = printable(str(attributes["sweep"]))
        click.echo(stored.encode() if only_sweep else _abridged(stored), nl=False)
