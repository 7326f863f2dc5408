"""Choose each sample's threshold, and lay its peaks out in a row."""

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Mask
from evaaccess.core.extraction import rounding
from evaaccess.core.extraction.declustering import (
    Independence,
    Points,
    keep_largest,
    peaks_above,
    threshold_for,
)
from evaaccess.core.parallel import in_blocks


@dataclass(frozen=True)
class PeakSearch:
    """How to find peaks: `by` "threshold", "quantile" or "count"."""

    by: str
    rule: Independence
    lower_tail: bool
    season: Mask | None = None
    width: int | None = None
    """A bound on the number of peaks, where the result's shape must be known beforehand."""

    def __call__(self, values: Array, target: Array) -> dict[str, Array]:
        """Each sample's "threshold", and the "value" and "position" of its peaks, NaN-padded.

        Where they are rounded: the "step", the "unbiased" threshold, and whether the given
        one is "misplaced" or the step "too_coarse".
        """

        def search(rows: slice) -> dict[str, np.ndarray]:
            found = self._search(values[rows], target[rows])
            return found | {"row": found["row"] + rows.start}

        found = in_blocks(search, len(values), values.shape[1] // 16)
        width = self.width or int(found["place"].max(initial=0)) + 1
        result = {name: found[name] for name in found.keys() - {"row", "place"}}
        for name in ("value", "position"):
            result[name] = np.full((len(values), width), np.nan)
            result[name][found["row"], found["place"]] = found[name]
        return result

    def _search(self, values: Array, target: Array) -> dict[str, np.ndarray]:
        sign = -1 if self.lower_tail else 1
        values = np.ascontiguousarray(-values if self.lower_tail else values)
        if self.season is not None:
            values = np.where(self.season, values, np.nan)
        if self.by == "count":
            wanted = np.nan_to_num(target).astype(int)
            threshold = threshold_for(values, wanted, self.rule).astype(float)
        elif self.by == "quantile":
            threshold = quantile(values, 1 - target[0] if self.lower_tail else target[0])
        else:
            threshold = sign * target.astype(float)
        # In single precision 0.1 is a little more than 0.1, but must not exceed it.
        peaks = peaks_above(values, threshold.astype(values.dtype), self.rule)
        if threshold.ndim > 1:  # It varies in time, and so meets any rounding at all its phases.
            threshold = np.full(len(values), np.nan)
        heights = _in_rows(peaks, len(values))
        step = np.where(target.ndim > 1, 0, rounding.rounding_step(heights, threshold))
        edge = rounding.class_edge(heights, threshold, step)
        excess = rounding.mean_excess(heights, edge)
        if self.by == "count":
            if step.any():
                edge = rounding.nearest_count(heights, edge, step, wanted)
                peaks = peaks_above(values, edge.astype(values.dtype), self.rule)
            peaks = keep_largest(peaks, np.where(step > 0, 2 * wanted, wanted))
        unbiased = rounding.unbiased_threshold(edge, step, excess)
        threshold = threshold if self.by == "threshold" else unbiased
        return {
            "step": step,
            "unbiased": sign * unbiased,
            "misplaced": np.abs(unbiased - threshold) > rounding.COARSE * excess,
            "too_coarse": step > rounding.TOO_COARSE * excess,
            "threshold": sign * threshold,
            "row": peaks.row,
            "place": peaks.places(),
            "position": peaks.column,
            "value": sign * peaks.value,
        }


def _in_rows(peaks: Points, samples: int) -> Array:
    places = peaks.places()
    heights = np.full((samples, places.max(initial=0) + 1), np.nan)
    heights[peaks.row, places] = peaks.value
    return heights


def quantile(values: Array, probability: float) -> Array:
    """Each row's quantile, as `np.nanquantile` has it, but with no loop and no full sort."""
    width = values.shape[1]
    missing = np.isnan(values)
    count = width - np.count_nonzero(missing, axis=1) if missing.any() else np.array([width])
    kept = min(int((1 - probability) * width) + 3, width)
    top = np.fmax(values, -np.inf)
    top.partition(width - kept, axis=1)
    top = np.sort(top[:, width - kept :], axis=1).astype(float)
    position = probability * (count - 1)
    below = np.floor(position).astype(int)
    rows, index = np.arange(len(values)), np.clip(kept - count + below, 0, kept - 1)
    low, high = top[rows, index], top[rows, np.minimum(index + 1, kept - 1)]
    return np.where(count > 0, low + (position - below) * (high - low), np.nan)
