"""The covariates that a fit is asked at: their units, and by `along=` their path over a life."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.accessors.layouts.layout import Layout, refuse_times
from evaaccess.accessors.layouts.pandas_layouts import SAMPLE, Many
from evaaccess.analysis.answers.predictive import LIFE
from evaaccess.analysis.errors import warn
from evaaccess.analysis.fit.model import Model, Point
from evaaccess.analysis.record.record import units_of
from evaaccess.analysis.record.units import bare, in_units, same_unit
from evaaccess.analysis.sample.extremes import covariate_key
from evaaccess.core.processes.changing_peaks import THRESHOLD

Along = Mapping[str, Any] | pd.DataFrame | xr.Dataset | None


def read_paths(along: Along, model: Model, layout: Layout) -> tuple[Point, int]:
    """Each covariate's path along the dim LIFE, and their one length."""
    if not model.terms:
        raise ValueError("along= sets covariates, but this fit has none. Use years= in its place.")
    if not isinstance(along, Mapping | pd.DataFrame) or not len(along.keys()):
        raise ValueError(
            f'along must be a dict, such as {{"gmst": [1.2, 1.3, 1.4]}}, not {along!r}.'
        )
    paths, calendars = {}, set()
    for key, given in along.items():
        name = str(key)
        paths[name], labels = _path(name, as_fitted(name, given, model), model, layout)
        calendars |= _years(name, labels)
    lengths = {path.sizes[LIFE] for path in paths.values()}
    if len(lengths) > 1 or len(calendars) > 1:
        raise ValueError("The paths of along= cover different years. Give each the same ones.")
    return paths, lengths.pop()


def as_fitted(name: str, given: Any, model: Model) -> Any:
    """As plain numbers. Only a threshold is converted, since 1 K may be an anomaly of 1 °C."""
    if name == THRESHOLD:
        return in_units(given, units_of(model.values), name)
    numbers, unit = bare(given)
    fitted = bare(model.data.variables.get(covariate_key(name)))[1]
    if unit and fitted and not same_unit(unit, fitted):
        warn(
            f"{name} is given in {unit}, and was fitted in {fitted}. It was used as a bare number. "
            'Convert it; or if that is done, correct attrs["units"].'
        )
    return numbers


def _path(name: str, given: Any, model: Model, layout: Layout) -> tuple[xr.DataArray, Any]:
    """With the labels of its years, if it has any."""
    refuse_times(given, f"The path of {name!r}")
    labels = given.index if isinstance(given, pd.Series | pd.DataFrame) else None
    if isinstance(given, xr.DataArray):
        own = [dim for dim in given.dims if dim not in model.sample_dims]
        if len(own) != 1:
            raise ValueError(
                f"The path of {name!r} needs one dim of years beside the samples', but has "
                f"{own or 'none'}. Select one scenario at a time, or use at= for a fixed value."
            )
        labels = given.indexes.get(own[0])
        path = given.drop_vars(own, errors="ignore").rename({own[0]: LIFE})
        path = layout.argument(path, name) if path.ndim > 1 else path.reset_coords(drop=True)
    elif isinstance(given, pd.DataFrame) and isinstance(layout, Many):
        places = layout.per_sample({label: i for i, label in enumerate(given)}, f"along[{name!r}]")
        path = xr.DataArray(given.to_numpy(float)[:, places.astype(int)], dims=(LIFE, SAMPLE))
    else:
        values = Layout.argument(layout, given, f"The path of {name!r}").values
        if not values.ndim:
            raise ValueError(
                f"The path of {name!r} is one number. Give one for each year, or use at=."
            )
        path = xr.DataArray(values, dims=LIFE)
    if not path.sizes[LIFE] or (path.ndim == 1 and not np.isfinite(path.values).all()):
        raise ValueError(f"The path of {name!r} lacks values. Give one for each year of the life.")
    return path.astype(float), labels


def _years(name: str, labels: Any) -> set[int]:
    """The first year, if the labels tell it. They must not skip or repeat any."""
    if labels is None or (isinstance(labels, pd.RangeIndex) and labels.start == 0):
        return set()
    years = np.asarray(getattr(labels, "year", labels))
    if years.dtype.kind not in "iuf":
        return set()
    if (np.abs(np.diff(np.sort(years)) - 1) > 1e-6).any():
        raise ValueError(
            f"The path of {name!r} does not go year by year. Resample or interpolate it, so that "
            "it has one value for each year of the life."
        )
    return {int(years.min())}
