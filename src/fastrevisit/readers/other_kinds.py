"""Kinds of file that are not read, so that a refusal can say what the file is."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError, located
from .decoding import read_bytes, without_collecting

_TOP = 20_000  # bytes
_KINDS = {
    "an ephemeris (OEM)": r"^[ \t]*CCSDS_OEM_VERS|<(\w+:)?oem[\s>]",
    "a state vector (OPM)": r"^[ \t]*CCSDS_OPM_VERS|<(\w+:)?opm[\s>]",
    "a CCSDS message other than an OMM": r"CCSDS_(?!OMM)[A-Z]{3}_VERS",
    "an ephemeris (STK)": r"^[ \t]*BEGIN Ephemeris",
    "one of STK's own files": r"\A\W*stk\.v\.\d",
    "an ephemeris (SP3)": r"\A#[a-d][PV]\d{4} ",
    "an ephemeris (Horizons)": r"^\$\$SOE|JPL/HORIZONS",
    "a table of state vectors": r"(?i)\bv_?x\b.{0,30}\bv_?y\b.{0,30}\bv_?z\b",
    "a GMAT script": r"^[ \t]*Create +(Spacecraft|GroundStation) ",
    "a navigation file (RINEX)": r"RINEX VERSION / TYPE",
    "a GPS almanac": r"almanac for PRN|\A *\d+ +\S+\.(ALM|alm|AL3|al3)\s",
    "a catalogue without elements (SATCAT)": r"(?s)\A(?!.*MEAN_MOTION).*\bAPOGEE\W.{0,40}PERIGEE",
    "a scene for Cesium (CZML)": r'"id"\s*:\s*"document"',
    "TopoJSON": r'"type"\s*:\s*"Topology"',
    "Esri's JSON": r'"esriGeometry',
    "a GPX file": r"<gpx[\s>]",
    "a GML file": r"<gml:",
    "a PDF file": r"\A%PDF-",
    "a picture": r"\A(\x89PNG|\xff\xd8\xff|II\*|MM\*)",
    "a NetCDF or HDF5 file": r"\A(\x89HDF|CDF[\x01\x02\x05])",
    "a compressed file, which must be unpacked first,": r"\A(\x1f\x8b|7z\xbc\xaf|Rar!|\xfd7zXZ)",
    "a Word document": r"(?s)\APK.*word/",
    "an .xls workbook, or one with a password,": r"\A\xd0\xcf\x11\xe0",
    "an .ods or .xlsb workbook": r"(?s)\APK.*(vnd\.oasis\.opendocument|xl/workbook\.bin)",
}


@contextmanager
def opened(path: Path, wanted: str) -> Iterator[bytes]:
    """Yield a file's bytes. If the block refuses them, and their kind is not read, name that kind.

    `wanted` says what to bring instead.
    """
    with located(str(path)):
        data = read_bytes(path)
    try:
        with without_collecting():
            yield data
    except InputError:
        top = data[:_TOP].replace(b"\0", b"").decode("latin-1")  # enough to find ASCII in any text
        if "CCSDS_OMM_VERS" in top:  # a comment may name the ephemeris that it was fitted to
            raise
        for kind, pattern in _KINDS.items():
            if re.search(pattern, top, re.MULTILINE):
                raise InputError(f"{path}: {kind} is not supported. Bring {wanted}") from None
        raise
