"""The censored likelihood, in the coordinates in which a posterior is drawn."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Mask, Parameters
from evaaccess.core.bayes import Parametrised
from evaaccess.core.censoring.likelihood import CensoredLikelihood, by_likelihood, plain_law
from evaaccess.core.censoring.years import CensoredYears
from evaaccess.core.likelihood.second_peak import in_two_clusters
from evaaccess.core.recipe import Recipe


@dataclass(frozen=True)
class CensoredPosterior(Parametrised):
    """Of a GEV or a Gumbel. θ is a quantile, a log distance between two, and the shape itself.

    From the location and the log scale to those the Jacobian is 1, so the flat prior stays flat.
    """

    likelihood: CensoredLikelihood

    @classmethod
    def of(cls, recipe: Recipe, years: CensoredYears) -> tuple[CensoredPosterior, Array]:
        """With a θ to start from."""
        best, plain = by_likelihood(recipe, years), plain_law(recipe, years)
        usable = np.abs(best.get("shape", 0 * best["loc"])) < 0.8
        params = {name: np.where(usable, best[name], plain[name]) for name in best}
        likelihood = CensoredLikelihood.of(recipe, years, params)
        start = likelihood.coordinates.reference.T.copy()
        start[-1] = params.get("shape", start[-1])
        return cls(likelihood), start

    @property
    def width(self) -> int:
        exact, spans = self.likelihood.standard.values, self.likelihood.intervals.count
        return int(exact.shape[1] + 4 * spans.shape[1])

    def cost(self, theta: Array) -> Array:
        return self.likelihood.cost(self._own(theta))

    def params(self, theta: Array) -> Parameters:
        return self.likelihood.coordinates.params(self._own(theta))

    def improper(self, highest_shape: float) -> Mask:
        """As for exact values, unless an interval lies wholly below those that tie."""
        exact, spans = self.likelihood.standard, self.likelihood.intervals
        smallest = exact.smallest[:, None]
        ties = (exact.values == smallest).sum(axis=1)
        larger = exact.n - ties + np.vecdot(spans.count, spans.lower > smallest)
        heaviest = max(highest_shape, 0) * bool(self.likelihood.coordinates.form.shape_name)
        found: Mask = (heaviest * (ties - 1) >= larger) & ~(spans.upper < smallest).any(axis=1)
        return found

    def clustered(self) -> Mask:
        return in_two_clusters(self.likelihood.standard)

    def _own(self, theta: Array) -> Array:
        if self.likelihood.coordinates.form.shape_name is None:
            return theta
        return np.concatenate([theta[:-1], np.arcsinh(theta[-1:])])
