import warnings

import numpy as np
import pytest
import xarray as xr

import evaaccess
from evaaccess import EvaWarning


@pytest.fixture
def sea_levels(data):
    return evaaccess.read(data / "classic/portpirie.csv").iloc[:, -1]


def test_an_interval_that_misses_its_estimate_says_why_and_what_to_do(sea_levels, tmp_path):
    fit = sea_levels.eva.fit("lognormal3", "stedinger")
    with pytest.warns(EvaWarning, match="not hold its own estimate.*bias.*Use the default"):
        estimate, lower, upper = fit.interval(100, method="jackknife").iloc[0, :3]
    assert not lower <= estimate <= upper
    with pytest.warns(EvaWarning, match="not hold some of its own"):
        fit.param_interval(method="jackknife")
    with pytest.warns(EvaWarning, match="not hold"):
        fit.period_interval(estimate, method="jackknife")
    with pytest.warns(EvaWarning, match="not hold"):
        page = fit.report(tmp_path / "report.html", 100, interval_method="jackknife")
    assert "Estimate outside its interval" in page.read_text(encoding="utf-8")


def test_lazy_bounds_warn_when_they_are_computed():
    values = np.random.default_rng(0).gumbel(size=(2, 10))
    grid = xr.DataArray(values, {"year": range(2000, 2010)}, ("cell", "year")).chunk(cell=1)
    # Gumbel's line overestimates, so the middle fifth of its refits lies above the estimate.
    lazy = grid.eva.fit("gumbel", "gumbel_ls").interval(100, 0.2, "parametric", samples=1000)
    with pytest.warns(EvaWarning, match="parametric interval does not hold"):
        lazy.compute()


@pytest.mark.parametrize("method", ["calibrated", "delta", "profile", "jackknife", "bootstrap"])
def test_sound_intervals_and_fixed_parameters_are_not_warned_of(sea_levels, method):
    fit = sea_levels.eva.fit("exponential", threshold=3.905, years=65)
    with warnings.catch_warnings():
        warnings.simplefilter("error", EvaWarning)
        fit.interval([2, 100], method=method)
        fit.param_interval(method=method)
