"""The options of a flood study or a censored fit, checked and laid beside the extremes."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.accessors.containers.censored_tables import (
    CensoredTable,
    censored_table,
    taken_as_gauged,
)
from evaaccess.accessors.layouts.layout import Layout
from evaaccess.accessors.layouts.pandas_layouts import SAMPLE, Many
from evaaccess.accessors.layouts.xarray_layouts import Grid
from evaaccess.accessors.options.conflicts import refuse_conflicts
from evaaccess.analysis.errors import warn
from evaaccess.analysis.fit.structures import (
    Bayesian,
    BayesianCensored,
    BayesianZeroInflated,
    Censored,
    ExpectedMoments,
    Structure,
    ZeroInflated,
)
from evaaccess.analysis.fit.structures.censored import LOW_OUTLIERS
from evaaccess.analysis.record.units import bare, in_units
from evaaccess.analysis.sample.censored import with_note
from evaaccess.analysis.sample.extremes import LEFT_OUT, Extremes
from evaaccess.analysis.sample.flood_history import FloodHistory, with_history, without_unperceived
from evaaccess.core.arguments import plain
from evaaccess.core.bulletin17c.study import WEIGHTINGS
from evaaccess.core.distributions import family_named
from evaaccess.core.recipe import Recipe

SKEW_OPTIONS = ("regional_skew", "regional_skew_mse", "skew_weighting")
_HISTORY = ("historic", "perception")


def is_ema(method: str | None) -> bool:
    return plain(str(method)) == "ema"


def asks_for_censoring(options: Mapping[str, Any]) -> bool:
    history = any(options.get(name) is not None for name in _HISTORY)
    outliers = options.get("low_outliers") is not None and options["low_outliers"] is not False
    return history or outliers or options.get("kind") == "censored"


def with_flood_defaults(
    source: Any, distribution: str | None, method: str | None, options: Mapping[str, Any]
) -> tuple[str | None, str | None, dict[str, Any]]:
    """What goes without saying: "ema" and "lp3" imply each other, and a .psf states its options."""
    given = {name: value for name, value in options.items() if value is not None}
    table = isinstance(source, pd.DataFrame)
    study = dict(source.attrs.get("study", {})) if table and "lower" in source else {}
    skewed = any(name in given for name in SKEW_OPTIONS)
    if method is None and "prior" not in given and (study or skewed or asks_for_censoring(given)):
        usual = "log_pearson3" if study or skewed else "gev"
        floods = given.get("tail") != "lower"
        method = "ema" if floods and "ema" in family_named(distribution or usual).methods else "ml"
    if not is_ema(method):
        return distribution, method, {k: study[k] for k in ("kind", "by") if k in study} | given
    if "regional_skew" in given:
        study = {name: value for name, value in study.items() if name not in SKEW_OPTIONS}
    if LOW_OUTLIERS in study and LOW_OUTLIERS not in given:
        _refuse_converted(source, study[LOW_OUTLIERS])
    if table and "peak_va" in source and "gage_ht" in source:
        study["column"] = "peak_va"
    return distribution or "log_pearson3", "ema", study | given


def _refuse_converted(table: pd.DataFrame, outliers: Any) -> None:
    """The file's threshold is in its units, and attrs outlive a change of those."""
    each = outliers.values() if isinstance(outliers, Mapping) else [outliers]
    fixed = any(isinstance(one, float) and one > 0 for one in each)
    flows, extent = bare(table["lower"])[0], table.attrs.get("range", (0, np.inf))
    if fixed and not flows[flows > 0].between(*extent).all():
        raise ValueError(
            "The specification's LoThresh is in cfs, and the flows are no longer those that were "
            "read. Give low_outliers= in their unit."
        )


