"""Models of a Poisson process: the r largest, the point process, and peaks whose rate changes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch
from evaaccess.analysis.fit.structures.nonstationary import Nonstationary, point_of
from evaaccess.analysis.fit.structures.posterior_draws import posterior_draws
from evaaccess.analysis.fit.structures.structure import Structure
from evaaccess.analysis.record.record import STEP
from evaaccess.analysis.sample.covariates import Covariates
from evaaccess.analysis.sample.exposure import OBSERVED, STATE, VARYING, state_key
from evaaccess.analysis.sample.extremes import EXTREME, VALUE, Extremes, covariate_key
from evaaccess.analysis.sample.largest import out_of_order, rank_keys
from evaaccess.analysis.sample.selection import Selection
from evaaccess.core.arrays import Array
from evaaccess.core.bayes import Parametrised, Prior
from evaaccess.core.covariates import Terms
from evaaccess.core.fitted import Fitted
from evaaccess.core.predictive import Draws, Hazards
from evaaccess.core.processes.changing_peaks import (
    THRESHOLD,
    ChangingPeaks,
    PeakTerms,
    estimate_changing_peaks,
)
from evaaccess.core.processes.exposure import Exposure
from evaaccess.core.processes.largest import Largest, estimate_largest
from evaaccess.core.processes.point_process import PointProcess, estimate_point_process
from evaaccess.core.processes.posterior import ShapeLast
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status

POINT_PROCESS = "point_process"

_NO_PEAK = "the likelihood has no peak, or a covariate is constant or follows from the others. "


def process_for(recipe: Recipe, selection: Selection, covariates: Covariates) -> Structure | None:
    """The model of this file that the options ask for, if any."""
    terms = covariates.terms or Terms()
    varying = selection.threshold is not None and STEP in selection.threshold.dims
    if isinstance(terms, PeakTerms) or (varying and recipe.method != POINT_PROCESS):
        return ChangingRate.of(terms, varying)
    if selection.largest:
        return RLargest(terms, int(selection.largest))
    return PeakProcess(terms, varying) if recipe.method == POINT_PROCESS else None


@dataclass(frozen=True)
class RLargest(Nonstationary):
    """Its terms may be empty."""

    count: int
    name = "r_largest"
    no_solution = _NO_PEAK + "Use another largest=, a longer record, or fewer covariates."

    @property
    def inputs(self) -> tuple[str, ...]:
        return super().inputs + rank_keys(self.count)[1:]

    def prepare(self, extremes: Extremes, recipe: Recipe) -> xr.Dataset:
        if recipe.distribution not in ("gev", "gumbel") or recipe.method != "ml":
            raise ValueError(
                f'The r largest are fitted as "gev" or "gumbel" by "ml", and not as '
                f"{recipe.distribution} by {recipe.method}. Use those, or leave largest= out."
            )
        return super().prepare(extremes, recipe) if self.terms.names else extremes.data

    def estimate(self, recipe: Recipe, batch: Batch) -> Batch:
        ranks = self._ranks(batch)
        wrong = out_of_order(ranks, recipe.lower_tail).any(axis=1)
        ranks[wrong] = np.nan
        found = estimate_largest(recipe, self.terms, ranks, self._covariates(batch))
        found["status"][wrong] = Status.INVALID
        return found

    def trend(self, fitted: Fitted, batch: Batch) -> Largest:
        maxima = replace(fitted, n=np.count_nonzero(~np.isnan(fitted.values), axis=1))
        return Largest(maxima, self.terms, self._covariates(batch), self._ranks(batch))

    def draws(self, fitted: Fitted, batch: Batch, count: int, seed: int) -> Draws:
        return _draws(self, fitted, batch, count, seed)

    @property
    def convention(self) -> str:
        return "; ".join(filter(None, ["of the block's extreme", super().convention]))

    def settings(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> Self:
        return cls(Nonstationary.from_settings(settings["terms"]).terms, settings["count"])

    def _ranks(self, batch: Batch) -> Array:
        return np.stack([batch[key] for key in rank_keys(self.count)], axis=2, dtype=float)


@dataclass(frozen=True)
class PeakProcess(Nonstationary):
    """The annual maximum's law, from peaks. Its terms may be empty."""

    varying: bool = False
    """Whether the threshold is."""
    name = POINT_PROCESS
    dims = (STATE,)
    no_solution = (
        _NO_PEAK + 'Use a threshold that gives more peaks, fewer covariates, or gpd by "lmom".'
    )

    @property
    def inputs(self) -> tuple[str, ...]:
        keys = tuple(dict.fromkeys(super().inputs + (VARYING,) * self.varying))
        return (*keys, *map(state_key, keys), OBSERVED)

    def prepare(self, extremes: Extremes, recipe: Recipe) -> xr.Dataset:
        if not extremes.sampling.has_threshold:
            raise ValueError(
                f'"{POINT_PROCESS}" fits the peaks over a threshold. Give threshold=, quantile=, '
                'n_peaks= or rate=; or use "ml" for block maxima.'
            )
        if self.terms.names:
            self.terms.check(replace(recipe, method="ml"))
        data = extremes.data
        steady = {OBSERVED: (extremes.values.count(EXTREME) / data["per_year"]).variable}
        return data if OBSERVED in data else data.assign(steady)

    def estimate(self, recipe: Recipe, batch: Batch) -> Batch:
        return estimate_point_process(recipe, self.terms, batch[VALUE], *self._data(batch))

    def trend(self, fitted: Fitted, batch: Batch) -> PointProcess:
        recipe = replace(fitted.recipe, peaks=False)
        annual = replace(fitted, recipe=recipe, per_year=np.ones(len(fitted)))
        return PointProcess(annual, self.terms, *self._data(batch))

    def hazards(self, fitted: Fitted, batch: Batch, predictive: bool) -> Hazards:
        return super().hazards(self.trend(fitted, batch).fitted, batch, predictive)

    def law(self, fitted: Fitted, batch: Batch) -> Fitted:
        """Under a recipe for peaks it is their own law, against which they can be judged."""
        trend, point = self.trend(fitted, batch), point_of(batch, self.terms)
        return trend.sample_at(point) if fitted.recipe.peaks else trend.at(point)

    def draws(self, fitted: Fitted, batch: Batch, count: int, seed: int) -> Draws:
        return _draws(self, fitted, batch, count, seed)

    @property
    def convention(self) -> str:
        return "; ".join(filter(None, ["of the annual extreme", super().convention]))

    def settings(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> Self:
        return cls(Nonstationary.from_settings(settings["terms"]).terms, settings["varying"])

    def _data(self, batch: Batch) -> tuple[Array, Array, Exposure]:
        floor = batch[VARYING] if self.varying else batch["threshold"][:, None]
        floor = np.broadcast_to(floor, batch[VALUE].shape)
        return self._covariates(batch), floor, _exposure(self.terms, self.varying, batch)


@dataclass(frozen=True)
class ChangingRate(Nonstationary):
    """Generalised Pareto peaks, with a rate that follows covariates or a threshold that varies."""

    terms: PeakTerms
    name = "changing_rate"
    dims = (STATE,)
    no_solution = PeakProcess.no_solution

    @classmethod
    def of(cls, terms: Terms, varying: bool) -> ChangingRate:
        given = PeakTerms(**vars(terms))
        if given.loc or given.loc_scale:
            Terms(given.loc, given.scale, given.loc_scale).check(Recipe("gpd", "ml", peaks=True))
        return cls(replace(given, loc=(THRESHOLD,) * varying))

    @property
    def inputs(self) -> tuple[str, ...]:
        return (*super().inputs, *map(state_key, super().inputs), OBSERVED)

    def prepare(self, extremes: Extremes, recipe: Recipe) -> xr.Dataset:
        terms = self.terms
        what = "A rate that follows covariates" if terms.rate else "A threshold that varies"
        given = f'{recipe.distribution} by "{recipe.method}"'
        if given != 'gpd by "ml"' or not extremes.sampling.has_threshold:
            given += " with its prior=" * (recipe.method == "bayes")
            given += "" if extremes.sampling.has_threshold else f" to {extremes.sampling.kind}"
            raise ValueError(
                f'{what} is fitted as gpd by "ml" to the peaks over a threshold, not as {given}. '
                f'Use that; or gev by "{POINT_PROCESS}", whose "loc" and "scale" move the rate too.'
            )
        if terms.loc and recipe.power != 1:
            raise ValueError(f"{what} does not go with power=. Raise the record and it yourself.")
        if terms.slopes or recipe.fallback:
            replace(terms, loc=(), rate=terms.rate or terms.loc).check(recipe)
        return extremes.data

    def estimate(self, recipe: Recipe, batch: Batch) -> Batch:
        return estimate_changing_peaks(recipe, self.terms, batch[VALUE], *self._data(batch))

    def trend(self, fitted: Fitted, batch: Batch) -> ChangingPeaks:
        return ChangingPeaks(fitted, self.terms, *self._data(batch))

    def draws(self, fitted: Fitted, batch: Batch, count: int, seed: int) -> Draws:
        draws = _draws(self, fitted, batch, count, seed)
        return replace(draws, per_year=draws.params.get("rate", draws.per_year))

    def hazards(self, fitted: Fitted, batch: Batch, predictive: bool) -> Hazards:
        if f"along_{THRESHOLD}" in batch:
            raise ValueError(
                "along= cannot move the threshold. Hold it with at=, or use combined()."
            )
        return super().hazards(fitted, batch, predictive)

    def held(self, data: xr.Dataset, point: Mapping[str, xr.DataArray]) -> xr.Dataset:
        log_rate = xr.apply_ufunc(np.log, data["rate"], dask="allowed")
        log_rate = sum((data[f"rate_{name}"] * point[name] for name in self.terms.rate), log_rate)
        threshold = point[THRESHOLD] if self.terms.loc else data["threshold"]
        rate = xr.apply_ufunc(np.exp, log_rate, dask="allowed")
        return data.assign(per_year=rate.variable, threshold=threshold.variable)

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> Self:
        return cls(PeakTerms(**{parameter: tuple(names) for parameter, names in settings.items()}))

    def _data(self, batch: Batch) -> tuple[Array, Exposure]:
        return self._covariates(batch), _exposure(self.terms, bool(self.terms.loc), batch)


def _draws(structure: Nonstationary, fitted: Fitted, batch: Batch, count: int, seed: int) -> Draws:
    def problem(_: Recipe, part: Batch) -> tuple[Parametrised, Array]:
        return ShapeLast.of(structure.trend(fitted.take(part["row"]), part))

    numbered = {**batch, "row": np.arange(len(fitted))}
    return posterior_draws(
        problem, Prior(), structure.trend(fitted, batch).fitted, numbered, count, seed
    )


def _exposure(terms: Terms, varying: bool, batch: Batch) -> Exposure:
    years = batch[OBSERVED].reshape(len(batch[OBSERVED]), -1)
    covariates = np.empty((len(years), len(terms.names), years.shape[1]))
    for place, name in enumerate(terms.names):
        covariates[:, place] = batch[state_key(covariate_key(name))]
    threshold = batch[state_key(VARYING)] if varying else batch["threshold"][:, None]
    return Exposure.of(years, covariates, np.broadcast_to(threshold, years.shape))
