"""The time of a Bulletin 17C study, in fits of `scipy.stats.genextreme`.

    python benchmarks/floods.py [GAUGES]

A study is the test for low outliers, the fit with a weighted skew, and the limits at the 32
probabilities of PeakFQ's table. PeakFQ's Fortran takes about as long as three such SciPy fits.
Times are of the CPU, so threads do not help them.
"""

import sys
import time
import warnings
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats
from timing import report

import evaaccess
from evaaccess.core.bulletin17c.limits import EXCEEDANCES

PEAKFQ = 3.0
ALONE = 12


def simulated(count, seed=0):
    """Records of 30 to 100 years. A third have low floods, and a third 100 years of history."""
    random, years = np.random.default_rng(seed), np.arange(1821, 2021)
    skew, length = random.uniform(-0.8, 0.5, (count, 1)), random.integers(30, 101, (count, 1))
    law = stats.pearson3(skew, 3, 0.3)
    flows, threshold = 10 ** law.rvs((count, len(years)), random), 10 ** law.isf(0.02)
    kind = np.arange(count)[:, None] % 3
    flows *= np.where((kind == 1) & (flows < 10 ** law.ppf(0.15)), random.random(flows.shape), 1)
    gauged = years > 2020 - length
    known = gauged | ((kind == 2) & (years > 1920 - length))
    floor = np.where(gauged, 0, threshold)
    columns = {"gauge": np.arange(count)[:, None], "year": years, "perception_lower": floor}
    columns |= {"lower": np.where(flows < floor, 0, flows), "upper": np.maximum(flows, floor)}
    return pd.DataFrame({k: np.broadcast_to(v, known.shape)[known] for k, v in columns.items()})


def study(table, **options):
    skews = {"regional_skew": -0.1, "regional_skew_mse": 0.12}
    fit = evaaccess.fit(table, "lp3", "ema", kind="censored", **skews, **options)
    return fit.interval(1 / EXCEEDANCES, 0.9)


def cpu(work, repeats=3):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main(count=5000):
    warnings.simplefilter("ignore")
    table = simulated(count)
    gauges = [table[table["gauge"] == k].drop(columns="gauge") for k in range(ALONE)]
    peaks = [gauge["upper"][gauge["perception_lower"] == 0] for gauge in gauges]
    # SciPy is several times slower on flows in the thousands, which would flatter us.
    scipy = np.mean([cpu(partial(stats.genextreme.fit, each / each.mean())) for each in peaks])
    alone = [cpu(partial(study, gauge)) for gauge in gauges]
    report("One scipy.stats.genextreme.fit, ms", 1e3 * scipy)
    report("One gauge, mean, in SciPy fits", np.mean(alone) / scipy, at_most=PEAKFQ)
    report("One gauge, slowest, in SciPy fits", max(alone) / scipy)
    each = cpu(partial(study, table, by="gauge"), 1) / count
    report(f"Each of {count:,} gauges, in SciPy fits", each / scipy, at_most=PEAKFQ / 10)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
