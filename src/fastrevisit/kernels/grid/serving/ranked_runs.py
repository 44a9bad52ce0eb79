"""The gap counter's way into the rest of this folder, which is compiled apart."""

import numpy as np

from ...runtime.linking import Interface
from ...runtime.records import DESIGN
from ...runtime.types import Vector
from ...runtime.workers import EXAMPLE_JOB
from ..passes.pass_series import PASS_SERIES
from ..rows import RUN_SOURCE, RunSource
from ..wait_list import no_wait_list
from .first_look import finish_first_looks
from .offers import count_offers
from .ranking import Ranking, finish_ranking, new_ranking, rank_accesses
from .service import Service, delivers, make_service
from .weather import tally_looks

AFTER_LAST_RUN = -1  # in place of a run's first site


def rank_run(
    service: Service,
    ranking: Ranking,
    site_rows: Vector[float],
    rows: Vector[float],
    source: RunSource,
    first_site: int,
    site_count: int,
) -> None:
    """Take in the accesses in the double rows, or complete the totals of so many sites.

    This is called by address, and says in `ranking.was_in_order` whether it could.
    """
    if len(ranking.tally) > 0:
        in_order = True
        if first_site != AFTER_LAST_RUN:
            tally_looks(ranking.tally, site_rows, rows, first_site, site_count)
    elif first_site == AFTER_LAST_RUN and service.first_look:
        in_order = finish_first_looks(ranking, site_rows, service.window, site_count)
    elif first_site == AFTER_LAST_RUN:
        in_order = finish_ranking(ranking, site_rows, service.window, site_count)
    elif delivers(service):
        in_order = count_offers(service, ranking, site_rows, rows, source, first_site, site_count)
    else:
        in_order = rank_accesses(ranking, site_rows, rows, source.satellite, first_site, site_count)
    ranking.was_in_order[0] = in_order


EXAMPLE_SERVICE = make_service(EXAMPLE_JOB, np.zeros(1, DESIGN)[0], np.empty(0, PASS_SERIES), 0.0)
EXAMPLE_RANKING = new_ranking(EXAMPLE_SERVICE, 0, 0, no_wait_list(), np.empty(0, np.int32))
RANK_RUN = Interface(
    EXAMPLE_SERVICE, EXAMPLE_RANKING, np.empty(0), np.empty(0), np.zeros(1, RUN_SOURCE)[0], 0, 0
)
call_rank_run = RANK_RUN.call
