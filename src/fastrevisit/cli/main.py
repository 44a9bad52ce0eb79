"""The `fastrevisit` command: its group, and how failures and signals end it."""

import codecs
import os
import signal
import sys
from contextlib import suppress
from typing import Any, NoReturn

import click

from .._version import __version__
from ..errors import InputError, printable, readable
from .compile_command import compile_kernels
from .design_commands import accesses, revisit
from .explore_command import explore
from .export_command import export
from .info_command import info
from .map_command import map_design
from .plot_command import plot
from .repeats_command import repeats
from .size_command import size
from .start_up import collect_garbage_rarely, skip_collection_at_exit
from .sweep_command import sweep

BAD_INPUT = 2
FAILED = 1
_SETTINGS = {
    "help_option_names": ["-h", "--help"],
    "max_content_width": 110,
    "token_normalize_func": lambda token: token.lower().replace("_", "-"),
}
_COMMANDS = [
    revisit,
    accesses,
    explore,
    sweep,
    plot,
    map_design,
    info,
    size,
    export,
    repeats,
    compile_kernels,
]


@click.group(context_settings=_SETTINGS, commands=_COMMANDS)
@click.version_option(__version__, prog_name="fastrevisit")
def commands() -> None:
    """How long a place waits between looks from orbit.

    Lengths are km, angles degrees, results hours.
    """


class _Stopped(KeyboardInterrupt):
    """An interruption by Ctrl-C or SIGTERM. Its argument is the signal's number."""


def _stop(number: int, frame: Any) -> NoReturn:
    raise _Stopped(number)


def _report(message: str, error: BaseException) -> None:
    lines = [f"fastrevisit: {message}", *getattr(error, "__notes__", ())]
    print(printable("\n".join(lines)), file=sys.stderr, flush=True)


def _set_output_encoding(stream: Any) -> None:
    """Make a stream write UTF-8 in place of ASCII, and escape any letter that it cannot encode.

    An ASCII locale is one that nobody set, and would garble the names in a table. Any other
    encoding is kept, though it may lack a letter.
    """
    encoding = stream.encoding
    if codecs.lookup(encoding).name == "ascii" and not os.environ.get("PYTHONIOENCODING"):
        encoding = "utf-8"
    stream.reconfigure(encoding=encoding, errors="backslashreplace")


def run_command(words: list[str]) -> int:
    """Run the command that these words make, report any failure, and return the exit status."""
    try:
        with commands.make_context("fastrevisit", list(map(readable, words))) as context:
            commands.invoke(context)
        sys.stdout.flush()
    except click.exceptions.Exit as exit:
        return exit.exit_code
    except click.ClickException as error:
        error.message = printable(error.message)  # type: ignore[misc]
        error.show()
        return error.exit_code
    except InputError as error:
        _report(f"error: {error}", error)
        return BAD_INPUT
    except BrokenPipeError:
        raise
    except (OSError, MemoryError) as error:
        _report(f"error: {str(error) or 'out of memory'}", error)
        return FAILED
    return 0


def main() -> NoReturn:
    """Set this process up for the command, run it, and exit."""
    collect_garbage_rarely()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _stop)
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError):
            _set_output_encoding(stream)
    try:
        status = run_command(sys.argv[1:])
    except BrokenPipeError:
        os._exit(FAILED)  # the reader has seen enough, and flushing again would only complain
    except KeyboardInterrupt as error:
        _report("stopped.", error)
        # An orderly exit would pull the interpreter from under a thread that is still compiling.
        os._exit(128 + (error.args[0] if isinstance(error, _Stopped) else signal.SIGINT))
    skip_collection_at_exit()
    sys.exit(status)
