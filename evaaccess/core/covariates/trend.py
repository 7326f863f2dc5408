"""A batch of fits with covariates, and what can be asked of it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc

from evaaccess.core.arrays import Array, Integers, Mask
from evaaccess.core.covariates.design import Design, moved
from evaaccess.core.covariates.methods import resolve_trend
from evaaccess.core.covariates.quantities import POSITIVE, Level, LogRatio, Parameter, Variate
from evaaccess.core.covariates.regression import RegressionLikelihood
from evaaccess.core.covariates.terms import Terms
from evaaccess.core.covariates.trend_fit import estimate_trend
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals.request import Request
from evaaccess.core.law import Law
from evaaccess.core.likelihood import Optimum, Quantity, confidence_limits
from evaaccess.core.likelihood.optimum import BARRIER_SHAPE
from evaaccess.core.likelihood.poisson import with_rate
from evaaccess.core.parallel import in_blocks
from evaaccess.core.processes.exposure import Exposure
from evaaccess.core.recipe import Recipe

Interval = dict[str, Array]
"""estimate, lower, upper and failed, each (samples, k). A bound that was not found is NaN, and
`failed` counts those."""

USUAL = resolve_trend(None)


@dataclass(frozen=True)
class Trend:
    """One row a sample. A *point* is a value for each covariate: (names,) or (samples, names)."""

    fitted: Fitted
    """Its `params` include the slopes, so its law is to be had only through `at`."""
    terms: Terms
    covariates: Array
    """(samples, names, width), beside `fitted.values`."""

    @classmethod
    def of(
        cls,
        recipe: Recipe,
        terms: Terms,
        values: Array,
        covariates: Array,
        threshold: Array | float = np.nan,
        years: Array | float | None = None,
    ) -> Trend:
        """Fit annual blocks, or, given `years`, the peaks above a fixed threshold."""
        terms.check(recipe)
        thresholds = np.full(len(values), threshold, dtype=float)
        covariates = np.broadcast_to(covariates, (len(values), len(terms.names), values.shape[1]))
        params = estimate_trend(recipe, terms, values, covariates, thresholds)
        status, n = params.pop("status"), params.pop("n")
        per_year = np.ones(len(values)) if years is None else n / years
        fitted = Fitted(recipe, params, status, n, values, thresholds, per_year, years is None)
        return cls(fitted, terms, covariates)

    def at(self, point: Array) -> Fitted:
        """The stationary law at a point, each observation carried there at its own probability."""
        recipe, threshold = self.fitted.recipe, self.fitted.threshold[:, None]
        then, now = (
            self._law(self.covariates).params,
            self._law(self._point(point)[..., None]).params,
        )
        z = (recipe.forward(self._values, threshold) - then["loc"]) / then["scale"]
        values = recipe.backward(now["loc"] + now["scale"] * z, threshold)
        return replace(self.fitted, params={k: v[:, 0] for k, v in now.items()}, values=values)

    def sample_at(self, point: Array) -> Fitted:
        """As `at`, where that is the law of the observations themselves."""
        return self.at(point)

    def loglik(self) -> Array:
        terms = np.where(np.isnan(self._values), 0, self._law(self.covariates).logpdf(self._values))
        return np.where(np.isnan(self.fitted.params["scale"]), np.nan, terms.sum(axis=1))

    def times(self) -> tuple[Array, Array]:
        """The states that the covariates were in: each one's share of the time, and its values."""
        present = ~np.isnan(self._values)
        return Exposure.of(present * 1.0, self.covariates, self._values).times()

    def stationary_loglik(self) -> Array:
        return Fitted.of(self.fitted.recipe, self.fitted.values, self.fitted.threshold).loglik()

    def optimum(self, rows: Integers, counted: bool = True) -> tuple[Design, Optimum]:
        """Of some samples. A random number of peaks is `counted` as one more parameter."""
        part = self.fitted.take(rows)
        design = Design.of(
            part.recipe, self.terms, part.values, self.covariates[rows], part.threshold
        )
        optimum = Optimum.at(RegressionLikelihood(design), design.coefficients(part.params))
        return design, with_rate(optimum, design.n) if counted and not part.fixed_count else optimum

    def likelihood_ratio(self) -> dict[str, Array]:
        """The test against the stationary fit; NaN where either has no solution."""
        statistic = np.maximum(2 * (self.loglik() - self.stationary_loglik()), 0)
        df = np.full(len(statistic), float(self.terms.slopes))
        return {"statistic": statistic, "df": df, "p_value": chdtrc(df, statistic)}

    def probability_ratio(self, value: Array, at: Array, versus: Array) -> Array:
        """Infinite where the value is impossible at `versus`, and NaN where it is so at both."""
        return self.at(at).exceedance(value) / self.at(versus).exceedance(value)

    def level_interval(
        self,
        period: Array,
        at: Array,
        request: Request = USUAL,
        annual: bool = False,
    ) -> Interval:
        there, point = self.at(at), self._point(at)
        chance = there.recurrence.exceedance(period, annual)
        estimate = there.law.level(chance)
        variate = -np.log(-np.log1p(-chance) if self._maxima else chance)
        found = self.bounds(
            lambda design, i, j: Level(design, point[i], variate[i, j]),
            ~np.isnan(estimate),
            request,
        )
        if not self._maxima:  # Peaks tell nothing short of their threshold.
            found = np.maximum(found, there.params["loc"][:, None])
        found = there.recipe.backward(found, there.threshold[:, None])
        return interval_of(estimate, found[::-1] if there.recipe.flipped else found)

    def period_interval(
        self,
        value: Array,
        at: Array,
        request: Request = USUAL,
        annual: bool = False,
    ) -> Interval:
        there, point, event = self.at(at), self._point(at), self._working(value)
        estimate = there.return_period(value, annual)
        found = self.bounds(
            lambda design, i, j: Variate(design, point[i], event[i, j]),
            ~np.isnan(estimate),
            request,
        )
        chance = -np.expm1(-np.exp(-found)) if self._maxima else np.exp(-found)
        return interval_of(estimate, there.recurrence.period(chance, annual))

    def ratio_interval(
        self, value: Array, at: Array, versus: Array, request: Request = USUAL
    ) -> Interval:
        """Where the value is impossible at both points, the bounds are 0 and infinity."""
        here, there, event = self._point(at), self._point(versus), self._working(value)
        now, then = self.at(at).exceedance(value), self.at(versus).exceedance(value)
        estimate = now / then
        found = self.bounds(
            lambda design, i, j: LogRatio(design, here[i], there[i], event[i, j]),
            ~np.isnan(estimate),
            request,
        )
        found[:, (now == 0) & (then == 0)] = [[-np.inf], [np.inf]]
        return interval_of(estimate, np.exp(found))

    def parameter_interval(self, request: Request = USUAL) -> Interval:
        """A column for each of `terms.parameters`. A fixed location is its own bounds."""
        recipe = self.fitted.recipe
        names = self.terms.parameters(recipe)
        estimate = np.stack([self.fitted.params[name] for name in names], axis=1)
        found = self.bounds(lambda design, i, j: Parameter(design, j), ~np.isnan(estimate), request)
        logged = [name in POSITIVE for name in names]
        bounds, middle = found[..., logged], estimate[:, logged]
        if request.method == "delta":  # Symmetric in the scale, as standard errors are quoted.
            found[..., logged] = middle * (1 + bounds - np.log(middle))
        else:
            found[..., logged] = np.exp(bounds)
            found[0, (found[0] < BARRIER_SHAPE) & (np.array(names) == "shape")] = -np.inf
        signs = np.concatenate(list(recipe.signed(dict.fromkeys(names, np.ones(1))).values()))
        return interval_of(signs * estimate, np.where(signs < 0, -found[::-1], found))

    @property
    def width(self) -> int:
        """How many terms a sample's likelihood has."""
        width: int = self.fitted.values.shape[1]
        return width

    @property
    def _maxima(self) -> bool:
        return self.fitted.recipe.distribution != "gpd"

    @property
    def _values(self) -> Array:
        return np.asarray(self.fitted.values, dtype=float)

    def _point(self, point: Array) -> Array:
        shape = len(self.fitted), len(self.terms.names)
        return np.broadcast_to(np.asarray(point, dtype=float), shape)

    def _working(self, value: Array) -> Array:
        value = value * np.ones((len(self.fitted), 1))
        return self.fitted.recipe.forward(value, self.fitted.threshold[:, None])

    def _law(self, covariates: Array) -> Law:
        fitted = self.fitted
        loc, scale = moved(self.terms, fitted.params, covariates)
        shape = {"shape": fitted.params["shape"][:, None]} if "shape" in fitted.params else {}
        return Law(fitted.recipe, {"loc": loc, "scale": scale} | shape, fitted.threshold[:, None])

    def bounds(
        self, ask: Callable[[Design, Integers, Integers], Quantity], wanted: Mask, request: Request
    ) -> Array:
        """(2, samples, k). `ask` makes the quantity for some samples i and columns j."""
        entries = np.flatnonzero(wanted)

        def work(block: slice) -> dict[str, Array]:
            i, j = np.divmod(entries[block], wanted.shape[1])
            design, optimum = self.optimum(i, counted=request.method != "profile")
            limits = confidence_limits(optimum, ask(design, i, j), request.method, request.tail)
            return {"limits": limits.T}

        found = np.full((2, *wanted.shape), np.nan)
        if wanted.any():
            found[:, wanted] = in_blocks(work, len(entries), 2 * self.width)["limits"].T
        return found


def interval_of(estimate: Array, found: Array) -> Interval:
    failed = np.where(np.isnan(estimate), np.nan, np.isnan(found).sum(axis=0))
    return Interval(estimate=estimate, lower=found[0], upper=found[1], failed=failed)
