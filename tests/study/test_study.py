"""What a study says of itself."""

import pytest
from designs import PAIR, SSO, SVALBARD

from fastrevisit.study.checks.combination import check_combination
from fastrevisit.study.parsing import parse_values

FACTS = (
    "has_target has_latitudes has_longitudes has_whole_circles has_pattern has_stations "
    "has_deadline has_clouds has_losses has_errors has_sun_limit is_instantaneous counts_in_view"
).split()
USUAL = {"has_target", "has_latitudes", "has_whole_circles", "has_pattern"}
CLOUDY = {"deadline": 9, "cloud_cover": [0, 0.5]}
NO_ORBIT = {"altitude": None, "inclination": None}


def study_of(**changes):
    return check_combination(parse_values(SSO | changes))


@pytest.mark.parametrize(
    ("changes", "differences"),
    [
        ({}, ""),
        ({"lost": 0, "phase_error": 0, "min_in_view": 1, "cloud_cover": 0}, ""),
        ({"lost": [0, 1], "altitude_error": [0, 1]}, "has_losses has_errors"),
        ({"longitude": 0}, "has_longitudes has_whole_circles"),
        ({"latitude": None, "region": ["0..9", "global"]}, "has_latitudes"),
        ({"latitude": None, "region": ["0..9", "Malta"]}, "has_latitudes has_whole_circles"),
        ({"latitude": None, "sites": [SVALBARD]}, "has_latitudes has_whole_circles"),
        (NO_ORBIT | {"satellites": PAIR}, "has_pattern"),
        ({"alongside": PAIR, "uplink": [SVALBARD]}, "has_stations"),
        (CLOUDY, "has_deadline has_clouds"),
        (CLOUDY | {"min_incidence": 20}, "has_deadline is_instantaneous"),
        ({"max_sun_elevation": 0, "min_in_view": [1, 2]}, "has_sun_limit counts_in_view"),
        (
            {"latitude": None, "half_angle": None, "downlink": [SVALBARD]},
            "has_target has_latitudes has_whole_circles has_stations",
        ),
    ],
)
def test_its_facts(changes, differences):
    study = study_of(**changes)
    assert {name for name in FACTS if getattr(study, name)} == USUAL ^ set(differences.split())


def test_checking_and_varying_a_study_change_nothing_that_was_given():
    values = parse_values(SSO | {"ltdn": "10:30", "lost": [2, 1]})
    names = set(values)
    study = check_combination(values)
    varied = study.without("lost").with_values(days=5.0)
    assert set(values) == names
    assert (study.value("days"), study.least("lost"), study.greatest("lost")) == (60, 1, 2)
    assert (varied.value("days"), varied.has_losses, str(varied.value("ltan"))) == (
        5,
        False,
        "22:30",
    )
