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

EPOCH = "microseconds since 1970-01-01"
ELAPSED = "elapsed"
"""The calendar of a simulation or an experiment, which has durations but no months."""
HOUR, YEAR = DAY // 24, 1461 * DAY // 4

_FEBRUARY = {"noleap": 28.0, "365_day": 28.0, "all_leap": 29.0, "366_day": 29.0}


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
    """A cftime calendar, `ELAPSED`, or None for NumPy's dates."""
    zone: tzinfo | None = None
    years_only: bool = False
    """The record gave years, not dates. Each stands at its middle."""
    bounds: Integers | None = None
    """The start and end of each value, (n, 2), where the record gave them."""

    @property
    def elapsed(self) -> bool:
        return self.calendar == ELAPSED

    @cached_property
    def has_years(self) -> bool:
        """Elapsed time is counted in years only where it runs for some."""
        return not self.elapsed or bool(np.ptp(self.ticks) >= 2 * YEAR)

    def as_dates(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.ticks.astype("datetime64[us]"))

    def take(self, order: NDArray[Any]) -> Timeline:
        bounds = None if self.bounds is None else self.bounds[order]
        return replace(self, ticks=self.ticks[order], bounds=bounds)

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
        """The time that each value stands for."""
        if self.bounds is not None:
            lengths = np.diff(self.bounds)[:, 0].astype(float)
            if 0.9 < np.median(lengths) / self.step < 1.1:  # Not an hour's mean once a day.
                return lengths
        return np.full(len(self.ticks), self.step) if self.even else steps.durations(self.ticks)

    @cached_property
    def first_year(self) -> int:
        """The year before the record's first, at whose January `month_starts` begins."""
        return self._year_at(int(self.ticks.min())) - 1

    @cached_property
    def month_starts(self) -> Integers:
        """The start of every month, with more than a year to spare at each end."""
        count = 12 * (self._year_at(int(self.ticks.max())) + 3 - self.first_year) + 1
        if self.elapsed:  # Twelfths of a year, with the first value inside the year 1.
            return self._origin + (np.arange(count, dtype=np.int64) - 12) * (YEAR // 12)
        months = 12 * self.first_year + np.arange(count)
        if self.calendar:
            cftime = grid_extra("cftime", "A model calendar")
            zero = True if self.first_year < 1 else None  # cftime warns of it in real calendars.
            dates = [
                cftime.datetime(m // 12, m % 12 + 1, 1, calendar=self.calendar, has_year_zero=zero)
                for m in months.tolist()
            ]
            return np.asarray(cftime.date2num(dates, EPOCH, has_year_zero=zero), dtype=np.int64)
        starts = (months - 12 * 1970).astype("datetime64[M]").astype("datetime64[us]")
        return self.from_wall(starts.view(np.int64))

    def on_wall(self, ticks: Integers) -> Integers:
        """What the local clock shows at these times."""
        if not self.zone:
            return ticks
        return _ticks(Timeline(ticks).as_dates().tz_localize("UTC").tz_convert(self.zone))

    def from_wall(self, shown: Integers) -> Integers:
        """The first time at which the local clock shows each of these."""
        if not self.zone:
            return shown
        return _ticks(_localized(Timeline(shown).as_dates(), self.zone).tz_convert("UTC"))

    @cached_property
    def month_counts(self) -> Integers:
        """How many of the times lie in each month."""
        return np.diff(np.searchsorted(self.ticks, self.month_starts))

    @cached_property
    def months(self) -> Integers:
        """For each time, its month as an index into `month_starts`."""
        return np.arange(len(self.month_counts)).repeat(self.month_counts)

    def years_of_months(self, year_start: int = 1) -> Integers:
        """For each month, the year in which its year, begun in month `year_start`, ends."""
        shift = 0 if self.years_only else (13 - year_start) % 12
        first = 12 * self.first_year + shift
        return np.arange(first, first + len(self.month_counts)) // 12

    def years(self, year_start: int = 1) -> Integers:
        """The same for each time."""
        return self.years_of_months(year_start).repeat(self.month_counts)

    def in_season(self, season: tuple[int, ...] | None) -> Mask:
        if season is None:
            return np.ones(len(self.ticks), dtype=bool)
        return self.months_in_season(season).repeat(self.month_counts)

    def months_in_season(self, season: tuple[int, ...] | None) -> Mask:
        """Marks the months of the season in which the record has a time."""
        inside = self.month_counts > 0
        if season is None:
            return inside
        if self.years_only or self.elapsed:
            has = "elapsed time" if self.elapsed else "only years"
            raise ValueError(f"months= needs dates, but the record has {has}. Leave it out.")
        inside &= np.isin(np.arange(len(inside)) % 12 + 1, season)
        if not inside.any():
            raise ValueError(f"The record has no time in months={list(season)}. Choose others.")
        return inside

    def decimal_years(self) -> Array:
        if self.years_only:
            return self.years().astype(float)
        januaries = self.month_starts[::12]
        return self.first_year + np.interp(self.ticks, januaries, np.arange(len(januaries)))

    def in_months(self, ticks: Integers | Array) -> Array:
        """Times as months since the year 0, with their fraction, by which calendars compare."""
        starts = self.month_starts
        inside = np.clip(ticks, starts[0], starts[-1]).astype(float)
        months: Array = np.interp(inside, starts, 12 * self.first_year + np.arange(len(starts)))
        months += (ticks - inside) * (12 / self.year_length())
        return months

    def year_length(self, months: tuple[int, ...] | None = None) -> float:
        """The mean length of the calendar's year, or of some months of it."""
        february = _FEBRUARY.get(self.calendar or "", 28.25)
        days = [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
        days = [30] * 12 if self.calendar == "360_day" else days
        return float(sum(days[month - 1] for month in months or range(1, 13)) * DAY)

    def dates(self, ticks: Integers, like: pd.Index) -> pd.Index:
        """Ticks as dates of the same kind as the index `like`, which this timeline was made of."""
        if self.elapsed:
            return pd.TimedeltaIndex(ticks.astype("timedelta64[us]"))
        if self.calendar:
            cftime = grid_extra("cftime", "A model calendar")
            return xr.CFTimeIndex(cftime.num2date(ticks, EPOCH, self.calendar))
        dates = Timeline(ticks).as_dates()
        if self.zone:
            return dates.tz_localize("UTC").tz_convert(self.zone)
        return _localized(dates, getattr(like, "tz", None))

    @cached_property
    def _origin(self) -> int:
        return int(self.ticks.min() - min(self.step, YEAR) // 2)

    def _year_at(self, tick: int) -> int:
        if self.elapsed:
            return 1 + (tick - self._origin) // YEAR
        if self.calendar:
            cftime = grid_extra("cftime", "A model calendar")
            return int(cftime.num2date(tick, EPOCH, self.calendar).year)
        return int(np.datetime64(tick, "us").astype("datetime64[Y]").astype(np.int64)) + 1970


def _localized(dates: pd.DatetimeIndex, zone: tzinfo | None) -> pd.DatetimeIndex:
    return dates.tz_localize(zone, np.ones(len(dates), dtype=bool), nonexistent="shift_forward")


def _ticks(zoned: pd.DatetimeIndex) -> Integers:
    return zoned.tz_localize(None).to_numpy().astype("datetime64[us]").view(np.int64)
