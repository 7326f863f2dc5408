"""Real grids, and lazy ones."""

import dask
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from distributed import Client, LocalCluster

from evaaccess.analysis.fit.structures import stationary

pytestmark = [
    pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning"),
    pytest.mark.filterwarnings("ignore::xarray.SerializationWarning"),
    pytest.mark.filterwarnings("ignore:this date/calendar/year zero"),
]

QUESTIONS = {
    "blocks": lambda eva: eva.blocks(months=[12, 1, 2]),
    "minima": lambda eva: eva.block_minima("month"),
    "peaks": lambda eva: eva.peaks(rate=2, separation=3),
    "params": lambda eva: eva.fit(year_start=10).summary(),
    "level": lambda eva: eva.return_level([10, 100], quantile=0.99, trough=0.7),
    "interval": lambda eva: eva.fit("gumbel").interval(100),
    "bootstrap": lambda eva: eva.fit("gev", "lmom").interval(10, method="bootstrap", samples=80),
    "period": lambda eva: eva.fit("gumbel").period_interval([60, 70]),
    "gof": lambda eva: eva.fit().gof(),
    "homogeneity": lambda eva: eva.homogeneity(),
    "empirical": lambda eva: eva.empirical(),
    "worksheet": lambda eva: eva.worksheet(),
    "compare": lambda eva: eva.compare(["gev", "gumbel"], "lmom"),
    "thresholds": lambda eva: eva.thresholds([25, 30]),
    "covariates": lambda eva: eva.return_level(50, covariates={"loc": "year"}, at={"year": 2020}),
}


def refuse_to_compute(*args, **kwargs):
    raise AssertionError("computed too early")


def test_the_paris_map_matches_the_reference_fits(data):
    reference = pd.read_csv(
        data / "grids" / "era5_tx3x_paris_expected_gev.csv", index_col=["lat", "lon"]
    )
    fit = xr.load_dataset(data / "grids" / "era5_tx3x_paris_1940-2024.nc")["TX3x"].eva.fit()
    expected = reference.to_xarray()
    np.testing.assert_allclose(fit.return_level(100), expected["rl100"], atol=1e-4)
    np.testing.assert_allclose(fit.params["shape"], expected["shape"], atol=1e-5)
    assert (-fit.loglik.values <= expected["nll"].values + 1e-6).all()


def test_every_real_grid_works_as_it_is(data):
    for path in sorted((data / "grids").glob("*.nc")):
        options = {"quantile": 0.9} if "2095" in path.name else {}  # It has one year.
        with xr.open_dataset(path) as eager, xr.open_dataset(path, chunks={}) as lazy:
            levels = eager.eva.return_level(20, method="lmom", **options)
            xr.testing.assert_allclose(levels, lazy.eva.return_level(20, method="lmom", **options))
            for name, level in levels.items():
                assert (level.notnull() == eager[name].notnull().any("time")).all(), path.name


@pytest.mark.parametrize("question", QUESTIONS)
def test_lazy_answers_wait_and_equal_eager_ones(grid, question):
    with dask.config.set(scheduler=refuse_to_compute):
        lazy = QUESTIONS[question](grid.chunk(time=2500, lon=2).eva)
        repr(lazy), repr(grid.chunk().eva.fit())
    # Other padding changes the last bit of a sum. The delta method's second differences, with a
    # step of 1e-3, multiply that by a million.
    rtol = 1e-8 if question == "thresholds" else 1e-12
    xr.testing.assert_allclose(lazy.compute(), QUESTIONS[question](grid.eva), rtol=rtol)


@pytest.mark.filterwarnings("error::FutureWarning")
@pytest.mark.parametrize("question", QUESTIONS)
def test_stacked_cells_give_the_same(grid, question):
    stacked = QUESTIONS[question](grid.stack(cell=["lat", "lon"]).eva).unstack("cell")
    expected = QUESTIONS[question](grid.eva)
    xr.testing.assert_allclose(
        stacked.transpose("lat", "lon", ...), expected.transpose("lat", "lon", ...)
    )


