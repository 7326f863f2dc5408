"""Annual maxima (.AM) and peaks over a threshold (.PT) of the UK National River Flow Archive.

Sections run from a name in brackets to [END]. [AM Values] holds the date, flow and stage of each
maximum, and [AM Rejected] the first and last of each run of water years that must not be used.
The archive names a water year for the year in which it starts, at 09:00 on the first day.

[POT Values] holds the same for each peak, [POT Details] the threshold and the period of record,
and [POT Gaps] and [POT Rejected] the first and last day of each period that does not count.
"""

import re
from dataclasses import replace

import pandas as pd

from evaaccess.readers.agencies.fields import Lines, incomplete, table_of
from evaaccess.readers.notation.timestamps import month_number
from evaaccess.readers.read_error import ReadError, listing
from evaaccess.readers.table.text_table import TextTable
from evaaccess.readers.times.dates import parse_dates
from evaaccess.readers.times.time_columns import number_in

SIGNATURE = re.compile(r"^\[(?:AM|POT) Values\]", re.MULTILINE | re.IGNORECASE)

Section = dict[int, list[str]]


_UNITS = {"flow": ("m3/s", 1.0), "stage": ("m", 1.0)}


def read(lines: Lines) -> TextTable:
    """The annual maxima or the peaks that the archive accepts."""
    sections = _sections(lines)
    if "am values" in sections:
        return _maxima(sections)
    return _peaks(sections)


def _maxima(sections: dict[str, Section]) -> TextTable:
    """The maxima, by the year in which their water year ends."""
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
    return table_of(rows, ["water year", "flow", "stage"], _UNITS, notes)


def _peaks(sections: dict[str, Section]) -> TextTable:
    """The peaks by date, with their threshold and the years in which they were watched for."""
    details = {row[0].lower(): (k, row[1:]) for k, row in sections.get("pot details", {}).items()}
    threshold = number_in("".join(details.get("threshold", (0, []))[1]))
    if "record period" not in details or not threshold >= 0:
        raise ReadError(
            "[POT Details] lacks the threshold or the record period. Download the file again."
        )
    record = _days(dict([details["record period"]]))
    gaps, rejected = (_days(sections.get(name, {})) for name in ("pot gaps", "pot rejected"))
    years = len(record - gaps - rejected) / 365.25
    values = sections.get("pot values", {})
    days = (date.toordinal() for date in _dates(values, 0))
    rows = {
        line: [*row[:3], *[""] * (len(row) == 2)]
        for (line, row), day in zip(values.items(), days, strict=True)
        if day not in rejected
    }
    if not years:
        raise ReadError("The archive rejects the whole record. Use the station's .AM file.")
    notes = [
        f"NRFA peaks over {threshold:g} m3/s in {years:.2f} years, "
        f"net of {len(record & (gaps | rejected)):,} days of gaps and rejected periods."
    ]
    if len(rows) < len(values):
        notes.append(f"Left out, as the archive rejects them: {len(values) - len(rows)} peaks.")
    table = table_of(rows, ["date", "flow", "stage"], _UNITS, notes)
    table.columns[2] = replace(table.columns[2], measured=False)  # The threshold is one of flow.
    table.peaks = {"threshold": threshold, "years": years}
    return table


def _days(periods: Section) -> set[int]:
    """The days of some periods, with both ends."""
    days: set[int] = set()
    for line, first, last in zip(periods, _dates(periods, 0), _dates(periods, 1), strict=True):
        if not 0 <= last.toordinal() - first.toordinal() < 200_000:
            raise incomplete(line)
        days.update(range(first.toordinal(), last.toordinal() + 1))
    return days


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
    # A peak whose time is not known is stamped at midnight, and belongs to that day.
    days = (d if d == d.normalize() else d - pd.Timedelta(hours=9) for d in _dates(values, 0))
    return [day.year - (day.month < first_month) for day in days]


def _dates(section: Section, field: int) -> list[pd.Timestamp]:
    if not section:
        return []
    texts = pd.Series(["".join(row[field : field + 1]) for row in section.values()], dtype=object)
    dates = parse_dates(texts, dayfirst=True)
    if dates is None or dates.hasnans or dates.year.min() < 1000:
        raise incomplete(list(section)[texts.str.len().argmin()])
    return list(dates)
