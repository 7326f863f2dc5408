"""The length of record behind a sample of peaks."""

from __future__ import annotations

import calendar
from dataclasses import dataclass
from functools import partial

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, over_samples
from evaaccess.analysis.errors import warn
from evaaccess.analysis.record.checks import are_classes
from evaaccess.analysis.record.doubts import Doubt, in_samples, joined
from evaaccess.analysis.record.record import Record
from evaaccess.analysis.record.timeline import HOUR, Timeline
from evaaccess.analysis.sample.selection import Selection
from evaaccess.analysis.sample.zero_years import zero_years
from evaaccess.core.arrays import Array
from evaaccess.core.extraction.blocks import Steps, summarise
from evaaccess.core.extraction.steps import DAY

_GIVE_YEARS = "Give years=, the length of record behind the peaks"
_LEAST_FILLED = 0.45
"""Outages come in long stretches. Where even the months with data are mostly blank, the blanks are
more likely dry days or low values that were taken out, and those were observed."""
_USUALLY_FILLED = 0.9
"""Where most months with data have less than this, that may be so too."""
_MONTH = "record_month"


@dataclass(frozen=True, eq=False)
class RecordLength:
    table: xr.Dataset
    """Each sample's "years" (or seasons, or hours) and "has_data"."""
    unit: str = "years"
    why_unknown: str | None = None
    """The error for whoever needs the rate, where the record cannot tell it."""
    doubts: xr.DataArray | None = None


def record_length(record: Record, selection: Selection, is_record: bool) -> RecordLength:
    timeline = record.timeline
    if selection.years is not None or not is_record or timeline is None or are_classes(record):
        has_data = record.data.notnull().any(record.core_dims)
        years = xr.DataArray(np.nan) if selection.years is None else selection.years
        table = xr.Dataset({"has_data": has_data, "years": years.broadcast_like(has_data)})
        reason = f"These values do not tell how long was observed. {_GIVE_YEARS}."
        return RecordLength(table, why_unknown=None if selection.years is not None else reason)
    if not timeline.has_years:
        return _in_hours(record, timeline)
    month = np.where(timeline.in_season(selection.season), timeline.months, -1)
    steps = Steps(month, timeline.ticks, timeline.durations, np.diff(timeline.month_starts) * 1.0)
    # A step longer than a month skips months without missing them.
    needed = (selection.season or tuple(range(1, 13))) if timeline.step < 32 * DAY else ()
    flags = ("has_data", "patchy", "gappy", "lopsided")
    table = over_samples(
        partial(_count_years, steps, needed, timeline.year_length(selection.season)),
        {"values": record.data},
        record.core_dims,
        dict.fromkeys(("years", *flags), ()) | {"maxima": (*record.pooled, _MONTH)},
        {_MONTH: len(steps.run_blocks)},
        dict.fromkeys(flags, bool),
    )
    if not record.lazy:
        _warn_of_gaps(table)
    years_of_months = timeline.years_of_months(selection.first_month)[steps.run_blocks]
    zeros = zero_years(table["maxima"], (*record.pooled, _MONTH), years_of_months * 1.0, 12)
    absent = sorted(set(needed) - set((steps.run_blocks % 12 + 1).tolist()))
    return RecordLength(
        table[["years", "has_data"]],
        why_unknown=_why_unknown(table, absent, record.lazy),
        doubts=joined(zeros, Doubt.GAPS_THROUGHOUT.where(table["gappy"])),
    )


def _in_hours(record: Record, timeline: Timeline) -> RecordLength:
    """A simulation or an experiment is counted in hours."""
    durations = xr.DataArray(timeline.durations / HOUR, dims=record.core_dims[-1:])
    hours = (record.data.notnull() * durations).sum(record.core_dims, keep_attrs=False)
    return RecordLength(
        xr.Dataset({"years": hours.where(hours > 0), "has_data": hours > 0}), "hours"
    )


def _warn_of_gaps(table: xr.Dataset) -> None:
    if (gappy := table["gappy"].values).any():
        warn(
            f"There are gaps all through the record{in_samples(gappy)}, and they count as not "
            "observed. If rows were taken out, such as calms or other directions, that inflates "
            f"the rate of peaks. {_GIVE_YEARS}."
        )
    elif (lopsided := table["lopsided"].values).any():
        warn(
            f"Some calendar months were observed under half as often as others"
            f"{in_samples(lopsided)}, so the rate of peaks leans toward the others. Give years= if "
            "the blanks were calm, or months=."
        )


def _why_unknown(table: xr.Dataset, absent: list[int], lazy: bool) -> str | None:
    if not lazy and table["patchy"].values.any() and np.isnan(table["years"].values).all():
        return (
            "Most of the record is blank, all through it. If calm times were left out, counting "
            f"them as not observed would inflate the rate of peaks. {_GIVE_YEARS}."
        )
    if not absent and (
        lazy or not np.isnan(table["years"].values).all() or not table["has_data"].values.any()
    ):
        return None
    names = ", ".join(calendar.month_name[month] for month in absent) or "some months"
    return (
        f"The record never covers {names}, so its rate of peaks a year is unknown. "
        f"{_GIVE_YEARS}, or months= for the season that was observed."
    )


def _count_years(steps: Steps, needed: tuple[int, ...], year: float, batch: Batch) -> Batch:
    """NaN years for a sample that is patchy, or never covers a needed month."""
    values = batch["values"].reshape(len(batch["values"]), -1, len(steps.ticks))
    maxima, coverage = summarise(values, steps, False, False)
    # Where all samples have the same gaps, or none, one stands for all.
    shares: Array = (coverage[:1] if (coverage == coverage[0]).all() else coverage).astype(float)
    months, total, used = steps.run_blocks, shares.sum(axis=1), (shares > 0).sum(axis=(1, 2))
    patchy = total.sum(axis=1) < _LEAST_FILLED * used
    gappy = 2 * (shares >= _USUALLY_FILLED).sum(axis=(1, 2)) < used
    by_month = total @ (months[:, None] % 12 + 1 == np.array(needed))
    least, most = by_month.min(axis=1, initial=np.inf), by_month.max(axis=1, initial=0)
    years = (total * steps.block_lengths[months]).sum(axis=1) / year
    known = (least > 0) & ~patchy & (years > 0)
    found = {
        "years": np.where(known, years, np.nan),
        "has_data": years > 0,
        "patchy": patchy,
        "gappy": known & gappy,
        "lopsided": known & (2 * least < most - 2),
    }
    return {name: each.repeat(len(values) // len(each)) for name, each in found.items()} | {
        "maxima": maxima
    }
