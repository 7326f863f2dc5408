"""What is known of each year: an interval for its value, and what would have been noticed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask
from evaaccess.core.rows import Rows


@dataclass(frozen=True)
class CensoredYears(Rows):
    """Arrays of shape (samples, width). The bounds are NaN in a year of which nothing is known."""

    lower: Array
    upper: Array
    """Equal to `lower` for an exact value."""
    perception_lower: Array
    perception_upper: Array
    """A value between these two would have been recorded."""
    gauged: Mask
    """Marks the systematic record."""

    @classmethod
    def exactly(cls, values: Array) -> CensoredYears:
        """An ordinary gauged record."""
        endless = np.full(values.shape, np.inf)
        return cls(values, values, -endless, endless, ~np.isnan(values))

    def __len__(self) -> int:
        return len(self.lower)

    @property
    def known(self) -> Mask:
        return ~np.isnan(self.lower)

    @property
    def exact(self) -> Mask:
        exact: Mask = self.lower == self.upper
        return exact

    @property
    def n(self) -> Integers:
        count: Integers = self.known.sum(axis=1)
        return count

    @property
    def values(self) -> Array:
        """The exact ones, and NaN for the rest."""
        return np.where(self.exact, self.lower, np.nan)


@dataclass(frozen=True)
class Tally(Rows):
    """Each sample's distinct intervals, and how many years have each: centuries can share one.

    A row with fewer than the others is padded with the whole line, counted 0 times.
    """

    lower: Array
    upper: Array
    count: Array

    @classmethod
    def of(cls, lower: Array, upper: Array, wanted: Mask) -> Tally:
        rows = np.nonzero(wanted)[0]
        entries = np.array([upper[wanted], lower[wanted], rows])
        entries = entries[:, np.lexsort(entries)]
        fresh = np.ones(len(rows), dtype=bool)
        fresh[1:] = (entries[:, 1:] != entries[:, :-1]).any(axis=0)
        starts = np.flatnonzero(fresh)
        rows = rows[starts]
        columns = np.arange(len(rows)) - np.searchsorted(rows, rows)
        table = np.empty((3, len(lower), columns.max(initial=-1) + 1))
        table[0], table[1], table[2] = -np.inf, np.inf, 0
        counts = np.diff(starts, append=len(fresh))
        table[:, rows, columns] = entries[1, starts], entries[0, starts], counts
        return cls(*table)
