from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

QUICK = "-d gumbel -m lmom -p 10,100"


@pytest.fixture
def parts(shell):
    """Twelve years of monthly values on a projected grid, in three files."""
    times = xr.date_range("1990", periods=144, freq="MS", calendar="360_day", use_cftime=True)
    values = np.random.default_rng(0).gumbel(300, 3, (144, 2, 3))
    values[:, 0, 0] = np.nan
    whole = xr.Dataset(
        {
            "tasmax": (("time", "y", "x"), values, {"units": "K", "grid_mapping": "crs"}),
            "tasmin": (("time", "y", "x"), values - 9),
            "y_bnds": (("y", "bnds"), [[0.0, 2], [2, 4]]),
            "crs": ((), 0, {"grid_mapping_name": "transverse_mercator"}),
        },
        {"time": times, "y": ("y", [1.0, 3], {"bounds": "y_bnds"}), "x": [0.0, 1, 2]},
    )
    for k in range(3):
        whole.isel(time=slice(48 * k, 48 * k + 48)).to_netcdf(f"tasmax_{k}.nc")
    return whole


def test_the_paris_map_matches_the_reference(shared, data):
    shared.ok("fit data/grids/era5_tx3x_paris_1940-2024.nc -p 100 --no-interval -o levels.nc")
    expected = pd.read_csv(data / "grids/era5_tx3x_paris_expected_gev.csv")
    levels = xr.load_dataset("levels.nc")["return_level"].sel(return_period=100)
    cells = {dim: xr.DataArray(expected[dim].to_numpy()) for dim in ("lat", "lon")}
    np.testing.assert_allclose(levels.sel(cells, method="nearest"), expected["rl100"], atol=1e-3)


def test_a_covariate_from_another_file_matches_the_reference(shared, data):
    warming = xr.load_dataset(data / "grids/gistemp_gmst_1880-2024.nc")["GMST"][-1].item()
    shared.ok(
        "fit data/grids/era5_tx3x_paris_1940-2024.nc -p 100 --no-interval -o levels.nc --covariate "
        f"gmst --covariate-file data/grids/gistemp_gmst_1880-2024.nc --at gmst={warming}"
    )
    expected = pd.read_csv(data / "grids/era5_tx3x_paris_expected_gev_gmst.csv")
    levels = xr.load_dataset("levels.nc")["return_level"].sel(return_period=100)
    cells = {dim: xr.DataArray(expected[dim].to_numpy()) for dim in ("lat", "lon")}
    np.testing.assert_allclose(levels.sel(cells, method="nearest"), expected["rl100"], atol=1e-3)


@pytest.mark.parametrize("output", ["levels.nc", "levels.zarr"])
def test_files_in_parts_give_one_cf_grid(shell, parts, output):
    for _ in range(2):
        result = shell.ok(f"fit 'tasmax_*.nc' --variable tasmax {QUICK} --output {output}")
    assert "5 ok, 1 empty" in result.stderr
    found = xr.load_dataset(output, **{"consolidated": False} if "zarr" in output else {})
    expected = parts["tasmax"].eva.fit("gumbel", "lmom").interval([10, 100])
    for ours, theirs in (("return_level", "estimate"), ("lower", "lower"), ("upper", "upper")):
        assert found[ours].dims == ("return_period", "y", "x")
        assert found[ours].attrs["units"] == "K"
        np.testing.assert_allclose(found[ours], expected[theirs].transpose(*found[ours].dims))
    assert found.attrs["Conventions"].startswith("CF-")
    assert found["status"].attrs["flag_meanings"].startswith("ok suspect")
    assert found[found["return_level"].attrs["grid_mapping"]].attrs == parts["crs"].attrs
    assert found[found["y"].attrs["bounds"]].equals(parts["y_bnds"])


def test_a_few_cells_are_printed(shell, parts):
    records = shell.json(f"fit tasmax_0.nc tasmax_1.nc tasmax_2.nc --variable tasmax {QUICK}")
    expected = parts["tasmax"].sel(y=3, x=1).eva.return_level(100, "gumbel", "lmom")
    assert [records[0]["status"], records[4]["name"]] == ["empty", "3.0, 1.0"]
    assert records[4]["return_levels"][1]["estimate"] == pytest.approx(float(expected))


def test_on_a_cluster(shell, parts):
    from distributed import LocalCluster

    line = f"fit 'tasmax_*.nc' --variable tasmax {QUICK} --no-interval"
    shell.ok(f"{line} -o here.nc")
    with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        shell.ok(f"{line} -o there.nc --scheduler {cluster.scheduler_address}")
        assert cluster.scheduler.n_tasks > 0
    xr.testing.assert_equal(xr.load_dataset("here.nc"), xr.load_dataset("there.nc"))


