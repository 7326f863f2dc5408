"""What is being fitted, for data in the forms that people have it."""

import inspect
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import evaaccess

pytestmark = pytest.mark.filterwarnings("error::evaaccess.EvaWarning")


def level(table, **options):
    return np.ravel(table.eva.return_level(100, **options)).tolist()


@pytest.mark.parametrize(
    "reshape",
    [
        lambda s: s.set_axis(s.index.strftime("%Y-%m-%d")),
        lambda s: s.set_axis(s.index.strftime("%d/%m/%Y").rename(None)),
        lambda s: s.set_axis(s.index.date),
        lambda s: s.set_axis(s.index.strftime("%Y%m%d").astype(int)),
        lambda s: s.to_period("D"),
        lambda s: s.tz_localize("America/New_York"),
        lambda s: s.reset_index(),
        lambda s: s.reset_index().convert_dtypes(dtype_backend="pyarrow"),
        lambda s: pd.DataFrame(
            {"when": s.index.strftime("%d %b %Y"), "q": s.to_numpy(), "flag": "A"}
        ),
        lambda s: pd.DataFrame({"date": s.index.strftime("%Y%m%d").astype(int), "q": s.to_numpy()}),
        lambda s: pd.DataFrame(
            {"Year": s.index.year, "Month": s.index.month, "Day": s.index.day, "q": s.to_numpy()}
        ),
        lambda s: s.reset_index().assign(year=s.index.year, month=s.index.month),
        lambda s: s.set_axis(pd.MultiIndex.from_arrays([["a"] * len(s), s.index])),
        lambda s: pd.DataFrame(
            {"DATUM": s.index.strftime("%Y%m%d").astype(int), "q": s.to_numpy()}
        ),
        lambda s: s.set_axis(s.index.strftime("%Y%m%d09").astype(np.int64)),
        lambda s: s.reset_index().assign(hour=9),
        lambda s: s.to_xarray(),
        lambda s: xr.DataArray(s.to_numpy(), {"when": ("row", s.index)}, "row"),
        lambda s: xr.DataArray(
            s.to_numpy(), {"t": ("t", np.arange(len(s)), {"units": "days since 1990-01-01"})}, "t"
        ),
    ],
)
def test_a_time_axis_is_found_however_it_is_kept(daily, reshape):
    assert level(reshape(daily)) == approx(
        [evaaccess.fit(list(daily.resample("YS").max())).return_level(100)]
    )


def test_the_moose_river_as_read_with_no_date_parsing(data):
    table = pd.read_csv(data / "series" / "moose_river_daily_flow.csv")
    assert table.eva.return_level(100)["flow_cfs"] == approx(4000, rel=0.02)
    assert "2026 (too incomplete)" in repr(table.eva.fit(column="flow_cfs"))


def test_dates_that_cannot_be_read_are_refused(daily):
    table = pd.DataFrame({"when": daily.index.strftime("%Y-%m-%d"), "q": daily.to_numpy()})
    table.loc[5, "when"] = "1990-13-45"
    with pytest.raises(ValueError, match="1990-13-45"):
        table.eva.fit()
    with pytest.raises(ValueError, match="should hold dates"):
        pd.DataFrame({"date": np.arange(33000, 33100), "q": 1.0}).eva.fit()


def test_day_alone_is_a_sample(annual):
    assert list(pd.DataFrame({"day": annual, "night": annual}).eva.fit().params.index) == [
        "day",
        "night",
    ]


@pytest.mark.parametrize("name", ["year", "Water Year", "water_year", "date", "time"])
def test_a_year_column_is_never_a_sample(annual, name):
    assert list(annual.rename_axis(name).reset_index().eva.fit().params.index) == ["gust"]


def test_real_annual_lists_hold_the_odd_year_twice(data):
    potomac = pd.read_csv(data / "classic" / "potomac.csv").eva.fit(column="peak_cfs")
    assert potomac.n == 106
    assert "1952" in potomac.notes[0]
    battery = pd.read_csv(data / "series" / "battery_annual_max.csv")
    assert battery.eva.return_level(100)["water_level_m"] == approx(2.67063597, rel=1e-6)


def test_a_long_undated_record_is_warned_of(daily):
    with pytest.warns(evaaccess.EvaWarning, match="raw record") as caught:
        evaaccess.fit(daily.to_numpy(), "gumbel", "lmom")
    assert caught[0].filename == __file__
    assert evaaccess.fit(daily.to_numpy(), "gumbel", "lmom", kind="maxima").n == len(daily)


