"""Peaks of records in whole knots or millimetres."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evaaccess

DAYS = pd.date_range("1981", "2020-12-31")


@pytest.fixture(scope="module")
def exact():
    return pd.DataFrame(np.random.default_rng(0).gumbel(10, 3, (len(DAYS), 120)), DAYS)


@pytest.mark.parametrize("option", [{"rate": 5}, {"n_peaks": 200}, {"quantile": 0.985}])
@pytest.mark.parametrize("unit", [1, 0.514444])
def test_rounding_does_not_bias_the_shape(exact, option, unit):
    fit = (exact.round() * unit).eva.fit("gpd", **option)
    assert (fit.threshold / unit % 1).to_numpy() == approx(0.5 + 1 / (8 * 3), abs=0.015)
    unrounded = exact.eva.fit("gpd", **option).params["shape"].mean()
    assert fit.params["shape"].mean() == approx(unrounded, abs=0.015)
    assert "rounded to steps" in fit.notes[0]


def test_the_lower_tail_is_the_mirror(exact):
    upper = exact[0].round().eva.fit("gpd", rate=5)
    lower = (-exact[0].round()).eva.fit("gpd", rate=5, tail="lower")
    assert lower.return_level(100) == approx(-upper.return_level(100))


def test_a_threshold_on_a_recorded_value_is_warned_of(exact):
    with pytest.warns(evaaccess.EvaWarning, match=r"threshold=23\.5"):
        assert exact[0].round().eva.fit(threshold=23).status == "suspect"
    assert exact[0].round().eva.fit(threshold=23.5).status == "ok"


def test_a_step_near_the_mean_excess_is_warned_of(exact):
    with pytest.warns(evaaccess.EvaWarning, match="more than the peaks' mean excess"):
        (exact[0] / 5).round().eva.fit(rate=5)


def test_thresholds_are_suggested_between_recorded_values(exact):
    table = exact.iloc[:, :10].round().eva.thresholds()
    assert table["suggested"].groupby(level=0).any().sum() >= 9
    assert (table["threshold"].dropna() % 1).between(0.5, 0.6).all()
