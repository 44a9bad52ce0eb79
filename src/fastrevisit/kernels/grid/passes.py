"""Where each pass of a changing stream lies, and on what orbit: an ideal ellipse's, or an element set's."""

from math import pi

from ..geometry.ephemeris import longitude_under, node_at, revolution_at, time_of_revolution
from ..geometry.orbit import Orbit, cut_at, resolve_orbit
from ..runtime.compiler import inline, kernel
from ..runtime.types import Matrix
from ..runtime.units import DEGREE, TURN
from .pass_series import PassSeries


@inline
def _lead(series: PassSeries) -> float:
    """The share of a revolution that comes before its node."""
    return 0.25 if series.latitude >= 0 else 0.75


@inline
def _put_pass(series: PassSeries, time: float, longitude: float) -> None:
    """Move the stream's lattice, so that its next pass has its node there."""
    series.time, series.shift = (
        time - series.next_pass * series.step,
        longitude + series.spin_rate * time,
    )


@kernel
def orbit_of_pass(
    ephemeris: Matrix[float], series: PassSeries, number: int, placing: bool
) -> tuple[Orbit, float]:
    """Also gives its perigee. With `placing`, this is the stream's next pass, and is put in its place."""
    time = series.time + number * series.step
    if series.ephemeris_rows == 0:
        orbit = resolve_orbit(series)
        return orbit, (
            series.argument_of_perigee * DEGREE + orbit.perigee_rate * time + pi
        ) % TURN - pi
    now = time_of_revolution(ephemeris, series, number, time)
    before, after = (
        time_of_revolution(ephemeris, series, number - 1, now - series.step),
        time_of_revolution(ephemeris, series, number + 1, now + series.step),
    )
    # Neighbours are cut at the same instant, so that an access runs on from one to the next.
    opens, closes = now - _lead(series) * (now - before), after - _lead(series) * (after - now)
    # A template that is blended must count from its own node. Any other fits best in its middle.
    orbit, perigee, longitude, time = revolution_at(
        ephemeris, series, now if series.low else 0.5 * (opens + closes)
    )
    if placing:
        _put_pass(series, time, longitude)
        series.earliest, series.latest = opens - time, closes - time
    return cut_at(orbit, opens - time, closes - time), perigee


@inline
def place_blended_pass(ephemeris: Matrix[float], series: PassSeries) -> None:
    if series.ephemeris_rows > 0:
        time = time_of_revolution(
            ephemeris, series, series.next_pass, series.time + series.next_pass * series.step
        )
        _put_pass(series, time, longitude_under(series, node_at(ephemeris, series, time), time))
        series.earliest, series.latest = (
            -_lead(series) * series.step,
            (1 - _lead(series)) * series.step,
        )
