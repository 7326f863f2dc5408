"""A fit's levels, periods, risks and probabilities."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import xarray as xr

from evaaccess.accessors.fit.state import At, FitState
from evaaccess.analysis.answers import levels
from evaaccess.analysis.fit.description import provenance


class FitLevels(FitState):
    def return_level(self, period: Any, *, annual: bool = False, at: At = None) -> Any:
        """The level that is passed once in `period` years, on average.

        Parameters
        ----------
        period : number or list of numbers
            In years; in blocks where those are undated.
        annual : bool
            For peaks, read `period` as that of the annual maximum.
        at : dict
            The value of each covariate, for a fit that has any. A list gives a level for each.

        Examples
        --------
        >>> fit = evaaccess.fit(chattanooga, "gumbel")
        >>> round(fit.return_level(50), 1)
        75.4
        """
        model, periods = self._at(at), self._periods(period)
        found = levels.return_level(model, periods, annual)
        result = self._layout.result(found, "return_level", provenance(model), measured=True)
        return self._layout.by_variable(result)

    def return_period(self, value: Any, *, annual: bool = False, at: At = None) -> Any:
        """The mean time between events more extreme than `value`; infinite past the range.

        `value` is a number, a list, or one for each sample (a Series or a DataArray).

        Examples
        --------
        >>> round(evaaccess.fit(chattanooga, "gumbel").return_period(67), 1)
        15.6
        """
        model = self._at(at)
        periods = levels.return_period(model, self._argument(value, "value"), annual)
        attrs = provenance(model) | {"units": model.sampling.unit}
        return self._layout.by_variable(self._layout.result(periods, "return_period", attrs))

    def risk(self, value: Any, years: Any, *, at: At = None) -> Any:
        """The chance that `value` is passed at least once in `years`.

        Covariates are held `at` the same values for all those years.

        Examples
        --------
        >>> fit = evaaccess.fit(chattanooga, "gumbel")
        >>> round(fit.risk(fit.return_level(50), years=50), 3)
        0.636
        """
        return self._answer(levels.risk, at, value=value, years=years)

    def design_level(self, risk: Any, years: Any, *, at: At = None) -> Any:
        """The level that has the chance `risk` of being passed in `years`: see `risk`.

        Examples
        --------
        >>> round(evaaccess.fit(chattanooga, "gumbel").design_level(0.1, years=50), 1)
        91.4
        """
        return self._answer(levels.design_level, at, measured=True, risk=risk, years=years)

    def cdf(self, value: Any, *, at: At = None) -> Any:
        """The probability that one event is at most `value`."""
        return self._answer(levels.cdf, at, value=value)

    def sf(self, value: Any, *, at: At = None) -> Any:
        """The probability that one event is above `value`, with all its digits in the far tail."""
        return self._answer(levels.sf, at, value=value)

    def pdf(self, value: Any, *, at: At = None) -> Any:
        """The density of one event, in the data's units."""
        return self._answer(levels.pdf, at, value=value)

    def quantile(self, probability: Any, *, at: At = None) -> Any:
        """The inverse of `cdf`."""
        return self._answer(levels.quantile, at, measured=True, probability=probability)

    def expected_peak(self, epochs: Any = 1, *, at: At = None) -> Any:
        """The mean peak of a duration `epochs` times that of one block.

        Examples
        --------
        >>> round(evaaccess.fit(chattanooga, "gumbel").expected_peak(epochs=10), 1)
        68.2
        """
        return self._answer(levels.expected_peak, at, measured=True, epochs=epochs)

    def peak_quantile(self, probability: Any, epochs: Any = 1, *, at: At = None) -> Any:
        """The level that the peak of `epochs` blocks does not pass, with this probability.

        For minima, that is the level which the lowest value stays above.
        """
        arguments = {"probability": probability, "epochs": epochs}
        return self._answer(levels.peak_quantile, at, measured=True, **arguments)

    def probability_ratio(self, value: Any, at: At, versus: At) -> Any:
        """How many times as likely `value` is to be passed `at` some covariates as `versus` others.

        Infinite where it is impossible at `versus`.
        """
        model, values = self._at(at), self._argument(value, "value")
        ratio = levels.probability_ratio(model, values, self._point(versus, "versus") or {})
        return self._layout.result(ratio, "probability_ratio", provenance(model))

    def _periods(self, period: Any) -> xr.DataArray:
        periods = self._layout.argument(period, "return_period")
        if "return_period" in periods.coords:
            periods["return_period"].attrs["units"] = self._model.sampling.unit
        return periods

    def _answer(
        self, answer: Callable[..., xr.DataArray], at: At, measured: bool = False, **given: Any
    ) -> Any:
        model = self._at(at)
        found = answer(model, *(self._argument(v, name) for name, v in given.items()))
        return self._layout.result(found, answer.__name__, provenance(model), measured)
