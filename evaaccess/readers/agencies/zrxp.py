"""ZRXP, the exchange format of many hydrological services that use Kisters' WISKI.

Each series follows its own header: comment lines of fields between |*|, each a keyword joined to
its value. LAYOUT names the columns, RINVAL the missing mark, and CNAME and CUNIT the quantity.
"""

import re
from dataclasses import replace

from evaaccess.readers.agencies.fields import Lines, incomplete, table_of
from evaaccess.readers.read_error import ReadError, listing
from evaaccess.readers.table.text_table import TextTable
from evaaccess.readers.times.time_columns import number_in

SIGNATURE = re.compile(r"\A(?:#.*\n|\n)*?#.*(?:SANR|RINVAL|REXCHANGE|ZRXP).*(?:\|\*\||;\*;)")

_FIELD = re.compile(r"(?:^#|\*[|;]) *(SANR|REXCHANGE|CNAME|CUNIT|RINVAL|LAYOUT)([^|;]*)")


def read(lines: Lines) -> TextTable:
    """A row for each station and time, and a column for each quantity."""
    header: dict[str, str] = {}
    records: dict[int, tuple[str, str, str, str]] = {}
    units: dict[str, set[str]] = {}
    in_header, invalid = True, 0
    for number, line in lines.items():
        if line.startswith("#"):
            if fields := {key: value.strip(" *") for key, value in _FIELD.findall(line)}:
                header, in_header = (header if in_header else {}) | fields, True
        elif line.strip():
            in_header = False
            time, value = _time_and_value(number, line, header.get("LAYOUT", "timestamp,value"))
            if number_in(value) == number_in(header.get("RINVAL") or "-777"):
                value, invalid = "", invalid + 1
            name = header.get("CNAME") or "column 2"
            units.setdefault(name, set()).add(header.get("CUNIT", ""))
            records[number] = header.get("SANR") or header.get("REXCHANGE", ""), time, name, value
    for name, found in units.items():
        if len(found) > 1:
            raise ReadError(
                f"{name} is in several units: {listing(sorted(found))}. Export each apart."
            )
    rows = {
        line: [station, time, *(value if name == other else "" for other in units)]
        for line, (station, time, name, value) in records.items()
    }
    notes = [f"ZRXP. {invalid:,} values that the header declares invalid were made blank."]
    stated = {name: (found.pop(), 1.0) for name, found in units.items()}
    table = table_of(rows, ["station", "time", *units], stated, notes if invalid else [])
    return replace(table, columns=table.columns[len(table.columns[0].cells.texts) == 1 :])


def _time_and_value(number: int, line: str, layout: str) -> tuple[str, str]:
    fields = dict(zip(re.findall(r"\w+", layout.lower()), line.split(), strict=False))
    if not fields.get("timestamp", "").isdigit():
        raise incomplete(number)
    return fields["timestamp"], fields.get("value", "")
