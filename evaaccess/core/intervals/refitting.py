"""Fit samples made from a fitted one, a block at a time, and put the estimand to each."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from evaaccess.core.arrays import Array, Integers
from evaaccess.core.estimation import estimate, parameter_names
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals.estimands import Bounds, Estimand, Progress
from evaaccess.core.intervals.request import check_room
from evaaccess.core.sample import Sample

_VALUES_AT_ONCE = 500_000


@dataclass(frozen=True)
class Replicas:
    """New samples of the working variable, each of shape (draws, samples, width)."""

    values: Array
    frequencies: Array | None = None
    rate_ratio: Array | float = 1.0
    """(draws, 1): each one's rate of peaks over the fitted rate."""


def working_values(fitted: Fitted) -> Sample:
    """Ordered, so that no result depends on the order of the observations."""
    working = fitted.recipe.forward(np.asarray(fitted.values, float), fitted.threshold[:, None])
    return Sample.of(working, fitted.frequencies)


def by_size(
    estimand: Estimand,
    draws: Callable[[int], int],
    answer: Callable[[Estimand, Progress], Bounds],
    progress: Progress,
) -> Bounds:
    """Answer for a few samples of one size at a time, so that memory stays flat."""
    result: Bounds = {}
    count, done = estimand.shape[0], 0
    for rows in _blocks(estimand, draws):

        def report(fraction: float, before: int = done, size: int = len(rows)) -> None:
            progress((before + fraction * size) / count)

        for name, value in answer(estimand.take(rows), report).items():
            if name not in result:
                result[name] = np.empty(estimand.shape)
            result[name][rows] = value
        done += len(rows)
    return result


def _blocks(estimand: Estimand, draws: Callable[[int], int]) -> Iterator[Integers]:
    fitted = estimand.fitted
    for n in np.unique(fitted.n).tolist():
        rows = np.flatnonzero(fitted.n == n)
        size = max(_VALUES_AT_ONCE // max(draws(n) * estimand.shape[1], fitted.values.shape[1]), 1)
        # Each frequency table is resampled by its own counts.
        size = size if fitted.frequencies is None else 1
        yield from (rows[start : start + size] for start in range(0, len(rows), size))


def refitted(
    estimand: Estimand,
    replicas: Callable[[slice], Replicas],
    draws: int,
    width: int,
    progress: Progress,
) -> Array:
    """The statistic of every draw, (samples, k, draws); NaN where the fit failed.

    `replicas` is called on consecutive slices of the draws, of samples about `width` long.
    """
    fitted = estimand.fitted
    plain = replace(fitted.recipe, lower_tail=False, power=1.0)
    threshold = fitted.recipe.forward(fitted.threshold, fitted.threshold)
    check_room(draws, estimand.shape[1], f"each of {estimand.shape[1]:,} intervals")
    statistics = np.empty((*estimand.shape, draws))
    step = max(_VALUES_AT_ONCE // (len(fitted) * width), 1)
    for start in range(0, draws, step):
        block = slice(start, min(start + step, draws))
        made = replicas(block)
        rows = made.values.shape[:2]
        values = made.values.reshape(rows[0] * rows[1], -1)
        counts = None if made.frequencies is None else made.frequencies.reshape(values.shape)
        as_they_stand = np.full(len(values), np.nan)
        found = estimate(plain, values, np.tile(threshold, rows[0]), counts, as_they_stand)
        params = {name: found[name].reshape(rows) for name in parameter_names(plain)}
        statistics[..., block] = np.moveaxis(estimand.statistic(params, made.rate_ratio), 0, -1)
        progress(block.stop / draws)
    return statistics
