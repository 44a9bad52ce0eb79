import pkgutil
from importlib import import_module
from typing import get_type_hints

import numpy as np

from fastrevisit import kernels
from fastrevisit.kernels.runtime.types import Record


def descendants(base):
    for child in base.__subclasses__():
        yield child
        yield from descendants(child)


def test_no_field_is_hidden_by_an_attribute_of_numpy():
    """Compiled code would read the field, and plain Python the attribute."""
    for module in pkgutil.walk_packages(kernels.__path__, "fastrevisit.kernels."):
        import_module(module.name)
    fields = {name for record in descendants(Record) for name in get_type_hints(record)}
    assert {"altitude", "first_entry", "access_count"} <= fields
    assert not fields & set(dir(np.record))
