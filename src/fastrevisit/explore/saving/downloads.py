"""Files go to the browser over the page's own connection, so no address serves one."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, CustomJS

from ..text import NOTICE_STYLE, PROBLEM_STYLE, note, write
from ..worker import Task, Worker
from .files import Saved

_DOWNLOAD = """
const link = document.createElement("a")
link.href = URL.createObjectURL(new Blob([cb_obj.data.bytes[0]]))
link.download = cb_obj.data.name[0]
link.click()
setTimeout(() => URL.revokeObjectURL(link.href), 60000)
"""


class Downloads:
    def __init__(self, post: Callable[[Callable[[], None]], Any]) -> None:
        self._post = post
        self._count = 0
        self._workers: dict[str, Worker] = {}
        self.problem = note("problem-save", PROBLEM_STYLE)
        self.remark = note("saved", NOTICE_STYLE)
        self.source = ColumnDataSource({"name": [], "bytes": [], "count": []})
        self.source.js_on_change("data", CustomJS(code=_DOWNLOAD))

    @property
    def is_busy(self) -> bool:
        return any(worker.is_busy for worker in self._workers.values())

    def cancel(self) -> None:
        for worker in self._workers.values():
            worker.cancel()

    def save(self, name: str, contents: Callable[[], Saved]) -> None:
        def send(saved: Saved) -> None:
            write(self.remark, saved.remark)
            self._count += 1  # so that saving the same file again is still a change
            self.source.data = {
                "name": [name],
                "bytes": [np.frombuffer(saved.data, np.uint8)],
                "count": [self._count],
            }

        task = Task(lambda: [contents()], send, partial(write, self.problem))
        self._workers.setdefault(name, Worker(self._post)).submit(task)
