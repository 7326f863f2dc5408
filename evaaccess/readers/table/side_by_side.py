"""Tables that share their rows are separated."""

import itertools
from dataclasses import replace

import numpy as np

from evaaccess.readers.cells.factors import Kind
from evaaccess.readers.notation import column_names
from evaaccess.readers.read_error import ReadError
from evaaccess.readers.table.orientation import are_times
from evaaccess.readers.table.text_table import TextColumn, TextTable


def split_side_by_side(table: TextTable) -> list[TextTable]:
    """Split a table where a second time column begins another."""
    columns = table.columns
    timed = [k for k, column in enumerate(columns) if _is_time_column(column)]
    starts = [
        k
        for before, k in itertools.pairwise(timed)
        if any(column.cells.count(Kind.FIGURE) for column in columns[before + 1 : k])
        and any(column.cells.count(Kind.FIGURE) for column in columns[k + 1 : k + 2])
        and (_is_gap(columns[k - 1]) or columns[k].name == columns[before].name)
    ]
    edges = [0, *starts, len(columns)]
    return [_trimmed(table, columns[start:stop]) for start, stop in itertools.pairwise(edges)]


def _is_time_column(column: TextColumn) -> bool:
    named = column_names.is_part(column.name, "year") or column_names.is_date_name(column.name)
    return named and are_times(column.cells.sample(50))


def _is_gap(column: TextColumn) -> bool:
    return not column.named and not column.cells.text_kinds.any()


def _trimmed(table: TextTable, columns: list[TextColumn]) -> TextTable:
    """A table of these columns, without those that are empty, or the rows that then are."""
    columns = [column for column in columns if not _is_gap(column)]
    rows = np.zeros(len(table.lines), bool)
    for column in columns:
        rows |= column.cells.kinds != Kind.BLANK
        if rows.all():
            break
    if not rows.any():
        raise ReadError("The table has no rows of data. Check header= and skip=.")
    table = replace(table, columns=columns, notes=list(table.notes))
    return table if rows.all() else table.take(rows)
