"""How far the station's skew can be trusted beside a regional one."""

import numpy as np

from evaaccess.core.arrays import Array, Mask
from evaaccess.core.bulletin17c.covariance import SMALL_SKEW, Perception

_LONGEST = 150


def station_skew_mse(perception: Perception, theta: Array, plain: Mask) -> Array:
    """Bulletin 17B's formula, times the loss to censoring, except in the `plain` samples.

    PeakFQ counts those in which the multiple Grubbs-Beck test found outliers as uncensored.
    """
    mse = _uncensored_mse(perception.n, theta[2])
    rows = np.flatnonzero(~plain)
    if len(rows):
        part, theta = perception.take(rows), theta[..., rows]
        n = np.minimum(part.n, _LONGEST)
        loss = _skew_variance(part, theta) / _skew_variance(Perception.complete(n), theta)
        mse[..., rows] = _uncensored_mse(n, theta[2]) * loss
    return mse


def weight_factor(perception: Perception, theta: Array) -> Array:
    """The share of the record that informs the skew: PeakFQ's weighting "HWN"."""
    sensitivity, _ = perception.sensitivity_and_scatter(theta)
    share = np.linalg.det(sensitivity) / np.linalg.det(sensitivity[..., :2, :2])
    return np.where(np.abs(theta[2]) < 0.04, 1, share)


def _uncensored_mse(n: Array, skew: Array) -> Array:
    size = np.abs(skew)
    a = np.where(size <= 0.9, -0.33 + 0.08 * size, -0.52 + 0.30 * size)
    b = np.where(size <= 1.5, 0.94 - 0.26 * size, 0.55)
    mse: Array = 10 ** (a - b * np.log10(n / 10))
    return mse


def _skew_variance(perception: Perception, theta: Array) -> Array:
    small = np.abs(theta[2]) <= SMALL_SKEW
    if not small.any():
        return np.asarray(perception.covariance(theta)[0][..., 2, 2])
    both = np.stack([theta, theta], axis=1)
    both[2] = [np.where(small, end, theta[2]) for end in (-SMALL_SKEW, SMALL_SKEW)]
    below, above = perception.covariance(both)[0][..., 2, 2]
    # An interpolation would have the other sign. PeakFQ has this one, and it moves limits by 2%.
    share = (theta[2] - SMALL_SKEW) / (2 * SMALL_SKEW)
    return np.asarray(np.where(small, share * below + (1 - share) * above, above))
