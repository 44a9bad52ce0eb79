"""Patterns, cycles, times and regions are parsed where they are given, and are typed from there."""

from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastrevisit.study.labels import LocalTime, Moment, RepeatCycle, Walker
from fastrevisit.study.parsing import parse_values
from fastrevisit.study.schema.axes import coordinate_of
from fastrevisit.study.schema.parameters import PARAMETERS


@st.composite
def walkers(draw):
    planes = draw(st.integers(1, 300))
    satellites = planes * draw(st.integers(1, 300))
    return Walker(satellites, planes, draw(st.integers(0, planes - 1)), draw(st.booleans()))


VALUES = {
    "walker": walkers(),
    "repeat": st.builds(RepeatCycle, st.integers(1, 60_000), st.integers(1, 3660)),
    "ltan": st.builds(LocalTime, st.integers(0, 86_399)),
    "start": st.builds(Moment, st.datetimes(datetime(1950, 1, 1), datetime(2150, 12, 31))),
}


@pytest.mark.parametrize("name", VALUES)
@given(data=st.data())
def test_a_label_reads_back_as_its_value(name, data):
    value = data.draw(VALUES[name])
    assert PARAMETERS[name].parse(str(value)) == value


def test_an_axis_holds_typed_values_once_each_and_gives_their_labels():
    values = parse_values(
        {
            "walker": ["24 / 6 / 1 delta", "66/6/2 STAR", "24/6/1"],
            "ltdn": [6, "06:00", "24:00"],
            "inclination": ["SSO", "60.0", 60],
        }
    )
    assert values["walker"].tolist() == [Walker(24, 6, 1), Walker(66, 6, 2, star=True)]
    assert values["ltdn"].tolist() == [LocalTime(6 * 3600), LocalTime(0)]
    assert values["inclination"].tolist() == ["sso", 60.0]
    assert {name: coordinate_of(axis).tolist() for name, axis in values.items()} == {
        "walker": ["24/6/1", "66/6/2 star"],
        "ltdn": ["06:00", "00:00"],
        "inclination": ["sso", "60"],
    }


def test_a_fleets_rows_hold_typed_values():
    row = {"repeat": "143/10", "inclination": "sso", "walker": "2/1/0", "ltdn": "10:30"}
    (parsed,) = parse_values({"satellites": [row]})["satellites"]
    assert parsed["repeat"] == RepeatCycle(143, 10)
    assert parsed["walker"] == Walker(2, 1, 0)
    assert parsed["ltan"] == LocalTime(22 * 3600 + 30 * 60)
