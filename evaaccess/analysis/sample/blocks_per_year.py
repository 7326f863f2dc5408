"""How many blocks make a year, on which every return period in years depends."""

from __future__ import annotations

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, Dims, over_samples
from evaaccess.analysis.record.record import Record, Spacing
from evaaccess.analysis.record.timeline import microseconds
from evaaccess.analysis.sample.blocks import is_monthly, is_yearly
from evaaccess.analysis.sample.selection import Duration
from evaaccess.core.arrays import Integers
from evaaccess.core.extraction.steps import DAY


def blocks_a_year(record: Record, block: Duration | None) -> float:
    """For values that are block extremes already: by the `block` named, or else by the dates."""
    timeline = record.seen if record.spacing is Spacing.REGULAR else None
    year = timeline.year_length() if timeline else 365.25 * DAY
    if block is None:
        assert timeline
        length = timeline.step
    elif is_yearly(block) or is_monthly(block):
        length = year if is_yearly(block) else year / 12
    else:
        length = microseconds(block, "block")
    if timeline and not 0.85 < timeline.step / length < 1.15:
        raise ValueError(
            "kind= says that each value is the extreme of a block, but the dates do not match "
            f"block={block!r}. To take blocks from a record, leave kind= out; for minima, give "
            'tail="lower".'
        )
    return 12.0 if 0.9 < 12 * length / year < 1.1 else year / length


def in_observed_months(
    values: xr.DataArray, dims: Dims, months: Integers | None, per_year: float
) -> xr.DataArray:
    """Blocks a year, counting only the calendar months in which each sample has any.

    Short blocks that were cut down to a season come less often than their length says. Under two
    years cannot show a season, and keep `per_year`.
    """
    if months is None:
        return xr.DataArray(per_year)
    all_year = max(per_year, 12)  # Monthly blocks of a named season have fewer.

    def count(batch: Batch) -> Batch:
        by_member = batch["values"].reshape(len(batch["values"]), -1, len(months))
        present = np.asarray(~np.isnan(by_member).all(axis=1))
        span = months[::-1][present[:, ::-1].argmax(axis=1)] - months[present.argmax(axis=1)]
        seen = sum(present[:, months % 12 == month].any(axis=1) for month in range(12))
        seasonal = (span >= 24) & present.any(axis=1)
        return {"per_year": np.where(seasonal, all_year * seen / 12, per_year)}

    return over_samples(count, {"values": values}, dims, {"per_year": ()})["per_year"]
