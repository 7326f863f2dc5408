"""The law that importance sampling draws from: heavy-tailed, and bent to follow a ridge."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import chdtr, fdtri, ndtri

from evaaccess.core.arrays import Array
from evaaccess.core.likelihood.differences import Stencil
from evaaccess.core.rows import Rows
from evaaccess.core.sobol import sobol

_FREEDOM = 5


@dataclass(frozen=True)
class Proposal(Rows):
    """The last entry of θ is Student's t with 2 degrees of freedom, cut off at its `bounds`.

    Given its standardised value v, the others are multivariate t about a parabola in v.
    """

    bounds: tuple[float, float]
    centre: Array
    spread: Array
    parabola: Array
    """(samples, size − 1, 3): the coefficients of 1, v and v²."""
    root: Array
    """(samples, size − 1, size − 1): of the covariance about the parabola."""

    @classmethod
    def normal(cls, bounds: tuple[float, float], mean: Array, covariance: Array) -> Proposal:
        """From a mean (samples, size) and a covariance."""
        spread = np.sqrt(covariance[:, -1, -1])
        slope = covariance[:, :-1, -1] / spread[:, None]
        parabola = np.stack([mean[:, :-1], slope, np.zeros_like(slope)], axis=-1)
        rest = covariance[:, :-1, :-1] - slope[:, None] * slope[..., None]
        return cls(bounds, mean[:, -1], spread, parabola, _cholesky(rest))

    @classmethod
    def like(cls, bounds: tuple[float, float], theta: Array, weights: Array) -> Proposal:
        """By least squares on draws (samples, size, draws), whose weights add up to 1."""
        centre = np.vecdot(theta[:, -1], weights)
        last = theta[:, -1] - centre[:, None]
        spread = np.sqrt(np.vecdot(last * last, weights))
        powers = _powers(last / spread[:, None])
        weighted = powers * weights[:, None]
        # The ridge keeps the parabola straight where few draws bear on it.
        ridge = np.diag([1e-9, 1e-9, 10]) * np.vecdot(weights, weights)[:, None, None]
        parabola = np.linalg.solve(weighted @ powers.mT + ridge, weighted @ theta[:, :-1].mT).mT
        rest = theta[:, :-1] - parabola @ powers
        return cls(bounds, centre, spread, parabola, _cholesky(rest * weights[:, None] @ rest.mT))

    @classmethod
    def through(
        cls, bounds: tuple[float, float], last: Array, others: Array, root: Array
    ) -> Proposal:
        """Spread as k values of the `last` entry are, near the `others` (samples, size − 1, k)."""
        centre, spread = (np.full(len(others), each) for each in (last.mean(), last.std()))
        powers = _powers((last[None] - last.mean()) / last.std())
        return cls(bounds, centre, spread, others @ np.linalg.pinv(powers), root)

    def draw(self, count: int, seed: int) -> tuple[Array, Array]:
        """θ (samples, size, count), and its log density but for a constant a sample."""
        uniforms, others, log_density = _points(self.root.shape[1], count, seed)
        ends = (np.array(self.bounds)[:, None] - self.centre) / self.spread
        low, high = np.sin(np.arctan(ends / np.sqrt(2)))[..., None]
        sine = low + (high - low) * uniforms
        cosine_squared = 1 - sine * sine
        v = sine * np.sqrt(2 / cosine_squared)
        last = self.centre[:, None] + self.spread[:, None] * v
        rest = self.parabola @ _powers(v) + self.root @ others
        theta = np.concatenate([rest, last[:, None]], axis=1)
        return theta, log_density + 1.5 * np.log(cosine_squared)


def _powers(v: Array) -> Array:
    return np.stack([np.ones_like(v), v, v * v], axis=1)


def _cholesky(covariance: Array) -> Array:
    """NaN where there is none."""
    return Stencil.whitened(covariance.T, 1.0).inverse.mT


@lru_cache(maxsize=8)
def _points(size: int, count: int, seed: int) -> tuple[Array, Array, Array]:
    """From a scrambled Sobol sequence: uniforms, t variables (size, count), and their density."""
    uniforms = sobol(size + 1, count, np.random.default_rng(seed))
    normal = ndtri(uniforms[1:])
    squares = (normal * normal).sum(axis=0)
    stretched = size * fdtri(size, _FREEDOM, chdtr(size, squares)) if size else squares
    log_density = -(_FREEDOM + size) / 2 * np.log1p(stretched / _FREEDOM)
    return uniforms[0], normal * np.sqrt(stretched / squares), log_density
