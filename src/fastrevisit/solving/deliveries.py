"""Running a job that has stations or clouds. See "Deliveries" in kernels/README.md.

The job runs as usual, for the results that are about looks. Then each network's contacts are found,
and the grid method runs again with them, to find waits for a delivery.
"""

from collections.abc import Iterator

import numpy as np

from ..kernels.runtime.job import Job
from ..kernels.runtime.records import FIELD, FIRST_LOOK, GRID, NO_SUCH_ORBIT, OK
from ..kernels.runtime.work import (
    WANT_CONTACTS,
    WANT_DEADLINE,
    WANT_LONGEST_DELIVERY,
    WANT_PERCENTILE_WAIT,
    WANT_STATIONS,
    WANT_UNDER_CLOUDS,
    WANT_WORST_SAMPLE,
)
from ..planner.jobs.assembly import fields_of, with_axes
from ..planner.jobs.needs import needs_on_grid
from ..planner.jobs.networks import contacts_a_station, networks_of
from ..runners.local import Runner
from ..study.schema.metrics import (
    METRICS,
    OF_A_NETWORK,
    OF_THE_WORST_SAMPLE,
    Pooling,
    metrics_where,
)
from ..study.sites.site_list import cloud_covers_at
from .contacts import (
    CONTACTS_AT_ONCE,
    Contacts,
    contact_hours_a_day,
    find_contacts,
    longest_contact_gaps,
    unreached_links,
)
from .pooling import finish_deliveries, leave_some_late

DESIGNS_AT_ONCE = 4096
# What the grid finds with contacts: the results about requests, and the totals behind their means.
_OF_REQUESTS = metrics_where(
    lambda metric: (
        metric.comes_with and metric.pooling in (Pooling.GREATEST, Pooling.LEAST, Pooling.MEAN)
    )
)
_UNDER_CLOUDS = metrics_where(lambda metric: metric.work & WANT_UNDER_CLOUDS)
_TIMES = (
    *(name for name in _OF_REQUESTS if METRICS[name].is_time),
    "served_delivery",
    "delivery_floor",
)
_SHARES = (*(name for name in _OF_REQUESTS if not METRICS[name].is_time), "served_share")


def _has_target(job: Job) -> bool:
    return job.needs.continuous or job.needs.grid


