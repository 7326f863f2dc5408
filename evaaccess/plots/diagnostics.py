"""One fit against its sample: the plots of Mackay and Jonathan's Table 2, and MIKE's histogram."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from evaaccess.analysis.diagnostics import points, trends
from evaaccess.analysis.diagnostics.points import Columns
from evaaccess.analysis.diagnostics.view import View
from evaaccess.analysis.fit.model import Model
from evaaccess.plots import artists, scales, wording


def return_level(ax: Axes, model: Model, view: View) -> None:
    model = model.at(model.point)
    seen, curve = points.ranked(model, view), points.curve(model, view)
    bounds = [curve[side] for side in ("lower", "upper") if side in curve]
    further = points.predictive_curve(model, view, curve) if view.predictive else None
    reached = [*bounds, further["predictive"]] if further else bounds
    limits = scales.limits(seen["value"], [curve["estimate"]], reached)
    artists.dots(ax, seen["period"], seen["value"], wording.observations(model))
    _bands(ax, seen, "value", "period", view)
    artists.line(ax, curve["period"], curve["estimate"], wording.fitted(model))
    if further:
        artists.predictive_line(ax, further["period"], further["predictive"])
    if bounds:
        artists.ribbon(ax, curve["period"], curve, limits, wording.interval(model, view))
    scales.show_periods(ax.xaxis, period_limits(seen, curve))
    scales.show_values(ax.yaxis, limits)
    artists.label(ax, wording.period_axis(model, view), wording.quantity(model))


def period_limits(seen: Columns, curve: Columns) -> scales.Limits:
    observed = seen["period"][np.isfinite(seen["period"])]
    return 0.92 * curve["period"][0], max(curve["period"][-1] * 1.001, observed.max() * 1.1)


def exceedance(ax: Axes, model: Model, view: View) -> None:
    model = trends.held(model)
    seen, curve = points.ranked(model, view), points.curve(model, replace(view, level=None))
    artists.dots(ax, seen["value"], seen["exceedance"], wording.observations(model))
    _bands(ax, seen, "value", "exceedance", view, upright=True)
    artists.line(ax, curve["estimate"], curve["exceedance"], wording.fitted(model))
    scales.show_values(ax.xaxis, scales.limits(seen["value"], [curve["estimate"]]))
    rarest = min(curve["exceedance"][-1], 0.4 / seen["size"][0])
    ax.set(yscale="log", ylim=(rarest, 1.15))
    chance = "Probability of a lower value" if model.recipe.lower_tail else "Exceedance probability"
    artists.label(ax, wording.quantity(model), f"{chance}, {_per_event(model)}")


def probability(ax: Axes, model: Model, view: View) -> None:
    model = trends.held(model)
    seen = points.against_fit(model, view)
    artists.dots(ax, seen["probability"], seen["cdf"], wording.observations(model))
    _bands(ax, seen, "cdf", "probability", view)
    _diagonal(ax, (-0.02, 1.02))
    artists.label(ax, "Empirical probability", "Fitted probability")


def qq(ax: Axes, model: Model, view: View) -> None:
    model = trends.held(model)
    seen = points.against_fit(model, view)
    artists.dots(ax, seen["value"], seen["quantile"], wording.observations(model))
    _bands(ax, seen, "value", "quantile", view, upright=True)
    bands = [seen["quantile_band"].ravel()] if "quantile_band" in seen else []
    limits = scales.limits(seen["value"], [seen["quantile"]], bands)
    _diagonal(ax, limits)
    scales.show_values(ax.xaxis, scales.limits(seen["value"]))
    scales.show_values(ax.yaxis, limits)
    artists.label(ax, wording.quantity(model), wording.with_units("Fitted quantile", model.units))


def density(ax: Axes, model: Model, view: View) -> None:
    over_histogram(ax, {wording.fitted(model): trends.held(model)})


def over_histogram(ax: Axes, models: dict[str, Model]) -> None:
    """The densities of models of one sample, by their names in the legend."""
    curves = [points.density(model) for model in models.values()]
    found, model = curves[0], next(iter(models.values()))
    edges, heights = found["edges"], found["heights"]
    style: artists.Style = {"color": "#CFCFCF", "edgecolor": "#777777", "linewidth": 0.6}
    name = wording.observations(model)
    ax.bar(edges[:-1], heights, np.diff(edges), align="edge", gid="histogram", label=name, **style)
    for index, (label, curve) in enumerate(zip(models, curves, strict=True)):
        artists.line(ax, curve["value"], curve["density"], label, **artists.series_style(index))
    scales.show_values(ax.xaxis, (found["value"][0], found["value"][-1]))
    highest = np.nanmax([curve["density"] for curve in curves])
    top = np.clip(highest, heights.max(), 2 * heights.max())
    scales.show_values(ax.yaxis, (0, 1.15 * float(top)))
    units = f"per {model.units}" if model.units else ""
    artists.label(ax, wording.quantity(model), wording.with_units("Probability density", units))


def _bands(ax: Axes, seen: Columns, at: str, of: str, view: View, upright: bool = False) -> None:
    if view.band_level is not None and f"{of}_band" in seen:
        name = f"{wording.percent(view.band_level)} band of each rank"
        artists.bars(ax, seen[at], seen[f"{of}_band"], name, upright)


def _diagonal(ax: Axes, limits: scales.Limits) -> None:
    artists.line(ax, np.array(limits), np.array(limits), "Perfect fit", linewidth=1.2)
    ax.set(xlim=limits, ylim=limits)


def _per_event(model: Model) -> str:
    if model.recipe.peaks:
        return "per peak"
    annual = model.sampling.unit == "years" and float(model.data["per_year"]) == 1
    return "per year" if annual else "per value" if model.sampling.unit == "values" else "per block"
