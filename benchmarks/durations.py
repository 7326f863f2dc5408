"""Extremes of sliding windows, beside xarray's and pandas' `rolling`. Times are of the CPU."""

import time
import tracemalloc
import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd
import xarray as xr
from timing import best_time, report

import evaaccess  # noqa: F401

MINUTES = (5, 10, 15, 30, 60, 120, 360, 720, 1440, 2880, 4320, 10080)


def cpu_time(work: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def grid(dtype: type) -> None:
    days = pd.date_range("1991", "2020-12-31")
    values = np.random.default_rng(0).standard_exponential((len(days), 60, 60), dtype)
    rain = xr.DataArray(values, {"time": days}, ("time", "lat", "lon"))

    def ours() -> xr.DataArray:
        return rain.eva.block_maxima(window="5D", aggregate="sum")

    def theirs() -> xr.DataArray:
        return rain.rolling(time=5).sum().resample(time="YS").max()

    np.testing.assert_allclose(ours(), theirs(), rtol=1e-3)
    own, name = cpu_time(ours, 5), f"5-day sums, {np.dtype(dtype)} grid"
    report(f"{name}: nanoseconds a value", own / values.size * 1e9)
    report(f"{name}: times xarray's rate", cpu_time(theirs, 2) / own, at_least=15)
    report(f"{name}: the same by the wall clock", best_time(theirs, 2) / best_time(ours))
    with xr.set_options(use_bottleneck=False, use_flox=False):
        report(f"{name}: the same without Bottleneck and flox", cpu_time(theirs, 2) / own)
    report(f"{name}: peak memory over the grid's", peak_megabytes(ours) * 1e6 / values.nbytes)


def record() -> None:
    steps = pd.date_range("1991", "2020-12-31 23:55", freq="5min")
    generator = np.random.default_rng(0)
    wet = np.repeat(generator.random(len(steps) // 12) < 0.05, 12)
    rain = pd.Series(wet * generator.lognormal(-2.5, 1, len(steps)), steps)
    rain.iloc[generator.integers(len(steps), size=15)] = np.nan

    def ours(minutes: tuple[int, ...] = MINUTES) -> pd.DataFrame:
        return rain.eva.idf([f"{each}min" for each in minutes]).maxima

    def theirs() -> list[pd.Series]:
        return [rain.rolling(each // 5).sum().resample("YS").max() for each in MINUTES]

    np.testing.assert_allclose(ours().T, theirs())
    own = cpu_time(ours, 5)
    report("12 durations of 5-minute rain, with the fit: seconds", own)
    report("12 durations: times pandas' rate", cpu_time(theirs, 2) / own, at_least=5)
    growth = peak_megabytes(ours) / peak_megabytes(lambda: ours(MINUTES[::11]))
    report("12 durations: peak memory over that of 2", growth, at_most=1.05)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    grid(np.float32)
    grid(np.float64)
    record()
