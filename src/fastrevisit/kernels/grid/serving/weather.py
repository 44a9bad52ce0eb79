"""Which looks the clouds hide, and when the weather's day starts at each site.

See "Clouds" in kernels/README.md. A *camera* is any sensor but a radar. The *marks* are the quarter
hours of local mean solar time, from midnight. A look counts at each mark that it comes within half
an hour of. The *tally* has a row for each mark, with each site's count less that at the mark
before. So a look takes two additions, however long it is.

Times are in seconds, and the loops over sites vectorise unless they say otherwise.
"""

from math import cos, sin

import numpy as np

from ....units import DAY, DEGREE, HOUR
from ...geometry.numerics import sincos
from ...runtime.compiler import allocating, inline, kernel
from ...runtime.primitives import larger, smaller
from ...runtime.records import INSTANT, Design, View
from ...runtime.types import Vector
from ..rows import ENTRY, EXIT, FIRST_ENTRY, LAST_EXIT, WEATHER_TIME, at, new_rows

MARKS = 96
MARK_SPACING = DAY / MARKS
REACH = 0.5 * HOUR  # of a mark, either way

# Within three hours of mean midnight, the Sun is highest at the solstice and at this hour angle,
# which allows for the equation of time.
SIN_SOLSTICE = sin(23.5 * DEGREE)
COS_SOLSTICE = cos(23.5 * DEGREE)
COS_NIGHT_EDGE = cos(130 * DEGREE)

# While looks are tallied, these site rows hold the satellite's latest look, as far as it is known.
LOOK_ENTRY = FIRST_ENTRY
LOOK_EXIT = LAST_EXIT
# The double rows then hold the marks at which a run's looks start and stop counting.
FIRST_MARK = ENTRY
END_MARK = EXIT

# The rows in which the quietest stretch of marks is found.
COUNT = 0  # of looks at the current mark, less some number that is the same for all marks
FEWEST = 1
LENGTH = 2  # of the stretch of marks with the fewest looks that ends at the current one
LONGEST = 3
LONGEST_END = 4  # the last mark of the longest stretch
SEARCH_ROW_COUNT = 5


@inline
def is_radar(sensor: View) -> bool:
    """Return whether a sensor sees through clouds."""
    return sensor.min_incidence >= 0


@inline
def may_look_at_night(sensor: Design) -> bool:
    """Return whether a sensor's limit on the Sun ever allows a look within 3 hours of midnight."""
    sin_latitude, cos_latitude = sincos(abs(sensor.latitude) * DEGREE)
    sin_highest = sin_latitude * SIN_SOLSTICE + cos_latitude * COS_SOLSTICE * COS_NIGHT_EDGE
    sin_limit, _ = sincos(sensor.min_sun_elevation * DEGREE)
    return sin_limit <= sin_highest


@allocating
def new_tally(site_count: int) -> Vector[float]:
    """Return the tally of no looks at so many sites."""
    tally = new_rows(MARKS, np.int32)
    for mark in range(MARKS):
        for site in range(site_count):
            tally[at(mark, site)] = 0
    return tally


@inline
def _next_mark(time: float) -> float:
    """Return the first mark at or after a local time, on whichever day."""
    mark = np.ceil(time * (1 / MARK_SPACING))
    return mark - MARKS * np.floor((mark + 0.5) * (1 / MARKS))


@kernel
def tally_looks(
    tally: Vector[float],
    site_rows: Vector[float],
    rows: Vector[float],
    first_site: int,
    site_count: int,
) -> None:
    """Add the accesses in the double rows, which are overwritten, to the tally.

    Satellites must come one after another, so that the pieces of one look can count once.
    """
    sites = site_rows[first_site:]
    for site in range(site_count):
        entry = rows[at(ENTRY, site)]
        exit = rows[at(EXIT, site)]
        look_entry = sites[at(LOOK_ENTRY, site)]
        look_exit = sites[at(LOOK_EXIT, site)]
        has_look = entry >= 0
        is_piece = (entry <= look_exit + INSTANT) & (exit >= look_entry - INSTANT)

        counts_from = entry - REACH
        counts_until = exit + REACH
        if is_piece & (entry < look_entry):
            counts_until = look_entry - REACH
        if is_piece & (entry >= look_entry):
            counts_from = smaller(look_exit, exit) + REACH
        if not has_look:
            counts_from = 0.0
            counts_until = 0.0
        rows[at(FIRST_MARK, site)] = _next_mark(counts_from + sites[at(WEATHER_TIME, site)])
        rows[at(END_MARK, site)] = _next_mark(counts_until + sites[at(WEATHER_TIME, site)])

        if has_look & (not is_piece):
            look_entry = entry
            look_exit = exit
        sites[at(LOOK_ENTRY, site)] = smaller(look_entry, abs(entry))
        sites[at(LOOK_EXIT, site)] = larger(look_exit, exit)

    for site in range(site_count):  # this one cannot vectorise
        tally[at(int(rows[at(FIRST_MARK, site)]), first_site + site)] += 1
        tally[at(int(rows[at(END_MARK, site)]), first_site + site)] -= 1


@allocating
def start_days_when_quiet(tally: Vector[float], site_rows: Vector[float], site_count: int) -> None:
    """Move each site's WEATHER_TIME, so that its days start when it has the fewest looks.

    That is in the middle of the longest stretch of such marks. Of equal stretches, it takes the one
    that ends soonest after midnight. If all marks are alike, days still start at midnight.
    """
    rows = new_rows(SEARCH_ROW_COUNT, np.float64)
    for row in range(SEARCH_ROW_COUNT):
        for site in range(site_count):
            rows[at(row, site)] = 0.0

    # A first turn of the clock finds the fewest looks, and the stretch that runs up to midnight.
    for mark in range(MARKS):
        _follow_stretch(tally, rows, mark, site_count)
    for mark in range(MARKS):
        _follow_stretch(tally, rows, mark, site_count)
        for site in range(site_count):
            longest_end = rows[at(LONGEST_END, site)]
            if rows[at(LENGTH, site)] > rows[at(LONGEST, site)]:
                longest_end = 1.0 * mark
            rows[at(LONGEST_END, site)] = longest_end
            rows[at(LONGEST, site)] = larger(rows[at(LONGEST, site)], rows[at(LENGTH, site)])

    for site in range(site_count):
        length = rows[at(LONGEST, site)]
        if length < MARKS:
            middle = rows[at(LONGEST_END, site)] - 0.5 * (length - 1)
            site_rows[at(WEATHER_TIME, site)] -= middle * MARK_SPACING


@kernel
def _follow_stretch(tally: Vector[float], rows: Vector[float], mark: int, site_count: int) -> None:
    """Move each site's COUNT, FEWEST and LENGTH on to a mark."""
    for site in range(site_count):
        count = rows[at(COUNT, site)] + tally[at(mark, site)]
        fewest = rows[at(FEWEST, site)]
        length = rows[at(LENGTH, site)] + 1
        if count < fewest:
            length = 1.0
        if count > fewest:
            length = 0.0
        rows[at(COUNT, site)] = count
        rows[at(FEWEST, site)] = smaller(fewest, count)
        rows[at(LENGTH, site)] = length
