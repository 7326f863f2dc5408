"""Any two options of `fit` work together, or are refused by name. None is ignored."""

import re
from functools import cache
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import evaaccess
from evaaccess.accessors.options import FitOptions

pytestmark = pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")

DAYS = pd.date_range("1996", "2020-12-31", name="time")
SITES = pd.Index(["a", "b", "c", "d"], name="site")
GMST = pd.Series(np.linspace(0, 1, 28), pd.RangeIndex(1995, 2023, name="year"), name="gmst")


@cache
def record():
    """Storms that last some days, with a part year, a month of absent rows, and a dry year."""
    rng = np.random.default_rng(1)
    table = pd.DataFrame(rng.lognormal(3, 0.5, (len(DAYS), len(SITES))), DAYS, SITES)
    table = table.ewm(alpha=0.6).mean() * [1, 2, 1.5, 1.2]
    table["2003-01":"2003-03"] = np.nan
    return table.drop(DAYS[(DAYS.year == 2010) & (DAYS.month > 3) & (DAYS.month < 9)])


# Each option with a value that matters, followed by whatever it cannot do without.
PEAKS, EMA = {"quantile": 0.98}, {"distribution": "lp3", "method": "ema"}
SKEW = {"regional_skew": 0.1, "regional_skew_mse": 0.1}
POSITIONS = pd.DataFrame({"x": [0, 1, 5, 7], "y": 0}, SITES)
OPTIONS = [
    {"absent": "zero"},
    {"window": "3D", "aggregate": "mean"},
    {"aggregate": "sum", "window": "3D"},
    {"kind": "peaks", "threshold": 45, "years": 24},
    {"tail": "lower"},
    {"block": "season"},
    {"year_start": 7},
    {"months": [2, 3, 4, 5, 6]},
    {"min_coverage": 0.3},
    {"threshold": 45},
    {"quantile": 0.98},
    {"n_peaks": 60},
    {"rate": 3},
    {"separation": "10D", **PEAKS},
    {"separation": "auto", **PEAKS},
    {"trough": 0.5, **PEAKS},
    {"years": 30, **PEAKS},
    {"frequencies": np.arange(len(record())) % 3},
    {"classes": "season"},
    {"power": 2},
    {"subgroup": 4, "distribution": "gumbel", "method": "good"},
    {"points": 3, "distribution": "gumbel", "method": "spaced"},
    {"region": True},
    {"nearest": 1, "sites": POSITIONS},
    {"sites": POSITIONS.assign(x=[0, 6, 1, 7]), "nearest": 1},
    {"share": "shape", "region": True},
    {"correlation": 0.9, "region": True},
    {"fallback": "lmom"},
    {"largest": 3, "separation": "5D"},
    {"method": "point_process", "distribution": "gev", **PEAKS},
    {"covariates": {"scale": GMST}},
    {"covariates": {"rate": GMST}, **PEAKS},
    {"prior": "martins_stedinger"},
    {"zero_inflated": True},
    {"historic": {1950: 400}, "perception": {(1900, 1990): 300}},
    {"perception": {(1900, 1990): 150}},
    {"low_outliers": 56, **EMA},
    {"regulated": True, **EMA},
    {"method": "ema", "distribution": "lp3"},
    {**SKEW, **EMA},
    {"regional_skew_mse": 0.3, "regional_skew": 0.1, **EMA},
    {"skew_weighting": "regional", **SKEW, **EMA},
]
LAYOUT = {"column", "by", "time", "dim"}


def own(options):
    return next(iter(options))


def label(options):
    value = options[own(options)]
    return f"{own(options)}={value}" if isinstance(value, str) else own(options)


def answer(data, **options):
    """Some figures of the fit, or the words of its refusal."""
    try:
        fit = data.eva.fit(**options)
    except ValueError as error:
        return str(error)
    at = {"at": {"gmst": 0.3}} if "covariates" in options else {}
    return np.ravel(fit.return_level(50, **at)).astype(float)


def same(first, second):
    return not isinstance(second, str) and first.shape == second.shape and np.allclose(first, second, rtol=1e-9, equal_nan=True)


def names(message, options):
    words = [*options, *(value for value in options.values() if isinstance(value, str))]
    return any(re.search(rf"\b{word}\b", message) for word in words)


def agree(first, second):
    return all(first[name] is second[name] or (np.isscalar(first[name]) and first[name] == second[name]) for name in first.keys() & second.keys())


def test_every_option_is_walked():
    assert {own(options) for options in OPTIONS} - {"method"} | LAYOUT == set(FitOptions.__annotations__)
