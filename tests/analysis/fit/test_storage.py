from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import evaaccess

RELEASE = Path(__file__).parents[2] / "release"

FITS = {
    "series": lambda s, t, g: s.eva.fit("gumbel", "good", subgroup=5, power=2),
    "unnamed": lambda s, t, g: evaaccess.fit(s[:20].tolist(), "gumbel", tail="lower"),
    "peaks": lambda s, t, g: t.eva.fit("exponential", rate=2),
    "truncated": lambda s, t, g: (-s).eva.fit("truncated_gumbel", threshold=-12, tail="lower"),
    "long": lambda s, t, g: (
        t.melt(ignore_index=False).assign(z=10).eva.fit("gumbel", by=["variable", "z"])
    ),
    "table": lambda s, t, g: evaaccess.fit(
        [1, 2, 3, 4], "weibull", "harris", frequencies=[9, 30, 20, 4]
    ),
    "sectors": lambda s, t, g: t.set_axis(pd.interval_range(0, 360, 2), axis=1).eva.fit("gumbel"),
    "grid": lambda s, t, g: g.eva.fit("gumbel"),
    "lazy": lambda s, t, g: g.chunk(time=4000, lon=(1, 2)).eva.fit("gumbel"),
    "stacked": lambda s, t, g: g.stack(cell=["lat", "lon"]).eva.fit("gumbel"),
    "dataset": lambda s, t, g: g.to_dataset().eva.fit("gumbel"),
}


def assert_same(found, expected):
    assert type(found) is type(expected)
    if isinstance(found, xr.DataArray | xr.Dataset):
        xr.testing.assert_identical(found, expected)
    else:
        assert found.equals(expected)


@pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")
@pytest.mark.parametrize("suffix", [".nc", ".zarr"])
@pytest.mark.parametrize("case", FITS)
def test_a_loaded_fit_gives_the_same_answers(daily, stations, grid, tmp_path, case, suffix):
    fit, path = FITS[case](daily, stations, grid), tmp_path / f"fit{suffix}"
    fit.save(path)
    loaded = evaaccess.load(path)
    loaded.save(path)
    assert repr(evaaccess.load(path)) == repr(fit.compute())
    assert_same(loaded.return_level([10, 100]), fit.return_level([10, 100]))
    assert_same(loaded.summary(), fit.summary())
    options = {"method": "jackknife"} if case == "truncated" else {}
    assert_same(loaded.interval(50, **options), fit.interval(50, **options))
    assert [entry.name for entry in tmp_path.iterdir()] == [path.name]


@pytest.mark.filterwarnings("ignore:Distrust")
def test_covariates_are_saved_and_the_file_describes_itself(annual, tmp_path):
    fit = annual.eva.fit(tail="lower", covariates={"loc": "year"})
    fit.save(tmp_path / "fit.nc")
    at = {"year": 2030}
    assert evaaccess.load(tmp_path / "fit.nc").interval(50, at=at).equals(fit.interval(50, at=at))
    plain = xr.load_dataset(tmp_path / "fit.nc")
    assert float(plain["loc_year"]) == fit.params["loc_year"]
    assert (plain.attrs["distribution"], plain.attrs["evaaccess_format"]) == ("gev", 1)


def test_a_large_fit_may_stay_on_disk(grid, tmp_path):
    grid.eva.fit().save(tmp_path / "fit.zarr")
    levels = evaaccess.load(tmp_path / "fit.zarr", chunks={}).return_level(10)
    assert levels.chunks
    np.testing.assert_array_equal(levels, grid.eva.return_level(10))


def test_format_1_opens():
    """Chattanooga by BLUE, whose parameters were computed independently."""
    fit = evaaccess.load(RELEASE / "chattanooga-format-1.nc")
    assert fit.params.loc["wind_mph"].tolist() == approx([47.756788, 7.085481], abs=1e-6)
    winds = pd.read_csv(Path(__file__).parents[3] / "examples" / "chattanooga.csv")
    np.testing.assert_allclose(fit.interval(50), winds.eva.fit("gumbel").interval(50))


@pytest.mark.parametrize("suffix", [".nc", ".zarr"])
def test_a_failed_write_leaves_the_old_file_whole(grid, tmp_path, suffix):
    def fail(block):
        raise OSError("the disk went away")

    path = tmp_path / f"fit{suffix}"
    grid.eva.fit("gumbel").save(path)
    doomed = grid.copy(
        data=grid.chunk().data.map_blocks(fail, dtype=float, meta=np.empty((0, 0, 0)))
    )
    with pytest.raises(OSError, match="went away"):
        doomed.eva.fit().save(path)
    assert evaaccess.load(path).distribution == "gumbel"
    assert [entry.name for entry in tmp_path.iterdir()] == [path.name]


def test_a_folder_of_other_things_is_not_replaced(annual, tmp_path):
    (tmp_path / "mine.zarr").mkdir()
    (tmp_path / "mine.zarr" / "notes.txt").write_text("keep")
    with pytest.raises(FileExistsError, match="not a Zarr store"):
        annual.eva.fit().save(tmp_path / "mine.zarr")
    with pytest.raises(ValueError, match=r"\.nc or \.zarr"):
        annual.eva.fit().save(tmp_path / "fit.pkl")


def test_newer_and_foreign_files_are_refused_by_name(annual, tmp_path):
    annual.eva.fit().save(tmp_path / "fit.nc")
    newer = xr.load_dataset(tmp_path / "fit.nc").assign_attrs(evaaccess_format=3)
    newer.to_netcdf(tmp_path / "newer.nc")
    annual.to_xarray().to_netcdf(tmp_path / "foreign.nc")
    (tmp_path / "text.nc").write_text("a,b")
    (tmp_path / "empty.zarr").mkdir()
    causes = {
        "newer.nc": "has format 3",
        "foreign.nc": "is not",
        "text.nc": "is not",
        "empty.zarr": "is not",
    }
    for name, cause in causes.items():
        with pytest.raises(ValueError, match=f"{name} {cause}"):
            evaaccess.load(tmp_path / name)
