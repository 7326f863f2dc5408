"""What span of time each value stands for, and so how many make a year."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import evaaccess

CONTAINERS = {
    "series": lambda s: s,
    "array": lambda s: s.to_xarray(),
    "lazy": lambda s: s.to_xarray().chunk(1000),
}


def level(data, **options):
    return float(data.eva.return_level(100, "gumbel", "ml", **options))


@pytest.mark.parametrize("container", CONTAINERS)
@pytest.mark.parametrize(
    ("block", "per_year"), [("Y", 1), ("Q-NOV", 4), ("M", 12), ("W", 365.25 / 7)]
)
def test_masked_maxima_count_as_they_come(daily, gumbel_level, container, block, per_year):
    masked = daily.where(daily == daily.groupby(daily.index.to_period(block)).transform("max"))
    masked = CONTAINERS[container](masked)
    assert level(masked, kind="maxima") == gumbel_level(masked, per_year)


def test_each_cell_has_its_own_number_a_year(daily, gumbel_level):
    cells = [
        daily.where(daily == daily.groupby(daily.index.to_period(block)).transform("max"))
        for block in "YM"
    ]
    grid = xr.concat([cell.to_xarray() for cell in cells], "x")
    found = grid.eva.return_level(100, "gumbel", "ml", kind="maxima").values.tolist()
    assert found == [gumbel_level(cells[0]), gumbel_level(cells[1], 12)]


@pytest.mark.parametrize("stamps", ["5YS", "5YE", "years", "dates"])
def test_five_year_maxima_are_not_annual(gumbel_level, stamps):
    days = pd.date_range("1901", "2000-12-31")
    record = pd.Series(np.random.default_rng(0).gumbel(10, 3, len(days)), days)
    runs = record.groupby((days.year - 1901) // 5)
    index = {
        "5YS": pd.date_range("1901", periods=20, freq="5YS"),
        "5YE": pd.date_range("1905", periods=20, freq="5YE"),
        "years": pd.Index(range(1905, 2001, 5), name="year"),
        "dates": pd.DatetimeIndex(runs.idxmax()),
    }[stamps]
    expected = gumbel_level(runs.max(), 1 / 5)
    assert level(runs.max().set_axis(index)) == expected
    assert level(record, block="5Y") == expected
    assert level(record.eva.block_maxima("5Y")) == expected


def test_seasons_begin_in_december(daily, gumbel_level):
    maxima = daily.resample("QS-DEC").max()[1:-1]
    assert daily.eva.block_maxima("season").dropna().tolist() == maxima.tolist()
    assert level(daily, block="season") == gumbel_level(maxima, 4)


@pytest.mark.parametrize("names", [("date", "date"), (None, None), ("year", "month"), ("YY", "MM")])
def test_monthly_maxima_under_two_levels_are_monthly(daily, gumbel_level, names):
    monthly = daily.groupby([daily.index.year, daily.index.month]).max().rename_axis(names)
    assert level(monthly) == gumbel_level(daily.resample("YS").max())
    assert level(monthly, kind="maxima") == gumbel_level(monthly, 12)


def test_months_as_a_dim_are_not_members(daily, gumbel_level):
    monthly = daily.groupby([daily.index.year, daily.index.month]).max()
    table = monthly.rename_axis(["year", "month"]).to_xarray()
    assert level(table, dim=["year", "month"]) == gumbel_level(daily.resample("YS").max())


@pytest.mark.parametrize("calendar", ["noleap", "360_day", "standard"])
@pytest.mark.parametrize("stamp", [slice(None, -1), slice(1, None)])
def test_bounds_put_a_month_in_its_season(gumbel_level, calendar, stamp):
    edges = xr.date_range("1981-01-01", periods=361, freq="MS", calendar=calendar)
    values = np.random.default_rng(1).gumbel(np.arange(360) % 12, 1)
    bounds = np.stack([edges[:-1], edges[1:]], axis=1)
    model = xr.Dataset(
        {"tx": ("time", values), "edges": (("time", "side"), bounds)},
        {"time": ("time", edges[stamp], {"bounds": "edges"})},
    )
    found = model.eva.return_level(100, "gumbel", "ml", months=[3, 4, 5])["tx"]
    assert float(found) == gumbel_level(values.reshape(30, 12)[:, 2:5].max(axis=1))


def test_bounds_that_were_left_behind_are_asked_for():
    ends = xr.date_range("1981-02-01", periods=360, freq="MS")
    time = ("time", ends, {"bounds": "time_bnds"})
    model = xr.DataArray(np.random.default_rng(1).gumbel(size=360), {"time": time}, "time")
    with pytest.warns(evaaccess.EvaWarning, match="use the Dataset"):
        level(model, months=[3, 4, 5])


def with_bounds(record, hours=0):
    starts = record.index + pd.Timedelta(hours=hours)
    edges = np.stack([starts, starts + pd.Timedelta(days=1)], axis=1)
    times = ("time", record.index, {"bounds": "time_bnds"})
    return xr.Dataset(
        {"flow": ("time", record.to_numpy()), "time_bnds": (("time", "bnds"), edges)},
        {"time": times},
    )


@pytest.mark.parametrize(
    "relabel",
    [
        lambda file: file.assign_coords(time=file["time"] + np.timedelta64(92, "D")),
        lambda file: file.coarsen(time=5, boundary="trim").max(),
        lambda file: file.convert_calendar("360_day", align_on="year"),
    ],
)
@pytest.mark.parametrize("options", [{}, {"rate": 2}])
def test_old_bounds_do_not_overrule_the_new_times(daily, relabel, options):
    file = relabel(with_bounds(daily))
    assert "time_bnds" in file
    found, expected = (
        each.eva.return_level(100, **options) for each in (file, file.drop_vars("time_bnds"))
    )
    assert found["flow"].item() == expected["flow"].item()


@pytest.mark.parametrize("hours", [9, -24])
def test_bounds_may_lie_a_little_off_their_stamps(daily, hours):
    blocks = with_bounds(daily, hours).eva.blocks()
    middles = daily.index + pd.Timedelta(hours=hours + 12)
    assert blocks["year"].values.tolist() == middles.year.unique().tolist()
    assert np.ravel(blocks["value"]).tolist() == daily.groupby(middles.year).max().tolist()


@pytest.mark.parametrize("with_valid_time", [True, False])
def test_forecast_steps_are_one_record(gumbel_level, with_valid_time):
    starts, steps = pd.date_range("2001", "2015-12-31"), pd.to_timedelta([0, 6, 12, 18], unit="h")
    values = np.random.default_rng(2).gumbel(10, 2, (len(starts), 4))
    gust = xr.DataArray(values, {"time": starts, "step": steps}, ("time", "step"))
    gust = gust.assign_coords(valid_time=gust.time + gust.step) if with_valid_time else gust
    expected = gumbel_level(pd.Series(values.max(axis=1), starts).resample("YS").max())
    assert level(gust, dim=["time", "step"]) == expected
    assert level(gust.chunk(time=999), dim=["step", "time"]) == expected


@pytest.mark.parametrize("zone", ["Europe/Vienna", "America/Sao_Paulo", "Australia/Lord_Howe"])
@pytest.mark.parametrize("days", [1, 7])
def test_days_follow_the_local_clock(zone, days):
    hours = pd.date_range("2017-01-02", periods=24 * 364, freq="h", tz=zone)
    hourly = pd.Series(np.random.default_rng(3).gumbel(size=len(hours)), hours)
    expected = hourly.groupby((hours.tz_localize(None) - pd.Timestamp("2017-01-02")).days // days)
    assert hourly.eva.block_maxima(f"{days}D").tolist() == expected.max().tolist()


def test_rows_of_overlapping_downloads_count_once(daily):
    joined = pd.concat([daily[:"2006"], daily["2004":]])
    for options in ({}, {"threshold": 30}):
        fit = joined.eva.fit(**options)
        assert fit.return_level(100) == daily.eva.return_level(100, **options)
        assert "1,096 were dropped" in fit.notes[0]
    with pytest.raises(ValueError, match="overlapping downloads that differ"):
        pd.concat([daily[:"2006"], daily["2004":] + 1]).eva.fit()


def test_high_and_low_tides_are_an_unbroken_record(gumbel_level):
    rng = np.random.default_rng(4)
    hours = (12.42 * np.arange(10_585)[:, None] + [1, 8.4]).ravel() + rng.normal(0, 0.3, 21_170)
    times = pd.Timestamp("2001") + pd.to_timedelta(hours, unit="h").round("min")
    tides = pd.Series(rng.gumbel(np.resize([100, -60], len(times)), 20), times)
    assert level(tides) == gumbel_level(tides.resample("YS").max())
    fit = tides.eva.fit(threshold=200, separation="2D")
    assert fit.n / fit.rate == pytest.approx(15, abs=0.01)


def test_rows_that_were_filtered_out_do_not_pass_for_outages(daily):
    kept = np.random.default_rng(5).random(len(daily)) < 0.6
    with pytest.warns(evaaccess.EvaWarning, match="inflates the rate.*years="):
        assert daily[kept].eva.fit(threshold=30).status == "suspect"
    fit = daily[kept].eva.fit(threshold=30, years=30)
    assert fit.rate == fit.n / 30


def test_minima_keep_their_tail_or_say_that_it_is_lost(stations):
    minima = stations["north"].eva.block_minima()
    assert minima.to_frame().eva.fit("weibull").kind == "minima"
    with pytest.warns(evaaccess.EvaWarning, match="come from block_minima"):
        minima.to_xarray().eva.fit("gumbel")
    with pytest.warns(evaaccess.EvaWarning, match="come from block_minima"):
        pd.concat([minima, stations["south"].eva.block_maxima()], axis=1).eva.fit("gumbel")


def test_a_column_of_mostly_text_is_not_left_out_in_silence(annual):
    remarks = annual.astype(object).where(annual.index % 5 == 0, "not read")
    with pytest.warns(evaaccess.EvaWarning, match="remarks"):
        pd.DataFrame({"gust": annual, "remarks": remarks}).eva.fit()


def test_a_coarser_cell_is_recognised_in_daily_chunks():
    hours = pd.date_range("2001-01-01", periods=24 * 59, freq="h", name="time")
    values = np.random.default_rng(6).gumbel(size=(len(hours), 2))
    values[hours.hour % 3 > 0, 1] = np.nan
    grid = xr.DataArray(values, {"time": hours}, ("time", "x"))
    expected = grid.resample(time="MS").max().T
    assert grid.chunk(time=24).eva.block_maxima("month").transpose("x", ...).values.tolist() == (
        expected.values.tolist()
    )


@pytest.mark.parametrize(("part", "per_year"), [("quarter", 4), ("day_of_year", 365.25)])
def test_quarters_and_days_of_the_year_make_dates(daily, gumbel_level, part, per_year):
    maxima = daily.groupby([daily.index.year, getattr(daily.index, part)]).max()
    maxima = maxima.rename_axis(["year", part])
    assert level(maxima) == gumbel_level(daily.resample("YS").max())
    assert level(maxima.reset_index(), column="flow", kind="maxima") == gumbel_level(
        maxima, per_year
    )


def test_maxima_that_fill_their_blocks_are_warned_of(daily):
    with pytest.warns(evaaccess.EvaWarning, match="change only 29 times"):
        level(daily.groupby(daily.index.year).transform("max"), kind="maxima")
