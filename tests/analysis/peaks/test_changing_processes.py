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


@pytest.fixture(scope="module")
def record(buoy):
    hs = buoy["hs"] * np.where(buoy.index.year > 2010, 1.1, 1)
    return hs.where((hs.index < "2014-03-01") | (hs.index >= "2015-09-01"))


@pytest.mark.parametrize("options", [PROCESS, {"largest": 3, "separation": "3D"}])
def test_the_likelihood_ratio_is_against_the_fit_without_covariates(record, options):
    changing = record.eva.fit(covariates={"loc": LATE}, **options)
    statistic = 2 * (changing.loglik - record.eva.fit(**options).loglik)
    expected = {"statistic": statistic, "df": 1, "p_value": stats.chi2.sf(statistic, 1)}
    assert statistic > 1
    assert changing.likelihood_ratio().to_dict() == approx(expected)


def test_a_probability_ratio_counts_the_rate_as_well_as_the_sizes(record):
    fit = record.eva.fit(threshold=3.2, covariates={"rate": LATE, "scale": LATE})
    peaks = record.eva.peaks(3.2)

    def a_day(years, at):
        return peaks[years].count() / record[years].count() * fit.to_scipy(at=at).sf(5)

    expected = a_day(slice("2011", None), NOW) / a_day(slice("2010"), THEN)
    assert fit.probability_ratio(5, at=NOW, versus=THEN) == approx(expected, rel=1e-6)
    assert np.ravel(fit.ratio_interval(5, at=NOW, versus=THEN)["estimate"]) == approx(expected)


def test_all_times_of_a_point_process_weigh_each_by_its_observed_days(record):
    fit = record.eva.fit(covariates={"loc": LATE}, **PROCESS)
    shares = np.array([record[:"2010"].count(), record["2011":].count()]) / record.count()
    laws = [fit.to_scipy(at=at) for at in (THEN, NOW)]
    level = brentq(lambda x: shares @ [law.logcdf(x) for law in laws] - np.log(0.99), 4, 20)
    assert fit.combined().return_level(100) == approx(level, rel=1e-6)


def test_all_times_of_annual_maxima_weigh_each_year_that_has_one(record):
    fit = record.eva.fit("gumbel", covariates={"loc": LATE})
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
def test_combined_samples_with_other_gaps_are_each_as_if_alone(record, buoy, options):
    table = pd.DataFrame({"whole": buoy["hs"], "gap": record, "short": 1.2 * buoy["hs"]["2008":]})

    def answers(source):
        fit = source.eva.fit(**options).combined()
        found = fit.interval(50), fit.return_level(50, predictive=True), fit.period_interval(6)
        return np.column_stack([np.asarray(each, float) for each in found])

    alone = np.vstack([answers(table[[name]]) for name in table])
    assert answers(table) == approx(alone, rel=1e-5)


def test_a_separation_of_days_is_that_many_steps(buoy):
    index = buoy["hs"].eva.extremal_index
    above = np.flatnonzero(buoy["hs"] > 3)
    clusters = 1 + np.count_nonzero(np.diff(above) > 3)
    assert index(3, "runs", separation="3D") == approx(clusters / len(above))
    assert index(3, "runs", separation=3) == approx(clusters / len(above))


def test_the_extremal_index_of_a_season_counts_only_its_exceedances(buoy):
    hs = buoy["hs"]
    above = np.flatnonzero((hs > 2.5) & hs.index.month.isin([12, 1, 2]))
    clusters = 1 + np.count_nonzero(np.diff(above) > 1)
    assert hs.eva.extremal_index(2.5, "runs", months=[12, 1, 2]) == approx(clusters / len(above))


def test_thresholds_for_a_list_of_storms(buoy):
    storms = buoy["hs"].eva.peaks(3).dropna()
    storms.attrs = {}
    table = storms.eva.thresholds([3.2, 3.5], kind="peaks", years=20)
    for _, row in table.iterrows():
        counts = (storms > row["threshold"]).groupby(storms.index.year).sum()
        counts = counts.reindex(range(2001, 2021), fill_value=0)
        assert row["rate"] == approx(counts.mean())
        assert row["dispersion_index"] == approx(counts.var() / counts.mean())
    assert storms.eva.thresholds(kind="peaks", years=20)["n_peaks"].between(15, len(storms)).all()