def test_kind_takes_dated_values_as_they_are(daily):
    monthly = daily.resample("MS").max()
    assert monthly.eva.fit().n == 30
    assert level(monthly, kind="maxima") == level(daily, block="month")
    with pytest.raises(ValueError, match='tail="lower"'):
        daily.eva.fit(kind="minima", block="year")


@pytest.mark.parametrize("shuffle", [False, True])
def test_long_form_equals_wide(stations, shuffle):
    stations.iloc[:4000, 1] = np.nan
    long = stations.melt(ignore_index=False, var_name="site").dropna().reset_index()
    long = long.sample(frac=1, random_state=0) if shuffle else long
    for options in ({}, {"quantile": 0.99}):
        assert level(long, by="site", **options) == approx(level(stations, **options))
    assert level(long.set_index(["site", "date"])["value"], by="site") == approx(level(stations))
    assert long.eva.fit(by="site").params.index.name == "site"


def test_long_form_without_by_is_refused(stations, data):
    swiss = pd.read_csv(data / "regional" / "swiss_summer_rain.csv")
    for long in (stations.melt(ignore_index=False), swiss, swiss[: 2 * 47]):
        with pytest.raises(ValueError, match="by="):
            long.eva.fit()


def test_stations_of_undated_values_and_of_dated_peaks(data, daily):
    winds = pd.read_csv(data / "regional" / "us_max_wind.csv")
    levels = winds.eva.return_level(50, "gumbel", by="site")
    for site, rows in winds.groupby("site"):
        assert levels[site] == approx(
            evaaccess.fit(list(rows["wind_mph"]), "gumbel").return_level(50)
        )
    records = {
        site: daily.sample(frac=1, random_state=site).set_axis(daily.index) for site in range(9)
    }
    lists = {k: s[s.groupby(s.index.year).idxmax()] for k, s in records.items()}
    fit = pd.concat(lists, names=["site"]).reset_index().eva.fit("gumbel", by="site")
    assert fit.n.tolist() == [30] * 9


def test_several_keys_and_columns(annual):
    long = pd.concat(
        {(site, height): annual * height for site in "ab" for height in (1, 2)}, names=["site", "z"]
    ).reset_index()
    levels = long.assign(double=2 * long["gust"]).eva.return_level(50, by=["site", "z"])
    assert levels["b", 2, "double"] == approx(4 * annual.eva.return_level(50))


@pytest.mark.parametrize(
    "dtype", ["int64", "uint8", "Int64", "float32", "Float64", "double[pyarrow]", object]
)
def test_any_numeric_dtype_works(annual, dtype):
    whole = annual.round()
    assert level(whole.astype(dtype)) == approx(level(whole), rel=1e-9)
    assert level(whole.astype(dtype).to_frame()) == approx(level(whole), rel=1e-9)


def test_every_kind_of_missing_value_is_left_out(annual):
    values = annual.tolist()
    expected = evaaccess.fit(values[1:]).params
    for gappy in (
        [None, *values[1:]],
        pd.Series([pd.NA, *values[1:]], dtype="Float64"),
        np.ma.masked_equal(values, values[0]),
        (Decimal(value) for value in values[1:]),
    ):
        assert evaaccess.fit(gappy).params.tolist() == approx(expected.tolist())


