"""The posterior, against quadrature and against the references."""

import json
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from pytest import approx
from scipy import stats

import evaaccess
from evaaccess.core.bayes import Prior, posterior
from evaaccess.core.bayes.credible import weighted_quantiles
from evaaccess.core.bayes.spanned import SpannedLikelihood
from evaaccess.core.covariates import Terms
from evaaccess.core.likelihood import Likelihood
from evaaccess.core.recipe import Recipe

RANDOM = np.random.default_rng(3)
X = np.linspace(0, 1, 40)
TABLE = pd.DataFrame({"x": X, "y": stats.genextreme(-0.1, 10 + 2 * X, 2).rvs(40, RANDOM)})
VALUES = TABLE["y"].to_numpy()


@pytest.mark.filterwarnings("ignore:Distrust this fit. a shape")
@pytest.mark.parametrize("index", range(6))
def test_the_reference_posteriors(data, index):
    records = json.loads((data / "expected_models.json").read_text())
    record = [each for each in records if each["kind"] == "bayes"][index]
    table, given = pd.read_csv(data / record["dataset"]), record["options"]
    values = table.query(record.get("select", "index >= 0"))[record["column"]].to_numpy()
    options = {"prior": "flat" if "uniform" in given["shape_prior"] else "martins_stedinger"}
    if "threshold" in given:
        years = record["n_exceedances"] / given["rate_per_year"]
        options |= {"threshold": 30, "kind": "peaks", "years": years}
    fit = evaaccess.fit(values, record["distribution"], "bayes", **options)
    for level, sides in {0.95: ("0.025", "0.975"), 0.9: ("0.05", "0.95")}.items():
        expected = [record["level_100_quantiles"][side] for side in sides]
        assert_allclose(fit.interval(100, level).iloc[0, 1:], expected, rtol=0.01)
        limits = fit.param_interval(level)
        for name, quantiles in record["posterior_quantiles"].items():
            expected = [quantiles[side] for side in ("0.5", *sides)]
            assert_allclose(limits.loc[name], expected, rtol=0.01, atol=5e-4 * (name == "shape"))
    for period, level in record["predictive_levels"].items():
        assert fit.return_level(float(period), predictive=True) == approx(level, rel=0.003)


@dataclass(frozen=True)
class NormalLikelihood(Likelihood):
    values: np.ndarray

    def terms(self, theta):
        mean, log_sd = theta[..., None]
        return log_sd + ((self.values - mean) / np.exp(log_sd)) ** 2 / 2


def test_any_likelihood_has_a_posterior():
    values, tails = np.array([[0.3, -1.2, 0.8, 0.1, 1.9, -0.4]]), np.array([0.05, 0.5, 0.95])
    with np.errstate(all="ignore"):
        found = posterior(NormalLikelihood(values), np.zeros((2, 1)), 8192)
    student = stats.t(5, values.mean(), stats.sem(values[0]))
    quantiles = weighted_quantiles(found.theta[0].T, found.weights, tails)[:, 0]
    assert found.resolved.all()
    assert_allclose(student.cdf(quantiles), tails, atol=0.003)


