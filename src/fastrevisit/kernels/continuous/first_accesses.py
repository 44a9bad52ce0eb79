"""The wait from the start of the window to each longitude's first access, over some stretches.

It is found as any gap is: as the one after a lobe. That *opening lobe* is made up. It covers some
of a stretch, and ends as the window opens.
"""

from ...units import DEGREE
from ..geometry.stretches import sort_by_west
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.records import INSTANT
from ..template.lobes import BUFFER_FULL, FAR_OFF, Template
from .losses import find_waits
from .pieces import Longitudes, append_gaps
from .schedule import PassSchedule
from .window import Window
from .workspace import Workspace

OPENING_NODES = 3
# The search slows with the square of the intervals that are open, so a stretch is taken in parts.
LOBE_WIDTHS_IN_A_PART = 8
NARROWEST_PART = 1e-4  # rad


@inline
def has_room_for_opening(template: Template) -> bool:
    """Return whether the template's arrays can hold the opening lobe too."""
    usage = template.usage[0]
    return usage.lobes < len(template.lobes) and usage.nodes + OPENING_NODES <= len(template.nodes)


@inline
def widest_opening(workspace: Workspace) -> float:
    """Return the width (rad) of the parts in which a stretch is taken."""
    return max(LOBE_WIDTHS_IN_A_PART * workspace.schedule.summary[0].greatest_width, NARROWEST_PART)


@inline
def opening_part(workspace: Workspace, stretch_index: int, from_longitude: float) -> Longitudes:
    """Return the next part of a stretch, east of a longitude, as the template counts them (rad)."""
    target = workspace.target
    stretch = target.stretches[unsigned(stretch_index)]
    node_longitude = target.landing[0].node_longitude
    west = max(stretch.west * DEGREE - node_longitude, from_longitude)
    east = min(stretch.east * DEGREE - node_longitude, west + widest_opening(workspace))
    return Longitudes(west, east)


@inline
def _add_opening_lobe(template: Template, part: Longitudes, time: float) -> int:
    """Write a lobe that lasts an instant, past those that are in use. Return its index."""
    usage = template.usage[0]
    for offset in range(OPENING_NODES):
        node = template.nodes[usage.nodes + offset]
        node.x = (offset - 1) * FAR_OFF
        node.time = time
        node.slope = 0.0
    lobe = template.lobes[usage.lobes]
    lobe.west = part.west
    lobe.east = part.east
    lobe.first_entry = time
    lobe.last_entry = time
    lobe.first_exit = time
    lobe.last_exit = time
    lobe.entry = usage.nodes
    lobe.entry_end = usage.nodes + OPENING_NODES
    lobe.exit = lobe.entry
    lobe.exit_end = lobe.entry_end
    return usage.lobes


@inline
def _schedule_once(schedule: PassSchedule, lobe: int) -> int:
    """Put a lobe, just as it is, in the free place past the schedule's own. Return that place."""
    free_place = schedule.summary[0].lobe_count
    scheduled = schedule.lobes[free_place]
    scheduled.starts_at = 0.0
    scheduled.shift = 0.0
    scheduled.delay = 0.0
    scheduled.lobe = lobe
    return free_place


@kernel
def list_leading_gaps(
    workspace: Workspace, window: Window, look_ahead: float, part: Longitudes, kept_count: int
) -> int:
    """Fill the workspace's pieces with the gaps that the window opens with, over a part.

    Return how many there are, or BUFFER_FULL. They run from west to east, and slightly past the
    part. The search's first `kept_count` intervals are left as they are.
    """
    template = workspace.template
    search = workspace.search
    opening = _add_opening_lobe(template, part, INSTANT + window.time_margin)
    schedule = workspace.schedule
    place = _schedule_once(schedule, opening)
    address = workspace.search_address
    dropped_any = search.state[0].dropped_any  # of the intervals that are kept
    end = find_waits(address, template, schedule, search, look_ahead, place, place + 1, kept_count)
    search.state[0].dropped_any = dropped_any
    if end == BUFFER_FULL or end == len(search.final):  # sorting needs a free place
        return BUFFER_FULL
    sort_by_west(search.final, kept_count, end)
    count = 0
    for index in range(kept_count, end):
        interval = search.final[index]
        whole = Longitudes(interval.west, interval.east)
        count = append_gaps(workspace.pieces, count, template, interval, whole)
    return count
