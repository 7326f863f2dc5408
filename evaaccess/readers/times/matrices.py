"""A matrix with months, days or hours across the page becomes one series."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from evaaccess.readers.cells.factors import Cells, Kind, Mask
from evaaccess.readers.notation import column_names
from evaaccess.readers.notation.timestamps import month_number, read_span
from evaaccess.readers.overrides import Overrides
from evaaccess.readers.read_error import ReadError, listing, quoted
from evaaccess.readers.table.text_table import TextColumn, TextTable, names_of
from evaaccess.readers.times.dates import Dates, from_parts
from evaaccess.readers.times.time_axis import time_axis
from evaaccess.readers.times.time_columns import among, named_parts, number_in

Floats = NDArray[np.float64]

_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"]
_YEAR = re.compile(r"(?<![\d.,/-])(?:1[6-9]|2[0-2])\d\d(?:[/-]\d\d(?:\d\d)?)?(?![\d/-]|[.,]\d)")
_HOUR = re.compile(r"[^\W\d]{0,6} ?(\d\d?)(?::?00){0,2} ?h?", re.IGNORECASE)
_FILLER = re.compile(r"-?9{2,}[.,]?[09]*|-[6-9]{3,}[.,]?\d*")


@dataclass(frozen=True)
class _Matrix:
    """For each quantity the columns across the page, and the date of each of their cells."""

    quantities: dict[str, list[TextColumn]]
    dates: Dates
    keys: list[TextColumn]
    form: str


def as_series(table: TextTable, overrides: Overrides) -> TextTable | None:
    """The table with a row for each cell, if it is a matrix."""
    known = {column_names.stem(name) for name in names_of(table.columns)}
    as_columns = overrides.columns and known >= set(map(column_names.stem, overrides.columns))
    unwanted = overrides.matrix is False or overrides.time is False or as_columns
    if unwanted and not overrides.matrix:
        return None
    matrix = (
        _days_across(table, overrides)
        or _hours_across(table, overrides)
        or _months_across(table, overrides)
        or _years_across(table)
    )
    if matrix is None and overrides.matrix:
        raise ReadError(
            "The table is no matrix: it needs a year and twelve months across, a year, a month "
            "and 31 days across, or a date and 24 hours across. "
            f"Its columns are {listing(names_of(table.columns))}. Leave out matrix=."
        )
    return _stacked(table, matrix) if matrix else None


def joined_years(tables: list[TextTable], overrides: Overrides) -> TextTable | None:
    """The one series of a yearbook, which has a matrix of days for each year."""
    if len(tables) < 2 or any(names_of(t.columns) != names_of(tables[0].columns) for t in tables):
        return None
    series = [found for table in tables if (found := as_series(table, overrides))]
    dates = [text for table in series for text in table.columns[0].cells.texts]
    if len(series) < len(tables) or len(set(dates)) < len(dates):
        return None
    columns = [
        replace(parts[0], cells=Cells.of([text for c in parts for text in c.cells.to_list()]))
        for parts in zip(*(table.columns for table in series), strict=False)
    ]
    notes = [f"The {len(tables)} tables were joined.", *series[0].notes]
    return replace(
        series[0], columns=columns, lines=np.hstack([t.lines for t in series]), notes=notes
    )


def _days_across(table: TextTable, overrides: Overrides) -> _Matrix | None:
    quantities = _numbered(table.columns, 31)
    if not quantities and 32 <= len(table.columns) <= 35:
        quantities = {"value": table.columns[-31:]} if not table.columns[-1].named else {}
    if not quantities:
        return None
    across = [column for columns in quantities.values() for column in columns]
    rest = [column for column in table.columns if not among(column, across)]
    if not any(map(_is_year, rest)) and not np.isnan(titled := _years(table, None)).any():
        months_down = [c for c in rest if column_names.is_part(c.name, "month")]
        rest += [TextColumn("year", Cells.of([f"{y:.0f}" for y in titled]))] * bool(months_down)
    # The last column is never taken for a month, so one of values must follow.
    axis = time_axis(replace(table, columns=[*rest, across[0]]), overrides, [])
    months = axis.index
    if not isinstance(months, pd.DatetimeIndex) or (months.dropna().day != 1).any():
        return None
    year, month = (
        np.nan_to_num(part.to_numpy(float))[:, None] for part in (months.year, months.month)
    )
    dates = from_parts(year, month, np.arange(1, 32))
    matrix = _Matrix(quantities, dates, axis.sources, "days across")
    # Thirty-one stations have values in February too.
    impossible = np.isnat(dates).sum()
    return matrix if impossible and 2 * _misplaced(matrix).sum() < impossible else None


def _hours_across(table: TextTable, overrides: Overrides) -> _Matrix | None:
    """Only if asked, since 24 stations may be numbered in the same way."""
    named = [(_HOUR.fullmatch(column.name), column) for column in table.columns if column.named]
    hours = [int(found[1]) for found, _ in named if found]
    if not overrides.matrix or hours not in ([*range(24)], [*range(1, 25)]):
        return None
    across = [column for found, column in named if found]
    rest = [column for column in table.columns if not among(column, across)]
    axis = time_axis(replace(table, columns=[*rest, across[0]]), overrides, [])
    if not isinstance(axis.index, pd.DatetimeIndex):
        return None
    days = axis.index.tz_localize(None).normalize().to_numpy()[:, None]
    return _Matrix({"value": across}, days + np.array(hours, "m8[h]"), axis.sources, "hours across")


def _months_across(table: TextTable, overrides: Overrides) -> _Matrix | None:
    months = _month_columns(table.columns)
    rest = [column for column in table.columns if not among(column, list(months.values()))]
    day = next(filter(_is_day, rest), None) if months else None
    year = next((c for c in rest if c is not day and _is_year(c)), None) if months else None
    if day is None and not (year and overrides.matrix):
        if year and months[1].named:
            table.notes.append("Each month is a column. For one monthly series, pass matrix=True.")
        return None
    days = np.ones(len(table.lines)) if day is None else _numbers(day.cells)
    years = _years(table, year or day)
    if np.isnan(years[days <= 31]).any():
        raise ReadError(
            "The table has days down and months across, but its year is not stated. Add a column "
            "of years or a title with the year, or read each month as a sample with matrix=False."
        )
    order = np.array(list(months))
    # In a water year, the months that stand before January belong to the year before.
    earlier = (np.arange(12) < np.argmin(order)) & (np.diff(order) % 12 == 1).all()
    dated = (days >= 1) & (days <= 31) & ~np.isnan(years)
    year_of, day_of = (np.where(dated, part, 0)[:, None] for part in (years, days))
    dates = from_parts(year_of - earlier, order, day_of)
    form = "days down and months across" if day else "years down and months across"
    form += ", in water years named for their end" * bool(earlier.any())
    keys = [column for column in (year, day) if column]
    return _Matrix({"value": list(months.values())}, dates, keys, form)


def _years_across(table: TextTable) -> _Matrix | None:
    years = [
        column for column in table.columns if re.fullmatch(r"(1[6-9]|2[0-2])\d\d", column.name)
    ]
    parts = named_parts([column for column in table.columns if not among(column, years)])
    if len(years) < 2 or parts.keys() != {"month", "day"}:
        return None
    named = np.array([_month_in(text) for text in parts["month"].cells.texts])
    month = np.fmax(_numbers(parts["month"].cells), named[parts["month"].cells.codes])
    month, day = (
        np.nan_to_num(part).clip(0, 99)[:, None] for part in (month, _numbers(parts["day"].cells))
    )
    dates = from_parts([int(column.name) for column in years], month, day)
    return _Matrix({"value": years}, dates, list(parts.values()), "days down and years across")


def _numbered(columns: list[TextColumn], count: int) -> dict[str, list[TextColumn]]:
    """The sets of columns that are numbered from 1 to `count`, as Flow01, Flow02 and so on."""
    sets: dict[str, dict[int, TextColumn]] = defaultdict(dict)
    for column in columns:
        if column.named and (found := re.fullmatch(r"(\D*)(\d\d?)(?:\.0)?(\D*)", column.name)):
            name = (found[1].rstrip(" _.-") + found[3].rstrip(".")).strip(" _")
            timed = any(column_names.is_part(name, part) for part in ("day", "month"))
            sets["value" if timed or not name else name][int(found[2])] = column
    numbers = list(range(1, count + 1))
    return {name: [s[k] for k in numbers] for name, s in sets.items() if sorted(s) == numbers}


def _month_columns(columns: list[TextColumn]) -> dict[int, TextColumn]:
    """The twelve columns of months by their number, in the order of the page."""
    numbers = [_month_in(column.name) for column in columns]
    if sorted(filter(None, numbers)) == list(range(1, 13)):
        return {number: c for number, c in zip(numbers, columns, strict=True) if number}
    if numbered := _numbered(columns, 12).get("value"):
        return dict(enumerate(numbered, start=1))
    if 13 <= len(columns) <= 15 and not any(column.named for column in columns):
        start = 1 + max(
            (k for k, c in enumerate(columns[:3]) if _is_day(c) or _is_year(c)), default=9
        )
        return dict(enumerate(columns[start : start + 12], 1)) if start + 12 <= len(columns) else {}
    return {}


def _month_in(name: str) -> int:
    word = column_names.stem(name)
    return _ROMAN.index(word) + 1 if word in _ROMAN else month_number(word) if word.isalpha() else 0


def _numbers(cells: Cells) -> Floats:
    values = np.array([read_span(text) or number_in(text) for text in cells.texts], float)
    return values[cells.codes]


def _is_day(column: TextColumn) -> bool:
    days = _numbers(column.cells.take(np.arange(min(len(column.cells), 400))))
    days = days[days <= 31]
    if column.named and column_names.is_part(column.name, "day"):
        return len(days) > 1 and bool((np.diff(days) == 1).mean() > 0.8)
    return len(days) >= 31 and days.max() == 31 and bool(np.isin(np.diff(days), (1, -30)).all())


def _is_year(column: TextColumn) -> bool:
    sample = [text.removesuffix(".0") for text in column.cells.sample(50)]
    timed = column_names.is_part(column.name, "year") or column_names.is_date_name(column.name)
    return bool(sample) and (timed or not column.named) and all(map(_YEAR.fullmatch, sample))


def _years(table: TextTable, column: TextColumn | None) -> Floats:
    """The year of each row: the last that the column gives, or else that of the title."""
    numbers = _numbers(column.cells) if column else np.zeros(len(table.lines))
    years = pd.Series(numbers).where(numbers > 1000).ffill()
    titles = [found for line in table.preamble if len(found := _YEAR.findall(line)) == 1]
    if titles and (title := read_span(titles[-1][0]) or number_in(titles[-1][0])):
        years = years.fillna(title)
    return np.asarray(years, np.float64)


def _misplaced(matrix: _Matrix) -> Mask:
    """The cells that hold a value on a day that does not exist, and no mere filler."""
    columns = next(iter(matrix.quantities.values()))
    impossible = np.isnat(matrix.dates)
    texts = np.column_stack([column.cells.texts[column.cells.codes] for column in columns])
    found = impossible & np.column_stack([c.cells.kinds == Kind.FIGURE for c in columns])
    counts = pd.Series(texts[found], dtype=object).value_counts()
    fillers = [
        t for t, n in counts.items() if _FILLER.fullmatch(str(t)) or 2 * n > impossible.sum() > 2
    ]
    found[found] = ~np.isin(texts[found], np.array(fillers, object))
    return np.asarray(found)


def _stacked(table: TextTable, matrix: _Matrix) -> TextTable:
    if (misplaced := _misplaced(matrix)).any():
        row, place = np.argwhere(misplaced)[0]
        column = next(iter(matrix.quantities.values()))[place]
        raise ReadError(
            f"The table seems to have {matrix.form}, but {quoted(column.cells[row])} on line "
            f"{table.lines[row]}, in {column.name}, is on a day that does not exist. Correct it, "
            f"leave the line out with skip={table.lines[row]}, or pass matrix=False."
        )
    rows, places = np.nonzero(~np.isnat(matrix.dates))
    order = np.argsort(matrix.dates[rows, places], kind="stable")
    rows, places = rows[order], places[order]
    dates = np.datetime_as_string(matrix.dates[rows, places], "auto")
    columns = [TextColumn("date", Cells.of(dates))]
    used = list(matrix.keys)
    for name, across in matrix.quantities.items():
        texts = np.column_stack([column.cells.texts[column.cells.codes] for column in across])
        columns.append(
            replace(
                across[0], name=name, cells=Cells.of(texts[rows, places]), named=name != "value"
            )
        )
        used += across
    rest = [column for column in table.columns if not among(column, used)]
    labels = [column for column in rest if _is_label(column)]
    columns[1:1] = [replace(column, cells=column.cells.take(rows)) for column in labels]
    notes = [*table.notes, f"The table has {matrix.form}, and was read as one series."]
    if left := [column.name for column in rest if not among(column, labels)]:
        notes.append(f"Left out of the series: {listing(left)}. Pass matrix=False to read them.")
    return replace(table, columns=columns, lines=table.lines[rows], notes=notes)


def _is_label(column: TextColumn) -> bool:
    """Whether a column beside the matrix may tell its rows apart, and is no monthly statistic."""
    named = column_names.is_station(column.name) or column_names.is_variable(column.name)
    return named or column.cells.count(Kind.WORD) == len(column.cells)
