"""The command that builds every kernel ahead."""

import click

from .terminal import say


@click.command("compile")
def compile_kernels() -> None:
    """Build every kernel now, so that no later run waits for one.

    Run it once after installing, as for an image or a Dask worker. The kernels suit this processor
    and this version of Numba. They are kept beside the package, in the user's cache folder, or in
    NUMBA_CACHE_DIR.
    """
    from ..runners.compiling import units
    from ..runners.compiling.building import fill_cache

    built = fill_cache(units.ALL)
    say(f"All {len(units.ALL)} parts of the kernels are ready; {built} had to be compiled.")
