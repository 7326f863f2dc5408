"""The few high values of a long record, picked out once so that no later step reads the rest."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import DTypeLike

from evaaccess.core.arrays import Array, Integers, Mask, lies_time_first
from evaaccess.core.parallel import in_blocks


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
        if lies_time_first(values):
            column, row, value = _entries_above(values.T, np.broadcast_to(limits, values.shape).T)
            by_sample = np.argsort(row, kind="stable")
            row, column, value = row.take(by_sample), column.take(by_sample), value.take(by_sample)
        else:
            row, column, value = _entries_above(values, limits)
        return cls(row.astype(int), column.astype(int), value, samples)

    def take(self, chosen: Mask | Integers) -> Points:
        index = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return Points(self.row[index], self.column[index], self.value[index], self.samples)

    def over(self, threshold: Array) -> Points:
        """Those that exceed their sample's threshold."""
        return self.take(self.value > threshold.astype(self.value.dtype).repeat(self.counts()))

    @cached_property
    def bounds(self) -> Integers:
        """Where each sample's points begin, and the last one's end."""
        return np.searchsorted(self.row, np.arange(self.samples + 1))

    def counts(self) -> Integers:
        return np.diff(self.bounds)

    def places(self) -> Integers:
        """How many points of the same sample come before each."""
        return np.arange(len(self.row)) - self.bounds[self.row]

    def in_rows(self, entries: np.ndarray, width: int = 1, dtype: DTypeLike = float) -> Array:
        """An entry for each point, laid out a sample a row and padded with NaN."""
        counts = self.counts()
        rows = np.full((self.samples, counts.max(initial=width)), np.nan, dtype)
        rows[np.arange(rows.shape[1]) < counts[:, None]] = entries
        return rows

    def largest_first(self, width: int = 1) -> Array:
        """The values in rows, falling."""
        rows = self.in_rows(-self.value, width, self.value.dtype)
        rows.sort(axis=1)
        return np.negative(rows, dtype=float)


@dataclass(frozen=True)
class Highest:
    """Each sample's values over a floor, which is itself a value, or −inf if they are all here."""

    points: Points
    floor: Array
    count: int = 0
    """How many values were to reach the floor."""
    gappy: bool = True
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
            maxima = _of_groups(np.maximum, groups)
            if gappy := bool(np.isnan(maxima).any() or np.isnan(rest).any()):
                maxima = _of_groups(np.fmax, groups)

            def reached(rows: slice) -> dict[str, Array]:
                part = np.array(maxima[rows], order="C")
                part.partition(-count)
                return {"floor": part[:, -count]}

            floor[:] = in_blocks(reached, *maxima.shape)["floor"]
        return cls(Points.above(values, floor), floor, count, gappy)

    def of_samples(self, rows: slice) -> Highest:
        points, floor = self.points, self.floor[rows]
        own = slice(*np.searchsorted(points.row, [rows.start, rows.stop]))
        row, column, value = points.row[own] - rows.start, points.column[own], points.value[own]
        return replace(self, points=Points(row, column, value, len(floor)), floor=floor)


def _of_groups(greater: np.ufunc, groups: Array) -> Array:
    """Reduce the middle axis, in blocks of whichever other one lies outermost in memory."""
    slabs = groups.T if (turned := lies_time_first(groups)) else groups

    def of_block(part: slice) -> dict[str, Array]:
        return {"maxima": greater.reduce(slabs[part], axis=1, initial=-np.inf)}

    maxima = in_blocks(of_block, len(slabs), slabs.shape[2])["maxima"]
    return maxima.T if turned else maxima


def _entries_above(values: Array, limits: Array) -> tuple[Integers, Integers, Array]:
    """Their two indices, each in the shortest type, which sorts fastest, and their values."""
    width, (i_type, j_type) = values.shape[1], map(np.min_scalar_type, values.shape)

    def of_tile(tile: slice) -> dict[str, np.ndarray]:
        part = np.ascontiguousarray(values[tile])
        flat = np.flatnonzero(part > limits[tile])  # Many times faster than `np.nonzero`.
        first = flat // width
        i, j = (first + tile.start).astype(i_type), (flat - first * width).astype(j_type)
        return {"i": i, "j": j, "value": part.take(flat)}

    found = in_blocks(of_tile, len(values), width // 16)
    return found["i"], found["j"], found["value"]
