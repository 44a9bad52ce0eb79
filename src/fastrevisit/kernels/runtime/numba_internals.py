"""Every private Numba name that we use. Each only saves time, and has plain Numba to fall back on.

Without the options, kernels count references and run somewhat slower. Without the cache, each
process compiles: Numba's own cache would load a damaged file, and crash.
"""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any

import llvmlite
import numba

Announce = Callable[[str], None]  # is told that a compile is starting, and what will become of it

KEPT = "this happens once"
_NOWHERE = "set NUMBA_CACHE_DIR to a writable folder to keep the result"
_NEWEST_TRIED = (0, 68)
_UNSUPPORTED = f"it cannot be kept with Numba {numba.__version__}"


def _private(module: str, name: str) -> Any:
    """Return a private name from a module of `numba.core`.

    If the name is gone, `object` stands in for it, and fails when it is used.
    """
    try:
        return getattr(import_module(f"numba.core.{module}"), name)
    except (ImportError, AttributeError):
        return object


def _known(**options: bool) -> dict[str, bool]:
    """Return only the options that this version of Numba has."""
    target_options = _private("cpu", "CPUTargetOptions")
    return {name: value for name, value in options.items() if hasattr(target_options, name)}


def options_for(*, allocates: bool, called_from: str) -> dict[str, bool]:
    """Leave out reference counting, and the wrappers for callers that a function does not have."""
    return _known(
        _nrt=allocates,
        no_cpython_wrapper=called_from != "python",
        no_cfunc_wrapper=called_from != "address",
    )


def _checksum(code: bytes, codegen: Any) -> bytes:
    """Return a digest of machine code, and of what it was made by and for.

    Machines that share a cache can each save under the same file name, and leave one's entry on the
    other's code.
    """
    processor = codegen.magic_tuple()
    origin = (numba.__version__, llvmlite.__version__, processor)
    return hashlib.sha256(repr(origin).encode() + code).digest()


class _Checksummed(_private("caching", "CompileResultCacheImpl")):  # type: ignore[misc]
    """The form in which machine code is cached, with a checksum.

    Without one, code with a hole in it, or for another processor, would still unpickle.
    """

    def reduce(self, compiled: Any) -> bytes:
        code = _private("serialize", "dumps")(super().reduce(compiled))
        return _checksum(code, compiled.codegen) + code

    def rebuild(self, context: Any, stored: bytes) -> Any:
        checksum = stored[:32]
        code = stored[32:]
        if _checksum(code, context.codegen()) != checksum:
            raise ValueError("the checksum fails")
        return super().rebuild(context, pickle.loads(code))


class _Cache(_private("caching", "FunctionCache")):  # type: ignore[misc]
    """A cache of machine code in which damage or a full disk costs a compile, never a result."""

    _impl_class = _Checksummed

    def __init__(self, function: Callable[..., Any], announce: Announce) -> None:
        super().__init__(function)
        self._announce = announce

    def _load(self, signature: Any, context: Any) -> Any:
        """Load from the cache, without first setting up the whole compiler.

        Numba imports all that it can compile, and SciPy for its BLAS, which doubles a command's
        time. Loading needs only the memory allocator. That is known of the versions that were
        tried, and of no later one.
        """
        if numba.version_info.short > _NEWEST_TRIED:
            return super().load_overload(signature, context)
        _private("runtime", "rtsys").initialize(context)
        return self._load_overload(signature, context)

    def load_overload(self, signature: Any, context: Any) -> Any:
        compiled = None
        try:
            compiled = self._load(signature, context)
        except Exception:
            with suppress(Exception):
                self.flush()
        if compiled is None:
            self._announce(KEPT)
        return compiled

    def save_overload(self, *arguments: Any) -> None:
        try:
            super().save_overload(*arguments)
        except Exception as error:
            self._announce(f"it could not be saved: {getattr(error, 'strerror', None) or error}")


def _attach_cache(compiler: Any, function: Callable[..., Any], announce: Announce) -> None:
    try:
        if not hasattr(compiler, "_cache") or not hasattr(_Checksummed.__base__, "rebuild"):
            raise AttributeError
        compiler._cache = _Cache(function, announce)
    except RuntimeError:
        announce(_NOWHERE)
    except Exception:
        announce(_UNSUPPORTED)


def cached_njit(function: Callable[..., Any], options: dict[str, Any], announce: Announce) -> Any:
    dispatcher = numba.njit(**options)(function)
    _attach_cache(dispatcher, function, announce)
    return dispatcher


def cached_cfunc(
    function: Callable[..., Any], types: Any, options: dict[str, Any], announce: Announce
) -> Any:
    """Return a compiled and cached C callback that returns nothing.

    `numba.cfunc` compiles too soon for our cache, so it serves only as a fallback.
    """
    try:
        callback = _private("ccallback", "CFunc")(function, (types, numba.void), {}, options)
        _attach_cache(callback, function, announce)
        callback.compile()
        return callback
    except (TypeError, AttributeError):
        announce(_UNSUPPORTED)
        return numba.cfunc(numba.void(*types), **options)(function)
