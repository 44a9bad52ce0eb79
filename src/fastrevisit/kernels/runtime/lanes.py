"""Testing a vector of angles at once, each in one *lane* of a SIMD register.

Numba cannot turn a loop of comparisons into a mask of bits, so this is written in LLVM's terms.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir

from .compiler import inline
from .primitives import compiles_to
from .types import Vector

LANES = 32
FIXED_POINT_RANGE = 1 << 32  # an angle is a uint32, which wraps at this as angles do
# In units of the last place. Each of up to LANES steps adds a rounding to an angle, and this is
# twice that.
FIXED_POINT_ERROR = 2 * LANES
_WORD = ir.IntType(32)
_LONG = ir.IntType(64)
_ROW = ir.VectorType(_WORD, LANES)


def _in_every_lane(builder: Any, value: Any) -> Any:
    first = builder.insert_element(ir.Constant(_ROW, None), builder.trunc(value, _WORD), _WORD(0))
    return builder.shuffle_vector(first, first, ir.Constant(_ROW, None))


def _mask_within(builder: Any, row: Any, offset: Any, reach: Any) -> Any:
    turned = builder.add(row, _in_every_lane(builder, offset))
    inside = builder.icmp_unsigned("<=", turned, _in_every_lane(builder, reach))
    return builder.zext(builder.bitcast(inside, ir.IntType(LANES)), _LONG)


def _compare_row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    angles, first, offset, reach = arguments
    data = context.make_array(signature.args[0])(context, builder, angles).data
    row = builder.load(builder.bitcast(builder.gep(data, [first]), _ROW.as_pointer()), align=4)
    return _mask_within(builder, row, offset, reach)


@compiles_to(_compare_row, numba.int64(numba.uint32[::1], numba.int64, numba.int64, numba.int64))
def lanes_within(angles: Vector[int], first: int, offset: int, reach: int) -> int:
    """Return a bit for each of LANES angles from `first`: is 0 <= angle + offset <= reach?"""
    turned = (np.array(angles[first : first + LANES], np.int64) + offset) % FIXED_POINT_RANGE
    return sum(1 << lane for lane in np.flatnonzero(turned <= reach).tolist())


def _compare_multiples(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    angle, offset, reach = arguments
    row = builder.mul(ir.Constant(_ROW, list(range(LANES))), _in_every_lane(builder, angle))
    return _mask_within(builder, row, offset, reach)


@compiles_to(_compare_multiples, numba.int64(numba.int64, numba.int64, numba.int64))
def _multiples_within(angle: int, offset: int, reach: int) -> int:
    """Do as `lanes_within`, for the first LANES multiples of an angle, from 0."""
    multiples: Any = np.arange(LANES, dtype=np.int64) * angle
    return lanes_within(multiples, 0, offset, reach)


@inline
def to_fixed_point(turns: float) -> int:
    """Return an angle as an integer that wraps at one turn. A lattice's turn is its spacing."""
    return int((turns - np.floor(turns)) * FIXED_POINT_RANGE)


@inline
def fixed_point_range(start: float, width: float) -> tuple[int, int]:
    """Return the offset and the reach that test for 0 <= angle + start <= width, given in turns.

    They allow for rounding, so a lane that is just outside may pass.
    """
    reach = int(min(width, 1.0) * FIXED_POINT_RANGE) + 2 * FIXED_POINT_ERROR
    return to_fixed_point(start) + FIXED_POINT_ERROR, min(reach, FIXED_POINT_RANGE - 1)


@inline
def steps_within(start: float, step: float, width: float) -> int:
    """Return a bit for each of LANES steps: may start + lane * step be from 0 to `width` turns?"""
    offset, reach = fixed_point_range(start, width)
    return _multiples_within(to_fixed_point(step), offset, reach)


def _count_trailing_zeros(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.cttz(arguments[0], ir.IntType(1)(1))


@compiles_to(_count_trailing_zeros, numba.int64(numba.int64))
def lowest_lane(mask: int) -> int:
    """Return the first lane that is set in a mask, which must have one."""
    return int(mask & -mask).bit_length() - 1