def _batches(
    runner: Runner, job: Job, designs: np.ndarray, chosen: np.ndarray
) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Yield the chosen designs in batches whose contacts fit in memory together.

    Each has its designs' indices, its networks, and the number of each design's network.
    """
    indices = np.flatnonzero(chosen)
    if not len(indices):
        return
    networks, numbers = networks_of(designs[indices])
    most_contacts = contacts_a_station(job, networks).max() * max(len(job.stations), 1)
    size = max(CONTACTS_AT_ONCE // most_contacts, runner.threads)
    for first in range(0, len(networks), size):
        is_in_batch = (first <= numbers) & (numbers < first + size)
        yield indices[is_in_batch], networks[first : first + size], numbers[is_in_batch] - first


def _deliver(
    runner: Runner, job: Job, designs: np.ndarray, found: Contacts, networks: np.ndarray
) -> np.ndarray:
    """Run the designs on the grid with their contacts, and return cells [design, site].

    The cells' waits are for a delivery. `networks` has the number of each design's network.
    """
    designs[:, FIELD["first_contact_list"]] = found.first_lists[networks]
    if not job.wanted & WANT_UNDER_CLOUDS:  # then the days need not be told apart
        designs[:, FIELD["cloud_cover"]] = 0.0
    job = job._replace(wanted=job.wanted & WANT_PERCENTILE_WAIT, methods=np.array([GRID]))
    needs = needs_on_grid(job)._replace(ranking=True)
    job = job._replace(needs=needs, contacts=found.contacts, contact_bounds=found.bounds)
    return runner.run(with_axes(job, [(0, designs)], on_grid=True)).reshape(len(designs), -1)


def _add_clouds(runner: Runner, job: Job, designs: np.ndarray, cells: np.ndarray) -> None:
    """Write the shares on time again for the designs under clouds, in a job that has no stations.

    Without stations, clouds change no other result.
    """
    clouds = designs[:, FIELD["cloud_cover"]]
    has_on_time = (cells["status"][:, 0] != NO_SUCH_ORBIT) & (designs[:, FIELD["lost"]] == 0)
    job = job._replace(wanted=WANT_UNDER_CLOUDS)
    for indices, networks, numbers in _batches(runner, job, designs, (clouds > 0) & has_on_time):
        found = find_contacts(runner, job, networks)
        delivered = _deliver(runner, job, designs[indices], found, numbers)
        for name in _UNDER_CLOUDS:
            cells[name][indices] = delivered[name]


def _is_worth_serving(job: Job, designs: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """Return whether each design's deliveries are wanted, and not yet known to be too late.

    A delivery follows a look. So if the look is too late, the longest wait for a delivery is too.
    """
    if not job.wanted & (WANT_LONGEST_DELIVERY | WANT_DEADLINE | WANT_WORST_SAMPLE):
        return np.zeros(len(designs), bool)
    soonest = cells["max_revisit"].min(axis=1)
    is_within_limit = soonest <= designs[:, FIELD["give_up_above"]]
    if job.wanted & WANT_DEADLINE:  # even with holes, some requests may be on time
        return is_within_limit
    return is_within_limit & (soonest < np.inf)


def _write_network(
    job: Job, found: Contacts, networks: np.ndarray, cells: np.ndarray, numbers: np.ndarray
) -> None:
    """Write into cells [design, site] what their networks, of these numbers, have in common."""
    results = {"unreached_links": unreached_links(found)}
    if job.wanted & WANT_CONTACTS:
        results["max_contact_gap"] = longest_contact_gaps(found, networks)
        results["contact_per_day"] = contact_hours_a_day(found, job, networks)
    if not _has_target(job):
        results |= {name: found.cells[name] for name in ("status", "altitude", "inclination")}
    for name, values in results.items():
        cells[name] = values[numbers, np.newaxis]


def _add_stations(runner: Runner, job: Job, designs: np.ndarray, cells: np.ndarray) -> None:
    """Write the results about contacts and deliveries into the designs' cells [design, site]."""
    for name in (*_TIMES, *OF_A_NETWORK):  # as for a design that serves nothing
        cells[name] = np.inf
    for name in _SHARES:
        cells[name] = 0.0

    is_worth_serving = _is_worth_serving(job, designs, cells)
    if job.needs.band:  # a search cannot bound a first look's delivery, so the samples must give it
        is_first_look = designs[:, FIELD["served_by"]] == FIRST_LOOK
        cells["max_delivery_time"][is_first_look] = 0.0
        cells["always_on_time"][is_first_look] = 1.0
        is_worth_serving &= ~is_first_look
    is_possible = cells["status"][:, 0] != NO_SUCH_ORBIT
    # Only a design that has missed a limit is spared its contacts: no notice is given of those.
    has_no_limit = designs[:, FIELD["give_up_above"]] == np.inf
    chosen = is_possible & (is_worth_serving | has_no_limit)
    for indices, networks, numbers in _batches(runner, job, designs, chosen):
        found = find_contacts(runner, job, networks)
        batch = cells[indices]
        _write_network(job, found, networks, batch, numbers)
        served = is_worth_serving[indices] & (batch["unreached_links"][:, 0] == 0)
        if served.any():
            delivered = _deliver(runner, job, designs[indices[served]], found, numbers[served])
            for name in (*_TIMES, *_SHARES):
                batch[name][served] = delivered[name]
        cells[indices] = batch

    is_impossible = cells["status"] == NO_SUCH_ORBIT
    for name in (*_TIMES, *_SHARES, *OF_A_NETWORK):
        cells[name][is_impossible] = np.nan
    cells["unreached_links"][is_impossible] = 0
    if job.wanted & WANT_LONGEST_DELIVERY:
        # The continuous method sees between the grid's longitudes.
        finish_deliveries(cells, cells["max_revisit"])
        leave_some_late(cells, cells["max_delivery_time"] > designs[:, [FIELD["deadline"]]])


def _run_for_looks(runner: Runner, job: Job) -> np.ndarray:
    """Run a job, and make the worst sample's results NaN where the grid has not found them."""
    cells = runner.run(job)
    if job.wanted & WANT_WORST_SAMPLE:
        for name in OF_THE_WORST_SAMPLE:
            cells[name][cells["method"] != GRID] = np.nan
    return cells


def solve(runner: Runner, job: Job) -> np.ndarray:
    """Return a job's cells as `Runner.run` does, with the results of its stations and clouds.

    Those of the worst sample may be left NaN, for worst_samples.py.
    """
    if not job.needs.stations_or_clouds:
        return _run_for_looks(runner, job)
    has_stations = len(job.stations) > 0
    wanted_of_looks = job.wanted & ~WANT_STATIONS
    if has_stations:
        wanted_of_looks &= ~(WANT_DEADLINE | WANT_WORST_SAMPLE)
    all_cells = _run_for_looks(runner, job._replace(wanted=wanted_of_looks))
    all_cells["unreached_links"] = 0
    if not _has_target(job):
        all_cells["status"] = OK

    by_design = all_cells.reshape(job.designs, -1)
    for first in range(0, job.designs, DESIGNS_AT_ONCE):
        cells = by_design[first : first + DESIGNS_AT_ONCE]
        designs = fields_of(job, first + np.arange(len(cells)))
        clouds = designs[:, FIELD["cloud_cover"]]
        clouds[:] = cloud_covers_at(designs[:, FIELD["site_cloud_cover"]], clouds)
        if has_stations:
            _add_stations(runner, job, designs, cells)
        elif job.wanted & WANT_UNDER_CLOUDS:
            _add_clouds(runner, job, designs, cells)
    return all_cells
