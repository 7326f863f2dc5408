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
    cells = table.by_name(str.upper)
    if not cells.keys() >= {"STATION", "DATE"}:
        return None
    summary = re.fullmatch(r"\d{4}(?:-\d\d)?", cells["DATE"][0])
    if summary or not re.fullmatch(r"(?:GHCND:)?[A-Z]{2}[\w-]{9}", cells["STATION"][0]):
        return None
    tenths = [c for n, c in cells.items() if ghcn.unit_of(n)[1] != 1 and c.count(Kind.FIGURE)]
    whole = bool(tenths) and not any(re.search(r"[.,]", "".join(c.texts)) for c in tenths)
    # Whole degrees Fahrenheit pass for tenths, but rain in inches or millimetres has decimals.
    rained = "PRCP" in cells and re.search("[1-9]", "".join(cells["PRCP"].texts))
    by_station = list(cells)[:3] == ["STATION", "DATE", "LATITUDE"] or bool(rained)
    scaled = whole and by_station and not cells["STATION"][0].startswith("GHCND:")
    columns, failed = [], 0
    for column in table.columns:
        if flags := cells.get(f"{column.name.upper()}_ATTRIBUTES"):
            bad = flags.where(lambda text: re.match(r"[^,]?,[A-Z],", text))
            failed += int(bad.sum())
            column = replace(column, cells=Cells.of(np.where(bad, "", column.cells.to_list())))
        columns.append(_described(column, scaled))
    notes = [ghcn.SCALED] if scaled else [_UNSCALED] * whole
    notes = [*table.notes, *notes, *ghcn.failures(failed)]
    return replace(table, columns=columns, notes=notes, documented=scaled)


def _described(column: TextColumn, scaled: bool) -> TextColumn:
    name = column.name.upper()
    if ghcn.NOT_AMOUNTS.fullmatch(name) or name.endswith("_ATTRIBUTES"):
        return replace(column, measured=False)
    unit, scale = ghcn.unit_of(name)
    return replace(column, unit=unit, scale=scale) if scaled else column
