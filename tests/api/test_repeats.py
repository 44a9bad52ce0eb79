"""The list of repeat orbits is whole, and agrees with `repeat`."""

from math import gcd

import numpy as np
import pytest

import fastrevisit as fr

SENSOR = {"latitude": 0, "half_angle": 30, "days": 1}


def test_landsat_and_sentinel_2_are_listed():
    table = fr.repeat_orbits(altitude=(690, 800)).set_index("repeat")
    assert (
        list(table) == ["altitude", "inclination", "track_spacing"]
        and table.altitude.is_monotonic_increasing
    )
    assert table.loc["233/16"].tolist() == pytest.approx([699.6, 98.2, 172.0], abs=0.05)
    assert table.loc["143/10"].tolist() == pytest.approx([786.1, 98.55, 280.2], abs=0.1)


@pytest.mark.parametrize("inclination", ["sso", 0, 55, 180])
@pytest.mark.parametrize("ends", [(100, 400), (690, 720), (5000, 100_000)])
def test_it_lists_what_trying_every_cycle_finds(inclination, ends):
    cycles = [
        f"{count}/{days}"
        for days in range(1, 13)
        for count in range(1, 18 * days)
        if gcd(count, days) == 1
    ]
    altitudes = fr.sweep(
        repeat=cycles, inclination=inclination, **SENSOR, progress=False
    ).altitude.values
    expected = {
        cycle: height
        for cycle, height in zip(cycles, altitudes, strict=True)
        if ends[0] <= height <= ends[1]
    }
    table = fr.repeat_orbits(ends, inclination, max_days=12)
    assert expected and dict(zip(table["repeat"], table["altitude"], strict=True)) == expected


@pytest.mark.parametrize(
    "altitude",
    [
        "690:710",
        "690..710",
        "690,710",
        "690-710 km",
        "690 km to 710 km",
        "690 710",
        "700",
        700,
        np.array([690, 710]),
    ],
)
def test_a_range_has_many_spellings(altitude):
    assert fr.repeat_orbits(altitude).equals(fr.repeat_orbits((690, 710)))


def test_an_empty_list_keeps_its_columns():
    assert fr.repeat_orbits((700, 701), max_days=1).shape == (0, 4)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"altitude": (720, 690)}, "first must be under"),
        ({"altitude": "690:720:5"}, "no step"),
        ({"altitude": "690:"}, "the lowest and the highest"),
        ({"altitude": (50, 700)}, "altitude = 50"),
        ({"altitude": None}, "must be a number"),
        ({"altitude": (7000, 8000)}, "at most 5,974 km"),
        ({"inclination": 200}, "inclination = 200"),
        ({"max_days": 2.5}, "whole number"),
        ({"altitude": (200, 2000), "max_days": 3000}, "too many cycles"),
    ],
)
def test_bad_input_is_explained(changes, message):
    with pytest.raises(fr.InputError, match=message):
        fr.repeat_orbits(**{"altitude": (690, 720)} | changes)
