"""Weighted least squares of the variate on the value (Harris 1996; Cook and Harris 2013)."""

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Parameters
from evaaccess.core.order_statistics.clue import clue_moments
from evaaccess.core.order_statistics.moments import rank_moments
from evaaccess.core.order_statistics.papers import PAPERS
from evaaccess.core.order_statistics.ties import counts, tabulate
from evaaccess.core.sample import Sample

TITLES = {
    "harris": "weighted least squares on exact order moments (Harris 1996)",
    "clue": "weighted least squares on CLUE positions (Cook and Harris 2013)",
}


@dataclass(frozen=True)
class Regression:
    """The line y = (x − mode) / dispersion on one of the `PAPERS`, by `harris` or `clue`.

    A value of −inf, such as the logarithm of a calm, keeps its ranks and gets no weight.
    """

    paper: str
    method: str
    through_origin: bool = False

    def line(self, sample: Sample) -> Parameters:
        """The mode and the dispersion, as loc and scale: Harris's (8.3) and (8.4)."""
        x, y, weight = self.points(sample)
        if self.through_origin:
            return Parameters(scale=_dot(weight, x * x) / _dot(weight, x * y))
        x_mean, y_mean = _dot(weight, x), _dot(weight, y)
        x = x - x_mean[:, None]
        scale = _dot(weight, x * x) / _dot(weight, x * (y - y_mean[:, None]))
        lowest = np.where(weight > 0, x, np.inf).min(axis=1)
        scale = np.where(lowest < sample.largest - x_mean, scale, np.nan)
        return Parameters(loc=x_mean - scale * y_mean, scale=scale)

    def details(self, sample: Sample, loc: Array, scale: Array) -> Parameters:
        """The figures that Harris prints, with his weighted residual standard deviation (8.7)."""
        x, y, weight = self.points(sample)
        squares = _dot(weight, (y - (x - loc[:, None]) / scale[:, None]) ** 2)
        n = _dot(counts(sample), np.where(weight > 0, 1.0, 0.0))
        freedom = n - (1 if self.through_origin else 2)
        return Parameters(
            mode=loc,
            dispersion=scale,
            alpha=1 / scale,
            characteristic_product=loc / scale,
            residual_sd=np.sqrt(squares * n / np.where(freedom > 0, freedom, np.nan)),
        )

    def points(self, sample: Sample) -> tuple[Array, Array, Array]:
        """The values, their reduced variates, and weights that sum to one (8.6)."""
        y, sd = tabulate(sample, self._moments)
        used = np.isfinite(sample.values)
        weight = np.where(used, counts(sample) / sd**2, 0)
        return np.where(used, sample.values, 0), y, weight / weight.sum(axis=1, keepdims=True)

    def _moments(self, rank: Array, n: Array) -> Array:
        moments = rank_moments if self.method == "harris" else clue_moments
        return moments(rank, n, PAPERS[self.paper])


def _dot(weight: Array, terms: Array) -> Array:
    total: Array = np.einsum("si,si->s", weight, terms)
    return total
