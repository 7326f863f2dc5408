"""A fit with covariates, over all the values that they took: the all-year answer of seasons."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from evaaccess.core.arrays import Array, Integers
from evaaccess.core.covariates import Trend
from evaaccess.core.covariates.design import Design
from evaaccess.core.covariates.life import Life
from evaaccess.core.covariates.quantities import Variate
from evaaccess.core.intervals.request import Request
from evaaccess.core.likelihood import Quantity
from evaaccess.core.likelihood.reduced import reduced, unreduced
from evaaccess.core.predictive import Draws
from evaaccess.core.processes.changing_peaks import life_of
from evaaccess.core.processes.mixture import Parts

_MOST_STATES = 64
"""Intervals and draws repeat the sum over the states thousands of times, so they take a sample."""
_NEWTON_STEPS = 30


@dataclass(frozen=True)
class AllYear:
    trend: Trend
    shares: Array
    """(samples, states): of the time."""
    covariates: Array
    """(samples, names, states)."""

    def parts(self) -> Parts:
        draws = Draws.of(self.trend.fitted)
        laws = life_of(draws, self.trend.terms, self.covariates).in_years(slice(None))
        return Parts(laws.recipe, laws.params, laws.threshold, laws.per_year, self.shares)

    def hazards(self, draws: Draws) -> _Weighted:
        rare = self.parts().level(np.full((len(self.shares), 1), 0.01))[:, 0]
        states, shares = _thinned(self.parts(), rare)
        path = np.take_along_axis(self.covariates, states[:, None], axis=2)
        return _Weighted(life_of(draws, self.trend.terms, path), shares)

    def level_limits(self, level: Array, hazard: Array, request: Request) -> Array:
        """(2, samples, k), for the fitted levels of these hazards."""
        found = self._limits(_Level, level, hazard, request)
        found = self.trend.fitted.recipe.backward(found, np.zeros(1))
        return found[::-1] if self.trend.fitted.recipe.flipped else found

    def hazard_limits(self, value: Array, request: Request) -> Array:
        """(2, samples, k), the greater first."""
        event = self.trend.fitted.recipe.forward(value, np.zeros(1))
        return np.exp(-self._limits(_Rarity, value, event, request))

    def _limits(self, kind: type[_Summed], level: Array, given: Array, request: Request) -> Array:
        parts = self.parts()

        def ask(design: Design, i: Integers, j: Integers) -> Quantity:
            some = parts.take(i)
            states, shares = _thinned(some, level[i, j])
            rates = np.take_along_axis(some.per_year + 0 * some.weights, states, axis=1)
            points = np.take_along_axis(self.covariates[i], states[:, None], axis=2)
            return kind(design, points, shares * rates, given[i, j])

        return self.trend.bounds(ask, ~np.isnan(level + given), request)


def _thinned(parts: Parts, level: Array) -> tuple[Integers, Array]:
    """Some of the states, and shares for them that keep the fitted hazard of `level` exact.

    They are picked half by their time and half by their hazard, at even steps in the order of it.
    """
    count = parts.weights.shape[1]
    if count <= _MOST_STATES:
        return np.broadcast_to(np.arange(count), parts.weights.shape), parts.weights
    hazard = np.nan_to_num(parts.hazard(level))
    total = np.vecdot(parts.weights, hazard)[:, None]
    stress = 1 + np.where(total > 0, hazard / total, 1)
    order = np.argsort(hazard, axis=1, kind="stable")
    passed = np.take_along_axis(np.nan_to_num(parts.weights * stress), order, axis=1).cumsum(axis=1)
    marks = np.arange(1, 2 * _MOST_STATES, 2) / _MOST_STATES
    picks = np.column_stack([np.count_nonzero(passed < mark, axis=1) for mark in marks])
    states = np.take_along_axis(order, picks.clip(max=count - 1), axis=1)
    shares = 2 / _MOST_STATES / np.take_along_axis(stress, states, axis=1)
    picked = np.vecdot(shares, np.take_along_axis(hazard, states, axis=1))[:, None]
    return states, shares * np.where(picked > 0, total / picked, 1)


@dataclass(frozen=True)
class _Weighted:
    """`Hazards` of a year that spends these shares of its time at the points of a path."""

    life: Life
    shares: Array

    @property
    def weights(self) -> Array:
        return self.life.weights

    def hazard(self, value: Array) -> Array:
        each = enumerate(self.shares.T[..., None])
        parts = (np.where(w > 0, w * self.life.in_year(j).hazard(value), 0) for j, w in each)
        return sum(parts, np.zeros(1))

    def anchors(self) -> tuple[Array, Array]:
        return self.life.anchors()

    def take(self, rows: Integers) -> _Weighted:
        return replace(self, life=self.life.take(rows), shares=self.shares[rows])


@dataclass(frozen=True)
class _Summed(Quantity):
    """A further last entry of θ, if there is one, moves the log rate."""

    design: Design
    points: Array
    """(rows, names, states)."""
    rates: Array
    """(rows, states): the events a year that each stands for."""
    given: Array

    def _laws(self, theta: Array) -> tuple[Array, Array, Array, Array]:
        """The rate, the location, the scale and the shape, each (…, states or 1, rows)."""
        theta = theta[..., None, :]
        law = self.design.law(theta, np.moveaxis(self.points, -1, 0))
        ratio = np.exp(theta[-1]) if len(theta) > self.design.size else 1.0
        return self.rates.T * ratio, law["loc"], law["scale"], law["shape"]

    def _level(self, theta: Array, hazard: Array) -> Array:
        """By Newton's method on the scale that is exact for one state, from where one is enough."""
        rates, *law = self._laws(theta)
        loc, scale, shape = law
        level = unreduced(np.log(rates / hazard), *law).max(axis=-2, keepdims=True)
        every = np.log(rates.sum(axis=-2, keepdims=True) / hazard)
        highest = unreduced(every, *law).max(axis=-2, keepdims=True)
        for _ in range(_NEWTON_STEPS):
            each = np.where(rates > 0, rates * np.exp(-reduced(level, *law)), 0)
            slope = np.where(each > 0, each / (scale + shape * (level - loc)), 0)
            total = each.sum(axis=-2, keepdims=True)
            miss = np.log(total / hazard)
            step = unreduced(miss, 0, total / slope.sum(axis=-2, keepdims=True), shape)
            level = np.fmin(level + np.nan_to_num(step), highest)
            if not (np.abs(miss) > 1e-7).any():  # That step squared the error.
                break
        solved: Array = level[..., 0, :]
        return solved


class _Level(_Summed):
    """The working variable that has the `given` hazard."""

    def value(self, theta: Array) -> Array:
        return self._level(theta, self.given)


class _Rarity(_Summed):
    """Minus the logarithm of the hazard of the `given` value."""

    limit = Variate.limit

    def value(self, theta: Array) -> Array:
        rates, *law = self._laws(theta)
        each = np.where(rates > 0, rates * np.exp(-reduced(self.given, *law)), 0)
        rarity: Array = -np.log(each.sum(axis=-2))
        return rarity

    def gap(self, theta: Array, target: Array) -> Array:
        gap: Array = np.arcsinh(
            (self.given - self._level(theta, np.exp(-target))) / self.design.factor
        )
        return gap
