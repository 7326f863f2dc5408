"""How to tell a column of years, dates, months or hours by its name and its values."""

import itertools
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from evaaccess.readers.cells.factors import Kind
from evaaccess.readers.notation import column_names
from evaaccess.readers.notation.numerals import read_numeral
from evaaccess.readers.notation.timestamps import is_date, month_number, read_span
from evaaccess.readers.table.text_table import TextColumn
from evaaccess.readers.times.dates import looks_like_dates, parse_dates

Floats = NDArray[np.float64]

_CLOCK = re.compile(r"\d\d?:\d\d|\d{4} ?(?:UTC|GMT)$")
_STEPS_A_YEAR = np.array([1, 2, 4, 12, 24, 36.5, 52, 365, 4 * 365, 24 * 365])
_PARTS = {
    "month": (1, 12),
    "day": (1, 31),
    "day of year": (1, 366),
    "hour": (0, 2400),
    "minute": (0, 59),
    "second": (0, 60),
}


def among(column: TextColumn, others: list[TextColumn]) -> bool:
    """Whether this very column is one of the others."""
    return any(column is other for other in others)


def number_in(text: str) -> float:
    """The number in a cell, or NaN."""
    numeral = read_numeral(text)
    value = numeral and (numeral.with_comma if numeral.with_point is None else numeral.with_point)
    return np.nan if value is None else value


def _sample(column: TextColumn) -> Floats:
    """NaN, too, for what is so large that no time is, and that a difference could overflow."""
    values = np.array([number_in(text) for text in column.cells.sample(400)])
    return np.where(np.abs(values) < 1e300, values, np.nan)


def _is_within(column: TextColumn, low: float, high: float) -> bool:
    """Whether nearly all of a sample are whole numbers in a range."""
    values = _sample(column)
    fitting = (values >= low) & (values <= high) & (values == np.floor(values))
    return len(values) > 0 and bool(fitting.mean() > 0.7)


def named_parts(columns: list[TextColumn]) -> dict[str, TextColumn]:
    """The columns named year, month, day, hour and so on."""
    years = [column for column in columns if _is_year(column)]
    # A water year beside year, month and day is not the year of those dates.
    years.sort(key=lambda column: bool(re.search("water|hydro|wy", column.name.lower())))
    parts = {"year": years[0]} if years else {}
    for part in _PARTS:
        for column in columns:
            if not among(column, list(parts.values())) and _is_part(column, part, parts, columns):
                parts.setdefault(part, column)
    if years and "month" not in parts:
        parts |= _parts_by_place(parts, columns)
    if "day of year" in parts and parts.get("day") is parts["day of year"]:
        del parts["day"]
    if years and not parts.keys() & {"month", "day of year"}:
        parts["year"] = years[-1]
    return parts if years or parts.keys() & {"hour", "month"} else {}


def _parts_by_place(
    parts: dict[str, TextColumn], columns: list[TextColumn]
) -> dict[str, TextColumn]:
    """After a year that repeats: a month under an unknown name, or a day that counts past 31."""
    place = next(k for k, column in enumerate(columns) if column is parts["year"])
    if place + 1 == len(columns) or "day of year" in parts or is_annual(parts["year"]):
        return {}
    after, *rest = columns[place + 1 :]
    if column_names.is_part(after.name, "day"):
        past_31 = any(number_in(text) > 31 for text in after.cells.texts[:400])
        return {"day of year": after} if past_31 and _is_within(after, 1, 366) else {}
    steps = np.diff(_sample(after))
    if not (rest and _is_within(after, 1, 12) and np.isin(steps, (0, 1, -11)).all()):
        return {}
    if "day" in parts or (steps == 0).all():
        return {"month": after} if rest[0] is parts.get("day") else {}
    if (steps != 0).all():
        return {"month": after} if (steps == -11).any() else {}
    daily = (
        len(rest) > 1 and _is_within(rest[0], 1, 31) and np.median(np.diff(_sample(rest[0]))) == 1
    )
    return {"month": after, "day": rest[0]} if daily else {}


def _is_part(
    column: TextColumn, part: str, found: dict[str, TextColumn], columns: list[TextColumn]
) -> bool:
    """Go by place as well as name, since mm may be rainfall and min a temperature."""
    if not column_names.is_part(column.name, part):
        return False
    if part in ("minute", "second"):
        larger = found.get("hour" if part == "minute" else "minute")
        if not any(a is larger and b is column for a, b in itertools.pairwise(columns)):
            return False
    if part == "month" and column_names.stem(column.name) in ("m", "mm"):
        has_day = any(column_names.is_part(other.name, "day") for other in columns)
        if "year" not in found or (is_annual(found["year"]) and not has_day):
            return False
    if part == "month" and column.cells.count(Kind.WORD):
        return all(map(month_number, filter(None, column.cells.texts)))
    return _is_within(column, *_PARTS[part])


def _is_year(column: TextColumn) -> bool:
    spans = column.cells.sample(50)
    if spans and all(map(read_span, spans)):
        return True
    if column_names.is_part(column.name, "year"):
        return _is_within(column, 0, 9999)
    return (
        column_names.is_date_name(column.name)
        and _is_within(column, 1500, 2500)
        and (_counts_years(column) or "date" in column.name.lower())
    )


