"""GHCN-Daily's two layouts without a header.

A line of a .dly file holds the station (11 characters), year (4), month (2) and element (4), and
then for each day a value (5) and its measurement, quality and source flags (1 each). A line of a
by_station or by_year file holds the same for one day, with commas between.
"""

import calendar
import re
from collections.abc import Iterator

import numpy as np

from evaaccess.readers.agencies.fields import Lines, incomplete, table_of
from evaaccess.readers.table.text_table import TextTable

SIGNATURE = re.compile(
    r"\A(?:ID,DATE,ELEMENT,DATA_VALUE,.*\n)?[A-Z]{2}[\w-]{9}"
    r"(?:\d{6}[A-Z][\w*]{3}(?:[ \d-]{4}\d...){28}|,\d{8},[A-Z][\w*]{3},-?\d+,.?,.?,)"
)

_START = re.compile(r"(.{11})(\d{4})(0[1-9]|1[0-2])(.{4})")
_LISTED = re.compile(r"(.{11}),(\d{4})(\d\d)(\d\d),(.{4}),(-?\d+),[^,]?,([^,]?),.*")
_UNITS = {
    r"PRCP|EVAP|MDEV|MDPR|THIC|WESD|WESF": ("mm", 0.1),
    r"SNOW|SNWD|MDSF": ("mm", 1.0),
    r"TMAX|TMIN|TAVG|TAXN|TOBS|MDTN|MDTX|MNPN|MXPN|ADPT|AWBT|S[NX]\d\d": ("°C", 0.1),
    r"AWND|WSF[125GIM]": ("m/s", 0.1),
    r"ASLP|ASTP": ("hPa", 0.1),
}
NOT_AMOUNTS = re.compile(r"W[TV]\d\d|FMTM|PGTM|DA(?!TE)..|DWPR")
SCALED = "GHCN-Daily. Values in tenths were scaled to whole units."


def read(lines: Lines) -> TextTable:
    """A row for each day and a column for each element, in whole units."""
    days: dict[tuple[str, str], dict[str, str]] = {}
    origins: dict[tuple[str, str], int] = {}
    failed = 0
    for number, line in lines.items():
        for station, date, element, value, quality in _observations(number, line):
            if not NOT_AMOUNTS.fullmatch(element):
                failed += bool(quality)
                days.setdefault((station, date), {})[element] = "" if quality else value
                origins.setdefault((station, date), number)
    elements = list(dict.fromkeys(element for values in days.values() for element in values))
    units = {element: unit_of(element) for element in elements}
    keys = sorted(days)
    rows = {k: [*key, *(days[key].get(e, "") for e in elements)] for k, key in enumerate(keys)}
    notes = [SCALED, *failures(failed)]
    table = table_of(rows, ["station", "date", *elements], units, notes)
    table.lines = np.array([origins[key] for key in keys])
    return table


def unit_of(element: str) -> tuple[str, float]:
    """The unit of an element, and the factor that turns the archive's whole numbers into it."""
    return next((unit for kind, unit in _UNITS.items() if re.fullmatch(kind, element)), ("", 1))


def failures(count: int) -> list[str]:
    """The note on values that have a quality flag."""
    return [f"{count:,} values that failed NOAA's quality checks were made blank."] * bool(count)


def _observations(number: int, line: str) -> Iterator[tuple[str, str, str, str, str]]:
    """The station, date, element, value and quality flag of each day in a line."""
    if listed := _LISTED.fullmatch(line):
        station, year, month, day, element, value, quality = listed.groups()
        yield station, f"{year}-{month}-{day}", element, value, quality.strip()
    elif (start := _START.match(line)) and len(line) >= 266:
        station, year, month, element = start.groups()
        for k in range(calendar.monthrange(int(year), int(month))[1]):
            field = line[21 + 8 * k : 29 + 8 * k].ljust(8)
            yield station, f"{year}-{month}-{k + 1:02}", element, field[:5], field[6].strip()
    elif line.strip() and not line.startswith("ID,DATE,"):
        raise incomplete(number)
