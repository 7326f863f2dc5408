"""Bias and coverage for rounded frequency tables, with and without allowing for the rounding.

python benchmarks/frequency_tables.py [tables a row] [interval method]
"""

import sys
from dataclasses import replace

import numpy as np

from evaaccess.core import intervals
from evaaccess.core.estimation import estimate, parameter_names
from evaaccess.core.fitted import Fitted
from evaaccess.core.law import Law
from evaaccess.core.recipe import Recipe

WIND = {"loc": 0.0, "scale": 12.0, "shape": 2.0}
GUMBEL = {"loc": 50.0, "scale": 5.0}
# The family, the estimator, the true parameters, the class width and the number of values.
CASES = [
    ("weibull", "harris", WIND, 1.0, 1_000_000),
    ("weibull", "harris", WIND, 5.0, 100_000),
    ("gumbel", "ml", GUMBEL, 5.0, 200),
    ("gumbel", "blue", GUMBEL, 5.0, 10_000),
    ("gev", "lmom", GUMBEL | {"shape": 0.1}, 5.0, 10_000),
    ("gev", "ml", GUMBEL | {"shape": -0.1}, 5.0, 10_000),
]
CENTURY = np.array([100.0])


def measure(case, tables, method):
    """Before and after: the 100-year level's bias in standard errors, and its coverage."""
    distribution, estimator, params, width, n = case
    recipe = Recipe.named(distribution, estimator)
    law = Law(recipe, {name: np.array(value) for name, value in params.items()}, np.array(np.nan))
    centres = np.arange(0, law.level(np.array(1e-9)), width)
    shares = np.diff(law.cdf(centres + width / 2), prepend=0)
    counts = np.random.default_rng(0).multinomial(n, shares / shares.sum(), tables).astype(float)
    values, truth = np.broadcast_to(centres, counts.shape), law.level(1 / CENTURY)
    after = Fitted.of(recipe, values, frequencies=counts)
    found = estimate(recipe, values, None, counts, np.full(tables, np.nan))
    params = {name: found[name] for name in parameter_names(recipe)}
    before = replace(after, params=params, frequencies=None)
    for fitted, name in ((before, "calibrated"), (after, method)):
        bounds = intervals.level_interval(fitted, CENTURY, intervals.Request(method=name))
        errors = bounds["estimate"] - truth
        covered = (bounds["lower"] <= truth) & (truth <= bounds["upper"])
        yield f"{errors.mean() / errors.std():+.2f} | {covered.mean():.1%}"


if __name__ == "__main__":
    tables = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    method = sys.argv[2] if len(sys.argv) > 2 else "calibrated"
    with np.errstate(all="ignore"):
        for case in CASES:
            figures = " | ".join(measure(case, tables, method))
            print(
                f"| `{case[0]}`, `{case[1]}` | {case[3]:g} | {case[4]:,} | {figures} |", flush=True
            )
