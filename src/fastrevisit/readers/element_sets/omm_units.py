"""The units that an OMM's numbers may be marked with."""

import re
from math import degrees, tau

from ...errors import InputError, show

# What one of each is worth in the standard's own unit, which comes first.
_ANGLE = {"deg": 1.0, "rad": degrees(1)}
_UNITS = {
    **dict.fromkeys(("INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY"), _ANGLE),
    "MEAN_MOTION": {
        "rev/day": 1.0,
        "deg/day": 1 / 360,
        "deg/s": 240.0,
        "rad/min": 1440 / tau,
        "rad/s": 86400 / tau,
    },
    "BSTAR": {"1/er": 1.0},
    "ECCENTRICITY": {},
}
_SPELLINGS = (
    (r"[\s._()\[\]]", ""),
    (r"degrees?|°", "deg"),
    (r"radians?", "rad"),
    (r"revolutions?|revs|orbits?", "rev"),
    (r"(/|per)d(ays?)?$", "/day"),
    (r"/sec(ond)?$", "/s"),
    (r"^(1/earthradi(i|us)|er\*\*-1|er\^-1|/er|1/re)$", "1/er"),
    (r"^(n/a|none|-|1)$", ""),
)


def unit_factor(unit: str, key: str) -> float:
    """Return the factor that converts from `unit` to the standard's unit for an OMM's key.

    Any unit will do for a key that SGP4 does not use.
    """
    spelling = unit.lower()
    for pattern, replacement in _SPELLINGS:
        spelling = re.sub(pattern, replacement, spelling)
    if not spelling or key not in _UNITS:
        return 1.0
    if spelling not in _UNITS[key]:
        allowed = " or ".join(_UNITS[key]) or "no unit"
        raise InputError(f"{key} is marked {show(unit)}, and must be in {allowed}")
    return _UNITS[key][spelling]
