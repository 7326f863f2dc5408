"""Levels, return periods and parameters, as functions of a `FamilyLikelihood`'s θ."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from evaaccess.core.arrays import Array, Mask
from evaaccess.core.intervals.estimands import Estimand
from evaaccess.core.intervals.family_likelihood import QuantileCoordinates
from evaaccess.core.intervals.standard_form import SCALES
from evaaccess.core.likelihood import Quantity
from evaaccess.core.likelihood.optimum import BARRIER_SHAPE

_LIMITING_POSITION = -20.0
"""Of a shape at which a log-normal law is normal, and a truncated Gumbel law exponential."""


@dataclass(frozen=True)
class Statistics(Quantity):
    """All k of an estimand's statistics, on a last axis: for the delta method."""

    coordinates: QuantileCoordinates
    estimand: Estimand

    def value(self, theta: Array) -> Array:
        return self.estimand.statistic(self.coordinates.params(theta), self._rate_ratio(theta))

    def _rate_ratio(self, theta: Array) -> Array | float:
        return np.exp(theta[-1]) if len(theta) > self.coordinates.reference.shape[1] else 1.0


class Profiled(Statistics):
    """An estimand with one quantity a sample, on a scale that suits the search."""

    @abstractmethod
    def shown(self, bounds: Array) -> Array:
        """From the bounds (2, samples) of `value` to those of the estimand."""

    @property
    def _upper_tail(self) -> bool:
        recipe = self.estimand.fitted.recipe
        return recipe.lower_tail == recipe.flipped

    def _level(self, theta: Array, exceedance: Array) -> Array:
        """In the standard units, and continued below the threshold, so that it has no kink."""
        family, law = self.coordinates.form.family, self.coordinates.standard_params(theta)
        level = family.isf if self._upper_tail else family.quantile
        exceedance = exceedance / self._rate_ratio(theta)
        if not (exceedance > 1).any():
            return level(exceedance, **law)
        mirrored = level(np.minimum(exceedance, 1 / exceedance), **law)
        return np.where(exceedance > 1, 2 * level(np.ones(1), **law) - mirrored, mirrored)


class ProfiledLevel(Profiled):
    def value(self, theta: Array) -> Array:
        return self._level(theta, self.estimand.argument[:, 0])

    def shown(self, bounds: Array) -> Array:
        fitted, coordinates = self.estimand.fitted, self.coordinates
        working = coordinates.form.working(coordinates.base + coordinates.distance * bounds)
        levels = fitted.recipe.backward(working, fitted.threshold)
        if fitted.recipe.peaks and not coordinates.form.shifts:
            start = fitted.law.level(np.ones(1))[:, 0]
            levels = (np.minimum if fitted.recipe.lower_tail else np.maximum)(levels, start)
        return levels[:: -1 if fitted.recipe.flipped else 1]


class ProfiledPeriod(Profiled):
    """Minus the logit of a block's exceedance; for peaks, minus its log at the fitted rate."""

    limit = 70.0
    """As far as 1e30 events."""

    def value(self, theta: Array) -> Array:
        family, law = self.coordinates.form.family, self.coordinates.standard_params(theta)
        beyond, within = (family.sf, family.cdf)[:: 1 if self._upper_tail else -1]
        event = self._event()
        odds = 1 / self._rate_ratio(theta) if self._peaks else within(event, **law)
        return np.log(odds) - np.log(beyond(event, **law))

    def gap(self, theta: Array, target: Array) -> Array:
        level = self._level(theta, self._exceedance(target).clip(max=self._commonest))
        # Compressed, so that a far target cannot swamp the event once the shape changes sign.
        gap: Array = np.arcsinh(self._event()) - np.arcsinh(level)
        return gap if self._upper_tail else -gap

    def shown(self, bounds: Array) -> Array:
        recurrence = self.estimand.fitted.recurrence
        if not (self.coordinates.form.shifts or self._upper_tail):
            bounds = np.where(self._event() <= 0, np.inf, bounds)  # No law passes its fixed origin.
        return recurrence.period(self._exceedance(bounds.T), self.estimand.annual).T

    @property
    def _peaks(self) -> bool:
        return self.estimand.fitted.recipe.peaks

    @property
    def _commonest(self) -> float:
        """A free location can put the level that is always passed at infinity."""
        return np.inf if self._peaks and not self.coordinates.form.shifts else 1 - 1e-12

    def _exceedance(self, value: Array) -> Array:
        exceedance: Array = np.exp(-value) if self._peaks else expit(-value)
        return exceedance

    def _event(self) -> Array:
        fitted, coordinates = self.estimand.fitted, self.coordinates
        event = fitted.recipe.forward(self.estimand.argument[:, 0], fitted.threshold)
        event = np.log10(event.clip(0)) if coordinates.form.logarithmic else event
        standard: Array = ((event - coordinates.base) / coordinates.distance).clip(-1e30, 1e30)
        return standard


class ProfiledParameter(Profiled):
    def value(self, theta: Array) -> Array:
        return super().value(theta)[..., 0]

    def escapes(self, theta: Array) -> Mask:
        beyond = self.coordinates.position(theta) < _LIMITING_POSITION
        return beyond & self.coordinates.form.has_limit & ~self._is(*SCALES)

    def shown(self, bounds: Array) -> Array:
        form, fitted = self.coordinates.form, self.estimand.fitted
        shape = self._is(form.shape_name)
        if form.family.gev_shape and form.shape_name:
            # It was the barrier that stopped these, and not the data.
            sign = fitted.recipe.signed(dict.fromkeys(fitted.params, np.ones(1)))[form.shape_name]
            reached = form.family.gev_shape(**fitted.params | {form.shape_name: sign * bounds})
            bounds = np.where(shape & (reached < BARRIER_SHAPE), bounds * np.inf, bounds)
        return np.where(shape & form.positive_shape, bounds.clip(0), bounds)

    def _is(self, *names: str | None) -> Mask:
        named = np.array([name in names for name in self.coordinates.form.family.parameters])
        chosen: Mask = named[self.estimand.argument[:, 0].astype(int)]
        return chosen
