"""A Series or a DataFrame, wide or long, becomes a record."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.accessors.containers.columns import (
    Columns,
    Unnamed,
    as_numbers,
    columns_of,
    holds_some_numbers,
    is_numeric,
    list_names,
)
from evaaccess.accessors.containers.long_form import LongForm
from evaaccess.accessors.containers.quantities import stated_units
from evaaccess.accessors.containers.time_columns import find_time, restarts
from evaaccess.accessors.layouts.layout import Layout
from evaaccess.accessors.layouts.pandas_layouts import SAMPLE, Many, One
from evaaccess.analysis.batching import labelled
from evaaccess.analysis.errors import warn
from evaaccess.analysis.record.lineage import KEY, PER_SAMPLE, Lineage, fingerprint
from evaaccess.analysis.record.record import NAME, STEP, UNITS, Axis, Record
from evaaccess.analysis.record.units import bare
from evaaccess.core.arrays import Array

_LISTS = (list, pd.Index, np.ndarray)


def from_pandas(
    table: pd.Series[Any] | pd.DataFrame,
    column: Any = None,
    by: Any = None,
    time: Hashable | None = None,
    beside: Mapping[str, Any] | None = None,
) -> tuple[Record, Layout]:
    """`beside` gives each of the record's companions, as a column's name or a value a row."""
    if table.empty:
        raise ValueError("There are no values: the object is empty. Check what selected them.")
    stated = stated_units(table)
    is_series = isinstance(table, pd.Series)
    if is_series and column is not None and _listed(column) != [table.name]:
        raise ValueError("column= picks from a DataFrame, and this is a Series. Leave it out.")
    alone = is_series and by is None and time is None and not beside
    dated = alone and isinstance(table.index, pd.DatetimeIndex)  # There is nothing to search for.
    levels = {} if dated else _levels(table.index)
    columns = {} if isinstance(table, pd.Series) else columns_of(table)
    known, groups = {**levels, **columns}, _listed(by)
    companions = {key: _companion(given, known, table) for key, given in (beside or {}).items()}
    named = {given for given in (beside or {}).values() if isinstance(given, str)}
    _require(groups, known, "by")
    _require(_listed(column) if not is_series else [], columns, "column")
    times, time_columns = (
        (table.index.rename("index") if table.index.name is None else table.index, set())
        if dated
        else find_time(levels, columns, time, {*groups, *_listed(column)}, stated)
    )
    if isinstance(table, pd.Series):
        names, values = [table.name], as_numbers(table, table.name)[None]
    else:
        names = _listed(column) or _numeric(columns, {*groups, *named, *time_columns})
        values = _values(table, columns, names)
    units = [stated.get(str(name), stated.get("", "")) for name in names]
    if times is not None and times.hasnans:  # A blank row at the foot of a sheet is no loss.
        kept = ~(np.asarray(times.isna()) & np.isnan(values).all(axis=0))
        times, values = times[kept], values[:, kept]
        companions = {key: array[kept] for key, array in companions.items()}
        known = {name: known[name][kept] for name in groups}
    many = groups or (not is_series and (column is None or isinstance(column, _LISTS)))
    plain = not many and isinstance(names[0], str | None)  # An Index would change nothing.
    labels: Any = names if plain else _as_index(names, table)
    index = table.index if times is None else times
    if groups:
        keys = [known[name].reset_index(drop=True) for name in groups]
        long_form = LongForm.of(keys, times)
        group_labels, index = long_form.samples, long_form.steps
        units = [unit for _ in group_labels for unit in units]
        labels = group_labels if len(names) == 1 else _crossed(group_labels, labels)
        values = long_form.spread(values)
        companions = {
            key: long_form.spread(array[None]).repeat(len(names), axis=0)
            for key, array in companions.items()
        }
    elif times is None and (isinstance(index, pd.MultiIndex) or index.hasnans):
        index = pd.RangeIndex(len(index))
    # With by=, the samples are named for their stations, and this is what was measured there.
    attrs = {"name": _text(names[0])} if groups and len(names) == 1 and names[0] is not None else {}
    zone = getattr(times, "tz", None)
    if many:
        coords = {NAME: (SAMPLE, [*map(_text, labels)]), UNITS: (SAMPLE, units)}
        data = xr.DataArray(values, coords, (SAMPLE, STEP), attrs=attrs)
    else:
        data = labelled(values[0], (STEP,), {NAME: _text(labels[0]), UNITS: units[0]})
    layout = Many(labels, zone) if many else One(names[0], zone)
    arrays = {
        key: xr.DataArray(array, dims=(SAMPLE, STEP)[-array.ndim :])
        for key, array in companions.items()
    }
    lineage = _lineage(table.attrs, data, [str(label) for label in labels])
    again = times is None and not groups and restarts(known)
    axis = Axis(index, stated.get(str(index.name), ""), restarts=again)
    record = Record.of(data, axis, companions=arrays, lineage=lineage, is_table=True)
    return _with_periods_as_dates(record), layout


def _with_periods_as_dates(record: Record) -> Record:
    """The timeline has their spans, and results are labelled by their starts."""
    if isinstance(record.index, pd.PeriodIndex):
        return replace(record, axis=replace(record.axis, index=record.index.to_timestamp()))
    if isinstance(record.index, pd.IntervalIndex) and record.timeline:
        return replace(record, axis=replace(record.axis, index=record.index.left))
    return record


def _listed(names: Any) -> list[Hashable]:
    return [] if names is None else list(names) if isinstance(names, _LISTS) else [names]


def _as_index(names: list[Hashable], table: pd.Series[Any] | pd.DataFrame) -> pd.Index:
    labels = pd.Index(names, tupleize_cols=True)
    return labels.set_names(table.columns.names) if isinstance(table, pd.DataFrame) else labels


def _text(label: Hashable) -> str:
    if label is None:
        return ""
    return ", ".join(map(str, label)) if isinstance(label, tuple) else str(label)


def _levels(index: pd.Index) -> Columns:
    names = list(index.names)
    keys = [Unnamed("index") if n is None or names.count(n) > 1 else n for n in names]
    return {key: pd.Series(index.get_level_values(place)) for place, key in enumerate(keys)}


def _require(names: list[Hashable], known: Columns, option: str) -> None:
    for name in names:
        if not isinstance(name, Hashable) or isinstance(name, pd.Series):
            raise ValueError(f"{option}= takes the names of columns. Put those values in a column.")
        if name not in known:
            there = list_names(known) or "no columns and no named index"
            raise ValueError(f"There is no column {name!r} for {option}=. There are: {there}.")


def _numeric(columns: Columns, others: set[Hashable]) -> list[Hashable]:
    names = [name for name, column in columns.items() if name not in others and is_numeric(column)]
    if not names:
        raise ValueError(
            f"None of the columns ({list_names(columns)}) holds numbers to fit. If one should, "
            "name it with column= to see what is wrong with it."
        )
    taken = {*others, *names}
    rest = [name for name in columns if name not in taken]
    if mixed := [name for name in rest if holds_some_numbers(columns[name])]:
        warn(
            f"{list_names(mixed)} was left out, as it is mostly text. To fit its numbers, make the "
            'rest NaN with pd.to_numeric(..., errors="coerce"). Else name the others with column=.'
        )
    return names


def _values(frame: pd.DataFrame, columns: Columns, names: list[Hashable]) -> Array:
    if len(names) == frame.shape[1] and list(frame) == names and (frame.dtypes == np.float64).all():
        return frame.to_numpy().T  # No copy, which for a large table is most of the work.
    return np.stack([as_numbers(columns[name], name) for name in names])


def _companion(given: Any, known: Columns, table: pd.Series[Any] | pd.DataFrame) -> Array:
    if isinstance(given, str):
        _require([given], known, "frequencies= or covariates")
        return as_numbers(known[given], given).astype(float)
    same_rows = not isinstance(given, pd.Series) or given.index.equals(table.index)
    if not same_rows and given.index.is_unique and table.index.isin(given.index).all():
        given = given.loc[table.index]
    if np.shape(given) != (len(table),):
        raise ValueError(
            f"There are {len(table)} values, but {np.size(given)} frequencies or covariates "
            "beside them. Give one for each."
        )
    return as_numbers(pd.Series(bare(given)[0]), None).astype(float)


def _crossed(groups: pd.Index, columns: pd.Index) -> pd.Index:
    pairs = groups.to_frame(index=False).merge(pd.DataFrame({"column": columns}), how="cross")
    return pd.MultiIndex.from_frame(pairs)


def _lineage(attrs: Mapping[Hashable, Any], data: xr.DataArray, names: list[str]) -> Lineage | None:
    if not isinstance(attrs.get(KEY), Mapping):
        return None
    plain = dict(attrs[KEY])
    columns = plain.pop("columns", None)
    if not columns:
        return Lineage(**plain)
    marked = list(columns.values())
    prints = np.array([entry["fingerprint"] for entry in marked])
    entries = [
        columns.get(name) or _of_renamed(marked, prints, own)
        for name, own in zip(names, np.ravel(fingerprint(data, STEP)), strict=True)
    ]
    samples = {
        name: (data.dims[:-1], np.array([e[name] for e in entries], float).reshape(data.shape[:-1]))
        for name in PER_SAMPLE
    }
    return Lineage(**plain, samples=xr.Dataset(samples))


def _of_renamed(marked: list[dict[str, Any]], prints: Array, own: float) -> dict[str, Any]:
    """The entry of a column that is known only by its values; blank if several could be."""
    distances = np.abs(prints - own)
    nearest = marked[distances.argmin()]
    twins = [marked[i] for i in np.flatnonzero(distances <= distances.min() + 1e-12 * abs(own))]
    no_peaks = own == 0
    return nearest if no_peaks or all(t == nearest for t in twins) else dict.fromkeys(PER_SAMPLE)
