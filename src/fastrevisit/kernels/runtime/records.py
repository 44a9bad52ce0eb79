"""The layout of what goes into the kernels and what comes out. Importing it does not load Numba."""

import numpy as np

from .types import Record, layout

# A design is in the user's units, and each default stands for "not given". It is built up in three
# steps, so that designs that follow each other in a sweep can share work.


class Elements(Record):
    """The fields that decide the orbit."""

    altitude: float = 0.0
    inclination: float = 0.0
    repeat_revolutions: float = 0.0
    repeat_days: float = 0.0
    eccentricity: float = 0.0


class View(Elements):
    """The fields that decide the pass template."""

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
    min_duration: float = 0.0
    latitude_margin: float = 0.0  # see only what every latitude within this many degrees sees
    site_elevation: float = 0.0  # a site's own mask
    latitude: float = 0.0


class Design(View):
    """All that is asked of one design."""

    longitude: float = np.nan  # one site, instead of the circle
    site_cloud_cover: float = np.nan  # its own, which solving/ puts in `cloud_cover` for the grid
    first_range: float = 0.0  # or only these of the job's longitude ranges
    end_range: float = 0.0
    south: float = np.nan  # a band to search, instead of one latitude
    north: float = np.nan
    requirement: float = np.inf  # hours; a band's search allows no slack beyond this
    satellites: float = 1.0
    planes: float = 1.0
    phasing: float = 0.0
    star: float = 0.0
    raan_spread: float = -1.0
    phase_error: float = 0.0
    altitude_error: float = 0.0
    draw: float = 0.0
    lost: float = 0.0
    min_in_view: float = 1.0
    deadline: float = np.inf
    cloud_cover: float = 0.0
    percentile: float = 100.0
    served_by: float = 0.0
    station_elevation: float = 5.0
    min_contact: float = 0.0
    first_contact_list: float = 0.0  # its satellites' lists start at this one of the job's
    days: float = 60.0
    longitude_step: float = 0.1
    min_sun_elevation: float = -90.0
    max_sun_elevation: float = 90.0
    start: float = 0.0  # days since 2000-01-01T12:00 UTC
    ltan: float = 12.0
    argument_of_perigee: float = 0.0
    give_up_above: float = np.inf  # hours; a longer wait may be reported as not covered
    settle_below: float = 0.0  # hours; a search may miss any wait that is no longer
    # A `percentile_wait` up to so many hours, or a `worst_on_time` from this share up, need not be
    # found exactly, but only told from a worse one.
    settled_wait: float = 0.0
    settled_share: float = 1.0
    # If over this share of an area's gaps is longer than `long_gap` (hours), its percentiles may be
    # given as inf.
    long_gap: float = np.inf
    most_long_gaps: float = 1.0
    samples_suffice: float = 0.0  # a search on the grid may stop after its scan, for a lower bound
    method: float = 0.0
    displacement: float = 0.0  # km by which the grid may misplace an elliptical orbit, to save time
    orbitless: float = 0.0  # only the job's fleet flies


class Member(Design):
    """One satellite of a fleet. Any field of a design that is NaN here comes from the design."""

    raan: float = 0.0
    phase: float = 0.0
    epoch: float = np.nan  # like `start`; if there is one, `raan` is inertial
    ends: float = np.inf  # seconds into the window
    spacecraft: float = 0.0  # members that are one satellite, with different sensors, share this
    # An element set follows these rows of the job's ephemeris. The orbit above is then its largest.
    ephemeris_rows: float = 0.0
    first_ephemeris_row: float = 0.0
    ephemeris_start: float = 0.0
    ephemeris_step: float = 0.0


class Cell(Record):
    """The results of one design, over its circle or at one site, in hours, km and degrees.

    Its fields are read by name. One that the job does not want may hold anything.
    """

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
    max_delivery_time: float
    mean_delivery_time: float
    on_time: float
    always_on_time: float
    worst_on_time: float
    percentile_wait: float
    max_contact_gap: float
    contact_per_day: float
    gaps: float  # complete ones, for a place on average
    long_gaps: float  # at least so many of them are longer than the design's `long_gap`
    gap_squares: float  # h²; the sum of their squares
    served_share: float  # of the window's requests
    served_delivery: float  # the mean wait of those
    # The least that each mean wait can be: the mean over all requests, cut at the window's end.
    response_floor: float
    delivery_floor: float
    most_late: float  # no place of the circle has more hours of requests that miss the deadline
    unreached_links: int  # a bit for UPLINK, and one for DOWNLINK, if no satellite has a contact
    status: int
    altitude: float
    inclination: float
    # The grid takes the cells that name it: from the start, or once they are handed over.
    method: int


