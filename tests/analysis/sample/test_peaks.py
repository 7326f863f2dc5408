import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import evaaccess


def test_runs_declustering_gives_the_clusters_of_evd(data):
    for case in json.loads((data / "expected_other.json").read_text())["runs_declustering"]:
        record = pd.read_csv(data / case["dataset"])
        peaks = record.eva.peaks(
            case["threshold"], separation=case["run_length"], column=case["column"]
        )
        assert len(peaks) == case["n_clusters"]
        assert peaks.sum() == approx(case["sum_of_cluster_maxima"])


@pytest.mark.parametrize(("separation", "hours"), [(1, 1), ("48h", 48), (48, 48)])
def test_missing_hours_count_as_time_passed(waves, separation, hours):
    above = waves[waves > waves.quantile(0.99)]
    storm = (above.index.to_series().diff() > pd.Timedelta(hours=hours)).cumsum()
    peaks = waves.eva.peaks(quantile=0.99, separation=separation)
    assert peaks.index.tolist() == above.groupby(storm).idxmax().tolist()


def test_the_buoys_hundred_year_wave(waves):
    fit = waves.eva.fit(quantile=0.99, separation="48h")
    assert fit.return_level(100) == approx(7.6, abs=0.05)
    assert fit.n / fit.rate == approx(len(waves) / 24 / 365.25, rel=1e-3)


def test_an_hourly_record_needs_a_separation(waves):
    with pytest.raises(ValueError, match="separation="):
        waves.eva.fit(quantile=0.99)


def test_steps_are_the_records_own_where_they_change():
    coarse = pd.date_range("2000-01-01", periods=40, freq="3h")
    record = pd.Series(0.0, coarse.append(pd.date_range("2000-01-06", periods=200, freq="h")))
    record.iloc[[5, 6, 100, 102]] = [3, 4, 5, 6]
    assert record.eva.peaks(1, separation=1).tolist() == [4, 5, 6]


def test_the_rate_is_per_observed_season(daily):
    fit = daily.eva.fit(threshold=20, months=[6, 7, 8])
    assert fit.n / fit.rate == approx(30)
    summers = daily[daily.index.month.isin([6, 7, 8])]
    assert summers.eva.fit(threshold=20, months=[6, 7, 8]).rate == approx(fit.rate)


@pytest.mark.parametrize("absent", [False, True])
def test_a_record_that_misses_months_needs_years(daily, absent):
    summers = daily.where(daily.index.month.isin([6, 7, 8]))
    summers = summers.dropna() if absent else summers
    with pytest.raises(ValueError, match=r"never covers.*years="):
        summers.eva.fit(threshold=20)
    fit = summers.eva.fit(threshold=20, years=30)
    assert fit.rate == fit.n / 30


def test_a_seasonal_station_among_others_is_flagged(stations):
    stations["south"] = stations["south"].where(stations.index.month > 6)
    with pytest.warns(evaaccess.EvaWarning, match="1 invalid"):
        fit = stations.eva.fit(threshold=25)
    assert fit.return_level(100).isna().tolist() == [False, True]


def test_undated_peaks_need_years(data):
    flows = pd.read_csv(data / "classic" / "nidd_exceedances.csv")["flow_m3s"]
    with pytest.raises(ValueError, match="years="):
        flows.eva.fit(threshold=65)
    assert flows.eva.return_level(100, threshold=65, years=35) == approx(379.487288, rel=1e-6)


def test_an_event_list_is_not_guessed_at(daily):
    events = daily[daily > 30]
    with pytest.raises(ValueError, match=r"irregular.*years=.*kind="):
        events.eva.fit()
    with pytest.raises(ValueError, match="years="):
        events.eva.fit(threshold=30)
    assert events.eva.fit(threshold=30, years=30).n == len(events)
    assert events.eva.fit("gpd3", kind="peaks", years=30).threshold is None
    assert events.eva.fit(min_coverage=0).n == events.index.year.nunique()


