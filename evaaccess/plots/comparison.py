"""Several models of one sample: by return period, on a probability paper or over a histogram."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from matplotlib.axes import Axes

from evaaccess.analysis.diagnostics import points
from evaaccess.analysis.diagnostics.papers import STRAIGHT_FOR
from evaaccess.analysis.diagnostics.view import View
from evaaccess.analysis.fit.model import Model
from evaaccess.plots import artists, diagnostics, papers, scales, wording
from evaaccess.plots.canvas import ONE_PANEL, Canvas

_MOST_NAMED_INSIDE = 6


def draw(
    models: Sequence[Model],
    notes: Sequence[str],
    view: View,
    canvas: Canvas,
    on: str = "return_level",
) -> Axes:
    """Each model in its own colour and dashes, with its note in the legend."""
    if on not in _PLOTS:
        raise ValueError(f"Models cannot be compared on {on!r}. Use one of: {', '.join(_PLOTS)}.")
    curves = {
        f"{wording.recipe(model.recipe)} ({note})": model
        for model, note in zip(models, notes, strict=True)
    }
    below = canvas.ax is None and len(curves) > _MOST_NAMED_INSIDE
    height = ONE_PANEL[1] + 0.5 * (on in STRAIGHT_FOR) + 0.1 * len(curves) * below
    (ax,) = canvas.panels(size=(ONE_PANEL[0], height))
    _PLOTS[on](ax, curves, replace(view, level=None))
    artists.title(ax, wording.heading(models[0]))
    if below:
        artists.shared_legend([ax], columns=2)
    elif on == "return_level":
        artists.legend(ax, loc="upper right" if models[0].recipe.lower_tail else "lower right")
    else:
        artists.legend(ax)
    return ax


def _return_levels(ax: Axes, models: dict[str, Model], view: View) -> None:
    first = next(iter(models.values()))
    seen, curves = points.ranked(first, view), [points.curve(m, view) for m in models.values()]
    artists.dots(ax, seen["period"], seen["value"], "Observed")
    if view.band_level is not None:
        name = f"{wording.percent(view.band_level)} band of each rank"
        artists.bars(ax, seen["value"], seen["period_band"], name)
    for index, (name, curve) in enumerate(zip(models, curves, strict=True)):
        artists.line(ax, curve["period"], curve["estimate"], name, **artists.series_style(index))
    scales.show_periods(ax.xaxis, diagnostics.period_limits(seen, curves[0]))
    scales.show_values(ax.yaxis, scales.limits(seen["value"], [c["estimate"] for c in curves]))
    artists.label(ax, wording.period_axis(first, view), wording.quantity(first))


_PLOTS: dict[str, Callable[[Axes, dict[str, Model], View], None]] = {
    "return_level": _return_levels,
    **{name: partial(papers.on_paper, name) for name in STRAIGHT_FOR},
    "density": lambda ax, models, _: diagnostics.over_histogram(ax, models),
}
