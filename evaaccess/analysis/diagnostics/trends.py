"""Where a fit with covariates is looked at, and its levels along one of them."""

from __future__ import annotations

import numpy as np
import xarray as xr

from evaaccess.analysis.diagnostics.view import PERIOD, View
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.sample.extremes import EXTREME, covariate_key

ALONG = "along_covariate"

_POINTS = 21


def held(model: Model) -> Model:
    """The model at its point or, if it has none, at the mean of each covariate."""
    if not model.terms or model.point:
        return model
    return model.at({name: observed(model, name).mean(EXTREME) for name in model.terms.names})


def observed(model: Model, name: str) -> xr.DataArray:
    """A covariate beside each value, and NaN beside none."""
    return model.data[covariate_key(name)].where(model.values.notnull())


def chosen(model: Model, view: View) -> str:
    if not model.terms:
        raise ValueError("This plot needs a fit with covariates. Give covariates= to fit().")
    if view.covariate not in (None, *model.terms.names):
        raise ValueError(
            f"There is no covariate {view.covariate!r}. Use one of: {', '.join(model.terms.names)}."
        )
    return view.covariate or model.terms.names[0]


def levels_along(model: Model, view: View, periods: tuple[float, ...]) -> xr.Dataset:
    """`View.levels` by ALONG and PERIOD, over the covariate's range and out to its point."""
    name, point = chosen(model, view), dict(held(model).point or {})
    reached = np.append(observed(model, name).values, float(point[name]))
    values = np.linspace(np.nanmin(reached), np.nanmax(reached), _POINTS)
    point[name] = xr.DataArray(values, dims=ALONG)
    found = view.levels(model.at(point), periods)
    return found.assign_coords({ALONG: values}).transpose(ALONG, PERIOD)


def where(model: Model, without: str | None = None) -> str:
    """Such as "gmst = 1.28"; empty without covariates."""
    return ", ".join(
        f"{name} by sample" if at.ndim else f"{name} = {float(at):.5g}"
        for name, at in (model.point or {}).items()
        if name != without
    )
