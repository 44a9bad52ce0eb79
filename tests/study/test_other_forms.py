"""Made-up files in the shapes that people bring. NAME-something must give the results of NAME."""

import pytest
import xarray as xr
from commands import ROOT

import fastrevisit as fr

TYPED = ROOT / "tests/cases/typed"
CLEAN = {path.stem: path for path in TYPED.iterdir() if "-" not in path.stem}
UNCOMPUTED = TYPED / "ring-formulas.xlsx"
OTHER_FORMS = sorted(path.name for path in TYPED.glob("*-*") if path != UNCOMPUTED)

AT_A_PLACE = {"latitude": 30, "longitude": 120, "half_angle": 45, "days": 10}
ONE_ORBIT = {"altitude": 610, "inclination": "sso", "half_angle": 40, "days": 10}
USES = {
    **dict.fromkeys(["planned", "staggered", "fleet", "ring"], ("satellites", AT_A_PLACE)),
    **dict.fromkeys(
        ["orbit", "report"], ("satellites", AT_A_PLACE | {"start": "2027-06-01 12:00"})
    ),
    **dict.fromkeys(["area", "patch", "north", "wide", "cap"], ("region", ONE_ORBIT)),
    **dict.fromkeys(["stations", "pins"], ("sites", ONE_ORBIT | {"half_angle": 70})),
}


def results_of(path):
    keyword, design = USES[path.stem.partition("-")[0]]
    return fr.sweep(**design, **{keyword: path})


@pytest.mark.parametrize("name", OTHER_FORMS)
def test_it_gives_the_results_of_its_clean_form(name):
    found = results_of(TYPED / name)
    expected = results_of(CLEAN[name.partition("-")[0]])
    if "region" in found.coords:  # labelled by the file's name
        found = found.assign_coords(region=expected.region)
    xr.testing.assert_allclose(found, expected, rtol=0, atol=1e-4)


def test_formulas_that_were_never_computed_are_not_zeros():
    with pytest.raises(fr.InputError, match="cell C2 has a formula .* never computed"):
        results_of(UNCOMPUTED)


@pytest.mark.parametrize(
    ("name", "hours"), [("planned", 15.00), ("staggered", 27.12), ("fleet", 22.33), ("ring", 9.37)]
)
def test_the_known_waits(name, hours):
    assert results_of(CLEAN[name]).max_revisit.item() == pytest.approx(hours, abs=0.005)
