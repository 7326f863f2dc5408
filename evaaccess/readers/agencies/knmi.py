"""Daily and hourly files of the Royal Netherlands Meteorological Institute.

A legend of lines such as "RD = daily precipitation amount in 0.1 mm" gives each column's unit.
"""

import re

from evaaccess.readers.agencies.fields import Lines, table_of
from evaaccess.readers.table.text_table import TextTable

SIGNATURE = re.compile(r"^#? *STN, *YYYYMMDD,", re.MULTILINE)

_ENTRY = re.compile(r"#? *([A-Z][A-Z\d]*) +[=:] (.*)")
_UNIT = re.compile(r"in (0\.1 )?(mm|m/s|hPa|J/cm2|degrees Celsius|graden Celsius|hour|uur)\b")
_SYMBOLS = {"degrees Celsius": "°C", "graden Celsius": "°C", "hour": "h", "uur": "h"}
_NOT_AMOUNTS = re.compile(r"\bcode\b|hourly division|uurvak|indicator|0=", re.IGNORECASE)


def read(lines: Lines) -> TextTable:
    """The measured columns, in whole units."""
    start = next(number for number, line in lines.items() if SIGNATURE.match(line))
    names = [name.strip() for name in lines[start].lstrip("#").split(",")]
    legend = _legend([line for number, line in lines.items() if number < start])
    units = {
        name: (_SYMBOLS.get(found[2], found[2]), 0.1 if found[1] else 1.0)
        for name, meaning in legend.items()
        if (found := _UNIT.search(meaning))
    }
    kept = [n for n in names if n and (n in units or not _NOT_AMOUNTS.search(legend.get(n, "")))]
    traced = {name for name, meaning in legend.items() if re.search(r"-1 (for|voor) <", meaning)}
    rows = {}
    for number, line in lines.items():
        if number > start and line.strip() and not line.startswith("#"):
            fields = [field.strip() for field in line.split(",")]
            record = dict(zip(names, fields, strict=False))
            record |= {name: "trace" for name in traced if record.get(name) == "-1"}
            if "HH" in record:  # Hour 24 ends at midnight and belongs to the day before it.
                record["HH"] = str(int(record["HH"]) - 1) if record["HH"].isdigit() else "?"
            whole = len(names) - (names[-1] == "") <= len(fields) <= len(names)
            rows[number] = [record[name] for name in kept] if whole else []
    scaled = [name for name in kept if units.get(name, ("", 1))[1] != 1]
    note = "Values in tenths were scaled to whole units." if scaled else "No value was scaled."
    return table_of(rows, kept, units, [f"KNMI. {note}"])


def _legend(lines: list[str]) -> dict[str, str]:
    legend: dict[str, str] = {}
    name = ""
    for line in lines:
        if entry := _ENTRY.match(line):
            name = entry[1]
            legend[name] = entry[2]
        elif name and line.strip():
            legend[name] += line
        else:
            name = ""
    return legend
