"""A posterior in place of an estimate: its medians, its credible intervals and its draws."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, some_rows
from evaaccess.analysis.fit.structures.nonstationary import Nonstationary, point_of
from evaaccess.analysis.fit.structures.posterior_draws import posterior_draws
from evaaccess.analysis.fit.structures.structure import Structure
from evaaccess.analysis.progress import Progress
from evaaccess.analysis.sample.extremes import VALUE, Extremes
from evaaccess.core.arrays import Array, Integers
from evaaccess.core.bayes import Parametrised, Prior
from evaaccess.core.bayes.credible import resolve_credible, weighted_quantiles
from evaaccess.core.bayes.spanned import SpannedLikelihood
from evaaccess.core.bayes.summaries import MEDIAN_DRAWS, Trouble, medians
from evaaccess.core.covariates import Terms, estimate_trend
from evaaccess.core.covariates.life import Life
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals import Request
from evaaccess.core.parallel import in_blocks
from evaaccess.core.predictive import Draws
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status

_TROUBLE = "posterior_trouble"
_REASONS = {
    Trouble.UNRESOLVED: "its posterior could not be resolved well, so its answers are rough",
    Trouble.CONTRADICTED: "the data contradict the prior, {prior}, so check both",
    Trouble.LOST: "its posterior could not be resolved. Use a narrower prior, fewer covariates, "
    "or covariates that are nearer zero",
    Trouble.IMPROPER: "so many values tie for the least extreme that the prior, {prior}, gives an "
    "improper posterior. Give prior= a law of the scale, or of a shape that stays lower",
}


@dataclass(frozen=True, kw_only=True)
class Bayesian(Structure):
    """For another likelihood, override `problem` and `screen`. All else follows from those."""

    prior: str = "flat"
    """As `Prior.of` reads it."""
    name = "bayesian"

    @property
    def results(self) -> tuple[str, ...]:
        return (_TROUBLE,)

    def problem(self, recipe: Recipe, batch: Batch) -> tuple[Parametrised, Array]:
        """The likelihood of samples that passed the `screen`, and a θ to start from."""
        return SpannedLikelihood.of(recipe, *self._regression(batch))

    def screen(self, recipe: Recipe, batch: Batch) -> tuple[Integers, Integers]:
        """Each sample's status, as far as its values tell it, and its size."""
        found = estimate_trend(
            recipe, *self._regression(batch), lambda _, rows: ({}, np.ones(len(rows), dtype=bool))
        )
        return found["status"], found["n"]

    def prepare(self, extremes: Extremes, recipe: Recipe) -> xr.Dataset:
        fixed = set(recipe.family.parameters) - set(recipe.family.estimated)
        free = [name for name in self.parameters(recipe) if name not in fixed]
        for name in set(Prior.of(self.prior).names) - set(free):
            raise ValueError(
                f"prior= has a law of {name!r}, which this fit does not estimate. "
                f"Its parameters are: {', '.join(free)}."
            )
        return super().prepare(extremes, recipe)

    def estimate(self, recipe: Recipe, batch: Batch) -> Batch:
        status, n = self.screen(recipe, batch)
        prior, rows = Prior.of(self.prior), np.flatnonzero(status <= Status.SUSPECT)

        def work(block: slice) -> Batch:
            problem = self.problem(recipe, some_rows(batch, rows[block]))
            params, trouble = medians(*problem, recipe, prior)
            return params | {_TROUBLE: trouble}

        found = {name: np.full(len(n), np.nan) for name in (*self.parameters(recipe), _TROUBLE)}
        if len(rows):
            part = in_blocks(work, len(rows), MEDIAN_DRAWS)
            lost = (part[_TROUBLE] & Trouble.FATAL) > 0
            doubtful = (part[_TROUBLE] > 0) | (np.abs(part.get("shape", 0)) > 0.5)
            status[rows[doubtful]], status[rows[lost]] = Status.SUSPECT, Status.NO_SOLUTION
            for name, value in found.items():
                value[rows] = np.where(lost & (name != _TROUBLE), np.nan, part[name])
        return found | {"status": status, "n": n}

    def reasons(self, data: xr.Dataset) -> list[str]:
        trouble = Trouble(int(data[_TROUBLE].fillna(0)))
        return [text.format(prior=self.prior) for flag, text in _REASONS.items() if flag in trouble]

    def loglik(self, fitted: Fitted, batch: Batch) -> Array:
        return fitted.loglik()

    def draws(self, fitted: Fitted, batch: Batch, count: int, seed: int) -> Draws:
        return posterior_draws(self.problem, Prior.of(self.prior), fitted, batch, count, seed)

    def check_draws(self, recipe: Recipe) -> None:
        """They come from the `problem`, and so are right for every subclass."""

    def request(self, recipe: Recipe, method: str | None, **options: Any) -> Request:
        return resolve_credible(method, **options)

    def level_interval(
        self,
        fitted: Fitted,
        batch: Batch,
        request: Request,
        period: Array,
        annual: bool,
        progress: Progress | None,
    ) -> Batch:
        def levels(draws: Draws, part: Batch) -> Iterable[Array]:
            there = self._placed(draws, part)
            # Where a draw's peaks come less often than the level, the threshold is all they tell.
            chances = (there.recurrence.exceedance(each, annual) for each in period)
            return (there.law.level(np.nan_to_num(chance, nan=1)) for chance in chances)

        estimate = self.law(fitted, batch).return_level(period, annual)
        return self._credible(fitted, batch, request, estimate, levels)

    def period_interval(
        self,
        fitted: Fitted,
        batch: Batch,
        request: Request,
        value: Array,
        annual: bool,
        progress: Progress | None,
    ) -> Batch:
        def periods(draws: Draws, part: Batch) -> Iterable[Array]:
            there = self._placed(draws, part)
            chances = (there.law.exceedance(each[:, None]) for each in part["value"].T)
            return (there.recurrence.period(chance, annual) for chance in chances)

        estimate = self.law(fitted, batch).return_period(value, annual)
        return self._credible(fitted, {**batch, "value": value}, request, estimate, periods)

    def parameter_interval(
        self, fitted: Fitted, batch: Batch, request: Request, progress: Progress | None
    ) -> Batch:
        signed = fitted.recipe.signed
        estimate = np.column_stack(list(signed(fitted.params).values()))
        return self._credible(
            fitted, batch, request, estimate, lambda draws, _: signed(draws.params).values()
        )

    @property
    def summary(self) -> Mapping[str, str]:
        return {**super().summary, "Prior": self.prior}

    def _regression(self, batch: Batch) -> tuple[Terms, Array, Array, Array]:
        values = batch[VALUE]
        return Terms(), values, np.empty((len(values), 0, values.shape[1])), batch["threshold"]

    def _placed(self, draws: Draws, batch: Batch, prefix: str = "at") -> Draws:
        """As laws of one event."""
        return draws

    def _credible(
        self,
        fitted: Fitted,
        batch: Batch,
        request: Request,
        estimate: Array,
        quantities: Callable[[Draws, Batch], Iterable[Array]],
    ) -> Batch:
        """The limits of k quantities, each of which is (samples, draws)."""
        tails = np.array([request.tail, 1 - request.tail])

        def work(rows: slice) -> Batch:
            part = some_rows(batch, rows)
            draws = self.draws(fitted.take(rows), part, request.draws, request.seed)
            limits = [weighted_quantiles(v, draws.weights, tails) for v in quantities(draws, part)]
            return {"limits": np.transpose(limits)}

        limits = in_blocks(work, len(fitted), request.draws)["limits"].swapaxes(0, 1)
        lower, upper = np.where(np.isnan(estimate), np.nan, limits)
        failed = np.where(np.isnan(estimate), np.nan, 0)
        return {"estimate": estimate, "lower": lower, "upper": upper, "failed": failed}


