"""What an interval is about: return levels, return periods or parameters."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import expit

from evaaccess.core.arrays import Array, Integers, Mask, Parameters
from evaaccess.core.fitted import Fitted
from evaaccess.core.law import Law
from evaaccess.core.recurrence import Recurrence
from evaaccess.core.solvers.roots import find_root

Bounds = dict[str, Array]
"""The columns of a result, each of shape (samples, k)."""

Progress = Callable[[float], object]

_SEARCHED = np.arcsinh([-30.0, 70.0])
"""The logits between which a return period is sought: as far as 1e30 events."""


def tracked(count: int, size: int, progress: Progress) -> Iterator[slice]:
    """Slices of `size` rows, with the fraction done reported after each."""
    size = max(size, 1)
    for start in range(0, count, size):
        yield slice(start, start + size)
        progress(min((start + size) / count, 1.0))


@dataclass(frozen=True)
class Estimand(ABC):
    """k quantities of each fitted sample."""

    fitted: Fitted
    argument: Array
    """(samples, k): what picks out each quantity."""
    annual: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.argument), self.argument.shape[1]

    def take(self, rows: Integers | Mask | slice) -> Self:
        return replace(self, fitted=self.fitted.take(rows), argument=self.argument[rows])

    def without_values(self) -> Self:
        """Spares `take` from copying observations that will not be looked at."""
        nothing = np.empty((len(self.fitted), 0))
        return replace(self, fitted=replace(self.fitted, values=nothing, frequencies=None))

    def singly(self, entries: Integers) -> Self:
        """Some of the samples × k quantities, each as a row of its own."""
        rows, columns = np.divmod(entries, self.shape[1])
        return replace(self.take(rows), argument=self.argument[rows, columns, None])

    def statistic(self, params: Parameters, rate_ratio: Array | float = 1.0) -> Array:
        """(..., samples, k), under other parameters (..., samples) and another rate of peaks."""
        fitted = self.fitted
        columns = {name: value[..., None] for name, value in params.items()}
        law = Law(fitted.recipe, columns, fitted.threshold[:, None])
        per_year = (fitted.per_year * rate_ratio)[..., None]
        return self._statistic(law, Recurrence(per_year, fitted.recipe.peaks))

    def shown(self, statistic: Array) -> Array:
        """From the statistic, whose errors are the more nearly normal, to the quantity."""
        return statistic

    def slope(self, statistic: Array) -> Array:
        """The derivative of `shown`."""
        return np.ones_like(statistic)

    @abstractmethod
    def estimate(self) -> Array: ...

    @abstractmethod
    def _statistic(self, law: Law, recurrence: Recurrence) -> Array: ...


class Levels(Estimand):
    """The argument is the probability that one event exceeds the level, at the fitted rate."""

    @property
    def exceedance(self) -> Array:
        return self.argument

    def estimate(self) -> Array:
        return self.fitted.law.level(self.exceedance)

    def _statistic(self, law: Law, recurrence: Recurrence) -> Array:
        ratio = recurrence.per_year / self.fitted.per_year[:, None]
        # Where peaks come less often than the level does, the threshold is all that they tell.
        return law.level(np.minimum(self.exceedance / ratio, 1))


class Periods(Estimand):
    """The argument is a value. The statistic is minus the logarithm of its yearly hazard."""

    def estimate(self) -> Array:
        return self.fitted.return_period(self.argument, self.annual)

    def _statistic(self, law: Law, recurrence: Recurrence) -> Array:
        exceedance = law.exceedance(self.argument)
        per_event = exceedance if recurrence.poisson else -np.log1p(-exceedance)
        return -np.log(recurrence.per_year * per_event)

    def shown(self, statistic: Array) -> Array:
        if self.fitted.recipe.peaks and not self.annual:
            return np.exp(statistic)
        return 1 / np.abs(np.expm1(-np.exp(-statistic)))

    def slope(self, statistic: Array) -> Array:
        period, hazard = self.shown(statistic), np.exp(-statistic)
        if self.fitted.recipe.peaks and not self.annual:
            return period
        return np.where(np.isinf(period), np.inf, period * hazard * (period - 1))

    def where_bounds_cross(self, level_bounds: Callable[[Levels], Array]) -> Array:
        """(3, samples, k): the periods at which the bounds of the level pass through the value.

        `level_bounds` gives the lower bounds, the upper bounds and the failed draws.
        """
        count = self.argument.size
        each = self.singly(np.tile(np.arange(count), 2))
        sign = -1 if self.fitted.recipe.lower_tail else 1
        # The shortest period goes with the more extreme bound.
        side = np.repeat([1, 0][::sign], count)
        value, failed = each.argument[:, 0], np.zeros(2 * count)
        law = each.fitted.law
        unit = np.abs(law.level(np.array(0.1)) - law.level(np.array(0.9)))[:, 0]

        def excess(place: Array, rows: Integers) -> Array:
            found = level_bounds(Levels(each.fitted.take(rows), expit(-np.sinh(place))[:, None]))
            failed[rows] = found[2, :, 0]
            gap = sign * (found[side[rows], np.arange(len(rows)), 0] - value[rows])
            tamed: Array = np.arcsinh(np.clip(gap / unit[rows], -1e30, 1e30))
            return tamed

        low, high = (np.full(2 * count, end) for end in _SEARCHED)
        place = find_root(excess, low, high, tolerance=1e-7)
        missed = np.flatnonzero(np.isnan(place))
        if len(missed):
            place[missed] = -np.inf * excess(low[missed], missed)
        exceedance = expit(-np.sinh(place)).reshape(2, *self.shape)
        periods = self.fitted.recurrence.period(exceedance, self.annual)
        return np.stack([*periods, failed.reshape(2, *self.shape).max(axis=0)])


class ParameterValues(Estimand):
    """The argument is the parameter's place in the family's list."""

    def estimate(self) -> Array:
        return self.statistic(self.fitted.params)

    def _statistic(self, law: Law, recurrence: Recurrence) -> Array:
        signed = law.recipe.signed(law.params)
        choices = [signed[name] for name in law.recipe.family.parameters]
        chosen: Array = np.choose(self.argument.astype(int), choices)
        return chosen
