"""RDB files of the US Geological Survey: annual peaks, daily and instantaneous values.

Fields are separated by tabs. Comments describe the columns, and a row of field widths such as
"5s 15s 10d" follows the names. A file of several sites may repeat all three.
"""

import re
from collections import Counter

from evaaccess.readers.agencies.fields import Lines, incomplete, table_of
from evaaccess.readers.read_error import listing
from evaaccess.readers.table.text_table import TextTable

SIGNATURE = re.compile(r"^agency_cd\t.*\n\d+[sdn](\t\d+[sdn])+[\t ]*$", re.MULTILINE)

Records = dict[int, dict[str, str]]

_SERIES = re.compile(r"#\s+(\d+)\s+(\d{5})\s+(?:(\d{5})\s+)?(\S.*)")
_UNITS = {"cubic feet per second": "cfs", "feet": "ft", "inches": "in", "degrees Celsius": "°C"}
_PEAK_CODES = {
    "1": "a daily mean",
    "2": "estimated",
    "3": "dam failure",
    "4": "less than stated",
    "5": "perhaps regulated",
    "6": "regulated",
    "7": "historic, outside the systematic record",
    "8": "greater than stated",
    "9": "snowmelt, hurricane or ice jam",
    "C": "changed catchment",
    "O": "opportunistic, outside the systematic record",
}


def read(lines: Lines) -> TextTable:
    """The peaks by water year, or the time series."""
    records = _records(lines)
    if any("peak_va" in record for record in records.values()):
        return _peaks(records)
    return _series(records, lines)


def _records(lines: Lines) -> Records:
    names: list[str] = []
    records = {}
    for number, line in lines.items():
        fields = [field.strip() for field in line.split("\t")]
        if fields[0] == "agency_cd":
            names = fields
        elif line.strip() and line[0] != "#" and not re.fullmatch(r"\d+[sdn]", fields[0]):
            cut = number == len(lines) and len(fields) < len(names)
            if cut or len(fields) < 3 or any(fields[len(names) :]):
                raise incomplete(number)
            records[number] = dict(zip(names, fields, strict=False))
    return records


def _peaks(records: Records) -> TextTable:
    names = ["site_no", "water year", "peak_va", "gage_ht"]
    for line, record in records.items():
        # An unknown month is written 00, and the year is then the water year already.
        date = re.fullmatch(r"(\d{4})(?:-(\d\d))?(?:-\d\d)?", record.get("peak_dt", ""))
        if not date:
            raise incomplete(line)
        record["water year"] = str(int(date[1]) + (int(date[2] or 0) >= 10))
    codes = Counter(code for r in records.values() for code in r.get("peak_cd", "").split(","))
    notes = ["USGS annual peaks. A water year runs from October, and is named for its end."]
    if coded := [f"{codes[code]} × {what}" for code, what in _PEAK_CODES.items() if codes[code]]:
        notes.append(f"Peaks with a code were used as they stand: {'; '.join(coded)}.")
    rows = {line: [record.get(name, "") for name in names] for line, record in records.items()}
    return table_of(rows, names, {"peak_va": ("cfs", 1), "gage_ht": ("ft", 1)}, notes)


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
