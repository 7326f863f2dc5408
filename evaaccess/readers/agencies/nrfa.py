"""Annual maximum (.AM) files of the UK National River Flow Archive.

Sections run from a name in brackets to [END]. [AM Values] holds the date, flow and stage of each
maximum, and [AM Rejected] the first and last of each run of water years that must not be used.
The archive names a water year for the year in which it starts, at 09:00 on the first day.
"""

import re

import pandas as pd

from evaaccess.readers.agencies.fields import Lines, incomplete, table_of
from evaaccess.readers.notation.timestamps import month_number
from evaaccess.readers.read_error import ReadError, listing
from evaaccess.readers.table.text_table import TextTable
from evaaccess.readers.times.dates import parse_dates

SIGNATURE = re.compile(r"^\[AM Values\]", re.MULTILINE | re.IGNORECASE)

Section = dict[int, list[str]]


def read(lines: Lines) -> TextTable:
    """The accepted maxima, by the year in which their water year ends."""
    sections = _sections(lines)
    values = sections["am values"]
    details = [row for row in sections.get("am details", {}).values() if len(row) == 3]
    first_month = next((month_number(row[2]) for row in details), 0) or 10
    rejected = _rejected(sections.get("am rejected", {}))
    rows, dropped = {}, []
    for (line, row), start in zip(values.items(), _starts(values, first_month), strict=True):
        year = start + (first_month > 1)
        if start in rejected:
            dropped.append(f"{year} ({row[0]})")
        else:
            rows[line] = [str(year), *row[1:3], *[""] * (len(row) == 2)]
    notes = [
        "NRFA annual maxima. A water year is named here for its end, a year after NRFA's name."
    ]
    if dropped:
        notes.append(f"Left out, as the archive rejects them: {listing(dropped)}.")
    units = {"flow": ("m3/s", 1.0), "stage": ("m", 1.0)}
    return table_of(rows, ["water year", "flow", "stage"], units, notes)


def _sections(lines: Lines) -> dict[str, Section]:
    sections: dict[str, Section] = {}
    name = "end"
    for number, line in lines.items():
        if found := re.fullmatch(r"\[(.*)\]", line.strip()):
            name = found[1].lower()
            sections.setdefault(name, {})
        elif line.strip():
            sections.setdefault(name, {})[number] = [field.strip() for field in line.split(",")]
    if name != "end":
        raise ReadError("The file is cut short: its last section has no [END]. Download it again.")
    return sections


def _rejected(section: Section) -> set[int]:
    years: set[int] = set()
    for line, row in section.items():
        if not all(re.fullmatch(r"\d{4}", year) for year in row):
            raise incomplete(line)
        years.update(range(int(row[0]), int(row[-1]) + 1))
    return years


def _starts(values: Section, first_month: int) -> list[int]:
    """The year in which the water year of each maximum starts."""
    if not values:
        return []
    texts = pd.Series([row[0] for row in values.values()], dtype=object)
    dates = parse_dates(texts, dayfirst=True)
    if dates is None or dates.hasnans:
        raise incomplete(list(values)[texts.str.len().argmin()])
    if (dates != dates.normalize()).any():
        dates = dates - pd.Timedelta(hours=9)
    return [date.year - (date.month < first_month) for date in dates]
