"""All that a report says of one sample, in figures."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import xarray as xr

from evaaccess.analysis.answers import comparison, intervals, levels, sample_statistics
from evaaccess.analysis.diagnostics import floods, points, rivals
from evaaccess.analysis.diagnostics.view import View
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.sample.extremes import FREQUENCY
from evaaccess.core.order_statistics import worksheets
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status

_USUAL_PERIODS = (2.0, 5.0, 10.0, 20.0, 50.0, 100.0)
_FLOOD_PERIODS = (1.25, 1.5, 2.0, 5.0, 10.0, 25.0, 50.0, 100.0, 200.0, 500.0)
_SIMULATIONS = 999
_LONGEST_SIMULATED = 2_000
_LONGEST_TESTED = 20_000


def with_periods(model: Model, view: View) -> View:
    """The periods asked for, or those of the usual ones that the rate of peaks allows."""
    if view.periods:
        return view
    if model.recipe.method == "ema":
        return replace(view, periods=_FLOOD_PERIODS)
    if not model.recipe.peaks:
        return replace(view, periods=_USUAL_PERIODS)
    rate = model.data["per_year"].where(model.status <= Status.FALLBACK).min().values
    shortest = -1 / np.expm1(-rate) if view.annual else 1 / rate
    allowed = tuple(period for period in _USUAL_PERIODS if not period < shortest)
    return replace(view, periods=allowed or _USUAL_PERIODS[-1:])


@dataclass(frozen=True, eq=False)
class Findings:
    """A table is None where it does not apply, or would take far too long."""

    model: Model
    """One sample in memory."""
    view: View
    design: xr.Dataset
    """`View.levels` at the view's periods."""

    @property
    def estimated(self) -> bool:
        return int(self.model.status) <= Status.FALLBACK

    @cached_property
    def parameters(self) -> xr.Dataset:
        request = self.view.request(self.model)
        assert request
        return intervals.parameter_interval(self.model, request)

    @cached_property
    def goodness(self) -> xr.Dataset:
        model, view = self.model, self.view
        plain = model.plain and FREQUENCY not in model.data
        draws = _SIMULATIONS if plain and points.size(model) <= _LONGEST_SIMULATED else 0
        return comparison.goodness_of_fit(model, view.common_positions, draws, view.seed)

    @cached_property
    def homogeneity(self) -> xr.Dataset | None:
        """With covariates, of the values as carried to one point: what is left unexplained."""
        model = floods.gauged_only(points.as_sampled(self.model, self.view)[0])
        if FREQUENCY in model.data or self.in_order or points.size(model) > _LONGEST_TESTED:
            return None
        carried = model.values.copy(data=points.observed(model))
        return sample_statistics.homogeneity(
            model.with_data(model.data.assign({carried.name: carried}))
        )

    @property
    def in_order(self) -> bool:
        """Undated values that were sorted, so that their order in time is lost."""
        values = self.model.values.values
        steps = np.diff(values[~np.isnan(values)])
        return not self.model.sampling.dated and bool((steps >= 0).all() or (steps <= 0).all())

    @cached_property
    def likelihood_ratio(self) -> xr.Dataset | None:
        testable = (
            self.model.terms and self.model.terms.slopes and self.model.recipe.method != "bayes"
        )
        return levels.likelihood_ratio(self.model) if testable else None

    @cached_property
    def recipes(self) -> list[Recipe]:
        """The fit's own, and then the usual rivals."""
        own = self.model.recipe
        usual = comparison.candidates(self.model, None, None, own.power)
        same = (own.distribution, own.method)
        return [own, *(rival for rival in usual if (rival.distribution, rival.method) != same)]

    @cached_property
    def ranking(self) -> xr.Dataset | None:
        """`recipes` compared. Models without covariates are no rivals of one that has them."""
        no_level = self.design["estimate"].isnull().all()
        if not self.model.plain or no_level or points.size(self.model) > _LONGEST_TESTED:
            return None
        return rivals.ranking(rivals.unfitted(self.model), self.recipes, self.view)

    @cached_property
    def shortlist(self) -> list[int]:
        """Rows of `ranking`, best first: each family by its best method, and the fit's own."""
        if self.ranking is None:
            return []
        wanted = {0, *rivals.best_first(self.ranking, one_a_family=True)}
        return [row for row in rivals.best_first(self.ranking, one_a_family=False) if row in wanted]

    @cached_property
    def worksheet(self) -> xr.Dataset | None:
        model = self.model
        laid_out = (
            model.recipe.distribution == "gumbel" and model.recipe.method in worksheets.METHODS
        )
        if (
            not (laid_out and model.plain)
            or FREQUENCY in model.data
            or int(model.status) > Status.SUSPECT
        ):
            return None
        table = sample_statistics.worksheet(model, model.recipe)
        return table.isel({sample_statistics.RANK: table["ordered"].notnull().values})