@pytest.mark.parametrize(
    ("family", "terms"),
    [
        ("gev", Terms()),
        ("gev", Terms(loc=("x",), scale=("x",))),
        ("gev", Terms(loc_scale=("x",))),
        ("gumbel", Terms(loc=("x",))),
        ("gpd", Terms(scale=("x",))),
    ],
)
def test_the_cost_is_scipys_likelihood_over_the_jacobian(family, terms):
    """The covariate has mean 0, so that the prior is flat in the parameters as they are shown."""
    x, recipe = X - 0.5, Recipe(family, "bayes", peaks=family == "gpd")
    covariates = x[None, None][:, : len(terms.names)]
    with np.errstate(all="ignore"):
        likelihood, start = SpannedLikelihood.of(recipe, terms, VALUES[None], covariates, X[:1])

    def flat(theta):
        found = {name: value[0] for name, value in likelihood.params(theta[:, None]).items()}
        found["scale"] = np.log(found["scale"])
        return np.array([v for k, v in found.items() if (family, k) != ("gpd", "loc")])

    def excess(theta):
        p = {name: value[0] for name, value in likelihood.params(theta[:, None]).items()}
        growth = np.exp(p.get("scale_x", 0) * x)
        loc = (p["loc"] + p.get("loc_x", 0) * x) * (growth if terms.loc_scale else 1)
        law, sign = (stats.genpareto, 1) if family == "gpd" else (stats.genextreme, -1)
        loglik = law.logpdf(VALUES, sign * p.get("shape", 0), loc, p["scale"] * growth).sum()
        jacobian = [flat(theta + step) - flat(theta - step) for step in 1e-6 * np.eye(len(theta))]
        return likelihood.cost(theta[:, None])[0] + loglik + np.linalg.slogdet(jacobian)[1]

    points = start[:, 0] + np.random.default_rng(0).normal(0, 0.3, (6, len(start)))
    points[0, 0] -= 3 * (family != "gpd")
    assert np.ptp([excess(point) for point in points]) < 1e-4


@pytest.mark.parametrize("sign", [1, -1])
def test_laws_of_the_location_and_the_scale_against_quadrature(sign):
    prior = {"loc": stats.norm(sign * 10, 0.5), "scale": stats.lognorm(0.2, scale=2)}
    loc, scale = np.meshgrid(np.linspace(7, 14, 300), np.linspace(0.8, 5, 300))
    density = stats.gumbel_r.pdf(VALUES[:12, None, None], loc, scale).prod(axis=0)
    density *= prior["loc"].pdf(sign * loc) * prior["scale"].pdf(scale)
    expected = np.average(stats.gumbel_r.sf(22, loc, scale), weights=density)
    tail = "upper" if sign > 0 else "lower"
    fit = evaaccess.fit(sign * VALUES[:12], "gumbel", prior=prior, tail=tail)
    assert fit.return_period(sign * 22, predictive=True) == approx(1 / expected, rel=0.002)


def test_a_grid_repeats_each_sample_whatever_its_gaps_and_units():
    gappy = np.insert(VALUES, [0, 7], np.nan)
    values = np.array([gappy, 3 * gappy[::-1] + 100, gappy * np.nan, gappy * 0])
    fit = (
        xr.DataArray(values, dims=("cell", "time")).chunk(cell=3).eva.fit(prior="flat", dim="time")
    )
    alone, found = evaaccess.fit(VALUES, "gev", "bayes"), fit.interval(100).compute()
    assert alone.params.equals(evaaccess.fit(VALUES, "gev", "bayes").params)
    for name, value in alone.interval(100).iloc[0].items():
        assert_allclose(found[name], [value, 3 * value + 100, np.nan, np.nan], rtol=1e-4)
    assert fit.status.values.tolist() == [0, 0, 3, 5]


def test_the_limits_of_periods_and_ratios_are_those_of_the_draws():
    fit = TABLE.eva.fit("gev", "bayes", column="y", covariates={"loc": "x"})
    d = fit.draws(20_000)
    then, now = (
        stats.genextreme.sf(15, -d["shape"], d["loc"] + x * d["loc_x"], d["scale"]) for x in (0, 1)
    )
    periods = fit.period_interval(15, 0.8, at={"x": 1})
    assert_allclose(periods.iloc[0, 1:], np.quantile(1 / now, [0.1, 0.9]), rtol=0.02)
    ratios = fit.ratio_interval(15, {"x": 1}, {"x": 0}, 0.8)
    assert_allclose([(now / then < r).mean() for r in ratios.iloc[0, 1:]], [0.1, 0.9], atol=0.007)
    assert periods.attrs["interval_method"] == "credible"
    with pytest.raises(ValueError, match='needs a fit by "ml"'):
        fit.likelihood_ratio()


@pytest.mark.parametrize("follows", ["loc", "scale", "loc_scale"])
def test_the_zero_of_a_covariate_changes_no_level(follows):
    levels = []
    for zero in (0, 2000):
        table = TABLE.assign(x=40 * X + zero)
        fit = table.eva.fit("gev", "bayes", column="y", covariates={follows: "x"})
        levels.append(
            [fit.return_level(100, at={"x": 40 + zero}, predictive=p) for p in (False, True)]
        )
    assert_allclose(*levels, rtol=1e-4)


