"""The cost of predictive levels and of Bayesian fits, in CPU time. The peer needs emcee."""

import time
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats
from timing import report

import evaaccess

YEARS = 60


def cost(work, repeats=3):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def grid(cells, years=YEARS):
    values = stats.genextreme(-0.1, 30, 5).rvs((cells, years), np.random.default_rng(cells))
    return xr.DataArray(values, {"year": 1961 + np.arange(years)}, ("cell", "year"))


def predictive_levels():
    cells = grid(1_000_000, 30)
    for method in ("ml", "lmom"):
        fitting, fit = (
            cost(lambda m=method: cells.eva.fit("gev", m), 2),
            cells.eva.fit("gev", method),
        )
        for which in ("with its tables", "again"):
            again = cost(lambda fit=fit: fit.return_level(100, predictive=True), 1)
            what = f"A million predictive levels by {method}, {which}, over the fit"
            report(what, again / fitting, at_most=1)


def one_series():
    from pyextremes import EVA

    values = grid(1).values[0]
    record = pd.Series(values, pd.date_range("1961-07-01", periods=YEARS, freq="12MS"))

    def peer():
        model = EVA.from_extremes(record, method="BM", extremes_type="high")
        model.fit_model("Emcee", distribution="genextreme")
        model.get_return_value(100, alpha=0.95)

    ours = cost(lambda: evaaccess.fit(values, "gev", "bayes").interval(100), 10)
    what = f"One series with its interval ({1000 * ours:.0f} ms), times as fast as Emcee"
    report(what, cost(peer, 1) / ours, at_least=300)


def on_a_grid():
    def bayes(cells):
        return cells.eva.fit("gev", "bayes").interval(100)

    many, few = grid(64_800), grid(500)
    ours, plain = cost(lambda: bayes(few)) / 500, cost(lambda: many.eva.fit("gev")) / 64_800
    report(f"A cell with its interval ({1000 * ours:.1f} ms), over ml", ours / plain, at_most=500)
    peaks = []
    for cells in (grid(300), grid(3000)):
        tracemalloc.start()
        bayes(cells)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    report(f"Memory ({peaks[0] / 1e6:.0f} MB) with ten times the cells", peaks[1] / peaks[0])


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    predictive_levels()
    one_series()
    on_a_grid()
