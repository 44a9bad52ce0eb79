"""What the sizing command prints: its table, and what a reviewer of that answer would ask."""

import shlex
from math import inf, isnan, nan
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, printable, without_notices
from ..sizing.answers import Answer, smallest_stars, wait_after_another_loss, worst_cell
from ..sizing.candidates import Candidates, DesignSpace
from ..sizing.question import STAR, Question
from ..study.fleets.rows import ORBIT_NAMES
from ..study.labels import Walker
from ..study.schema.metrics import METRICS, WHERE
from ..study.study import Study
from ..study.wording import is_time, windows_in_words
from ..text.spelling import counted, exact_text
from .mainland import mainland_hint
from .options import flag_for
from .terminal import say

ROWS_SHOWN = 20
_PLANNED = (*ORBIT_NAMES, "walker", "raan_spread", "start", "ltan", "ltdn")


def print_table(table: pd.DataFrame, everything: bool, err: bool = False) -> None:
    shown = table if everything else table.head(ROWS_SHOWN)
    shown = shown.astype({"walker": object, "planes": object})
    results = [name for name in map(str, shown) if name.split()[0] in METRICS]
    shown = shown.assign(
        **{name: shown[name].map("{:.3f}".format, na_action="ignore") for name in results}
    )
    say(shown.astype(object).where(shown.notna(), "-").to_string(index=False), err=err)
    if len(shown) < len(table):
        say(f"... and {len(table) - len(shown):,} more; -o writes them all")


def requirement_in_words(question: Question) -> str:
    parts = []
    if question.limit < inf:
        limits = question.limits[:1] if question.has_one_limit else question.limits
        parts.append(f"max_revisit = {', '.join(f'{limit:.10g}' for limit in limits)} h")
    for name, limit in question.required.items():
        if is_time(name):
            parts.append(f"{name} of at most {limit:.10g} h")
        else:
            parts.append(f"{name} of at least {limit:.10g}")
    return " and ".join(parts)


def explain_failure(question: Question, table: pd.DataFrame, err: bool) -> None:
    designs = f"up to {question.sizes[-1]} satellites"
    if question.most_planes < question.sizes[-1]:
        designs += f" and {counted(question.most_planes, 'plane')}"
    message = f"No design of {designs} meets {requirement_in_words(question)}."
    if not question.sizes_to_try:
        say(f"{message} With {question.lost} lost, none is left: raise --max-satellites.", err=err)
    elif "reason" in table.attrs:
        say(f"{message} None of any size can: {table.attrs['reason']}.", err=err)
    elif table.attrs["closest"] is None:
        latitude = table.attrs["hardest_latitude"]
        advice = "check the orbit, the sensor, the window and any limit on the Sun"
        say(
            f"{message} None is even covered everywhere. Latitude {latitude:g} is hardest: "
            f"{advice}.",
            err=err,
        )
        if hint := mainland_hint(question.study, latitude, nan):
            say(hint, err=err)
    else:
        say(f"{message} The closest by max_revisit is:", err=err)
        print_table(pd.DataFrame([table.attrs["closest"]]), everything=True, err=err)


def _of_the_window(question: Question) -> str:
    """Return the remark that says over what window the designs were tried."""
    window = windows_in_words(question.study.labels_or_ends("days"))
    if question.for_any_track:
        return f"Each design was tried for {window}, wherever in longitude its track may lie."
    return f"Each design was tried for {window}."


def _place_in_words(study: Study, latitude: float, longitude: float) -> str:
    north = f"{abs(latitude):.2f} {'S' if latitude < 0 else 'N'}"
    if isnan(longitude):  # the continuous method takes a whole circle at once
        return f"latitude {north}"
    longitude = (longitude + 180) % 360 - 180
    place = f"{north} {abs(longitude):.2f} {'W' if longitude < 0 else 'E'}"
    if not study.sites:
        return place
    sites = study.sites
    eastwards = (sites.longitudes - longitude + 180) % 360 - 180
    name = sites.names[np.hypot(sites.latitudes - latitude, eastwards).argmin()]
    return f"{printable(name, one_line=True)} ({place})"


