"""The few high values of a long record, picked out once so that no later step reads the rest."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask
from evaaccess.core.parallel import even_blocks


@dataclass(frozen=True)
class Points:
    """Some entries of a (samples, steps) array, in order of sample and then of time."""

    row: Integers
    column: Integers
    value: Array
    samples: int

    @classmethod
    def above(cls, values: Array, threshold: Array) -> Points:
        """The threshold is one a sample, or one a value."""
        samples = len(values)
        # In single precision 0.1 is a little more than 0.1, but must not exceed it.
        limits = threshold.astype(values.dtype).reshape(samples, -1)
        if not _lies_time_first(values):
            return cls(*_entries_above(values, limits), samples)
        steps, limits = values.T, np.broadcast_to(limits, values.shape).T
        column, row, value = _entries_above(steps, limits)
        by_sample = np.argsort(row.astype(np.min_scalar_type(samples)), kind="stable")
        return cls(row, column, value, samples).take(by_sample)

    def take(self, chosen: Mask | Integers) -> Points:
        index = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return Points(self.row[index], self.column[index], self.value[index], self.samples)

    def over(self, threshold: Array) -> Points:
        """Those that exceed their sample's threshold."""
        return self.take(self.value > threshold.astype(self.value.dtype)[self.row])

    @property
    def bounds(self) -> Integers:
        """Where each sample's points begin, and the last one's end."""
        return np.searchsorted(self.row, np.arange(self.samples + 1))

    def counts(self) -> Integers:
        return np.diff(self.bounds)

    def places(self) -> Integers:
        """How many points of the same sample come before each."""
        return np.arange(len(self.row)) - self.bounds[self.row]

    def in_rows(self, entries: np.ndarray, width: int = 1) -> Array:
        """An entry for each point, laid out a sample a row and padded with NaN."""
        counts = self.counts()
        rows = np.full((self.samples, counts.max(initial=width)), np.nan)
        rows[np.arange(rows.shape[1]) < counts[:, None]] = entries
        return rows

    def largest_first(self, width: int = 1) -> Array:
        """The values in rows, falling."""
        return -np.sort(self.in_rows(-self.value, width), axis=1)


@dataclass(frozen=True)
class Highest:
    """Each sample's values over a floor, which is itself a value, or −inf if they are all here."""

    points: Points
    floor: Array
    gappy: bool
    """Some value may be missing."""

    @classmethod
    def of(cls, values: Array, count: int) -> Highest:
        """With a floor that `count` values reach: that many of the maxima of groups of steps do."""
        samples, steps = values.shape
        floor, gappy = np.full(samples, -np.inf), True
        if count <= steps:
            size = max(steps // (4 * count), 1)
            grouped, rest = np.split(values, [steps - steps % size], axis=1)
            groups = grouped.reshape(samples, size, -1)  # Far apart, so as to split each storm.
            maxima = np.ascontiguousarray(groups.max(axis=1))
            if gappy := bool(np.isnan(maxima).any() or np.isnan(rest).any()):
                maxima[:] = np.fmax.reduce(groups, axis=1, initial=-np.inf)
            floor[:] = np.partition(maxima, -count, axis=1)[:, -count]
        return cls(Points.above(values, floor), floor, gappy)


def _lies_time_first(values: Array) -> bool:
    """As most grids do. They are read as they lie, since a transposed copy takes twenty passes."""
    return len(values) > 1 and abs(values.strides[0]) < abs(values.strides[1])


def _entries_above(values: Array, limits: Array) -> tuple[Integers, Integers, Array]:
    """Their two indices and their values. A tile is still in the cache when they are fetched."""
    found = []
    for tile in even_blocks(len(values), values.shape[1] // 4):
        part = np.ascontiguousarray(values[tile])
        flat = np.flatnonzero(part > limits[tile])  # Many times faster than `np.nonzero`.
        found.append((flat + tile.start * values.shape[1], part.take(flat)))
    flat, value = map(np.concatenate, zip(*found, strict=True))
    first = flat // values.shape[1]
    return first, flat - first * values.shape[1], value
