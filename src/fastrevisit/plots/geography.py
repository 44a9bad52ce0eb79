"""Panels that show part of the Earth: their frame and shape, coastlines, and a region's outline."""

from functools import cache, partial
from math import ceil, cos, floor, radians, remainder
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import Normal, Stroke
from matplotlib.ticker import Locator, MaxNLocator, MultipleLocator

from ..study.regions.outlines import land_outline
from .canvas import name_panel, new_picture
from .view import View

# Degrees of longitude; a wider map keeps the usual edges, rather than a gap of its own choosing.
_WORLDWIDE = 300
# Width over height; a thinner strip gets more of the Earth around it.
_WIDEST = 4.0
_TALLEST = 0.6


class Frame(NamedTuple):
    """The part of the Earth that a panel shows, in degrees, and how it is drawn."""

    west: float
    south: float
    east: float
    north: float
    stretch: float  # how much longer a degree of latitude is drawn than one of longitude
    sideways: bool = False  # with latitude along the bottom

    @classmethod
    def around(
        cls,
        west: float,
        south: float,
        east: float,
        north: float,
        margin: float = 0,
        sideways: bool = False,
    ) -> "Frame":
        """Return a frame of a usable shape around these bounds.

        `margin` is the room to leave on each side, as a share of the longer side.
        """
        if east - west > 180:
            stretch = 1.0
        else:
            stretch = 1 / cos(radians(min(abs(south + north) / 2, 80)))
        width = east - west
        height = (north - south) * stretch
        border = 2 * margin * max(width, height)
        framed_width = max(width + border, (height + border) * _TALLEST)
        framed_height = max(height + border, width / _WIDEST)
        sides = max(min(framed_width, 360) - width, 0) / 2
        ends = (framed_height / stretch - (north - south)) / 2
        return cls(
            west - sides,
            max(south - ends, -90),
            east + sides,
            min(north + ends, 90),
            stretch,
            sideways,
        )

    @property
    def shape(self) -> float:
        """The frame's width over its height, as drawn."""
        upright = (self.east - self.west) / ((self.north - self.south) * self.stretch)
        return 1 / upright if self.sideways else upright

    def copies(self, points: np.ndarray) -> list[np.ndarray]:
        """Return a copy of the points for each turn of the Earth that the frame reaches.

        The points' longitudes are from -180 to 180.
        """
        turns = range(floor((self.west + 180) / 360), ceil((self.east + 180) / 360))
        copies = [points + [360 * turn, 0] for turn in turns]
        if self.sideways:
            return [copy[:, ::-1] for copy in copies]
        return copies


def western_edge(wests: np.ndarray, easts: np.ndarray) -> float:
    """Return the longitude at which a map should start, to show these spans close together.

    The spans are of longitude, from -180 to 180.
    """
    order = np.argsort(wests)
    starts = wests[order]
    reach = np.maximum.accumulate(easts[order])
    gaps = starts - np.append(reach[-1] - 360, reach[:-1])
    # Spans all round the Earth are easier to find on the usual map than on a slightly narrower one.
    widest = gaps.max()
    if widest > 360 - _WORLDWIDE and (widest > 150 or widest > gaps[0] + 90):
        return float(starts[gaps.argmax()])
    return float(starts[0])


def _graticule(degrees: float, most: float) -> Locator:
    """Return a locator of about `most` round ticks or fewer, for a side of so many degrees."""
    if degrees < 10 * most:
        return MaxNLocator(ceil(most), steps=[1, 2, 5, 10])
    return MultipleLocator(next((step for step in (15, 20, 30, 60) if degrees <= step * most), 90))


def _in_degrees(sides: str, angle: float, position: int | None) -> str:
    angle = round(remainder(angle, 360), 6)
    text = f"{abs(angle):.9g}°"
    if abs(angle) in (0, 180):
        return text
    return text + sides[angle < 0]


def panel_inches(count: int, frame: Frame) -> tuple[int, float, float]:
    """Return the number of columns for this many panels, and the width and height of each."""
    if count == 1 or frame.shape > 2.5 or (frame.shape > 1.6 and count < 4):
        columns = 1
        widest = 7.6
    else:
        columns = 2 if count <= 4 else 3
        widest = 8.6 / columns
    tallest = 5.6 if count == 1 else 3.2
    width = min(widest, frame.shape * tallest)
    return columns, width, width / frame.shape


