"""Intervals for the duration-dependent GEV, which allow for one storm setting several durations.

The deviance of a composite likelihood is χ² times a *design effect*: the variance of the estimate
over what it would be if the durations were independent. The sandwich takes that from the years'
scores. Their tails are so heavy that it comes out too small just when the sample lacks a great
storm. So "profile" takes it from the ranks alone, in two ways. One has the scores of two durations
as correlated as their ranks, which is too much unless the greatest storms are shared. The other
sums the scores that the ranks' plotting positions would have, which is too little in short records.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from evaaccess.core.arrays import Array, Integers, Parameters
from evaaccess.core.covariates.regression import off_zero
from evaaccess.core.idf.duration_gev import PARAMETERS, depth
from evaaccess.core.idf.likelihood import Coordinates, DurationLikelihood
from evaaccess.core.likelihood import Optimum, Quantity, confidence_limits
from evaaccess.core.likelihood.profile import profile_bound
from evaaccess.core.likelihood.reduced import unreduced
from evaaccess.core.parallel import in_blocks
from evaaccess.core.solvers.newton import descent

METHODS = ("profile", "sandwich")
COLUMNS = ("estimate", "lower", "upper", "se")

_BY_RANKS = 0.4
"""The weight of the first way. It was chosen for coverage, in simulations of both dependences."""


@dataclass(frozen=True)
class Depth(Quantity):
    coordinates: Coordinates
    hours: Array
    period: Array

    def value(self, theta: Array) -> Array:
        return depth(self.coordinates.params(theta), self.hours, self.period)


@dataclass(frozen=True)
class Parameter(Quantity):
    coordinates: Coordinates
    place: Integers

    def value(self, theta: Array) -> Array:
        chosen: Array = np.choose(self.place, list(self.coordinates.params(theta).values()))
        return chosen


@dataclass(frozen=True)
class JointFits:
    """A batch of depths (samples, durations, years), with the parameters that were found."""

    depths: Array
    hours: Array
    params: Parameters
    theta_given: bool = False

    @property
    def held(self) -> Array:
        """A parameter at its bound counts as known, as one that was given does."""
        theta, eta = self.params["theta"], self.params["eta"]
        known = np.stack([(theta == 0) | self.theta_given, eta == 1], axis=1)
        return np.where(known, np.stack([theta, eta], axis=1), np.nan)

    def depth_interval(self, hours: Array, period: Array, method: str, tail: float) -> Parameters:
        """The `COLUMNS`, each (samples, k), for k pairs of a duration and a period."""
        return self._limits(lambda at, k: Depth(at, hours[k], period[k]), len(hours), method, tail)

    def parameter_interval(self, method: str, tail: float) -> Parameters:
        """A parameter that is held has no interval."""
        found = self._limits(Parameter, len(PARAMETERS), method, tail)
        for name in ("lower", "upper"):
            found[name][:, 3:] = found[name][:, 3:].clip(0, [np.inf, 1])
        for name in ("lower", "upper", "se"):
            found[name][:, 3:][~np.isnan(self.held)] = np.nan
        return found

    def _limits(
        self, ask: Callable[[Coordinates, Integers], Quantity], count: int, method: str, tail: float
    ) -> Parameters:
        fitted, held = np.flatnonzero(~np.isnan(self.params["shape"])), self.held

        def of_pairs(part: slice) -> Parameters:
            sample, k = np.divmod(np.arange(*part.indices(len(fitted) * count)), count)
            rows = fitted[sample]
            likelihood = DurationLikelihood.of(self.depths[rows], self.hours, held[rows])
            at = likelihood.coordinates
            optimum = Optimum.at(likelihood, at.point({n: x[rows] for n, x in self.params.items()}))
            return _limits(likelihood, optimum, ask(at, k), method, tail)

        result = {name: np.full((len(self.depths), count), np.nan) for name in COLUMNS}
        if len(fitted):
            found = in_blocks(of_pairs, len(fitted) * count, 2 * self.depths[0].size)
            for name, column in result.items():
                column[fitted] = found[name].reshape(-1, count)
        return result


def _limits(
    likelihood: DurationLikelihood, optimum: Optimum, quantity: Quantity, method: str, tail: float
) -> Parameters:
    slope = optimum.stencil.gradient(quantity.value, optimum.theta)
    if method == "sandwich":
        lower, upper = confidence_limits(optimum, quantity, "delta", tail)
        se = optimum.sandwich().standard_error(slope)
    else:
        inflation = np.sqrt(design_effect(likelihood, optimum.theta, slope))
        years = likelihood.present.any(axis=1).sum(axis=1)
        radius, se = (
            -stdtrit(years - 1, tail) * inflation,
            optimum.standard_error(slope) * inflation,
        )
        twice, side = np.tile(np.arange(len(se)), 2), np.repeat([-1.0, 1.0], len(se))
        bounds = profile_bound(optimum.take(twice), quantity.take(twice), side, radius[twice], None)
        lower, upper = bounds.reshape(2, -1)
    return Parameters(estimate=quantity.value(optimum.theta), lower=lower, upper=upper, se=se)


def design_effect(likelihood: DurationLikelihood, theta: Array, slope: Array) -> Array:
    """Of a quantity with this gradient: 1 for independent durations, and never taken as less."""
    present = likelihood.present
    counts, probability = present.sum(axis=2), _positions(likelihood)
    scores = _centred(_scores(theta, probability), present[:, :, None])
    information = (scores @ scores.mT).sum(axis=1) / counts.sum(axis=1)[:, None, None]
    # How each duration's loc_ratio, shape and log scale follow θ.
    chain = np.zeros((*counts.shape, 3, len(theta)))
    chain[..., 0, 0] = chain[..., 1, 1] = 1
    chain[..., 2, :] = np.moveaxis(likelihood.coordinates.scale_derivatives(theta)[0], 0, -1)
    expected = np.einsum("sd,sdij->ijs", counts, chain.mT @ information[:, None] @ chain)
    weights = np.einsum("sdai,is->sda", chain, descent(slope, expected)[0])

    influence = np.einsum("sda,sday->sdy", weights, scores)
    by_scores = (influence.sum(axis=1) ** 2).sum(axis=1) / (influence**2).sum(axis=(1, 2))
    ranks, if_alike = _centred(probability, present), weights @ information @ weights.mT
    ranks = np.nan_to_num(ranks * np.sqrt(counts / (ranks**2).sum(axis=2))[..., None])
    by_ranks = np.einsum("sjk,sjk->s", if_alike, ranks @ ranks.mT)
    by_ranks /= np.einsum("sjj,sj->s", if_alike, counts)
    effect: Array = np.fmax(_BY_RANKS * by_ranks + (1 - _BY_RANKS) * by_scores, 1)
    return effect


def _positions(likelihood: DurationLikelihood) -> Array:
    """Gringorten's plotting position of each value among its duration's; ½ where there is none."""
    present = likelihood.present > 0
    ranks = np.where(present, likelihood.intensities, np.inf).argsort(kind="stable").argsort() + 1
    return np.where(present, (ranks - 0.44) / (present.sum(axis=2, keepdims=True) + 0.12), 0.5)


def _scores(theta: Array, probability: Array) -> Array:
    """(samples, durations, 3, years): the cost's slope by loc_ratio, shape and log scale."""
    ratio, shape = theta[0, :, None, None], off_zero(theta[1])[:, None, None]
    y = -np.log(-np.log(probability))
    z, by_y = unreduced(y, 0, 1, shape), 1 + shape - np.exp(-y)
    by_z = by_y / (1 + shape * z)
    return np.stack([-by_z, y + (by_z * z - by_y * y) / shape, 1 - by_z * (z + ratio)], axis=2)


def _centred(values: Array, present: Array) -> Array:
    """Less their mean over the years, and 0 where there is none."""
    mean = np.vecdot(values, present) / np.maximum(present.sum(axis=-1), 1)
    centred: Array = present * (values - mean[..., None])
    return centred
