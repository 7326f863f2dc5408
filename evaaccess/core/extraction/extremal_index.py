"""The extremal index θ: one over the mean number of exceedances in a cluster.

Every estimator reads the gaps between exceedances, counted in steps that were observed.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, xlog1py, xlogy

from evaaccess.core.arrays import Array, Integers, Mask
from evaaccess.core.solvers.roots import find_root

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
        within, between, waited = self._k_gaps(run)
        middle = within + 2 * between + waited
        root: Array = 4 * between / (middle + np.sqrt(middle**2 - 8 * between * waited))
        return root

    def interval(self, run: int, tail: float) -> dict[str, Array]:
        """The K-gaps "estimate", with its "se" and the "lower" and "upper" likelihood limits."""
        within, between, waited = self._k_gaps(run)
        estimate = self.index("k_gaps", run)

        def loglik(index: Array, rows: Integers) -> Array:
            found: Array = xlog1py(within[rows], -index) + 2 * xlogy(between[rows], index)
            return found - index * waited[rows]

        least = loglik(estimate, np.arange(len(estimate))) - ndtri(tail) ** 2 / 2

        def limit(end: float) -> Array:
            inside = np.full(len(estimate), np.clip(end, 1e-15, 1 - 1e-15))
            found = find_root(lambda x, rows: loglik(x, rows) - least[rows], estimate, inside)
            return np.where(np.isnan(found), end + 0 * estimate, found)

        information = (
            np.where(within > 0, within / (1 - estimate) ** 2, 0) + 2 * between / estimate**2
        )
        return {"estimate": estimate, "lower": limit(0), "upper": limit(1), "se": information**-0.5}

    def separation(self) -> Array:
        """The longest gap within a cluster, if the clusters are θ times as many as the exceedances.

        Ferro and Segers (2003, section 4): the longest gaps part the clusters, and tied ones none.
        """
        order = np.lexsort((-self.length, self.row))
        first = np.searchsorted(self.row, np.arange(len(self.exceedances)))
        gaps = np.maximum(self.exceedances - 1, 0)
        parting = (np.nan_to_num(self.index("intervals"), nan=1) * self.exceedances + 1e-9).astype(
            int
        )
        longest = np.append(self.length[order], 0)[np.minimum(first + parting, len(order))]
        return np.where(parting < gaps, longest, 0)

    def _k_gaps(self, run: int) -> tuple[Array, Array, Array]:
        """The numbers of gaps within and between clusters, and the scaled sum of the K-gaps."""
        waited = self.total(np.maximum(self.length - run, 0)) * self.exceedances / self.observed
        return self.total(self.length <= run), self.total(self.length > run), waited
