"""The parts of the grid method that only some designs need, which are compiled apart and called by address."""

import numpy as np

from ..runtime.job import Outliners
from ..runtime.linking import Interface
from ..template.lobes import LOBE, NODE, USAGE
from ..template.samples import new_drawing
from .daylight import Daylight
from .events import EVENT
from .gap_counter import GAP, Tally
from .pass_series import STREAM
from .recording import new_tape
from .scenario import Scene

_ROW, _ROWS = np.empty(0), np.empty((0, 0))
SCENE = Scene(
    np.empty(0, STREAM),
    0,
    _ROWS,
    np.empty((0, 0), NODE),
    np.empty((0, 0), LOBE),
    np.empty(0, USAGE),
    np.empty((0, 0, 0)),
    Outliners(*(0 for _ in Outliners._fields)),
    new_drawing(1),
    False,
    1,
    Daylight(_ROWS, 0.0, 0.0),
    0.0,
    0.0,
    0.0,
)
RESHAPER = Interface(SCENE, 0)
TALLY = Tally(
    _ROW,
    _ROW,
    np.empty(0, np.float32),
    False,
    0,
    False,
    _ROW,
    1,
    _ROW,
    np.empty((0, 0), GAP),
    new_tape(0),
)
RUN_EDITOR = Interface(SCENE, TALLY, np.zeros(1, EVENT)[0])
call_reshaper, call_run_editor = RESHAPER.call, RUN_EDITOR.call
