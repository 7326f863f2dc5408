"""Expected values are those of pandas' and xarray's `rolling`."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import evaaccess
from evaaccess import EvaWarning

SUM3 = {"window": "3D", "aggregate": "sum"}


@pytest.fixture(scope="module")
def daily():
    days = pd.date_range("1990", "2009-12-31")
    values = np.random.default_rng(0).gamma(2, 5, len(days))
    values[[400, 401, 3000]] = np.nan
    return pd.Series(values, days, name="flow")


@pytest.fixture(scope="module")
def grid(daily):
    values = daily.to_numpy()[:, None, None] * np.random.default_rng(1).random((len(daily), 2, 4))
    return xr.DataArray(values, {"time": daily.index}, ("time", "y", "x"))


@pytest.fixture(scope="module")
def hourly():
    hours, generator = pd.date_range("2000", "2005-12-31 23:00", freq="h"), np.random.default_rng(2)
    wet = np.repeat(generator.random(len(hours) // 4) < 0.08, 4)
    wet[[0, -1]] = True
    return pd.Series(wet * (generator.gamma(0.6, 2, len(hours)) + 0.1), hours, name="rain")


def test_the_7q10_is_the_fit_of_the_rolled_record(data, tmp_path):
    flow = evaaccess.read(data / "series/moose_river_daily_flow.csv")["flow_cfs"]
    options = {"tail": "lower", "year_start": 4}
    fit = flow.eva.fit("lp3", window="7D", aggregate="mean", **options)
    expected = flow.rolling(7).mean().eva.return_level(10, "lp3", **options)
    assert fit.return_level(10) == approx(expected, rel=1e-9)
    fit.save(tmp_path / "low.nc")
    assert "annual minima (years from April) of 7-day means" in repr(
        evaaccess.load(tmp_path / "low.nc")
    )


@pytest.mark.parametrize("options", [{}, {"months": [12, 1, 2]}, {"block": "month"}, {"block": 99}])
def test_blocks_of_windows_agree_with_rolling(grid, options):
    rolled = grid.rolling(time=5).mean()
    window = {"window": "5D", "aggregate": "mean", **options}
    xr.testing.assert_allclose(grid.eva.block_minima(**window), rolled.eva.block_minima(**options))
    xr.testing.assert_allclose(grid.eva.blocks(**window), rolled.eva.blocks(**options))


def test_a_fit_to_blocks_of_windows_makes_no_copy_of_the_grid(daily):
    values = np.random.default_rng(3).gamma(2, 5, (len(daily), 300))
    rain = xr.DataArray(values, {"time": daily.index}, ("time", "x"))
    expected = rain.rolling(time=3).sum().eva.return_level(10, "gumbel")
    tracemalloc.start()
    levels = rain.eva.return_level(10, "gumbel", **SUM3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    xr.testing.assert_allclose(levels, expected)
    assert peak < values.nbytes / 2


def test_an_absent_row_is_a_gap_like_nan(daily, grid):
    expected = daily.rolling(3).sum().eva.blocks()
    pd.testing.assert_frame_equal(daily.dropna().eva.blocks(**SUM3), expected)
    spiked = grid.copy()
    spiked[[399, 402]] = 900
    assert (spiked.dropna("time").eva.block_maxima(**SUM3) < 1800).all()


def test_a_window_belongs_to_the_block_of_its_last_value():
    rain = pd.Series(0.0, pd.date_range("2000", "2001-12-31"))
    rain["2000-12-30":"2001-01-01"] = 10
    assert rain.eva.block_maxima(**SUM3).to_dict() == {2000: 20, 2001: 30}


@pytest.mark.parametrize("chunks", [{"time": 1000, "x": 3}, {"time": (2, 1, 3000, 4302)}])
def test_lazy_data_gives_the_same_digits_in_any_chunks(grid, chunks):
    options = {"window": "5D", "aggregate": "sum"}
    lazy = grid.chunk(chunks).eva.block_maxima(**options)
    assert lazy.chunks
    xr.testing.assert_equal(lazy.compute(), grid.eva.block_maxima(**options))
    peaks = (each.eva.peaks(60, **options) for each in (grid.chunk(chunks), grid))
    np.testing.assert_array_equal(*peaks)


@pytest.mark.parametrize("separation", [None, 0, "1D"])
def test_peaks_of_overlapping_windows_are_one_event(separation):
    rain = pd.Series(0.0, pd.date_range("2000", periods=30))
    rain.iloc[[5, 7, 9, 20]] = 6, 5, 7, 11  # The sums pass 10 on the 8th and 10th, but not the 9th.
    assert rain.eva.peaks(10, separation=separation, **SUM3).tolist() == [12, 11]


def test_the_r_largest_windows_do_not_overlap(daily):
    options = {"window": "9D", "aggregate": "sum"}
    expected = daily.rolling(9).sum().eva.fit(largest=3, separation=8).params
    assert daily.eva.fit(largest=3, **options).params.tolist() == approx(expected.tolist())


def test_a_short_window_still_needs_a_separation(hourly):
    with pytest.raises(ValueError, match="Give separation="):
        hourly.eva.peaks(10, window="2h", aggregate="sum")


def test_months_counts_and_model_calendars():
    monthly = pd.Series(np.arange(36.0), pd.date_range("2000", periods=36, freq="MS"))
    for window in ("3 months", 3):
        assert monthly.eva.block_maxima(window=window, aggregate="mean").tolist() == [10, 22, 34]
    days = xr.date_range("2000", periods=720, calendar="360_day")
    found = xr.DataArray(np.arange(720.0), {"time": days}).eva.block_maxima(**SUM3)
    assert found.values.tolist() == [3 * 358, 3 * 718]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": "3D"}, 'needs aggregate="sum"'),
        ({"aggregate": "sum"}, "goes with a window"),
        (SUM3 | {"window": "6h"}, "shorter than the record's step, 1D"),
        (SUM3 | {"window": "36h"}, 'not a multiple .* Use "1D" or "2D"'),
        (SUM3 | {"window": "1 month"}, 'such as "30D"'),
        (SUM3 | {"window": "9999D"}, "longer than the record"),
        (SUM3 | {"window": 2.5}, "whole number"),
        (SUM3 | {"kind": "maxima"}, "window= does not go with kind="),
        ({"absent": 0}, 'absent must be "zero" or "missing"'),
    ],
)
def test_bad_options_get_cause_and_cure(daily, options, message):
    with pytest.raises(ValueError, match=message):
        daily.eva.fit(**options)


def test_records_that_have_no_windows_are_refused(daily, hourly):
    with pytest.raises(ValueError, match="windows overlap"):
        daily.eva.block_maxima().eva.fit(window=2, aggregate="sum")
    changing = pd.concat([hourly[:"2002"].resample("3h").sum(), hourly["2003":]])
    joined = pd.DataFrame({"a": hourly, "b": hourly.resample("D").sum()})
    for record in (changing, joined):
        with pytest.raises(ValueError, match="need one step"):
            record.eva.block_maxima(**SUM3)


def test_absent_rows_can_be_zeros(hourly):
    wet, options = hourly[hourly > 0], {"window": "6h", "aggregate": "sum"}
    expected = hourly.rolling(6).sum().eva.block_maxima().to_numpy()
    lazy = wet.rename_axis("time").to_xarray().chunk(time=999)
    for record in (wet, wet.to_period("h"), wet.tz_localize("UTC"), lazy):
        assert np.asarray(record.eva.block_maxima(absent="zero", **options)) == approx(expected)
    rate = wet.eva.fit(threshold=6, separation="1D", absent="zero").rate
    assert rate == approx(hourly.eva.fit(threshold=6, separation="1D").rate)


def test_each_station_in_long_form_is_dry_within_its_own_span(hourly):
    late = hourly.shift(30, fill_value=0)["2003":]
    long = pd.concat({"a": hourly[hourly > 0], "b": late[late > 0]}, names=["site", "time"])
    found = long.reset_index().eva.block_maxima(by="site", absent="zero", **SUM3)
    assert found["b"][:3].isna().all()
    assert found["b"][3:].tolist() == approx(late.rolling(72).sum().resample("YS").max().tolist())


def test_a_list_of_wet_steps_is_asked_about(hourly):
    wet = hourly[hourly > 0]
    with pytest.raises(ValueError, match='say absent="zero"'):
        wet.eva.block_maxima(**SUM3)
    with pytest.warns(EvaWarning, match='say absent="zero"'):
        wet.eva.block_maxima()
    assert wet.eva.block_maxima(absent="missing", **SUM3).isna().all()


def test_what_cannot_be_dry_is_pointed_out(hourly):
    wet = hourly[hourly > 0]
    with pytest.warns(EvaWarning, match="no row for 3.. days"):
        wet[wet.index.year != 2002].eva.blocks(absent="zero")
    with pytest.warns(EvaWarning, match="joining stations"):
        pd.DataFrame({"a": wet, "b": wet.shift(30, "h")}).eva.blocks(absent="zero")
    seconds = pd.to_timedelta(np.random.default_rng(0).integers(3600, size=len(wet)), "s")
    with pytest.raises(ValueError, match="regular step"):
        wet.set_axis(wet.index + seconds).eva.blocks(absent="zero")
