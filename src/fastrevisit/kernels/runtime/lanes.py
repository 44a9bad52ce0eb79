"""Testing a vector of angles at once, each in one *lane* of a SIMD register.

Numba cannot turn a loop of comparisons into a mask of bits, so this is written in LLVM's terms.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir

from .primitives import compiles_to
from .types import Vector

LANES = 32
FIXED_POINT_RANGE = 1 << 32  # an angle is a uint32, which wraps at this as angles do
_WORD = ir.IntType(32)
_LONG = ir.IntType(64)
_ROW = ir.VectorType(_WORD, LANES)


def _in_every_lane(builder: Any, value: Any) -> Any:
    first = builder.insert_element(ir.Constant(_ROW, None), builder.trunc(value, _WORD), _WORD(0))
    return builder.shuffle_vector(first, first, ir.Constant(_ROW, None))


def _compare_row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    angles, first, offset, reach = arguments
    data = context.make_array(signature.args[0])(context, builder, angles).data
    row = builder.load(builder.bitcast(builder.gep(data, [first]), _ROW.as_pointer()), align=4)
    turned = builder.add(row, _in_every_lane(builder, offset))
    inside = builder.icmp_unsigned("<=", turned, _in_every_lane(builder, reach))
    return builder.zext(builder.bitcast(inside, ir.IntType(LANES)), _LONG)


@compiles_to(_compare_row, numba.int64(numba.uint32[::1], numba.int64, numba.int64, numba.int64))
def lanes_within(angles: Vector[int], first: int, offset: int, reach: int) -> int:
    """Return a bit for each of LANES angles from `first`: is 0 <= angle + offset <= reach?"""
    turned = (np.array(angles[first : first + LANES], np.int64) + offset) % FIXED_POINT_RANGE
    return sum(1 << lane for lane in np.flatnonzero(turned <= reach).tolist())


def _count_trailing_zeros(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.cttz(arguments[0], ir.IntType(1)(1))


@compiles_to(_count_trailing_zeros, numba.int64(numba.int64))
def lowest_lane(mask: int) -> int:
    """Return the first lane that is set in a mask, which must have one."""
    return (mask & -mask).bit_length() - 1
