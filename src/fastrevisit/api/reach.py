"""Saying that no station is ever in reach, which an infinite result alone does not."""

from collections.abc import Iterable

import numpy as np

from ..errors import caution
from ..study.schema.parameters import STATION_LISTS

_REMEDY = "Check their latitudes against the orbit, their masks, the window and any min_contact"


def caution_if_unreached(unreached_links: Iterable[np.ndarray], designs: int = 1) -> None:
    """Warn if, in some designs, no uplink or no downlink station is ever in reach.

    `unreached_links` is the cells' field of that name, with a bit for each link. It may be split
    into any number of arrays.
    """
    counts = dict.fromkeys(STATION_LISTS, 0)
    for part in unreached_links:
        for link, name in enumerate(STATION_LISTS):
            counts[name] += int(np.count_nonzero(part & 1 << link))
    for name, count in counts.items():
        if not count:
            continue
        which = ""
        if count < designs:
            which = f"in {count:,} of {designs:,} designs, "
        caution(f"{which}no {name} station is ever in reach of a satellite. {_REMEDY}")
