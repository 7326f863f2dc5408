"""What the sites of a region have in common, and the law that has some given L-moments."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Parameters
from evaaccess.core.distributions import family_named
from evaaccess.core.distributions.family import Family, Location
from evaaccess.core.estimation import solve
from evaaccess.core.recipe import Recipe
from evaaccess.core.sample import Sample

_OF_LOGARITHMS = ("lognormal", "log_pearson3")
_FOUR_VALUES = np.array(
    [[1, 1, 1, 1], [-1.8, -0.6, 0.6, 1.8], [1, -1, -1, 1], [-0.2, 0.6, -0.6, 0.2]]
)
"""From λ1 to λ4 to the expected order statistics of four, a sample that has those L-moments."""


@dataclass(frozen=True)
class Sharing:
    """L-moments are those of the *pooled variable*: the working variable less any threshold, or
    the logarithm of that for a family of logarithms.

    Under the index flood, sites differ by a factor and share `t2`, `t3` and `t4`. Where they share
    the shape alone, each keeps its own L-scale too.
    """

    recipe: Recipe
    shape_only: bool = False

    @property
    def logarithmic(self) -> bool:
        return self.recipe.distribution in _OF_LOGARITHMS

    @property
    def anchored(self) -> bool:
        """Whether the law begins at the origin. Then it is `t2` that sets its shape."""
        return self.recipe.family.location is Location.FIXED and not self.logarithmic

    @property
    def indexed(self) -> bool:
        """Whether `t2` is shared, so that there is one growth curve."""
        return not self.shape_only or self.recipe.family.location is Location.FIXED

    @property
    def pools_spread(self) -> bool:
        """Whether `t2` is shared as well as the ratio that sets the shape."""
        return self.indexed and not self.anchored

    @property
    def family(self) -> Family:
        """That of the pooled variable."""
        return family_named("pearson3") if self.logarithmic else self.recipe.family

    @property
    def sign(self) -> int:
        """That of the pooled variable, for values that count from a true zero."""
        return -1 if self.recipe.flipped and not self.recipe.peaks else 1

    def origin(self, threshold: Array) -> Array:
        return np.nan_to_num(self.recipe.origin(threshold))

    def unit(self, l1: Array) -> Array:
        """`t2` is the L-scale over this. A factor only shifts logarithms, so theirs is shared."""
        return np.ones_like(l1) if self.logarithmic else np.abs(l1)

    def matching(self, l1: Array, l2: Array, t3: Array, t4: Array) -> Parameters:
        """The pooled variable's law, by the family's own estimator. NaN where there is none."""
        t3 = np.zeros_like(t3) if self.recipe.distribution == "lognormal" else t3
        values = np.stack([l1, l2, l2 * t3, l2 * t4], axis=1) @ _FOUR_VALUES
        sample = Sample(values, np.full(len(values), 4))
        params, solved = solve(Recipe(self.family.name, "lmom"), sample, np.zeros(len(values)))
        return {name: np.where(solved, value, np.nan) for name, value in params.items()}

    def working(self, params: Parameters, origin: Array) -> Parameters:
        """From the pooled variable's parameters to the working variable's."""
        if not self.logarithmic:
            return self.family.rescale(params, origin, np.ones(1))
        mean, sd = params["mean"], params["sd"]
        if self.recipe.distribution == "lognormal":
            return Parameters(loc=origin + 0 * mean, mu=mean, sigma=sd)
        return Parameters(mean=mean / np.log(10), sd=sd / np.log(10), skew=params["skew"])
