"""The units in which the kernels are compiled and cached. Each function imports one, and has it ready to call."""

from collections.abc import Callable

import numpy as np

from ..kernels.runtime.job import CANCELLED, COUNTERS, Job, Needs, Outliners, Shared
from ..kernels.runtime.records import ACCESS, CELL, DESIGN_FIELDS, SPREAD
from ..kernels.template.draw import OUTLINER

Run = Callable[[Job, Shared], None]


def _ready(run: Run) -> Run:
    """Numba loads or compiles an entry point at its first call, so give it a job that is cancelled."""
    job = Job(Needs._make(False for _ in Needs._fields), 0, np.zeros(DESIGN_FIELDS), np.zeros(1, int))
    counters = np.zeros(COUNTERS, np.int64)
    counters[CANCELLED] = 1
    lists = np.empty((0, 0)), np.empty(0, ACCESS), np.empty(0, SPREAD)
    run(job, Shared(Outliners(0, 0, 0, 0, 0), 0, 0, 0, counters, np.empty(0, CELL), 1, 1, *lists))
    return run


def continuous() -> Run:
    from ..kernels.continuous.solve import run

    return _ready(run)


def grid() -> Run:
    from ..kernels.grid.solve import run

    return _ready(run)


def details() -> Run:
    from ..kernels.grid.details import run

    return _ready(run)


def finder() -> int:
    from ..kernels.continuous.envelope import FINDER, search_all

    return FINDER.address_of(search_all, "the search for gaps")


def player() -> int:
    from ..kernels.grid.timeline import PLAYER, play

    return PLAYER.address_of(play, "the tally of gaps")


def guide() -> int:
    from ..kernels.band.search import search_band
    from ..kernels.runtime.tour import GUIDE

    return GUIDE.address_of(search_band, "the search of a band")


def copier() -> int:
    from ..kernels.continuous.copies import list_copies
    from ..kernels.continuous.solve import COPIER

    return COPIER.address_of(list_copies, "stars, fleets and lighting")


def cone() -> int:
    from ..kernels.template.outline_cone import outline_cone

    return OUTLINER.address_of(outline_cone, "cone footprints")


def approach() -> int:
    from ..kernels.template.outline_approach import outline_approach

    return OUTLINER.address_of(outline_approach, "swath and radar footprints")


def traced() -> int:
    from ..kernels.template.outline_traced import outline_traced

    return OUTLINER.address_of(outline_traced, "elliptical orbits and footprints")


def reshaper() -> int:
    from ..kernels.grid.parts import RESHAPER
    from ..kernels.grid.reshaping import reshape

    return RESHAPER.address_of(reshape, "passes that change")


def searcher() -> int:
    from ..kernels.grid.approaches import next_approaches
    from ..kernels.grid.parts import RUN_EDITOR

    return RUN_EDITOR.address_of(next_approaches, "the search for closest approaches")
