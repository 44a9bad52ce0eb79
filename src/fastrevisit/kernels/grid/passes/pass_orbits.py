"""The orbit and the place of each pass, for a series whose template changes.

Such a series follows an ideal ellipse whose perigee turns, or else an element set's ephemeris.
"""

from math import pi

from ....units import DEGREE, TURN
from ...geometry.ephemeris import longitude_under, node_at, revolution_at, time_of_revolution
from ...geometry.orbit import Orbit, cut_at, resolve_orbit
from ...runtime.compiler import inline, kernel
from ...runtime.types import Matrix
from .pass_series import PassSeries


@inline
def _share_before_node(series: PassSeries) -> float:
    """Return the share of a pass before its node. Passes are cut as far from the site as can be."""
    if series.latitude >= 0:
        return 0.25
    return 0.75


@inline
def _move_lattice(series: PassSeries, time: float, longitude: float) -> None:
    """Move a series' lattice, to give its next pass's node this time (s) and longitude (rad)."""
    series.node_time = time - series.next_pass * series.step
    series.node_longitude = longitude + series.spin_rate * time


@kernel
def orbit_of_pass(
    ephemeris: Matrix[float], series: PassSeries, pass_number: int, moves_lattice: bool
) -> tuple[Orbit, float]:
    """Return the orbit of one pass, and its argument of perigee (rad).

    With `moves_lattice` this must be the series' next pass. An element set's lattice and the bounds
    of its template are then moved to where the ephemeris has that pass.
    """
    lattice_time = series.node_time + pass_number * series.step
    if series.ephemeris_rows == 0:
        orbit = resolve_orbit(series)
        perigee = series.argument_of_perigee * DEGREE + orbit.perigee_rate * lattice_time
        return orbit, (perigee + pi) % TURN - pi

    time = time_of_revolution(ephemeris, series, pass_number, lattice_time)
    previous_time = time_of_revolution(ephemeris, series, pass_number - 1, time - series.step)
    next_time = time_of_revolution(ephemeris, series, pass_number + 1, time + series.step)
    # Neighbours are cut at the same instant, so that an access goes on from one to the next.
    share_before = _share_before_node(series)
    start = time - share_before * (time - previous_time)
    end = next_time - share_before * (next_time - time)
    # A template that is blended must count from its own node. Any other fits best in its middle.
    if series.counts_from_node:
        fit_time = time
    else:
        fit_time = 0.5 * (start + end)
    orbit, perigee, node_longitude, node_time = revolution_at(ephemeris, series, fit_time)
    if moves_lattice:
        _move_lattice(series, node_time, node_longitude)
        series.template_start = start - node_time
        series.template_end = end - node_time
    return cut_at(orbit, start - node_time, end - node_time), perigee


@inline
def place_blended_pass(ephemeris: Matrix[float], series: PassSeries) -> None:
    """Move an element set's lattice to its next pass, without working out that pass's orbit."""
    if series.ephemeris_rows > 0:
        lattice_time = series.node_time + series.next_pass * series.step
        time = time_of_revolution(ephemeris, series, series.next_pass, lattice_time)
        right_ascension = node_at(ephemeris, series, time)
        _move_lattice(series, time, longitude_under(series, right_ascension, time))
        share_before = _share_before_node(series)
        series.template_start = -share_before * series.step
        series.template_end = (1 - share_before) * series.step
