"""A sweep: a study, the results that are wanted of it, and how to present them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from .schema.metrics import DEFAULT_METRICS
from .study import Study

if TYPE_CHECKING:
    from .designs.groups import RowGroup
    from .designs.table import DesignTable


@dataclass(frozen=True)
class Sweep:
    """A checked study, the results that are wanted, and how to present them."""

    study: Study
    metrics: tuple[str, ...] = DEFAULT_METRICS
    title: str = ""
    plot: dict[str, Any] = field(default_factory=dict)
    # With a table, `study` has only what all its rows share, and each group has the rest.
    designs: "DesignTable | None" = None
    groups: "Sequence[RowGroup]" = ()
    defaults: frozenset[str] = frozenset()  # the values that the default window filled in

    @property
    def given_study(self) -> Study:
        """The study without its default window, for a question that may need another one."""
        return self.study.without(*self.defaults)

    @property
    def whole_studies(self) -> list[Study]:
        """The study of each group of the table's rows, or with no table the sweep's own."""
        return [group.study for group in self.groups] or [self.study]
