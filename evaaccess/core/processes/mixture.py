"""The extremes of several independent causes together: their hazards add up."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask
from evaaccess.core.fitted import Fitted
from evaaccess.core.law import Law
from evaaccess.core.predictive import Draws, level_at


@dataclass(frozen=True)
class Parts(Draws):
    """A column for each cause, such as a sector or a time of year, and not for each draw.

    The weights are the shares of a year for which each acts: 1 for a class.
    """

    @classmethod
    def of_classes(cls, fitted: Fitted, count: int) -> Parts:
        """`fitted` has a row for each class of each sample."""
        params = {name: value.reshape(-1, count) for name, value in fitted.params.items()}
        threshold, per_year = (a.reshape(-1, count) for a in (fitted.threshold, fitted.per_year))
        return cls(fitted.recipe, params, threshold, per_year, np.ones_like(per_year))

    @property
    def start(self) -> Array:
        """The most extreme threshold: short of it some part is unknown."""
        return self.outermost(self.threshold)

    def outermost(self, levels: Array) -> Array:
        found: Array = (np.min if self.recipe.lower_tail else np.max)(levels, axis=1)
        return found

    def each(self, value: Array) -> Array:
        """(samples, parts): what each adds to the hazard of one value a sample."""
        return np.where(self.weights == 0, 0, self.weights * self.hazard(value))

    def total(self, values: Array) -> Array:
        """The hazard of values (samples, k)."""
        return np.column_stack([self.each(value).sum(axis=1) for value in values.T])

    def level(self, hazard: Array) -> Array:
        """The inverse of `total`."""
        rows = np.arange(len(hazard)).repeat(hazard.shape[1])
        found = level_at(self.take(rows), hazard.ravel(), np.zeros(hazard.size))
        return found.reshape(hazard.shape)

    def anchors(self) -> tuple[Array, Array]:
        usual, rare = (self.outermost(self.law.level(np.full(1, each))) for each in (0.5, 0.05))
        return usual, np.where(rare == usual, -1.0 if self.recipe.lower_tail else 1.0, rare - usual)

    def rate(self) -> Array:
        """Of all peaks past the `start`; or one block a year."""
        if not self.recipe.peaks:
            return np.ones(len(self.weights))
        every = np.vecdot(self.weights, self.per_year + 0 * self.weights)
        every_peak: Array = np.where(np.isnan(self.start), every, self.each(self.start).sum(axis=1))
        return every_peak


@dataclass(frozen=True)
class MixedLaw(Law):
    """Of a peak past every threshold, or of a year's extreme. Its own `params` are empty."""

    parts: Parts
    per_year: Array

    def logpdf(self, x: Array) -> Array:
        parts, x = self.parts, self._by_sample(x)

        def slope(value: Array) -> Array:
            density = np.exp(parts.law.logpdf(value[:, None]))
            within = 1 if self.recipe.peaks else 1 - parts.law.exceedance(value[:, None])
            found: Array = np.vecdot(
                parts.weights * parts.per_year, np.nan_to_num(density / within)
            )
            return found

        logs = np.log(np.column_stack([slope(value) for value in x.T]) / self.per_year)
        return (
            np.where(self._short(x), -np.inf, logs) if self.recipe.peaks else logs - parts.total(x)
        )

    def _tail(self, x: Array, upper: bool) -> Array:
        share = self.parts.total(self._by_sample(x)) / self.per_year
        outwards = upper != self.recipe.lower_tail
        if self.recipe.peaks:
            return np.minimum(share, 1) if outwards else np.maximum(1 - share, 0)
        return -np.expm1(-share) if outwards else np.exp(-share)

    def _inverse(self, probability: Array, upper: bool) -> Array:
        parts, chance = self.parts, self._by_sample(probability)
        outwards = upper != self.recipe.lower_tail
        beyond = chance if outwards else 1 - chance
        share = (
            beyond if self.recipe.peaks else -(np.log1p(-chance) if outwards else np.log(chance))
        )
        found = parts.level(share * self.per_year)
        last, first = (parts.outermost(parts.law.level(np.full(1, end)))[:, None] for end in (0, 1))
        first = self.threshold if self.recipe.peaks else first
        return np.select([beyond == 0, (beyond == 1) | self._short(found)], [last, first], found)

    def _short(self, x: Array) -> Mask:
        short = x > self.threshold if self.recipe.lower_tail else x < self.threshold
        return short & self.recipe.peaks

    def _by_sample(self, argument: Array) -> Array:
        return argument + np.zeros_like(self.per_year)


@dataclass(frozen=True, kw_only=True)
class Mixed(Fitted):
    parts: Parts

    @property
    def law(self) -> Law:
        threshold, per_year = self.threshold[:, None], self.per_year[:, None]
        return MixedLaw(self.recipe, {}, threshold, self.parts, per_year)

    def take(self, rows: Integers | Mask | slice) -> Fitted:
        some = super().take(rows)
        assert isinstance(some, Mixed)
        return replace(some, parts=self.parts.take(np.arange(len(self))[rows]))
