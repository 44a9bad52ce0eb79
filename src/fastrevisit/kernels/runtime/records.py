"""The layout of what goes into the kernels and what comes out. Importing it does not load Numba."""

import numpy as np

# One design, in the user's units, with the value that stands for "not given". The order matters:
# designs that agree on a leading run of fields share an orbit, or a whole pass template.
_ORBIT = {"altitude": 0.0, "inclination": 0.0, "repeat_revolutions": 0.0, "repeat_days": 0.0, "eccentricity": 0.0}
_VIEW = {
    "latitude": 0.0,
    "half_angle": 90.0,
    "min_elevation": 0.0,
    "swath": 0.0,
    "min_incidence": -1.0,
    "max_incidence": 91.0,
    "look": 0.0,
    "passes": 0.0,
    "off_nadir": 0.0,
    "footprint": 0.0,
}
_SCHEDULE = {
    "satellites": 1.0,
    "planes": 1.0,
    "phasing": 0.0,
    "star": 0.0,
    "days": 60.0,
    "method": 0.0,
    "longitude_step": 0.1,
    "min_sun_elevation": -90.0,
    "start": 0.0,  # days since 2000-01-01T12:00 UTC
    "ltan": 12.0,
    "argument_of_perigee": 0.0,
    "give_up_above": np.inf,  # hours; a design known to exceed it may be reported as not covered
}
BLANK_DESIGN = _ORBIT | _VIEW | _SCHEDULE
DESIGN = np.dtype([(name, np.float64) for name in BLANK_DESIGN])
FIELD = {name: index for index, name in enumerate(BLANK_DESIGN)}
ORBIT_FIELDS = len(_ORBIT)
TEMPLATE_FIELDS = len(_ORBIT) + len(_VIEW)

# One satellite of a mixed fleet.
MEMBER = np.dtype([(name, np.float64) for name in (*_ORBIT, "argument_of_perigee", "raan", "phase")])

SUN_SYNCHRONOUS = -1.0  # in `inclination`
LEFT, RIGHT = 1.0, -1.0  # in `look`
ASCENDING, DESCENDING = 1.0, -1.0  # in `passes`
ELLIPSE = 1.0  # in `footprint`
GRID = 1.0  # in `method`; otherwise continuous, for circular delta patterns

# One cell of the output, all float64.
OUTPUTS = (
    "max_revisit",
    "mean_revisit",
    "time_to_full_coverage",
    "coverage",
    "time_in_view",
    "mean_response_time",
    "median_revisit",
    "p95_revisit",
    "accesses_per_day",
    "status",
    "altitude",
    "inclination",
)
OUTPUT = np.dtype([(name, np.float64) for name in OUTPUTS])
OK, NOT_COVERED, OUT_OF_REACH, NO_SUCH_ORBIT = range(4)
UNWRITTEN = -1

# Why an orbit does not exist.
EXISTS, TOO_HIGH_FOR_SUN_SYNCHRONY, ALTITUDE_OUT_OF_RANGE, PERIGEE_TOO_LOW = range(4)

# Work beyond `max_revisit` and `status`, as bits.
WANT_FIRST_COVERAGE, WANT_AVERAGES, WANT_QUANTILES, WANT_ACCESS_RATE = 1, 2, 4, 8

# Slots of a job's control array, which its threads share. The first three hold the outliners' addresses.
CONE, APPROACH, TRACED, WANTED, BATCH, PARTS, NEXT_TASK, PARTS_DONE, CANCELLED, CONTROL_SLOTS = range(10)

# Columns of a job's axis table. An axis sets WIDTH neighbouring fields from rows stored at OFFSET.
LENGTH, FIRST_FIELD, WIDTH, OFFSET = range(4)

TALLY_ROWS = 7  # running totals that the grid method keeps for each longitude

# A grid stops short of 360 degrees, which is its first longitude again, even if rounding says otherwise.
NEARLY_A_TURN = 360 - 1e-9


def count_longitudes(step: float) -> int:
    return int(np.ceil(NEARLY_A_TURN / step))
