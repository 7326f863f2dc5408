"""Peaks over a threshold, fitted as the annual maximum's GEV (Smith 1989; Coles 2001, 7.5)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evaaccess.core.arrays import Array, Integers, Mask, Parameters
from evaaccess.core.covariates import Terms, Trend, estimate_trend
from evaaccess.core.covariates.design import Design
from evaaccess.core.covariates.regression import standardised
from evaaccess.core.estimation import estimate
from evaaccess.core.fitted import Fitted
from evaaccess.core.likelihood import Likelihood, Optimum
from evaaccess.core.likelihood.differences import Stencil
from evaaccess.core.likelihood.reduced import reduced, unreduced
from evaaccess.core.processes.exposure import Exposure
from evaaccess.core.processes.likelihood import ProcessLikelihood, variates, with_levels
from evaaccess.core.recipe import Recipe

_RAREST = 40.0
"""A reduced variate that stands for a threshold beyond the end of the range."""


def estimate_point_process(
    recipe: Recipe, terms: Terms, values: Array, covariates: Array, floor: Array, exposure: Exposure
) -> dict[str, NDArray[Any]]:
    """Fit peaks (samples, width), each with its covariates and its threshold, the `floor`."""
    if exposure.years.shape[1] == 1 and not terms.names:
        return _from_excesses(recipe, values, exposure.threshold[:, 0], exposure.total)

    def solve(design: Design, rows: Integers) -> tuple[Parameters, Mask]:
        likelihood = _Peaks.of(design, floor[rows], exposure.take(rows))
        return likelihood.solve(recipe.forward(floor[rows], np.zeros(1)))

    lowest = exposure.threshold.min(axis=1)
    return estimate_trend(recipe, terms, values, covariates, lowest, solve)


def _from_excesses(
    recipe: Recipe, values: Array, threshold: Array, years: Array
) -> dict[str, NDArray[Any]]:
    """With nothing that changes, it is the generalised Pareto fit under other parameters."""
    found = estimate(_of_peaks(recipe), values, threshold)
    log_rate, shape = np.log(found["n"] / years), found.get("shape", np.zeros(1))
    loc = unreduced(log_rate, found["loc"], found["scale"], shape)
    return found | {"loc": loc, "scale": found["scale"] * np.exp(shape * log_rate)}


def _of_peaks(recipe: Recipe) -> Recipe:
    family = "gpd" if recipe.family.has_shape else "exponential"
    return replace(recipe, distribution=family, method="ml", peaks=True)


@dataclass(frozen=True)
class PointProcess(Trend):
    """`fitted.values` are the peaks, and its law is that of a year's maximum."""

    floor: Array
    """(samples, width): the threshold of each peak."""
    exposure: Exposure

    def sample_at(self, point: Array) -> Fitted:
        """The same as a generalised Pareto law, over the level that has the record's mean rate.

        Each peak is carried there at its own probability.
        """
        fitted, recipe = self.fitted, self.fitted.recipe
        then, now = (
            self._law(at).params for at in (self.covariates, self._point(point)[..., None])
        )
        shape, rate = now.get("shape", np.zeros((1, 1))), fitted.n / self.exposure.total
        peak, floor = (
            reduced(recipe.forward(each, np.zeros(1)), then["loc"], then["scale"], shape)
            for each in (self._values, self.floor)
        )
        start = -np.log(rate)[:, None]
        loc, scale = unreduced(start, now["loc"], now["scale"], shape), now["scale"]
        law = now | {"loc": loc, "scale": scale * np.exp(shape * start)}
        carried = unreduced(peak - floor, law["loc"], law["scale"], shape)
        return replace(
            fitted,
            recipe=_of_peaks(recipe),
            params={name: value[:, 0] for name, value in law.items()},
            values=recipe.backward(carried, np.zeros(1)),
            threshold=recipe.backward(loc[:, 0], np.zeros(1)),
            per_year=rate,
        )

    @property
    def width(self) -> int:
        return super().width + int(self.exposure.years.shape[1])

    def optimum(self, rows: Integers, counted: bool = True) -> tuple[Design, Optimum]:
        design, likelihood = self._likelihood(rows)
        return design, Optimum.at(likelihood, design.coefficients(self.fitted.take(rows).params))

    def times(self) -> tuple[Array, Array]:
        return self.exposure.times()

    def loglik(self) -> Array:
        likelihood = self._likelihood(np.arange(len(self.fitted)))[1]
        return likelihood.loglik(self.fitted.params, self._values)

    def stationary_loglik(self) -> Array:
        fitted, none = self.fitted, self.covariates[:, :0]
        exposure = replace(self.exposure, covariates=self.exposure.covariates[:, :0])
        data = none, self.floor, exposure
        params = estimate_point_process(fitted.recipe, Terms(), self._values, *data)
        return PointProcess(replace(fitted, params=params), Terms(), *data).loglik()

    def _likelihood(self, rows: Integers) -> tuple[Design, _Peaks]:
        part, covariates = self.fitted.take(rows), self.covariates[rows]
        design = Design.of(part.recipe, self.terms, part.values, covariates, part.threshold)
        return design, _Peaks.of(design, self.floor[rows], self.exposure.take(rows))


