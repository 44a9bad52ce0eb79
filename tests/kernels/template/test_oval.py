"""The short way to an oval, against the same oval drawn with very many rungs."""

import numpy as np
import pytest

from fastrevisit.kernels.geometry.footprint import Cap, longitudes_in_reach
from fastrevisit.kernels.geometry.orbit import _orbit_at
from fastrevisit.kernels.template.lobes import new_template
from fastrevisit.kernels.template.outline_oval import add_oval
from fastrevisit.kernels.template.samples import new_drawing_buffers


def true_longitudes(orbit, cap, from_node):
    across = (
        cap.sin_latitude * orbit.cos_inclination
        - cap.cos_latitude * np.sin(from_node) * orbit.sin_inclination
    )
    ahead = (
        cap.cos_latitude * np.sin(from_node) * orbit.cos_inclination
        + cap.sin_latitude * orbit.sin_inclination
    )
    middle = np.arctan2(ahead, cap.cos_latitude * np.cos(from_node))
    half = np.arccos(np.minimum(cap.cos_radius / np.sqrt(1 - across**2), 1))
    return from_node - orbit.spin_rate / orbit.anomaly_rate * np.array(
        [middle - half, middle + half]
    )


def ovals(seed, greatest_radius, greatest_sine):
    """Yield random ovals that are drawn the short way, each with its orbit, cap and range."""
    random = np.random.default_rng(seed)
    for _ in range(600):
        orbit = _orbit_at(float(np.exp(random.uniform(5, 9))), random.uniform(0, 180), 0.0)
        latitude, radius = random.uniform(-1.4, 1.4), greatest_radius * random.uniform(0, 1) ** 2
        cap = Cap(np.sin(latitude), np.cos(latitude), np.sin(radius), np.cos(radius))
        sines, template = longitudes_in_reach(orbit, cap), new_template(1)
        if max(map(abs, sines)) >= greatest_sine:
            continue
        start, stop = np.arcsin(sines)
        middle, half = (start + stop) / 2, (stop - start) / 2
        if add_oval(template, new_drawing_buffers(1), orbit, cap, sines, middle, half):
            yield template, orbit, cap, middle, half


def test_tips_are_within_metres():
    drawn = list(ovals(0, 0.3, 0.9))
    assert len(drawn) > 100
    for template, orbit, cap, middle, half in drawn:
        x = true_longitudes(orbit, cap, middle - half * np.cos(np.linspace(0, np.pi, 20_001)))
        lobe = template.lobes[0]
        assert (lobe.west, lobe.east) == pytest.approx((x.min(), x.max()), abs=5 / 6378e3)


def test_an_oval_is_called_convex_just_if_it_is():
    templates = [template for template, *_ in ovals(1, 1.2, 1)]
    assert len(templates) > 100
    for template in templates:
        lobe = template.lobes[0]
        entry = template.nodes[lobe.entry + 1 : lobe.entry_end - 1]
        exit = template.nodes[lobe.exit + 1 : lobe.exit_end - 1]
        bends = [np.diff(np.diff(side["time"]) / np.diff(side["x"])) for side in (entry, exit)]
        assert template.usage[0].is_convex == (bends[0].min() >= 0 and bends[1].max() <= 0)
