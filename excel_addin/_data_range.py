"""The `data` range becomes a Series, or a DataFrame where options name its columns."""

import math
import re
import warnings
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from excel_addin import _cells, _censored_cells, _options_range, _ranges
from excel_addin._cells import Cell, Unreadable
from excel_addin._options_range import TIME_UNIT, ZEROS, OptionsRange, listed
from excel_addin._ranges import Line

# As date serials these would be days of 1904 to 1906.
_FIRST_YEAR, _LAST_YEAR = 1500, 2400
_SECONDS_IN = {"ms": 0.001, "s": 1, "min": 60, "h": 3600, "d": 86_400}

# The options that name columns of `data`.
_NAMING_NUMBERS = ("column", "frequencies", "sites")
_NAMING_LABELS = ("by", "classes", "region")
_FROM_THE_DATES = re.compile(r"year|season|month|(sin|cos)[1-9]")
"""Covariates and classes that need no column."""
_BOUNDS = ("lower", "upper", "perception_lower", "perception_upper", "gauged")
_TIME_HEADERS = ("year", "date", "time")


def record(data: object, options: OptionsRange) -> Any:
    """The values as the API takes them: a Series, or a table if the options speak of one."""
    if (kind := str(options.get("kind")).lower()) in ("censored", "largest"):
        return (_censored if kind == "censored" else wide_table)(data, options)
    named = [*_numeric_columns(options), *_named(options, _NAMING_LABELS[:2]), options.get("time")]
    if options.get("column") is not None or any(
        name is not None and not _FROM_THE_DATES.fullmatch(str(name)) for name in named
    ):
        return _table(data, options)
    lines = _ranges.lines(data, "data")
    if len(lines) > 2:
        raise ValueError(
            f"data has {len(lines)} columns. Give one of values, or dates beside values; "
            'or include the headers, and pick one with the option "column".'
        )
    if len(lines) == 2:
        _refuse_values_as_dates(lines[0])
    return _series(lines, options)


def dated_record(dates: object, values: object, options: OptionsRange) -> Any:
    """Dates and values from two arguments. With "" for the dates, the values are undated."""
    lines = [_ranges.line(dates, "dates"), _ranges.line(values, "values")]
    if len(lines[0].cells) == 1 and not lines[0].filled():
        return _series(lines[1:], options)
    if len(lines[0].cells) != len(lines[1].cells):
        raise ValueError(
            f"dates has {len(lines[0].cells):,} cells and values has {len(lines[1].cells):,}. "
            "Give two ranges that cover the same rows."
        )
    return _series(lines, options)


def _series(lines: list[Line], options: OptionsRange) -> "pd.Series[float]":
    lines = _without_margins(lines)
    if all(_cells.is_label(line.cells[0]) or _cells.is_blank(line.cells[0]) for line in lines):
        lines = [line.between(1, len(line.cells)) for line in lines]
    values = pd.Series(_values(lines[-1], options), dtype=float)
    if not values.count():
        raise ValueError("There are no numbers in the range. Check which cells it covers.")
    if len(lines) == 1:
        if options.get(TIME_UNIT) is not None:
            raise ValueError(f'The option "{TIME_UNIT}" needs a column of times beside the values.')
        return values.set_axis(pd.RangeIndex(1, len(values) + 1, name="position"))
    times = _times(lines[0], options)
    if len(undated := values[times.isna()].dropna().index):
        raise lines[0].error(undated[0], "is blank, but has a value beside it. Give its date")
    known = times[times.notna()]
    return values[times.notna()].set_axis(known.astype(int) if known.name == "year" else known)


def _without_margins(lines: list[Line]) -> list[Line]:
    filled = [positions for line in lines if (positions := line.filled())]
    if not filled:
        raise ValueError("The range is empty. Check which cells it covers.")
    start, stop = min(each[0] for each in filled), max(each[-1] for each in filled) + 1
    return [line.between(start, stop) for line in lines]