@dataclass(frozen=True)
class _Peaks(ProcessLikelihood):
    """The peaks come first, and then each state's threshold.

    For r*, a peak keeps its probability given its threshold, and the count of each state moves
    with its mean (Davison, Fraser and Reid 2006).
    """

    floors: Design
    """The design with each peak's threshold in its place."""

    @classmethod
    def of(cls, design: Design, floor: Array, exposure: Exposure) -> _Peaks:
        def working(level: Array) -> Array:
            return design.recipe.forward(level, np.zeros(1))

        present = design.x[:, 0]
        floor = (working(floor) - design.shift[:, None]) / design.factor[:, None]
        return cls(
            with_levels(design, working(exposure.threshold), exposure.covariates),
            np.hstack([present, np.zeros_like(exposure.years)]),
            np.hstack([np.zeros_like(present), exposure.years]),
            replace(design, y=np.where(present > 0, floor, 0)),
        )

    def directions(self, theta: Array, stencil: Stencil) -> Array:
        width, shape = self.floors.y.shape[1], self.shape(theta)[:, None]
        moves = super().directions(theta, stencil)
        z, precision = self._standard(self.design, theta)
        # From how a level moves at a fixed y, to how its y changes.
        pace = np.where(1 + shape * z > 0, precision / (1 + shape * z), 0)
        expected = self.watched * np.exp(-reduced(z, 0, 1, shape))
        counts = np.nan_to_num(expected * pace)[:, None] * moves
        present = self.peak[:, :width]
        floors = ProcessLikelihood(self.floors, present, 0 * present)
        z, precision = self._standard(self.floors, theta)
        lag = precision / (1 + shape * z) / pace[:, :width]
        peaks = moves[..., :width] - lag[:, None] * floors.directions(theta, stencil)
        return np.concatenate([peaks * present[:, None], counts[..., width:]], axis=2)

    def canonical_terms(self, theta: Array) -> Array:
        """The cost's derivative by a peak's value, or by a state's count."""
        (y, log_scale), shape = variates(self.design, theta), self.shape(theta)[..., None]
        by_value = (1 + shape) * np.exp(-log_scale - shape * y)
        return np.where(self.peak > 0, by_value, y.clip(-_RAREST, _RAREST))

    def canonical(self, theta: Array, directions: Array, stencil: Stencil) -> tuple[Array, Array]:
        return Likelihood.canonical(self, theta, directions, stencil)

    @staticmethod
    def _standard(design: Design, theta: Array) -> tuple[Array, Array]:
        values = standardised(design, theta)
        return values.z, values.precision
