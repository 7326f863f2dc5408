"""Profile bounds of the families that tend to the normal and to the exponential."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals import Request, level_interval, parameter_interval, period_interval
from evaaccess.core.recipe import Recipe

CENTURY = np.array([100.0])
Z = stats.norm.isf(0.025)
PROFILES = pytest.mark.parametrize("method", ["profile", "modified_profile"])


@pytest.fixture
def near_limit(simulate):
    def fits(distribution, count):
        if distribution == "lognormal3":
            fitted, _ = simulate(distribution, "ml", 30, count, truth={"sigma": 0.1})
        else:
            fitted, _ = simulate(distribution, "ml", 40, count, 20.0, {"loc": 0.0, "scale": 1.0})
        return fitted.take(~np.isnan(fitted.params["loc"]))

    return fits


def bounds(fitted, method):
    found = level_interval(fitted, CENTURY, Request(method=method))
    return np.hstack([found["lower"], found["upper"]]).T


def lognormal_profile(x, level):
    """The greatest log-likelihood with this 100-year level, and its sigma: 0 for the normal."""
    z = stats.norm.isf(0.01)

    def at(sigma):
        def cost(sd):
            if sigma == 0:
                return -stats.norm.logpdf(x, level - sd * z, sd).sum()
            law = sigma, level - sd / sigma * np.exp(sigma * z), sd / sigma
            return min(-stats.lognorm.logpdf(x, *law).sum(), 1e9)

        return optimize.minimize_scalar(cost, bounds=(x.std() / 2, 2 * x.std())).fun

    inside = optimize.minimize_scalar(at, bounds=(1e-4, 0.5))
    return max((-inside.fun, inside.x), (-at(0), 0))


def test_the_lower_bound_of_a_lognormal_level_is_where_the_deviance_reaches_its_limit(near_limit):
    fitted = near_limit("lognormal3", 10)
    lower = bounds(fitted, "profile")[0]
    best, sigma = np.transpose(list(map(lognormal_profile, fitted.values, lower)))
    assert 0 < (sigma == 0).sum() < len(fitted)
    assert 2 * (fitted.loglik() - best) == approx(Z**2, abs=1e-5)


@pytest.mark.parametrize(("method", "radius"), [("profile", Z), ("modified_profile", Z + 1)])
def test_a_bound_at_the_exponential_limit_is_the_exponentials(method, radius):
    x = stats.weibull_min.ppf((np.arange(40) + 0.5) / 40, 1.1)
    recipe = Recipe.named("truncated_gumbel", "ml", peaks=True)
    fitted = replace(Fitted.of(recipe, x[None], 0.0, 20.0), fixed_count=True)

    def surplus(scale):
        return 2 * (fitted.loglik().item() - stats.expon.logpdf(x, 0, scale).sum()) - radius**2

    scale = optimize.brentq(surplus, x.mean(), 9)
    assert bounds(fitted, method)[1] == approx(scale * np.log(100 * 2), rel=1e-5)


@PROFILES
@pytest.mark.parametrize("distribution", ["lognormal3", "truncated_gumbel"])
def test_every_bound_is_found_and_rounding_does_not_move_it(near_limit, distribution, method):
    fitted = near_limit(distribution, 100)
    years = 20.0 if fitted.recipe.peaks else None
    rounded = Fitted.of(fitted.recipe, np.nextafter(fitted.values, 99), fitted.threshold, years)
    first, second = bounds(fitted, method), bounds(rounded, method)
    assert (np.abs(first - second) < 1e-3 * (first[1] - first[0])).all()


@pytest.mark.parametrize("distribution", ["lognormal3", "truncated_gumbel"])
def test_a_levels_bounds_have_a_century_as_a_bound_of_their_periods(near_limit, distribution):
    fitted = near_limit(distribution, 20)
    found = period_interval(fitted, bounds(fitted, "profile").T, Request(method="profile"))
    assert found["upper"][:, 0] == approx(100, rel=1e-4)
    assert found["lower"][:, 1] == approx(100, rel=1e-4)


@PROFILES
def test_a_narrow_lognormal_law_with_a_fixed_origin_has_no_limit_to_escape_to(method):
    """The logarithms are normal, so the bounds of mu and sigma only scale with their spread."""
    normal, recipe = np.random.default_rng(0).normal(size=(1, 40)), Recipe.named("lognormal", "ml")
    wide, narrow = (
        parameter_interval(Fitted.of(recipe, np.exp(sigma * normal)), Request(method=method))
        for sigma in (0.4, 4e-4)
    )
    for end in ("lower", "upper"):
        assert 1000 * narrow[end] == approx(wide[end], rel=1e-3)