def test_a_count_or_a_rate_sets_the_threshold(daily):
    by_count, by_rate = daily.eva.fit(n_peaks=90), daily.eva.fit(rate=3)
    assert by_count.n == by_rate.n == 90
    assert daily.eva.fit(threshold=by_count.threshold).params.equals(by_count.params)
    assert by_count.threshold in daily.to_numpy()


def test_annual_periods_follow_mikes_conversion(daily):
    fit = daily.eva.fit(threshold=30)
    level = fit.return_level(2)
    assert 1 / fit.return_period(level, annual=True) == approx(1 - np.exp(-1 / 2))
    assert fit.return_level(1 / (1 - np.exp(-1 / 2)), annual=True) == approx(level)
    assert fit.sf(level) == approx(1 / (2 * fit.rate))
    assert fit.risk(level, 10) == approx(1 - np.exp(-5))


def test_the_lower_tail_mirrors_the_upper(daily):
    for family in ("gpd", "weibull", "pearson3"):
        below = (100 - daily).eva.fit(family, threshold=70, tail="lower")
        assert below.return_level(50) == approx(
            100 - daily.eva.return_level(50, family, threshold=30)
        )
    assert (-daily).eva.fit(quantile=0.01, tail="lower").threshold == approx(-daily.quantile(0.99))


def test_each_sample_may_have_its_own_threshold(stations, grid):
    levels = stations.eva.return_level(50, threshold={"south": 32, "north": 28})
    assert levels["south"] == approx(stations["south"].eva.return_level(50, threshold=32))
    thresholds = 25 + grid["lon"][::-1]
    cell = {"lat": 20, "lon": 3}
    expected = grid.sel(cell).to_series().eva.return_level(50, threshold=28)
    assert float(grid.eva.return_level(50, threshold=thresholds).sel(cell)) == approx(expected)
    with pytest.raises(ValueError, match="no entry for 'south'"):
        stations.eva.fit(threshold={"north": 28})


def test_two_steps_give_what_one_does(daily, stations, grid):
    for record in (daily, stations, grid, grid.chunk(time=4000), grid.to_dataset()):
        for options in ({"quantile": 0.99, "separation": 3}, {"n_peaks": 60}):
            one, two = record.eva.fit(**options), record.eva.peaks(**options).eva.fit()
            np.testing.assert_allclose(two.rate, one.rate)
            np.testing.assert_allclose(two.quantile(0.9), one.quantile(0.9))


def test_peaks_keep_the_axis_of_a_table_and_plain_attrs(stations):
    peaks = stations.eva.peaks(30)
    assert peaks.index.equals(stations.index)
    assert json.loads(json.dumps(peaks.attrs, allow_nan=False)) == peaks.attrs
    expected = stations["south"].eva.return_level(50, threshold=30)
    assert peaks["south"].dropna().rename("x").eva.return_level(50) == approx(expected)


def test_cells_may_be_picked_from_peaks_and_peaks_saved(grid, tmp_path):
    grid.eva.peaks(30).to_netcdf(tmp_path / "peaks.nc")
    peaks = xr.load_dataarray(tmp_path / "peaks.nc")
    expected = grid.isel(lat=1).eva.return_level(50, threshold=30)
    np.testing.assert_allclose(peaks.isel(lat=1).eva.return_level(50), expected)


