"""The r largest values of each block (Weissman 1978; Smith 1986; Coles 2001, section 3.5)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evaaccess.core.arrays import Array, Integers, Mask, Parameters
from evaaccess.core.covariates import Terms, Trend, estimate_trend
from evaaccess.core.covariates.design import Design
from evaaccess.core.likelihood import Optimum
from evaaccess.core.processes.likelihood import ProcessLikelihood
from evaaccess.core.recipe import Recipe


def estimate_largest(
    recipe: Recipe, terms: Terms, ranks: Array, covariates: Array
) -> dict[str, NDArray[Any]]:
    """Fit `ranks` (samples, blocks, r), the most extreme first, on covariates by block.

    A block that has fewer than r ends in NaN. "n" counts the values, and not the blocks.
    """

    def solve(design: Design, rows: Integers) -> tuple[Parameters, Mask]:
        working = recipe.forward(ranks[rows], np.zeros(1))
        floor = np.fmin.reduce(working, axis=2, keepdims=True) + 0 * working
        return _likelihood(design, ranks.shape[2]).solve(floor.reshape(design.y.shape))

    none = np.full(len(ranks), np.nan)
    return estimate_trend(recipe, terms, *_in_rows(ranks, covariates), none, solve)


@dataclass(frozen=True)
class Largest(Trend):
    """`fitted.values` are the blocks' maxima, which follow its law."""

    ranks: Array
    """(samples, blocks, r)."""

    @property
    def width(self) -> int:
        return int(self.ranks[0].size)

    def optimum(self, rows: Integers, counted: bool = True) -> tuple[Design, Optimum]:
        likelihood = self._likelihood(rows)
        theta = likelihood.design.coefficients(self.fitted.take(rows).params)
        return likelihood.design, Optimum.at(likelihood, theta)

    def loglik(self) -> Array:
        likelihood = self._likelihood(np.arange(len(self.ranks)))
        return likelihood.loglik(self.fitted.params, self.ranks.reshape(len(self.ranks), -1))

    def stationary_loglik(self) -> Array:
        none = self.covariates[:, :0]
        params = estimate_largest(self.fitted.recipe, Terms(), self.ranks, none)
        return Largest(replace(self.fitted, params=params), Terms(), none, self.ranks).loglik()

    def _likelihood(self, rows: Integers) -> ProcessLikelihood:
        values, covariates = _in_rows(self.ranks[rows], self.covariates[rows])
        threshold = self.fitted.threshold[rows]
        design = Design.of(self.fitted.recipe, self.terms, values, covariates, threshold)
        return _likelihood(design, self.ranks.shape[2])


def _in_rows(ranks: Array, covariates: Array) -> tuple[Array, Array]:
    return ranks.reshape(len(ranks), -1), np.repeat(covariates, ranks.shape[2], axis=-1)


def _likelihood(design: Design, count: int) -> ProcessLikelihood:
    peak = np.ascontiguousarray(design.x[:, 0])
    last = -np.diff(peak.reshape(len(peak), -1, count), append=0)
    return ProcessLikelihood(design, peak, last.reshape(peak.shape))
