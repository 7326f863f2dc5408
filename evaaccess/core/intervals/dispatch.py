"""Hand an estimand of a batch of fits to the interval method that was asked for."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from evaaccess.core.arrays import Array, Integers
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals.asymptotic import delta, profile
from evaaccess.core.intervals.calibrated import calibrated
from evaaccess.core.intervals.estimands import (
    Bounds,
    Estimand,
    Levels,
    ParameterValues,
    Periods,
    Progress,
)
from evaaccess.core.intervals.jackknife import jackknife
from evaaccess.core.intervals.request import Request, columns
from evaaccess.core.intervals.resampling import bootstrap, monte_carlo, parametric
from evaaccess.core.intervals.rounded_tables import allowing_for_rounding
from evaaccess.core.likelihood import LIKELIHOOD_METHODS
from evaaccess.core.status import Status


def fiducial(estimand: Estimand, request: Request, progress: Progress) -> Bounds:
    from evaaccess.core.regional import intervals, single_site  # They build on this package.

    return intervals.bounds(estimand, single_site.evidence_of(estimand.fitted), request, progress)


_METHODS: dict[str, Callable[[Estimand, Request, Progress], Bounds]] = {
    method.__name__: method
    for method in (
        calibrated,
        fiducial,
        profile,
        delta,
        monte_carlo,
        jackknife,
        bootstrap,
        parametric,
    )
} | {"modified_profile": profile}


def level_interval(
    fitted: Fitted,
    period: Array,
    request: Request,
    annual: bool = False,
    progress: Progress | None = None,
) -> Bounds:
    """Intervals for the levels of k return periods: each column is (samples, k)."""
    with np.errstate(all="ignore"):
        exceedance = fitted.recurrence.exceedance(np.asarray(period, dtype=float), annual)
        return _answer(Levels(fitted, exceedance, annual), request, progress)


def period_interval(
    fitted: Fitted,
    value: Array,
    request: Request,
    annual: bool = False,
    progress: Progress | None = None,
) -> Bounds:
    """Intervals for the return periods of values of shape (k,) or (samples, k)."""
    values = np.asarray(value, dtype=float) * np.ones((len(fitted), 1))
    with np.errstate(all="ignore"):
        return _answer(Periods(fitted, values, annual), request, progress)


def parameter_interval(
    fitted: Fitted, request: Request, progress: Progress | None = None
) -> Bounds:
    """Intervals for the family's parameters. A fixed location is its own bounds."""
    family = fitted.recipe.family
    places = np.arange(len(family.parameters)) * np.ones((len(fitted), 1))
    with np.errstate(all="ignore"):
        found = _answer(ParameterValues(fitted, places), request, progress)
    fixed = [name not in family.estimated for name in family.parameters]
    for name in {"lower", "upper", "mean"} & set(found):
        found[name][:, fixed] = found["estimate"][:, fixed]
    return found


def _answer(estimand: Estimand, request: Request, progress: Progress | None) -> Bounds:
    report = progress or (lambda fraction: None)
    method = _METHODS[request.method]
    if estimand.fitted.frequencies is not None:
        method = partial(allowing_for_rounding, method)
    elif request.method == "calibrated":
        estimand = estimand.without_values()
    estimate = estimand.estimate()
    result = {name: np.full(estimand.shape, np.nan) for name in columns(request)}
    wanted = ~np.isnan(estimate)
    done = 0
    for rows, part in _by_estimator(estimand, np.flatnonzero(wanted.any(axis=1))):
        if request.method in LIKELIHOOD_METHODS and part.fitted.recipe.method != "ml":
            continue
        share = _share_of(report, done / len(estimate), len(rows) / len(estimate))
        for name, value in method(part, request, share).items():
            result[name][rows] = np.where(wanted[rows], value, np.nan)
        done += len(rows)
    report(1.0)
    return result | {"estimate": estimate}


def _by_estimator(estimand: Estimand, rows: Integers) -> list[tuple[Integers, Estimand]]:
    """The samples that the first choice of method fitted, and those left to the fallback."""
    fell_back = estimand.fitted.status[rows] == Status.FALLBACK
    recipe = estimand.fitted.recipe
    parts = []
    for chosen, used in ((rows[~fell_back], recipe), (rows[fell_back], recipe.second_choice())):
        if len(chosen):
            part = estimand if len(chosen) == estimand.shape[0] else estimand.take(chosen)
            parts.append((chosen, replace(part, fitted=replace(part.fitted, recipe=used))))
    return parts


def _share_of(progress: Progress, start: float, length: float) -> Progress:
    return lambda fraction: progress(start + length * fraction)
