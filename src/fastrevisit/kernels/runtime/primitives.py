"""Small operations that compile to a few instructions. Each is a plain Python function too."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

import numba
from llvmlite import ir
from numba.extending import lower_builtin, type_callable

from .types import Vector

Function = TypeVar("Function", bound=Callable[..., Any])
# Makes LLVM code from Numba's context, builder, signature and arguments.
Generate = Callable[[Any, Any, Any, Any], Any]


def compiles_to(generate: Generate, signature: Any) -> Callable[[Function], Function]:
    """Return a decorator that makes compiled kernels use generated code in place of a function.

    Plain Python still runs the function's body.
    """

    def decorate(function: Function) -> Function:
        type_callable(function)(lambda context: wraps(function)(lambda *types: signature))
        lower_builtin(function, *signature.args)(generate)
        return function

    return decorate


def _only_convert(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return arguments[0]  # Numba has converted it to the signature's type


@compiles_to(_only_convert, numba.uintp(numba.uintp))
def unsigned(index: int) -> int:
    """Return an index as unsigned, so that it is spared the test for a negative one."""
    return int(index)


@compiles_to(_only_convert, numba.int64(numba.int64))
def as_int64(number: int) -> int:
    """Give a literal or a narrow field the usual type, so that no callee compiles again for it."""
    return int(number)


@compiles_to(_only_convert, numba.float32(numba.float32))
def as_float32(number: float) -> float:
    """Return a number in single precision, once compiled. Plain Python leaves it double."""
    return float(number)


def _extreme(name: str) -> Generate:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        double = ir.DoubleType()
        function = builder.module.declare_intrinsic(
            name, [double], ir.FunctionType(double, [double, double])
        )
        return builder.call(function, arguments, fastmath=("nnan", "nsz"))

    return generate


@compiles_to(_extreme("llvm.maxnum"), numba.float64(numba.float64, numba.float64))
def larger(one: float, other: float) -> float:
    """Return the larger of two numbers that are not NaN.

    A plain `max` that is stored over its argument becomes a masked store, which takes AMD
    processors many times as long.
    """
    return max(one, other)


@compiles_to(_extreme("llvm.minnum"), numba.float64(numba.float64, numba.float64))
def smaller(one: float, other: float) -> float:
    """Return the smaller of two numbers that are not NaN."""
    return min(one, other)


def _add_atomically(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    counters, index, amount = arguments
    data = context.make_array(signature.args[0])(context, builder, counters).data
    return builder.atomic_rmw("add", builder.gep(data, [index]), amount, "seq_cst")


@compiles_to(_add_atomically, numba.int64(numba.int64[::1], numba.int64, numba.int64))
def fetch_add(counters: Vector[int], index: int, amount: int) -> int:
    """Add to a counter that workers share, and return what it held before.

    Once compiled, this is atomic. Plain Python has only one worker.
    """
    before = counters[index]
    if amount:  # a mere look must not undo another thread's request to stop
        counters[index] = before + amount
    return before
