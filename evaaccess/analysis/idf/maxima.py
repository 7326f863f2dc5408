"""The annual maximum depth of each duration: from a record, or from a table of them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from functools import partial

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, over_samples
from evaaccess.analysis.idf.durations import hours_of, label, usual_hours
from evaaccess.analysis.record.doubts import as_variables
from evaaccess.analysis.record.record import NAME, UNITS, Record, Spacing, Window
from evaaccess.analysis.record.timeline import HOUR
from evaaccess.analysis.record.units import as_amount
from evaaccess.analysis.record.windows import as_duration, require_one_step, steps_in
from evaaccess.analysis.sample.block_maxima import (
    BLOCK,
    block_table,
    can_slide_by_block,
    of_windows,
)
from evaaccess.analysis.sample.blocks import Blocks, divide, season_title
from evaaccess.analysis.sample.extremes import (
    COVERAGE,
    EXTREME,
    TIME,
    VALUE,
    YEAR,
    Extremes,
    Sampling,
    assemble,
)
from evaaccess.analysis.sample.selection import Selection
from evaaccess.analysis.sample.zero_years import zero_years

FITTED = "fitted_duration"
"""The dim of the durations that have maxima. Its labels are hours, ascending."""

Clock = bool | str | timedelta | Mapping[str, float] | None

_RATE_IN_NAME = re.compile(r"(?<![a-z])(?:mm|cm|in)(?:/|[\s_]per[\s_])\d*\s?[a-z]+", re.IGNORECASE)


def of_record(record: Record, selection: Selection, hours: Sequence[float] | None) -> Extremes:
    """The values are depths in a step; or rates, if their unit says so."""
    if record.dates is None or record.spacing is Spacing.ANNUAL:
        raise ValueError(
            "idf needs a dated record of rain, or a table of annual maxima with a column for each "
            'of two or more durations, named like "5 min", "1 h" or "min60".'
        )
    require_one_step(record)
    step, blocks = record.dates.step, divide(record, selection)
    hours = sorted(set(hours or usual_hours(step)))
    require_two(hours)
    widths = [steps_in(record, timedelta(hours=each), "duration")[0] for each in hours]
    summary = _summary(record, blocks, widths).assign_coords({FITTED: hours})
    factor, units = _to_depth(record.data, step)
    depths, coverage = summary[0].astype(float) * factor, summary[1].clip(max=1)
    values = depths.where(coverage >= selection.min_coverage - 1e-6)
    dims = (*record.pooled, BLOCK)
    variables = {
        VALUE: values.drop_attrs(deep=False).assign_attrs(record.data.attrs, units=units),
        COVERAGE: coverage,
        YEAR: xr.DataArray(blocks.years, dims=BLOCK),
        TIME: xr.DataArray(blocks.times, dims=BLOCK),
        "has_data": depths.notnull().any(dims),
        "per_year": xr.DataArray(1.0),
    }
    zeros = zero_years(values.isel({FITTED: 0}, drop=True), dims, blocks.years, 1)
    variables |= as_variables(record.doubts, zeros)
    title = (
        f"annual maxima{season_title(selection)} of sliding sums of {as_duration(step, True)} steps"
    )
    notes = record.notes + _made_depths(factor)
    sampling = Sampling("maxima", False, title, year_start=selection.first_month, notes=notes)
    return Extremes(assemble(variables, dims).drop_vars(UNITS, errors="ignore"), sampling)


def of_table(extremes: Extremes) -> Extremes:
    """Maxima that were given, along FITTED. Lazy ones are checked when they are computed."""
    data = extremes.data.sortby(FITTED)
    hours, dims = data[FITTED].values, (FITTED, EXTREME)
    check = partial(_refuse_intensities, hours)
    depths = over_samples(check, {VALUE: data[VALUE]}, dims, {VALUE: dims})[VALUE].variable
    depths.attrs = data[VALUE].attrs
    return extremes.with_data(data.assign({VALUE: depths}))


def require_two(hours: Sequence[float]) -> None:
    if len(hours) < 2:
        raise ValueError(
            'Curves need two or more durations, as in ["1h", "6h", "24h"]. For one alone use '
            'fit(window="6h", aggregate="sum").'
        )


def corrected(maxima: Extremes, clock: Clock, step: float | None) -> Extremes:
    """Raise the maxima of fixed intervals to those of a window that slides freely.

    For a duration of n intervals the factor is n / (n − 1/8), after Weiss (1964).
    """
    if clock is None or clock is False:
        return maxima
    hours = maxima.data[FITTED].values
    if isinstance(clock, Mapping):
        factors = _given_factors(clock, hours)
    else:
        counts = hours / _interval(clock, step)
        if counts[0] < 0.99:
            raise ValueError(
                f"clock_correction={clock!r} is longer than the duration {label(hours[0])}. Give "
                'the interval at which the gauge was read, or factors such as {"24h": 1.13}.'
            )
        factors = counts / (counts - 1 / 8)
    values = (maxima.values * xr.DataArray(factors, dims=FITTED)).assign_attrs(maxima.values.attrs)
    listed = (f"{label(h)} by {f:.3f}" for h, f in zip(hours, factors, strict=True) if f > 1.0005)
    note = f"For fixed clock intervals the maxima were multiplied: {', '.join(listed) or 'by 1'}."
    sampling = replace(maxima.sampling, notes=(*maxima.sampling.notes, note))
    return Extremes(maxima.data.assign({VALUE: values}), sampling)


def _interval(clock: object, step: float | None) -> float:
    if clock is not True:
        return hours_of(clock)
    if step is None:
        raise ValueError(
            "A table does not say at what interval its gauge was read. Give that, as in "
            'clock_correction="1h", or factors such as {"24h": 1.13}.'
        )
    return step / HOUR


def _given_factors(given: Mapping[str, float], hours: np.ndarray) -> np.ndarray:
    factors = dict.fromkeys(hours.tolist(), 1.0)
    for duration, factor in given.items():
        if hours_of(duration) not in factors or not (np.isreal(factor) and 1 <= factor < 2):
            raise ValueError(
                f"clock_correction has {duration!r}: {factor!r}. Give a factor from 1 to 2 for any "
                f"of: {', '.join(map(label, hours))}."
            )
        factors[hours_of(duration)] = factor
    return np.array(list(factors.values()))


def _summary(record: Record, blocks: Blocks, widths: list[int]) -> xr.DataArray:
    """The largest sum, and the coverage."""
    dims = ("layer", *record.data.dims[:-1], FITTED, BLOCK)
    if can_slide_by_block(record, blocks.steps):
        return xr.DataArray(of_windows(record, blocks, widths, False), record.data.coords, dims)
    tables = (block_table(replace(record, window=Window(w)), blocks, False, 0) for w in widths)
    layers = [table[["value", "coverage"]].to_dataarray("layer").variable for table in tables]
    joint = xr.Variable.concat(layers, FITTED).transpose(*dims)
    return xr.DataArray(joint, record.data.coords)


def _to_depth(data: xr.DataArray, step: float) -> tuple[xr.DataArray, str]:
    """Each sample's factor from a sum of values to a depth; and the unit, if they share one."""
    stated = data.coords.get(UNITS, xr.DataArray(data.attrs.get("units", "")))
    name = data.attrs.get("name") or data.coords.get(NAME, "")
    labels = np.broadcast(stated, name if np.shape(name) == stated.shape else str(name))
    factors, units = zip(
        *(as_amount(str(unit) or _rate_in(str(name)), step) for unit, name in labels), strict=True
    )
    shared = units[0] if len(set(units)) == 1 else ""
    return xr.DataArray(np.reshape(factors, stated.shape), dims=stated.dims), shared