def test_an_unmasked_fill_value_is_not_data(annual):
    raw = annual.where(annual.index != 1980, 1e20).to_xarray().assign_attrs(_FillValue=1e20)
    assert level(raw) == approx(level(annual.drop(1980)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: s.astype(object).where(s.index != 1980, "n/a").eva.fit(), "'n/a' at 1980"),
        (
            lambda s: s.astype(str).where(s.index != 1980, "T").to_frame().assign(b=s).eva.fit(),
            "'gust'.*'T'",
        ),
        (lambda s: s.to_frame().eva.fit(column="gusts"), "no column 'gusts'.*'gust'"),
        (lambda s: s.to_frame().eva.fit(by="site"), "no column 'site'"),
        (lambda s: s.to_xarray().eva.fit(dim="time"), "no dim 'time'.*'year'"),
        (lambda s: xr.DataArray(np.ones((3, 9))).eva.fit(), "dim="),
        (lambda s: s[:0].eva.fit(), "empty"),
        (lambda s: s[:0].to_xarray().eva.fit(), "empty"),
        (lambda s: evaaccess.fit([]), "empty"),
        (lambda s: (s > 30).eva.fit(), "should be numbers"),
        (lambda s: evaaccess.fit(np.ones((3, 9))), "which way"),
        (lambda s: evaaccess.fit("flows.csv"), "evaaccess.read"),
        (lambda s: s.eva.return_level(1), "more than 1"),
        (lambda s: s.eva.return_level([10, np.nan]), "more than 1"),
        (lambda s: s.eva.return_level("ten"), "must be a number"),
        (lambda s: s.eva.fit("gumble"), "gumbel"),
        (lambda s: s.eva.fit("gev", "blue"), "ml, gml, lmom, mom"),
        (lambda s: s.eva.fit(tail="left"), '"upper", "lower"'),
        (lambda s: s.eva.fit(kind="maxima", tail="lower"), "contradicts"),
        (lambda s: s.eva.fit(months=[1]), "months="),
        (lambda s: s.to_frame().eva.fit(by=s > 30), "names of columns"),
        (lambda s: s.eva.homogeneity("spring"), "a year, a date or a count"),
        (lambda s: (s * np.nan).eva.moments(), "every value is missing"),
        (lambda s: s.eva.block_maxima().eva.fit(year_start=10), "year_start=1"),
        (
            lambda s: pd.DataFrame({"time": np.arange(9e8, 1e9, 1e6), "q": 1}).eva.fit(),
            "to_datetime",
        ),
        (lambda s: s.eva.fit(dim="year"), "for xarray"),
        (lambda s: s.eva.fit("gumbel", "good", subgroup=60), "subgroup=60"),
        (lambda s: (s - 30).eva.fit(power=2), "negative"),
        (lambda s: s.eva.fit(frequencies=-np.ones(50)), "negative"),
        (lambda s: s.eva.fit(frequencies=[1, 2]), "one for each"),
    ],
)
def test_bad_input_names_cause_and_cure(annual, call, message):
    with pytest.raises(ValueError, match=message):
        call(annual)


def test_a_misspelt_option_is_refused_and_all_are_in_the_signature(annual):
    with pytest.raises(TypeError, match="Did you mean threshold="):
        annual.eva.fit(treshold=3)
    for method in (annual.eva.fit, annual.eva.return_level, annual.eva.moments, evaaccess.fit):
        assert {"column", "year_start", "quantile"} <= set(inspect.signature(method).parameters)


def test_no_input_is_changed(daily, stations, grid):
    for source in (daily[::-1], stations, grid, grid.to_dataset()):
        before = source.copy(deep=True)
        for options in ({}, {"quantile": 0.99}, {"n_peaks": 50}):
            source.eva.fit("gumbel", "ml", **options).return_level(10)
        source.eva.block_minima(), source.eva.peaks(quantile=0.99)
        assert getattr(source, "identical", source.equals)(before)
        assert source.attrs == before.attrs


def test_a_fit_does_not_change_with_its_input(annual):
    array = annual.to_xarray().copy(deep=True)
    fit = array.eva.fit()
    before = float(fit.loglik)
    array[:] = 0
    assert float(fit.loglik) == before


def test_columns_may_be_named_by_an_index_or_an_array(stations):
    for names in (stations.columns, stations.columns.to_numpy()):
        assert level(stations, column=names) == level(stations)


def test_a_sparse_list_of_events_is_warned_of(daily):
    with pytest.warns(evaaccess.EvaWarning, match="scattered over"):
        daily.nlargest(12).eva.fit("gumbel")


def test_a_mark_for_missing_values_is_warned_of(annual):
    with pytest.warns(evaaccess.EvaWarning, match="-9999"):
        annual.where(annual.index != 1980, -9999).eva.fit("gumbel")
    assert (300 * annual).where(annual.index != 1980, 9999).eva.fit("gumbel").n == 50


def test_monthly_values_do_not_pass_for_annual_ones_beside_them(daily):
    lists = {"yearly": daily.resample("YS").max(), "monthly": daily[:700].resample("MS").max()}
    with pytest.raises(ValueError, match="of monthly come several a year"):
        pd.concat(lists, names=["site"]).eva.fit(by="site")


@pytest.mark.parametrize("sectors", [2, 8])
def test_directions_share_one_length_of_record(daily, sectors):
    table = daily.to_frame().assign(
        sector=np.random.default_rng(0).integers(0, sectors, len(daily))
    )
    whole = table.eva.fit("exponential", by="sector", threshold=25).rate.sum()
    assert whole == approx(daily.eva.fit("exponential", threshold=25).rate)
    fit = table.eva.fit("exponential", by="sector", threshold=25, years=30)
    assert fit.rate.tolist() == approx((fit.n / 30).tolist())


