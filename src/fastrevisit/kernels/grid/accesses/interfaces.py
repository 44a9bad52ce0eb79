"""How the timeline calls the parts that only some designs need, which are compiled apart.

They are called by address. An `Interface` learns its arguments' types from examples, whose values
do not matter.
"""

import numpy as np

from ...runtime.job import Addresses
from ...runtime.linking import Interface
from ...template.lobes import LOBE, NODE, USAGE
from ...template.samples import new_drawing_buffers
from ..gaps.brief_accesses import new_recent_accesses
from ..gaps.gap_counter import GAP, GapCounter
from ..gaps.recording import new_recording
from ..passes.drawn_passes import DRAWN_PASS
from ..passes.pass_series import PASS_SERIES
from ..rows import RUN_SOURCE
from ..serving.ranked_runs import EXAMPLE_RANKING, EXAMPLE_SERVICE
from ..sites import SiteBlock
from ..wait_list import no_wait_list
from .daylight import Daylight
from .events import EVENT
from .scenario import Scenario

EXAMPLE_SCENARIO = Scenario(
    pass_series=np.empty(0, PASS_SERIES),
    design_series_count=0,
    ephemeris=np.empty((0, 0)),
    nodes=np.empty((0, 0), NODE),
    lobes=np.empty((0, 0), LOBE),
    usage=np.empty(0, USAGE),
    patch_sets=np.empty((0, 0, 0)),
    drawn_passes=np.empty(0, DRAWN_PASS),
    addresses=Addresses(),
    drawing_buffers=new_drawing_buffers(1),
    all_instantaneous=False,
    min_in_view=1,
    lost=0,
    min_duration=0.0,
    service=EXAMPLE_SERVICE,
    daylight=Daylight(almanac=np.empty((0, 0)), sin_latitude=0.0, cos_latitude=0.0),
    window=0.0,
    time_margin=0.0,
    grid_step=0.0,
)
EXAMPLE_BLOCK = SiteBlock(
    first_series=0,
    end_series=0,
    first_site=0,
    site_count=0,
    has_excluded_sites=False,
    give_up_above=0.0,
    replays_recording=False,
)
EXAMPLE_COUNTER = GapCounter(
    site_rows=np.empty(0),
    double_rows=np.empty(0),
    single_rows=np.empty(0, np.float32),
    assumes_no_overlap=False,
    level_count=0,
    drops_empty_gaps=False,
    network_rows=np.empty(0),
    min_in_view=1,
    in_view_rows=np.empty(0),
    gap_list=np.empty((0, 0), GAP),
    wait_list=no_wait_list(),
    recording=new_recording(False),
    service=EXAMPLE_SERVICE,
    ranking=EXAMPLE_RANKING,
    rank_address=0,
    recent=new_recent_accesses(0, 0),
    source=np.empty(1, RUN_SOURCE),
)
_EXAMPLE_RUN = np.zeros(1, EVENT)[0]

# For `keyframes.redraw_patches`.
REDRAW_PATCHES = Interface(EXAMPLE_SCENARIO, 0)
call_redraw_patches = REDRAW_PATCHES.call

# For `approaches.next_approaches`.
NEXT_APPROACHES = Interface(EXAMPLE_SCENARIO, EXAMPLE_COUNTER, _EXAMPLE_RUN, 0)
call_next_approaches = NEXT_APPROACHES.call
