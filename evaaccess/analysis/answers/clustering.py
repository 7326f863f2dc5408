"""How much a record's exceedances cluster: its extremal index."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, in_whole_samples, is_lazy, over_samples
from evaaccess.analysis.errors import warn
from evaaccess.analysis.record.record import STEP, Record, Spacing
from evaaccess.analysis.record.timeline import microseconds
from evaaccess.analysis.sample.block_sizes import is_count
from evaaccess.analysis.sample.selection import Selection
from evaaccess.core.arguments import plain, tail_share, whole_number
from evaaccess.core.extraction.extremal_index import METHODS, Gaps
from evaaccess.core.extraction.peaks import quantile


def is_unbroken(record: Record, selection: Selection) -> bool:
    """Whether the values are a whole record, whose gaps between exceedances mean something."""
    listed = record.spacing in (Spacing.IRREGULAR, Spacing.ANNUAL)
    return not (listed or record.lineage or selection.kind)


def extremal_index(record: Record, selection: Selection, method: str) -> xr.DataArray:
    name = next((known for known in METHODS if plain(known) == plain(method)), None)
    if name is None:
        raise ValueError(f"There is no method {method!r}. Use one of: {', '.join(METHODS)}.")
    if name == "intervals" and selection.separation is not None:
        raise ValueError('separation= is for the methods "runs" and "k_gaps". Leave it out.')
    run = _run(record, selection)
    return _of_gaps(record, selection, lambda gaps: {"index": gaps.index(name, run)}, ("index",))[
        "index"
    ]


def extremal_interval(record: Record, selection: Selection, level: float) -> xr.Dataset:
    run, tail = _run(record, selection), tail_share(level)
    columns = ("estimate", "lower", "upper", "se")
    return _of_gaps(record, selection, lambda gaps: gaps.interval(run, tail), columns)


def _run(record: Record, selection: Selection) -> int:
    """The separation, in steps."""
    separation, timeline = selection.separation, record.seen
    if separation is None or is_count(separation):
        return whole_number("separation", separation or 1, 1)
    length = microseconds(separation, "separation")
    if timeline is None or length < 0.9 * timeline.step:
        raise ValueError(
            f"separation={separation!r} needs dates, with a step that is no longer. Give it as a "
            "number of steps."
        )
    return int(length / timeline.step + 0.1)


def _of_gaps(
    record: Record, selection: Selection, figures: Callable[[Gaps], Batch], names: tuple[str, ...]
) -> xr.Dataset:
    if selection.chooser is None:
        raise ValueError("Say which values are extreme: give threshold= or quantile=.")
    if not is_unbroken(record, selection):
        raise ValueError(
            "The extremal index needs a record with a regular step, and these values are events "
            "or extremes already. Give the record that they came from."
        )
    values = in_whole_samples(record.data, record.core_dims)
    if selection.season:
        if record.timeline is None:
            raise ValueError("months= needs dates, and the values have none. Leave it out.")
        values = values.where(xr.DataArray(record.timeline.in_season(selection.season), dims=STEP))
    inputs = {"values": values}
    if (threshold := selection.threshold) is not None:
        inputs["threshold"] = (
            threshold.broadcast_like(values) if STEP in threshold.dims else threshold
        )
    work = partial(_work, figures, selection.quantile, bool(selection.lower_tail))
    found = over_samples(work, inputs, record.core_dims, dict.fromkeys(names, ()))
    if not is_lazy(index := found[names[0]]) and index.isnull().all():
        warn("Fewer than two values pass the threshold, so there is no index. Use a milder one.")
    return found


def _work(
    figures: Callable[[Gaps], Batch], share: float | None, lower: bool, batch: Batch
) -> Batch:
    sign = -1 if lower else 1
    values = sign * batch["values"]
    threshold = (
        sign * batch["threshold"]
        if share is None
        else quantile(values, 1 - share if lower else share)
    )
    threshold = threshold.reshape(len(values), -1).astype(values.dtype)
    return figures(Gaps.of(values > threshold, ~np.isnan(values)))
