"""How kernels are compiled and cached. Every Numba option is set here."""

import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import cgutils
from numba.core.caching import FunctionCache
from numba.extending import intrinsic, register_jitable

from .pipeline import InnerCompiler

Function = TypeVar("Function", bound=Callable[..., Any])
Array = Any  # Numba checks the real types when it compiles
Record = Any
# An unsigned index is spared the test for a negative one. `whole` gives a literal or a narrow field the
# usual integer type, so that a callee is not compiled a second time for it.
unsigned: Callable[[Any], Any] = np.uintp
whole: Callable[[Any], Any] = np.int64

# Full fastmath would delete the tests for inf and NaN. The NumPy error model lets division vectorise.
_MATH = {"fastmath": {"contract", "nsz"}, "error_model": "numpy"}

# Numba's cache notices edits to an entry point's own file only, so this goes into each cache file's name.
SOURCE_DIGEST = hashlib.sha256(
    b"".join(path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
).hexdigest()[:16]


_PRIVATE = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "pipeline_class": InnerCompiler}


def kernel(function: Function) -> Function:
    """An inner function that allocates nothing, so it is spared reference counting."""
    return register_jitable(_nrt=False, **_MATH, **_PRIVATE)(function)


def inline(function: Function) -> Function:
    """A small `kernel` that must melt into its caller, for a loop to vectorise."""
    return register_jitable(_nrt=False, forceinline=True, **_MATH, **_PRIVATE)(function)


def allocating(function: Function) -> Function:
    """An inner function that creates arrays."""
    return register_jitable(_nrt=True, **_MATH, **_PRIVATE)(function)


class _ForgivingCache(FunctionCache):
    """A damaged cache or a full disk costs a compile, never a result."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:
            try:
                self.flush()
            except OSError:
                self.disable()
            return None

    def save_overload(self, signature: Any, data: Any) -> None:
        try:
            super().save_overload(signature, data)
        except OSError:
            self.disable()


def _cached(function: Callable[..., Any], description: str, **options: Any) -> Any:
    function.__qualname__ += f"_{SOURCE_DIGEST}"
    dispatcher = numba.njit(no_cfunc_wrapper=True, **_MATH, **options)(function)
    try:
        dispatcher._cache = _ForgivingCache(function)
        outlook = "this happens once"
    except RuntimeError:
        outlook = "set NUMBA_CACHE_DIR to a writable folder to keep the result"
    compile_now = dispatcher._compiler.compile

    def announce_and_compile(*arguments: Any) -> Any:
        if description and sys.stderr is not None:
            from tqdm import tqdm  # which keeps the line clear of a progress bar

            tqdm.write(f"fastrevisit: compiling {description} ({outlook})", file=sys.stderr)
        return compile_now(*arguments)

    dispatcher._compiler.compile = announce_and_compile
    return dispatcher


def entry_point(description: str, parallel: bool = False) -> Callable[[Function], Function]:
    """A function that Python calls: cached on disk if there is anywhere to write, and free of the GIL."""
    return lambda function: _cached(function, description, nogil=True, parallel=parallel, _nrt=True)


def separate(description: str) -> Callable[[Function], Function]:
    """A `kernel` that is compiled and cached on its own, and called through an `Interface`."""
    return lambda function: _cached(function, description, _nrt=False, no_cpython_wrapper=True)


class Interface:
    """Lets kernels call one another by address, given examples of the arguments. Nothing is returned.

    Numba copies a callee into each caller and optimises it again. Calling by address compiles each
    large part once, and only when a design needs it.
    """

    def __init__(self, *examples: Any) -> None:
        self._types = types = tuple(numba.typeof(example) for example in examples)
        self._addresses: dict[Any, int] = {}

        @intrinsic
        def call(typing_context: Any, address: Any, arguments: Any) -> Any:
            def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
                pointer_type = context.call_conv.get_function_type(numba.none, types).as_pointer()
                callee = builder.inttoptr(values[0], pointer_type)
                unpacked = cgutils.unpack_tuple(builder, values[1])
                context.call_conv.call_function(builder, callee, numba.none, types, unpacked)
                return context.get_dummy_value()

            return numba.none(numba.int64, numba.types.Tuple(types)), generate

        self.call = call

    def address_of(self, dispatcher: Any) -> int:
        if dispatcher not in self._addresses:
            dispatcher.compile(self._types)
            compiled = dispatcher.overloads[self._types]
            self._addresses[dispatcher] = compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)
        return self._addresses[dispatcher]


@intrinsic
def fetch_add(typing_context: Any, array: Any, index: Any, amount: Any) -> Any:
    """Atomically add to an int64 array's item, and return what it held before."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        return builder.atomic_rmw("add", builder.gep(data, [arguments[1]]), arguments[2], "seq_cst")

    return numba.int64(array, numba.int64, numba.int64), generate
