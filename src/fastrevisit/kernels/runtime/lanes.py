"""Testing a row of angles at once. Numba cannot turn a loop of comparisons into a mask of bits."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from .compiler import COMPILING
from .types import Vector

LANES = 32
FULL_TURN = 1 << 32  # an angle is a uint32, which wraps as angles do
_WORD, _LONG = ir.IntType(32), ir.IntType(64)
_ROW = ir.VectorType(_WORD, LANES)


def _in_every_lane(builder: Any, value: Any) -> Any:
    first = builder.insert_element(ir.Constant(_ROW, None), builder.trunc(value, _WORD), _WORD(0))
    return builder.shuffle_vector(first, first, ir.Constant(_ROW, None))


@intrinsic
def _compiled_within(typing_context: Any, angles: Any, first: Any, offset: Any, reach: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        row = builder.load(builder.bitcast(builder.gep(data, [arguments[1]]), _ROW.as_pointer()), align=4)
        turned = builder.add(row, _in_every_lane(builder, arguments[2]))
        inside = builder.icmp_unsigned("<=", turned, _in_every_lane(builder, arguments[3]))
        return builder.zext(builder.bitcast(inside, ir.IntType(LANES)), _LONG)

    return numba.int64(angles, numba.int64, numba.int64, numba.int64), generate


@intrinsic
def _compiled_lowest(typing_context: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return numba.int64(numba.int64), generate


def _plain_within(angles: Vector[int], first: int, offset: int, reach: int) -> int:
    turned = (np.array(angles[first : first + LANES], np.int64) + offset) % FULL_TURN
    return sum(1 << lane for lane in range(LANES) if turned[lane] <= reach)


def _plain_lowest(mask: int) -> int:
    return (mask & -mask).bit_length() - 1


# A bit for each of LANES angles from `first` on, set if the angle plus `offset` is from 0 to `reach`.
lanes_within: Callable[[Vector[int], int, int, int], int] = _compiled_within if COMPILING else _plain_within
# The first lane that is set in a mask, which must have one.
lowest_lane: Callable[[int], int] = _compiled_lowest if COMPILING else _plain_lowest
