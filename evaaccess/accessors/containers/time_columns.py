"""Find the time of each row of a table: dates, years, or elapsed time."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from evaaccess.accessors.containers.columns import (
    Columns,
    Unnamed,
    as_numbers,
    holds_text,
    is_numeric,
    is_real,
    list_names,
)
from evaaccess.accessors.containers.date_parts import date_parts, from_parts
from evaaccess.analysis.record.axes import names_years, time_unit, timeline_of
from evaaccess.readers import parse_dates

_TIME_NAMES = ("date", "time", "datetime", "date time", "date_time", "timestamp")
_ELAPSED_NAMES = ("time", "elapsed", "seconds")
"""How such a column's name begins. Not with "t": t_min is a temperature."""


def find_time(
    levels: Columns,
    columns: Columns,
    time: Hashable | None,
    spared: set[Hashable],
    units: Mapping[str, str],
) -> tuple[pd.Index | None, set[Hashable]]:
    """The time of each row, if there is one; and the columns that hold times, not samples."""
    known = {**columns, **levels}
    if time is not None and time not in known:
        raise ValueError(f"There is no column {time!r} for time=. There are: {list_names(known)}.")
    candidates = {name: column for name, column in known.items() if name not in spared}
    elapsed = {
        name: index
        for name, column in candidates.items()
        if name in levels or name == time or (len(known) > 2 and _is_clock(name, column))
        if (index := _as_elapsed(column, name, units.get(str(name), ""))) is not None
    }
    parts = date_parts(candidates)
    named = {name for name in candidates if names_years(name) or _lower(name) in _TIME_NAMES}
    if time is not None:
        index = elapsed[time] if time in elapsed else _as_times(known[time], time)
        if index is None:
            raise ValueError(
                f"Column {time!r} holds neither dates nor years. Check time=. If it is elapsed "
                'time, convert it with pd.to_timedelta, or name its unit, as in "time_s".'
            )
        unused = {name for name, column in candidates.items() if column.dtype.kind == "M"}
        return index, {time} | named | unused | set(parts.values())
    others = {name: column for name, column in candidates.items() if name not in elapsed}
    dates = {name: _as_dates(column, name) for name, column in others.items()}
    dated = {name: index for name, index in dates.items() if index is not None}
    taken = named | set(dated) | set(parts.values()) | set(elapsed)
    if len(dated) > 1 and not set(dated) & set(levels):
        raise ValueError(f"Several columns hold dates: {list_names(dated)}. Pick one with time=.")
    if dated:
        hours = {name for name in candidates if _lower(name) == "hour"}
        clocks = {name: candidates[name] for name in named | hours}
        return _by_dates(dated, levels, candidates, clocks), taken | hours
    if "year" in parts:
        return from_parts({part: known[name] for part, name in parts.items()}), taken
    if (index := _by_name({n: c for n, c in others.items() if n in named})) is not None:
        return index, taken
    for name, level in levels.items():
        if name in others and (index := _as_times(level, name)) is not None:
            return index, taken
    return next(iter(elapsed.values()), None), taken


def restarts(known: Columns) -> bool:
    """Whether a column called time, of no known unit, goes over the same numbers again."""
    clocks = [c for name, c in known.items() if _lower(name) == "time" and is_real(c)]
    return any(clock.duplicated().sum() > max(2, 0.3 * len(clock)) for clock in clocks)


def _is_clock(name: Hashable, column: pd.Series[Any]) -> bool:
    """A column of times to failure has such a name too, but does not run forward."""
    if not _lower(name).startswith(_ELAPSED_NAMES) or column.dtype.kind not in "miuf":
        return False
    return bool((column >= column.shift()).sum() >= 0.9 * (len(column) - 1))


def _as_elapsed(column: pd.Series[Any], name: Hashable, units: str) -> pd.Index | None:
    label = None if isinstance(name, Unnamed) else name
    if column.dtype.kind == "m":
        return pd.TimedeltaIndex(column).rename(label)
    if not is_real(column) or column.hasnans or not time_unit(name, units):
        return None
    index: pd.Index = pd.Index(column.to_numpy(), name=label)
    timeline = timeline_of(index, units)
    return index if timeline and timeline.elapsed else None


