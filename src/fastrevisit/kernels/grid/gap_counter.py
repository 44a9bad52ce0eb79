"""Per-longitude totals of gaps, updated a run of neighbouring longitudes at a time.

An access ends a gap that starts at the latest exit so far, or at its own if that is earlier. Such a gap is
often empty. Where passes overlap, a later one may cut into it, so the latest few wait in a sorting network.
Starts and ends are sorted apart, which leaves the union of the accesses as it is.

Where N must be in view, a gap starts at the Nth latest exit instead. Such gaps may overlap, so what lies between
them is tallied again, as accesses.

A tally's state is one flat array of rows with a fixed stride, which lets the compiler see that the rows
do not overlap. Every loop over a run is free of branches.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import allocating, inline, kernel
from ..runtime.job import SITE_TOTAL_ROWS
from ..runtime.primitives import as_int64, larger, smaller
from ..runtime.types import Matrix, Record, Vector, layout
from ..runtime.units import INSTANT, NO_ACCESS
from .recording import RECORDING, WIDE, RecordedPasses, add_take, copy_times
from .rows import (
    BRIEF_ENTRY,
    BRIEF_EXIT,
    COUNT,
    ENTRY,
    EXIT,
    FIRST,
    GAP_END,
    GAP_START,
    LANES,
    LAST,
    LENGTH,
    LONGEST,
    NEVER_SEEN,
    OPENED,
    RAMP,
    SQUARE,
    STRIDE,
    at,
    new_rows,
)
from .sorting_network import exchange, exchange_or_drop


class Gap(Record):
    start: float
    end: float


GAP = layout(Gap)


class GapCounter(NamedTuple):
    rows: Vector[float]
    run: Vector[float]
    brief: Vector[float]
    apart: bool  # no site's accesses overlap, as far as is known
    levels: int  # of the sorting network
    dropping: bool  # it drops empty gaps
    pending: Vector[
        float
    ]  # a row of ends and one of starts for each level, the latest first, and an empty level
    in_view: int
    crowd: Vector[
        float
    ]  # if that is over 1, a row for each of so many latest exits, and one for the last gap's end
    listing: Matrix[Gap]  # [site, gap]; empty unless each complete gap is wanted
    recording: RecordedPasses  # while it is recording, runs go there instead


@allocating
def new_gap_counter(
    rows: Vector[float],
    run: Vector[float],
    brief: Vector[float],
    care: int,
    in_view: int,
    listing: Matrix[Gap],
    recording: RecordedPasses,
) -> GapCounter:
    """Each degree of care costs more, and copes with more disorder."""
    levels = max(care - 1, 0) if care < 5 else 2 << (care - 5)
    pending = new_rows(2 * levels + 2 * (levels > 0), np.float64)
    apart = care == 0 and listing.shape[1] == 0 and in_view == 1
    crowd = new_rows((in_view + 1) * (in_view > 1), np.float64)
    return GapCounter(
        rows, run, brief, apart, levels, care >= 5, pending, in_view, crowd, listing, recording
    )


@kernel
def reset_counter(counter: GapCounter, size: int) -> None:
    for row in range(SITE_TOTAL_ROWS):
        for site in range(size + LANES):
            counter.rows[at(row, site)] = (
                NEVER_SEEN if row == FIRST or row == LAST or row == OPENED else 0.0
            )
    for row in range(2 * counter.levels + 2 * (counter.levels > 0)):
        for site in range(size + LANES):
            counter.pending[at(row, site)] = NO_ACCESS
    for row in range(len(counter.crowd) // STRIDE):
        for site in range(size + LANES):
            counter.crowd[at(row, site)] = NEVER_SEEN
    for site in range(size + LANES):
        counter.brief[at(RAMP, site)] = site


@inline
def _gap_start(rows: Vector[float], site: int, exit: float) -> float:
    last = rows[at(LAST, site)]
    rows[at(LAST, site)] = larger(last, exit)
    return smaller(last, exit)


@inline
def _add_gap(rows: Vector[float], site: int, gap: float, count: float) -> None:
    rows[at(LONGEST, site)] = larger(rows[at(LONGEST, site)], gap)
    rows[at(COUNT, site)] += count
    rows[at(LENGTH, site)] += gap
    rows[at(SQUARE, site)] += gap * gap


@kernel
def _note_first_accesses(rows: Vector[float], run: Vector[float], size: int) -> int:
    """The wait for one was counted like any gap, so take that back. Returns how many there are."""
    found = 0
    for site in range(size):
        first = rows[at(LONGEST, site)] > -0.5 * NEVER_SEEN
        rows[at(FIRST, site)] = larger(
            rows[at(FIRST, site)], run[at(GAP_END, site)] if first else NO_ACCESS
        )
        for row in (LONGEST, COUNT, LENGTH, SQUARE):
            rows[at(row, site)] = smaller(rows[at(row, site)], 0.0 if first else np.inf)
        found += first
    return found


@kernel
def _count_gaps(counter: GapCounter, run: Vector[float], base: int, size: int) -> bool:
    rows, unusual = counter.rows[base:], 0
    for site in range(size if counter.listing.shape[1] > 0 else 0):
        start, end, count = (
            run[at(GAP_START, site)],
            run[at(GAP_END, site)],
            int(rows[at(COUNT, site)]),
        )
        if start >= 0 and end - start > INSTANT and count < counter.listing.shape[1]:
            counter.listing[base + site, count].start, counter.listing[base + site, count].end = (
                start,
                end,
            )
    for site in range(size):
        start, end, opened = (
            run[at(GAP_START, site)],
            run[at(GAP_END, site)],
            rows[at(OPENED, site)],
        )
        opens = end - start > INSTANT
        _add_gap(rows, site, end - start if opens else 0.0, 1.0 if opens else 0.0)
        rows[at(OPENED, site)] = larger(opened, end - INSTANT if opens else NO_ACCESS)
        unusual += (end >= 0) & ((start < 0) | (end < opened))
    return unusual == 0 or unusual == _note_first_accesses(rows, run, size)


@kernel
def _count_between(counter: GapCounter, run: Vector[float], base: int, size: int) -> bool:
    """Count what lies between each site's last gap and this one as an access."""
    rows, crowd, late = counter.rows[base:], counter.crowd[counter.in_view * STRIDE + base :], 0
    for site in range(size):
        start, end, opened = run[at(GAP_START, site)], run[at(GAP_END, site)], crowd[at(0, site)]
        opens = end - start > INSTANT
        covered = opens & (start - opened > INSTANT) & (opened >= 0)
        late |= (end >= 0) & (end < opened - INSTANT)
        crowd[at(0, site)] = larger(opened, end if opens else NO_ACCESS)
        run[at(ENTRY, site)], run[at(EXIT, site)] = (
            opened if covered else NO_ACCESS,
            start if covered else NO_ACCESS,
        )
    for site in range(size):
        run[at(GAP_START, site)] = _gap_start(rows, site, run[at(EXIT, site)])
    return late == 0 and _count_gaps(counter, run, base, size)


