"""Dates that are spelled out in several columns or index levels: year, month, day and so on."""

from __future__ import annotations

import re
from collections.abc import Hashable, Mapping
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from evaaccess.accessors.containers.columns import Columns, Unnamed, is_numeric, is_real

_PARTS = ("year", "month", "day", "hour", "minute", "second")
_OTHER_NAMES = {
    "year": (("yy", "yyyy", "#yy", "yr", "jahr", "année", "annee", "año", "ano", "jaar"), 0, 2500),
    "month": (("mm", "mo", "mon", "mnth", "mth", "monat", "mois", "mes", "maand"), 1, 12),
    "day": (("dd", "dy", "tag", "jour", "dia", "día", "dag"), 1, 31),
    "hour": (("hh", "hr"), 0, 24),
    "minute": (("mm", "mn"), 0, 59),
    "second": (("ss",), 0, 59),
}
"""With the range of whole numbers that such a column must hold: "mm" may be rain."""
_INSTEAD_OF_MONTHS = {"quarter": (("quarter",), 4), "day of year": (("dayofyear", "doy"), 366)}


def date_parts(columns: Columns) -> dict[str, Hashable]:
    """The columns that spell out a date. `day` is one only beside `month`, and so on."""
    parts: dict[str, Hashable] = {}
    for part in _PARTS:
        free = {name: column for name, column in columns.items() if name not in parts.values()}
        found = _column_of(part, free, by_other_names=part == "year" or "year" in parts)
        if found is not None:
            parts[part] = found
        elif part != "year":
            break
    if "year" in parts and "month" not in parts:
        spelled = {re.sub(r"[\s_]", "", str(name).lower()): name for name in columns}
        for part, (names, most) in _INSTEAD_OF_MONTHS.items():
            for name in (spelled[n] for n in names if n in spelled):
                if _within(columns[name], 1, most) and columns[parts["year"]].duplicated().any():
                    return parts | {part: name}
    return parts if "month" in parts else _of_unnamed_levels(columns)


def from_parts(parts: Mapping[str, pd.Series[Any]]) -> pd.Index:
    table: dict[str, Any] = {part: column.to_numpy() for part, column in parts.items()}
    days = pd.to_timedelta(table.pop("day of year", 1) - 1, unit="D")
    table.setdefault("month", 3 * table.pop("quarter", 1) - 2)
    try:
        if "month" in parts and not is_numeric(parts["month"]):
            names = parts["month"].astype(str).str[:3]
            table["month"] = pd.to_datetime(names, format="%b").dt.month.to_numpy()
        if is_real(parts["year"]) and parts["year"].max() < 100:
            this_year = date.today().year
            table["year"] = this_year - (this_year - table["year"].astype(float)) % 100
        return pd.DatetimeIndex(
            pd.to_datetime(pd.DataFrame({"day": 1} | table)) + days, name="time"
        )
    except ValueError as error:
        raise ValueError(
            f"The columns {', '.join(parts)} do not make dates ({str(error).splitlines()[0]}). "
            "Correct them, or name the time column with time=."
        ) from error


def _column_of(part: str, columns: Columns, by_other_names: bool) -> Hashable | None:
    names, low, high = _OTHER_NAMES[part]
    spelled = {name: str(name).strip().lower() for name in columns}
    found = [name for name in columns if spelled[name] == part]
    if by_other_names and not found:
        found = [n for n in columns if spelled[n] in names and _within(columns[n], low, high)]
    return next(iter(found), None)


def _of_unnamed_levels(columns: Columns) -> dict[str, Hashable]:
    """As groupby([index.year, index.month]) leaves them: with no names, or the same one."""
    levels = {name: level for name, level in columns.items() if isinstance(name, Unnamed)}
    if len(levels) < 2:
        return {}
    parts: dict[str, Hashable] = {}
    for part, low, high in (("year", 1500, 2500), ("month", 1, 12), ("day", 1, 31)):
        for name in [name for name in levels if _within(levels[name], low, high)][:1]:
            # Members and quarters are numbered from 1 too, but seldom end at 12 or past 27.
            values = np.unique(levels[name])
            numbered = values[0] == 1 and values[-1] == len(values)
            if part == "year" or not numbered or len(values) >= min(high, 28):
                parts[part] = name
                del levels[name]
    return parts if "year" in parts and "month" in parts else {}


def _within(column: pd.Series[Any], low: int, high: int) -> bool:
    known = column.dropna()
    return is_real(column) and bool((known.between(low, high) & (known % 1 == 0)).all())
