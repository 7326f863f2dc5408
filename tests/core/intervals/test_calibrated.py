"""Against exact theory where there is one, and against the truth of simulated samples."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals import (
    Request,
    calibration,
    inversion,
    level_interval,
    parameter_interval,
    period_interval,
)
from evaaccess.core.intervals.uniforms import OrderedUniforms
from evaaccess.core.recipe import Recipe

CENTURY = np.array([100.0])
TAILS = np.array([0.025, 0.975])


def bounds(result, column=0):
    return np.array([result["lower"][0, column], result["upper"][0, column]])


def assert_near(found, exact, share):
    """Within a share of the exact interval's width."""
    assert found == approx(exact, abs=share * np.ptp(exact))


def gev_fit(method, shape, n):
    params = {"loc": np.zeros(1), "scale": np.ones(1), "shape": np.array([shape])}
    values = stats.genextreme.ppf((np.arange(n)[None] + 0.5) / n, -shape)
    return replace(Fitted.of(Recipe.named("gev", method), values), params=params)


@pytest.fixture
def fresh_tables():
    calibration.forget_tables()
    yield
    calibration.forget_tables()


@pytest.mark.parametrize("n", [2, 17, 140, 100_000])
def test_the_exponential_scale_gets_its_chi_squared_interval(n):
    values = np.random.default_rng(n).exponential(3, (1, n))
    fitted = Fitted.of(Recipe.named("exponential", "ml", peaks=True), values, 0.0, 10.0)
    exact = 2 * values.sum() / stats.chi2.isf(TAILS, 2 * n)
    assert_near(np.log(bounds(parameter_interval(fitted, Request()), 1)), np.log(exact), 0.01)


@pytest.mark.parametrize("n", [5, 25, 70, 3000])
@pytest.mark.parametrize("lower_tail", [False, True])
def test_a_lognormal_level_gets_its_noncentral_t_interval(simulate, n, lower_tail):
    fitted, _ = simulate("lognormal", "ml", n, lower_tail=lower_tail)
    logs, z = np.log(fitted.values), stats.norm.isf(0.99 if lower_tail else 0.01)
    factors = stats.nct.ppf(TAILS, n - 1, z * np.sqrt(n)) / np.sqrt(n)
    found = np.log(bounds(level_interval(fitted, CENTURY, Request())))
    assert_near(found, logs.mean() + factors * logs.std(ddof=1), 0.025)


def test_a_large_shape_is_interpolated_as_well_as_a_small_one():
    """The logarithm of a Weibull variable has only a location and a scale, so powers cancel."""
    values, recipe = np.random.default_rng(0).weibull(2, (1, 30)), Recipe.named("weibull", "ml")
    usual, tight = (
        np.log(bounds(level_interval(Fitted.of(recipe, values**power), CENTURY, Request()))) / power
        for power in (1, 1e-3)
    )
    assert_near(tight, usual, 0.01)


def test_lognormal_parameters_get_students_and_the_chi_squared_interval(simulate):
    fitted, _ = simulate("lognormal", "ml", 20)
    logs, found = np.log(fitted.values), parameter_interval(fitted, Request(samples=32_768))
    mean, sd = logs.mean(), logs.std(ddof=1)
    assert_near(bounds(found, 1), mean + stats.t.ppf(TAILS, 19) * sd / np.sqrt(20), 0.015)
    assert_near(bounds(found, 2), sd * np.sqrt(19 / stats.chi2.isf(TAILS, 19)), 0.02)


def test_the_period_of_the_threshold_gets_jeffreyss_interval_for_the_rate(simulate):
    fitted, _ = simulate("gpd", "lmom", 50, years=10.0)
    exact = 10 / stats.gamma.isf(TAILS, fitted.n[0] + 0.5)
    assert bounds(period_interval(fitted, np.zeros(1), Request())) == approx(exact, rel=1e-6)


@pytest.mark.parametrize(
    "case",
    [
        {"distribution": "gev", "method": "ml", "n": 30, "truth": {"shape": 0.3}},
        {"distribution": "gev", "method": "lmom", "n": 20, "truth": {"shape": -0.3}},
        {"distribution": "gev", "method": "lmom", "n": 24, "lower_tail": True},
        {"distribution": "gumbel", "method": "blue", "n": 10, "power": 2},
        {"distribution": "gpd", "method": "lmom", "n": 50, "years": 25.0},
        {"distribution": "log_pearson3", "method": "mom", "n": 30},
        {"distribution": "weibull", "method": "ml", "n": 15, "lower_tail": True},
    ],
    ids=lambda case: case["distribution"] + "-" + case["method"],
)
def test_95_percent_intervals_cover_95_percent(simulate, case):
    fitted, truth = simulate(count=3000, **case)
    found = level_interval(fitted, CENTURY, Request())
    below, above = np.mean(truth < found["lower"]), np.mean(truth > found["upper"])
    assert 0.03 < below + above < 0.07
    assert max(below, above) < 0.04


