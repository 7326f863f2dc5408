"""How often the default 95% intervals hold the truth, with censoring and with zeros.

    python benchmarks/flood_coverage.py [SAMPLES] [ml|ema|zeros ...]

Samples with no estimate are left out, and a missing bound is a miss.
"""

import sys
import warnings
from typing import NamedTuple

import numpy as np
import xarray as xr

import evaaccess
from evaaccess.core.distributions import family_named


class Case(NamedTuple):
    family: str
    params: tuple[float, ...]
    gauged: int
    historic: int = 0
    """Years in which only a flood above the 50-year level would be known of."""
    hidden: float = 0.0
    """The share of the gauged years that are "less than", or else zero."""
    period: float = 100
    options: tuple[tuple[str, object], ...] = ()

    def quantile(self, probability):
        family = family_named(self.family)
        return family.quantile(
            probability, **dict(zip(family.parameters, map(np.array, self.params), strict=True))
        )


LOW = (("tail", "lower"),)
CASES = {
    "ml": [
        *(Case("gev", (10, 2, shape), 30, 100) for shape in (-0.2, 0.0, 0.2)),
        Case("gev", (10, 2, 0.1), 60, 200),
        Case("gev", (10, 2, 0.1), 40, hidden=0.3),
        Case("gumbel", (10, 2), 20, 100),
        Case("glo", (10, 2, 0.15), 30, 100),
        Case("lognormal", (0, 2, 0.6), 30, 100, 0.3),
        Case("lp3", (3, 0.3, -0.2), 50, 100),
    ],
    "ema": [
        *(Case("lp3", (3, 0.3, skew), n) for n in (30, 80) for skew in (-0.5, 0.0, 0.5)),
        *(Case("lp3", (3, 0.3, skew), 40, 100) for skew in (-0.5, 0.0, 0.5)),
        Case("lp3", (3, 0.3, 0.0), 50, hidden=0.3),
    ],
    "zeros": [
        *(Case("weibull", (0, 5, 2), 40, 0, zero, 10, LOW) for zero in (0.02, 0.05, 0.2)),
        Case("weibull", (0, 5, 2), 40, 0, 0.2, 2, LOW),
        Case("lp3", (1, 0.2, -0.3), 40, 0, 0.05, 10, LOW),
        Case("lognormal", (0, 1, 0.5), 60, 0, 0.1, 5, LOW),
        *(Case("gev", (10, 2, 0.1), 40, 0, zero) for zero in (0.1, 0.4)),
        Case("lp3", (3, 0.3, -0.3), 50, 0, 0.15),
        Case("gamma", (0, 5, 1.5), 30, 0, 0.3, 2),
    ],
}


def censored(case, method, random, count):
    flows = case.quantile(random.random((count, case.historic + case.gauged)))
    gauged = np.arange(flows.shape[1]) >= case.historic
    base = case.quantile(np.array(case.hidden)) if case.hidden else -np.inf
    floor = np.broadcast_to(np.where(gauged, base, case.quantile(np.array(0.98))), flows.shape)
    columns = {"lower": np.where(flows < floor, -np.inf, flows), "upper": np.maximum(flows, floor)}
    columns |= {"perception_lower": floor, "gauged": np.broadcast_to(gauged, flows.shape)}
    years = xr.Dataset({name: (("sample", "year"), column) for name, column in columns.items()})
    fit = evaaccess.fit(years, case.family, method, kind="censored", dim="year")
    return fit, case.quantile(np.array(1 - 1 / case.period))


def with_zeros(case, random, count):
    flows = case.quantile(random.random((count, case.gauged)))
    flows[random.random(flows.shape) < case.hidden] = 0
    years = xr.DataArray(flows, dims=("sample", "year"))
    fit = evaaccess.fit(years, case.family, dim="year", zero_inflated=True, **dict(case.options))
    below = 1 / case.period if case.options else 1 - 1 / case.period
    share = (below - case.hidden) / (1 - case.hidden)
    return fit, case.quantile(np.array(share)) if share > 0 else 0


def main(count="2000", *groups):
    warnings.simplefilter("ignore")
    print("| Fit | Shape | Gauged | Historic | Hidden | Period | Fitted | Cover | Below | Above |")
    for group in groups or CASES:
        for case in CASES[group]:
            random = np.random.default_rng(0)
            if group == "zeros":
                fit, truth = with_zeros(case, random, int(count))
            else:
                fit, truth = censored(case, group, random, int(count))
            found = fit.interval(case.period)
            fitted = found["estimate"].notnull().values
            lower, upper = (found[side].values[fitted] for side in ("lower", "upper"))
            shares = fitted, (lower <= truth) & (truth <= upper), truth < lower, truth > upper
            shape = case.params[2] if len(case.params) > 2 else ""
            cells = [f"{case.family} {fit.method}{', low' * bool(case.options)}", shape, *case[2:6]]
            cells += [f"{100 * share.mean():.1f}" for share in shares]
            print("| " + " | ".join(map(str, cells)) + " |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
