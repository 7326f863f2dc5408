"""Whole years of zero, or of one other value, far below the rest: an outage that was filled in."""

from __future__ import annotations

from functools import partial

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, Dims, is_lazy, over_samples
from evaaccess.analysis.errors import listed, warn
from evaaccess.analysis.record.doubts import Doubt, in_samples
from evaaccess.core.arrays import Array, Mask
from evaaccess.core.extraction.blocks import run_starts
from evaaccess.core.parallel import in_blocks
from evaaccess.core.sample import Sample

_APART = 0.4
"""Where zero years are real, as in a desert stream, the others reach down toward zero too: their
lowest tenth is under this share of their median."""


def zero_years(
    maxima: xr.DataArray, dims: Dims, years: Array, per_year: float
) -> xr.DataArray | None:
    """The doubts of samples of block maxima, which lie in these `years`, or are undated."""
    if not (is_lazy(maxima) or _may_be_filled(maxima.values, maxima.get_axis_num(dims)).any()):
        return None
    starts = run_starts(years) if per_year > 1 else np.arange(len(years))  # type: ignore[arg-type]
    found = over_samples(
        partial(_search, len(years), starts),
        {"values": maxima},
        dims,
        {"zero": ("zero_year",)},
        {"zero_year": len(starts)},
        {"zero": bool},
    )["zero"]
    if found.chunks is None and found.any():
        which = years[starts][found.values.reshape(-1, len(starts)).any(axis=0)]
        named = "" if np.isnan(which).any() else f" ({listed(which.astype(int).tolist())})"
        zero = (maxima.where(found.any("zero_year")).min(dims) == 0).any()
        warn(
            f"Whole years are {'zero' if zero else 'alike'}{named}"
            f"{in_samples(found.any('zero_year').values)}, and the "
            "others far from it. That looks like an outage: a sum of missing values is 0 unless it "
            "has min_count=1. They were used. If they were not observed, make them NaN."
        )
    return Doubt.ZERO_YEARS.where(found.any("zero_year"))


def _search(length: int, starts: np.ndarray, batch: Batch) -> Batch:
    values = batch["values"].reshape(len(batch["values"]), -1, length)

    def of_block(block: slice) -> Batch:
        part = values[block]
        zero = np.zeros((len(part), len(starts)), dtype=bool)
        rows = np.flatnonzero(_may_be_filled(part, (1, 2)))
        if len(rows):
            zero[rows] = _filled_and_apart(_yearly(part[rows], starts))
        return {"zero": zero}

    return in_blocks(of_block, len(values), length // 2)


def _may_be_filled(values: Array, axes: tuple[int, ...]) -> Mask:
    """Whether a sample's lowest value is zero, or comes twice."""
    lowest = np.fmin.reduce(values, axis=axes, keepdims=True)
    at_lowest, found = values == lowest, (lowest == 0).squeeze(axes)
    # To count in all is far quicker than by sample.
    if np.count_nonzero(at_lowest) > np.count_nonzero(~np.isnan(lowest)):
        found |= at_lowest.sum(axis=axes, dtype=np.uint32) > 1
    return np.asarray(found)


def _yearly(values: Array, starts: np.ndarray) -> Array:
    """The maximum of each whole year."""
    if len(starts) == values.shape[2]:
        return values
    counts = np.add.reduceat(~np.isnan(values), starts, axis=2, dtype=int)
    whole = counts >= 0.8 * counts.max(axis=(1, 2), keepdims=True)
    return np.where(whole, np.fmax.reduceat(values, starts, axis=2), np.nan)


def _filled_and_apart(yearly: Array) -> Mask:
    lowest = np.fmin.reduce(yearly, axis=(1, 2))
    filled = yearly == lowest[:, None, None]
    others = Sample.of(np.where(filled, np.nan, yearly).reshape(len(yearly), -1))
    low, median, high = (others.at(tenths * others.n // 10) for tenths in (1, 5, 9))
    zero = (lowest == 0) & (low > _APART * median) & (others.n >= 5)
    repeated = (filled.sum(axis=(1, 2)) > 1) & (others.n >= 10) & (high > low)
    apart = zero | (repeated & (others.smallest - lowest > high - low))
    found: Mask = filled.any(axis=1) & apart[:, None]
    return found