def test_draws_that_overflow_at_a_distant_zero_are_not_dropped_in_silence():
    with pytest.raises(evaaccess.FitError, match="nearer zero"):
        TABLE.assign(x=X + 2000).eva.fit(column="y", prior="flat", covariates={"scale": "x"})


@pytest.mark.parametrize("covariates", [None, {"loc": "x"}])
def test_a_saved_fit_keeps_its_prior(tmp_path, covariates):
    prior, at = {"shape": stats.norm(0.1, scale=0.2)}, covariates and {"x": 1}
    fit = TABLE.eva.fit(column="y", covariates=covariates, prior=prior)
    fit.save(tmp_path / "fit.nc")
    again = evaaccess.load(tmp_path / "fit.nc")
    assert "shape=norm(0.1, 0.2)" in repr(again)
    assert again.summary()["prior"] == "shape=norm(0.1, 0.2)"
    assert again.interval(100, at=at).equals(fit.interval(100, at=at))


def test_a_prior_that_the_data_contradict_is_flagged():
    with pytest.warns(evaaccess.EvaWarning, match="the data contradict the prior, loc=norm"):
        assert evaaccess.fit(VALUES, prior="loc=norm(5, 1)").status == "suspect"
    with pytest.warns(evaaccess.EvaWarning, match="the data contradict the prior, flat"):
        evaaccess.fit(stats.genextreme(-2).ppf(np.arange(1, 60) / 60), "gev", "bayes")


def test_ties_at_the_smallest_value_make_the_flat_prior_improper():
    values = [1.0] * 8 + [2, 3, 5, 4, 2.5, 7, 1.5]
    with pytest.raises(evaaccess.FitError, match="improper posterior"):
        evaaccess.fit(values, "gev", "bayes")
    assert evaaccess.fit(values, "gev", prior="shape=uniform(-0.3, 0.6)").status == "ok"


def test_a_posterior_that_cannot_be_resolved_is_flagged():
    random = np.random.default_rng(0)
    table = pd.DataFrame(random.normal(size=(9, 4)), columns=[*"yabc"])
    with pytest.warns(evaaccess.EvaWarning, match="need a look"):
        fit = table.assign(z=table["y"]).eva.fit(
            column=["y", "z"], prior="flat", covariates={"loc": [*"abc"], "scale": [*"abc"]}
        )
    assert "could not be resolved" in fit.sel("y").notes[-1]


def test_a_prior_reads_back_from_its_text():
    prior = Prior.of({"scale": stats.lognorm(s=0.5, scale=1e-5), "loc_x": "t(4,0, 2)"})
    assert str(prior) == "scale=lognorm(0.5, 0, 1e-05); loc_x=t(4, 0, 2)"
    assert Prior.of(str(prior)) == prior


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"prior": "jeffreys"}, "There is no prior 'jeffreys'"),
        ({"prior": "shape=norm(0, 1) and more"}, "There is no prior"),
        ({"prior": "shape=describe(1)"}, "SciPy's own continuous laws"),
        ({"prior": {"shape": stats.poisson(1)}}, "SciPy's own continuous laws"),
        ({"prior": {"shape": stats.norm(0, -1)}}, "with valid numbers"),
        ({"prior": {"shape": stats.norm(-2, 0.1)}}, "lies outside -1 to 1"),
        ({"prior": {"xi": stats.norm()}}, "Its parameters are: loc, scale, shape"),
        ({"prior": "martins_stedinger", "distribution": "gumbel"}, "does not estimate"),
        ({"prior": "flat", "method": "ml"}, 'prior= is for method="bayes"'),
        ({"method": "bayes", "fallback": "lmom"}, "fallback= does not go with"),
        ({"method": "ml", "fallback": "bayes"}, "fallback= does not go with"),
        ({"method": "bayes", "frequencies": np.ones(40)}, "frequencies= does not go with"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        evaaccess.fit(VALUES, **options)