def _by_dates(
    dated: Mapping[Hashable, pd.Index], levels: Columns, candidates: Columns, clocks: Columns
) -> pd.Index:
    """The dates of the index, or else of the one column that has any."""
    name = next(name for name in (*levels, *dated) if name in dated)
    # A list of annual peaks is better told by its water years than by its dates.
    years = [candidates[n] for n in candidates if names_years(n) and n not in dated]
    if years and name not in levels and years[0].is_unique and is_real(years[0]):
        by_year: pd.Index = pd.Index(years[0])
        return by_year
    dates = _with_clock(dated[name], {n: c for n, c in clocks.items() if n != name})
    return dates.rename(str(name) if isinstance(name, Unnamed) else name)


def _by_name(named: Columns) -> pd.Index | None:
    """The times in a column that is called year, date or time. Years are tried first."""
    for name in sorted(named, key=lambda name: not names_years(name)):
        column = named[name]
        if (index := _as_times(column, name)) is not None:
            return index
        # The seconds of an experiment are no dates, but seconds since 1970 are.
        elapsed = column.dtype.kind == "m" or (is_real(column) and column.max() < 1e8)
        if _lower(name) != "time" or not elapsed:
            raise ValueError(
                f"{name!r} should hold dates or years, but begins with {column.iloc[0]!r}. "
                "Convert it with pd.to_datetime, or drop it if the values are undated."
            )
    return None


def _lower(name: Hashable) -> str:
    return str(name).strip().lower()


def _as_dates(column: pd.Series[Any], name: Hashable) -> pd.Index | None:
    if isinstance(column.dtype, pd.PeriodDtype):
        return pd.PeriodIndex(column)
    if isinstance(column.dtype, pd.IntervalDtype):
        spans: pd.Index = pd.Index(column)
        return spans if column.dtype.subtype.kind in "mM" else None  # type: ignore[union-attr]
    if column.dtype.kind == "M":
        arrow = isinstance(column.dtype, pd.ArrowDtype)
        return pd.DatetimeIndex(column.astype(object) if arrow else column)
    if not holds_text(column):
        return _from_digits(column) if is_real(column) else None
    if hasattr(column.iloc[0], "calendar"):
        model_dates: pd.Index = pd.Index(column)
        return model_dates
    return parse_dates(pd.Series(column, name=None if isinstance(name, Unnamed) else str(name)))


def _from_digits(column: pd.Series[Any]) -> pd.Index | None:
    """Whole numbers that all read as YYYYMM, YYYYMMDD and so on are no measurements."""
    first = column.iloc[0]
    if len(column) < 5 or pd.isna(first) or not first >= 1500_01 or column.hasnans:
        return None
    timeline = timeline_of(pd.Index(column.to_numpy(dtype=float)))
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
    if not len(known := numbers.dropna()) or timeline_of(known) is None:
        return None
    return numbers if numbers.hasnans or (numbers % 1 != 0).any() else numbers.astype(np.int64)


def _with_clock(dates: pd.Index, others: Columns) -> pd.Index:
    """Add a column of times of day to the dates."""
    days = dates.to_timestamp() if isinstance(dates, pd.PeriodIndex) else dates
    if not isinstance(days, pd.DatetimeIndex) or not others or not days.is_normalized:
        return dates
    for name, column in others.items():
        if _lower(name) == "hour" and is_real(column):
            return days + pd.to_timedelta(column.to_numpy(dtype=float), unit="h")
        if holds_text(column) and column.astype(str).str.fullmatch(r"\d?\d(:\d\d){1,2}").all():
            clock = column.astype(str).str.replace(r"^(\d+:\d+)$", r"\1:00", regex=True)
            return days + pd.to_timedelta(clock.to_numpy())
    return dates
