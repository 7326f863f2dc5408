"""PeakFQ's confidence limits, which allow for how an estimate and its error move together.

Cohn, Lane and Stedinger (2001) give the limits, and Bulletin 17C's appendix 7 the quadrature.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from evaaccess.core.arrays import Array, Integers, Mask
from evaaccess.core.bulletin17c.covariance import SMALL_SKEW, Perception, grid
from evaaccess.core.bulletin17c.skew import station_skew_mse
from evaaccess.core.distributions import standard_pearson
from evaaccess.core.rows import Rows

_RARE = (0.2, 0.1, 0.05, 0.04, 0.025, 0.02, 0.01, 0.005, 0.002, 0.001, 0.0005, 0.0001)
EXCEEDANCES = np.sort(
    [*_RARE, 0.3, 0.4, 0.4292, 0.5, 0.5704, 0.6, 0.6667, 0.7, *(1 - np.array(_RARE))]
)
"""Those of PeakFQ's table, along which it makes the limits monotone."""

Statistic = Callable[[Array], Array]
"""From θ (3, …, rows) to k quantities (…, rows, k)."""


@dataclass(frozen=True)
class Information(Rows):
    """What the precision of a study depends on, beside θ."""

    perception: Perception
    regional_mse: Array
    """NaN if the station's skew is used."""
    regional_only: Mask
    plain: Mask
    """See `station_skew_mse`."""

    def covariance(self, theta: Array) -> tuple[Array, Mask]:
        theta = np.array([theta[0], theta[1], theta[2].clip(-1.5, 1.5)])
        covariance, solved = self.perception.covariance(theta)
        if len(rows := np.flatnonzero(~np.isnan(self.regional_mse))):
            station = station_skew_mse(
                self.perception.take(rows), theta[..., rows], self.plain[rows]
            )
            regional = self.regional_mse[rows]
            weight = np.where(self.regional_only[rows], 0, regional / (regional + station))
            factor = np.where([False, False, True], weight[..., None], 1)
            part = covariance[..., rows, :, :] * factor[..., None] * factor[..., None, :]
            part[..., 2, 2] += (1 - weight) ** 2 * regional
            covariance[..., rows, :, :] = part
        return covariance, solved


@dataclass(frozen=True)
class Quadrature(Rows):
    """A grid of estimates about each fit, and about each of those a grid of its own.

    A skew near zero has two, at ±`SMALL_SKEW`, and its limits are interpolated.
    """

    owner: Integers
    share: Array
    centre: Array
    outer: Array
    outer_weight: Array
    inner: Array
    inner_weight: Array
    unsolved: Integers
    """For each fit, how many of its covariances are only the delta method's."""

    @classmethod
    def about(cls, information: Information, theta: Array) -> Quadrature:
        small = np.abs(theta[2]) < SMALL_SKEW
        owner = np.concatenate([np.arange(len(small)), np.flatnonzero(small)])
        centre, near = theta[:, owner], small[owner]
        end = np.where(np.arange(len(owner)) < len(small), SMALL_SKEW, -SMALL_SKEW)
        share = np.where(near, (1 + centre[2] / end) / 2, 1)
        centre[2] = np.where(near, end, centre[2])
        information = information.take(owner)
        covariance, solved = information.covariance(centre)
        outer, outer_weight = grid(centre, covariance)
        covariances, each_solved = information.covariance(outer)
        unsolved = np.bincount(owner, 9.0 - solved - each_solved.sum(axis=0)).astype(int)
        return cls(owner, share, centre, outer, outer_weight, *grid(outer, covariances), unsolved)

    def limits(self, statistic: Statistic, tail: float) -> Array:
        """(2, fits, k). The statistic sees a row for each entry of `owner`."""
        y = _centred(statistic(self.outer), self.outer_weight)
        inner = _centred(statistic(self.inner), self.inner_weight)
        error = _centred(np.sqrt(_mean(inner * inner, self.inner_weight)), self.outer_weight)
        variance, together, of_error = (
            _mean(product, self.outer_weight) for product in (y * y, y * error, error * error)
        )
        slope = together / variance
        freedom = np.maximum(5, variance / 2 / (of_error - slope * together).clip(1e-12 * variance))
        t = np.multiply.outer([1, -1], special.stdtrit(freedom, tail))
        each = statistic(self.centre) + t * np.sqrt(variance) / np.maximum(0.5, 1 - slope * t)
        found = np.zeros((2, len(self.unsolved), each.shape[-1]))
        np.add.at(found.swapaxes(0, 1), self.owner, (self.share[:, None] * each).swapaxes(0, 1))
        return found

    def level_limits(self, exceedance: Array, tail: float) -> Array:
        """(2, fits, k), of logarithms. Neither limit turns back on the way out from the median."""
        asked = exceedance[..., None]
        rarer = (asked < EXCEEDANCES) & (EXCEEDANCES <= 0.5)
        commoner = (asked > EXCEEDANCES) & (EXCEEDANCES >= 0.5)
        listed = np.isclose(asked, EXCEEDANCES, rtol=1e-9, atol=0)
        needed = (rarer | commoner | listed).any(axis=(0, 1))
        table = self.limits(lambda theta: _levels(theta, EXCEEDANCES[needed]), tail)[:, :, None]
        own = np.where(listed[..., needed], table, 0).sum(axis=-1)
        if len(others := np.flatnonzero(~listed.any(axis=-1).all(axis=0))):
            wanted = exceedance[self.owner][:, others]
            own[..., others] = self.limits(lambda theta: _levels(theta, wanted), tail)
        floor = np.where(rarer[..., needed], table, -np.inf).max(axis=-1, initial=-np.inf)
        ceiling = np.where(commoner[..., needed], table, np.inf).min(axis=-1, initial=np.inf)
        return np.asarray(own.clip(floor, ceiling))


def _levels(theta: Array, exceedance: Array) -> Array:
    mean, variance, skew = theta[..., None]
    level: Array = mean + np.sqrt(variance) * standard_pearson.isf(exceedance, skew)
    return level


def _mean(values: Array, weight: Array) -> Array:
    mean: Array = np.einsum("p...k,p...->...k", values, weight)
    return mean


def _centred(values: Array, weight: Array) -> Array:
    return values - _mean(values, weight)
