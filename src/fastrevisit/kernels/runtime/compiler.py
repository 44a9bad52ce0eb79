"""The options with which kernels are compiled. Each stays a plain Python function too."""

from collections.abc import Callable
from typing import Any, TypeVar

# Numba itself comes first. A thread that entered it by this module could deadlock with another.
import numba  # noqa: F401
from numba.extending import register_jitable

from .numba_internals import options_for

Function = TypeVar("Function", bound=Callable[..., Any])


def compile_options(allocates: bool, called_from: str) -> dict[str, Any]:
    # Full fastmath would delete the tests for inf and NaN. NumPy's error model lets division
    # vectorise.
    arithmetic = {"fastmath": {"contract", "nsz"}, "error_model": "numpy"}
    return arithmetic | options_for(allocates=allocates, called_from=called_from)


def kernel(function: Function) -> Function:
    """Mark an inner function that allocates nothing, so that it is spared reference counting.

    It must not return an array to an `allocating` function, which would free it once too often.
    """
    return register_jitable(**compile_options(False, "kernels"))(function)


def inline(function: Function) -> Function:
    """Mark a small `kernel` that must melt into its caller, for a loop to vectorise."""
    return register_jitable(forceinline=True, **compile_options(False, "kernels"))(function)


def allocating(function: Function) -> Function:
    """Mark an inner function that creates arrays."""
    return register_jitable(**compile_options(True, "kernels"))(function)