def _counts_years(column: TextColumn) -> bool:
    """Whether the values run as the years of a record do, whatever the column is called."""
    steps = np.diff(_sample(column))
    small = steps[np.abs(steps) <= 2]
    one_way = (small >= 0).all() or (small <= 0).all()
    return _is_within(column, 1500, 2500) and len(small) > 0.7 * len(steps) > 1 and bool(one_way)


def unnamed_parts(columns: list[TextColumn], chosen: bool) -> dict[str, TextColumn]:
    """A year known by its values, and any month, day and hour that follow it."""
    for place, column in enumerate(columns):
        if (
            len(columns) > 1 and _counts_years(column) and not column_names.is_station(column.name)
        ) or (chosen and _is_within(column, 0, 3000)):
            parts = {"year": column}
            following = columns[place + 1 : None if chosen else -1]
            repeats = chosen or len(column.cells.texts) < len(column.cells) / 2
            for part, after in zip(("month", "day", "hour"), following, strict=False):
                limits = (0, 24) if part == "hour" else _PARTS[part]
                if not (repeats and _is_within(after, *limits)):
                    break
                parts[part] = after
            return parts if len(column.cells.texts) > 1 or len(parts) > 1 else {}
    return {}


def is_annual(year: TextColumn, stations: Sequence[TextColumn] = ()) -> bool:
    """Whether each station has about one row a year."""
    keys = pd.DataFrame({k: column.cells.codes for k, column in enumerate([year, *stations])})
    return bool(keys.duplicated().mean() <= 1 / 6)


def is_about_time(column: TextColumn) -> bool:
    """A second year or date, or elapsed time, which is no sample either."""
    plain = column_names.stem(column.name) in ("time", "date", "year", "timestamp", "datetime")
    return plain or _is_year(column)


def is_clock(column: TextColumn) -> bool:
    """Whether the column holds times of day."""
    sample = column.cells.sample(50) or [text for text in column.cells.texts[:50] if text]
    return bool(sample) and all(_CLOCK.match(text) and not is_date(text) for text in sample)


def is_dates(column: TextColumn, chosen: bool) -> bool:
    """Whether the column holds whole dates, as text or as numbers."""
    cells = column.cells
    named = chosen or column_names.is_date_name(column.name)
    sample = cells.sample(400)
    if cells.count(Kind.FIGURE) >= cells.count(Kind.WORD) and looks_like_dates(pd.Index(sample)):
        if named or not all(map(str.isdigit, sample)):
            return True
        return (
            not column_names.is_station(column.name) and parse_dates(pd.Index(sample)) is not None
        )
    if named and cells.count(Kind.WORD) > cells.count(Kind.FIGURE):
        return chosen or column_names.stem(column.name) in ("date", "datetime", "timestamp")
    return number_scheme(column, named) is not None


def number_scheme(column: TextColumn, named: bool) -> str | None:
    """How a column of plain numbers spells dates, if it does."""
    values = _sample(column)
    values = values[np.isfinite(values)]
    if len(values) < 2:
        return None
    low, high, steps = values.min(), values.max(), np.diff(values)
    if _are_decimal_years(column, values):
        return "decimal years"
    if not named:
        daily = len(steps) > 20 and (steps == 1).mean() > 0.9 and 10_000 < low < high < 60_000
        return "Excel serial numbers" if daily and not column.named else None
    vague = column_names.stem(column.name) in ("time", "data", "day", "month", "zeit", "epoch")
    if vague and not ((steps >= 0).mean() > 0.9 or (steps <= 0).mean() > 0.9):
        return None
    if 15_000_000 < low <= high < 25_000_000:
        return "YYYYMMDD"
    if 150_000 < low <= high < 250_000 and np.isin(values % 100, range(1, 13)).all():
        return "YYYYMM"
    if 1500 < low <= high < 2500 and np.abs(steps).max() < 0.5 and steps.min() > 0.002:
        return "decimal years"
    if high < 110_000 and (low if vague else high) > 3000:
        return "Excel serial numbers"
    if 1e11 < high < 5e12:
        return "milliseconds since 1970"
    return "seconds since 1970" if 1e8 < high < 5e9 else None


def _are_decimal_years(column: TextColumn, values: Floats) -> bool:
    """Whether the numbers advance through the years by an hour, a day, a month or the like.

    A long list of events need only advance.
    """
    if not (1500 < values.min() < values.max() < 2500 and (values % 1 != 0).mean() > 0.4):
        return False
    steps = np.diff(values)
    if re.search(r"\b(?:years?|yr|jahr|annee)\b|^decyear", column_names.stem(column.name)):
        return bool((steps > 0).mean() > 0.9)
    step = np.median(steps)
    usual = np.isclose(step * _STEPS_A_YEAR, 1, rtol=0.04).any()
    regular = np.isclose(steps, step, rtol=0.15).mean() > 0.8
    anonymous = not column.named or column_names.stem(column.name) in ("t", "time", "date")
    events = len(steps) >= 20 and steps.min() > 0 and 1700 < values[0] < values[-1] < 2100
    return bool(anonymous and (events or (len(steps) > 3 and usual and regular)))
