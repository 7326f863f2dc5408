"""Records that list only their wet steps, in which a time with no row is zero and not missing."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import xarray as xr

from evaaccess.analysis.errors import warn
from evaaccess.analysis.record.checks import why_undated
from evaaccess.analysis.record.record import STEP, Record
from evaaccess.analysis.record.timeline import YEAR, Timeline
from evaaccess.analysis.record.windows import as_duration
from evaaccess.core.arrays import Array, Integers, Mask
from evaaccess.core.extraction.steps import DAY

LISTED = "record_listed"
"""A companion of stations in long form: NaN where the station has no row."""

WET_STEPS_ONLY = (
    "The record has no zeros and most of its steps have no row, as when a logger lists only the "
    'wet steps. If a time with no row was dry, say absent="zero". If it was not observed, say '
    'absent="missing".'
)

_MOST_STEPS = 200_000_000


def with_absent_rows(record: Record, absent: str | None) -> Record:
    if absent not in (None, "zero", "missing"):
        raise ValueError(f'absent must be "zero" or "missing", not {absent!r}.')
    return _filled(record) if absent == "zero" else record


def looks_wet_only(record: Record) -> bool:
    """Runs of positive values, most of them small, that fill under half of the time."""
    timeline = record.timeline
    if timeline is None or timeline.even or record.lazy or record.lineage or record.length < 100:
        return False
    if timeline.step > DAY or 2 * record.length * timeline.step > np.ptp(timeline.ticks):
        return False
    follows = np.mean(timeline.gaps == timeline.step)
    values = record.data.values[..., :: 1 + record.length // 5000]
    values = values[~np.isnan(values)]
    if not (0.15 < follows < 0.97 and values.size and np.mean(values <= 0) < 0.01):
        return False
    return bool(values.max() > 8 * np.median(values) and values.min() < 0.2 * values.mean())


def _filled(record: Record) -> Record:
    """Every step from each sample's first row to its last."""
    timeline, companions = record.timeline, dict(record.companions)
    listed = companions.pop(LISTED, None)
    if timeline is None:
        raise ValueError(f'absent="zero" needs times. {why_undated(record)}')
    if companions or record.lineage:
        raise ValueError(
            'absent="zero" is for a raw record alone, not for its extremes, nor with frequencies= '
            "or a covariate in the same rows. Give a covariate as a Series by year."
        )
    step = _step(timeline)
    places = (timeline.ticks - timeline.ticks[0]) // step
    data = _spread(record.data, places)
    if listed is not None:
        data.values[:] = _by_station(data.values, _spread(listed, places).values == 1)
    elif not record.lazy:
        _warn_of_scattered_blanks(record.data.values)
    _warn_of_long_silence(timeline, record)
    ticks = timeline.ticks[0] + step * np.arange(places[-1] + 1, dtype=np.int64)
    start, bounds = ticks, None
    if timeline.bounds is not None:
        bounds = ticks[:, None] + (timeline.bounds[0] - ticks[0])
        start = bounds[:, 0]
    whole = replace(timeline, ticks=ticks, bounds=bounds)
    index = whole.dates(start, record.index).rename(record.index.name)
    axis = replace(record.axis, index=index, bounds=None)
    note = f"Times with no row were taken as zero, in steps of {as_duration(step)}."
    notes = (*record.notes, note)
    return replace(record, data=data, axis=axis, timeline=whole, companions={}, notes=notes)


def _step(timeline: Timeline) -> int:
    gaps = timeline.gaps
    if not len(gaps) or not gaps.all():
        raise ValueError(
            'absent="zero" needs two or more rows, each with a time of its own. Add up or drop the '
            "rows that share one, or tell stations apart with by=."
        )
    step = int(np.gcd.reduce(gaps))
    if np.mean(gaps == step) < 0.02 or np.ptp(timeline.ticks) // step > _MOST_STEPS:
        raise ValueError(
            'absent="zero" needs times on a regular step, and these are not, as a bucket\'s tips '
            'are not. Add them up instead, as with .resample("5min").sum().'
        )
    return step


def _spread(data: xr.DataArray, places: Integers) -> xr.DataArray:
    if data.chunks is not None:
        labelled = data.assign_coords({STEP: places})
        return labelled.reindex({STEP: np.arange(places[-1] + 1)}, fill_value=0).drop_vars(STEP)
    values = np.zeros((*data.shape[:-1], places[-1] + 1), dtype=data.dtype)
    values[..., places] = data.values
    return xr.DataArray(values, data.coords, data.dims, attrs=data.attrs)


def _by_station(values: Array, listed: Mask) -> Array:
    """Zero where a station has no row; but NaN before its first and after its last."""
    begun = np.logical_or.accumulate(listed, axis=-1)
    unfinished = np.logical_or.accumulate(listed[..., ::-1], axis=-1)[..., ::-1]
    return np.where(listed, values, np.where(begun & unfinished, 0, np.nan))


def _warn_of_scattered_blanks(values: Array) -> None:
    blank = np.isnan(values)
    runs = np.count_nonzero(blank[..., 1:] & ~blank[..., :-1])
    if runs > 20 + 0.02 * np.count_nonzero(~blank):
        warn(
            'absent="zero" fills the times with no row, but the many NaN in these rows stay '
            "missing. If they were dry, as after joining stations, use .fillna(0)."
        )


def _warn_of_long_silence(timeline: Timeline, record: Record) -> None:
    """A dry spell far longer than a usual year's longest is more likely an outage."""
    gaps, years = timeline.gaps, int(np.ptp(timeline.ticks) // YEAR)
    usual = np.sort(gaps)[-min(max(years, 3), len(gaps))]
    if (silent := np.flatnonzero(gaps > max(4 * usual, 60 * DAY))).size:
        more = f", and {len(silent) - 1} more such spells" * (len(silent) > 1)
        warn(
            f"There is no row for {gaps[silent[0]] // DAY} days after {record.index[silent[0]]}"
            f"{more}. That was taken as dry. If the gauge was out, add its steps as rows of NaN."
        )
