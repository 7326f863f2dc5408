"""A record's time axis on its own calendar, in whole microseconds.

Nanoseconds overflow after 292 years of model output; microseconds last a thousand times as long.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from datetime import timedelta, tzinfo
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from evaaccess.analysis.errors import grid_extra
from evaaccess.core.arrays import Array, Integers, Mask
from evaaccess.core.extraction import steps
from evaaccess.core.extraction.steps import DAY

_EPOCH = "microseconds since 1970-01-01"
_FEBRUARY = {"noleap": 28.0, "365_day": 28.0, "all_leap": 29.0, "366_day": 29.0}
_DIGITS = {"%Y%m": 10**2, "%Y%m%d": 10**4, "%Y%m%d%H": 10**6, "%Y%m%d%H%M": 10**8}
_YEAR_NAME = re.compile(r"(water|hydro(logical)?|calendar)?[\s_-]*(year|yr)s?|wy", re.IGNORECASE)


def names_years(name: object) -> bool:
    return bool(_YEAR_NAME.fullmatch(str(name).strip()))


def microseconds(duration: str | int | timedelta | np.timedelta64, option: str) -> int:
    """Read a duration such as "48h"."""
    try:
        if isinstance(duration, str | int) and not re.search("[a-zA-Z]", str(duration)):
            raise ValueError("no unit")
        if isinstance(duration, str):  # pandas keeps changing which case it accepts.
            duration = re.sub(r"(?<=[\d\s])[dw]$", lambda unit: unit[0].upper(), duration)
            duration = re.sub(r"(?<=[\d\s])H$", "h", duration)
        length = pd.Timedelta(duration) // pd.Timedelta(1, "us")
    except (ValueError, TypeError):
        length = -1
    if not length >= 0:
        raise ValueError(f'{option}={duration!r} is not a duration. Write it like "48h" or "7D".')
    return int(length)


@dataclass(frozen=True, eq=False)
class Timeline:
    """Times as they were given. All but `take` and `gaps` need them in order, as in a `Record`."""

    ticks: Integers
    calendar: str | None = None
    """A cftime calendar, or None for NumPy's dates."""
    zone: tzinfo | None = None
    years_only: bool = False
    """The record gave years, not dates. Each stands at its middle."""

    @classmethod
    def of(cls, index: pd.Index) -> Timeline | None:
        """The timeline of an index of dates or of years; None for any other."""
        if isinstance(index, pd.PeriodIndex):
            index = index.to_timestamp()
        if isinstance(index, pd.DatetimeIndex):
            return cls._of_dates(index)
        if index.dtype == object and hasattr(index[0], "calendar"):
            cftime = grid_extra("cftime", "A model calendar")
            calendar = index[0].calendar
            ticks = cftime.date2num(index.to_numpy(), _EPOCH, calendar)
            return cls(np.asarray(ticks, dtype=np.int64), calendar)
        if pd.api.types.is_numeric_dtype(index.dtype):
            return cls._of_numbers(index.to_numpy(dtype=float, na_value=np.nan), index.name)
        return None

    @classmethod
    def _of_dates(cls, dates: pd.DatetimeIndex) -> Timeline:
        def ticks(naive: pd.DatetimeIndex) -> Integers:
            return naive.to_numpy().astype("datetime64[us]", copy=False).view(np.int64)

        if dates.tz is None:
            return cls(ticks(dates))
        on_the_wall = ticks(dates.tz_localize(None))
        # A day is a day, also when the clocks change; an hour is not skipped or repeated.
        if steps.usual_step(np.sort(on_the_wall)) >= DAY:
            return cls(on_the_wall)
        return cls(ticks(dates.tz_convert(None)), zone=dates.tz)

    @classmethod
    def _of_numbers(cls, numbers: Array, name: object) -> Timeline | None:
        low, high = numbers.min(), numbers.max()
        whole = bool((numbers == np.floor(numbers)).all())
        for pattern, unit in _DIGITS.items():
            if whole and low >= 1500 * unit and high < 2501 * unit:
                text = pd.Index(numbers.astype(np.int64).astype(str))
                dates = pd.to_datetime(text, format=pattern, errors="coerce")
                return None if dates.hasnans else cls._of_dates(dates)
        if not (names_years(name) and high < 100_000) and not 1500 <= low <= high <= 2500:
            return None
        years = np.floor(numbers).astype(np.int64) - 1970
        start, end = (np.astype(y.astype("M8[Y]"), "M8[us]").view("i8") for y in (years, years + 1))
        fraction = 0.5 if whole else numbers % 1
        return cls(start + ((end - start) * fraction).astype(np.int64), years_only=whole)

    def as_dates(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.ticks.astype("datetime64[us]"))

    def take(self, order: NDArray[Any]) -> Timeline:
        return replace(self, ticks=self.ticks[order])

    @cached_property
    def gaps(self) -> Integers:
        return np.diff(self.ticks)

    @cached_property
    def even(self) -> bool:
        """No time is missing or repeated, which spares a long record most of the looking."""
        return len(self.gaps) > 0 and bool(0 < self.gaps.min() == self.gaps.max())

    @cached_property
    def step(self) -> float:
        return float(self.gaps[0]) if self.even else steps.usual_step(self.ticks)

    @cached_property
    def regular(self) -> bool:
        return self.even or steps.is_regular(self.ticks)

    @cached_property
    def durations(self) -> Array:
        return np.full(len(self.ticks), self.step) if self.even else steps.durations(self.ticks)

    @cached_property
    def first_year(self) -> int:
        """The year before the record's first, at whose January `month_starts` begins."""
        return self._year_at(int(self.ticks.min())) - 1

    @cached_property
    def month_starts(self) -> Integers:
        """The start of every month, with more than a year to spare at each end."""
        count = 12 * (self._year_at(int(self.ticks.max())) + 3 - self.first_year) + 1
        months = 12 * self.first_year + np.arange(count)
        if self.calendar:
            cftime = grid_extra("cftime", "A model calendar")
            dates = [
                cftime.datetime(m // 12, m % 12 + 1, 1, calendar=self.calendar, has_year_zero=True)
                for m in months.tolist()
            ]
            return np.asarray(cftime.date2num(dates, _EPOCH, has_year_zero=True), dtype=np.int64)
        starts = (months - 12 * 1970).astype("datetime64[M]").astype("datetime64[us]")
        if self.zone:
            local = pd.DatetimeIndex(starts).tz_localize(
                self.zone, ambiguous=np.ones(count, dtype=bool), nonexistent="shift_forward"
            )
            starts = local.tz_convert(None).to_numpy().astype("datetime64[us]")
        return starts.view(np.int64)

    @cached_property
    def months(self) -> Integers:
        """For each time, its month as an index into `month_starts`."""
        counts = np.diff(np.searchsorted(self.ticks, self.month_starts))
        return np.repeat(np.arange(len(counts)), counts)

    def years(self, year_start: int = 1) -> Integers:
        """For each time, the year in which its year, begun in month `year_start`, ends."""
        shift = 0 if self.years_only else (13 - year_start) % 12
        years = self.first_year + (np.arange(len(self.month_starts)) + shift) // 12
        return years[self.months]

    def in_season(self, season: tuple[int, ...] | None) -> Mask:
        if season is None:
            return np.ones(len(self.ticks), dtype=bool)
        if self.years_only:
            raise ValueError("months= needs dates, but the record has only years. Leave it out.")
        inside = np.isin(self.months % 12 + 1, season)
        if not inside.any():
            raise ValueError(f"The record has no time in months={list(season)}. Choose others.")
        return inside

    def decimal_years(self) -> Array:
        if self.years_only:
            return self.years().astype(float)
        januaries = self.month_starts[::12]
        return self.first_year + np.interp(self.ticks, januaries, np.arange(len(januaries)))

    def year_length(self, months: tuple[int, ...] | None = None) -> float:
        """The mean length of the calendar's year, or of some months of it."""
        february = _FEBRUARY.get(self.calendar or "", 28.25)
        days = [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
        days = [30] * 12 if self.calendar == "360_day" else days
        return float(sum(days[month - 1] for month in months or range(1, 13)) * DAY)

    def dates(self, ticks: Integers, like: pd.Index) -> pd.Index:
        """Ticks as dates of the same kind as the index `like`, which this timeline was made of."""
        if self.calendar:
            cftime = grid_extra("cftime", "A model calendar")
            return xr.CFTimeIndex(cftime.num2date(ticks, _EPOCH, self.calendar))
        dates = Timeline(ticks).as_dates()
        if self.zone:
            return dates.tz_localize("UTC").tz_convert(self.zone)
        zone = getattr(like, "tz", None)
        return dates.tz_localize(zone, np.ones(len(dates), bool), nonexistent="shift_forward")

    def _year_at(self, tick: int) -> int:
        if self.calendar:
            cftime = grid_extra("cftime", "A model calendar")
            return int(cftime.num2date(tick, _EPOCH, self.calendar).year)
        return int(np.datetime64(tick, "us").astype("datetime64[Y]").astype(np.int64)) + 1970
