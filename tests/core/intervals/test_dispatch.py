"""Laws that every method obeys, and that every family gets free."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from evaaccess.core.distributions import families
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals import (
    METHODS,
    Request,
    columns,
    level_interval,
    parameter_interval,
    period_interval,
    resolve,
)
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status

PERIODS = np.array([2.0, 100.0])
GEV = Recipe.named("gev", "ml")
VALUES = np.random.default_rng(3).gumbel(20, 2, (4, 30))
every_method = pytest.mark.parametrize("method", METHODS)


def quick(method):
    return Request(method=method, samples=128)


def limits(result):
    return np.array([result["lower"], result["upper"]])


def levels(recipe, values, method, **options):
    return limits(level_interval(Fitted.of(recipe, values, **options), PERIODS, quick(method)))


@pytest.mark.parametrize(
    ("distribution", "estimator"),
    [(name, method) for name, family in families().items() for method in family.estimators],
)
def test_every_estimator_has_a_default_interval(simulate, distribution, estimator):
    years = 10.0 if families()[distribution].needs_threshold else None
    fitted, _ = simulate(distribution, estimator, 50, 6, years)
    fitted = fitted.take(np.flatnonzero(fitted.status == Status.OK)[:1])
    request = resolve(fitted.recipe, None, samples=128)
    found = level_interval(fitted, PERIODS, request)
    assert (found["lower"] < found["estimate"]).all() and (found["estimate"] < found["upper"]).all()
    found = parameter_interval(fitted, request)
    assert (found["lower"] <= found["upper"]).all()


@pytest.mark.parametrize("distribution", [k for k, f in families().items() if "ml" in f.estimators])
def test_the_methods_agree_on_a_long_sample(simulate, distribution):
    """All are first-order correct, so they differ by a share of the width that goes as 1/√n."""
    years = 1000.0 if families()[distribution].needs_threshold else None
    fitted, _ = simulate(distribution, "ml", 5000, years=years)
    for ask in (
        lambda request: level_interval(fitted, PERIODS[1:], request),
        lambda request: parameter_interval(fitted, request),
    ):
        delta = limits(ask(Request(method="delta")))
        for request in (Request(method="profile"), Request(samples=512)):
            assert (np.abs(limits(ask(request)) - delta) <= 0.2 * np.ptp(delta, axis=0)).all()


@every_method
def test_a_batch_equals_its_samples_alone_whatever_their_order_and_gaps(method):
    values = VALUES.copy()
    values[1, ::5], values[2] = np.nan, np.nan
    batch = levels(GEV, values, method)
    assert np.isnan(batch[:, 2]).all()
    for row in (0, 1, 3):
        alone = values[row][~np.isnan(values[row])][::-1]
        assert batch[:, row] == approx(levels(GEV, alone[None], method)[:, 0], rel=1e-6)


@every_method
@settings(max_examples=5)
@given(exponent=st.floats(-6, 6), offset=st.floats(-1e4, 1e4))
def test_a_change_of_units_changes_only_the_units(method, exponent, offset):
    moved = levels(GEV, (VALUES[:1] + offset) * 10**exponent, method)
    assert moved / 10**exponent - offset == approx(levels(GEV, VALUES[:1], method), rel=1e-5)


@every_method
def test_minima_mirror_maxima(method):
    maxima, minima = Fitted.of(GEV, VALUES), Fitted.of(replace(GEV, lower_tail=True), -VALUES)
    request, value = quick(method), np.array([25.0])
    high, low = (limits(level_interval(f, PERIODS, request)) for f in (maxima, minima))
    assert low == approx(-high[::-1])
    high, low = (limits(parameter_interval(f, request)) for f in (maxima, minima))
    assert low[..., 0] == approx(-high[::-1, :, 0])
    assert low[..., 1:] == approx(high[..., 1:])
    high = limits(period_interval(maxima, value, request))
    assert limits(period_interval(minima, -value, request)) == approx(high, rel=1e-4)


@every_method
@pytest.mark.parametrize("distribution", ["gpd", "sqrt_exponential"])
def test_deficits_mirror_excesses(method, distribution):
    excesses = np.random.default_rng(0).exponential(2, (1, 50))
    recipe = Recipe.named(distribution, "ml", peaks=True)
    above = levels(recipe, excesses, method, threshold=0.0, years=10.0)
    below = levels(replace(recipe, lower_tail=True), 7 - excesses, method, threshold=7, years=10.0)
    assert below == approx(7 - above[::-1], rel=1e-5)


@pytest.mark.parametrize("distribution", ["gpd", "sqrt_exponential"])
def test_the_last_bit_of_the_data_hardly_moves_a_modified_bound(distribution):
    """Another processor rounds otherwise, and must give the same six digits."""
    random = np.random.default_rng(0)
    excesses = random.exponential(2, 50) * (1 + 2e-16 * random.integers(-3, 4, (100, 50)))
    recipe = Recipe.named(distribution, "ml", peaks=True)
    found = levels(recipe, excesses, "modified_profile", threshold=0.0, years=10.0)
    assert (found.std(axis=1) < 1e-7 * found.mean(axis=1)).all()


@pytest.mark.parametrize("method", ["calibrated", "profile", "bootstrap", "parametric"])
def test_a_power_answers_in_the_units_of_x(method):
    squared = levels(GEV, VALUES**2, method)
    assert levels(replace(GEV, power=2.0), VALUES, method) == approx(np.sqrt(squared), rel=1e-6)


@pytest.mark.parametrize("method", ["calibrated", "profile", "delta", "bootstrap", "jackknife"])
def test_several_blocks_a_year_shift_the_period(method):
    yearly = Fitted.of(GEV, VALUES)
    monthly = replace(yearly, per_year=np.full(4, 12.0))
    months = 1 / (1 - (1 - 1 / PERIODS) ** (1 / 12))
    expected = limits(level_interval(yearly, months, quick(method)))
    assert limits(level_interval(monthly, PERIODS, quick(method))) == approx(expected, rel=1e-6)


@pytest.mark.parametrize("method", ["calibrated", "profile"])
@pytest.mark.parametrize(
    "case",
    [
        {"distribution": "gev"},
        {"distribution": "weibull", "lower_tail": True},
        {"distribution": "gpd", "years": 10.0},
    ],
    ids=lambda case: case["distribution"],
)
def test_the_bounds_of_a_period_are_where_those_of_the_level_cross(simulate, method, case):
    fitted, _ = simulate(**case, method="ml")
    bounds = limits(level_interval(fitted, np.array([20.0]), quick(method), annual=True))[:, 0, 0]
    mild, extreme = bounds[::-1] if fitted.recipe.lower_tail else bounds
    found = period_interval(fitted, np.array([mild, extreme]), quick(method), annual=True)
    assert [found["upper"][0, 0], found["lower"][0, 1]] == approx([20, 20], rel=1e-4)


@every_method
def test_a_frequency_table_equals_its_values_written_out(method):
    values = np.round(VALUES[:1])
    classes, counts = np.unique(values, return_counts=True)
    table = levels(GEV, classes[None], method, frequencies=counts[None].astype(float))
    assert table == approx(levels(GEV, values, method), rel=1e-6)


@every_method
def test_a_sample_that_fell_back_gets_the_interval_of_the_method_used(method):
    values = np.array([VALUES[0], 1 - np.linspace(0, 1, 30) ** 3])
    fitted = Fitted.of(replace(GEV, fallback="lmom"), values)
    assert fitted.status[1] == Status.FALLBACK
    found = limits(level_interval(fitted, PERIODS, quick(method)))
    assert not np.isnan(found[:, 0]).any()
    if method in ("delta", "profile", "modified_profile"):
        assert np.isnan(found[:, 1]).all()
    else:
        assert found[:, 1:] == approx(levels(replace(GEV, method="lmom"), values[1:], method))


@every_method
def test_what_the_peaks_cannot_tell_is_nan(simulate, method):
    fitted, _ = simulate("gpd", "ml", 50, years=25.0)
    short_period = level_interval(fitted, np.array([0.1, 10.0]), quick(method))
    under_threshold = period_interval(fitted, np.array([-1.0, 3.0]), quick(method))
    for found in (short_period, under_threshold):
        assert set(found) == set(columns(quick(method)))
        assert all(np.isnan(column).tolist() == [[True, False]] for column in found.values())


@every_method
def test_periods_from_just_over_one_to_a_billion(method):
    fitted = Fitted.of(Recipe.named("gumbel", "ml"), VALUES[:1])
    found = level_interval(fitted, 1 + np.logspace(-6, 9, 60), quick(method))
    assert (np.diff(limits(found), axis=0) > 0).all()
    assert np.isfinite(limits(found)).all()


@every_method
def test_progress_rises_to_one_and_the_global_generator_is_left_alone(method):
    seen, before = [], np.random.get_state()[1].copy()  # noqa: NPY002
    level_interval(Fitted.of(GEV, VALUES), PERIODS, quick(method), progress=seen.append)
    assert seen == sorted(seen) and seen[0] > 0 and seen[-1] == 1
    assert (np.random.get_state()[1] == before).all()  # noqa: NPY002


@every_method
@pytest.mark.parametrize("rows", [0, 2])
def test_a_batch_with_nothing_fitted(method, rows):
    assert levels(GEV, np.full((rows, 5), np.nan), method).shape == (2, rows, 2)
