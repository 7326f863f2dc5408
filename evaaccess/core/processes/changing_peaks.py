"""Generalised Pareto peaks whose rate follows covariates, or whose threshold varies in time.

The sizes and the counts share no parameter, so each is fitted alone. Intervals take both.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evaaccess.core.arrays import Array, Integers, Parameters
from evaaccess.core.covariates import Terms, Trend, estimate_trend
from evaaccess.core.covariates.design import Design
from evaaccess.core.covariates.life import Life
from evaaccess.core.covariates.trend import USUAL, Interval
from evaaccess.core.estimation import estimate
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals.request import Request
from evaaccess.core.likelihood import Likelihood, Optimum, maximise
from evaaccess.core.likelihood.differences import Derivatives, Stencil
from evaaccess.core.likelihood.reduced import unreduced
from evaaccess.core.parallel import in_blocks
from evaaccess.core.predictive import Draws
from evaaccess.core.processes.counts import Counts
from evaaccess.core.processes.exposure import Exposure
from evaaccess.core.processes.likelihood import ProcessLikelihood
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status

THRESHOLD = "threshold"
"""The name of a threshold that varies. It is a covariate of the location, with the slope 1."""


@dataclass(frozen=True)
class PeakTerms(Terms):
    """`loc` is (THRESHOLD,) or empty."""

    rate: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(super().names + self.rate))

    @property
    def slopes(self) -> int:
        return len(self.scale) + len(self.rate)

    @property
    def of_rate(self) -> tuple[str, ...]:
        """The parameters of the rate."""
        return ("rate", *(f"rate_{name}" for name in self.rate))

    def parameters(self, recipe: Recipe) -> tuple[str, ...]:
        return super().parameters(recipe) + self.of_rate

    @property
    def convention(self) -> str:
        growth = " + ".join(f"rate_{name} * {name}" for name in self.rate)
        parts = super().convention, growth and f"peaks a year = rate * exp({growth})"
        return "; ".join(filter(None, parts))

    def places(self, names: tuple[str, ...]) -> list[int]:
        return [self.names.index(name) for name in names]

    def rates(self, params: Parameters, covariates: Array) -> Array:
        """(samples, k), at covariates (samples, names, k). A parameter may have k draws."""
        rate, *slopes = (params[name].reshape(len(covariates), -1) for name in self.of_rate)
        places = zip(slopes, self.places(self.rate), strict=True)
        flat = np.zeros((len(covariates), covariates.shape[2]))
        return np.exp(sum((b * covariates[:, i] for b, i in places), np.log(rate) + flat))

    def thresholds(self, fixed: Array, covariates: Array) -> Array:
        """(samples, k), or (samples, 1) for a `fixed` one."""
        return covariates[:, self.names.index(THRESHOLD)] if self.loc else fixed[:, None]


def estimate_changing_peaks(
    recipe: Recipe, terms: PeakTerms, values: Array, covariates: Array, exposure: Exposure
) -> dict[str, NDArray[Any]]:
    """Fit peaks (samples, width), each with its covariates, of which the threshold may be one."""
    fixed = exposure.threshold[:, 0]
    plain, scale, excess, own, zero = _excesses(recipe, terms, values, covariates, fixed)
    if terms.scale:
        found = estimate_trend(plain, scale, excess, own, zero)
    else:
        found = estimate(plain, excess, zero)

    def fit_rate(rows: slice) -> Parameters:
        part = Exposure(exposure.years[rows], exposure.covariates[rows], fixed[rows, None])
        counts = _counts(terms, values[rows], covariates[rows], part)
        theta, solved = maximise(counts, counts.start(), 1.0)
        return dict(
            zip(terms.of_rate, np.where(solved, counts.natural(theta), np.nan), strict=True)
        )

    status, n = found.pop("status"), found.pop("n")
    found |= in_blocks(fit_rate, len(values), values.shape[1] + exposure.years.shape[1])
    found |= _location(recipe, terms, fixed)
    sound = np.isfinite(list(found.values())).all(axis=0) & (found["rate"] > 0)
    status[~sound & (status <= Status.SUSPECT)] = Status.NO_SOLUTION
    params = {name: np.where(sound, value, np.nan) for name, value in found.items()}
    return params | {"status": status, "n": n}


@dataclass(frozen=True)
class ChangingPeaks(Trend):
    terms: PeakTerms
    exposure: Exposure

    def at(self, point: Array) -> Fitted:
        there, fitted = self._point(point)[..., None], super().at(point)
        threshold = self.terms.thresholds(self.fitted.threshold, there)[:, 0]
        rate = self.terms.rates(self.fitted.params, there)[:, 0]
        return replace(fitted, threshold=threshold, per_year=rate, fixed_count=False)

    def times(self) -> tuple[Array, Array]:
        return self.exposure.times()

    def loglik(self) -> Array:
        """Of the sizes and the times, given their number: so it compares with a plain fit's."""
        mean = self.fitted.n / self.exposure.total
        times = np.log(self.terms.rates(self.fitted.params, self.covariates) / mean[:, None])
        loglik: Array = super().loglik() + np.sum(times, axis=1, where=~np.isnan(self._values))
        return loglik

    def stationary_loglik(self) -> Array:
        fitted, terms = self.fitted, PeakTerms(loc=self.terms.loc)
        covariates = self.covariates[:, self.terms.places(terms.names)]
        params = estimate_changing_peaks(
            fitted.recipe, terms, self._values, covariates, self.exposure
        )
        simpler = replace(fitted, params=params)
        return ChangingPeaks(simpler, terms, covariates, self.exposure).loglik()

    def probability_ratio(self, value: Array, at: Array, versus: Array) -> Array:
        """Of the numbers of peaks a year."""
        return super().probability_ratio(value, at, versus) * self._rate_ratio(at, versus)

    def ratio_interval(
        self, value: Array, at: Array, versus: Array, request: Request = USUAL
    ) -> Interval:
        found, ratio = (
            super().ratio_interval(value, at, versus, request),
            self._rate_ratio(at, versus),
        )
        return found | {name: found[name] * ratio for name in ("estimate", "lower", "upper")}

    @property
    def width(self) -> int:
        return super().width + int(self.exposure.years.shape[1])

    def optimum(self, rows: Integers, counted: bool = True) -> tuple[Design, Optimum]:
        part, terms, covariates = self.fitted.take(rows), self.terms, self.covariates[rows]
        sizes = Design.of(*_excesses(part.recipe, terms, part.values, covariates, part.threshold))
        counts = _counts(terms, part.values, covariates, self.exposure.take(rows))
        rate = counts.coefficients([part.params[name] for name in terms.of_rate])
        theta = np.vstack([sizes.coefficients(part.params), rate])
        design = _RateDesign(
            **vars(sizes),
            whole=(part.recipe, terms),
            fixed=part.threshold,
            counts=replace(counts, x=counts.x[..., :0], years=counts.years[:, :0]),
            fitted_rate=rate.T,
        )
        excesses = ProcessLikelihood(sizes, sizes.x[:, 0], np.zeros_like(sizes.y))
        return design, Optimum.at(_SizesAndCounts(excesses, counts), theta)

    def _rate_ratio(self, at: Array, versus: Array) -> Array:
        return (self.at(at).per_year / self.at(versus).per_year)[:, None]


