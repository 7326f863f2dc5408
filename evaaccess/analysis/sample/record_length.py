"""The length of record behind a sample of peaks."""

from __future__ import annotations

import calendar
from functools import partial

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, over_samples
from evaaccess.analysis.errors import warn
from evaaccess.analysis.record.checks import are_classes
from evaaccess.analysis.record.record import Record
from evaaccess.analysis.sample.selection import Selection
from evaaccess.core.arrays import Array
from evaaccess.core.extraction.blocks import Steps, summarise
from evaaccess.core.extraction.steps import DAY

_GIVE_YEARS = "Give years=, the length of record behind the peaks"
_LEAST_FILLED = 0.45
"""Outages come in long stretches. Where even the months with data are mostly blank, the blanks are
more likely dry days or low values that were taken out, and those were observed."""


def observed_years(
    record: Record, selection: Selection, is_record: bool
) -> tuple[xr.Dataset, str | None]:
    """Each sample's "years" (or seasons) and "has_data"; and the error, if none can be told."""
    timeline = record.timeline
    if selection.years is not None or not is_record or timeline is None or are_classes(record):
        has_data = record.data.notnull().any(record.core_dims)
        years = xr.DataArray(np.nan) if selection.years is None else selection.years
        table = xr.Dataset({"has_data": has_data, "years": years.broadcast_like(has_data)})
        reason = f"These values do not tell how long was observed. {_GIVE_YEARS}."
        return table, None if selection.years is not None else reason
    month = np.where(timeline.in_season(selection.season), timeline.months, -1)
    steps = Steps(month, timeline.ticks, timeline.durations, np.diff(timeline.month_starts) * 1.0)
    # A step longer than a month skips months without missing them.
    needed = (selection.season or tuple(range(1, 13))) if timeline.step < 32 * DAY else ()
    table = over_samples(
        partial(_count_years, steps, needed, timeline.year_length(selection.season)),
        {"values": record.data},
        record.core_dims,
        dict.fromkeys(("years", "has_data", "patchy", "lopsided"), ()),
        dtypes=dict.fromkeys(("has_data", "patchy", "lopsided"), bool),
    )
    absent = sorted(set(needed) - set((steps.run_blocks % 12 + 1).tolist()))
    if not record.lazy and (lopsided := table["lopsided"].values).any():
        which = f" in {lopsided.sum():,} of {lopsided.size:,} samples" if lopsided.ndim else ""
        warn(
            f"Some calendar months were observed under half as often as others{which}, so the rate "
            "of peaks leans toward the others. Give years= if the blanks were calm, or months=."
        )
    return table[["years", "has_data"]], _why_unknown(table, absent, record.lazy)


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
    shares: Array = summarise(values, steps, False, False)[1].astype(float)
    months, total = steps.run_blocks, shares.sum(axis=1)
    patchy = total.sum(axis=1) < _LEAST_FILLED * (shares > 0).sum(axis=(1, 2))
    by_month = total @ (months[:, None] % 12 + 1 == np.array(needed))
    least, most = by_month.min(axis=1, initial=np.inf), by_month.max(axis=1, initial=0)
    years = (total * steps.block_lengths[months]).sum(axis=1) / year
    known = (least > 0) & ~patchy & (years > 0)
    return {
        "years": np.where(known, years, np.nan),
        "has_data": years > 0,
        "patchy": patchy,
        "lopsided": known & (2 * least < most - 2),
    }
