"""Arrays and records as mypy sees them. At run time they are NumPy's, whose types Numba infers."""

from typing import Any, Protocol, TypeVar, get_type_hints, overload

import numpy as np

Item = TypeVar("Item")


class Vector(Protocol[Item]):
    """An array of one dimension."""

    def __len__(self) -> int: ...
    @overload
    def __getitem__(self, index: int, /) -> Item: ...
    @overload
    def __getitem__(self, index: slice, /) -> "Vector[Item]": ...
    def __setitem__(self, index: int, value: Item, /) -> None: ...


class Matrix(Protocol[Item]):
    """An array of two dimensions."""

    @property
    def shape(self) -> tuple[int, ...]: ...
    def __len__(self) -> int: ...
    @overload
    def __getitem__(self, index: tuple[int, int], /) -> Item: ...
    @overload
    def __getitem__(self, index: int | tuple[slice, int], /) -> Vector[Item]: ...
    def __setitem__(self, index: tuple[int, int], value: Item, /) -> None: ...


class Stack(Protocol[Item]):
    """An array of three dimensions."""

    def __len__(self) -> int: ...
    def __getitem__(self, index: int, /) -> Matrix[Item]: ...
    def __setitem__(self, index: tuple[int, int, int], value: Item, /) -> None: ...


class Record:
    """The base of a structured array's items. A subclass lists its fields, after its bases'."""


def layout(record: type[Record], integers: Any = np.int64) -> np.dtype:
    """Return the dtype of an array of this kind of record.

    Its items are `np.record`s, which have attributes in Python.
    """
    dtypes = {float: np.float64, int: integers}
    fields = [(name, dtypes[kind]) for name, kind in get_type_hints(record).items()]
    return np.dtype((np.record, fields))
