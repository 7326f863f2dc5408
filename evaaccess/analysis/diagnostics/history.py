"""A sample in time: the record, the extremes that were taken from it, and what was left out."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from evaaccess.analysis.diagnostics import samples
from evaaccess.analysis.record.record import Record, Spacing
from evaaccess.analysis.sample.block_maxima import block_table
from evaaccess.analysis.sample.blocks import divide
from evaaccess.analysis.sample.extremes import COVERAGE, TIME, YEAR, Extremes
from evaaccess.analysis.sample.selection import Selection
from evaaccess.core import graphical
from evaaccess.core.arrays import Array

Times = NDArray[Any]
"""Dates, years with their fraction, or positions from 1."""

_GAP = 5
"""In steps: where no rows come for longer than this, the record's line is broken."""


@dataclass(frozen=True, eq=False)
class History:
    extremes: Extremes
    times: Times
    values: Array
    unused: Times
    """The start and the end of each stretch that gave no value: (stretches, 2)."""
    trace: tuple[Times, Array] | None = None
    """The record, where the extremes are not all of it."""


def of_sample(extremes: Extremes) -> History:
    """What one sample knows without its record."""
    times, values = extremes.data[TIME].values, extremes.values.values.astype(float)
    times, present = times if extremes.sampling.dated else times + 1, ~np.isnan(values)
    unused = np.empty((0, 2))
    if extremes.sampling.kind != "peaks" and _is_annual(extremes):
        years = extremes.data[YEAR].values
        absent = np.setdiff1d(np.arange(years.min(), years.max() + 1), years[present])
        middles = absent + (0.5 + _year_offset(extremes) if (times % 1).any() else 0)
        unused = middles[:, None] + [-0.5, 0.5]
    elif extremes.sampling.kind != "peaks":
        step = 1 / float(extremes.data["per_year"]) if extremes.sampling.dated else 1.0
        unused = times[~present, None] + [-step / 2, step / 2]
    shown = np.flatnonzero(present)[graphical.outline(values[present])]
    return History(extremes, times[shown], values[shown], _merged(unused))


def of_record(record: Record, selection: Selection, extremes: Extremes) -> list[History]:
    """A history for each sample."""
    if record.pooled:
        raise ValueError("Pooled members have no one record to draw. Select one of them first.")
    record = replace(record, data=record.data.compute())
    extremes, lower = samples.in_memory(extremes), extremes.sampling.lower_tail
    from_blocks, steps = COVERAGE in extremes.data, _step_times(record)
    if not from_blocks and extremes.sampling.kind != "peaks":
        return [of_sample(one) for one in samples.each(extremes)]
    if from_blocks:
        located = block_table(record, divide(record, selection), lower, 0, locate=True)["position"]
    histories = []
    for place in samples.places(extremes):
        one = samples.pick(extremes, place)
        unused: Array = np.empty((0, 2))
        used = one.values.notnull().values
        if from_blocks:
            times = steps[located.isel(place).values[used].astype(int)]
            unused = _merged(_block_spans(record, selection, one)[~used])
        else:
            times = one.data[TIME].values[used] + (record.dates is None)
        when, values = _trace(record, steps, record.data.isel(place).values)
        times, unused, when = (_as_dates(record, t) for t in (times, unused, when))
        histories.append(History(one, times, one.values.values[used], unused, (when, values)))
    return histories


def _is_annual(extremes: Extremes) -> bool:
    yearly = float(extremes.data["per_year"]) == 1 and extremes.sampling.unit == "years"
    return extremes.sampling.dated and yearly


def _year_offset(extremes: Extremes) -> float:
    """From January of the year that names a block to the block's start."""
    return -((13 - extremes.sampling.year_start) % 12) / 12


def _step_times(record: Record) -> Array:
    return record.dates.decimal_years() if record.dates else np.arange(1.0, record.length + 1)


def _block_spans(record: Record, selection: Selection, extremes: Extremes) -> Array:
    blocks = divide(record, selection)
    if blocks.labels.name == "year":
        assert blocks.per_year
        spans: Array = blocks.years[:, None] + _year_offset(extremes) + [1 - 1 / blocks.per_year, 1]
        return spans
    if blocks.spans and blocks.labels.name == "time":
        return np.stack([blocks.spans.start, blocks.spans.end], axis=1) / 12
    steps = _step_times(record)
    starts = steps[np.searchsorted(blocks.steps.block, np.arange(len(blocks.labels)))]
    return np.stack([starts, np.append(starts[1:], steps[-1])], axis=1)


def _trace(record: Record, times: Array, values: Array) -> tuple[Array, Array]:
    if record.timeline and record.spacing is Spacing.REGULAR:
        gaps = np.flatnonzero(np.diff(record.timeline.ticks) > _GAP * record.timeline.durations[1:])
        times = np.insert(times, gaps + 1, times[gaps])
        values = np.insert(values, gaps + 1, np.nan)
    kept = graphical.outline(values)
    # A gap that is absent rows takes up no stretch of the outline, however long it lasts.
    long_gaps = np.flatnonzero(np.diff(times) > np.ptp(times) / len(kept))
    kept = np.union1d(kept, long_gaps)
    return times[kept], values[kept]


def _as_dates(record: Record, years: Array) -> Times:
    timeline = record.timeline
    if timeline is None or not isinstance(record.index, pd.DatetimeIndex):
        return years
    januaries = timeline.month_starts[::12]
    ticks = np.interp(years - timeline.first_year, np.arange(len(januaries)), januaries)
    return np.asarray(ticks / 1000).round().astype("datetime64[ms]")


def _merged(spans: Array) -> Array:
    if not len(spans):
        return spans
    apart = spans[1:, 0] - spans[:-1, 1] > 0.1 * (spans[1:, 1] - spans[1:, 0])
    return np.stack([spans[np.r_[True, apart], 0], spans[np.r_[apart, True], 1]], axis=1)
