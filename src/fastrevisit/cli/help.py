"""Help that lists a command's flags under their subjects."""

from collections.abc import Callable
from typing import Any

import click

from ..study.schema.parameters import SUBJECTS

Command = Callable[..., Any]
REQUIREMENT = "Requirement"
OUTPUT = "Output"
PICTURE = "Picture"
RUNNING = "Running"
_ORDER = (REQUIREMENT, *SUBJECTS, OUTPUT, PICTURE, RUNNING)


class _Option(click.Option):
    def __init__(self, *args: Any, subject: str, **settings: Any) -> None:
        super().__init__(*args, **settings)
        self.subject = subject


def option(subject: str, *names: str, **settings: Any) -> Callable[[Command], Command]:
    """Return a click option that the help lists under this subject."""
    return click.option(*names, cls=_Option, subject=subject, **settings)


class GroupedCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {subject: [] for subject in _ORDER}
        for flag in self.get_params(ctx):
            if isinstance(flag, click.Option) and (record := flag.get_help_record(ctx)):
                sections.setdefault(getattr(flag, "subject", "Other"), []).append(record)
        for subject, records in sections.items():
            if records:
                with formatter.section(subject):
                    formatter.write_dl(records)
