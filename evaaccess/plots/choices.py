"""Plots that help to choose: a threshold, a model, a family."""

from __future__ import annotations

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from evaaccess.analysis.answers import sample_statistics
from evaaccess.analysis.diagnostics import rivals, samples
from evaaccess.analysis.sample.extremes import Extremes
from evaaccess.core.recipe import Recipe
from evaaccess.plots import artists, scales, wording
from evaaccess.plots.canvas import Canvas

_SAMPLE_MARKERS = "o^v<>p*Xxd12"
_LARGE = {"markersize": 7, "markeredgewidth": 1.2}
_POINT_MARKERS = {"gumbel": "s", "exponential2": "D"}


def thresholds(table: xr.Dataset, extremes: Extremes, canvas: Canvas) -> list[Axes]:
    """`table` is one sample's `threshold_table`."""
    units, lower = extremes.units, extremes.sampling.lower_tail
    level = f"{wording.period_name(extremes, table.attrs['return_period'])} level"
    panels = {
        "mean_excess": wording.with_units("Mean deficit" if lower else "Mean excess", units),
        "shape": "Shape ξ",
        "modified_scale": wording.with_units("Modified scale", units),
        "return_level": wording.with_units(level, units),
        "dispersion_index": "Dispersion index",
        "rate": "Peaks a year",
    }
    if table["dispersion_index"].isnull().all():
        del panels["dispersion_index"]
        panels["p_value"] = "p-value of the GPD"
    axes = canvas.panels(len(panels), columns=2, size=(9.0, 8.5))
    for ax, (column, name) in zip(axes, panels.items(), strict=True):
        _against_threshold(ax, table, column)
        artists.label(ax, wording.with_units("Threshold", units), name)
    if table["extremal_index"].notnull().any():
        _clustering(
            axes[
                list(panels).index(
                    "dispersion_index" if "dispersion_index" in panels else "p_value"
                )
            ],
            table,
        )
    if canvas.ax is None:
        subject = ", ".join(filter(None, [samples.quantity(extremes), wording.sample(extremes)]))
        text = "Choice of threshold" + (f": {subject}" if subject else "")
        axes[0].figure.suptitle(artists.printable(text, 90), **artists.PLAIN)
        artists.shared_legend(axes)
    return axes


def _clustering(ax: Axes, table: xr.Dataset) -> None:
    """In a panel whose own figure has no unit either."""
    index, style = (
        table["extremal_index"].values,
        artists.series_style(2) | {"marker": "s", "markersize": 3},
    )
    artists.line(
        ax, table["threshold"].values, index, "Extremal index", gid="extremal_index", **style
    )
    scales.show_values(ax.yaxis, scales.limits(np.append(index, (0, 1, *ax.get_ylim()))))
    ax.set_ylabel(f"{ax.get_ylabel()}; extremal index")


def _against_threshold(ax: Axes, table: xr.Dataset, column: str) -> None:
    tried, estimate = table["threshold"].values, table[column].values
    sides = [side for side in ("lower", "upper") if f"{column}_{side}" in table]
    bounds = {side: table[f"{column}_{side}"].values for side in sides}
    reference = {"dispersion_index": [1.0], "p_value": [0.05]}.get(column, [])
    # A steady estimate must look steady: the scale is that of its narrowest interval at least.
    narrowest = np.argsort(bounds["upper"] - bounds["lower"])[: len(tried) // 2 + 1] if sides else 0
    shown = np.concatenate([estimate, reference, *(bound[narrowest] for bound in bounds.values())])
    limits = scales.limits(shown, (), list(bounds.values()))
    artists.line(ax, tried, estimate, "Estimate", marker="o", markersize=3, gid=column)
    if bounds:
        artists.ribbon(ax, tried, bounds, limits, "95% interval")
    for height in reference:
        ax.axhline(height, color=artists.GREY, linewidth=1)
    for threshold in tried[table["suggested"].values]:
        text = f"Suggested: {threshold:.4g}"
        ax.axvline(threshold, color=artists.VERMILION, linestyle="--", label=text, gid="suggested")
    scales.show_values(ax.xaxis, scales.limits(tried))
    scales.show_values(ax.yaxis, limits)


def lmoment_diagram(ax: Axes, extremes: Extremes) -> None:
    extremes = samples.in_memory(extremes)
    table = sample_statistics.lmoments(extremes).transpose(*extremes.sample_dims)
    skewness, kurtosis, n = (table[name].values.ravel() for name in ("t3", "t4", "n"))
    known = np.isfinite(skewness) & np.isfinite(kurtosis)
    if not known.any():
        raise ValueError(
            "L-kurtosis needs four values that are not all alike. Use a longer record."
        )
    family_curves(ax, extremes)
    if 1 < len(n) <= len(_SAMPLE_MARKERS):
        named = zip(samples.titles(extremes), skewness, kurtosis, _SAMPLE_MARKERS, strict=False)
        for name, x, y, marker in named:
            # A label that begins with an underscore would be left out of the legend.
            text = " " * name.startswith("_") + name[:24]
            artists.dots(ax, np.array([x]), np.array([y]), text, marker=marker, **_LARGE)
    else:
        artists.dots(ax, skewness, kurtosis, "Samples" if len(n) > 1 else "Sample")
    if known.sum() > 1:
        middle = [np.average(ratio[known], weights=n[known]) for ratio in (skewness, kurtosis)]
        style: artists.Style = {"color": artists.VERMILION, "mec": "white", "markersize": 11}
        ax.plot(*middle, "P", label="Mean, weighted by n", gid="mean", zorder=5, **style)
    elif len(n) == 1:
        ax.lines[-1].set_markersize(8)
    usual = np.array([-0.1, 0.45]) * (-1 if extremes.sampling.lower_tail else 1)
    ax.set_xlim(scales.limits(np.append(skewness, usual)))
    ax.set_ylim(scales.limits(np.append(kurtosis, [0, 0.35])))
    artists.label(ax, "L-skewness τ₃", "L-kurtosis τ₄")
    artists.title(ax, wording.heading(extremes))


def family_curves(ax: Axes, extremes: Extremes) -> None:
    for index, (name, (skewness, kurtosis)) in enumerate(rivals.ratio_curves(extremes).items()):
        text = wording.family(Recipe.named(name)).split("-parameter ")[-1]
        style = artists.series_style(index) | {"linewidth": 1.2}
        if name in _POINT_MARKERS:
            style = {
                "marker": _POINT_MARKERS[name],
                "linestyle": "none",
                "markerfacecolor": "white",
            }
            style |= {"color": "#555555", "zorder": 4}
        artists.line(ax, skewness, kurtosis, wording.capitalised(text), gid=name, **style)
