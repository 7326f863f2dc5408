"""When peaks were watched for, and what the covariates and the threshold were then."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.analysis.batching import Batch, in_whole_samples, over_samples
from evaaccess.analysis.errors import listed
from evaaccess.analysis.record.record import STEP, Axis, Record, Spacing
from evaaccess.analysis.record.timeline import Timeline
from evaaccess.analysis.sample.covariates import Covariates, along_steps
from evaaccess.analysis.sample.extremes import TIME, YEAR, Variables, covariate_key
from evaaccess.analysis.sample.peak_search import PEAK, Peaks
from evaaccess.analysis.sample.selection import Selection
from evaaccess.core.arrays import Array, Integers, Mask
from evaaccess.core.extraction.steps import DAY
from evaaccess.core.processes.changing_peaks import THRESHOLD
from evaaccess.core.processes.exposure import states_of

STATE = "record_state"
"""The dim of the distinct combinations of the covariates."""
OBSERVED = "state_years"
VARYING = covariate_key(THRESHOLD)
"""A threshold that varies in time."""

_LEEWAY = 0.1
_FILL = "Fit the whole record, with the values short of the threshold (or 0 for them)"


def state_key(key: str) -> str:
    return f"state_{key}"


def exposure_of(
    record: Record, selection: Selection, covariates: Covariates, along: Variables, peaks: Peaks
) -> Variables:
    """Along STATE: the OBSERVED years, and each of the covariates `along` the record."""
    years = peaks.table["years"]
    if not _shows_its_quiet_times(record, selection, peaks):
        record = _every_day(record, selection, years)
        along = along_steps(record, selection, covariates)
    series = {key: array for key, array in along.items() if key not in (YEAR, TIME)}
    durations: Array = np.ones(record.length)
    if record.timeline:
        durations = record.timeline.durations * record.timeline.in_season(selection.season)
    _refuse_gaps(record, series, along[YEAR], durations > 0)
    first: Integers = np.arange(record.length)
    state = first
    if all(array.chunks is None for array in series.values()):
        rows = [
            array.transpose(..., STEP).values.reshape(-1, len(state)) for array in series.values()
        ]
        first, state = states_of(np.vstack(rows))
    shares = over_samples(
        partial(_shares, durations, state),
        {"values": in_whole_samples(record.data, record.core_dims)},
        record.core_dims,
        {"share": (STATE,)},
        {STATE: len(first)},
    )["share"]
    found = {
        state_key(key): a.isel({STEP: first}).rename({STEP: STATE}) for key, a in series.items()
    }
    return found | {OBSERVED: xr.DataArray(years.variable * shares.variable)}


def varying_threshold(record: Record, selection: Selection, covariates: Covariates) -> xr.DataArray:
    """Along STEP."""
    along = along_steps(record, selection, covariates)
    season = record.timeline.in_season(selection.season) if record.timeline else True
    _refuse_gaps(
        record, {VARYING: along[VARYING]}, along[YEAR], np.ones(record.length, bool) & season
    )
    return along[VARYING]


def _shares(durations: Array, state: Integers, batch: Batch) -> Batch:
    """Of each sample's observed time."""
    values, order = batch["values"], np.argsort(state, kind="stable")
    seen = np.count_nonzero(~np.isnan(values).reshape(len(values), -1, len(state)), axis=1)
    starts = np.flatnonzero(np.diff(state[order], prepend=-1))
    time = np.add.reduceat((seen * durations)[:, order], starts, axis=1)
    return {"share": time / time.sum(axis=1, keepdims=True)}


def _shows_its_quiet_times(record: Record, selection: Selection, peaks: Peaks) -> bool:
    """Whether the rows are all that was observed, and not only the events or the wet days."""
    if record.holds_peaks or selection.kind == "peaks":
        return False
    if selection.years is None:
        return True
    timeline = record.dates
    if timeline is None:
        return record.lazy or bool(2 * peaks.table["value"].count(PEAK).max() < record.length)
    present = np.ones((1, record.length)) if record.lazy else record.present
    time = present @ (timeline.durations * timeline.in_season(selection.season))
    members = np.prod([record.data.sizes[dim] for dim in record.pooled])
    seen = members * time.max() / timeline.year_length(selection.season)
    return record.spacing is Spacing.REGULAR and seen > (1 - _LEEWAY) * float(selection.years.max())


def _every_day(record: Record, selection: Selection, years: xr.DataArray) -> Record:
    """A list of events is taken to cover the whole years from its first to its last."""
    timeline, start = record.dates, selection.first_month
    if timeline is None or record.companions:
        raise ValueError(
            "These values are only the events, so they do not tell what the covariates or the "
            f"threshold were in the quiet times between. {_FILL}; or date the events, and give "
            "each covariate as a Series by year or by date."
        )
    first, last = timeline.years(start)[[0, -1]]
    span, members = last - first + 1, np.prod([record.data.sizes[dim] for dim in record.pooled])
    if years.chunks is None and (abs(years / members - span) > max(1, _LEEWAY * span)).any():
        raise ValueError(
            f"The events span {span} years, which is not what years= says, so it is unknown in "
            "which years the covariates or the threshold met a record. "
            f"{_FILL} and NaN where there was no record."
        )
    months = 12 * (np.array([first, last + 1]) - timeline.first_year) - (13 - start) % 12
    begins, ends = timeline.month_starts[months]
    ticks = np.arange(begins, ends, DAY) + DAY // 2
    days = Timeline(ticks, timeline.calendar, timeline.zone)
    data = xr.zeros_like(record.data.isel({STEP: 0})).expand_dims({STEP: len(ticks)}, axis=-1)
    return replace(record, data=data, axis=Axis(pd.Index(ticks)), timeline=days, lineage=None)


def _refuse_gaps(record: Record, series: Variables, years: xr.DataArray, counts: Mask) -> None:
    for key, array in series.items():
        name = key.removeprefix(covariate_key(""))
        if pooled := set(array.dims) & set(record.pooled):
            raise ValueError(
                f"{name!r} differs along {pooled.pop()!r}, which is pooled. Here the members must "
                "share it: take its mean over them, or fit them apart."
            )
        if array.chunks is not None:
            continue
        missing = ~xr.apply_ufunc(np.isfinite, array.variable) & xr.Variable(STEP, counts)
        if missing.any() and not record.lazy:
            missing = missing & record.data.variable.notnull()
        if missing.any():
            at = years.values[missing.any([dim for dim in missing.dims if dim != STEP]).values]
            which = listed(at[~np.isnan(at)].astype(int).tolist()) or "some rows"
            raise ValueError(
                f"{'The threshold' if key == VARYING else f'The covariate {name!r}'} has no value "
                f"for {which}. It is needed for all of the record, also where there was no peak. "
                "Extend it, or leave those times out."
            )
