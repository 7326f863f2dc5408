"""The analytic derivatives, against differences of each cost."""

import numpy as np
import pytest
from pytest import approx

from evaaccess.core.covariates import Terms, resolve_trend
from evaaccess.core.fitted import Fitted
from evaaccess.core.likelihood.differences import Stencil
from evaaccess.core.processes.changing_peaks import (
    ChangingPeaks,
    PeakTerms,
    estimate_changing_peaks,
)
from evaaccess.core.processes.exposure import Exposure
from evaaccess.core.processes.largest import Largest, estimate_largest
from evaaccess.core.processes.point_process import PointProcess, estimate_point_process
from evaaccess.core.recipe import Recipe

YEARS = np.linspace(-1, 1, 40)[None, None]
YEAR = np.random.default_rng(0).integers(40, size=150)
PEAKS = 10 + np.random.default_rng(1).exponential(2, (1, 150))
AT_PEAKS = YEARS[..., YEAR]


def fitted(recipe, found, values, threshold=10.0):
    status, n = found.pop("status"), found.pop("n")
    return Fitted(recipe, found, status, n, values, np.full(1, threshold), np.ones(1))


def watched(covariates=YEARS):
    return Exposure(np.ones((1, 40)), covariates, np.full((1, 40), 10.0))


def largest(family, terms):
    ranks = 20 - 2 * np.log(np.random.default_rng(2).exponential(size=(1, 40, 4)).cumsum(axis=2))
    ranks[0, ::7, 2:] = np.nan
    recipe = Recipe(family, "ml")
    found = estimate_largest(recipe, terms, ranks, YEARS)
    return Largest(fitted(recipe, found, ranks[..., 0], np.nan), terms, YEARS, ranks)


def point_process(family, terms):
    count = len(terms.names)
    data = AT_PEAKS[:, :count], np.full_like(PEAKS, 10), watched(YEARS[:, :count])
    recipe = Recipe(family, "ml")
    found = estimate_point_process(recipe, terms, PEAKS, *data)
    return PointProcess(fitted(recipe, found, PEAKS), terms, *data)


def changing_rate(family, terms):
    recipe = Recipe(family, "ml", peaks=True)
    found = estimate_changing_peaks(recipe, terms, PEAKS, AT_PEAKS, watched())
    return ChangingPeaks(fitted(recipe, found, PEAKS), terms, AT_PEAKS, watched())


@pytest.mark.parametrize(
    ("model", "family", "terms"),
    [
        (largest, "gev", Terms(loc=("x",), scale=("x",))),
        (largest, "gumbel", Terms(loc=("x",))),
        (point_process, "gev", Terms(loc=("x",), scale=("x",))),
        (point_process, "gev", Terms(loc_scale=("x",))),
        (changing_rate, "gpd", PeakTerms(scale=("x",), rate=("x",))),
    ],
)
def test_the_fit_is_a_maximum_and_its_derivatives_are_those_of_the_cost(model, family, terms):
    optimum = model(family, terms).optimum(np.arange(1))[1]
    likelihood, theta = optimum.likelihood, optimum.theta
    assert likelihood.derivatives(theta)[1] == approx(0, abs=1e-6)
    theta = theta + 0.02
    numerical = Stencil.along_axes(theta, 1e-4).derivatives(likelihood.cost, theta)
    for found, expected in zip(likelihood.derivatives(theta), numerical, strict=True):
        assert found == approx(expected, rel=1e-4, abs=1e-3)


@pytest.mark.parametrize("method", ["delta", "profile", "modified_profile"])
def test_a_steady_point_process_is_the_pareto_fit_with_its_poisson_count(method):
    """They are one model under two sets of parameters, to which every interval here is blind."""
    request, period = resolve_trend(method), np.array([100.0])
    process = point_process("gev", Terms()).level_interval(period, np.zeros(0), request)
    recipe, terms, none = Recipe("gpd", "ml", peaks=True), PeakTerms(), watched(YEARS[:, :0])
    found = estimate_changing_peaks(recipe, terms, PEAKS, AT_PEAKS[:, :0], none)
    peaks = ChangingPeaks(fitted(recipe, found, PEAKS), terms, AT_PEAKS[:, :0], none)
    expected = peaks.level_interval(period, np.zeros(0), request, annual=True)
    for name in ("estimate", "lower", "upper"):
        assert process[name] == approx(expected[name], rel=1e-5)
