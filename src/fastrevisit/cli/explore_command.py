"""The command that opens the explorer."""

import threading
from importlib.util import find_spec
from typing import Any

import click

from .help import OUTPUT, RUNNING, GroupedCommand, option
from .options import AXES_HELP, design_options, given_parameters

_NO_EXTRA = (
    'the explorer needs Bokeh: in the clone, run `make explore` or `pip install ".[explore]"`'
)


@click.command(cls=GroupedCommand, epilog=AXES_HELP)
@click.argument("file", required=False)
@design_options()
@option(OUTPUT, "--title", help="Shown above the map, and kept in what is saved.")
@option(
    RUNNING,
    "--port",
    type=click.IntRange(0, 65535),
    default=5006,
    metavar="N",
    help="The port on 127.0.0.1, or 0 for any free one.  [default: 5006]",
)
@option(RUNNING, "--no-browser", is_flag=True, help="Print the address, and do not open it.")
def explore(file: str | None, port: int, no_browser: bool, **flags: Any) -> None:
    """A live map of the design space, in the browser.

    It starts from a TOML FILE, from flags, or from a default. Given a NetCDF FILE, it browses the
    stored values.

    \b
    fastrevisit explore
    fastrevisit explore --altitude 400:900:5 --inclination sso --latitude 0:80:1 --swath 290
    fastrevisit explore map.nc
    """
    if find_spec("bokeh") is None:
        raise OSError(_NO_EXTRA)
    import webbrowser

    from ..explore.server import serve
    from ..explore.start import open_space

    def ready(address: str) -> None:
        click.echo(f"Exploring at {address} (Ctrl-C stops it)")
        if not no_browser:  # some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    serve(open_space(file, given_parameters(flags)), port, ready)
