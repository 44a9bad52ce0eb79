"""Bad input is refused before any computing, by a message that names the cause."""

from pathlib import Path

import numpy as np
import pytest
from designs import SSO
from hypothesis import given
from hypothesis import strategies as st

import fastrevisit as fr
from fastrevisit.runners import local
from fastrevisit.study.schema.axes import is_axis, parse_scalar_or_axis
from fastrevisit.study.schema.parameters import PARAMETERS
from fastrevisit.study.sweepfile import read_sweep

FLEET = {
    "altitude": None,
    "inclination": None,
    "satellites": [{"altitude": 500, "inclination": 50}],
}
BAD_DESIGNS = [
    (
        {"altitude": 500_000},
        "altitude = 500000: must be from 100 to 100,000 km; if that is in metres, write 500",
    ),
    ({"altitude": 99}, "altitude = 99: must be from 100"),
    ({"altitude": float("nan")}, "altitude = nan: must be a finite number"),
    ({"altitude": 10**400}, "altitude = .*finite"),
    ({"altitude": True}, "altitude = True: must be a number"),
    ({"altitude": np.True_}, "altitude = True: must be a number"),
    ({"altitude": "500 m"}, "altitude = '500 m': must be a number in km"),
    ({"altitude": None}, "altitude is required"),
    ({"inclination": "97,4"}, "inclination = '97,4'.*decimal point"),
    ({"inclination": -1}, 'inclination = -1: must be from 0 to 180 degrees, or "sso"'),
    ({"latitude": None}, "latitude is required"),
    ({"half_angle": 0}, "half_angle = 0: must be over 0"),
    ({"half_angle": 110}, "full angle, write 55"),
    ({"half_angle": None}, "a sensor is required"),
    ({"min_elevation": 90}, "to under 90"),
    ({"days": 3661}, "days = 3661"),
    ({"longitude_step": 0.0001}, "longitude_step = 0.0001: must be from 0.001"),
    ({"walker": "10/3/0"}, "walker = '10/3/0'.*divide"),
    ({"walker": "6/3/3"}, "phasing must be from 0 to 2"),
    ({"walker": "100001/1/0"}, "100,000 satellites"),
    ({"walker": 6}, "walker = 6: must be satellites/planes/phasing"),
    ({"footprint": "circle"}, "one of exact, ellipse"),
    ({"altitud": 5}, "unknown parameter 'altitud'; did you mean altitude"),
    *(
        ({name: 90}, f"{name} is not a parameter.*half_angle")
        for name in ("for", "fov", "field_of_regard")
    ),
    ({"start": "01/02/2027"}, "start = '01/02/2027'.*ISO"),
    ({"ltan": 10.30}, "ltan = 10.3: must be a time of day"),
    ({"ltan": "10:30", "ltdn": "10:30"}, "ltan and ltdn"),
    ({"repeat": "143/10"}, "repeat and altitude"),
    ({"look": "left"}, "look = 'left': a cone has no side"),
    ({"half_angle": None, "min_elevation": 5, "off_nadir": 10}, "off_nadir = 10"),
    (
        {"min_incidence": 40, "max_incidence": 30},
        "min_incidence = 40: must be less than max_incidence",
    ),
    ({"swath": 100, "footprint": "ellipse"}, "footprint = 'ellipse'"),
    (FLEET | {"walker": "1/1/0"}, "satellites and walker"),
    (FLEET | {"satellites": []}, "from 1 to 100,000"),
    (FLEET | {"satellites": [{"altitude": 500}]}, r"satellites\[0\], column inclination"),
    *(
        (design | {"method": "continuous"}, "method = 'continuous': it does not apply")
        for design in (
            {"eccentricity": 0.01},
            {"walker": "5000/5000/0 star"},
            FLEET
            | {"satellites": [{"altitude": height, "inclination": 50} for height in (500, 600)]},
        )
    ),
]
IMPOSSIBLE_ORBITS = [
    ({"altitude": 7000}, 'altitude = 7000 with inclination = "sso"'),
    ({"eccentricity": 0.06}, "eccentricity = 0.06: the perigee is 87.3 km up"),
    ({"altitude": None, "repeat": "18/1"}, "repeat = '18/1': that needs an altitude of -"),
    ({"altitude": None, "repeat": "999999/1", "inclination": 10}, "repeat = '999999/1'"),
    (
        FLEET | {"satellites": [{"altitude": 7000, "inclination": "sso"}]},
        r"satellites\[0\]: altitude = 7000",
    ),
]


@pytest.fixture
def no_computing(monkeypatch):
    monkeypatch.setattr(local, "_blank_cells", lambda job: pytest.fail("it started computing"))


@pytest.mark.parametrize("function", ["revisit", "accesses", "sweep"])
@pytest.mark.parametrize(("changes", "message"), BAD_DESIGNS)
def test_bad_design(function, changes, message, no_computing):
    with pytest.raises(fr.InputError, match=message):
        getattr(fr, function)(**SSO | changes)


