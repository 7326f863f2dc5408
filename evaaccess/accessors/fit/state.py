"""What a fit is: its model, and the way back to the caller's types."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.accessors.fit.paths import as_fitted
from evaaccess.accessors.layouts.layout import Layout
from evaaccess.accessors.layouts.result_types import Fields, Statuses, Values
from evaaccess.analysis.fit import description
from evaaccess.analysis.fit.model import Model, Point
from evaaccess.analysis.record.record import units_of
from evaaccess.analysis.record.units import in_units

At = Mapping[str, Any] | None


@dataclass(frozen=True, eq=False, repr=False)
class FitState:
    _model: Model
    _layout: Layout

    @property
    def distribution(self) -> str:
        """The family's name.

        Returns
        -------
        str

        Examples
        --------
        >>> evaaccess.fit(chattanooga).distribution
        'gev'
        """
        return self._model.recipe.distribution

    @property
    def method(self) -> str:
        """The estimator's name.

        Returns
        -------
        str

        Examples
        --------
        >>> evaaccess.fit(chattanooga, "gumbel").method
        'blue'
        """
        return self._model.recipe.method

    @property
    def kind(self) -> str:
        """What was fitted: "maxima", "minima" or "peaks".

        Returns
        -------
        str

        Examples
        --------
        >>> flow.eva.fit(threshold=60).kind
        'peaks'
        """
        return self._model.sampling.kind

    @property
    def n(self) -> Values:
        """The number of values fitted.

        Returns
        -------
        int, Series or DataArray

        Examples
        --------
        >>> evaaccess.fit(chattanooga, "gumbel").n
        21
        """
        return self._layout.result(self._model.data["n"], "n", {})

    @property
    def threshold(self) -> Values | None:
        """The threshold of the peaks; None without one.

        Returns
        -------
        float, Series, DataArray or None

        Examples
        --------
        >>> fit = flow.eva.fit("gpd", threshold=60)
        >>> fit.threshold
        60.0
        """
        if not self._model.sampling.has_threshold:
            return None
        return self._layout.result(self._by_sample("threshold"), "threshold", {}, measured=True)

    @property
    def rate(self) -> Values | None:
        """Peaks per observed year, or hour of a short elapsed time; None for block extremes.

        Returns
        -------
        float, Series, DataArray or None

        Examples
        --------
        >>> round(flow.eva.fit("gpd", rate=3).rate)
        3
        """
        if self.kind != "peaks":
            return None
        units = f"1/{self._model.sampling.unit.removesuffix('s')}"
        return self._layout.result(self._by_sample("per_year"), "rate", {"units": units})

    @property
    def params(self) -> Fields:
        """The parameters. Write ``params["shape"]``, since ``.shape`` is pandas' own.

        The shape of the GEV and the GPD is Coles's ξ: positive is a heavy tail.

        Returns
        -------
        Series, DataFrame or Dataset

        Examples
        --------
        >>> evaaccess.fit(chattanooga, "gumbel").params.round(2).to_dict()
        {'loc': 47.76, 'scale': 7.09}
        """
        return self._layout.fields(self._model.params, description.provenance(self._model))

    @property
    def status(self) -> Statuses:
        """How each fit went: "ok", "suspect" and so on, or for xarray their codes.

        Returns
        -------
        str, Series or DataArray

        Examples
        --------
        >>> evaaccess.fit(chattanooga, "gumbel").status
        'ok'
        """
        return self._layout.status(self._model.status)

    @property
    def loglik(self) -> Values:
        """The log-likelihood in the data's units; −inf if a value is outside the fitted range.

        Returns
        -------
        float, Series or DataArray

        Examples
        --------
        >>> evaaccess.fit(chattanooga, "gumbel").loglik < 0
        True
        """
        return self._layout.result(self._model.loglik(), "loglik", {})

    @property
    def notes(self) -> tuple[str, ...]:
        """What was noticed about the sample and, for a single one, why it is not "ok".

        Returns
        -------
        tuple of str

        Examples
        --------
        >>> evaaccess.fit(chattanooga, "gumbel").notes
        ()
        """
        return description.notes(self._model)

    def _by_sample(self, name: str) -> xr.DataArray:
        status = self._model.status
        return self._model.data[name].broadcast_like(status).transpose(*status.dims)

    def _argument(self, given: Any, name: str) -> xr.DataArray:
        """A `value` is put in the data's units."""
        if name == "value":
            given = in_units(given, units_of(self._model.values), name)
        return self._layout.argument(given, name)

    def _point(self, at: At, option: str = "at") -> Point | None:
        if at is None:
            return None
        if not isinstance(at, Mapping):
            raise ValueError(f'{option} must be a dict, such as {{"gmst": 1.2}}, not {at!r}.')
        return {name: self._covariate(name, value) for name, value in at.items()}

    def _covariate(self, name: str, value: Any) -> xr.DataArray:
        value = as_fitted(name, value, self._model)
        if np.isscalar(value):
            return self._layout.per_sample(value, name)
        values = self._layout.argument(value, name)
        if isinstance(value, pd.Series) and values.dims == (name,):  # A table's columns pair up.
            return xr.DataArray(values.values, {value.index.name or "row": value.index})
        return values

    def _at(self, at: At) -> Model:
        return self._model.at(self._point(at))
