"""The index that the time columns of a table make."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from evaaccess.readers.cells.factors import Kind, RowNumbers
from evaaccess.readers.notation import column_names
from evaaccess.readers.notation.timestamps import is_date, month_number, read_span
from evaaccess.readers.overrides import Overrides
from evaaccess.readers.read_error import ReadError, listing, quoted
from evaaccess.readers.table.text_table import TextColumn, TextTable, find_column, names_of
from evaaccess.readers.times.dates import add_clocks, from_parts, looks_like_dates, parse_coded
from evaaccess.readers.times.time_columns import (
    among,
    is_about_time,
    is_annual,
    is_clock,
    is_dates,
    named_parts,
    number_in,
    number_scheme,
    unnamed_parts,
)

Floats = NDArray[np.float64]

_EXCEL_EPOCH = np.datetime64("1899-12-30", "us")


@dataclass(frozen=True)
class TimeAxis:
    """Dates, or years as floats, with gaps; the columns they came from; and others about time."""

    index: "pd.Index[Any] | None"
    sources: list[TextColumn]
    spare: list[TextColumn]
    note: str = ""


def find_time(
    columns: list[TextColumn],
    lines: RowNumbers,
    stations: list[TextColumn],
    dayfirst: bool | None,
    chosen: bool = False,
) -> TimeAxis:
    """The time axis of a table. If `chosen`, the columns are known to be time."""
    revisions = [c for c in columns if column_names.is_revision(c.name) and is_dates(c, False)]
    revisions = [] if chosen else revisions
    columns = [column for column in columns if not among(column, revisions)]
    parts = named_parts(columns)
    dated = [c for c in columns if not among(c, list(parts.values())) and is_dates(c, chosen)]
    if len(columns) == 1 and not chosen and dated and number_scheme(dated[0], False):
        dated = []  # Numbers alone in a table are its values.
    dated.sort(key=lambda column: _rank(column, stations))
    if not dated and "year" not in parts:
        parts = unnamed_parts(columns, chosen) or parts
    clocks = [column for column in columns if is_clock(column)]
    if chosen and not dated and len(parts) + len(clocks) < len(columns):
        parts = max(parts, unnamed_parts(columns, chosen), key=len)
    timing = [*revisions, *dated, *clocks, *parts.values(), *filter(is_about_time, columns)]
    year, note = parts.get("year"), ""
    index: pd.Index[Any] | None
    # Beside the dates of annual peaks, the year says which water year each belongs to.
    if year and (is_annual(year, stations) if dated else parts.keys() <= {"year", "hour", "day"}):
        index, sources = pd.Index(_years(year, lines), name="year"), [year]
    elif dated:
        (index, note), sources = _dates(dated[0], lines, dayfirst), dated[:1]
    elif year:
        sources = [parts[part] for part in ("year", "month", "day", "day of year") if part in parts]
        index = _assembled(parts, lines)
    else:
        return TimeAxis(None, [], timing)
    if isinstance(index, pd.DatetimeIndex):
        index, more = _with_time_of_day(index, clocks, parts, lines)
        sources += more
        index = index.rename(sources[0].name if dated and sources[0].named else "time")
    return TimeAxis(index, sources, [c for c in timing if not among(c, sources)], note)


def _rank(dates: TextColumn, stations: list[TextColumn]) -> tuple[bool, ...]:
    """The date of a station, or of an entry, yields to any other; the day that a value represents
    goes before the ends of its period."""
    constant = len(dates.cells.texts) <= max((len(c.cells.texts) for c in stations), default=1)
    return constant, "creat" in dates.name.lower(), "representati" not in dates.name.lower()


def _dates(
    column: TextColumn, lines: RowNumbers, dayfirst: bool | None
) -> tuple[pd.DatetimeIndex, str]:
    cells = column.cells
    if not looks_like_dates(pd.Index(cells.sample(400))) and (
        scheme := number_scheme(column, True)
    ):
        numbers = _numbers(column, lines, "a date", 1e13 if scheme.startswith("milli") else 1e10)
        return _from_numbers(numbers, scheme), f"Dates were read as {scheme}."
    texts = np.where(cells.text_kinds <= Kind.MARK, "", cells.texts)
    try:
        dates = parse_coded(texts.tolist(), cells.codes, dayfirst)
    except ReadError as error:
        named = (k for k, text in enumerate(texts[:100_000]) if text and repr(text) in str(error))
        where = next((f", line {lines[cells.first_row(code)]}" for code in named), "")
        raise ReadError(f"In {column.name}{where}: {error}") from error
    row = int(np.argmax(dates.notna() & (dates.day != dates.month)))
    plain = re.match(r"\d{4}", cells[row]) or not is_date(cells[row])
    return dates, "" if plain else f"{cells[row]} was read as {dates[row].date()}."


def _from_numbers(numbers: Floats, scheme: str) -> pd.DatetimeIndex:
    known = np.nan_to_num(numbers)
    if scheme.startswith("YYYYMM"):
        days = known if scheme == "YYYYMMDD" else 100 * known + 1
        dates = from_parts(days // 10_000, days // 100 % 100, days % 100)
    elif scheme == "decimal years":
        dates = _from_decimal_years(known)
    elif scheme.endswith("seconds since 1970"):
        dates = np.round(known * (1e3 if scheme.startswith("milli") else 1e6)).astype("M8[us]")
    else:
        dates = _EXCEL_EPOCH + np.round(known * 86400).astype("m8[s]")
    return pd.DatetimeIndex(np.where(np.isnan(numbers), np.datetime64("NaT"), dates))


def _from_decimal_years(years: Floats) -> NDArray[np.datetime64]:
    """Dates to the month, day or minute, so that 1950.0833 is 1 February despite its rounding."""
    months = 12 * years
    if np.abs(months - months.round()).max() < 0.07:
        return from_parts(months.round() // 12, months.round() % 12 + 1, 1)
    start, end = from_parts(years // 1, 1, 1), from_parts(years // 1 + 1, 1, 1)
    times = start + (end - start) * (years % 1)
    step = np.median(np.abs(np.diff(years))) if len(years) > 1 else 1
    if 0 < step < 0.002:
        return np.asarray((times + np.timedelta64(30, "s")).astype("M8[m]"), "M8[us]")
    slack = np.timedelta64(6 if step < 0.004 else 0, "h")
    return np.asarray((times + slack).astype("M8[D]"), "M8[us]")


def _numbers(column: TextColumn, lines: RowNumbers, what: str, largest: float = 1e10) -> Floats:
    """The numbers in a column of time, with NaN for blanks."""
    cells = column.cells
    values = np.full(len(cells.texts), np.nan)
    for code in np.flatnonzero(cells.text_kinds > Kind.MARK).tolist():
        text = cells.texts[code]
        named = read_span(text) if what == "a year" else text.isalpha() and month_number(text)
        values[code] = named or number_in(text)
        if not abs(values[code]) < largest or (what != "a date" and values[code] % 1):
            line = lines[cells.first_row(code)]
            raise ReadError(
                f"{quoted(text)} on line {line}, in {column.name}, is not {what}. "
                f"Correct it, or leave the line out with skip={line}."
            )
    return values[cells.codes]


def _years(column: TextColumn, lines: RowNumbers) -> Floats:
    years = _numbers(column, lines, "a year")
    # A typing slip or an unlabelled total would otherwise pass for a year.
    stray = np.abs(years - np.nanmedian(years)) > max(1500, len(column.cells.texts))
    if stray.any():
        line = lines[np.argmax(stray)]
        raise ReadError(
            f"{years[stray][0]:.0f} on line {line}, in {column.name}, is far from the other "
            f"years. Correct it, or leave the line out with skip={line}."
        )
    return years


def _assembled(parts: dict[str, TextColumn], lines: RowNumbers) -> pd.DatetimeIndex:
    year = _years(parts["year"], lines)
    month, day, ordinal = (
        _numbers(parts[part], lines, f"a {part}") if part in parts else np.ones(len(lines))
        for part in ("month", "day", "day of year")
    )
    absent = np.isnan(year + month + day + ordinal)
    year, month, day, ordinal = (np.where(absent, 1, part) for part in (year, month, day, ordinal))
    short = all(len(text) == 2 for text in parts["year"].cells.sample()) and year.min() < 10
    if year.max() < 100 and (short or year.max() > 31):
        year = year + np.where(year > pd.Timestamp.now().year % 100, 1900, 2000)
    dates = from_parts(year, month, day)
    if "month" not in parts:
        dates = dates + (ordinal - 1).astype("m8[D]")
    if np.isnat(dates).any():
        row = int(np.argmax(np.isnat(dates)))
        raise ReadError(
            f"Line {lines[row]} has the date {year[row]:.0f}-{month[row]:02.0f}-{day[row]:02.0f}, "
            f"which does not exist. Correct it, or leave the line out with skip={lines[row]}."
        )
    return pd.DatetimeIndex(np.where(absent, np.datetime64("NaT"), dates))


def _with_time_of_day(
    dates: pd.DatetimeIndex,
    clocks: list[TextColumn],
    parts: dict[str, TextColumn],
    lines: RowNumbers,
) -> tuple[pd.DatetimeIndex, list[TextColumn]]:
    known = dates.dropna()
    if dates.tz is not None or (known != known.normalize()).any():
        return dates, []
    if clocks:
        cells = clocks[0].cells
        texts = np.where(cells.text_kinds <= Kind.MARK, "", cells.texts)
        return add_clocks(dates.to_numpy(), list(texts), cells.codes), clocks[:1]
    used = [part for part in ("hour", "minute", "second") if part in parts]
    for part in used:
        count = np.nan_to_num(_numbers(parts[part], lines, f"a whole {part}"))
        if part == "hour" and count.max() > 24:  # Written as HHMM
            part, count = "minute", count // 100 * 60 + count % 100
        dates = dates + count.astype({"hour": "m8[h]", "minute": "m8[m]", "second": "m8[s]"}[part])
    return dates, [parts[part] for part in used]


def time_axis(table: TextTable, overrides: Overrides, labels: list[TextColumn]) -> TimeAxis:
    """The time axis that the caller names, or else the one that the table shows."""
    columns = [
        column for column in table.columns if not (among(column, labels) or column.annotates)
    ]
    stations = labels or [
        c
        for c in columns
        if column_names.is_station(c.name) and 2 * len(c.cells.texts) <= len(c.cells)
    ]
    if overrides.time == ():
        axis = find_time(columns, table.lines, stations, overrides.dayfirst)
        months_across = sum(c.name.isalpha() and month_number(c.name) > 0 for c in columns) == 12
        if overrides.matrix is not False and not months_across:
            _refuse_days_without_months(axis, stations)
        return axis
    chosen = [find_column(name, columns) for name in overrides.time or ()]
    axis = find_time(chosen, table.lines, stations, overrides.dayfirst, chosen=True)
    if chosen and axis.index is None:
        raise ReadError(
            f"{listing(names_of(chosen))} holds neither dates nor years: it begins with "
            f"{quoted(chosen[0].cells[0])}. Name another column with time=."
        )
    rest = [column for column in columns if column.name not in names_of(chosen)]
    return replace(
        axis, spare=axis.spare + [c for c in rest if is_about_time(c) or is_dates(c, False)]
    )


def _refuse_days_without_months(axis: TimeAxis, stations: list[TextColumn]) -> None:
    if axis.index is None or isinstance(axis.index, pd.DatetimeIndex):
        return
    days = [column for column in axis.spare if column_names.is_part(column.name, "day")]
    if days and not is_annual(axis.sources[0], stations):
        raise ReadError(
            f"The table has {axis.sources[0].name} and {days[0].name}, but no month was found. "
            "Name the columns of year, month and day with time=, or the year alone."
        )