def _of_the_worst_place(question: Question, answer: Answer) -> str:
    """Return the remark that says where the best or the closest design waits longest, or ""."""
    if not answer.closest.size:
        return ""
    cell = worst_cell(question, answer.closest)
    pattern = Walker(*answer.closest.patterns[0].tolist())
    where = [cell[name].item() for name in WHERE]
    remark = f"{pattern} waits longest at {_place_in_words(question.study, *where)}."
    return f"{remark} {mainland_hint(question.study, *where)}".strip()


def _after_a_loss(question: Question, answer: Answer) -> str:
    """Return the remark on how the best design fares with one more satellite lost, or ""."""
    if not answer.best.size or question.study.counts_in_view or question.study.has_first_look:
        return ""
    lost = question.lost
    name = "max_delivery_time" if question.study.has_stations else "max_revisit"
    try:
        hours = wait_after_another_loss(question, answer.best, name)
    except InputError:  # the continuous method was asked for, and cannot say
        return ""
    pattern = Walker(*answer.best.patterns[0].tolist())
    loss = "one loss" if lost == 0 else f"one more loss, {lost + 1} in all"
    outcome = f"waits {hours:.3f} h" if hours < inf else "is not covered"
    if name == "max_delivery_time":
        outcome = (
            f"takes up to {hours:.3f} h to deliver" if hours < inf else "never serves some place"
        )
    remark = f"After {loss}, {pattern} {outcome}."
    if not all(METRICS[name].survives_loss for name in question.required):
        return remark  # since --lost would be refused
    return f"{remark} To size for that, give --lost {lost + 1}."


def _of_stars(question: Question, answer: Answer, progress: bool | None) -> str:
    """Return the remark on whether a Walker star would do better, or "" if none is needed."""
    if STAR in question.families or question.study.gives("raan_spread"):
        return ""
    remedy = "To try stars too, give --walker any."
    if question.trade:
        return f"These are Walker deltas. {remedy}"
    most_satellites = question.sizes[-1]
    if answer.best.size:
        most_satellites = answer.table["satellites"][0] - 1
    try:
        stars = smallest_stars(question, most_satellites, progress)
    except InputError:  # the continuous method was asked for, and cannot do some star
        return f"Stars could not be tried on the continuous method. {remedy}"
    if stars.empty:
        return ""
    star: Any = stars.iloc[0]
    claim = "needs fewer" if answer.best.size else "meets it"
    return f"A star {claim}: {star['walker']}, with {star['satellites']} satellites. {remedy}"


def _export_command(question: Question, best: Candidates) -> str:
    """Return the `fastrevisit export` command that writes the best design.

    It is the design as planned: without its errors, and without what flies alongside.
    """
    design = {**question.study.given, "walker": Walker(*best.patterns[0].tolist())}
    for name, positions in DesignSpace(question).positions_of(best.orbits).items():
        design[name] = question.study.value(name).item(positions[0])
    words = ["fastrevisit", "export"]
    for name in _PLANNED:
        if name in design:
            value = design[name]
            text = exact_text(value) if isinstance(value, float) else str(value)
            words += [flag_for(name), text]
    line = shlex.join([*words, "-o", "design.tle"])
    return line.replace("'", '"')  # which Windows takes too


def print_remarks(question: Question, answer: Answer, progress: bool | None, err: bool) -> None:
    say(_of_the_window(question), err=err)
    if question.study.has_errors:
        count = len(question.draws)
        say(f"Each result is the worst of {counted(count, 'draw')} of the errors.", err=err)
    with without_notices():
        if remark := _of_the_worst_place(question, answer):
            say(remark, err=err)
        if remark := _after_a_loss(question, answer):
            say(remark, err=err)
        if remark := _of_stars(question, answer, progress):
            say(remark, err=err)
    if answer.best.size and (question.limit < inf or question.required):
        say(f"To take it to another tool:\n{_export_command(question, answer.best)}", err=err)
