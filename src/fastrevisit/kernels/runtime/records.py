"""The layout of what goes into the kernels and what comes out. Importing it does not load Numba."""

import numpy as np

from .types import Record, layout

# A design is in the user's units, and each default stands for "not given". It is built up in three steps:
# neighbours that agree on the first share an orbit, and on the first two a whole pass template.


class Elements(Record):
    altitude: float = 0.0
    inclination: float = 0.0
    repeat_revolutions: float = 0.0
    repeat_days: float = 0.0
    eccentricity: float = 0.0


class View(Elements):
    half_angle: float = 90.0
    min_elevation: float = 0.0
    swath: float = 0.0
    min_incidence: float = -1.0
    max_incidence: float = 91.0
    max_range: float = np.inf
    look: float = 0.0
    passes: float = 0.0
    off_nadir: float = 0.0
    footprint: float = 0.0
    latitude_margin: float = 0.0  # see only what every latitude within this many degrees sees
    site_elevation: float = 0.0  # a site's own mask
    latitude: float = 0.0


class Design(View):
    longitude: float = np.nan  # one site, instead of the circle
    first_range: float = 0.0  # or only these of the job's stretches
    end_range: float = 0.0
    south: float = np.nan  # a band to search, instead of one latitude
    north: float = np.nan
    requirement: float = np.inf  # hours; a band that is reported within this is so everywhere
    satellites: float = 1.0
    planes: float = 1.0
    phasing: float = 0.0
    star: float = 0.0
    raan_spread: float = -1.0
    min_in_view: float = 1.0
    days: float = 60.0
    longitude_step: float = 0.1
    min_sun_elevation: float = -90.0
    max_sun_elevation: float = 90.0
    start: float = 0.0  # days since 2000-01-01T12:00 UTC
    ltan: float = 12.0
    argument_of_perigee: float = 0.0
    give_up_above: float = (
        np.inf
    )  # hours; a design known to exceed it may be reported as not covered
    method: float = 0.0
    orbitless: float = 0.0  # only the job's fleet flies


class Member(Design):
    """One satellite of a fleet. Each field of a design that it has as NaN is taken from the design."""

    raan: float = 0.0
    phase: float = 0.0
    epoch: float = np.nan  # like `start`; if there is one, `raan` is inertial
    ends: float = np.inf  # seconds into the window
    # An element set is followed through so many of the job's knots, and its orbit here is its largest.
    ephemeris_rows: float = 0.0
    first_ephemeris_row: float = 0.0
    ephemeris_start: float = 0.0
    ephemeris_step: float = 0.0


class Cell(Record):
    """The results of one design, over its circle or at one site."""

    max_revisit: float
    mean_revisit: float
    time_to_full_coverage: float
    coverage: float
    time_in_view: float
    mean_response_time: float
    median_revisit: float
    p95_revisit: float
    accesses_per_day: float
    worst_latitude: float
    worst_longitude: float
    gaps: float  # complete ones, for a place on average
    status: int
    altitude: float
    inclination: float
    method: int  # set beforehand: each method takes the cells that name it, and may hand one over to the grid


class LongitudeRange(Record):
    """Neighbouring multiples of the grid's step, which may be negative."""

    first: int
    end: int


class GapRange(Record):
    """Complete gaps whose lengths lie evenly between two values, in seconds."""

    cell: int
    shortest: float
    longest: float
    gaps: float


class Access(Record):
    site: int  # a cell's number, or over a whole circle a longitude's
    satellite: int
    start: float  # hours
    end: float


class Peak(Record):
    """How things stand when an access is highest in its site's sky. Angles are in degrees."""

    hours: float
    elevation: float
    range: float
    off_nadir_angle: float
    sun_elevation: float
    northward: float  # positive if the satellite is ascending


PEAK = layout(Peak)
DESIGN, MEMBER, CELL, LONGITUDE_RANGE, GAP_RANGE, ACCESS = map(
    layout, (Design, Member, Cell, LongitudeRange, GapRange, Access)
)
FIELD = {name: index for index, name in enumerate(DESIGN.names or ())}
ORBIT_FIELDS, TEMPLATE_FIELDS, DESIGN_FIELDS, MEMBER_FIELDS = (
    len(layout(record).descr) for record in (Elements, View, Design, Member)
)

SUN_SYNCHRONOUS = -1.0  # in `inclination`
LEFT, RIGHT = 1.0, -1.0  # in `look`
ASCENDING, DESCENDING = 1.0, -1.0  # in `passes`
ELLIPSE = 1.0  # in `footprint`
ONLY_CONTINUOUS = 1.0  # in a design's `method`
CONTINUOUS, GRID = range(2)  # in a cell's
OK, NOT_COVERED, OUT_OF_REACH, NO_SUCH_ORBIT = range(4)  # in `status`

# A knot's columns. The clock counts revolutions. The perigee and the mean position are given by their longitudes,
# and the orbit's plane by its pole, turned a quarter to point at the node: all are smooth through 0.
(
    CLOCK,
    LONGITUDE,
    AXIS_COLUMN,
    ECCENTRICITY_X,
    ECCENTRICITY_Y,
    POLE_X,
    POLE_Y,
    POLE_Z,
    EPHEMERIS_COLUMNS,
) = range(9)

# Why an orbit does not exist.
EXISTS, TOO_HIGH_FOR_SUN_SYNCHRONY, ALTITUDE_OUT_OF_RANGE, PERIGEE_TOO_LOW = range(4)

# Within these, range has one minimum a pass wherever the satellite is up, so closest approaches make a curve.
MILD_ECCENTRICITY, MILD_APOGEE = 0.1, 9400.0  # km from the centre

# A grid stops short of 360 degrees, which is its first longitude again, even if rounding says otherwise.
NEARLY_A_TURN = 360 - 1e-9


def count_longitudes(step: float) -> int:
    return int(np.ceil(NEARLY_A_TURN / step))
