# Written by `make stub` from the table of inputs and the functions. Do not edit.

from collections.abc import Iterable, Mapping
from datetime import date, time
from os import PathLike
from typing import Any, Literal

import numpy as np
import pandas as pd
import xarray as xr

from ._version import __version__ as __version__
from .api.outlines import outline as outline
from .api.repeats import repeat_orbits as repeat_orbits
from .api.result import Result as Result
from .errors import InputError as InputError
from .plots.plot import plot as plot
from .readers.element_sets.elements import Satrecord, SkyfieldSatellite
from .store.netcdf import load as load
from .study.regions.region import GeoInterface

__all__ = [
    "InputError",
    "Result",
    "__version__",
    "accesses",
    "constellation",
    "export",
    "load",
    "outline",
    "plot",
    "repeat_orbits",
    "revisit",
    "smallest_constellation",
    "sweep",
    "sweep_file",
]

def accesses(
    *,
    details: bool = False,
    altitude: float | str | None = None,
    repeat: str | None = None,
    inclination: float | str | None = None,
    eccentricity: float | str | None = None,
    argument_of_perigee: float | str | None = None,
    walker: str | None = None,
    raan_spread: float | str | None = None,
    phase_error: float | str | None = None,
    altitude_error: float | str | None = None,
    draw: float | str | None = None,
    lost: float | str | None = None,
    drag: Literal["on", "off"] | str | None = None,
    frame: Literal["date", "J2000"] | str | None = None,
    latitude: float | str | None = None,
    longitude: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    region: str | PathLike[str] | Mapping[str, Any] | GeoInterface | pd.DataFrame | None = None,
    half_angle: float | str | None = None,
    min_elevation: float | str | None = None,
    swath: float | str | None = None,
    min_incidence: float | str | None = None,
    max_incidence: float | str | None = None,
    max_range: float | str | None = None,
    look: Literal["both", "left", "right"] | str | None = None,
    off_nadir: float | str | None = None,
    passes: Literal["both", "ascending", "descending"] | str | None = None,
    min_sun_elevation: float | str | None = None,
    max_sun_elevation: float | str | None = None,
    min_in_view: float | str | None = None,
    min_duration: float | str | None = None,
    station_elevation: float | str | None = None,
    min_contact: float | str | None = None,
    deadline: float | str | None = None,
    cloud_cover: float | str | None = None,
    percentile: float | str | None = None,
    served_by: Literal["soonest", "first_look"] | str | None = None,
    days: float | str | None = None,
    start: str | date | np.datetime64 | None = None,
    ltan: str | time | int | None = None,
    ltdn: str | time | int | None = None,
    latitude_step: float | str | None = None,
    longitude_step: float | str | None = None,
    footprint: Literal["exact", "ellipse"] | str | None = None,
    method: Literal["auto", "grid", "continuous"] | str | None = None,
    split_by: str | None = None,
    satellites: str
    | PathLike[str]
    | pd.DataFrame
    | Satrecord
    | SkyfieldSatellite
    | Iterable[Mapping[str, Any] | str | PathLike[str] | Satrecord | SkyfieldSatellite]
    | None = None,
    alongside: str
    | PathLike[str]
    | pd.DataFrame
    | Satrecord
    | SkyfieldSatellite
    | Iterable[Mapping[str, Any] | str | PathLike[str] | Satrecord | SkyfieldSatellite]
    | None = None,
    only: str | int | Iterable[str | int] | None = None,
    sites: str
    | PathLike[str]
    | pd.DataFrame
    | GeoInterface
    | Mapping[str, Any]
    | Iterable[Mapping[str, Any]]
    | None = None,
    uplink: str
    | PathLike[str]
    | pd.DataFrame
    | GeoInterface
    | Mapping[str, Any]
    | Iterable[Mapping[str, Any]]
    | None = None,
    downlink: str
    | PathLike[str]
    | pd.DataFrame
    | GeoInterface
    | Mapping[str, Any]
    | Iterable[Mapping[str, Any]]
    | None = None,
) -> pd.DataFrame:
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

    Orbit and constellation:
    altitude              Mean semi-major axis minus 6378.137 km: from 100 to 100,000 km.
    repeat                Instead of an altitude: the orbit whose track closes after REVOLUTIONS in
                          DAYS.
    inclination           Inclination of the orbit: from 0 to 180 degrees, or "sso".
    eccentricity          The perigee must be at least 100 km up: from 0 to under 1. Default: 0.
    argument_of_perigee   At the start; it drifts under J2: from -360 to 360 degrees. Default: 0.
    walker                Satellites/planes/phasing; add " star" to spread the planes over 180
                          degrees. Default: 1/1/0.
    raan_spread           Over which a Walker pattern's planes lie; 360, or 180 for a star: from 0
                          to 360 degrees.
    phase_error           Each satellite starts up to this far from its slot; 180 is no phasing at
                          all: from 0 to 180 degrees. Default: 0.
    altitude_error        Each satellite flies up to this far above or below, so they drift apart:
                          from 0 to 10,000 km. Default: 0.
    draw                  Which random draw of those two errors: from 0 to 1,000,000,000. Default:
                          0.
    lost                  Give the longest wait with the worst choice of this many missing: from 0
                          to 1,000. Default: 0.
    drag                  Off sets the B* of element sets to 0, for orbits that are maintained, and
                          comes with a default window of a year or more. Default: on.
    frame                 Of the elements in a fleet's rows that have an epoch: the equinox of date,
                          or J2000. STK's reports have their own default. Default: date.
    satellites            Instead of one orbit and a Walker pattern: a TLE or OMM file, or a table
                          (CSV or .xlsx) with a row for each satellite.
    alongside             A fleet that already flies, together with the design: a file as for
                          satellites.
    only                  The satellites of a fleet to keep: names, in any case and perhaps with *,
                          or catalogue numbers.

    Target and window:
    latitude              Geodetic latitude of the target circle: from -90 to 90 degrees.
    longitude             One site, instead of the whole circle: from -360 to 360 degrees.
    region                Instead of a latitude: a band "0..60", "global", a box "lat 36..44 lon
                          -9.5..3.5", "land", a country such as "Spain", "ESP" or "mainland Spain",
                          or a file: GeoJSON, KML, KMZ, GeoPackage, shapefile, WKT or a table of
                          vertices.
    days                  Length of the window. By default a year; 60 days for whole circles under
                          one circular orbit, for element sets and for accesses; five years in
                          sizing: over 0, up to 3,660 days.
    start                 Start of the window, UTC unless it has a zone. A fleet that has epochs
                          starts at the newest. Default: 2026-03-20T12:00:00.
    ltan                  Mean local time of the reference ascending node at the start. Default:
                          12:00.
    ltdn                  The same for the descending node.
    split_by              A property of a region's file. Each of its values becomes a region, along
                          an axis.
    sites                 Instead of a latitude: a table of places (CSV, .xlsx or JSON) with a
                          latitude, a longitude and perhaps a name; or a file of points, of any kind
                          that a region takes.

    Sensor:
    half_angle            Half-cone angle about the line to Earth's centre: over 0, up to 90
                          degrees.
    min_elevation         Lowest elevation above the WGS84 horizon: from 0 to under 90 degrees.
    swath                 Full width of a push-broom sensor: over 0, up to 20,000 km.
    min_incidence         Near edge of a side-looking radar: from 0 to under 90 degrees.
    max_incidence         Far edge of a side-looking radar: over 0, up to 90 degrees.
    max_range             Longest slant range: over 0, up to 250,000 km.
    look                  Side of the track that a radar or a swath sees. Default: both.
    off_nadir             Slew added to the edge of a cone or a swath: from 0 to 90 degrees.
                          Default: 0.
    passes                Count only while the satellite's latitude rises, or falls. Default: both.
    min_sun_elevation     Count only while the Sun is this high: from -90 to 90 degrees.
    max_sun_elevation     Count only while the Sun is at most this high: from -90 to 90 degrees.
    min_in_view           A place is covered while at least this many see it: from 1 to 100.
                          Default: 1.
    min_duration          Drop an access that is shorter: from 0 to 1,000,000 seconds. Default: 0.

    Stations and delivery:
    station_elevation     Lowest elevation at a station that has no min_elevation of its own: from 0
                          to under 90 degrees. Default: 5.
    min_contact           Drop a contact with one station that is shorter: from 0 to 1,000,000
                          seconds. Default: 0.
    deadline              A request is on time if it is served within this, which is under the
                          window: from 0 to 87,840 hours.
    cloud_cover           The chance that clouds hide a place all day, but not from a radar; for
                          on_time: from 0 to 1. Default: 0.
    percentile            Adds percentile_wait, the wait that this share of requests do not exceed:
                          from 1 to 100 percent.
    served_by             The satellite that delivers soonest takes a request, or else the first to
                          see the place, as when a terminal sends once. Default: soonest.
    uplink                The ground stations through which a request reaches a satellite: a file as
                          for sites.
    downlink              The ground stations to which a satellite delivers: a file as for sites.
                          With no target or sensor, only their contacts are studied.

    Computation:
    latitude_step         Spacing of a region's latitudes: from 0.001 to 180 degrees. Default: 0.1.
    longitude_step        Spacing of the grid method's longitudes: from 0.001 to 360 degrees.
                          Default: 0.1.
    footprint             Exact on WGS84, or the paper's ellipse. Default: exact.
    method                Auto is continuous wherever that applies. Default: auto.
    """

def constellation(
    *,
    altitude: float | str | None = None,
    repeat: str | None = None,
    inclination: float | str | None = None,
    eccentricity: float | str | None = None,
    argument_of_perigee: float | str | None = None,
    walker: str | None = None,
    raan_spread: float | str | None = None,
    phase_error: float | str | None = None,
    altitude_error: float | str | None = None,
    draw: float | str | None = None,
    frame: Literal["date", "J2000"] | str | None = None,
    start: str | date | np.datetime64 | None = None,
    ltan: str | time | int | None = None,
    ltdn: str | time | int | None = None,
    satellites: str
    | PathLike[str]
    | pd.DataFrame
    | Satrecord
    | SkyfieldSatellite
    | Iterable[Mapping[str, Any] | str | PathLike[str] | Satrecord | SkyfieldSatellite]
    | None = None,
    alongside: str
    | PathLike[str]
    | pd.DataFrame
    | Satrecord
    | SkyfieldSatellite
    | Iterable[Mapping[str, Any] | str | PathLike[str] | Satrecord | SkyfieldSatellite]
    | None = None,
    only: str | int | Iterable[str | int] | None = None,
) -> pd.DataFrame:
    """List a design's satellites, one to a row, with its errors included.

    Takes the keywords of `revisit` that place satellites. Given back as `satellites`, the table
    has the design's results. The rows are in the order of `accesses`:

    name                   such as "plane 0 slot 1"
    altitude, inclination  km and degrees, also for a `repeat` or "sso"
    eccentricity, argument_of_perigee
    raan                   degrees east of the reference node
    phase                  degrees: the argument of perigee plus the mean anomaly, at the start
    ltan                   of the reference node; only if `ltan` or `ltdn` is given
    window_start           the start; only if the rows would otherwise take another

    A fleet's rows keep their other columns, and an element set has its own fields instead.

    Orbit and constellation:
    altitude              Mean semi-major axis minus 6378.137 km: from 100 to 100,000 km.
    repeat                Instead of an altitude: the orbit whose track closes after REVOLUTIONS in
                          DAYS.
    inclination           Inclination of the orbit: from 0 to 180 degrees, or "sso".
    eccentricity          The perigee must be at least 100 km up: from 0 to under 1. Default: 0.
    argument_of_perigee   At the start; it drifts under J2: from -360 to 360 degrees. Default: 0.
    walker                Satellites/planes/phasing; add " star" to spread the planes over 180
                          degrees. Default: 1/1/0.
    raan_spread           Over which a Walker pattern's planes lie; 360, or 180 for a star: from 0
                          to 360 degrees.
    phase_error           Each satellite starts up to this far from its slot; 180 is no phasing at
                          all: from 0 to 180 degrees. Default: 0.
    altitude_error        Each satellite flies up to this far above or below, so they drift apart:
                          from 0 to 10,000 km. Default: 0.
    draw                  Which random draw of those two errors: from 0 to 1,000,000,000. Default:
                          0.
    frame                 Of the elements in a fleet's rows that have an epoch: the equinox of date,
                          or J2000. STK's reports have their own default. Default: date.
    satellites            Instead of one orbit and a Walker pattern: a TLE or OMM file, or a table
                          (CSV or .xlsx) with a row for each satellite.
    alongside             A fleet that already flies, together with the design: a file as for
                          satellites.
    only                  The satellites of a fleet to keep: names, in any case and perhaps with *,
                          or catalogue numbers.

    Target and window:
    start                 Start of the window, UTC unless it has a zone. A fleet that has epochs
                          starts at the newest. Default: 2026-03-20T12:00:00.
    ltan                  Mean local time of the reference ascending node at the start. Default:
                          12:00.
    ltdn                  The same for the descending node.
    """

def export(
    output: str | PathLike[str],
    *,
    altitude: float | str | None = None,
    repeat: str | None = None,
    inclination: float | str | None = None,
    eccentricity: float | str | None = None,
    argument_of_perigee: float | str | None = None,
    walker: str | None = None,
    raan_spread: float | str | None = None,
    phase_error: float | str | None = None,
    altitude_error: float | str | None = None,
    draw: float | str | None = None,
    lost: float | str | None = None,
    drag: Literal["on", "off"] | str | None = None,
    frame: Literal["date", "J2000"] | str | None = None,
    latitude: float | str | None = None,
    longitude: float | str | None = None,
    region: str | PathLike[str] | Mapping[str, Any] | GeoInterface | pd.DataFrame | None = None,
    half_angle: float | str | None = None,
    min_elevation: float | str | None = None,
    swath: float | str | None = None,
    min_incidence: float | str | None = None,
    max_incidence: float | str | None = None,
    max_range: float | str | None = None,
    look: Literal["both", "left", "right"] | str | None = None,
    off_nadir: float | str | None = None,
    passes: Literal["both", "ascending", "descending"] | str | None = None,
    min_sun_elevation: float | str | None = None,
    max_sun_elevation: float | str | None = None,
    min_in_view: float | str | None = None,
    min_duration: float | str | None = None,
    station_elevation: float | str | None = None,
    min_contact: float | str | None = None,
    deadline: float | str | None = None,
    cloud_cover: float | str | None = None,
    percentile: float | str | None = None,
    served_by: Literal["soonest", "first_look"] | str | None = None,
    days: float | str | None = None,
    start: str | date | np.datetime64 | None = None,
    ltan: str | time | int | None = None,
    ltdn: str | time | int | None = None,
    latitude_step: float | str | None = None,
    longitude_step: float | str | None = None,
    footprint: Literal["exact", "ellipse"] | str | None = None,
    method: Literal["auto", "grid", "continuous"] | str | None = None,
    split_by: str | None = None,
    satellites: str
    | PathLike[str]
    | pd.DataFrame
    | Satrecord
    | SkyfieldSatellite
    | Iterable[Mapping[str, Any] | str | PathLike[str] | Satrecord | SkyfieldSatellite]
    | None = None,
    alongside: str
    | PathLike[str]
    | pd.DataFrame
    | Satrecord
    | SkyfieldSatellite
    | Iterable[Mapping[str, Any] | str | PathLike[str] | Satrecord | SkyfieldSatellite]
    | None = None,
    only: str | int | Iterable[str | int] | None = None,
    sites: str
    | PathLike[str]
    | pd.DataFrame
    | GeoInterface
    | Mapping[str, Any]
    | Iterable[Mapping[str, Any]]
    | None = None,
    uplink: str
    | PathLike[str]
    | pd.DataFrame
    | GeoInterface
    | Mapping[str, Any]
    | Iterable[Mapping[str, Any]]
    | None = None,
    downlink: str
    | PathLike[str]
    | pd.DataFrame
    | GeoInterface
    | Mapping[str, Any]
    | Iterable[Mapping[str, Any]]
    | None = None,
) -> None:
    """Write the satellites of `constellation` to a file, whose ending gives its format.

    .csv          its rows, with an epoch and an inertial `raan`
    .tle          two-line element sets, each under its name
    .json, .xml   Orbit Mean-Elements Messages (OMM)

    An element set is fitted to each designed orbit over the 14 days from `start`, with no drag and
    a stand-in number. A fleet's own element sets are kept. It takes the keywords of `revisit`, and
    ignores those that do not move a satellite, such as the target and the sensor.

    Orbit and constellation:
    altitude              Mean semi-major axis minus 6378.137 km: from 100 to 100,000 km.
    repeat                Instead of an altitude: the orbit whose track closes after REVOLUTIONS in
                          DAYS.
    inclination           Inclination of the orbit: from 0 to 180 degrees, or "sso".
    eccentricity          The perigee must be at least 100 km up: from 0 to under 1. Default: 0.
    argument_of_perigee   At the start; it drifts under J2: from -360 to 360 degrees. Default: 0.
    walker                Satellites/planes/phasing; add " star" to spread the planes over 180
                          degrees. Default: 1/1/0.
    raan_spread           Over which a Walker pattern's planes lie; 360, or 180 for a star: from 0
                          to 360 degrees.
    phase_error           Each satellite starts up to this far from its slot; 180 is no phasing at
                          all: from 0 to 180 degrees. Default: 0.
    altitude_error        Each satellite flies up to this far above or below, so they drift apart:
                          from 0 to 10,000 km. Default: 0.
    draw                  Which random draw of those two errors: from 0 to 1,000,000,000. Default:
                          0.
    lost                  Give the longest wait with the worst choice of this many missing: from 0
                          to 1,000. Default: 0.
    drag                  Off sets the B* of element sets to 0, for orbits that are maintained, and
                          comes with a default window of a year or more. Default: on.
    frame                 Of the elements in a fleet's rows that have an epoch: the equinox of date,
                          or J2000. STK's reports have their own default. Default: date.
    satellites            Instead of one orbit and a Walker pattern: a TLE or OMM file, or a table
                          (CSV or .xlsx) with a row for each satellite.
    alongside             A fleet that already flies, together with the design: a file as for
                          satellites.
    only                  The satellites of a fleet to keep: names, in any case and perhaps with *,
                          or catalogue numbers.

    Target and window:
    latitude              Geodetic latitude of the target circle: from -90 to 90 degrees.
    longitude             One site, instead of the whole circle: from -360 to 360 degrees.
    region                Instead of a latitude: a band "0..60", "global", a box "lat 36..44 lon
                          -9.5..3.5", "land", a country such as "Spain", "ESP" or "mainland Spain",
                          or a file: GeoJSON, KML, KMZ, GeoPackage, shapefile, WKT or a table of
                          vertices.
    days                  Length of the window. By default a year; 60 days for whole circles under
                          one circular orbit, for element sets and for accesses; five years in
                          sizing: over 0, up to 3,660 days.
    start                 Start of the window, UTC unless it has a zone. A fleet that has epochs
                          starts at the newest. Default: 2026-03-20T12:00:00.
    ltan                  Mean local time of the reference ascending node at the start. Default:
                          12:00.
    ltdn                  The same for the descending node.
    split_by              A property of a region's file. Each of its values becomes a region, along
                          an axis.
    sites                 Instead of a latitude: a table of places (CSV, .xlsx or JSON) with a
                          latitude, a longitude and perhaps a name; or a file of points, of any kind
                          that a region takes.

    Sensor:
    half_angle            Half-cone angle about the line to Earth's centre: over 0, up to 90
                          degrees.
    min_elevation         Lowest elevation above the WGS84 horizon: from 0 to under 90 degrees.
    swath                 Full width of a push-broom sensor: over 0, up to 20,000 km.
    min_incidence         Near edge of a side-looking radar: from 0 to under 90 degrees.
    max_incidence         Far edge of a side-looking radar: over 0, up to 90 degrees.
    max_range             Longest slant range: over 0, up to 250,000 km.
    look                  Side of the track that a radar or a swath sees. Default: both.
    off_nadir             Slew added to the edge of a cone or a swath: from 0 to 90 degrees.
                          Default: 0.
    passes                Count only while the satellite's latitude rises, or falls. Default: both.
    min_sun_elevation     Count only while the Sun is this high: from -90 to 90 degrees.
    max_sun_elevation     Count only while the Sun is at most this high: from -90 to 90 degrees.
    min_in_view           A place is covered while at least this many see it: from 1 to 100.
                          Default: 1.
    min_duration          Drop an access that is shorter: from 0 to 1,000,000 seconds. Default: 0.

    Stations and delivery:
    station_elevation     Lowest elevation at a station that has no min_elevation of its own: from 0
                          to under 90 degrees. Default: 5.
    min_contact           Drop a contact with one station that is shorter: from 0 to 1,000,000
                          seconds. Default: 0.
    deadline              A request is on time if it is served within this, which is under the
                          window: from 0 to 87,840 hours.
    cloud_cover           The chance that clouds hide a place all day, but not from a radar; for
                          on_time: from 0 to 1. Default: 0.
    percentile            Adds percentile_wait, the wait that this share of requests do not exceed:
                          from 1 to 100 percent.
    served_by             The satellite that delivers soonest takes a request, or else the first to
                          see the place, as when a terminal sends once. Default: soonest.
    uplink                The ground stations through which a request reaches a satellite: a file as
                          for sites.
    downlink              The ground stations to which a satellite delivers: a file as for sites.
                          With no target or sensor, only their contacts are studied.

    Computation:
    latitude_step         Spacing of a region's latitudes: from 0.001 to 180 degrees. Default: 0.1.
    longitude_step        Spacing of the grid method's longitudes: from 0.001 to 360 degrees.
                          Default: 0.1.
    footprint             Exact on WGS84, or the paper's ellipse. Default: exact.
    method                Auto is continuous wherever that applies. Default: auto.
    """

def revisit(
    *,
    metrics: str | Iterable[str] | None = None,
    threads: int | None = None,
    altitude: float | str | None = None,
    repeat: str | None = None,
    inclination: float | str | None = None,
    eccentricity: float | str | None = None,
    argument_of_perigee: float | str | None = None,
    walker: str | None = None,
    raan_spread: float | str | None = None,
    phase_error: float | str | None = None,
    altitude_error: float | str | None = None,
    draw: float | str | None = None,
    lost: float | str | None = None,
    drag: Literal["on", "off"] | str | None = None,
    frame: Literal["date", "J2000"] | str | None = None,
    latitude: float | str | None = None,
    longitude: float | str | None = None,
    region: str | PathLike[str] | Mapping[str, Any] | GeoInterface | pd.DataFrame | None = None,
    half_angle: float | str | None = None,
    min_elevation: float | str | None = None,
    swath: float | str | None = None,
    min_incidence: float | str | None = None,
    max_incidence: float | str | None = None,
    max_range: float | str | None = None,
    look: Literal["both", "left", "right"] | str | None = None,
    off_nadir: float | str | None = None,
    passes: Literal["both", "ascending", "descending"] | str | None = None,
    min_sun_elevation: float | str | None = None,
    max_sun_elevation: float | str | None = None,
    min_in_view: float | str | None = None,
    min_duration: float | str | None = None,
    station_elevation: float | str | None = None,
    min_contact: float | str | None = None,
    deadline: float | str | None = None,
    cloud_cover: float | str | None = None,
    percentile: float | str | None = None,
    served_by: Literal["soonest", "first_look"] | str | None = None,
    days: float | str | None = None,
    start: str | date | np.datetime64 | None = None,
    ltan: str | time | int | None = None,
    ltdn: str | time | int | None = None,
    latitude_step: float | str | None = None,
    longitude_step: float | str | None = None,
    footprint: Literal["exact", "ellipse"] | str | None = None,
    method: Literal["auto", "grid", "continuous"] | str | None = None,
    split_by: str | None = None,
    satellites: str
    | PathLike[str]
    | pd.DataFrame
    | Satrecord
    | SkyfieldSatellite
    | Iterable[Mapping[str, Any] | str | PathLike[str] | Satrecord | SkyfieldSatellite]
    | None = None,
    alongside: str
    | PathLike[str]
    | pd.DataFrame
    | Satrecord
    | SkyfieldSatellite
    | Iterable[Mapping[str, Any] | str | PathLike[str] | Satrecord | SkyfieldSatellite]
    | None = None,
    only: str | int | Iterable[str | int] | None = None,
    sites: str
    | PathLike[str]
    | pd.DataFrame
    | GeoInterface
    | Mapping[str, Any]
    | Iterable[Mapping[str, Any]]
    | None = None,
    uplink: str
    | PathLike[str]
    | pd.DataFrame
    | GeoInterface
    | Mapping[str, Any]
    | Iterable[Mapping[str, Any]]
    | None = None,
    downlink: str
    | PathLike[str]
    | pd.DataFrame
    | GeoInterface
    | Mapping[str, Any]
    | Iterable[Mapping[str, Any]]
    | None = None,
) -> Result:
    """Compute the revisit times of one design, over a circle of latitude, a region or some sites.

    >>> round(revisit(altitude=500, inclination="sso", latitude=40, half_angle=45).max_revisit, 2)
    59.53

    A design needs an orbit (`altitude` and `inclination`), a target (`region`, `sites`, or
    `latitude` with or without a `longitude`), and a sensor (`half_angle`, `min_elevation`, `swath`,
    or `min_incidence` and `max_incidence`). Lengths are km and angles degrees. `metrics` may add
    "median_revisit", "p95_revisit", "accesses_per_day" and "worst_on_time". `threads` limits the
    cores that a large design uses.

    With `uplink` or `downlink` stations it also gives delivery times, and with a `deadline` the
    shares that are on time. With a `percentile` it gives the wait that so many requests in a
    hundred do not exceed, at the worst place. `downlink` with no target or sensor gives only the
    contacts.

    Raises InputError for bad input, or an orbit that cannot exist.

    Orbit and constellation:
    altitude              Mean semi-major axis minus 6378.137 km: from 100 to 100,000 km.
    repeat                Instead of an altitude: the orbit whose track closes after REVOLUTIONS in
                          DAYS.
    inclination           Inclination of the orbit: from 0 to 180 degrees, or "sso".
    eccentricity          The perigee must be at least 100 km up: from 0 to under 1. Default: 0.
    argument_of_perigee   At the start; it drifts under J2: from -360 to 360 degrees. Default: 0.
    walker                Satellites/planes/phasing; add " star" to spread the planes over 180
                          degrees. Default: 1/1/0.
    raan_spread           Over which a Walker pattern's planes lie; 360, or 180 for a star: from 0
                          to 360 degrees.
    phase_error           Each satellite starts up to this far from its slot; 180 is no phasing at
                          all: from 0 to 180 degrees. Default: 0.
    altitude_error        Each satellite flies up to this far above or below, so they drift apart:
                          from 0 to 10,000 km. Default: 0.
    draw                  Which random draw of those two errors: from 0 to 1,000,000,000. Default:
                          0.
    lost                  Give the longest wait with the worst choice of this many missing: from 0
                          to 1,000. Default: 0.
    drag                  Off sets the B* of element sets to 0, for orbits that are maintained, and
                          comes with a default window of a year or more. Default: on.
    frame                 Of the elements in a fleet's rows that have an epoch: the equinox of date,
                          or J2000. STK's reports have their own default. Default: date.
    satellites            Instead of one orbit and a Walker pattern: a TLE or OMM file, or a table
                          (CSV or .xlsx) with a row for each satellite.
    alongside             A fleet that already flies, together with the design: a file as for
                          satellites.
    only                  The satellites of a fleet to keep: names, in any case and perhaps with *,
                          or catalogue numbers.

    Target and window:
    latitude              Geodetic latitude of the target circle: from -90 to 90 degrees.
    longitude             One site, instead of the whole circle: from -360 to 360 degrees.
    region                Instead of a latitude: a band "0..60", "global", a box "lat 36..44 lon
                          -9.5..3.5", "land", a country such as "Spain", "ESP" or "mainland Spain",
                          or a file: GeoJSON, KML, KMZ, GeoPackage, shapefile, WKT or a table of
                          vertices.
    days                  Length of the window. By default a year; 60 days for whole circles under
                          one circular orbit, for element sets and for accesses; five years in
                          sizing: over 0, up to 3,660 days.
    start                 Start of the window, UTC unless it has a zone. A fleet that has epochs
                          starts at the newest. Default: 2026-03-20T12:00:00.
    ltan                  Mean local time of the reference ascending node at the start. Default:
                          12:00.
    ltdn                  The same for the descending node.
    split_by              A property of a region's file. Each of its values becomes a region, along
                          an axis.
    sites                 Instead of a latitude: a table of places (CSV, .xlsx or JSON) with a
                          latitude, a longitude and perhaps a name; or a file of points, of any kind
                          that a region takes.

    Sensor:
    half_angle            Half-cone angle about the line to Earth's centre: over 0, up to 90
                          degrees.
    min_elevation         Lowest elevation above the WGS84 horizon: from 0 to under 90 degrees.
    swath                 Full width of a push-broom sensor: over 0, up to 20,000 km.
    min_incidence         Near edge of a side-looking radar: from 0 to under 90 degrees.
    max_incidence         Far edge of a side-looking radar: over 0, up to 90 degrees.
    max_range             Longest slant range: over 0, up to 250,000 km.
    look                  Side of the track that a radar or a swath sees. Default: both.
    off_nadir             Slew added to the edge of a cone or a swath: from 0 to 90 degrees.
                          Default: 0.
    passes                Count only while the satellite's latitude rises, or falls. Default: both.
    min_sun_elevation     Count only while the Sun is this high: from -90 to 90 degrees.
    max_sun_elevation     Count only while the Sun is at most this high: from -90 to 90 degrees.
    min_in_view           A place is covered while at least this many see it: from 1 to 100.
                          Default: 1.
    min_duration          Drop an access that is shorter: from 0 to 1,000,000 seconds. Default: 0.

    Stations and delivery:
    station_elevation     Lowest elevation at a station that has no min_elevation of its own: from 0
                          to under 90 degrees. Default: 5.
    min_contact           Drop a contact with one station that is shorter: from 0 to 1,000,000
                          seconds. Default: 0.
    deadline              A request is on time if it is served within this, which is under the
                          window: from 0 to 87,840 hours.
    cloud_cover           The chance that clouds hide a place all day, but not from a radar; for
                          on_time: from 0 to 1. Default: 0.
    percentile            Adds percentile_wait, the wait that this share of requests do not exceed:
                          from 1 to 100 percent.
    served_by             The satellite that delivers soonest takes a request, or else the first to
                          see the place, as when a terminal sends once. Default: soonest.
    uplink                The ground stations through which a request reaches a satellite: a file as
                          for sites.
    downlink              The ground stations to which a satellite delivers: a file as for sites.
                          With no target or sensor, only their contacts are studied.

    Computation:
    latitude_step         Spacing of a region's latitudes: from 0.001 to 180 degrees. Default: 0.1.
    longitude_step        Spacing of the grid method's longitudes: from 0.001 to 360 degrees.
                          Default: 0.1.
    footprint             Exact on WGS84, or the paper's ellipse. Default: exact.
    method                Auto is continuous wherever that applies. Default: auto.
    """

def smallest_constellation(
    *,
    max_revisit: float | Iterable[float] | None = None,
    require: Mapping[str, float] | None = None,
    max_satellites: int = 100,
    max_planes: int | None = None,
    altitude_margin: float = 0,
    walker: str = "delta",
    trade: bool | str = False,
    threads: int | None = None,
    progress: bool | None = None,
    altitude: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    repeat: str | Iterable[str] | None = None,
    inclination: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    eccentricity: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    argument_of_perigee: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    raan_spread: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    phase_error: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    altitude_error: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    draw: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    lost: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    drag: Literal["on", "off"] | str | Iterable[Literal["on", "off"] | str] | None = None,
    frame: Literal["date", "J2000"] | str | Iterable[Literal["date", "J2000"] | str] | None = None,
    latitude: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    longitude: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    region: str
    | PathLike[str]
    | Mapping[str, Any]
    | GeoInterface
    | pd.DataFrame
    | Iterable[str | PathLike[str] | Mapping[str, Any] | GeoInterface | pd.DataFrame]
    | None = None,
    half_angle: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    min_elevation: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    swath: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    min_incidence: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    max_incidence: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    max_range: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    look: Literal["both", "left", "right"]
    | str
    | Iterable[Literal["both", "left", "right"] | str]
    | None = None,
    off_nadir: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    passes: Literal["both", "ascending", "descending"]
    | str
    | Iterable[Literal["both", "ascending", "descending"] | str]
    | None = None,
    min_sun_elevation: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    max_sun_elevation: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    min_in_view: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    min_duration: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    station_elevation: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    min_contact: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    deadline: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    cloud_cover: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    percentile: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    served_by: Literal["soonest", "first_look"]
    | str
    | Iterable[Literal["soonest", "first_look"] | str]
    | None = None,
    days: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    start: str | date | np.datetime64 | Iterable[str | date | np.datetime64] | None = None,
    ltan: str | time | int | Iterable[str | time | int] | None = None,
    ltdn: str | time | int | Iterable[str | time | int] | None = None,
    latitude_step: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    longitude_step: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    footprint: Literal["exact", "ellipse"]
    | str
    | Iterable[Literal["exact", "ellipse"] | str]
    | None = None,
    method: Literal["auto", "grid", "continuous"]
    | str
    | Iterable[Literal["auto", "grid", "continuous"] | str]
    | None = None,
    split_by: str | None = None,
    alongside: str
    | PathLike[str]
    | pd.DataFrame
    | Satrecord
    | SkyfieldSatellite
    | Iterable[Mapping[str, Any] | str | PathLike[str] | Satrecord | SkyfieldSatellite]
    | None = None,
    only: str | int | Iterable[str | int] | None = None,
    sites: str
    | PathLike[str]
    | pd.DataFrame
    | GeoInterface
    | Mapping[str, Any]
    | Iterable[Mapping[str, Any]]
    | None = None,
    uplink: str
    | PathLike[str]
    | pd.DataFrame
    | GeoInterface
    | Mapping[str, Any]
    | Iterable[Mapping[str, Any]]
    | None = None,
    downlink: str
    | PathLike[str]
    | pd.DataFrame
    | GeoInterface
    | Mapping[str, Any]
    | Iterable[Mapping[str, Any]]
    | None = None,
) -> pd.DataFrame:
    """Find the smallest Walker designs that wait at most `max_revisit` hours, best first.

    Takes the parameters and axes of `sweep`. The requirement must hold all over every `region`, at
    all the `sites`, or at every `latitude` (and `longitude`) given. It must hold with `lost`
    satellites missing, at every `percentile`, and in every `draw` of the errors: 0 to 19, unless
    others are given. Every other axis is a choice. The columns are `walker`, `satellites`,
    `planes`, those choices, and the worst `max_revisit`.

    With no `days` it must hold for five years and, unless the orbit is given by `repeat`, wherever
    in longitude the track lies. `table.attrs["days"]` has the window.

    max_revisit       may be a list, with one for each region
    require           other results to meet, such as {"on_time": 0.95}: times at most, and the
                      rest at least. `max_revisit` may then be left out
    max_satellites    the largest constellation to try
    max_planes        the most planes to try
    altitude_margin   km below each altitude over which it must hold too, tried every 0.25 km
                      and on the repeating orbits among them
    walker            "delta", "star" or "any": the patterns to try
    trade             True gives instead the best design of each size up to `max_satellites`, and
                      "planes" the fewest satellites for each number of planes that saves some

    If nothing meets the requirement the table is empty, and `table.attrs["closest"]` holds the best
    design's row as a dict, or None if no design covers the whole target. If a night is longer than
    the requirement, no design is tried: that is None, and `table.attrs["reason"]` names the night.

    Orbit and constellation:
    altitude              Mean semi-major axis minus 6378.137 km: from 100 to 100,000 km.
    repeat                Instead of an altitude: the orbit whose track closes after REVOLUTIONS in
                          DAYS.
    inclination           Inclination of the orbit: from 0 to 180 degrees, or "sso".
    eccentricity          The perigee must be at least 100 km up: from 0 to under 1. Default: 0.
    argument_of_perigee   At the start; it drifts under J2: from -360 to 360 degrees. Default: 0.
    raan_spread           Over which a Walker pattern's planes lie; 360, or 180 for a star: from 0
                          to 360 degrees.
    phase_error           Each satellite starts up to this far from its slot; 180 is no phasing at
                          all: from 0 to 180 degrees. Default: 0.
    altitude_error        Each satellite flies up to this far above or below, so they drift apart:
                          from 0 to 10,000 km. Default: 0.
    draw                  Which random draw of those two errors: from 0 to 1,000,000,000. Default:
                          0.
    lost                  Give the longest wait with the worst choice of this many missing: from 0
                          to 1,000. Default: 0.
    drag                  Off sets the B* of element sets to 0, for orbits that are maintained, and
                          comes with a default window of a year or more. Default: on.
    frame                 Of the elements in a fleet's rows that have an epoch: the equinox of date,
                          or J2000. STK's reports have their own default. Default: date.
    alongside             A fleet that already flies, together with the design: a file as for
                          satellites.
    only                  The satellites of a fleet to keep: names, in any case and perhaps with *,
                          or catalogue numbers.

    Target and window:
    latitude              Geodetic latitude of the target circle: from -90 to 90 degrees.
    longitude             One site, instead of the whole circle: from -360 to 360 degrees.
    region                Instead of a latitude: a band "0..60", "global", a box "lat 36..44 lon
                          -9.5..3.5", "land", a country such as "Spain", "ESP" or "mainland Spain",
                          or a file: GeoJSON, KML, KMZ, GeoPackage, shapefile, WKT or a table of
                          vertices.
    days                  Length of the window. By default a year; 60 days for whole circles under
                          one circular orbit, for element sets and for accesses; five years in
                          sizing: over 0, up to 3,660 days.
    start                 Start of the window, UTC unless it has a zone. A fleet that has epochs
                          starts at the newest. Default: 2026-03-20T12:00:00.
    ltan                  Mean local time of the reference ascending node at the start. Default:
                          12:00.
    ltdn                  The same for the descending node.
    split_by              A property of a region's file. Each of its values becomes a region, along
                          an axis.
    sites                 Instead of a latitude: a table of places (CSV, .xlsx or JSON) with a
                          latitude, a longitude and perhaps a name; or a file of points, of any kind
                          that a region takes.

    Sensor:
    half_angle            Half-cone angle about the line to Earth's centre: over 0, up to 90
                          degrees.
    min_elevation         Lowest elevation above the WGS84 horizon: from 0 to under 90 degrees.
    swath                 Full width of a push-broom sensor: over 0, up to 20,000 km.
    min_incidence         Near edge of a side-looking radar: from 0 to under 90 degrees.
    max_incidence         Far edge of a side-looking radar: over 0, up to 90 degrees.
    max_range             Longest slant range: over 0, up to 250,000 km.
    look                  Side of the track that a radar or a swath sees. Default: both.
    off_nadir             Slew added to the edge of a cone or a swath: from 0 to 90 degrees.
                          Default: 0.
    passes                Count only while the satellite's latitude rises, or falls. Default: both.
    min_sun_elevation     Count only while the Sun is this high: from -90 to 90 degrees.
    max_sun_elevation     Count only while the Sun is at most this high: from -90 to 90 degrees.
    min_in_view           A place is covered while at least this many see it: from 1 to 100.
                          Default: 1.
    min_duration          Drop an access that is shorter: from 0 to 1,000,000 seconds. Default: 0.

    Stations and delivery:
    station_elevation     Lowest elevation at a station that has no min_elevation of its own: from 0
                          to under 90 degrees. Default: 5.
    min_contact           Drop a contact with one station that is shorter: from 0 to 1,000,000
                          seconds. Default: 0.
    deadline              A request is on time if it is served within this, which is under the
                          window: from 0 to 87,840 hours.
    cloud_cover           The chance that clouds hide a place all day, but not from a radar; for
                          on_time: from 0 to 1. Default: 0.
    percentile            Adds percentile_wait, the wait that this share of requests do not exceed:
                          from 1 to 100 percent.
    served_by             The satellite that delivers soonest takes a request, or else the first to
                          see the place, as when a terminal sends once. Default: soonest.
    uplink                The ground stations through which a request reaches a satellite: a file as
                          for sites.
    downlink              The ground stations to which a satellite delivers: a file as for sites.
                          With no target or sensor, only their contacts are studied.

    Computation:
    latitude_step         Spacing of a region's latitudes: from 0.001 to 180 degrees. Default: 0.1.
    longitude_step        Spacing of the grid method's longitudes: from 0.001 to 360 degrees.
                          Default: 0.1.
    footprint             Exact on WGS84, or the paper's ellipse. Default: exact.
    method                Auto is continuous wherever that applies. Default: auto.
    """

def sweep(
    *,
    output: str | PathLike[str] | None = None,
    threads: int | None = None,
    progress: bool | None = None,
    scheduler: Any = None,
    altitude: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    repeat: str | Iterable[str] | None = None,
    inclination: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    eccentricity: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    argument_of_perigee: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    walker: str | Iterable[str] | None = None,
    raan_spread: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    phase_error: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    altitude_error: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    draw: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    lost: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    drag: Literal["on", "off"] | str | Iterable[Literal["on", "off"] | str] | None = None,
    frame: Literal["date", "J2000"] | str | Iterable[Literal["date", "J2000"] | str] | None = None,
    latitude: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    longitude: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    region: str
    | PathLike[str]
    | Mapping[str, Any]
    | GeoInterface
    | pd.DataFrame
    | Iterable[str | PathLike[str] | Mapping[str, Any] | GeoInterface | pd.DataFrame]
    | None = None,
    half_angle: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    min_elevation: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    swath: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    min_incidence: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    max_incidence: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    max_range: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    look: Literal["both", "left", "right"]
    | str
    | Iterable[Literal["both", "left", "right"] | str]
    | None = None,
    off_nadir: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    passes: Literal["both", "ascending", "descending"]
    | str
    | Iterable[Literal["both", "ascending", "descending"] | str]
    | None = None,
    min_sun_elevation: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    max_sun_elevation: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    min_in_view: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    min_duration: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    station_elevation: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    min_contact: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    deadline: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    cloud_cover: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    percentile: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    served_by: Literal["soonest", "first_look"]
    | str
    | Iterable[Literal["soonest", "first_look"] | str]
    | None = None,
    days: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    start: str | date | np.datetime64 | Iterable[str | date | np.datetime64] | None = None,
    ltan: str | time | int | Iterable[str | time | int] | None = None,
    ltdn: str | time | int | Iterable[str | time | int] | None = None,
    latitude_step: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    longitude_step: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    footprint: Literal["exact", "ellipse"]
    | str
    | Iterable[Literal["exact", "ellipse"] | str]
    | None = None,
    method: Literal["auto", "grid", "continuous"]
    | str
    | Iterable[Literal["auto", "grid", "continuous"] | str]
    | None = None,
    split_by: str | None = None,
    satellites: str
    | PathLike[str]
    | pd.DataFrame
    | Satrecord
    | SkyfieldSatellite
    | Iterable[Mapping[str, Any] | str | PathLike[str] | Satrecord | SkyfieldSatellite]
    | None = None,
    alongside: str
    | PathLike[str]
    | pd.DataFrame
    | Satrecord
    | SkyfieldSatellite
    | Iterable[Mapping[str, Any] | str | PathLike[str] | Satrecord | SkyfieldSatellite]
    | None = None,
    only: str | int | Iterable[str | int] | None = None,
    sites: str
    | PathLike[str]
    | pd.DataFrame
    | GeoInterface
    | Mapping[str, Any]
    | Iterable[Mapping[str, Any]]
    | None = None,
    uplink: str
    | PathLike[str]
    | pd.DataFrame
    | GeoInterface
    | Mapping[str, Any]
    | Iterable[Mapping[str, Any]]
    | None = None,
    downlink: str
    | PathLike[str]
    | pd.DataFrame
    | GeoInterface
    | Mapping[str, Any]
    | Iterable[Mapping[str, Any]]
    | None = None,
    designs: str
    | PathLike[str]
    | pd.DataFrame
    | Iterable[Mapping[str, Any]]
    | Mapping[str, Any]
    | None = None,
    metrics: str | Iterable[str] | None = None,
    title: str | None = None,
) -> xr.Dataset:
    """Compute the results for every combination of the parameters, as an xarray Dataset.

    Takes the parameters of `revisit`. A sequence, an array or a range such as "300:900:5" becomes a
    dimension, and a scalar becomes a scalar coordinate. It also takes:

    designs     a table with a design in each row: a CSV file, a DataFrame or a list of mappings.
                It becomes the dimension `design`, crossed with any other axes
    metrics     the results to compute; by default, those that `revisit` gives unasked
    title       kept in the dataset, and shown on pictures
    output      a NetCDF file to stream into. The dataset is then lazy, and a stopped sweep resumes.
    threads     how many cores to use; by default, all
    progress    True for a bar, False for silence; by default, a bar on a terminal
    scheduler   a Dask scheduler's address, or a Client, to run on instead of this process

    Orbit and constellation:
    altitude              Mean semi-major axis minus 6378.137 km: from 100 to 100,000 km.
    repeat                Instead of an altitude: the orbit whose track closes after REVOLUTIONS in
                          DAYS.
    inclination           Inclination of the orbit: from 0 to 180 degrees, or "sso".
    eccentricity          The perigee must be at least 100 km up: from 0 to under 1. Default: 0.
    argument_of_perigee   At the start; it drifts under J2: from -360 to 360 degrees. Default: 0.
    walker                Satellites/planes/phasing; add " star" to spread the planes over 180
                          degrees. Default: 1/1/0.
    raan_spread           Over which a Walker pattern's planes lie; 360, or 180 for a star: from 0
                          to 360 degrees.
    phase_error           Each satellite starts up to this far from its slot; 180 is no phasing at
                          all: from 0 to 180 degrees. Default: 0.
    altitude_error        Each satellite flies up to this far above or below, so they drift apart:
                          from 0 to 10,000 km. Default: 0.
    draw                  Which random draw of those two errors: from 0 to 1,000,000,000. Default:
                          0.
    lost                  Give the longest wait with the worst choice of this many missing: from 0
                          to 1,000. Default: 0.
    drag                  Off sets the B* of element sets to 0, for orbits that are maintained, and
                          comes with a default window of a year or more. Default: on.
    frame                 Of the elements in a fleet's rows that have an epoch: the equinox of date,
                          or J2000. STK's reports have their own default. Default: date.
    satellites            Instead of one orbit and a Walker pattern: a TLE or OMM file, or a table
                          (CSV or .xlsx) with a row for each satellite.
    alongside             A fleet that already flies, together with the design: a file as for
                          satellites.
    only                  The satellites of a fleet to keep: names, in any case and perhaps with *,
                          or catalogue numbers.

    Target and window:
    latitude              Geodetic latitude of the target circle: from -90 to 90 degrees.
    longitude             One site, instead of the whole circle: from -360 to 360 degrees.
    region                Instead of a latitude: a band "0..60", "global", a box "lat 36..44 lon
                          -9.5..3.5", "land", a country such as "Spain", "ESP" or "mainland Spain",
                          or a file: GeoJSON, KML, KMZ, GeoPackage, shapefile, WKT or a table of
                          vertices.
    days                  Length of the window. By default a year; 60 days for whole circles under
                          one circular orbit, for element sets and for accesses; five years in
                          sizing: over 0, up to 3,660 days.
    start                 Start of the window, UTC unless it has a zone. A fleet that has epochs
                          starts at the newest. Default: 2026-03-20T12:00:00.
    ltan                  Mean local time of the reference ascending node at the start. Default:
                          12:00.
    ltdn                  The same for the descending node.
    split_by              A property of a region's file. Each of its values becomes a region, along
                          an axis.
    sites                 Instead of a latitude: a table of places (CSV, .xlsx or JSON) with a
                          latitude, a longitude and perhaps a name; or a file of points, of any kind
                          that a region takes.

    Sensor:
    half_angle            Half-cone angle about the line to Earth's centre: over 0, up to 90
                          degrees.
    min_elevation         Lowest elevation above the WGS84 horizon: from 0 to under 90 degrees.
    swath                 Full width of a push-broom sensor: over 0, up to 20,000 km.
    min_incidence         Near edge of a side-looking radar: from 0 to under 90 degrees.
    max_incidence         Far edge of a side-looking radar: over 0, up to 90 degrees.
    max_range             Longest slant range: over 0, up to 250,000 km.
    look                  Side of the track that a radar or a swath sees. Default: both.
    off_nadir             Slew added to the edge of a cone or a swath: from 0 to 90 degrees.
                          Default: 0.
    passes                Count only while the satellite's latitude rises, or falls. Default: both.
    min_sun_elevation     Count only while the Sun is this high: from -90 to 90 degrees.
    max_sun_elevation     Count only while the Sun is at most this high: from -90 to 90 degrees.
    min_in_view           A place is covered while at least this many see it: from 1 to 100.
                          Default: 1.
    min_duration          Drop an access that is shorter: from 0 to 1,000,000 seconds. Default: 0.

    Stations and delivery:
    station_elevation     Lowest elevation at a station that has no min_elevation of its own: from 0
                          to under 90 degrees. Default: 5.
    min_contact           Drop a contact with one station that is shorter: from 0 to 1,000,000
                          seconds. Default: 0.
    deadline              A request is on time if it is served within this, which is under the
                          window: from 0 to 87,840 hours.
    cloud_cover           The chance that clouds hide a place all day, but not from a radar; for
                          on_time: from 0 to 1. Default: 0.
    percentile            Adds percentile_wait, the wait that this share of requests do not exceed:
                          from 1 to 100 percent.
    served_by             The satellite that delivers soonest takes a request, or else the first to
                          see the place, as when a terminal sends once. Default: soonest.
    uplink                The ground stations through which a request reaches a satellite: a file as
                          for sites.
    downlink              The ground stations to which a satellite delivers: a file as for sites.
                          With no target or sensor, only their contacts are studied.

    Computation:
    latitude_step         Spacing of a region's latitudes: from 0.001 to 180 degrees. Default: 0.1.
    longitude_step        Spacing of the grid method's longitudes: from 0.001 to 360 degrees.
                          Default: 0.1.
    footprint             Exact on WGS84, or the paper's ellipse. Default: exact.
    method                Auto is continuous wherever that applies. Default: auto.
    """

def sweep_file(
    path: str | PathLike[str],
    *,
    output: str | PathLike[str] | None = None,
    threads: int | None = None,
    progress: bool | None = None,
    scheduler: Any = None,
    altitude: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    repeat: str | Iterable[str] | None = None,
    inclination: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    eccentricity: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    argument_of_perigee: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    walker: str | Iterable[str] | None = None,
    raan_spread: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    phase_error: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    altitude_error: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    draw: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    lost: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    drag: Literal["on", "off"] | str | Iterable[Literal["on", "off"] | str] | None = None,
    frame: Literal["date", "J2000"] | str | Iterable[Literal["date", "J2000"] | str] | None = None,
    latitude: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    longitude: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    region: str
    | PathLike[str]
    | Mapping[str, Any]
    | GeoInterface
    | pd.DataFrame
    | Iterable[str | PathLike[str] | Mapping[str, Any] | GeoInterface | pd.DataFrame]
    | None = None,
    half_angle: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    min_elevation: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    swath: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    min_incidence: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    max_incidence: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    max_range: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    look: Literal["both", "left", "right"]
    | str
    | Iterable[Literal["both", "left", "right"] | str]
    | None = None,
    off_nadir: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    passes: Literal["both", "ascending", "descending"]
    | str
    | Iterable[Literal["both", "ascending", "descending"] | str]
    | None = None,
    min_sun_elevation: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    max_sun_elevation: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    min_in_view: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    min_duration: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    station_elevation: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    min_contact: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    deadline: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    cloud_cover: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    percentile: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    served_by: Literal["soonest", "first_look"]
    | str
    | Iterable[Literal["soonest", "first_look"] | str]
    | None = None,
    days: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    start: str | date | np.datetime64 | Iterable[str | date | np.datetime64] | None = None,
    ltan: str | time | int | Iterable[str | time | int] | None = None,
    ltdn: str | time | int | Iterable[str | time | int] | None = None,
    latitude_step: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    longitude_step: float | str | Iterable[float | str] | Mapping[str, float] | None = None,
    footprint: Literal["exact", "ellipse"]
    | str
    | Iterable[Literal["exact", "ellipse"] | str]
    | None = None,
    method: Literal["auto", "grid", "continuous"]
    | str
    | Iterable[Literal["auto", "grid", "continuous"] | str]
    | None = None,
    split_by: str | None = None,
    satellites: str
    | PathLike[str]
    | pd.DataFrame
    | Satrecord
    | SkyfieldSatellite
    | Iterable[Mapping[str, Any] | str | PathLike[str] | Satrecord | SkyfieldSatellite]
    | None = None,
    alongside: str
    | PathLike[str]
    | pd.DataFrame
    | Satrecord
    | SkyfieldSatellite
    | Iterable[Mapping[str, Any] | str | PathLike[str] | Satrecord | SkyfieldSatellite]
    | None = None,
    only: str | int | Iterable[str | int] | None = None,
    sites: str
    | PathLike[str]
    | pd.DataFrame
    | GeoInterface
    | Mapping[str, Any]
    | Iterable[Mapping[str, Any]]
    | None = None,
    uplink: str
    | PathLike[str]
    | pd.DataFrame
    | GeoInterface
    | Mapping[str, Any]
    | Iterable[Mapping[str, Any]]
    | None = None,
    downlink: str
    | PathLike[str]
    | pd.DataFrame
    | GeoInterface
    | Mapping[str, Any]
    | Iterable[Mapping[str, Any]]
    | None = None,
    designs: str
    | PathLike[str]
    | pd.DataFrame
    | Iterable[Mapping[str, Any]]
    | Mapping[str, Any]
    | None = None,
    metrics: str | Iterable[str] | None = None,
    title: str | None = None,
) -> xr.Dataset:
    """Run the sweep in a TOML file. Keywords are those of `sweep`, and override the file.

    Orbit and constellation:
    altitude              Mean semi-major axis minus 6378.137 km: from 100 to 100,000 km.
    repeat                Instead of an altitude: the orbit whose track closes after REVOLUTIONS in
                          DAYS.
    inclination           Inclination of the orbit: from 0 to 180 degrees, or "sso".
    eccentricity          The perigee must be at least 100 km up: from 0 to under 1. Default: 0.
    argument_of_perigee   At the start; it drifts under J2: from -360 to 360 degrees. Default: 0.
    walker                Satellites/planes/phasing; add " star" to spread the planes over 180
                          degrees. Default: 1/1/0.
    raan_spread           Over which a Walker pattern's planes lie; 360, or 180 for a star: from 0
                          to 360 degrees.
    phase_error           Each satellite starts up to this far from its slot; 180 is no phasing at
                          all: from 0 to 180 degrees. Default: 0.
    altitude_error        Each satellite flies up to this far above or below, so they drift apart:
                          from 0 to 10,000 km. Default: 0.
    draw                  Which random draw of those two errors: from 0 to 1,000,000,000. Default:
                          0.
    lost                  Give the longest wait with the worst choice of this many missing: from 0
                          to 1,000. Default: 0.
    drag                  Off sets the B* of element sets to 0, for orbits that are maintained, and
                          comes with a default window of a year or more. Default: on.
    frame                 Of the elements in a fleet's rows that have an epoch: the equinox of date,
                          or J2000. STK's reports have their own default. Default: date.
    satellites            Instead of one orbit and a Walker pattern: a TLE or OMM file, or a table
                          (CSV or .xlsx) with a row for each satellite.
    alongside             A fleet that already flies, together with the design: a file as for
                          satellites.
    only                  The satellites of a fleet to keep: names, in any case and perhaps with *,
                          or catalogue numbers.

    Target and window:
    latitude              Geodetic latitude of the target circle: from -90 to 90 degrees.
    longitude             One site, instead of the whole circle: from -360 to 360 degrees.
    region                Instead of a latitude: a band "0..60", "global", a box "lat 36..44 lon
                          -9.5..3.5", "land", a country such as "Spain", "ESP" or "mainland Spain",
                          or a file: GeoJSON, KML, KMZ, GeoPackage, shapefile, WKT or a table of
                          vertices.
    days                  Length of the window. By default a year; 60 days for whole circles under
                          one circular orbit, for element sets and for accesses; five years in
                          sizing: over 0, up to 3,660 days.
    start                 Start of the window, UTC unless it has a zone. A fleet that has epochs
                          starts at the newest. Default: 2026-03-20T12:00:00.
    ltan                  Mean local time of the reference ascending node at the start. Default:
                          12:00.
    ltdn                  The same for the descending node.
    split_by              A property of a region's file. Each of its values becomes a region, along
                          an axis.
    sites                 Instead of a latitude: a table of places (CSV, .xlsx or JSON) with a
                          latitude, a longitude and perhaps a name; or a file of points, of any kind
                          that a region takes.

    Sensor:
    half_angle            Half-cone angle about the line to Earth's centre: over 0, up to 90
                          degrees.
    min_elevation         Lowest elevation above the WGS84 horizon: from 0 to under 90 degrees.
    swath                 Full width of a push-broom sensor: over 0, up to 20,000 km.
    min_incidence         Near edge of a side-looking radar: from 0 to under 90 degrees.
    max_incidence         Far edge of a side-looking radar: over 0, up to 90 degrees.
    max_range             Longest slant range: over 0, up to 250,000 km.
    look                  Side of the track that a radar or a swath sees. Default: both.
    off_nadir             Slew added to the edge of a cone or a swath: from 0 to 90 degrees.
                          Default: 0.
    passes                Count only while the satellite's latitude rises, or falls. Default: both.
    min_sun_elevation     Count only while the Sun is this high: from -90 to 90 degrees.
    max_sun_elevation     Count only while the Sun is at most this high: from -90 to 90 degrees.
    min_in_view           A place is covered while at least this many see it: from 1 to 100.
                          Default: 1.
    min_duration          Drop an access that is shorter: from 0 to 1,000,000 seconds. Default: 0.

    Stations and delivery:
    station_elevation     Lowest elevation at a station that has no min_elevation of its own: from 0
                          to under 90 degrees. Default: 5.
    min_contact           Drop a contact with one station that is shorter: from 0 to 1,000,000
                          seconds. Default: 0.
    deadline              A request is on time if it is served within this, which is under the
                          window: from 0 to 87,840 hours.
    cloud_cover           The chance that clouds hide a place all day, but not from a radar; for
                          on_time: from 0 to 1. Default: 0.
    percentile            Adds percentile_wait, the wait that this share of requests do not exceed:
                          from 1 to 100 percent.
    served_by             The satellite that delivers soonest takes a request, or else the first to
                          see the place, as when a terminal sends once. Default: soonest.
    uplink                The ground stations through which a request reaches a satellite: a file as
                          for sites.
    downlink              The ground stations to which a satellite delivers: a file as for sites.
                          With no target or sensor, only their contacts are studied.

    Computation:
    latitude_step         Spacing of a region's latitudes: from 0.001 to 180 degrees. Default: 0.1.
    longitude_step        Spacing of the grid method's longitudes: from 0.001 to 360 degrees.
                          Default: 0.1.
    footprint             Exact on WGS84, or the paper's ellipse. Default: exact.
    method                Auto is continuous wherever that applies. Default: auto.
    """
