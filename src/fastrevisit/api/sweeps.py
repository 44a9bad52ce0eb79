"""Many designs at once: into memory, or streamed to a file in a way that can be resumed."""

import os
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..planner.orbits.resolving import refuse_impossible_sweep
from ..planner.sweeps.blocks import Block, dtype_of
from ..planner.sweeps.plan import Plan
from ..runners.cluster.blocks import build_identity, compute_on_cluster
from ..runners.cluster.connection import check_scheduler
from ..runners.machine.limits import check_disk, check_memory
from ..runners.waiting.progress import advance, notify, progress_bar, show_step
from ..store.checkpoints import Checkpoints, exclusive_checkpoints, folder_for, has_saved_blocks
from ..store.chunks import pack, unpack_block
from ..store.file_system import folder_for_netcdf
from ..store.sizes import peak_bytes
from ..study.schema.parameters import PARAMETERS
from ..study.schema.plot_options import PICTURE_SUFFIXES
from ..study.sweep import Sweep
from ..study.sweepfile import make_sweep, read_sweep, to_toml
from ..text.paths import parse_output
from .keywords import SWEEP_SETTINGS, FilePath, points_to_sweep_file, takes_inputs
from .reach import caution_if_unreached
from .single import parse_threads

if TYPE_CHECKING:
    import xarray as xr

_OTHER_KINDS = (*PICTURE_SUFFIXES, ".toml", ".csv", ".json", ".txt", ".xlsx", ".jpg", ".py", ".md")


@dataclass(frozen=True)
class Options:
    """How a sweep runs. None of this changes its values."""

    threads: int | None = None
    progress: bool | None = None
    scheduler: Any = None


def _chunks_of(block: Block) -> list[bytes]:
    """Compute a block on one core and compress it, as a Dask worker does."""
    from ..runners.local import Runner
    from ..solving.blocks import run_block

    return pack(block, run_block(Runner(threads=1), block))


def _compute_on_cluster(
    plan: Plan, blocks: Iterator[Block], options: Options, packed: bool
) -> Generator[tuple[int, Any], None, None]:
    tell = partial(notify, options.progress)
    for index, chunks in compute_on_cluster(options.scheduler, _chunks_of, blocks, tell):
        if packed:
            yield index, chunks
        else:
            pairs = zip(plan.variables, chunks, strict=True)
            yield index, [unpack_block(plan, index, name, chunk) for name, chunk in pairs]


def _compute_here(
    blocks: Iterator[Block], options: Options, packed: bool, bar: Any
) -> Generator[tuple[int, Any], None, None]:
    from ..runners.local import Runner
    from ..solving.blocks import run_block

    runner = Runner(options.threads)
    finish = pack if packed else Block.arrange
    show = None if bar is None else partial(show_step, bar)

    def run(block: Block) -> tuple[Block, np.ndarray]:
        return block, run_block(runner, block)

    def run_and_finish(block: Block) -> tuple[int, Any]:
        return block.number, finish(*run(block))

    if runner.threads == 1:  # then one core does everything
        yield from runner.in_background(run_and_finish, blocks, show)
        return
    for block, cells in runner.in_background(run, blocks, show):
        yield block.number, finish(block, cells)


def _compute(
    plan: Plan, indices: Iterable[int], options: Options, packed: bool, bar: Any = None
) -> Generator[tuple[int, Any], None, None]:
    """Return a generator that computes these blocks, here or on a cluster.

    It yields each block's index with its compressed chunks or, if not `packed`, its arrays.
    """
    blocks = map(plan.block, indices)
    if options.scheduler is None:
        return _compute_here(blocks, options, packed, bar)
    return _compute_on_cluster(plan, blocks, options, packed)


def _with_blocks_sized(plan: Plan, designs_a_block: int | None = None) -> Plan:
    """Return the plan with blocks of this size, or else of the size that timing finds."""
    from ..solving.estimate import with_timed_blocks

    if designs_a_block is None:
        return with_timed_blocks(plan)
    return plan.cut(designs_a_block)


def _into_memory(plan: Plan, options: Options) -> "xr.Dataset":
    plan = _with_blocks_sized(plan)
    arrays = [np.empty(plan.shape, dtype_of(name)) for name in plan.variables]
    bar = progress_bar(options.progress, plan.designs, "designs")
    results = _compute(plan, range(plan.blocks), options, packed=False, bar=bar)
    with bar, closing(results):
        for index, parts in results:
            for array, part in zip(arrays, parts, strict=True):
                array[plan.slices_of(index)] = part
            advance(bar, plan.cells_in(index))
    if plan.finds_contacts:
        caution_if_unreached([arrays[plan.variables.index("unreached_links")]], plan.designs)
    from ..store.dataset import filled_dataset

    return filled_dataset(plan, arrays)


def _save_missing_blocks(plan: Plan, checkpoints: Checkpoints, options: Options) -> None:
    saved = checkpoints.intact()
    done = sum(map(plan.cells_in, saved))
    if saved:
        notify(options.progress, f"resuming: {done:,} of {plan.designs:,} designs are already done")
    elif checkpoints.holds_other_work():
        message = "the saved work is from another sweep or version, so this one starts afresh"
        notify(options.progress, message)
    missing = (index for index in range(plan.blocks) if index not in saved)
    bar = progress_bar(options.progress, plan.designs, "designs", done)
    results = _compute(plan, missing, options, packed=True, bar=bar)
    with bar, closing(results):
        for index, chunks in results:
            checkpoints.save(index, chunks)
            advance(bar, plan.cells_in(index))


