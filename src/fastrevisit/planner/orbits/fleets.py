"""A fleet as the kernels read it: a record for each member, and its element sets' ephemeris."""

from datetime import timedelta
from itertools import chain
from typing import Any

import numpy as np

from ...errors import caution, printable
from ...kernels.runtime.records import (
    AXIS_COLUMN,
    ECCENTRICITY_X,
    ECCENTRICITY_Y,
    EPHEMERIS_COLUMNS,
    FIELD,
    MEMBER,
    ORBIT_FIELDS,
    Design,
    Member,
)
from ...study.fleets.members import count_satellites, has_own_sensor, spacecraft_of
from ...study.fleets.rows import POINTING_NAMES, SENSOR_NAMES
from ...study.schema.parameters import ERRORS, is_instantaneous
from ...study.study import Study
from ...units import DAY, EARTH_RADIUS
from ..encoding import days_since_j2000, encode_value
from .ephemeris import FEWEST_ROWS, Track, days_from_epoch, is_deep_space, tracks_of

_NAMES = MEMBER.names or ()
_COLUMN = {name: index for index, name in enumerate(_NAMES)}
_COLUMN["repeat"] = FIELD["repeat_revolutions"]
_SENSOR_FIELDS = {*SENSOR_NAMES, *POINTING_NAMES}
# A member that is given nothing. NaN stands for a field that it takes from the design.
_BLANK = np.array([getattr(Member, name) for name in _NAMES])
_BLANK[ORBIT_FIELDS : len(FIELD)] = np.nan
_BLANK[FIELD["argument_of_perigee"]] = 0.0
_OWN_ORBIT = {
    *_NAMES[:ORBIT_FIELDS],
    "argument_of_perigee",
    "satellites",
    "planes",
    "phasing",
    "star",
    "raan_spread",
}
_OF_DELIVERY = {
    "deadline",
    "cloud_cover",
    "site_cloud_cover",
    "station_elevation",
    "min_contact",
    "percentile",
    "served_by",
}
_OF_A_SEARCH = {
    "requirement",
    "give_up_above",
    "settle_below",
    "settled_wait",
    "settled_share",
    "samples_suffice",
    "method",
    "long_gap",
    "most_long_gaps",
}
_NOT_INHERITED = _OWN_ORBIT | _OF_A_SEARCH | _OF_DELIVERY
NAMES_SHOWN = 3


def encode_members(members: list[Any]) -> np.ndarray:
    """Return a `Member` record for each member of a fleet.

    The records are filled a column at a time, since a fleet may be large.
    """
    rows = np.tile(_BLANK, (len(members), 1))
    for name in set(chain.from_iterable(members)) & _COLUMN.keys():
        given = [index for index, member in enumerate(members) if name in member]
        cells = [members[index][name] for index in given]
        if not all(isinstance(cell, float) for cell in cells):
            cells = [encode_value(name, cell) for cell in cells]
        numbers = np.array(cells, float).reshape(len(given), -1)
        rows[given, _COLUMN[name] : _COLUMN[name] + numbers.shape[1]] = numbers

    # A member with a sensor of its own takes no part of the design's.
    sensors = rows[:, [_COLUMN[name] for name in _SENSOR_FIELDS]]
    for index in np.flatnonzero(~np.isnan(sensors).all(axis=1)):
        if has_own_sensor(members[index]):
            for name in _SENSOR_FIELDS - members[index].keys():
                rows[index, _COLUMN[name]] = getattr(Design, name)
    return rows.reshape(-1).view(MEMBER)


def first_few(names: list[str]) -> str:
    """List some names for a notice, and count the rest."""
    listed = ", ".join(printable(name, one_line=True) for name in names[:NAMES_SHOWN])
    if len(names) > NAMES_SHOWN:
        listed += f" and {len(names) - NAMES_SHOWN:,} more"
    return listed


def _caution_of_decays(members: list[Any], tracks: list[Track], study: Study) -> None:
    """Name the satellites that fly for only a part of the window, or for none of it."""
    start = study.value("start")
    window = DAY * study.greatest("days")
    decays = []
    too_early = []
    for member, track in zip(members, tracks, strict=True):
        if track.ends >= window:
            continue
        if track.ends > 0:
            moment = start.utc + timedelta(seconds=track.ends)
            decays.append(f"{member['name']} (at about {moment:%Y-%m-%d %H:%M})")
        elif days_from_epoch(member["satrec"], days_since_j2000(start)) < 0:
            too_early.append(member["name"])
        else:
            decays.append(f"{member['name']} (already)")
    if decays:
        caution(f"SGP4 finds these decayed, so they stop there: {first_few(decays)}")
    if too_early:
        caution(
            "SGP4 cannot follow these back from their epochs to the start, so they do not fly: "
            f'{first_few(too_early)}. Give a later start or earlier sets, or set drag to "off"'
        )