def life_of(draws: Draws, terms: Terms, path: Array) -> Life:
    return (_ChangingLife if isinstance(terms, PeakTerms) else Life)(draws, terms, path)


@dataclass(frozen=True)
class _ChangingLife(Life):
    def in_years(self, years: slice) -> Draws:
        terms, there, draws = self.terms, self.path[..., years], self.draws
        assert isinstance(terms, PeakTerms)
        threshold = terms.thresholds(draws.threshold[:, 0], there)
        rate = terms.rates(draws.params, there)
        return replace(super().in_years(years), threshold=threshold, per_year=rate)


@dataclass(frozen=True)
class _RateDesign(Design):
    """The design of the excesses, with the coefficients of the rate after its own."""

    whole: tuple[Recipe, PeakTerms]
    fixed: Array
    counts: Counts
    fitted_rate: Array

    @property
    def size(self) -> int:
        return super().size + self.counts.size

    def law(self, theta: Array, point: Array) -> Parameters:
        """The law that gives the same levels at the fitted rate as θ gives at its own."""
        recipe, terms = self.whole
        _, scale, shape = super().law(theta, point[..., terms.places(terms.scale)]).values()
        own = point[..., terms.places(terms.rate)]
        change = self.counts.log_rate(theta[super().size :], own)
        change = change - self.counts.log_rate(self.fitted_rate.T, own)
        start = recipe.origin(point[..., terms.names.index(THRESHOLD)] if terms.loc else self.fixed)
        loc = unreduced(change, start, scale, shape)
        return Parameters(loc=loc, scale=scale * np.exp(shape * change), shape=shape)

    def parameters(self, theta: Array) -> Parameters:
        recipe, terms = self.whole
        sizes = Design(**{name: getattr(self, name) for name in Design.__match_args__})
        found = sizes.parameters(theta) | _location(recipe, terms, self.fixed + 0 * theta[0])
        found |= zip(terms.of_rate, self.counts.natural(theta[sizes.size :]), strict=True)
        return {name: found[name] for name in terms.parameters(recipe)}


