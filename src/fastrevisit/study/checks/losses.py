"""Checks of `lost`, and of the errors that take satellites off their slots."""

from ...errors import caution, refuse
from ..lookup import Values, greatest, has_errors
from ..schema.parameters import ERRORS


def check_losses(values: Values) -> None:
    if "lost" not in values or greatest(values, "lost") == 0:
        return
    in_view = greatest(values, "min_in_view")
    if in_view > 1:
        problem = (
            f"it cannot be given with min_in_view = {in_view:g}. To see whether coverage stays "
            "unbroken after a loss, add the satellites lost to min_in_view"
        )
        raise refuse("lost", greatest(values, "lost"), problem)


def check_errors(values: Values) -> None:
    """Whether an error leaves the orbit high enough is checked with the orbit, by the planner."""
    if values.keys().isdisjoint(ERRORS):
        if "draw" in values:
            caution("draw changes nothing without a phase_error or an altitude_error")
        return
    if not has_errors(values):
        return
    if any("set" in row for row in values.get("satellites", ())):
        name = max(ERRORS, key=lambda name: greatest(values, name))
        problem = "element sets say where their satellites are; errors are for a planned design"
        raise refuse(name, greatest(values, name), problem)
    if "draw" not in values:
        caution(
            "this is one draw of many: draw 0 of the random errors. To see their spread, sweep "
            "draw=range(100), or --draw 0:99:1"
        )
