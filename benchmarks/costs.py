"""What a design of each kind costs: the table that docs/benchmarks.md shows."""

from .kernels import IMAGER, a_design, sweep
from .timing import heading, row, seconds

BASE = IMAGER | {"latitude": 40}
FLEET = [
    {"altitude": 600, "inclination": "sso"},
    {"altitude": 560, "inclination": 53},
    {"altitude": 700, "inclination": 70},
]
NO_ORBIT = {"altitude": None, "inclination": None}
KINDS = {
    "one satellite": {},
    "a swath of 290 km": {"half_angle": None, "swath": 290},
    "Walker 24/6/1": {"walker": "24/6/1"},
    "Walker 1584/72/17": {"walker": "1584/72/17"},
    "Walker 66/6/2 star": {"walker": "66/6/2 star"},
    "daylight that cuts no pass": {"min_sun_elevation": 10},
    "the band 0..60": {"latitude": None, "region": "0..60"},
    "one site": {"longitude": 0},
    "one satellite on the grid": {"method": "grid"},
    "Walker 24/6/1 on the grid": {"method": "grid", "walker": "24/6/1"},
    "daylight that cuts passes": {"min_sun_elevation": 10, "ltan": "06:00"},
    "eccentricity 0.001": {"eccentricity": 0.001},
    "eccentricity 0.05": {"eccentricity": 0.05},
    "three unlike satellites": NO_ORBIT | {"satellites": FLEET},
    "a box of 8° by 13°": {"latitude": None, "region": "lat 36..44 lon -9.5..3.5"},
}
SWEEP_SECONDS = 0.3


def _cost(design, metrics):
    """In a sweep that is long enough for the start-up not to count."""
    name, low, high = ("half_angle", 29, 31) if design["half_angle"] else ("swath", 280, 300)

    def over(count):
        return sweep(**design | {name: {"start": low, "stop": high, "num": count}}, metrics=metrics)

    count = 8
    while (cost := a_design(over(count), 1)) * count < SWEEP_SECONDS / 4:
        count *= 4
    return min(cost, a_design(over(count))), over(2)().attrs["method"]


def costs():
    heading(
        "A design in a sweep, one core", "design", "method", "`max_revisit`", "all default results"
    )
    for kind, changes in KINDS.items():
        (alone, method), (everything, _) = (
            _cost(BASE | changes, metrics) for metrics in ("max_revisit", None)
        )
        row(kind, method, seconds(alone), seconds(everything))
