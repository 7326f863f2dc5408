"""One sample's observations and fitted curve, as columns of coordinates."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import xarray as xr

from evaaccess.analysis.answers import levels
from evaaccess.analysis.diagnostics import floods
from evaaccess.analysis.diagnostics.view import View, along_periods
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.fit.structures import Combined, PeakProcess
from evaaccess.analysis.sample.exposure import OBSERVED
from evaaccess.analysis.sample.extremes import EXTREME, FREQUENCY
from evaaccess.core import graphical
from evaaccess.core.arguments import tail_share
from evaaccess.core.arrays import Array
from evaaccess.core.order_statistics.papers import PAPERS
from evaaccess.core.order_statistics.positions import BY_DISTRIBUTION, checked
from evaaccess.core.recurrence import Recurrence
from evaaccess.core.zero_inflation import ZERO, positive

Columns = dict[str, Array]

_CURVE_POINTS = 60
_PREDICTIVE_STEP = 3
_DENSITY_POINTS = 300
_LAST_OBSERVATION = 1.5
"""In record lengths. The median return period of the most extreme value is 1/ln 2 of them."""
_SHORTEST_PERIOD = 1 + 1e-6


def observed(model: Model) -> Array:
    """The values in time order. With covariates, each is carried to the model's point."""
    if not model.terms:
        return model.values.values.astype(float)
    carried = model.apply(lambda fitted, _: {"value": fitted.values}, {"value": (EXTREME,)})
    return carried["value"].values


def recurrence(model: Model) -> Recurrence:
    return Recurrence(model.data["per_year"].values, model.recipe.peaks)


def size(model: Model) -> int:
    """The number of observations."""
    counts = _frequencies(model)
    present = model.present.values
    return int(present.sum() if counts is None else counts[present].sum())


def record_length(model: Model) -> float:
    """In the unit of the return periods."""
    return (
        float(model.years)
        if OBSERVED in model.data
        else size(model) / float(model.data["per_year"])
    )


def as_sampled(model: Model, view: View) -> tuple[Model, View]:
    """A point process is drawn through its peaks, which follow a law of their own."""
    if not isinstance(model.structure, PeakProcess):
        return model, view
    return replace(model, recipe=replace(model.recipe, peaks=True)), replace(view, annual=True)


def in_tail(model: Model, probability: Array) -> Array:
    """From a non-exceedance probability to that of a more extreme event; and back."""
    return probability if model.recipe.lower_tail else 1 - probability


def counts_from_top(model: Model, paper: str) -> bool:
    """Whether this paper suits −x: minima of a mirrored family, and all deficits."""
    return model.recipe.lower_tail and (model.recipe.peaks or paper in ("gumbel", "exponential"))


@np.errstate(all="ignore")
def ranked(model: Model, view: View, paper: str | None = None) -> Columns:
    """Ascending: "value", "rank", "size", "probability", "exceedance" and "period".

    Each of the last three has a "…_band" of shape (2, n), if bands are wanted.
    """
    if model.censored:
        return floods.ranked(model, view)
    value, rank, n = graphical.ranked(observed(model), _frequencies(model))
    paper, positions = paper or _usual_paper(model), checked(view.positions)
    if positions in BY_DISTRIBUTION and counts_from_top(model, paper):
        probability = 1 - graphical.position(n + 1 - rank, n, positions, paper)
    else:
        probability = graphical.position(rank, n, positions, paper)
    chances = {"": probability}
    if view.band_level is not None:
        chances["_band"] = graphical.band(rank, n, tail_share(view.band_level))
    columns = {"value": value, "rank": rank, "size": n}
    for suffix, chance in chances.items():
        columns[f"probability{suffix}"] = chance
        columns[f"exceedance{suffix}"] = in_tail(model, chance)
        columns[f"period{suffix}"] = recurrence(model).period(in_tail(model, chance), view.annual)
    return columns


