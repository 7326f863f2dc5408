"""Intensity-duration-frequency curves on logarithmic axes."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, NullLocator

from evaaccess.analysis.diagnostics import samples
from evaaccess.analysis.idf import Curves, Eccc, Joint
from evaaccess.analysis.idf.durations import label
from evaaccess.analysis.idf.maxima import FITTED
from evaaccess.core.arrays import Array
from evaaccess.core.status import Status
from evaaccess.plots import artists, scales, wording
from evaaccess.plots.canvas import ONE_PANEL, Canvas

_MOST_PANELS = 12
_LABEL_INCHES = 0.55


def plot(
    curves: Curves, kind: str, periods: Array, level: float | None, canvas: Canvas
) -> Axes | np.ndarray:
    if kind not in ("intensity", "depth"):
        raise ValueError(f'kind must be "intensity" or "depth", not {kind!r}.')
    count = samples.count(curves.samples)
    if count > _MOST_PANELS:
        raise ValueError(
            f"There are {count:,} samples, and room for {_MOST_PANELS}. Choose some with sel(), or "
            'draw one figure of each, as depth("1h", 100).plot() does.'
        )
    columns = min(count, 2 if count < 5 else 3)
    size = ONE_PANEL if count == 1 else (5.0 * columns, 3.6 * -(-count // columns) + 0.5)
    with canvas.drawing():
        axes = canvas.panels(count, columns, size)
        for ax, one in zip(axes, curves.each(), strict=True):
            _draw(ax, one, kind, np.unique(periods)[::-1], level)
        if count > 1 and canvas.ax is None:
            artists.shared_legend(axes, columns=7)
        else:
            artists.legend(
                axes[0], loc="upper right" if kind == "intensity" else "upper left", ncols=2
            )
        canvas.finish(axes[0])
    return np.array(axes) if curves.samples.sample_dims else axes[0]


def _draw(ax: Axes, curves: Curves, kind: str, periods: Array, level: float | None) -> None:
    artists.title(ax, samples.title(curves.samples) or wording.capitalised(curves.title))
    if curves.status >= Status.EMPTY:
        artists.no_estimate(ax, Status(int(curves.status)).label)
        return
    units = curves.units and curves.units + "/h" * (kind == "intensity")
    artists.label(ax, "Duration", wording.with_units(kind.capitalize(), units))
    fitted = curves.hours[curves.model.data["n"].values > 0]
    hours = np.geomspace(fitted[0], fitted[-1], 40) if isinstance(curves, Joint) else fitted
    power = -1.0 if kind == "intensity" else 0.0
    shown = curves.depth(hours, periods).values.T * hours**power
    maxima = curves.model.values.transpose(..., FITTED).values * curves.hours**power
    # One dry year would stretch a logarithmic axis without end.
    seen = maxima[maxima > 0.2 * np.nanmin(shown)]
    limits = scales.limits(np.append(seen, shown), log=True)
    for index, period in enumerate(periods):
        style, name = artists.series_style(index), f"{wording.number(period)} years"
        if isinstance(curves, Eccc):
            line = curves.power_law(periods[[index]])
            artists.dots(ax, hours, shown[index], "", color=style["color"], marker="D", gid="fit")
            shown[index] = line["A"].item() * hours ** (line["B"].item() + 1 + power)
        artists.line(
            ax, hours, shown[index], name + ", power law" * isinstance(curves, Eccc), **style
        )
    if level is not None:
        found = curves.interval(fitted, periods, curves.request(None, level, 0))
        for index in range(len(periods)):
            bounds = {
                side: found[side].values[:, index] * fitted**power for side in ("lower", "upper")
            }
            colour = artists.series_style(index)["color"]
            name = f"{wording.percent(level)} intervals" * (not index)
            artists.ribbon(ax, fitted, bounds, limits, name, colour=colour)
    places = np.broadcast_to(curves.hours, maxima.shape).ravel()
    artists.dots(ax, places, maxima.ravel(), "Annual maxima", color=artists.GREY, zorder=2)
    scales.show_values(ax.yaxis, limits, log=True)
    _mark_durations(ax, fitted)


def _mark_durations(ax: Axes, hours: Array) -> None:
    ax.set(xscale="log", xlim=(hours[0] / 1.15, hours[-1] * 1.15))
    inches = ax.bbox.width / ax.figure.dpi
    room, ticks = np.log(hours[-1] / hours[0]) * _LABEL_INCHES / inches, [hours[0]]
    for each in hours[1:]:
        ticks += [each] * bool(np.log(each / ticks[-1]) > room)
    ax.xaxis.set_major_locator(FixedLocator(ticks))
    ax.xaxis.set_minor_locator(NullLocator())
    ax.set_xticklabels(map(label, ticks), fontsize="small")
