"""Whether regional intervals cover, and whether pooling pays on real records.

The backtest reads the reference data from ../shared/data.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats
from timing import report

import evaaccess  # noqa: F401

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
REGIONS, YEARS, ASKED = 2000, 30, 3

# Sites, correlation, shape, and the range of the sites' scales as a share of their mean.
HOMOGENEOUS = [(n, correlation, 0.1, 0.0) for n in (10, 50) for correlation in (0, 0.4, 0.8)]
OTHER_SHAPES = [
    (sites, r, shape, 0.0) for shape in (-0.2, 0.3) for sites, r in ((50, 0.4), (10, 0.8))
]
HETEROGENEOUS = [(10, 0, 0.1, 0.55), (50, 0, 0.1, 0.37), (10, 0.4, 0.1, 0.6), (50, 0.8, 0.1, 0.6)]


def coverage(sites: int, correlation: float, shape: float, spread: float) -> str:
    """A row of the table, from a few random sites of each region."""
    generator = np.random.default_rng(0)
    z = np.sqrt(1 - correlation) * generator.normal(size=(REGIONS, sites, YEARS))
    z += np.sqrt(correlation) * generator.normal(size=(REGIONS, 1, YEARS))
    evenly = np.tile(np.linspace(-0.5, 0.5, sites), (REGIONS, 1))
    scales = 7 * (1 + spread * generator.permuted(evenly, axis=1))
    values = stats.genextreme.ppf(stats.norm.cdf(z), -shape, 30, scales[..., None])
    coords = {"site": range(sites), "year": range(1991, 1991 + YEARS)}
    array = xr.DataArray(values, coords, ("copy", "site", "year"))
    fit = array.eva.fit(region=xr.ones_like(array["site"]), share="ratios").sel(site=range(ASKED))
    law, found = stats.genextreme(-shape, 30, scales[:, :ASKED]), fit.interval(100)
    low, high = (law.isf(0.01) < found["lower"]).mean(), (law.isf(0.01) > found["upper"]).mean()
    predictive = fit.sel(site=0).return_level(100, predictive=True)
    passed = stats.genextreme.sf(predictive, -shape, 30, scales[:, 0]).mean()
    shares = " | ".join(f"{100 * float(share):.1f}" for share in (1 - low - high, low, high))
    h1 = float(fit.pooling()["H1"].mean())
    return f"| {sites} | {correlation} | {shape} | {h1:.1f} | {shares} | {100 * passed:.2f} |"


def backtest(name: str, maxima: xr.DataArray, region: object, splits: int, every: int) -> None:
    """Fit to 20 random years, and judge the 100-year level by the rest, at one site in `every`."""
    generator, scores = np.random.default_rng(0), []
    first, last = maxima.dims[0], maxima.dims[-1]
    for split in range(splits):
        order = generator.permutation(maxima.sizes[first])
        seen, unseen = maxima[np.sort(order[:20])], maxima[order[20:]]
        some = {last: maxima[last].values[split % every :: every]}
        pooled, unseen = seen.eva.fit(region=region).sel(some), unseen.sel(some)
        levels = {
            "ml at each site": seen.sel(some).eva.return_level(100, "gev", "ml", fallback="lmom"),
            "pooled": pooled.return_level(100),
            "pooled, predictive": pooled.return_level(100, predictive=True),
        }
        for method, level in levels.items():
            excess = (unseen - level) / maxima.mean(first)
            loss, passed = excess * (0.99 - (excess < 0)), (excess > 0).where(excess.notnull())
            scores.append((method, float(loss.mean()), 100 * float(passed.mean())))
    means = pd.DataFrame(scores, columns=["method", "loss", "passed"]).groupby("method").mean()
    for method, (loss, passed) in means.iterrows():
        honest = (0.7, 1.6) if "predictive" in str(method) else (0, np.inf)
        report(f"{name}, {method}: passed in % of years", passed, *honest)
        most = 0.85 if method == "pooled" else np.inf
        report("  loss over that of ml", loss / means.loc["ml at each site", "loss"], at_most=most)


def backtests() -> None:
    rain = pd.read_csv(DATA / "regional/swiss_summer_rain.csv", index_col=["year", "site"])
    backtest("Swiss", rain["rain_mm"].to_xarray(), True, 100, 2)
    grid = xr.load_dataarray(DATA / "grids/nrcan_rx5day_landmasked_1981-2010.nc")
    backtest("NRCan", grid.transpose("time", ...), {"lat": 15, "lon": 15}, 36, 18)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if "backtest" not in sys.argv:
        print("| Sites | Correlation | Shape | H1 | Covers | Too high | Too low | Predictive |")
        for case in (*HOMOGENEOUS, *OTHER_SHAPES, *HETEROGENEOUS):
            print(coverage(*case), flush=True)
    if "coverage" not in sys.argv:
        backtests()
