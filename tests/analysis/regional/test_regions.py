"""Each way to say what a region is."""

import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import evaaccess

LONG = {"column": "flow", "by": "site"}
WINDOW = {"lat": 3, "lon": 5}


def levels(data, **options):
    return data.eva.fit(**options).return_level(100)


def test_labels_fit_each_region_as_if_alone(wide, long):
    alone = pd.concat([levels(wide[list(part)], region=True) for part in ("abcde", "fgh")])
    basins = long.groupby("site")["basin"].first()
    for region in "basin", long["basin"], basins[::-1], basins.to_dict():
        assert levels(long, region=region, **LONG).values == approx(alone.values)
    beside = long[["site", "year", "flow"]]
    found = levels(beside, region="basin", sites=basins.reset_index(), **LONG)
    assert found.values == approx(alone.values)
    assert levels(wide, region=basins.tolist()).values == approx(alone.values)
    array = xr.DataArray(wide, dims=["year", "site"]).assign_coords(basin=("site", list(basins)))
    for region in "basin", array["basin"][::-1], basins:
        assert levels(array, region=region).values == approx(alone.values)
    assert levels(array.chunk(site=3), region="basin").values == approx(alone.values)


def test_different_quantities_are_never_pooled(wide, long):
    both = levels(
        long.assign(other=long["flow"] ** 2), column=["flow", "other"], by="site", region=True
    )
    assert both.xs("flow", level=1).values == approx(levels(wide, region=True).values)
    array = xr.DataArray(wide, dims=["year", "site"])
    found = levels(xr.Dataset({"flow": array, "other": array**2}), region=True)
    assert found["flow"].values == approx(levels(wide, region=True).values)


def test_nearest_pools_each_site_with_its_neighbours(wide, long):
    expected = levels(wide[["c", "d", "e"]], region=True)["d"]
    table = long.groupby("site")[["x"]].first()
    for sites in table, table.reset_index(), "x":
        assert levels(long, nearest=2, sites=sites, **LONG)["d"] == approx(expected)
    within = levels(long, nearest=2, sites=table, region="basin", **LONG)
    assert within["e"] == approx(levels(wide[["c", "d", "e"]], region=True)["e"])


def test_nearest_finds_latitude_and_longitude_by_itself(grid):
    fit = grid.eva.fit(nearest=2)
    assert "great circle" in repr(fit)
    expected = levels(grid.isel(lon=7, lat=[2, 3, 4]), region=True)[1]
    assert float(fit.return_level(100)[3, 7]) == approx(float(expected))


def test_a_window_skips_masked_cells_and_wraps_around_the_globe(grid):
    fit = grid.eva.fit(region=WINDOW)
    box = grid.isel(lat=[0, 1, 2], lon=[9, 10, 11, 0, 1]).eva.fit(region=True)
    found, expected = fit.interval(100).isel(lat=1, lon=11), box.interval(100).isel(lat=1, lon=2)
    xr.testing.assert_allclose(found, expected, rtol=1e-4)
    assert fit.pooling()["sites"][1, 11] == 14
    assert np.isnan(fit.growth_factor(100)[2, 3])
    regional = grid.isel(lon=slice(0, 8)).eva.fit(region=WINDOW)
    assert regional.pooling()["sites"][4, 0] == 9


@pytest.mark.parametrize("chunks", [{"lat": 2, "lon": 5}, {"year": 7, "lon": 11}])
def test_a_window_gives_the_same_digits_in_any_chunks(grid, chunks):
    whole, lazy = (each.eva.fit(region=WINDOW) for each in (grid, grid.chunk(chunks)))
    assert lazy.interval(100)["upper"].chunks
    xr.testing.assert_equal(lazy.pooling().compute(), whole.pooling())
    xr.testing.assert_allclose(lazy.interval(100).compute(), whole.interval(100), rtol=1e-12)
    found = grid.chunk(chunks).eva.discordancy(region=WINDOW)
    xr.testing.assert_allclose(found.compute(), grid.eva.discordancy(region=WINDOW))


def test_a_selected_saved_or_pickled_site_remembers_its_pool(grid, long, tmp_path):
    cell = {"lat": 3, "lon": 60}
    expected = grid.eva.fit(region=WINDOW).interval(100).sel(cell)
    xr.testing.assert_allclose(grid.eva.fit(region=WINDOW).sel(cell).interval(100), expected)
    copied = pickle.loads(pickle.dumps(grid.eva.fit(region=WINDOW)))
    xr.testing.assert_allclose(copied.sel(cell).interval(100), expected)
    grid.eva.fit(region=WINDOW).save(tmp_path / "grid.nc")
    opened = evaaccess.load(tmp_path / "grid.nc", chunks={})
    xr.testing.assert_allclose(opened.sel(cell).interval(100).compute(), expected)
    fit = long.eva.fit(nearest=3, sites="x", **LONG)
    fit.save(tmp_path / "table.nc")
    opened = evaaccess.load(tmp_path / "table.nc")
    assert repr(opened) == repr(fit)
    pd.testing.assert_frame_equal(*(f.error_bounds(50, samples=50) for f in (opened, fit)))


