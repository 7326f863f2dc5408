import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from benchmarks import covariate_coverage
from evaaccess.core.covariates import TREND_METHODS, Terms, Trend, resolve_trend
from evaaccess.core.covariates.design import Design
from evaaccess.core.covariates.regression import RegressionLikelihood
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status

GEV, LINEAR = Recipe("gev", "ml"), Terms(loc=("a",))
CENTURY = np.array([100.0])
RADIUS = stats.norm.isf(0.025)
MODELS = pytest.mark.parametrize(
    ("name", "terms"),
    [
        ("gev", LINEAR),
        ("gev", Terms(loc=("a", "b"), scale=("b", "a"))),
        ("gev", Terms(loc_scale=("a", "b"))),
        ("gumbel", Terms(loc=("a",), scale=("b",))),
        ("gpd", Terms(scale=("a", "b"))),
    ],
)


def record(name="gev", terms=LINEAR, count=1, n=60, shape=-0.1, seed=0):
    """Values that rise with the first covariate, and as many covariates as the terms need."""
    random = np.random.default_rng(seed)
    covariates = np.stack([np.linspace(0, 1, n), random.normal(size=n)])[None, : len(terms.names)]
    noise = Recipe(name, "ml").family.quantile
    shapes = () if name == "gumbel" else (shape,)
    values = noise(random.random((count, n)), 0 if name == "gpd" else 8, 1, *shapes)
    return values * np.exp(0.15 * covariates[:, 0]), covariates


def fit(name, terms, values, covariates, **options):
    peaks = {"threshold": 0.0, "years": 20.0} if name == "gpd" else {}
    recipe = Recipe.named(name, "ml", peaks=bool(peaks), **options)
    return Trend.of(recipe, terms, values, covariates, **peaks)


def scipy_law(name, terms, params, point):
    """The model as the docs state it, at covariates (names, …)."""
    x = dict(zip(terms.names, point, strict=True))
    growth = np.exp(sum(params[f"scale_{k}"] * x[k] for k in terms.scale + terms.loc_scale))
    loc = params["loc"] + sum(params[f"loc_{k}"] * x[k] for k in terms.loc)
    loc, scale = loc * growth if terms.loc_scale else loc, params["scale"] * growth
    if name == "gpd":
        return stats.genpareto(params["shape"], 0, scale)
    return stats.genextreme(-params.get("shape", 0), loc, scale)


def bounds(interval):
    return np.stack([interval["lower"], interval["upper"]])


def jacobian(function, point, step):
    steps = step * np.eye(len(point))
    return np.array([function(point + h) - function(point - h) for h in steps]).T / (2 * step)


@pytest.mark.parametrize("which", [0, 1])
def test_the_reference_fits_of_fremantle_are_reproduced(data, which):
    records = json.loads((data / "expected.json").read_text())
    expected = [each for each in records if each["model"] == "trend"][which]
    table, names = pd.read_csv(data / expected["dataset"]), expected["covariates"]
    covariates = table[names] - pd.Series(expected["covariate_origin"])
    at = pd.Series(expected["return_levels_at"]) - pd.Series(expected["covariate_origin"])
    values = table[expected["column"]].to_numpy()[None]
    trend = Trend.of(GEV, Terms(tuple(names)), values, covariates[names].to_numpy().T[None])
    params = {name: value.item() for name, value in trend.fitted.params.items()}
    assert params == pytest.approx(expected["params"], rel=1e-6)
    assert -trend.loglik() == pytest.approx(expected["nll"], abs=1e-7)
    test = {name: value.item() for name, value in trend.likelihood_ratio().items()}
    assert test == pytest.approx(expected["lr_test_vs_stationary"])
    periods, levels = np.array(list(expected["return_levels"].items()), dtype=float).T
    assert trend.at(at[names]).return_level(periods)[0] == pytest.approx(levels)
    for method in ("delta", "profile"):
        found = bounds(trend.level_interval(CENTURY, at[names], resolve_trend(method)))
        assert found.ravel() == pytest.approx(expected[f"ci95_{method}"], rel=1e-6)
    lower, upper = bounds(trend.parameter_interval(resolve_trend("delta")))[:, 0]
    se = [expected["se"][name] for name in params]
    assert (upper - lower) / (2 * RADIUS) == pytest.approx(se, rel=1e-5)


