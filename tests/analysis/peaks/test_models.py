"""Changing rates, thresholds that vary, the r largest and clusters, against derivations."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from scipy.optimize import minimize

import evaaccess
from evaaccess.core.extraction.declustering import Independence
from evaaccess.core.extraction.largest import largest_in_blocks
from evaaccess.core.processes import all_year
from evaaccess.core.status import Status

pytestmark = pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")

LATE = pd.Series(np.arange(2001, 2021) > 2010, range(2001, 2021), float, "late")
NOW, THEN = {"late": 1}, {"late": 0}


@pytest.fixture(scope="module")
def steps(stormier):
    return stormier.eva.fit(threshold=3.2, covariates={"rate": LATE})


def test_the_rate_of_a_step_is_its_count_over_its_observed_time(stormier, steps):
    peaks = stormier.eva.peaks(3.2)
    counts = np.array([peaks[:"2010"].count(), peaks["2011":].count()])
    rates = counts / np.array([stormier[:"2010"].count(), stormier["2011":].count()]) * 365.25
    assert [1 / steps.return_period(3.2, at=at) for at in (THEN, NOW)] == approx(rates)
    found = steps.ratio_interval(5, NOW, THEN, method="delta").iloc[0]
    margin = stats.norm.isf(0.025) * np.sqrt((1 / counts).sum())
    assert found.tolist() == approx(rates[1] / rates[0] * np.exp([0, -margin, margin]), rel=1e-5)
    risks = [steps.risk(6, 1, at=at) for at in (THEN, NOW)]
    assert steps.risk(6, along={"late": [0, 1]}) == approx(1 - np.prod(np.subtract(1, risks)))
    assert steps.combined().return_level(100) == approx(
        stormier.eva.return_level(100, threshold=3.2)
    )


def test_the_profile_of_a_level_counts_the_rate(stormier, steps):
    """At a bound, a general optimiser finds the deviance of the chi-squared limit."""
    peaks, years = stormier.eva.peaks(3.2), stormier["2011":].count() / 365.25
    count = peaks["2011":].count()

    def cost(level, shape, log_rate):
        scale = (level - 3.2) * shape / np.expm1(shape * (log_rate + np.log(100)))
        counted = stats.poisson.logpmf(count, np.exp(log_rate) * years)
        return -stats.genpareto.logpdf(peaks, shape, 3.2, scale).sum() - counted

    def profile(level):
        return minimize(lambda x: cost(level, *x), [0.05, 2.5], method="Nelder-Mead", tol=1e-7).fun

    estimate, *bounds = steps.interval(100, method="profile", at=NOW).iloc[0]
    assert [2 * (profile(x) - profile(estimate)) for x in bounds] == approx([3.8415] * 2, abs=1e-3)


def test_a_list_of_events_takes_its_covariate_by_year(buoy):
    peaks, terms = buoy["hs"].eva.peaks(3.2), {"rate": LATE}
    whole = buoy["hs"].eva.fit(threshold=3.2, covariates=terms)
    assert peaks.eva.fit(covariates=terms).params.tolist() == approx(whole.params.tolist())
    table = pd.DataFrame({"hs": peaks.to_numpy(), "x": peaks.index.year}, peaks.index)
    with pytest.raises(ValueError, match="quiet times"):
        table.eva.fit(column="hs", threshold=3.2, years=20, covariates={"rate": "x"})
    with pytest.raises(ValueError, match="span 20 years"):
        table["hs"].eva.fit(threshold=3.2, years=12, covariates=terms)


def test_a_gap_in_the_covariate_or_the_threshold_is_named(buoy):
    with pytest.raises(ValueError, match="'late' has no value for 2020"):
        buoy["hs"].eva.fit(threshold=3.2, covariates={"rate": LATE[:-1]})
    with pytest.raises(ValueError, match="The threshold has no value for 2020"):
        buoy["hs"].eva.fit(threshold=3 + LATE[:-1])


def test_a_threshold_that_varies_only_shifts_the_record(buoy):
    shift = LATE[buoy.index.year].set_axis(buoy.index)
    plain = buoy["hs"].eva.fit(threshold=3.2, separation=0)
    for threshold in 3.2 + shift, 3.2 + LATE:
        fit = (buoy["hs"] + shift).eva.fit(threshold=threshold, separation=0)
        assert fit.loglik == approx(plain.loglik)
        assert fit.return_level(100, at={"threshold": 4.2}) == approx(plain.return_level(100) + 1)
    with pytest.raises(ValueError, match="threshold that varies"):
        buoy["hs"].eva.compare(threshold=3 + LATE)


@pytest.fixture(scope="module")
def harmonics(buoy):
    return buoy["hs"].eva.fit(threshold=3, covariates={"rate": "season", "scale": "season"})


def test_the_all_year_hazard_is_the_mean_over_the_days(harmonics):
    level = harmonics.combined().return_level(100)
    angle = pd.Series(2 * np.pi * (np.arange(365) + 0.5) / 365)
    days = harmonics.return_period(level, at={"sin1": np.sin(angle), "cos1": np.cos(angle)})
    assert (1 / days).mean() == approx(0.01, rel=5e-3)


def test_the_all_year_interval_needs_only_some_of_the_days(harmonics, monkeypatch):
    both = harmonics.combined()
    found, predictive = both.interval(100).iloc[0], both.return_level(100, predictive=True)
    assert both.period_interval(found["upper"])["lower"].item() == approx(100, rel=0.03)
    monkeypatch.setattr(all_year, "_MOST_STATES", 400)
    assert found.tolist() == approx(both.interval(100).iloc[0].tolist(), rel=3e-3)
    assert predictive == approx(both.return_level(100, predictive=True), rel=3e-3)


def test_a_point_process_answers_as_the_annual_maximum(buoy):
    process = buoy["hs"].eva.fit("gev", "point_process", threshold=3.2)
    peaks = buoy["hs"].eva.fit("gpd", threshold=3.2)
    level = peaks.return_level(20, annual=True)
    assert (process.return_level(20), process.to_scipy().cdf(level)) == approx((level, 0.95))
    assert (process.threshold, process.rate) == (peaks.threshold, peaks.rate)
    tests = [fit.gof().loc[["ks", "ad"], "statistic"].tolist() for fit in (process, peaks)]
    assert tests[0] == approx(tests[1])


def test_one_rank_is_the_plain_fit_and_minima_mirror_maxima(buoy):
    eva = buoy["hs"].eva
    assert eva.fit(largest=1).params.tolist() == approx(eva.fit("gev", "ml").params.tolist(), 1e-6)
    low, high = (-buoy["hs"]).eva.fit(largest=4, tail="lower"), eva.fit(largest=4)
    expected = -high.interval(100).iloc[0][["estimate", "upper", "lower"]]
    assert low.interval(100).iloc[0].tolist() == approx(expected.tolist())


@given(st.lists(st.integers(0, 9), min_size=12, max_size=12), st.integers(0, 3))
def test_each_rank_is_the_largest_value_that_the_earlier_ones_leave(values, separation):
    rule, block = Independence(np.arange(12), separation), np.arange(12) // 6
    found = largest_in_blocks(np.array([values], float), block, 2, rule, 3)[0]
    for ranks, left in zip(found, (list(range(6)), list(range(6, 12))), strict=True):
        for rank in ranks:
            top = max(left, key=values.__getitem__, default=None)
            assert np.isnan(rank) if top is None else rank == values[top]
            left = [step for step in left if abs(step - top) > separation]


def test_ranks_in_a_long_table_and_on_a_grid_and_out_of_order():
    arrivals = np.random.default_rng(0).exponential(size=(30, 3)).cumsum(axis=1)
    table = pd.DataFrame(10 - np.log(arrivals), pd.RangeIndex(1990, 2020, name="year"))
    level = table.eva.fit(kind="largest").return_level(100)
    long = pd.concat({"a": table, "b": 2 * table}, names=["site"])
    assert long.eva.fit(kind="largest", by="site").return_level(100).tolist() == approx(
        [level, 2 * level]
    )
    table.iloc[4, 2] = 20
    with pytest.raises(ValueError, match=r"out of order in 1 row \(the first is 1994.*Sort"):
        table.eva.fit(kind="largest")
    grid = table.rename_axis(columns="rank").stack().to_xarray().chunk()
    assert grid.eva.fit(kind="largest").status.compute() == Status.INVALID
    with pytest.raises(ValueError, match="nothing to rank"):
        table[0].eva.fit(largest=3)


def test_the_extremal_index_of_a_moving_maximum_is_one_over_its_width():
    days = pd.date_range("1900", periods=60_000)
    noise = pd.Series(np.random.default_rng(0).gumbel(size=len(days)), days)
    record = noise.rolling(4).max()
    for method in "intervals", "runs", "k_gaps":
        assert record.eva.extremal_index(quantile=0.98, method=method) == approx(0.25, abs=0.03)
    grid = record.rename_axis("time").to_xarray().expand_dims(site=2).chunk(site=1)
    assert grid.eva.extremal_index(5).values == approx(record.eva.extremal_index(5))
    index, over = record.eva.extremal_index(5), (record > 5).sum()
    assert len(record.eva.peaks(5, separation="auto")) == approx(index * over, rel=0.05)
    assert record.eva.thresholds([5])["extremal_index"].item() == index
    with pytest.raises(ValueError, match="regular step"):
        record.eva.peaks(5).eva.extremal_index(6)


@pytest.mark.parametrize(
    ("options", "at"),
    [
        ({"largest": 3}, None),
        ({"method": "point_process", "threshold": 3.2, "covariates": {"loc": LATE}}, NOW),
        ({"threshold": 3.2, "covariates": {"rate": LATE}}, NOW),
    ],
)
def test_a_model_is_lazy_saved_drawn_and_predictive(buoy, options, at, tmp_path):
    fit = buoy["hs"].eva.fit(**options)
    grid = buoy["hs"].rename_axis("time").to_xarray().expand_dims(state=2).chunk(time=3000, state=1)
    grid.eva.fit(**options).save(tmp_path / "fit.nc")
    _, lower, upper = fit.interval(100, at=at).iloc[0]
    assert evaaccess.load(tmp_path / "fit.nc").interval(100, at=at)["upper"].values == approx(upper)
    assert fit.return_level(100, at=at) < fit.return_level(100, at=at, predictive=True) < upper
    assert fit.draws(500)["shape"].median() == approx(fit.params["shape"], abs=0.05)
    line = next(
        x
        for x in fit.plot("return_level", at=at, level=None).lines
        if "," in x.get_label() and "Obs" not in x.get_label()
    )
    assert lower < np.interp(100, *line.get_data()) < upper


def test_a_level_short_of_a_point_process_threshold_is_warned_of(buoy):
    fit = buoy["hs"].eva.fit("gumbel", "point_process", n_peaks=20, separation="2D")
    with pytest.warns(evaaccess.EvaWarning, match="does not reach the threshold"):
        assert fit.return_level(1.1) < fit.threshold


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
