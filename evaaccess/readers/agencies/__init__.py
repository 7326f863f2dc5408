"""Formats of agencies that the general reader cannot know from the layout alone.

A format is a module with a `SIGNATURE`, found near the start of its files, and a function
`read(lines)` that gives a table. The lines are numbered from 1.
"""

import numpy as np

from evaaccess.readers.agencies import eccc_idf, ghcn, knmi, nrfa, usgs
from evaaccess.readers.cells.factors import Kind
from evaaccess.readers.overrides import Overrides
from evaaccess.readers.table.text_table import TextTable

_FORMATS = (usgs, ghcn, nrfa, knmi, eccc_idf)


def read_known_format(data: bytes, overrides: Overrides) -> TextTable | None:
    """The table of a file in one of these formats, unless the caller has given the layout."""
    if overrides.header is not None or overrides.separator is not None:
        return None
    start = data[:100_000].decode(errors="ignore")
    for agency in _FORMATS:
        if agency.SIGNATURE.search(start):
            lines = enumerate(data.decode().split("\n"), start=1)
            table: TextTable = agency.read(
                {k: line for k, line in lines if k not in overrides.skip}
            )
            table.decimal = "."
            return table
    return None


def cautions(table: TextTable) -> list[str]:
    """What an agency's plain CSV file does not say about its own values."""
    notes = []
    for column in table.columns:
        cells = column.cells
        if column.name == "STATION" and cells[0].startswith("GHCND:"):
            notes.append(
                "This GHCN-Daily export states no units, and its values were not scaled: "
                "whole numbers are usually tenths of mm, °C and m/s."
            )
        if column.name.startswith("Period over which rainfall was measured"):
            several = (cells.text_kinds == Kind.FIGURE) & ~np.isin(cells.texts, ["0", "1"])
            if count := cells.counts[several].sum():
                notes.append(f"{count:,} values are totals of several days, and were kept.")
    return notes
