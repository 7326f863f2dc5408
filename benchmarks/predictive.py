"""How often predictive levels are passed, in simulation and in real records.

    python benchmarks/predictive.py [simulation [WORD ...] | backtest]

A simulated record is fitted, and the true law then gives the exact chance that its level is passed.
The mean of that chance is shown as a multiple of the stated one. Samples with no estimate are left
out. The backtest needs the reference data in ../shared/data.
"""

import sys
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

import evaaccess

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
LIFE, RISK, PEAKS_A_YEAR, FITTED_YEARS = 50, 0.1, 2, 20
TARGETS = [(0.8, 1.2), (0.6, 1.5), (0.8, 1.2)]


class Case(NamedTuple):
    distribution: str
    method: str
    n: int
    shape: float = 0.0
    trend: bool = False
    fallback: str | None = None

    @property
    def count(self):
        """A posterior for each sample costs far more than a table for all."""
        return 1_500 if self.trend else 2_500 if self.method == "bayes" else 40_000

    def law(self, x=0.0):
        """With a trend, the location gains one scale as the covariate x goes from 0 to 1."""
        if self.distribution == "gpd":
            return stats.genpareto(self.shape)
        if self.distribution == "log_pearson3":
            return stats.pearson3(self.shape, 2, 0.25)
        return stats.genextreme(-self.shape, self.trend * x)


SHAPES = (-0.3, -0.1, 0.1, 0.3)
CASES = [
    *(Case("gev", m, n, shape) for m in ("ml", "lmom") for n in (20, 30, 60) for shape in SHAPES),
    Case("gev", "ml", 20, -0.3, fallback="lmom"),
    *(Case("gumbel", method, n) for method in ("blue", "harris") for n in (10, 20)),
    *(Case("gpd", "ml", n, shape) for n in (50, 150) for shape in (-0.2, 0.0, 0.2)),
    *(Case("log_pearson3", "mom", n, skew) for n in (30, 60) for skew in (-0.5, 0.0, 0.5)),
    *(Case("log_pearson3", "lmom", n, -0.5) for n in (30, 60)),
    *(Case("gev", "bayes", n, shape) for n in (20, 60) for shape in (-0.3, 0.3)),
    *(Case("gev", "ml", n, shape, True) for n, shape in ((30, -0.2), (30, 0.2), (60, 0.0))),
]


def simulated_fit(case, random):
    peaks = case.distribution == "gpd"
    n = random.poisson(case.n, (case.count, 1)) if peaks else np.array(case.n)
    x = xr.DataArray(np.linspace(0, 1, n.max()), dims="time", name="x")
    values = case.law(x.values).rvs((case.count, n.max()), random)
    values = 10**values if case.distribution == "log_pearson3" else values
    record = xr.DataArray(np.where(np.arange(n.max()) < n, values, np.nan), dims=("cell", "time"))
    options = {"kind": "peaks", "threshold": 0, "years": case.n / PEAKS_A_YEAR} if peaks else {}
    options |= {"covariates": {"loc": "x"}} if case.trend else {}
    options |= {"fallback": case.fallback}
    fit = record.assign_coords(x=x).eva.fit
    return fit(case.distribution, case.method, dim="time", **{"kind": "maxima"} | options)


def true_hazard(case, level, x=1.0):
    level = level[~np.isnan(level)]
    level = np.log10(level) if case.distribution == "log_pearson3" else level
    law = case.law(x)
    return PEAKS_A_YEAR * law.sf(level) if case.distribution == "gpd" else -law.logcdf(level)


def multiples(case, fit, predictive):
    """Each sample's, for 100 years, 1,000 years and the risk. A trend goes on through the life."""
    path = 1 + np.arange(1, LIFE + 1) / (case.n - 1)
    at, along = ({"x": 1.0}, {"x": path}) if case.trend else (None, None)
    for period in (100, 1000):
        hazard = true_hazard(case, fit.return_level(period, at=at, predictive=predictive).values)
        yield period * (hazard if case.distribution == "gpd" else -np.expm1(-hazard))
    level = fit.design_level(RISK, LIFE, along=along, predictive=predictive).values
    hazard = true_hazard(case, level, path[:, None] if case.trend else 1.0)
    yield -np.expm1(-LIFE * np.atleast_2d(hazard).mean(axis=0)) / RISK


def simulation(*only):
    print("| Fit | n | Shape | Samples | 100 years | 1,000 years | 10% in 50 years |")
    print("|---" * 7 + "|")
    for seed, case in enumerate(CASES):
        name = f"`{case.distribution}` by `{case.method}`" + ", with a trend" * case.trend
        name += f", else `{case.fallback}`" * bool(case.fallback)
        if not all(word in name for word in only):
            continue
        fit, cells = simulated_fit(case, np.random.default_rng(seed)), []
        pairs = zip(multiples(case, fit, False), multiples(case, fit, True), TARGETS, strict=True)
        for fitted, predictive, (low, high) in pairs:
            mean, error = predictive.mean(), stats.sem(predictive)
            verdict = "" if low <= mean <= high else " (missed)"
            cells.append(f"{fitted.mean():.1f} → {mean:.2f} ± {error:.2f}{verdict}")
        row = [name, case.n, f"{case.shape:g}", f"{len(predictive):,}", *cells]
        print("|", " | ".join(map(str, row)), "|", flush=True)


def real_records():
    """Each is (sites, years), with the number of random splits to make of every site."""
    rain = pd.read_csv(DATA / "regional/swiss_summer_rain.csv")
    yield "Swiss summer rain", rain.pivot(index="site", columns="year", values="rain_mm").values, 50
    with xr.open_dataarray(DATA / "grids/nrcan_rx5day_landmasked_1981-2010.nc") as grid:
        cells = grid.transpose(..., "time").values.reshape(-1, grid.sizes["time"]).astype(float)
    yield "NRCan 5-day rain", cells[~np.isnan(cells).any(axis=1)], 2


def backtest():
    print("| Record | Fit | Fitted level passed | Predictive level passed |\n|---|---|---|---|")
    fits = [("ml", None), ("lmom", None), ("bayes", "flat"), ("bayes", "martins_stedinger")]
    for name, record, splits in real_records():
        shuffled = np.random.default_rng(0).permuted(record.repeat(splits, axis=0), axis=1)
        seen, unseen = np.split(shuffled, [FITTED_YEARS], axis=1)
        for method, prior in fits:
            array = xr.DataArray(seen, dims=("site", "year"))
            fit = array.eva.fit("gev", method, dim="year", kind="maxima", prior=prior)
            shares = []
            for predictive in (False, True):
                level = fit.return_level(100, predictive=predictive).values
                shares.append((unseen > level[:, None])[~np.isnan(level)].mean())
            verdict = "" if 0.007 <= shares[1] <= 0.014 else " (missed)"
            title = f"`{method}`" + f", {prior}" * bool(prior)
            print(f"| {name} | {title} | {shares[0]:.2%} | {shares[1]:.2%}{verdict} |", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", evaaccess.EvaWarning)
    part, *words = sys.argv[1:] or ["both"]
    if part != "backtest":
        simulation(*words)
    if part != "simulation":
        backtest()