@dataclass(frozen=True, kw_only=True)
class BayesianTrend(Bayesian, Nonstationary):
    name = "bayesian_trend"
    no_solution = "a covariate is constant or follows from the others. Use fewer covariates."

    def loglik(self, fitted: Fitted, batch: Batch) -> Array:
        return Nonstationary.loglik(self, fitted, batch)

    def ratio_interval(self, fitted: Fitted, batch: Batch, request: Request, value: Array) -> Batch:
        """A draw under which the value is impossible at both points is left out."""

        def ratios(draws: Draws, part: Batch) -> Iterable[Array]:
            now, then = (self._placed(draws, part, prefix).law for prefix in ("at", "versus"))
            return (now.exceedance(x) / then.exceedance(x) for x in part["value"].T[..., None])

        points = (point_of(batch, self.terms, prefix) for prefix in ("at", "versus"))
        estimate = self.trend(fitted, batch).probability_ratio(value, *points)
        known = np.where(np.isnan(self.law(fitted, batch).exceedance(value)), np.nan, 0)
        found = self._credible(fitted, {**batch, "value": value}, request, known, ratios)
        return {**found, "estimate": estimate}

    def settings(self) -> dict[str, Any]:
        return {"terms": asdict(self.terms), "prior": self.prior}

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> Self:
        return replace(super().from_settings(settings["terms"]), prior=settings["prior"])

    def _regression(self, batch: Batch) -> tuple[Terms, Array, Array, Array]:
        return self.terms, batch[VALUE], self._covariates(batch), batch["threshold"]

    def _placed(self, draws: Draws, batch: Batch, prefix: str = "at") -> Draws:
        return Life(draws, self.terms, point_of(batch, self.terms, prefix)[..., None]).in_year(0)
