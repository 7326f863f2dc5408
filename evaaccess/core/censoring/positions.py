"""Plotting positions under thresholds of perception (Hirsch and Stedinger 1987)."""

import numpy as np

from evaaccess.core.arrays import Array
from evaaccess.core.censoring.years import CensoredYears
from evaaccess.core.order_statistics.positions import (
    BY_DISTRIBUTION,
    Positions,
    checked,
    position_of,
)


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


def ranked_years(years: CensoredYears, lower_tail: bool, a: float) -> dict[str, Array]:
    """Each detected value, ascending and then NaN, with its "place" among the years and its
    non-exceedance "probability".

    Minima whose other years are "greater than", as in a history of droughts, are mirrored.
    """
    unending = ((years.upper == np.inf) & years.known).any(axis=1) & ~years.open_below.any(axis=1)
    mirror = (lower_tail & unending)[:, None]
    bounds = np.array([years.lower, years.upper, years.perception_lower, years.perception_upper])
    lower, upper, floor, ceiling = np.where(mirror, -bounds[[1, 0, 3, 2]], bounds)
    turned = CensoredYears(lower, upper, floor, ceiling, years.gauged)
    value, exceedance = plotted_values(turned), hirsch_stedinger(turned, a)[0]
    value, probability = np.where(mirror, [-value, exceedance], [value, 1 - exceedance])
    place = np.argsort(probability, axis=1)
    value, probability = (np.take_along_axis(each, place, axis=1) for each in (value, probability))
    return {"place": place.astype(float), "value": value, "probability": probability}


def offset_of(positions: Positions) -> float:
    """The a of `hirsch_stedinger`. The usual "median" has none, and becomes PeakFQ's Weibull."""
    positions = checked(positions)
    if positions == "median":
        return 0.0
    if positions not in BY_DISTRIBUTION and positions != "lepore":
        first, last = position_of(np.array([1.0, 9.0]), np.array([9.0]), positions, "gumbel")
        if np.isclose(first, 1 - last):
            return float((1 - 10 * first) / (1 - 2 * first))
    raise ValueError(
        f"A censored record has no {positions!r} positions: they must be (i − a)/(n + 1 − 2a). "
        'Use "weibull", "gringorten" or a pair (a, a).'
    )
