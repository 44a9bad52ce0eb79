"""The smallest Walker constellation that meets a requirement."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from ..api.keywords import takes_inputs
from ..errors import caution
from ..runners.waiting.progress import notify
from ..study.inputs import NOT_FOR_SIZING
from ..study.parsing import parse_values
from ..study.schema.parameters import PARAMETERS
from .question import DEFAULT_MOST_SATELLITES, parse_question

if TYPE_CHECKING:
    import pandas as pd


@takes_inputs(sweepable=PARAMETERS, without=NOT_FOR_SIZING)
def smallest_constellation(
    *,
    max_revisit: float | Iterable[float] | None = None,
    require: Mapping[str, float] | None = None,
    max_satellites: int = DEFAULT_MOST_SATELLITES,
    max_planes: int | None = None,
    altitude_margin: float = 0,
    walker: str = "delta",
    trade: bool | str = False,
    threads: int | None = None,
    progress: bool | None = None,
    **parameters: Any,
) -> "pd.DataFrame":
    """Find the smallest Walker designs that wait at most `max_revisit` hours, best first.

    Takes the parameters and axes of `sweep`. The requirement must hold all over every `region`, at
    all the `sites`, or at every `latitude` (and `longitude`) given. It must hold with `lost`
    satellites missing, at every `percentile`, and in every `draw` of the errors: 0 to 19, unless
    others are given. Every other axis is a choice. The columns are `walker`, `satellites`,
    `planes`, those choices, and the worst `max_revisit`.

    With no `days` it must hold for five years and, unless the orbit is given by `repeat`, wherever
    in longitude the track lies. `table.attrs["days"]` has the window.

    max_revisit       may be a list, with one for each region
    require           other results to meet, such as {"on_time": 0.95}: times at most, and the
                      rest at least. `max_revisit` may then be left out
    max_satellites    the largest constellation to try
    max_planes        the most planes to try
    altitude_margin   km below each altitude over which it must hold too, tried every 0.25 km
                      and on the repeating orbits among them
    walker            "delta", "star" or "any": the patterns to try
    trade             True gives instead the best design of each size up to `max_satellites`, and
                      "planes" the fewest satellites for each number of planes that saves some

    If nothing meets the requirement the table is empty, and `table.attrs["closest"]` holds the best
    design's row as a dict, or None if no design covers the whole target. If a night is longer than
    the requirement, no design is tried: that is None, and `table.attrs["reason"]` names the night.
    """
    question = parse_question(
        parse_values(parameters),
        max_revisit=max_revisit,
        require=require,
        max_satellites=max_satellites,
        max_planes=max_planes,
        altitude_margin=altitude_margin,
        walker=walker,
        trade=trade,
        threads=threads,
    )
    from .answers import answer  # this imports Numba, so bad input is refused first

    table = answer(question, progress).table
    if "reason" in table.attrs:
        caution(f"no constellation can meet it: {table.attrs['reason']}")
    elif table.empty:
        notify(
            progress,
            f'no pattern of up to {question.sizes[-1]} satellites meets it; see attrs["closest"]',
        )
    return table
