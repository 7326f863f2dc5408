"""What is known of each year: an interval for its value, and what would have been noticed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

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

    def completed(self, gauged: Array) -> CensoredYears:
        """From a table with blanks: a blank bound is open, and a blank threshold follows from it.

        `gauged` is NaN where it was not said. A flood that is not gauged and has no threshold is
        left without one.
        """
        floor, ceiling = self.perception_lower, self.perception_upper
        blank = np.isnan(self.lower) & np.isnan(self.upper)
        lower = np.where(np.isnan(self.lower), -np.inf, self.lower)
        upper = np.where(np.isnan(self.upper), np.inf, self.upper)
        upper = np.where(blank & (floor > 0), floor, upper)
        open_below = replace(self, lower=lower, upper=upper).open_below
        known = ~(open_below & (upper == np.inf)) & (floor != np.inf)
        always = known & ~(floor > 0)
        usual = always | ~always.any(axis=1, keepdims=True)
        implied = np.where(open_below, upper, np.where(gauged == 0, np.nan, -np.inf))
        floor = np.where(np.isnan(floor), implied, floor)
        ceiling = np.where(np.isnan(ceiling), np.where(upper == np.inf, lower, np.inf), ceiling)
        lower, upper, floor, ceiling = np.where(known, [lower, upper, floor, ceiling], np.nan)
        gauge = known & np.where(np.isnan(gauged), usual, gauged != 0)
        return CensoredYears(lower, upper, floor, ceiling, gauge)

    def faults(self) -> dict[str, Mask]:
        """Each way in which a year can contradict itself, with the years that do."""
        floor, ceiling, detected = self.perception_lower, self.perception_upper, self.detected
        return {
            "reversed": self.lower > self.upper,
            "reversed_perception": self.known & (floor > ceiling),
            "unperceived": self.known & np.isnan(floor),
            "below": detected & (self.upper < floor),
            "above": self.exact & (self.lower > ceiling),
        }

    def censored_below(self, cut: Array, kept: Array) -> CensoredYears:
        """With each year under its sample's `cut` known only to be less than `kept`."""
        low = self.upper < cut[:, None]
        lower, upper = np.where(low, -np.inf, self.lower), np.where(low, kept[:, None], self.upper)
        return replace(self, lower=lower, upper=upper)

    def packed(self) -> CensoredYears:
        """Without the years of which no sample knows anything: one ancient flood adds centuries."""
        kept = np.array(self.known.any(axis=0))
        kept[0] = True
        return CensoredYears(*(part[:, kept] for part in vars(self).values()))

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
    def open_below(self) -> Mask:
        """Marks the years that are "less than". If nothing is negative, 0 is no bound at all."""
        signed = ((self.lower < 0) & np.isfinite(self.lower)) | (self.upper < 0)
        from_zero = (self.lower == 0) & (self.upper > 0) & ~signed.any(axis=1, keepdims=True)
        found: Mask = from_zero | ((self.lower == -np.inf) & ~self.exact)
        return found

    @property
    def detected(self) -> Mask:
        """Marks the years with a value, or at least a lower bound for it."""
        return self.known & ~self.open_below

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

    def map(self, monotone: Callable[[Array], Array]) -> Tally:
        """In other units, which may run the other way."""
        ends = monotone(self.lower), monotone(self.upper)
        return Tally(np.minimum(*ends), np.maximum(*ends), self.count)
