import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import evaaccess


def ones(*ranges):
    times = ranges[0].append(list(ranges[1:]))
    return pd.Series(1.0, times)


def test_annual_maxima_are_those_of_a_groupby(daily):
    maxima = daily.eva.block_maxima()
    assert maxima.index.name == "year"
    assert maxima.to_dict() == daily.groupby(daily.index.year).max().to_dict()
    assert daily.eva.block_minima().to_dict() == daily.groupby(daily.index.year).min().to_dict()


def test_fort_collins_maxima_are_the_published_ones(data):
    record = pd.read_csv(data / "series" / "fort_collins_daily_precip.csv")
    published = pd.read_csv(data / "classic" / "fort_collins_annual_max.csv", index_col="year")
    assert record.eva.block_maxima()["precip_in"].to_dict() == approx(
        published["precip_in"].to_dict()
    )


def test_a_water_year_is_named_for_its_end(daily):
    maxima = daily.eva.block_maxima(year_start=10)
    assert maxima[2000] == daily["1999-10-01":"2000-09-30"].max()
    assert maxima.index[maxima.isna()].tolist() == [1990, 2020]


def test_a_winter_is_kept_whole(daily):
    table = daily.eva.blocks(months=[12, 1, 2])
    winter = daily["1999-12-01":"2000-02-29"]
    assert table.loc[2000].tolist() == [winter.max(), winter.idxmax(), 1, True]
    assert table["coverage"][[1990, 2020]].tolist() == approx([59 / 90, 31 / 91])
    assert daily.eva.block_maxima(months=[1, 2, 12]).equals(
        daily.eva.block_maxima(months=[12, 1, 2])
    )


def test_a_season_may_have_a_hole(daily):
    chosen = daily[daily.index.month.isin([3, 9])]
    expected = chosen.groupby(chosen.index.year).max()
    assert daily.eva.block_maxima(months=[3, 9]).to_dict() == expected.to_dict()


@pytest.mark.parametrize("absent", [False, True])
@pytest.mark.parametrize(
    "case",
    [
        "partial_years_counted_as_full_blocks",
        "long_gap_counted_as_observed_time",
        "seven_hundred_year_axis_overflows_nanoseconds",
    ],
)
def test_hard_calendar_cases(data, case, absent):
    case = json.loads((data / "hard_cases" / f"{case}.json").read_text())
    series = case["series"]
    days = pd.date_range(series["start"], periods=series["periods"], unit="s")
    record = pd.Series(np.random.default_rng(0).exponential(size=len(days)), days)
    for first, last in series["missing"]:
        record[first:last] = np.nan
    record = record.dropna() if absent else record
    assert record.eva.fit().n == case["expect"]["complete_years"]
    peaks = record.eva.fit(quantile=0.99)
    assert peaks.n / peaks.rate == approx(case["expect"]["observed_years"], abs=5e-4)


def test_exactly_enough_coverage_counts():
    days = pd.date_range("2001-01-01", periods=292)
    assert ones(days).eva.blocks()["used"].tolist() == [True]
    assert ones(days[:-1]).eva.blocks()["used"].tolist() == [False]


def test_a_step_that_changes_is_not_a_gap():
    coarse = pd.date_range("2000-01-01", "2002-06-30 21:00", freq="3h")
    record = ones(coarse, pd.date_range("2002-07-01", "2004-12-31 23:00", freq="h"))
    assert record.eva.blocks()["coverage"].tolist() == approx([1] * 5)
    assert record.asfreq("h").eva.blocks()["coverage"].tolist() == approx([1] * 5, abs=1e-3)


def test_each_station_has_its_own_step():
    hours = pd.date_range("2001-01-01", "2002-12-31 23:00", freq="h")
    table = pd.DataFrame({"hourly": ones(hours), "3h": ones(hours[::3]), "9am": ones(hours[9::24])})
    assert table.eva.blocks()["coverage"].tolist() == approx([1] * 6, abs=3e-3)


@pytest.mark.parametrize("share", [0.2, 0.5, 0.7])
def test_values_missing_at_random_are_gaps(share):
    hours = pd.date_range("2001-01-01", "2003-12-31 23:00", freq="h")
    record = ones(hours).where(np.random.default_rng(0).random(len(hours)) < share)
    expected = record.notna().groupby(hours.year).mean().tolist()
    for form in (record, record.dropna()):
        assert form.eva.blocks(min_coverage=0)["coverage"].tolist() == approx(expected, abs=0.01)


def test_a_wandering_clock_is_regular():
    hours = pd.date_range("2001-01-01 00:30", "2002-12-31 23:30", freq="h")
    jitter = pd.to_timedelta(np.random.default_rng(0).integers(-120, 120, len(hours)), "s")
    assert ones(hours + jitter).eva.blocks()["coverage"].tolist() == approx([1, 1], abs=1e-3)


@pytest.mark.parametrize("freq", ["h", "D"])
def test_years_follow_the_local_clock(freq):
    times = pd.date_range("2001-01-01", "2002-12-31 23:00", freq=freq, tz="Australia/Sydney")
    record = ones(times)
    record["2002-01-01 00:00"] = 5  # Still 2001 in UTC.
    table = record.eva.blocks()
    assert table["value"].tolist() == [1, 5]
    assert table["coverage"].tolist() == approx([1, 1])
    assert table["time"][2002] == pd.Timestamp("2002-01-01", tz="Australia/Sydney")
    assert record.eva.block_maxima("month").index[12] == table["time"][2002]


def test_the_order_of_rows_does_not_matter(daily):
    for shuffled in (daily[::-1], daily.sample(frac=1, random_state=0)):
        assert shuffled.eva.blocks().equals(daily.eva.blocks())


