"""A model's parameters in the terms of other tools."""

from __future__ import annotations

from typing import Any

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.fit.structures import Combined, ZeroInflated
from evaaccess.core.arrays import Parameters
from evaaccess.core.fitted import Fitted
from evaaccess.core.recipe import Recipe

# SciPy's names for the distribution of -x, where it has one.
_MIRRORED_IN_SCIPY = {"gumbel_r": "gumbel_l", "weibull_min": "weibull_max"}


def params_as(model: Model, tool: str) -> xr.Dataset:
    tool = str(tool).lower()
    if tool not in ("scipy", "mike"):
        raise ValueError(f'params_as takes "scipy" or "mike", not {tool!r}.')
    if isinstance(model.structure, ZeroInflated):
        raise ValueError(
            "No other tool has a form for a fit with zero_inflated=. Use the fit's own cdf and "
            "quantile, or fit the positive values alone."
        )
    if isinstance(model.structure, Combined):
        raise ValueError(
            "No other tool has a form for a combined fit. Use its own cdf and quantile, or convert "
            "the fit that was combined."
        )
    recipe = model.recipe

    def convert(params: Parameters) -> Parameters:
        return _for_scipy(recipe, params)[1] if tool == "scipy" else recipe.family.to_mike(**params)

    def work(fitted: Fitted, _: Batch) -> Batch:
        return {k: np.broadcast_to(v, len(fitted)) for k, v in convert(fitted.params).items()}

    return model.apply(work, dict.fromkeys(convert(_example(recipe)), ()), observations=False)


def to_scipy(model: Model) -> Any:
    import scipy.stats

    if model.recipe.power != 1:
        raise ValueError(
            "SciPy has no exact form of a fit with power=. Use the fit's own cdf and quantile."
        )
    name, _ = _for_scipy(model.recipe, _example(model.recipe))
    params = params_as(model, "scipy").compute()
    return getattr(scipy.stats, name)(**{str(key): params[key].values[()] for key in params})


def _example(recipe: Recipe) -> Parameters:
    origin = {"origin": 0.0} if "truncated" in recipe.family.location.name.lower() else {}
    return {name: np.array([value]) for name, value in {**origin, **recipe.family.example}.items()}


def _for_scipy(recipe: Recipe, params: Parameters) -> tuple[str, Parameters]:
    if recipe.family.to_scipy:
        name, arguments = recipe.family.to_scipy(**params)
        if not recipe.flipped:
            return name, arguments
        if name in _MIRRORED_IN_SCIPY:
            return _MIRRORED_IN_SCIPY[name], arguments | {"loc": -arguments["loc"]}
        if name == "pearson3":
            return name, recipe.signed(arguments)
    what = f"the mirrored {recipe.distribution}" if recipe.flipped else recipe.distribution
    raise ValueError(f"SciPy has no exact form of {what}. Use the fit's own cdf, pdf and quantile.")
