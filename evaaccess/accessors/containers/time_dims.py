"""Find the time of a DataArray or a Dataset: its dim, its labels and its bounds."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.accessors.containers.columns import list_names
from evaaccess.accessors.containers.time_columns import find_time
from evaaccess.analysis.errors import warn
from evaaccess.analysis.record.axes import Bounds, names_years, time_unit, timeline_of
from evaaccess.analysis.record.lineage import PER_SAMPLE
from evaaccess.analysis.record.record import Axis

Labelled = xr.DataArray | xr.Dataset

_PARTS_OF_YEARS = ("season", "quarter", "month", "week", "dayofyear", "day", "hour")
_STEPS = ("step", "lead", "leadtime", "lead_time", "forecast_period")


def find_dims(source: Labelled, dim: Any) -> tuple[Hashable, tuple[Hashable, ...]]:
    """The time dim, and the dims pooled with it."""
    wanted = list(dim) if isinstance(dim, list | tuple) else [] if dim is None else [dim]
    for name in wanted:
        if name not in source.dims:
            raise ValueError(f"There is no dim {name!r}. There are: {list_names(source.dims)}.")
    choices = wanted or list(source.dims)
    found = [name for name in choices if _has_dates(source, name)]
    found = found or [n for n in choices if names_years(n) or str(n).lower() in ("time", "block")]
    found = found or [name for name in choices if _offsets(source, name) is not None]
    if len(found) != 1 and not wanted and len(choices) != 1:
        cause = "Several dims could be time" if found else "No dim looks like time"
        raise ValueError(f"{cause}. Name it with dim=; there are: {list_names(choices) or 'none'}.")
    time_dim = (found or choices)[-1]
    return time_dim, tuple(name for name in dict.fromkeys(wanted) if name != time_dim)


def on_one_axis(
    source: Labelled, time_dim: Hashable, pooled: tuple[Hashable, ...]
) -> tuple[Labelled, tuple[Hashable, ...]]:
    """Forecast steps, or the months of a year, are more of the record's time and not members."""
    valid = [
        coordinate
        for coordinate in source.coords.values()
        if coordinate.dtype.kind in "MO" and coordinate.ndim > 1 and time_dim in coordinate.dims
        if set(coordinate.dims) <= {time_dim, *pooled} and _is_date(coordinate.values.flat[0])
    ]
    inner = [
        dim
        for dim in pooled
        if any(dim in coordinate.dims for coordinate in valid)
        or str(dim).lower() in (*_PARTS_OF_YEARS, *_STEPS)
        or _offsets(source, dim) is not None
    ]
    if not inner:
        return source, pooled
    dims = (time_dim, *inner)
    times = valid[0] if valid else _valid_times(source, dims)
    if times is None or set(times.dims) != set(dims) or _flat(times, dims).dropna().has_duplicates:
        warn(
            f"{list_names(inner)} was pooled like the members of an ensemble, each with a record "
            "of its own. If it is rather a part of the record's time, such as a forecast step or a "
            "month, give each value one time, as a coordinate valid_time with no time twice."
        )
        return source, pooled
    along = [name for name, c in source.coords.items() if set(c.dims) & set(dims)]
    flat = source.drop_vars(along).stack({"_flat": dims}, create_index=False)
    index = _flat(times, dims)
    flat = flat.rename({"_flat": time_dim}).assign_coords({time_dim: index})
    flat = flat.isel({time_dim: np.flatnonzero(index.notna())}) if index.hasnans else flat
    return flat, tuple(dim for dim in pooled if dim not in inner)


def axis_of(source: Labelled, dim: Hashable) -> Axis:
    """The dim's own labels, or else a coordinate along it that holds dates, years or seconds."""
    stated = {**source[dim].encoding, **source[dim].attrs} if dim in source.coords else {}
    if _has_dates(source, dim) or " since " in str(stated.get("units")):
        index = _decoded(source[dim].variable, stated)
        bounds = _bounds(source, dim, stated)
        lost = "bounds" in stated and bounds is None
        outdated = bounds is not None and _are_outdated(bounds, index)
        return Axis(index, bounds=None if outdated else bounds, lost_bounds=lost)
    index = source.get_index(dim)
    own = {} if isinstance(index, pd.MultiIndex) or dim not in source.coords else {dim: index}
    along = {n: c for n, c in source.coords.items() if c.dims == (dim,) and n not in PER_SAMPLE}
    others = {name: coordinate.values for name, coordinate in along.items() if name != dim}
    units = {str(name): str(c.attrs.get("units", "")) for name, c in along.items()}
    levels, columns = ({k: pd.Series(v) for k, v in part.items()} for part in (own, others))
    times, _ = find_time(levels, columns, None, set(), units)
    index = times if times is not None else index if own else pd.RangeIndex(len(index))
    return Axis(index, units.get(str(index.name), ""))


