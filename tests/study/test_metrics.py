"""Each row of the table of results holds, in a call and in a sweep."""

import pickle
from dataclasses import fields

import numpy as np
import pytest
from designs import SVALBARD

import fastrevisit as fr
from fastrevisit.kernels.runtime.records import CELL
from fastrevisit.study.schema.metrics import METRICS, WHERE, Pooling

DESIGN = {"altitude": 800, "inclination": 85, "walker": "6/3/1", "half_angle": 50, "days": 4}
DESIGN |= {"downlink": [SVALBARD], "deadline": 9, "percentile": 90, "metrics": list(METRICS)}
SITES = [{"latitude": 10 * number, "longitude": 70 * number} for number in range(4)]


def test_a_cell_and_a_result_have_a_field_for_each_row():
    assert set(METRICS) <= set(CELL.names) & {field.name for field in fields(fr.Result)}


@pytest.mark.parametrize("method", ["auto", "grid"])
@pytest.mark.parametrize(
    "target", [{"latitude": 40, "longitude": 3}, {"region": "lat 40..41 lon 0..2"}], ids=str
)
def test_only_the_results_that_survive_a_loss_have_values(target, method):
    design = DESIGN | target | {"method": method}
    swept = fr.sweep(**design, lost=[0, 1])
    result = fr.revisit(**design, lost=1)
    printed = repr(pickle.loads(pickle.dumps(result))).split()
    for name, metric in METRICS.items():
        whole, after_loss = swept[name].values
        assert np.isfinite(whole) and np.isfinite(after_loss) == metric.survives_loss, name
        assert getattr(result, name) == pytest.approx(after_loss, nan_ok=True), name
        assert (name in printed) == metric.survives_loss, name


@pytest.mark.parametrize("name", [name for name in METRICS if name not in WHERE])
def test_a_result_asked_for_alone_is_pooled_as_its_row_says(name):
    each = fr.sweep(**DESIGN, sites=SITES)[name].values
    alone = DESIGN | {"metrics": name, "designs": [{"sites": SITES}]}
    pooled = fr.sweep(**alone)[name].item()
    pooling = METRICS[name].pooling
    if pooling is Pooling.FROM_TOTALS:
        assert each.min() < pooled < each.max()
    else:
        pool = {Pooling.MEAN: np.mean, Pooling.LEAST: np.min}.get(pooling, np.max)
        assert pooled == pytest.approx(pool(each))
