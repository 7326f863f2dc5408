"""A table with a row for each station and time becomes an array with a row for each station."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from evaaccess.core.arrays import Array, Integers


@dataclass(frozen=True, eq=False)
class LongForm:
    samples: pd.Index
    steps: pd.Index
    cell: Integers
    """Where each row goes in the flattened (samples, steps) array."""

    @classmethod
    def of(cls, keys: list[pd.Series[Any]], times: pd.Index | None) -> LongForm:
        """The `keys` tell the samples apart. Undated rows follow one another."""
        sample, samples = _numbered(keys)
        if times is None:
            step = pd.Series(sample).groupby(sample).cumcount().to_numpy()
            return cls(samples, pd.RangeIndex(step.max() + 1), sample * (step.max() + 1) + step)
        step, distinct = pd.factorize(times, sort=True, use_na_sentinel=False)
        steps, cell = pd.Index(distinct, name=times.name), sample * len(distinct) + step
        filled = np.zeros(len(samples) * len(steps), dtype=bool)
        filled[cell] = True
        if np.count_nonzero(filled) < len(cell):
            step, steps = _with_repeats(step, steps, cell)
            cell = sample * len(steps) + step
        return cls(samples, steps, cell)

    def spread(self, columns: Array) -> Array:
        """From (columns, rows) to (samples × columns, steps), with NaN where there is no row."""
        wide = np.full((len(columns), len(self.samples), len(self.steps)), np.nan, columns.dtype)
        for target, column in zip(wide, columns, strict=True):
            target.ravel()[self.cell] = column
        return wide.swapaxes(0, 1).reshape(-1, len(self.steps))


def _numbered(keys: list[pd.Series[Any]]) -> tuple[Integers, pd.Index]:
    """Each row's sample, and the samples' labels in order."""
    rows: Integers | slice = slice(None)
    if len(keys) == 1 and isinstance(keys[0].dtype, pd.CategoricalDtype):
        # `ngroup` is slow on categories, so give it each one once.
        rows, distinct = pd.factorize(keys[0], use_na_sentinel=False)
        keys = [pd.Series(distinct, name=keys[0].name)]
    grouped = keys[0].groupby(keys, dropna=False, observed=True, sort=True)
    return grouped.ngroup().to_numpy()[rows], grouped.size().index


def _with_repeats(step: Integers, steps: pd.Index, cell: Integers) -> tuple[Integers, pd.Index]:
    """A time that one sample holds twice needs two steps.

    They are filled from the last, which is the one that has the duration.
    """
    shared, later = np.flatnonzero(np.bincount(cell)[cell] > 1), np.zeros(len(cell), dtype=int)
    later[shared] = pd.Series(shared).groupby(cell[shared]).cumcount(ascending=False)
    slots = np.ones(len(steps), dtype=int)
    np.maximum.at(slots, step[shared], later[shared] + 1)
    return np.cumsum(slots)[step] - 1 - later, steps.repeat(slots)
