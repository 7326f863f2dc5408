"""`covariates=`: names, series and harmonics become the terms of a model."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import pandas as pd
import xarray as xr

from evaaccess.accessors.containers.quantities import as_labelled
from evaaccess.accessors.containers.sources import as_record
from evaaccess.accessors.options.calls import as_code
from evaaccess.analysis.record.record import Record
from evaaccess.analysis.record.units import bare
from evaaccess.analysis.sample.covariates import HARMONIC, Covariates
from evaaccess.analysis.sample.extremes import covariate_key
from evaaccess.core.covariates import Terms
from evaaccess.core.processes.changing_peaks import THRESHOLD, PeakTerms


def covariates_of(source: Any, given: Any, threshold: Any) -> tuple[Covariates, dict[str, Any]]:
    """The covariates, and those of them that lie beside the values in the user's object.

    A `threshold` that varies in time is one of them.
    """
    allowed = [field.name for field in fields(PeakTerms)]
    if given is not None and (not isinstance(given, Mapping) or set(given) - set(allowed)):
        raise ValueError(
            f"covariates must be a dict with keys among {', '.join(allowed)}, such as "
            f'{{"loc": gmst}}, not {as_code(given)}.'
        )
    found: dict[str, Any] = {} if threshold is None else {THRESHOLD: threshold}
    terms = {}
    for parameter, entries in (given or {}).items():
        entries = entries if isinstance(entries, list | tuple) else [entries]
        entries = [each for entry in entries for each in _spelled_out(entry, source)]
        terms[parameter] = tuple(map(_name_of, entries))
        for name, entry in zip(terms[parameter], entries, strict=True):
            other = found.setdefault(name, entry)
            if not (other is entry or _same(other, entry)):
                raise ValueError(f"Two different covariates are called {name!r}. Rename one.")
    series: dict[str, Record | None] = {}
    beside = {}
    for name, entry in found.items():
        if isinstance(entry, str) and _is_built_in(entry, source):
            series[name] = None
        elif isinstance(entry, str) or _in_same_rows(entry, source):
            beside[covariate_key(name)] = entry
        else:
            series[name] = as_record(as_labelled(entry), {}, {})[0]
    rate = terms.pop("rate", ())
    whole = PeakTerms(**terms, rate=rate) if rate else None if given is None else Terms(**terms)
    units = {name: _unit_of(entry, source) for name, entry in found.items() if name != THRESHOLD}
    counts_time = bool(rate) or threshold is not None
    return Covariates(whole, series, counts_time, units), beside


def _unit_of(covariate: Any, source: Any) -> str:
    if not isinstance(covariate, str):
        return bare(covariate)[1]
    own = source.columns if isinstance(source, pd.DataFrame) else getattr(source, "variables", ())
    return bare(source[covariate])[1] if covariate in own else ""


def _name_of(covariate: Any) -> str:
    if isinstance(covariate, str):
        return covariate
    if not isinstance(covariate, pd.Series | xr.DataArray) or covariate.name is None:
        raise ValueError(
            "A covariate is a column's name, or a Series or DataArray that has a name. "
            'Give it one with .rename("gmst").'
        )
    return str(covariate.name)


def _same(first: Any, second: Any) -> bool:
    if type(first) is not type(second):
        return False
    return bool(first == second if isinstance(first, str) else first.equals(second))


def _is_built_in(name: str, source: Any) -> bool:
    if name == "year":
        return not (isinstance(source, pd.DataFrame) and name in source.columns)
    own = getattr(source, "columns", getattr(source, "data_vars", ()))
    return bool(name == "season" or HARMONIC.fullmatch(name)) and name not in own


def _spelled_out(entry: Any, source: Any) -> list[Any]:
    seasons = isinstance(entry, str) and entry == "season" and _is_built_in(entry, source)
    return ["sin1", "cos1"] if seasons else [entry]


def _in_same_rows(covariate: Any, source: Any) -> bool:
    if isinstance(covariate, xr.DataArray) and isinstance(source, xr.DataArray | xr.Dataset):
        return set(covariate.dims) <= set(source.dims) and any(
            isinstance(index, pd.DatetimeIndex | xr.CFTimeIndex)
            and index.equals(source.indexes.get(dim))
            and not pd.Index(index.year).is_unique
            for dim, index in covariate.indexes.items()
        )
    both = isinstance(covariate, pd.Series) and isinstance(source, pd.Series | pd.DataFrame)
    return both and covariate.index.equals(source.index)
