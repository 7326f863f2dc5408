"""The extremal index θ: one over the mean number of exceedances in a cluster.

Every estimator reads the gaps between exceedances, counted in steps that were observed.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask

METHODS = ("intervals", "runs", "k_gaps")


@dataclass(frozen=True)
class Gaps:
    row: Integers
    """The sample of each gap."""
    length: Array
    exceedances: Array
    """By sample, as is `observed`."""
    observed: Array

    @classmethod
    def of(cls, exceeds: Mask, present: Mask) -> Gaps:
        """The masks are (samples, steps)."""
        row, column = np.divmod(np.flatnonzero(exceeds), exceeds.shape[1])
        missing = np.flatnonzero(~present)
        skipped = np.searchsorted(missing, row * exceeds.shape[1] + column)
        length, within = np.diff(column - skipped).astype(float), np.diff(row) == 0
        counts = np.bincount(row, minlength=len(exceeds)).astype(float)
        return cls(row[1:][within], length[within], counts, present.sum(axis=1).astype(float))

    def total(self, terms: Array | Mask) -> Array:
        return np.bincount(self.row, terms, len(self.exceedances)).astype(float)

    def index(self, method: str, run: int = 1) -> Array:
        """NaN for a sample with fewer than two exceedances."""
        found = {"intervals": self.by_intervals, "runs": self.by_runs, "k_gaps": self.by_k_gaps}
        return np.where(self.exceedances > 1, found[method](run), np.nan)

    def by_intervals(self, _: int = 1) -> Array:
        """From the first two moments of the gaps (Ferro and Segers 2003, equations 4 and 5)."""
        long = self.total(self.length > 2) > 0
        gap = self.length - long[self.row]
        second = self.total(gap * (gap - long[self.row]))
        return np.minimum(1, 2 * self.total(gap) ** 2 / ((self.exceedances - 1) * second))

    def by_runs(self, run: int) -> Array:
        """Clusters over exceedances, where `run` quiet steps end a cluster."""
        return (1 + self.total(self.length > run)) / self.exceedances

    def by_k_gaps(self, run: int) -> Array:
        """The maximum of the K-gaps likelihood (Süveges and Davison 2010), a quadratic's root."""
        between, within = self.total(self.length > run), self.total(self.length <= run)
        waited = self.total(np.maximum(self.length - run, 0)) * self.exceedances / self.observed
        middle = within + 2 * between + waited
        root: Array = 4 * between / (middle + np.sqrt(middle**2 - 8 * between * waited))
        return root

    def separation(self) -> Array:
        """The longest gap within a cluster, if the clusters are θ times as many as the exceedances.

        Ferro and Segers (2003, section 4): the longest gaps part the clusters, and tied ones none.
        """
        order = np.lexsort((-self.length, self.row))
        first = np.searchsorted(self.row, np.arange(len(self.exceedances)))
        gaps = np.maximum(self.exceedances - 1, 0)
        parting = np.floor(np.nan_to_num(self.index("intervals"), nan=1) * gaps + 1e-9).astype(int)
        longest = np.append(self.length[order], 0)[np.minimum(first + parting, len(order))]
        return np.where(parting < gaps, longest, 0)
