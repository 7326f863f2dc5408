"""The r largest, point processes, changing rates and combined classes: coverage and cost.

Coverage is of the default 95% interval of the 100-year level, on records of 30 years that are
simulated from the model. Cost is the processor time of the fit over that of a stationary GEV on as
many values. Give the number of records, and any of the cases' names to run only those.
"""

import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.optimize import brentq

import evaaccess
from evaaccess.analysis.fit.model import Model
from evaaccess.core.arrays import Array
from evaaccess.core.estimation import estimate
from evaaccess.core.likelihood.reduced import reduced, unreduced
from evaaccess.core.recipe import Recipe

YEARS, PERIOD, THRESHOLD = 30, 100, 3.0
DAYS = pd.date_range("1991-01-01", "2020-12-31", name="time")
TREND = (DAYS.year.to_numpy() - 2020) / YEARS
WINTER = np.cos(2 * np.pi * (DAYS.day_of_year.to_numpy() - 0.5) / 365.25)
NOW = {"year": 2020}
ANNUAL = -np.log1p(-1 / PERIOD)


@dataclass(frozen=True)
class Case:
    fit: evaaccess.Fit
    hazard: Callable[[Array], Array]
    """The true number of times a year that a level is passed."""
    at: dict[str, int] | None = None
    combined: bool = False


def record(count: int, rate: Any, scale: Any, shape: float, threshold: Any = THRESHOLD) -> Any:
    """Each day has a peak, with a chance that gives `rate` a year."""
    generator = np.random.default_rng(count)
    chance = generator.random((count, len(DAYS))) * 365.25 / rate
    peaks = unreduced(-np.log(chance), threshold, scale, np.array(shape))
    return xr.DataArray(
        np.where(chance < 1, peaks, 1 - chance / 1e4), {"time": DAYS}, ("record", "time")
    )


def passing(rate: Any, scale: Any, shape: float, threshold: Any = THRESHOLD) -> Any:
    def hazard(level: Array) -> Any:
        y = reduced(np.asarray(level)[..., None], threshold, scale, np.array(shape))
        return np.mean(rate * np.exp(-y), axis=-1)

    return hazard


def largest(count: int, shape: float, slope: float = 0) -> Case:
    arrivals = np.random.default_rng(count).exponential(size=(count, YEARS, 5)).cumsum(axis=2)
    years = np.unique(DAYS.year)
    ranks = unreduced(
        -np.log(arrivals), slope * (years[:, None] - 2020) / YEARS, 1, np.array(shape)
    )
    table = xr.DataArray(ranks, {"year": years}, ("record", "year", "rank"))
    fit = table.eva.fit(kind="largest", dim="year", covariates={"loc": "year"} if slope else None)
    return Case(fit, passing(1, 1, shape, 0), NOW if slope else None)


def point_process(count: int, shape: float, slope: float = 0) -> Case:
    """The annual maximum has the location 4.5 in 2020, and the scale 1."""
    y = reduced(np.array(THRESHOLD), 4.5 + slope * TREND, 1, np.array(shape))
    data, terms = (
        record(count, np.exp(-y), np.exp(shape * y), shape),
        {"loc": "year"} if slope else None,
    )
    fit = data.eva.fit("gev", "point_process", threshold=THRESHOLD, separation=0, covariates=terms)
    return Case(fit, passing(1, 1, shape, 4.5), NOW if slope else None)


def rate_trend(count: int, shape: float) -> Case:
    data = record(count, 5 * np.exp(0.7 * TREND), np.exp(0.3 * TREND), shape)
    terms = {"rate": "year", "scale": "year"}
    fit = data.eva.fit(threshold=THRESHOLD, separation=0, covariates=terms)
    return Case(fit, passing(5, 1, shape), NOW)


def all_year(count: int, shape: float) -> Case:
    law = 5 * np.exp(0.5 * WINTER), np.exp(0.3 * WINTER), shape, THRESHOLD + WINTER.round(2)
    terms, threshold = {"rate": "season", "scale": "season"}, xr.DataArray(law[3], {"time": DAYS})
    fit = record(count, *law).eva.fit(threshold=threshold, separation=0, covariates=terms)
    return Case(fit, passing(*(a[:1461] if np.ndim(a) else a for a in law)), combined=True)


def seasonal_process(count: int, shape: float) -> Case:
    y = reduced(np.array(THRESHOLD), 4.5 + 0.5 * WINTER, 1, np.array(shape))
    data, terms = record(count, np.exp(-y), np.exp(shape * y), shape), {"loc": "season"}
    fit = data.eva.fit("gev", "point_process", threshold=THRESHOLD, separation=0, covariates=terms)
    return Case(fit, passing(1, 1, shape, 4.5 + 0.5 * WINTER[:1461]), combined=True)


