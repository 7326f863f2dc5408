"""The flat prior's posterior of a process, from which its predictive levels are drawn."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Parameters
from evaaccess.core.bayes import Parametrised
from evaaccess.core.covariates import Trend
from evaaccess.core.covariates.design import Design
from evaaccess.core.likelihood import Likelihood


@dataclass(frozen=True)
class ShapeLast(Parametrised):
    """A trend's likelihood, with θ rolled until the shape comes last."""

    likelihood: Likelihood
    design: Design
    roll: int
    terms_each: int

    @classmethod
    def of(cls, trend: Trend) -> tuple[ShapeLast, Array]:
        """With the estimate, as a start."""
        design, optimum = trend.optimum(np.arange(len(trend.fitted)))
        roll = design.size - len(design.loc_columns) - len(design.scale_columns) - design.has_shape
        return cls(optimum.likelihood, design, roll, trend.width), np.roll(optimum.theta, roll, 0)

    @property
    def width(self) -> int:
        return self.terms_each

    def cost(self, theta: Array) -> Array:
        return self.likelihood.cost(np.roll(theta, -self.roll, axis=0))

    def params(self, theta: Array) -> Parameters:
        return self.design.parameters(np.roll(theta, -self.roll, axis=0))
