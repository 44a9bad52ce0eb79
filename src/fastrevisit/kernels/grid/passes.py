"""Where each pass of a changing stream lies, and on what orbit: an ideal ellipse's, or an element set's."""

from math import pi

from ..geometry.ephemeris import longitude_under, node_at, revolution_at, time_of_revolution
from ..geometry.orbit import Orbit, cut_at, resolve_orbit
from ..runtime.compiler import inline, kernel
from ..runtime.types import Matrix
from ..runtime.units import DEGREE, TURN
from .pass_series import Stream


@inline
def _lead(stream: Stream) -> float:
    """The share of a revolution that comes before its node."""
    return 0.25 if stream.latitude >= 0 else 0.75


@inline
def _put_pass(stream: Stream, time: float, longitude: float) -> None:
    """Move the stream's lattice, so that its next pass has its node there."""
    stream.time, stream.shift = (
        time - stream.next_pass * stream.step,
        longitude + stream.spin_rate * time,
    )


@kernel
def orbit_of_pass(
    ephemeris: Matrix[float], stream: Stream, number: int, placing: bool
) -> tuple[Orbit, float]:
    """Also gives its perigee. With `placing`, this is the stream's next pass, and is put in its place."""
    time = stream.time + number * stream.step
    if stream.ephemeris_rows == 0:
        orbit = resolve_orbit(stream)
        return orbit, (
            stream.argument_of_perigee * DEGREE + orbit.perigee_rate * time + pi
        ) % TURN - pi
    now = time_of_revolution(ephemeris, stream, number, time)
    before, after = (
        time_of_revolution(ephemeris, stream, number - 1, now - stream.step),
        time_of_revolution(ephemeris, stream, number + 1, now + stream.step),
    )
    # Neighbours are cut at the same instant, so that an access runs on from one to the next.
    opens, closes = now - _lead(stream) * (now - before), after - _lead(stream) * (after - now)
    # A template that is blended must count from its own node. Any other fits best in its middle.
    orbit, perigee, longitude, time = revolution_at(
        ephemeris, stream, now if stream.low else 0.5 * (opens + closes)
    )
    if placing:
        _put_pass(stream, time, longitude)
        stream.earliest, stream.latest = opens - time, closes - time
    return cut_at(orbit, opens - time, closes - time), perigee


@inline
def place_blended_pass(ephemeris: Matrix[float], stream: Stream) -> None:
    if stream.ephemeris_rows > 0:
        time = time_of_revolution(
            ephemeris, stream, stream.next_pass, stream.time + stream.next_pass * stream.step
        )
        _put_pass(stream, time, longitude_under(stream, node_at(ephemeris, stream, time), time))
        stream.earliest, stream.latest = (
            -_lead(stream) * stream.step,
            (1 - _lead(stream)) * stream.step,
        )
