"""Checks of `lost`, and of the errors that take satellites off their slots."""

from ...errors import caution, refuse
from ..schema.parameters import ERRORS
from ..study import Study


def check_losses(study: Study) -> None:
    """Refuse `lost` together with a `min_in_view` over 1."""
    if not study.has_losses:
        return
    in_view = study.greatest("min_in_view")
    if in_view > 1:
        problem = (
            f"it cannot be given with min_in_view = {in_view:g}. To see whether coverage stays "
            "unbroken after a loss, add the satellites lost to min_in_view"
        )
        raise refuse("lost", study.greatest("lost"), problem)


def check_errors(study: Study) -> None:
    """Refuse random errors for element sets, and warn if `draw` is needless or is not given.

    The planner checks, with the orbit, whether an error leaves that orbit high enough.
    """
    if study.given.keys().isdisjoint(ERRORS):
        if study.gives("draw"):
            caution("draw changes nothing without a phase_error or an altitude_error")
        return
    if not study.has_errors:
        return
    if any("set" in row for row in study.fleet.own):
        name = max(ERRORS, key=lambda name: study.greatest(name))
        problem = "element sets say where their satellites are; errors are for a planned design"
        raise refuse(name, study.greatest(name), problem)
    if not study.gives("draw"):
        caution(
            "this is one draw of many: draw 0 of the random errors. To see their spread, sweep "
            "draw=range(100), or --draw 0:99:1"
        )
