"""Compare the continuous method with the grid method on seeded random designs.

    python -m benchmarks.validate [KIND ...] [--designs 100000] [--seed 0]

The grid sees only its own longitudes, so it can miss a sliver with a longer wait. Each
disagreement is therefore run again on finer grids. Exits with 1 if the methods agree too seldom, or
a finer grid does not settle a disagreement.
"""

import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from math import ceil, inf

import click
import numpy as np
from tqdm import tqdm

import fastrevisit as fr

MINUTE = 1 / 60
TARGET = 0.999
PERCENTILES = (50, 90, 99, 99.9)
UNEXPLAINED = "unexplained"


def random_design(random):
    """Altitudes and sizes are log-uniform. Larger patterns get shorter windows, as in practice."""
    satellites = int(np.exp(random.uniform(0, np.log(201))))
    planes = int(
        random.choice([count for count in range(1, satellites + 1) if satellites % count == 0])
    )
    design = {
        "altitude": float(np.exp(random.uniform(np.log(200), np.log(40_000)))),
        "inclination": float(random.uniform(0, 180)),
        "latitude": float(random.uniform(-90, 90)),
        "walker": f"{satellites}/{planes}/{random.integers(planes)}",
        "days": float(60 / np.sqrt(satellites)),
    }
    if random.random() < 0.5:
        return design | {"min_elevation": float(random.uniform(0, 70))}
    limb = np.degrees(np.arcsin(6378 / (6378 + design["altitude"])))
    return design | {"half_angle": float(limb * random.uniform(0.1, 1.1))}


def random_star(random):
    design = random_design(random)
    return design | {"walker": design["walker"] + " star"}


def random_fleet(random):
    design = random_design(random)
    orbit = {name: design.pop(name) for name in ("altitude", "inclination")}
    places = random.uniform(0, 360, (int(design.pop("walker").split("/")[0]), 2)).tolist()
    return design | {
        "satellites": [orbit | {"raan": raan, "phase": phase} for raan, phase in places]
    }


def random_steady_light(random):
    """Any of the others, half of them sun-synchronous, drawn again until the continuous method
    gives all its results.
    """
    while True:
        design = (random_design, random_star, random_fleet)[random.integers(3)](random)
        if random.random() < 0.5:
            altitude = float(random.uniform(300, 2000))
            for orbit in design.get("satellites", [design]):
                orbit |= {"altitude": altitude, "inclination": "sso"}
        design |= {
            "min_sun_elevation": float(random.uniform(-15, 30)),
            "ltan": f"{random.integers(24):02}:{random.integers(60):02}",
            "start": str(
                np.datetime64("2020-01-01T00:00:00") + np.timedelta64(random.integers(6e8), "s")
            ),
        }
        with suppress(fr.InputError):
            if fr.revisit(**design, method="continuous", threads=1).coverage > 0:
                return design


# Each kind's generator, and the share of --designs that it gets.
KINDS = {
    "delta": (random_design, 1),
    "star": (random_star, 0.2),
    "fleet": (random_fleet, 0.2),
    "steady-light": (random_steady_light, 0.2),
}


def difference(one, other):
    return 0.0 if one == other else abs(one - other)


def explain(design, continuous, grid):
    """Why the default grid's `max_revisit` differs by over a minute."""
    for step in (0.01, 0.001):
        finer = fr.revisit(**design, method="grid", longitude_step=step, threads=1).max_revisit
        if difference(finer, continuous) <= MINUTE:
            kind = "a hole" if continuous == inf else "a longer wait"
            return f"{kind} between the grid's longitudes, found at {step} degrees"
    return UNEXPLAINED


def compare(design):
    continuous = fr.revisit(**design, method="continuous", threads=1)
    grid = fr.revisit(**design, method="grid", threads=1)
    apart = difference(continuous.max_revisit, grid.max_revisit) > MINUTE
    return (
        continuous,
        grid,
        explain(design, continuous.max_revisit, grid.max_revisit) if apart else None,
    )


def validate(family, count, seed, progress=False):
    """The designs, and for each both results and the kind of disagreement, if any."""
    random = np.random.default_rng(seed)
    designs = [KINDS[family][0](random) for _ in range(count)]
    with ThreadPoolExecutor(2) as pool:
        return designs, list(
            tqdm(pool.map(compare, designs), total=count, disable=not progress, mininterval=5)
        )


def print_percentiles(outcomes):
    covered = [(one, other) for one, other, _ in outcomes if one.status == other.status == "ok"]
    everything = [(one, other) for one, other, _ in outcomes if one.status != "out_of_reach"]
    columns = " | ".join(f"{share}%" for share in PERCENTILES)
    print(f"\n| difference | {columns} |\n|---|{'---|' * len(PERCENTILES)}")
    for name, unit, pairs, measure in (
        ("max_revisit", "s", covered, lambda one, other: 3600 * difference(one, other)),
        ("time_to_full_coverage", "s", covered, lambda one, other: 3600 * difference(one, other)),
        (
            "mean_revisit",
            "%",
            covered,
            lambda one, other: 100 * difference(one, other) / (max(one, other) or 1),
        ),
        ("mean_response_time", "s", covered, lambda one, other: 3600 * difference(one, other)),
        ("coverage", "share", everything, difference),
        ("time_in_view", "share", everything, difference),
    ):
        differences = [measure(getattr(one, name), getattr(other, name)) for one, other in pairs]
        row = " | ".join(f"{value:.2g}" for value in np.nanpercentile(differences, PERCENTILES))
        print(f"| `{name}` ({unit}) | {row} |")


def report(family, count, seed):
    """Print one kind's comparison, and return whether it passes."""
    print(f"\n### {family}\n")
    designs, outcomes = validate(family, count, seed, progress=True)
    kinds = Counter(kind for _, _, kind in outcomes if kind)
    agreement = 1 - kinds.total() / count
    statuses = Counter(
        "continuous coverage" if one.max_revisit == 0 else one.status for one, _, _ in outcomes
    )
    counts = ", ".join(f"{number:,} {word}" for word, number in statuses.most_common())
    print(f"{count:,} designs: {counts}")
    print(f"{agreement:.3%} agree on max_revisit within a minute (target {TARGET:.1%})")
    print_percentiles(outcomes)
    print("\nDisagreements:" if kinds else "\nNo disagreements.")
    for kind, number in kinds.most_common():
        print(f"{number:6} {kind}")
    for design, (continuous, grid, kind) in zip(designs, outcomes, strict=True):
        if kind == UNEXPLAINED:
            print(
                f"continuous {continuous.max_revisit:.4f} h, "
                f"grid {grid.max_revisit:.4f} h: {design}"
            )
    return agreement >= TARGET and UNEXPLAINED not in kinds


@click.command()
@click.argument("families", nargs=-1, type=click.Choice(KINDS), metavar="[KIND ...]")
@click.option(
    "--designs",
    "count",
    default=100_000,
    show_default=True,
    help="Of deltas; other kinds get a fifth.",
)
@click.option("--seed", default=0, show_default=True)
def main(families, count, seed):
    """Compare the two methods on random designs of the named kinds, or of all."""
    passed = [report(family, ceil(count * KINDS[family][1]), seed) for family in families or KINDS]
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
