"""The designs that were found, as a table."""

from typing import Any

import numpy as np
import pandas as pd

from ..runners.local import Runner
from ..study.labels import Walker
from ..study.schema.axes import coordinate_of
from .candidates import PLANES, SATELLITES, Candidates, DesignSpace
from .question import Question
from .results import Results, longest_waits


def _waits(question: Question, designs: Candidates, runner: Runner) -> Results:
    """Return the designs' longest waits as columns, with one for each region if limits differ."""
    if question.has_one_limit and question.ranks_by_wait:
        return {"max_revisit": designs.scores}
    if question.has_one_limit:
        return {"max_revisit": longest_waits(question, designs, runner)}
    by_region = {
        f"max_revisit in {part.study.value('region')}": longest_waits(part, designs, runner)
        for part in question.by_region()
    }
    return {"max_revisit": np.max(list(by_region.values()), axis=0)} | by_region


def table_of(
    question: Question, designs: Candidates, required: Results, runner: Runner
) -> pd.DataFrame:
    """Return a row for each design, which ends with its `required` results."""
    labels = [str(Walker(*pattern)) for pattern in designs.patterns.tolist()]
    columns: dict[str, Any] = {
        "walker": pd.array(labels, dtype=str),
        "satellites": designs.patterns[:, SATELLITES],
        "planes": designs.patterns[:, PLANES],
    }
    for name, positions in DesignSpace(question).positions_of(designs.orbits).items():
        columns[name] = coordinate_of(question.study.value(name))[positions]
    columns |= _waits(question, designs, runner)
    return pd.DataFrame(columns | required)


def with_every_size(table: pd.DataFrame, sizes: range) -> pd.DataFrame:
    """Return the table with a row for every size. A size with no design gets an infinite wait."""
    table = table.set_index("satellites", drop=False).reindex(sizes).reset_index(drop=True)
    return table.assign(
        satellites=sizes,
        planes=table["planes"].astype("Int64"),
        max_revisit=table["max_revisit"].fillna(np.inf),
    )