@MODELS
def test_the_estimate_is_where_scipys_density_is_greatest(name, terms):
    values, covariates = record(name, terms)
    trend = fit(name, terms, values, covariates)

    def loglik(vector):
        params = dict(zip(trend.fitted.params, vector, strict=True))
        return scipy_law(name, terms, params, covariates[0]).logpdf(values[0]).sum()

    ours = np.concatenate(list(trend.fitted.params.values()))
    assert trend.loglik() == pytest.approx(loglik(ours))
    assert jacobian(loglik, ours, 1e-6) == pytest.approx(0, abs=1e-5)


@MODELS
@pytest.mark.parametrize("shape", [-0.15, 0.0, 0.2])
def test_the_derivatives_are_those_of_the_cost(name, terms, shape):
    values, covariates = record(name, terms)
    values[0, ::7] = np.nan
    design = Design.of(Recipe(name, "ml"), terms, values, covariates, np.zeros(1))
    theta = np.append(np.linspace(-0.1, 0.1, design.size - 1), shape)
    cost = RegressionLikelihood(design).derivatives
    _, gradient, hessian = cost(theta[:, None])
    slopes = [jacobian(lambda t, k=k: cost(t[:, None])[k][..., 0], theta, 5e-5) for k in (0, 1)]
    assert gradient[:, 0] == pytest.approx(slopes[0], rel=1e-5, abs=1e-5)
    assert hessian[..., 0] == pytest.approx(slopes[1], rel=1e-3, abs=1e-3)


@MODELS
@given(st.sampled_from([1e-6, 1e6]), st.sampled_from([0, 1900]), st.sampled_from([1e2, 1e4]))
def test_units_and_origins_change_nothing_else(name, terms, factor, origin, stretch):
    values, covariates = record(name, terms)
    point = np.ones(len(terms.names))
    plain = fit(name, terms, values, covariates).at(point)
    other = fit(name, terms, factor * values, origin + stretch * covariates)
    level = other.at(origin + stretch * point).return_level(CENTURY)
    assert level / factor == pytest.approx(plain.return_level(CENTURY), rel=1e-8)


@MODELS
@pytest.mark.parametrize("method", TREND_METHODS)
def test_a_ragged_batch_equals_its_samples_alone(name, terms, method):
    values, covariates = record(name, terms, count=3)
    covariates = covariates + np.arange(3)[:, None, None]
    values[0], values[1, ::3], covariates[1, :, ::3] = np.nan, np.nan, np.nan
    kept, ones = ~np.isnan(values[1]), np.ones(len(terms.names))
    batch = fit(name, terms, values, covariates)
    alone = fit(name, terms, values[1:2, kept], covariates[1:2, :, kept])
    event = np.nanquantile(values[1], [0.9])
    for ask in (
        lambda trend: trend.level_interval(np.array([10.0, 100]), 2 * ones, resolve_trend(method)),
        lambda trend: trend.period_interval(event, ones, resolve_trend(method)),
        lambda trend: trend.ratio_interval(event, 2 * ones, ones, resolve_trend(method)),
        lambda trend: trend.parameter_interval(resolve_trend(method)),
    ):
        together, apart = ask(batch), ask(alone)
        assert np.isnan(bounds(together)[:, 0]).all()
        assert (apart["lower"] <= apart["estimate"]).all()
        assert (apart["estimate"] <= apart["upper"]).all()
        assert bounds(together)[:, 1] == pytest.approx(bounds(apart)[:, 0], rel=1e-5)


def test_each_bad_sample_gets_its_status_and_stops_no_other():
    terms = Terms(loc=("a", "b"))
    values, covariates = record(terms=terms, count=9)
    covariates = covariates.repeat(9, axis=0)
    values[1], values[2, 4:], values[3], values[4, 0] = np.nan, np.nan, 0.1, np.inf
    covariates[5, 0, 3], covariates[6, 0], covariates[7, 1] = np.nan, 0.1, 3 - 2 * covariates[7, 0]
    values[8] = 3 * covariates[8, 0]
    before = values.copy(), covariates.copy()
    fitted = fit("gev", terms, values, covariates).fitted
    expected = ["ok", "empty", "too_few", "constant", "invalid", "invalid"] + 3 * ["no_solution"]
    assert [Status(code).label for code in fitted.status] == expected
    assert np.isnan(fitted.params["loc_a"][1:]).all()
    np.testing.assert_equal((values, covariates), before)