def _values(line: Line, options: OptionsRange) -> list[float]:
    zeros = str(options.get(ZEROS) or "").lower()
    if zeros not in ("", "keep", "skip"):
        raise ValueError(f'The option "{ZEROS}" is "keep" or "skip", not "{zeros}".')
    if zeros == "keep":  # Until this cell is answered.
        warnings.filterwarnings("ignore", "Whole years are")

    def read(cell: Cell) -> float:
        if zeros != "keep" and _cells.is_zero(cell):
            if zeros == "skip":
                return math.nan
            raise Unreadable(
                "is 0 or blank, which xlwings Lite cannot tell apart. "
                f'Set the option "{ZEROS}" to "keep" if these are zeros, or to "skip" if blanks'
            )
        return _cells.number(cell)

    values = line.read(read if zeros or _cells.blanks_may_be_zeros() else _cells.number)
    _refuse_mixed_separators(line)
    return values


def _refuse_mixed_separators(line: Line) -> None:
    """Beside "12,5", the text "1.250" is more likely 1250 than 1.25."""
    texts = {i: cell for i, cell in enumerate(line.cells) if isinstance(cell, str)}
    if any("." not in text and text.count(",") == 1 for text in texts.values()):
        for i in (i for i, text in texts.items() if "." in text):
            raise line.error(
                i, "has a point where other text has a decimal comma. Make them numbers"
            )


def _times(line: Line, options: OptionsRange) -> "pd.Index[Any]":
    if unit := _time_unit(options):
        elapsed = pd.to_timedelta(np.array(line.read(_cells.number)) * unit.total_seconds(), "s")
        return pd.TimedeltaIndex(elapsed, name="time").round("us")
    numbers = _bare_numbers(line)
    if numbers is not None and _are_years(numbers):
        return pd.Index(line.read(_year), name="year")
    if numbers and max(numbers) < 10_000:
        raise line.error(
            line.filled()[0],
            f"begins numbers up to {max(numbers):g}, which may be counts, years or dates. "
            "Format them as dates if they are, give the option time_unit if they are elapsed "
            "times, and otherwise give only the values",
        )
    # A serial holds a time of day only to a fraction of a second.
    return pd.DatetimeIndex(line.read(_cells.moment), name="time").round("s")


def _time_unit(options: OptionsRange) -> pd.Timedelta | None:
    """The unit of the times, if they are elapsed times and not dates."""
    if (name := options.get(TIME_UNIT)) is None:
        return None
    if (seconds := _SECONDS_IN.get(str(name).lower())) is None:
        raise ValueError(
            f'The option "{TIME_UNIT}" is one of {", ".join(_SECONDS_IN)}, not "{name}".'
        )
    return pd.Timedelta(seconds=seconds)


def in_time_unit(frame: pd.DataFrame, options: OptionsRange) -> pd.DataFrame:
    """A table of results, with its elapsed times as numbers in the unit that they came in."""
    if (unit := _time_unit(options)) is None:
        return frame
    if isinstance(frame.index, pd.TimedeltaIndex):
        frame = frame.set_axis(frame.index / unit)
    elapsed = frame.select_dtypes("timedelta")
    return frame.assign(**{str(name): frame[name].to_numpy() / unit.to_numpy() for name in elapsed})


def _are_years(numbers: list[float]) -> bool:
    return all(_FIRST_YEAR <= each <= _LAST_YEAR for each in numbers)


def _year(cell: Cell) -> float:
    year = math.nan if _cells.is_omitted(cell) else _cells.number(cell)
    if year % 1 > 0:
        raise Unreadable(f"holds {year:g}, which is neither a date nor a whole year")
    return year


def _bare_numbers(line: Line) -> list[float] | None:
    """The numbers below any header, or None if there is anything else, such as a date cell."""
    cells = [cell for cell in line.cells if not _cells.is_omitted(cell)]
    try:
        return [_cells.number(cell) for cell in cells[bool(cells) and _cells.is_label(cells[0]) :]]
    except Unreadable:
        return None


def _refuse_values_as_dates(line: Line) -> None:
    """Nearly any number is a valid date serial, so a first column of them must be in order."""
    numbers = _bare_numbers(line)
    if not numbers or _are_years(numbers):
        return
    if len({later > earlier for earlier, later in pairwise(numbers) if later != earlier}) > 1:
        raise ValueError(
            "data has two columns, so the first must hold dates or years, but its numbers are not "
            "in order of time. Give only the values, put the dates first, or sort by date."
        )


