"""Draw every picture in docs/pictures: one for each sweep file, the diagrams, those of the manual's
commands, and the explorer.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import fastrevisit as fr
from fastrevisit.kernels.geometry import footprint, orbit
from fastrevisit.kernels.runtime import records
from fastrevisit.kernels.template import lobes as template
from fastrevisit.kernels.template import samples
from fastrevisit.kernels.template.outline_cone import outline_cone
from fastrevisit.planner.encoding import encode_scalars
from fastrevisit.study.parsing import parse_values
from fastrevisit.study.sweepfile import read_sweep

from .browser import Tab, chromium, explorer
from .draw_diagrams import draw_diagrams

ROOT = Path(__file__).parent.parent
PICTURES = ROOT / "docs" / "pictures"
# The manual's commands that draw its pictures: the file that each writes, and the picture's name.
DRAWN_BY_COMMANDS = {
    "bars.png": "candidates.png",
    **{
        f"{name}.png": f"{name}.png" for name in ("trade", "planes", "europe", "landsat-sentinel-2")
    },
}


def lobes_of(**design):
    """The kernel's own template, run as plain Python: curves in degrees and minutes, and the step
    between passes.
    """
    fields = encode_scalars(parse_values(design)).view(records.DESIGN)[0]
    path, drawn = orbit.resolve_orbit(fields), template.new_template(1)
    outline_cone(
        drawn, samples.new_drawing_buffers(1), path, footprint.make_sensor(fields), 0.0, 0.5
    )

    def curve(first, end):
        nodes = drawn.nodes[first + 1 : end - 1]
        return np.degrees(nodes["x"]), nodes["time"] / 60

    lobes = drawn.lobes[: drawn.usage[0].lobes]
    period = 2 * np.pi / path.anomaly_rate
    curves = [
        (curve(lobe.entry, lobe.entry_end), curve(lobe.exit, lobe.exit_end)) for lobe in lobes
    ]
    return curves, period / 60, -np.degrees(path.spin_rate * period)


def draw_lobe(panel, entry, exit, shift=0.0, delay=0.0, labelled=False):
    panel.fill(
        np.append(entry[0], exit[0][::-1]) + shift,
        np.append(entry[1], exit[1][::-1]) + delay,
        "#cfe3f0",
    )
    for (x, time), colour, label in (
        (entry, "#0072b2", "entry curve"),
        (exit, "#d55e00", "exit curve"),
    ):
        panel.plot(
            x + shift, time + delay, color=colour, linewidth=1.3, label=label if labelled else None
        )


def draw_template():
    curves, period, drift = lobes_of(altitude=1200, inclination=60, latitude=20, min_elevation=10)
    figure = Figure(figsize=(9, 5), dpi=130, layout="constrained")
    panel = figure.add_subplot()
    for revolution in range(3):
        for index, lobe in enumerate(curves):
            draw_lobe(
                panel,
                *lobe,
                revolution * drift,
                revolution * period,
                labelled=revolution == index == 0,
            )
    (entry, exit), site = curves[0], -4
    leaves, returns = np.interp(site, *exit), np.interp(site - drift, *entry) + period
    panel.annotate(
        "",
        (site, returns),
        (site, leaves),
        arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0},
    )
    panel.text(
        site + 3, (leaves + returns) / 2, "one site's gap:\nnext entry minus exit", va="center"
    )
    for (x, time), words in zip(
        (lobe[1] for lobe in curves), ("ascending lobe", "descending lobe"), strict=True
    ):
        panel.text(x.mean(), time.min() - 27, f"the template's {words}", ha="center")
    panel.text(
        60, 2.2 * period, "each later pass is the\nsame shape, shifted", ha="center", va="center"
    )
    panel.set(xlabel="Longitude from the node (degrees)", ylabel="Time (minutes)", ylim=(-35, None))
    panel.set_title(
        "Three passes over latitude 20°: 1200 km, inclination 60°, elevation 10°", loc="left"
    )
    panel.legend(loc="upper right", frameon=False)
    figure.savefig(PICTURES / "pass-template.png")


def photograph_explorer():
    with explorer() as address, chromium() as browser:
        tab = Tab(
            browser, f"{address}?region=Spain&walker=10/10/6&lost=1&half_angle=45&requirement=6"
        )
        tab.settle()
        for altitude, inclination in ((780, 44), (520, 53), (820, 98.7)):
            tab.pin(altitude, inclination)
        tab.page.mouse.move(0, 0)
        tab.page.wait_for_timeout(1000)
        tab.page.screenshot(path=PICTURES / "explorer.png")


def run_the_manuals_commands():
    """So that no picture can differ from the command above it."""
    manual = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/*.md"))
    commands = [shlex.split(line) for line in re.findall(r"^\$ (.*)", manual, re.MULTILINE)]
    for written, name in DRAWN_BY_COMMANDS.items():
        (words,) = (words for words in commands if written in words)
        words[words.index(written)] = PICTURES / name
        subprocess.run([sys.executable, "-m", *words], check=True, cwd=ROOT)


def main():
    PICTURES.mkdir(exist_ok=True)
    draw_template()
    draw_diagrams(PICTURES)
    photograph_explorer()
    for path in sorted((ROOT / "sweeps").glob("*.toml")):
        print(path.name, flush=True)
        metric = read_sweep(path, {}).plot.get("metric", "max_revisit")
        fr.plot(fr.sweep_file(path, metrics=metric)).savefig(PICTURES / f"{path.stem}.png")
    run_the_manuals_commands()


if __name__ == "__main__":
    main()
