"""A column of dates in any usual spelling becomes a DatetimeIndex, or is refused."""

import datetime as dt
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from evaaccess.readers.notation.timestamps import (
    Day,
    is_date,
    read_clock,
    read_day,
    read_span,
    split_clock,
)
from evaaccess.readers.read_error import ReadError

Dates = NDArray[np.datetime64]
Integers = NDArray[np.int64]

_BLANKS = frozenset({"", "-", "--", "na", "n/a", "#n/a", "nan", "nat", "none", "null", "<na>"})
_ORDERS = {"day first": (2, 1, 0), "month first": (2, 0, 1), "year first": (0, 1, 2)}
_SAMPLE = 200
_ALL_ISO = re.compile(r"(?:(?:\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d)?)?)?\0)*+", re.ASCII)


def parse_dates(
    values: "pd.Series[Any] | pd.Index[Any]", dayfirst: bool | None = None
) -> pd.DatetimeIndex | None:
    """Read a column as dates, if that is what it holds.

    Parameters
    ----------
    values
        Text, or date and datetime objects. Numbers count only if every one is a YYYYMMDD date.
    dayfirst
        Whether 01/02/2020 is 1 February. By default the whole column decides.

    Returns
    -------
    The dates, with NaT for blanks, or None if the values are not like dates. Times with several
    UTC offsets are given in the smallest, which is standard time.

    Raises
    ------
    ReadError
        If the values are like dates, but ambiguous or partly unreadable.

    Examples
    --------
    >>> parse_dates(pd.Series(["01/02/1650", "13/02/1650"])).month.tolist()
    [2, 2]
    >>> parse_dates(pd.Series(["Lyon", "Marseille"])) is None
    True
    """
    index = pd.Index(values)
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if index.dtype.kind == "M" and str(index.dtype).startswith("datetime64"):
        return pd.DatetimeIndex(index)
    if not looks_like_dates(index):
        return None
    codes, distinct = pd.factorize(index.to_numpy(object))
    texts = [_as_text(value) for value in distinct]
    try:
        return parse_coded(texts, codes, dayfirst).rename(index.name)
    except ReadError:
        if all(text.isdigit() for text in texts if text):
            return None
        raise


def parse_coded(texts: list[str], codes: NDArray[Any], dayfirst: bool | None) -> pd.DatetimeIndex:
    """The dates of a column that is known to hold them, given as codes into its distinct texts."""
    dates = _parse_iso(texts)
    dates = _parse_distinct(texts, dayfirst) if dates is None else dates
    dates = dates.take(codes, fill_value=np.nan)
    _check_century(dates, next(filter(None, texts), ""))
    return dates


