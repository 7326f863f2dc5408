"""The jackknife: refit with each observation left out in turn (MIKE 7.2 and 8.7)."""

import numpy as np

from evaaccess.core.arrays import Array
from evaaccess.core.intervals.estimands import Bounds, Estimand, Progress
from evaaccess.core.intervals.normal import with_moments
from evaaccess.core.intervals.refitting import Replicas, by_size, refitted, working_values
from evaaccess.core.intervals.request import Request
from evaaccess.core.sample import Sample

MOST_LEFT_OUT_SINGLY = 5000
GROUPS = 200
"""A longer sample is dealt at random into this many groups, and each group left out in turn."""


def jackknife(estimand: Estimand, request: Request, progress: Progress) -> Bounds:
    """With a subset missing the bias correction would be wild, so one failure gives NaN."""

    def answer(part: Estimand, report: Progress) -> Bounds:
        sample = working_values(part.fitted)
        if sample.frequencies is None:
            subsets, weights = _without_each_value(part, sample, request.seed, report)
        else:
            subsets, weights = _without_each_class(part, sample, report)
        count, whole = weights.sum(), part.statistic(part.fitted.params)
        # Working with differences spares the digits that (7.10) would cancel.
        shifts = subsets - whole[..., None]
        shift = (shifts * weights).sum(axis=-1) / count
        variance = (count - 1) / count * ((shifts - shift[..., None]) ** 2 * weights).sum(axis=-1)
        endless = np.isinf(subsets).any(axis=-1) | np.isinf(whole)
        mean = np.where(endless, whole, whole - (count - 1) * shift)
        se = np.where(endless, np.inf, np.sqrt(variance))
        failed = (np.isnan(subsets) * weights).sum(axis=-1)
        return with_moments(part, mean, se, request.tail) | {"failed": failed}

    return by_size(estimand, _subsets, answer, progress)


def _subsets(n: int) -> int:
    return n if n <= MOST_LEFT_OUT_SINGLY else GROUPS


def _without_each_value(
    estimand: Estimand, sample: Sample, seed: int, progress: Progress
) -> tuple[Array, Array]:
    n = int(sample.n[0])
    count = _subsets(n)
    group = np.arange(n) if count == n else np.random.default_rng(seed).permutation(n) % count

    def replicas(block: slice) -> Replicas:
        left_out = group == np.arange(count)[block, None, None]
        return Replicas(np.where(left_out, np.nan, sample.values))

    return refitted(estimand, replicas, count, n, progress), np.ones(count)


def _without_each_class(
    estimand: Estimand, table: Sample, progress: Progress
) -> tuple[Array, Array]:
    """Leaving out any one of a class's equal values gives the same fit."""
    assert table.frequencies is not None
    frequencies, classes = table.frequencies, np.arange(table.n[0])

    def replicas(block: slice) -> Replicas:
        counts = frequencies - (classes == classes[block, None, None])
        return Replicas(np.broadcast_to(table.values, counts.shape), counts)

    width = len(classes) if estimand.fitted.recipe.estimator.grouped else int(table.size[0])
    return refitted(estimand, replicas, len(classes), width, progress), frequencies[0]