@pytest.mark.parametrize("calendar", ["noleap", "360_day", "all_leap", "julian", "standard"])
@pytest.mark.parametrize("start", ["0001-01-01", "2290-01-01"])
@pytest.mark.filterwarnings("ignore:this date/calendar/year zero")
def test_model_calendars_have_whole_years(calendar, start):
    end = f"{int(start[:4]) + 12:04}-01-01"
    days = xr.date_range(start, end, calendar=calendar, use_cftime=True, inclusive="left")
    record = xr.DataArray(np.random.default_rng(0).exponential(size=len(days)), {"time": days})
    table = record.eva.blocks()
    np.testing.assert_allclose(table["coverage"], 1)
    xr.testing.assert_equal(table["value"], record.groupby("time.year").max())
    peaks = record.eva.fit(quantile=0.98)
    assert float(peaks.n / peaks.rate) == approx(12, abs=3e-3)
    assert record.to_series().eva.block_maxima().tolist() == table["value"].values.tolist()
    assert record.eva.block_maxima("month").indexes["time"][1] == days[days.month == 2][0]


def test_monthly_and_duration_blocks_are_those_of_resample(daily):
    assert daily.eva.block_maxima("month").to_dict() == daily.resample("MS").max().to_dict()
    weekly = daily.eva.block_maxima("7D", min_coverage=0)
    assert weekly.to_dict() == daily.resample("7D").max().to_dict()


def test_periods_stay_in_years_with_shorter_blocks(daily):
    fit = daily.eva.fit("gumbel", block="month")
    assert fit.cdf(fit.return_level(50)) ** 12 == approx(1 - 1 / 50)
    monthly = daily.eva.block_maxima("month")
    assert monthly.eva.return_level(50, "gumbel") == fit.return_level(50)
    summer = daily.eva.return_level(50, "gumbel", block="month", months=[6, 7, 8])
    assert monthly[monthly.index.month.isin([6, 7, 8])].eva.return_level(50, "gumbel") == summer


def test_monthly_maxima_resampled_to_years_are_annual(daily):
    yearly = daily.eva.block_maxima("month").resample("YS").max()
    assert yearly.eva.return_level(50) == daily.eva.return_level(50)


def test_count_blocks_need_no_dates():
    values = pd.Series(np.random.default_rng(0).normal(size=1650))
    maxima = values.eva.block_maxima(100)
    assert maxima[:16].tolist() == values[:1600].to_numpy().reshape(16, 100).max(axis=1).tolist()
    assert np.isnan(maxima[17])
    fit = values.eva.fit("gumbel", block=100)
    assert fit.cdf(fit.return_level(10)) == approx(0.9)
    assert "blocks" in repr(fit)


def test_minima_carry_their_tail(daily, grid):
    for record in (daily, grid):
        one_step = record.eva.return_level(20, "weibull", tail="lower")
        np.testing.assert_array_equal(
            record.eva.block_minima().eva.return_level(20, "weibull"), one_step
        )
    assert daily.eva.block_minima().loc[1995:].eva.fit("weibull").kind == "minima"


def test_negated_minima_are_not_fitted_in_silence(daily):
    with pytest.warns(evaaccess.EvaWarning, match="block_minima"):
        (-daily.eva.block_minima()).eva.fit("gumbel")


def test_a_record_is_not_taken_for_the_maxima_whose_attrs_it_picked_up(daily):
    daily.attrs = daily.eva.block_maxima().attrs
    assert daily.eva.fit().n == 30


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"block": "fortnight"}, '"year", "month"'),
        ({"block": "1h"}, "shorter than the record's step"),
        ({"block": 0}, "whole number"),
        ({"months": [13]}, "from 1 to 12"),
        ({"months": []}, "empty"),
        ({"year_start": 0}, "from 1 to 12"),
        ({"min_coverage": 80}, "fraction"),
        ({"block": "7D", "months": [1]}, "months="),
    ],
)
def test_bad_options_name_the_cure(daily, options, message):
    with pytest.raises(ValueError, match=message):
        daily.eva.block_maxima(**options)


def test_a_season_has_fewer_blocks_a_year_however_it_was_cut(daily):
    def blocks_a_year(record, **options):
        fit = record.eva.fit("gumbel", **options)
        return float(np.log(0.9) / np.log(fit.cdf(fit.return_level(10))))

    def spring(series):
        return series.index.month.isin([3, 4, 5])

    monthly, weekly = daily.eva.block_maxima("month"), daily.eva.block_maxima("7D")
    assert blocks_a_year(monthly.where(spring(monthly))) == approx(3)
    assert blocks_a_year(weekly[spring(weekly)]) == approx(365.25 / 7 / 4)
    assert blocks_a_year(daily[spring(daily)], block="month") == approx(3)
    assert blocks_a_year(daily.where(spring(daily)).to_xarray().chunk(), block="month") == approx(3)
    assert blocks_a_year(daily[spring(daily)], block=92) == approx(1, rel=0.01)
    assert blocks_a_year(pd.Series(daily.to_numpy())[1500:2400], block=30) == approx(1)


def test_minima_stay_minima_beside_maxima(grid):
    both = xr.Dataset({"high": grid.eva.block_maxima(), "low": grid.eva.block_minima()})
    assert [both[name].eva.fit("gumbel").kind for name in both] == ["maxima", "minima"]
    with pytest.raises(ValueError, match="maxima and minima"):
        both.eva.fit()


def test_months_may_be_a_set_and_dates_yyyymm(daily):
    assert daily.eva.blocks(months={12, 1, 2}).equals(daily.eva.blocks(months=[12, 1, 2]))
    monthly = daily.groupby(100 * daily.index.year + daily.index.month).max()
    assert monthly.eva.block_maxima().tolist() == daily.eva.block_maxima().tolist()
