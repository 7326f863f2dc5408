"""Daily and monthly river records of Poland's IMGW, which have no header.

The fields are the station's code, name and river; the water year, which starts in November; the
month of that year; the day; the stage, flow and temperature; and the month of the calendar. In a
monthly file, 1, 2 or 3 in place of the day says that the row holds the minimum, mean or maximum.
"""

from dataclasses import replace

import numpy as np

from evaaccess.readers.cells.factors import Cells
from evaaccess.readers.table.text_table import TextColumn, TextTable

_QUANTITIES = (
    ("stage", "cm", "9999"),
    ("flow", "m3/s", "99999.999"),
    ("temperature", "°C", "99.9"),
)
_STATISTICS = np.array(["", "minimum", "mean", "maximum"])
_NOTE = "IMGW. Months that are counted from November were given their calendar dates."


def amend(table: TextTable) -> TextTable | None:
    """The station, the calendar date and the three quantities."""
    cells = [column.cells for column in table.columns]
    if len(cells) != 10 or any(column.named for column in table.columns):
        return None
    parts = [cells[k] for k in (3, 4, 5, 9)]
    if not all(text.isdecimal() and len(text) <= 4 for part in parts for text in part.texts):
        return None
    year, place, day, month = (part.texts.astype(int)[part.codes] for part in parts)
    if (month != (place + 9) % 12 + 1).any():
        return None
    columns = [
        TextColumn("station", cells[0]),
        TextColumn("year", Cells.of((year - (month > 10)).astype(str))),
        TextColumn("month", cells[9]),
        TextColumn("day", cells[5])
        if day.max() > 3
        else TextColumn("statistic", Cells.of(_STATISTICS[day])),
    ]
    for (name, unit, mark), values in zip(_QUANTITIES, cells[6:9], strict=True):
        columns.append(TextColumn(name, values, unit, missing=(mark,)))
    return replace(
        table, columns=columns, notes=[*table.notes, _NOTE], decimal=".", documented=True
    )