def new_atlas(view: View, frame: Frame) -> tuple[Figure, list[Any]]:
    """Return a figure and its panels: an empty map of the frame for each of the view's series."""
    count = len(view.series)
    columns, width, height = panel_inches(count, frame)
    rows = ceil(count / columns)
    has_legend = view.requirement is not None or view.marks.any()
    title_inches = 0.25 if count > 1 else 0.0
    legend_inches = 0.35 if has_legend else 0.0
    tall = rows * (height + 0.35 + title_inches) + 0.1 + legend_inches
    figure = new_picture(
        max(columns * (width + 0.6) + 1.2, 6.5), tall, view.title, view.subtitle, compress=True
    )
    panels = [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
    sides = [((frame.west, frame.east), "EW"), ((frame.south, frame.north), "NS")]
    aspect = frame.stretch
    if frame.sideways:
        sides.reverse()
        aspect = 1 / aspect
    x_limits, y_limits = (limits for limits, _ in sides)
    for panel, name in zip(panels, view.series, strict=True):
        name_panel(panel, name)
        panel.set(xlim=x_limits, ylim=y_limits, aspect=aspect)
        for axis, ((low, high), letters), room in zip(
            (panel.xaxis, panel.yaxis), sides, (width, 2 * height), strict=True
        ):
            axis.set_major_locator(_graticule(high - low, max(room, 3)))
            axis.set_major_formatter(partial(_in_degrees, letters))
        panel.tick_params(labelsize=9)
    return figure, panels


def _path_of(shape: Any) -> Path:
    """Return a Shapely shape as a Matplotlib path.

    Holes wind against their shells, which is how Matplotlib tells them apart.
    """
    import shapely

    rings = shapely.get_rings(shapely.get_parts(shapely.normalize(shape)))
    return Path.make_compound_path(
        *(Path(shapely.get_coordinates(ring), closed=True) for ring in rings)
    )


@cache
def _land() -> Path:
    return _path_of(land_outline())


def _without_cuts(path: Path) -> np.ndarray:
    """Return a path's rings as one line, with NaN wherever it is broken.

    It is broken between rings, and where a ring only follows the map's edge.
    """
    points = np.asarray(path.vertices)
    on_edge = np.abs(points) > [180 - 1e-6, 90 - 1e-6]
    starts_ring = np.asarray(path.codes)[1:] == Path.MOVETO
    follows_edge = (on_edge[1:] & on_edge[:-1] & (points[1:] == points[:-1])).any(1)
    breaks = starts_ring | follows_edge
    return np.insert(points, np.flatnonzero(breaks) + 1, np.nan, axis=0)


def coastlines(frame: Frame) -> list[np.ndarray]:
    return frame.copies(_without_cuts(_land()))


def _draw_coasts(panel: Any, frame: Frame, **style: Any) -> list[Any]:
    lines = coastlines(frame)
    return [
        panel.plot(*points.T, gid="coastline", scalex=False, scaley=False, **style)[0]
        for points in lines
    ]


def draw_land(panel: Any, frame: Frame) -> None:
    """Draw the land and its coasts, beneath everything else on the panel."""
    for points in frame.copies(np.asarray(_land().vertices)):
        panel.add_artist(
            PathPatch(Path(points, _land().codes), facecolor="#efefec", linewidth=0, zorder=0)
        )
    _draw_coasts(panel, frame, color="#999999", linewidth=0.6, zorder=0.5)


def draw_coasts_on_top(panel: Any, frame: Frame, width: float) -> list[Any]:
    """Draw the coasts over a map's cells, and return their lines.

    No one colour shows on both ends of the scale, so a white line has a dark edge.
    """
    edged = [Stroke(linewidth=width + 0.9, foreground="black", alpha=0.6), Normal()]
    return _draw_coasts(
        panel, frame, color="white", linewidth=width, path_effects=edged, zorder=2.5
    )


def cut_to(panel: Any, shape: Any, artists: list[Any]) -> None:
    """Clip the artists to a shape, and draw its outline."""
    path = _path_of(shape)
    for artist in artists:
        artist.set_clip_path(path, panel.transData)
    panel.plot(
        *_without_cuts(path).T, color="black", linewidth=0.7, zorder=4, scalex=False, scaley=False
    )
