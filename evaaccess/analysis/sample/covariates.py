"""Line covariates up with the extremes: each meets the block that its span overlaps."""

from __future__ import annotations

import calendar
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import labelled
from evaaccess.analysis.errors import listed, warn
from evaaccess.analysis.record.record import STEP, Record, Spacing
from evaaccess.analysis.record.spans import Spans, names_calendar_years, stamped_month
from evaaccess.analysis.sample.extremes import TIME, YEAR, Extremes, Variables, covariate_key
from evaaccess.analysis.sample.selection import Selection
from evaaccess.core.arrays import Array, Integers
from evaaccess.core.covariates import Terms

HARMONIC = re.compile(r"(sin|cos)([1-9])")
"""A covariate that goes through so many cycles a year, from 1 January."""

LATE = 8
"""A year that begins in this month or later lies mostly in the calendar year after its stamp."""


@dataclass(frozen=True, eq=False)
class Covariates:
    """Which parameters depend on what. Those in the record's own rows are its companions."""

    terms: Terms | None = None
    series: Mapping[str, Record | None] = field(default_factory=dict)
    """The covariates that have times of their own. None stands for the year, or a HARMONIC."""
    counts_time: bool = False
    """The model also needs them at the times when there was no peak."""
    units: Mapping[str, str] = field(default_factory=dict)

    def over(
        self, spans: Spans | None, years: xr.DataArray, record: Record, selection: Selection
    ) -> Variables:
        """Each of `series` over these spans, which lie in these years. NaN where it has none."""
        if not self.series:
            return {}
        if spans is None:
            raise ValueError(
                f"The values have no years, so {next(iter(self.series))!r} cannot be matched to "
                "them. Index them by year, or put the covariate in a column beside them."
            )
        found = {}
        for name, series in self.series.items():
            if series is None:
                found[covariate_key(name)] = (
                    years if name == "year" else _harmonic(name, spans, years)
                )
                continue
            values, own = (
                _values_of(name, series, record),
                _spans_of(name, series, record, selection),
            )
            finer = own.length < 0.9 * spans.length
            met = _mean(values, own, spans, selection) if finer else _at(values, spans.nearest(own))
            found[covariate_key(name)] = xr.DataArray(met).rename({STEP: years.dims[0]})
        return found


def along_steps(record: Record, selection: Selection, covariates: Covariates) -> Variables:
    """Each step's year, time, frequency and covariates."""
    timeline, start = record.dates, selection.first_month
    years = timeline.years(start) if timeline else np.full(record.length, np.nan)
    times = timeline.decimal_years() if timeline else np.arange(record.length)
    variables = {
        name: labelled(array.astype(float, copy=False), (STEP,))
        for name, array in ((YEAR, years), (TIME, times))
    }
    spans = record.spans(start) if timeline and covariates.series else None
    met = covariates.over(spans, variables[YEAR], record, selection)
    return variables | dict(record.companions) | met


def with_units(extremes: Extremes, covariates: Covariates) -> Extremes:
    """Each covariate labelled, so that a saved fit too knows what `at=` must be in."""
    data = extremes.data
    stated = {
        key: data[key].assign_attrs(units=unit)
        for name, unit in covariates.units.items()
        if unit and (key := covariate_key(name)) in data
    }
    return extremes.with_data(data.assign(stated)) if stated else extremes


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


def _harmonic(name: str, spans: Spans, years: xr.DataArray) -> xr.DataArray:
    """At the middle of each span, to the nearest day."""
    day = (spans.start + spans.end) / 2 % 12 / 12 * 365 // 1
    wave = np.sin if name.startswith("sin") else np.cos
    return years.copy(data=wave(2 * np.pi * int(name[3:]) * (day + 0.5) / 365))


def _values_of(name: str, series: Record, record: Record) -> xr.Variable:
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
    # It is small, and its gaps must be named now, also where the data are lazy.
    variable = series.data.variable.compute() if series.data.ndim == 1 else series.data.variable
    return variable.astype(float)


def _spans_of(name: str, series: Record, record: Record, selection: Selection) -> Spans:
    """A covariate that says when its values begin and end is believed. Others go by year."""
    timeline, start = series.dates, selection.first_month
    if timeline is None:
        raise ValueError(f"The covariate {name!r} has no years. Index it by year or by date.")
    annual = series.spacing is Spacing.ANNUAL
    if series.spacing is Spacing.REGULAR and timeline.gaps.all():
        return series.spans(start)
    if annual and (series.year_start or 1) != 1 and timeline.gaps.all():
        return series.spans(series.year_start or 1)
    years = _years_named(name, series, record, start)
    if not np.diff(years).all():
        raise ValueError(
            f"The covariate {name!r} has several values in {years[np.diff(years).argmin()]}, "
            "and no regular step. Give one a year, such as the annual mean."
        )
    return Spans.of_years(years, start)


def _years_named(name: str, series: Record, record: Record, start: int) -> Integers:
    """For each value of an annual covariate, which of the record's years it belongs to."""
    timeline = series.dates
    assert timeline and record.seen
    month = stamped_month(timeline)
    own = stamped_month(record.seen) if record.spacing is Spacing.ANNUAL else 0
    if start == 1 and max(month, own) >= LATE > min(month, own):
        who = f"The covariate {name!r} is" if month >= LATE else "The values are"
        warn(
            f"{who} stamped on 1 {calendar.month_name[max(month, own)]}, which may begin a year or "
            "a winter, but values and covariate were paired by the calendar year of their stamps. "
            f"If it does, give year_start={max(month, own)}. If not, index both by year."
        )
    if timeline.years_only or names_calendar_years(timeline):
        return timeline.years()
    if start != 1 and month >= LATE:  # It begins a year or a winter, which is named for its end.
        return timeline.years() + 1
    inside = timeline.years(start)
    return inside if np.diff(inside).all() else timeline.years()


def _at(values: xr.Variable, rows: Integers) -> xr.Variable:
    met: xr.Variable = values.isel({STEP: rows}).where(xr.Variable(STEP, rows >= 0))
    return met


def _mean(values: xr.Variable, own: Spans, spans: Spans, selection: Selection) -> xr.Variable:
    """Of the values in each span, a part of one counting in part. NaN if too many are missing."""

    def within(amounts: xr.Variable) -> xr.Variable:
        after = amounts.cumsum(STEP)

        def up_to(times: Array) -> xr.Variable:
            rows = np.minimum(np.searchsorted(own.end, times), len(own.end) - 1)
            left = np.clip((own.end[rows] - times) / (own.end - own.start)[rows], 0, 1)
            return after.isel({STEP: rows}) - amounts.isel({STEP: rows}) * xr.Variable(STEP, left)

        return up_to(spans.end) - up_to(spans.start)

    present = values.notnull().astype(float)
    covered = within(present * xr.Variable(STEP, own.end - own.start))
    needed = max(selection.min_coverage, 1e-3) * (spans.end - spans.start) - 1e-6
    mean: xr.Variable = within(values.fillna(0)) / within(present).where(
        covered >= xr.Variable(STEP, needed)
    )
    return mean
