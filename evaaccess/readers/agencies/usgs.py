"""RDB files of the US Geological Survey: annual peaks, daily and instantaneous values.

Fields are separated by tabs. Comments describe the columns, and a row of field widths such as
"5s 15s 10d" follows the names. A file of several sites may repeat all three.
"""

import re
from collections import Counter

import pandas as pd

from evaaccess.readers.agencies.fields import Lines, incomplete, snake_case, table_of
from evaaccess.readers.agencies.usgs_peaks import Peak, peak_table, water_year
from evaaccess.readers.read_error import listing
from evaaccess.readers.table.text_table import TextTable, names_of
from evaaccess.readers.times.dates import parse_dates

SIGNATURE = re.compile(r"^agency_cd\t.*\n\d+[sdn](\t\d+[sdn])+[\t ]*$", re.MULTILINE)

Records = dict[int, dict[str, str]]

_WIDTH = re.compile(r"\d+[sdn]")
_SERIES = re.compile(r"#\s+(\d+)\s+(\d{5})\s+(?:(\d{5})\s+)?(\S.*)")
_PEAK_FIELDS = (
    "peak_va",
    "peak_cd",
    "gage_ht",
    "gage_ht_cd",
    "ag_gage_ht",
    "ag_gage_ht_cd",
    "year_last_pk",
)
_UNITS = {"cubic feet per second": "cfs", "feet": "ft", "inches": "in", "degrees Celsius": "°C"}


def read(lines: Lines) -> TextTable:
    """The peaks by water year, or the time series."""
    records = _records(lines)
    if any("peak_va" in record for record in records.values()):
        return _peaks(records)
    return _series(records, lines)


def amend(table: TextTable) -> TextTable | None:
    """An RDB file that a spreadsheet has saved, which its row of widths gives away."""
    cells = table.by_name(snake_case)
    if "agency_cd" not in cells or not (widths := cells["agency_cd"].where(_WIDTH.fullmatch)).any():
        return None
    table = table.take(~widths)
    if widths.all() or not cells.keys() >= {"peak_dt", "peak_va"}:
        return table
    rows = zip(*(column.cells.to_list() for column in table.columns), strict=True)
    records = (
        dict(zip(map(snake_case, names_of(table.columns)), row, strict=True)) for row in rows
    )
    return _peaks(dict(zip(table.lines.tolist(), records, strict=True)))


def _peaks(records: Records) -> TextTable:
    """A spreadsheet respells the dates that it knows, but not 1889-00-00."""
    texts = pd.Series({line: record.get("peak_dt", "") for line, record in records.items()})
    respelled = texts[~texts.str.fullmatch(r"\d{4}(-\d\d)*")]
    if len(respelled) and (dates := parse_dates(respelled)) is not None:
        for line, date in zip(respelled.index, dates.strftime("%Y-%m").fillna(""), strict=True):
            records[line]["peak_dt"] = date
    return peak_table({line: _peak(line, record) for line, record in records.items()})


def _records(lines: Lines) -> Records:
    names: list[str] = []
    records = {}
    for number, line in lines.items():
        fields = [field.strip() for field in line.split("\t")]
        if fields[0] == "agency_cd":
            names = fields
        elif names and line.strip() and line[0] != "#" and not _WIDTH.fullmatch(fields[0]):
            cut = number == len(lines) and len(fields) < len(names)
            if cut or len(fields) < 3 or any(fields[len(names) :]):
                raise incomplete(number)
            records[number] = dict(zip(names, fields, strict=False))
    return records


def _peak(line: int, record: dict[str, str]) -> Peak:
    date = re.fullmatch(r"(\d{4})(?:-(\d\d))?(?:-\d\d)?", record.get("peak_dt", ""))
    if not date:
        raise incomplete(line)
    year = water_year(date[1], date[2] or "")
    return Peak(record.get("site_no", ""), year, *(record.get(name, "") for name in _PEAK_FIELDS))


def _series(records: Records, lines: Lines) -> TextTable:
    meanings = {
        "_".join(filter(None, found.groups()[:3])): found[4].strip()
        for line in lines.values()
        if (found := _SERIES.match(line))
    }
    if len({record["site_no"] for record in records.values() if "site_no" in record}) > 1:
        # Each site numbers its series differently, but they share the parameter's code.
        records = {k: {_shared(n): v for n, v in record.items()} for k, record in records.items()}
        meanings = {_shared(name): meaning for name, meaning in meanings.items()}
    names = list(dict.fromkeys(name for record in records.values() for name in record))
    units = {
        name: (unit, 1.0)
        for name, meaning in meanings.items()
        for words, unit in _UNITS.items()
        if re.search(rf", {words}\s*($|\()", meaning)
    }
    notes = [f"USGS series {name}: {meaning}." for name, meaning in meanings.items()]
    codes = Counter(v for r in records.values() for n, v in r.items() if re.search(r"\d_cd$", n))
    if flagged := [f"{n:,} × {code!r}" for code, n in codes.items() if code not in ("", "A")]:
        notes.append(f"Provisional (P) and estimated (e) values were kept: {listing(flagged)}.")
    rows = {line: [record.get(name, "") for name in names] for line, record in records.items()}
    return table_of(rows, names, units, notes)


def _shared(name: str) -> str:
    return re.sub(r"^\d+_(?=\d{5})", "", name)
