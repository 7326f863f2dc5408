"""What an index is: a calendar, elapsed time, or nothing."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from evaaccess.analysis.errors import grid_extra
from evaaccess.analysis.record.timeline import ELAPSED, EPOCH, HOUR, YEAR, Timeline
from evaaccess.core.arrays import Array, Integers
from evaaccess.core.extraction import steps
from evaaccess.core.extraction.steps import DAY

Bounds = tuple[pd.Index, pd.Index]
"""When each value begins, and when it ends."""

_DIGITS = {"%Y%m": 10**2, "%Y%m%d": 10**4, "%Y%m%d%H": 10**6, "%Y%m%d%H%M": 10**8}
_YEAR_NAME = re.compile(r"(water|hydro(logical)?|calendar)?[\s_-]*(year|yr)s?|wy", re.IGNORECASE)
_UNITS = {
    r"us|µs|microseconds?": 1,
    r"ms|msecs?|milliseconds?": 10**3,
    r"s|secs?|seconds?": 10**6,
    r"mins?|minutes?": HOUR // 60,
    r"h|hrs?|hours?": HOUR,
    r"d|days?": DAY,
    r"weeks?": 7 * DAY,
    r"months?": YEAR // 12,
}
_WITH_UNIT = re.compile(
    r"(?:(?:elapsed[\s_]?time|elapsed|time|t)[\s_(\[/]+(?:in[\s_])?)?(\w+)[)\]]?"
)


def names_years(name: object) -> bool:
    return bool(_YEAR_NAME.fullmatch(str(name).strip()))


def time_unit(name: object, units: str = "") -> int | None:
    """The microseconds in one unit of an axis, by its `units` or a name such as "time [s]"."""
    named = _WITH_UNIT.fullmatch((units or str(name)).strip().lower())
    found = (size for unit, size in _UNITS.items() if named and re.fullmatch(unit, named[1]))
    return next(found, None)


def timeline_of(index: pd.Index, units: str = "", bounds: Bounds | None = None) -> Timeline | None:
    """The timeline of dates, periods, years or elapsed times; None for any other index."""
    if isinstance(index, pd.PeriodIndex):
        bounds = index.to_timestamp(), (index + 1).to_timestamp()
    elif isinstance(index, pd.IntervalIndex) and index.left.dtype.kind in "mM":
        bounds = index.left, index.right
    if bounds and (spanned := _of_bounds(bounds)):
        return spanned
    if isinstance(index, pd.DatetimeIndex):
        return _of_dates(index)
    if isinstance(index, pd.TimedeltaIndex):
        return Timeline(_rounded(index.to_numpy() / np.timedelta64(1, "us")), ELAPSED)
    if index.dtype == object and hasattr(index[0], "calendar"):
        calendar = index[0].calendar
        ticks = grid_extra("cftime", "A model calendar").date2num(index.to_numpy(), EPOCH, calendar)
        return Timeline(np.asarray(ticks, dtype=np.int64), calendar)
    if not pd.api.types.is_numeric_dtype(index.dtype):
        return None
    numbers = index.to_numpy(dtype=float, na_value=np.nan)
    unit = time_unit(index.name, units)
    # An axis that is called "day" or "month" may yet hold 19810131 or 198101.
    dated = None if unit and (units or unit < DAY) else _of_digits(numbers)
    if unit and not dated:
        return Timeline(_rounded(numbers * unit), ELAPSED)
    return dated or _of_years(numbers, names_years(index.name) or names_years(units))


def _rounded(microseconds: Array) -> Integers:
    return np.rint(microseconds).astype(np.int64)


def _of_bounds(bounds: Bounds) -> Timeline | None:
    """Each value stands at the middle of its span, wherever it was stamped."""
    edges = bounds[0].append(bounds[1])
    timeline = None if edges.hasnans else timeline_of(edges)
    if timeline is None:
        return None
    spans = timeline.ticks.reshape(2, -1).T
    if (spans[:, 1] <= spans[:, 0]).any():
        return None
    return replace(timeline, ticks=spans.sum(axis=1) // 2, bounds=spans)


def _of_dates(dates: pd.DatetimeIndex) -> Timeline:
    def ticks(naive: pd.DatetimeIndex) -> Integers:
        return naive.values.astype("datetime64[us]", copy=False).view(np.int64)

    if dates.tz is None:
        return Timeline(ticks(dates))
    on_the_wall = ticks(dates.tz_localize(None))
    # A day is a day, also when the clocks change; an hour is not skipped or repeated.
    if steps.usual_step(np.sort(on_the_wall)) >= DAY:
        return Timeline(on_the_wall)
    return Timeline(ticks(dates.tz_convert(None)), zone=dates.tz)


def _of_digits(numbers: Array) -> Timeline | None:
    low, high = numbers.min(), numbers.max()
    for pattern, unit in _DIGITS.items():
        if low >= 1500 * unit and high < 2501 * unit and not (numbers % 1).any():
            text = pd.Index(numbers.astype(np.int64).astype(str))
            dates = pd.to_datetime(text, format=pattern, errors="coerce")
            return None if dates.hasnans else _of_dates(dates)
    return None


def _of_years(numbers: Array, named: bool) -> Timeline | None:
    low, high = numbers.min(), numbers.max()
    if not (high < 100_000 if named else 1500 <= low <= high <= 2500 and not _counts(numbers)):
        return None
    years = np.floor(numbers).astype(np.int64) - 1970
    start, end = (y.astype("M8[Y]").astype("M8[us]").view("i8") for y in (years, years + 1))
    whole = not (numbers % 1).any()
    fraction = 0.5 if whole else numbers % 1
    return Timeline(start + ((end - start) * fraction).astype(np.int64), years_only=whole)


def _counts(numbers: Array) -> bool:
    """Whether the numbers go in decimal steps, such as 0.1, as a clock's do and no calendar's."""
    gaps = np.diff(np.unique(numbers))
    if len(gaps) < 2 or np.ptp(gaps) > 1e-3 * gaps[0]:
        return False
    a_year = 1 / gaps.mean()
    seasons = round(a_year) in (2, 4) and numbers.max() <= 2101
    decimal = np.isclose(a_year, np.outer(10.0 ** np.arange(6), (1, 2, 4, 5, 8)), 1e-4).any()
    return bool(decimal and a_year > 1.5 and not seasons)
