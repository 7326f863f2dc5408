"""Tell a record of rain from a table of annual maxima, and take the maxima from either."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.accessors.containers.columns import is_numeric, list_names
from evaaccess.accessors.containers.quantities import unit_of_all
from evaaccess.accessors.inputs import Inputs
from evaaccess.accessors.layouts.layout import Layout
from evaaccess.accessors.layouts.pandas_layouts import SAMPLE, Many, One
from evaaccess.accessors.layouts.xarray_layouts import Grid, Variables
from evaaccess.analysis.errors import warn
from evaaccess.analysis.idf import maxima
from evaaccess.analysis.idf.durations import hours_of, label, named_hours
from evaaccess.analysis.idf.maxima import FITTED, Clock
from evaaccess.analysis.record.absent_rows import WET_STEPS_ONLY, looks_wet_only
from evaaccess.analysis.record.axes import time_unit
from evaaccess.analysis.record.record import NAME, UNITS
from evaaccess.analysis.record.timeline import HOUR
from evaaccess.analysis.record.units import one_unit
from evaaccess.analysis.sample.extremes import EXTREME, VALUE, Extremes

Options = Mapping[str, Any]

_DURATION_DIMS = ("duration", "durations")


def maxima_of(
    source: Any, hours: Sequence[float] | None, clock: Clock, options: Options
) -> tuple[Extremes, Layout]:
    """The maxima along FITTED, and a layout of the samples alone, which hands on no units."""
    step = None
    if isinstance(source, pd.DataFrame) and (named := _named(_columns(source, options), hours)):
        extremes, layout = _from_columns(source, named, options)
    elif isinstance(source, xr.DataArray | xr.Dataset) and (array := _array(source)) is not None:
        extremes, layout = _from_array(array, hours, options)
    else:
        # Whether absent rows are dry is asked here, as an error and not as a warning.
        inputs = Inputs.of(source, {**options, "absent": options.get("absent") or "missing"})
        if not options.get("absent") and looks_wet_only(inputs.record):
            raise ValueError(WET_STEPS_ONLY)
        extremes, layout = maxima.of_record(inputs.record, inputs.selection, hours), inputs.layout
        step = inputs.record.timeline.step if inputs.record.timeline else None
    if isinstance(layout, Grid):
        layout = replace(layout, attrs={k: v for k, v in layout.attrs.items() if k != "units"})
    if isinstance(layout, Variables):
        layout = replace(layout, units={})
    return maxima.corrected(extremes, clock, step), layout


def _columns(table: pd.DataFrame, options: Options) -> list[Hashable]:
    column = options.get("column")
    several = isinstance(column, list | pd.Index | np.ndarray)
    return list(table) if column is None else list(column) if several else []


def _named(names: Sequence[Hashable], wanted: Sequence[float] | None) -> dict[Hashable, float]:
    """The hours of each name that is wanted; empty unless the names make a table of durations."""
    named = {name: hours for name in names if (hours := named_hours(name))}
    if len(set(named.values())) < 2:
        return {}
    for hours in named.values():
        if len(same := [name for name in named if named[name] == hours]) > 1:
            raise ValueError(f"{list_names(same)} name the same duration. Keep one of them.")
    if missing := [hours for hours in wanted or () if hours not in named.values()]:
        raise ValueError(
            f"The table has no duration {label(missing[0])}. There are: {list_names(named)}. Fit "
            "those, and then ask depth() for any duration between them."
        )
    maxima.require_two(list(set(wanted or named.values())))
    return {name: hours for name, hours in named.items() if not wanted or hours in wanted}


def _given(source: Any, options: Options) -> tuple[Inputs, Extremes]:
    inputs = Inputs.of(source, options)
    if inputs.record.dates:  # Else a column with a value every other year would stand for two.
        inputs = replace(inputs, selection=replace(inputs.selection, block="year"))
    if inputs.extremes.sampling.unit != "years":
        raise ValueError(
            "The maxima must be annual. Index the table by year, or not by time at all."
        )
    return inputs, inputs.extremes


def _from_columns(
    table: pd.DataFrame, named: Mapping[Hashable, float], options: Options
) -> tuple[Extremes, Layout]:
    inputs, extremes = _given(table, {**options, "column": list(named)})
    assert isinstance(inputs.layout, Many)
    known = {
        inputs.record.index.name,
        options.get("time"),
        *np.ravel(options.get("by") or []).tolist(),
    }
    others = [n for n in _columns(table, options) if not named_hours(n) and n not in known]
    if unread := [name for name in others if is_numeric(table[name])]:
        warn(
            f'{list_names(unread)} was left out, as it names no duration. Name one like "30 min" '
            'or "2 h"; or, if it tells stations apart, give it as by=.'
        )
    units = one_unit(extremes.data[UNITS].values.tolist(), "columns")
    # The samples are each station's columns in turn.
    places = np.arange(len(inputs.layout.labels)).reshape(-1, len(named))
    data = extremes.data.drop_vars([NAME, UNITS]).rename_dims({SAMPLE: "column"})
    data = data.isel(column=xr.Variable((SAMPLE, FITTED), places))
    data = data.assign_coords({FITTED: list(named.values())})
    data[VALUE].attrs = {"units": units}
    if options.get("by") is None:
        return maxima.of_table(extremes.with_data(data.isel({SAMPLE: 0}))), One()
    pairs: Any = inputs.layout.labels
    stations = pairs[places[:, 0]].droplevel(-1)
    names = [
        ", ".join(map(str, each)) if isinstance(each, tuple) else str(each) for each in stations
    ]
    data = data.assign_coords({NAME: (SAMPLE, names)})
    return maxima.of_table(extremes.with_data(data)), Many(stations)


def _array(source: xr.DataArray | xr.Dataset) -> xr.DataArray | None:
    """A table of maxima with labels along FITTED that name durations; None for a record."""
    if dim := next((dim for dim in source.dims if str(dim).lower() in _DURATION_DIMS), None):
        if isinstance(source, xr.Dataset):
            names = [name for name, array in source.items() if dim in array.dims]
            if len(names) != 1:
                raise ValueError(f"Select the variable of annual maxima: {list_names(names)}.")
            source = source[names[0]]
        return source.assign_coords({dim: _labels(source[dim])}).rename({dim: FITTED})
    if isinstance(source, xr.DataArray) or not (named := _named(list(source), None)):
        return None
    units = unit_of_all(source, named)
    return source[list(named)].to_dataarray(FITTED).drop_attrs(deep=False).assign_attrs(units=units)


def _labels(durations: xr.DataArray) -> list[str]:
    if durations.dtype.kind not in "iuf":
        return [label(hours_of(each)) for each in durations.values]
    unit = time_unit("", str(durations.attrs.get("units", "")))
    if unit is None:
        raise ValueError(
            f'The durations are bare numbers. Give {durations.name!r} the attr units="min" or "h", '
            'or labels such as "10min".'
        )
    return [label(float(each) * unit / HOUR) for each in durations.values]


def _from_array(
    array: xr.DataArray, hours: Sequence[float] | None, options: Options
) -> tuple[Extremes, Layout]:
    named = _named(array[FITTED].values.tolist(), hours)
    maxima.require_two(list(named.values()))
    if not array.indexes[FITTED].is_unique:
        raise ValueError("Two labels name the same duration. Keep one of them.")
    beside = [name for name, c in array.coords.items() if FITTED in c.dims and name != FITTED]
    array = array.drop_vars(beside).sel({FITTED: list(named)})
    others = [dim for dim in array.dims if dim != FITTED]
    only = {"dim": others[0]} if len(others) == 1 and options.get("dim") is None else {}
    inputs, extremes = _given(array, {**options, **only})
    assert isinstance(inputs.layout, Grid)
    data = extremes.data.assign_coords({FITTED: list(named.values())})
    layout = inputs.layout.for_samples(data[VALUE].isel({FITTED: 0, EXTREME: 0}, drop=True))
    return maxima.of_table(extremes.with_data(data)), layout
