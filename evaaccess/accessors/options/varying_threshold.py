"""A threshold that varies in time: tell it from one for each sample, and put it in units."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
import xarray as xr

from evaaccess.accessors.containers.time_dims import find_dims
from evaaccess.analysis.record.record import Record, units_of
from evaaccess.analysis.record.units import conversion
from evaaccess.analysis.sample.covariates import Covariates
from evaaccess.analysis.sample.extremes import covariate_key
from evaaccess.core.processes.changing_peaks import THRESHOLD

_TIMES = pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex


def varies_in_time(source: Any, options: Mapping[str, Any]) -> bool:
    given = options.get("threshold")
    if isinstance(given, str):
        return given in (
            source.data_vars if isinstance(source, xr.Dataset) else getattr(source, "columns", ())
        )
    if isinstance(source, xr.DataArray | xr.Dataset):
        if not isinstance(given, xr.DataArray) or not given.ndim:
            return False
        by_year = "year" in given.dims and "year" not in source.dims
        return by_year or find_dims(source, options.get("dim"))[0] in given.dims
    if not isinstance(given, pd.Series) or len(given) < 2:
        return False
    if isinstance(source, pd.DataFrame) and given.index.isin(source.columns).all():
        return False
    single = "by" not in options and (source.ndim == 1 or isinstance(options.get("column"), str))
    in_time = isinstance(given.index, _TIMES) or given.index.name == "year"
    return in_time or given.index.equals(source.index) or (single and "classes" not in options)


def with_threshold_in_units(
    record: Record, covariates: Covariates, threshold: Any
) -> tuple[Record, Covariates]:
    """A `threshold` that varies, which is one of the covariates, in the data's units."""
    convert = conversion(threshold, units_of(record.data), "threshold")
    if own := covariates.series.get(THRESHOLD):
        series = {**covariates.series, THRESHOLD: replace(own, data=convert(own.data))}
        return record, replace(covariates, series=series)
    key = covariate_key(THRESHOLD)
    companions = {**record.companions, key: convert(record.companions[key])}
    return replace(record, companions=companions), covariates
