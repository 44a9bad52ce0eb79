"""Times and coordinates as people type them, wherever a number goes."""

from contextlib import suppress
from pathlib import Path

import pytest
from commands import run
from designs import SSO
from hypothesis import given
from hypothesis import strategies as st

import fastrevisit as fr
from fastrevisit.study.schema.axes import parse_scalar_or_axis
from fastrevisit.study.schema.parameters import PARAMETERS


@pytest.mark.parametrize(
    ("name", "typed", "number"),
    [
        ("days", "10d", 10),
        ("days", "12h", 0.5),
        ("days", "90min", 0.0625),
        ("days", "2 Weeks", 14),
        ("days", "1d 12h", 1.5),
        ("deadline", "0.1d", 2.4),
        ("deadline", "90 min", 1.5),
        ("deadline", "1h30m", 1.5),
        ("min_duration", "2min", 120),
        ("min_contact", "1min30s", 90),
        ("latitude", "40N", 40),
        ("latitude", "33.5 s", -33.5),
        ("latitude", "S 33.5", -33.5),
        ("latitude", "40°30'N", 40.5),
        ("latitude", "40 30 N", 40.5),
        ("latitude", "-40°", -40),
        ("latitude", "40 degrees", 40),
        ("latitude", "40 degrees south", -40),
        ("longitude", "3.7W", -3.7),
        ("longitude", "3E", 3),
        ("longitude", "3E1", 30),
    ],
)
def test_a_typed_value(name, typed, number):
    assert PARAMETERS[name].parse(typed) == number


@pytest.mark.parametrize(
    ("name", "typed", "message"),
    [
        ("days", "3m", "a time such as 10d"),
        ("days", "1y", "a time such as 10d"),
        ("days", "12h 1d", "a time such as 10d"),
        ("days", "-1h", "over 0"),
        ("days", "1,5d", "comma"),
        ("altitude", "10d", "a number in km"),
        ("inclination", "40N", "a number in degrees"),
        ("latitude", "3.7W", "swapped"),
        ("latitude", "-40S", "both a minus sign and S"),
        ("latitude", "91N", "from -90 to 90"),
        ("latitude", "40,5N", "comma"),
        # Each of these would pass for degrees and minutes.
        ("latitude", "40-50N", "a number in degrees"),
        ("latitude", "40°-50°", "a number in degrees"),
        ("latitude", "40 50", "a number in degrees"),
        ("latitude", "0:60:10", "a number in degrees"),
    ],
)
def test_a_value_that_is_refused(name, typed, message):
    with pytest.raises(fr.InputError, match=f"{name} = .*{message}"):
        PARAMETERS[name].parse(typed)


@pytest.mark.parametrize(
    ("name", "typed", "numbers"),
    [
        ("latitude", "10S:10N:10", [-10, 0, 10]),
        ("longitude", ["3.7W", "5E"], [-3.7, 5]),
        ("deadline", "30min:1.5h:30min", [0.5, 1, 1.5]),
        ("days", {"start": "12h", "stop": "1d", "num": 2}, [0.5, 1]),
        ("cloud_cover", "0%:50%:25%", [0, 0.25, 0.5]),
    ],
)
def test_a_typed_axis(name, typed, numbers):
    assert parse_scalar_or_axis(PARAMETERS[name], typed).tolist() == numbers


def test_an_angle_with_colons_is_not_taken_for_a_range():
    with pytest.raises(fr.InputError, match="colons make a range"):
        fr.sweep(**SSO | {"latitude": "10:24:30N"})


@given(
    st.sampled_from(["days", "deadline", "min_duration", "latitude", "longitude"]),
    st.text("0123456789.,:-+ °'\"dhminsewNS%", max_size=12),
)
def test_any_text_is_in_range_or_refused(name, text):
    with suppress(fr.InputError):
        assert PARAMETERS[name].low <= PARAMETERS[name].parse(text) <= PARAMETERS[name].high


def test_flags_take_typed_values():
    design = "revisit --altitude 500 --inclination sso --half-angle 45 --json"
    typed = run(f"{design} --latitude 40N --longitude 3.7W --days 240h --deadline 90min")
    plain = run(f"{design} --latitude 40 --longitude -3.7 --days 10 --deadline 1.5")
    assert typed.stdout == plain.stdout


def test_requirements_take_typed_values():
    design = SSO | {"deadline": "12h", "days": "10d"}
    typed = fr.smallest_constellation(**design, max_revisit="1d", require="on_time=90%")
    plain = fr.smallest_constellation(**design, max_revisit=24, require={"on_time": 0.9})
    assert len(typed) and typed.equals(plain)
    assert fr.repeat_orbits(700, max_days="1w").equals(fr.repeat_orbits(700, max_days=7))


@pytest.mark.parametrize("line", ["days = 10d", "longitude = 3.7E", "days = [10d, 20d]"])
def test_a_sweep_file_is_told_to_quote_a_unit(line):
    Path("study.toml").write_text(line)
    with pytest.raises(fr.InputError, match='is not valid TOML.*in "quotes"'):
        fr.sweep_file("study.toml")
