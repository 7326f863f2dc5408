"""GHCN-Daily .dly files: a line for each month and element, with 31 values at fixed widths.

A line holds the station (11 characters), year (4), month (2) and element (4), and then for each
day a value (5) and its measurement, quality and source flags (1 each).
"""

import calendar
import re

import numpy as np

from evaaccess.readers.agencies.fields import Lines, incomplete, table_of
from evaaccess.readers.table.text_table import TextTable

SIGNATURE = re.compile(r"\A[A-Z]{2}[\w-]{9}\d{6}[A-Z][\w*]{3}(?:[ \d-]{4}\d...){28}")

_START = re.compile(r"(.{11})(\d{4})(0[1-9]|1[0-2])(.{4})")
_UNITS = {
    r"PRCP|EVAP|MDEV|MDPR|THIC|WESD|WESF": ("mm", 0.1),
    r"SNOW|SNWD|MDSF": ("mm", 1.0),
    r"TMAX|TMIN|TAVG|TAXN|TOBS|MDTN|MDTX|MNPN|MXPN|ADPT|AWBT|S[NX]\d\d": ("°C", 0.1),
    r"AWND|WSF[125GIM]": ("m/s", 0.1),
    r"ASLP|ASTP": ("hPa", 0.1),
}
_NOT_AMOUNTS = re.compile(r"W[TV]\d\d|FMTM|PGTM|DA..|DWPR")


def read(lines: Lines) -> TextTable:
    """A row for each day and a column for each element, in whole units."""
    days: dict[tuple[str, str], dict[str, str]] = {}
    origins: dict[tuple[str, str], int] = {}
    failed = 0
    for number, line in lines.items():
        if not line.strip():
            continue
        start = _START.match(line)
        if not start or len(line) < 266:
            raise incomplete(number)
        station, year, month, element = start.groups()
        if _NOT_AMOUNTS.fullmatch(element):
            continue
        for day in range(calendar.monthrange(int(year), int(month))[1]):
            field = line[21 + 8 * day : 29 + 8 * day].ljust(8)
            key = station, f"{year}-{month}-{day + 1:02}"
            failed += field[6] != " "
            days.setdefault(key, {})[element] = field[:5] if field[6] == " " else ""
            origins.setdefault(key, number)
    elements = list(dict.fromkeys(element for values in days.values() for element in values))
    units = {e: unit for e in elements for kind, unit in _UNITS.items() if re.fullmatch(kind, e)}
    keys = sorted(days)
    rows = {k: [*key, *(days[key].get(e, "") for e in elements)] for k, key in enumerate(keys)}
    notes = ["GHCN-Daily. Values in tenths were scaled to whole units."]
    if failed:
        notes.append(f"{failed:,} values that failed NOAA's quality checks were made blank.")
    table = table_of(rows, ["station", "date", *elements], units, notes)
    table.lines = np.array([origins[key] for key in keys])
    return table
