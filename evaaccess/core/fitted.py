"""A batch of samples with their fits: what intervals and tests of fit start from."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evaaccess.core.arrays import Array, Integers, Mask, Parameters
from evaaccess.core.estimation import estimate, parameter_names
from evaaccess.core.frequency_tables import class_log_density, class_width
from evaaccess.core.law import Law
from evaaccess.core.recipe import Recipe
from evaaccess.core.recurrence import Recurrence


@dataclass(frozen=True)
class Fitted:
    """One row a sample. Methods take arrays of shape (k,) or (samples, k), and give the latter."""

    recipe: Recipe
    params: Parameters
    status: Integers
    n: Integers
    values: Array
    """(samples, width), in the user's units and in time order, NaN where there is none."""
    threshold: Array
    """NaN unless the values are peaks above a known threshold."""
    per_year: Array
    """Blocks a year, or the rate of peaks: then the record is `n / per_year` years long."""
    fixed_count: bool = True
    """False where the number of values is random, as for peaks above a fixed threshold."""
    frequencies: Array | None = None

    @classmethod
    def of(
        cls,
        recipe: Recipe,
        values: Array,
        threshold: Array | float = np.nan,
        years: Array | float | None = None,
        frequencies: Array | None = None,
    ) -> Fitted:
        """Fit annual blocks, or, given `years`, the peaks above a fixed threshold."""
        thresholds = np.full(len(values), threshold, dtype=float)
        found = estimate(recipe, values, thresholds, frequencies)
        params = {name: found[name] for name in parameter_names(recipe)}
        per_year = np.ones(len(values)) if years is None else found["n"] / years
        status, n, fixed = found["status"], found["n"], years is None
        return cls(recipe, params, status, n, values, thresholds, per_year, fixed, frequencies)

    def __len__(self) -> int:
        return len(self.status)

    def take(self, rows: Integers | Mask | slice) -> Fitted:
        """Some of the samples."""
        arrays: dict[str, Any] = {
            name: value[rows] for name, value in vars(self).items() if isinstance(value, np.ndarray)
        }
        return replace(self, params={k: v[rows] for k, v in self.params.items()}, **arrays)

    @property
    def law(self) -> Law:
        columns = {name: value[:, None] for name, value in self.params.items()}
        return Law(self.recipe, columns, self.threshold[:, None])

    @property
    def recurrence(self) -> Recurrence:
        return Recurrence(self.per_year[:, None], self.recipe.peaks)

    def return_level(self, period: Array, annual: bool = False) -> Array:
        return self.law.level(self.recurrence.exceedance(period, annual))

    def return_period(self, value: Array, annual: bool = False) -> Array:
        return self.recurrence.period(self.exceedance(value), annual)

    def exceedance(self, value: Array) -> Array:
        """Per event. NaN short of the threshold, where peaks tell nothing."""
        threshold = self.threshold[:, None]
        short: NDArray[np.bool_] = (
            value > threshold if self.recipe.lower_tail else value < threshold
        )
        return np.where(short, np.nan, self.law.exceedance(value))

    def log_densities(self) -> Array:
        """Of each value; or of its class, where a table's rounding is allowed for."""
        values = np.asarray(self.values, dtype=float)
        terms = self.law.logpdf(values)
        if self.frequencies is None:
            return terms
        width = class_width(values, self.frequencies)
        return np.where(np.isnan(width)[:, None], terms, class_log_density(self.law, values, width))

    def loglik(self) -> Array:
        values = np.asarray(self.values, dtype=float)
        counts = np.ones(1) if self.frequencies is None else self.frequencies
        terms = np.where(np.isnan(values) | ~(counts > 0), 0, counts * self.log_densities())
        return np.where(
            np.isnan(self.params[self.recipe.family.estimated[0]]), np.nan, terms.sum(1)
        )
