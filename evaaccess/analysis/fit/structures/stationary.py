"""One law for all of a sample's extremes."""

from dataclasses import dataclass
from typing import Any

from evaaccess.analysis.batching import Batch
from evaaccess.analysis.errors import warn
from evaaccess.analysis.fit.structures.structure import Structure
from evaaccess.analysis.progress import Progress
from evaaccess.analysis.sample.extremes import FREQUENCY, VALUE
from evaaccess.core import intervals
from evaaccess.core.arrays import Array
from evaaccess.core.estimation import estimate
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals import Request
from evaaccess.core.predictive import Draws, fiducial_draws
from evaaccess.core.recipe import Recipe
from evaaccess.core.regional.intervals import equal_draws
from evaaccess.core.regional.single_site import evidence_of


@dataclass(frozen=True)
class Stationary(Structure):
    name = "stationary"

    def estimate(self, recipe: Recipe, batch: Batch) -> Batch:
        return estimate(recipe, batch[VALUE], batch["threshold"], batch.get(FREQUENCY))

    def loglik(self, fitted: Fitted, batch: Batch) -> Array:
        return fitted.loglik()

    def request(self, recipe: Recipe, method: str | None, **options: Any) -> Request:
        request = intervals.resolve(recipe, method, **options)
        if str(method).lower() in ("none", "calibrated") and request.method == "parametric":
            warn(
                f"{recipe.distribution} by {recipe.method} cannot be calibrated, so the interval "
                f"is {request.method}, which is too narrow. Use another estimator if it matters."
            )
        return request

    def level_interval(
        self,
        fitted: Fitted,
        batch: Batch,
        request: Request,
        period: Array,
        annual: bool,
        progress: Progress | None,
    ) -> Batch:
        return intervals.level_interval(fitted, period, request, annual, progress)

    def period_interval(
        self,
        fitted: Fitted,
        batch: Batch,
        request: Request,
        value: Array,
        annual: bool,
        progress: Progress | None,
    ) -> Batch:
        return intervals.period_interval(fitted, value, request, annual, progress)

    def parameter_interval(
        self, fitted: Fitted, batch: Batch, request: Request, progress: Progress | None
    ) -> Batch:
        return intervals.parameter_interval(fitted, request, progress)

    def draws(self, fitted: Fitted, batch: Batch, count: int, seed: int) -> Draws:
        if fitted.recipe.distribution == "kappa":
            return equal_draws(fitted, evidence_of(fitted), count, seed)
        return fiducial_draws(fitted, count, seed)

    def check_draws(self, recipe: Recipe) -> None:
        super().check_draws(recipe)
        if type(self) is Stationary and intervals.resolve(recipe, None).method == "parametric":
            fallback = f" with fallback={recipe.fallback!r}" if recipe.fallback else ""
            raise ValueError(
                f"{recipe.distribution} by {recipe.method}{fallback} cannot be calibrated, so it "
                "has neither draws() nor predictive=True. Use another estimator or family."
            )
