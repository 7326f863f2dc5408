"""Zeros with a probability of their own. The expected values follow from F = p + (1 − p) G."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import evaaccess

WET = 5 * np.random.default_rng(2).weibull(2, 32)
FLOWS = pd.Series(np.insert(WET, range(0, 32, 4), 0), range(1981, 2021))


def low_flows(flows=FLOWS, family="weibull", method=None):
    return flows.eva.fit(family, method, tail="lower", zero_inflated=True)


def test_with_8_dry_years_in_40_the_10_year_low_flow_is_zero():
    fit = low_flows()
    law = stats.weibull_min(*stats.weibull_min.fit(WET, floc=0))
    assert (fit.n, fit.params["zero_probability"]) == (40, 0.2)
    assert fit.return_level([10, 5, 2]).values == approx([0, 0, law.ppf(0.3 / 0.8)], rel=1e-4)
    assert fit.return_period(0) == approx(5)
    assert fit.risk(0, 2) == approx(1 - 0.8**2)
    assert fit.cdf([-1, 0, 3]).values == approx([0, 0.2, 0.2 + 0.8 * law.cdf(3)], rel=1e-4)
    assert fit.pdf(3) == approx(0.8 * law.pdf(3), rel=1e-4)
    assert fit.loglik == approx(8 * np.log(0.2) + 32 * np.log(0.8) + law.logpdf(WET).sum())
    assert not fit.notes


@pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")
@pytest.mark.parametrize("tail", ["upper", "lower"])
@pytest.mark.parametrize("family", ["gev", "gumbel", "lp3", "gamma", "lognormal", "glo", "kappa"])
def test_any_family_and_either_tail(family, tail):
    fit, rest = (
        FLOWS.eva.fit(family, tail=tail, zero_inflated=True),
        evaaccess.fit(WET, family, tail=tail),
    )
    chances = np.array([0.3, 0.6, 0.99])
    assert fit.quantile(chances).values == approx(rest.quantile((chances - 0.2) / 0.8).values)
    found = fit.interval([1.1, 2, 50], samples=400)
    assert (found["lower"] >= 0).all()
    assert found["estimate"].between(found["lower"], found["upper"]).all()


@settings(max_examples=10)
@given(st.floats(0.2001, 0.999), st.sampled_from(["upper", "lower"]))
def test_quantile_inverts_cdf_beyond_the_zeros(probability, tail):
    fit = FLOWS.eva.fit("gamma", tail=tail, zero_inflated=True)
    assert fit.cdf(fit.quantile(probability)) == approx(probability)


def test_the_limits_at_zero_are_jeffreys_for_the_share_of_dry_years():
    fit, (least, most) = low_flows(), stats.beta.ppf([0.025, 0.975], 8.5, 32.5)
    assert fit.param_interval().loc["zero_probability"].values == approx([0.2, least, most])
    assert fit.period_interval(0).values.ravel() == approx([5, 1 / most, 1 / least])
    found = fit.interval([1.01 / least, 0.99 / least, 1.01 / most, 0.99 / most])
    assert (found["upper"] > 0).tolist() == [False, True, True, True]
    assert (found["lower"] > 0).tolist() == [False, False, False, True]


@pytest.mark.parametrize(("tail", "value"), [("upper", 9), ("lower", 2)])
def test_the_limits_of_a_period_are_where_those_of_the_level_cross(tail, value):
    fit = FLOWS.eva.fit("weibull", tail=tail, zero_inflated=True)
    periods = fit.period_interval(value, method="profile")[["lower", "upper"]].values.ravel()
    found = fit.interval(periods, method="profile")[["upper", "lower"]].values
    assert np.diag(found if tail == "upper" else found[::-1]) == approx(value, rel=1e-3)


def test_draws_and_predictive_levels_allow_for_the_zeros():
    fit = low_flows()
    assert fit.draws(1000)["zero_probability"].mean() == approx(8.5 / 41, abs=0.005)
    assert fit.return_period(0, predictive=True) == approx(41 / 8.5, rel=0.01)
    assert fit.return_level(10, predictive=True) == approx(0, abs=1e-9)
    level = fit.return_level(2, predictive=True)
    assert fit.return_period(level, predictive=True) == approx(2, rel=1e-4)


def test_by_bayes_the_credible_limits_hold_the_zeros_too(tmp_path):
    FLOWS.eva.fit("gev", prior="martins_stedinger", zero_inflated=True).save(tmp_path / "fit.nc")
    fit = evaaccess.load(tmp_path / "fit.nc")
    expected = stats.beta.ppf([0.025, 0.975], 8.5, 32.5)
    assert fit.param_interval().loc["zero_probability"].values[1:] == approx(expected, abs=0.005)
    assert fit.interval(1.05).values.ravel().tolist() == [0, 0, 0]
    assert "martins_stedinger" in repr(fit)


def test_a_lazy_grid_gives_the_same_and_is_saved(tmp_path):
    table = pd.DataFrame({"some": FLOWS, "none": FLOWS + 1, "all": FLOWS * 0})
    fit = low_flows(xr.DataArray(table, dims=("year", "cell")).chunk(cell=1))
    fit.save(tmp_path / "fit.nc")
    again = evaaccess.load(tmp_path / "fit.nc")
    found = again.interval([2, 10])
    assert found["upper"][0].values == approx(low_flows().interval([2, 10])["upper"].values)
    assert again.params["zero_probability"].values == approx([0.2, 0, np.nan], nan_ok=True)
    assert found["upper"][2].isnull().all()
    assert "40 of the 40 values are zero" in again.sel(cell="all").notes[-1]


@pytest.mark.filterwarnings("error::evaaccess.EvaWarning")
def test_dry_years_far_from_the_rest_raise_no_doubt_where_the_model_expects_them():
    flows = FLOWS.where(FLOWS == 0, FLOWS + 30)
    assert flows.eva.fit("gumbel", zero_inflated=True).status == "ok"
    assert flows.eva.fit("lp3", "ema").status == "ok"
    with pytest.warns(evaaccess.EvaWarning, match="Whole years are zero"):
        flows.eva.fit("gumbel")


@pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")
def test_a_negative_level_earns_a_note_in_any_fit():
    assert "zero_inflated=True" in FLOWS.eva.fit("gumbel", tail="lower").notes[-1]
    assert (
        "below zero" in FLOWS.eva.fit("gumbel", tail="lower", covariates={"loc": "year"}).notes[-1]
    )
    assert (
        "1 of 2 samples"
        in pd.DataFrame({"a": FLOWS, "b": FLOWS - 1}).eva.fit(tail="lower").notes[-1]
    )
    written = FLOWS.astype(object).mask(FLOWS < 1, "<1")
    assert "below zero" in written.eva.fit("gumbel", kind="censored", tail="lower").notes[-1]
    assert "for periods under" in (FLOWS**5).eva.fit("gumbel", "mom").notes[-1]


def test_what_cannot_be_is_refused():
    with pytest.raises(evaaccess.FitError, match="dry years, give zero_inflated=True"):
        FLOWS.eva.fit("lp3", tail="lower")
    with pytest.raises(evaaccess.FitError, match="cannot be negative, but one is -1"):
        low_flows(FLOWS - 1, "gev")
    with pytest.raises(ValueError, match="jackknife intervals do not go with zero_inflated="):
        low_flows().interval(10, method="jackknife")
    with pytest.raises(ValueError, match="zero_inflated"):
        low_flows().to_scipy()
    with pytest.raises(ValueError, match="True or False"):
        FLOWS.eva.fit(zero_inflated="yes")
