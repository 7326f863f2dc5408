"""The depths and intensities of an `Idf`, with their intervals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.accessors.layouts.layout import Layout
from evaaccess.accessors.layouts.pandas_layouts import One
from evaaccess.accessors.layouts.result_types import Table, Values
from evaaccess.accessors.layouts.xarray_layouts import Grid
from evaaccess.analysis.errors import warn
from evaaccess.analysis.idf import Curves
from evaaccess.analysis.idf.curves import DURATION, PERIOD, USUAL_PERIODS
from evaaccess.analysis.idf.durations import hours_of, label
from evaaccess.analysis.idf.maxima import FITTED
from evaaccess.core.arrays import Array
from evaaccess.core.intervals import Request

Durations = str | timedelta | Sequence[str | timedelta]
Periods = float | Sequence[float]

Labelled = TypeVar("Labelled", xr.DataArray, xr.Dataset)


def listed_durations(durations: Any) -> list[Any]:
    several = np.iterable(durations) and not isinstance(durations, str)
    listed = (
        list(durations.values if isinstance(durations, xr.DataArray) else durations)
        if several
        else [durations]
    )
    if not listed:
        raise ValueError('The list of durations is empty. Give some, as in ["1h", "24h"].')
    return listed


@dataclass(frozen=True)
class Question:
    """Durations and periods, with the labels that the answer gets. A lone one makes no dim."""

    hours: Array
    durations: xr.DataArray
    periods: xr.DataArray

    @classmethod
    def of(cls, curves: Curves, duration: Durations | None, period: Periods | None) -> Question:
        asked = list(map(label, curves.hours)) if duration is None else duration
        given = listed_durations(asked)
        hours = np.array([hours_of(each) for each in given])
        names = [
            str(d) if isinstance(d, str) else label(h) for d, h in zip(given, hours, strict=True)
        ]
        durations = xr.DataArray(names, dims=DURATION)
        lone = isinstance(asked, str) or not np.iterable(asked)
        periods = One().argument(USUAL_PERIODS if period is None else period, PERIOD)
        question = cls(hours, durations[0] if lone else durations, periods)
        curves.check(hours, question.years)
        return question

    @property
    def years(self) -> Array:
        return self.periods.values.astype(float).ravel()

    def per_hour(self, depths: Labelled) -> Labelled:
        return depths / xr.DataArray(self.hours, dims=DURATION)

    def labelled(self, found: Labelled) -> Labelled:
        for dim, labels in ((DURATION, self.durations), (PERIOD, self.periods)):
            if dim in found.dims:
                found = found.assign_coords({dim: labels.values.ravel()})
                found = found if labels.ndim else found.isel({dim: 0})
        found[PERIOD].attrs["units"] = "years"
        return found


@dataclass(frozen=True, eq=False, repr=False)
class IdfAnswers:
    _curves: Curves
    _layout: Layout

    def depth(
        self,
        duration: Durations | None = None,
        period: Periods | None = None,
        *,
        power_law: bool = False,
    ) -> Values:
        """The depth of rain in `duration` that is passed once in `period` years, on average.

        Parameters
        ----------
        duration : str or list of str
            Any in the fitted range, such as "2h"; beyond it there is a warning. By default those
            that were fitted. Separate fits are joined by straight lines on logarithmic paper.
        period : number or list of numbers
            In years. By default 2, 5, 10, 25, 50 and 100.
        power_law : bool
            Read it from the `power_law`, as from Environment Canada's interpolation equation.

        Returns
        -------
        float, Series, DataFrame or DataArray
            For one sample, two lists give a row a duration and a column a period.

        Examples
        --------
        >>> storms.eva.idf().depth(["30min", "2h"], [10, 100]).shape
        (2, 2)
        """
        question = Question.of(self._curves, duration, period)
        return self._figures(question, self._depths(question, power_law), "depth")

    def intensity(
        self,
        duration: Durations | None = None,
        period: Periods | None = None,
        *,
        power_law: bool = False,
    ) -> Values:
        """The `depth` per hour.

        Parameters
        ----------
        duration, period, power_law
            As for `depth`.

        Returns
        -------
        float, Series, DataFrame or DataArray

        Examples
        --------
        >>> idf = storms.eva.idf()
        >>> idf.intensity("2h", 100) == idf.depth("2h", 100) / 2
        True
        """
        question = Question.of(self._curves, duration, period)
        found = question.per_hour(self._depths(question, power_law))
        return self._figures(question, found, "intensity")

    def interval(
        self,
        duration: Durations | None = None,
        period: Periods | None = None,
        level: float = 0.95,
        method: str | None = None,
        seed: int = 0,
        *,
        intensity: bool = False,
    ) -> Table:
        """Depths with their confidence intervals.

        Parameters
        ----------
        duration, period
            As for `depth`.
        level : float
            The confidence level.
        method : str
            For "duration_gev": "profile" (the default), or "sandwich", which is faster and too
            narrow. Both allow for one storm setting several durations. For separate fits, any of
            `Fit.interval`'s; Environment Canada's own, "eccc", is the default of that model.
        seed : int
            For the methods that draw.
        intensity : bool
            Give intensities per hour, and not depths.

        Returns
        -------
        DataFrame or Dataset
            `estimate`, `lower` and `upper`.

        Examples
        --------
        >>> list(storms.eva.idf().interval("2h", 100))
        ['estimate', 'lower', 'upper']
        """
        question = Question.of(self._curves, duration, period)
        request = self._curves.request(method, level, seed)
        found = self._curves.interval(question.hours, question.years, request)
        found = question.labelled(question.per_hour(found) if intensity else found)
        if not isinstance(self._layout, Grid) and not question.durations.ndim:
            found = found.drop_vars(DURATION)  # The rows are then labelled as a fit's are.
        table = self._bounds(found.drop_attrs(deep=False), request)
        units = self._units("intensity" if intensity else "depth")
        for labelled in table.data_vars.values() if isinstance(table, xr.Dataset) else [table]:
            labelled.attrs.update(units)
        if (
            isinstance(table, pd.DataFrame)
            and (table.isna().any(axis=1) & table["estimate"].notna()).any()
        ):
            warn("Some bounds were not found, and are NaN. Try another method=.")
        return table

    def param_interval(
        self, level: float = 0.95, method: str | None = None, seed: int = 0
    ) -> Table:
        """The parameters with their intervals, a row each.

        Parameters
        ----------
        level, method, seed
            As for `interval`.

        Returns
        -------
        DataFrame or Dataset
            `estimate`, `lower` and `upper`, and for "duration_gev" the standard error `se`. A
            parameter that was held, or lies at its bound, has no interval.

        Examples
        --------
        >>> list(storms.eva.idf().param_interval().index)
        ['loc_ratio', 'scale0', 'shape', 'theta', 'eta']
        """
        request = self._curves.request(method, level, seed)
        return self._bounds(self._by_duration(self._curves.parameter_interval(request)), request)

    def power_law(self, period: Periods | None = None) -> Table:
        """For each period, the line intensity = A × hours^B through the fitted durations.

        Parameters
        ----------
        period
            As for `depth`.

        Returns
        -------
        DataFrame or Dataset
            `A` and `B`, and the other rows of Table 3 in Environment Canada's reports.

        Examples
        --------
        >>> list(storms.eva.idf(model="eccc").power_law([10, 100]))[:2]
        ['A', 'B']
        """
        question = self._periods(period)
        found = question.labelled(self._curves.power_law(question.years))
        return self._layout.table(found, self._curves.provenance)

    def _periods(self, period: Periods | None) -> Question:
        periods = One().argument(USUAL_PERIODS if period is None else period, PERIOD)
        question = Question(np.empty(0), xr.DataArray(""), periods)
        self._curves.check(question.hours, question.years)
        return question

    def _depths(self, question: Question, power_law: bool) -> xr.DataArray:
        if not power_law:
            return self._curves.depth(question.hours, question.years)
        line, hours = (
            self._curves.power_law(question.years),
            xr.DataArray(question.hours, dims=DURATION),
        )
        return (line["A"] * hours ** (line["B"] + 1)).transpose(..., DURATION, PERIOD)

    def _units(self, quantity: str) -> dict[str, str]:
        units = self._curves.units
        return {"units": units + "/h" * (quantity == "intensity")} if units else {}

    def _figures(self, question: Question, found: xr.DataArray, quantity: str) -> Values:
        found, attrs = question.labelled(found), self._curves.provenance | self._units(quantity)
        result: Values = self._layout.by_variable(self._layout.result(found, quantity, attrs))
        if isinstance(self._layout, One) and found.ndim == 2:
            result = pd.DataFrame(found.values, *found.indexes.values())
        if isinstance(result, pd.Series | pd.DataFrame):
            result.attrs.update(attrs)
        return result

    def _bounds(self, found: xr.Dataset, request: Request) -> Table:
        about = {"interval_method": request.method, "level": request.level} | found.attrs
        return self._layout.table(found, self._curves.provenance | about)

    def _by_duration(self, found: Labelled) -> Labelled:
        if FITTED not in found.dims:
            return found
        names = list(map(label, self._curves.hours))
        return found.rename({FITTED: DURATION}).assign_coords({DURATION: names})
