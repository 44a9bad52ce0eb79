"""The random errors of a design's satellites. See "Errors" in docs/method.md.

They are a hash of the draw and the satellite's number, in integers. A draw is promised to be the
same on every machine and in every release, so nothing here may change.
"""

from ..runtime.compiler import inline

WORD = (1 << 32) - 1
SALT = 0x9E3779B9  # or draw 0 would hash to 0
PHASE_STREAM = 1
ALTITUDE_STREAM = 2


@inline
def _scrambled(word: int) -> int:
    """Return a hash of 32 bits. Both factors are under 2³¹, so no product overflows 64."""
    word = ((word ^ (word >> 16)) * 0x21F0AAAD) & WORD
    word = ((word ^ (word >> 15)) * 0x735A2D97) & WORD
    return word ^ (word >> 15)


@inline
def _uniform(draw: float, satellite: int, stream: int) -> float:
    """Return a number between -1 and 1."""
    of_draw = _scrambled(_scrambled(int(draw) ^ SALT))
    of_satellite = _scrambled(2 * satellite + stream)
    word = _scrambled((of_draw + of_satellite) & WORD)
    return (word + 0.5) / (1 << 31) - 1


@inline
def phase_offset(phase_error: float, draw: float, satellite: int) -> float:
    """Return how far (degrees) the satellite of this number starts ahead of its slot."""
    return phase_error * _uniform(draw, satellite, PHASE_STREAM)


@inline
def altitude_offset(altitude_error: float, draw: float, satellite: int) -> float:
    """Return how far (km) the satellite of this number flies above its nominal altitude."""
    return altitude_error * _uniform(draw, satellite, ALTITUDE_STREAM)
