"""Maximum likelihood with intervals and thresholds (Stedinger and Cohn 1986), for any family."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from evaaccess.core.arrays import Array, Mask, Parameters
from evaaccess.core.censoring.screening import intervals_of, stand_ins, working
from evaaccess.core.censoring.years import CensoredYears, Tally
from evaaccess.core.distributions.family import Formula
from evaaccess.core.estimation import solve
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals.asymptotic import likelihood_of
from evaaccess.core.intervals.family_likelihood import FamilyLikelihood, QuantileCoordinates
from evaaccess.core.intervals.standard_form import StandardForm
from evaaccess.core.likelihood import maximise
from evaaccess.core.likelihood.differences import Stencil
from evaaccess.core.likelihood.second_peak import highest_peak, in_two_clusters
from evaaccess.core.recipe import Recipe
from evaaccess.core.sample import Sample

_SPREAD = 3.3
"""The length of the central 90% of a law, roughly, in standard deviations."""
_SLIGHT_SIGMA = -6.0
"""The position of the shape of a log-normal law whose bound is far from its values."""
_SEARCHED_AGAIN = ("gev", "glo")
"""For a second peak, as their plain `ml` is."""


@dataclass(frozen=True)
class CensoredLikelihood(FamilyLikelihood):
    """An exact value counts with its density, and an interval with its probability."""

    intervals: Tally

    @classmethod
    def of(cls, recipe: Recipe, years: CensoredYears, params: Parameters) -> CensoredLikelihood:
        """With θ measured from the law that has these parameters."""
        form = _form(recipe)

        def variable(values: Array) -> Array:
            return _in_form(form, working(recipe, values))

        guide = stand_ins(recipe, years).map(lambda values: _in_form(form, values))
        axes = QuantileCoordinates.about(form, guide, params)
        exact = Sample.of(variable(years.values)).standardised(axes.base, axes.distance)
        base, distance = axes.base[:, None], axes.distance[:, None]
        return cls(axes, exact, intervals_of(years).map(lambda x: (variable(x) - base) / distance))

    def terms(self, theta: Array) -> Array:
        return np.concatenate([super().terms(theta), self._counted(theta)], axis=-1)

    def directions(self, theta: Array, stencil: Stencil) -> Array:
        """An interval cannot move with θ as a value does, so it has the score of one such year."""
        scores = stencil.gradient(self._of_one_year, theta).swapaxes(0, 1)
        return np.concatenate([super().directions(theta, stencil), -scores], axis=-1)

    def canonical_terms(self, theta: Array) -> Array:
        return np.concatenate([super().canonical_terms(theta), self._counted(theta)], axis=-1)

    def _counted(self, theta: Array) -> Array:
        return self.intervals.count * self._of_one_year(theta)

    def _of_one_year(self, theta: Array) -> Array:
        family, law = self.coordinates.form.family, self._law(theta)
        return -_log_probability(
            self.intervals, lambda x: family.cdf(x, **law), lambda x: family.sf(x, **law)
        )


@dataclass(frozen=True, kw_only=True)
class CensoredFitted(Fitted):
    """Fits whose `values` are only the exact ones of their `years`."""

    years: CensoredYears

    @classmethod
    def beside(cls, fitted: Fitted, years: CensoredYears) -> CensoredFitted:
        parts: dict[str, Any] = vars(fitted) | {"values": Sample.of(years.values).values}
        return cls(**parts, years=years)

    def take(self, rows: Any) -> Fitted:
        some = cast("CensoredFitted", super().take(rows))
        return replace(some, years=self.years.take(np.arange(len(self))[rows]))

    def loglik(self) -> Array:
        intervals, law = intervals_of(self.years), self.law
        terms = intervals.count * _log_probability(intervals, law.cdf, law.sf)
        total: Array = super().loglik() + terms.sum(axis=1)
        return total


@likelihood_of.register
def _(fitted: CensoredFitted) -> FamilyLikelihood:
    return CensoredLikelihood.of(fitted.recipe, fitted.years, fitted.params)


def by_likelihood(recipe: Recipe, years: CensoredYears) -> Parameters:
    """For screened records. NaN where the likelihood has no peak."""
    params, found = _climb(recipe, years, plain_law(recipe, years))
    if len(rows := np.flatnonzero(~found)):
        guide = stand_ins(recipe, years.take(rows))
        start, _ = solve(replace(recipe, method="ml"), guide, np.zeros(len(rows)))
        again, found[rows] = _climb(recipe, years.take(rows), start)
        for name, value in again.items():
            params[name][rows] = value
    return {name: np.where(found, value, np.nan) for name, value in params.items()}


def _climb(recipe: Recipe, years: CensoredYears, start: Parameters) -> tuple[Parameters, Mask]:
    likelihood = CensoredLikelihood.of(recipe, years, start)
    theta, found = maximise(likelihood, likelihood.coordinates.reference.T)
    if recipe.distribution in _SEARCHED_AGAIN:
        theta = highest_peak(likelihood, theta, found & in_two_clusters(likelihood.standard))
    return likelihood.coordinates.params(theta), found


def plain_law(recipe: Recipe, years: CensoredYears) -> Parameters:
    """A start whose range holds every value, as a fit to the stand-ins need not."""
    form = _form(recipe)
    guide = stand_ins(recipe, years).map(lambda values: _in_form(form, values))
    position = np.full(len(guide), _SLIGHT_SIGMA if form.shifts and form.positive_shape else 0.0)
    if form.shifts:
        return form.law(guide.mean, _SPREAD * guide.sd, position)
    return form.law(np.zeros(len(guide)), guide.mean + _SPREAD / 2 * guide.sd, position)


def _form(recipe: Recipe) -> StandardForm:
    form = StandardForm.of(replace(recipe, method="ml"))
    assert form is not None
    return form


def _in_form(form: StandardForm, values: Array) -> Array:
    return np.log10(np.maximum(values, 0)) if form.logarithmic else values


def _log_probability(intervals: Tally, cdf: Formula, sf: Formula) -> Array:
    """From the nearer tail, which keeps the digits."""
    below = cdf(intervals.lower)
    from_above = sf(intervals.lower) - sf(intervals.upper)
    return np.log(np.where(below > 0.5, from_above, cdf(intervals.upper) - below))
