"""Limits a number of standard errors either side of a centre."""

import numpy as np
from scipy.special import ndtri

from evaaccess.core.arrays import Array
from evaaccess.core.intervals.estimands import Bounds, Estimand


def normal_limits(estimand: Estimand, centre: Array, se: Array, tail: float) -> Bounds:
    """MIKE's (8.7), on the estimand's statistic. An infinite error leaves both sides open."""
    margin = -ndtri(tail) * se
    lower = np.where(np.isinf(se), -np.inf, centre - margin)
    upper = np.where(np.isinf(se), np.inf, centre + margin)
    return Bounds(lower=estimand.shown(lower), upper=estimand.shown(upper))


def with_moments(estimand: Estimand, mean: Array, se: Array, tail: float) -> Bounds:
    """The limits, and the mean and the standard error in the quantity's own units."""
    shown = Bounds(mean=estimand.shown(mean), se=se * estimand.slope(mean))
    return normal_limits(estimand, mean, se, tail) | shown
