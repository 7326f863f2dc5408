"""A model in words and figures: its repr, its summary and the attrs of its results."""

from __future__ import annotations

from functools import cache
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, variables_of
from evaaccess.analysis.fit.below_zero import below_zero
from evaaccess.analysis.fit.explanations import explain, left_out, status_counts
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.sample.extremes import YEAR, per
from evaaccess.core.distributions.family import Location
from evaaccess.core.estimation import working_sample
from evaaccess.core.fitted import Fitted
from evaaccess.core.status import Status

_DETAILS = ("mode", "dispersion", "alpha", "characteristic_product", "residual_sd")


@cache
def package_version() -> str:
    try:
        return version("evaaccess")
    except PackageNotFoundError:
        return "unknown"


def heading(model: Model) -> str:
    recipe = model.recipe
    settings = "".join(f", {name}={value}" for name, value in recipe.settings.items())
    return f"{recipe.distribution} by {recipe.method}{settings}: {recipe.estimator.title}"


def convention(model: Model) -> str:
    """What a reader must know to use the parameters."""
    recipe = model.recipe
    parts = [recipe.family.convention, model.structure.convention]
    if recipe.power != 1:
        parts.append(f"parameters are those of x^{recipe.power:g}; answers are in the units of x")
    if recipe.flipped and recipe.family.location is Location.ABSENT:
        parts.append("parameters are those of the deficit, threshold - x")
    elif recipe.flipped:
        parts.append("fitted to -x and mirrored back, so read loc - x for x - loc")
    return "; ".join(part.rstrip(".") for part in parts if part)


def notes(model: Model) -> tuple[str, ...]:
    """What was noticed about the sample and, for a single one, about its fit."""
    found = (explain(model) if model.single else "", below_zero(model))
    return model.notes + tuple(filter(None, found))


def provenance(model: Model) -> dict[str, Any]:
    """Attrs that say how a result was made, all of which NetCDF can hold."""
    recipe = model.recipe
    attrs: dict[str, Any] = {
        "distribution": recipe.distribution,
        "method": recipe.method,
        "sample": model.sampling.description,
        "tail": "lower" if recipe.lower_tail else "upper",
        "record": "censored" if model.censored else "",
        "prior": model.structure.summary.get("Prior", ""),
        "convention": convention(model),
        "period_unit": model.sampling.unit,
        "history": f"evaaccess {package_version()}: {model.call}",
    }
    for name, array in (model.point or {}).items():
        attrs[f"at_{name}"] = float(array) if not array.ndim and array.chunks is None else "varies"
    return {name: value for name, value in attrs.items() if value != ""}


def status_attrs() -> dict[str, Any]:
    """The CF flags of a status array."""
    return {
        "long_name": "status of the fit",
        "flag_values": np.array(list(Status), dtype=np.int8),
        "flag_meanings": " ".join(status.label for status in Status),
    }


def figures(model: Model) -> xr.Dataset:
    """The numbers of the summary, by sample."""
    table = {"n": model.data["n"]}
    if model.sampling.kind == "peaks":
        table |= {"threshold": model.data["threshold"], "rate": model.data["per_year"]}
    found = xr.Dataset(table).assign(
        variables_of(model.params) | {"loglik": model.loglik().variable}
    )
    found = found.assign(model.structure.figures(model))
    if model.recipe.estimator.details and model.plain:
        return found.assign(variables_of(model.apply(_details, dict.fromkeys(_DETAILS, ()))))
    return found


def as_text(model: Model) -> str:
    rows = {"Sample": _sample_line(model), **model.structure.summary}
    if model.single:
        params = model.params
        rows |= model.structure.remarks(model)
        rows["Left out"] = left_out(model)
        rows["Parameters"] = ", ".join(f"{name} {float(params[name]):.6g}" for name in params)
        rows["Status"] = Status(int(model.status)).label
    else:
        rows["Parameters"] = ", ".join(map(str, model.params))
        rows["Status"] = "not computed yet" if model.lazy else _status_line(model)
    rows["Convention"] = convention(model)
    rows["Periods in"] = model.sampling.unit if model.sampling.unit != "years" else ""
    rows["Notes"] = " ".join(notes(model))
    lines = [f"  {label:<11} {text}" for label, text in rows.items() if text]
    return "\n".join([f"Fit of {heading(model)}", *lines])


def _status_line(model: Model) -> str:
    return ", ".join(f"{count:,} {status.label}" for status, count in status_counts(model).items())


def _sample_line(model: Model) -> str:
    label = f"{model.name} [{model.units}]".strip() if model.units else model.name
    text = (f"{label}: " if label else "") + model.sampling.description
    if not model.single:
        sizes = " x ".join(f"{dim} {model.data.sizes[dim]:,}" for dim in model.sample_dims)
        text += f"; {sizes}" if sizes else ""
    if model.lazy:
        return text
    n = model.data["n"].values
    least, most = n[n > 0].min(initial=n.max()), n.max()
    text += f"; n = {most:,}" if least == most else f"; n = {least:,} to {most:,}"
    if model.single and model.sampling.dated and most:
        years = model.data[YEAR].where(model.present)
        text += f", {float(years.min()):.0f}-{float(years.max()):.0f}"
    peaks = model.sampling.kind == "peaks"
    if model.single and not peaks and float(model.data["per_year"]) != 1:
        text += f"; {float(model.data['per_year']):.4g} a year"
    if model.single and peaks and most:
        rate, threshold = float(model.data["per_year"]), float(model.data["threshold"])
        text += "" if np.isnan(threshold) else f"; threshold {threshold:.6g}"
        unit = model.sampling.unit
        text += f"; {rate:.4g} {per(unit)} over {float(model.years):.4g} {unit}"
    return text


def _details(fitted: Fitted, _: Batch) -> Batch:
    recipe = fitted.recipe
    found = {name: np.full(len(fitted), np.nan) for name in _DETAILS}
    # The Weibull's line is in the logarithm of the distance from loc, which has no sign to mirror.
    signed = recipe.flipped and recipe.family.mirrored
    mirrored = ("mode", "characteristic_product") if signed else ()
    rows = np.flatnonzero(fitted.status <= Status.SUSPECT)
    if len(rows) and recipe.estimator.details:
        part = fitted.take(rows)
        sample = working_sample(recipe, part.values, part.threshold, part.frequencies)
        for name, value in recipe.estimator.details(sample, **part.params).items():
            found[name][rows] = -value if name in mirrored else value
    return found
