"""The files that the page offers, as bytes for the browser to save."""

from collections import deque
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..design.sweepfile import make_study, to_toml
from ..design.text.errors import InputError, in_bytes
from ..plots.canvas import save_picture
from ..plots.plot import plot
from .live import LiveSpace
from .scene import Frame, Scene
from .stored import StoredSpace

Space = LiveSpace | StoredSpace
MOST_BYTES = 200_000_000  # a file travels as one message, and the browser holds it in memory


def _plot_options(scene: Scene) -> dict[str, Any]:
    options = {"x": scene.x.name, "y": scene.y.name, "metric": scene.metric}
    if scene.requirement is None:
        return options
    return options | {"requirement": scene.requirement}


def design_file(design: dict[str, Any], scene: Scene) -> bytes:
    return to_toml(make_study(design | {"metrics": scene.metrics})).encode()


def _sweep_file(space: Space, scene: Scene, shown: Frame | None, path: Path) -> None:
    study = make_study(space.keywords(scene) | {"metrics": scene.metrics, "title": scene.title})
    path.write_bytes(to_toml(replace(study, plot=_plot_options(scene))).encode(errors="replace"))


def _netcdf(space: Space, scene: Scene, shown: Frame | None, path: Path) -> None:
    if (size := space.netcdf_bytes(scene)) > MOST_BYTES:
        raise InputError(
            f"this view holds {in_bytes(size)}, and the page can save {in_bytes(MOST_BYTES)}; "
            "save the sweep file, and give that to `fastrevisit sweep`"
        )
    space.write_netcdf(scene, path)


def _picture(space: Space, scene: Scene, shown: Frame | None, path: Path) -> None:
    if shown is None or shown.done < 1 or not shown.scene.has_values_of(scene):
        (shown,) = deque(space.frames(scene), maxlen=1)
    save_picture(plot(space.dataset(shown), **_plot_options(scene)), path)


VIEW_FILES = {
    "view.nc": ("NetCDF", _netcdf),
    "view.toml": ("Sweep file", _sweep_file),
    "view.png": ("Picture", _picture),
}


def view_file(space: Space, scene: Scene, shown: Frame | None, name: str) -> bytes:
    with TemporaryDirectory(prefix="fastrevisit-") as folder:
        VIEW_FILES[name][1](space, scene, shown, path := Path(folder, name))
        return path.read_bytes()
