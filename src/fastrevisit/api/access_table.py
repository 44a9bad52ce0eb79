"""Every access of one design, as a table."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..design.axes import parse_scalar_or_axis
from ..design.errors import InputError, in_bytes, refuse
from ..design.parameters import PARAMETERS
from ..design.study import Values, check_combination, parse_values, value_of
from ..kernels.runtime import records
from ..planner.encoding import encode_sites, make_job
from ..planner.limits import usable_memory
from ..planner.orbits import refuse_impossible_orbits

if TYPE_CHECKING:
    import pandas as pd

BYTES_A_ROW = 200  # at the peak, while the table is sorted


def _list_accesses(values: Values) -> tuple[np.ndarray, np.ndarray]:
    """Rows of site, satellite, start and end; and each site's longitude."""
    from ..runners.local import Runner

    job, runner = make_job(values, ("accesses_per_day",)), Runner(threads=1)
    job = job._replace(needs=job.needs._replace(grid=False))  # the gaps between satellites are not wanted
    if "longitude" in values:
        sites, places = encode_sites(values["longitude"])
        job, longitudes = job._replace(sites=sites), np.empty(len(sites))
        longitudes[places] = values["longitude"]
        if len(sites) < len(places):
            raise refuse("longitude", values["longitude"].tolist(), "names one site twice, 360 degrees apart")
    else:
        step = value_of(values, "longitude_step")
        longitudes = parse_scalar_or_axis(PARAMETERS["longitude"], {"start": 0, "stop": 360, "step": step})
        longitudes = longitudes[: records.count_longitudes(step)]
    rates = runner.run_interruptibly(job)[:, records.OUTPUTS.index("accesses_per_day")]
    count = round(rates.mean() * len(longitudes) * value_of(values, "days"))
    if count * BYTES_A_ROW > usable_memory():
        raise InputError(
            f"that is {count:,} accesses, which need {in_bytes(count * BYTES_A_ROW)} of memory; "
            "give a longitude, a larger longitude_step or fewer days"
        )
    table = np.empty((count, 4))
    if count:
        runner.run_interruptibly(job, table)
    return table, longitudes


def accesses(**design: Any) -> "pd.DataFrame":
    """Every interval in which one satellite sees one site, cut at the window's ends.

    Takes the parameters of `revisit`. `longitude` may be one site or several; without it, the sites are
    the grid's, every `longitude_step` from 0. The rows are in order of longitude, then of start:

    longitude             degrees
    satellite             from 0: by plane and then by slot, or in the order of the list
    name                  only if the list of `satellites` has names
    start, end            hours into the window; equal for a swath or a radar
    start_utc, end_utc    the same as times
    """
    values = check_combination(parse_values(design, sweepable=("longitude",)))
    if values.get("method") == "continuous":
        raise refuse("method", "continuous", 'it has no single longitudes to list; use "auto" or "grid"')
    refuse_impossible_orbits(values)
    table, longitudes = _list_accesses(values | {"method": "grid"})
    import pandas as pd

    longitude = longitudes[table[:, 0].astype(int)]
    order = np.lexsort((table[:, 1], table[:, 2], longitude))
    satellite, start, end = table[order, 1].astype(np.int64), table[order, 2], table[order, 3]
    frame = pd.DataFrame({"longitude": longitude[order], "satellite": satellite, "start": start, "end": end})
    if any("name" in member for member in values.get("satellites", ())):
        frame.insert(
            2, "name", np.array([member.get("name", "") for member in values["satellites"]], object)[satellite]
        )
    opening = np.datetime64(value_of(values, "start"), "us")
    for column, hours in (("start_utc", start), ("end_utc", end)):
        frame[column] = pd.DatetimeIndex(opening + (hours * 3.6e6).round().astype("timedelta64[ms]"), tz="UTC")
    frame.attrs = {"start": value_of(values, "start"), "ltan": value_of(values, "ltan")}
    return frame
