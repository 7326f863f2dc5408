"""One sample on probability paper."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evaaccess.analysis.diagnostics import points
from evaaccess.analysis.diagnostics.points import Columns
from evaaccess.analysis.diagnostics.view import View
from evaaccess.analysis.fit.model import Model
from evaaccess.core import graphical
from evaaccess.core.arrays import Array

STRAIGHT_FOR = {
    "gumbel": "gumbel",
    "lognormal": "lognormal",
    "semilog": "exponential",
    "weibull": "weibull",
}
"""The distribution that is a straight line on each paper."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """A paper's two axes, as they are ruled for one fit."""

    model: Model
    view: View
    paper: str

    @property
    def distribution(self) -> str:
        return STRAIGHT_FOR[self.paper]

    @property
    def from_top(self) -> bool:
        """The variate is that of 1 − F."""
        return points.counts_from_top(self.model, self.distribution)

    @property
    def logarithmic(self) -> bool:
        return self.paper in ("lognormal", "weibull")

    @property
    def origin(self) -> float | None:
        """The threshold, where values are shown as their distance beyond it."""
        measured = self.logarithmic and self.model.sampling.has_threshold
        return float(self.model.data["threshold"]) if measured else None

    @np.errstate(all="ignore")
    def variate_of_period(self, period: Array) -> Array:
        return self._variate(points.recurrence(self.model).exceedance(period, self.view.annual))

    @np.errstate(all="ignore")
    def observations(self) -> Columns:
        """Each one's "variate" and "value"; and "bars", its rank's mean ∓ σ, if wanted."""
        ranked = points.ranked(self.model, self.view, self.distribution)
        value, rank, size = self._value(ranked["value"]), ranked["rank"], ranked["size"]
        if self.logarithmic and value.max() <= 0:
            raise ValueError(
                f"{self.paper} paper takes logarithms, but no value is above zero. "
                'Use "gumbel" or "semilog" paper.'
            )
        columns = {"variate": self._variate(ranked["exceedance"]), "value": value}
        if self.view.band_level is not None and not self.model.censored:
            rank = size + 1 - rank if self.from_top else rank
            mean, sd = graphical.variate_moments(self.distribution, rank, size)
            columns["bars"] = np.stack([mean - sd, mean + sd])
        return columns

    @np.errstate(all="ignore")
    def curve(self) -> Columns:
        """Its "variate" and "estimate"; and "lower" and "upper" if an interval is wanted."""
        curve = points.curve(self.model, self.view)
        levels = {k: self._value(curve[k]) for k in ("estimate", "lower", "upper") if k in curve}
        if self.origin is not None and "lower" in levels:
            # Near the threshold the interval is that of the rate, which logarithms blow up.
            levels["lower"][curve["exceedance"] > 0.5] = np.nan
        return {"variate": self._variate(curve["exceedance"])} | levels

    def _variate(self, exceedance: Array) -> Array:
        probability = points.in_tail(self.model, exceedance)
        return graphical.variate(
            self.distribution, 1 - probability if self.from_top else probability
        )

    def _value(self, value: Array) -> Array:
        if self.origin is None:
            return value
        return self.origin - value if self.model.recipe.lower_tail else value - self.origin
