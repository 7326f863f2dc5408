"""The cost of regional analysis, in CPU time. Give a number of rows for a smaller grid."""

import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from timing import report

import evaaccess  # noqa: F401

WINDOW = {"lat": 15, "lon": 15}
# What R's lmomRFA 3.8 took for 79 sites of 47 years, on the machine that made the reference data.
R_TESTS, R_BOUNDS = 0.1, 21.0


def cpu(work: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def noise(rows: int, years: int = 50) -> xr.DataArray:
    values = np.random.default_rng(0).standard_exponential((years, rows, 1000), dtype=np.float32)
    values += 1e-6
    values **= -0.1
    values *= 80
    values -= 50
    return xr.DataArray(values, {"year": range(1971, 1971 + years)}, ("year", "lat", "lon"))


def with_intervals(rows: int) -> tuple[float, float, float]:
    """In a fresh process: peak gigabytes of the fit; seconds and gigabytes with its intervals."""

    def peak() -> float:
        status = Path("/proc/self/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e9

    warnings.simplefilter("ignore")
    grid, start = noise(rows), time.process_time()
    fit = grid.eva.fit(region=WINDOW)
    of_fit = peak()
    fit.interval(100)
    return of_fit, time.process_time() - start, peak()


def windows(rows: int) -> None:
    grid = noise(rows)
    plain, pooled = (cpu(lambda r=r: grid.eva.fit("gev", "lmom", region=r)) for r in (None, WINDOW))
    report(f"A 15 x 15 window on {rows * 1000:,} cells of 50 years: seconds", pooled)
    report("  over the plain lmom fit", pooled / plain, at_most=3)
    widest = cpu(lambda: grid.eva.fit(region={"lat": 75, "lon": 75}))
    report("  75 x 75 over 15 x 15", widest / pooled, at_most=1.2)
    likelihood = cpu(lambda: grid.eva.fit("gev", "ml"), 1)
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        of_fit, seconds, of_intervals = process.submit(with_intervals, rows).result()
    report("  peak memory, GB", of_fit, at_most=2)
    report("  with intervals: seconds", seconds)
    report("  with intervals, over the plain ml fit", seconds / likelihood, at_most=30)
    report("  with intervals: peak memory, GB", of_intervals, at_most=2)


def stations() -> None:
    table = pd.DataFrame(noise(1, 47).values[:, 0, :79], pd.Index(range(1962, 2009), name="year"))
    tests = cpu(table.eva.regional_tests)
    report("Tests of 79 sites of 47 years: seconds", tests)
    report("  times the rate of lmomRFA, as recorded", R_TESTS / tests, 1)
    bounds = cpu(lambda: table.eva.fit(region=True).error_bounds([2, 10, 50, 100, 1000]), 2)
    report("10,000 repetitions of their error bounds: seconds", bounds)
    report("  times the rate of lmomRFA, as recorded", R_BOUNDS / bounds, 5)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    stations()
    windows(int(sys.argv[1]) if sys.argv[1:] else 1000)