def test_strengths_have_periods_in_specimens(annual):
    fit = evaaccess.fit(annual.to_numpy(), "weibull", kind="minima", block=1)
    assert "Periods in  blocks" in repr(fit)
    assert fit.cdf(fit.return_level(1000)) == approx(0.001)


def test_times_that_cannot_be_decoded_ask_for_dates():
    time = ("time", np.arange(48), {"units": "months since 1981-01-01"})
    with pytest.raises(ValueError, match="Replace them with dates"):
        xr.DataArray(np.arange(48.0), {"time": time}).eva.fit()


@pytest.mark.parametrize(
    "dress", [lambda i: i, pd.DatetimeIndex.to_period, lambda i: i.astype(str)]
)
def test_the_times_of_peaks_can_be_found_by_name_when_the_index_had_none(dress):
    days = pd.date_range("2000", periods=4000)
    rain = pd.Series(np.random.default_rng(0).random(4000), dress(days))
    listed = rain.eva.peaks(threshold=0.99, separation=0).reset_index()
    assert listed["index"].tolist() == days[rain > 0.99].tolist()


@pytest.mark.parametrize("zone", [None, "Europe/Paris"])
@pytest.mark.parametrize("name", [None, "flow", ("gauge", 1)])
def test_a_dated_series_is_read_alike_whether_or_not_its_time_is_named(zone, name):
    days = pd.date_range("2000", periods=4000, tz=zone, name="day")
    flow = pd.Series(np.random.default_rng(0).exponential(size=4000), days, name=name)[::-1]
    flow.attrs["units"] = "m3/s"
    found, told = (flow.eva.peaks(rate=3, separation="2D", time=time) for time in (None, "day"))
    pd.testing.assert_series_equal(found, told)
    assert found.attrs == told.attrs
    assert repr(found.eva.fit()) == repr(told.eva.fit(time="day"))


def with_the_same_peaks():
    """Two records of different lengths, which only their names tell apart above 4."""
    whole = np.random.default_rng(0).exponential(size=8000)
    whole[1000:2100] /= 4
    gappy = whole.copy()
    gappy[1000:2100] = np.nan
    return pd.DataFrame({("a", 1): whole, ("a", 2): gappy}, pd.date_range("1990", periods=8000))


def test_a_column_of_peaks_under_two_headings_keeps_its_own_record_length():
    table = with_the_same_peaks()
    peaks = table.eva.peaks(threshold=4, separation=0)
    direct = table.eva.return_level(100, threshold=4, separation=0).to_numpy()
    assert direct[0] != approx(direct[1])
    assert [peaks.iloc[:, i].eva.return_level(100) for i in (0, 1)] == approx(direct)


def test_a_renamed_column_of_peaks_is_refused_if_it_could_be_of_either_of_two_records():
    peaks = with_the_same_peaks().eva.peaks(threshold=4, separation=0)
    renamed = peaks.iloc[:, 1].rename("gauge")
    with pytest.raises(ValueError, match=r"renamed.*Give threshold= and years="):
        renamed.eva.return_level(100)
    told = {"threshold": 4, "years": 19}
    assert renamed.eva.return_level(100, **told) == peaks.iloc[:, 1].eva.return_level(100, **told)


def test_renamed_columns_of_peaks_are_known_where_it_does_not_matter_which_is_which():
    whole = with_the_same_peaks().iloc[:, 0]
    table = pd.DataFrame({"a": whole, "copy": whole, "calm": whole / 9, "shut": whole[:4000] / 9})
    peaks = table.eva.peaks(threshold=4, separation=0).rename(columns=str.upper)
    level = whole.eva.return_level(100, threshold=4, separation=0)
    expected = approx([level, level, np.nan, np.nan], nan_ok=True)
    assert peaks.eva.return_level(100).to_numpy() == expected


def test_frequencies_on_a_grid_may_be_a_plain_list():
    classes, counts = np.arange(20.0, 50, 5), [3, 12, 18, 9, 4, 1]
    found = xr.DataArray(classes, dims="x").eva.return_level(100, "gumbel", frequencies=counts)
    assert float(found) == approx(
        pd.Series(classes).eva.return_level(100, "gumbel", frequencies=counts)
    )
