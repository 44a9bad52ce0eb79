"""The manual's three diagrams: a Walker pattern, a sensor's angles, and a place's waits."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Arc, Circle, Polygon

import fastrevisit as fr

BLUE = "#0072b2"
ORANGE = "#d55e00"
GREEN = "#008060"
PLANE_COLOURS = (BLUE, ORANGE, GREEN)


def _arrow(panel, start, end, colour="black"):
    style = {"arrowstyle": "<->", "color": colour, "shrinkA": 0, "shrinkB": 0}
    panel.annotate("", end, start, arrowprops=style)


def _on_screen(node, inclination, phases):
    """Across, up and towards the viewer, for a unit orbit. Angles are in radians."""
    x = np.cos(node) * np.cos(phases) - np.sin(node) * np.sin(phases) * np.cos(inclination)
    y = np.sin(node) * np.cos(phases) + np.cos(node) * np.sin(phases) * np.cos(inclination)
    z = np.sin(phases) * np.sin(inclination)
    tilt = np.radians(22)
    return y, z * np.cos(tilt) - x * np.sin(tilt), x * np.cos(tilt) + z * np.sin(tilt)


def _draw_orbits(panel, planes):
    earth = 0.72
    panel.add_patch(Circle((0, 0), earth, facecolor="#e4ecf2", edgecolor="#99a"))
    for (node, plane), colour in zip(planes, PLANE_COLOURS, strict=True):
        angles = np.radians([node + 25, plane.inclination.iloc[0]])
        for phases, style in ((np.linspace(0, 360, 361), "-"), (plane.phase.to_numpy(), "o")):
            across, up, near = _on_screen(*angles, np.radians(phases))
            is_hidden = (near < 0) & (np.hypot(across, up) < earth)
            panel.plot(across, up, style, color=colour, alpha=0.2)
            panel.plot(across, np.where(is_hidden, np.nan, up), style, color=colour)
    panel.set(aspect=1, xlim=(-1.05, 1.05), ylim=(-1.05, 1.05))
    panel.axis("off")


def walker():
    satellites = fr.constellation(altitude=700, inclination=55, walker="12/3/1")
    planes = list(satellites.groupby("raan"))
    figure = Figure(figsize=(7.5, 2.7), layout="constrained")
    globe, slots = figure.subplots(1, 2, width_ratios=(1, 1.9))
    _draw_orbits(globe, planes)
    for (node, plane), colour in zip(planes, PLANE_COLOURS, strict=True):
        slots.axhline(node, color=colour, linewidth=1)
        slots.plot(plane.phase, plane.raan, "o", color=colour, clip_on=False)
    slots.plot([90, 90], [0, 120], ":", color="black", linewidth=1)
    _arrow(slots, (90, 95), (120, 95))
    slots.text(126, 82, "each plane is f × 360°/t = 30° ahead", va="center")
    slots.set(xlim=(0, 360), ylim=(-30, 270), xticks=range(0, 361, 90), yticks=[0, 120, 240])
    slots.set(xlabel="Phase along the orbit (°)", ylabel="Node of the plane (°)")
    slots.set_title("12/3/1: t = 12 satellites, p = 3 planes, f = 1", fontsize=10)
    slots.spines[["top", "right"]].set_visible(False)
    return figure


def _arc(panel, centre, radius, directions, colour):
    first, last = sorted(np.degrees(np.arctan2(y, x)) for x, y in directions)
    panel.add_patch(Arc(centre, 2 * radius, 2 * radius, theta1=first, theta2=last, color=colour))


def sensor():
    figure = Figure(figsize=(7.5, 2.9), layout="constrained")
    panel = figure.add_subplot(aspect=1, xlim=(-0.62, 0.62), ylim=(0.81, 1.29))
    panel.axis("off")
    satellite = np.array([0, 1.25])
    reach = np.radians(15)  # of the footprint, at the Earth's centre
    edge = np.array([np.sin(reach), np.cos(reach)])
    angles = np.linspace(-reach, reach)
    ground = np.column_stack([np.sin(angles), np.cos(angles)])
    panel.add_patch(Circle((0, 0), 1, facecolor="#e4ecf2", edgecolor="#99a"))
    panel.add_patch(Polygon([satellite, *ground], facecolor="#fff3d0", edgecolor="#b8a060"))
    panel.plot(*satellite, "s", color="black", markersize=9)
    panel.plot([0, 0], [1, satellite[1]], ":", color="black", linewidth=1)
    panel.text(-0.008, 1.06, "altitude", ha="right")

    _arc(panel, satellite, 0.11, [(0, -1), edge - satellite], BLUE)
    panel.text(0.008, 1.1, "half_angle", color=BLUE, fontsize=9)
    horizon = np.array([-edge[1], edge[0]])
    panel.plot(*np.array([edge + 0.2 * horizon, edge - 0.22 * horizon]).T, "--", color=ORANGE, lw=1)
    _arc(panel, edge, 0.12, [horizon, satellite - edge], ORANGE)
    panel.text(0.215, 1.035, "elevation, above the\nplace's horizon", color=ORANGE)
    panel.plot(*ground.T, color=GREEN, linewidth=4, solid_capstyle="butt")
    panel.text(0, 0.935, "swath: the whole width", color=GREEN, ha="center")
    panel.text(-0.14, 1.12, "range", ha="right")
    return figure


def waits():
    figure = Figure(figsize=(7.5, 2.2), layout="constrained")
    panel = figure.add_subplot(xlim=(0, 10), ylim=(-1.1, 2.8), xticks=[], xlabel="Time →")
    panel.set_yticks([2, 1, 0], ["uplink station", "the place", "downlink station"])
    panel.tick_params(length=0)
    panel.spines[["top", "right", "left"]].set_visible(False)
    for height, starts, colour in (
        (2, [3.4, 8.6], GREEN),
        (1, [0.3, 2.4, 6], BLUE),
        (0, [4.4, 8], GREEN),
    ):
        panel.axhline(height, color="#dddddd", zorder=0)
        panel.broken_barh([(start, 0.45) for start in starts], (height - 0.17, 0.34), color=colour)
    panel.text(0.52, 1.28, "access", color=BLUE, ha="center")
    panel.text(8.82, 2.28, "contact", color=GREEN, ha="center")
    _arrow(panel, (2.85, 1), (6, 1), BLUE)
    panel.text(4.1, 0.62, "gap", color=BLUE, ha="center")

    steps = {"request": (1.5, 2), "heard": (3.4, 2), "look": (6, 1), "delivered": (8, 0)}
    panel.plot(*np.transpose(list(steps.values())), "o-", color=ORANGE, linewidth=1, markersize=5)
    for name, (time, height) in steps.items():
        panel.text(time + 0.1, height + 0.3, name, color=ORANGE)
    for time, height in (steps["request"], steps["delivered"]):
        panel.plot([time, time], [height, -0.7], ":", color=ORANGE, linewidth=1)
    _arrow(panel, (1.5, -0.7), (8, -0.7), ORANGE)
    panel.text(3, -0.58, "delivery time", color=ORANGE, ha="center")
    return figure


def draw_diagrams(folder):
    for diagram in (walker, sensor, waits):
        diagram().savefig(folder / f"{diagram.__name__}.png", dpi=110)
