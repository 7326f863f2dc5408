"""The likelihood of a Poisson process whose annual maximum is a GEV (Coles 2001, 3.5 and 7.5).

With y the reduced variate, e⁻ʸ peaks a year pass a level. Each peak costs
log(scale) + (1 + shape)·y, and each level that was watched costs e⁻ʸ for every year of it. The
r largest watch a block's lowest rank for that block, and a point process watches its threshold.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from evaaccess.core.arrays import Array, Mask, Parameters
from evaaccess.core.covariates.design import Design
from evaaccess.core.covariates.regression import Density, RegressionLikelihood, standardised
from evaaccess.core.covariates.trend_fit import estimates, rough_slopes
from evaaccess.core.likelihood import maximise
from evaaccess.core.likelihood.reduced import reduced, stretched, unreduced


@dataclass(frozen=True)
class ProcessLikelihood(RegressionLikelihood):
    """A column of the design is a peak, a level that was watched, or both."""

    peak: Array
    """(samples, width): 1 for a peak, else 0."""
    watched: Array
    """(samples, width): for how many years, or blocks."""

    def terms(self, theta: Array) -> Array:
        y, log_scale = variates(self.design, theta)
        density = np.where(np.isinf(y), np.inf, (1 + self.shape(theta)[..., None]) * y + log_scale)
        passing = np.where(self.watched > 0, self.watched * np.exp(-y), 0)
        return np.where(self.peak > 0, density, 0) + passing

    def density(self, z: Array, shape: Array) -> Density:
        peak, watched = self.peak, self.watched
        if not self.design.has_shape:
            e = watched * np.exp(-z)
            total = np.vecdot(peak, z) + e.sum(axis=1)
            return Density(total, peak - e, e, z, total, total, z)
        xi = shape[:, None]
        stretch = xi * z
        if stretch.min(initial=0) <= -1:  # Nothing passes a level beyond the end of the range.
            never = (stretch <= -1) & (z > 0) & (peak == 0)
            z, watched = np.where(never, 0, z), np.where(never, 0, watched)
        grown, log = stretched(z, shape)
        y, y_z = log / xi, 1 / grown
        ratio = z * y_z
        y_s, e = (ratio - y) / xi, watched * np.exp(-y)
        by_y, e_s = peak * (1 + xi) - e, e * y_s
        sum_y, through_y, spare = np.vecdot(peak, y), np.vecdot(by_y, y_s), by_y * ratio
        bent = (2 * through_y + np.vecdot(spare, ratio)) / shape
        return Density(
            total=(1 + shape) * sum_y + e.sum(axis=1),
            by_z=by_y * y_z,
            by_zz=(e - xi * by_y) * y_z**2,
            by_zs=(peak + e_s - spare) * y_z,
            total_s=sum_y + through_y,
            total_ss=2 * np.vecdot(peak, y_s) + np.vecdot(e_s, y_s) - bent,
            drift=y_s,
        )

    def loglik(self, params: Parameters, values: Array) -> Array:
        """In the units of the peaks' `values`."""
        design, power = self.design, self.design.recipe.power
        cost = self.cost(design.coefficients(params)) + design.n * np.log(design.factor)
        raising = np.nansum(np.log(power * values ** (power - 1)), axis=1)
        loglik: Array = raising - cost
        return loglik

    def solve(self, floor: Array) -> tuple[Parameters, Mask]:
        """`floor` is the working variable that each peak had to pass."""
        design, width = self.design, floor.shape[1]
        excess = design.y[:, :width] - (floor - design.shift[:, None]) / design.factor[:, None]
        excess = np.where(excess > 1e-9, excess, 0)
        start = self._gumbel_start(excess)
        theta, solved = maximise(self, self._shaped(start, excess) if design.has_shape else start)
        again = np.flatnonzero(~solved)
        if len(again):  # The range may have ended too soon, or a long step passed a maximum.
            theta[:, again], solved[again] = maximise(self.take(again), start[:, again], 0.15, 200)
        return estimates(self, theta, solved, self.peak)

    def _gumbel_start(self, excess: Array) -> Array:
        """The process that has the peaks' number and mean excess. Its range has no end."""
        design, width, count = self.design, excess.shape[1], np.count_nonzero(excess, axis=1)
        theta = rough_slopes(replace(design, y=design.y[:, :width], x=design.x[..., :width]))
        scale = np.where(count > 2, excess.sum(axis=1) / count, np.sqrt(6) / np.pi)
        theta[len(design.loc_columns)] = np.log(scale)
        z = np.where(self.watched > 0, standardised(design, theta).z, np.inf)
        lowest = z.min(axis=1)
        expected = np.vecdot(self.watched, np.exp(lowest[:, None] - z))
        theta[0] = scale * (lowest + np.log(design.n / expected))
        return theta

    def _shaped(self, gumbel: Array, excess: Array) -> Array:
        """With the generalised Pareto's shape by moments, and the same rate and mean excess."""
        first, count = len(self.design.loc_columns), np.count_nonzero(excess, axis=1)
        scale, log_rate = np.exp(gumbel[first]), np.log(self.design.n / self.watched.sum(axis=1))
        shape = (1 - 1 / (np.vecdot(excess, excess) / (count * scale**2) - 1)) / 2
        shape = np.where(count > 2, shape.clip(-0.7 * scale / excess.max(axis=1), 0.3), 0)
        theta = gumbel.copy()
        theta[0] = unreduced(log_rate, gumbel[0] - scale * log_rate, scale * (1 - shape), shape)
        theta[first] += np.log1p(-shape) + shape * log_rate
        theta[-1] = shape
        return theta


def variates(design: Design, theta: Array) -> tuple[Array, Array]:
    """(…, samples, width): each column's reduced variate, and the logarithm of its scale."""
    locs, scales, shape = design.split(theta)
    loc, log_scale = (
        (np.moveaxis(slopes, 0, -1)[..., None, :] @ design.x[:, columns])[..., 0, :]
        for slopes, columns in ((locs, design.loc_columns), (scales, design.scale_columns))
    )
    if design.terms.loc_scale:  # The location grows with the scale, about its true zero.
        zero = (design.shift / design.factor)[:, None]
        loc = (zero + loc) * np.exp(log_scale - scales[0, ..., None]) - zero
    return reduced(design.y, loc, np.exp(log_scale), shape[..., None]), log_scale


def with_levels(design: Design, levels: Array, covariates: Array) -> Design:
    """With further columns, for levels of the working variable, that `n` does not count."""
    y = (levels - design.shift[:, None]) / design.factor[:, None]
    x = (covariates - design.centre[..., None]) / design.spread[..., None]
    x = np.concatenate([np.ones_like(y)[:, None], x], axis=1)
    return replace(design, y=np.hstack([design.y, y]), x=np.concatenate([design.x, x], axis=2))
