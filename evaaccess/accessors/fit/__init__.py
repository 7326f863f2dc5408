"""`Fit`: a thin pairing of a labelled model with the way back to the caller's types."""

from __future__ import annotations

from dataclasses import replace
from html import escape
from os import PathLike
from typing import Any

import xarray as xr

from evaaccess.accessors.fit.combining import FitCombining
from evaaccess.accessors.fit.presentation import FitPresentation
from evaaccess.accessors.fit.regional import FitRegional
from evaaccess.accessors.fit.uncertainty import FitUncertainty
from evaaccess.accessors.layouts.result_types import Fields, Frozen
from evaaccess.accessors.options.calls import as_code
from evaaccess.analysis.fit import conversions, description, storage
from evaaccess.analysis.fit.explanations import announce, left_out


class Fit(FitCombining, FitRegional, FitUncertainty, FitPresentation):
    """A distribution fitted to one sample or to many. Get one from ``.eva.fit``.

    It is immutable, and answers in the types of what was fitted: numbers for one sample, Series
    and DataFrames for a table, DataArrays and Datasets for xarray.

    Examples
    --------
    >>> fit = evaaccess.fit(chattanooga, "gumbel", "blue")
    >>> fit.params.round(2).to_dict()
    {'loc': 47.76, 'scale': 7.09}
    """

    def summary(self) -> Fields:
        """What was fitted and how, the status, the parameters and the log-likelihood.

        "harris" and "clue" add the mode, the dispersion, α, the characteristic product and the
        weighted residual standard deviation.

        Returns
        -------
        Series, DataFrame or Dataset

        Examples
        --------
        >>> evaaccess.fit(chattanooga, "gumbel").summary()[["method", "n"]].tolist()
        ['blue', 21]
        """
        model, attrs = self._model, description.provenance(self._model)
        table: Any = self._layout.fields(description.figures(model), attrs)
        status: Any = self.status
        if isinstance(table, xr.Dataset):
            return table.assign(status=status.variable)
        words = {name: attrs[name] for name in ("distribution", "method", "sample")}
        order = [*words, "status", *table.keys()]
        remarks = {
            "left_out": left_out(model) if model.single else "",
            "prior": attrs.get("prior", ""),
            "convention": attrs.get("convention", ""),
        }
        words |= {"status": status} | remarks
        table = table.astype(object) if table.ndim == 1 else table
        for name, value in (words | {"n": self.n}).items():
            table[name] = value
        shown: Fields = table[order + [name for name, text in remarks.items() if text]]
        return shown

    def params_as(self, tool: str, *, at: Any = None) -> Fields:
        """The parameters as "scipy" or "mike" has them. Both give the GEV's shape the other sign.

        For minima of a mirrored family, MIKE's are those of −x. With `power`, both are those of
        the raised values.

        Parameters
        ----------
        tool : {"scipy", "mike"}
        at : dict
            As for `return_level`.

        Returns
        -------
        Series, DataFrame or Dataset

        Examples
        --------
        >>> list(evaaccess.fit(chattanooga, "gev").params_as("scipy").index)
        ['c', 'loc', 'scale']
        """
        model = self._at(at)
        raised = "" if model.recipe.power == 1 else f", of x^{model.recipe.power:g}"
        return self._layout.fields(
            conversions.params_as(model, tool), {"convention": tool + raised}
        )

    def to_scipy(self, *, at: Any = None) -> Frozen:
        """The distribution of one event, frozen in `scipy.stats`. Raises where SciPy has none.

        Parameters
        ----------
        at : dict
            As for `return_level`.

        Returns
        -------
        frozen SciPy distribution

        Examples
        --------
        >>> print(evaaccess.fit(chattanooga, "gumbel").to_scipy().isf(1 / 50).round(1))
        75.4
        """
        frozen: Frozen = conversions.to_scipy(self._at(at))
        return frozen

    def sel(self, label: Any = None, /, **indexers: Any) -> Fit:
        """The fit of some of the samples: ``fit.sel("lyon")``, or ``fit.sel(lat=48.5, lon=2.25)``.

        Parameters
        ----------
        label
            A table's sample, or a list of them.
        **indexers
            For xarray, the arguments of `DataArray.sel`, such as ``method="nearest"``.

        Returns
        -------
        Fit

        Examples
        --------
        >>> pd.DataFrame({"source": flow, "mouth": 2 * flow}).eva.fit().sel("mouth").n
        30
        """
        data, layout = self._layout.select(self._model.data, label, indexers)
        given = [] if label is None else [as_code(label)]
        given += [f"{name}={as_code(value)}" for name, value in indexers.items()]
        call = f"{self._model.call}.sel({', '.join(given)})"
        return Fit(replace(self._model, data=data, call=call), layout)

    def compute(self, **dask_options: Any) -> Fit:
        """A lazy fit, done and held in memory, so that later answers do not fit again.

        Parameters
        ----------
        **dask_options
            As for `dask.compute`.

        Returns
        -------
        Fit

        Examples
        --------
        >>> lazy = flow.to_xarray().chunk(time=3650).eva.fit()
        >>> lazy.compute().return_level(100).chunks is None
        True
        """
        model = self._model.with_data(self._model.data.compute(**dask_options))
        if self._model.lazy:
            announce(model)
        return Fit(model, self._layout)

    def persist(self, **dask_options: Any) -> Fit:
        """Like `compute`, but the fit stays lazy, and is held by the workers.

        Parameters
        ----------
        **dask_options
            As for `dask.compute`.

        Returns
        -------
        Fit

        Examples
        --------
        >>> lazy = flow.to_xarray().chunk(time=3650).eva.fit()
        >>> lazy.persist().return_level(100).chunks is None
        False
        """
        return Fit(self._model.with_data(self._model.data.persist(**dask_options)), self._layout)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the fit and its sample to a ``.nc`` file or a ``.zarr`` store, for `load`.

        Parameters
        ----------
        path : str or Path
            An old file is replaced only once the new one is whole.

        Returns
        -------
        None

        Examples
        --------
        >>> evaaccess.fit(chattanooga, "gumbel").save(folder / "winds.nc")
        """
        storage.save(self._model, self._layout.to_json(), path)

    def __repr__(self) -> str:
        return description.as_text(self._model)

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap">{escape(repr(self))}</pre>'
