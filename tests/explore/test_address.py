"""The view in the page's address, without a browser."""

from dataclasses import replace
from urllib.parse import parse_qs

import pytest
from damage import damaged
from designs import SSO

import fastrevisit as fr
from fastrevisit.explore.address import Addresses, read_address
from fastrevisit.explore.scene import Span
from fastrevisit.explore.start import open_space

TYPED = {
    "walker": "6/2/1 star",
    "region": "Côte d'Ivoire",
    "start": "2027-06-01 10:30:15",
    "ltdn": "10:30",
    "look": "left",
    "swath": "290.125",
    "downlink": "78.2N 15.4E; 72S 2.5E",
    "deadline": "90min",
}


def visit_of(space, query):
    pairs = parse_qs(query, keep_blank_values=True, errors="replace")
    return read_address(space, {name: [text.encode() for text in pairs[name]] for name in pairs})


def busy_view():
    space = open_space(None, {})
    scene = replace(space.start, x=Span("altitude", 1000 / 3, 700.0), metric="on_time")
    for name, text in TYPED.items():
        scene = space.with_text(scene, name, text)
    return space, replace(scene, requirement=0.9)


def test_every_kind_of_field_comes_back_exactly():
    space, scene = busy_view()
    visit = visit_of(space, Addresses(space).query(scene, [scene.settings]))
    off_axes = {name: value for name, value in scene.settings.items() if name not in scene.axes}
    assert visit == (replace(scene, settings=off_axes), [scene.settings], "")


def test_a_typed_address_changes_only_what_it_names():
    space = open_space(None, {})
    scene = visit_of(space, "region=Spain&swath=290&y=days").scene
    assert scene.axes == ("altitude", "days") and scene.requirement == space.start.requirement
    assert scene.settings.keys() == {"altitude", "inclination", "region", "swath"}


@pytest.mark.parametrize(
    ("query", "problem"),
    [
        ("region=area.geojson", "give a file on the command line"),
        ("satellites=fleet.tle", "'satellites' is not a field"),
        ("downlink=stations.csv", "give a file on the command line"),
        ("pin=region%3Darea.geojson", "give a file on the command line"),
        ("x=altitude:900:300", "from a lower number"),
        ("x=walker", "must be an axis"),
        ("x=inclination", "must differ"),
        ("metric=speed", "not a result"),
    ],
)
def test_a_bad_address_is_explained(query, problem):
    space = open_space(None, {})
    visit = visit_of(space, query)
    assert visit.scene == space.start and problem in visit.problem


@pytest.mark.parametrize("is_stored", [False, True])
def test_a_damaged_address_is_read_or_explained(is_stored):
    space, scene = busy_view()
    if is_stored:
        fr.sweep(
            **SSO | {"altitude": [500, 600], "days": [1, 2]}, lost=[0, 1], output="a.nc"
        ).close()
        space = open_space("a.nc", {})
        scene = space.start
    query = Addresses(space).query(scene, [scene.settings]).encode()
    visits = [visit_of(space, damaged(query, seed).decode(errors="replace")) for seed in range(500)]
    assert 0 < sum(visit.problem.startswith("This is not") for visit in visits) < 500
