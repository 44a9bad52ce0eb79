"""Every access of one design, as a table."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError, caution, in_bytes, refuse
from ..kernels.runtime import records
from ..kernels.runtime.job import Job
from ..planner.encoding import FIELD_OF, encode_longitudes, encode_site_list
from ..planner.jobs.assembly import make_job, with_last_axis
from ..planner.orbits.resolving import refuse_impossible_orbits
from ..runners.machine.limits import usable_memory
from ..study.checks.combination import check_combination
from ..study.checks.delivery import OF_REQUESTS
from ..study.parsing import parse_values
from ..study.schema.axes import parse_scalar_or_axis
from ..study.schema.parameters import PARAMETERS
from ..study.study import Study
from ..study.window import SHORT_WINDOW
from .access_deliveries import delivery_columns
from .access_details import detail_columns
from .keywords import takes_inputs

if TYPE_CHECKING:
    import pandas as pd

BYTES_A_ROW = 200  # at the peak, while the table is sorted
BYTES_OF_DETAILS = 120  # more for each row: the kernel's results, and the table's copy of them
BYTES_OF_DELIVERY = 80
FIRST_ROOM = 1 << 21  # rows. A longer table is counted first, and then listed


def _over_sites(study: Study, job: Job) -> tuple[Job, dict[str, np.ndarray]]:
    """Return the job with the study's sites added, and the table's first columns for each site."""
    if study.sites:
        sites = study.sites
        columns = {
            "site": np.array(sites.names, object),
            "latitude": sites.latitudes,
            "longitude": sites.longitudes,
        }
        return with_last_axis(job, FIELD_OF["site"], encode_site_list(sites)), columns
    if study.has_longitudes:
        radians, places = encode_longitudes(study.value("longitude"))
        if len(radians) < len(places):
            raise refuse(
                "longitude",
                study.value("longitude").tolist(),
                "names one site twice, 360 degrees apart",
            )
        longitudes = np.empty(len(radians))
        longitudes[places] = study.value("longitude")
        return job._replace(sites=radians), {"longitude": longitudes}
    step = study.value("longitude_step")
    longitudes = parse_scalar_or_axis(
        PARAMETERS["longitude"], {"start": 0, "stop": 360, "step": step}
    )
    return job, {"longitude": longitudes[: records.count_longitudes(step)]}


def _refuse_too_many(count: int, bytes_a_row: int, study: Study) -> None:
    size = count * bytes_a_row
    if size <= usable_memory():
        return
    if study.sites:
        remedy = "fewer sites or days"
    else:
        remedy = "a longitude, a larger longitude_step or fewer days"
    problem = f"that is {count:,} accesses, which need {in_bytes(size)} of memory"
    raise InputError(f"{problem}; give {remedy}")


def _list_accesses(study: Study, bytes_a_row: int) -> tuple[Job, np.ndarray, dict[str, np.ndarray]]:
    """Return the job, its `Access` records in no order, and the columns that describe each site."""
    from ..runners.local import Runner

    job = make_job(study, ("accesses_per_day",))
    # The gaps between satellites are not wanted.
    job = job._replace(needs=job.needs._replace(grid=False))
    job, sites = _over_sites(study, job)

    runner = Runner()
    table = np.empty(FIRST_ROOM, records.ACCESS)
    runner.visibly(partial(runner.run, job, table))
    count = runner.listed
    _refuse_too_many(count, bytes_a_row, study)
    if count > len(table):
        table = np.empty(count, records.ACCESS)
        runner.visibly(partial(runner.run, job, table))
    return job, table[:count], sites


def _checked_study(design: dict[str, Any]) -> Study:
    """Return the study of these keywords, refusing a design that has no one list of accesses."""
    values = parse_values(design, sweepable=("longitude",))
    # The table is a list of dates, not a verdict on the design, so a short window will do.
    study = check_combination(values, window=lambda _: SHORT_WINDOW)
    if not study.has_target:
        raise InputError(
            "accesses need a target and a sensor; to list the contacts of some stations, give "
            "them as sites, with a min_elevation"
        )
    if study.value("method") == "continuous":
        problem = 'it finds gaps, and has no accesses to list; use "auto" or "grid"'
        raise refuse("method", "continuous", problem)
    if study.regions:
        problem = "accesses are listed for single places; give sites or a latitude"
        raise refuse("region", str(study.value("region")), problem)
    if study.has_losses:
        problem = "each wait has its own worst loss, so there is no one list of accesses"
        raise refuse("lost", study.value("lost"), problem)
    unused = [name for name in OF_REQUESTS if study.gives(name)]
    if unused:
        caution(
            f"a table of accesses has no requests, so it takes no account of {' or '.join(unused)}"
        )
    refuse_impossible_orbits(study)
    return study


def _satellite_names(study: Study) -> np.ndarray | None:
    """Return the satellites' names, indexed by their numbers, or None if none has a name."""
    if not study.fleet.rows:
        return None
    members = study.members()
    if not any("name" in member for member in members):
        return None
    names = [member.get("name", "") for member in members]
    if study.has_pattern:  # the design's own come first
        names = [""] * study.value("walker").satellites + names
    return np.array(names, object)


