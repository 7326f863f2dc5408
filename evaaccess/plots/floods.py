"""A flood study's two plots: the frequency curve on log-probability paper, and the record."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from scipy.special import ndtri

from evaaccess.analysis.diagnostics import floods, points, trends
from evaaccess.analysis.diagnostics.points import Columns
from evaaccess.analysis.diagnostics.view import View
from evaaccess.analysis.fit.model import Model
from evaaccess.core.arrays import Array
from evaaccess.plots import artists, scales, wording

_PERCENTS = np.array([99.9, 99, 95, 80, 50, 20, 10, 4, 2, 1, 0.2, 0.1, 0.01, 0.001, 0.0001])
_CROWDED = (10, 2, 0.1)
"""Left out where the panel is narrow."""
_HOLLOW: artists.Style = {"markerfacecolor": "none", "markeredgewidth": 0.9}
_DEEPEST = 300
"""The axis goes no further than this many times below the least flood that was fitted."""


def frequency(ax: Axes, model: Model, view: View) -> None:
    model = trends.held(model)
    seen, curve = points.ranked(model, view), points.curve(model, view)
    shown = seen["value"] > 0
    if not shown.any():
        raise ValueError('This paper takes logarithms, but no value is above zero. Use "gumbel".')
    hidden, seen = (~shown).sum(), {name: v[shown] for name, v in seen.items() if v.ndim == 1}
    events = points.recurrence(model)

    def place(exceedance: Array) -> Array:
        """By the chance in a year, whatever the blocks or the rate of peaks."""
        with np.errstate(all="ignore"):
            return np.asarray(-ndtri(events.risk(exceedance, np.ones(1))))

    levels = floods.thresholds(model, view) if model.censored else {"level": np.empty(0)}
    bounds = [curve[side] for side in ("lower", "upper") if side in curve]
    ends = _ends(seen, levels["level"])
    top = scales.limits(ends, [curve["estimate"]], bounds, log=True)[1]
    limits = (
        (ends.min() / 1.3, top)
        if not model.recipe.lower_tail
        else (scales.limits(ends, [curve["estimate"]], log=True)[0], top)
    )
    _marks(ax, place(seen["exceedance"]), seen, limits)
    if hidden:
        words = f"{hidden:,} at or below zero, not shown"
        ax.text(
            0.98,
            0.02,
            words,
            transform=ax.transAxes,
            ha="right",
            fontsize="small",
        )
    along = place(curve["exceedance"])
    artists.line(ax, along, curve["estimate"], wording.recipe(model.recipe))
    if bounds:
        floored = {side: np.maximum(curve[side], limits[0] / 10) for side in ("lower", "upper")}
        artists.ribbon(ax, along, floored, limits, wording.interval(model, view))
    if len(levels["level"]):
        style: artists.Style = {"marker": "_", "markersize": 16, "markeredgewidth": 1.6}
        style |= {"color": artists.ORANGE, "gid": "perception", "zorder": 3.5}
        # One that no flood passed is drawn as if half a flood had.
        chance = np.clip(
            levels["exceedance"], 0.5 / points.size(model), 1 - 0.5 / points.size(model)
        )
        artists.dots(ax, place(chance), levels["level"], "Threshold of perception", **style)
    _outlier_threshold(ax, model)
    every = np.r_[along, place(seen["exceedance"])]
    scales.show_values(ax.xaxis, scales.limits(every))
    scales.show_values(ax.yaxis, limits, log=True)
    _rule_percents(ax)
    chance_of = "non-exceedance" if model.recipe.lower_tail else "exceedance"
    unit = "Annual" if model.sampling.unit == "years" else f"Per {model.sampling.unit[:-1]},"
    artists.label(ax, f"{unit} {chance_of} probability (%)", wording.quantity(model))
    periods = ax.secondary_xaxis("top").xaxis
    scales.mark_periods(periods, lambda period: -ndtri(1 / period))
    periods.set_label_text(f"Return period ({model.sampling.unit})")


def record(ax: Axes, model: Model, view: View) -> None:
    """Where a year has no mark, its flood lay within the shading."""
    rows = floods.by_year(model)
    year, floor, detected = rows["year"], rows["perception_lower"], rows["detected"] == 1
    ceiling = np.where(detected, np.fmax(floor, -np.inf), rows["upper"])
    finite = np.concatenate([rows["lower"][detected], rows["upper"], ceiling[ceiling > 0]])
    least = min(0, finite[np.isfinite(finite)].min())
    limits = scales.limits(np.r_[least, finite])
    if (shaded := ~detected | (floor > 0)).any():
        edges = np.arange(year[0], year[-1] + 2) - 0.5
        heights = np.full(len(edges) - 1, limits[0])
        heights[(year - year[0]).astype(int)[shaded]] = ceiling[shaded]
        style: artists.Style = {"color": artists.ORANGE, "alpha": 0.3, "gid": "perception"}
        ax.stairs(heights, edges, baseline=limits[0], fill=True, label="Below perception", **style)
    seen = {name: column[detected] for name, column in rows.items()}
    seen["value"] = seen["lower"]
    seen["low"] = 1.0 * (seen["upper"] < float(model.data["low_outlier_cut"]))
    _marks(ax, seen["year"], seen, limits)
    _outlier_threshold(ax, model)
    scales.show_values(ax.xaxis, scales.limits(year))
    scales.show_values(ax.yaxis, (limits[0], limits[1] + 0.12 * (limits[1] - limits[0])))
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    artists.label(ax, "Year" if model.sampling.dated else "Row", wording.quantity(model))


def _ends(seen: Columns, thresholds: Array) -> Array:
    fitted = seen["value"][seen["low"] == 0] if "low" in seen else seen["value"]
    ends = np.r_[seen["value"], seen.get("upper", []), thresholds]
    return np.asarray(ends[np.isfinite(ends) & (ends > fitted.min(initial=ends.max()) / _DEEPEST)])


def _marks(ax: Axes, x: Array, seen: Columns, limits: scales.Limits) -> None:
    """Gauged peaks, historic ones, low outliers, and a bar for each interval."""
    value, ones = seen["value"], np.ones(len(x))
    lower, upper = seen.get("lower", value), seen.get("upper", value)
    exact, low, gauged = (
        lower == upper,
        seen.get("low", 0 * ones) == 1,
        seen.get("gauged", ones) == 1,
    )
    groups: dict[str, tuple[np.ndarray, artists.Style]] = {
        "Gauged" if "gauged" in seen else "Observed": (exact & gauged & ~low, {}),
        "Low outlier": (exact & low, _HOLLOW | {"gid": "low_outliers"}),
        "Historic": (
            exact & ~gauged & ~low,
            {"marker": "^", "markersize": 6, "color": artists.VERMILION, "gid": "historic"},
        ),
    }
    for name, (chosen, style) in groups.items():
        if chosen.any():
            artists.dots(ax, x[chosen], value[chosen], name, **style)
    if not exact.all():
        ends = np.clip(
            [lower[~exact], upper[~exact]], limits[0] - abs(limits[0]) / 2, 2 * limits[1]
        )
        style = {"color": artists.GREEN, "linewidth": 2.5, "gid": "intervals", "zorder": 4}
        ax.vlines(x[~exact], *ends, label="Interval", **style)


def _outlier_threshold(ax: Axes, model: Model) -> None:
    if model.censored and (level := float(model.data["low_outlier_threshold"])) > 0:
        style: artists.Style = {"color": artists.PURPLE, "linestyle": "--", "linewidth": 1}
        ax.axhline(level, label="Low-outlier threshold", gid="low_outlier_threshold", **style)


def _rule_percents(ax: Axes) -> None:
    low, high = ax.get_xlim()
    narrow = ax.bbox.width / ax.figure.dpi < 0.9 * (high - low)
    percents = _PERCENTS[~(np.isin(_PERCENTS, _CROWDED) & narrow)]
    places = -ndtri(percents / 100)
    inside = (places >= low) & (places <= high)
    ax.set_xticks(places[inside], [f"{percent:g}" for percent in percents[inside]])