def sectors(count: int, shape: float, alike: bool = True) -> Case:
    """Eight, with 40 peaks each; or with from 20 to 90, and a scale from 0.6 to 1.4."""
    sector, exposed = np.arange(len(DAYS)) % 8, np.cos(np.arange(8) * np.pi / 4) * (not alike)
    rate, scale = 8 * 40 / YEARS * np.exp(0.75 * exposed), 1 + 0.4 * exposed
    data, labels = (
        record(count, rate[sector], scale[sector], shape),
        xr.DataArray(sector, {"time": DAYS}),
    )
    fit = data.eva.fit(threshold=THRESHOLD, separation=0, classes=labels, fallback="lmom")
    return Case(fit, passing(rate, scale, shape), combined=True)


CASES: dict[str, Callable[[int, float], Case]] = {
    "largest": largest,
    "largest_trend": partial(largest, slope=1),
    "point_process": point_process,
    "point_process_trend": partial(point_process, slope=0.7),
    "seasonal_process": seasonal_process,
    "rate_trend": rate_trend,
    "all_year": all_year,
    "alike_sectors": sectors,
    "unlike_sectors": partial(sectors, alike=False),
}


def predictive_classes(count: int) -> None:
    """Classes of 40 peaks. All but the first have the scale `rest`."""
    for classes, rest in product((2, 4, 8), (1, 0.5)):
        sector, scale = np.arange(len(DAYS)) % classes, np.r_[1, [rest] * (classes - 1)]
        rate, labels = classes * 40 / YEARS, xr.DataArray(sector, {"time": DAYS})
        for seed, shape in enumerate((-0.15, 0.1)):
            data = record(count + seed, rate, scale[sector], shape)
            fit = data.eva.fit(threshold=THRESHOLD, separation=0, classes=labels, fallback="lmom")
            levels = (fit.combined().return_level(PERIOD, predictive=p) for p in (False, True))
            passed = PERIOD * passing(rate, scale, shape)(np.array(list(levels)))
            found = np.nanmean(passed, axis=1), np.nanstd(passed[1]) / np.sqrt(count)
            print(classes, rest, shape, "fitted, predictive, its error:", np.hstack(found).round(2))


def seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(5):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def cost(case: Case) -> float:
    """Of the estimate alone, since taking the sample is the same work for any model."""
    model = case.fit._model
    count, size = (
        model.data.sizes["record"],
        int(model.data["n"].sum()) // model.data.sizes["record"],
    )
    maxima = np.random.default_rng(0).gumbel(size=(count, size))
    with ThreadPoolExecutor(1) as pool:  # There each fit keeps to one thread.
        own = pool.submit(seconds, lambda: Model.fit(model, model.recipe, model.structure))
        plain = pool.submit(seconds, lambda: estimate(Recipe("gev", "ml"), maxima))
    return own.result() / plain.result()


def row(case: Case) -> dict[str, float]:
    fit = case.fit.combined() if case.combined else case.fit
    wanted = 1 / PERIOD if fit.distribution == "gpd" else ANNUAL
    truth = brentq(lambda level: case.hazard(level) - wanted, THRESHOLD, 100)
    found = fit.interval(PERIOD, at=case.at).dropna("record", subset=["estimate"])
    some = fit.sel(record=slice(0, 200))
    levels = (
        some.return_level(PERIOD, at=case.at, predictive=each).values for each in (False, True)
    )
    fitted, predictive = (np.nanmean(case.hazard(each)) / wanted for each in levels)
    return {
        "fits": found.sizes["record"],
        "covered %": 100 * float(((found["lower"] <= truth) & (truth <= found["upper"])).mean()),
        "too high %": 100 * float((found["lower"] > truth).mean()),
        "too low %": 100 * float((found["upper"] < truth).mean()),
        "passed, fitted": fitted,
        "predictive": predictive,
        "cost": cost(case),
    }


def main(count: int = 1000, *names: str) -> None:
    warnings.simplefilter("ignore")
    for name in names or (*CASES, "predictive_classes"):
        if name == "predictive_classes":
            predictive_classes(min(count, 300))
            continue
        for seed, shape in enumerate((-0.15, 0.1)):
            found = row(CASES[name](count + seed, shape)).items()
            print(
                f"{name:<20}{shape:>6}", *(f"{k} {v:.4g}" for k, v in found), sep="  ", flush=True
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]), *sys.argv[2:])
