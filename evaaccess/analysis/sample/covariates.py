"""Line covariates up with the extremes, by year."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.analysis.errors import listed
from evaaccess.analysis.record.record import STEP, Record
from evaaccess.analysis.sample.extremes import TIME, YEAR, Extremes, Variables, covariate_key
from evaaccess.core.covariates import Terms


@dataclass(frozen=True, eq=False)
class Covariates:
    """Which parameters depend on what. Those in the record's own rows are its companions."""

    terms: Terms | None = None
    series: Mapping[str, Record | None] = field(default_factory=dict)
    """The covariates that have years of their own. None stands for the year itself."""

    def by_year(
        self, years: xr.DataArray, record: Record, year_start: int
    ) -> dict[str, xr.DataArray]:
        """Each of `series` at these years, NaN where it has none."""
        if self.series and years.isnull().all():
            raise ValueError(
                f"The values have no years, so {next(iter(self.series))!r} cannot be matched to "
                "them. Index them by year, or put the covariate in a column beside them."
            )
        return {
            covariate_key(name): years
            if series is None
            else _look_up(name, series, years, record, year_start)
            for name, series in self.series.items()
        }


def along_steps(record: Record, year_start: int, covariates: Covariates) -> Variables:
    """Each step's year, time, frequency and covariates."""
    timeline = record.timeline
    years = timeline.years(year_start) if timeline else np.full(record.length, np.nan)
    times = timeline.decimal_years() if timeline else np.arange(record.length)
    variables = {
        name: xr.DataArray(array.astype(float, copy=False), dims=STEP)
        for name, array in ((YEAR, years), (TIME, times))
    }
    return (
        variables
        | dict(record.companions)
        | covariates.by_year(variables[YEAR], record, year_start)
    )


def refuse_gaps(extremes: Extremes, covariates: Covariates) -> None:
    for name in covariates.terms.names if covariates.terms else ():
        covariate = extremes.data[covariate_key(name)]
        if covariate.chunks is not None:
            continue
        missing = ~xr.apply_ufunc(np.isfinite, covariate)
        if extremes.values.chunks is None:
            missing = missing & extremes.values.notnull()
        if missing.any():
            years = extremes.data[YEAR].where(missing).values
            which = listed(np.unique(years[~np.isnan(years)]).astype(int).tolist()) or "some rows"
            raise ValueError(
                f"The covariate {name!r} has no value for {which}. Extend it, or leave those out."
            )


def _look_up(
    name: str, series: Record, years: xr.DataArray, record: Record, year_start: int
) -> xr.DataArray:
    if series.timeline is None:
        raise ValueError(f"The covariate {name!r} has no years. Index it by year or by date.")
    timeline = series.timeline
    # resample("YS-OCT") stamps a water year with its first day, and we name it for its end.
    water_years = np.isin(timeline.ticks, timeline.month_starts[year_start - 1 :: 12]).all()
    own = pd.Index(timeline.years(year_start if water_years else 1))
    if not own.is_unique:
        raise ValueError(
            f"The covariate {name!r} has several values in {own[own.duplicated()][0]}. "
            "Give one a year, such as the annual mean."
        )
    strangers = set(series.data.dims) - set(record.data.dims)
    if strangers:
        raise ValueError(
            f"The covariate {name!r} has the dim {strangers.pop()!r}, which the data lacks. "
            "Select or average over it."
        )
    try:
        xr.align(series.data, record.data, join="exact", exclude=[STEP], copy=False)
    except ValueError as error:
        raise ValueError(
            f"The covariate {name!r} is not on the data's grid. Reindex or interpolate it first."
        ) from error
    rows = xr.Variable(years.dims, own.get_indexer(pd.Index(years.values)))
    # It is small, and its gaps must be named now, also where the data are lazy.
    variable = series.data.variable.compute() if series.data.ndim == 1 else series.data.variable
    return xr.DataArray(variable.isel({STEP: rows}).astype(float).where(rows >= 0))
