"""Confidence limits from a likelihood (Coles 2001, section 2.6)."""

import numpy as np
from scipy.special import ndtri

from evaaccess.core.arrays import Array
from evaaccess.core.likelihood.interface import Quantity
from evaaccess.core.likelihood.modified_root import TangentModel
from evaaccess.core.likelihood.optimum import Optimum
from evaaccess.core.likelihood.profile import profile_bound

LIKELIHOOD_METHODS = ("modified_profile", "profile", "delta")


def confidence_limits(optimum: Optimum, quantity: Quantity, method: str, tail: float) -> Array:
    """(2, rows): the limits that each leave out `tail`. Infinite if open, and NaN if not found."""
    theta, count = optimum.theta, len(optimum.least)
    radius = np.full(count, -ndtri(tail))
    if method == "delta":
        return _delta(optimum.sandwich(), quantity, radius[0])
    if optimum.likelihood.composite:
        if method == "modified_profile":
            raise ValueError(
                "modified_profile needs a full likelihood, and this one is composite. "
                "Use profile or delta."
            )
        # For one quantity, the deviance is χ² times the ratio of the two variances.
        centre = np.clip(quantity.value(theta), -quantity.limit, quantity.limit)
        slope = optimum.stencil.gradient(lambda near: quantity.gap(near, centre), theta)
        radius *= optimum.sandwich().standard_error(slope) / optimum.standard_error(slope)
    twice, side = np.tile(np.arange(count), 2), np.repeat([-1.0, 1.0], count)
    tangent = TangentModel.at(optimum).take(twice) if method == "modified_profile" else None
    found = profile_bound(optimum.take(twice), quantity.take(twice), side, radius[twice], tangent)
    return found.reshape(2, count)


def _delta(optimum: Optimum, quantity: Quantity, radius: float) -> Array:
    """Both limits are open at or beside an infinite estimate. A row may have several values."""
    estimate = quantity.value(optimum.theta)
    slope = optimum.stencil.gradient(quantity.value, optimum.theta)
    margin = radius * optimum.standard_error(slope)
    curved = np.isfinite(optimum.covariance[:, 0, 0])
    unbounded = np.isinf(estimate) | (~np.isfinite(slope).all(axis=0).T & curved).T
    lower, upper = estimate - margin, estimate + margin
    return np.array([np.where(unbounded, -np.inf, lower), np.where(unbounded, np.inf, upper)])
