"""A batch of ordered samples, and the statistics that estimators ask of it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask


@dataclass(frozen=True)
class Sample:
    """One sample a row, ascending, padded on the right with NaN.

    Every statistic has one entry a sample. In a frequency table `values` holds the distinct
    values, `n` counts them, and `frequencies` says how often each was seen; only estimators
    declared `grouped` are ever given one.
    """

    values: Array
    n: Integers
    frequencies: Array | None = None

    @classmethod
    def of(cls, values: Array, frequencies: Array | None = None) -> Sample:
        """Order an array of shape (samples, width), in which NaN is a missing value."""
        ordered = np.array(values, dtype=np.float64, order="C", ndmin=2)
        if not ordered.shape[1]:
            return cls(np.full((len(ordered), 1), np.nan), np.zeros(len(ordered), dtype=int))
        if frequencies is None:
            ordered.sort(axis=1)
        else:
            ordered = np.where(frequencies > 0, ordered, np.nan)
            order = np.argsort(ordered, axis=1)
            ordered = np.take_along_axis(ordered, order, axis=1)
            frequencies = np.take_along_axis(np.broadcast_to(frequencies, order.shape), order, 1)
            frequencies = np.where(np.isnan(ordered), 0.0, frequencies)
        n = np.full(len(ordered), ordered.shape[1])
        short = np.isnan(ordered[:, -1])
        if frequencies is None and not np.count_nonzero(short):
            return cls(ordered, n)
        n[short] -= np.isnan(ordered[short]).sum(axis=1)
        width = max(n.max(initial=0), 1)
        return cls(ordered[:, :width], n, None if frequencies is None else frequencies[:, :width])

    def __len__(self) -> int:
        return len(self.values)

    def take(self, rows: Integers | Mask | slice) -> Sample:
        """Some of the samples."""
        frequencies = None if self.frequencies is None else self.frequencies[rows]
        return Sample(self.values[rows], self.n[rows], frequencies)

    def map(self, increasing: Callable[[Array], Array]) -> Sample:
        """Transform the values by a function that keeps their order, such as `np.log`."""
        return replace(self, values=increasing(self.values))

    def standardised(self, shift: Array, factor: Array) -> Sample:
        """Each sample less its `shift`, over its `factor`."""
        if not shift.any() and (factor == 1).all():
            return self
        values = self.values - shift[:, None]
        values /= factor[:, None]
        return replace(self, values=values)

    def negated(self) -> Sample:
        return Sample.of(-self.values, self.frequencies)

    @cached_property
    def ragged(self) -> bool:
        return bool(np.count_nonzero(self.n < self.values.shape[1]))

    @cached_property
    def present(self) -> Mask:
        return np.arange(self.values.shape[1]) < self.n[:, None]

    def sum(self, terms: Array) -> Array:
        """Add up an array shaped like `values`, leaving out the padding."""
        total: Array = np.einsum("...i->...", self.padded(terms))
        return total

    def average(self, terms: Array) -> Array:
        return self.sum(terms) / self.n

    def padded(self, terms: Array, padding: float = 0.0) -> Array:
        """An array shaped like `values`, with `padding` past the end of each sample."""
        return np.where(self.present, terms, padding) if self.ragged else terms

    def at(self, index: Integers) -> Array:
        """The value with `index` others below it."""
        return self.values[np.arange(len(self)), index]

    @property
    def size(self) -> Integers:
        """The number of observations, which in a frequency table is more than `n`."""
        return self.n if self.frequencies is None else self.frequencies.sum(axis=1).astype(int)

    @property
    def smallest(self) -> Array:
        return self.values[:, 0]

    @cached_property
    def largest(self) -> Array:
        return self.at(self.n - 1) if self.ragged else self.values[:, -1].copy()

    @property
    def median(self) -> Array:
        return (self.at((self.n - 1) // 2) + self.at(self.n // 2)) / 2

    @cached_property
    def mean(self) -> Array:
        return self.average(self.values)

    def central_moment(self, order: int) -> Array:
        deviations = self.values - self.mean[:, None]
        terms = deviations
        for _ in range(order - 1):  # Far faster than a power.
            terms = terms * deviations
        return self.average(terms)

    @cached_property
    def sd(self) -> Array:
        """The standard deviation, with divisor n − 1."""
        return np.sqrt(self.central_moment(2) * self.n / (self.n - 1))

    @cached_property
    def raw_skew(self) -> Array:
        return self.central_moment(3) / self.central_moment(2) ** 1.5

    @property
    def skew(self) -> Array:
        """The usual sample skew, corrected for sample size."""
        return self.raw_skew * np.sqrt(self.n * (self.n - 1.0)) / (self.n - 2)

    def by_rank(self, table: Callable[[int], Array]) -> Array:
        """Lay `table(n)`, of shape (k, n), beside each sample: (k, samples, width), 0-padded."""
        lengths = np.unique(self.n) if self.ragged else self.n[:1]
        tables = [table(int(n)) for n in lengths]
        laid = np.zeros((len(tables[0]), len(lengths), self.values.shape[1]))
        for index, (n, rows) in enumerate(zip(lengths, tables, strict=True)):
            laid[:, index, :n] = rows
        if len(lengths) == 1:
            return np.broadcast_to(laid, (len(laid), *self.values.shape))
        return laid[:, np.searchsorted(lengths, self.n)]

    def combine(self, coefficients: Callable[[int], Array]) -> Array:
        """Linear combinations of the ordered values, given as (k, n): shape (k, samples)."""
        whole = not self.ragged
        laid = coefficients(self.values.shape[1])[:, None] if whole else self.by_rank(coefficients)
        sums: Array = np.einsum("ksi,si->ks", laid, self.padded(self.values))
        return sums

    def lmoments(self, count: int) -> Array:
        """The first `count` unbiased L-moments λ1, λ2, …, of shape (count, samples)."""
        return self.combine(lambda n: lmoment_weights(n, count))


@lru_cache(maxsize=512)
def lmoment_weights(n: int, count: int) -> Array:
    """Discrete Legendre polynomials over the ranks (Hosking and Wallis 1997)."""
    weights = np.full((count, n), np.nan)
    centred = 2.0 * np.arange(n) - (n - 1)
    previous, current = np.zeros(n), np.ones(n)
    for order in range(min(count, n)):
        weights[order] = current / n
        following = (2 * order + 1) * centred * current - order * (n + order) * previous
        previous, current = current, following / max((order + 1) * (n - order - 1), 1)
    return weights