class LongitudeRange(Record):
    """Neighbouring multiples of the grid's step, which may be negative."""

    first: int
    end: int


class Edge(Record):
    """A straight part of a region's boundary, from its south end to its north end, in degrees."""

    south: float
    north: float
    south_longitude: float
    north_longitude: float


class GapRange(Record):
    """Complete gaps whose lengths lie evenly between two values, in seconds."""

    cell: int
    shortest: float
    longest: float
    gaps: float


class Access(Record):
    """A time for which one satellite sees one site."""

    site: int  # a cell's number, or over a whole circle a longitude's
    satellite: int
    start: float  # hours
    end: float


class Contact(Record):
    """A time for which one satellite is in contact with some station of a list."""

    start: float  # s
    end: float


class Station(Record):
    """A ground station. Angles are in degrees."""

    min_elevation: float  # NaN if it has none of its own
    latitude: float
    longitude: float
    links: int  # a bit for UPLINK, and one for DOWNLINK


class Peak(Record):
    """How things stand when an access is highest in its site's sky. Angles are in degrees."""

    hours: float
    elevation: float
    range: float
    off_nadir_angle: float
    sun_elevation: float
    northward: float  # positive if the satellite is ascending


ELEMENTS = layout(Elements)
DESIGN = layout(Design)
MEMBER = layout(Member)
CELL = layout(Cell)
LONGITUDE_RANGE = layout(LongitudeRange)
EDGE = layout(Edge)
GAP_RANGE = layout(GapRange)
ACCESS = layout(Access)
CONTACT = layout(Contact)
STATION = layout(Station)
PEAK = layout(Peak)

# A design is also read as a plain array of floats. These are each field's index, and their counts.
FIELD = {name: index for index, name in enumerate(DESIGN.names or ())}
ORBIT_FIELDS = len(ELEMENTS.descr)
TEMPLATE_FIELDS = len(layout(View).descr)
DESIGN_FIELDS = len(DESIGN.descr)
MEMBER_FIELDS = len(MEMBER.descr)

SUN_SYNCHRONOUS = -1.0  # in `inclination`
LEFT = 1.0  # in `look`
RIGHT = -1.0
ASCENDING = 1.0  # in `passes`
DESCENDING = -1.0
ELLIPSE = 1.0  # in `footprint`
FIRST_LOOK = 1.0  # in `served_by`
ONLY_CONTINUOUS = 1.0  # in a design's `method`
# In a cell's `method`. With the third, it has its longest wait, and the grid is to add the rest.
CONTINUOUS, GRID, GRID_FOR_THE_REST = range(3)
OK, NOT_COVERED, OUT_OF_REACH, NO_SUCH_ORBIT = range(4)  # in `status`, from best to worst
UPLINK, DOWNLINK = LINKS = range(2)

INSTANT = 1e-3  # seconds; a shorter gap is rounding, where two parts of one access meet
NO_ACCESS = -1e30  # in place of a time: there is no access

# The most for a share that leaves some place out, so that no rounding hides it.
NEARLY_ALL = 1 - 1e-12

# The columns of an ephemeris, whose rows are an element set's mean elements at even times. They are
# chosen to stay smooth where the eccentricity or the inclination passes through 0.
CLOCK = 0  # rad; it gains one turn in each revolution
LONGITUDE = 1  # rad; the mean longitude
AXIS_COLUMN = 2  # km; the semi-major axis
ECCENTRICITY_X = 3  # the eccentricity, as a vector towards the longitude of perigee
ECCENTRICITY_Y = 4
POLE_X = 5  # the orbit's pole, turned a quarter about the Earth's axis to point at the node
POLE_Y = 6
POLE_Z = 7
EPHEMERIS_COLUMNS = 8

# Why an orbit does not exist.
EXISTS, TOO_HIGH_FOR_SUN_SYNCHRONY, ALTITUDE_OUT_OF_RANGE, PERIGEE_TOO_LOW = range(4)

# Within these, the range has one minimum in each pass, so that closest approaches make a curve.
MILD_ECCENTRICITY = 0.1
MILD_APOGEE = 9400.0  # km from the centre

# Up to this eccentricity, a pass changes little and smoothly as its perigee turns.
SMALL_ECCENTRICITY = 0.005

# A grid stops short of 360 degrees, its first longitude again, even if rounding says otherwise.
NEARLY_A_TURN = 360 - 1e-9


def count_longitudes(step: float) -> int:
    return int(np.ceil(NEARLY_A_TURN / step))
