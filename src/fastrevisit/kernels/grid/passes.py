"""Where each pass of a changing stream lies, and on what orbit: an ideal ellipse's, or an element set's."""

from math import pi

from ..geometry.ephemeris import node_at, over_the_ground, revolution_at, tick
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
    knots: Matrix[float], stream: Stream, number: int, placing: bool
) -> tuple[Orbit, float]:
    """Also gives its perigee. With `placing`, this is the stream's next pass, and is put in its place."""
    time = stream.time + number * stream.step
    if stream.knots == 0:
        orbit = resolve_orbit(stream)
        return orbit, (
            stream.argument_of_perigee * DEGREE + orbit.perigee_rate * time + pi
        ) % TURN - pi
    now = tick(knots, stream, number, time)
    before, after = (
        tick(knots, stream, number - 1, now - stream.step),
        tick(knots, stream, number + 1, now + stream.step),
    )
    # Neighbours are cut at the same instant, so that an access runs on from one to the next.
    opens, closes = now - _lead(stream) * (now - before), after - _lead(stream) * (after - now)
    # A template that is blended must count from its own node. Any other fits best in its middle.
    orbit, perigee, longitude, time = revolution_at(
        knots, stream, now if stream.low else 0.5 * (opens + closes)
    )
    if placing:
        _put_pass(stream, time, longitude)
        stream.earliest, stream.latest = opens - time, closes - time
    return cut_at(orbit, opens - time, closes - time), perigee


@inline
def place_blended_pass(knots: Matrix[float], stream: Stream) -> None:
    if stream.knots > 0:
        time = tick(knots, stream, stream.next_pass, stream.time + stream.next_pass * stream.step)
        _put_pass(stream, time, over_the_ground(stream, node_at(knots, stream, time), time))
        stream.earliest, stream.latest = (
            -_lead(stream) * stream.step,
            (1 - _lead(stream)) * stream.step,
        )