def test_a_failed_write_leaves_the_old_file_whole(shell, parts, monkeypatch):
    def fill_the_disk(self, path, **options):
        Path(path).write_text("half")
        raise OSError(28, "No space left on device")

    Path("levels.nc").write_text("old")
    before = set(Path().iterdir())
    monkeypatch.setattr(xr.Dataset, "to_netcdf", fill_the_disk)
    assert "No space" in shell.error(f"fit 'tasmax_*.nc' --variable tasmax {QUICK} -o levels.nc")
    assert (Path("levels.nc").read_text(), set(Path().iterdir())) == ("old", before)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("'tasmax_*.nc'", "--variable: tasmax, tasmin"),
        ("'tasmax_*.nc' --variable pr", "no variable 'pr'"),
        ("'pr_*.nc'", "No file matches"),
        ("'tasmax_*.nc' --output tasmax_1.nc", "would overwrite the input"),
        ("'tasmax_*.nc' --column tasmax", "--column is for tables"),
        ("'tasmax_*.nc' --variable tasmax --dim level", "no dim 'level'"),
        ("'tasmax_*.nc' --variable tasmax --block 100", "No cell has a fit"),
    ],
)
def test_a_failure_is_one_message(shell, parts, line, said):
    assert said in shell.error(f"fit {line}")


def test_parts_that_do_not_belong_together(shell, parts):
    parts["tasmax"].attrs["units"] = "degC"
    parts.isel(time=slice(96, None)).to_netcdf("tasmax_2.nc")
    assert "units differ" in shell.error("fit 'tasmax_*.nc' --variable tasmax")
    classic = parts.to_netcdf(engine="scipy")
    Path("classic.nc").write_bytes(classic[: len(classic) // 2])
    assert "cut short" in shell.error("fit classic.nc --variable tasmax")
    Path("tasmax_2.nc").write_bytes(Path("tasmax_1.nc").read_bytes()[:900])
    assert "cannot be opened" in shell.error("fit 'tasmax_*.nc' --variable tasmax")


@pytest.mark.parametrize("name", ["valid_range.nc", "default_fill.nc"])
def test_what_netcdf_calls_missing_is_left_out(shared, name):
    """The NetCDF library masks both itself, where xarray masks neither."""
    shared.ok(f"fit data/made_up/{name} -d gumbel -m ml -p 100 --no-interval -o levels.nc")
    found = xr.load_dataset("levels.nc")["return_level"].sel(return_period=100).values.ravel()
    with netCDF4.Dataset(f"data/made_up/{name}") as file:
        maxima = file["tasmax"][:].reshape(20, 365, 6).max(axis=1).filled(np.nan).astype(float)
    expected = [stats.gumbel_r.isf(0.01, *stats.gumbel_r.fit(cell)) for cell in maxima.T[1:]]
    np.testing.assert_allclose(found, [np.nan, *expected], rtol=1e-6)
    np.testing.assert_allclose(expected, 320, atol=6)


def test_each_file_has_its_own_packing_and_valid_range(shell, parts):
    """The first file's range, 270 to 320 K, would take the largest values from the others."""
    whole = parts["tasmax"].copy()
    whole[48:] += 15
    for k, offset in enumerate([295, 325, 325]):
        part = whole[48 * k : 48 * k + 48].copy()
        part.attrs = {"valid_range": np.int16([-25000, 25000])}
        part[5, 1, 1] = offset + 30
        whole[48 * k : 48 * k + 48] = part.where(abs(part - offset) <= 25)
        packing = {"scale_factor": 0.001, "add_offset": offset, "_FillValue": -32768}
        part.to_netcdf(f"tasmax_{k}.nc", encoding={"tasmax": {"dtype": "int16", **packing}})
    shell.ok(f"fit 'tasmax_*.nc' {QUICK} --no-interval -o levels.nc")
    found = xr.load_dataset("levels.nc")["return_level"].sel(return_period=100)
    np.testing.assert_allclose(found, whole.eva.return_level(100, "gumbel", "lmom"), atol=0.01)


def test_periods_are_written_in_ascending_order(shell, parts):
    shell.ok("fit 'tasmax_*.nc' --variable tasmax -d gumbel -p 100,2,10 --no-interval -o levels.nc")
    found = xr.load_dataset("levels.nc")["return_level"]
    assert list(found["return_period"]) == [2, 10, 100]
    expected = parts["tasmax"].eva.return_level(100, "gumbel")
    np.testing.assert_allclose(found.sel(return_period=100), expected)


def test_the_draft_is_written_beside_its_target(shell, parts, monkeypatch):
    drafts, write = [], xr.Dataset.to_netcdf
    monkeypatch.setattr(
        xr.Dataset, "to_netcdf", lambda *a, **k: drafts.append(a[1]) or write(*a, **k)
    )
    shell.ok(f"fit 'tasmax_*.nc' --variable tasmax {QUICK} --no-interval -o levels.nc")
    assert [draft.parent for draft in drafts] == [Path.cwd()]
