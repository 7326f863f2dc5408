"""Plotting positions under thresholds of perception (Hirsch and Stedinger 1987)."""

import numpy as np

from evaaccess.core.arrays import Array
from evaaccess.core.censoring.years import CensoredYears


def plotted_values(years: CensoredYears) -> Array:
    """Where each detected flood is drawn, and NaN for a year that stayed below its threshold.

    An interval stands at its geometric mean, or at its lower bound if it is open above.
    """
    lower, upper = years.lower, years.upper
    with np.errstate(invalid="ignore"):
        middle = np.where(lower > 0, np.sqrt(lower * upper), (lower + upper) / 2)
    value = np.where(years.exact | (upper == np.inf), lower, middle)
    below = ~years.exact & ((upper <= years.perception_lower) | (lower == -np.inf))
    return np.where(below | (value < years.perception_lower), np.nan, value)


def hirsch_stedinger(years: CensoredYears, a: float = 0.0) -> tuple[Array, Array]:
    """The exceedance probability of each detected flood, and that of each year's threshold.

    Between two thresholds the floods share out a probability by (i − a)/(count + 1 − 2a).
    """
    value = plotted_values(years)
    detected = ~np.isnan(value)
    thresholds = np.where(years.known, years.perception_lower, np.nan)
    thresholds = np.where(detected, thresholds, np.fmax(thresholds, _closed(years.upper)))
    rank = np.argsort(np.argsort(np.where(detected, -value, np.inf), axis=1, kind="stable"), axis=1)
    flood, of_threshold = np.full((2, *value.shape), np.nan)
    above, ceiling = np.zeros((len(value), 1)), np.full((len(value), 1), np.inf)
    while (left := thresholds < ceiling).any():
        floor = np.where(left, thresholds, -np.inf).max(axis=1, keepdims=True)
        between = (value >= floor) & (value < ceiling)
        under = (thresholds <= floor) & ~(value >= floor)
        count, higher, fewer = (
            mask.sum(axis=1, keepdims=True) for mask in (between, value >= ceiling, under)
        )
        share = (1 - above) * count / np.maximum(count + fewer, 1)
        place = (rank - higher + 1 - a) / np.maximum(count + 1 - 2 * a, 1e-9)
        flood = np.where(between, above + share * place, flood)
        above, ceiling = above + share, floor
        of_threshold = np.where(left & (thresholds == floor), above, of_threshold)
    return flood, of_threshold


def _closed(bound: Array) -> Array:
    return np.where(np.isinf(bound), np.nan, bound)
