"""A table of text becomes the DataFrame of its samples."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from evaaccess.readers.cells.factors import Kind
from evaaccess.readers.notation import column_names
from evaaccess.readers.overrides import Overrides
from evaaccess.readers.read_error import ReadError, listing
from evaaccess.readers.table.text_table import TextTable, find_column, names_of, with_distinct_names
from evaaccess.readers.times.matrices import as_series
from evaaccess.readers.times.time_axis import TimeAxis, time_axis
from evaaccess.readers.values.declarations import declared, unapplied, with_declared_names
from evaaccess.readers.values.numbers import NumberReader
from evaaccess.readers.values.qualifiers import as_text, qualifiers_of
from evaaccess.readers.values.roles import assign_roles, label_texts, likely_samples


def to_frame(table: TextTable, overrides: Overrides) -> pd.DataFrame:
    """The value columns, and those that name the station, on the table's time axis."""
    table = replace(
        table, columns=with_distinct_names(with_declared_names(table.columns, table.preamble))
    )
    _refuse_surplus_cells(table)
    if series := as_series(table, overrides):
        table, overrides = series, replace(overrides, time=())
    axis = time_axis(table, overrides, [find_column(name, table.columns) for name in overrides.by])
    notes = [axis.note] if axis.note else []
    table = _as_declared(table, axis, overrides, notes)
    roles = assign_roles(table, axis, overrides)

    numbers = NumberReader(table, overrides, roles.samples)
    read = {column.name: numbers.read(column) for column in roles.samples}
    notes += [unapplied(unit) for _, unit in read.values() if re.match(r"0?\.0*1\D", unit)][:1]
    data: dict[str, Any] = {column.name: label_texts(column) for column in roles.labels}
    data |= {name: array for name, (array, _) in read.items()}
    data |= {column.name: pd.Categorical(column.cells.to_list()) for column in roles.annotations}
    marked = {column.name: qualifiers_of(column, table.columns) for column in roles.samples}
    marked = {name: marks for name, marks in marked.items() if marks is not None}
    data |= {f"\0{name}": marks for name, marks in marked.items()}
    frame = _on_axis(pd.DataFrame(data, copy=False), axis, table, notes)
    qualified = {name: as_text(frame[name], frame.pop(f"\0{name}")) for name in marked}
    frame.attrs = {
        "units": {name: unit for name, (_, unit) in read.items() if unit},
        "notes": [
            _summary(frame, axis, list(read)),
            *table.notes,
            *notes,
            *numbers.notes(),
            *roles.notes,
        ],
    }
    if any(qualified.values()):
        frame.attrs["qualified"] = qualified
    for column in roles.annotations:
        if column.annotates:
            kind, sample = column.annotates
            frame.attrs[kind] = {sample: column.name}
    if table.peaks and all(column.measured for column in roles.samples):
        peaks = frame[list(read)]
        extent = [float(peaks.min().min()), float(peaks.max().max())]
        frame.attrs["peaks"] = {**table.peaks, "count": len(frame), "range": extent}
    return frame


def _as_declared(
    table: TextTable, axis: TimeAxis, overrides: Overrides, notes: list[str]
) -> TextTable:
    """The table with what its preamble declares. A column that was asked for keeps its name."""
    if not table.preamble:
        return table
    samples = names_of(likely_samples(table, axis, overrides))
    asked = set(map(column_names.words, [*overrides.columns, *overrides.missing_in]))
    columns = [
        replace(column, named=True) if column_names.words(column.name) in asked else column
        for column in table.columns
    ]
    return replace(
        table, columns=with_distinct_names(declared(columns, samples, table.preamble, notes))
    )


def _refuse_surplus_cells(table: TextTable) -> None:
    """In 1950,1,234 under two names, the comma is part of a number that must not be cut."""
    last = table.columns[-1]
    surplus = not last.named and last.name.startswith("column ") and last.cells.count(Kind.FIGURE)
    if surplus and table.separator == "," and any(column.named for column in table.columns):
        line = table.lines[np.argmax(last.cells.kinds == Kind.FIGURE)]
        raise ReadError(
            f"Line {line} has more cells than the header has names. If a number there has a "
            "comma in it, put it in quotes or remove the comma; else name the last column."
        )


def _on_axis(
    frame: pd.DataFrame, axis: TimeAxis, table: TextTable, notes: list[str]
) -> pd.DataFrame:
    """Index by time. Rows at the foot without one are totals; elsewhere they are a fault."""
    if axis.index is None:
        if summary := _unlabelled_summary(frame.select_dtypes("number"), table):
            notes.append(f"Skipped line {table.lines[-1]}, the {summary} of the lines above it.")
            return frame[:-1]
        return frame
    undated = np.asarray(axis.index.isna())
    lost = undated.copy()
    lost[undated] = frame[undated].select_dtypes("number").notna().any(axis=1)
    at_foot = np.logical_and.accumulate(undated[::-1])[::-1]
    if lost.sum() > 5 or (lost & ~at_foot).any():
        line = table.lines[np.argmax(lost)]
        raise ReadError(
            f"Line {line} has a value but no {axis.sources[0].name}. Fill it in, leave the line "
            f"out with skip={line}, or read the values as undated with time=False."
        )
    if lost.any():
        notes.append(f"Skipped at the foot, having no date: line {listing(table.lines[lost])}.")
    index = axis.index[~undated]
    frame = frame[~undated] if undated.any() else frame
    frame.index = index if isinstance(index, pd.DatetimeIndex) else index.astype(np.int64)
    return frame


def _unlabelled_summary(values: pd.DataFrame, table: TextTable) -> str | None:
    """What the last row is, if it adds up the others, or stands apart and averages them."""
    above, last = values[:-1], values[-1:].to_numpy()
    if (above > 0).sum().min() < 5 or np.isinf(values).any(axis=None):
        return None
    if np.allclose(above.sum(), last, rtol=1e-6, atol=0):
        return "sum"
    apart = table.lines[-1] - table.lines[-2] > 1
    return "mean" if apart and np.allclose(above.mean(), last, rtol=5e-3, atol=0) else None


def _summary(frame: pd.DataFrame, axis: TimeAxis, values: list[str]) -> str:
    rows = f"Read {len(frame):,} row{'s' * (len(frame) != 1)} of {listing(values)}"
    if axis.index is None or frame.empty:
        return f"{rows}, undated."
    first, last = (
        str(end).removesuffix(" 00:00:00") for end in (frame.index.min(), frame.index.max())
    )
    return f"{rows}, from {first} to {last} by {listing(names_of(axis.sources))}."
