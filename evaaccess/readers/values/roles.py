"""Which columns are samples, which name the station, and which are neither."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from evaaccess.readers.cells.factors import Cells, Kind
from evaaccess.readers.notation import column_names
from evaaccess.readers.notation.numerals import read_numeral
from evaaccess.readers.overrides import Overrides
from evaaccess.readers.read_error import ReadError, listing, quoted
from evaaccess.readers.table.text_table import TextColumn, TextTable, find_column, names_of
from evaaccess.readers.times.time_axis import TimeAxis
from evaaccess.readers.times.time_columns import among


@dataclass(frozen=True)
class Roles:
    """The columns that the frame gets, and a word on those that it does not."""

    samples: list[TextColumn]
    labels: list[TextColumn]
    annotations: list[TextColumn]
    notes: list[str]


def assign_roles(table: TextTable, axis: TimeAxis, overrides: Overrides) -> Roles:
    """The roles that the caller gives, or else those that the names and the cells suggest."""
    wanted = [find_column(name, table.columns) for name in overrides.columns]
    filled = [column for column in table.columns if column.cells.text_kinds.any()]
    annotations = [column for column in wanted or filled if column.annotates]
    wanted = [column for column in wanted if not column.annotates]
    for column in wanted:
        if not column.cells.count(Kind.FIGURE):
            raise ReadError(
                f"{quoted(column.name)} has no numbers: it begins with {quoted(column.cells[0])}. "
                "Choose another column, or if it names the stations, pass it as by=."
            )
    others = _untimed(table, axis)
    labels = [c for c in _labels(table, axis, overrides) if overrides.by or not among(c, wanted)]
    samples = wanted or likely_samples(table, axis, overrides)
    if not samples:
        found = listing(f"{quoted(c.name)} begins with {quoted(c.cells[0])}" for c in others)
        raise ReadError(
            f"The table has no column of measured numbers{found and ': '}{found}. "
            "Check that the export holds the data, or name the column with columns=."
            + "".join(f" {note}" for note in _mostly_text(others))
        )
    if {"lower", "upper"} <= set(names_of(samples)):  # The years of a censored record.
        annotations += [c for c in filled if c.name == "gauged" and not among(c, samples + labels)]
    taken = set(names_of(samples + labels + annotations))
    unused = [] if wanted else [c for c in others + axis.spare if c.name not in taken]
    notes = [f"Not taken as samples: {listing(dict.fromkeys(names_of(unused)))}."] * bool(unused)
    notes += _mostly_text([c for c in unused if among(c, others) and not _is_numeric(c, overrides)])
    return Roles(_with_unit_column(samples, others), labels, annotations, notes)


def likely_samples(table: TextTable, axis: TimeAxis, overrides: Overrides) -> list[TextColumn]:
    """The columns of measured numbers."""
    labels = _labels(table, axis, overrides)
    candidates = [
        column
        for column in _untimed(table, axis)
        if column.measured and not among(column, labels) and _is_numeric(column, overrides)
    ]
    candidates = [column for column in candidates if _has_numbers(column)] or candidates
    samples = [column for column in candidates if not _is_metadata(column, labels)]
    if not samples and len(candidates) == 1 and not column_names.is_station(candidates[0].name):
        return candidates
    if axis.index is None:
        return samples
    names = {column_names.words(column.name) for column in samples}
    return [column for column in samples if not _is_ancillary(column, labels, names)] or samples


def _untimed(table: TextTable, axis: TimeAxis) -> list[TextColumn]:
    timing = set(names_of(axis.sources + axis.spare))
    return [
        column for column in table.columns if column.name not in timing and not column.annotates
    ]


def _labels(table: TextTable, axis: TimeAxis, overrides: Overrides) -> list[TextColumn]:
    named = [find_column(name, table.columns) for name in overrides.by]
    return named or [
        c for c in _untimed(table, axis) if c.measured and _is_label(c, axis, overrides)
    ]


def _is_numeric(column: TextColumn, overrides: Overrides) -> bool:
    cells = column.cells
    words = cells.text_kinds == Kind.WORD
    if overrides.marks:
        words &= ~np.isin(cells.texts, overrides.marks)
    return cells.count(Kind.FIGURE) >= max(1, int(cells.counts[words].sum()))


def _has_numbers(column: TextColumn) -> bool:
    """Figures such as 06--10, a month and a day, are no numbers."""
    return any(read_numeral(text) or "inf" in text.lower() for text in column.cells.sample(20))


def _is_whole(column: TextColumn) -> bool:
    return all(re.fullmatch(r"-?\d+(?:\.0)?", text) for text in column.cells.sample())


def _is_identifier(column: TextColumn) -> bool:
    """Whole numbers, or such as 06177720.01 where the name leaves no doubt."""
    numbered = re.search(r"(?:id|no|nr|num|number|code)$", column_names.words(column.name))
    return bool(numbered) or _is_whole(column)


def _is_label(column: TextColumn, axis: TimeAxis, overrides: Overrides) -> bool:
    """Whether the column divides the rows among stations, as `by=` needs."""
    cells = column.cells
    distinct = np.count_nonzero(cells.text_kinds)
    if distinct < 2 or distinct == len(cells):
        return False
    if column_names.is_station(column.name):
        return not _is_numeric(column, overrides) or _is_identifier(column)
    if column_names.is_variable(column.name) and axis.index is not None and distinct < 50:
        in_runs = int(np.count_nonzero(np.diff(cells.codes))) < min(2.0 * distinct, len(cells) / 5)
        return bool(axis.index.has_duplicates or in_runs) and _is_whole(column)
    if column_names.is_code(column.name) or cells.count(Kind.BLANK):
        return False
    if _is_numeric(column, overrides):
        return axis.index is not None and _numbers_stations(cells, axis.index)
    if axis.index is None:
        return bool(3 * distinct <= len(cells))
    return bool(axis.index.duplicated().mean() > 0.25)


def _numbers_stations(cells: Cells, times: "pd.Index[Any]") -> bool:
    """Whether long whole numbers each head one run of rows, over which the times start again."""
    if 5 * len(cells.texts) > len(cells) or not all(
        len(t) > 3 and t.isdigit() for t in cells.texts
    ):
        return False
    in_runs = np.count_nonzero(np.diff(cells.codes)) < len(cells.texts)
    rows = pd.MultiIndex.from_arrays([cells.codes, times])
    return bool(in_runs and rows.is_unique and times.duplicated().mean() > 0.25)


def _is_metadata(column: TextColumn, labels: list[TextColumn]) -> bool:
    """Whether the numbers are station numbers, codes, coordinates or a count of the rows."""
    name, cells = column.name, column.cells
    if column_names.is_place(name):
        stations = max((len(label.cells.texts) for label in labels), default=1)
        return len(cells.texts) <= stations or column_names.stem(name).startswith("l")
    if column_names.is_station(name):
        return _is_identifier(column)
    if not _is_whole(column):
        return False
    sample = cells.sample(50)
    counts_rows = any(sample == [str(k + first) for k in range(len(sample))] for first in (0, 1))
    constant = len(cells.texts) == 1 < len(cells) - 1 and not column.named
    check = name in ("O", "F", "R", "L", "I") and len(cells.texts) < 10  # NOAA's tide gauges
    return (
        column_names.is_code(name)
        or check
        or constant
        or (counts_rows and len(sample) > 2 and (column_names.is_counter(name) or not column.named))
    )


def _is_ancillary(column: TextColumn, labels: list[TextColumn], names: set[str]) -> bool:
    """Whether a column beside a dated record counts, codes or places its observations."""
    name, cells = column_names.words(column.name), column.cells
    stations = max((len(label.cells.texts) for label in labels), default=1)
    if len(cells.texts) <= stations < len(cells) / 2 and column_names.is_position(column.name):
        return True
    if not _is_whole(column):
        return False
    counter = column_names.is_counter(name) and len(name) > 1
    steps = set(np.diff([float(text) for text in cells.sample(50)])) if counter else None
    # One number throughout is a code, unless it may be a dry gauge or a gap.
    fixed = len(cells.texts) == 1 and len(cells) >= 10 and not column.unit
    return (
        column_names.is_count(column.name)
        or name in ("day", "doy", "day of year")
        or steps in ({0}, {1})
        or (fixed and re.fullmatch(r"(?!9+$)[1-9]\d*", cells[0]) is not None)
        or (name[:1] == "q" and name[1:].strip() in names and len(cells.texts) < 10)
    )


def _with_unit_column(samples: list[TextColumn], columns: list[TextColumn]) -> list[TextColumn]:
    """A lone sample takes its unit from a column that states the same one in every row."""
    for column in columns if len(samples) == 1 and not samples[0].unit else ():
        units = [text for text in column.cells.texts[:3] if text]
        if column_names.is_unit_name(column.name) and units:
            return [replace(samples[0], unit=units[0])] if len(units) == 1 else samples
    return samples


def _mostly_text(columns: list[TextColumn]) -> list[str]:
    """A word on each column that may be a sample with a mark that we do not know."""
    notes = []
    for column in columns:
        cells, name = column.cells, column.name
        figures, words = cells.count(Kind.FIGURE), cells.count(Kind.WORD)
        if 0 < figures < words and not (
            column_names.is_code(name) or column_names.is_station(name)
        ):
            word = quoted(cells.texts[np.argmax(cells.counts * (cells.text_kinds == Kind.WORD))])
            notes.append(
                f"{name} was left out, as it has {figures:,} numbers among {words:,} texts such as "
                f"{word}. If that marks a missing value, pass missing={word}."
            )
    return notes[:5]


def label_texts(column: TextColumn) -> "pd.Series[Any]":
    """Labels as text, so that station 0123 keeps its zero. A merged cell names the rows below."""
    cells = column.cells
    texts = np.array([text.removesuffix(".0") or None for text in cells.texts], object)
    labels = pd.Series(texts[cells.codes])
    merged = (
        column_names.is_station(column.name) and (cells.counts[cells.text_kinds > 0] == 1).all()
    )
    return labels.ffill() if merged else labels
