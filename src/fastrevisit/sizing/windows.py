"""The shorter windows in which a dear question is tried first.

A longer window never has a shorter longest wait, and most designs fail within weeks.
"""

from ..study.study import Study
from ..study.window import SHORT_WINDOW, YEAR

_SEARCH_SLACK = 60.0  # seconds by which the search of a region may miss its longest wait


def shorter_windows(study: Study) -> list[float]:
    """Return the lengths, in days, of the shorter windows that save at least half of the work."""
    return [days for days in (SHORT_WINDOW, YEAR) if 2 * days < study.greatest("days")]


def hours_of_slack(study: Study) -> float:
    """Return by how much a shorter window's longest wait may exceed that of the whole one.

    Its end may cut an access or a contact so short that it is dropped.
    """
    seconds = _SEARCH_SLACK + study.greatest("min_duration") + study.greatest("min_contact")
    return seconds / 3600
