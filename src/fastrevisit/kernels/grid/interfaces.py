"""The parts of the grid method that only some designs need, which are compiled apart and called by address."""

import numpy as np

from ..runtime.job import TemplateRoutines
from ..runtime.linking import Interface
from ..template.lobes import LOBE, NODE, USAGE
from ..template.samples import new_drawing_buffers
from .daylight import Daylight
from .events import EVENT
from .gap_counter import GAP, GapCounter
from .pass_series import STREAM
from .recording import new_recording
from .scenario import Scenario

_ROW, _ROWS = np.empty(0), np.empty((0, 0))
SCENE = Scenario(
    np.empty(0, STREAM),
    0,
    _ROWS,
    np.empty((0, 0), NODE),
    np.empty((0, 0), LOBE),
    np.empty(0, USAGE),
    np.empty((0, 0, 0)),
    TemplateRoutines(*(0 for _ in TemplateRoutines._fields)),
    new_drawing_buffers(1),
    False,
    1,
    Daylight(_ROWS, 0.0, 0.0),
    0.0,
    0.0,
    0.0,
)
REDRAW_PATCHES = Interface(SCENE, 0)
TALLY = GapCounter(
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
    new_recording(0),
)
NEXT_APPROACHES = Interface(SCENE, TALLY, np.zeros(1, EVENT)[0])
call_redraw_patches, call_next_approaches = REDRAW_PATCHES.call, NEXT_APPROACHES.call
