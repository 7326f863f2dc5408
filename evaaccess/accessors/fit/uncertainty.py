"""How sure a fit is, and how well it fits."""

from __future__ import annotations

from typing import Any

import pandas as pd
import xarray as xr

from evaaccess.accessors.fit.levels import FitLevels
from evaaccess.accessors.fit.state import At
from evaaccess.accessors.layouts.result_types import Fields, Table, Values
from evaaccess.analysis.answers import comparison, intervals, levels, predictive
from evaaccess.analysis.answers.combining import warn_of_separate_levels
from evaaccess.analysis.errors import warn
from evaaccess.analysis.fit.description import provenance
from evaaccess.analysis.fit.model import Model

_IN_UNITS = ("estimate", "lower", "upper", "mean", "se")


class FitUncertainty(FitLevels):
    def interval(
        self,
        period: Any,
        level: float = 0.95,
        method: str | None = None,
        seed: int = 0,
        *,
        samples: int | None = None,
        annual: bool = False,
        at: At = None,
    ) -> Table:
        """Return levels with their confidence intervals.

        Parameters
        ----------
        period, annual, at
            As for `return_level`.
        level : float
            The confidence level.
        method : str
            "calibrated" (the default), "modified_profile", "profile", "delta", "monte_carlo",
            "jackknife", "bootstrap" or "parametric". With covariates the default is
            "modified_profile".
        seed : int
            The same seed gives the same answer.
        samples : int
            The number of draws, for the methods that draw.

        Returns
        -------
        DataFrame or Dataset
            `estimate`, `lower` and `upper`; `mean` and `se` for "monte_carlo" and "jackknife".
            An unbounded side is infinite. ``attrs["interval_method"]`` names the method used.
            The number of failed draws is ``attrs["failed"]`` of a DataFrame, and the variable
            `failed` of a Dataset.

        Examples
        --------
        >>> evaaccess.fit(chattanooga, "gumbel").interval([10, 50]).round(-1)
                       estimate  lower  upper
        return_period
        10                 60.0   60.0   70.0
        50                 80.0   70.0   90.0
        """
        model = self._at(at)
        request = intervals.request_for(model, level, method, seed, samples)
        found = intervals.level_interval(model, self._periods(period), request, annual)
        warn_of_separate_levels(model)
        return self._bounds(model, found, _IN_UNITS)

    def period_interval(
        self,
        value: Any,
        level: float = 0.95,
        method: str | None = None,
        seed: int = 0,
        *,
        samples: int | None = None,
        annual: bool = False,
        at: At = None,
    ) -> Table:
        """The return period of `value`, with its interval.

        Parameters
        ----------
        value : number, list of numbers, or one for each sample
        level, method, seed, samples, annual, at
            As for `interval`.

        Returns
        -------
        DataFrame or Dataset
            With the columns of `interval`.

        Examples
        --------
        >>> evaaccess.fit(chattanooga, "gumbel").period_interval(67)["estimate"].round(1).tolist()
        [15.6]
        """
        model, values = self._at(at), self._argument(value, "value")
        request = intervals.request_for(model, level, method, seed, samples)
        return self._bounds(model, intervals.period_interval(model, values, request, annual))

    def param_interval(
        self,
        level: float = 0.95,
        method: str | None = None,
        seed: int = 0,
        *,
        samples: int | None = None,
    ) -> Table:
        """The parameters with their intervals, a row each.

        Parameters
        ----------
        level, method, seed, samples
            As for `interval`.

        Returns
        -------
        DataFrame or Dataset
            With the columns of `interval`.

        Examples
        --------
        >>> list(evaaccess.fit(chattanooga, "gumbel").param_interval().index)
        ['loc', 'scale']
        """
        request = intervals.request_for(self._model, level, method, seed, samples)
        return self._bounds(self._model, intervals.parameter_interval(self._model, request))

    def ratio_interval(
        self, value: Any, at: At, versus: At, level: float = 0.95, method: str | None = None
    ) -> Table:
        """The `probability_ratio` with its interval.

        Parameters
        ----------
        value, at, versus
            As for `probability_ratio`.
        level, method
            As for `interval`.

        Returns
        -------
        DataFrame or Dataset
            With the columns of `interval`.

        Examples
        --------
        >>> fit = warming.eva.fit("gumbel", column="tmax", covariates={"loc": "gmst"})
        >>> list(fit.ratio_interval(38, at={"gmst": 1.2}, versus={"gmst": 0}))
        ['estimate', 'lower', 'upper']
        """
        model, values = self._at(at), self._argument(value, "value")
        request = intervals.request_for(model, level, method)
        baseline = self._point(versus, "versus") or {}
        return self._bounds(model, intervals.ratio_interval(model, values, baseline, request))

    def draws(self, count: int = 1000, seed: int = 0) -> Table:
        """Parameters that the record leaves possible, to carry into a model of your own.

        They are the posterior's for "bayes" and with covariates, and else those behind the
        calibrated interval. Keep one draw for the whole of a simulated life. Samples are drawn
        each for itself: a draw says nothing of how their errors go together.

        Parameters
        ----------
        count : int
            How many. Each has the same weight.
        seed : int
            The same seed gives the same draws.

        Returns
        -------
        DataFrame or Dataset
            A row a draw, with the columns of `params`, and `rate` for peaks.

        Examples
        --------
        >>> evaaccess.fit(chattanooga, "gumbel").draws(1000).median().round().to_dict()
        {'loc': 48.0, 'scale': 7.0}
        """
        found = predictive.draws(self._model, count, seed)
        table: pd.DataFrame | xr.Dataset = self._layout.table(found, provenance(self._model))
        return table

    def standard_error(self, period: Any, *, annual: bool = False) -> Values:
        """The standard error of a return level, from the exact variances of Lieblein's methods.

        Parameters
        ----------
        period, annual
            As for `return_level`.

        Returns
        -------
        float, Series, DataFrame or DataArray
            In the data's units.

        Examples
        --------
        >>> round(evaaccess.fit(chattanooga, "gumbel").standard_error(50))
        6
        """
        errors = levels.standard_error(self._model, self._periods(period), annual)
        return self._layout.result(errors, "standard_error", provenance(self._model), measured=True)

    def gof(self, *, positions: Any = "median", samples: int = 0, seed: int = 0) -> Table:
        """Goodness of fit: a row a criterion, with `statistic` and `p_value`.

        The tables behind the p-values assume known parameters, so they are too kind, as
        `p_value_from` says. With ``samples=1000``, those of `ks`, `ad` and `ppcc` come from
        simulation, and are true.
        The last rows are for printed tables: Stephens's `ks_modified`, and χ²'s number of classes
        and degrees of freedom, `chi2_classes` and `chi2_df`.

        Parameters
        ----------
        positions : str or (A, B)
            The plotting positions for `slsc` and `ppcc`.
        samples, seed : int
            The number of simulated samples, and their seed.

        Returns
        -------
        DataFrame or Dataset

        Examples
        --------
        >>> list(evaaccess.fit(chattanooga, "gumbel").gof().index)
        ['chi2', 'ks', 'slsc', 'slsc2', 'slsc3', 'ppcc', 'ppcc2', 'loglik', 'ad', 'aic', ...]
        """
        table = comparison.goodness_of_fit(self._model, positions, samples, seed)
        return self._layout.table(table, provenance(self._model))

    def likelihood_ratio(self) -> Fields:
        """The test of a fit with covariates against one without: `statistic`, `df`, `p_value`.

        Returns
        -------
        Series, DataFrame or Dataset

        Examples
        --------
        >>> fit = warming.eva.fit("gumbel", column="tmax", covariates={"loc": "gmst"})
        >>> print(fit.likelihood_ratio()["df"])
        1.0
        """
        return self._layout.fields(levels.likelihood_ratio(self._model), provenance(self._model))

    def _bounds(self, model: Model, found: xr.Dataset, measured: tuple[str, ...] = ()) -> Table:
        table = self._layout.table(found, provenance(model) | found.attrs, measured)
        if not isinstance(table, xr.Dataset):
            failed = table.pop("failed")
            table.attrs["failed"] = int(failed.fillna(0).max())
            if (table["estimate"].notna() & table[["lower", "upper"]].isna().any(axis=1)).any():
                warn("Some bounds were not found, and are NaN. Try another method=.")
        return table