def test_the_correlation_is_not_worked_out_until_it_is_needed(grid, monkeypatch):
    monkeypatch.setattr("evaaccess.analysis.fit.structures.regional.dependence", None)
    fit = grid.eva.fit(region=WINDOW)
    assert "moving window" in repr(fit)
    assert fit.return_level(100).count() == 70
    with pytest.raises(TypeError):
        fit.interval(100)


def test_short_records_are_left_out_and_counted(wide):
    with pytest.warns(evaaccess.EvaWarning, match="1 too_few"):
        fit = wide.assign(new=wide["a"].iloc[-4:], ungauged=np.nan).eva.fit(region=True)
    assert fit.return_level(100)[:8].values == approx(levels(wide, region=True).values)
    assert fit.notes == ("1 site is left out of the pool, with fewer than 5 values.",)
    assert fit.growth_factor(100).nunique() == 1
    assert "needs at least 5" in fit.sel("new").notes[-1]


def test_a_region_of_one_is_fitted_alone_and_says_so(wide):
    with pytest.warns(evaaccess.EvaWarning, match="fitted alone: 'island'"):
        fit = wide.eva.fit(region=["island", *["main"] * 7])
    assert fit.return_level(100)["a"] == approx(levels(wide["a"], method="lmom"))
    assert "1 site is fitted alone" in fit.notes[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"region": {"a": 1, "b": 1}}, "These sites have no region: 'c'"),
        ({"region": pd.Series(["p"] * 8)}, "not the sites'"),
        ({"region": "year"}, "more than one region"),
        ({"region": "bassin"}, "There is no 'bassin' for region="),
        ({"region": "site"}, "Every region has only one site"),
        ({"region": 3}, "region must be True"),
        ({"nearest": 3}, "needs the sites' positions"),
        ({"nearest": 8, "sites": "x"}, "at most 7"),
        ({"nearest": 2, "sites": pd.DataFrame({"x": {"a": 1.0}})}, r"no position \(x\): 'b'"),
        ({"nearest": 2, "sites": pd.DataFrame(1, [*"abcdefgh"], ["lat", "lon", "z"])}, "degrees"),
        ({"nearest": 2, "sites": pd.DataFrame(100, [*"abcdefgh"], ["lat", "lon"])}, "swapped"),
        ({"region": True, "sites": "x"}, "sites= serves nearest="),
        ({"share": "shape"}, "share= is for a regional fit"),
        ({"region": True, "share": "all"}, "share must be"),
        ({"region": True, "correlation": 2}, "correlation must lie"),
        ({"region": True, "method": "ml"}, 'method="ml" does not go with region='),
        ({"region": True, "covariates": {"loc": "year"}}, "region= does not go with covariates="),
        ({"region": True, "distribution": "gumbel", "share": "shape"}, "has no shape"),
    ],
)
def test_what_a_table_refuses(long, options, message):
    with pytest.raises(ValueError, match=message):
        long.eva.fit(**options, **LONG)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"region": {"lat": 7}}, "the grid only 6"),
        ({"region": {"lat": 4}}, "odd size"),
        ({"region": {"lat": 1}}, "one cell"),
        ({"region": {"year": 3}}, "no dim of the sites"),
        ({"region": WINDOW, "nearest": 3}, "nearest= does not go with a window"),
        ({"region": xr.DataArray([1, 2], {"lat": [0.0, 1.0]})}, "not given on the data's grid"),
    ],
)
def test_what_a_grid_refuses(grid, options, message):
    with pytest.raises(ValueError, match=message):
        grid.eva.fit(**options)


def test_one_sample_is_no_region(wide):
    with pytest.raises(ValueError, match="two sites or more"):
        wide["a"].eva.fit(region=True)


def test_a_window_over_cells_that_are_not_neighbours_is_warned_of(grid, recwarn):
    grid.isel(lon=[9, 10, 11, 0, 1], lat=slice(None, None, -1)).eva.fit(region=WINDOW)
    assert not [each for each in recwarn if "neighbours" in str(each.message)]
    with pytest.warns(UserWarning, match="'lon' is out of order or jumps"):
        grid.isel(lon=[0, 1, 9, 10, 11]).eva.fit(region=WINDOW)
