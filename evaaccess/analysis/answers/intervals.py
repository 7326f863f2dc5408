"""Intervals for a model's answers and parameters."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from evaaccess.analysis.answers.levels import as_columns, baseline, check_periods, check_values
from evaaccess.analysis.batching import Batch, Dims
from evaaccess.analysis.errors import warn
from evaaccess.analysis.fit.model import Model, Point
from evaaccess.analysis.fit.structures import Nonstationary
from evaaccess.analysis.progress import Progress, progress_bar
from evaaccess.core.arrays import Mask
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals import Request

PARAMETER = "parameter"

_ROUNDING = 1e-9
_OFF_CENTRE = {
    "jackknife": "It is centred on the estimate less a bias correction, which is wild where the "
    "estimate hangs on a few values or does not vary smoothly with them",
    "monte_carlo": "It is centred on the mean of fits to simulated samples, and this estimator is "
    "biased here",
    "bootstrap": "Most fits to the resampled values fall on one side of the estimate, as they do "
    "where it hangs on the sample's ends",
    "parametric": "Most fits to simulated samples fall on one side of the estimate, as this "
    "estimator is biased here, and the interval repeats that bias",
}


def request_for(
    model: Model,
    level: float = 0.95,
    method: str | None = None,
    seed: int = 0,
    samples: int | None = None,
) -> Request:
    """Check what was asked for, and settle which method will really be used."""
    return model.structure.request(model.recipe, method, level=level, seed=seed, samples=samples)


def level_interval(
    model: Model, period: xr.DataArray, request: Request, annual: bool = False
) -> xr.Dataset:
    if len(model.own_dims(period)) != period.ndim:
        raise ValueError("An interval takes the same periods for every sample. Give a list.")
    check_periods(model, period, annual)
    periods = period.values.astype(float).ravel()
    find = model.structure.level_interval
    return _interval(
        model,
        request,
        lambda f, b, bar: find(f, b, request, periods, annual, bar),
        {"period": period},
    )


def period_interval(
    model: Model, value: xr.DataArray, request: Request, annual: bool = False
) -> xr.Dataset:
    check_values(model, value)
    find = model.structure.period_interval
    return _interval(
        model,
        request,
        lambda f, b, bar: find(f, b, request, as_columns(b["value"]), annual, bar),
        {"value": value.astype(float)},
    )


def parameter_interval(model: Model, request: Request) -> xr.Dataset:
    names = [str(name) for name in model.params.data_vars]
    find = model.structure.parameter_interval
    return _interval(
        model,
        request,
        lambda f, b, bar: find(f, b, request, bar),
        {"names": xr.DataArray(names, coords={PARAMETER: names})},
    )


def ratio_interval(
    model: Model, value: xr.DataArray, versus: Point, request: Request
) -> xr.Dataset:
    check_values(model, value)
    arguments = {"value": value.astype(float)} | baseline(model, versus)
    structure = model.structure
    if not isinstance(structure, Nonstationary):
        raise ValueError("This needs a fit with covariates. Give covariates= to fit().")
    return _interval(
        model,
        request,
        lambda f, b, bar: structure.ratio_interval(f, b, request, as_columns(b["value"])),
        arguments,
    )


def outside(found: Batch | xr.Dataset) -> Mask:
    """Marks the estimates that lie outside their own intervals."""
    estimate, lower, upper = (np.asarray(found[name]) for name in ("estimate", "lower", "upper"))
    slack = np.where(np.isfinite(estimate), _ROUNDING * np.abs(estimate), 0)
    beyond: Mask = (estimate + slack < lower) | (estimate - slack > upper)
    return beyond


def why_outside(request: Request) -> str:
    """The cause and the cure."""
    if request.method == "credible":
        return "The estimate is that of the parameters' medians. Trust the interval before it."
    if request.method in _OFF_CENTRE:
        cure = "Use the default interval, or another estimator."
        return f"{_OFF_CENTRE[request.method]}. {cure}"
    return (
        "The interval allows for the estimator's bias, which here is larger than the interval "
        "reaches. Trust the interval before the estimate, or use a higher level or another "
        "estimator."
    )


def _watched(
    work: Callable[[Any, Batch], Batch], request: Request
) -> Callable[[Any, Batch], Batch]:
    """Warn as the bounds are found, which for lazy data is when they are computed."""

    def watched(fits: Any, batch: Batch) -> Batch:
        found = work(fits, batch)
        if (stray := outside(found)).any():
            which = "its own estimate" if stray.size == 1 else "some of its own estimates"
            warn(f"The {request.method} interval does not hold {which}. {why_outside(request)}")
        return found

    return watched


def _interval(
    model: Model,
    request: Request,
    find: Callable[[Fitted, Batch, Progress | None], Batch],
    arguments: Mapping[str, xr.DataArray],
) -> xr.Dataset:
    outputs = _outputs(model, request, arguments)
    with progress_bar(f"{request.method} intervals", wanted=not model.lazy) as bar:
        work = _watched(lambda f, batch: find(f, batch, bar), request)
        found = model.apply_to_estimates(work, outputs, arguments)
    return found.assign_attrs(_provenance(request))


def _outputs(
    model: Model, request: Request, arguments: Mapping[str, xr.DataArray]
) -> dict[str, Dims]:
    names = model.structure.columns(request)
    return dict.fromkeys(names, model.own_dims(*arguments.values()))


def _provenance(request: Request) -> dict[str, Any]:
    samples = {} if request.samples is None else {"samples": request.samples}
    return {
        "interval_method": request.method,
        "level": request.level,
        "seed": request.seed,
    } | samples
