"""Labels over several axes, such as `method_used`, which xarray alone cannot transpose lazily."""

from typing import Any

import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing


class _LazyLabels(BackendArray):
    def __init__(self, variable: xr.Variable) -> None:
        self._variable = variable
        self.shape = variable.shape
        self.dtype = variable.dtype

    def _read(self, key: tuple[Any, ...]) -> Any:
        return self._variable[key].values

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        support = indexing.IndexingSupport.BASIC
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._read)


def make_labels_transposable(dataset: xr.Dataset) -> None:
    for name, coordinate in list(dataset.coords.items()):
        variable = coordinate.variable
        if variable.ndim > 1 and variable.dtype.kind in "OU":
            lazy = indexing.LazilyIndexedArray(_LazyLabels(variable))
            dataset.coords[name] = xr.Variable(
                variable.dims, lazy, variable.attrs, variable.encoding
            )