def _as_times(hours: np.ndarray, study: Study) -> "pd.DatetimeIndex":
    import pandas as pd

    opening = np.datetime64(study.value("start").utc, "us")
    milliseconds = np.where(np.isfinite(hours), hours * 3.6e6, np.nan)  # which becomes NaT
    elapsed = milliseconds.round().astype("timedelta64[ms]")
    return pd.DatetimeIndex(opening + elapsed, tz="UTC")


@takes_inputs(sweepable=("longitude",))
def accesses(*, details: bool = False, **design: Any) -> "pd.DataFrame":
    """List every interval in which one satellite sees one site, cut at the window's ends.

    Takes the parameters of `revisit`, but no `region` or `lost`; `days` is 60 unless it is given.
    Give `sites`, or a `latitude` with one `longitude` or several; without it, the longitudes are
    the grid's, every `longitude_step` from 0. The rows are in order of site or longitude, then of
    start:

    site, latitude        only with `sites`
    longitude             degrees
    satellite             from 0: by plane and then by slot, and then in the order of the fleet
    name                  only if the list of `satellites` has names
    start, end            hours into the window; equal for a swath or a radar
    start_utc, end_utc    the same as times

    A `downlink` adds these, for a look at the start of the access:

    delivery              hours into the window; infinite if the window ends first
    delivery_utc          the same as a time, or NaT
    station               its name, or empty

    `details=True` adds `duration`, in seconds, and these at the access's highest elevation:

    peak_utc              when that is; at an end, if the access is cut short of its peak
    max_elevation         degrees above the WGS84 horizon
    range                 km
    off_nadir_angle       degrees at the satellite, from the Earth's centre to the site
    sun_elevation         degrees at the site, without refraction
    direction             "ascending" or "descending", by geocentric latitude
    """
    if not isinstance(details, bool | np.bool_):
        raise refuse("details", details, "must be True or False")
    study = _checked_study(design)
    bytes_a_row = BYTES_A_ROW
    if details:
        bytes_a_row += BYTES_OF_DETAILS
    if study.downlink:
        bytes_a_row += BYTES_OF_DELIVERY
    job, table, sites = _list_accesses(study.with_values(method="grid"), bytes_a_row)
    import pandas as pd

    site_order = table["site"]
    if not study.sites:
        site_order = sites["longitude"][site_order]
    table = table.take(np.lexsort((table["satellite"], table["start"], site_order)))

    columns: dict[str, Any] = {name: column[table["site"]] for name, column in sites.items()}
    columns["satellite"] = table["satellite"]
    names = _satellite_names(study)
    if names is not None:
        columns["name"] = names[table["satellite"]]
    columns["start"] = table["start"]
    columns["end"] = table["end"]
    columns["start_utc"] = _as_times(table["start"], study)
    columns["end_utc"] = _as_times(table["end"], study)
    if study.downlink:
        columns |= delivery_columns(job, study.downlink, table)
        columns["delivery_utc"] = _as_times(columns["delivery_utc"], study)
    if details:
        if study.sites:
            latitudes = sites["latitude"]
        else:
            latitudes = study.value("latitude")
        columns |= detail_columns(job, latitudes, sites["longitude"], table)
        columns["peak_utc"] = _as_times(columns["peak_utc"], study)

    frame = pd.DataFrame(columns)
    frame.attrs = {name: str(study.value(name)) for name in ("start", "ltan")}
    frame.attrs["days"] = study.value("days")
    return frame
