"""How the worker calls the parts that only some designs need, which are compiled apart.

They are called by address. An `Interface` learns its arguments' types from examples, whose values
do not matter.
"""

from typing import get_type_hints

import numpy as np

from ..geometry.footprint import Sensor
from ..geometry.orbit import Orbit
from ..runtime.linking import Interface, Parcel
from ..runtime.records import DESIGN, MEMBER
from ..runtime.workers import EXAMPLE_JOB, EXAMPLE_SHARED
from ..template.lobes import new_template
from .lighting import new_almanac
from .schedule import new_schedule
from .window import Window
from .workspace import new_workspace

_ORBIT = Orbit(*(kind() for kind in get_type_hints(Orbit).values()))
_SENSOR = Sensor(*(kind() for kind in get_type_hints(Sensor).values()))
_DESIGN = np.zeros(1, DESIGN)[0]
_FLEET = np.zeros(1, MEMBER)
_WINDOW = Window(*(kind() for kind in get_type_hints(Window).values()))
_WORKSPACE = new_workspace(1, EXAMPLE_JOB, EXAMPLE_SHARED)

# For `copies.list_copies`.
LIST_COPIES = Interface(
    new_schedule(1), new_almanac(1), new_template(1), _ORBIT, _SENSOR, _DESIGN, _FLEET, (0.0, 0.0)
)
call_list_copies = LIST_COPIES.call

# For `places.solve_places`.
_SURROUNDINGS = Parcel(_WORKSPACE, EXAMPLE_JOB, EXAMPLE_SHARED)
pack_surroundings = _SURROUNDINGS.pack
unpack_surroundings = _SURROUNDINGS.unpack
SOLVE_PLACES = Interface(0, _DESIGN, _ORBIT, _SENSOR, 0)
call_solve_places = SOLVE_PLACES.call

# For `late_gaps.find_late`.
_WORKSPACE_ALONE = Parcel(_WORKSPACE)
pack_workspace = _WORKSPACE_ALONE.pack
unpack_workspace = _WORKSPACE_ALONE.unpack
FIND_LATE = Interface(0, 0, _WINDOW, 0, False)
call_find_late = FIND_LATE.call
