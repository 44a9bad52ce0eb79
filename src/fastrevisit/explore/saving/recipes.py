"""The command and the Python call that reproduce a design."""

import shlex
from typing import Any

from ...study.inputs import LISTINGS
from ...study.labels import Labelled
from ...study.schema.metrics import DEFAULT_METRICS
from ...study.schema.parameters import PARAMETERS
from ..fields import as_text, can_be_typed

DESIGN_FILE = "design.toml"


def needs_file(design: dict[str, Any]) -> bool:
    """Return whether a design needs a sweep file to be reproduced.

    Fleets, sites and an outline from a file do not fit on a command line.
    """
    region = design.get("region")
    is_outline = region is not None and not can_be_typed(region)
    return is_outline or not design.keys().isdisjoint(LISTINGS)


def recipes(design: dict[str, Any], metric: str) -> tuple[str, str]:
    """Return the shell command and the Python call that compute this design again."""
    if needs_file(design):
        return f"fastrevisit sweep {DESIGN_FILE}", f"fr.sweep_file({DESIGN_FILE!r})"
    given = {name: design[name] for name in PARAMETERS if name in design}
    given |= {} if metric in DEFAULT_METRICS else {"metrics": metric}
    words = [
        word
        for name, value in given.items()
        for word in ("--" + name.replace("_", "-"), as_text(value))
    ]
    keywords = [
        f"{name}={str(value)!r}"
        if isinstance(value, str | Labelled)
        else f"{name}={as_text(value)}"
        for name, value in given.items()
    ]
    return shlex.join(["fastrevisit", "revisit", *words]), f"fr.revisit({', '.join(keywords)})"
