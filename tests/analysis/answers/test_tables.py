import json

import numpy as np
import pandas as pd
import pytest
import scipy.stats
from pytest import approx

import evaaccess


def test_moments_and_lmoments_are_scipys(daily):
    maxima = daily.resample("YS").max()
    expected = [30, maxima.mean(), maxima.std(), maxima.skew(), scipy.stats.skew(maxima)]
    assert daily.eva.moments().tolist() == approx([*expected, scipy.stats.kurtosis(maxima) + 3])
    assert daily.eva.lmoments()[["l1", "l2", "t3", "t4"]].tolist() == approx(
        scipy.stats.lmoment(maxima)
    )


def test_the_worksheet_is_liebleins_first_example():
    values = pd.Series([5.41, 3.70, 3.97, 4.39, 4.66, 3.62, 3.82, 3.62])
    sheet = values.eva.worksheet()
    assert sheet.loc[1, ["value", "ordered", "a", "b"]].tolist() == approx(
        [5.41, 3.62, 0.273535, -0.394187], abs=2e-6
    )
    assert sheet.loc["sum"].tolist() == approx([33.19, 33.19, 1, 0, 3.8724, 0.4171], abs=5e-5)


@pytest.mark.parametrize("options", [{"tail": "lower"}, {"power": 2}, {"subgroup": 5}])
def test_a_worksheet_sums_to_its_fit(annual, options):
    table = pd.DataFrame({"long": annual, "short": annual[10:30]})
    sheet = table.eva.worksheet("good", **options)
    assert len(sheet.loc["short"]) == 21
    sums = sheet.xs("sum", level="rank")
    np.testing.assert_allclose(
        sums[["a_x", "b_x"]], table.eva.fit("gumbel", "good", **options).params
    )
    np.testing.assert_allclose(sums["value"], sums["ordered"])


def test_empirical_periods_of_peaks_are_in_years(daily):
    table, fit = daily.eva.empirical(threshold=30), daily.eva.fit(threshold=30)
    assert len(table) == fit.n
    assert table["return_period"].iloc[-1] == approx(1 / (1 - 0.5 ** (1 / fit.n)) / fit.rate)


def test_mann_kendall_is_rs(data):
    for case in json.loads((data / "expected_other.json").read_text())["mann_kendall"]:
        row = (
            pd.read_csv(data / case["dataset"])
            .eva.homogeneity(column=case["column"])
            .loc["mann_kendall"]
        )
        assert row.tolist() == approx(
            [case[k] for k in ("S", "z", "p_value", "sen_slope_per_year")]
        )


def test_a_split_is_a_year_a_date_or_a_count(annual):
    expected = scipy.stats.mannwhitneyu(annual[:19], annual[19:], method="asymptotic").pvalue
    for values, split in (
        (annual, 1990),
        (annual, "1990-03-01"),
        (annual.reset_index(drop=True), 19),
    ):
        assert values.eva.homogeneity(split).loc["mann_whitney", "p_value"] == approx(expected)
    with pytest.raises(ValueError, match="one part empty"):
        annual.eva.homogeneity(19)


def test_compare_ranks_every_model_and_keeps_failures(annual):
    table = (annual - 30).eva.compare()
    assert table["aic"].dropna().is_monotonic_increasing
    assert table.loc["lognormal ml", "status"] == "invalid"
    assert pd.isna(table.loc["lognormal ml", "rank"])
    fit = (annual - 30).eva.fit()
    assert table.loc["gev ml", ["return_level", "aic"]].tolist() == approx(
        [fit.return_level(100), 6 - 2 * fit.loglik]
    )


def test_compare_takes_names_and_pairs(stations, grid):
    table = stations.eva.compare(["gev", ("gumbel", "harris")], "lmom", period=[10, 50])
    assert set(table.loc["south"].index) == {"gev lmom", "gumbel harris"}
    assert table["rank"].tolist() == [1, 2, 1, 2]
    assert table.loc[("south", "gev lmom"), "return_level_10"] == approx(
        stations["south"].eva.return_level(10, method="lmom")
    )
    assert "gpd ml" in stations["south"].eva.compare(threshold=30).index
    assert grid.rename(lon="model").eva.compare("gumbel")["rank"].dims == (
        "lat",
        "model",
        "candidate",
    )
    with pytest.raises(ValueError, match="ml, gml, lmom, mom"):
        grid.eva.compare("gev", "blue")


def test_thresholds_repeat_the_fit_at_each(daily):
    row = daily.eva.thresholds([35, 30], separation=2).iloc[0]
    peaks, fit = daily.eva.peaks(30, separation=2), daily.eva.fit(threshold=30, separation=2)
    counts = peaks.groupby(peaks.index.year).size().reindex(range(1990, 2020), fill_value=0)
    scale, shape = fit.params[["scale", "shape"]]
    expected = {
        "threshold": 30,
        "n_peaks": len(peaks),
        "mean_excess": peaks.mean() - 30,
        "shape": shape,
        "modified_scale": scale - 30 * shape,
        "return_level": fit.return_level(100),
        "dispersion_index": counts.var() / counts.mean(),
    }
    assert row[list(expected)].to_dict() == approx(expected)


def test_the_suggested_threshold_clears_a_body_that_is_not_pareto():
    rng = np.random.default_rng(0)
    values = pd.Series(np.append(rng.triangular(0, 10, 10, 6000), 10 + rng.exponential(4, 300)))
    table = values.eva.thresholds(years=300)
    assert 9 < table.query("suggested")["threshold"].item() < 14


def test_a_frequency_table_equals_its_values_written_out():
    table = pd.DataFrame({"speed": [3.0, 1, 2, 5, 9], "hours": [4, 2, 7, 3, 0]})
    values = np.repeat(table["speed"], table["hours"]).to_numpy()
    fit = table.eva.fit("weibull", column="speed", frequencies="hours")
    assert fit.n == 16
    assert fit.params.tolist() == approx(evaaccess.fit(values, "weibull").params.tolist())
    assert table.eva.moments(frequencies="hours").loc["speed", "mean"] == approx(values.mean())
