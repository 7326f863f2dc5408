"""The delta method and the profile likelihood, plain or modified, for a stationary fit."""

from functools import singledispatch

import numpy as np

from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals.estimands import (
    Bounds,
    Estimand,
    Levels,
    ParameterValues,
    Periods,
    Progress,
    tracked,
)
from evaaccess.core.intervals.family_likelihood import FamilyLikelihood, QuantileCoordinates
from evaaccess.core.intervals.family_quantities import (
    Profiled,
    ProfiledLevel,
    ProfiledParameter,
    ProfiledPeriod,
    Statistics,
)
from evaaccess.core.intervals.limit_laws import reaching_limit
from evaaccess.core.intervals.refitting import working_values
from evaaccess.core.intervals.request import Request
from evaaccess.core.intervals.standard_form import StandardForm
from evaaccess.core.likelihood import Optimum, confidence_limits
from evaaccess.core.likelihood.poisson import with_rate

_VALUES_AT_ONCE = 20_000
_PROFILED: dict[type[Estimand], type[Profiled]] = {
    Levels: ProfiledLevel,
    Periods: ProfiledPeriod,
    ParameterValues: ProfiledParameter,
}


def delta(estimand: Estimand, request: Request, progress: Progress) -> Bounds:
    found = np.empty((2, *estimand.shape))
    width = max(estimand.fitted.values.shape[1], estimand.shape[1])
    for rows in tracked(estimand.shape[0], _VALUES_AT_ONCE // width, progress):
        part = estimand.take(rows)
        coordinates, optimum = _optimum(likelihood_of(part.fitted), part.fitted, request)
        found[:, rows] = confidence_limits(
            optimum, Statistics(coordinates, part), "delta", request.tail
        )
    lower, upper = estimand.shown(found)
    return Bounds(lower=lower, upper=upper, failed=np.zeros(estimand.shape))


def profile(estimand: Estimand, request: Request, progress: Progress) -> Bounds:
    entries = np.flatnonzero(~np.isnan(estimand.estimate()))
    found = np.full((3, estimand.argument.size), np.nan)
    size = _VALUES_AT_ONCE // estimand.fitted.values.shape[1]
    for block in tracked(len(entries), size, progress):
        part = estimand.singly(entries[block])
        likelihood = likelihood_of(part.fitted)
        if not isinstance(part, ParameterValues):
            likelihood = reaching_limit(likelihood)
        coordinates, optimum = _optimum(likelihood, part.fitted, request)
        quantity = _PROFILED[type(part)](coordinates, part.without_values())
        bounds = quantity.shown(confidence_limits(optimum, quantity, request.method, request.tail))
        found[:, entries[block]] = *bounds, np.isnan(bounds).sum(axis=0)
    lower, upper, failed = found.reshape(3, *estimand.shape)
    return Bounds(lower=lower, upper=upper, failed=failed)


@singledispatch
def likelihood_of(fitted: Fitted) -> FamilyLikelihood:
    """About the estimates. A kind of `Fitted` that holds more than values registers its own."""
    form = StandardForm.of(fitted.recipe)
    assert form is not None
    return FamilyLikelihood.about(form, working_values(fitted), fitted.params)


def _optimum(
    likelihood: FamilyLikelihood, fitted: Fitted, request: Request
) -> tuple[QuantileCoordinates, Optimum]:
    optimum = Optimum.at(likelihood, likelihood.coordinates.reference.T)
    if not fitted.fixed_count and request.method != "profile":
        optimum = with_rate(optimum, fitted.n.astype(float))
    return likelihood.coordinates, optimum
