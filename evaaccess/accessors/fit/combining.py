"""A fit's classes, or the times of its covariates, together."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.accessors.fit.levels import FitLevels
from evaaccess.accessors.fit.state import At
from evaaccess.accessors.layouts.layout import Layout
from evaaccess.accessors.layouts.pandas_layouts import SAMPLE, Many, One
from evaaccess.accessors.layouts.result_types import Values
from evaaccess.accessors.layouts.xarray_layouts import VARIABLE, Grid, Variables
from evaaccess.accessors.options.calls import as_code
from evaaccess.analysis.answers import combining
from evaaccess.analysis.fit.description import provenance
from evaaccess.analysis.fit.explanations import announce
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.fit.structures.combined import PART
from evaaccess.analysis.record.record import NAME, UNITS
from evaaccess.analysis.record.units import one_unit
from evaaccess.analysis.sample.classes import CLASSES
from evaaccess.analysis.sample.extremes import VALUE


class FitCombining(FitLevels):
    def combined(self, dim: Hashable = None, *, at: At = None, independent: bool = False) -> Self:
        """The fit of all sectors, seasons or kinds of storm together.

        Their hazards add up. For a fit with covariates and no classes, it is that of all the times
        of the record together: with seasonal covariates, the all-year answer.

        Parameters
        ----------
        dim : name
            The dim, or the level of the labels, that holds the classes, where that is unclear.
        at : dict
            Covariates to hold at one value. With classes, that is all of them.
        independent : bool
            Vouches that the samples are independent kinds of event at one place, where their
            times cannot show it: the annual maxima of cyclones and of other storms, say.

        Returns
        -------
        Fit
            For peaks, its `threshold` is the highest of the parts', as it knows nothing below.

        Raises
        ------
        FitError
            If a class has no estimate. Of many samples, such a one gives NaN and its status.

        Examples
        --------
        >>> winds = pd.DataFrame({"gales": chattanooga, "squalls": chattanooga})
        >>> both = winds.eva.fit("gumbel").combined(independent=True)
        >>> round(both.return_level(50), 1)
        80.3
        """
        model, layout, point = self._model, self._layout, self._point(at)
        if model.terms and dim is None and CLASSES not in model.data and not independent:
            joined = combining.all_times(model, point)
        else:
            if any(array.ndim for array in (point or {}).values()) and isinstance(layout, Many):
                raise ValueError("With classes, at= takes one value of each covariate.")
            model, by, layout = _along_parts(model, layout, dim)
            joined = combining.all_classes(model, by, point, independent)
        if isinstance(layout, Grid):
            layout = layout.for_samples(joined.status)
        given = {"dim": dim, "at": at, "independent": independent or None}
        code = ", ".join(f"{k}={as_code(value)}" for k, value in given.items() if value is not None)
        announce(joined)
        return type(self)(replace(joined, call=f"{model.call}.combined({code})"), layout)

    def shares(self, period: Any, *, annual: bool = False) -> Values:
        """Each class's share of the risk that the combined level is passed.

        Parameters
        ----------
        period, annual
            As for `return_level`.

        Returns
        -------
        Series, DataFrame or DataArray
            By class. The shares add up to 1.

        Examples
        --------
        >>> winds = pd.DataFrame({"gales": chattanooga, "squalls": chattanooga})
        >>> winds.eva.fit("gumbel").combined(independent=True).shares(50).to_dict()
        {'gales': 0.5, 'squalls': 0.5}
        """
        found = combining.shares(self._model, self._periods(period), annual)
        return self._layout.result(found, "share", provenance(self._model))

    def class_levels(self, period: Any, *, annual: bool = False) -> Values:
        """A level for each class, such that one or other is passed once in `period` years.

        Each class takes an equal share of the risk: of eight sectors, its own 800-year level.

        Parameters
        ----------
        period, annual
            As for `return_level`.

        Returns
        -------
        Series, DataFrame or DataArray
            By class.

        Examples
        --------
        >>> winds = pd.DataFrame({"gales": chattanooga, "squalls": chattanooga})
        >>> winds.eva.fit("gumbel").combined(independent=True).class_levels(50).round(1).to_dict()
        {'gales': 80.3, 'squalls': 80.3}
        """
        found = combining.class_levels(self._model, self._periods(period), annual)
        attrs = provenance(self._model)
        return self._layout.result(found, "class_level", attrs, measured=True)


def _along_parts(model: Model, layout: Layout, dim: Hashable) -> tuple[Model, str, Layout]:
    """The model with its classes along PART, their name, and the layout of what is left."""
    data = model.data
    names = list(layout.labels.names if isinstance(layout, Many) else model.sample_dims)
    if not names:
        raise ValueError(
            "This fit is of one sample, so there is nothing to combine. Fit with classes=, or with "
            'seasonal covariates such as covariates={"scale": "season", "rate": "season"}.'
        )
    marked = data[CLASSES].attrs["along"] if CLASSES in data else None
    if dim is None and (len(names) == 1 or marked in names):
        dim = marked if marked in names else names[0]
    elif dim not in names or dim is None:
        raise ValueError(
            f"Say which of {', '.join(map(repr, names))} holds the classes, with dim=."
        )
    by = str(dim or "class")
    if marked == SAMPLE:
        data = data.assign({CLASSES: data[CLASSES].assign_attrs(along=by)})
    if not isinstance(layout, Many):
        if dim == VARIABLE and isinstance(layout, Variables):
            unit = one_unit(data[UNITS].values.tolist(), "variables")
            layout = layout.as_one(unit)
            data = data.assign({VALUE: model.values.assign_attrs(layout.attrs)})
        own = [name for name, c in data.coords.items() if dim in c.dims]
        data = data.drop_vars(own).rename_dims({dim: PART}).assign_coords({PART: data[dim].values})
        return model.with_data(data), by, layout
    rows = pd.Series(np.arange(len(layout.labels)), layout.labels)
    places = rows.unstack(names.index(dim), sort=False) if len(names) > 1 else rows.to_frame().T
    if places.isna().any(axis=None):
        raise ValueError(f"Some samples lack a {by} that others have. Fit with classes=, not by=.")
    units = [one_unit(row, "columns") for row in data[UNITS].values[places.to_numpy()].tolist()]
    data = data.drop_vars([NAME, UNITS]).isel(
        {SAMPLE: xr.Variable((SAMPLE, PART), places.to_numpy())}
    )
    texts = [", ".join(map(str, x)) if isinstance(x, tuple) else str(x) for x in places.index]
    labels = np.asarray(places.columns)
    labels = labels.astype(str) if labels.dtype == object else labels
    data = data.assign_coords({PART: labels, UNITS: (SAMPLE, units), NAME: (SAMPLE, texts)})
    if len(names) > 1:
        return model.with_data(data), by, Many(places.index, layout.zone)
    name = model.values.attrs.get("name")
    one = data.isel({SAMPLE: 0}).assign_coords({NAME: name or ""})
    return model.with_data(one), by, One(name, layout.zone)
