"""A DataArray or a Dataset becomes a record."""

from __future__ import annotations

import json
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from evaaccess.accessors.containers.columns import list_names
from evaaccess.accessors.containers.time_dims import Labelled, axis_of, find_dims, on_one_axis
from evaaccess.accessors.layouts.layout import Layout
from evaaccess.accessors.layouts.xarray_layouts import VARIABLE, Grid, Variables, skeleton, token_of
from evaaccess.analysis.record.lineage import KEY, KIND, PER_SAMPLE, Lineage
from evaaccess.analysis.record.record import NAME, STEP, UNITS, Record
from evaaccess.analysis.record.units import bare
from evaaccess.analysis.record.valid_range import without_declared

_OURS = {"threshold", "loc", "scale", "shape", "mean", "sd", "skew", "mu", "sigma", "status", "n"}
"""Names in our results. A coordinate of the same name gives way to them."""


def from_xarray(
    source: Labelled, dim: Any = None, beside: Mapping[str, Any] | None = None
) -> tuple[Record, Layout]:
    """`beside` gives each of the record's companions, by a variable's name or as an array."""
    if 0 in source.sizes.values():
        raise ValueError("There are no values: the object is empty. Check what selected them.")
    time_dim, pooled = find_dims(source, dim)
    source, pooled = on_one_axis(source, time_dim, pooled)
    companions = {key: _companion(given, source, time_dim) for key, given in (beside or {}).items()}
    named = {given for given in (beside or {}).values() if isinstance(given, str)}
    arrays = _variables(source, time_dim, named) if isinstance(source, xr.Dataset) else None
    array = (
        _plain(source)
        if isinstance(source, xr.DataArray)
        else _stacked(source, arrays or {}, pooled)
    )
    data = _floats(array)
    lineage = _lineage(source, time_dim, array, list(arrays.values()) if arrays else [array])
    clashing = (_OURS | set(PER_SAMPLE if lineage else ())) & set(data.coords) - set(data.dims)
    if taken := _OURS & set(data.dims):
        raise ValueError(f"The results use the name {taken.pop()!r}. Rename that dim.")
    along = [name for name, c in data.coords.items() if time_dim in c.dims]
    data = data.drop_vars([*along, *clashing], errors="ignore").rename({time_dim: STEP})
    axis = axis_of(source, time_dim)
    record = Record.of(data, axis, pooled=pooled, companions=companions, lineage=lineage)
    if lineage and record.lazy and lineage.token == token_of(source):
        record = replace(
            record, lineage=record.lineage and replace(lineage, token=record.data.data.name)
        )
    samples = skeleton(record.data.isel(dict.fromkeys(record.core_dims, 0), drop=True))
    dims = tuple(map(str, array.dims))
    attrs = {k: str(array.attrs[k]) for k in ("units", "grid_mapping") if k in array.attrs}
    if arrays is None:
        return record, Grid(samples, dims, str(time_dim), attrs)
    units = {name: str(each.attrs.get("units", "")) for name, each in arrays.items()}
    lacking = {name: [d for d in dims[1:] if d not in each.dims] for name, each in arrays.items()}
    return record, Variables(samples, dims, str(time_dim), attrs, units, lacking)


def _variables(
    dataset: xr.Dataset, time_dim: Hashable, others: set[str]
) -> dict[str, xr.DataArray]:
    """The numbers along time, without cell bounds and the like."""
    described = [{**v.encoding, **v.attrs} for v in dataset.variables.values()]
    bounds = {attrs.get(key) for attrs in described for key in ("bounds", "climatology")}
    found = {
        str(name): _plain(array)
        for name, array in dataset.data_vars.items()
        if time_dim in array.dims
        and array.dtype.kind in "iuf"
        and name not in bounds | others
        and not str(name).endswith(("_bnds", "_bounds"))
    }
    if not found:
        raise ValueError(f"No variable holds numbers along {time_dim!r}. Check dim=.")
    return found


