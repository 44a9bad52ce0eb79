"""Pictures of a table of designs."""

import numpy as np
import pytest
from designs import SSO

import fastrevisit as fr

SHARED = SSO | {"altitude": None}
FEW = [
    {"name": "Low", "altitude": 500},
    {"name": "$Many$", "altitude": 700, "walker": "4/2/1"},
    {"name": "Too high", "altitude": 8000},
]


def texts(artists):
    return [artist.get_text() for artist in artists]


def test_a_few_designs_are_bars_with_their_values():
    dataset = fr.sweep(**SHARED, designs=FEW)
    (panel,) = fr.plot(dataset, requirement=24).axes
    low, many, _ = dataset.max_revisit.values
    assert [bar.get_width() for bar in panel.patches] == [low, many, 0]
    assert [bar.get_alpha() == 1 for bar in panel.patches] == [False, True, False]
    assert texts(panel.get_yticklabels()) == ["Low", "$Many$", "Too high"]
    assert texts(panel.texts) == [f"{low:.4g} h", f"{many:.4g} h", "no such orbit"]


def test_crossed_with_labels_they_are_groups_of_bars_and_with_numbers_curves():
    grouped = fr.plot(fr.sweep(**SHARED, designs=FEW, passes=["both", "ascending"]))
    assert len(grouped.axes[0].patches) == 6
    curves = fr.plot(fr.sweep(**SHARED | {"latitude": "0:60:10"}, designs=FEW))
    assert curves.axes[0].get_xlabel().startswith("Latitude")
    assert texts(curves.legends[0].get_texts())[:3] == ["Low", r"\$Many\$", "Too high"]


def test_one_row_can_be_chosen_by_name_or_number():
    axes = SHARED | {"latitude": "0:60:10"}
    for designs, label in ((FEW, "$Many$"), ({"altitude": np.linspace(700, 800, 50)}, "1")):
        dataset = fr.sweep(**axes, designs=designs)
        (line,) = fr.plot(dataset, sel={"design": label}).axes[0].lines
        np.testing.assert_array_equal(line.get_ydata(), dataset.max_revisit[1])


def test_many_designs_are_points_placed_by_their_columns():
    random = np.random.default_rng(0)
    columns = {"altitude": random.uniform(600, 800, 200), "swath": random.uniform(900, 999, 200)}
    dataset = fr.sweep(**SHARED, designs=columns)
    points = fr.plot(dataset).axes[0].collections[-1].get_offsets()
    np.testing.assert_array_equal(points, np.column_stack(list(columns.values())))
    points = fr.plot(dataset, x="swath", requirement=50).axes[0].collections[0].get_offsets()
    np.testing.assert_array_equal(points, np.column_stack([columns["swath"], dataset.max_revisit]))
    with pytest.raises(fr.InputError, match="y = 'days': beside a column"):
        fr.plot(dataset, x="swath", y="days")