@pytest.mark.parametrize("chunk", [1, 45, 365, -1])
@pytest.mark.parametrize("options", [{}, {"months": [12, 1, 2]}, {"block": "month"}])
def test_any_chunking_gives_the_same_blocks(grid, chunk, options):
    short = grid[:740].astype(np.float32)
    lazy = short.chunk(time=chunk).eva
    xr.testing.assert_equal(lazy.block_maxima(**options), short.eva.block_maxima(**options))
    xr.testing.assert_allclose(lazy.blocks(**options), short.eva.blocks(**options))


def test_several_results_fit_once(grid, monkeypatch):
    calls, estimate = [], stationary.estimate
    monkeypatch.setattr(stationary, "estimate", lambda *args: calls.append(1) or estimate(*args))
    fit = grid.chunk(time=3000).eva.fit()
    dask.compute(fit.return_level(10), fit.params, fit.status, fit.gof(), fit.loglik)
    assert len(calls) == 1
    done = fit.compute()
    assert done.return_level(10).chunks is None
    assert len(calls) == 2


def test_workers_in_other_processes_give_the_same(grid):
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster):
        for question in ("interval", "level", "covariates", "gof"):
            lazy = QUESTIONS[question](grid.chunk(time=3000, lat=1).eva)
            xr.testing.assert_allclose(lazy.compute(), QUESTIONS[question](grid.eva), rtol=1e-9)


@pytest.mark.parametrize("lazy", [False, True])
def test_an_ensemble_is_pooled(grid, lazy):
    ensemble = grid[:, 1].rename(lon="member")
    source = ensemble.chunk(member=1, time=4000) if lazy else ensemble
    maxima = ensemble.eva.block_maxima().values.ravel()
    pooled = source.eva.fit(dim=["member", "time"])
    np.testing.assert_allclose(pooled.return_level(50), pd.Series(maxima).eva.return_level(50))
    apart = ensemble.eva.fit(threshold=30, trough=0.5)
    peaks = source.eva.fit(threshold=30, trough=0.5, dim=["time", "member"])
    assert int(peaks.n) == int(apart.n.sum())
    np.testing.assert_allclose(peaks.n / peaks.rate, (apart.n / apart.rate).sum())
    assert int(source.eva.fit(n_peaks=40, dim=["member", "time"]).n) == 40


def test_bounds_projections_and_curved_coordinates_are_carried(grid, tmp_path):
    rain = grid.rename(lat="y", lon="x").assign_attrs(grid_mapping="crs")
    rain = rain.assign_coords(lat=rain["y"] + rain["x"]).expand_dims(level=[1, 2])
    dataset = xr.Dataset(
        {"rain": rain, "crs": 0, "span": (("time", "nv"), np.ones((len(grid), 2)))}
    )
    dataset["time"].attrs["bounds"] = "span"
    levels = dataset.eva.return_level(100)
    assert list(levels) == ["rain"]
    assert {"lat", "crs", "level"} <= set(levels.coords)
    levels.to_netcdf(tmp_path / "levels.nc")
    assert xr.load_dataset(tmp_path / "levels.nc")["rain"].attrs["grid_mapping"] == "crs"


def test_pooling_keeps_time_order_and_counts_observations_once():
    values = np.random.default_rng(0).gumbel(30, 2, (10, 30)) + 0.15 * np.arange(30)
    ensemble = xr.DataArray(values, {"year": np.arange(1981, 2011)}, ("member", "year"))
    pooled = ["member", "year"]
    assert ensemble.eva.homogeneity(dim=pooled)["p_value"].sel(test="mann_kendall") < 1e-6
    both = xr.Dataset({"model": ensemble, "observed": ensemble[0]})
    assert both.eva.fit(dim=pooled).n.values.tolist() == [300, 30]