@dataclass(frozen=True)
class _SizesAndCounts(Likelihood):
    sizes: ProcessLikelihood
    counts: Counts
    analytic = True

    def cost(self, theta: Array) -> Array:
        first, second = self._parted(theta)
        return self.sizes.cost(first) + self.counts.cost(second)

    def derivatives(self, theta: Array, stencil: Stencil | None = None) -> Derivatives:
        first, second = self._parted(theta)
        a, b = self.sizes.derivatives(first), self.counts.derivatives(second)
        return a[0] + b[0], np.vstack([a[1], b[1]]), _diagonal(a[2].T, b[2].T).T

    def shape(self, theta: Array) -> Array:
        return self.sizes.shape(theta)

    def directions(self, theta: Array, stencil: Stencil) -> Array:
        return self.sizes.directions(self._parted(theta)[0], stencil)

    def canonical(self, theta: Array, directions: Array, stencil: Stencil) -> tuple[Array, Array]:
        """The coefficients of a Poisson regression are canonical as they stand."""
        first, second = self._parted(theta)
        parameter, jacobian = self.sizes.canonical(first, directions, stencil)
        return np.hstack([parameter, second.T]), _diagonal(jacobian, np.eye(len(second)))

    def _parted(self, theta: Array) -> tuple[Array, Array]:
        return theta[: self.sizes.design.size], theta[self.sizes.design.size :]


def _diagonal(first: Array, second: Array) -> Array:
    """Matrices (rows, size, size) with these two blocks."""
    split = first.shape[-1]
    whole = np.zeros((len(first), split + second.shape[-1], split + second.shape[-1]))
    whole[:, :split, :split], whole[:, split:, split:] = first, second
    return whole


def _excesses(
    recipe: Recipe, terms: PeakTerms, values: Array, covariates: Array, fixed: Array
) -> tuple[Recipe, Terms, Array, Array, Array]:
    """The arguments of a plain fit to the working variable's excesses."""
    thresholds = terms.thresholds(fixed, covariates)
    excess = recipe.forward(np.asarray(values, dtype=float), thresholds) - recipe.origin(thresholds)
    own, zero = covariates[:, terms.places(terms.scale)], np.zeros(len(values))
    return Recipe("gpd", "ml", peaks=True), Terms(scale=terms.scale), excess, own, zero


def _counts(terms: PeakTerms, values: Array, covariates: Array, exposure: Exposure) -> Counts:
    own = terms.places(terms.rate)
    years = exposure.years if own else exposure.total[:, None]
    in_states = exposure.covariates[:, own, : years.shape[1]]
    return Counts.of(~np.isnan(values), covariates[:, own], years, in_states)


def _location(recipe: Recipe, terms: PeakTerms, fixed: Array) -> Parameters:
    if not terms.loc:
        return {"loc": recipe.origin(fixed)}
    return {"loc": np.zeros_like(fixed), f"loc_{THRESHOLD}": recipe.origin(np.ones_like(fixed))}
