"""A fit's levels, periods, risks and probabilities."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np
import xarray as xr

from evaaccess.accessors.fit.paths import Along, read_paths
from evaaccess.accessors.fit.state import At, FitState
from evaaccess.accessors.layouts.result_types import Values
from evaaccess.analysis.answers import levels
from evaaccess.analysis.answers import predictive as averages
from evaaccess.analysis.answers.combining import warn_of_separate_levels
from evaaccess.analysis.fit.description import provenance
from evaaccess.analysis.fit.model import Model


class FitLevels(FitState):
    def return_level(
        self, period: Any, *, annual: bool = False, at: At = None, predictive: bool = False
    ) -> Values:
        """The level that is passed once in `period` years, on average.

        Parameters
        ----------
        period : number or list of numbers
            In years; in blocks where those are undated.
        annual : bool
            For peaks, read `period` as that of the annual maximum.
        at : dict
            The value of each covariate, for a fit that has any. A list gives a level for each.
        predictive : bool
            Allow for the error of the parameters. The fitted level is passed more often than its
            period says, and the predictive one about as often. It is the one to build to.

        Returns
        -------
        float, Series, DataFrame or DataArray
            In the data's units, for each sample and period.

        Examples
        --------
        >>> fit = evaaccess.fit(chattanooga, "gumbel")
        >>> round(fit.return_level(50), 1)
        75.4
        >>> round(fit.return_level(50, predictive=True))
        78
        """
        model, periods = self._at(at), self._periods(period)
        found = _answers(predictive).return_level(model, periods, annual)
        attrs = _provenance(model, predictive)
        warn_of_separate_levels(model)
        result = self._layout.result(found, "return_level", attrs, measured=True)
        return self._layout.by_variable(result)

    def return_period(
        self, value: Any, *, annual: bool = False, at: At = None, predictive: bool = False
    ) -> Values:
        """The mean time between events more extreme than `value`; infinite past the range.

        Parameters
        ----------
        value : number, list of numbers, or one for each sample
        annual, at, predictive
            As for `return_level`.

        Returns
        -------
        float, Series, DataFrame or DataArray
            In the unit of `return_level`'s periods.

        Examples
        --------
        >>> round(evaaccess.fit(chattanooga, "gumbel").return_period(67), 1)
        15.6
        """
        model = self._at(at)
        periods = _answers(predictive).return_period(model, self._argument(value, "value"), annual)
        attrs = _provenance(model, predictive) | {"units": model.sampling.unit}
        return self._layout.by_variable(self._layout.result(periods, "return_period", attrs))

    def risk(
        self,
        value: Any,
        years: Any = None,
        *,
        at: At = None,
        along: Along = None,
        predictive: bool = False,
    ) -> Values:
        """The chance that `value` is passed at least once in a design life.

        Parameters
        ----------
        value : number, list of numbers, or one for each sample
        years : number or list of numbers
            The length of the life. With `along` it may be left out.
        at : dict
            Covariates that keep one value through the life.
        along : dict
            Covariates that change, each with a value for every year of the life: a list, a Series
            or a DataArray. For a path for each sample, give a DataFrame with a column each, or a
            DataArray that also has the samples' dims.
        predictive : bool
            Average the risk over the parameters that the record leaves possible.

        Returns
        -------
        float, Series, DataFrame or DataArray

        Examples
        --------
        >>> fit = evaaccess.fit(chattanooga, "gumbel")
        >>> round(fit.risk(fit.return_level(50), years=50), 3)
        0.636
        """
        return self._over_a_life("risk", {"value": value}, years, at, along, predictive)

    def design_level(
        self,
        risk: Any,
        years: Any = None,
        *,
        at: At = None,
        along: Along = None,
        predictive: bool = False,
    ) -> Values:
        """The level that has the chance `risk` of being passed in a design life.

        Parameters
        ----------
        risk : number or list of numbers
            Such as 0.1 for 10%.
        years, at, along, predictive
            As for `risk`.

        Returns
        -------
        float, Series, DataFrame or DataArray

        Examples
        --------
        >>> round(evaaccess.fit(chattanooga, "gumbel").design_level(0.1, years=50), 1)
        91.4
        """
        return self._over_a_life("design_level", {"risk": risk}, years, at, along, predictive)

    def cdf(self, value: Any, *, at: At = None) -> Values:
        """The probability that one event is at most `value`.

        Parameters
        ----------
        value : number, list of numbers, or one for each sample
        at : dict
            As for `return_level`.

        Returns
        -------
        float, Series, DataFrame or DataArray

        Examples
        --------
        >>> round(evaaccess.fit(chattanooga, "gumbel").cdf(67), 3)
        0.936
        """
        return self._answer(levels.cdf, at, value=value)

    def sf(self, value: Any, *, at: At = None) -> Values:
        """The probability that one event is above `value`, with all its digits in the far tail.

        Parameters
        ----------
        value : number, list of numbers, or one for each sample
        at : dict
            As for `return_level`.

        Returns
        -------
        float, Series, DataFrame or DataArray

        Examples
        --------
        >>> round(evaaccess.fit(chattanooga, "gumbel").sf(67), 3)
        0.064
        """
        return self._answer(levels.sf, at, value=value)

    def pdf(self, value: Any, *, at: At = None) -> Values:
        """The density of one event, in the data's units.

        Parameters
        ----------
        value : number, list of numbers, or one for each sample
        at : dict
            As for `return_level`.

        Returns
        -------
        float, Series, DataFrame or DataArray

        Examples
        --------
        >>> round(evaaccess.fit(chattanooga, "gumbel").pdf(67), 3)
        0.009
        """
        return self._answer(levels.pdf, at, value=value)

    def quantile(self, probability: Any, *, at: At = None) -> Values:
        """The inverse of `cdf`.

        Parameters
        ----------
        probability : number or list of numbers
        at : dict
            As for `return_level`.

        Returns
        -------
        float, Series, DataFrame or DataArray
            In the data's units.

        Examples
        --------
        >>> round(evaaccess.fit(chattanooga, "gumbel").quantile(0.98), 1)
        75.4
        """
        return self._answer(levels.quantile, at, measured=True, probability=probability)

    def expected_peak(self, epochs: Any = 1, *, at: At = None) -> Values:
        """The mean peak of a duration `epochs` times that of one block.

        Parameters
        ----------
        epochs : number or list of numbers
        at : dict
            As for `return_level`.

        Returns
        -------
        float, Series, DataFrame or DataArray
            In the data's units.

        Examples
        --------
        >>> round(evaaccess.fit(chattanooga, "gumbel").expected_peak(epochs=10), 1)
        68.2
        """
        return self._answer(levels.expected_peak, at, measured=True, epochs=epochs)

    def peak_quantile(self, probability: Any, epochs: Any = 1, *, at: At = None) -> Values:
        """The level that the peak of `epochs` blocks does not pass, with this probability.

        For minima, that is the level which the lowest value stays above.

        Parameters
        ----------
        probability, epochs : number or list of numbers
        at : dict
            As for `return_level`.

        Returns
        -------
        float, Series, DataFrame or DataArray
            In the data's units.

        Examples
        --------
        >>> round(evaaccess.fit(chattanooga, "gumbel").peak_quantile(0.9, epochs=50), 1)
        91.4
        """
        arguments = {"probability": probability, "epochs": epochs}
        return self._answer(levels.peak_quantile, at, measured=True, **arguments)

    def probability_ratio(self, value: Any, at: At, versus: At) -> Values:
        """How many times as likely `value` is to be passed `at` some covariates as `versus` others.

        Infinite where it is impossible at `versus`.

        Parameters
        ----------
        value : number, list of numbers, or one for each sample
        at, versus : dict
            The value of each covariate in the two climates.

        Returns
        -------
        float, Series, DataFrame or DataArray

        Examples
        --------
        >>> fit = warming.eva.fit("gumbel", column="tmax", covariates={"loc": "gmst"})
        >>> fit.probability_ratio(38, at={"gmst": 1.2}, versus={"gmst": 0}) > 2
        True
        """
        model, values = self._at(at), self._argument(value, "value")
        ratio = levels.probability_ratio(model, values, self._point(versus, "versus") or {})
        return self._layout.result(ratio, "probability_ratio", provenance(model))

    def _periods(self, period: Any) -> xr.DataArray:
        periods = self._layout.argument(period, "return_period")
        if (labels := periods.coords.variables.get("return_period")) is not None:
            labels.attrs["units"] = self._model.sampling.unit
        return periods

    def _over_a_life(
        self, name: str, given: dict[str, Any], years: Any, at: At, along: Along, predictive: bool
    ) -> Values:
        answer = getattr(_answers(predictive), name)
        if along is None:
            if years is None:
                raise ValueError("Give years=, the design life; or along=, its covariates.")
            model, attrs = self._at(at), {}
        else:
            paths, length = read_paths(along, self._model, self._layout)
            model = replace(self._model, point=self._point(at))
            for twice in paths.keys() & set(model.point or ()):
                raise ValueError(f"{twice!r} is in both at= and along=. Leave it out of one.")
            if years is not None and not np.array_equal(years, length):
                raise ValueError(
                    f"along= covers {length} years, and years= says {years!r}. Leave years= out."
                )
            answer = partial(getattr(averages, name), predictive=predictive, paths=paths)
            years, attrs = length, {"along": ", ".join(paths)}
        found = answer(
            model, *(self._argument(v, k) for k, v in (given | {"years": years}).items())
        )
        if "risk" in given:
            warn_of_separate_levels(model)
        return self._layout.result(
            found, name, _provenance(model, predictive) | attrs, measured="risk" in given
        )

    def _answer(
        self, answer: Callable[..., xr.DataArray], at: At, measured: bool = False, **given: Any
    ) -> Values:
        model = self._at(at)
        found = answer(model, *(self._argument(v, name) for name, v in given.items()))
        return self._layout.result(found, answer.__name__, provenance(model), measured)


def _answers(predictive: bool) -> ModuleType:
    if not isinstance(predictive, bool | np.bool_):
        raise ValueError(f"predictive must be True or False, not {predictive!r}.")
    return averages if predictive else levels


def _provenance(model: Model, predictive: bool) -> dict[str, Any]:
    return provenance(model) | ({"estimate": "predictive"} if predictive else {})
