"""Does the GEV's `ml` find the best interior optimum? Checked against a slow multi-start search.

    python benchmarks/optimum.py [SAMPLES] [mixed]

The search shares no code with evaaccess: Nelder-Mead on the textbook density, from seven shapes.
"""

import sys

import numpy as np
from scipy.optimize import approx_fprime, minimize
from scipy.stats import genextreme

from evaaccess.core.fitted import Fitted
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status

STARTING_SHAPES = (-0.85, -0.6, -0.3, 0.1, 0.5, 1.0, 2.0)
TARGET = 0.999


def simulate(count, seed=0):
    """Samples of 15 to 100 values with shapes from −0.45 to 0.6; a third are rounded."""
    random = np.random.default_rng(seed)
    shape = random.uniform(-0.45, 0.6, (count, 1))
    values = genextreme.ppf(random.random((count, 100)), -shape)
    step = random.choice([0.1, 0.25, 0.5], (count, 1))
    values = np.where(random.random((count, 1)) < 1 / 3, np.round(values / step) * step, values)
    return cut_short(values, random)


def simulate_mixed(count, seed=0):
    """Gumbel samples of 15 to 100 values, of which up to 70% are raised by up to 20 scales."""
    random = np.random.default_rng(seed)
    share, rise, spread = random.uniform((0.05, 0, 0), (0.7, 20, 4), (count, 1, 3)).T.mT
    raised = random.random((count, 100)) < share
    values = random.gumbel(size=raised.shape) + raised * random.normal(rise, spread, raised.shape)
    return cut_short(values, random)


def cut_short(values, random):
    """Leave 15 to 100 values in each row."""
    return np.where(np.arange(100) < random.integers(15, 101, (len(values), 1)), values, np.nan)


def cost(point, x):
    loc, log_scale, shape = point
    t = 1 + shape * (x - loc) / np.exp(log_scale)
    if not (-1 < shape < 6 and t.min() > 0) or shape == 0:
        return np.inf
    log = np.log(t)
    return len(x) * log_scale + (1 + 1 / shape) * log.sum() + np.exp(-log / shape).sum()


def best_interior_optimum(x):
    """The least cost at which a search comes to rest on level ground; infinite if none does."""
    best = np.inf
    for shape in STARTING_SHAPES:
        loc = np.median(x)
        scale = max(np.subtract(*np.quantile(x, [0.75, 0.25])), 1.2 * np.max(-shape * (x - loc)))
        start = np.array([loc, np.log(scale), shape])
        simplex = np.vstack([start, start + 0.05 * np.eye(3)])
        options = {"xatol": 1e-6, "fatol": 1e-9, "maxfev": 1000, "initial_simplex": simplex}
        end = minimize(cost, start, (x,), "Nelder-Mead", options=options)
        slope = approx_fprime(end.x, cost, 1e-8, x) + approx_fprime(end.x, cost, -1e-8, x)
        if end.success and np.abs(slope).max() < 0.1:
            best = min(best, end.fun)
    return best


def compare(values):
    """For each sample: our cost, our status, and the search's cost."""
    with np.errstate(all="ignore"):
        fitted = Fitted.of(Recipe.named("gev", "ml"), values)
        reference = np.array([best_interior_optimum(row[~np.isnan(row)]) for row in values])
        return -fitted.loglik(), fitted.status, reference


def main(count=10_000, source=simulate):
    ours, status, reference = compare(source(count))
    exists, reached = np.isfinite(reference), ours <= reference + 1e-6
    share = (exists & reached).sum() / exists.sum()
    missed = exists & ~reached
    print(f"{count:,} samples, of which the search finds an interior optimum in {exists.sum():,}")
    print(f"ml reaches it in {(exists & reached).sum():,}: {share:.2%} (target {TARGET:.1%})")
    print(f"missed, and flagged: {(missed & (status != Status.OK)).sum()}")
    print(f"missed, and returned as ok: {(missed & (status == Status.OK)).sum()}")
    print(
        f"none found by the search, and returned as ok: {(~exists & (status == Status.OK)).sum()}"
    )


if __name__ == "__main__":
    counts = [int(word) for word in sys.argv[1:] if word != "mixed"]
    main(*counts, source=simulate_mixed if "mixed" in sys.argv else simulate)
