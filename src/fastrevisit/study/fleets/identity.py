"""Which element sets belong to one satellite.

Sets with one catalogue number are one satellite's history, even under changing names, with two
exceptions. Under a stand-in number, each name is a satellite. And sets of one epoch that lie far
apart are different satellites.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import product
from math import dist, hypot, inf
from typing import NamedTuple

from ...readers.element_sets.element_set import JULIAN_DAY_ZERO, ElementSet

PLACEHOLDER_NUMBERS = range(90_000, 100_000)  # and 0; planned satellites borrow these
_SAME_PLACE_KM = 100.0
_EPOCH_DIGITS = 6  # of a day. A TLE and an OMM round one epoch differently
_NEIGHBOUR_OFFSETS = list(product((-1, 0, 1), repeat=3))

Vector = tuple[float, ...]


class _State(NamedTuple):
    position: Vector
    # The place a quarter turn on, at the same radius. It tells apart two orbits that merely cross.
    scaled_velocity: Vector


def _state_at(elements: ElementSet, epoch: float) -> _State | None:
    error, position, velocity = elements.satrec().sgp4(JULIAN_DAY_ZERO, epoch)
    if error:
        return None
    scale = hypot(*position) / hypot(*velocity)
    return _State(position, tuple(scale * component for component in velocity))


def _separation(one: _State | None, other: _State | None) -> float:
    if one is None or other is None:
        return inf
    return max(dist(one.position, other.position), dist(one.scaled_velocity, other.scaled_velocity))


def _catalogue_key(elements: ElementSet) -> Hashable:
    """Return a key for the satellite that a set belongs to, going by its number and name alone."""
    if elements.number == 0:
        return elements.name or elements
    if elements.number in PLACEHOLDER_NUMBERS:
        return elements.number, elements.name
    return elements.number


def _group_by_place(sets: list[ElementSet]) -> list[list[ElementSet]]:
    """Group element sets of one epoch by where they put their satellite.

    Cubes of space keep a large fleet from trying every pair.
    """
    if len(sets) == 1:
        return [sets]
    groups: list[list[ElementSet]] = []
    cubes: dict[Vector, list[tuple[_State, list[ElementSet]]]] = {}
    for elements in sets:
        state = _state_at(elements, elements.epoch)
        if state is None:
            groups.append([elements])
            continue
        x, y, z = (component // _SAME_PLACE_KM for component in state.position)
        nearby = (
            entry
            for dx, dy, dz in _NEIGHBOUR_OFFSETS
            for entry in cubes.get((x + dx, y + dy, z + dz), ())
        )
        close = (group for other, group in nearby if _separation(state, other) <= _SAME_PLACE_KM)
        group = next(close, None)
        if group is None:
            group = []
            groups.append(group)
            cubes.setdefault((x, y, z), []).append((state, group))
        group.append(elements)
    return groups


def _match_to_satellites(groups: list[list[ElementSet]], satellites: list[ElementSet]) -> list[int]:
    """Return the index of a satellite for each group of sets of another epoch.

    A group gets a satellite of the same name, or else the nearest.
    """
    free = dict(enumerate(satellites))
    by_name = defaultdict(list)
    for number, satellite in free.items():
        by_name[satellite.name].append(number)
    epoch = groups[0][0].epoch
    states = [_state_at(satellite, epoch) for satellite in satellites]
    matches = {}
    named_first = sorted(range(len(groups)), key=lambda index: groups[index][0].name not in by_name)
    for index in named_first:
        elements = groups[index][0]
        state = _state_at(elements, epoch)
        namesakes = [number for number in by_name.get(elements.name, ()) if number in free]
        nearest = min(namesakes or free, key=lambda number: _separation(state, states[number]))
        matches[index] = nearest
        del free[nearest]
    return [matches[index] for index in range(len(groups))]


def _number_satellites(sets: list[ElementSet]) -> dict[ElementSet, int]:
    """Return a number for the satellite of each of some sets that share a catalogue key.

    The satellites are as many as the most places that one epoch has. If there is only one
    satellite, the result is empty.
    """
    by_epoch = defaultdict(list)
    for elements in dict.fromkeys(sets):
        by_epoch[round(elements.epoch, _EPOCH_DIGITS)].append(elements)
    epochs = [_group_by_place(together) for together in by_epoch.values()]
    fullest = max(epochs, key=len)
    if len(fullest) == 1:
        return {}
    satellites = [group[0] for group in fullest]
    numbers = {}
    for groups in epochs:
        if groups is fullest:
            matches = list(range(len(groups)))
        else:
            matches = _match_to_satellites(groups, satellites)
        for number, group in zip(matches, groups, strict=True):
            numbers.update(dict.fromkeys(group, number))
    return numbers


def satellites_of(sets: Sequence[ElementSet]) -> list[Hashable]:
    """Return a key for each set, which it shares with just the other sets of its satellite."""
    labels = list(map(_catalogue_key, sets))
    if len(set(labels)) == len(labels):
        return labels
    by_label = defaultdict(list)
    for label, elements in zip(labels, sets, strict=True):
        by_label[label].append(elements)
    numbers: dict[ElementSet, int] = {}
    for together in by_label.values():
        if len(together) > 1:
            numbers.update(_number_satellites(together))
    return [(label, numbers.get(elements, 0)) for label, elements in zip(labels, sets, strict=True)]
