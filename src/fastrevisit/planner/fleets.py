"""A fleet as the kernels read it: a row of fields for each member, and the knots of its element sets."""

from datetime import timedelta
from itertools import chain
from typing import Any

import numpy as np

from ..design.fleets.members import has_own_sensor, members_of
from ..design.fleets.rows import POINTING_NAMES, SENSOR_NAMES
from ..design.lookup import Values, is_instantaneous, labels_or_ends
from ..design.text.errors import caution, printable
from ..kernels.runtime.records import (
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
from .encoding import days_since_j2000, encode_value
from .ephemeris import Track, tracks_of

_NAMES = MEMBER.names or ()
_COLUMN = {name: index for index, name in enumerate(_NAMES)} | {
    "repeat": FIELD["repeat_revolutions"]
}
_SENSOR_FIELDS = {*SENSOR_NAMES, *POINTING_NAMES}
_BLANK = np.array([np.nan if name in FIELD else getattr(Member, name) for name in _NAMES])
_BLANK[:ORBIT_FIELDS] = _BLANK[FIELD["argument_of_perigee"]] = 0.0
_OWN_ORBIT = {
    *_NAMES[:ORBIT_FIELDS],
    "argument_of_perigee",
    "satellites",
    "planes",
    "phasing",
    "star",
    "raan_spread",
}
_NOT_INHERITED = _OWN_ORBIT | {"requirement", "give_up_above", "method"}
NAMES_SHOWN = 3


def encode_members(members: list[Any]) -> np.ndarray:
    rows = np.tile(_BLANK, (len(members), 1))
    for name in set(chain.from_iterable(members)) & _COLUMN.keys():
        given = [index for index, member in enumerate(members) if name in member]
        cells = [members[index][name] for index in given]
        if not all(isinstance(cell, float) for cell in cells):
            cells = [encode_value(name, cell) for cell in cells]
        numbers = np.array(cells, float).reshape(len(given), -1)
        rows[given, _COLUMN[name] : _COLUMN[name] + numbers.shape[1]] = numbers
    sensors = rows[:, [_COLUMN[name] for name in _SENSOR_FIELDS]]
    for index in np.flatnonzero(~np.isnan(sensors).all(axis=1)):
        if has_own_sensor(members[index]):
            for name in _SENSOR_FIELDS - members[index].keys():
                rows[index, _COLUMN[name]] = getattr(Design, name)
    return rows.reshape(-1).view(MEMBER)


def _caution_of_decays(members: list[Any], tracks: list[Track], values: Values) -> None:
    start, notes = values["start"].utc, []
    for member, track in zip(members, tracks, strict=True):
        if track.ends < 86400 * max(labels_or_ends(values, "days")):
            when = (
                f"at about {start + timedelta(seconds=track.ends):%Y-%m-%d %H:%M}"
                if track.ends > 0
                else "already"
            )
            notes.append(f"{printable(member['name'], one_line=True)} ({when})")
    if notes:
        more = f" and {len(notes) - NAMES_SHOWN:,} more" * (len(notes) > NAMES_SHOWN)
        caution(
            f"SGP4 finds these decayed, so they stop there: {', '.join(notes[:NAMES_SHOWN])}{more}"
        )


def _caution_if_hovering(members: list[Any], values: Values) -> None:
    """Its turning points and closest approaches hang on a few kilometres, which the Sun and the Moon move in a day."""
    for member in members:
        if member["satrec"].method == "d" and member["satrec"].inclo < np.radians(1):
            is_directed = set(
                labels_or_ends(member if "passes" in member else values, "passes")
            ) != {"both"}
            if is_directed or is_instantaneous(member if has_own_sensor(member) else values):
                name = printable(member["name"], one_line=True)
                caution(
                    f"{name} hardly leaves the equator, so its passes and closest approaches may be an hour out"
                )
                return


def _add_tracks(
    fleet: np.ndarray, which: list[int], members: list[Any], values: Values
) -> np.ndarray:
    """Fill in the members that are element sets, with the largest orbit that each has. Returns their knots."""
    satrecs = [member["satrec"] for member in members]
    tracks = tracks_of(
        satrecs, days_since_j2000(values["start"]), max(labels_or_ends(values, "days"))
    )
    _caution_of_decays(members, tracks, values)
    _caution_if_hovering(members, values)
    ephemeris = np.concatenate(
        [*(track.ephemeris for track in tracks), np.full((1, EPHEMERIS_COLUMNS), 1e-9)]
    )
    counts = np.array([len(track.ephemeris) for track in tracks])
    fleet["ephemeris_rows"][which], fleet["first_ephemeris_row"][which] = (
        np.maximum(counts, 4),
        (firsts := counts.cumsum() - counts),
    )
    for name, column in zip(
        ("ephemeris_start", "ephemeris_step", "ends"),
        np.array([track[1:] for track in tracks]).T,
        strict=True,
    ):
        fleet[name][which] = column
    eccentricities = np.hypot(ephemeris[:, ECCENTRICITY_X], ephemeris[:, ECCENTRICITY_Y])
    fleet["altitude"][which] = np.maximum(
        np.maximum.reduceat(ephemeris[:, AXIS_COLUMN], firsts) - 6378.137, 1
    )
    fleet["eccentricity"][which] = np.maximum(np.maximum.reduceat(eccentricities, firsts), 1e-9)
    fleet["inclination"][which] = np.degrees([satrec.inclo for satrec in satrecs])
    return ephemeris


def has_fleet(values: Values) -> bool:
    return "satellites" in values or "alongside" in values


def encode_fleet(values: Values) -> tuple[np.ndarray, np.ndarray]:
    """The members' rows, and the knots. `start` and `drag` must be single values, if there are element sets."""
    members = members_of(values)
    fleet, tracked = (
        encode_members(members),
        [index for index, member in enumerate(members) if "satrec" in member],
    )
    if not tracked:
        return fleet, np.empty((0, EPHEMERIS_COLUMNS))
    return fleet, _add_tracks(fleet, tracked, [members[index] for index in tracked], values)


def fields_that_matter(fleet: np.ndarray) -> np.ndarray:
    """The fields of a design on which its fleet's accesses depend."""
    inherited = {name for name in FIELD.keys() - _NOT_INHERITED if np.isnan(fleet[name]).any()}
    if not (
        np.isnan(fleet["ltan"]) & np.isnan(fleet["epoch"]) & (fleet["ephemeris_rows"] == 0)
    ).any():
        inherited.discard("ltan")
    return np.array(sorted(FIELD[name] for name in inherited))
