"""Zeros with a probability of their own, around a fit of the positive values."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch
from evaaccess.analysis.fit.structures.bayesian import Bayesian
from evaaccess.analysis.fit.structures.stationary import Stationary
from evaaccess.analysis.fit.structures.structure import Structure
from evaaccess.analysis.progress import Progress
from evaaccess.analysis.sample.extremes import EXTREME, VALUE, Extremes
from evaaccess.core.arrays import Array
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals import Request
from evaaccess.core.predictive import Draws, Hazards
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status
from evaaccess.core.zero_inflation import ZERO, ZeroInflatedDraws, ZeroInflatedFitted, positive


@dataclass(frozen=True)
class ZeroInflated(Structure):
    rest: Structure = field(default_factory=Stationary)
    """How the positive values are fitted."""
    name = "zero_inflated"

    def parameters(self, recipe: Recipe) -> tuple[str, ...]:
        return (*self.rest.parameters(recipe), ZERO)

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.rest.inputs

    @property
    def results(self) -> tuple[str, ...]:
        return self.rest.results

    def prepare(self, extremes: Extremes, recipe: Recipe) -> xr.Dataset:
        if recipe.peaks:
            raise ValueError("zero_inflated= is for block extremes, and these values are peaks.")
        return self.rest.prepare(extremes, recipe)

    def estimate(self, recipe: Recipe, batch: Batch) -> Batch:
        values = batch[VALUE]
        found = dict(self.rest.estimate(recipe, _of_rest(batch)))
        zeros, status = (values == 0).sum(axis=1), found["status"]
        status[(status == Status.EMPTY) & (zeros > 0)] = Status.TOO_FEW
        status[(values < 0).any(axis=1)] = Status.INVALID
        found["n"] = found["n"] + zeros
        found[ZERO] = zeros / found["n"]
        for name in self.parameters(recipe):
            found[name][status > Status.FALLBACK] = np.nan
        return found

    def law(self, fitted: Fitted, batch: Batch) -> ZeroInflatedFitted:
        return ZeroInflatedFitted(**vars(fitted))

    def loglik(self, fitted: Fitted, batch: Batch) -> Array:
        return self.law(fitted, batch).loglik()

    def request(self, recipe: Recipe, method: str | None, **options: Any) -> Request:
        request = self.rest.request(recipe, method, **options)
        if "se" in self.rest.columns(request):
            raise ValueError(
                f"{request.method} intervals do not go with zero_inflated=: a level that may be "
                "zero has no normal error. Use the default interval."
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
        find, own = self.rest.level_interval, _of_rest(batch)
        return self.law(fitted, batch).level_interval(
            period, request.tail, lambda rest, at: dict(find(rest, own, request, at, False, None))
        )

    def period_interval(
        self,
        fitted: Fitted,
        batch: Batch,
        request: Request,
        value: Array,
        annual: bool,
        progress: Progress | None,
    ) -> Batch:
        find, own = self.rest.period_interval, _of_rest(batch)
        return self.law(fitted, batch).period_interval(
            value,
            request.tail,
            lambda rest, at: dict(find(rest, own, request, at, False, progress)),
        )

    def parameter_interval(
        self, fitted: Fitted, batch: Batch, request: Request, progress: Progress | None
    ) -> Batch:
        whole = self.law(fitted, batch)
        found = self.rest.parameter_interval(whole.rest, _of_rest(batch), request, progress)
        lower, upper = whole.zero_limits(request.tail)
        zero = {"estimate": whole.params[ZERO], "lower": lower, "upper": upper, "failed": 0 * lower}
        return {name: np.column_stack([found[name], zero[name]]) for name in zero}

    def draws(self, fitted: Fitted, batch: Batch, count: int, seed: int) -> Draws:
        whole = self.law(fitted, batch)
        rest = self.rest.draws(whole.rest, _of_rest(batch), count, seed)
        size = rest.weights.shape[1]
        shares = np.random.default_rng(seed).permutation((np.arange(size) + 0.5) / size)
        params = rest.params | {ZERO: whole.zero_quantiles(shares)}
        return ZeroInflatedDraws.of(whole, params, rest.weights)

    def check_draws(self, recipe: Recipe) -> None:
        self.rest.check_draws(recipe)

    def hazards(self, fitted: Fitted, batch: Batch, predictive: bool) -> Hazards:
        if predictive:
            return super().hazards(fitted, batch, predictive)
        return ZeroInflatedDraws.of(fitted)

    def reasons(self, data: xr.Dataset) -> list[str]:
        return self.rest.reasons(data)

    def described(self, extremes: Extremes) -> xr.Dataset:
        values = extremes.values.where(extremes.values != 0)
        return extremes.data.assign({VALUE: values, "n": values.count(EXTREME)})

    def explain(self, extremes: Extremes) -> str:
        values, status = extremes.values.values, extremes.data["status"]
        if (values < 0).any():
            return (
                f"zero_inflated= is for values that cannot be negative, but one is "
                f"{np.nanmin(values):g}. Correct it, or leave zero_inflated= out."
            )
        if status == Status.TOO_FEW and (zeros := (values == 0).sum()):
            return (
                f"{zeros:,} of the {int(extremes.data['n']):,} values are zero, which leaves too "
                "few to fit a distribution to. Use a longer record."
            )
        return ""

    @property
    def convention(self) -> str:
        own = f"a value is 0 with {ZERO}, and the other parameters are those of the rest"
        return "; ".join(filter(None, [self.rest.convention, own]))

    @property
    def summary(self) -> Mapping[str, str]:
        return self.rest.summary

    def settings(self) -> dict[str, Any]:
        return {"rest": self.rest.name, "settings": self.rest.settings()}

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> Self:
        return cls(Structure.known[settings["rest"]].from_settings(settings["settings"]))


@dataclass(frozen=True)
class BayesianZeroInflated(ZeroInflated, Bayesian):
    """The credible intervals follow from the draws, which hold the probability of zero too."""

    name = "bayesian_zero_inflated"
    level_interval = Bayesian.level_interval
    period_interval = Bayesian.period_interval
    parameter_interval = Bayesian.parameter_interval


def _of_rest(batch: Batch) -> Batch:
    return {**batch, VALUE: positive(batch[VALUE])}
