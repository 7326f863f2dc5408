"""A likelihood that can name its parameters, and so take a `Prior`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Mask, Parameters
from evaaccess.core.bayes.importance import Posterior, in_slices, posterior
from evaaccess.core.bayes.priors import Prior
from evaaccess.core.likelihood import Likelihood
from evaaccess.core.recipe import Recipe

_LARGEST_LOG = 690
_LEAST_MASS = 0.999


@dataclass(frozen=True)
class Parametrised(Likelihood):
    """If there is a parameter named "shape", it is the last entry of θ as it stands.

    The flat prior is taken to be flat in θ. If θ is not linear in the location and the log scale,
    take the logarithm of the Jacobian off the `cost`.
    """

    def params(self, theta: Array) -> Parameters:
        """The working variable's, each (…, samples)."""
        raise NotImplementedError

    @property
    def width(self) -> int:
        """About how many observations a sample has."""
        return 100

    def carried(self, params: Parameters, back: bool = False) -> Parameters:
        """Draws (samples, k) as the parameters whose medians, taken singly, make a sound law."""
        return params

    def improper(self, highest_shape: float) -> Mask | bool:
        """Marks samples whose posterior has infinite mass, if the scale's prior is flat."""
        return False

    def clustered(self) -> Mask | bool:
        """Marks samples `in_two_clusters`, whose posterior may have two modes."""
        return False

    def log_stretch(self, params: Parameters) -> Array | float:
        """The logarithm of the Jacobian from the location in which the prior is flat to "loc"."""
        return 0.0


def parameter_posterior(
    likelihood: Parametrised, start: Array, recipe: Recipe, prior: Prior, count: int, seed: int = 0
) -> tuple[Parameters, Posterior]:
    """Draws of the working parameters, each (samples, draws), and their weights."""
    names = tuple(likelihood.params(start))
    low, high = bounds = prior.shape_range if "shape" in names else (-np.inf, np.inf)
    if "shape" in names:
        margin = (high - low) / 20
        start = np.vstack([start[:-1], start[-1].clip(low + margin, high - margin)])
    whole = _WithPrior(likelihood, prior, recipe.signed) if prior.names else likelihood
    found = posterior(whole, start, count, seed, likelihood.width, bounds, likelihood.clustered())

    def stacked(part: Parametrised, theta: Array) -> Array:
        return np.array(np.broadcast_arrays(*part.params(theta).values()))

    params = in_slices(stacked, likelihood, found.theta, likelihood.width)
    # Carried to a covariate's zero from far away, a draw of the scale can overflow.
    scale = params[names.index("scale")] if "scale" in names else np.ones(1)
    held = np.isfinite(params).all(axis=0) & (np.abs(np.log(scale)) < _LARGEST_LOG)
    mass = np.vecdot(found.weights, held)
    weights, share = found.weights * held / mass[:, None], found.share * (mass > _LEAST_MASS)
    return dict(zip(names, params, strict=True)), Posterior(found.theta, weights, share)


@dataclass(frozen=True)
class _WithPrior(Likelihood):
    likelihood: Parametrised
    prior: Prior
    signed: Callable[[Parameters], Parameters]

    def cost(self, theta: Array) -> Array:
        likelihood, names = self.likelihood, self.prior.names
        params = {"shape": theta[-1]} if names == ("shape",) else likelihood.params(theta)
        stretch = likelihood.log_stretch(params) if "loc" in names else 0.0
        return likelihood.cost(theta) - self.prior.log_density(self.signed(params)) - stretch
