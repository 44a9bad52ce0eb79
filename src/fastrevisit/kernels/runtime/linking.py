"""Units: the parts in which kernels are compiled and cached, and how they are called.

With NUMBA_DISABLE_JIT=1 nothing is compiled, and each unit gives its plain Python form.
"""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextvars import ContextVar
from functools import partial
from typing import Any, get_type_hints

import numba
import numpy as np
from llvmlite import ir

from .announcing import tell_listener, told_of_compiles
from .compiler import compile_options
from .digest import source_digest
from .numba_internals import cached_cfunc, cached_njit
from .primitives import compiles_to

Function = Callable[..., None]


class _WouldCompile(Exception):
    pass


def _prevent_compile(description: str, outlook: str) -> None:
    raise _WouldCompile


class Unit(ABC):
    """A function that returns nothing, with every kernel that it calls by name."""

    def __init__(self, function: Function, types: tuple[Any, ...], description: str) -> None:
        # Numba's cache notices edits to a function's own file only, so name its files after the
        # source of all the kernels.
        function.__qualname__ = f"{function.__name__}_{source_digest()}"
        self._function = function
        self._types = types
        self._announce = partial(tell_listener, description)
        self._compiled: Any = None
        self._was_missing = False

    @abstractmethod
    def plain(self) -> Any:
        """Return the unit in plain Python: ready at once, but hundreds of times slower."""

    @abstractmethod
    def _load_or_compile(self) -> Any: ...

    def compiled(self) -> Any:
        """Return the compiled unit, which is loaded from the cache if it is there."""
        if self._compiled is None:
            if numba.config.DISABLE_JIT:
                self._compiled = self.plain()
            else:
                self._compiled = self._load_or_compile()
        return self._compiled

    def is_at_hand(self) -> bool:
        """Return whether `compiled` would not have to compile. The cache is asked only once."""
        if not self._was_missing:
            try:
                with told_of_compiles(_prevent_compile):
                    self.compiled()
            except _WouldCompile:
                self._was_missing = True
        return self._compiled is not None


class EntryPoint(Unit):
    """A unit that Python calls, with arguments like the examples. Compiled, it releases the GIL."""

    def __init__(
        self,
        function: Function,
        examples: tuple[Any, ...],
        description: str,
        allocates: bool = True,
        **options: bool,
    ) -> None:
        super().__init__(function, tuple(map(numba.typeof, examples)), description)
        self._options = compile_options(allocates, "python") | {"nogil": True} | options

    def plain(self) -> Function:
        def run(*arguments: Any) -> None:
            with np.errstate(all="ignore"):  # as compiled code does
                self._function(*arguments)

        return run

    def unchecked(self) -> Function:
        """Return the compiled unit without the check of its arguments' types, which is slow.

        Arrays of any other type or layout would be misread.
        """
        if numba.config.DISABLE_JIT:
            return self.plain()
        return self.compiled().get_overload(self._types)

    def _load_or_compile(self) -> Function:
        dispatcher = cached_njit(self._function, self._options, self._announce)
        dispatcher.compile(self._types)
        dispatcher.disable_compile()  # other types would be a mistake, and compile at every start
        return dispatcher


def entry_point(
    *examples: Any, description: str = "", **options: bool
) -> Callable[[Function], EntryPoint]:
    return lambda function: EntryPoint(function, examples, description, **options)


_PLAIN_CALLEES: dict[int, Function] = {}  # by the number that stands in for an address
# After this time on the monotonic clock, a plain call by address raises TimeoutError.
PLAIN_DEADLINE = ContextVar("plain_deadline", default=np.inf)


class Callee(Unit):
    """A unit that kernels call through an `Interface`. It gives its address."""

    def __init__(self, function: Function, interface: "Interface", description: str) -> None:
        super().__init__(function, interface.types, description)
        self._options = compile_options(interface.allocates, "address")
        self._callbacks: list[Any] = []  # which keep the machine code alive

    def plain(self) -> int:
        _PLAIN_CALLEES[id(self._function)] = self._function
        return id(self._function)

    def _load_or_compile(self) -> int:
        callback = cached_cfunc(self._function, self._types, self._options, self._announce)
        self._callbacks.append(callback)
        return callback.address


def _call_by_address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address, packed = values
    arguments = [builder.extract_value(packed, index) for index in range(len(signature.args[1]))]
    nothing = context.get_dummy_value()
    callee_type = ir.FunctionType(nothing.type, [argument.type for argument in arguments])
    builder.call(builder.inttoptr(address, callee_type.as_pointer()), arguments)
    return nothing


def _put_on_stack(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    with builder.goto_entry_block():
        place = builder.alloca(values[0].type)
    builder.store(values[0], place)
    return builder.ptrtoint(place, context.get_value_type(numba.int64))


def _read_from_stack(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    pointer_type = context.get_value_type(signature.return_type).as_pointer()
    return builder.load(builder.inttoptr(values[0], pointer_type))


def _read_and_keep(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    contents = _read_from_stack(context, builder, signature, values)
    context.nrt.incref(builder, signature.return_type, contents)  # Numba releases what calls return
    return contents


def example_of(kind: Any, **fields: Any) -> Any:
    """Return a named tuple of this kind with these fields, and with zeros for its plain numbers."""
    types = get_type_hints(kind).items()
    return kind(*(fields[name] if name in fields else field() for name, field in types))


class Parcel:
    """A way for kernels to pass values like the examples as one number, valid until they return.

    Otherwise each call copies them field by field, and a `prange` cannot take nested tuples at all.
    """

    def __init__(self, *examples: Any, allocates: bool = False) -> None:
        """Make `pack` and `unpack`. `allocates` says whether the function that unpacks does so."""
        contents = numba.typeof(examples)
        read = _read_and_keep if allocates else _read_from_stack

        @compiles_to(_put_on_stack, numba.int64(contents))
        def pack(values: tuple[Any, ...]) -> Any:
            return values

        @compiles_to(read, contents(numba.int64))
        def unpack(parcel: Any) -> Any:
            return parcel

        self.pack = pack
        self.unpack = unpack


class Interface:
    """A way for kernels to call a function by its address, given examples of its arguments.

    Numba copies a callee into each caller and optimises it again. Calling by address compiles each
    large part once, and only when a design needs it.
    """

    def __init__(self, *examples: Any, allocates: bool = False) -> None:
        self.types = tuple(map(numba.typeof, examples))
        self.allocates = allocates

        @compiles_to(_call_by_address, numba.void(numba.int64, numba.types.Tuple(self.types)))
        def call(address: int, arguments: tuple[Any, ...]) -> None:
            if time.monotonic() > PLAIN_DEADLINE.get():
                raise TimeoutError
            _PLAIN_CALLEES[address](*arguments)

        self.call = call
