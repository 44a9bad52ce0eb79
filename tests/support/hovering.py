"""Reading the explorer's map through its tooltip."""

import pytest

import fastrevisit as fr

DEFAULT = {"latitude": 40, "half_angle": 30}
MARKUP = "<img src=x onerror=alert(1)> $$x^2$$ @value"


def hovered(tab, x, y):
    """The three values in the tooltip."""
    return [line.rpartition(": ")[2].removesuffix(" h") for line in tab.hover(x, y).splitlines()]


def assert_hover_agrees(
    tab, x, y, names=("altitude", "inclination"), metric="max_revisit", **design
):
    across, up, value = map(float, hovered(tab, x, y))
    span = tab.model(
        "map", "[it.x_range.end - it.x_range.start, it.y_range.end - it.y_range.start]"
    )
    assert abs(across - x) < span[0] / 150 and abs(up - y) < span[1] / 100
    result = fr.revisit(**design, **dict(zip(names, (across, up), strict=True)), metrics=metric)
    assert value == pytest.approx(getattr(result, metric), rel=1e-4)
    return value
