"""Choose and arrange the plots of a fit."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from evaaccess.analysis.diagnostics import points, samples
from evaaccess.analysis.diagnostics.papers import STRAIGHT_FOR
from evaaccess.analysis.diagnostics.view import View
from evaaccess.analysis.errors import FitError
from evaaccess.analysis.fit.explanations import explain
from evaaccess.analysis.fit.model import Model
from evaaccess.core.status import Status
from evaaccess.plots import (
    artists,
    diagnostics,
    floods,
    history,
    overview,
    papers,
    regions,
    wording,
)
from evaaccess.plots.canvas import ONE_PANEL, Canvas, figure_of

Draw = Callable[[Axes, Model, View], None]

_MOST_PANELS = 16

_OF_ONE: dict[str, Draw] = {
    "return_level": diagnostics.return_level,
    "exceedance": diagnostics.exceedance,
    "probability": diagnostics.probability,
    "qq": diagnostics.qq,
    "frequency": floods.frequency,
    "density": diagnostics.density,
    **{name: partial(papers.paper, name) for name in STRAIGHT_FOR},
    "extremes": history.extremes,
    "covariate": history.covariate,
}
_OF_ALL = {
    "map": (overview.level_map, overview.map_size),
    "levels": (overview.levels, overview.levels_size),
    "lmoments": (regions.lmoment_diagram, regions.lmoment_size),
}
_OF_LEVELS = ("return_level", "covariate", *_OF_ALL)
_RISING = ("return_level", "frequency", "probability", "qq")
_PANEL_TITLES = {"qq": "Quantiles", "covariate": "Levels by covariate"}


def plot(model: Model, kind: str | None, view: View, canvas: Canvas) -> Any:
    """A Figure where neither a kind nor Axes are given; else the Axes, for many in an array."""
    if kind is not None and kind not in (*_OF_ONE, *_OF_ALL):
        raise ValueError(f"There is no plot {kind!r}. Use one of: {', '.join(_OF_ONE | _OF_ALL)}.")
    samples.refuse_many_points(model)
    view.request(model)
    model, view = points.as_sampled(model, view)
    chosen = kind or _usual_kind(model, view.predictive)
    if view.predictive and chosen not in _OF_LEVELS:
        raise ValueError(f"predictive= is for the plots of levels: {', '.join(_OF_LEVELS)}.")
    with canvas.drawing():
        if chosen in _OF_ALL:
            axes = _of_all(model, chosen, view, canvas)
        elif model.sample_dims:
            axes = _small_multiples(model, chosen, view, canvas)
        elif kind is None and (canvas.ax is None or np.size(canvas.ax) > 1):
            panels = _curve_and_record if model.censored else _four_panels
            axes = panels(_estimated(model), view, canvas)
        else:
            axes = _one_panel(_estimated(model), chosen, view, canvas)
        figure = canvas.finish(axes[0])
    if kind is None and canvas.ax is None:
        return figure
    several = len(axes) > 1 or (model.sample_dims and chosen in _OF_ONE)
    return np.array(axes, dtype=object) if several else axes[0]


def _usual_kind(model: Model, predictive: bool) -> str:
    if samples.grid_dims(model):
        return "map"
    if samples.count(model) > _MOST_PANELS:
        return "levels"
    if model.censored and not predictive:
        return "frequency" if model.values.min() >= 0 else "return_level"
    return "covariate" if model.terms and not model.point else "return_level"


def _estimated(model: Model) -> Model:
    (one,) = samples.each(model)
    if one.status > Status.FALLBACK:
        raise FitError(explain(one))
    return one


def _one_panel(model: Model, kind: str, view: View, canvas: Canvas) -> list[Axes]:
    (ax,) = canvas.panels(size=(7.0, 5.0) if kind in (*STRAIGHT_FOR, "frequency") else ONE_PANEL)
    _OF_ONE[kind](ax, model, view)
    artists.title(ax, _heading(model))
    if kind == "extremes" and canvas.ax is None:
        artists.shared_legend([ax])
    else:
        artists.legend(ax, **_legend_place(model, kind))
    return [ax]


def _four_panels(model: Model, view: View, canvas: Canvas) -> list[Axes]:
    kinds = ["return_level", "density", "probability", "qq"]
    if model.terms:
        kinds[:2] = "covariate", "return_level" if model.point else "density"
    axes = canvas.panels(4, columns=2, size=(9.5, 7.2))
    for ax, kind in zip(axes, kinds, strict=True):
        _OF_ONE[kind](ax, model, view)
        artists.title(ax, _PANEL_TITLES.get(kind, kind.replace("_", " ").capitalize()))
        artists.legend(ax, fontsize="x-small", **_legend_place(model, kind))
    if canvas.ax is None:
        axes[0].figure.suptitle(artists.printable(_heading(model), 90), **artists.PLAIN)
    return axes


def _curve_and_record(model: Model, view: View, canvas: Canvas) -> list[Axes]:
    axes = canvas.panels(2, columns=2, size=(11.5, 5.4))
    for ax, kind in zip(axes, (_usual_kind(model, view.predictive), "extremes"), strict=True):
        _OF_ONE[kind](ax, model, view)
    if canvas.ax is None:
        axes[0].figure.suptitle(artists.printable(_heading(model), 110), **artists.PLAIN)
        artists.shared_legend(axes, columns=5)
    else:
        artists.legend(axes[0], fontsize="x-small", loc="upper left")
    return axes


def _small_multiples(model: Model, kind: str, view: View, canvas: Canvas) -> list[Axes]:
    count = samples.count(model)
    if count > _MOST_PANELS and canvas.ax is None:
        raise ValueError(
            f"{count:,} samples are too many for a panel each; the most is {_MOST_PANELS}. Choose "
            'some with fit.sel(...), or show them all with plot("levels") or plot("map").'
        )
    columns = 1 if count == 1 else 2 if count in (2, 4) else 3 if count <= 12 else 4
    size = max(3.5 * columns, 7.0), 2.9 * -(-count // columns) + 1.0
    axes = canvas.panels(count, columns, size)
    for ax, one in zip(axes, samples.each(model), strict=True):
        _panel(ax, one, kind, view)
    if canvas.ax is None:
        text = wording.capitalised(model.sampling.description)
        axes[0].figure.suptitle(artists.printable(text, 25 * max(columns, 2)), **artists.PLAIN)
        artists.shared_legend(axes, columns=4 if columns > 2 else 2)
    else:
        artists.legend(axes[0], fontsize="x-small")
    return axes


def _panel(ax: Axes, model: Model, kind: str, view: View) -> None:
    status = Status(int(model.status))
    flag = f" ({status.label})" if status in (Status.SUSPECT, Status.FALLBACK) else ""
    artists.title(ax, samples.title(model) + flag, 36)
    if status <= Status.FALLBACK:
        _OF_ONE[kind](ax, model, view)
    else:
        artists.no_estimate(ax, status.label)


def _of_all(model: Model, kind: str, view: View, canvas: Canvas) -> Sequence[Axes]:
    draw, size = _OF_ALL[kind]
    (ax,) = canvas.panels(size=size(model))
    if canvas.ax is None and kind == "map":
        figure_of(ax).set_layout_engine("compressed")
    draw(ax, model, view)
    of_levels = kind != "lmoments"
    artists.title(ax, overview.heading(model, view, kind) if of_levels else wording.heading(model))
    if canvas.ax is None:
        artists.shared_legend([ax])
    else:
        artists.legend(ax)
    return [ax]


def _legend_place(model: Model, kind: str) -> dict[str, Any]:
    """Where the legend hides nothing."""
    if kind == "covariate":
        return {"loc": "upper left", "ncols": 2}
    if kind in ("return_level", "frequency") and model.recipe.lower_tail:
        return {"loc": "upper right"}
    return {"loc": "upper left" if kind in _RISING else "best"}


def _heading(model: Model) -> str:
    status = Status(int(model.status))
    flag = {Status.SUSPECT: " (suspect fit)", Status.FALLBACK: f" (by {model.recipe.fallback})"}
    return f"{wording.heading(model)}, n = {points.size(model):,}{flag.get(status, '')}"
