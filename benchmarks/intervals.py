"""The cost of intervals, each as a ratio to a peer or to the fit itself in the same run.

Run `python benchmarks/intervals.py [series] [ragged] [million] [bootstrap] [memory]`. Times are CPU
time over all threads and child processes. The script fails if a target is missed.
"""

import os
import sys
import time
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr
from scipy.stats import genextreme

import evaaccess
from evaaccess.core.intervals.calibration import forget_tables

Result = tuple[str, float, str, float]
"""What was measured, its ratio, "at most" or "at least", and the target."""


def cost(work: Callable[[], object]) -> float:
    def clock() -> float:
        times = os.times()
        return time.process_time() + times.children_user + times.children_system

    start = clock()
    work()
    return clock() - start


def maxima(*shape: int, seed: int = 0) -> np.ndarray:
    """GEV values with the years on the last axis, and shapes from −0.3 to 0.3."""
    generator = np.random.default_rng(seed)
    xi = generator.uniform(-0.3, 0.3, (*shape[:-1], 1))
    return 30 + 5 * np.expm1(xi * generator.gumbel(size=shape)) / xi


def grid(values: np.ndarray) -> xr.DataArray:
    return xr.DataArray(
        values, dims=("cell", "year"), coords={"year": np.arange(values.shape[1]) + 1961}
    )


def series() -> Iterator[Result]:
    for n in (30, 60):
        first, *later = samples = [maxima(n, seed=seed) for seed in range(10)]
        scipy = np.mean([cost(partial(genextreme.fit, values)) for values in samples])
        forget_tables()
        cold = cost(partial(evaaccess.fit(first, "gev").interval, 100))
        warm = np.mean([cost(partial(evaaccess.fit(v, "gev").interval, 100)) for v in later])
        yield f"First interval, n = {n}, in SciPy fits", cold / scipy, "at most", 100
        yield f"Later intervals, n = {n}, in SciPy fits", warm / scipy, "at most", 5


def against_the_fit(data: xr.DataArray, method: str) -> float:
    fit = data.eva.fit("gev", method)
    fitting = cost(lambda: data.eva.fit("gev", method))
    forget_tables()
    return cost(lambda: fit.interval(100)) / fitting


def ragged() -> Iterator[Result]:
    for shortest in (20, 5):
        values, lengths = (
            maxima(64_800, 60),
            np.random.default_rng(1).integers(shortest, 61, 64_800),
        )
        values[np.arange(60) >= lengths[:, None]] = np.nan
        for method in ("ml", "lmom"):
            ratio = against_the_fit(grid(values), method)
            yield f"64,800 cells of {shortest} to 60 years, in {method} fits", ratio, "at most", 30


def million() -> Iterator[Result]:
    data = grid(maxima(1_000_000, 60))
    for method in ("ml", "lmom"):
        ratio = against_the_fit(data, method)
        yield f"A million cells of 60 years, in {method} fits", ratio, "at most", 2


def bootstrap() -> Iterator[Result]:
    from pyextremes import EVA

    record = pd.Series(maxima(60), pd.date_range("1961-07-01", periods=60, freq="12MS"))
    peer = EVA.from_extremes(record, method="BM", extremes_type="high")
    peer.fit_model(distribution="genextreme")
    theirs = cost(lambda: peer.get_return_value(100, alpha=0.95, n_samples=1000))
    fit = evaaccess.fit(record.to_numpy(), "gev")
    ours = min(cost(lambda: fit.interval(100, method="bootstrap", samples=1000)) for _ in range(3))
    yield "Bootstrap of 1,000 draws, times faster than pyextremes", theirs / ours, "at least", 100


def memory() -> Iterator[Result]:
    peaks = []
    for cells in (500, 5000):
        fit = grid(maxima(cells, 30)).eva.fit("gumbel", "mom")
        tracemalloc.start()
        fit.interval(100, method="bootstrap")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    name = f"Bootstrap memory ({peaks[0] / 1e6:.0f} MB) with ten times the cells"
    yield name, peaks[1] / peaks[0], "at most", 1.5


def main(names: list[str]) -> int:
    parts = {part.__name__: part for part in (series, ragged, million, bootstrap, memory)}
    missed = False
    for name in names or parts:
        for title, ratio, sense, target in parts[name]():
            met = ratio <= target if sense == "at most" else ratio >= target
            missed |= not met
            print(
                f"{title:58}{ratio:9.2f}   {sense} {target}{'' if met else ': MISSED'}", flush=True
            )
    return int(missed)


if __name__ == "__main__":
    warnings.simplefilter("ignore", evaaccess.EvaWarning)
    sys.exit(main(sys.argv[1:]))
