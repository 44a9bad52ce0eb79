"""Print the benchmarks as Markdown tables, each figure beside its target.

    python -m benchmarks [SECTION ...]

Run it on an idle machine.
"""

import os
import platform

import click
import numba

from . import (
    cliffs,
    conditions,
    costs,
    delivery,
    details,
    estimates,
    explorer,
    files,
    fleets,
    kernels,
    large_input,
    last_release,
    long_run,
    losses,
    places,
    processes,
    promises,
    real_missions,
    regions,
    tables,
)

SECTIONS = {
    "peers": kernels.beside_peers,
    "costs": costs.costs,
    "grid": kernels.grid_method,
    "avx2": kernels.grid_with_avx2,
    "continuous": kernels.continuous_method,
    "missions": kernels.missions,
    "real": real_missions.real_missions,
    "release": last_release.against_last_release,
    "cliffs": cliffs.beside_the_ideal_case,
    "places": places.places,
    "regions": regions.regions,
    "tables": tables.tables,
    "fleets": fleets.fleets,
    "details": details.details,
    "conditions": conditions.conditions,
    "losses": losses.losses,
    "long-run": long_run.long_run,
    "delivery": delivery.delivery,
    "latency": delivery.beside_tatc,
    "promises": promises.promises,
    "explorer": explorer.live_map,
    "slow-views": explorer.answering,
    "start-up": processes.start_up,
    "large": processes.large_sweeps,
    "estimates": estimates.estimates,
    "input": large_input.large_input,
    "reading": files.reading,
    "export": files.exporting,
    "dask": processes.dask_cluster,
}


@click.command()
@click.argument("sections", nargs=-1, type=click.Choice(SECTIONS))
def main(sections):
    """Run the named sections, or all of them."""
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}, Python {platform.python_version()}, Numba {numba.__version__}")
    for name in sections or [
        name for name in SECTIONS if name != "avx2" or platform.machine() in ("x86_64", "AMD64")
    ]:
        SECTIONS[name]()


if __name__ == "__main__":
    main()
