"""Simulations and experiments, whose time has durations but no calendar."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx
from scipy.stats import gumbel_r

import evaaccess

SECONDS = np.arange(0, 10_800, 0.5)
LOADS = np.random.default_rng(0).normal(size=len(SECONDS))

FORMS = {
    "timedelta": lambda t: pd.Series(LOADS, pd.to_timedelta(t, unit="s")),
    "named index": lambda t: pd.Series(LOADS, pd.Index(t, name="time [s]")),
    "coordinate": lambda t: xr.DataArray(LOADS, {"time": ("time", t, {"units": "s"})}, "time"),
    "minutes": lambda t: xr.DataArray(LOADS, {"t": ("t", t / 60, {"units": "min"})}, "t"),
    "lazy": lambda t: xr.DataArray(LOADS, {"time": pd.to_timedelta(t, unit="s")}).chunk(5000),
}


@pytest.fixture(params=FORMS)
def form(request):
    return FORMS[request.param]


@pytest.mark.parametrize("start", [0, 1800])
def test_blocks_by_duration_count_in_blocks(form, start):
    maxima = LOADS.reshape(18, -1).max(axis=1)
    run = form(SECONDS + start)
    assert np.asarray(run.eva.block_maxima("10min")).tolist() == maxima.tolist()
    fit = run.eva.fit("gumbel", "ml", block="10min")
    assert float(fit.return_level(18)) == approx(gumbel_r(*gumbel_r.fit(maxima)).isf(1 / 18))
    assert "Periods in  blocks" in repr(fit)


def test_peaks_count_in_hours(form):
    over = np.flatnonzero(LOADS > 2.5)
    events = 1 + np.count_nonzero(np.diff(SECONDS[over]) > 10)
    fit = form(SECONDS).eva.fit("gpd", threshold=2.5, separation="10s")
    assert (int(fit.n), float(fit.rate)) == (events, approx(events / 3))
    assert "Periods in  hours" in repr(fit)


def test_peaks_in_two_steps_and_saved_keep_their_unit(form, tmp_path):
    options = {"threshold": 2.5, "separation": "10s"}
    fit = form(SECONDS).eva.peaks(**options).eva.fit("gpd")
    fit.save(tmp_path / "fit.nc")
    again = evaaccess.load(tmp_path / "fit.nc")
    assert float(again.return_level(3)) == approx(
        float(form(SECONDS).eva.return_level(3, **options))
    )
    assert "Periods in  hours" in repr(again)


def test_seconds_are_never_years():
    seconds = ("time", 1800 + 0.5 * np.arange(1200), {"units": "s"})
    window = xr.DataArray(LOADS[:1200], {"time": seconds}, "time")
    expected = gumbel_r(*gumbel_r.fit(LOADS[:1200].reshape(20, 60).max(axis=1))).isf(0.01)
    for run in (window, pd.Series(LOADS[:1200], seconds[1])):
        assert float(run.eva.return_level(100, "gumbel", "ml", block=60)) == approx(expected)


def test_runs_under_one_another_are_told_apart_by_name():
    runs = pd.DataFrame({"time_s": np.tile(SECONDS[:10_800], 2), "load": LOADS})
    runs["run"] = np.repeat(["a", "b"], 10_800)
    maxima = runs.eva.block_maxima("10min", column="load", by="run")
    assert sorted(np.ravel(maxima)) == sorted(LOADS.reshape(18, -1).max(axis=1))
    with pytest.raises(ValueError, match="by="):
        runs.eva.block_maxima("10min", column="load")


def test_monthly_maxima_of_a_long_run_are_not_annual(gumbel_level):
    values = np.random.default_rng(1).gumbel(10, 3, 480)
    run = pd.Series(values, pd.to_timedelta(30.4375 * np.arange(480), unit="D"))
    assert run.eva.return_level(100, "gumbel", "ml", kind="maxima") == gumbel_level(values, 12)
    with pytest.warns(evaaccess.EvaWarning, match="years of 365.25 days"):
        found = run.eva.return_level(100, "gumbel", "ml")
    assert found == gumbel_level(values.reshape(40, 12).max(axis=1))


def test_elapsed_time_has_no_months():
    with pytest.raises(ValueError, match="months="):
        FORMS["timedelta"](SECONDS).eva.fit(threshold=2.5, separation="10s", months=[1])