def test_parameters_and_periods_are_covered_too(simulate):
    fitted, level = simulate("gev", "lmom", 30, 3000)
    found = parameter_interval(fitted, Request())
    truth = np.array(list(fitted.recipe.family.example.values()))
    assert ((found["lower"] < truth) & (truth < found["upper"])).mean(0) == approx(0.95, abs=0.02)
    found = period_interval(fitted, np.array([level]), Request())
    assert np.mean((found["lower"] < 100) & (found["upper"] > 100)) == approx(0.95, abs=0.02)


def test_seeds_move_a_bound_by_under_3_percent_of_the_width():
    fitted = gev_fit("lmom", 0.3, 30)
    found = np.array([bounds(level_interval(fitted, CENTURY, Request(seed=s))) for s in range(12)])
    assert 0 < found.std(axis=0, ddof=1).max() < 0.03 * np.ptp(found.mean(axis=0))


def test_a_longer_grid_of_shapes_does_not_move_a_bound(monkeypatch, fresh_tables):
    fitted = gev_fit("lmom", 0.5, 20)
    usual = bounds(level_interval(fitted, CENTURY, Request()))
    calibration.forget_tables()
    monkeypatch.setattr(inversion, "REACH", 30)
    assert bounds(level_interval(fitted, CENTURY, Request())) == approx(usual, rel=1e-12)


def test_a_bound_that_never_settles_is_infinite(monkeypatch, fresh_tables):
    monkeypatch.setattr(inversion, "REACH", 2)
    assert bounds(level_interval(gev_fit("lmom", 0.5, 20), CENTURY, Request()))[1] == np.inf


def test_a_skew_at_the_limit_of_its_sample_size_leaves_the_level_unbounded():
    fitted = Fitted.of(Recipe.named("gev", "mom"), np.append(np.arange(19.0), 1e4)[None])
    assert bounds(level_interval(fitted, CENTURY, Request()))[1] == np.inf


def test_a_family_that_ends_in_a_limit_keeps_finite_levels(simulate):
    """A log-normal sample that could be normal bounds the level, but not the location."""
    fitted, _ = simulate("lognormal3", "lmom", 30, 20, truth={"sigma": 0.1})
    fitted = fitted.take(np.flatnonzero(fitted.params["sigma"] < 0.15)[:1])
    assert np.isfinite(bounds(level_interval(fitted, CENTURY, Request()))).all()
    assert bounds(parameter_interval(fitted, Request()))[0] == -np.inf


def test_a_subgroup_may_be_longer_than_the_nearest_table(simulate):
    good, _ = simulate("gumbel", "good", 110, subgroup=105)
    likelihood, _ = simulate("gumbel", "ml", 110)
    expected = bounds(level_interval(likelihood, CENTURY, Request(method="profile")))
    assert_near(bounds(level_interval(good, CENTURY, Request())), expected, 0.1)


def test_an_answer_does_not_depend_on_what_was_asked_before(fresh_tables):
    first = bounds(level_interval(gev_fit("lmom", 0.4, 25), CENTURY, Request()))
    calibration.forget_tables()
    level_interval(gev_fit("lmom", -0.4, 22), np.array([2.0, 100.0]), Request(level=0.9))
    assert bounds(level_interval(gev_fit("lmom", 0.4, 25), CENTURY, Request())) == approx(
        first, rel=1e-12
    )


def test_threads_share_one_table(monkeypatch, fresh_tables):
    calls, drawn = [], OrderedUniforms.drawn
    monkeypatch.setattr(OrderedUniforms, "drawn", lambda *a, **k: calls.append(a) or drawn(*a, **k))
    fitted = gev_fit("lmom", 0.1, 30)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda _: level_interval(fitted, CENTURY, Request()), range(4)))
    assert len(calls) == 1
    assert len({each["upper"].item() for each in found}) == 1


def test_old_tables_make_way(monkeypatch, fresh_tables):
    monkeypatch.setattr(calibration, "_MOST_BYTES", 1_000_000)
    for seed in range(8):
        level_interval(gev_fit("lmom", 0.1, 30), CENTURY, Request(seed=seed, samples=256))
    assert [key[-1] for key in calibration._tables] == [5, 6, 7]
