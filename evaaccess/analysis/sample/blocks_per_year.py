"""How many blocks make a year, on which every return period in years depends."""

from __future__ import annotations

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, Dims, labelled, over_samples
from evaaccess.analysis.record.record import Record, Spacing
from evaaccess.analysis.record.spans import whole_months
from evaaccess.analysis.record.timeline import YEAR
from evaaccess.analysis.sample.block_sizes import length_of, months_in
from evaaccess.analysis.sample.selection import Duration
from evaaccess.core.arrays import Integers, Mask
from evaaccess.core.extraction.spacing import values_a_year
from evaaccess.core.extraction.steps import DAY


def of_named_block(record: Record, block: Duration) -> float:
    """For values that are said to be the extremes of such blocks."""
    timeline = record.seen if record.spacing is Spacing.REGULAR and record.dates else None
    year, months = timeline.year_length() if timeline else YEAR, months_in(block)
    length = months * year / 12 or length_of(block)
    if timeline and timeline.regular and not 0.85 < timeline.step / length < 1.15:
        raise ValueError(
            "kind= says that each value is the extreme of a block, but the dates do not match "
            f"block={block!r}. To take blocks from a record, leave kind= out; for minima, give "
            'tail="lower".'
        )
    return 12 / months if months else _with_months_whole(year / length)


def of_axis(record: Record) -> float | None:
    """For values that are block extremes already, by their dates; None if those do not tell."""
    timeline, seen = record.dates, record.seen
    assert timeline and seen
    if record.spacing is Spacing.ANNUAL:
        return 1 / record.years_each
    if record.spacing is Spacing.REGULAR:
        steady = seen if seen.regular else timeline
        months = whole_months(steady)
        return 12 / months if months else _with_months_whole(steady.year_length() / steady.step)
    # Each block's extreme may stand at the very time that it came.
    days = seen.on_wall(seen.ticks) // DAY
    for ordinals, a_year, sizes in (
        (seen.months, 12, (1, 2, 3, 4, 6)),
        (days, timeline.year_length() / DAY, (1, 7)),
    ):
        for size in sizes:
            if any(_one_each((ordinals - phase) // size) for phase in range(size)):
                return a_year / size
    return None


def _one_each(blocks: Integers) -> bool:
    gaps = np.diff(blocks)
    return bool(len(gaps) >= 12 and np.mean(gaps == 0) < 0.05 and np.mean(gaps == 1) > 0.6)


def of_values_present(record: Record, values: xr.DataArray, usual: float) -> xr.DataArray:
    """Each sample's own number, for extremes that may be masked on a finer axis."""
    timeline = record.dates
    assert timeline
    if not record.lazy and not np.isnan(values.values.max()):
        return in_observed_months(values, record.core_dims, months_of(record, usual), usual)
    annual = record.spacing is Spacing.ANNUAL
    years, days = timeline.decimal_years(), timeline.year_length() / DAY
    months = None if annual or timeline.elapsed else timeline.months
    on_axis = months_of(record, usual) is not None

    def count(batch: Batch) -> Batch:
        present = _present(batch, record.length)
        found = values_a_year(present, years, usual, days)
        seasonal = (found > 11) | (on_axis & (found == usual))
        if months is not None and seasonal.any():
            found = np.where(seasonal, _in_season(present, months, found), found)
        return {"per_year": found}

    return over_samples(count, {"values": values}, record.core_dims, {"per_year": ()})["per_year"]


def months_of(record: Record, per_year: float) -> Integers | None:
    """The month of each value, where those that are absent tell of a season."""
    timeline, seen = record.dates, record.seen
    if timeline is None or seen is None or timeline.elapsed or per_year <= 1:
        return None
    return timeline.months if per_year > 11 or seen.step < 32 * DAY or whole_months(seen) else None


def in_observed_months(
    values: xr.DataArray, dims: Dims, months: Integers | None, per_year: float
) -> xr.DataArray:
    """Blocks a year, counting only the calendar months in which each sample has any."""
    if months is None:
        return labelled(per_year)

    def count(batch: Batch) -> Batch:
        return {"per_year": _in_season(_present(batch, len(months)), months, per_year)}

    return over_samples(count, {"values": values}, dims, {"per_year": ()})["per_year"]


def _in_season(present: Mask, months: Integers, per_year: float | np.ndarray) -> np.ndarray:
    """Short blocks that were cut down to a season come less often than their length says.

    Under two years cannot show a season, and keep `per_year`.
    """
    all_year = np.maximum(per_year, 12)  # Blocks of whole months begin in a month each.
    span = months[::-1][present[:, ::-1].argmax(axis=1)] - months[present.argmax(axis=1)]
    seen = sum(present[:, months % 12 == month].any(axis=1) for month in range(12))
    seasonal = (span >= 24) & present.any(axis=1)
    return np.where(seasonal, np.minimum(all_year * seen / 12, per_year), per_year)


def _present(batch: Batch, length: int) -> Mask:
    """In any of the pooled members."""
    return np.asarray(
        ~np.isnan(batch["values"]).reshape(len(batch["values"]), -1, length).all(axis=1)
    )


def _with_months_whole(per_year: float) -> float:
    return 12.0 if 0.9 < 12 / per_year < 1.1 else per_year
