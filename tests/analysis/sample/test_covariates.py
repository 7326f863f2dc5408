"""Lining covariates up with the sample."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx


@pytest.fixture
def gmst():
    years = np.arange(1950, 2030)
    return pd.Series(np.random.default_rng(0).normal(size=len(years)), years, name="gmst")


def test_a_covariate_is_matched_by_year_in_any_form(annual, gmst):
    table = annual.to_frame().join(gmst)
    expected = table.eva.fit(column="gust", covariates={"loc": "gmst"}).params
    assert list(expected.index) == ["loc", "loc_gmst", "scale", "shape"]
    stamped = gmst.set_axis(pd.to_datetime([f"{year}-06-01" for year in gmst.index]))
    for form in (gmst, gmst[::-1], stamped, stamped.rename_axis("time").to_xarray()):
        assert annual.eva.fit(covariates={"loc": form}).params.tolist() == approx(expected.tolist())
    undated = table.reset_index(drop=True).eva.fit(covariates={"loc": "gmst"})
    assert undated.params.loc["gust"].tolist() == approx(expected.tolist())


def test_water_years_and_peaks_take_their_own_years_value(daily, gmst):
    maxima = daily.eva.block_maxima(year_start=10).dropna()
    fit = daily.eva.fit(year_start=10, covariates={"loc": gmst.loc[1991:2019]})
    assert fit.params.tolist() == approx(maxima.eva.fit(covariates={"loc": gmst}).params.tolist())
    table = daily.to_frame().assign(gmst=gmst[daily.index.year].to_numpy())
    by_column = table.eva.fit(column="flow", threshold=30, covariates={"scale": "gmst"})
    by_year = daily.eva.fit(threshold=30, covariates={"scale": gmst})
    assert by_column.params.tolist() == approx(by_year.params.tolist())
    blocks = table.eva.fit(column="flow", covariates={"loc": "gmst"})
    assert blocks.loglik == approx(daily.eva.fit(covariates={"loc": gmst}).loglik)


def test_a_covariate_may_differ_by_cell_or_by_pooled_member(grid, gmst):
    row = grid[:, 1]
    local = (gmst.rename_axis("year").to_xarray() * row["lon"]).rename("gmst")
    slopes = row.eva.fit(covariates={"loc": local}).params["loc_gmst"]
    shared = row.eva.fit(covariates={"loc": gmst}).params["loc_gmst"]
    np.testing.assert_allclose(slopes * row["lon"], shared, rtol=1e-6)
    pooled = row.eva.fit(dim=["lon", "time"], covariates={"loc": local})
    table = xr.merge([row.eva.block_maxima(), local], join="left", compat="override").to_dataframe()
    flat = table.reset_index(drop=True).eva.fit(column="rain", covariates={"loc": "gmst"})
    assert float(pooled.loglik) == approx(flat.loglik)


def test_levels_along_a_covariate(grid, gmst):
    fit = grid.eva.fit(covariates={"loc": gmst})
    levels = fit.return_level([10, 50], at={"gmst": xr.DataArray([0.0, 2.0], dims="world")})
    rise = levels.diff("world").isel(world=0, return_period=1)
    np.testing.assert_allclose(rise, 2 * fit.params["loc_gmst"])


def test_levels_at_a_list_of_years(annual):
    fit = annual.eva.fit(covariates={"loc": "year"})
    at = {"year": [1971, 2020]}
    assert fit.return_level(50, at=at).diff()[2020] == approx(49 * fit.params["loc_year"])
    assert fit.interval([10, 50], at=at).loc[2020].equals(fit.interval([10, 50], at={"year": 2020}))


def test_missing_years_and_a_missing_at_are_named(annual, grid, gmst):
    for source in (annual, grid, grid.chunk()):
        with pytest.raises(ValueError, match=r"'gmst' has no value for 1995, 2001-20"):
            source.eva.fit(covariates={"loc": gmst.loc[:2000].drop(1995)})
    fit = annual.eva.fit(covariates={"loc": gmst})
    for at in (None, {"gmts": 1}):
        with pytest.raises(ValueError, match=r'at=\{"gmst"'):
            fit.return_level(100, at=at)
    with pytest.raises(ValueError, match="has none"):
        annual.eva.return_level(100, at={"gmst": 1})
    with pytest.raises(ValueError, match="rename"):
        annual.eva.fit(covariates={"loc": gmst.rename(None)})
    with pytest.raises(ValueError, match="no years"):
        annual.reset_index(drop=True).eva.fit(covariates={"loc": gmst})


def test_a_water_year_may_be_stamped_with_its_first_day(daily, gmst):
    stamped = gmst.set_axis(pd.to_datetime([f"{year - 1}-10-01" for year in gmst.index]))
    fits = [daily.eva.fit(year_start=10, covariates={"loc": form}) for form in (gmst, stamped)]
    assert fits[0].params.equals(fits[1].params)


def test_a_daily_covariate_counts_by_its_mean_over_enough_of_the_year(stations):
    means = stations["south"].groupby(stations.index.year).mean()
    expected = stations["north"].eva.fit(covariates={"loc": means}).loglik
    dataset = stations.to_xarray()
    assert float(dataset["north"].eva.fit(covariates={"loc": dataset["south"]}).loglik) == approx(
        expected
    )
    stations.loc["1995-02":"1995-12", "south"] = np.nan
    with pytest.raises(ValueError, match="no value for 1995"):
        stations.eva.fit(covariates={"loc": "south"})


def test_columns_of_covariates_pair_up(annual, gmst):
    table = annual.to_frame().join(gmst).reset_index()
    fit = table.eva.fit(column="gust", covariates={"loc": ["year", "gmst"]})
    levels = fit.return_level(50, at=dict(table[["year", "gmst"]]))
    assert len(levels) == 50
    assert levels[7] == approx(fit.return_level(50, at=table.loc[7, ["year", "gmst"]].to_dict()))
