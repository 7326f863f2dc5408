"""The method "ema" against PeakFQ 7.5.1, within the tolerances of the reference pack."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import evaaccess
from evaaccess.core.bulletin17c.expected_moments import MomentEquations, fixed_point

pytestmark = pytest.mark.filterwarnings("error::evaaccess.EvaWarning")

GAUGES = [
    "01134500",
    "11274500",
    "01614000",
    "07099500",
    "05489490",
    "06177720",
    "06328100",
    "06329200",
    "06327700",
    "06327450",
    "01199050",
    "04161800",
    "04157000",
]
FLOWS = pd.Series(10 ** np.random.default_rng(1).normal(3, 0.3, 40), range(1981, 2021)).round()


def options_for(stated):
    weighting = {"HWN": "hwn", "INV": "inverse"}[stated["weighting"]]
    return {
        "regional_skew": stated["regional_skew"],
        "regional_skew_mse": stated["regional_skew_mse"],
        "skew_weighting": weighting
        if stated["skew_option"] == "weighted"
        else stated["skew_option"],
        "low_outliers": {"mgbt": "mgbt", "fixed": stated["low_outlier_threshold"]}.get(
            stated["low_outlier"], False
        ),
    }


def assert_is_peakfqs(fit, expected):
    summary, aep = fit.summary(), np.array(expected["aep"])
    assert (fit.status, fit.n) == ("ok", expected["n_years"])
    assert summary["low_outlier_count"] == expected["low_outlier_count"]
    tolerances = {"mean": 1e-5, "sd": 1e-5, "skew": 1e-4, "station_skew": 5e-4}
    tolerances |= {"weighted_skew": 1e-4, "weight_factor": 1e-3, "low_outlier_threshold": 0}
    for name, tolerance in tolerances.items():
        if expected[name] is not None:
            assert summary[name] == approx(expected[name], abs=tolerance), name
    assert summary["station_skew_mse"] == approx(expected["station_skew_mse"], rel=1e-3)
    assert fit.return_level(1 / aep).values == approx(expected["quantile"], rel=1e-4)
    if limits := expected.get("confidence"):
        found = fit.interval(1 / aep, limits["level"])
        assert (found.attrs["interval_method"], found.attrs["failed"]) == ("ema", 0)
        for side in ("lower", "upper"):
            assert found[side].values == approx(limits[side], rel=0.01), side


@pytest.mark.parametrize("gauge", GAUGES)
def test_each_gauge_and_variant_is_peakfqs(gauge, peakfq, gauges):
    for case in (peakfq[gauge], *peakfq[gauge].get("variants", {}).values()):
        fit = gauges[gauge].eva.fit("lp3", "ema", kind="censored", **options_for(case["options"]))
        assert_is_peakfqs(fit, case["results"])


@pytest.fixture(scope="module")
def together(peakfq, gauges):
    table = pd.concat(gauges, names=["gauge"]).reset_index()
    chosen = pd.DataFrame({gauge: options_for(site["options"]) for gauge, site in peakfq.items()}).T
    return table, dict(chosen.items())


def test_a_table_of_gauges_gives_what_each_does_alone(together, peakfq):
    table, options = together
    fit = table.eva.fit("lp3", "ema", kind="censored", by="gauge", **options)
    found = fit.interval(100, 0.9)
    for gauge, site in peakfq.items():
        expected = site["results"]
        at = expected["aep"].index(0.01)
        assert found.loc[gauge, "estimate"].item() == approx(expected["quantile"][at], rel=1e-4)
        assert found.loc[gauge, "upper"].item() == approx(
            expected["confidence"]["upper"][at], rel=0.01
        )
    assert_is_peakfqs(fit.sel("06327700"), peakfq["06327700"]["results"])


def test_a_lazy_dataset_gives_the_same_and_is_saved(together, tmp_path):
    table, options = together
    expected = table.eva.fit("lp3", "ema", kind="censored", by="gauge", **options)
    dataset = table.astype({"gauged": float}).set_index(["gauge", "water_year"]).to_xarray()
    each = {name: xr.DataArray(option.rename_axis("gauge")) for name, option in options.items()}
    fit = dataset.chunk(gauge=5).eva.fit("lp3", "ema", kind="censored", **each)
    assert fit.return_level(100).chunks
    fit.save(tmp_path / "study.nc")
    again = evaaccess.load(tmp_path / "study.nc")
    assert again.interval(100)["upper"].values == approx(expected.interval(100)["upper"].values)
    for name in ("station_skew", "low_outlier_count", "historic_years"):
        assert again.summary()[name].values == approx(expected.summary()[name].values)


def test_a_series_with_dry_years_needs_no_table(peakfq, gauges):
    fit = gauges["11274500"]["lower"].eva.fit(method="ema")
    assert_is_peakfqs(fit, peakfq["11274500"]["results"])
    assert "30 low outliers below 782, by the multiple Grubbs-Beck test" in repr(fit)


def test_history_beside_a_series_is_the_bulletins_arkansas_river(peakfq, gauges):
    table = gauges["07099500"]
    fit = table["lower"][table["lower"] == table["upper"]].eva.fit(
        "lp3",
        "ema",
        historic={
            1864: (41_000, 60_000),
            1893: (20_000, 25_000),
            1894: (35_000, 40_000),
            1921: (80_000, 103_000),
        },
        perception={
            (1165, 1858): 150_000,
            (1859, 1892): 40_000,
            (1893, 1894): 19_900,
            (1977, 2004): 20_000,
        },
    )
    assert_is_peakfqs(fit, peakfq["07099500"]["results"])
    periods = ["first_year", "last_year", "gauged_years", "historic_years", "historic_floods"]
    assert fit.summary()[periods].tolist() == [1165, 2004, 82, 758, 3]


def test_gauged_years_within_a_period_of_perception_keep_their_own(peakfq, gauges):
    table = gauges["01614000"]
    gauged = table["lower"][table["gauged"]]
    fit = gauged.eva.fit("lp3", historic={1936: 22_000}, perception={(1929, 2012): 21_000})
    assert_is_peakfqs(fit, peakfq["01614000"]["results"])


def test_with_nothing_censored_it_is_the_method_of_moments():
    fit = FLOWS.eva.fit("lp3", "ema", low_outliers=False)
    assert fit.params.values == approx(FLOWS.eva.fit("lp3", "mom").params.values)


@settings(max_examples=6)
@given(st.floats(0.01, 100))
def test_a_change_of_units_changes_only_the_units(factor):
    def bounds(k):
        history = {"historic": {1950: 4000 * k}, "perception": {(1900, 1980): 3500 * k}}
        return (k * FLOWS).eva.fit("lp3", low_outliers=600 * k, **history).interval(100).values

    assert bounds(factor) == approx(factor * bounds(1), rel=1e-5)


def test_the_limits_of_a_period_are_where_those_of_the_level_cross():
    fit = FLOWS.eva.fit("lp3", "ema", regional_skew=0.1, regional_skew_mse=0.2)
    shortest, longest = fit.period_interval(3000, 0.9)[["lower", "upper"]].values.ravel()
    assert fit.interval(shortest, 0.9)["upper"].item() == approx(3000, rel=1e-5)
    assert fit.interval(longest, 0.9)["lower"].item() == approx(3000, rel=1e-5)


def test_a_regional_skew_alone_has_its_own_error():
    fit = FLOWS.eva.fit(regional_skew=0.3, regional_skew_mse=0.04, skew_weighting="regional")
    skew = fit.param_interval(0.9).loc["skew"]
    assert skew.values == approx([0.3, 0.3 - 1.645 * 0.2, 0.3 + 1.645 * 0.2], abs=1e-3)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"historic": {1900: 9000}}, "flood of 1900 has no period of perception.*remembered"),
        ({"historic": {1900: 9000}, "perception": {(1920, 1950): 8000}}, "1900 has no period"),
        ({"historic": {1900: (9000, 8000)}, "perception": {1900: 5000}}, "1900 has its ends rev"),
        ({"historic": {1900: 4000}, "perception": {1900: 5000}}, "4000, is below its own thresh"),
        ({"perception": {(1900, 1950): 9000, (1940, 1960): 8000}}, "overlap in 1940-1950, and"),
        ({"perception": {(1950, 1900): 9000}}, "reversed. Give the first year first"),
        ({"perception": {"old": 9000}}, "keyed by years"),
        ({"historic": [1900, 9000]}, "must be a dict"),
        ({"historic": {1900: "big"}}, "gives a flow for each year"),
        ({"regional_skew": 0.2}, "Give regional_skew_mse="),
        ({"regional_skew_mse": 0.2}, "Give regional_skew= too"),
        ({"skew_weighting": "regional"}, "Give regional_skew= too"),
        ({"skew_weighting": "best"}, "one of hwn, inverse, regional"),
        ({"low_outliers": "some"}, '"mgbt", a flow, or False'),
        ({"low_outliers": 1e9}, "too few"),
        ({"tail": "lower"}, "it is for floods"),
        ({"zero_inflated": True}, "takes zeros as low outliers"),
        ({"threshold": 900}, "does not go with threshold="),
        ({"regulated": True}, "coded USGS peaks"),
    ],
)
def test_what_cannot_be_gets_its_cause_and_cure(options, words):
    with pytest.raises(ValueError, match=words):
        FLOWS.eva.fit("lp3", "ema", **options)


def test_limits_that_cannot_be_peakfqs_are_warned_of():
    fit = FLOWS.loc[:2000].eva.fit(
        "lp3",
        "ema",
        low_outliers=FLOWS.loc[:2000].median(),
        regional_skew=1,
        regional_skew_mse=0.01,
    )
    with pytest.warns(evaaccess.EvaWarning, match="approximate, and differ from PeakFQ's"):
        assert fit.interval(100).attrs["failed"] > 0


def test_what_ema_lacks_is_refused():
    fit = FLOWS.eva.fit("lp3", "ema")
    with pytest.raises(ValueError, match="Use one of: ema"):
        fit.interval(100, method="bootstrap")
    with pytest.raises(ValueError, match="no parameter draws"):
        fit.return_level(100, predictive=True)
    with pytest.raises(ValueError, match='regional_skew= is for log_pearson3 by "ema"'):
        FLOWS.eva.fit("lp3", "mom", regional_skew=0.1, regional_skew_mse=0.1)
    with pytest.raises(evaaccess.FitError, match="1 of 41 is infinite"):
        evaaccess.fit([*FLOWS, np.inf], "lp3", "ema")
    with pytest.raises(evaaccess.FitError, match="negative"):
        (FLOWS - 500).eva.fit("lp3", "ema")


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_the_solver_ends_where_plain_iteration_does():
    random = np.random.default_rng(0)
    logs = np.sort(
        random.gamma(random.uniform(1, 9, (60, 1)), 1, (60, 30)) * random.choice([-1, 1], (60, 1))
    )
    cut = logs[np.arange(60), random.integers(0, 15, 60)][:, None]
    equations = MomentEquations.of(np.where(logs < cut, -np.inf, logs), np.maximum(logs, cut))
    theta = equations.start()
    for _ in range(1500):
        theta = equations.step(theta)
    found, solved = fixed_point(equations)
    assert solved.all()
    assert found == approx(theta, abs=1e-4)
