"""Choose each sample's threshold, and lay its peaks out in a row."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Mask
from evaaccess.core.extraction import rounding
from evaaccess.core.extraction.declustering import (
    Independence,
    implied_steps,
    keep_largest,
    peaks_of,
    threshold_for,
)
from evaaccess.core.extraction.points import Highest, Points
from evaaccess.core.parallel import in_blocks

Found = dict[str, np.ndarray]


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
        one is "misplaced" or the step "too_coarse". An automatic separation is "apart" steps.
        """
        # A strip costs by its candidates and its copies. A grid is read faster in wide strips.
        steps = values.shape[1]
        copied = self.lower_tail or self.season is not None or self.rule.trough or self.rule.step
        cost = steps // (128 if copied else 1024) + self._depth(steps, target) // 8
        found = _by_rows(lambda rows: self._of_strip(values[rows], target[rows]), len(values), cost)
        peaks = Points(found.pop("row"), found.pop("position"), found.pop("value"), len(values))
        return found | {
            "value": peaks.in_rows(peaks.value, self.width or 1),
            "position": peaks.in_rows(peaks.column, self.width or 1),
        }

    def _depth(self, steps: int, target: Array) -> int:
        """How many of a sample's highest values are first picked out, as far as that is known."""
        if self.by == "count":
            return 4 * int(np.nan_to_num(target).max(initial=0)) // 3 + 8
        if self.by == "quantile":
            lowest = np.min(1 - target if self.lower_tail else target, initial=1)
            return _needed(steps, float(lowest))
        return steps // 4

    def _of_strip(self, values: Array, target: Array) -> Found:
        """Pick out the candidates in one go, and then search among those of a few samples."""
        depth = self._depth(values.shape[1], target)
        values = -values if self.lower_tail else values
        if self.season is not None:
            values = np.where(self.season, values, np.nan)
        if self.rule.trough is not None:
            values = np.ascontiguousarray(values)
        if self.by == "threshold":
            limit = -target.astype(float) if self.lower_tail else target.astype(float)
            highest = Highest(Points.above(values, limit), limit)
        else:
            highest = Highest.of(values, depth)

        def search(rows: slice) -> Found:
            return self._search(highest.of_samples(rows), values[rows], target[rows])

        return _by_rows(search, len(values), len(highest.points.row) // max(len(values), 1) // 2)

    def _search(self, highest: Highest, values: Array, target: Array) -> Found:
        sign = -1 if self.lower_tail else 1
        if self.by == "count":
            wanted = np.nan_to_num(target).astype(int)
            threshold, exceedances = threshold_for(highest, values, wanted, self.rule)
        elif self.by == "quantile":
            threshold = _quantile(highest, values, 1 - target[0] if self.lower_tail else target[0])
            exceedances = highest.points.over(threshold)
        else:
            threshold, exceedances = highest.floor, highest.points
        peaks = peaks_of(exceedances, values, self.rule)
        if threshold.ndim > 1:  # It varies in time, and so meets any rounding at all its phases.
            threshold = np.full(len(values), np.nan)
        heights = peaks.in_rows(peaks.value)
        step = np.where(target.ndim > 1, 0, rounding.rounding_step(heights, threshold))
        edge = rounding.class_edge(heights, threshold, step)
        excess = rounding.mean_excess(heights, edge)
        if self.by == "count":
            if step.any():
                edge = rounding.nearest_count(heights, edge, step, wanted)
                peaks = peaks_of(Points.above(values, edge), values, self.rule)
            peaks = keep_largest(peaks, np.where(step > 0, 2 * wanted, wanted))
        unbiased = rounding.unbiased_threshold(edge, step, excess)
        threshold = threshold if self.by == "threshold" else unbiased
        return {
            "apart": implied_steps(exceedances, values) if self.rule.step else 0 * step,
            "step": step,
            "unbiased": sign * unbiased,
            "misplaced": np.abs(unbiased - threshold) > rounding.COARSE * excess,
            "too_coarse": step > rounding.TOO_COARSE * excess,
            "threshold": sign * threshold,
            "row": peaks.row,
            "position": peaks.column,
            "value": sign * peaks.value,
        }


def quantile(values: Array, probability: float) -> Array:
    """Each row's quantile, as `np.nanquantile` has it, but with no loop and no full sort."""
    return _quantile(Highest.of(values, _needed(values.shape[1], probability)), values, probability)


def _needed(steps: int, probability: float) -> int:
    """How many of the highest values hold the two that the quantile lies between."""
    return min(int((1 - probability) * steps) + 3, steps)


def _quantile(highest: Highest, values: Array, probability: float) -> Array:
    samples, steps = values.shape
    kept, count = _needed(steps, probability), np.full(samples, steps)
    if highest.gappy:
        count -= np.isnan(values).sum(axis=1, dtype=np.uint32)
    top = np.fmax(highest.points.largest_first(kept), highest.floor[:, None])
    position = probability * (count - 1)
    below = np.floor(position).astype(int)
    rows, index = np.arange(samples), np.clip(count - 1 - below, 0, kept - 1)
    low, high = top[rows, index], top[rows, np.maximum(index - 1, 0)]
    return np.where(count > 0, low + (position - below) * (high - low), np.nan)


def _by_rows(search: Callable[[slice], Found], samples: int, cost: int) -> Found:
    def of_block(rows: slice) -> Found:
        found = search(rows)
        return found | {"row": found["row"] + rows.start}

    return in_blocks(of_block, samples, cost)
