"""Tests of a change, ratios and all times together, for each model of peaks with covariates."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import brentq

pytestmark = pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")

LATE = pd.Series(np.arange(2001, 2021) > 2010, range(2001, 2021), float, "late")
NOW, THEN = {"late": 1}, {"late": 0}
PROCESS = {"method": "point_process", "threshold": 3.2}


@pytest.mark.parametrize("options", [PROCESS, {"largest": 3, "separation": "3D"}])
def test_the_likelihood_ratio_is_against_the_fit_without_covariates(stormier, options):
    changing = stormier.eva.fit(covariates={"loc": LATE}, **options)
    statistic = 2 * (changing.loglik - stormier.eva.fit(**options).loglik)
    expected = {"statistic": statistic, "df": 1, "p_value": stats.chi2.sf(statistic, 1)}
    assert statistic > 1
    assert changing.likelihood_ratio().to_dict() == approx(expected)


def test_a_probability_ratio_counts_the_rate_as_well_as_the_sizes(stormier):
    fit = stormier.eva.fit(threshold=3.2, covariates={"rate": LATE, "scale": LATE})
    peaks = stormier.eva.peaks(3.2)

    def a_day(years, at):
        return peaks[years].count() / stormier[years].count() * fit.to_scipy(at=at).sf(5)

    expected = a_day(slice("2011", None), NOW) / a_day(slice("2010"), THEN)
    assert fit.probability_ratio(5, at=NOW, versus=THEN) == approx(expected, rel=1e-6)
    assert np.ravel(fit.ratio_interval(5, at=NOW, versus=THEN)["estimate"]) == approx(expected)


def test_all_times_of_a_point_process_weigh_each_by_its_observed_days(stormier):
    fit = stormier.eva.fit(covariates={"loc": LATE}, **PROCESS)
    shares = np.array([stormier[:"2010"].count(), stormier["2011":].count()]) / stormier.count()
    laws = [fit.to_scipy(at=at) for at in (THEN, NOW)]
    level = brentq(lambda x: shares @ [law.logcdf(x) for law in laws] - np.log(0.99), 4, 20)
    assert fit.combined().return_level(100) == approx(level, rel=1e-6)


def test_all_times_of_annual_maxima_weigh_each_year_that_has_one(stormier):
    fit = stormier.eva.fit("gumbel", covariates={"loc": LATE})
    laws = [fit.to_scipy(at=at) for at in (THEN, NOW)]
    shares = np.array([10, 8]) / 18
    level = brentq(lambda x: shares @ [law.logcdf(x) for law in laws] - np.log(0.99), 4, 20)
    assert (fit.n, fit.combined().return_level(100)) == (18, approx(level, rel=1e-6))


@pytest.mark.parametrize(
    "options",
    [
        {"threshold": 3.0, "covariates": {"scale": "season", "rate": "season"}},
        {"covariates": {"loc": "year"}, **PROCESS},
        {"rate": 15, "classes": "season", "distribution": "exponential"},
        {"distribution": "gumbel", "classes": "season"},
    ],
)
def test_combined_samples_with_other_gaps_are_each_as_if_alone(stormier, buoy, options):
    table = pd.DataFrame({"whole": buoy["hs"], "gap": stormier, "short": 1.2 * buoy["hs"]["2008":]})

    def answers(source):
        fit = source.eva.fit(**options).combined()
        found = fit.interval(50), fit.return_level(50, predictive=True), fit.period_interval(6)
        return np.column_stack([np.asarray(each, float) for each in found])

    alone = np.vstack([answers(table[[name]]) for name in table])
    assert answers(table) == approx(alone, rel=1e-5)