def against_fit(model: Model, view: View) -> Columns:
    """`ranked`, with the fit's "cdf" at each value and its "quantile" at each position."""
    columns = ranked(model, view)
    columns["cdf"] = _evaluate(levels.cdf, model, columns["value"])
    for suffix in ("", "_band"):
        if (chance := columns.get(f"probability{suffix}")) is not None:
            columns[f"quantile{suffix}"] = _evaluate(levels.quantile, model, chance)
    return columns


@np.errstate(all="ignore")
def curve(model: Model, view: View) -> Columns:
    """From the mildest observation to the longest period: "exceedance", "period" and "estimate".

    "lower" and "upper" are there if an interval is wanted, NaN where the period is all but 1.
    """
    longest, events = longest_period(model, view), recurrence(model)
    levels.check_periods(model, along_periods((longest,)), view.annual)
    longest = max(longest, _LAST_OBSERVATION * record_length(model))
    rarest = float(events.exceedance(np.array(longest), view.annual))
    mildest = max(1 - 0.5 / size(model), (1 + rarest) / 2)
    # Each bound of a combination is a long search.
    count = _CURVE_POINTS // 3 + 2 if isinstance(model.structure, Combined) else _CURVE_POINTS
    exceedance = graphical.evenly_in_odds(mildest, rarest, count)
    period = events.period(exceedance, view.annual)
    estimate = _evaluate(levels.quantile, model, in_tail(model, exceedance))
    columns = {"exceedance": exceedance, "period": period, "estimate": estimate}
    if view.level is not None:
        told_apart = (period > _SHORTEST_PERIOD) | (model.recipe.peaks and not view.annual)
        bounds = replace(view, predictive=False).levels(model, period[told_apart])
        for name in ("lower", "upper"):
            columns[name] = np.full(len(period), np.nan)
            columns[name][told_apart] = bounds[name].values
    return columns


def predictive_curve(model: Model, view: View, fitted: Columns) -> Columns:
    """The "period" and "predictive" level at only some points of the `curve`: each is a search."""
    period = fitted["period"][::-_PREDICTIVE_STEP][::-1]
    period = period[(period > _SHORTEST_PERIOD) | (model.recipe.peaks and not view.annual)]
    found = replace(view, level=None).levels(model, period)
    return {"period": period, "predictive": found["predictive"].values}


def longest_period(model: Model, view: View) -> float:
    """As asked; or the first of 100, 200, 500, 1,000, … that is ten times the record."""
    if view.periods:
        return max(view.periods)
    wanted = max(10 * record_length(model), 100)
    decade = 10.0 ** np.floor(np.log10(wanted))
    return float(next(step * decade for step in (1, 2, 5, 10) if step * decade >= wanted))


@np.errstate(all="ignore")
def density(model: Model) -> Columns:
    """The histogram's "edges" and "heights", and the fit's "density" at each "value"."""
    moves = model.terms and isinstance(model.structure, PeakProcess)
    threshold = np.nan if moves else float(model.data["threshold"])
    if model.censored:
        raise ValueError('A censored record has no histogram. Use plot("frequency").')
    values, share = observed(model), 1 - float(model.data.get(ZERO, 0))
    values = positive(values) if ZERO in model.data else values
    edges, heights = graphical.histogram(values, _frequencies(model), threshold)
    heights = share * heights
    ends = edges[[0, -1]]
    ends = np.where(ends == threshold, ends, ends + (edges[1] - edges[0]) * np.array([-0.75, 0.75]))
    value = np.linspace(ends[0], ends[1], _DENSITY_POINTS)
    fitted = _evaluate(levels.pdf, model, value)
    return {"edges": edges, "heights": heights, "value": value, "density": fitted}


def _usual_paper(model: Model) -> str:
    own = model.recipe.distribution.rstrip("23")
    return own if own in PAPERS else "exponential" if model.recipe.peaks else "gumbel"


def _frequencies(model: Model) -> Array | None:
    return model.data[FREQUENCY].values if FREQUENCY in model.data else None


def _evaluate(
    answer: Callable[[Model, xr.DataArray], xr.DataArray], model: Model, argument: Array
) -> Array:
    found = answer(model, xr.DataArray(argument.ravel(), dims="argument"))
    return found.values.reshape(argument.shape)
