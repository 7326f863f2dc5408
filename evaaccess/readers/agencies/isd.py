"""NOAA's Integrated Surface Database (global hourly) as CSV.

A cell holds several fields between commas: "+0012,1" is 1.2 °C with the quality code 1, and no
number with a decimal comma. Values are in tenths, and all nines if missing.
"""

import re
from dataclasses import replace

import numpy as np

from evaaccess.readers.cells.factors import Cells
from evaaccess.readers.table.text_table import TextColumn, TextTable

# The name of each quantity, its unit, and the fields that stand before it in its cell.
_QUANTITIES = {
    "WND": ("wind speed", "m/s", r"\d{3},\w,\w,"),
    "OC1": ("gust", "m/s", ""),
    "TMP": ("temperature", "°C", ""),
    "DEW": ("dew point", "°C", ""),
    "SLP": ("pressure", "hPa", ""),
}
_NOTE = (
    "NOAA ISD. Wind, gust, temperature, dew point and pressure were unpacked, without the values "
    "that are coded as erroneous. Suspect ones were kept."
)


def amend(table: TextTable) -> TextTable | None:
    """The station, the time, and a column for each quantity that we know."""
    cells = table.by_name()
    packed = {
        name: re.compile(rf"{before}([-+]?\d{{4,5}}),(\w)")
        for name, (_, _, before) in _QUANTITIES.items()
        if name in cells
    }
    if "DATE" not in cells or not any(form.fullmatch(cells[n][0]) for n, form in packed.items()):
        return None
    columns = [column for column in table.columns if column.name in ("STATION", "DATE")]
    for name, form in packed.items():
        values = np.array([_value(text, form) for text in cells[name].texts], object)
        quantity, unit, _ = _QUANTITIES[name]
        columns.append(TextColumn(quantity, Cells.of(values[cells[name].codes]), unit, 0.1))
    return replace(table, columns=columns, notes=[*table.notes, _NOTE], documented=True)


def _value(text: str, form: re.Pattern[str]) -> str:
    if not (found := form.fullmatch(text)):
        return text
    absent = found[1].lstrip("+") in ("9999", "99999") or found[2] in "37"
    return "" if absent else str(int(found[1]))
