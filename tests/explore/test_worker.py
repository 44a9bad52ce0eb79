import threading
from queue import SimpleQueue

from designs import ENDLESS

import fastrevisit as fr
from fastrevisit.explore.worker import Task, Worker


def outcomes_of(first, second, grace):
    """What is shown and said when the second task replaces the first, once that has begun."""
    posted, events, begun, replaced = SimpleQueue(), [], threading.Event(), threading.Event()
    worker = Worker(posted.put, grace)

    def steps():
        begun.set()
        replaced.wait()
        yield first()

    worker.submit(Task(steps, events.append, lambda problem: events.append("the first finished")))
    begun.wait()
    worker.submit(Task(lambda: [second()], events.append, events.append))
    replaced.set()
    while worker.is_busy:
        posted.get(timeout=120)()
    return events


def test_a_change_stops_even_one_long_design(compiled):
    assert outcomes_of(lambda: fr.revisit(**ENDLESS), lambda: "new", grace=0.5) == ["new", ""]


def test_quick_work_that_is_replaced_is_shown_only_with_grace():
    assert outcomes_of(lambda: "old", lambda: "new", grace=100) == ["old", "new", ""]
    assert outcomes_of(lambda: "old", lambda: "new", grace=0) == ["new", ""]


def test_any_error_ends_the_wait():
    assert outcomes_of(lambda: "old", lambda: 1 / 0, grace=0) == [
        "ZeroDivisionError: division by zero"
    ]


def test_a_quick_result_does_not_wait_for_the_step_after_it():
    posted, events, shown = SimpleQueue(), [], threading.Event()

    def steps():
        yield "quick"
        shown.wait()
        yield "slow"

    (worker := Worker(posted.put)).submit(Task(steps, events.append, events.append))
    while worker.is_busy:
        posted.get(timeout=120)()
        shown.set()
    assert events == ["quick", "slow", ""]
