"""Fills, marks and outages are not observations."""

import numpy as np
import pytest
import xarray as xr

import evaaccess

SUSPECT = 1


@pytest.mark.parametrize("dtype", ["float32", "float64"])
@pytest.mark.parametrize("chunks", [None, 700])
def test_netcdfs_default_fill_is_missing(daily, gumbel_level, dtype, chunks):
    gappy = daily.mask(daily.index.day == 13).astype(dtype)
    filled = gappy.fillna(9.969209968386869e36).to_xarray()
    filled = filled.chunk(chunks) if chunks else filled
    level = filled.eva.return_level(100, "gumbel", "ml")
    assert float(level) == gumbel_level(gappy.resample("YS").max().astype(float))


@pytest.mark.filterwarnings("ignore:318.66 lies close")
@pytest.mark.parametrize(("chunks", "loaded"), [(None, False), (None, True), ({}, False)])
@pytest.mark.parametrize("name", ["valid_range.nc", "default_fill.nc"])
def test_files_are_read_as_the_netcdf_library_masks_them(data, name, chunks, loaded):
    netcdf = pytest.importorskip("netCDF4")
    path = data / "made_up" / name
    with xr.open_dataset(path, chunks=chunks) as file, netcdf.Dataset(path) as raw:
        variable = file["tasmax"].load() if loaded else file["tasmax"]
        masked = raw[variable.name][:].astype(float).filled(np.nan)
        clean = xr.DataArray(masked, variable.coords, variable.dims)
        found = variable.eva.return_level(100, "gumbel").values
        assert found == pytest.approx(clean.eva.return_level(100, "gumbel").values, nan_ok=True)


@pytest.mark.parametrize("mark", [-999, -9999.9, 99999, 1e20])
def test_a_mark_is_not_observed_time(daily, mark):
    outage = (daily.index.year >= 2000) & (daily.index.year < 2010)
    with pytest.warns(evaaccess.EvaWarning, match="mark for a missing value"):
        fit = daily.mask(outage, mark).eva.fit(threshold=30)
    assert fit.rate == daily.mask(outage).eva.fit(threshold=30).rate
    assert fit.status == "suspect"


@pytest.mark.parametrize("options", [{}, {"threshold": 30}])
@pytest.mark.parametrize("fault", [-999, 0])
def test_lazy_cells_get_a_status(grid, options, fault):
    grid[2000:3500, 1, 2] = fault
    status = grid.chunk(time=1000).eva.fit(**options).status.values
    assert status[1].tolist() == [0, 0, SUSPECT]


def test_an_outage_that_was_summed_to_zeros_is_named(daily):
    summed = daily.mask(daily.index.year.isin([1993, 1994])).resample("D").sum()
    with pytest.warns(evaaccess.EvaWarning, match=r"zero \(1993.1994\).*min_count=1"):
        fit = summed.eva.fit("gumbel")
    assert "outage" in fit.notes[-1]


def test_the_dry_years_of_a_desert_stream_are_real():
    floods = np.append(np.zeros(8), np.random.default_rng(0).lognormal(5, 1.5, 50))
    assert evaaccess.fit(floods, "gumbel").status == "ok"


def test_one_flood_of_999_is_real(annual):
    annual = (annual * 25).round().mask(annual.index == 1980, 999)
    assert annual.eva.fit().n == 50


@pytest.mark.filterwarnings("ignore:Distrust this fit")
@pytest.mark.parametrize("options", [{}, {"threshold": 30}])
@pytest.mark.parametrize("filler", [-1, 10])
def test_years_that_were_filled_with_any_one_value_are_named(daily, options, filler):
    filled = daily.mask(daily.index.year.isin([1993, 1994]), filler)
    with pytest.warns(evaaccess.EvaWarning, match=r"alike \(1993.1994\)"):
        assert filled.eva.fit(**options).status == "suspect"


def test_a_mark_is_still_one_in_other_units(daily):
    outage = daily.index.day < 3
    with pytest.warns(evaaccess.EvaWarning, match="holds -283.1"):
        fit = (daily.mask(outage, -9999) * 0.028317).eva.fit(threshold=1)
    assert fit.rate == (daily.mask(outage) * 0.028317).eva.fit(threshold=1).rate


def test_the_first_files_packing_does_not_mask_the_next(daily, gumbel_level, tmp_path):
    record = (daily + 20 * (daily.index.year > 1994)).to_xarray()
    for name, part in {"a": record[:1826], "b": record[1826:]}.items():
        packing = {"dtype": "int16", "scale_factor": float(part.max()) / 32_000, "_FillValue": -1}
        part = part.assign_attrs(valid_range=np.array([0, 32_000], dtype="int16"))
        part.to_netcdf(tmp_path / f"{name}.nc", encoding={"flow": packing})
    with xr.open_mfdataset(sorted(tmp_path.glob("*.nc"))) as joined:
        level = joined["flow"].eva.return_level(100, "gumbel", "ml")
        assert float(level) == gumbel_level(joined["flow"].to_series().resample("YS").max())


def test_999_hectopascals_are_real_in_chunks_of_one_step(annual):
    pressure = (annual + 975).round().mask(annual.index == 1980, 999).to_xarray()
    fit = pressure.chunk(1).eva.fit("gumbel").compute()
    assert (fit.n, fit.status) == (50, 0)
