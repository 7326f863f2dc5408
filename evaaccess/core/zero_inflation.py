"""Zeros with a probability of their own, and a family for the rest (Jennings and Benson 1969).

The *hazard* of a value, minus the logarithm of the chance of passing it, is that of a year being
dry plus that of the family. The two are estimated independently, so their confidence limits are
joined by the method of variance estimates recovery (Zou and Donner 2008).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, xlogy

from evaaccess.core.arrays import Array, Parameters
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals.estimands import Bounds
from evaaccess.core.law import Law
from evaaccess.core.predictive import Draws
from evaaccess.core.solvers.together import solve_together

ZERO = "zero_probability"

Interval = Callable[[Fitted, Array], Bounds]
"""The bounds for the family alone: of the levels of periods, or the periods of values."""

_ROUNDING = 1e-12
_LEAST_HAZARD = 1e-6


@dataclass(frozen=True)
class ZeroInflatedLaw(Law):
    """Whatever the family puts below zero lies at zero too. `logpdf` is that of the rest."""

    @property
    def rest(self) -> Law:
        return Law(self.recipe, _without_zero(self.params), self.threshold)

    def logpdf(self, x: Array) -> Array:
        return np.where(x <= 0, -np.inf, self.rest.logpdf(x)) + np.log1p(-self.params[ZERO])

    def _tail(self, x: Array, upper: bool) -> Array:
        zero = self.params[ZERO]
        tail = (1 - zero) * self.rest._tail(np.maximum(x, 0), upper) + (0 if upper else zero)
        return np.where((x < 0) & ~np.isnan(tail), float(upper), tail)

    def _inverse(self, probability: Array, upper: bool) -> Array:
        zero = self.params[ZERO]
        share = (probability if upper else probability - zero) / (1 - zero)
        dry = share >= 1 - _ROUNDING if upper else share <= _ROUNDING * zero
        return np.where(dry, 0.0, np.maximum(self.rest._inverse(share.clip(0, 1), upper), 0))


@dataclass(frozen=True)
class ZeroInflatedDraws(Draws):
    @property
    def law(self) -> Law:
        return ZeroInflatedLaw(self.recipe, self.params, self.threshold)

    def anchors(self) -> tuple[Array, Array]:
        rest = _without_zero(self.params)
        return Draws(self.recipe, rest, self.threshold, self.per_year, self.weights).anchors()


@dataclass(frozen=True)
class ZeroInflatedFitted(Fitted):
    @property
    def law(self) -> Law:
        return ZeroInflatedLaw(**vars(super().law))

    @property
    def zeros(self) -> Array:
        """How many there are."""
        return np.round(self.params[ZERO] * self.n)

    @property
    def rest(self) -> Fitted:
        """The fit of the positive values, whose periods count those values alone."""
        params, values = _without_zero(self.params), positive(self.values)
        n = self.n - np.nan_to_num(self.zeros).astype(int)
        return Fitted(self.recipe, params, self.status, n, values, self.threshold, np.ones(len(n)))

    def loglik(self) -> Array:
        zero, zeros = self.params[ZERO], self.zeros
        total: Array = self.rest.loglik() + xlogy(zeros, zero) + xlogy(self.n - zeros, 1 - zero)
        return total

    def zero_quantiles(self, probability: Array) -> Array:
        """(samples, k), of the probability of zero under Jeffreys's prior."""
        zeros, n = self.zeros[:, None], self.n[:, None]
        found: Array = betaincinv(zeros + 0.5, n - zeros + 0.5, probability)
        return found

    def zero_limits(self, tail: float) -> Array:
        """(2, samples), and from 0 if none was seen (Brown, Cai and DasGupta 2001)."""
        lower, upper = self.zero_quantiles(np.array([tail, 1 - tail])).T
        zero = self.params[ZERO]
        return np.array([np.minimum(lower, zero), np.maximum(upper, zero)])

    def level_interval(self, period: Array, tail: float, interval: Interval) -> Bounds:
        """Each bound is the family's own, at a probability moved by a share of the zeros' error."""
        exceedance = self.recurrence.exceedance(period)
        dry, reach = self._dry_hazard(tail)
        rest, sides = self.rest, np.array([-1.0, 1.0])[:, None, None]
        wanted, failed = self._hazard(exceedance) - dry, np.zeros(exceedance.shape)
        # The upper bound of a level is where the lower bound of its hazard is the one wanted.
        reach = reach[::-1] * np.ones(exceedance.shape)

        def bounds(share: Array) -> tuple[Array, Array]:
            hazard = wanted + sides * share * reach
            wet = (hazard > 0) | ((sides > 0) & (wanted + reach > 0))
            hazard = np.where(wet & ~np.isnan(share), np.maximum(hazard, _LEAST_HAZARD), np.nan)
            found = interval(rest, np.hstack(list(1 / self._exceedance(hazard))))
            lower, upper, lost = (np.hsplit(found[k], 2) for k in ("lower", "upper", "failed"))
            failed[:] = np.fmax(failed, np.fmax(*lost))
            level = np.maximum([lower[0], upper[1]], 0)
            error = sides * (self._hazard(rest.law.exceedance(level)) - hazard)
            return np.where(wet, level, 0), np.where(wet, error, 0)

        ends = np.zeros(reach.shape), np.ones(reach.shape)
        share = solve_together(lambda t: t - _added(bounds(t)[1], reach), *ends, tolerance=1e-3)
        lower, upper = np.where(np.isnan(share), np.nan, bounds(share)[0])
        return Bounds(estimate=self.law.level(exceedance), lower=lower, upper=upper, failed=failed)

    def period_interval(self, value: Array, tail: float, interval: Interval) -> Bounds:
        rest, sides = self.rest, np.array([-1.0, 1.0])[:, None, None]
        value = value * np.ones((len(self), 1))
        found, own = interval(rest, np.maximum(value, 0)), rest.exceedance(np.maximum(value, 0))
        exceedances = 1 / np.array([found["lower"], found["upper"]])
        bounded = (value <= 0) & (self._hazard(own) == 0)
        limits = np.sort(self._hazard(np.where(bounded, own, exceedances)), axis=0)
        dry, reach = self._dry_hazard(tail)
        error = np.nan_to_num(sides * (limits - self._hazard(own)), nan=np.inf)
        hazard = dry + limits + sides * reach * _added(error, reach)
        hazard = np.where((value < 0) & ~np.isnan(dry), 0, hazard)
        periods = self.recurrence.period(self._exceedance(hazard))
        lower, upper = periods[:: -1 if self.recipe.lower_tail else 1]
        estimate = self.return_period(value)
        return Bounds(estimate=estimate, lower=lower, upper=upper, failed=found["failed"])

    def _dry_hazard(self, tail: float) -> tuple[Array, Array]:
        """The estimate, and the distances to its lower and upper limit."""
        hazard = -np.log1p(-self.params[ZERO])[:, None]
        return hazard, np.abs(-np.log1p(-self.zero_limits(tail))[..., None] - hazard)

    def _hazard(self, exceedance: Array) -> Array:
        return -np.log1p(-exceedance) if self.recipe.lower_tail else -np.log(exceedance)

    def _exceedance(self, hazard: Array) -> Array:
        return np.abs(np.expm1(-hazard)) if self.recipe.lower_tail else np.exp(-hazard)


def positive(values: Array) -> Array:
    return np.where(values == 0, np.nan, values)


def _added(error: Array, other: Array) -> Array:
    """The share of `other` by which it lengthens `error`, when the two add in quadrature."""
    error = np.maximum(error, 0)
    return np.where(other == 0, 0, other / (error + np.hypot(error, other)))


def _without_zero(params: Parameters) -> Parameters:
    return {name: value for name, value in params.items() if name != ZERO}
