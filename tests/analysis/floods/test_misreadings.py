"""Records that could be misread, each checked against a plain statement of itself."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import evaaccess
from evaaccess import EvaWarning, FitError

PEAKS = pd.Series(np.random.default_rng(3).gumbel(100, 25, 30), range(1991, 2021))
PERCEPTION = {"perception": {(1950, 2020): 250}}
YEARS = pd.DataFrame({"lower": PEAKS, "upper": PEAKS})


def level(data, method="ml", **options):
    return float(data.eva.fit("lp3", method, **options).return_level(100))


@pytest.mark.parametrize("lazy", [False, True])
def test_an_incomplete_year_that_passed_the_threshold_is_not_below_it(lazy):
    days = pd.date_range("1991", "2020-12-31", name="time")
    flow = pd.Series(PEAKS[days.year].to_numpy(), days)
    flow["2000"], flow["2005"] = np.nan, np.nan
    flow["2000-06-01"], flow["2005-06-01"] = 300, 90
    stated = level(PEAKS.drop([2000, 2005]), historic={2000: (300, None)}, **PERCEPTION)
    assert level(flow.to_xarray().chunk() if lazy else flow, **PERCEPTION) == approx(stated)


def test_nor_is_a_peak_that_its_code_left_out():
    table = pd.DataFrame({"flow": PEAKS, "code": ""})
    table.loc[2000], table.loc[2005], table.loc[2010] = (300, "O"), (900, "3"), (90, "6")
    table.attrs["codes"] = {"flow": "code"}
    gauged = PEAKS.drop([2000, 2005, 2010])
    stated = level(gauged, historic={2000: (300, None)}, **PERCEPTION)
    fit = table.eva.fit("lp3", "ml", **PERCEPTION)
    assert fit.return_level(100) == approx(stated)
    assert "count as lower bounds: 2000." in " ".join(fit.notes)


def test_water_years_stamped_at_their_start_ask_for_year_start():
    stamped = PEAKS.set_axis(pd.date_range("1990-10-01", periods=30, freq="YS-OCT"))
    with pytest.warns(EvaWarning, match="year_start=10"):
        level(stamped, **PERCEPTION)
    assert level(stamped, year_start=10, **PERCEPTION) == approx(level(PEAKS, **PERCEPTION))


@pytest.mark.parametrize("name", ["gaged", "perception", "Perception lower"])
def test_a_misspelt_column_is_named(name):
    with pytest.warns(EvaWarning, match=f"'{name}' was not read"):
        level(YEARS.assign(**{name: 1}), kind="censored")


def test_bounds_that_are_not_said_to_be_bounds_get_the_cure():
    with pytest.warns(EvaWarning, match='kind="censored"'):
        YEARS.eva.fit("gumbel")
    with pytest.raises(ValueError, match='kind="censored"'):
        evaaccess.fit(["<12", 15, 31, 19, 22], "gumbel")


def test_censored_low_flows_default_to_a_method_that_takes_them():
    assert YEARS.eva.fit("lp3", kind="censored", tail="lower").method == "ml"


def test_zeros_that_defeat_the_likelihood_get_their_cure():
    dry = (PEAKS - 100).clip(lower=0)
    with pytest.raises(FitError, match="zero_inflated=True"):
        dry.eva.fit("gev")


@pytest.mark.parametrize(("tail", "period"), [("lower", 10), ("upper", 1.1)])
def test_a_predictive_level_among_the_dry_years_is_exactly_zero(tail, period):
    fit = PEAKS.where(PEAKS.index % 4 > 0, 0).eva.fit("weibull", tail=tail, zero_inflated=True)
    among, beyond = fit.return_level([period, 2], predictive=True)
    assert among == 0 < beyond


def test_a_flood_may_be_a_labelled_number():
    labelled = level(PEAKS, historic={1960: xr.DataArray(300.0)}, **PERCEPTION)
    assert labelled == level(PEAKS, historic={1960: 300}, **PERCEPTION)


@pytest.mark.parametrize(
    ("perception", "doubt"),
    [({(1950, 1990): 7}, "1950-1990 .* Check its unit"), ({(1950, 2920): 250}, "still to come")],
)
def test_a_slip_in_a_period_of_perception_is_warned_of(perception, doubt):
    with pytest.warns(EvaWarning, match=doubt):
        PEAKS.eva.empirical(perception=perception)
