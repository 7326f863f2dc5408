"""Any two options of `fit` work together, or are refused by name. None is ignored."""

import re
import warnings
from functools import cache

import numpy as np
import pandas as pd
import pytest

import evaaccess
from evaaccess.accessors.options.keywords import FitOptions

pytestmark = pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")

DAYS = pd.date_range("1996", "2020-12-31", name="time")
SITES = pd.Index(["a", "b", "c", "d"], name="site")
GMST = pd.Series(np.linspace(0, 1, 28), pd.RangeIndex(1995, 2023, name="year"), name="gmst")


@cache
def record():
    """Storms that last some days, with some months missing and some absent."""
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
    {"method": "ema", "distribution": "lp3"},
    {**SKEW, **EMA},
    {"regional_skew_mse": 0.3, "regional_skew": 0.1, **EMA},
    {"skew_weighting": "regional", **SKEW, **EMA},
]
ELSEWHERE = {"column", "by", "time", "dim", "regulated"}
"""The first four are tried with every option below. The last needs a file of coded peaks."""

SAME_LEVELS = {
    # These show only on other data, or in intervals. It is checked that they reach the model.
    "fallback": None,
    "zero_inflated": None,
    "correlation": None,
    # For the rest, the options with which they rightly change nothing here.
    "absent": {"min_coverage", "kind"},
    "year_start": {"months", "threshold", "quantile", "n_peaks", "rate"},  # It only names years.
    "share": {"threshold", "quantile", "n_peaks", "rate"},  # Excesses have one L-moment ratio.
    "region": {"nearest"},
    "trough": {"separation"},
    "low_outliers": {"aggregate"},
}


def own(options):
    return next(iter(options))


def label(options):
    value = options[own(options)]
    return f"{own(options)}={value}" if isinstance(value, str) else own(options)


def levels(fit):
    at = {"at": {"gmst": 0.3}} if fit._model.terms else {}
    return np.ravel(fit.return_level(50, **at))


def outcome(options):
    """The fit, and the words of its refusal or its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return record().eva.fit(**options), " ".join(str(one.message) for one in caught)
        except ValueError as error:
            return None, str(error)


def names(message, options):
    words = [*options, *(value for value in options.values() if isinstance(value, str))]
    return any(re.search(rf"\b{word}\b", message, re.IGNORECASE) for word in words)


def agree(first, second):
    return all(repr(first[name]) == repr(second[name]) for name in first.keys() & second.keys())


def is_ignored(name, options, fit, warned):
    harmless = SAME_LEVELS.get(name, set())
    if name == "method" or f"{name}= has no effect" in warned or set(options) & (harmless or set()):
        return False
    without, _ = outcome({key: value for key, value in options.items() if key != name})
    if without is None:
        return False
    if harmless is None:
        return len({repr((one._model.recipe, one._model.structure)) for one in (fit, without)}) == 1
    return np.array_equal(levels(fit), levels(without), equal_nan=True)


def test_every_option_is_walked():
    walked = {own(options) for options in OPTIONS} - {"method"}
    assert walked | ELSEWHERE == set(FitOptions.__annotations__)


@pytest.mark.parametrize("place", range(len(OPTIONS)), ids=map(label, OPTIONS))
def test_two_options_combine_or_are_refused_by_name(place):
    first, faults = OPTIONS[place], []
    for second in [other for other in OPTIONS[place:] if agree(first, other)]:
        fit, said = outcome(first | second)
        if fit is None:
            if first is second or not (names(said, first) and names(said, second)):
                faults.append(f"{label(second)} is refused with: {said}")
            continue
        if not np.isfinite(levels(fit)).any():
            faults.append(f"{label(second)} gives no level")
        for name in {own(first), own(second)} - (first.keys() & second.keys()):
            if is_ignored(name, first | second, fit, said):
                faults.append(f"{name} is ignored beside {label(second)}")
    assert faults == []


@pytest.mark.parametrize("options", OPTIONS, ids=label)
def test_an_option_means_the_same_in_every_container_and_once_saved(options, tmp_path):
    fit = record().eva.fit(**options)
    expected = pytest.approx(np.sort(levels(fit)), rel=1e-6, nan_ok=True)
    fit.save(tmp_path / "fit.nc")
    long = record().melt(ignore_index=False).reset_index().rename(columns={"time": "when"})
    grid = record().stack().to_xarray().rename(time="when")
    in_long, in_grid = dict(options), dict(options)
    if "frequencies" in options:
        in_long["frequencies"] = np.tile(options["frequencies"], len(SITES))
        in_grid["frequencies"] = grid["when"].copy(data=options["frequencies"])
    for other in (
        evaaccess.load(tmp_path / "fit.nc"),
        long.eva.fit(column="value", by="site", time="when", **in_long),
        grid.eva.fit(dim="when", **in_grid),
        grid.chunk(when=4000, site=3).eva.fit(dim="when", **in_grid),
    ):
        assert np.sort(levels(other)) == expected
