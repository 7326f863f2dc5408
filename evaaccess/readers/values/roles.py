"""Which columns are samples, which name the station, and which are neither."""

from typing import Any

import numpy as np
import pandas as pd

from evaaccess.readers.cells.factors import Kind
from evaaccess.readers.notation import column_names
from evaaccess.readers.overrides import Overrides
from evaaccess.readers.read_error import ReadError, listing, quoted
from evaaccess.readers.table.text_table import TextColumn, names_of
from evaaccess.readers.times.time_axis import TimeAxis


def _is_numeric(column: TextColumn, overrides: Overrides | None = None) -> bool:
    cells = column.cells
    words = cells.text_kinds == Kind.WORD
    if overrides and overrides.missing:
        words &= ~np.isin(cells.texts, overrides.missing)
    return cells.count(Kind.FIGURE) >= max(1, int(cells.counts[words].sum()))


def _is_whole(column: TextColumn) -> bool:
    return all(text.removesuffix(".0").lstrip("-").isdigit() for text in column.cells.sample())


def is_label(column: TextColumn, axis: TimeAxis) -> bool:
    """Whether the column divides the rows among stations, as `by=` needs."""
    cells = column.cells
    distinct = np.count_nonzero(cells.text_kinds)
    if distinct < 2 or distinct == len(cells):
        return False
    if column_names.is_station(column.name):
        return not _is_numeric(column) or _is_whole(column)
    if _is_numeric(column) or column_names.is_code(column.name) or cells.count(Kind.BLANK):
        return False
    if axis.index is None:
        return bool(3 * distinct <= len(cells))
    return bool(axis.index.duplicated().mean() > 0.25)


def _is_metadata(column: TextColumn, labels: list[TextColumn]) -> bool:
    """Whether the numbers are station numbers, codes, coordinates or a count of the rows."""
    name, cells = column.name, column.cells
    if column_names.is_place(name):
        stations = max((len(label.cells.texts) for label in labels), default=1)
        return len(cells.texts) <= stations or column_names.stem(name).startswith("l")
    if not _is_whole(column):
        return False
    sample = cells.sample(50)
    counts_rows = any(sample == [str(k + first) for k in range(len(sample))] for first in (0, 1))
    constant = len(cells.texts) == 1 < len(cells) - 1 and not column.named
    check = name in ("O", "F", "R", "L", "I") and len(cells.texts) < 10  # NOAA's tide gauges
    coded = column_names.is_code(name) or column_names.is_station(name)
    return (
        coded
        or check
        or constant
        or (counts_rows and len(sample) > 2 and (column_names.is_counter(name) or not column.named))
    )


def value_columns(
    wanted: list[TextColumn],
    others: list[TextColumn],
    labels: list[TextColumn],
    overrides: Overrides,
) -> list[TextColumn]:
    for column in wanted:
        if not column.cells.count(Kind.FIGURE):
            raise ReadError(
                f"{quoted(column.name)} has no numbers: it begins with {quoted(column.cells[0])}. "
                "Choose another column, or if it names the stations, pass it as by=."
            )
    if wanted:
        return wanted
    candidates = [c for c in others if c.name not in names_of(labels) and _is_numeric(c, overrides)]
    values = [column for column in candidates if not _is_metadata(column, labels)]
    if not values and len(candidates) == 1 and not column_names.is_station(candidates[0].name):
        return candidates
    if not values:
        found = listing(f"{quoted(c.name)} begins with {quoted(c.cells[0])}" for c in others)
        raise ReadError(
            f"The table has no column of measured numbers{found and ': '}{found}. "
            "Check that the export holds the data, or name the column with columns=."
        )
    return values


def label_texts(column: TextColumn) -> "pd.Series[Any]":
    """Labels as text, so that station 0123 keeps its zero. A merged cell names the rows below."""
    cells = column.cells
    texts = np.array([text.removesuffix(".0") or None for text in cells.texts], object)
    labels = pd.Series(texts[cells.codes])
    merged = (
        column_names.is_station(column.name) and (cells.counts[cells.text_kinds > 0] == 1).all()
    )
    return labels.ffill() if merged else labels
