"""A Poisson rate whose logarithm is linear in covariates."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Mask
from evaaccess.core.likelihood import Likelihood
from evaaccess.core.likelihood.differences import Derivatives, Stencil

_STEEPEST = 30.0
"""A slope, for a standard deviation of its covariate, on its way to infinity."""


@dataclass(frozen=True)
class Counts(Likelihood):
    """θ is the log rate at the mean covariates, and its slopes by the standardised ones."""

    x: Array
    """(samples, size, states): ones, and then each covariate less `centre`, over `spread`."""
    years: Array
    totals: Array
    """(samples, size): the sum of x over the peaks."""
    centre: Array
    spread: Array
    analytic = True

    @classmethod
    def of(cls, present: Mask, at_peaks: Array, years: Array, in_states: Array) -> Counts:
        """The covariates are (samples, names, width) `at_peaks`, and by state `in_states`."""
        shares = (years / years.sum(axis=1, keepdims=True))[:, None]
        centre = np.vecdot(shares, in_states)
        x = in_states - centre[..., None]
        spread = np.sqrt(np.vecdot(shares, x * x))
        spread[spread <= 1e-13 * np.abs(centre)] = np.nan
        x = np.concatenate([np.ones_like(shares), x / spread[..., None]], axis=1)
        sums = np.sum(at_peaks - centre[..., None], axis=2, where=present[:, None]) / spread
        return cls(x, years, np.column_stack([present.sum(axis=1), sums]), centre, spread)

    @property
    def size(self) -> int:
        return int(self.x.shape[1])

    def start(self) -> Array:
        """Exact for covariates that are normal and unrelated, as far as that can be trusted."""
        theta: Array = np.clip(self.totals.T / self.totals[:, 0], -1, 1)
        theta[0] = np.log(self.totals[:, 0] / self.years.sum(axis=1)) - (theta[1:] ** 2).sum(0) / 2
        return theta

    def cost(self, theta: Array) -> Array:
        expected = self._expected(theta).sum(axis=-1)
        total: Array = expected - np.vecdot(np.moveaxis(theta, 0, -1), self.totals)
        return total

    def derivatives(self, theta: Array, stencil: Stencil | None = None) -> Derivatives:
        hessian = (self.x * self._expected(theta)[:, None]) @ self.x.mT
        sums = hessian[:, 0]
        return sums[:, 0] - np.vecdot(theta.T, self.totals), (sums - self.totals).T, hessian.T

    def diverges(self, theta: Array) -> Mask:
        steep: Mask = np.abs(theta[1:]).max(axis=0, initial=0) > _STEEPEST
        return steep

    def log_rate(self, theta: Array, point: Array) -> Array:
        """At covariates (…, samples, names)."""
        x = np.moveaxis((point - self.centre) / self.spread, -1, 0)
        log_rate: Array = theta[0] + sum(b * each for b, each in zip(theta[1:], x, strict=True))
        return log_rate

    def natural(self, theta: Array) -> list[Array]:
        """The rate where the covariates are zero, and its logarithm's slopes in their own units."""
        slopes = [b / spread for b, spread in zip(theta[1:], self.spread.T, strict=True)]
        return [np.exp(self.log_rate(theta, np.zeros_like(self.centre))), *slopes]

    def coefficients(self, natural: list[Array]) -> Array:
        """The inverse of `natural`."""
        slopes = np.reshape(natural[1:], self.spread.T.shape)
        middle = np.log(natural[0]) + (slopes * self.centre.T).sum(axis=0)
        return np.vstack([middle, slopes * self.spread.T])

    def _expected(self, theta: Array) -> Array:
        log_rate = np.ascontiguousarray(np.moveaxis(theta, 0, -1))[..., None, :] @ self.x
        expected: Array = self.years * np.exp(log_rate[..., 0, :])
        return expected
