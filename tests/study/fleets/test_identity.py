"""Which element sets are one satellite."""

import random
from pathlib import Path

import pytest
from commands import run
from sgp4.io import fix_checksum

import fastrevisit as fr
from fastrevisit.study.sweepfile import make_sweep

PLACE = {"latitude": 30, "longitude": 120, "half_angle": 45, "days": 10}


def tle(name, number, day=76.25, node=40.0, anomaly=0.0, inclination=97.6):
    first = f"1 {number:05}U          27{day:012.8f}  .00000000  00000-0  00000+0 0    0"
    second = (
        f"2 {number:05} {inclination:8.4f} {node:8.4f} 0004000   0.0000 {anomaly:8.4f} "
        "15.05000000    0"
    )
    return "\n".join([name, fix_checksum(first), fix_checksum(second), ""])


def planned(numbers, hours_apart):
    return [
        tle(f"PLAN-{n + 1}", number, 76.25 + n * hours_apart / 24, 40 + 45 * n, 90 * n)
        for n, number in enumerate(numbers)
    ]


def saved(sets):
    Path("fleet.tle").write_text("".join(sets))
    return "fleet.tle"


def flying(sets, **more):
    members = make_sweep({"satellites": saved(sets)} | PLACE | more).study.members()
    return [(member["name"], round(member["satrec"].epochdays, 2)) for member in members]


@pytest.mark.parametrize(
    ("number", "hours_apart", "wait"),
    [(99999, 5, 27.12), (90000, 5, 27.12), (0, 5, 27.12), (99999, 0, 15), (7, 0, 15)],
)
def test_planned_satellites_under_one_number_all_fly(number, hours_apart, wait, caplog):
    result = fr.revisit(satellites=saved(planned([number] * 4, hours_apart)), **PLACE)
    assert result == fr.revisit(satellites=saved(planned(range(1, 5), hours_apart)), **PLACE)
    assert round(result.max_revisit, 2) == wait and not caplog.messages


@pytest.mark.parametrize(("number", "hours_apart"), [(99999, 5), (99999, 0), (0, 5), (7, 0)])
def test_only_picks_one_of_them_by_name(number, hours_apart):
    assert flying(planned([number] * 4, hours_apart), only="PLAN-1") == [("PLAN-1", 76.25)]


def test_only_picks_all_of_them_by_number():
    assert len(flying([*planned([99999] * 4, 5), tle("OTHER", 5)], only=99999)) == 4


@pytest.mark.parametrize("number", [89999, 7])
def test_under_a_real_number_they_are_a_history_and_a_notice_says_so(number, caplog):
    assert flying(planned([number] * 4, 5)) == [("PLAN-4", 76.88)]
    (notice,) = caplog.messages
    assert (
        "3 of 4 element sets are put aside, and 1 satellite flies" in notice
        and "'PLAN-1' and 'PLAN-2'" in notice
    )


def test_one_name_under_a_stand_in_has_a_history_too():
    sets = [tle("A", 99999, day=70), tle("B", 99999, day=71), tle("A", 99999, day=76)]
    assert flying(sets) == [("A", 76), ("B", 71)]


@pytest.mark.parametrize(
    ("change", "count"),
    [({}, 1), ({"anomaly": 0.75}, 1), ({"anomaly": 0.9}, 2), ({"inclination": 53}, 2)],
)
def test_sets_of_one_epoch_are_two_satellites_from_100_km_apart(change, count):
    """A degree of this orbit is 121 km. The last pair meets at the node, and parts at once."""
    assert len(flying([tle("A", 7), tle("A", 7, **change)])) == count


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("named", [True, False])
def test_each_of_several_under_one_number_keeps_its_own_history(named, seed):
    """Some epochs lack a satellite, and the order is any."""
    chance, sets, newest = random.Random(seed), [], {}
    for turns in range(4):
        day = 76.25 + turns / 15.05
        for node in (0, 90, 180):
            if turns == 1 or chance.random() < 0.6:
                sets.append(tle(f"N{node}" if named else "SAME", 7, day, node, anomaly=30))
                newest[node] = round(day, 2)
    chance.shuffle(sets)
    members = make_sweep({"satellites": saved(sets), "start": "2027-03-20"} | PLACE).study.members()
    assert {
        round(57.3 * each["satrec"].nodeo): round(each["satrec"].epochdays, 2) for each in members
    } == newest
    assert len(members) == 3


def test_the_commands_say_how_many_fly():
    flags = (
        f"--satellites {saved([*planned([99999] * 4, 5), tle('PLAN-1', 99999, 70)])} --latitude "
        "30 --half-angle 45"
    )
    for command in ("revisit", "sweep"):
        assert (
            "4 satellites fly (1 other element set put aside)"
            in run(f"{command} {flags} --days 2").stdout
        )
