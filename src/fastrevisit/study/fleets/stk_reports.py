"""STK's reports of classical elements, which list each satellite at many times.

Their elements are osculating and in J2000, unless the report shows otherwise.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from math import isclose

from ...errors import InputError, caution, show
from ...readers.decoding import lines_of
from ...readers.tables.sheets import DELIMITERS
from ...readers.tables.table import Row
from ...text.spelling import counted, key_name, tidy
from ..schema.parameters import J2000, OF_DATE
from .rows import DEFAULT_FRAME, REPORT_TIME

_SATELLITE = re.compile(r'\s*"?Satellite-([^:]{1,300}):(?!\d)')  # which starts a title
_HEADER = re.compile(r"\btime[ _]*[(\[]?(utcg|utc[)\]])")
_FIGURES = re.compile(r"\d(\.|[,;]\s*|\t|\s{2,})-?\d")  # unlike a line of dashes, or a page's date
# STK measures an "of epoch" frame at the satellite's own epoch, where its report starts.
_OF_DATE = re.compile(r"of[ _-]?(date|epoch)|\b(teme|tod|mod)\b", re.IGNORECASE)
_OTHER_FRAME = re.compile(r"1950|fixed|ecliptic|alignment|\b(itrf|ecef|ecf)", re.IGNORECASE)
# A frame's name may have the word as well, as in "Mean of Date" or "Mean J2000".
_MEAN = re.compile(r"kozai|brouwer|\bmean\b(?![ _-]?(of|equ|j2000|anomaly|motion))", re.IGNORECASE)
_TITLE_COLUMNS = ("name", DEFAULT_FRAME, "osculating")
_SAME_AXIS = 0.02  # as a share; an osculating axis swings by less
_SAME_INCLINATION = 1.0  # degrees
_STEADY_AXIS = 1e-5  # km; the last printed digit of a constant axis may flicker


def _is_header(line: str) -> bool:
    return _HEADER.search(tidy(line)) is not None


def _cells_of(line: str, delimiter: str) -> list[str]:
    if delimiter:
        return next(
            csv.reader([line[:10_000].rstrip("\r\n")], delimiter=delimiter, skipinitialspace=True)
        )
    return re.split(r"\s{2,}", line.strip())


def _read_title(line: str) -> dict[str, str]:
    """Return the cells that a line above a header gives to each row under it."""
    cells = {}
    if satellite := _SATELLITE.match(line):
        cells["name"] = satellite[1]
        line = line[satellite.end() :]
    elif "elements" not in line.lower():  # a remark, or a page's date
        return cells
    if _OTHER_FRAME.search(line):
        problem = "is not supported; make the report in J2000"
        raise InputError(f"the frame of {show(line.strip())} {problem}")
    if _OF_DATE.search(line):
        cells[DEFAULT_FRAME] = OF_DATE
    if "osculating" in line.lower():
        cells["osculating"] = "true"
    elif _MEAN.search(line):
        cells["osculating"] = "false"
    return cells


def as_csv(text: str) -> str:
    """Rewrite a report as CSV, line for line, with its titles as columns. Other text stays.

    Errors leave naming the file to the caller.
    """
    top = text[:20_000].splitlines()
    header = next(filter(_is_header, top), "")
    delimiter = next((each for each in DELIMITERS if each in header), "")
    if not delimiter and "  " not in header:
        return text
    has_title = any(map(_read_title, top[: top.index(header)]))
    if delimiter and not has_title:
        return text

    own_columns = set(map(key_name, _cells_of(header, delimiter)))
    added = [name for name in _TITLE_COLUMNS if name not in own_columns]
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    from_title: dict[str, str] = {}
    is_below_header = False
    for line in lines_of(text):
        cells = []
        if _SATELLITE.match(line):
            from_title = _read_title(line)
            is_below_header = False
        elif _is_header(line):
            cells = [*added, *_cells_of(line, delimiter)]
            is_below_header = True
        elif is_below_header and _FIGURES.search(line):
            cells = [*(from_title.get(name, "") for name in added), *_cells_of(line, delimiter)]
        else:
            from_title |= _read_title(line)
        writer.writerow(cells)
    return stream.getvalue()


def _is_later_state(row: Row, earlier: Row) -> bool:
    """Tell whether a report's row is the same satellite as the last row of that name."""
    if row[REPORT_TIME].utc <= earlier[REPORT_TIME].utc:
        return False
    axes = [each.get("semi_major_axis") for each in (row, earlier)]
    inclinations = [each.get("inclination") for each in (row, earlier)]
    if not all(isinstance(number, float) for number in axes + inclinations):
        return False
    has_same_axis = isclose(*axes, rel_tol=_SAME_AXIS)  # type: ignore[arg-type]
    return has_same_axis and isclose(*inclinations, abs_tol=_SAME_INCLINATION)  # type: ignore[arg-type]


def _by_satellite(rows: Iterable[Row]) -> list[list[Row]]:
    """Group a report's rows into the states of each satellite, in order of first mention."""
    satellites: list[list[Row]] = []
    by_name: dict[str | None, list[Row]] = {}
    for row in rows:
        states = by_name.get(row.get("name"))
        if states and _is_later_state(row, states[-1]):
            states.append(row)
        else:
            satellites.append([row])
            by_name[row.get("name")] = satellites[-1]
    return satellites


def _has_steady_axis(states: list[Row]) -> bool:
    """Tell whether the axis never changes, as when STK propagates mean elements."""
    if len(states) == 1:
        return False
    axes = [state["semi_major_axis"] for state in states]
    return max(axes) - min(axes) < _STEADY_AXIS


def _first_state(states: list[Row]) -> Row:
    """Return a satellite's first row, with STK's conventions wherever it states none."""
    row = states[0]
    row.setdefault(DEFAULT_FRAME, J2000)
    is_mean = "repeat" in row or _has_steady_axis(states)
    row.setdefault("osculating", not is_mean)
    return row


def first_states(rows: Iterable[Row]) -> Iterator[Row]:
    """Yield the rows, but only the first state of each satellite in a report.

    Otherwise each of its later states would fly as another satellite.
    """
    later_places: list[str] = []
    for is_report, run in groupby(rows, lambda row: REPORT_TIME in row):
        if not is_report:
            yield from run
            continue
        for states in _by_satellite(run):
            later_places += [state.place for state in states[1:]]
            yield _first_state(states)
    if later_places:
        caution(
            f"{later_places[0]}: later times of one satellite are put aside, in "
            f"{counted(len(later_places), 'row')}; if those are different "
            "satellites, give each a name"
        )
