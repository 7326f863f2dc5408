"""What is kept of a posterior: its medians, its draws, and any reason to doubt them."""

from __future__ import annotations

from enum import IntFlag

import numpy as np
from scipy.special import gammaincinv, ndtr, ndtri

from evaaccess.core.arrays import Array, Integers, Mask, Parameters
from evaaccess.core.bayes.credible import weighted_quantiles
from evaaccess.core.bayes.importance import Posterior
from evaaccess.core.bayes.parametrised import Parametrised, parameter_posterior
from evaaccess.core.bayes.priors import Prior
from evaaccess.core.recipe import Recipe

MEDIAN_DRAWS = 1024

_HOPELESS_SHARE = 0.005
_SURPRISE = 0.01
_EDGE = 0.05
_KNOTS = np.linspace(-5.5, 5.5, 45)


class Trouble(IntFlag):
    UNRESOLVED = 1
    CONTRADICTED = 2
    LOST = 4
    """So far from resolved that there is no answer."""
    IMPROPER = 8
    FATAL = LOST | IMPROPER


def medians(
    likelihood: Parametrised, start: Array, recipe: Recipe, prior: Prior
) -> tuple[Parameters, Integers]:
    """Of each working parameter, with each sample's `Trouble`."""
    params, found = parameter_posterior(likelihood, start, recipe, prior, MEDIAN_DRAWS)
    half, central = np.array([0.5]), likelihood.carried(params)
    central = {k: weighted_quantiles(v, found.weights, half).T for k, v in central.items()}
    middle = {k: v[:, 0] for k, v in likelihood.carried(central, back=True).items()}
    against = _contradicted(likelihood, start, recipe, prior) if prior.names else False
    if "shape" in middle and "shape" not in prior.names:
        against |= np.abs(middle["shape"]) > 1 - 2 * _EDGE
    return middle, troubles(likelihood, prior, found) | against * Trouble.CONTRADICTED


def troubles(likelihood: Parametrised, prior: Prior, found: Posterior) -> Integers:
    """Those of the sampling. A law of the scale is trusted to keep the posterior proper."""
    improper = "scale" not in prior.names and likelihood.improper(prior.shape_range[1])
    causes = {
        Trouble.IMPROPER: np.broadcast_to(improper, len(found.share)),
        Trouble.LOST: ~(found.share > _HOPELESS_SHARE),
        Trouble.UNRESOLVED: ~found.resolved,
    }
    return np.select(list(causes.values()), list(map(int, causes)))


def rate_ratios(n: Integers, count: int) -> Array:
    """(samples, count): the rate of peaks over its estimate, for a prior flat in its logarithm.

    They rise evenly in probability, which adds one more dimension to a Sobol sequence.
    """
    place = np.interp(ndtri((np.arange(count) + 0.5) / count), _KNOTS, np.arange(len(_KNOTS)))
    below = place.astype(int)
    # A gamma variable's cube root is close to linear in the normal variate.
    roots = np.cbrt(gammaincinv(n[:, None], ndtr(_KNOTS)) / n[:, None])
    root: Array = roots[:, below] + (place - below) * np.diff(roots)[:, below]
    return root * root * root


def _contradicted(likelihood: Parametrised, start: Array, recipe: Recipe, prior: Prior) -> Mask:
    """Where a parameter, by the data alone, nearly always falls on one side of its prior's draw."""
    vague = prior.flattened()
    params, flat = parameter_posterior(likelihood, start, recipe, vague, MEDIAN_DRAWS)
    shown = recipe.signed(params)
    above = [
        np.vecdot(np.nan_to_num(prior.law(k).cdf(shown[k])), flat.weights) for k in prior.names
    ]
    surprising: Mask = (np.abs(np.array(above) - 0.5) > 0.5 - _SURPRISE).any(axis=0)
    known: Mask = (troubles(likelihood, vague, flat) & Trouble.FATAL) == 0
    return surprising & known
