"""Maximum likelihood with intervals and thresholds, against SciPy's `CensoredData`."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

import evaaccess

VALUES = pd.Series(
    stats.genextreme(-0.1, 100, 25).rvs(50, random_state=np.random.default_rng(3)),
    range(1971, 2021),
)
HISTORY = {"historic": {1880: 290, 1910: (230, 280), 1930: (250, None)}}
HISTORY["perception"] = {(1871, 1970): 220}
DATA = stats.CensoredData([*VALUES, 290], left=[220] * 97, right=[250], interval=[[230, 280]])
IN_SCIPY = {
    "gev": (stats.genextreme, {}),
    "gumbel": (stats.gumbel_r, {}),
    "lognormal": (stats.lognorm, {"floc": 0}),
    "lognormal3": (stats.lognorm, {}),
    "pearson3": (stats.pearson3, {}),
    "gamma": (stats.gamma, {"floc": 0}),
    "weibull": (stats.weibull_min, {"floc": 0}),
}


def loglik(law):
    exact = law.logpdf(np.append(VALUES, 290)).sum(axis=-1, keepdims=True)
    between = np.log(law.cdf(280) - law.cdf(230))
    return np.squeeze(exact + 97 * law.logcdf(220) + law.logsf(250) + between)


def tight(function, start, args=(), disp=0):
    return optimize.fmin(function, start, args, xtol=1e-7, ftol=1e-10, disp=disp, maxfun=5000)


@pytest.mark.parametrize("family", IN_SCIPY)
def test_the_estimate_is_scipys(family):
    scipys, fixed = IN_SCIPY[family]
    fit, plain = (
        VALUES.eva.fit(family, "ml", **HISTORY),
        VALUES.eva.fit(family, "ml").to_scipy().kwds,
    )
    shapes = [value for name, value in plain.items() if name not in ("loc", "scale")]
    start = {"scale": plain["scale"]} | ({} if fixed else {"loc": plain["loc"]})
    law = scipys(*scipys.fit(DATA, *shapes, **start, **fixed, optimizer=tight))
    assert (fit.n, fit.status) == (150, "ok")
    assert fit.return_level([2, 100]).values == approx(law.isf([0.5, 0.01]), rel=1e-5)
    assert fit.loglik == approx(loglik(law), abs=1e-7)


def test_log_pearson3_is_scipys_pearson3_of_the_logarithms():
    logs = np.log10
    data = stats.CensoredData(
        logs([*VALUES, 290]), left=logs([220] * 97), right=logs([250]), interval=logs([[230, 280]])
    )
    skew, mean, sd = stats.pearson3.fit(data, 0.3, loc=2, scale=0.1, optimizer=tight)
    assert VALUES.eva.fit("lp3", "ml", **HISTORY).params.values == approx(
        [mean, sd, skew], abs=1e-5
    )


def test_glo_is_scipys_log_logistic():
    fit = VALUES.eva.fit("glo", "ml", **HISTORY)
    law = stats.fisk(*stats.fisk.fit(DATA, 4, loc=40, scale=70, optimizer=tight))
    assert fit.return_level([2, 100]).values == approx(law.isf([0.5, 0.01]), rel=1e-5)


def test_a_profile_bound_is_where_the_deviance_reaches_its_limit():
    fit = VALUES.eva.fit("gev", "ml", **HISTORY)

    def cost(free, level):
        scale, c = free
        return -loglik(stats.genextreme(c, level - stats.genextreme.isf(0.01, c) * scale, scale))

    for bound in fit.interval(100, 0.9, "profile")[["lower", "upper"]].values.ravel():
        least = cost(tight(cost, [27, -0.1], (bound,)), bound)
        assert 2 * (least + fit.loglik) == approx(stats.chi2.ppf(0.9, 1), abs=1e-4)


@pytest.mark.parametrize("method", ["modified_profile", "profile", "delta"])
def test_a_table_of_exact_values_is_the_ordinary_fit(method):
    fit = pd.DataFrame({"lower": VALUES, "upper": VALUES}).eva.fit("gev", kind="censored")
    plain = VALUES.eva.fit("gev", "ml")
    for ask in (
        lambda f: f.interval([10, 100], method=method),
        lambda f: f.period_interval(200, method=method),
        lambda f: f.param_interval(method=method),
    ):
        assert ask(fit).values == approx(ask(plain).values, rel=1e-3)


@pytest.mark.parametrize("tail", ["upper", "lower"])
def test_a_value_written_as_less_than_is_fitted_as_that(tail):
    written = VALUES.astype(object).mask(VALUES < 95, "<95").mask(VALUES > 170, "> 170")
    data = stats.CensoredData(
        VALUES[VALUES.between(95, 170)],
        left=[95] * (VALUES < 95).sum(),
        right=[170] * (VALUES > 170).sum(),
    )
    scipys = stats.gumbel_r if tail == "upper" else stats.gumbel_l
    fit = written.eva.fit("gumbel", kind="censored", tail=tail)
    assert fit.params.values == approx(scipys.fit(data, optimizer=tight), rel=1e-5)


def test_the_posterior_is_that_of_a_grid_over_scipys_likelihood():
    loc, log_scale, shape = np.meshgrid(
        np.linspace(85, 118, 34),
        np.linspace(2.6, 3.8, 36),
        np.linspace(-0.1, 0.6, 36),
        indexing="ij",
    )
    laws = stats.genextreme(
        -shape.reshape(-1, 1), loc.reshape(-1, 1), np.exp(log_scale).reshape(-1, 1)
    )
    with np.errstate(divide="ignore"):
        weights = np.exp(loglik(laws) - loglik(laws).max())
    levels = laws.isf(0.01).ravel()
    expected = np.quantile(levels, [0.05, 0.95], weights=weights, method="inverted_cdf")
    fit = VALUES.eva.fit("gev", "bayes", **HISTORY)
    assert fit.interval(100, 0.9)[["lower", "upper"]].values.ravel() == approx(expected, rel=0.01)
    chance = np.average(laws.sf(400).ravel(), weights=weights)
    for each in (fit, VALUES.eva.fit("gev", "ml", **HISTORY)):
        assert each.return_period(400, predictive=True) == approx(1 / chance, rel=0.02)


def test_aic_is_that_of_the_censored_likelihood():
    fit = VALUES.eva.fit("gumbel", **HISTORY)
    found = fit.gof()["statistic"]
    assert found["aic"] == approx(4 - 2 * loglik(fit.to_scipy()))
    assert found[["ks", "ad"]].isna().all()


def test_a_lower_bound_of_zero_is_no_bound_unless_values_are_negative():
    def fitted(shift, bound):
        table = pd.DataFrame({"lower": VALUES - shift, "upper": VALUES - shift})
        table.iloc[:5] = bound, 30
        return table.eva.fit("gumbel", kind="censored").params.values

    assert fitted(VALUES.min(), 0) == approx(fitted(VALUES.min(), np.nan))
    assert fitted(100, 0) == approx(fitted(100, 1e-9))


def test_low_outliers_let_a_family_of_logarithms_take_dry_years(gauges):
    flows = gauges["11274500"]["lower"]
    data = stats.CensoredData(flows[flows >= 782], left=[782] * 30)
    law = stats.lognorm(*stats.lognorm.fit(data, 1, floc=0, scale=1000, optimizer=tight))
    fit = flows.eva.fit("lognormal", "ml", low_outliers="mgbt")
    assert fit.return_level(100) == approx(law.isf(0.01), rel=1e-5)
    with pytest.raises(evaaccess.FitError, match=r'12 of 82 are zero.*low_outliers="mgbt"'):
        gauges["11274500"].eva.fit("lognormal", "ml", kind="censored")


@settings(max_examples=4)
@given(st.floats(1e-4, 1e4), st.sampled_from(["gev", "glo", "lognormal", "lp3"]))
def test_a_change_of_units_changes_only_the_units(factor, family):
    def level(k):
        history = {"historic": {1900: (240 * k, 300 * k)}, "perception": {(1871, 1970): 220 * k}}
        return (k * VALUES).eva.fit(family, "ml", **history).return_level(100)

    assert level(factor) == approx(factor * level(1), rel=1e-6)


def test_each_gauge_has_its_own_history_in_a_table_and_a_lazy_array(tmp_path):
    table = pd.DataFrame({"a": VALUES, "b": VALUES})
    own = {name: {"a": stated} for name, stated in HISTORY.items()}
    expected = [VALUES.eva.fit("gev", "ml", **more).return_level(100) for more in (HISTORY, {})]
    assert table.eva.fit(**own).return_level(100).values == approx(expected)
    lazy = xr.DataArray(table, dims=("year", "gauge")).chunk(gauge=1).eva.fit(**own)
    assert lazy.return_level(100).chunks
    lazy.save(tmp_path / "fit.nc")
    again = evaaccess.load(tmp_path / "fit.nc")
    assert again.return_level(100).values == approx(expected)
    assert again.interval(100)["upper"][0] == approx(
        VALUES.eva.fit(**HISTORY).interval(100)["upper"].item()
    )
    with pytest.raises(ValueError, match="no sample 'c'"):
        table.eva.fit(perception={"c": {1900: 1}})


def test_history_joins_the_maxima_of_a_daily_record():
    days = pd.date_range("1991", "2020-12-31")
    daily = pd.Series(np.random.default_rng(0).exponential(25, len(days)), days)
    by_year = daily.groupby(days.year).max()
    assert daily.eva.fit(**HISTORY).params.values == approx(
        by_year.eva.fit(**HISTORY).params.values
    )


def test_a_contradiction_names_its_gauge_or_in_lazy_data_is_invalid():
    table = pd.concat({name: pd.DataFrame({"lower": VALUES, "upper": VALUES}) for name in "ab"})
    table = table.rename_axis(["gauge", "year"])
    table.loc[("b", 1980), "lower"] = 500
    with pytest.raises(ValueError, match="interval of 1980 at b has its ends reversed"):
        table.eva.fit(kind="censored", by="gauge")
    with pytest.warns(evaaccess.EvaWarning, match="1 invalid"):
        fit = table.to_xarray().chunk().eva.fit(kind="censored").compute()
    assert "ends reversed" in fit.sel(gauge="b").notes[-1]
    with pytest.raises(ValueError, match=r"more than one row for 1971-2020.*by="):
        table.droplevel("gauge").eva.fit(kind="censored")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: VALUES.eva.fit("gev", "lmom", **HISTORY), "historic= does not go with gev by"),
        (lambda: VALUES.eva.fit(kind="censored"), "columns lower and upper"),
        (lambda: VALUES.eva.lmoments(kind="censored"), "is for fit"),
        (lambda: VALUES.reset_index(drop=True).eva.fit(**HISTORY), "name years"),
        (lambda: VALUES.eva.fit(**HISTORY).interval(10, method="bootstrap"), "no interval method"),
        (lambda: VALUES.eva.fit(**HISTORY, covariates={"loc": "year"}), "does not go with"),
    ],
)
def test_what_needs_exact_values_is_refused(call, words):
    with pytest.raises(ValueError, match=words):
        call()