def wide_table(data: object, options: OptionsRange) -> pd.DataFrame:
    """A table under headers, all of numbers apart from its times and any labels."""
    headed = _headed(data)
    first, _ = headed[0]
    time = options.get("time") or (first if str(first).lower() in _TIME_HEADERS else None)
    others = [time, *_named(options, _NAMING_LABELS)]
    return _frame(headed, [header for header, _ in headed if header not in others], time, options)


def _censored(data: object, options: OptionsRange) -> pd.DataFrame:
    """A table of bounds under their headers; or values such as "<12", perhaps beside years."""
    named = [(re.sub(r"\s+", "_", str(name).lower()), name, line) for name, line in _headed(data)]
    if not {"lower", "upper"} <= {plain for plain, _, _ in named}:
        *times, values = _ranges.lines(data, "data")
        if len(times) > 1:
            raise ValueError('A censored table needs the headers "lower" and "upper". Add them.')
        bare, signs = _censored_cells.without_signs(values)
        series = _series([*times, bare], options)
        return _censored_cells.as_bounds(series, [signs[i] for i in _rows_of(bare, options)])
    headed = [
        (plain, _censored_cells.as_numbers(line)) if plain in _BOUNDS else (name, line)
        for plain, name, line in named
    ]
    # A flood may be older than any date, so years are read as plain numbers.
    years = [name for plain, name, _ in named if plain.endswith("year")]
    return _frame(headed, [*_BOUNDS, *years], None if years else options.get("time"), options)


def _rows_of(line: Line, options: OptionsRange) -> list[int]:
    """The rows that hold a value."""
    start = next((i + 1 for i in line.filled()[:1] if _cells.is_label(line.cells[i])), 0)
    values = _values(line.between(start, len(line.cells)), options)
    return [start + i for i, value in enumerate(values) if not math.isnan(value)]


def _table(data: object, options: OptionsRange) -> pd.DataFrame:
    headed = _headed(data)
    if options.get("column") is None:
        raise ValueError(
            'Name the column of values with the option "column". '
            f"The first row of data has: {', '.join(str(header) for header, _ in headed)}."
        )
    return _frame(headed, _numeric_columns(options), options.get("time"), options)


def _headed(data: object) -> list[tuple[Any, Line]]:
    """Each header with the cells below it. A column without a header is left out."""
    lines = _without_margins(_ranges.columns(_ranges.grid(data), "data"))
    headers = [line.between(0, 1).read(_options_range.value)[0] for line in lines]
    return [
        (header, line.between(1, len(line.cells)))
        for header, line in zip(headers, lines, strict=True)
        if header is not None
    ]


def _frame(
    headed: list[tuple[Any, Line]], numeric: list[Any], time: Any, options: OptionsRange
) -> pd.DataFrame:
    if options.get(TIME_UNIT) is not None and time is None:
        raise ValueError('Name the column of elapsed times with the option "time".')

    def column(header: Any, line: Line) -> "pd.Series[Any]":
        if header in numeric:
            return pd.Series(_values(line, options), dtype=float)
        if header == time:
            return pd.Series(_times(line, options))
        if header in _named(options, _NAMING_LABELS):
            return pd.Series(line.read(_options_range.value))
        # The API looks among the other columns for a time axis, and fits none of them.
        return pd.Series(line.cells)

    return pd.concat([column(*each).rename(each[0]) for each in headed], axis="columns")


def _numeric_columns(options: OptionsRange) -> list[Any]:
    varying = [name for name in _named(options, ("threshold",)) if isinstance(name, str)]
    return [*_named(options, _NAMING_NUMBERS), *varying, *options.covariates()]


def _named(options: OptionsRange, names: tuple[str, ...]) -> list[Any]:
    """The headers that these options name. TRUE names none, though it equals a header of 1."""
    given = (each for name in names for each in listed(options.get(name)))
    return [each for each in given if not isinstance(each, bool | dict)]
