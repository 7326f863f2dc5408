"""One law for years that are known only within bounds, by maximum likelihood."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, variables_of
from evaaccess.analysis.fit.structures.bayesian import Bayesian
from evaaccess.analysis.fit.structures.posterior_draws import posterior_draws
from evaaccess.analysis.fit.structures.stationary import Stationary
from evaaccess.analysis.progress import Progress
from evaaccess.analysis.sample import periods_of_record
from evaaccess.analysis.sample.censored import VARIABLES, as_censored, fault_in, years_in, years_of
from evaaccess.analysis.sample.extremes import EXTREME, VALUE, Extremes
from evaaccess.core import intervals
from evaaccess.core.arrays import Array, Integers, Parameters
from evaaccess.core.bayes import Parametrised, Prior
from evaaccess.core.bulletin17c.study import OUTLIER_FIGURES
from evaaccess.core.censoring.estimation import estimate
from evaaccess.core.censoring.likelihood import CensoredFitted, by_likelihood, plain_law
from evaaccess.core.censoring.posterior import CensoredPosterior
from evaaccess.core.censoring.screening import measured
from evaaccess.core.censoring.years import CensoredYears
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals import Request
from evaaccess.core.intervals.request import among
from evaaccess.core.likelihood import LIKELIHOOD_METHODS
from evaaccess.core.predictive import Draws
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status

LOW_OUTLIERS = "low_outliers"
"""Each sample's choice, as `Choices` has it."""

_MOST_TESTED = 2000


