"""Newton's method finds most bounds, and they are those of the guarded search."""

import numpy as np
import pytest
import xarray as xr

import evaaccess  # noqa: F401
from evaaccess.core.likelihood import profile

YEARS = {"year": np.arange(1970, 2020)}
WARMING = xr.DataArray(np.linspace(0, 1, 50), YEARS, name="warming")
MAXIMA = xr.DataArray(np.random.default_rng(0).gumbel(30, 2, (20, 50)), YEARS, ("cell", "year"))


@pytest.mark.parametrize("method", ["profile", "modified_profile"])
@pytest.mark.parametrize(
    ("distribution", "covariate"), [("gumbel", None), ("gev", None), ("gev", "loc")]
)
def test_both_searches_end_at_one_bound(monkeypatch, distribution, covariate, method):
    covariates, at = ({covariate: WARMING}, {"warming": 1}) if covariate else (None, None)
    fit = MAXIMA.eva.fit(distribution, "ml", dim="year", covariates=covariates)

    def bounds_without(search, failure):
        with monkeypatch.context() as patch:
            patch.setattr(profile, search, failure)
            return fit.interval(100, method=method, at=at)[["lower", "upper"]].to_array().values

    guarded = bounds_without("regular_bound", lambda _, __, side, *rest: side * np.nan)
    direct = bounds_without("_searched", lambda search: np.nan)
    found = ~np.isnan(direct)
    assert found.mean() > 0.9
    np.testing.assert_allclose(direct[found], guarded[found], rtol=2e-6)
