"""A fit of each kind, on simulated values, and the questions that a saved one must still answer."""

import numpy as np
import pandas as pd
import xarray as xr

import evaaccess


def fits():
    rng = np.random.default_rng(0)
    days = pd.date_range("1991", "2020-12-31", name="time")
    table = pd.DataFrame(rng.gumbel(20, 3, (len(days), 2)), days, ["north", "south"])
    years = pd.RangeIndex(1991, 2021, name="year")
    warming = pd.Series(np.linspace(0, 1, len(years)), years, name="gmst")
    cells = rng.gumbel(300, 2, (len(years), 2, 3))
    cells[:, 0, 0] = np.nan
    coords = {"year": years, "lat": [10.0, 20.0], "lon": [1.0, 2.0, 3.0]}
    grid = xr.DataArray(cells, coords, name="tx", attrs={"units": "K"})
    counts = [9, 30, 20, 4]
    return {
        "series.nc": table["north"].eva.fit("gumbel", "good", subgroup=5, power=2),
        "stations.nc": table.eva.fit("gev", "lmom", year_start=10),
        "peaks.nc": table.eva.fit("gpd", rate=3, separation="3D"),
        "minima.nc": table["south"].eva.fit("gev", tail="lower"),
        "covariates.nc": table["north"].eva.fit("gev", covariates={"loc": warming}),
        "frequencies.nc": evaaccess.fit([1, 2, 3, 4], "weibull", "harris", frequencies=counts),
        "grid.nc": grid.eva.fit("gumbel", "ml"),
        "dataset.nc": xr.Dataset({"tx": grid, "tn": grid - 10}).eva.fit("gumbel", "lmom"),
        "grid.zarr": grid.chunk(lon=2).eva.fit("gev", "lmom"),
    }


def answers(fit):
    at = {"at": {"gmst": 1.0}} if "gmst" in repr(fit) else {}
    asked = {
        "params": fit.params,
        "n": fit.n,
        "threshold": fit.threshold,
        "rate": fit.rate,
        "loglik": fit.loglik,
        "return_level": fit.return_level([10, 100], **at),
        "interval": fit.interval(100, **at),
    }
    return {
        "fitted": [fit.distribution, fit.method, fit.kind],
        "status": np.ravel(fit.status).tolist(),
        "types": {name: type(answer).__name__ for name, answer in asked.items()},
        "numbers": {name: _numbers(answer) for name, answer in asked.items() if answer is not None},
    }


def _numbers(answer):
    array = answer.to_dataarray("name") if isinstance(answer, xr.Dataset) else answer
    return np.ravel(np.asarray(array, dtype=float)).tolist()
