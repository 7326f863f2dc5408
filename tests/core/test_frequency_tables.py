"""A table of the exact shares of a law's classes must give that law back."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

import evaaccess
from evaaccess.core.frequency_tables import class_width

CENTRES = np.arange(0.0, 200, 5)
GUMBEL = stats.gumbel_r(50, 5)


def shares(law, centres=CENTRES):
    return law.cdf(centres + 2.5) - law.cdf(centres - 2.5)


def table(law, n=20_000):
    return np.round(n * shares(law))


@pytest.mark.parametrize(
    ("distribution", "method", "law", "options"),
    [
        *(("gumbel", m, GUMBEL, {}) for m in ("blue", "ml", "lmom", "mom", "harris", "clue")),
        ("gev", "ml", stats.genextreme(0.1, 50, 5), {}),
        ("gev", "lmom", stats.genextreme(-0.05, 50, 5), {}),
        ("weibull", "harris", stats.weibull_min(2, scale=12), {}),
        ("weibull3", "lmom", stats.weibull_min(2, 31, 12), {}),
        ("pearson3", "mom", stats.gamma(6, 30, 2.5), {}),
        ("lognormal", "ml", stats.lognorm(0.15, scale=40), {}),
        ("exponential2", "lmom", stats.expon(21, 6), {}),
        ("gumbel", "lmom", stats.gumbel_l(100, 5), {"tail": "lower"}),
    ],
)
def test_coarse_classes_leave_no_bias(distribution, method, law, options):
    fit = evaaccess.fit(CENTRES, distribution, method, frequencies=table(law), **options)
    chances = [0.01, 0.5, 0.99]
    assert np.array(fit.quantile(chances)) == approx(law.ppf(chances), abs=0.01 * law.std())
    assert fit.status == "ok"


def test_under_a_power_the_classes_are_even_before_it():
    squares = stats.gumbel_r(2500, 500)
    counts = np.round(20_000 * np.diff(squares.cdf((CENTRES + 2.5) ** 2), prepend=0))
    fit = evaaccess.fit(CENTRES, "gumbel", "harris", frequencies=counts, power=2)
    assert fit.params.tolist() == approx([2500, 500], rel=1e-3)


def test_maximum_likelihood_is_that_of_the_multinomial_counts():
    counts = np.random.default_rng(0).multinomial(5000, shares(GUMBEL))
    seen = counts > 0
    best = optimize.minimize(
        lambda p: -counts[seen] @ np.log(shares(stats.gumbel_r(*p), CENTRES[seen]) / 5),
        [50, 5],
        method="Nelder-Mead",
    )
    fit = evaaccess.fit(CENTRES, "gumbel", "ml", frequencies=counts)
    assert fit.params.tolist() == approx(best.x, abs=2e-3)
    assert [fit.loglik, fit.gof().at["loglik", "statistic"]] == approx([-best.fun] * 2)


@pytest.mark.parametrize(
    "method",
    ["calibrated", "profile", "delta", "parametric", "monte_carlo", "jackknife", "bootstrap"],
)
def test_intervals_have_the_width_that_the_counts_information_gives(method):
    counts, inside = table(GUMBEL, 1000), slice(7, 30)
    slopes = np.array(
        [
            (shares(stats.gumbel_r(*np.add((50, 5), step))) - shares(GUMBEL))[inside] / 1e-6
            for step in 1e-6 * np.eye(2)
        ]
    )
    covariance = np.linalg.inv(counts.sum() * slopes / shares(GUMBEL)[inside] @ slopes.T)
    fit = evaaccess.fit(CENTRES, "gumbel", "ml", frequencies=counts)
    draws = {"samples": 2000} if method in ("parametric", "monte_carlo") else {}
    found = fit.param_interval(method=method, **draws)
    assert (found["upper"] - found["lower"]).tolist() == approx(
        2 * 1.96 * np.sqrt(covariance.diagonal()), rel=0.08
    )
    assert ((found["upper"] + found["lower"]) / 2).tolist() == approx([50, 5], abs=0.04)
    period = fit.period_interval(GUMBEL.isf(0.01), method=method, **draws).iloc[0]
    assert np.sqrt(period["lower"] * period["upper"]) == approx(100, rel=0.06)


def test_each_lazy_cell_is_fitted_as_it_is_alone():
    counts = np.array([table(GUMBEL, 3000), table(GUMBEL, 50), 0 * CENTRES, table(GUMBEL, 400)])
    dims = ("cell", "class")
    values = xr.DataArray(np.tile(CENTRES, (4, 1)), dims=dims).chunk(cell=3)
    fit = values.eva.fit("gumbel", "lmom", dim="class", frequencies=xr.DataArray(counts, dims=dims))
    upper = fit.interval(100)["upper"].values.ravel()
    for cell in (0, 1, 3):
        alone = evaaccess.fit(CENTRES, "gumbel", "lmom", frequencies=counts[cell])
        assert upper[cell] == approx(alone.interval(100)["upper"].item(), rel=1e-9)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.floats(-1e3, 1e3), st.floats(1e-2, 1e3), st.permutations([0, 1, 2, 2, 3, 4, 6, 11]))
def test_the_width_is_found_in_any_units_and_order(first, width, steps):
    values = first + width * np.array([steps])
    assert class_width(values, np.full((1, 8), 20.0)) == approx([width])


@pytest.mark.parametrize(
    ("values", "each"),
    [
        ([1, 2, 3, 4], 24),
        ([1, 2, 3], 99),
        ([1, 2, 3.5, 4.5], 99),
        ([1, 2, 5, 10, 20], 99),
        ([1], 999),
    ],
)
def test_a_small_or_uneven_table_has_no_width(values, each):
    assert np.isnan(class_width(np.array([values], float), np.full((1, len(values)), each * 1.0)))
