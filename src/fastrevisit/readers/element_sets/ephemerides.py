"""Recognising files of positions and velocities, which cannot be flown."""

import re

from ...errors import InputError

_KINDS = {
    "an ephemeris (OEM)": r"CCSDS_OEM_VERS|<(\w+:)?oem[\s>]",
    "a state vector (OPM)": r"CCSDS_OPM_VERS|<(\w+:)?opm[\s>]",
    "an ephemeris (STK)": r"^[ \t]*BEGIN Ephemeris",
    "an ephemeris (SP3)": r"\A#[a-d][PV]\d{4} ",
}


def refuse_ephemeris(text: str) -> None:
    """Refuse the text of an ephemeris or a state vector, and say what to bring instead.

    Errors leave naming the file to the caller.
    """
    top = text[:20_000]
    if "CCSDS_OMM_VERS" in top:  # a comment may name the ephemeris that it was fitted to
        return
    for kind, pattern in _KINDS.items():
        if re.search(pattern, top, re.MULTILINE | re.IGNORECASE):
            raise InputError(
                f"{kind} is not supported. Bring a TLE or an OMM of the same satellite; or a CSV "
                "file with a row of its elements: epoch, semi_major_axis, eccentricity, "
                "inclination, raan, argument_of_perigee and mean_anomaly, with frame and "
                "osculating if they apply"
            )
