"""The files that the page offers, as bytes for the browser to save. None takes long to make."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from ...api.exporting import export
from ...errors import InputError, in_bytes
from ...plots.canvas import save_picture
from ...plots.plot import plot
from ...study.sweepfile import make_sweep, to_toml
from ..live.refinement import for_at_most
from ..notices import as_notes, noted_in
from ..scene import Frame, Scene
from ..spaces import Space
from ..stored import StoredSpace, save_dataset
from .recipes import DESIGN_FILE

MOST_BYTES = 200_000_000  # a file travels as one message, and the browser holds it in memory
MOST_SECONDS = 2.0  # of computing, for one file
DESIGN_FILES = {
    "satellites.tle": "Element sets (TLE)",
    "satellites.json": "Element sets (OMM, JSON)",
    "satellites.xml": "Element sets (OMM, XML)",
    "satellites.csv": "Satellites (CSV)",
    DESIGN_FILE: "Sweep file",
}


class Saved(NamedTuple):
    data: bytes
    remark: str = ""  # what to know about the file


def _written(name: str, write: Callable[[Path], str | None]) -> Saved:
    """Return the bytes and the remark of a file that `write` makes in a temporary folder."""
    with TemporaryDirectory(prefix="fastrevisit-") as folder:
        path = Path(folder, name)
        remark = write(path)
        return Saved(path.read_bytes(), remark or "")


def design_file(design: dict[str, Any], metrics: list[str], name: str) -> Saved:
    """Make the one of DESIGN_FILES that has this name, for a pinned design."""
    if name == DESIGN_FILE:
        return Saved(to_toml(make_sweep(design | {"metrics": metrics})).encode())

    def write(path: Path) -> str:
        notices: list[str] = []
        with noted_in(notices):
            export(path, **design)
        return as_notes(notices)

    return _written(name, write)


def _plot_options(scene: Scene) -> dict[str, Any]:
    options = {"x": scene.x.name, "y": scene.y.name, "metric": scene.metric}
    if scene.requirement is None:
        return options
    return options | {"requirement": scene.requirement}


def _frame_so_far(space: Space, scene: Scene, shown: Frame | None) -> Frame:
    """Return the map on the page or, if that is still another scene's, what a moment computes."""
    if shown is not None and shown.scene.has_values_of(scene):
        return shown
    latest = None
    with suppress(InterruptedError), for_at_most(MOST_SECONDS):
        for frame in space.frames(scene):
            latest = frame
    if latest is None:
        raise InputError("no design of this view is computed yet; the sweep file needs none")
    return latest


def _grid_in_words(frame: Frame) -> str:
    rows, columns = frame.cells.lattice
    designs = f"{len(columns)} × {len(rows)} designs"
    return f"{designs} computed so far" if frame.done < 1 else designs


def _sweep_file(space: Space, scene: Scene, shown: Frame | None, path: Path) -> None:
    sweep = make_sweep(space.keywords(scene) | {"metrics": scene.metrics, "title": scene.title})
    path.write_bytes(to_toml(replace(sweep, plot=_plot_options(scene))).encode(errors="replace"))


def _netcdf(space: Space, scene: Scene, shown: Frame | None, path: Path) -> str | None:
    """Write the view as NetCDF, and return a remark if the file lacks anything.

    A live view has all the usual results if they come quickly, and else only what the map holds.
    """
    size = space.netcdf_bytes(scene)
    if isinstance(space, StoredSpace):
        if size > MOST_BYTES:
            raise InputError(
                f"this view holds {in_bytes(size)}, and the page can save {in_bytes(MOST_BYTES)}; "
                "save the sweep file, and give that to `fastrevisit sweep`"
            )
        space.write_netcdf(scene, path)
        return None

    frame = _frame_so_far(space, scene, shown)
    if frame.done == 1 and size <= MOST_BYTES:
        with suppress(InterruptedError), for_at_most(MOST_SECONDS):
            space.write_netcdf(scene, path)
            return None
    save_dataset(space.dataset(frame), path)
    return (
        f"{path.name} has only the map's own result, for the {_grid_in_words(frame)}. For more, "
        "save the sweep file, and give that to `fastrevisit sweep`."
    )


def _picture(space: Space, scene: Scene, shown: Frame | None, path: Path) -> str | None:
    frame = _frame_so_far(space, scene, shown)
    save_picture(plot(space.dataset(frame), **_plot_options(scene)), path)
    if frame.done < 1:
        return f"{path.name} shows the {_grid_in_words(frame)}."
    return None


VIEW_FILES: dict[str, tuple[str, Callable[..., str | None]]] = {
    "view.nc": ("NetCDF", _netcdf),
    "view.toml": ("Sweep file", _sweep_file),
    "view.png": ("Picture", _picture),
}


def view_file(space: Space, scene: Scene, shown: Frame | None, name: str) -> Saved:
    _, write = VIEW_FILES[name]
    return _written(name, lambda path: write(space, scene, shown, path))
