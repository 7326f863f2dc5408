"""Medians and credible limits of weighted draws."""

from dataclasses import replace

import numpy as np

from evaaccess.core.arguments import plain, whole_number
from evaaccess.core.arrays import Array
from evaaccess.core.intervals.request import Request, resolve
from evaaccess.core.recipe import Recipe

_MOST_DRAWS = 2**20
_HUGE = np.finfo(float).max


def resolve_credible(
    method: str | None, *, level: float = 0.95, seed: int = 0, samples: int | None = None
) -> Request:
    """Check what a user asked for."""
    if method is not None and plain(method) != "credible":
        raise ValueError(
            f'A fit by "bayes" has no interval method {method!r}, only "credible". Leave it out, '
            'or fit by "ml".'
        )
    count = None if samples is None else whole_number("samples", samples, 2, _MOST_DRAWS)
    # The level, the seed and the draws are checked as they are for a calibrated interval.
    checked = resolve(Recipe("gev", "ml"), None, level=level, seed=seed, samples=count)
    return replace(checked, method="credible", samples=checked.draws)


def weighted_quantiles(values: Array, weights: Array, probabilities: Array) -> Array:
    """(probabilities, samples), from (samples, draws). NaN draws are left out; infinite ones count.

    Each draw stands at the middle of its own weight, and between them the quantile is linear.
    """
    values = np.broadcast_to(values, weights.shape)
    weights = np.where(np.isnan(values), 0, weights)
    # A single NaN would put NumPy off its fast sort.
    order = np.argsort(np.where(weights > 0, np.minimum(values, _HUGE), np.inf), axis=1)
    ordered = np.take_along_axis(weights, order, axis=1)
    totals = ordered.cumsum(axis=1)
    places = (totals - ordered / 2) / totals[:, -1:]
    rows, last = np.arange(len(values)), np.maximum((weights > 0).sum(axis=1) - 1, 0)
    passed = (places < probabilities[:, None, None]).sum(axis=2)
    below, above = np.clip([passed - 1, passed], 0, last)
    low, high = values[rows, order[rows, below]], values[rows, order[rows, above]]
    start, end = places[rows, below], places[rows, above]
    share = np.clip((probabilities[:, None] - start) / (end - start), 0, 1)
    between = low + share * (high - low)
    found = np.where(np.isfinite(between), between, np.where(share < 0.5, low, high))
    return np.where(totals[:, -1] > 0, found, np.nan)