def _has_dates(source: Labelled, dim: Hashable) -> bool:
    index = source.indexes.get(dim)
    return isinstance(index, pd.DatetimeIndex | xr.CFTimeIndex | pd.PeriodIndex)


def _is_date(value: object) -> bool:
    return isinstance(value, np.datetime64) or hasattr(value, "calendar")


def _offsets(source: Labelled, dim: Hashable) -> xr.Variable | None:
    """The dim's labels as durations, if they are."""
    if dim not in source.coords:
        return None
    labels = source[dim].variable.to_base_variable()
    if labels.dtype.kind == "m":
        return labels
    unit = time_unit(dim, str(labels.attrs.get("units", "")))
    if not unit or labels.dtype.kind not in "iuf" or "month" in f"{dim}{labels.attrs}":
        return None
    return xr.Variable(dim, (labels.values * float(unit)).astype("timedelta64[us]"))


def _valid_times(source: Labelled, dims: tuple[Hashable, ...]) -> xr.Variable | None:
    """From a start and a step, or from a year and a month or a day of the year."""
    if len(dims) != 2 or not set(dims) <= set(source.coords):
        return None
    outer, inner = (source[dim].variable.to_base_variable() for dim in dims)
    if outer.dtype.kind == "M":
        offsets = _offsets(source, dims[1])
        return None if offsets is None else outer + offsets
    unit = {"month": "M", "dayofyear": "D"}.get(str(dims[1]).lower())
    if not (unit and names_years(dims[0]) and outer.dtype.kind == inner.dtype.kind == "i"):
        return None
    years = (outer.values[:, None] - 1970).astype("M8[Y]")
    times = (years + (inner.values - 1).astype(f"m8[{unit}]")).astype("M8[s]")
    return xr.Variable(dims, np.where(times.astype("M8[Y]") == years, times, np.datetime64("NaT")))


def _flat(times: xr.DataArray | xr.Variable, dims: tuple[Hashable, ...]) -> pd.Index:
    return xr.IndexVariable("time", times.transpose(*dims).values.ravel()).to_index().rename(None)


def _bounds(source: Labelled, dim: Hashable, stated: dict[Hashable, Any]) -> Bounds | None:
    known = source.variables if isinstance(source, xr.Dataset) else source.coords
    for name in (stated.get("bounds"), f"{dim}_bnds", f"{dim}_bounds"):
        if name in known and source[name].ndim == 2 and dim in source[name].dims:
            edges = source[name].variable.transpose(..., dim).compute()
            return _decoded(edges[0], stated), _decoded(edges[-1], stated)
    return None


def _are_outdated(bounds: Bounds, times: pd.Index) -> bool:
    """Whether the times were replaced. Half a span is allowed: a day from 09:00 may say 00:00."""
    some = slice(None, None, len(times) // 100 + 1)
    stamped = timeline_of(times[some])
    spanned = timeline_of(times[some], bounds=(bounds[0][some], bounds[1][some]))
    if stamped is None or spanned is None or spanned.bounds is None:
        return False
    outside = np.abs(stamped.ticks - spanned.ticks) >= np.diff(spanned.bounds)[:, 0]
    return spanned.calendar != stamped.calendar or bool(outside.mean() > 0.5)


def _decoded(times: xr.Variable, stated: dict[Hashable, Any]) -> pd.Index:
    if times.dtype.kind in "iuf":
        attrs = {key: stated[key] for key in ("units", "calendar") if key in stated}
        raw = xr.Dataset({"raw": (times.dims, times.values, attrs)})
        try:
            times = xr.decode_cf(raw)["raw"].variable
        except ValueError as error:  # xarray's own cure is to leave the times undecoded.
            raise ValueError(
                f"The times are in {stated.get('units')!r}, which xarray cannot decode. Replace "
                "them with dates, such as those of xr.date_range."
            ) from error
    return times.to_index_variable().to_index().rename(times.dims[0])
