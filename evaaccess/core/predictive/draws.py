"""Weighted draws of a model's parameters, and the hazard under each."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Protocol, Self

import numpy as np

from evaaccess.core.arrays import Array, Integers, Parameters
from evaaccess.core.fitted import Fitted
from evaaccess.core.law import Law
from evaaccess.core.recipe import Recipe
from evaaccess.core.recurrence import Recurrence

USUAL_COUNT = 4096
"""Of draws. A power of two, as quasi-random points need."""


class Hazards(Protocol):
    """All that a predictive answer needs of a model."""

    @property
    def weights(self) -> Array:
        """(samples, draws). A row adds up to 1, or is NaN."""

    def hazard(self, value: Array) -> Array:
        """(samples, draws): minus the log of the chance that a year does not pass each value."""

    def anchors(self) -> tuple[Array, Array]:
        """A typical extreme of each sample, and a typical step to a rarer one."""

    def take(self, rows: Integers) -> Self: ...


@dataclass(frozen=True)
class Draws:
    """One row a sample, and one column a draw. What no draw changes may have one column."""

    recipe: Recipe
    params: Parameters
    """Of the working variable."""
    threshold: Array
    per_year: Array
    weights: Array

    @classmethod
    def of(
        cls,
        fitted: Fitted,
        params: Parameters | None = None,
        weights: Array | float = 1.0,
        rate_ratio: Array | float = 1.0,
    ) -> Draws:
        """Without `params`, the estimate is the only draw. A draw with a NaN gets no weight."""
        params = fitted.law.params if params is None else params
        per_year = fitted.per_year[:, None] * rate_ratio
        weights = np.where(np.isnan(sum(params.values(), per_year)), 0.0, weights)
        shares = weights / weights.sum(axis=1, keepdims=True)
        return cls(fitted.recipe, params, fitted.threshold[:, None], per_year, shares)

    @property
    def law(self) -> Law:
        return Law(self.recipe, self.params, self.threshold)

    @property
    def recurrence(self) -> Recurrence:
        return Recurrence(self.per_year, self.recipe.peaks)

    def hazard(self, value: Array) -> Array:
        return self.recurrence.hazard(self.law.exceedance(value[:, None]))

    def anchors(self) -> tuple[Array, Array]:
        likeliest = self._columns(self.weights.argmax(axis=1)[:, None])
        usual, rare = likeliest.law.level(np.array([0.5, 0.05])).T
        # A power or a bound can gather most of a law at one value.
        outwards = -1.0 if self.recipe.lower_tail else 1.0
        return usual, np.where(rare == usual, outwards, rare - usual)

    def take(self, rows: Integers) -> Self:
        return replace(
            self,
            params={name: value[rows] for name, value in self.params.items()},
            threshold=self.threshold[rows],
            per_year=self.per_year[rows],
            weights=self.weights[rows],
        )

    def resampled(self, count: int, seed: int) -> Self:
        """`count` draws of equal weight, in random order."""
        picks = systematic_picks(self.weights, count, seed)
        shares = np.where(np.isnan(self.weights[:, :1]), np.nan, np.full(count, 1 / count))
        return replace(self._columns(picks), weights=shares)

    def _columns(self, picks: Integers) -> Self:
        def picked(array: Array) -> Array:
            return np.take_along_axis(np.broadcast_to(array, self.weights.shape), picks, axis=1)

        params = {name: picked(value) for name, value in self.params.items()}
        return replace(self, params=params, per_year=picked(self.per_year))


def systematic_picks(weights: Array, count: int, seed: int) -> Integers:
    """(samples, count): columns, each picked in proportion to its weight to within one pick."""
    generator = np.random.default_rng(seed)
    totals = np.nan_to_num(weights).cumsum(axis=1)
    totals = np.where(totals[:, -1:] > 0, totals / totals[:, -1:], 1)
    repeats = np.diff(np.floor(totals * count + generator.random()).astype(np.intp), prepend=0)
    columns = np.broadcast_to(np.arange(weights.shape[1]), weights.shape)
    picks = np.repeat(columns.ravel(), repeats.ravel()).reshape(len(weights), count)
    return picks[:, generator.permutation(count)]