@MODELS
def test_minima_mirror_maxima(name, terms):
    values, covariates = record(name, terms)
    high = fit(name, terms, values, covariates)
    low = fit(name, terms, -values, covariates, lower_tail=True)
    ones, event = np.ones(len(terms.names)), np.quantile(values, [0.9])
    levels = [bounds(trend.level_interval(CENTURY, ones)) for trend in (high, low)]
    assert levels[1] == pytest.approx(-levels[0][::-1])
    ratio = bounds(high.ratio_interval(event, ones, 0 * ones))
    assert bounds(low.ratio_interval(-event, ones, 0 * ones)) == pytest.approx(ratio)
    above, below = bounds(high.parameter_interval()), bounds(low.parameter_interval())
    mirrored = [key.startswith("loc") for key in high.fitted.params]
    assert below == pytest.approx(np.where(mirrored, -above[::-1], above))


def test_a_power_answers_in_the_units_of_the_values():
    values, covariates = record()
    squares = fit("gev", LINEAR, values**2, covariates)
    raised = fit("gev", LINEAR, values, covariates, power=2)
    levels = [bounds(trend.level_interval(CENTURY, [1])) for trend in (raised, squares)]
    assert levels[0] ** 2 == pytest.approx(levels[1])
    assert raised.loglik() == pytest.approx(squares.loglik() + np.log(2 * values).sum())


@MODELS
def test_observations_keep_their_probabilities_when_carried_to_a_point(name, terms):
    values, covariates = record(name, terms)
    trend = fit(name, terms, values, covariates)
    there = trend.at(np.full(len(terms.names), 2.0))
    own = scipy_law(name, terms, trend.fitted.params, covariates[0]).cdf(values)
    assert there.law.cdf(there.values) == pytest.approx(own)


@pytest.mark.parametrize("method", ["modified_profile", "profile"])
@pytest.mark.parametrize(("name", "terms"), [("gev", LINEAR), ("gpd", Terms(scale=("a",)))])
def test_a_bound_of_a_level_has_that_period_as_its_own_bound(name, terms, method):
    trend = fit(name, terms, *record(name, terms, shape=0.1))
    levels = bounds(trend.level_interval(CENTURY, [1], resolve_trend(method))).ravel()
    periods = trend.period_interval(levels, [1], resolve_trend(method))
    assert [periods["upper"][0, 0], periods["lower"][0, 1]] == pytest.approx([100, 100], rel=1e-4)


def test_the_default_counts_the_uncertain_rate_of_peaks():
    # Every peak passes the level of period 1/rate, so all its uncertainty is the Poisson count's.
    terms = Terms(scale=("a",))
    trend = fit("gpd", terms, *record("gpd", terms))
    periods = bounds(trend.period_interval(np.array([1e-9]), [1])).ravel()
    mid_p = [
        optimize.brentq(lambda m, p=p: stats.poisson(m).cdf([59, 60]).mean() - p, 20, 120)
        for p in (0.025, 0.975)
    ]
    assert periods == pytest.approx(20 / np.array(mid_p), rel=1e-3)


def textbook_cost(values, x, loc, slope, scale, shape):
    t = 1 + shape * (values - loc - slope * x) / scale
    total = np.sum(np.log(scale) + (1 + 1 / shape) * np.log(t) + t ** (-1 / shape))
    return total if np.isfinite(total) else np.inf


def least(function, start):
    options = {"xatol": 1e-8, "fatol": 1e-11, "maxfev": 5000, "maxiter": 5000}
    return optimize.minimize(function, start, method="Nelder-Mead", options=options)


def test_the_modified_root_is_the_normal_quantile_at_each_bound():
    """Fraser, Reid and Wu's r*, with the level as a parameter and every derivative numerical."""
    values, covariates = record(n=40, shape=0.1)
    trend, y, x = fit("gev", LINEAR, values, covariates), values[0], covariates[0, 0]

    def usual(level, slope, scale, shape):
        return level - slope - scale * ((-np.log(0.99)) ** -shape - 1) / shape, slope, scale, shape

    def at(theta, y=y):
        return textbook_cost(y, x, *usual(*theta))

    def observed(theta, probability):
        loc, slope, scale, shape = usual(*theta)
        return stats.genextreme.ppf(probability, -shape, loc + slope * x, scale)

    def information(theta):
        return jacobian(lambda near: jacobian(at, near, 2e-5), theta, 2e-5)

    interval = trend.level_interval(CENTURY, [1])
    loc, slope, scale, shape = np.concatenate(list(trend.fitted.params.values()))
    best = np.array([interval["estimate"].item(), slope, scale, shape])
    probability = stats.genextreme.cdf(y, -shape, loc + slope * x, scale)
    along = jacobian(lambda theta: observed(theta, probability), best, 1e-5)

    def phi(theta):
        return jacobian(lambda move: at(theta, y + along @ move), np.zeros(4), 1e-5)

    for level in bounds(interval).ravel():
        start = [
            slope,
            scale,
            optimize.brentq(lambda s, v=level: usual(v, slope, scale, s)[0] - loc, -1, 1.1),
        ]
        here = np.append(level, least(lambda rest, level=level: at([level, *rest]), start).x)
        root = np.sqrt(2 * (at(here) - at(best)))
        top = np.column_stack([phi(best) - phi(here), jacobian(phi, here, 1e-4)[:, 1:]])
        q = abs(np.linalg.det(top) / np.linalg.det(jacobian(phi, best, 1e-4)))
        q *= np.sqrt(np.linalg.det(information(best)) / np.linalg.det(information(here)[1:, 1:]))
        assert root + np.log(q / root) / root == pytest.approx(RADIUS, abs=1e-3)


