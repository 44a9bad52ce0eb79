"""Files in and out: reading each kind at ten times the usual size, and exporting."""

import csv
import json
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import shapely

import fastrevisit as fr
from fastrevisit.errors import without_notices
from fastrevisit.study.parsing import parse_values

from .timing import (
    COMMAND,
    at_most,
    best_of,
    heading,
    peak_memory,
    process,
    ratio,
    row,
    seconds,
    times,
)

VERTICES = 40_000  # the usual sizes
SITES = 10_000
SATELLITES = 5000
MOST_GROWTH = 12
DESIGNS = 200
UTM = "EPSG:32630"
STK_HEADER = (
    "Time (UTCG),Semi-major Axis (km),Eccentricity,Inclination (deg),RAAN (deg),"
    "Arg of Perigee (deg),True Anomaly (deg),Mean Anomaly (deg)"
)
READER = (
    "import json, sys; from fastrevisit.study.parsing import parse_values; "
    "parse_values(json.loads(sys.argv[1]))"
)


def write_fields(path, vertices, crs="EPSG:4326"):
    """Round fields of 200 vertices, apart from each other."""
    from tools.map_files import projected, write_map

    rows, columns = np.divmod(np.arange(max(1, vertices // 200)), 50)
    centres = shapely.points(-5 + columns / 10, 38 + rows / 10)
    fields = projected(shapely.buffer(centres, 0.04, quad_segs=50), crs)
    write_map(path, {f"field {number}": each for number, each in enumerate(fields)}, crs)


def scattered(count):
    latitudes, longitudes = np.random.default_rng(0).uniform(-80, 80, (2, count)).round(5).tolist()
    names = [f"site {number}" for number in range(count)]
    return list(zip(names, latitudes, longitudes, strict=True))


def write_pins(path, count):
    from tools.map_files import write_map

    write_map(path, {name: shapely.Point(east, north) for name, north, east in scattered(count)})


def write_workbook(path, count):
    import openpyxl

    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet()
    for cells in [("name", "lat", "lon"), *scattered(count)]:
        sheet.append(cells)
    workbook.save(path)


def write_sheet(path, count):
    rows = (f"{name};{north};{east};5".replace(".", ",") for name, north, east in scattered(count))
    path.write_text("\n".join(["Stations", "Name;Lat;Lon;Min. elevation (°)", *rows]), "cp1252")


def write_vertices(path, count):
    angles = np.linspace(0, 2 * np.pi, max(count, 3), endpoint=False)
    ring = np.column_stack([10 + 5 * np.cos(angles), 45 + 5 * np.sin(angles)]).tolist()
    path.write_text("lon,lat\n" + "".join(f"{east},{north}\n" for east, north in ring))


def write_folders(path, count):
    pin = "<Placemark><name>{0}</name><Point><coordinates>{2},{1}</coordinates></Point></Placemark>"
    folders = (f"<Folder>{pin.format(*site)}</Folder>\n" for site in scattered(count))
    path.write_text(f"<kml>{''.join(folders)}</kml>")


def write_messages(path, count):
    fr.export(path, altitude=550, inclination=53, walker=f"{count}/1/0")
    if path.suffix == ".json":
        path.write_text(f'{{"satellites": {path.read_text()}}}')


def write_keyed_sites(path, count):
    sites = {name: {"lat": north, "lon": east} for name, north, east in scattered(count)}
    path.write_text(json.dumps(sites))


def write_lines(path, count):
    fr.export(path.with_suffix(".tle"), altitude=550, inclination=53, walker=f"{count}/1/0")
    lines = path.with_suffix(".tle").read_text().splitlines()
    headers = ("name", "line1", "line2")
    sets = [lines[first : first + 3] for first in range(0, len(lines), 3)]
    with path.open("w", newline="") as stream:
        if path.suffix == ".json":
            json.dump([dict(zip(headers, each, strict=True)) for each in sets], stream)
        elif path.suffix == ".sat":
            stream.writelines("NAME={}\nTLE1={}\nTLE2={}\n".format(*each) for each in sets)
        else:
            csv.writer(stream).writerows([headers, *sets])


def write_report(path, count):
    rows = [f"1 Jun 2027 10:30:00.000,7000,0,53,{360 * n / count},0,20,20" for n in range(count)]
    path.write_text("\n".join([STK_HEADER, *rows]))


# The keyword, the file's ending, its writer, its usual size and any other keywords.
KINDS = {
    "a region: GeoJSON": ("region", ".geojson", write_fields, VERTICES, {}),
    "KML": ("region", ".kml", write_fields, VERTICES, {}),
    "KMZ": ("region", ".kmz", write_fields, VERTICES, {}),
    "WKT": ("region", ".wkt", write_fields, VERTICES, {}),
    "WKT in CSV": ("region", ".csv", write_fields, VERTICES, {}),
    "a zipped shapefile": ("region", ".zip", write_fields, VERTICES, {}),
    "a GeoPackage": ("region", ".gpkg", write_fields, VERTICES, {}),
    "the same in UTM": ("region", ".gpkg", partial(write_fields, crs=UTM), VERTICES, {}),
    "the same with `split_by`": ("region", ".gpkg", write_fields, VERTICES, {"split_by": "name"}),
    "a table of vertices": ("region", ".csv", write_vertices, VERTICES, {}),
    "sites: a workbook": ("sites", ".xlsx", write_workbook, SITES, {}),
    "a spreadsheet's CSV": ("sites", ".csv", write_sheet, SITES, {}),
    "points in KML, a folder each": ("sites", ".kml", write_folders, SITES, {}),
    "points in KML": ("sites", ".kml", write_pins, SITES, {}),
    "points in a GeoPackage": ("sites", ".gpkg", write_pins, SITES, {}),
    "JSON keyed by name": ("sites", ".json", write_keyed_sites, SITES, {}),
    "a fleet: lines in JSON": ("satellites", ".json", write_lines, SATELLITES, {}),
    "lines in CSV": ("satellites", ".csv", write_lines, SATELLITES, {}),
    "keyed lines": ("satellites", ".sat", write_lines, SATELLITES, {}),
    "OMMs under a JSON key": ("satellites", ".json", write_messages, SATELLITES, {}),
    "OMMs in XML": ("satellites", ".xml", write_messages, SATELLITES, {}),
    "an STK report": ("satellites", ".csv", write_report, SATELLITES, {}),
}


def _read_at_three_sizes(folder, kind):
    """The smallest file shows what the imports take."""
    keyword, suffix, write, size, more = KINDS[kind]
    inputs = []
    for count in (1, size, 10 * size):
        path = Path(folder, f"of{count}{suffix}")
        write(path, count)
        inputs.append({keyword: str(path), **more})
    _, usual, large = (partial(parse_values, each) for each in inputs)
    with without_notices():
        usual_time = best_of(usual, 3)
        time_growth = ratio(large, usual, 3)
    least, usual_peak, large_peak = (
        peak_memory([sys.executable, "-c", READER, json.dumps(each)]) for each in inputs
    )
    usual_memory = usual_peak - least
    large_memory = large_peak - least
    memory_growth = large_memory / usual_memory
    is_met = max(time_growth, memory_growth) <= MOST_GROWTH
    row(
        kind,
        seconds(usual_time),
        times(time_growth),
        f"{times(memory_growth)} ({usual_memory:.0f} MB; {large_memory:.0f} MB)",
        "met" if is_met else "MISSED",
    )


def reading():
    columns = ("file", "usual size", f"ten times (at most {MOST_GROWTH}x)", "added memory", "")
    heading(f"Reading {VERTICES:,} vertices, {SITES:,} sites or {SATELLITES:,} sets", *columns)
    for kind in KINDS:
        with TemporaryDirectory() as folder:
            _read_at_three_sizes(folder, kind)


def _random_design(random):
    altitude = random.uniform(200, 2000)
    most_eccentricity = (altitude - 150) / (altitude + 6378)
    return {
        "altitude": altitude,
        "inclination": random.uniform(0, 180),
        "eccentricity": random.choice([0, random.uniform(0, most_eccentricity)]),
        "argument_of_perigee": random.uniform(0, 360),
        "walker": "2/2/1",
        "ltan": f"{random.integers(24):02}:00",
    }


def _errors_in_skyfield(path):
    """For each random design, those of its passes."""
    from skyfield.api import load

    from tools.exported_passes import TIMESCALE, pass_errors

    random = np.random.default_rng(0)
    for _ in range(DESIGNS):
        design = _random_design(random)
        fr.export(path, **design)
        reach = 90 - abs(90 - design["inclination"])
        satellites = load.tle_file(str(path), ts=TIMESCALE)
        yield pass_errors(design, satellites, latitude=random.uniform(-reach, reach))


def exporting():
    heading("Exporting")
    with TemporaryDirectory() as folder:
        path = Path(folder, "design.tle")
        errors = list(_errors_in_skyfield(path))
        worsts = [each.max() for each in errors if len(each)]
        note = f"{sum(map(len, errors)):,} passes; the median design's is {np.median(worsts):.1f} s"
        at_most(f"the worst pass of {DESIGNS} designs in Skyfield", max(worsts), 15, note=note)
        command = [*COMMAND, "export", "--altitude", "550", "--inclination", "53", "-o", path]
        for walker in ("8/4/1", "1584/72/17"):
            took = min(process([*command, "--walker", walker]) for _ in range(3))
            row(f"`fastrevisit export` of {walker}", seconds(took), "", "")
