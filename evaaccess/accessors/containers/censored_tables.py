"""Find the bounds of each year: in columns of their own, in a file's codes, or written as "<12"."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.accessors.containers.columns import (
    as_numbers,
    columns_of,
    holds_text,
    is_numeric,
    list_names,
)
from evaaccess.accessors.containers.quantities import unit_of_all
from evaaccess.analysis.errors import warn
from evaaccess.analysis.record.axes import names_years
from evaaccess.analysis.sample.censored import COLUMNS, VARIABLES
from evaaccess.analysis.sample.extremes import LEFT_OUT
from evaaccess.readers.agencies.flood_years import by_codes, has_code
from evaaccess.readers.values.qualifiers import row_keys

_WANTED = (
    'kind="censored" takes a table with the columns lower and upper, values written as "<12", or '
    "a file of USGS peaks with their codes."
)
_NEARLY = re.compile(r"percep|^thresh|^gau?ged$|^systematic$", re.IGNORECASE)
_MISREAD = {"7": "historic", "4": "less than stated", "8": "greater than stated"}
_MISREAD |= {"O": "opportunistic", "3": "from a dam failure"}


@dataclass(frozen=True, eq=False)
class CensoredTable:
    """An object whose `column` holds the exact values, with the bounds as its companions."""

    source: Any
    column: Hashable | None
    beside: Mapping[str, Any]
    notes: tuple[str, ...] = ()
    coded: bool = False
    """It was a code, and not the user, that called a peak historic."""


def censored_table(source: Any, options: Mapping[str, Any], ema: bool) -> CensoredTable | None:
    """None where the values are to be taken as they stand."""
    said = options.get("kind") == "censored"
    bounded = _has_bounds(source) and (said or not {"column", "kind"} & set(options))
    if bounded:
        _warn_of_misspelt(list(source))
    if isinstance(source, xr.DataArray | xr.Dataset):
        return _from_variables(source) if said or bounded else None
    if bounded:
        if "column" in options:
            raise ValueError(
                'kind="censored" reads the columns lower and upper. Leave out column=.'
            )
        return _from_columns(source, source.attrs.get("quantity", "flow" if ema else "value"))
    if marks := _Marks.of(source, options.get("column")):
        return marks.table(source, options)
    if said:
        there = f" There are: {list_names(source)}." if isinstance(source, pd.DataFrame) else ""
        raise ValueError(_WANTED + there)
    return None


def taken_as_gauged(source: Any, column: Any) -> str:
    """A warning, if a file says that some of the values are not ordinary ones."""
    if column is None and _has_bounds(source):
        return (
            "lower and upper were each fitted as a sample. If they are the bounds of each year's "
            'value, give kind="censored".'
        )
    if not isinstance(source, pd.Series | pd.DataFrame) or "qualified" not in source.attrs:
        return ""
    columns = {source.name: source} if isinstance(source, pd.Series) else columns_of(source)
    asked = list(columns) if column is None else column if isinstance(column, list) else [column]
    counts: Counter[str] = Counter()
    for name in (name for name in asked if name in columns and name in source.attrs["qualified"]):
        values = columns[name]
        codes, listed = _codes(source, values), _listed(source, name)
        if codes is None and {key.rpartition(" ")[0] for key, _ in listed} & set(
            map(str, values.index)
        ):
            return (
                f"The file marks some of {name} as historic or censored, but they can no longer be "
                "told from the rest, so all were taken as gauged. Fit the table as it was read."
            )
        if codes is None:
            continue
        for code, what in _MISREAD.items():
            counts[what] += int((has_code(codes, code) & values.notna().to_numpy()).sum())
    found = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count)
    return found and (
        f"Some values were taken as gauged and exact, though the file says otherwise: {found}. "
        'To fit them as what they are, give kind="censored", or for floods method="ema".'
    )


def _has_bounds(source: Any) -> bool:
    return isinstance(source, pd.DataFrame | xr.Dataset) and {"lower", "upper"} <= set(source)


def _warn_of_misspelt(names: list[Hashable]) -> None:
    for name in names:
        if name not in COLUMNS and _NEARLY.search(str(name)):
            warn(f"{name!r} was not read. If it is one of {list_names(COLUMNS[2:])}, rename it.")


def _from_variables(source: xr.DataArray | xr.Dataset) -> CensoredTable:
    if isinstance(source, xr.DataArray) or not {"lower", "upper"} <= set(source.variables):
        raise ValueError('kind="censored" takes a Dataset with the variables lower and upper.')
    unit_of_all(source, set(source.variables) & set(COLUMNS) - {"gauged"})
    lower, upper = source["lower"], source["upper"]
    exact = lower.where(lower == upper).rename(None).assign_attrs(lower.attrs)
    given = {
        key: source[name].broadcast_like(lower)
        for key, name in zip(VARIABLES, COLUMNS, strict=True)
        if name in source
    }
    return CensoredTable(exact, None, given)


def _from_columns(table: pd.DataFrame, quantity: str) -> CensoredTable:
    numbers = {
        name: _truths(table[name]) if name == "gauged" else as_numbers(table[name], name)
        for name in COLUMNS
        if name in table
    }
    units = unit_of_all(table, numbers.keys() - {"gauged"})
    return _with_bounds(table.drop(columns=list(numbers)), numbers, quantity, units)


def _with_bounds(
    rest: pd.DataFrame, numbers: Mapping[str, Any], name: Hashable, units: str
) -> CensoredTable:
    lower, upper = (np.asarray(numbers[side], dtype=float) for side in COLUMNS[:2])
    source = rest.copy(deep=False)
    source[name], source.attrs = (
        np.where(lower == upper, lower, np.nan),
        {"units": {str(name): units}},
    )
    beside = {
        key: np.asarray(numbers[column], dtype=float)
        for key, column in zip(VARIABLES, COLUMNS, strict=True)
        if column in numbers
    }
    return CensoredTable(source, name, beside)


def _truths(column: pd.Series[Any]) -> np.ndarray:
    words = {"true": 1.0, "yes": 1.0, "1": 1.0, "1.0": 1.0}
    words |= {"false": 0.0, "no": 0.0, "0": 0.0, "0.0": 0.0}
    codes, distinct = pd.factorize(column)
    texts = [str(value).strip().lower() for value in distinct]
    for text in set(texts) - {*words, ""}:
        raise ValueError(f"Column 'gauged' should be True or False, not {text!r}.")
    return np.array([*(words.get(text, np.nan) for text in texts), np.nan])[codes]


@dataclass(frozen=True, eq=False)
class _Marks:
    """One column of values, with a USGS code for each."""

    values: pd.Series[Any]
    codes: pd.Series[Any]
    of_agency: bool = False

    @classmethod
    def of(cls, source: pd.Series[Any] | pd.DataFrame, column: Any) -> _Marks | None:
        if isinstance(source, pd.Series):
            candidates = [source]
        else:
            names = column if isinstance(column, list) else [column]
            names = [name for name in source if not names_years(name)] if column is None else names
            candidates = [values for name, values in columns_of(source).items() if name in names]
        found = [marks for values in candidates if (marks := cls._in(source, values))]
        samples = [values for values in candidates if is_numeric(values)]
        if found and len(samples) > 1 and (column is not None or not found[0].of_agency):
            raise ValueError(
                f"{found[0].values.name!r} has codes or bounds, and is fitted alone. Choose it "
                "with column=, and put several gauges in long form with by=."
            )
        return found[0] if found else None

    @classmethod
    def _in(cls, source: pd.Series[Any] | pd.DataFrame, values: pd.Series[Any]) -> _Marks | None:
        if holds_text(values) and not isinstance(values.dtype, pd.CategoricalDtype):
            parts = values.astype("string").str.extract(r"^\s*([<≤>≥])?=?\s*(.*)$")
            if parts[0].isna().all():
                return None
            numbers = as_numbers(parts[1].mask(parts[1] == ""), values.name)
            signs = parts[0].map({"<": "<", "≤": "<", ">": ">", "≥": ">"})
            return cls(pd.Series(numbers, values.index, name=values.name), signs)
        codes = _codes(source, values)
        if codes is None:
            return None
        return cls(values, codes, of_agency=not has_code(codes, "<>").any())

    def table(
        self, source: pd.Series[Any] | pd.DataFrame, options: Mapping[str, Any]
    ) -> CensoredTable:
        name = "value" if self.values.name is None else self.values.name
        rest = source.to_frame(name) if isinstance(source, pd.Series) else source
        years, done = by_codes(self.values, self.codes, bool(options.get("regulated")))
        if not self.of_agency:  # Such values may be negative, and have no codes to speak of.
            years["lower"] = years["lower"].mask(has_code(self.codes, "<"))
            done = [text.partition(" (")[0] for text in done]
        # A dam's failure, or a changed catchment, may give more than nature would have.
        natural = years["upper"].isna().to_numpy() & ~has_code(self.codes, "3C4")
        years[LEFT_OUT] = np.where(natural, self.values.to_numpy(float, na_value=np.nan), np.nan)
        since = source.attrs.get("highest_since", {}).get(name)
        if since in rest:
            rest, years = _with_highest_since(rest, years, since, options.get("by"), done)
        units = unit_of_all(rest, [name])
        lead = "By the peak codes" if self.of_agency else "Of the values"
        note = f"{lead}: {'; '.join(done) or 'no peak needs special treatment'}."
        note += " regulated=True keeps codes 6 and C." * any(
            "(code 6" in t or "(code C" in t for t in done
        )
        found = _with_bounds(rest, {key: years[key] for key in COLUMNS}, name, units)
        beside = {**found.beside, LEFT_OUT: years[LEFT_OUT].to_numpy()}
        return replace(found, beside=beside, notes=(note,), coded=True)


def _codes(source: pd.Series[Any] | pd.DataFrame, values: pd.Series[Any]) -> pd.Series[Any] | None:
    """Those that `read` left: in a column, or else in attrs, if the rows can still be told."""
    column = source.attrs.get("codes", {}).get(values.name)
    if isinstance(source, pd.DataFrame) and column in source:
        return pd.Series(source[column])
    if not (listed := _listed(source, values.name)):
        return None
    keys = pd.Series(row_keys(values), values.index)
    codes, most = keys.map(dict(listed)), Counter(key for key, _ in listed)
    found = Counter(keys[codes.notna()])
    return codes if found and found <= most else None


def _listed(source: pd.Series[Any] | pd.DataFrame, name: Hashable) -> list[tuple[str, str]]:
    text = source.attrs.get("qualified", {}).get(name, "")
    return [(key, code) for key, _, code in (row.rpartition("=") for row in text.split(";")) if key]


def _with_highest_since(
    rest: pd.DataFrame, years: pd.DataFrame, column: str, by: Any, done: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A historic peak that is the highest since some year is a threshold for the years between."""
    since = pd.to_numeric(rest[column].astype(object), errors="coerce").to_numpy()
    chosen = np.flatnonzero((years["gauged"] == 0).to_numpy() & ~np.isnan(since))
    if not len(chosen) or not pd.api.types.is_integer_dtype(rest.index):
        return rest, years
    gauge = rest.groupby(by, dropna=False).ngroup().to_numpy() if by else np.zeros(len(rest), int)
    year, level = rest.index.to_numpy(), years["lower"].to_numpy()
    spans = pd.DataFrame(
        [
            (gauge[row], between, level[row], row)
            for row in chosen
            for between in range(min(int(since[row]) + 1, year[row]), year[row] + 1)
        ],
        columns=["gauge", "year", "level", "row"],
    )
    spans = (
        spans.sort_values("level").drop_duplicates(["gauge", "year"]).set_index(["gauge", "year"])
    )
    recorded = pd.MultiIndex.from_arrays([gauge, year])
    lowest = np.minimum(spans["level"].reindex(recorded).to_numpy(), level)
    floor = np.where(years["perception_lower"].isna(), lowest, years["perception_lower"])
    absent = spans[~spans.index.isin(recorded)]
    index = absent.index.get_level_values("year").rename(rest.index.name)
    below = pd.DataFrame({"perception_lower": absent["level"].to_numpy(), "gauged": 0.0}, index)
    done.append(
        f"{len(absent):,} years below a historic peak that is the highest since before them"
    )
    rows = pd.concat([rest, rest.iloc[absent["row"].to_numpy()].set_axis(index)])
    return rows, pd.concat([years.assign(perception_lower=floor), below])
