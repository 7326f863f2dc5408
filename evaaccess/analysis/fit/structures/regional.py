"""Sites that share their L-moment ratios with the others of a region."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, over_samples, variables_of
from evaaccess.analysis.fit import region_checks
from evaaccess.analysis.fit.structures.structure import Structure, with_tuples
from evaaccess.analysis.progress import Progress
from evaaccess.analysis.sample.extremes import EXTREME, TIME, VALUE, Extremes
from evaaccess.analysis.sample.regions import Regions
from evaaccess.core.arguments import plain
from evaaccess.core.arrays import Array
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals import Request, resolve
from evaaccess.core.intervals.estimands import Estimand, Levels, ParameterValues, Periods
from evaaccess.core.predictive import Draws
from evaaccess.core.recipe import Recipe
from evaaccess.core.regional import error_bounds, intervals, pooling
from evaaccess.core.regional.dependence import dependence
from evaaccess.core.regional.draws import Evidence
from evaaccess.core.regional.neighbourhoods import Neighbourhood
from evaaccess.core.regional.pooling import SUMMARY, Pools, Sites
from evaaccess.core.regional.sharing import Sharing
from evaaccess.core.status import Status

SIMULATED = "hosking_wallis"
DEPENDENCE = ("pool_linear_effect", "pool_design_effect", "pool_correlation")

_DRAWS, _REPETITIONS, _DRAWS_BEYOND_A_BOUND = 1024, 10_000, 25


@dataclass(frozen=True)
class Regional(Structure):
    regions: Regions
    share: str | None = None
    """ "ratios" or "shape"; None is "ratios", once the data are seen to allow it."""
    correlation: float | None = None
    name = "regional"
    no_solution = "the family cannot match the region's L-moment ratios. Try another."

    def sharing(self, recipe: Recipe) -> Sharing:
        return Sharing(recipe, self.share == "shape")

    def fewest(self, recipe: Recipe) -> int:
        return pooling.FEWEST

    @property
    def inputs(self) -> tuple[str, ...]:
        own = (f"site_{name}" for name in SUMMARY)
        return (*own, *(f"pool_{name}" for name in Pools.names()), *self.regions.variables)

    @property
    def costly_inputs(self) -> tuple[str, ...]:
        return DEPENDENCE

    def prepare(self, extremes: Extremes, recipe: Recipe) -> xr.Dataset:
        sharing = self.sharing(recipe)
        region_checks.check_model(sharing, extremes)
        data = self.summarised(extremes, sharing)
        if not self._matched(extremes):
            region_checks.check_order(data)
        sites = {name: data[f"site_{name}"] for name in Sites.names()}
        pools = self.regions.across(_pool, data, sites, Pools.names())
        inputs = {"l2": sites["l2"], VALUE: data[VALUE]}
        inputs |= {TIME: data[TIME]} if recipe.peaks and extremes.sampling.dated else {}
        work = partial(_dependence, recipe.lower_tail, self.correlation)
        found = self.regions.across(work, data, inputs, DEPENDENCE, deferred=True)
        return data.assign({f"pool_{name}": variable for name, variable in pools.items()} | found)

    def summarised(self, extremes: Extremes, sharing: Sharing) -> xr.Dataset:
        """The data with each site's own L-moments."""
        data = extremes.data
        found = over_samples(
            partial(_summarise, sharing),
            {name: data[name] for name in (VALUE, "threshold")},
            [EXTREME],
            dict.fromkeys(SUMMARY, ()),
            dtypes={"status": np.int8, "n": np.int32},
        )
        if self.share is None:
            region_checks.check_true_zero(sharing, extremes, found)
        return data.assign({f"site_{name}": v for name, v in variables_of(found).items()})

    def estimate(self, recipe: Recipe, batch: Batch) -> Batch:
        summary = {name: batch[f"site_{name}"] for name in SUMMARY}
        return pooling.estimate(
            self.sharing(recipe), summary, Pools.named(batch), batch["threshold"]
        )

    def reasons(self, data: xr.Dataset) -> list[str]:
        negative = 'the index flood takes no negative values. Give share="shape"'
        return [negative] if data["site_status"] == Status.INVALID else []

    def loglik(self, fitted: Fitted, batch: Batch) -> Array:
        return fitted.loglik()

    def request(self, recipe: Recipe, method: str | None, **options: Any) -> Request:
        name = {"regional": "regional", "hoskingwallis": SIMULATED}.get(plain(method or "regional"))
        if name is None:
            raise ValueError(
                f"A regional fit has no interval method {method!r}: those of a single site know "
                f"nothing of the pool. Use one of: regional, {SIMULATED}."
            )
        checked = resolve(recipe, "parametric", **options)
        draws = _REPETITIONS if name == SIMULATED else _DRAWS
        while draws * checked.tail < _DRAWS_BEYOND_A_BOUND and draws < checked.draws:
            draws *= 2
        return replace(checked, method=name, samples=checked.samples or draws)

    def level_interval(
        self,
        fitted: Fitted,
        batch: Batch,
        request: Request,
        period: Array,
        annual: bool,
        progress: Progress | None,
    ) -> Batch:
        if request.method == SIMULATED:
            return self.error_bounds(fitted, batch, request, period)
        levels = Levels(fitted, fitted.recurrence.exceedance(period, annual), annual)
        return self._bounds(levels, batch, request, progress)

    def period_interval(
        self,
        fitted: Fitted,
        batch: Batch,
        request: Request,
        value: Array,
        annual: bool,
        progress: Progress | None,
    ) -> Batch:
        periods = Periods(fitted, value * np.ones((len(fitted), 1)), annual)
        return self._bounds(periods, batch, request, progress)

    def parameter_interval(
        self, fitted: Fitted, batch: Batch, request: Request, progress: Progress | None
    ) -> Batch:
        places = np.arange(len(fitted.recipe.family.parameters)) * np.ones((len(fitted), 1))
        return self._bounds(ParameterValues(fitted, places), batch, request, progress)

    def draws(self, fitted: Fitted, batch: Batch, count: int, seed: int) -> Draws:
        return intervals.equal_draws(fitted, self._evidence(fitted, batch), count, seed)

    def error_bounds(
        self, fitted: Fitted, batch: Batch, request: Request, period: Array, lcv_range: float = 0
    ) -> Batch:
        """Hosking and Wallis's simulation of each region, which must be whole in the batch."""
        sharing, sites = self.sharing(fitted.recipe), Sites.named(batch)
        region_checks.check_simulation(sharing, self.regions, lcv_range)
        neighbourhood = self.regions.neighbourhood({}, {**batch, "l2": sites.l2}, wrap=False)
        if not Pools.of(sites, neighbourhood).same_as(Pools.named(batch)).all():
            raise ValueError(
                "Hosking and Wallis's bounds simulate a whole region, and this is only part of "
                "one. Ask the whole fit, after compute() if it is lazy, and then select. Plots and "
                "reports take a site at a time: give them the default interval."
            )
        simulation = error_bounds.Simulation(request, batch["pool_correlation"], lcv_range)
        return simulation.bounds(sharing, fitted, sites, neighbourhood, period)

    def notes(self, extremes: Extremes, recipe: Recipe) -> tuple[str, ...]:
        matched = self._matched(extremes)
        return region_checks.notes(self.sharing(recipe), self.regions, extremes, matched)

    def _matched(self, extremes: Extremes) -> bool:
        return extremes.sampling.dated or self.correlation is not None

    @property
    def summary(self) -> Mapping[str, str]:
        shared = "the shape alone" if self.share == "shape" else "L-moment ratios (index flood)"
        return {"Pooled": f"{self.regions.description}; sharing {shared}"}

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> Self:
        regions = Regions(**{k: with_tuples(v) for k, v in settings["regions"].items()})
        return cls(**{**settings, "regions": regions})

    def _evidence(self, fitted: Fitted, batch: Batch) -> Evidence:
        sharing = self.sharing(fitted.recipe)
        effects = batch["pool_linear_effect"], batch["pool_design_effect"]
        return Evidence.of(
            sharing, Sites.named(batch), Pools.named(batch), fitted.threshold, effects
        )

    def _bounds(
        self, estimand: Estimand, batch: Batch, request: Request, progress: Progress | None
    ) -> Batch:
        if request.method == SIMULATED:
            raise ValueError(f"{SIMULATED} bounds return levels only. Leave method= out.")
        return intervals.bounds(estimand, self._evidence(estimand.fitted, batch), request, progress)


def _summarise(sharing: Sharing, batch: Batch) -> Batch:
    return pooling.summarise(sharing, batch[VALUE], batch["threshold"])


def _pool(neighbourhood: Neighbourhood, batch: Batch) -> Batch:
    return vars(Pools.of(Sites.named(batch, ""), neighbourhood))


def _dependence(
    lower_tail: bool, correlation: float | None, neighbourhood: Neighbourhood, batch: Batch
) -> Batch:
    values, usable = -batch[VALUE] if lower_tail else batch[VALUE], ~np.isnan(batch["l2"])
    found = dependence(neighbourhood, values, usable, batch.get(TIME), correlation)
    return dict(zip(DEPENDENCE, found, strict=True))
