"""Intervals from fits to random samples: of the observations, or of the fitted law."""

from collections.abc import Callable

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask
from evaaccess.core.intervals.estimands import Bounds, Estimand, Levels, Progress
from evaaccess.core.intervals.normal import with_moments
from evaaccess.core.intervals.percentiles import percentiles
from evaaccess.core.intervals.refitting import Replicas, by_size, refitted, working_values
from evaaccess.core.intervals.request import Request
from evaaccess.core.sample import Sample

LONGEST_DRAWN = 2000
"""A longer sample is stood in for by draws of this length, their scatter shrunk by the √n rule."""

_UNREASONABLE = 10_000


def bootstrap(estimand: Estimand, request: Request, progress: Progress) -> Bounds:
    """Percentiles of the fits to the observations, drawn with replacement (Efron 1979)."""

    def answer(part: Estimand, report: Progress) -> Bounds:
        return _percentile_limits(part, _resampled(part, request, report), request)

    return by_size(estimand, lambda n: request.draws, answer, progress)


def parametric(estimand: Estimand, request: Request, progress: Progress) -> Bounds:
    """Percentiles of the fits to samples of the fitted law (Cook and Harris 2013, section 1.4)."""

    def answer(part: Estimand, report: Progress) -> Bounds:
        return _percentile_limits(part, _simulated(part, request, report), request)

    return by_size(estimand, lambda n: request.draws, answer, progress)


def monte_carlo(estimand: Estimand, request: Request, progress: Progress) -> Bounds:
    """Normal limits about the mean of the fits to samples of the fitted law (MIKE 7.1 and 8.7)."""

    def answer(part: Estimand, report: Progress) -> Bounds:
        draws = _simulated(part, request, report)
        if isinstance(part, Levels):
            draws[_unreasonable(part, draws)] = np.nan
        kept = np.isfinite(draws)
        count = kept.sum(axis=-1)
        mean = np.sum(draws, axis=-1, where=kept) / count
        se = np.sqrt(np.sum((draws - mean[..., None]) ** 2, axis=-1, where=kept) / count)
        limits = with_moments(part, mean, se, request.tail)
        # A value beyond the end of a draw's range has no finite period to average.
        for side, bound in zip(("lower", "upper"), percentiles(draws, request.tail), strict=True):
            limits[side] = np.where(np.isinf(bound), part.shown(bound), limits[side])
        return limits | {"failed": request.draws - count}

    return by_size(estimand, lambda n: request.draws, answer, progress)


def _unreasonable(estimand: Levels, draws: Array) -> Mask:
    """MIKE excludes a level beyond the fitted law's level of 10,000 times the period."""
    fitted = estimand.fitted
    period = fitted.recurrence.period(estimand.exceedance, estimand.annual)
    limit = fitted.return_level(_UNREASONABLE * period, estimand.annual)[..., None]
    return draws < limit if fitted.recipe.lower_tail else draws > limit


def _percentile_limits(estimand: Estimand, draws: Array, request: Request) -> Bounds:
    lower, upper = percentiles(draws, request.tail)
    failed = np.isnan(draws).sum(axis=-1)
    return Bounds(lower=estimand.shown(lower), upper=estimand.shown(upper), failed=failed)


def _simulated(estimand: Estimand, request: Request, progress: Progress) -> Array:
    fitted = estimand.fitted
    params = fitted.law.params

    def values(uniform: Array) -> Array:
        return fitted.recipe.family.quantile(uniform[:, None], **params)

    return _drawn(estimand, values, request, progress)


def _resampled(estimand: Estimand, request: Request, progress: Progress) -> Array:
    fitted = estimand.fitted
    sample, n = working_values(fitted), int(fitted.n[0])
    if sample.frequencies is not None and fitted.recipe.estimator.grouped:
        return _recounted(estimand, sample, request, progress)

    def values(uniform: Array) -> Array:
        rank = (uniform * n).astype(np.intp)
        if sample.frequencies is not None:
            rank = np.searchsorted(sample.frequencies[0].cumsum(), rank, side="right")
        return sample.values[:, rank].swapaxes(0, 1)

    return _drawn(estimand, values, request, progress)


def _drawn(
    estimand: Estimand, values: Callable[[Array], Array], request: Request, progress: Progress
) -> Array:
    """Every sample of one size gets the same uniform numbers, so batches cannot matter."""
    n = int(estimand.fitted.n[0])
    length = min(n, LONGEST_DRAWN)
    generator = np.random.default_rng([request.seed, n])
    counts = _counts(estimand, length, request.draws, generator)
    width = max(int(counts.max()), 1)

    def replicas(block: slice) -> Replicas:
        uniform = generator.random((len(counts[block]), width))
        present = np.arange(width) < counts[block, None, None]
        return Replicas(
            np.where(present, values(uniform), np.nan), rate_ratio=counts[block, None] / length
        )

    draws = refitted(estimand, replicas, request.draws, width, progress)
    if length == n:
        return draws
    centre = estimand.statistic(estimand.fitted.params)[..., None]
    return np.where(np.isinf(centre), centre, centre + (draws - centre) * np.sqrt(length / n))


def _recounted(estimand: Estimand, table: Sample, request: Request, progress: Progress) -> Array:
    """Resample a frequency table by drawing new counts, however large they are."""
    assert table.frequencies is not None
    n, shares = int(table.size[0]), table.frequencies[0] / table.frequencies.sum()
    generator = np.random.default_rng([request.seed, n])
    totals = _counts(estimand, n, request.draws, generator)

    def replicas(block: slice) -> Replicas:
        counts = generator.multinomial(totals[block], shares)[:, None].astype(float)
        values = np.broadcast_to(table.values, counts.shape)
        return Replicas(values, counts, totals[block, None] / n)

    return refitted(estimand, replicas, request.draws, len(shares), progress)


def _counts(estimand: Estimand, n: int, draws: int, generator: np.random.Generator) -> Integers:
    """Above a fixed threshold the number of peaks is a Poisson variable."""
    return np.full(draws, n) if estimand.fitted.fixed_count else generator.poisson(n, draws)
