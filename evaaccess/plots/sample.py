"""Arrange the plots that come before a fit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import prod
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from evaaccess.analysis.answers.thresholds import threshold_table
from evaaccess.analysis.diagnostics import history, rivals, samples
from evaaccess.analysis.diagnostics.view import View
from evaaccess.analysis.errors import FitError
from evaaccess.analysis.fit.explanations import explain
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.record.record import Record
from evaaccess.analysis.sample.extremes import Extremes
from evaaccess.analysis.sample.selection import Selection
from evaaccess.core.recipe import Recipe
from evaaccess.plots import artists, choices
from evaaccess.plots import comparison as compared
from evaaccess.plots.canvas import Canvas
from evaaccess.plots.history import records

_MOST_RECORDS = 8
_SELECT = "Choose with column=, or select first."
_CRITERIA = {"loglik": "log-likelihood", "aicc": "AICc", "chi2": "χ²"}


@dataclass(frozen=True)
class Shortlist:
    """Which of some models to draw."""

    recipes: Sequence[Recipe]
    rank_by: str
    one_a_family: bool
    most: int | None


def record(source: Record, selection: Selection, extremes: Extremes, canvas: Canvas) -> Any:
    count = samples.count(extremes)
    if count > _MOST_RECORDS and canvas.ax is None:
        raise ValueError(f"This draws up to {_MOST_RECORDS} records, not {count:,}. {_SELECT}")
    with canvas.drawing():
        axes = records(history.of_record(source, selection, extremes), canvas)
        canvas.finish(axes[0])
    return np.array(axes, dtype=object) if extremes.sample_dims else axes[0]


def thresholds(
    source: Record,
    selection: Selection,
    levels: Sequence[float] | None,
    period: float,
    canvas: Canvas,
) -> Figure:
    dims = [dim for dim in source.data.dims if dim not in source.core_dims]
    if (count := prod(source.data.sizes[dim] for dim in dims)) > 1:
        raise ValueError(f"This shows one sample, and there are {count:,}. {_SELECT}")
    source = replace(source, data=source.data.compute())
    table = threshold_table(source, selection, levels, period).squeeze(dims)
    with canvas.drawing():
        axes = choices.thresholds(table, rivals.as_peaks(source, selection), canvas)
        return canvas.finish(axes[0])


def comparison(
    extremes: Extremes, shortlist: Shortlist, view: View, canvas: Canvas, on: str
) -> Axes:
    extremes, rank_by = samples.only(extremes, _SELECT), shortlist.rank_by
    table = rivals.ranking(extremes, shortlist.recipes, view, rank_by)
    rows = rivals.best_first(table, shortlist.one_a_family)[: shortlist.most]
    if not rows:
        raise FitError(explain(Model.fit(extremes, shortlist.recipes[0])))
    models = [Model.fit(extremes, shortlist.recipes[row]) for row in rows]
    notes = [score(rank_by, float(table[rank_by][row])) for row in rows]
    with canvas.drawing():
        ax = compared.draw(models, notes, view, canvas, on)
        canvas.finish(ax)
    return ax


def lmoments(extremes: Extremes, canvas: Canvas) -> Axes:
    with canvas.drawing():
        (ax,) = canvas.panels(size=(7.0, 5.8))
        choices.lmoment_diagram(ax, extremes)
        if canvas.ax is None:
            artists.shared_legend([ax], columns=4)
        else:
            artists.legend(ax, ncols=2)
        canvas.finish(ax)
    return ax


def score(criterion: str, value: float) -> str:
    """Such as "AIC 151.2"."""
    digits = ".1f" if criterion in ("loglik", "aic", "aicc", "bic", "chi2") else ".4g"
    figure = f"{value:{digits}}".replace("-", "−").replace("inf", "∞")
    return f"{_CRITERIA.get(criterion, criterion.upper())} {figure}"
