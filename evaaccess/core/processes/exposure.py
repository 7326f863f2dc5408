"""The time over which peaks were watched for."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Integers
from evaaccess.core.rows import Rows

_DIGITS = 9


@dataclass(frozen=True)
class Exposure(Rows):
    """A record's time, gathered into *states*: the steps that agree in covariates and threshold."""

    years: Array
    """(samples, states): how long each was observed."""
    covariates: Array
    """(samples, names, states)."""
    threshold: Array
    """(samples, states)."""

    @classmethod
    def of(cls, years: Array, covariates: Array, threshold: Array) -> Exposure:
        """A state that was never observed may have NaN for the rest. It takes the commonest's."""
        if (seen := years > 0).all():
            return cls(years, covariates, threshold)
        usual = np.nan_to_num(years).argmax(axis=1)[:, None]
        threshold = np.where(seen, threshold, np.take_along_axis(threshold, usual, axis=1))
        commonest = np.take_along_axis(covariates, usual[:, None], axis=2)
        return cls(years, np.where(seen[:, None], covariates, commonest), threshold)

    def times(self) -> tuple[Array, Array]:
        return self.years / self.total[:, None], self.covariates

    @property
    def total(self) -> Array:
        total: Array = self.years.sum(axis=1)
        return total


def states_of(series: Array) -> tuple[Integers, Integers]:
    """For series (k, steps): the first step of each distinct state, and the state of each step."""
    largest = np.fmax.reduce(np.abs(series), axis=1, keepdims=True, initial=1e-300)
    rounded = np.nan_to_num(np.round(series / largest, _DIGITS), nan=2.0)
    # A sum with irrational weights tells the states apart, at the price of one sort.
    key = np.einsum("k,kt->t", np.random.default_rng(0).uniform(1, 2, len(series)), rounded)
    _, first, state = np.unique(key, return_index=True, return_inverse=True)
    return first, state
