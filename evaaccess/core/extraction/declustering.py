"""Independent peaks among the exceedances of a threshold. Larger is always more extreme here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask
from evaaccess.core.extraction.extremal_index import Gaps
from evaaccess.core.extraction.points import Highest, Points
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


def peaks_of(exceedances: Points, values: Array, rule: Independence) -> Points:
    """The largest exceedance of each independent event, the earliest of a tie."""
    if not len(exceedances.row):
        return exceedances
    limit = None
    if rule.step:
        limit = rule.step * (implied_steps(exceedances, values)[exceedances.row[1:]] + 0.5)
    event = np.cumsum(np.append(False, ~_close(exceedances, rule, limit)))
    tallest = np.full(event[-1] + 1, -np.inf, dtype=values.dtype)
    np.maximum.at(tallest, event, exceedances.value)
    tops = np.flatnonzero(exceedances.value == tallest[event])
    peaks = exceedances.take(tops[np.diff(event[tops], prepend=-1) > 0])
    return peaks if rule.trough is None else _parted_by_troughs(peaks, values, rule)


def threshold_for(
    highest: Highest, values: Array, wanted: Integers, rule: Independence
) -> tuple[Array, Points]:
    """The highest observed value that at least `wanted` independent peaks exceed, or else NaN.

    With it come its exceedances. It is sought among the `highest` values, and then deeper.
    """
    threshold = _step_down(highest, values, wanted, rule)
    deeper = np.isnan(threshold) & (wanted > 0) & (highest.floor > -np.inf)
    if not deeper.any():
        return threshold, highest.points.over(threshold)
    depth = 3 * highest.count
    if deeper.mean() > 0.1:  # To pick out many samples of a grid costs more than to read all.
        return threshold_for(Highest.of(values, depth), values, wanted, rule)
    some = values[deeper]
    threshold[deeper] = threshold_for(Highest.of(some, depth), some, wanted[deeper], rule)[0]
    return threshold, Points.above(values, threshold)


def _step_down(highest: Highest, values: Array, wanted: Integers, rule: Independence) -> Array:
    """`threshold_for`, where it does not lie below the floor of the `highest`.

    Events merge as the threshold falls, so their number cannot be bisected. But only a value that
    tops all within the separation can begin one: step down that many of those as are missing.
    """
    candidates, floor = highest.points, highest.floor
    summits = _thin(candidates, lambda points: _close(points, rule))
    heights, available = summits.largest_first(), summits.counts()
    observed = candidates.in_rows(candidates.value)
    threshold, passed = np.full(len(values), np.nan), wanted.copy()
    rows = np.flatnonzero((wanted > 0) & (passed <= available))
    while len(rows):
        part, height = observed[rows], heights[rows, passed[rows] - 1]
        trial = np.full(len(values), np.nan)
        trial[rows] = np.where(part < height[:, None], part, floor[rows, None]).max(axis=1)
        missing = (wanted - peaks_of(candidates.over(trial), values, rule).counts())[rows]
        found = rows[(missing <= 0) & np.isfinite(trial[rows])]
        threshold[found] = trial[found]
        passed[rows] += missing
        rows = rows[(missing > 0) & (passed[rows] <= available[rows])]
    return threshold


def keep_largest(peaks: Points, wanted: Integers) -> Points:
    """The `wanted` largest peaks of each sample, the earlier of a tie, still in time order."""
    if (peaks.counts() <= wanted).all():
        return peaks
    largest_first = np.lexsort((-peaks.value, peaks.row))
    return peaks.take(np.sort(largest_first[peaks.places() < wanted[peaks.row]]))


def implied_steps(exceedances: Points, values: Array) -> Array:
    """The separation that each sample's extremal index implies."""
    exceeds = np.zeros(values.shape, dtype=bool)
    exceeds[exceedances.row, exceedances.column] = True
    return Gaps.of(exceeds, ~np.isnan(values)).separation()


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
