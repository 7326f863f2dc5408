"""Tell a table's numbers from its times and its text, and never take one for the other."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from evaaccess.analysis.record.timeline import Timeline, names_years
from evaaccess.core.arrays import Array
from evaaccess.readers import parse_dates

Columns = Mapping[Hashable, "pd.Series[Any]"]

_TIME_NAMES = ("date", "time", "datetime", "date time", "date_time", "timestamp")
_PARTS = ("year", "month", "day", "hour", "minute", "second")
_SINGLE = ("float32", "float[pyarrow]")
_LOOKED_AT = 200


def as_numbers(column: pd.Series[Any], name: Hashable) -> Array:
    """The column as floats, with NaN where a value is missing."""
    what = "The values" if name is None else f"Column {name!r}"
    if _holds_text(column):
        cells = column.astype(object)
        numbers = pd.to_numeric(cells, errors="coerce")
        bad = (numbers.isna() & cells.notna()).to_numpy()
        if bad.any():
            raise ValueError(
                f"{what} should be numbers, but {bad.sum():,} of {len(bad):,} are text, the first "
                f"{cells[bad].iloc[0]!r} at {cells.index[bad][0]}. Correct them, or make them NaN "
                'with pd.to_numeric(..., errors="coerce").'
            )
        column = numbers
    if not _is_real(column):
        raise ValueError(f"{what} should be numbers, not {column.dtype}. Choose or convert them.")
    dtype = np.float32 if str(column.dtype).lower() in _SINGLE else np.float64
    values: Array = column.to_numpy(dtype=dtype, na_value=np.nan)
    return values


def is_numeric(column: pd.Series[Any]) -> bool:
    """Whether the column is meant to be numbers, even if some text has strayed into it."""
    if not _holds_text(column) or isinstance(column.dtype, pd.CategoricalDtype):
        return _is_real(column)
    filled = column.dropna().astype(object)
    looked_at = filled.iloc[:: max(len(filled) // _LOOKED_AT, 1)]
    flags = looked_at.map(lambda cell: isinstance(cell, bool | np.bool_))
    return bool(pd.to_numeric(looked_at[~flags.astype(bool)], errors="coerce").notna().mean() > 0.3)


def find_time(
    levels: Columns, columns: Columns, time: Hashable | None, spared: set[Hashable]
) -> tuple[pd.Index | None, set[Hashable]]:
    """The time of each row, if there is one; and the columns that hold times, not samples."""
    known = {**columns, **levels}
    if time is not None and time not in known:
        raise ValueError(f"There is no column {time!r} for time=. There are: {list_names(known)}.")
    candidates = {name: column for name, column in known.items() if name not in spared}
    parts = _date_parts(candidates)
    named = {name for name in candidates if names_years(name) or _lower(name) in _TIME_NAMES}
    if time is not None:
        index = _as_times(known[time], time)
        if index is None:
            raise ValueError(f"Column {time!r} holds neither dates nor years. Check time=.")
        unused = {name for name, column in candidates.items() if column.dtype.kind == "M"}
        return index, {time} | named | unused | set(parts.values())
    dates = {name: _as_dates(column, name) for name, column in candidates.items()}
    dated = {name: index for name, index in dates.items() if index is not None}
    taken = named | set(dated) | set(parts.values())
    if len(dated) > 1 and not set(dated) & set(levels):
        raise ValueError(f"Several columns hold dates: {list_names(dated)}. Pick one with time=.")
    if dated:
        hours = {name for name in candidates if _lower(name) == "hour"}
        clocks = {name: candidates[name] for name in named | hours}
        return _by_dates(dated, levels, candidates, clocks), taken | hours
    if "year" in parts and "month" in parts:
        return _from_parts({part: known[name] for part, name in parts.items()}), taken
    if (index := _by_name({n: c for n, c in candidates.items() if n in named})) is not None:
        return index, taken
    for name, level in levels.items():
        if name not in spared and (index := _as_times(level, name)) is not None:
            return index, taken
    return None, taken


def _by_dates(
    dated: Mapping[Hashable, pd.Index], levels: Columns, candidates: Columns, clocks: Columns
) -> pd.Index:
    """The dates of the index, or else of the one column that has any."""
    name = next(name for name in (*levels, *dated) if name in dated)
    # A list of annual peaks is better told by its water years than by its dates.
    years = [candidates[n] for n in candidates if names_years(n) and n not in dated]
    if years and name not in levels and years[0].is_unique and _is_real(years[0]):
        by_year: pd.Index = pd.Index(years[0])
        return by_year
    return _with_clock(dated[name], {n: c for n, c in clocks.items() if n != name}).rename(name)


def _by_name(named: Columns) -> pd.Index | None:
    """The times in a column that is called year, date or time. Years are tried first."""
    for name in sorted(named, key=lambda name: not names_years(name)):
        column = named[name]
        if (index := _as_times(column, name)) is not None:
            return index
        # The seconds of an experiment are no dates, but seconds since 1970 are.
        elapsed = column.dtype.kind == "m" or (_is_real(column) and column.max() < 1e8)
        if _lower(name) != "time" or not elapsed:
            raise ValueError(
                f"{name!r} should hold dates or years, but begins with {column.iloc[0]!r}. "
                "Convert it with pd.to_datetime, or drop it if the values are undated."
            )
    return None


def list_names(names: Any) -> str:
    listed = [repr(name) for name in names if not isinstance(name, Unnamed)]
    return ", ".join(listed[:20]) + (", ..." if len(listed) > 20 else "")


class Unnamed(str):
    """Stands in for the name of an index level that has none."""

    __hash__ = object.__hash__


def _lower(name: Hashable) -> str:
    return str(name).strip().lower()


def _holds_text(column: pd.Series[Any]) -> bool:
    if isinstance(column.dtype, pd.PeriodDtype | pd.IntervalDtype):
        return False
    return column.dtype.kind in "OSU"


def _is_real(column: pd.Series[Any]) -> bool:
    return column.dtype.kind in "iuf"


def _as_dates(column: pd.Series[Any], name: Hashable) -> pd.Index | None:
    if isinstance(column.dtype, pd.PeriodDtype):
        return pd.PeriodIndex(column).to_timestamp()
    if column.dtype.kind == "M":
        arrow = isinstance(column.dtype, pd.ArrowDtype)
        return pd.DatetimeIndex(column.astype(object) if arrow else column)
    if not _holds_text(column):
        return _from_digits(column) if _is_real(column) else None
    if hasattr(column.iloc[0], "calendar"):
        model_dates: pd.Index = pd.Index(column)
        return model_dates
    return parse_dates(pd.Series(column, name=None if isinstance(name, Unnamed) else str(name)))


def _from_digits(column: pd.Series[Any]) -> pd.Index | None:
    """Whole numbers that all read as YYYYMM, YYYYMMDD and so on are no measurements."""
    first = column.iloc[0]
    if len(column) < 5 or pd.isna(first) or not first >= 1500_01 or column.hasnans:
        return None
    timeline = Timeline.of(pd.Index(column.to_numpy(dtype=float)))
    # One value over and over is a station's number.
    return timeline.as_dates() if timeline and timeline.gaps.any() else None


def _as_times(column: pd.Series[Any], name: Hashable) -> pd.Index | None:
    """Dates, or numbers that are years."""
    label = None if isinstance(name, Unnamed) else name
    if (dates := _as_dates(column, name)) is not None:
        return dates.rename(label)
    if not is_numeric(column):
        return None
    numbers = pd.Index(as_numbers(column, label), name=label)
    if not len(known := numbers.dropna()) or Timeline.of(known) is None:
        return None
    return numbers if numbers.hasnans or (numbers % 1 != 0).any() else numbers.astype(int)


def _with_clock(dates: pd.Index, others: Columns) -> pd.Index:
    """Add a column of times of day to the dates."""
    if not isinstance(dates, pd.DatetimeIndex) or not others or not dates.is_normalized:
        return dates
    for name, column in others.items():
        if _lower(name) == "hour" and _is_real(column):
            return dates + pd.to_timedelta(column.to_numpy(dtype=float), unit="h")
        if _holds_text(column) and column.astype(str).str.fullmatch(r"\d?\d(:\d\d){1,2}").all():
            clock = column.astype(str).str.replace(r"^(\d+:\d+)$", r"\1:00", regex=True)
            return dates + pd.to_timedelta(clock.to_numpy())
    return dates


def _date_parts(columns: Columns) -> dict[str, Hashable]:
    """The columns that spell out a date. `day` is one only beside `month`, and so on."""
    by_name = {_lower(name): name for name in columns}
    parts: dict[str, Hashable] = {}
    for part in _PARTS[1:]:
        if part not in by_name:
            break
        parts[part] = by_name[part]
    return parts | ({"year": by_name["year"]} if parts and "year" in by_name else {})


def _from_parts(parts: Mapping[str, pd.Series[Any]]) -> pd.Index:
    table = {part: column.to_numpy() for part, column in parts.items()}
    try:
        if not is_numeric(parts["month"]):
            names = parts["month"].astype(str).str[:3]
            table["month"] = pd.to_datetime(names, format="%b").dt.month.to_numpy()
        return pd.DatetimeIndex(pd.to_datetime(pd.DataFrame({"day": 1} | table)), name="time")
    except ValueError as error:
        raise ValueError(
            f"The columns {', '.join(parts)} do not make dates ({str(error).splitlines()[0]}). "
            "Correct them, or name the time column with time=."
        ) from error