@pytest.mark.parametrize(("event", "unbounded"), [(10.0, False), (11.3, True), (11.9, True)])
def test_the_deviance_is_at_its_limit_at_each_bound_of_a_ratio(event, unbounded):
    values, covariates = record(n=80, shape=-0.3, seed=1)
    trend, y, x = fit("gev", LINEAR, values, covariates), values[0], covariates[0, 0]
    lower, upper = bounds(
        trend.ratio_interval(np.array([event]), [1], [0], resolve_trend("profile"))
    ).ravel()

    def constrained(rest, ratio):
        chance, scale, shape = np.exp(rest[0]), *rest[1:]
        then, now = event - scale * ((-np.log1p(-chance / [ratio, 1])) ** -shape - 1) / shape
        return textbook_cost(y, x, then, now - then, scale, shape)

    assert np.isinf(upper) == unbounded
    for ratio in [lower] if unbounded else [lower, upper]:
        start = [np.log(trend.at([1]).exceedance(np.array([event])).item()), 1.2, -0.1]
        found = least(lambda rest, ratio=ratio: constrained(rest, ratio), start)
        assert 2 * (found.fun + trend.loglik()) == pytest.approx(RADIUS**2, abs=1e-4)


@pytest.mark.parametrize("method", TREND_METHODS)
def test_ratios_of_impossible_and_of_certain_values(method):
    trend = fit("gev", LINEAR, *record(n=200, shape=-0.4))
    ends = [trend.at([x]).law.level(np.zeros(1)).item() for x in (0, 1)]
    events = np.array([np.mean(ends), ends[1] + 5, -50])
    found = trend.ratio_interval(events, [1], [0], resolve_trend(method))
    np.testing.assert_equal(found["estimate"][0, :2], [np.inf, np.nan])
    np.testing.assert_equal(found["estimate"], trend.probability_ratio(events, [1], [0]))
    assert found["upper"][0] == pytest.approx([np.inf, np.inf, 1])
    assert found["lower"][0, 1:] == pytest.approx([0, 1])
    inverse = trend.ratio_interval(events, [0], [1], resolve_trend(method))
    assert 1 / bounds(inverse)[::-1] == pytest.approx(bounds(found), rel=1e-4)
    same = trend.ratio_interval(np.array([9.0]), [1], [1], resolve_trend(method))
    assert bounds(same) == pytest.approx(1)


def test_the_default_covers_the_truth():
    # Three binomial standard errors of 400 samples are 3.3 points on 95%, and 2.3 on 2.5%.
    case = covariate_coverage.Case("gev", "loc", 30, -0.2)
    for covered, _, above in covariate_coverage.measure(case, None, 400):
        assert covered == pytest.approx(0.95, abs=0.033)
        assert above < 0.048


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "bootstrap"}, "Use one of: modified_profile, profile, delta"),
        ({"level": 95}, "between 0 and 1"),
        ({"samples": 100}, "Leave samples= out"),
    ],
)
def test_a_wrong_request_names_the_cure(options, message):
    with pytest.raises(ValueError, match=message):
        fit("gev", LINEAR, *record()).level_interval(
            CENTURY, [1], resolve_trend(**{"method": None} | options)
        )


def test_a_region_that_reaches_shape_minus_one_still_gives_bounds():
    trend = fit("gev", LINEAR, *record(count=40, n=25, shape=-0.5))
    solved = trend.fitted.status <= Status.SUSPECT
    assert np.isneginf(trend.parameter_interval()["lower"][solved, -1]).any()
    for level in (0.2, 0.95):
        found = trend.level_interval(CENTURY, [1], resolve_trend(None, level=level))
        kept = found["failed"] == 0
        assert kept.sum() >= 0.9 * solved.sum()
        assert (found["lower"][kept] < found["estimate"][kept]).all()
        assert (found["estimate"][kept] < found["upper"][kept]).all()
