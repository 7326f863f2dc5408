"""Probability papers: MIKE's three (section 8.2), Weibull's, and Harris's way round (section 5)."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from evaaccess.analysis.diagnostics import trends
from evaaccess.analysis.diagnostics.papers import Sheet
from evaaccess.analysis.diagnostics.view import View
from evaaccess.analysis.fit.model import Model
from evaaccess.plots import artists, scales, wording

_VARIATES = {
    "gumbel": ("Gumbel reduced variate, −ln(−ln F)", "Gumbel reduced variate, −ln(−ln(1 − F))"),
    "lognormal": ("Standard normal variate, Φ⁻¹(F)", "Standard normal variate, Φ⁻¹(1 − F)"),
    "semilog": ("Exponential reduced variate, −ln(1 − F)", "Exponential reduced variate, −ln F"),
    "weibull": ("Weibull reduced variate, ln(−ln(1 − F))", "Weibull reduced variate, ln(−ln F)"),
}
"""As they stand, and counted from the top."""


def paper(name: str, ax: Axes, model: Model, view: View) -> None:
    on_paper(name, ax, {wording.fitted(model): model}, view)


def on_paper(name: str, ax: Axes, models: dict[str, Model], view: View) -> None:
    """Models of one sample, by their names in the legend. Any interval is that of the first."""
    sheets = [Sheet(trends.held(model), view, name) for model in models.values()]
    sheet, model = sheets[0], next(iter(models.values()))
    # Weibull's paper has always been drawn the way that Harris asks for.
    upright = (view.orientation or ("harris" if name == "weibull" else "classic")) == "harris"
    turn = slice(None, None, -1 if upright else 1)
    seen, curves = sheet.observations(), [each.curve() for each in sheets]
    curve, estimates = curves[0], [each["estimate"] for each in curves]
    bounds = [curve[side] for side in ("lower", "upper") if side in curve]
    limits = scales.limits(seen["value"], estimates, bounds, sheet.logarithmic)

    x, y = (seen["variate"], seen["value"])[turn]
    hidden = sheet.logarithmic & (seen["value"] <= 0)
    words = wording.observations(sheet.model)
    words += f" (but {hidden.sum():,} at or below zero)" if hidden.any() else ""
    artists.dots(ax, x[~hidden], y[~hidden], words)
    if "bars" in seen:
        artists.bars(
            ax, seen["value"][~hidden], seen["bars"][:, ~hidden], "Mean ± σ of each rank", upright
        )
    for index, (label, each) in enumerate(zip(models, curves, strict=True)):
        x, y = (each["variate"], each["estimate"])[turn]
        artists.line(ax, x, y, label, **artists.series_style(index))
    if bounds:
        artists.ribbon(ax, curve["variate"], curve, limits, wording.interval(model, view), upright)

    variate_axis, value_axis = [ax.xaxis, ax.yaxis][turn]
    variates = [seen["variate"], curve["variate"], seen.get("bars", np.empty(0)).ravel()]
    scales.show_values(variate_axis, scales.limits(np.concatenate(variates)))
    scales.show_values(value_axis, limits, sheet.logarithmic, model.recipe.power)
    artists.label(ax, *(_VARIATES[name][sheet.from_top], _value_label(sheet))[turn])
    periods = ax.secondary_yaxis("right").yaxis if upright else ax.secondary_xaxis("top").xaxis
    scales.mark_periods(periods, sheet.variate_of_period)
    periods.set_label_text(wording.period_axis(model, view))


def _value_label(sheet: Sheet) -> str:
    text, recipe = wording.quantity(sheet.model), sheet.model.recipe
    if sheet.origin is not None:
        beyond = "deficit below" if recipe.lower_tail else "excess over"
        return f"{text}, {beyond} {sheet.origin:.5g}"
    if recipe.power != 1 and not sheet.logarithmic:
        return (
            f"{text}, ruled by {'its square' if recipe.power == 2 else f'power {recipe.power:g}'}"
        )
    return text
