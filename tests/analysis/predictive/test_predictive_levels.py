"""Predictive levels of ordinary fits, against laws whose predictive distribution is known."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pytest import approx
from scipy import integrate, optimize, stats

import evaaccess

pytestmark = pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")

VALUES = stats.gumbel_r(30, 5).rvs(20, random_state=1)
PERIODS = np.array([2, 10, 100, 1000.0])


def cells(values):
    return xr.DataArray(values, dims=("cell", "time"))


@pytest.mark.parametrize("tail", ["upper", "lower"])
def test_a_lognormal_gives_students_t(tail):
    logs, n = np.log(VALUES), len(VALUES)
    law = stats.t(n - 1, logs.mean(), logs.std(ddof=1) * np.sqrt(1 + 1 / n))
    level = evaaccess.fit(VALUES, "lognormal", tail=tail).return_level(PERIODS, predictive=True)
    expected = (law.isf if tail == "upper" else law.ppf)(1 / PERIODS)
    # The table interpolates between sigmas that are 16% apart.
    assert_allclose(np.log(level), expected, atol=0.04 * logs.std())


def test_exponential_peaks_give_a_pareto_law_and_a_life_shares_one_draw():
    excess, years = VALUES - 15, 8
    fit = evaaccess.fit(VALUES, "exponential", threshold=15, years=years, kind="peaks")
    n, total = len(excess), excess.sum()
    # The excesses' sum over the scale is gamma(n), and the rate times the years gamma(n + ½).
    expected = 15 + total * ((PERIODS * (n + 0.5) / years) ** (1 / n) - 1)
    assert_allclose(fit.return_level(PERIODS, predictive=True), expected, rtol=5e-3)

    def safe(sum_over_scale):
        chance = np.exp(-65 * sum_over_scale / total)
        return stats.gamma(n).pdf(sum_over_scale) * (1 + 50 * chance / years) ** -(n + 0.5)

    risk = fit.risk(80, 50, predictive=True)
    assert risk == approx(1 - integrate.quad(safe, 0, 100)[0], rel=0.01)
    assert risk < 0.9 * -np.expm1(-50 / fit.return_period(80, predictive=True))


@pytest.mark.parametrize(
    ("family", "method", "shape"), [("gumbel", "blue", 0), ("gev", "lmom", 0.1)]
)
def test_the_level_is_passed_as_often_as_it_says(family, method, shape):
    law = stats.genextreme(-shape)
    fit = cells(law.rvs((10_000, 20), random_state=2)).eva.fit(family, method, dim="time")
    assert law.sf(fit.return_level(100)).mean() > 0.014
    assert law.sf(fit.return_level(100, predictive=True)).mean() == approx(0.01, rel=0.12)
    level = fit.design_level(0.1, 50, predictive=True)
    assert (1 - law.cdf(level) ** 50).mean() == approx(0.1, rel=0.12)


def test_the_table_agrees_with_the_draws():
    fit = evaaccess.fit(VALUES, "gev", "lmom")
    draws = fit.draws(4096)
    laws = stats.genextreme(-draws["shape"], draws["loc"], draws["scale"])
    level = optimize.brentq(lambda x: laws.sf(x).mean() - 0.01, 30, 300)
    assert fit.return_level(100, predictive=True) == approx(level, rel=0.02)
    limits = np.quantile(laws.isf(0.01), [0.05, 0.95])
    assert_allclose(limits, fit.interval(100, 0.9).iloc[0, 1:], rtol=0.03)


@given(st.floats(1.1, 1e5), st.floats(0.01, 100), st.floats(-1000, 1000))
def test_periods_invert_levels_in_any_units(period, factor, shift):
    level = evaaccess.fit(VALUES, "gumbel").return_level(period, predictive=True)
    fit, moved = evaaccess.fit(shift + factor * VALUES, "gumbel"), shift + factor * level
    assert fit.return_period(moved, predictive=True) == approx(period, rel=1e-6)
    assert fit.risk(moved, 1, predictive=True) == approx(1 / period, rel=1e-6)


def test_minima_mirror_maxima_and_a_power_carries_through():
    level = evaaccess.fit(VALUES, "gumbel").return_level(50, predictive=True)
    lowest = evaaccess.fit(-VALUES, "gumbel", tail="lower")
    assert lowest.return_level(50, predictive=True) == approx(-level)
    assert lowest.draws(100)["loc"].max() < 0
    roots = evaaccess.fit(VALUES**0.5, "gumbel", power=2)
    assert roots.return_level(50, predictive=True) == approx(level**0.5)


def test_a_level_that_the_estimator_cannot_bound_is_infinite():
    fit = evaaccess.fit([1, 2, 2.5, 3, 40], "gev", "mom")
    assert fit.return_level(1000, predictive=True) == np.inf


def test_lazy_cells_of_any_length_answer_as_they_do_alone():
    values = np.array([VALUES, np.where(np.arange(20) < 12, VALUES, np.nan), VALUES * np.nan])
    fit = cells(values).chunk(cell=2).eva.fit("gumbel", dim="time")
    level, draws = fit.return_level(100, predictive=True), fit.draws(50)
    assert level.chunks and draws["loc"].chunks and level.attrs["estimate"] == "predictive"
    alone = [pd.Series(row).eva.return_level(100, "gumbel", predictive=True) for row in values[:2]]
    assert_allclose(level, [*alone, np.nan])
    assert_allclose(draws["scale"][1], evaaccess.fit(VALUES[:12], "gumbel").draws(50)["scale"])
    assert draws["scale"][2].isnull().all()


def test_peaks_tell_nothing_short_of_their_threshold():
    table = pd.DataFrame({"a": VALUES, "b": VALUES + 30})
    fit = table.eva.fit("exponential", threshold={"a": 20, "b": 50}, years=8, kind="peaks")
    assert fit.return_period(40, predictive=True).isna().tolist() == [False, True]
    assert fit.return_level(0.1, predictive=True).isna().all()
    assert list(fit.draws(5)) == ["loc", "scale", "rate"]


def test_refusals():
    with pytest.raises(ValueError, match="cannot be calibrated, so it has neither draws"):
        evaaccess.fit(VALUES, "log_pearson3", "bobee_real").return_level(100, predictive=True)
    fit = evaaccess.fit(VALUES, "gumbel")
    with pytest.raises(ValueError, match="True or False"):
        fit.return_level(100, predictive="no")
    with pytest.raises(ValueError, match="count must be a whole number"):
        fit.draws(0)
    with pytest.raises(ValueError, match="Give years="):
        fit.design_level(0.1)