def _made_depths(factor: xr.DataArray) -> tuple[str, ...]:
    factors = " or ".join(f"{each:.6g}" for each in np.unique(factor) if each != 1)
    note = (
        f"The values are labelled as rates, and were multiplied by {factors} to make depths. If "
        'they are depths already, correct attrs["units"] or the name.'
    )
    return (note,) * bool(factors)


def _rate_in(name: str) -> str:
    return found[0] if (found := _RATE_IN_NAME.search(name)) else ""


def _refuse_intensities(hours: np.ndarray, batch: Batch) -> Batch:
    """In any one year a longer duration holds the shorter, and so no less rain."""
    depths = batch[VALUE].reshape(len(batch[VALUE]), len(hours), -1)
    steps = np.diff(depths, axis=1)
    falling, compared = (steps < 0).sum(axis=(1, 2)), (~np.isnan(steps)).sum(axis=(1, 2))
    if ((compared > 4) & (falling > 0.7 * compared)).any():
        raise ValueError(
            "The values fall as the duration grows, so they are intensities, and depths are "
            "needed. Multiply each column by its duration, in hours if they are per hour."
        )
    # A day between fixed readings may hold a little less than the worst 18 hours.
    falling = (steps < -0.1 * depths[:, :-1]).sum(axis=2)
    compared = (~np.isnan(steps)).sum(axis=2)
    for _, place in np.argwhere((compared > 9) & (falling > 0.7 * compared))[:1]:
        raise ValueError(
            f"In most years {label(hours[place + 1])} has less rain than {label(hours[place])}, so "
            "some columns are intensities or in another unit. Make them all depths in one unit."
        )
    return batch
