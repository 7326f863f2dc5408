"""Peaks of a rounded record. Larger is always more extreme here.

A value that is recorded as 21 lay between 20.5 and 21.5. So the peaks over a threshold of 20 are
really those over 20.5, and a fit from 20 would give them all an excess that they never had.
"""

import numpy as np

from evaaccess.core.arrays import Array, Integers

COARSE = 0.05
"""A step below this share of the mean excess is of no account."""
TOO_COARSE = 1
"""Past this share, a few classes hold all the peaks, and no threshold makes the fit sound."""

_TIED = 0.2
"""Rounding shows by this share of peaks that repeat another."""
_FEWEST_TIED = 4
_SAME = 1e-4
"""Of the mean excess: sums and changes of units leave equal values this far apart."""


def rounding_step(peaks: Array, threshold: Array) -> Array:
    """The step to which each row of peaks is rounded, if that is `COARSE`; else 0.

    >>> whole = np.array([21, 21, 21, 21, 22, 22, 24])
    >>> rounding_step(np.array([whole, whole + np.arange(7) / 20]), np.array([20, 20]))
    array([1., 0.])
    """
    excess, gaps = mean_excess(peaks, threshold), np.diff(np.sort(peaks, axis=1), axis=1)
    tied = gaps < _SAME * excess[:, None]
    shows = tied.sum(axis=1) >= np.maximum(_TIED * (~np.isnan(gaps)).sum(axis=1), _FEWEST_TIED)
    if not shows.any():
        return np.zeros(len(peaks))
    step = np.fmin.reduce(np.where(tied, np.nan, gaps), axis=1, initial=np.inf)
    return np.where(shows & (step > COARSE * excess) & np.isfinite(step), step, 0)


def mean_excess(peaks: Array, threshold: Array) -> Array:
    mean: Array = np.nansum(peaks, axis=1) / np.count_nonzero(~np.isnan(peaks), axis=1)
    return mean - threshold


def class_edge(peaks: Array, threshold: Array, step: Array) -> Array:
    """The threshold that the peaks really passed: halfway between two recorded values."""
    lowest = np.fmin.reduce(peaks, axis=1)
    classes = np.maximum(np.ceil((lowest - threshold) / step - 0.25), 1)
    return np.where(step > 0, lowest - (classes - 0.5) * step, threshold)


def unbiased_threshold(edge: Array, step: Array, excess: Array) -> Array:
    """A little past the edge, by step² / 8σ for a mean excess σ.

    Putting exponential excesses at the middles of their classes adds step² / 12σ to their mean and
    takes step² / 24σ from their sd. This makes the two equal again, and so restores the shape.
    """
    return np.where(step > 0, edge + step * np.minimum(step / excess, 2) / 8, edge)


def nearest_count(peaks: Array, edge: Array, step: Array, wanted: Integers) -> Array:
    """`edge`, or the one above the lowest peaks if that leaves nearer to the `wanted` number."""
    higher = np.fmin.reduce(peaks, axis=1) + step / 2
    more, fewer = (np.count_nonzero(peaks > each[:, None], axis=1) for each in (edge, higher))
    return np.where((step > 0) & (wanted - fewer < more - wanted), higher, edge)


def between_classes(thresholds: Array, peaks: Array) -> Array:
    """Each row's thresholds, moved to between two classes if its peaks are rounded."""
    lowest = np.fmin.reduce(peaks, axis=1)
    step, lowest = rounding_step(peaks, lowest)[:, None], lowest[:, None]
    edges = lowest + (np.floor((thresholds - lowest) / step + 1e-6) + 0.5) * step
    excess = mean_excess(peaks, lowest[:, 0])[:, None] + step / 2
    return np.where(step > 0, unbiased_threshold(edges, step, excess), thresholds)


def dithered(excesses: Array) -> Array:
    """Rounded excesses spread over their classes, for tests that take the law to be continuous."""
    step = rounding_step(excesses, np.zeros(len(excesses)))[:, None]
    noise = np.random.default_rng(0).uniform(-0.5, 0.5, excesses.shape[1])
    return np.abs(excesses + step * noise)