@pytest.mark.parametrize(
    "change", [lambda p: p[: len(p) // 2], lambda p: p * 0.3048, lambda p: p + 1]
)
def test_changed_peaks_are_refused(daily, grid, change):
    for record in (daily, grid, grid.chunk()):
        changed = change(record.eva.peaks(30))
        with pytest.raises(ValueError, match="threshold= and years="):
            changed.eva.fit()
    assert change(daily.eva.peaks(30)).eva.fit("exponential", threshold=9, years=15).rate > 0


def test_peaks_take_a_higher_threshold_but_no_lower(daily):
    peaks = daily.eva.peaks(30)
    assert peaks.eva.fit(threshold=35).rate == approx((peaks > 35).sum() / (len(daily) / 365.25))
    with pytest.raises(ValueError, match="some are missing"):
        peaks.eva.fit(threshold=25)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: s.eva.fit(threshold=1000), "no peaks above 1000.*Lower the threshold"),
        (lambda s: s.eva.fit(n_peaks=10**5), "No threshold gives that many"),
        (lambda s: s.eva.fit("gpd"), "Give threshold="),
        (lambda s: s.eva.fit(threshold=30, quantile=0.9), "only one"),
        (lambda s: s.eva.fit(threshold=30, block="month"), "Leave one out"),
        (lambda s: s.eva.fit(separation=3), "applies to peaks"),
        (lambda s: s.eva.fit(quantile=99), "between 0 and 1"),
        (lambda s: s.eva.fit(quantile=0.99, tail="lower"), "quantile=0.01"),
        (lambda s: s.eva.fit(threshold=30, separation="soon"), "not a duration"),
        (lambda s: s.eva.fit(threshold=30, separation="3"), "not a duration"),
        (lambda s: s.eva.fit(threshold=30, separation="1h"), "shorter than the record's step"),
        (lambda s: s.eva.return_level(0.01, threshold=30), "mean time between peaks"),
        (lambda s: s.eva.return_period(10, threshold=30), "does not reach the threshold"),
        (lambda s: s.eva.peaks(), "threshold="),
    ],
)
def test_bad_input_names_cause_and_cure(daily, call, message):
    with pytest.raises(ValueError, match=message):
        call(daily)


def test_a_cell_with_no_peaks_is_not_taken_for_a_masked_one(grid):
    with pytest.warns(evaaccess.EvaWarning, match="5 too_few"):
        status = grid.eva.fit(threshold=1000).status
    assert status.values.ravel().tolist() == [3, 4, 4, 4, 4, 4]


def test_blanked_calms_are_not_taken_for_gaps(daily, stations):
    stripped = daily.eva.peaks(20).reindex(daily.index).set_axis(daily.index).copy()
    stripped.attrs = {}
    for patchy in (daily.where(daily > 12), stripped):
        with pytest.raises(ValueError, match=r"inflate the rate.*years="):
            patchy.eva.fit(threshold=30)
    stations["weekly"] = daily.resample("W").max()
    with pytest.warns(evaaccess.EvaWarning, match="1 invalid"):
        stations.eva.fit(threshold=30)


def test_one_stations_repeated_row_does_not_touch_the_others(stations):
    long = stations.melt(ignore_index=False, var_name="site")
    rates = pd.concat([long, long[:100]]).eva.fit(by="site", threshold=30).rate
    assert rates.to_dict() == approx(stations.eva.fit(threshold=30).rate.to_dict())
    short = long[:500].assign(site="short")
    with pytest.raises(ValueError, match="times of short repeat"):
        pd.concat([long, short, short.assign(value=1.0)]).eva.fit(by="site")


def test_steps_must_mean_the_same_for_every_station(waves):
    table = pd.DataFrame({"hourly": waves, "3h": waves[waves.index.hour % 3 == 0]})
    with pytest.raises(ValueError, match="different steps"):
        table.eva.fit(threshold=4, separation=1)
    alone = table["3h"].dropna().eva.fit(threshold=4, separation="48h")
    assert table.eva.fit(threshold=4, separation="48h").rate["3h"] == approx(alone.rate, rel=2e-3)


def test_a_record_stays_a_record_beside_its_peaks(grid):
    both = grid.to_dataset().assign(peaks=grid.eva.peaks(30))
    assert both["rain"].eva.fit().kind == "maxima"


def test_months_that_were_seldom_observed_are_warned_of(daily):
    summers = daily[daily.index.month.isin([6, 7, 8]) | (daily.index.year == 1995)]
    with pytest.warns(evaaccess.EvaWarning, match="under half as often"):
        summers.eva.fit("exponential", threshold=25)


def test_thresholds_are_tried_on_a_short_record_too(daily):
    table = daily["1990":"1991"].eva.thresholds()
    assert (table["n_peaks"] / table["rate"]).to_numpy() == approx(2, rel=0.01)
