"""Compare the search in time with the grid method, on seeded designs whose passes change.

    python -m benchmarks.validate_spans [KIND ...] [--designs 20000] [--seed 0]

A wait may be longer than the grid's, which misses slivers; the grid must then find it near the
place that is named. Exits with 1 if too many waits are over a minute short, or are not found.
"""

import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import click
import numpy as np
from tqdm import tqdm

import fastrevisit as fr
from fastrevisit.errors import without_notices

from .changing_designs import KINDS
from .validate import MINUTE, PERCENTILES, TARGET, difference

AGREES = "agree within a minute"
IN_A_SLIVER = "are longer, in a sliver that the grid finds at the place named"
HANDED_OVER = "are left to the grid"
TOO_SHORT = "are over a minute short"
NOT_FOUND = "are longer, and the grid does not find that"
MEANS_DIFFER = "are sites whose means differ by over 1%"
FAULTS = (TOO_SHORT, NOT_FOUND, MEANS_DIFFER)

SHARE_OF_SITES = 0.2
MEANS = ("mean_response_time", "time_in_view")
NEARBY = np.linspace(-0.02, 0.02, 801)  # degrees. The two methods place a tip within some 30 m


def _solve(design, method, metrics):
    with without_notices():
        return fr.sweep(**design, method=method, metrics=metrics, threads=1, progress=False)


def _is_found_nearby(design, hours, longitude):
    """Return whether the grid has about this wait, near a longitude or else on a fine circle."""
    if np.isnan(longitude):
        places = {"longitude_step": 0.001}
    else:
        places = {"longitude": (longitude + NEARBY + 180) % 360 - 180}
    return _solve(design | places, "grid", "max_revisit").max_revisit.max() >= hours - MINUTE


def compare(design):
    """Return how the search's longest wait compares with the grid's, and its excess in seconds."""
    has_means = "longitude" in design and "lost" not in design
    metrics = ["max_revisit", "worst_longitude", *MEANS * has_means]
    try:
        searched = _solve(design, "continuous", metrics)
    except fr.InputError:
        return HANDED_OVER, np.nan
    grid = _solve(design, "grid", metrics)
    hours = searched.max_revisit.item()
    expected = grid.max_revisit.item()
    excess = np.copysign(3600 * difference(hours, expected), hours > expected or -1)
    if hours < expected - MINUTE:
        return TOO_SHORT, excess
    if hours > expected + MINUTE:
        is_found = _is_found_nearby(design, hours, searched.worst_longitude.item())
        return IN_A_SLIVER if is_found else NOT_FOUND, excess
    for name in MEANS * has_means:
        if not np.isclose(searched[name], grid[name], rtol=0.01, atol=1e-6):
            return MEANS_DIFFER, excess
    return AGREES, excess


def validate(kind, count, seed, progress=False):
    """Return seeded designs of one kind, and the outcome of comparing each."""
    random = np.random.default_rng(seed)
    designs = [KINDS[kind](random) for _ in range(count)]
    for design in designs:
        if random.random() < SHARE_OF_SITES:
            design["longitude"] = float(random.uniform(-180, 180))
    with ThreadPoolExecutor(2) as pool:
        outcomes = tqdm(
            pool.map(compare, designs), total=count, disable=not progress, mininterval=5
        )
        return designs, list(outcomes)


def report(kind, count, seed):
    """Print one kind's comparison, and return whether it passes."""
    print(f"\n### {kind}\n")
    designs, outcomes = validate(kind, count, seed, progress=True)
    verdicts = Counter(verdict for verdict, _ in outcomes)
    for verdict, number in verdicts.most_common():
        print(f"{number:7,} {verdict}")
    shortfalls = [max(-excess, 0) for verdict, excess in outcomes if verdict != HANDED_OVER]
    spread = np.percentile(shortfalls, PERCENTILES, method="higher")
    print(
        "Seconds under the grid:",
        *(f"{p}%: {s:.2g};" for p, s in zip(PERCENTILES, spread, strict=True)),
    )
    for design, (verdict, excess) in zip(designs, outcomes, strict=True):
        if verdict in FAULTS:
            print(f"{verdict} ({excess:.0f} s): {design}")
    return sum(verdicts[fault] for fault in FAULTS) <= (1 - TARGET) * count


@click.command()
@click.argument("kinds", nargs=-1, type=click.Choice(KINDS), metavar="[KIND ...]")
@click.option("--designs", "count", default=20_000, show_default=True, help="Of each kind.")
@click.option("--seed", default=0, show_default=True)
def main(kinds, count, seed):
    """Compare the two methods on random designs of the named kinds, or of all."""
    passed = [report(kind, count, seed) for kind in kinds or KINDS]
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
