"""Showing the table's inputs as the keywords of a public function.

A function takes them as `**design`, which keeps a call quick and lets an unknown name get a
suggestion. Its signature and docstring are filled in here, and `make stub` writes the same into
`__init__.pyi` for editors.
"""

import inspect
import textwrap
from collections.abc import Callable, Container, Iterable, Mapping
from functools import wraps
from os import PathLike
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar, Union

from ..errors import InputError, show
from ..study.inputs import INPUTS
from ..study.schema.kinds import Input, Number
from ..study.schema.parameters import SUBJECTS

if TYPE_CHECKING:
    import pandas as pd

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")
Function = TypeVar("Function", bound=Callable[..., Any])

FilePath = str | PathLike[str]
MetricNames = str | Iterable[str]
DesignRows = Union[FilePath, "pd.DataFrame", Iterable[Mapping[str, Any]], Mapping[str, Any], None]
SWEEP_SETTINGS = {"designs": DesignRows, "metrics": MetricNames | None, "title": str | None}


def _annotation(row: Input, swept: bool) -> Any:
    """Return the type of an input's keyword. If it may be swept, that includes several values."""
    one: Any = row.annotation
    if not swept:
        return one | None
    several = one | Iterable[one]
    if isinstance(row, Number):
        several = several | Mapping[str, float]
    return several | None


def _describe(rows: list[Input]) -> str:
    """Return the text that lists these inputs in a docstring, under their subjects."""
    lines = []
    for subject in SUBJECTS:
        of_subject = [row for row in rows if row.subject == subject]
        if of_subject:
            lines += ["", f"{subject}:"]
        for row in of_subject:
            text = f"{row.name:<21} {row.description}"
            if row.default is not None:
                text += f" Default: {row.default_text}."
            lines += textwrap.wrap(text, 96, subsequent_indent=" " * 22)
    return "\n".join(lines)


def takes_inputs(
    sweepable: Container[str] = (),
    without: Container[str] = (),
    also: Mapping[str, Any] | None = None,
) -> Callable[[Function], Function]:
    """Name what a function's `**` parameter takes: the inputs, and `also` these typed keywords.

    Each defaults to None, for "not given": giving the default of `walker` with `satellites` is an
    error.
    """

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        own = [each for each in signature.parameters.values() if each.kind != each.VAR_KEYWORD]
        rows = [
            row
            for name, row in INPUTS.items()
            if name not in without and name not in signature.parameters
        ]
        types = {row.name: _annotation(row, row.name in sweepable) for row in rows}
        types.update(also or {})
        added = [
            inspect.Parameter(
                name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
            )
            for name, annotation in types.items()
        ]
        full_signature = signature.replace(parameters=own + added)
        function.__signature__ = full_signature  # type: ignore[attr-defined]
        function.__doc__ = f"{inspect.getdoc(function) or ''}\n{_describe(rows)}"
        return function

    return decorate


class _PositionalArgument(InputError, TypeError):
    """Bad input, and also the TypeError that Python would raise for it."""


def points_to_sweep_file(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Make a function of keywords alone refuse a positional argument, and suggest `sweep_file`.

    People give such a function the path of a sweep file.
    """

    @wraps(function)
    def checked(*args: Arguments.args, **keywords: Arguments.kwargs) -> Returned:
        if args:
            if isinstance(args[0], str | PathLike):
                path = show(str(args[0]))
            else:
                path = "path"
            raise _PositionalArgument(
                f"{function.__name__} takes only keywords, such as altitude=500; for a file, use "
                f"fr.sweep_file({path})"
            )
        return function(*args, **keywords)

    return checked
