"""A sweep: a study, the results that are wanted of it, and how to present them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from .lookup import Values
from .schema.metrics import DEFAULT_METRICS

if TYPE_CHECKING:
    from .designs.groups import RowGroup
    from .designs.table import DesignTable


@dataclass(frozen=True)
class Sweep:
    """What is asked: checked values, the results that are wanted, and how to present them."""

    values: Values
    metrics: tuple[str, ...] = DEFAULT_METRICS
    title: str = ""
    plot: dict[str, Any] = field(default_factory=dict)
    # With a table, `values` has only what all its rows share, and each group has the rest.
    designs: "DesignTable | None" = None
    groups: "Sequence[RowGroup]" = ()
    defaults: frozenset[str] = frozenset()  # the values that the default window filled in

    @property
    def given_values(self) -> Values:
        """The values without the default window, for a question that may need another one."""
        return {name: value for name, value in self.values.items() if name not in self.defaults}

    @property
    def whole_values(self) -> list[Values]:
        """Those of each group, or with no table its own."""
        return [group.values for group in self.groups] or [self.values]