def looks_like_dates(values: "pd.Series[Any] | pd.Index[Any]") -> bool:
    """Whether at least half of an even sample of the values is shaped like dates."""
    present = pd.Index(values).dropna()
    sample = present[:: max(1, len(present) // _SAMPLE)].to_numpy(object)
    texts = [text for text in map(_as_text, sample) if text]
    if not texts and len(sample) < len(present):
        texts = [text for text in map(_as_text, present.unique()[:_SAMPLE]) if text]
    return bool(texts) and 2 * sum(map(is_date, texts)) >= len(texts)


def from_parts(year: ArrayLike, month: ArrayLike, day: ArrayLike) -> Dates:
    """Dates from their parts, in any century, with NaT where there is no such day."""
    years, months, days = (np.asarray(part, np.int64) for part in (year, month, day))
    start = ((years - 1970) * 12 + months - 1).astype("M8[M]")
    dates = start.astype("M8[D]") + (days - 1).astype("m8[D]")
    exists = (months >= 1) & (months <= 12) & (dates.astype("M8[M]") == start)
    return np.where(exists, dates, np.datetime64("NaT")).astype("M8[us]")


def _as_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = str(value).strip()
    return "" if len(text) < 5 and text.lower() in _BLANKS else text


def _parse_iso(texts: list[str]) -> pd.DatetimeIndex | None:
    """The commonest spelling, which NumPy reads fast."""
    if not _ALL_ISO.fullmatch("\0".join(texts) + "\0"):
        return None
    try:
        return pd.DatetimeIndex(np.array(texts, "M8[us]"))
    except ValueError:
        return None


def _parse_distinct(texts: Sequence[str], dayfirst: bool | None) -> pd.DatetimeIndex:
    # Even a long record has few distinct days and times of day, so each is read only once.
    days: dict[str, int] = {}
    clocks: dict[str, int] = {}
    day_codes, clock_codes = np.empty((2, len(texts)), np.int32)
    for row, text in enumerate(texts):
        day, _, clock = text.partition("T" if text[10:11] == "T" else " ")
        if not (clock and day in days and clock in clocks):
            day, clock = split_clock(text)
        day_codes[row] = days.setdefault(day, len(days))
        clock_codes[row] = clocks.setdefault(clock, len(clocks))
    return add_clocks(_parse_days(list(days), dayfirst)[day_codes], list(clocks), clock_codes)


def add_clocks(dates: Dates, clocks: Sequence[str], codes: NDArray[Any]) -> pd.DatetimeIndex:
    """Add to each date the time of day that its code points to."""
    parsed = [read_clock(clock) for clock in clocks]
    if None in parsed:
        bad = clocks[parsed.index(None)]
        raise ReadError(f"{bad!r} is not a time of day. Write times as 14:30 or 14:30:00.")
    seconds, offsets = np.array(parsed).T
    zone = None
    if not np.isnan(offsets).all():
        standard = np.nanmin(offsets)
        seconds = seconds - np.nan_to_num(offsets - standard)
        zone = dt.timezone(dt.timedelta(seconds=float(standard)))
    times = pd.DatetimeIndex(dates + np.round(seconds * 1e6).astype("m8[us]")[codes])
    return times.tz_localize(zone)


def _parse_days(texts: list[str], dayfirst: bool | None) -> Dates:
    dates = np.full(len(texts), "NaT", "M8[us]")
    filled = np.array([text != "" for text in texts])
    texts = [text for text in texts if text]
    if all(map(read_span, texts)):
        dates[filled] = from_parts([read_span(text) or 0 for text in texts], 1, 1)
        return dates
    impossible = Day(0, 0, 0)
    days = np.array([read_day(text) or impossible for text in texts], np.int64)
    readings = {order: _reading(days, order) for order in _orders(days, dayfirst)}
    dates[filled] = _choose(readings, texts, dotted=bool(days[:, 5].any()))
    return dates


def _orders(days: Integers, dayfirst: bool | None) -> list[str]:
    """The orders in which the undecided dates might have been written."""
    undecided, short_year = days[:, 3:5].T.astype(bool)
    if not undecided.any():
        return ["year first"]
    if dayfirst is not None:
        return ["day first" if dayfirst else "month first"]
    return list(_ORDERS)[: 3 if short_year[undecided].all() else 2]


def _reading(days: Integers, order: str) -> Dates:
    undecided, short_year = days[:, 3:5].T.astype(bool)
    year, month, day = np.where(undecided, days[:, _ORDERS[order]].T, days[:, :3].T)
    latest = dt.date.today().year  # Observations are not in the future.
    return from_parts(np.where(short_year, latest - (latest - year) % 100, year), month, day)


def _check_century(dates: pd.DatetimeIndex, example: str) -> None:
    """Two-digit years cannot tell 1920 from 2020, which shows as a leap in the record."""
    day = read_day(split_clock(example)[0])
    if day and day.short_year and (np.abs(np.diff(dates.dropna().year)) > 80).any():
        raise ReadError(
            f"The record is too long for dates with two-digit years, such as {example!r}: "
            "their century is unclear. Write the years with four digits."
        )


def _choose(readings: dict[str, Dates], texts: list[str], dotted: bool) -> Dates:
    """The one reading that the column supports."""
    whole = {order: dates for order, dates in readings.items() if not np.isnat(dates).any()}
    if not whole:
        raise _unreadable(readings, texts)
    if len(whole) > 1 and "year first" in whole and not _is_sorted(whole["year first"]):
        del whole["year first"]  # Too rare a spelling to count without this evidence.
    if dotted and "day first" in whole:  # No country writes month.day.year.
        whole.pop("month first", None)
    first, *others = whole.values()
    if all(np.array_equal(first, other) for other in others):
        return first
    regular = [dates for dates in whole.values() if _is_regular(dates)]
    if len(regular) == 1:
        return regular[0]
    monthly = [dates for dates in whole.values() if _are_firsts_of_months(dates)]
    if len(monthly) == 1 and not regular:
        return monthly[0]
    if "year first" in whole and sum(map(_is_sorted, whole.values())) == 1 and len(first) > 7:
        return whole["year first"]
    other = next(other for other in others if not np.array_equal(first, other))
    row = int(np.argmax(first != other))
    one, another = (dates[row].astype("M8[D]") for dates in (first, other))
    raise ReadError(
        f"The date {texts[row]!r} may be {one} or {another}, and no other date settles it. "
        "Read the file with dayfirst=True or dayfirst=False, or write the dates as YYYY-MM-DD."
    )


def _is_sorted(dates: Dates) -> bool:
    return bool((dates[1:] >= dates[:-1]).all())


def _is_regular(dates: Dates) -> bool:
    """Whether the dates advance by a fixed number of days or of months."""
    steps = (np.diff(dates.astype(unit)).astype(np.int64) for unit in ("M8[D]", "M8[M]"))
    return len(dates) > 3 and any(step[0] != 0 and (step == step[0]).all() for step in steps)


def _are_firsts_of_months(dates: Dates) -> bool:
    """Over several years, the other reading would be a record of early January alone."""
    several_years = len(np.unique(dates.astype("M8[Y]"))) > 1
    return len(dates) > 3 and several_years and bool((dates.astype("M8[M]") == dates).all())


def _unreadable(readings: dict[str, Dates], texts: list[str]) -> ReadError:
    order = min(readings, key=lambda order: np.isnat(readings[order]).sum())
    bad = np.flatnonzero(np.isnat(readings[order]))
    day = read_day(texts[bad[0]])
    how = f" when the column is read {order}" if day and day.undecided else ""
    more = f", nor are {len(bad) - 1} more" if len(bad) > 1 else ""
    return ReadError(
        f"{texts[bad[0]]!r} is not a date{how}{more}. Correct or remove it: "
        "dates written as YYYY-MM-DD are always understood."
    )