@dataclass(frozen=True, eq=False)
class Censoring:
    """What the options say of bounds, history, low outliers and zeros. Mostly, nothing."""

    options: Mapping[str, Any]
    ema: bool
    table: CensoredTable | None
    misread: str
    """A warning, if a file's codes are not heeded."""

    @classmethod
    def of(cls, source: Any, options: Mapping[str, Any], method: str | None) -> Censoring:
        if method is None and options.get("kind") == "censored":
            raise ValueError(
                'kind="censored" is for fit, compare and empirical. This needs exact values.'
            )
        for name in ("zero_inflated", "regulated"):
            if options.get(name, False) not in (True, False):
                raise ValueError(f"{name} must be True or False, not {options[name]!r}.")
        ema = is_ema(method)
        refuse_conflicts({**options, "method": "ema" if ema else None})
        table = censored_table(source, options, ema) if ema or asks_for_censoring(options) else None
        if table:
            refuse_conflicts({**options, "kind": "censored"})
        misread = "" if table else taken_as_gauged(source, options.get("column"))
        return cls(options, ema, table, misread)

    @property
    def wanted(self) -> bool:
        return self.ema or asks_for_censoring(self.options)

    @property
    def selection(self) -> dict[str, Any]:
        zeros = self.wanted or bool(self.options.get("zero_inflated"))
        kind = {"kind": "censored"} if self.table else {}
        history = any(name in self.options for name in _HISTORY)
        return {"expects_zeros": zeros, "meets_history": history} | kind

    def to_read(
        self, source: Any, options: Mapping[str, Any], beside: Mapping[str, Any]
    ) -> tuple[Any, Mapping[str, Any], Mapping[str, Any]]:
        if self.table is None:
            return source, options, beside
        named = self.table.column is not None and not isinstance(options.get("column"), list)
        column = {"column": self.table.column} if named else {}
        return self.table.source, {**options, **column}, self.table.beside

    def check(self, recipe: Recipe) -> None:
        options = self.options
        for name in SKEW_OPTIONS:
            if name in options and not self.ema:
                raise ValueError(f'{name}= is for log_pearson3 by "ema", not by "{recipe.method}".')
        if options.get("regulated") and not (self.table and self.table.coded):
            raise ValueError(
                'regulated= is for coded USGS peaks, by "ema" or with kind="censored".'
            )
        able = [name for name in ("ema", "ml", "bayes") if name in recipe.family.methods]
        if self.wanted and recipe.method not in able:
            said = [f"{name}=" for name in (*_HISTORY, LOW_OUTLIERS) if name in options]
            option = said[0] if said else 'kind="censored"'
            cure = f"Use one of: {', '.join(able)}." if able else 'Use "gev", "glo" or "lp3".'
            raise ValueError(
                f'{option} does not go with {recipe.distribution} by method="{recipe.method}", '
                f"which needs exact values. {cure}"
            )

    def around(self, usual: Structure) -> Structure:
        """The structure, given the one that the other options ask for."""
        if self.options.get("zero_inflated"):
            return (BayesianZeroInflated if isinstance(usual, Bayesian) else ZeroInflated)(usual)
        if self.wanted and isinstance(usual, Bayesian):
            return BayesianCensored(prior=usual.prior)
        return ExpectedMoments() if self.ema else Censored() if self.wanted else usual

    def applied(self, extremes: Extremes, layout: Layout, units: Mapping[str, str]) -> Extremes:
        """With the history in its years, and each sample's choices beside it."""
        if self.misread:
            warn(self.misread)
        for note in filter(None, [self.misread, *(self.table.notes if self.table else ())]):
            extremes = with_note(extremes, note)
        if not self.wanted:
            return extremes
        outliers = self.options.get(LOW_OUTLIERS, self.ema)
        code = partial(_outliers, off=0.0 if self.ema else -np.inf)
        chosen = {
            LOW_OUTLIERS: _each(in_units(outliers, units, LOW_OUTLIERS), layout, LOW_OUTLIERS, code)
        }
        chosen |= _skews(self.options, layout) if self.ema else {}
        extremes = self._with_history(extremes, layout, units)
        return extremes.with_data(extremes.data.assign({k: v.variable for k, v in chosen.items()}))

    def _with_history(
        self, extremes: Extremes, layout: Layout, units: Mapping[str, str]
    ) -> Extremes:
        stated = [_as_dict(self.options.get(name, {}), name, units) for name in _HISTORY]
        histories, which = _histories(stated[0], stated[1], layout)
        if any(stated):
            extremes = with_history(extremes, histories, which)
            if extremes.sample_dims and not which.ndim:
                extremes = with_note(extremes, "Every sample was given the same history.")
        extremes = extremes.with_data(extremes.data.drop_vars(LEFT_OUT, errors="ignore"))
        if self.table and self.table.coded:
            return without_unperceived(extremes, [year for h in histories for year in h.floods])
        return extremes


