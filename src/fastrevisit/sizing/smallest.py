"""The smallest Walker constellation that meets a revisit requirement."""

from collections.abc import Callable, Iterator
from functools import partial
from math import prod
from typing import TYPE_CHECKING, Any

import numpy as np

from ..api.keywords import takes_inputs
from ..api.single import parse_threads
from ..design.combination import check_combination
from ..design.fleets.members import has_element_sets
from ..design.inputs import NOT_FOR_SIZING
from ..design.lookup import Values, labels_or_ends
from ..design.schema.axes import coordinate_of, is_axis
from ..design.schema.parameters import PARAMETERS
from ..design.seasons import check_a_year, sees_one_season
from ..design.study import parse_values
from ..design.text.errors import InputError, caution, refuse
from ..design.text.labels import Walker
from ..design.text.values import MOST_SATELLITES, parse_count, parse_number, parse_word
from ..planner.orbits import refuse_impossible_orbits
from ..runners.progress import notify, progress_bar

if TYPE_CHECKING:
    import pandas as pd

    from .search import Candidates, Search

DEFAULT_MOST_SATELLITES = 100
MOST_ORBITS = 10_000_000
_WHERE_IT_HOLDS = ("latitude", "longitude")


def _parse_margin(margin: Any, values: Values) -> float:
    margin = parse_number("altitude_margin", 0 if margin is None else margin, "km")
    if margin and "repeat" in values:
        problem = "needs altitude: an orbit that decays leaves its repeat cycle"
        raise refuse("altitude_margin", margin, problem)
    if "altitude" in values:
        room = min(labels_or_ends(values, "altitude")) - 100
    else:
        room = 0
    if not 0 <= margin <= room:
        raise refuse(
            "altitude_margin", margin, f"must be from 0 to {room:g} km, to stay at least 100 km up"
        )
    return margin


def _caution_if_too_easy(values: Values, limit: float) -> None:
    if 24 * min(labels_or_ends(values, "days")) < 2 * limit < np.inf:
        caution("the window is under twice max_revisit, so one look can satisfy it; give more days")
    if is_axis(values.get("start")):
        caution(
            "start is a choice here, like any axis; to require several seasons, give one start "
            "and more days"
        )


def _choices(values: Values) -> list[str]:
    if "region" in values:
        for name in ("region", "latitude_step", "longitude_step"):
            if is_axis(values.get(name)):
                raise InputError(
                    f"sizing takes one {name}, since the requirement must hold over the whole "
                    "region"
                )
    if has_element_sets(values):
        for name in ("start", "drag"):
            if is_axis(values.get(name)):
                raise InputError(f"sizing takes one {name} with element sets")
    choices = [
        name for name in PARAMETERS if is_axis(values.get(name)) and name not in _WHERE_IT_HOLDS
    ]
    orbits = prod(len(values[name]) for name in choices)
    if orbits > MOST_ORBITS:
        raise InputError(
            f"the axes make {orbits:,} orbits, and sizing can try {MOST_ORBITS:,}; use larger steps"
        )
    return choices


def _caution_between_latitudes(
    values: Values, search: "Search", designs: "Candidates", limit: float
) -> None:
    """The search picks the very designs whose holes fall between the latitudes that it is given."""
    if limit < np.inf:  # only the answer matters
        designs = designs.take(np.flatnonzero(designs.hours <= limit)[:1])
    if "longitude" in values or np.size(values.get("latitude", 0)) < 2 or not len(designs.hours):
        return
    south, north = labels_or_ends(values, "latitude")
    hours, latitudes = search.runner.interruptibly(
        lambda: search.worst_in_band(designs, south, north)
    )
    if limit < np.inf:
        excess = hours - limit
    else:
        excess = hours - (designs.hours + 1 / 60)
    worst = excess.argmax()
    if excess[worst] > 0:
        pattern = Walker(*designs.patterns[worst].tolist())
        if hours[worst] < np.inf:
            wait = f"waits {hours[worst]:.4g} h"
        else:
            wait = "is not covered"
        caution(
            f"{pattern} waits {designs.hours[worst]:.4g} h at the latitudes given, "
            f"but between them it {wait}, at latitude {latitudes[worst]:.5g}. "
            f'To size for every latitude, give region="{south:.10g}..{north:.10g}" instead'
        )


def _check_other_seasons(
    values: Values, new_search: Callable[[Values], "Search"], designs: "Candidates", limit: float
) -> None:
    """For the first design within the limit, or with no limit the one that waits least."""
    within = np.flatnonzero(designs.hours <= limit)
    if not len(within):
        return
    if limit < np.inf:
        answer = designs.take(within[:1])
    else:
        answer = designs.take(designs.hours.argsort(kind="stable")[:1])

    def longest_wait(year: Values) -> float:
        search = new_search(year)
        covered = search.runner.interruptibly(lambda: search.within(answer, np.inf))
        if len(covered.hours):
            return covered.hours[0]
        return np.inf

    pattern = Walker(*answer.patterns[0].tolist())
    check_a_year(values, longest_wait, str(pattern), answer.hours[0], limit)


def _table(values: Values, search: "Search", designs: "Candidates") -> "pd.DataFrame":
    import pandas as pd

    labels = [str(Walker(*pattern)) for pattern in designs.patterns.tolist()]
    columns: dict[str, Any] = {
        "walker": pd.array(labels, dtype=str),
        "satellites": designs.patterns[:, 0],
        "planes": designs.patterns[:, 1],
    }
    for name, positions in search.positions_of(designs.orbits).items():
        columns[name] = coordinate_of(values[name])[positions]
    columns["max_revisit"] = designs.hours
    return pd.DataFrame(columns)


