"""Draws from a posterior, for the samples of a batch that have a fit."""

from collections.abc import Callable

import numpy as np

from evaaccess.analysis.batching import Batch, some_rows
from evaaccess.analysis.errors import warn
from evaaccess.core.arrays import Array
from evaaccess.core.bayes import Parametrised, Prior, parameter_posterior
from evaaccess.core.bayes.summaries import Trouble, rate_ratios, troubles
from evaaccess.core.fitted import Fitted
from evaaccess.core.predictive import USUAL_COUNT, Draws
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status

Problem = Callable[[Recipe, Batch], tuple[Parametrised, Array]]
"""The likelihood of some samples, and a θ to start from."""


def posterior_draws(
    problem: Problem, prior: Prior, fitted: Fitted, batch: Batch, count: int, seed: int
) -> Draws:
    rows = np.flatnonzero(fitted.status <= Status.FALLBACK)
    if not len(rows):
        return Draws.of(fitted)
    likelihood, start = problem(fitted.recipe, some_rows(batch, rows))
    count = max(count, USUAL_COUNT)
    params, found = parameter_posterior(likelihood, start, fitted.recipe, prior, count, seed)
    trouble = troubles(likelihood, prior, found)
    if trouble.any():
        warn(
            "The posterior of a sample could not be resolved, so what rests on its draws is "
            f"{'NaN' if (trouble & Trouble.FATAL).any() else 'rough'}. Use fewer covariates, "
            'covariates that are nearer zero, or "bayes" with a narrower prior.'
        )
    weights = np.zeros((len(fitted), found.weights.shape[1]))
    weights[rows] = np.where(trouble[:, None] & Trouble.FATAL, 0, found.weights)
    source = np.searchsorted(rows, np.arange(len(fitted))).clip(max=len(rows) - 1)
    rate = rate_ratios(fitted.n, weights.shape[1]) if fitted.recipe.peaks else 1.0
    return Draws.of(fitted, {name: params[name][source] for name in fitted.params}, weights, rate)
