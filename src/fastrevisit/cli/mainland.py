"""A line for a country whose worst place is far from its mainland."""

from math import isnan

from ..readers.maps.countries import MAINLAND, country_named
from ..study.regions.region import Region, country_region
from ..study.study import Study

_OFF_THE_COAST = 0.2  # degrees


def _is_overseas(region: Region, latitude: float, longitude: float) -> bool:
    """Return whether a region is a country, and a place is in it but outside its mainland.

    The longitude is NaN for a whole circle of latitude.
    """
    name = region.label
    if name.startswith(MAINLAND) or country_named(name) != name or country_region(name) != region:
        return False
    import shapely

    if isnan(longitude):
        place = shapely.LineString([(-180, latitude), (180, latitude)])
    else:
        place = shapely.MultiPoint([(longitude + turn, latitude) for turn in (-360, 0, 360)])
    # A worst place may lie a little outside the coast, so the nearest part counts.
    to_country = region.outline().distance(place)
    to_mainland = country_region(MAINLAND + name).outline().distance(place)
    return to_country < min(to_mainland, _OFF_THE_COAST)


def mainland_hint(study: Study, latitude: float | None, longitude: float | None) -> str:
    """Return a hint if the worst place is outside the mainland of a country in the study, or ""."""
    if not study.gives("region") or latitude is None or longitude is None or isnan(latitude):
        return ""
    regions = study.value("region")
    for region in [regions] if isinstance(regions, Region) else regions:
        if region.extent.wkb and _is_overseas(region, latitude, longitude):
            return (
                f"The worst place is outside the mainland of {region}. To leave out such far "
                f'parts, give --region "{MAINLAND}{region}".'
            )
    return ""