def _caution_if_hovering(members: list[Any], study: Study) -> None:
    """Warn of a high satellite that stays over the equator, if a result needs its exact track.

    Its turning points and closest approaches hang on a few kilometres, which the Sun and the Moon
    move in a day.
    """
    for member in members:
        satrec = member["satrec"]
        if not is_deep_space(satrec) or satrec.inclo >= np.radians(1):
            continue
        passes = [member["passes"]] if "passes" in member else study.labels_or_ends("passes")
        sensor = member if has_own_sensor(member) else study.given
        if set(passes) != {"both"} or is_instantaneous(sensor):
            name = printable(member["name"], one_line=True)
            caution(
                f"{name} hardly leaves the equator, so its passes and closest approaches may be "
                "an hour out"
            )
            return


def _add_tracks(
    fleet: np.ndarray, indices: list[int], members: list[Any], study: Study
) -> np.ndarray:
    """Fill in the records at these indices, for members that are element sets.

    Each gets the largest orbit that it has in the window. Return their ephemerides, end to end.
    """
    satrecs = [member["satrec"] for member in members]
    days = study.greatest("days")
    tracks = tracks_of(satrecs, days_since_j2000(study.value("start")), days)
    _caution_of_decays(members, tracks, study)
    _caution_if_hovering(members, study)

    spare_row = np.full((1, EPHEMERIS_COLUMNS), 1e-9)  # in case the last track is empty
    ephemeris = np.concatenate([*(track.ephemeris for track in tracks), spare_row])
    row_counts = np.array([len(track.ephemeris) for track in tracks])
    first_rows = row_counts.cumsum() - row_counts
    fleet["ephemeris_rows"][indices] = np.maximum(row_counts, FEWEST_ROWS)
    fleet["first_ephemeris_row"][indices] = first_rows
    fleet["ephemeris_start"][indices] = [track.first for track in tracks]
    fleet["ephemeris_step"][indices] = [track.step for track in tracks]
    fleet["ends"][indices] = [track.ends for track in tracks]

    eccentricities = np.hypot(ephemeris[:, ECCENTRICITY_X], ephemeris[:, ECCENTRICITY_Y])
    largest_axes = np.maximum.reduceat(ephemeris[:, AXIS_COLUMN], first_rows)
    largest_eccentricities = np.maximum.reduceat(eccentricities, first_rows)
    fleet["altitude"][indices] = np.maximum(largest_axes - EARTH_RADIUS, 1)
    fleet["eccentricity"][indices] = np.maximum(largest_eccentricities, 1e-9)
    fleet["inclination"][indices] = np.degrees([satrec.inclo for satrec in satrecs])
    return ephemeris


def encode_fleet(study: Study) -> tuple[np.ndarray, np.ndarray]:
    """Return the records of a study's members, and the ephemeris of its element sets.

    A study with element sets must have one `start` and one `drag`.
    """
    members = study.members()
    fleet = encode_members(members)
    if study.gives("lost") or study.downlink:
        fleet["spacecraft"] = spacecraft_of(study.fleet.rows)
    flies_alongside = slice(count_satellites(study.fleet.own), None)
    for name in (*ERRORS, "draw"):
        fleet[name][flies_alongside] = 0.0
    set_indices = [index for index, member in enumerate(members) if "satrec" in member]
    if not set_indices:
        return fleet, np.empty((0, EPHEMERIS_COLUMNS))
    sets = [members[index] for index in set_indices]
    return fleet, _add_tracks(fleet, set_indices, sets, study)


def fields_that_matter(fleet: np.ndarray) -> np.ndarray:
    """Return the indices of a design's fields on which its fleet's accesses depend."""
    inherited = {name for name in FIELD.keys() - _NOT_INHERITED if np.isnan(fleet[name]).any()}
    is_inertial = ~np.isnan(fleet["epoch"]) | (fleet["ephemeris_rows"] != 0)
    follows_designs_node = np.isnan(fleet["ltan"]) & ~is_inertial
    if not follows_designs_node.any():
        inherited.discard("ltan")
    return np.array(sorted(FIELD[name] for name in inherited))