def _stacked(
    dataset: Labelled, arrays: Mapping[str, xr.DataArray], pooled: tuple[Hashable, ...]
) -> xr.DataArray:
    once = dict(arrays)
    for dim in pooled:  # Observations beside an ensemble count once, not once for each member.
        first = xr.DataArray(np.arange(dataset.sizes[dim]) == 0, dims=[dim])
        once = {name: a if dim in a.dims else a.where(first) for name, a in once.items()}
    stacked = xr.Dataset(once).to_dataarray(VARIABLE)
    mappings = {array.attrs.get("grid_mapping") for array in arrays.values()}
    mapping = mappings.pop() if len(mappings) == 1 else None
    if isinstance(dataset, xr.Dataset) and mapping in dataset.variables:
        stacked = stacked.assign_coords({mapping: dataset[mapping].variable})
        stacked.attrs = {"grid_mapping": mapping}
    units = [str(array.attrs.get("units", "")) for array in arrays.values()]
    return stacked.assign_coords({NAME: (VARIABLE, list(arrays)), UNITS: (VARIABLE, units)})


def _plain(array: xr.DataArray) -> xr.DataArray:
    """Numbers as they were meant: unpacked, with NaN for what the file declares missing."""
    if array.dtype.kind not in "iuf":
        raise ValueError(
            f"The values should be numbers, not {array.dtype}. Convert them with .astype(float); "
            "for a count of days, open the file with decode_timedelta=False."
        )
    if {"_FillValue", "missing_value", "scale_factor", "add_offset"} & set(array.attrs):
        # Opened with mask_and_scale=False: a fill value taken as data would be the largest flood.
        decoded = xr.decode_cf(xr.Dataset({"raw": array.variable}), decode_timedelta=False)["raw"]
        array = array.copy(data=decoded.data).drop_attrs(deep=False).assign_attrs(decoded.attrs)
        array.encoding = decoded.encoding
    return without_declared(array)


def _floats(array: xr.DataArray) -> xr.DataArray:
    data = (
        array.copy(deep=False) if array.dtype in (np.float32, np.float64) else array.astype(float)
    )
    # xarray leaves a file's values on disk until asked, and would read them again at each use.
    data = (
        data
        if data.chunks is not None
        else data.copy(data=array.values.astype(data.dtype, copy=False))
    )
    named = {} if array.name is None else {"name": str(array.name)}
    return data.drop_encoding().rename(None).assign_attrs(named)


def _companion(given: Any, source: Labelled, time_dim: Hashable) -> xr.DataArray:
    if isinstance(given, str):
        known = source.variables if isinstance(source, xr.Dataset) else source.coords
        if given not in known:
            raise ValueError(f"There is no variable {given!r}. There are: {list_names(known)}.")
        given = source[given]
    given = bare(given)[0]
    if not isinstance(given, xr.DataArray):
        given = xr.DataArray(np.ravel(given), dims=[time_dim])
    if given.sizes.get(time_dim) != source.sizes[time_dim]:
        raise ValueError(f"Frequencies and covariates need one value for each {time_dim!r}.")
    xr.align(given, source, join="exact", copy=False)
    return xr.DataArray(given.variable.to_base_variable()).astype(float).rename({time_dim: STEP})


def _lineage(
    source: Labelled, time_dim: Hashable, array: xr.DataArray, variables: list[xr.DataArray]
) -> Lineage | None:
    """A Dataset's variables share the marked coordinate, so their own KIND has the last word."""
    if time_dim not in source.coords or KEY not in source[time_dim].attrs:
        return None
    lineage = Lineage(**json.loads(source[time_dim].attrs[KEY]))
    kinds = {variable.attrs[KIND] for variable in variables if KIND in variable.attrs}
    if len(kinds) > 1:
        raise ValueError(f"The variables are {' and '.join(sorted(kinds))}. Fit each kind apart.")
    if lineage.kind != "peaks":
        kind = next(iter(kinds & {"maxima", "minima"}), lineage.kind)
        description = lineage.description.replace(lineage.kind, kind)
        span = lineage.span if kind == lineage.kind else None
        return replace(
            lineage, kind=kind, lower_tail=kind == "minima", description=description, span=span
        )
    if kinds != {"peaks"}:
        return None
    if not all(name in source.coords for name in PER_SAMPLE):
        return lineage
    samples = xr.Dataset({name: source.coords[name].variable for name in PER_SAMPLE})
    return replace(lineage, samples=samples) if set(samples.dims) <= set(array.dims) else lineage
