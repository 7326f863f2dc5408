"""GEV return levels on a one-degree grid, beside xclim and SciPy. The peers get a few cells."""

import warnings

import numpy as np
import pandas as pd
import xarray as xr
from scipy.stats import genextreme
from timing import best_time, report

import evaaccess  # noqa: F401


def annual_maxima(lats: int, lons: int, years: int) -> xr.DataArray:
    generator = np.random.default_rng(0)
    shape = generator.uniform(-0.3, 0.3, (lats, lons))
    values = 30 + 5 * np.expm1(shape * generator.gumbel(size=(years, lats, lons))) / shape
    time = pd.date_range("1961", periods=years, freq="YS")
    return xr.DataArray(values, {"time": time}, ("time", "lat", "lon"), attrs={"units": "K"})


def by_xclim(maxima: xr.DataArray, method: str) -> np.ndarray:
    from lmoments3.distr import gev
    from xclim.indices.stats import fit, parametric_quantile

    fitted = fit(maxima, "genextreme", "ML") if method == "ml" else fit(maxima, gev, "PWM")
    return parametric_quantile(fitted, 0.99).values


def main() -> None:
    grid = annual_maxima(180, 360, 60)
    cells = 180 * 360

    def ours(method: str) -> float:
        return best_time(lambda: grid.eva.return_level(100, "gev", method), 7) / cells

    def xclim(method: str, rows: int, columns: int) -> float:
        part = grid[:, :rows, :columns]
        return best_time(lambda: by_xclim(part, method), 2) / (rows * columns)

    ml, lmom = ours("ml"), ours("lmom")
    peer_ml, peer_lmom = xclim("ml", 1, 150), xclim("lmom", 20, 200)
    values = grid.to_numpy()
    bare = best_time(lambda: np.exp(np.log(np.abs(values)))) / cells
    report("ml: microseconds a cell", ml * 1e6)
    report("ml: xclim's microseconds a cell", peer_ml * 1e6)
    report("ml: times xclim's rate", peer_ml / ml, at_least=2000)
    report("ml: times xclim's rate, against the further aim", peer_ml / ml, at_least=5000)
    report("ml: time in bare log-and-exp passes (one thread)", ml / bare)
    report("lmom: microseconds a cell", lmom * 1e6)
    report("lmom: times xclim's rate", peer_lmom / lmom, at_least=150)

    several = [grid[:, 0, i].to_series() for i in range(20)]
    one = best_time(lambda: [series.eva.return_level(100) for series in several], 3)
    scipy = best_time(lambda: [genextreme.fit(series) for series in several], 3)
    report("One Series: times the rate of scipy.stats.genextreme.fit", scipy / one, at_least=1)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main()