def _skews(options: Mapping[str, Any], layout: Layout) -> dict[str, xr.DataArray]:
    skew, mse = (
        _each(options.get(name), layout, name, partial(_number, option=name))
        for name in SKEW_OPTIONS[:2]
    )
    weighting = _each(options.get("skew_weighting", "hwn"), layout, "skew_weighting", _weighting)
    if (skew.notnull() & ~((mse > 0) & (mse < np.inf))).any():
        raise ValueError(
            "A regional skew is weighed by its mean square error. Give regional_skew_mse=, a "
            "positive number: the square of the standard error that the regional study states."
        )
    if (abs(skew) > 5).any():
        raise ValueError("regional_skew is the skew of log10 of the flow, such as -0.3. Check it.")
    needed = "regional_skew_mse" in options or (weighting != WEIGHTINGS.index("station")).any()
    for name in SKEW_OPTIONS[1:]:
        if name in options and needed and "regional_skew" not in options:
            raise ValueError(f"{name}= needs a regional skew. Give regional_skew= too.")
    return dict(zip(SKEW_OPTIONS, (skew, mse, weighting), strict=True))


def _each(given: Any, layout: Layout, option: str, code: Callable[[Any], float]) -> xr.DataArray:
    """One choice for all samples, or one for each."""
    if isinstance(given, Mapping | pd.Series):
        return layout.per_sample({label: code(value) for label, value in given.items()}, option)
    if isinstance(given, xr.DataArray):
        coded = np.vectorize(code, otypes=[float])(given.values)
        return layout.per_sample(given.copy(data=coded), option)
    return xr.DataArray(code(given))


def _number(given: Any, option: str) -> float:
    if given is not None and (isinstance(given, bool) or not isinstance(given, Real)):
        raise ValueError(f"{option} must be a number, not {given!r}.")
    return np.nan if given is None else float(given)


def _outliers(given: Any, off: float) -> float:
    if isinstance(given, bool | np.bool_):
        return np.nan if given else off
    if isinstance(given, str) and plain(given) in ("mgbt", "none"):
        return np.nan if plain(given) == "mgbt" else off
    if not (isinstance(given, Real) and 0 <= float(given) < np.inf):
        raise ValueError(f'low_outliers must be "mgbt", a flow, or False, not {given!r}.')
    return float(given)


def _weighting(given: Any) -> float:
    name = {"inv": "inverse"}.get(plain(str(given)), plain(str(given)))
    if name not in WEIGHTINGS:
        raise ValueError(f"skew_weighting must be one of {', '.join(WEIGHTINGS)}, not {given!r}.")
    return WEIGHTINGS.index(name)


def _as_dict(given: Any, option: str, units: Mapping[str, str]) -> dict[Any, Any]:
    if not isinstance(given, Mapping | pd.Series):
        example = "{1921: 80_000}" if option == "historic" else "{(1864, 1894): 40_000}"
        raise ValueError(f"{option} must be a dict, such as {example}, not {given!r}.")
    found: dict[Any, Any] = dict(in_units(given, units, option).items())
    return found


def _histories(
    historic: dict[Any, Any], perception: dict[Any, Any], layout: Layout
) -> tuple[list[FloodHistory], xr.DataArray]:
    """Either dict may hold a dict for each of some samples, by their labels."""
    nested = [any(isinstance(v, Mapping) for v in each.values()) for each in (historic, perception)]
    if not any(nested):
        return [FloodHistory.of(historic, perception)], xr.DataArray(0)
    dim, labels = _labels(layout)
    for each, by_label in zip((historic, perception), nested, strict=True):
        for label, own in each.items() if by_label else ():
            if label not in labels or not isinstance(own, Mapping):
                raise ValueError(
                    f"There is no sample {label!r} with a history. Give each gauge's as a dict "
                    f"under its label, such as {labels[0]!r}."
                )
    found = [
        FloodHistory.of(
            historic.get(label, {}) if nested[0] else historic,
            perception.get(label, {}) if nested[1] else perception,
        )
        for label in labels
    ]
    return found, xr.DataArray(np.arange(len(labels)), dims=[dim])


def _labels(layout: Layout) -> tuple[Any, pd.Index]:
    if isinstance(layout, Many):
        return SAMPLE, layout.labels
    if isinstance(layout, Grid) and len(layout.samples.dims) == 1:
        (dim,) = layout.samples.dims
        return dim, layout.samples.get_index(dim)
    raise ValueError(
        "A history for each sample needs one list of samples. For one sample give a dict of "
        'years, and for a grid a Dataset with kind="censored".'
    )
