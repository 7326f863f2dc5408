"""Intervals for a frequency table whose fit allowed for its rounding.

Every method is right about the scatter of some other fit: that to unrounded values, or, if it
resamples, that to the table as it stands. Its bounds are carried to our estimate, and stretched by
the ratio of the two scatters, which a few paired draws give closely.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from evaaccess.core.arrays import Array, Mask
from evaaccess.core.estimation import estimate, parameter_names
from evaaccess.core.fitted import Fitted
from evaaccess.core.frequency_tables import class_width, classes_of
from evaaccess.core.intervals.estimands import Bounds, Estimand, Periods, Progress
from evaaccess.core.intervals.request import Request
from evaaccess.core.intervals.resampling import LONGEST_DRAWN
from evaaccess.core.sample import Sample

Method = Callable[[Estimand, Request, Progress], Bounds]

_PAIRS = 256
_FROM_THE_LAW = ("calibrated", "fiducial", "parametric", "monte_carlo")
_RESAMPLING = ("bootstrap", "jackknife")
_FINE = 0.1
"""A width, over the range between the quartiles, at which the scatter grows by under 1%."""


def allowing_for_rounding(
    method: Method, estimand: Estimand, request: Request, progress: Progress
) -> Bounds:
    fitted = estimand.fitted
    assert fitted.frequencies is not None
    width = class_width(fitted.values, fitted.frequencies)
    if np.isnan(width).all():
        return method(estimand, request, progress)
    base = fitted if request.method in _FROM_THE_LAW else _as_it_stands(fitted, width)
    found = method(replace(estimand, fitted=base), request, progress)
    quartiles = fitted.law.quantile(np.array([0.25, 0.75]))
    stretch = np.ones(estimand.shape)
    for row in np.flatnonzero(width > _FINE * np.ptp(quartiles, axis=1)):
        stretch[row] = _stretch(estimand.take(slice(row, row + 1)), width[row], request)
    ours, theirs = (estimand.statistic(each.params) for each in (fitted, base))
    moved = ~np.isnan(width)[:, None] & np.isfinite(ours)
    for name in found.keys() & {"lower", "upper", "mean"}:
        before = _statistic(estimand, found[name])
        after = ours + stretch * (before - theirs)
        found[name] = np.where(moved, estimand.shown(after), found[name])
        if name == "mean":
            growth = stretch * estimand.slope(after) / estimand.slope(before)
            found["se"] = np.where(moved & np.isfinite(growth), growth, 1) * found["se"]
    return found


def _as_it_stands(fitted: Fitted, width: Array) -> Fitted:
    unrounded = np.full(len(fitted), np.nan)
    found = estimate(fitted.recipe, fitted.values, fitted.threshold, fitted.frequencies, unrounded)
    params = {k: np.where(np.isnan(width), v, found[k]) for k, v in fitted.params.items()}
    return replace(fitted, params=params)


def _stretch(estimand: Estimand, width: float, request: Request) -> Array:
    """For one table, the scatter of our estimate over the scatter that the method gives."""
    fitted = estimand.fitted
    n, first = int(fitted.n[0]), Sample.of(fitted.values, fitted.frequencies).smallest
    uniform = np.random.default_rng([request.seed, n]).random((_PAIRS, min(n, LONGEST_DRAWN)))
    drawn = fitted.law.quantile(uniform)
    rounded = first + width * np.round((drawn - first) / width)
    # Calms must be exactly zero.
    rounded[np.abs(rounded) < 1e-6 * width] = 0
    tables = classes_of(rounded, np.ones_like(rounded))

    def statistics(values: Array, frequencies: Array | None, step: float) -> Array:
        found = estimate(fitted.recipe, values, None, frequencies, np.full(_PAIRS, step))
        params = {name: found[name][:, None] for name in parameter_names(fitted.recipe)}
        return estimand.statistic(params)[:, 0]

    ours = statistics(tables.values, tables.frequencies, width)
    if request.method in _RESAMPLING:
        theirs = statistics(tables.values, tables.frequencies, np.nan)
    else:
        theirs = statistics(drawn, None, np.nan)
    paired = np.isfinite(ours) & np.isfinite(theirs)
    ratio = _scatter(ours, paired) / _scatter(theirs, paired)
    return np.where(np.isfinite(ratio) & (ratio > 0), ratio, 1)


def _scatter(draws: Array, kept: Mask) -> Array:
    """The sum of absolute deviations, which a stray fit sways less than it does the variance."""
    mean = np.sum(draws, axis=0, where=kept) / kept.sum(axis=0)
    total: Array = np.sum(np.abs(draws - mean), axis=0, where=kept)
    return total


def _statistic(estimand: Estimand, shown: Array) -> Array:
    """The inverse of `shown`. A table never holds peaks."""
    return -np.log(-np.log1p(-1 / shown)) if isinstance(estimand, Periods) else shown
