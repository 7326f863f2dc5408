"""The covariance of the expected moments (Cohn, Lane and Stedinger 2001), as PeakFQ finds it.

θ has shape (3, …, samples), and matrices stand on the two last axes.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np

from evaaccess.core.arrays import Array, Mask
from evaaccess.core.bulletin17c.partial_moments import partial_moments
from evaaccess.core.censoring.years import Tally
from evaaccess.core.rows import Rows

SMALL_SKEW, _LARGE_SKEW = 0.06324555, 1.41
"""PeakFQ keeps the size of the skew between these, wherever it needs a covariance."""

_SIGNS = np.array(list(product((-1.0, 1.0), repeat=3))).T
_POWERS = np.arange(1, 4)
_SUMS = _POWERS[:, None] + _POWERS
_TRIANGLE = np.tril_indices(3)
_NUDGE = 1e-5


@dataclass(frozen=True)
class Perception(Rows):
    """How many years a record has, and the tails in which some would have seen no exact value."""

    n: Array
    blind: Tally

    @classmethod
    def of(cls, lower: Array, upper: Array, known: Mask) -> Perception:
        """From the logarithms of each year's thresholds of perception."""
        endless = np.full(lower.shape, np.inf)
        starts, ends = np.hstack([-endless, upper]), np.hstack([lower, endless])
        blind = Tally.of(starts, ends, np.hstack([known, known]) & (starts < ends))
        return cls(known.sum(axis=1).astype(float), blind)

    @classmethod
    def complete(cls, n: Array) -> Perception:
        return cls(n, Tally(*np.empty((3, len(n), 0))))

    def sensitivity_and_scatter(self, theta: Array) -> tuple[Array, Array]:
        """In standard units: how the moment equations change with θ, and their covariance."""
        mean, sd, skew = theta[0][..., None], np.sqrt(theta[1])[..., None], theta[2][..., None]
        ends = [(end - mean) / sd for end in (self.blind.lower, self.blind.upper)]
        skews = np.array([skew, skew + _NUDGE, skew - _NUDGE])
        moments, density = partial_moments(ends[0], ends[1], skews, 6)
        moments = np.moveaxis(moments, 0, -1)
        m, k = moments[0], np.arange(4)
        powers = np.nan_to_num(ends, posinf=0, neginf=0)[..., None] ** np.arange(5)
        edges = np.subtract(*(density[:, 0, ..., None] * powers))
        by_mean, by_sd = k * m[..., k - 1] + edges[..., :4], k * m[..., :4] + edges[..., 1:]
        by_skew = (moments[1] - moments[2])[..., :4] / (2 * _NUDGE)
        slopes = np.stack([by_mean, by_sd / 2, by_skew], axis=-1)
        expected = np.where(m[..., :1] > 1e-280, m[..., 1:4] / m[..., :1], 0)[..., None]
        share = (self.blind.count / self.n[:, None])[..., None, None]
        imputed = (share * (slopes[..., 1:, :] - expected * slopes[..., :1, :])).sum(axis=-3)
        unseen = (share * (m[..., _SUMS] - expected * m[..., None, 1:4])).sum(axis=-3)
        whole = _whole_moments(theta[2])
        scatter = whole[..., _SUMS] - whole[..., 1:4, None] * whole[..., None, 1:4] - unseen
        return _raw_by_theta(theta[2]) - imputed, scatter

    def covariance(self, theta: Array) -> tuple[Array, Mask]:
        """Of the estimates of θ, and whether its equation had a solution.

        It is the one whose `grid` gives the raw moments their asymptotic covariance. Without a
        solution it is the delta method's.
        """
        skew = np.where(theta[2] < 0, -1, 1) * np.abs(theta[2]).clip(SMALL_SKEW, _LARGE_SKEW)
        sensitivity, scatter = self.sensitivity_and_scatter(np.array([theta[0], theta[1], skew]))
        influence = _raw_by_theta(skew) @ _inverse(sensitivity)
        of_raw = influence @ scatter @ influence.mT / self.n[:, None, None]
        standard, solved = _matched(of_raw.reshape(-1, 3, 3), theta[2].ravel())
        unit = np.stack([np.sqrt(theta[1]), theta[1], np.ones_like(skew)], axis=-1)
        found = standard.reshape(of_raw.shape) * unit[..., None] * unit[..., None, :]
        return found, solved.reshape(skew.shape)


