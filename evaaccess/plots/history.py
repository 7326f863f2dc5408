"""Values against time, and levels against a covariate."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from evaaccess.analysis.diagnostics import history, trends
from evaaccess.analysis.diagnostics.history import History
from evaaccess.analysis.diagnostics.view import View
from evaaccess.analysis.fit.model import Model
from evaaccess.plots import artists, floods, scales, wording
from evaaccess.plots.canvas import Canvas

_USUAL_PERIODS = (2.0, 10.0, 100.0)
_FOR_LEGEND = 0.2


def records(histories: Sequence[History], canvas: Canvas) -> list[Axes]:
    """One under another."""
    axes = canvas.panels(len(histories), size=(9.0, 1.8 + 2.0 * len(histories)))
    for ax, one in zip(axes, histories, strict=True):
        record(ax, one)
        artists.title(ax, wording.heading(one.extremes), 100)
    if canvas.ax is None:
        artists.shared_legend(axes)
    else:
        artists.legend(axes[0])
    return axes


def record(ax: Axes, one: History) -> None:
    extremes, shown = one.extremes, [one.values]
    if one.trace:
        artists.line(ax, *one.trace, "Record", color=artists.GREY, linewidth=0.5, gid="record")
        shown.append(one.trace[1])
    name = f"{extremes.sampling.kind.capitalize()} used"
    artists.dots(ax, one.times, one.values, name, color=artists.BLUE)
    if np.isfinite(threshold := float(extremes.data["threshold"])):
        style: artists.Style = {"color": artists.VERMILION, "linestyle": "--", "linewidth": 1}
        ax.axhline(threshold, zorder=3.5, label="Threshold", gid="threshold", **style)
        shown.append(np.array([threshold]))
    for index, (start, end) in enumerate(one.unused):
        name = "_" if index else "Not used"
        ax.axvspan(start, end, color=artists.ORANGE, alpha=0.3, lw=0, label=name, gid="unused")
    ax.margins(x=0.015)
    scales.show_values(ax.yaxis, scales.limits(np.concatenate(shown)))
    artists.label(ax, _rule_time(ax, one), wording.quantity(extremes))


def extremes(ax: Axes, model: Model, view: View) -> None:
    if model.censored:
        floods.record(ax, model, view)
    else:
        record(ax, history.of_sample(model))


def covariate(ax: Axes, model: Model, view: View) -> None:
    name, periods = trends.chosen(model, view), tuple(sorted(view.periods or _USUAL_PERIODS))
    found, values = trends.levels_along(model, view, periods), model.values.values
    along, levels = found[trends.ALONG].values, found["estimate"].values
    bounds = {side: found[side].values[:, -1] for side in ("lower", "upper") if side in found}
    further = [found["predictive"].values[:, -1]] if view.predictive else []
    limits = scales.limits(values, [levels.ravel(), *further], list(bounds.values()))
    artists.dots(ax, trends.observed(model, name).values, values, "Observed")
    for index, period in enumerate(periods[::-1]):
        text = f"{wording.period_name(model, period)} level"
        artists.line(ax, along, levels[:, -1 - index], text, **artists.series_style(index))
        if bounds and not index:
            artists.ribbon(ax, along, bounds, limits, wording.interval(model, view))
        if further and not index:
            artists.predictive_line(ax, along, further[0], f"Predictive {text}")
    scales.show_values(ax.xaxis, scales.limits(along))
    if name == "year":
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    scales.show_values(ax.yaxis, (limits[0], limits[1] + _FOR_LEGEND * (limits[1] - limits[0])))
    others = trends.where(trends.held(model), without=name)
    artists.label(ax, f"{name}, with {others}" if others else name, wording.quantity(model))


def _rule_time(ax: Axes, one: History) -> str:
    """Tick the time axis, and name it."""
    if one.times.dtype.kind == "M":
        dates = AutoDateLocator()  # type: ignore[no-untyped-call]
        ax.xaxis.set_major_locator(dates)
        ax.xaxis.set_major_formatter(ConciseDateFormatter(dates))  # type: ignore[no-untyped-call]
        return "Date"
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter(ScalarFormatter(useOffset=False))
    return "Year" if one.extremes.sampling.dated else "Position in the data"
