"""Independent peaks among the exceedances of a threshold. Larger is always more extreme here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask
from evaaccess.core.extraction.extremal_index import Gaps
from evaaccess.core.extraction.steps import DAY

UNRELATED = 366 * DAY
"""Peaks that are further apart are independent, whatever was or was not seen between them."""


@dataclass(frozen=True)
class Independence:
    """When two events count as two (MIKE reference, section 2.3). Both criteria must hold."""

    ticks: Integers
    separation: float
    """More than this must pass between two exceedances. Negative: each is its own event."""
    trough: float | None = None
    """The level between them must fall below this fraction of the lower peak."""
    step: float = 0.0
    """If not 0, each sample's separation is as many of these as its extremal index implies."""


@dataclass(frozen=True)
class Points:
    """Some entries of a (samples, steps) array, in order of sample and then of time."""

    row: Integers
    column: Integers
    value: Array

    @classmethod
    def where(cls, values: Array, chosen: Mask) -> Points:
        row, column = np.divmod(np.flatnonzero(chosen), values.shape[1])
        return cls(row, column, values[row, column])

    def take(self, chosen: Mask | Integers) -> Points:
        return Points(self.row[chosen], self.column[chosen], self.value[chosen])

    def counts(self, samples: int) -> Integers:
        return np.bincount(self.row, minlength=samples)

    def places(self) -> Integers:
        """How many points of the same sample come before each."""
        return np.arange(len(self.row)) - np.searchsorted(self.row, self.row)

    def largest_first(self) -> Integers:
        """The order by sample, then falling value, then time."""
        return np.lexsort((-self.value, self.row))


def peaks_above(values: Array, threshold: Array, rule: Independence) -> Points:
    """The largest value of each independent event, the earliest of a tie.

    The threshold is one a sample, or one a value.
    """
    exceeds = values > threshold.reshape(len(values), -1)
    exceedances = Points.where(values, exceeds)
    if not len(exceedances.row):
        return exceedances
    limit = None
    if rule.step:
        steps = Gaps.of(exceeds, ~np.isnan(values)).separation()
        limit = rule.step * (steps[exceedances.row[1:]] + 0.5)
    begins = np.append(True, ~_close(exceedances, rule, limit))
    event = np.cumsum(begins) - 1
    highest = np.maximum.reduceat(exceedances.value, np.flatnonzero(begins))
    tops = np.flatnonzero(exceedances.value == highest[event])
    peaks = exceedances.take(tops[np.diff(event[tops], prepend=-1) > 0])
    return peaks if rule.trough is None else _parted_by_troughs(peaks, values, rule)


def threshold_for(values: Array, wanted: Integers, rule: Independence) -> Array:
    """The highest observed value that at least `wanted` independent peaks exceed; else NaN.

    Events merge as the threshold falls, so their number cannot be bisected. But only a value that
    tops all within the separation can begin one: step down that many of those as are missing.
    """
    summits = _thin(Points.where(values, ~np.isnan(values)), lambda points: _close(points, rule))
    heights = summits.value[summits.largest_first()]
    available = summits.counts(len(values))
    offsets = np.cumsum(available) - available
    threshold, passed = np.full(len(values), np.nan), wanted.copy()
    rows = np.flatnonzero((wanted > 0) & (passed <= available))
    while len(rows):
        part, height = values[rows], heights[offsets[rows] + passed[rows] - 1]
        trial = np.max(part, axis=1, where=part < height[:, None], initial=-np.inf)
        missing = wanted[rows] - peaks_above(part, trial, rule).counts(len(rows))
        found = (missing <= 0) & np.isfinite(trial)
        threshold[rows[found]] = trial[found]
        passed[rows] += missing
        rows = rows[(missing > 0) & (passed[rows] <= available[rows])]
    return threshold


def keep_largest(peaks: Points, wanted: Integers) -> Points:
    """The `wanted` largest peaks of each sample, the earlier of a tie, still in time order."""
    return peaks.take(np.sort(peaks.largest_first()[peaks.places() < wanted[peaks.row]]))


def _close(points: Points, rule: Independence, limit: Array | float | None = None) -> Mask:
    """For each point but the last, whether the next follows within the separation."""
    gaps = np.diff(rule.ticks[points.column])
    same_sample: Mask = np.diff(points.row) == 0
    return same_sample & (gaps <= (rule.separation if limit is None else limit))


def _thin(points: Points, linked: Callable[[Points], Mask]) -> Points:
    """Drop the lower of each linked pair of neighbours, until no pair is linked."""
    while (links := linked(points)).any():
        rising = points.value[1:] > points.value[:-1]
        points = points.take(
            ~(np.append(links & rising, False) | np.append(False, links & ~rising))
        )
    return points


def _parted_by_troughs(peaks: Points, values: Array, rule: Independence) -> Points:
    flat, fraction = values.ravel(), rule.trough or 1.0

    def no_trough(points: Points) -> Mask:
        lowest = np.fmin.reduceat(flat, points.row * values.shape[1] + points.column)[:-1]
        lower = np.minimum(points.value[1:], points.value[:-1])
        # Minima come negated: between two low flows the river must rise to flow / fraction.
        limit = np.where(lower > 0, lower * fraction, lower / fraction)
        return _close(points, rule, UNRELATED) & (lowest >= limit)

    return _thin(peaks, no_trough)
