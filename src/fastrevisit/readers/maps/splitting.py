"""`split_by`: a file's polygons in groups, by the value of one property."""

from collections.abc import Iterable
from typing import Any

from ...errors import InputError, caution, refuse, show, suggestion
from ...text.spelling import exact_text, key_name
from ...text.values import unwrapped
from .feature import Feature

MOST_REGIONS = 100_000
_MOST_SUGGESTED = 30


def _keys_meant(polygons: list[Feature], split_by: str) -> list[str]:
    """Return the keys of the property that `split_by` names.

    That is the key as it is typed, or else all its spellings, as layers may differ in case.
    """
    keys = dict.fromkeys(str(key) for feature in polygons for key in feature.properties)
    if split_by in keys:
        return [split_by]
    alike = [key for key in keys if key_name(key) == key_name(split_by)]
    if alike:
        return alike
    if not keys:
        raise refuse("split_by", split_by, "its polygons have no properties")
    advice = suggestion(split_by, keys)
    if advice.startswith("allowed"):
        advice = f"they have {', '.join(list(keys)[:_MOST_SUGGESTED])}"
    raise refuse("split_by", split_by, f"its polygons have no such property; {advice}")


def _label_of(value: Any) -> str:
    value = unwrapped(value)
    if value is None or value != value:
        return ""
    if isinstance(value, float):  # a column of whole numbers has these, if it has a gap
        return exact_text(value)
    return " ".join(str(value).split())


def features_by_value(
    features: list[Feature], split_by: str, source: str
) -> Iterable[tuple[str, list[Feature]]]:
    """Group the polygons by their value of the property `split_by`, in order of first mention.

    Notices name the `source`; errors leave that to the caller.
    """
    polygons = [feature for feature in features if feature.shape.geom_type.endswith("Polygon")]
    if not polygons:
        raise InputError("holds no polygon to split; for a result at each point, give it as sites")
    if left_out := len(features) - len(polygons):
        caution(f"{source}: only polygons count, so other features are left out: {left_out:,}")

    keys = _keys_meant(polygons, split_by)
    groups: dict[str, list[Feature]] = {}
    for feature in polygons:
        labels = (_label_of(feature.properties.get(key)) for key in keys)
        groups.setdefault(next(filter(None, labels), ""), []).append(feature)
    if len(groups) > MOST_REGIONS:
        problem = f"that makes {len(groups):,} regions, and there can be {MOST_REGIONS:,}"
        raise refuse("split_by", split_by, problem)

    without_value = f"no {split_by}"
    if "" in groups:  # leaving them out would shrink what a requirement covers
        caution(
            f"{source}: the polygons with no {split_by} make one more region, "
            f"{show(without_value)}: {len(groups['']):,} of {len(polygons):,}"
        )
    return [(label or without_value, group) for label, group in groups.items()]