def _saved_blocks(plan: Plan, checkpoints: Checkpoints, options: Options) -> Iterator[list[bytes]]:
    """Yield the chunks of each saved block in order, computing a damaged block again."""
    for index in range(plan.blocks):
        chunks = checkpoints.read(index)
        if not chunks:  # it has been damaged since it was checked
            [(_, chunks)] = _compute(plan, [index], options, packed=True)
        yield chunks


def _unreached_links(plan: Plan, blocks: Iterable[list[bytes]]) -> Iterator[np.ndarray]:
    position = plan.variables.index("unreached_links")
    for index, chunks in enumerate(blocks):
        yield unpack_block(plan, index, "unreached_links", chunks[position])


def _identity(plan: Plan) -> str:
    """Return the text that tells whether saved blocks belong to this sweep and this build.

    It leaves out the title and the picture's settings, so that they may change between runs without
    costing the saved work.
    """
    without_presentation = replace(plan.sweep, title="", plot={})
    return f"{build_identity()} {to_toml(without_presentation)}"


def _into_file(plan: Plan, output: Path, options: Options) -> "xr.Dataset":
    try:
        with exclusive_checkpoints(output, _identity(plan)) as checkpoints:
            netcdf_folder = folder_for_netcdf(folder_for(output))  # may refuse, so before any work
            plan = _with_blocks_sized(plan, checkpoints.designs_a_block)
            checkpoints.designs_a_block = plan.designs_a_block
            check_room(plan, output)  # smaller blocks take more
            _save_missing_blocks(plan, checkpoints, options)
            from ..store import netcdf

            blocks = partial(_saved_blocks, plan, checkpoints, options)
            if plan.finds_contacts:
                caution_if_unreached(_unreached_links(plan, blocks()), plan.designs)
            netcdf.write(plan, blocks, checkpoints.draft, output, netcdf_folder)
            return netcdf.load(output)
    except (KeyboardInterrupt, OSError) as error:
        if has_saved_blocks(output):
            state = f"Finished work is saved in {folder_for(output)}"
        else:
            state = f"{output} is unchanged, and no block was saved yet"
        error.add_note(f"{state}. Run the same sweep again to resume.")
        raise


def check_room(plan: Plan, output: Any) -> Path | None:
    """Refuse a sweep that has nowhere to go.

    Returns the real path of the output, if there is one.
    """
    if output is None:
        check_memory(plan.designs, plan.size)
        return None
    path = Path(os.path.realpath(parse_output("output", output)))
    if path.suffix.lower() in _OTHER_KINDS:
        raise InputError(
            f"output = {str(output)!r}: a sweep writes NetCDF, such as map.nc; pictures come from "
            '--plot, and a spreadsheet from fr.load("map.nc").to_dataframe()'
        )
    saved = 0
    if has_saved_blocks(path):
        saved = Checkpoints(folder_for(path), _identity(plan)).bytes_on_disk()
    check_disk(plan.designs, peak_bytes(plan, path.parent), path, saved)
    return path


def run_sweep(
    sweep: Sweep, output: Any, threads: Any, progress: bool | None, scheduler: Any
) -> "xr.Dataset":
    plan = Plan(sweep)
    options = Options(parse_threads(threads), progress, scheduler)
    path = check_room(plan.with_largest_blocks(), output)
    if scheduler is not None:
        check_scheduler(scheduler)
    refuse_impossible_sweep(sweep)
    if path is None:
        return _into_memory(plan, options)
    return _into_file(plan, path, options)


@takes_inputs(sweepable=PARAMETERS, also=SWEEP_SETTINGS)
@points_to_sweep_file
def sweep(
    *,
    output: FilePath | None = None,
    threads: int | None = None,
    progress: bool | None = None,
    scheduler: Any = None,
    **parameters: Any,
) -> "xr.Dataset":
    """Compute the results for every combination of the parameters, as an xarray Dataset.

    Takes the parameters of `revisit`. A sequence, an array or a range such as "300:900:5" becomes a
    dimension, and a scalar becomes a scalar coordinate. It also takes:

    designs     a table with a design in each row: a CSV file, a DataFrame or a list of mappings.
                It becomes the dimension `design`, crossed with any other axes
    metrics     the results to compute; by default, those that `revisit` gives unasked
    title       kept in the dataset, and shown on pictures
    output      a NetCDF file to stream into. The dataset is then lazy, and a stopped sweep resumes.
    threads     how many cores to use; by default, all
    progress    True for a bar, False for silence; by default, a bar on a terminal
    scheduler   a Dask scheduler's address, or a Client, to run on instead of this process
    """
    return run_sweep(make_sweep(parameters), output, threads, progress, scheduler)


@takes_inputs(sweepable=PARAMETERS, also=SWEEP_SETTINGS)
def sweep_file(
    path: FilePath,
    *,
    output: FilePath | None = None,
    threads: int | None = None,
    progress: bool | None = None,
    scheduler: Any = None,
    **overrides: Any,
) -> "xr.Dataset":
    """Run the sweep in a TOML file. Keywords are those of `sweep`, and override the file."""
    return run_sweep(read_sweep(path, overrides), output, threads, progress, scheduler)