@dataclass(frozen=True)
class Censored(Stationary):
    name = "censored"
    no_solution = (
        "the likelihood has no peak, but keeps rising toward a limit of the parameters. "
        "Try another family."
    )

    @property
    def inputs(self) -> tuple[str, ...]:
        return (*VARIABLES, LOW_OUTLIERS)

    @property
    def results(self) -> tuple[str, ...]:
        return OUTLIER_FIGURES

    def prepare(self, extremes: Extremes, recipe: Recipe) -> xr.Dataset:
        if recipe.peaks:
            raise ValueError(f"A {self.title} is of annual extremes, and these values are peaks.")
        extremes = as_censored(extremes)
        if not extremes.lazy and (fault := fault_in(extremes)):
            raise ValueError(fault)
        tested = not extremes.lazy and extremes.data[LOW_OUTLIERS].isnull().any()
        if tested and extremes.values.count(EXTREME).max() > _MOST_TESTED:
            raise ValueError(
                f"The multiple Grubbs-Beck test takes at most {_MOST_TESTED:,} years. Give "
                "low_outliers= a flow, or False."
            )
        return extremes.data

    @property
    def title(self) -> str:
        return "censored fit"

    def estimate(self, recipe: Recipe, batch: Batch) -> Batch:
        def estimator(years: CensoredYears, _: Integers, cut: Array, kept: Array) -> Parameters:
            return by_likelihood(recipe, years.censored_below(cut, kept))

        return estimate(recipe, years_in(batch), batch[LOW_OUTLIERS], estimator)

    def loglik(self, fitted: Fitted, batch: Batch) -> Array:
        return with_years(fitted, batch).loglik()

    def request(self, recipe: Recipe, method: str | None, **options: Any) -> Request:
        return among(LIKELIHOOD_METHODS, f"A {self.title}", method, **options)

    def level_interval(
        self,
        fitted: Fitted,
        batch: Batch,
        request: Request,
        period: Array,
        annual: bool,
        progress: Progress | None,
    ) -> Batch:
        censored = with_years(fitted, batch)
        return intervals.level_interval(censored, period, request, annual, progress)

    def period_interval(
        self,
        fitted: Fitted,
        batch: Batch,
        request: Request,
        value: Array,
        annual: bool,
        progress: Progress | None,
    ) -> Batch:
        censored = with_years(fitted, batch)
        return intervals.period_interval(censored, value, request, annual, progress)

    def parameter_interval(
        self, fitted: Fitted, batch: Batch, request: Request, progress: Progress | None
    ) -> Batch:
        return intervals.parameter_interval(with_years(fitted, batch), request, progress)

    def problem(self, recipe: Recipe, batch: Batch) -> tuple[Parametrised, Array]:
        return CensoredPosterior.of(recipe, recoded(years_in(batch), batch).packed())

    def draws(self, fitted: Fitted, batch: Batch, count: int, seed: int) -> Draws:
        return posterior_draws(self.problem, Prior(), fitted, batch, count, seed)

    def check_draws(self, recipe: Recipe) -> None:
        if "bayes" not in recipe.family.methods:
            raise ValueError(
                f"A {self.title} of {recipe.distribution} has no parameter draws, so neither "
                'draws() nor predictive=True. Use interval(), or fit "gev" or "gumbel" by "ml".'
            )

    def figures(self, extremes: Extremes) -> dict[Any, xr.Variable]:
        outliers = {name: extremes.data.variables[name] for name in OUTLIER_FIGURES[:2]}
        return outliers | variables_of(periods_of_record.figures(extremes))

    def remarks(self, extremes: Extremes) -> dict[str, str]:
        data = extremes.data
        count, level = int(data["low_outlier_count"]), float(data["low_outlier_threshold"])
        found = f"{count:,} low outlier{'s' * (count != 1)}" if count else "no low outliers"
        found += f" below {level:,.10g}" if level > 0 else ""
        chosen = float(data[LOW_OUTLIERS])
        how = "by the multiple Grubbs-Beck test" if np.isnan(chosen) else "as given"
        how = "with no test" if chosen == 0 else how
        outliers = f"{found}, {how}" if chosen != -np.inf else ""
        return periods_of_record.in_words(extremes) | {"Outliers": outliers}

    def described(self, extremes: Extremes) -> xr.Dataset:
        years = recoded(
            years_of(extremes), {k: extremes.data[k].values[None] for k in self.results}
        )
        values = np.select([years.detected, years.upper <= 0], [years.lower, years.upper], np.nan)
        return extremes.data.assign({VALUE: (EXTREME, values[0]), "n": measured(years)[0]})

    def explain(self, extremes: Extremes) -> str:
        status, n = extremes.data["status"], int(extremes.data["n"])
        if status == Status.TOO_FEW and (left := int(self.described(extremes)["n"])) < n:
            return (
                f"Of {n:,} years, {left} are left with a value that is neither a low outlier nor "
                "only a bound, which is too few. Use a longer record, or a lower low_outliers=."
            )
        if status != Status.INVALID:
            return ""
        years, tested = years_of(extremes), extremes.data[LOW_OUTLIERS] != -np.inf
        negative = (
            "Low outliers are sought among flows, and some values are negative. Correct them."
        )
        return fault_in(extremes) or (negative if tested and (years.upper < 0).any() else "")


@dataclass(frozen=True, kw_only=True)
class BayesianCensored(Bayesian, Censored):
    name = "bayesian_censored"
    problem, loglik = Censored.problem, Censored.loglik

    @property
    def results(self) -> tuple[str, ...]:
        return (*super().results, *OUTLIER_FIGURES)

    def estimate(self, recipe: Recipe, batch: Batch) -> Batch:
        def start(years: CensoredYears, _: Integers, cut: Array, kept: Array) -> Parameters:
            return plain_law(recipe, years.censored_below(cut, kept))

        screened = estimate(recipe, years_in(batch), batch[LOW_OUTLIERS], start)
        return {**screened, **super().estimate(recipe, {**batch, **screened})}

    def screen(self, recipe: Recipe, batch: Batch) -> tuple[Integers, Integers]:
        return batch["status"], batch["n"]


def recoded(years: CensoredYears, figures: Batch) -> CensoredYears:
    """With the low outliers censored."""
    return years.censored_below(figures["low_outlier_cut"], figures["low_outlier_threshold"])


def with_years(fitted: Fitted, batch: Batch) -> CensoredFitted:
    return CensoredFitted.beside(fitted, recoded(years_in(batch), batch).packed())