@inline
def _count(counter: GapCounter, run: Vector[float], base: int, size: int) -> bool:
    return (
        _count_gaps(counter, run, base, size)
        if counter.in_view == 1
        else _count_between(counter, run, base, size)
    )


@kernel
def _sort_and_count(counter: GapCounter, base: int, size: int) -> bool:
    for level in range(counter.levels):
        held = counter.pending[2 * level * STRIDE + base :]
        if not counter.dropping:
            exchange(held, counter.run, size)
        elif not exchange_or_drop(held, counter.run, size):
            return True
    return _count(counter, counter.run, base, size)


@kernel
def record_run(rows: Vector[float], times: Vector[float], offset: int, size: int) -> bool:
    for row in range(2 if offset >= 0 else 0):
        copy_times(rows[row * STRIDE :], times[offset + row * size :], size)
    return offset >= 0


@inline
def replay_run(times: Vector[float], rows: Vector[float], offset: int, size: int) -> None:
    for row in range(2):
        copy_times(times[offset + row * size :], rows[row * STRIDE :], size)


@kernel
def count_double_precision(counter: GapCounter, base: int, size: int) -> bool:
    """Count the run's accesses, at whole vectors of sites from `base` on. False if that takes more care."""
    rows, run = counter.rows[base:], counter.run
    if counter.recording.reel[0].state == RECORDING:
        return record_run(
            run,
            counter.recording.wide,
            add_take(counter.recording, base, size, as_int64(WIDE), 0.0),
            size,
        )
    for site in range(size if counter.apart else 0):  # then any overlap counts as too late
        rows[at(OPENED, site)] = rows[at(LAST, site)]
    for rank in range(counter.in_view):
        latest = (
            rows[LAST * STRIDE :] if counter.in_view == 1 else counter.crowd[rank * STRIDE + base :]
        )
        for site in range(size):
            exit, held = run[at(EXIT, site)], latest[at(0, site)]
            run[at(GAP_START, site)], latest[at(0, site)] = smaller(exit, held), larger(exit, held)
    return _sort_and_count(counter, base, size)


@inline
def count_single_precision(
    counter: GapCounter, base: int, size: int, accesses: int, origin: float
) -> bool:
    """The same for so many accesses in the brief rows, whose times count from `origin`."""
    rows, run, brief, gaps = counter.rows[base:], counter.run, counter.brief, 0
    if counter.recording.reel[0].state == RECORDING:
        return record_run(
            brief,
            counter.recording.brief,
            add_take(counter.recording, base, size, accesses, origin),
            size,
        )
    if counter.in_view > 1:
        for site in range(size):
            run[at(ENTRY, site)] = brief[at(BRIEF_ENTRY, site)] + origin
            run[at(EXIT, site)] = brief[at(BRIEF_EXIT, site)] + origin
        return count_double_precision(counter, base, size)
    if not counter.apart:
        for site in range(size):
            run[at(GAP_END, site)] = brief[at(BRIEF_ENTRY, site)] + origin
            run[at(GAP_START, site)] = _gap_start(rows, site, brief[at(BRIEF_EXIT, site)] + origin)
        return _sort_and_count(counter, base, size)
    for site in range(size):
        gap = brief[at(BRIEF_ENTRY, site)] + origin - rows[at(LAST, site)]
        rows[at(LAST, site)] = larger(rows[at(LAST, site)], brief[at(BRIEF_EXIT, site)] + origin)
        opens = gap > INSTANT
        _add_gap(rows, site, gap if opens else 0.0, 1.0 if opens else 0.0)
        gaps += opens & (gap < -0.5 * NEVER_SEEN)
    for site in range(size if gaps < accesses else 0):
        run[at(GAP_END, site)] = brief[at(BRIEF_ENTRY, site)] + origin
    return gaps == accesses or gaps + _note_first_accesses(rows, run, size) == accesses


@kernel
def count_remaining_gaps(counter: GapCounter, size: int) -> bool:
    in_order = True
    for level in range(counter.levels - 1, -1, -1):
        in_order &= _count(counter, counter.pending[2 * level * STRIDE :], as_int64(0), size)
    for site in range(size if counter.in_view > 1 else 0):  # the gap that never ends
        counter.run[at(GAP_START, site)], counter.run[at(GAP_END, site)] = (
            counter.crowd[at(counter.in_view - 1, site)],
            -NO_ACCESS,
        )
    return in_order and (
        counter.in_view == 1 or _count_between(counter, counter.run, as_int64(0), size)
    )