@pytest.mark.parametrize("function", ["revisit", "accesses", "sweep"])
@pytest.mark.parametrize(("changes", "message"), IMPOSSIBLE_ORBITS)
def test_impossible_orbit(function, changes, message):
    with pytest.raises(ValueError, match=message):
        getattr(fr, function)(**SSO | changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"altitude": []}, "at least one value"),
        ({"altitude": np.array([500, np.nan])}, "altitude = nan"),
        ({"altitude": np.array([500, 50])}, "altitude = 50:"),
        ({"altitude": np.ma.masked_equal([500, 600], 600)}, "altitude = nan"),
        ({"altitude": np.ones((2, 2))}, "one dimension"),
        ({"altitude": [[500, 600]]}, "must be a number"),
        ({"altitude": "900:300:5"}, "step must lead from start to stop"),
        ({"altitude": "300:900:0"}, "step must lead"),
        ({"altitude": "300:900"}, "start:stop:step"),
        ({"altitude": {"start": 300, "end": 900, "step": 1}}, "needs start, stop"),
        ({"altitude": "300:900:1e-12"}, "600,000,000,000,001 values.*larger step"),
        ({"altitude": range(100, 10**30)}, "altitude"),
        (
            {"altitude": "300:900:0.001", "latitude": "0:90:0.0001"},
            "designs and needs .* TB of memory.*output file",
        ),
        (
            {"altitude": "300:900:0.001", "latitude": "0:90:0.0001", "output": "map.nc"},
            "TB of disk",
        ),
        (
            {"altitude": "300:900:0.001", "latitude": "0:90:0.001", "days": "1:60:0.1"},
            "can have 1,000,000,000,000",
        ),
        ({"metrics": ["max_revist"]}, "did you mean max_revisit"),
        ({"threads": 0}, "threads = 0"),
        ({"scheduler": 8786}, "scheduler = 8786"),
        ({"output": "missing/map.nc"}, "the folder missing does not exist"),
        ({"output": "."}, "not a folder"),
        ({"output": "study.toml"}, "writes NetCDF"),
    ],
)
def test_bad_sweep(changes, message, no_computing):
    with pytest.raises(fr.InputError, match=message):
        fr.sweep(**SSO | changes)
    assert not list(Path().iterdir())


def test_a_single_call_points_to_sweeps():
    with pytest.raises(fr.InputError, match="single value here; a sweep"):
        fr.revisit(**SSO | {"altitude": [500, 600]})


NUMBERS = st.sampled_from(
    ["0", "1", "3", "24", "500", "-60", "0.1", "1e-300", "1e400", "99999999999", "nan", "٣", ""]
)
ALMOST_RIGHT = st.one_of(
    st.tuples(NUMBERS, NUMBERS, NUMBERS).flatmap(
        lambda parts: st.sampled_from(":/ ,").map(lambda mark: mark.join(parts))
    ),
    st.text("0123456789:/-+.eTZ star", max_size=25),
    st.datetimes(timezones=st.none() | st.timezones()).map(str),
)
ANYTHING = st.recursive(
    ALMOST_RIGHT
    | st.text()
    | st.floats()
    | st.integers()
    | st.booleans()
    | st.datetimes()
    | st.times()
    | st.binary(),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["start", "stop", "step", "num"]), inner)
    ),
    max_leaves=5,
)


@pytest.mark.parametrize(
    "name", ["altitude", "latitude", "inclination", "walker", "repeat", "start", "ltan", "look"]
)
@given(value=ANYTHING)
def test_parsers_give_a_result_or_an_input_error(name, value):
    try:
        parsed = parse_scalar_or_axis(PARAMETERS[name], value)
    except fr.InputError as error:
        assert name in str(error)
    else:
        np.testing.assert_array_equal(parse_scalar_or_axis(PARAMETERS[name], parsed), parsed)


@given(start=st.integers(-9000, 9000), steps=st.integers(0, 300), step=st.integers(1, 500))
def test_ranges_are_exact_in_decimal(start, steps, step):
    hundredths = [value for value in range(start, start + steps * step + 1, step) if value <= 9000]
    axis = parse_scalar_or_axis(
        PARAMETERS["latitude"], f"{start / 100}:{hundredths[-1] / 100}:{step / 100}"
    )
    assert is_axis(axis) and axis.tolist() == [value / 100 for value in hundredths]


@given(
    position=st.integers(0, 130),
    inserted=st.binary(max_size=3) | st.text('[]{}=,."\n', max_size=3).map(str.encode),
)
def test_a_mangled_sweep_file_gives_a_study_or_an_input_error(tmp_path_factory, position, inserted):
    text = b'altitude = {start = 300, stop = 900, step = 5}\ninclination = "sso"\n'
    text += b'latitude = [0, 40]\nswath = 9\n[plot]\nx = "altitude"\n'
    path = tmp_path_factory.getbasetemp() / "mangled.toml"
    path.write_bytes(text[:position] + inserted + text[position + 1 :])
    try:
        assert read_sweep(path, {}).study.has_latitudes
    except fr.InputError as error:
        assert "mangled.toml" in str(error)
