"""The paths around the GEV kernel, where users wait, each beside its peer in one run.

    python benchmarks/paths.py [peaks] [series] [long_table] [covariate] [cold_start] [grid]

Times are by the wall clock, on all cores, and the best of 15 rounds in which the two take turns.
"""

import os
import subprocess
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import timing
import xarray as xr
from covariates import simulate
from grid import annual_maxima, by_xclim
from scipy.stats import genextreme
from timing import report

import evaaccess  # noqa: F401

DAYS = pd.date_range("1981-01-01", "2020-12-31")
best_times = partial(timing.best_times, repeats=15)


def peaks() -> None:
    rain = np.random.default_rng(0).gamma(0.5, 8, (len(DAYS), 50, 60)).astype(np.float32)
    grid = xr.DataArray(rain, {"time": DAYS}, ("time", "lat", "lon"))
    level = partial(grid.eva.return_level, 100, "gpd", separation="3D")
    one_pass, by_quantile, by_rate = best_times(
        partial(rain.max, axis=0), partial(level, quantile=0.99), partial(level, rate=3)
    )
    title = "Peaks of 3,000 cells x 40 years by {}=, in max passes"
    report(title.format("quantile"), by_quantile / one_pass, at_most=12)
    report(title.format("rate"), by_rate / one_pass, at_most=25)


def series() -> None:
    several = [cell.to_series() for cell in annual_maxima(1, 20, 60)[:, 0].T]
    ours, scipy = best_times(
        lambda: [each.eva.return_level(100, "gev", "ml") for each in several],
        lambda: [genextreme.isf(0.01, *genextreme.fit(each)) for each in several],
    )
    report("One Series by ml to a level: times SciPy's rate", scipy / ours, at_least=15)


def long_table() -> None:
    stations = pd.Index([f"station {number:03}" for number in range(500)])
    table = pd.DataFrame({"station": stations.repeat(len(DAYS)), "date": np.tile(DAYS, 500)})
    table["rain"] = np.random.default_rng(0).gamma(0.5, 8, len(table))

    def ratio(rows: pd.DataFrame) -> float:
        ours, pandas = best_times(
            lambda: rows.eva.return_level(100, column="rain", by="station", time="date"),
            lambda: rows.groupby(["station", rows["date"].dt.year])["rain"].max(),
        )
        return ours / pandas

    title = "500 stations x 40 years, {}, over groupby().max()"
    report(title.format("by station"), ratio(table), at_most=1.5)
    report(title.format("by date"), ratio(table.sort_values("date", kind="stable")), at_most=1.5)
    coded = table.astype({"station": "category"})
    report(title.format("categorical"), ratio(coded), at_most=1.5)
    report(
        title.format("numbered"), ratio(coded.assign(station=table.index // len(DAYS))), at_most=1.5
    )
    report(title.format("5% absent"), ratio(table[table["rain"] > 0.016]), at_most=1.5)


def covariate() -> None:
    grid, gmst = simulate()
    for title, data in {"one cell": grid[0], "2,000 cells": grid[:2000]}.items():
        fit = partial(data.eva.fit, "gev", dim="year", covariates={"loc": gmst})
        fitting, interval = best_times(fit, partial(fit().interval, 100, at={"gmst": 1}))
        report(f"The interval with a covariate, {title}, in fits", interval / fitting, at_most=8)


def cold_start() -> None:
    with tempfile.TemporaryDirectory() as folder:
        # An installed package has its bytecode, and a checkout may not.
        cached = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}

        def python(*arguments: str) -> None:
            subprocess.run(
                [sys.executable, *arguments], env=cached, check=True, capture_output=True
            )

        file = Path(folder, "levels.csv")
        levels = annual_maxima(1, 1, 65).values.ravel().round(2)
        pd.DataFrame({"year": range(1923, 1988), "level": levels}).to_csv(file, index=False)
        ours, pandas = best_times(
            partial(python, "-c", "from evaaccess_launcher import main; main()", "fit", str(file)),
            partial(python, "-c", "import pandas"),
        )
    report("evaaccess fit from a cold start, over import pandas", ours / pandas, at_most=3)


def grid() -> None:
    maxima = annual_maxima(180, 360, 60)
    for method, part, target in (
        ("lmom", maxima[:, :10, :300], 250),
        ("ml", maxima[:, :1, :60], 10_000),
    ):
        ours, xclim = best_times(
            partial(maxima.eva.return_level, 100, "gev", method), partial(by_xclim, part, method)
        )
        ratio = xclim / part[0].size / (ours / maxima[0].size)
        report(f"GEV by {method} on 64,800 cells: times xclim's rate", ratio, target)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    parts = {p.__name__: p for p in (peaks, series, long_table, covariate, cold_start, grid)}
    for name in sys.argv[1:] or parts:
        parts[name]()