def _over_sizes(
    search: "Search",
    work: Callable[[int], "Candidates"],
    sizes: range,
    progress: bool | None,
    doing: str,
    until_found: bool = False,
) -> "Candidates":
    """All that the work finds for each size in turn, under a progress bar."""
    from .search import joined

    def outcomes() -> Iterator["Candidates"]:
        for designs in map(work, sizes):
            yield designs
            if until_found and len(designs.hours):
                return

    found = []
    with progress_bar(progress, len(sizes), "sizes") as bar:
        bar.set_description(doing)
        for designs in search.runner.in_background(lambda designs: designs, outcomes()):
            bar.update()
            found.append(designs)
        bar.total = bar.n  # a search that stops early is finished too
    return joined(found)


def _trade_table(
    values: Values, search: "Search", found: "Candidates", sizes: range
) -> "pd.DataFrame":
    table = (
        _table(values, search, found)
        .set_index("satellites", drop=False)
        .reindex(sizes)
        .reset_index(drop=True)
    )
    return table.assign(
        satellites=sizes,
        planes=table["planes"].astype("Int64"),
        max_revisit=table["max_revisit"].fillna(np.inf),
    )


def _closest(search: "Search", sizes: range, progress: bool | None) -> "Candidates":
    from .search import ranked

    limit = np.inf

    def improve(satellites: int) -> "Candidates":
        nonlocal limit
        best = search.best(satellites, limit)
        limit = best.hours.min(initial=limit)
        return best

    # The largest size sets a tight bound for the rest.
    found = _over_sizes(search, improve, sizes[::-1], progress, "closest")
    return ranked(found).first(1)


def _parse_limit(max_revisit: Any, trade: bool) -> float:
    if max_revisit is None:
        if trade:
            return np.inf
        raise InputError("max_revisit is required: the longest wait allowed, in hours")
    limit = parse_number("max_revisit", max_revisit, "hours")
    if limit < 0:
        raise refuse("max_revisit", limit, "must be 0 or more hours")
    return limit


def size_constellation(
    values: Values,
    max_revisit: Any,
    max_satellites: Any,
    altitude_margin: Any,
    walker: Any,
    trade: bool,
    threads: Any,
    progress: bool | None,
) -> "pd.DataFrame":
    """`smallest_constellation`, for values that are already parsed."""
    if "satellites" in values:
        raise InputError("satellites cannot be given: sizing tries Walker patterns on one orbit")
    star = walker is not None and parse_word("walker", walker, ("delta", "star")) == "star"
    is_seasonal = sees_one_season(values)
    values = check_combination(values | {"walker": Walker(1, 1, 0, star)})
    limit = _parse_limit(max_revisit, trade)
    if max_satellites is None:
        max_satellites = DEFAULT_MOST_SATELLITES
    sizes = range(1, parse_count("max_satellites", max_satellites, MOST_SATELLITES) + 1)
    margin = _parse_margin(altitude_margin, values)
    threads = parse_threads(threads)
    choices = _choices(values)
    refuse_impossible_orbits(values)
    _caution_if_too_easy(values, limit)
    from .search import Search, joined, ranked

    new_search = partial(Search, choices=choices, star=star, margin=margin, threads=threads)
    search = new_search(values)

    def check_answer(designs: "Candidates") -> None:
        _caution_between_latitudes(values, search, designs, limit)
        if is_seasonal:
            _check_other_seasons(values, new_search, designs, limit)

    if trade:
        best = _over_sizes(search, search.best, sizes, progress, "best of each size")
        check_answer(best)
        return _trade_table(values, search, best, sizes)

    def meeting(satellites: int) -> "Candidates":
        batches = search.candidates(satellites, lambda: limit)
        return joined([search.within(batch, limit) for batch in batches])

    designs = ranked(_over_sizes(search, meeting, sizes, progress, "satellites", until_found=True))
    table = _table(values, search, designs)
    check_answer(designs)
    if table.empty:
        closest = _table(values, search, _closest(search, sizes, progress)).to_dict("records")
        table.attrs["closest"] = closest[0] if closest else None
        table.attrs["hardest_latitude"] = search.hardest_latitude
    return table


@takes_inputs(sweepable=PARAMETERS, without=NOT_FOR_SIZING)
def smallest_constellation(
    *,
    max_revisit: float | None = None,
    max_satellites: int = DEFAULT_MOST_SATELLITES,
    altitude_margin: float = 0,
    walker: str = "delta",
    trade: bool = False,
    threads: int | None = None,
    progress: bool | None = None,
    **parameters: Any,
) -> "pd.DataFrame":
    """The smallest Walker designs that wait at most `max_revisit` hours, best first.

    Takes the parameters and axes of `sweep`. The requirement must hold all over the `region`, at
    all the `sites`, or at every `latitude` (and `longitude`) given; every other axis is a choice.
    The columns are `walker`, `satellites`, `planes`, those choices, and the worst `max_revisit`.

    max_satellites    the largest constellation to try
    altitude_margin   km below each altitude over which it must hold too, tried every 0.25 km
    walker            "delta" or "star": the family of patterns to try
    trade             instead, give the best design of each size up to `max_satellites`

    If nothing meets the requirement the table is empty, and `table.attrs["closest"]` holds the best
    design's row as a dict, or None if no design covers the whole target.
    """
    values = parse_values(parameters)
    table = size_constellation(
        values, max_revisit, max_satellites, altitude_margin, walker, trade, threads, progress
    )
    if table.empty:
        notify(
            progress,
            f'no pattern of up to {max_satellites} satellites meets it; see attrs["closest"]',
        )
    return table
