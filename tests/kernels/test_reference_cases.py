"""STK's values from Crisp, Livadiotti and Roberts (2018), and simulations at 1 s steps."""

import json
from math import inf
from pathlib import Path

import pytest

import fastrevisit as fr

CASES = Path(__file__).parents[1] / "cases"
UNLIKE = ("daylight, drifting orbit", "mixed fleet", "inertial elements at an epoch")


def passes_are_alike(case):
    unlike = case["name"] in UNLIKE
    return not unlike and {"eccentricity", "method"}.isdisjoint(case["design"])


def cases():
    for group, footprints in (
        ("paper", ("exact", "ellipse")),
        ("circular", ("exact",)),
        ("missions", ("exact",)),
        ("fleets", ("exact",)),
        ("conditions", ("exact",)),
    ):
        for case in json.loads((CASES / f"{group}.json").read_text()):
            for footprint in footprints:
                for method in ("grid", "continuous") if passes_are_alike(case) else ("grid",):
                    yield pytest.param(
                        case, footprint, method, id=f"{case['name']}, {footprint}, {method}"
                    )


def tolerance(name, expected, hours):
    special = {
        "max_revisit": hours,
        "time_to_full_coverage": hours + 0.012,
        "coverage": 0.005,
        "time_in_view": 0.0002 + 0.01 * expected,
    }
    return special.get(name, hours + 0.01 * expected)


@pytest.mark.parametrize(("case", "footprint", "method"), list(cases()))
def test_reference_case(case, footprint, method):
    # Where the continuous method applies, "auto" must choose it; where it does not, the grid.
    asked = "grid" if method == "grid" and passes_are_alike(case) else "auto"
    result = fr.revisit(**{"method": asked} | case["design"], footprint=footprint)
    assert result.method == method
    for name, expected in case["expected"].items():
        if expected == "inf":
            assert getattr(result, name) == inf
        elif case["expected"]["max_revisit"] == 0:
            assert getattr(result, name) == expected
        else:
            allowed = tolerance(name, expected, case["tolerance_hours"])
            assert getattr(result, name) == pytest.approx(expected, abs=allowed), name
