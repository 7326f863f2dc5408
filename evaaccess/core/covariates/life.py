"""The hazard of a design life, through which the covariates follow a path."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from evaaccess.core.arrays import Array
from evaaccess.core.covariates.design import moved
from evaaccess.core.covariates.terms import Terms
from evaaccess.core.predictive import Draws
from evaaccess.core.rows import Rows


@dataclass(frozen=True)
class Life(Rows):
    """`Hazards` that are the mean over the years. Covariates that are held make a path of one."""

    draws: Draws
    """With the slopes."""
    terms: Terms
    path: Array
    """(samples, names, years)."""

    @property
    def weights(self) -> Array:
        return self.draws.weights

    def hazard(self, value: Array) -> Array:
        years = range(self.path.shape[2])
        return sum((self.in_year(year).hazard(value) for year in years), np.zeros(1)) / len(years)

    def anchors(self) -> tuple[Array, Array]:
        return self.in_year(self.path.shape[2] // 2).anchors()

    def in_year(self, year: int) -> Draws:
        return self.in_years(slice(year, year + 1))

    def in_years(self, years: slice) -> Draws:
        """A column for each draw of one year, or for each year of a single draw."""
        params = self.draws.params
        loc, scale = moved(self.terms, params, self.path[..., years])
        shape = {"shape": params["shape"]} if "shape" in params else {}
        return replace(self.draws, params={"loc": loc, "scale": scale} | shape)