def grid(theta: Array, covariance: Array) -> tuple[Array, Array]:
    """Eight points (3, 8, …) with this mean and covariance, and their weights (8, …)."""
    return _grid(theta, _factor(covariance))


def _factor(s: Array) -> Array:
    """Cholesky's factor in the order variance, mean, skew: its six entries, row by row."""
    a = np.sqrt(s[..., 1, 1])
    b, d = s[..., 0, 1] / a, s[..., 1, 2] / a
    c = np.sqrt(s[..., 0, 0] - b * b)
    e = (s[..., 0, 2] - b * d) / c
    return np.array([a, b, c, d, e, np.sqrt(s[..., 2, 2] - d * d - e * e)])


def _grid(theta: Array, factor: Array) -> tuple[Array, Array]:
    """Two-point Gaussian rules: a gamma law's for the variance, a normal's for the others."""
    a, b, c, d, e, f = factor
    first, second, third = _SIGNS.reshape(3, 8, *[1] * a.ndim)
    shape = np.minimum((theta[1] / a) ** 2, 160)
    root = np.sqrt(shape + 1)
    node = (1 + first * root) / np.sqrt(shape)
    mean, skew = theta[0] + b * node + c * second, theta[2] + d * node + e * second + f * third
    return np.array([mean, theta[1] + a * node, skew]), (1 - first / root) / 8


def _matched(of_raw: Array, skew: Array) -> tuple[Array, Mask]:
    """Newton's method on the Cholesky factor, from the delta method's, in standard units."""
    back = _inverse(_raw_by_theta(skew))
    delta = back @ of_raw @ back.mT
    factor, target = _factor(delta), _factor(of_raw)
    rows, solved = np.arange(len(skew)), np.zeros(len(skew), dtype=bool)
    for _ in range(25):
        trials = factor[:, None, rows] + 1e-7 * np.eye(6, 7, 1)[..., None]
        misses = _factor(_raw_covariance(trials, skew[rows])) - target[:, None, rows]
        misses = misses.transpose(2, 0, 1)
        miss, jacobian = misses[..., :1], (misses[..., 1:] - misses[..., :1]) / 1e-7
        solved[rows] = np.abs(miss).max(axis=(1, 2)) < 1e-8
        going = ~solved[rows] & (np.abs(np.linalg.det(np.nan_to_num(jacobian))) > 1e-12)
        going &= np.isfinite(misses).all(axis=(1, 2))
        rows = rows[going]
        if not len(rows):
            break
        step = np.linalg.solve(jacobian[going], miss[going])[..., 0].T
        # No step takes more than half off the diagonal, which must stay positive.
        excess = (2 * step[[0, 2, 5]] / factor[[0, 2, 5]][:, rows]).max(axis=0)
        factor[:, rows] -= step / excess.clip(1)
    lower = np.zeros_like(delta)
    lower[:, _TRIANGLE[0], _TRIANGLE[1]] = factor.T
    lower = lower[:, [1, 0, 2]]
    return np.where(solved[:, None, None], lower @ lower.mT, delta), solved


def _raw_covariance(factor: Array, skew: Array) -> Array:
    centre = np.array([np.zeros_like(skew), np.ones_like(skew), skew])
    (mean, variance, skews), weight = _grid(centre, factor)
    third = (skews * np.sqrt(variance) + 3 * mean) * variance + mean * mean * mean
    raw = np.array([mean, variance + mean * mean, third])
    raw -= (weight * raw).sum(axis=1, keepdims=True)
    covariance: Array = np.einsum("ip...,jp...->...ij", weight * raw, raw)
    return covariance


def _whole_moments(skew: Array) -> Array:
    moments = [np.ones_like(skew), np.zeros_like(skew)]
    for k in range(1, 6):
        moments.append(k * (moments[k - 1] + skew / 2 * moments[k]))
    return np.stack(moments, axis=-1)


def _raw_by_theta(skew: Array) -> Array:
    """The Jacobian of the first three raw moments, at mean 0 and variance 1."""
    jacobian = np.tile(np.eye(3), (*skew.shape, 1, 1))
    jacobian[..., 2, 0], jacobian[..., 2, 1] = 3, 1.5 * skew
    return jacobian


def _inverse(matrix: Array) -> Array:
    """NaN for a singular matrix, where NumPy's raises for the whole batch."""
    regular = (np.abs(np.linalg.det(np.nan_to_num(matrix))) > 1e-200)[..., None, None]
    return np.where(regular, np.linalg.inv(np.where(regular, matrix, np.eye(3))), np.nan)
