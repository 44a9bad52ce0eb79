"""Night, range and several in view, each against the design nearest to it."""

from .kernels import IMAGER, call, sweep
from .timing import at_most, heading, ratio, times

ALTITUDES = IMAGER | {"altitude": "500:800:0.02", "latitude": 40}
GALILEO = {
    "altitude": 23_222,
    "inclination": 56,
    "walker": "24/3/1",
    "min_elevation": 10,
    "method": "grid",
}


def conditions():
    heading("Conditions, one core")
    grid = IMAGER | {"method": "grid", "walker": "24/6/1"}
    for name, work, other, target in (
        (
            "night, against daylight",
            sweep(**ALTITUDES, max_sun_elevation=0),
            sweep(**ALTITUDES, min_sun_elevation=0),
            1.2,
        ),
        (
            "the same on the grid",
            call(**grid, max_sun_elevation=0),
            call(**grid, min_sun_elevation=0),
            1.2,
        ),
        (
            "a range, against a cone",
            sweep(**ALTITUDES | {"half_angle": None, "max_range": 850}),
            sweep(**ALTITUDES),
            1.2,
        ),
        ("four in view, high orbits", call(**GALILEO, min_in_view=4), call(**GALILEO), 2),
        ("four in view, low orbits", call(**grid, min_in_view=4), call(**grid), 2),
    ):
        at_most(name, ratio(work, other), target, times)
