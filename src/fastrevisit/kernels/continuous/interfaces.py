"""How the worker calls the parts that only some designs need, which are compiled apart.

They are called by address. An `Interface` learns its arguments' types from examples, whose values
do not matter.
"""

import numpy as np

from ..geometry.footprint import Sensor
from ..geometry.orbit import Orbit
from ..runtime.linking import Interface, Parcel, example_of
from ..runtime.records import DESIGN, MEMBER
from ..runtime.workers import EXAMPLE_JOB, EXAMPLE_SHARED
from ..template.lobes import new_template
from .schedule import new_schedule
from .sunlight import new_almanac
from .window import Window
from .workspace import new_workspace

_ORBIT = example_of(Orbit)
_SENSOR = example_of(Sensor)
EXAMPLE_DESIGN = np.zeros(1, DESIGN)[0]
_FLEET = np.zeros(1, MEMBER)
_WINDOW = example_of(Window)
EXAMPLE_WORKSPACE = new_workspace(1, EXAMPLE_JOB, EXAMPLE_SHARED)

# For `copies.list_copies`.
LIST_COPIES = Interface(
    new_schedule(1), new_almanac(1), new_template(1), _ORBIT, _SENSOR, EXAMPLE_DESIGN, _FLEET
)
call_list_copies = LIST_COPIES.call

# For `places.solve_places`, and for `spans.solve.solve_spans`, which allocates.
_SURROUNDINGS = Parcel(EXAMPLE_WORKSPACE, EXAMPLE_JOB, EXAMPLE_SHARED)
pack_surroundings = _SURROUNDINGS.pack
unpack_surroundings = _SURROUNDINGS.unpack
SOLVE_PLACES = Interface(0, EXAMPLE_DESIGN, _ORBIT, _SENSOR, 0)
call_solve_places = SOLVE_PLACES.call
SOLVE_SPANS = Interface(0, EXAMPLE_DESIGN, _ORBIT, _SENSOR, 0, allocates=True)
call_solve_spans = SOLVE_SPANS.call

# For `late_gaps.find_late`.
_WORKSPACE_ALONE = Parcel(EXAMPLE_WORKSPACE)
pack_workspace = _WORKSPACE_ALONE.pack
unpack_workspace = _WORKSPACE_ALONE.unpack
FIND_LATE = Interface(0, 0, _WINDOW, 0, False)
call_find_late = FIND_LATE.call
