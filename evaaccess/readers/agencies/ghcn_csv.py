"""GHCN-Daily as CSV with a column for each element.

NCEI's file for a station begins with STATION, DATE and holds the archive's whole numbers, mostly
tenths. An order from Climate Data Online looks much the same, but may be in inches or millimetres.
Beside an element, its _ATTRIBUTES are the measurement, quality and source flags, between commas.
"""

import re
from dataclasses import replace

import numpy as np

from evaaccess.readers.agencies import ghcn
from evaaccess.readers.cells.factors import Cells, Kind
from evaaccess.readers.table.text_table import TextColumn, TextTable

_UNSCALED = (
    "This GHCN-Daily export states no units, and its values were not scaled: "
    "whole numbers are usually tenths of mm, °C and m/s."
)


def amend(table: TextTable) -> TextTable | None:
    """Scale the values where they are surely tenths, and blank those that failed a check."""
    cells = table.by_name()
    if not cells.keys() >= {"STATION", "DATE"} or len(cells["DATE"][0]) < 6:
        return None
    monthly = re.fullmatch(r"\d{4}-\d\d", cells["DATE"][0])
    if monthly or not re.fullmatch(r"(?:GHCND:)?[A-Z]{2}[\w-]{9}", cells["STATION"][0]):
        return None
    tenths = [
        c for c in table.columns if ghcn.unit_of(c.name)[1] != 1 and c.cells.count(Kind.FIGURE)
    ]
    whole = bool(tenths) and not any(re.search(r"[.,]", "".join(c.cells.texts)) for c in tenths)
    # Whole degrees Fahrenheit pass for tenths, but rain in inches or millimetres has decimals.
    by_station = list(cells)[:3] == ["STATION", "DATE", "LATITUDE"] or "PRCP" in cells
    scaled = whole and by_station and not cells["STATION"][0].startswith("GHCND:")
    columns, failed = [], 0
    for column in table.columns:
        if flags := cells.get(f"{column.name}_ATTRIBUTES"):
            bad = flags.where(lambda text: re.match(r"[^,]?,[A-Z],", text))
            failed += int(bad.sum())
            column = replace(column, cells=Cells.of(np.where(bad, "", column.cells.to_list())))
        columns.append(_described(column, scaled))
    notes = [ghcn.SCALED] if scaled else [_UNSCALED] * whole
    return replace(table, columns=columns, notes=[*table.notes, *notes, *ghcn.failures(failed)])


def _described(column: TextColumn, scaled: bool) -> TextColumn:
    if ghcn.NOT_AMOUNTS.fullmatch(column.name) or column.name.endswith("_ATTRIBUTES"):
        return replace(column, measured=False)
    unit, scale = ghcn.unit_of(column.name)
    return replace(column, unit=unit, scale=scale) if scaled else column
