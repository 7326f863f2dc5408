"""Years that are known only within bounds. VALUE holds the exact ones, and is NaN for the rest."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, in_whole_samples, over_samples, variables_of
from evaaccess.analysis.errors import listed
from evaaccess.analysis.record.record import NAME, Record
from evaaccess.analysis.sample.covariates import Covariates, along_steps
from evaaccess.analysis.sample.extremes import (
    EXTREME,
    LOWER,
    VALUE,
    YEAR,
    Extremes,
    Sampling,
    assemble,
)
from evaaccess.analysis.sample.selection import Selection
from evaaccess.core.censoring.years import CensoredYears

COLUMNS = ("lower", "upper", "perception_lower", "perception_upper", "gauged")
VARIABLES = _, UPPER, _, _, GAUGED = tuple(f"extreme_{name}" for name in COLUMNS)

_FAULTS = {
    "reversed": "The interval {which} has its ends reversed: {lower} is above {upper}. Give the "
    "lower one first.",
    "reversed_perception": "The thresholds of perception {which} are reversed: {floor} is above "
    "{ceiling}. Give the lower one first.",
    "unperceived": "The historic flood {which} has no period of perception. It is remembered "
    "because it was large, so it says nothing of frequency until we know in which years such a "
    "flood would have been noticed. Give perception={{(first_year, last_year): {lower}}}, or a "
    "threshold of 0 for its own year if the gauge was running then.",
    "below": "The flood {which}, {upper}, is below its own threshold of perception, {floor}, so it "
    "could not have been noticed. Lower the threshold, or leave the flood out.",
    "above": "The value {which}, {lower}, is above its upper threshold of perception, {ceiling}, "
    "so it could not have been measured. Raise that threshold, or give it as a lower bound.",
}


def take_censored(record: Record, selection: Selection, lower: bool) -> Extremes:
    """From a record of the exact values, with some of `VARIABLES` as its companions."""
    if selection.season or selection.block not in (None, "year"):
        raise ValueError('kind="censored" takes a row a year. Leave out block= and months=.')
    kind, dims = "minima" if lower else "maxima", record.core_dims
    variables = along_steps(record, selection, Covariates())
    variables[VALUE] = in_whole_samples(record.data, dims)
    variables |= {"has_data": xr.DataArray(False), "per_year": xr.DataArray(1.0)}
    dated, start = record.dates is not None, selection.first_month
    sampling = Sampling(kind, lower, f"annual {kind}, censored", dated=dated, year_start=start)
    table = Extremes(assemble(variables, dims), sampling)
    blanks = {name: xr.DataArray(np.nan) for name in VARIABLES if name not in table.data}
    found = rewritten(table.with_data(table.data.assign(blanks)), _completed)
    if not record.pooled:
        _refuse_repeats(found)
    return found


def as_censored(extremes: Extremes) -> Extremes:
    """With `VARIABLES`, which for an ordinary sample say that every value is exact."""
    if extremes.censored:
        return extremes
    values = extremes.values.variable.astype(float)
    bounds = {LOWER: values, UPPER: values, GAUGED: values.notnull()}
    endless = dict(zip(VARIABLES[2:4], (-np.inf, np.inf), strict=True))
    thresholds = {name: values.where(values.isnull(), end) for name, end in endless.items()}
    return extremes.with_data(extremes.data.assign(bounds | thresholds))


def years_in(batch: Batch) -> CensoredYears:
    *bounds, gauged = (batch[name] for name in VARIABLES)
    lower, upper, floor, ceiling = bounds
    return CensoredYears(lower, upper, floor, ceiling, gauged == 1)


def years_of(extremes: Extremes) -> CensoredYears:
    """Of samples in memory, a row each."""
    sizes = {dim: extremes.data.sizes[dim] for dim in (*extremes.sample_dims, EXTREME)}
    arrays = {name: extremes.data.variables[name].set_dims(sizes).values for name in VARIABLES}
    return years_in({name: array.reshape(-1, sizes[EXTREME]) for name, array in arrays.items()})


def rewritten(
    extremes: Extremes,
    change: Callable[[Batch], CensoredYears],
    more: Mapping[str, xr.DataArray] | None = None,
) -> Extremes:
    """With the years that `change` gives."""
    inputs = {name: extremes.data[name] for name in (VALUE, YEAR, *VARIABLES)} | dict(more or {})
    outputs = dict.fromkeys((VALUE, *VARIABLES), (EXTREME,))
    found = over_samples(partial(_named, change), inputs, [EXTREME], outputs, dtypes={GAUGED: bool})
    found[VALUE].attrs = extremes.values.attrs
    return extremes.with_data(extremes.data.assign(variables_of(found)))


def with_note(extremes: Extremes, note: str) -> Extremes:
    sampling = extremes.sampling
    return replace(extremes, sampling=replace(sampling, notes=(*sampling.notes, note)))


def fault_in(extremes: Extremes) -> str:
    """The first year that contradicts itself, with the cure; empty if none does."""
    years = years_of(extremes)
    for name, found in years.faults().items():
        for row, column in np.argwhere(found)[:1]:
            lower, upper, floor, ceiling = (
                f"{part[row, column]:.10g}" for part in [*vars(years).values()][:4]
            )
            return _FAULTS[name].format(
                which=_which(extremes, row, column),
                lower=lower,
                upper=upper,
                floor=floor,
                ceiling=ceiling,
            )
    return ""


def at_sample(extremes: Extremes, row: int) -> str:
    """Such as " at 07099500"; empty for a single sample."""
    if not extremes.sample_dims:
        return ""
    sizes = {dim: extremes.data.sizes[dim] for dim in extremes.sample_dims}
    place = dict(zip(sizes, np.unravel_index(row, list(sizes.values())), strict=True))
    one = extremes.data.isel(place)
    labels = [f"{dim} {one[dim].item()}" for dim in place if dim in one.coords]
    return f" at {one[NAME].item() if NAME in one.coords else ', '.join(labels) or f'sample {row}'}"


def _which(extremes: Extremes, row: int, column: int) -> str:
    year = extremes.data[YEAR].values[column]
    when = f"in row {column + 1}" if np.isnan(year) else f"of {year:.0f}"
    return when + at_sample(extremes, row)


def _named(change: Callable[[Batch], CensoredYears], batch: Batch) -> Batch:
    years = change(batch)
    return {VALUE: years.values} | dict(zip(VARIABLES, vars(years).values(), strict=True))


def _completed(batch: Batch) -> CensoredYears:
    values = batch[VALUE].astype(float)
    lower, upper, floor, ceiling, gauged = (
        batch[name].reshape(len(values), -1) * np.ones(values.shape) for name in VARIABLES
    )
    # The record has had its marks for a missing value taken out.
    lower, upper = np.where(lower == upper, values, [lower, upper])
    return CensoredYears(lower, upper, floor, ceiling, gauged == 1).completed(gauged)


def _refuse_repeats(extremes: Extremes) -> None:
    years = extremes.data[YEAR].values
    again = np.flatnonzero(years[1:] == years[:-1])
    if extremes.lazy or not len(again):
        return
    known = years_of(extremes).known
    for row in np.flatnonzero((twice := known[:, again] & known[:, again + 1]).any(axis=1))[:1]:
        which = listed(years[again[twice[row]]].astype(int).tolist())
        raise ValueError(
            f"There is more than one row for {which}{at_sample(extremes, row)}. If the rows are "
            "several gauges, name the column that tells them apart with by=. If they are dated "
            "within water years, give year_start=10."
        )
